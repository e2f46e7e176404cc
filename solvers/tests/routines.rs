//! The inner routines against their plain twins.

use fewadds_certificates::{Circuit, Matrix};
use fewadds_solvers::Alpha;
use fewadds_solvers::internals::{
    InstructionSet, PotentialCounter, greedy_potential, greedy_potential_by_definition, transpose,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn matrices(
    rows: std::ops::Range<usize>,
    columns: std::ops::Range<usize>,
    entries: &'static [i64],
) -> impl Strategy<Value = Matrix> {
    (rows, columns)
        .prop_flat_map(move |(rows, columns)| vec(vec(select(entries), columns), rows))
        .prop_map(|rows| Matrix::from_integers(&rows))
}

fn alphas() -> impl Strategy<Value = Alpha> {
    select(&[0.0, 0.1, 0.2, 0.5, 1.0, 3.0][..]).prop_map(|alpha| Alpha::new(alpha).unwrap())
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

const SPARSE: &[i64] = &[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, -1];

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn transposing_twice_changes_nothing(matrix in matrices(1..12, 1..9, &[0, 0, 1, 1, -1, 2, -3]), alpha in alphas()) {
        let circuit = greedy_potential(&matrix, alpha);
        let (once, used) = (transpose(&circuit), |matrix: &Matrix| matrix.rows.iter().filter(|row| !row.terms().is_empty()).count());
        prop_assert_eq!(once.matrix(), matrix.transposed());
        prop_assert_eq!(once.additions() + used(&matrix.transposed()), circuit.additions() + used(&matrix));
        prop_assert_eq!((transpose(&once).matrix(), transpose(&once).additions()), (matrix, circuit.additions()));
    }

    #[test]
    fn the_potential_difference_makes_the_choices_of_the_definition(matrix in matrices(1..14, 1..10, &[0, 0, 1, 1, -1]), alpha in alphas()) {
        let circuit = greedy_potential(&matrix, alpha);
        prop_assert_eq!(&circuit, &greedy_potential_by_definition(&matrix, alpha));
        prop_assert!(circuit.additions() <= Circuit::naive(&matrix).additions());
        prop_assert_eq!(circuit.matrix(), matrix);
    }

    #[test]
    fn every_instruction_set_counts_what_the_plain_code_makes(matrix in prop_oneof![matrices(1..65, 1..12, &[0, 0, 1]), matrices(1..17, 1..40, &[0, 1])], alpha in alphas()) {
        let columns: Vec<u64> = matrix.transposed().rows.iter().map(|column| column.terms().iter().map(|term| 1 << term.0).sum()).collect();
        for instructions in InstructionSet::available() {
            prop_assert_eq!(PotentialCounter::new(alpha, instructions).additions(&columns), greedy_potential(&matrix, alpha).additions(), "{:?}", instructions);
        }
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn greedy_potential_works_beyond_64_rows_and_columns(matrix in matrices(65..140, 65..70, SPARSE), alpha in alphas()) {
        let circuit = greedy_potential(&matrix, alpha);
        prop_assert!(circuit.additions() < Circuit::naive(&matrix).additions());
        prop_assert_eq!(circuit.matrix(), matrix);
    }

    #[test]
    fn the_potential_difference_is_right_across_words(matrix in matrices(130..200, 5..7, &[0, 1, -1]), alpha in alphas()) {
        prop_assert_eq!(greedy_potential(&matrix, alpha), greedy_potential_by_definition(&matrix, alpha));
    }
}
