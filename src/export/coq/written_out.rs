//! The theorem over Z, which names each value and so can be read without any definition.

use fewadds_certificates::{Leg, Number, Op, Spec, Verified, spell};
use num_bigint::BigUint;

use super::data::list;

/// Opens the section. Coq would infer the same terms without the notations, but for a large scheme
/// that takes minutes.
const ANY_RING: &str = r#"Section AnyRing.
Import Ncring Ncring_tac.
Context {R : Type} `{Ring R}.

(* The ring's own notations, spelled out so that Coq need not search for each. *)
Local Set Warnings "-notation-overridden".
Notation of_R notation := (notation R ring0 ring1 add mul sub opp ring_eq Ro) (only parsing).
Notation "0" := (@zero R (of_R (@zero_notation))).
Notation "1" := (@one R (of_R (@one_notation))).
Notation "x + y" := (@addition R (of_R (@add_notation)) x y).
Notation "x - y" := (@subtraction R (of_R (@sub_notation)) x y).
Notation "- x" := (@opposite R (of_R (@opp_notation)) x).
Notation "x * y" := (@multiplication R R (of_R (@mul_notation)) x y).
Notation "x == y" := (@equality R (of_R (@eq_notation)) x y).
"#;

pub(super) fn theorem(verified: &Verified) -> String {
    let spec = verified.spec();
    let program = verified.program();
    let names = verified.value_names();
    let mut text = format!(
        "{ANY_RING}\nTheorem program_is_correct :\n  forall {} : R,\n",
        names[..spec.inputs()].join(" ")
    );
    for (op, name) in program.lines.iter().zip(&names[spec.inputs()..]) {
        let right_side = match op {
            Op::Scale(constant, x) => multiple(constant, &names[x.0]),
            _ => spell(op, &names),
        };
        text += &format!("  let {name} : R := {right_side} in\n");
    }
    let mut claims = Vec::new();
    for (output, value) in program.outputs.iter().enumerate() {
        let name = spec.output_name(output);
        let own = &names[value.0];
        if name != *own {
            text += &format!("  let {name} : R := {own} in\n");
        }
        claims.push(format!("  {name} == {}", wanted_sum(spec, output)));
    }
    text += &claims.join(" /\\\n");
    text + &format!(
        ".\nProof.\n  {}\nQed.\n\nEnd AnyRing.\n\n",
        proof(verified, &names)
    )
}

fn proof(verified: &Verified, names: &[String]) -> String {
    let spec = verified.spec();
    for (line, op) in verified.program().lines.iter().enumerate() {
        // In the data a sum of zeros stands in one leg only, so the two do not match word for word.
        if *op != Op::Zero && verified.leg_of(spec.inputs() + line).is_none() {
            return "cbv zeta; intros; repeat split; non_commutative_ring.".into();
        }
    }
    format!(
        "intros {}.\n  vm_cast_no_check (written_out the_goal the_program\n    {}\n    {}\n    \
         program_computes eq_refl eq_refl).",
        names[..spec.inputs()].join(" "),
        list(&names[spec.inputs_of(Leg::U)]),
        list(&names[spec.inputs_of(Leg::V)])
    )
}

fn wanted_sum(spec: &Spec, output: usize) -> String {
    let mut terms = Vec::new();
    if let Some(matrix) = spec.matrix() {
        for (input, entry) in matrix.rows[output].terms() {
            terms.push(multiple(entry, &spec.input_name(*input)));
        }
    }
    for ([a, b, _], coefficient) in spec.terms_of(output) {
        let product = format!(
            "{} * {}",
            spec.entry_name(Leg::U, a),
            spec.entry_name(Leg::V, b)
        );
        terms.push(multiple(&i64::from(coefficient).into(), &product));
    }
    if terms.is_empty() {
        return "0".into();
    }
    terms.join(" + ")
}

/// An integer times `name`. A ring has only the numerals 0 and 1.
fn multiple(integer: &Number, name: &str) -> String {
    let size: BigUint = integer.to_ratio().to_integer().into_parts().1;
    let mut numeral = "1".to_string();
    for bit in (0..size.bits().saturating_sub(1)).rev() {
        let last_digit = if size.bit(bit) { " + 1" } else { "" };
        numeral = format!("((1 + 1) * {numeral}{last_digit})");
    }
    match (integer.is_negative(), size.bits()) {
        (_, 0) => "0".into(),
        (false, 1) => name.into(),
        (true, 1) => format!("(- {name})"),
        (false, _) => format!("{numeral} * {name}"),
        (true, _) => format!("(- ({numeral} * {name}))"),
    }
}
