//! Plain matrices over Z and Q: their splits, and free scalings.

use crate::common::*;
use proptest::prelude::*;
use serde_json::Value;

fn report(sandbox: &Sandbox, arguments: &str) -> Value {
    sandbox
        .run(&format!("optimize {arguments} --threads 1 --json"))
        .expect(0)
        .json()
}

fn count(report: &Value, key: &str) -> u64 {
    report[key].as_u64().unwrap()
}

#[test]
fn structured_matrices_reach_their_published_counts_with_no_division() {
    let sandbox = Sandbox::with_copy_of("fixtures/layers");
    for (matrix, most) in [("hevc4", 8), ("poseidon2", 8), ("winterfell", 74)] {
        let found = report(&sandbox, &format!("{matrix}.txt --steps 300000"));
        assert!(count(&found, "additions") <= most, "{found}");
        assert_eq!(found["ring"], "Z");
    }
}

#[test]
fn the_default_cost_has_no_more_additions_than_operations_have() {
    let sandbox = Sandbox::with_copy_of("fixtures/layers");
    for matrix in ["hevc4", "poseidon2", "winterfell"] {
        let [by_additions, by_operations] = ["additions", "operations"].map(|cost| {
            report(
                &sandbox,
                &format!("{matrix}.txt --cost {cost} --steps 300000"),
            )
        });
        assert!(
            count(&by_additions, "additions") <= count(&by_operations, "additions"),
            "{matrix}"
        );
    }
}

#[test]
fn an_integer_matrix_divides_only_if_asked() {
    let sandbox = Sandbox::new();
    // Its symmetry leaves halves.
    let first = [1009, 2, 310, 47, 5003, 613, 77, 9001];
    let mut text = "8 8\n".to_string();
    for row in 0..8 {
        let entries = (0..8).map(|column| first[(8 + column - row) % 8].to_string());
        text += &(entries.collect::<Vec<_>>().join(" ") + "\n");
    }
    sandbox.write("circulant.txt", text);
    let over_z = report(&sandbox, "circulant.txt --steps 50000");
    let over_q = report(&sandbox, "circulant.txt --ring q --steps 50000");
    assert_eq!([&over_z["ring"], &over_q["ring"]], ["Z", "Q"]);
    assert!(count(&over_q, "additions") < count(&over_z, "additions"));
    assert!(count(&over_z, "additions") < 8 * 7);
}

#[test]
fn a_split_serves_within_a_depth() {
    let sandbox = Sandbox::with_copy_of("fixtures/layers");
    for (depth, most) in [(4, 132), (5, 84), (6, 78)] {
        let found = report(
            &sandbox,
            &format!("winterfell.txt --max-depth {depth} --steps 50000"),
        );
        assert!(
            count(&found, "depth") <= depth && count(&found, "additions") <= most,
            "{found}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_small_matrix_gets_a_program_in_its_ring_and_within_its_limit(
        rows in (1..5_usize).prop_flat_map(|columns| {
            let entry = prop_oneof![8 => -4..5_i64, 1 => any::<i64>().prop_map(|x| x / 2)];
            prop::collection::vec(prop::collection::vec(entry, columns), 1..6)
        }),
        counts_operations: bool,
        may_divide: bool,
        max_depth in prop::option::of(2..5_usize),
    ) {
        use fewadds::options::{Cost, OptimizeOptions};
        use fewadds::program::{Basis, Ring};

        let matrix = matrix_problem(&rows, Ring::Z);
        let mut options = OptimizeOptions::default();
        options.may_divide = may_divide;
        options.demands.max_depth = max_depth;
        if counts_operations {
            options.demands.cost = Cost::Operations;
        }
        let settings = settings(Basis::Fixed, 30_000, 0);
        let best = fewadds_solvers::optimize_with(&matrix, options, &settings, &()).unwrap().best;
        prop_assert!(may_divide || best.ring() == Ring::Z);
        prop_assert!(options.demands.are_met_by(&best));
        prop_assert_eq!(best.legs(), matrix.legs());
    }
}

#[test]
fn one_step_ends_on_a_dense_matrix_over_q() {
    Sandbox::with_copy_of("fixtures/cases/search")
        .run("optimize dense-13.txt --ring q --steps 1")
        .expect(0);
}
