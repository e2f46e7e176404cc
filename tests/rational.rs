//! Searches over Q, the count of operations, and Hensel lifting.

use crate::common::*;
use fewadds::options::{Coefficients, Cost, Criteria, Method, OptimizeOptions, SearchOptions};
use fewadds::program::{Basis, Ring};
use fewadds::{ErrorKind, Verified};
use fewadds_solvers::LiftOptions;
use serde_json::{Value, json};

fn by_operations() -> Criteria {
    let mut criteria = Criteria::default();
    criteria.cost = Cost::Operations;
    criteria
}

/// Strassen's scheme with a row of A scaled by `factor`, and that of C by its inverse, written out
/// naively.
fn scaled_strassen(factor: i64) -> Verified {
    let text = exported(&load("@strassen"), fewadds::options::ExportFormat::Exp).unwrap();
    let text = regex::Regex::new(r"a1\d")
        .unwrap()
        .replace_all(&text, format!("{factor}*$0"));
    check_text(
        &*regex::Regex::new(r"c\d1")
            .unwrap()
            .replace_all(&text, format!("$0/{factor}")),
        None,
    )
    .unwrap()
}

#[test]
fn a_search_over_q_finds_the_scheme_behind_its_scalings() {
    for (basis, fewest) in [(Basis::Fixed, 15), (Basis::Free, 12)] {
        for (factor, criteria) in [
            (2, by_operations()),
            (4, Criteria::default()),
            (3, by_operations()),
        ] {
            let start = scaled_strassen(factor);
            let settings = settings(basis, 30_000, 0);
            let best = reloaded(
                &fewadds_solvers::search_with(
                    std::slice::from_ref(&start),
                    &SearchOptions::default(),
                    criteria,
                    &settings,
                    &(),
                )
                .unwrap()
                .best,
            );
            assert_eq!(start.ring(), Ring::Q);
            assert!(
                criteria.cost.of(best.counts()) <= fewest + if factor == 3 { 4 } else { 0 },
                "{factor}, {basis}: {:?}",
                best.counts()
            );
        }
    }
}

#[test]
fn the_cost_decides_between_a_scaling_and_an_addition() {
    for (seed, scales) in [[1, 2, -4], [3, 2, 1], [1, 1, 5]].iter().enumerate() {
        for basis in [Basis::Fixed, Basis::Free] {
            let input = random_scheme([2, 3, 2], scales, seed as u64);
            let mut options = OptimizeOptions::of(Method::Auto);
            let by_additions =
                fewadds_solvers::optimize_with(&input, options, &settings(basis, 60_000, 0), &())
                    .unwrap()
                    .best
                    .counts();
            options.demands = by_operations();
            let shortest = reloaded(
                &fewadds_solvers::optimize_with(&input, options, &settings(basis, 60_000, 0), &())
                    .unwrap()
                    .best,
            )
            .counts();
            assert!(
                Cost::Operations.of(shortest) <= Cost::Operations.of(by_additions)
                    && by_additions.additions <= shortest.additions
            );
        }
    }
    let sandbox = Sandbox::new();
    let matrix = "3 2\n1 1\n3 1\n2 0";
    sandbox.write("matrix.txt", matrix);
    let report = sandbox
        .run("optimize matrix.txt --cost operations --steps 20000 --json")
        .expect(0)
        .json();
    assert_eq!(
        (&report["operations"], &report["ring"]),
        (&json!(3), &json!("Z"))
    );
}

#[test]
fn operations_are_reported_claimed_and_swept() {
    let sandbox = Sandbox::new();
    sandbox.write("in/scaled.json", scaled_strassen(2).to_json());
    let operations = sandbox.run("verify in/scaled.json --json").expect(0).json()["operations"]
        .as_u64()
        .unwrap();
    sandbox
        .run(&format!(
            "verify in/scaled.json --claim-operations {operations}"
        ))
        .expect(0)
        .says("with the scalings");
    sandbox
        .run(&format!(
            "verify in/scaled.json --claim 18 --claim-operations {}",
            operations - 1
        ))
        .expect(1);
    sandbox
        .run("search in/scaled.json --cost operations --target 14 --steps 2000")
        .expect(3)
        .says("14 operations");
    sandbox.run("search in/scaled.json --ternary").expect(2);
    sandbox
        .run("sweep in --search --cost operations --target 15 --steps 30000 -o out")
        .expect(0);
    sandbox
        .run("report out")
        .expect(0)
        .says("operations   inputs");
}

fn lifted(input: &Verified, coefficients: Coefficients) -> Verified {
    reloaded(
        &fewadds_solvers::lift_with(
            input,
            LiftOptions::default(),
            coefficients,
            &settings(Basis::Fixed, 20_000, 0),
            &(),
        )
        .unwrap(),
    )
}

#[test]
fn a_scheme_with_no_signs_lifts_with_other_coefficients_or_fails_mod_four() {
    let mut lifts = 0;
    let mut proofs = 0;
    for name in ["v1-no-lift-parity", "v1-no-lift-sat", "v2-no-lift-mod-4"] {
        let input = load(project(&format!("fixtures/certificates/{name}.json")));
        assert!(
            lifted(&input, Coefficients::Signs)
                .no_lift_proof()
                .is_some()
        );
        let result = lifted(&input, Coefficients::Fractions);
        assert!(
            result
                .legs()
                .iter()
                .map(|leg| leg.mod_two())
                .eq(input.legs().iter().cloned())
        );
        assert_eq!(result.ring() == Ring::F2, result.no_lift_proof().is_some());
        (lifts, proofs) = if result.no_lift_proof().is_some() {
            (lifts, proofs + 1)
        } else {
            (lifts + 1, proofs)
        };
    }
    assert!(lifts > 0 && proofs > 0);
    Sandbox::new()
        .run("lift $ROOT/fixtures/certificates/v1-no-lift-parity.json")
        .expect(1)
        .says("--coefficients");
}

#[test]
fn hensel_lifting_never_refutes_a_scheme_that_has_signs() {
    let randomly = (0..40).map(|seed| {
        random_scheme(
            [[2, 2, 3], [2, 3, 3], [3, 3, 3]][seed % 3],
            &[1],
            seed as u64,
        )
    });
    let mut found = 0;
    for scheme in randomly.chain(["@laderman", "@nielsen52", "@strassen"].map(load)) {
        let binary = check_text(scheme.to_json(), Some(Ring::F2)).unwrap();
        assert_eq!(lifted(&binary, Coefficients::Signs).ring(), Ring::Z);
        let outcome = fewadds_solvers::internals::hensel_lifts(&binary);
        assert_ne!(outcome, Some(false));
        found += usize::from(outcome.is_some());
    }
    assert!(found > 35, "{found}");
}

#[test]
fn a_forged_proof_mod_four_is_refuted() {
    let text =
        std::fs::read_to_string(project("fixtures/certificates/v2-no-lift-mod-4.json")).unwrap();
    let proof = serde_json::from_str::<Value>(&text).unwrap()["no_lift"].clone();
    let equations = proof["equations"].as_array().unwrap();
    for forged in [
        Vec::new(),
        equations[1..].to_vec(),
        [&equations[..], &equations[..]].concat(),
    ] {
        let mut certificate: Value = serde_json::from_str(&text).unwrap();
        certificate["no_lift"]["equations"] = json!(forged);
        assert_eq!(
            check_text(certificate.to_string(), None)
                .unwrap_err()
                .kind(),
            ErrorKind::Refuted
        );
    }
}
