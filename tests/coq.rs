//! Coq accepts the library and the exports, and refuses each forgery of one.

use crate::common::*;
use fewadds::Verified;
use fewadds::options::ExportFormat;
use fewadds::program::Ring;

const WITH_OPTIMUM: [&str; 4] = [
    "program_is_correct",
    "program_has_additions",
    "program_is_for_these_products",
    "program_is_optimal",
];

fn known(name: &str) -> Verified {
    load(project(&format!("certificates/known/{name}.json")))
}

fn export(verified: &Verified) -> String {
    exported(verified, ExportFormat::Coq).unwrap()
}

fn coqc(text: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("Scheme.v", text);
    run_tool(&sandbox, "coqc", "Scheme.v")
}

#[track_caller]
fn assert_proves(text: &str, theorems: &[&str]) {
    let mut text = text.to_string();
    for theorem in theorems {
        text += &format!("Print Assumptions {theorem}.\n");
    }
    let run = coqc(&text).expect(0);
    assert_eq!(run.err, "");
    let printed = run.out;
    let closed = printed.matches("Closed under the global context").count();
    assert_eq!(closed, theorems.len(), "{printed}");
}

/// Coq must refuse `text` after these replacements in its data and theorems, at `theorem`.
#[track_caller]
fn assert_refuses(text: &str, replacements: &[[&str; 2]], theorem: &str) {
    let (library, own) = text.split_once("(** * The program *)").unwrap();
    let mut own = own.to_string();
    for [old, new] in replacements {
        assert!(own.contains(old), "{old:?} is not in {own}");
        own = own.replacen(old, new, 1);
    }
    let forged = format!("{library}{own}");
    let error = coqc(&forged).expect(1).err;
    let place = error.split_once(", line ").unwrap().1;
    let line: usize = place.split(',').next().unwrap().parse().unwrap();
    let before: Vec<&str> = forged.lines().take(line).collect();
    let heading = before.iter().rfind(|line| line.starts_with("Theorem "));
    assert!(heading.unwrap().contains(theorem), "{heading:?}: {error}");
}

fn library_files() -> Vec<String> {
    let listing = std::fs::read_to_string(project("coq/_CoqProject")).unwrap();
    listing.lines().skip(1).map(String::from).collect()
}

#[test]
#[ignore = "needs coqc"]
fn the_library_builds_file_by_file() {
    let sandbox = Sandbox::with_copy_of("coq");
    for file in library_files() {
        run_tool(&sandbox, "coqc", &format!("-Q . Fewadds {file}")).expect(0);
    }
}

#[test]
fn an_export_holds_the_whole_library_and_assumes_nothing() {
    let text = export(&known("winograd-fixed"));
    for file in library_files() {
        let source = std::fs::read_to_string(project(&format!("coq/{file}"))).unwrap();
        assert!(text.contains(source.lines().next().unwrap()), "{file}");
    }
    for word in [
        "Axiom",
        "Admitted",
        "admit",
        "Parameter",
        "native_",
        "Unset ",
    ] {
        assert!(!text.contains(word), "{word}");
    }
}

#[test]
#[ignore = "needs coqc"]
fn coq_proves_the_papers_52_optimal_and_refuses_each_forgery() {
    let text = export(&known("nielsen52-free"));
    assert!(text.contains("Free rival -> 52 <= additions rival."));
    assert_proves(&text, &WITH_OPTIMUM);
    assert_refuses(&text, &[["Add Plus", "Add Minus"]], "program_computes");
    assert_refuses(
        &text,
        &[["c11 == a11 * b11", "c11 == b11 * a11"]],
        "program_is_correct",
    );
    assert_refuses(
        &text,
        &[["the_program = 52", "the_program = 51"]],
        "program_has_additions",
    );
    assert_refuses(&text, &[["52 <=", "53 <="]], "program_is_optimal");
    let one_more_helper = [
        ["52 <=", "53 <="],
        ["Effort (Some (BySearch 1))", "Effort (Some (BySearch 2))"],
    ];
    assert_refuses(&text, &one_more_helper, "program_is_optimal");
}

#[test]
#[ignore = "needs coqc"]
fn coq_proves_ladermans_62_optimal_and_no_more() {
    let text = export(&known("laderman-fixed"));
    assert_proves(&text, &WITH_OPTIMUM);
    let one_more_helper = [["62 <=", "63 <="], ["(BySearch 2))) _", "(BySearch 3))) _"]];
    assert_refuses(&text, &one_more_helper, "program_is_optimal");
}

