//! A Coq file that proves a program, its counts and its lower bound, so that nobody need trust this
//! kernel. It is the library in `coq/`, then the program as data, then the theorems.

mod data;
mod reach;
mod written_out;

use std::collections::BTreeSet;

use fewadds_certificates::{Basis, Leg, Number, Ring, Verified};
use num_bigint::BigInt;
use reach::{Argument, Reach};

use super::programs::title;

/// All that the library takes from Coq's standard library.
const IMPORTS: &str = "Require Import List Bool NArith ZArith QArith Lia Btauto FinFun Setoid Morphisms.\n\
                       Require Ncring Ncring_tac.\n\n";

/// The files of the library, each after those that it needs.
const FOR_VALIDITY: [&str; 4] = [
    include_str!("../../../coq/Definitions.v"),
    include_str!("../../../coq/Simulation.v"),
    include_str!("../../../coq/Polynomials.v"),
    include_str!("../../../coq/Validity.v"),
];
const FOR_WRITING_OUT: [&str; 1] = [include_str!("../../../coq/WrittenOut.v")];
const FOR_BOUNDS: [&str; 8] = [
    include_str!("../../../coq/ModTwo.v"),
    include_str!("../../../coq/Vectors.v"),
    include_str!("../../../coq/Built.v"),
    include_str!("../../../coq/FixedBasis.v"),
    include_str!("../../../coq/FreeBasis.v"),
    include_str!("../../../coq/Elimination.v"),
    include_str!("../../../coq/Transposition.v"),
    include_str!("../../../coq/Bounds.v"),
];

/// Coq runs the check once, in its virtual machine, as it accepts the proof.
const BY_COMPUTING: &str = "vm_cast_no_check (eq_refl true)";

pub(super) fn coq(verified: &Verified) -> String {
    let reach = Reach::of(verified);
    let mut text = format!(
        "(* {}.\n   The definitions come first, and the program and its theorems last. *)\n\n",
        title(verified)
    );
    text += IMPORTS;
    text += &library(&FOR_VALIDITY);
    if verified.ring() == Ring::Z {
        text += &library(&FOR_WRITING_OUT);
    }
    if reach.additions > 0 {
        text += &library(&FOR_BOUNDS);
    }
    text += "(** * The program *)\n\n";
    text += &data::goal(verified.spec());
    text += &data::program(verified);
    if reach.additions > 0 {
        text += &data::products(verified);
    }
    text += "(** * The theorems *)\n\n";
    text += &correctness(verified);
    text += &counts(verified);
    if reach.additions > 0 {
        text += &lower_bound(verified, &reach);
    }
    if let Some(caveat) = reach.caveat {
        text += &format!("\n(* Note: {caveat}. *)\n");
    }
    text
}

/// What the file leaves out of the certificate's lower bound, if anything.
pub(super) fn caveat(verified: &Verified) -> Option<String> {
    Reach::of(verified).caveat
}

/// The text of `files` without their imports. A later import would hide an earlier definition.
fn library(files: &[&str]) -> String {
    let mut text = String::new();
    for file in files {
        for line in file.lines() {
            if !line.contains("Require ") {
                text += line;
                text += "\n";
            }
        }
        text += "\n";
    }
    text
}

/// The denominators of the program's constants and of `others`, as a list.
fn denominators<'a>(verified: &'a Verified, others: impl Iterator<Item = &'a Number>) -> String {
    let constants = verified.program().constants().map(|(_, constant)| constant);
    let mut found: BTreeSet<BigInt> = BTreeSet::new();
    for number in constants.chain(others) {
        if !number.is_integer() {
            found.insert(number.to_ratio().denom().clone());
        }
    }
    data::list(found) + "%positive"
}

fn correctness(verified: &Verified) -> String {
    let ring = verified.ring();
    let vanishing = if ring == Ring::F2 { 2 } else { 0 };
    let matrix = verified.spec().matrix();
    let denominators = denominators(verified, matrix.iter().flat_map(|matrix| matrix.entries()));
    let theorem = |name: &str| {
        format!(
            "Theorem {name} : computes {vanishing} {denominators} the_goal the_program.\n\
             Proof. apply valid_computes. {BY_COMPUTING}. Qed.\n\n"
        )
    };
    if ring == Ring::Z {
        theorem("program_computes") + &written_out::theorem(verified)
    } else {
        theorem("program_is_correct")
    }
}

/// The counts leave out the basis changes, so they mean nothing unless those are held to the model.
fn counts(verified: &Verified) -> String {
    let counts = verified.counts();
    format!(
        "Theorem program_has_additions :\n  \
         additions the_program = {} /\\ scalings the_program = {} /\\ multiplications the_program = {}.\n\
         Proof. vm_compute. auto. Qed.\n\n\
         Theorem program_is_in_basis : is_in_basis {} the_goal the_program = true.\n\
         Proof. {BY_COMPUTING}. Qed.\n",
        counts.additions,
        counts.scalings,
        counts.rank,
        model_of(verified)
    )
}

fn model_of(verified: &Verified) -> &'static str {
    match verified.basis() {
        Basis::Fixed => "Fixed",
        Basis::Free => "Free",
    }
}

fn lower_bound(verified: &Verified, reach: &Reach) -> String {
    let model = model_of(verified);
    let least = reach.additions;
    let name = if least == verified.counts().additions {
        "program_is_optimal"
    } else {
        "program_has_lower_bound"
    };
    let denominators = denominators(
        verified,
        verified.legs().iter().flat_map(|leg| leg.entries()),
    );
    let mut proofs = String::new();
    let mut effort = Vec::new();
    for (argument, leg) in reach.arguments.iter().zip(Leg::ALL) {
        effort.push(match argument {
            None => "None".into(),
            Some(Argument {
                helpers,
                elimination: None,
            }) => format!("(Some (BySearch {helpers}))"),
            Some(Argument {
                helpers,
                elimination: Some(elimination),
            }) => {
                let steps = data::elimination(&mut elimination.steps.iter(), *helpers);
                proofs += &format!("\nDefinition proof_{leg} : elimination := {steps}%N.\n");
                format!("(Some (ByElimination {helpers} proof_{leg}))")
            }
        });
    }
    let effort = effort.join(" ");
    let scope = format!("is_program_for the_goal the_products {model}");
    format!(
        "{proofs}\nTheorem program_is_for_these_products : {scope} the_program.\n\
         Proof. apply (in_scope {denominators}). {BY_COMPUTING}. Qed.\n\n\
         Theorem {name} :\n  forall rival, {scope} rival -> {least} <= additions rival.\n\
         Proof.\n  \
         apply (lower_bound_holds _ _ _ _ (Effort {effort}) _ program_is_for_these_products).\n  \
         {BY_COMPUTING}.\n\
         Qed.\n"
    )
}
