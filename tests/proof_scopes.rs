//! A bound, a least depth and a proof of no lift say no more than their evidence shows.

use crate::common::*;
use fewadds_certificates::bound::{Bound, Evidence, LegBound, without_vanishing_products};
use fewadds_certificates::{Basis, Leg, Prime};
use serde_json::Value;

fn proofs() -> Sandbox {
    Sandbox::with_copy_of("fixtures/faults/proofs")
}

fn bound_in(report: &Value) -> u64 {
    report["lower_bound"].as_u64().unwrap()
}

#[test]
fn a_factor_that_can_move_to_another_leg_lowers_the_bound() {
    let sandbox = proofs();
    let shorter = sandbox
        .run("verify factor-in-u.txt --tensor factor-tensor.txt --json")
        .expect(0)
        .json();
    assert_eq!(shorter["additions"], 13);
    let in_v = sandbox.read("factor-in-v.txt");
    sandbox.write(
        "factor-in-w.txt",
        in_v.replace(
            "(a0 + a1 + a2 + a3) * (2*b11)",
            "2 * ((a0 + a1 + a2 + a3) * b11)",
        ),
    );
    for input in ["factor-in-v.txt", "factor-in-w.txt"] {
        let run = sandbox.run(&format!(
            "bound {input} --tensor factor-tensor.txt --steps 200000 --json -o c.json"
        ));
        let report = run.json();
        assert!(bound_in(&report) <= 13, "{report}");
        assert_eq!(
            sandbox.run("verify c.json --json").expect(0).json()["lower_bound"],
            report["lower_bound"]
        );
    }
}

#[test]
fn an_old_certificate_that_counts_on_such_a_factor_opens_narrowed() {
    let sandbox = proofs();
    assert_eq!(
        sandbox
            .run("verify factor-mm-37.json --json")
            .expect(0)
            .json()["additions"],
        37
    );
    let report = sandbox
        .run("verify factor-mm-38.json --json")
        .expect(0)
        .says("the certificate's 38 is only stated")
        .json();
    assert!(bound_in(&report) <= 37);
    assert_eq!(report["optimal"], false);
    let again = sandbox
        .run("export factor-mm-38.json --to certificate")
        .expect(0)
        .json();
    assert_eq!(again["lower_bound"]["additions"], 38);
}

/// The dot product of two pairs, with `factor` times a third product added and taken off again.
fn with_vanishing_product(factor: u32) -> String {
    format!(
        "m1 = (a11 + {factor}*a12) * b11\nm2 = a12 * b21\nm3 = a12 * b11\nc11 = m1 + m2 - {factor}*m3"
    )
}

#[test]
fn a_product_that_vanishes_mod_three_or_in_an_orbit_is_left_out() {
    let sandbox = Sandbox::new();
    sandbox.write("two.txt", with_vanishing_product(2));
    let program = load(sandbox.path("two.txt"));
    let mod_two = without_vanishing_products(program.legs(), Prime::Two);
    assert!(
        mod_two
            .unwrap()
            .iter()
            .all(|leg| leg.rows[2].terms().is_empty())
    );
    let orbit = sandbox
        .run("bound two.txt --orbit --steps 10000 --json")
        .says("leaves that product out")
        .json();
    assert_eq!(bound_in(&orbit), 1);

    let legs = [(Leg::U, 0), (Leg::V, 0), (Leg::W, 2)];
    let legs = legs.map(|(leg, additions)| LegBound {
        leg,
        additions,
        evidence: Evidence::Counting {},
    });
    // Mod 3 the sum has only two terms, so a bound of 2 for W is false even as the legs stand.
    let program = check_text(with_vanishing_product(3), None).unwrap();
    assert!(
        program
            .with_bound(Bound::new(Prime::Three, Basis::Fixed, legs.to_vec()))
            .is_err()
    );
    // With the 3 in U, W has three terms, and the 3 may still move there.
    let program = check_text(
        with_vanishing_product(3)
            .replace("a12 * b11", "(3*a12) * b11")
            .replace("3*m3", "m3"),
        None,
    );
    let bounded = program
        .unwrap()
        .with_bound(Bound::new(Prime::Three, Basis::Fixed, legs.to_vec()))
        .unwrap();
    assert_eq!(bounded.proved_bound().unwrap().additions, 1);
}

#[test]
fn no_lift_mod_four_is_about_all_three_legs() {
    let sandbox = proofs();
    let lift = |input: &str| {
        sandbox.run(&format!(
            "lift {input} --tensor mod4-tensor.txt --coefficients integers"
        ))
    };
    let refutation = lift("mod4-w1.txt").expect(1).says("this U, V and W");
    assert!(!format!("{refutation:?}").contains("these products"));
    lift("mod4-w2.txt").expect(0);
}

#[test]
fn a_false_parity_proof_for_a_wide_tensor_is_refuted() {
    proofs()
        .run("verify slow-parity.json.gz")
        .expect(1)
        .says("0 = 1");
}

#[test]
fn a_free_basis_may_be_shallower_than_the_rows() {
    let sandbox = proofs();
    let report = sandbox
        .run("optimize depth-free.txt --basis free --max-depth 1 --steps 2000 --json")
        .expect(0)
        .json();
    assert_eq!(report["depth"], 0);
    sandbox
        .run("optimize depth-free.txt --max-depth 1")
        .expect(2)
        .says("the least possible depth is 2");
    sandbox
        .run("optimize @strassen --basis free --max-depth 0 --steps 2000")
        .expect(3)
        .says("no basis was found");
}

#[test]
fn an_output_that_is_zero_takes_nothing_off_the_bound() {
    let sandbox = proofs();
    assert_eq!(
        sandbox
            .run("verify zero-output.json --json")
            .expect(0)
            .json()["optimal"],
        true
    );
    let report = sandbox
        .run("bound @naive:structured:uu:2x2x2:full --steps 10000 --json")
        .expect(0)
        .json();
    assert_eq!(bound_in(&report), 1);
}

#[test]
fn a_depth_that_other_products_may_reach_is_undecided() {
    Sandbox::new()
        .run("search @best:3x4x5 --max-depth 5 --steps 200 --threads 1")
        .expect(3)
        .says("other products may");
}