#[test]
#[ignore = "needs coqc"]
fn the_theorem_over_z_keeps_its_released_statement() {
    let released = std::fs::read_to_string(project("fixtures/coq/Winograd.v")).unwrap();
    let released = released.replace("program_is_correct", "as_released");
    let same = "Goal True. let old := type of @as_released in \
                let new := type of @program_is_correct in constr_eq old new. Abort.\n";
    coqc(&(export(&load("@winograd")) + &released + same)).expect(0);
}

#[test]
#[ignore = "needs coqc"]
fn coq_proves_programs_with_scalings_negations_and_zeros() {
    let with_zeros =
        "z = 0\nd = a11 + a12\nt = -a11\nu = -b11 - b21\nc11 = t*u + (a12 - a11)*b21 + z*b11";
    for verified in [
        check_text(with_zeros, None).unwrap(),
        check_text("c11 = (5*a11)*b11 + (-2*a11)*(2*b11)", None).unwrap(),
        matrix_problem(&[vec![3, -1], vec![0, 0], vec![-6, 1]], Ring::Z),
    ] {
        let text = export(&verified);
        assert_proves(&text, &["program_is_correct", "program_has_additions"]);
    }
}

#[test]
#[ignore = "needs coqc"]
fn over_q_the_theorem_needs_each_denominator() {
    let text = export(&random_scheme([2, 2, 2], &[2, -3], 0));
    assert_proves(&text, &["program_is_correct", "program_has_additions"]);
    assert_refuses(
        &text,
        &[["[2; 3]%positive", "[2]%positive"]],
        "program_is_correct",
    );
}

#[test]
#[ignore = "needs coqc"]
fn over_f2_the_theorem_needs_characteristic_two() {
    let rows = [
        vec![1, 1, 0, 0],
        vec![1, 1, 1, 0],
        vec![1, 1, 1, 1],
        vec![0, 1, 1, 1],
    ];
    assert_proves(
        &export(&proved(&matrix_problem(&rows, Ring::F2))),
        &WITH_OPTIMUM,
    );
    let text = export(&known("tensors/poly-5x5-13-f2"));
    assert_proves(&text, &["program_is_correct", "program_has_additions"]);
    assert_refuses(&text, &[["computes 2", "computes 0"]], "program_is_correct");
}

#[test]
#[ignore = "needs coqc"]
fn a_bound_beyond_coqs_reach_is_cut_down_and_the_export_says_so() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("export $ROOT/certificates/known/2x5x5-42-fixed.json --to coq -o Cut.v");
    run.expect(0)
        .says("of the certificate's lower bound 118, the Coq file proves");
    let text = sandbox.read("Cut.v");
    assert!(!text.contains("program_is_optimal"));
    assert_proves(&text, &["program_has_lower_bound"]);
}

#[test]
fn no_name_of_the_users_reaches_the_coq_source() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "Axiom*).txt",
        "# *) Axiom bad : False. (*\nQed = a11 * b11\nAdmitted = a12 * b21\nc11 = Qed + Admitted\n",
    );
    let text = sandbox.run("export Axiom*).txt --to coq").expect(0).out;
    assert!(!text.contains("Axiom") && !text.contains("Admitted") && !text.contains("Qed ="));
}

#[test]
fn an_export_with_no_let_lines_is_not_read_back() {
    let text = export(&load_over("@strassen", Some(Ring::F2)));
    let error = check_text(text, Some(Ring::F2)).unwrap_err();
    assert!(error.message().contains("check it with coqc"), "{error}");
}

#[test]
fn an_optimal_built_in_gets_its_theorem_with_no_run_of_bound() {
    for name in ["@nielsen52", "@best:3x3x3"] {
        let run = Sandbox::new().run(&format!("export {name} --to coq"));
        run.expect(0).says("Theorem program_is_optimal");
    }
}

#[test]
#[ignore = "needs coqc"]
fn an_export_with_no_bound_cannot_hide_its_lines_in_the_basis_changes() {
    let text = export(&load("@laderman"));
    assert!(!text.contains("Theorem program_is_for_these_products"));
    assert_proves(&text, &["program_is_in_basis"]);
    let forged = text.clone()
        + "Definition moved (l : leg) := Leg (Some (core l)) (Circuit [] (map N.of_nat (seq 0 23))).\n\
           Definition hidden := match the_program with Bilinear u v w => Bilinear (moved u) (moved v) w | p => p end.\n\
           Goal additions hidden < additions the_program. vm_compute. lia. Qed.\n\
           Goal forall model, is_in_basis model the_goal hidden = false. destruct model; reflexivity. Qed.\n";
    coqc(&forged).expect(0);
}
