//! One run of greedy potential on each leg of the paper's scheme, in random bases like the paper's.

use std::hint::black_box;
use std::time::Duration;

use criterion::Criterion;
use fewadds_certificates::{Form, Leg, Matrix};
use fewadds_solvers::PotentialOptions;
use fewadds_solvers::internals::{
    InstructionSet, PotentialCounter, greedy_potential, greedy_potential_by_definition,
    random_basis,
};

/// So many different matrices that the branch predictor cannot learn them.
const BASES: u64 = 2048;

fn runs(criterion: &mut Criterion) {
    let scheme = fewadds::Job::default()
        .run(fewadds::command::Verify::new("@nielsen52"))
        .unwrap()
        .program;
    let PotentialOptions { alpha, rho, .. } = PotentialOptions::default();
    for (leg, matrix) in Leg::ALL.into_iter().zip(scheme.legs()) {
        let columns = matrix.transposed().rows;
        let in_basis = |seed| {
            let sum = |mask: u64| {
                (0..9)
                    .filter(|old| mask >> old & 1 == 1)
                    .fold(Form::default(), |sum, old| sum.plus(&columns[old]))
                    .mod_two()
            };
            let wide = Matrix {
                columns: 23,
                rows: random_basis(9, rho, seed).into_iter().map(sum).collect(),
            };
            if leg == Leg::W {
                wide
            } else {
                wide.transposed()
            }
        };
        let matrices: Vec<Matrix> = (0..BASES).map(in_basis).collect();
        let masks = |matrix: &Matrix| {
            matrix
                .transposed()
                .rows
                .iter()
                .map(|column| column.terms().iter().map(|term| 1 << term.0).sum())
                .collect()
        };
        let words: Vec<Vec<u64>> = matrices.iter().map(masks).collect();
        let mut group = criterion.benchmark_group(leg.to_string());
        let mut matrices = matrices.iter().cycle();
        let mut words = words.iter().cycle();
        group.bench_function("definition", |bench| {
            bench.iter(|| greedy_potential_by_definition(matrices.next().unwrap(), alpha))
        });
        group.bench_function("difference", |bench| {
            bench.iter(|| greedy_potential(matrices.next().unwrap(), alpha))
        });
        for instructions in InstructionSet::available() {
            let mut counter = PotentialCounter::new(alpha, instructions);
            group.bench_function(instructions.name(), |bench| {
                bench.iter(|| counter.additions(black_box(words.next().unwrap())))
            });
        }
    }
}

fn main() {
    let quick = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    runs(&mut quick.configure_from_args());
}
