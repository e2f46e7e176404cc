//! Starts for a matrix over F2 that has a symmetry, as circulant and Hadamard layers do.
//!
//! Where a symmetry exchanges two halves, the matrix is [A B; B A]. Adding one half of the inputs
//! to the other, and the same for the outputs, leaves [A+B 0; B A+B], which has lost a block.
//! Greedy elimination never finds that, since it needs terms to cancel, and on a dense matrix
//! neither does the local search.

use fewadds_certificates::{Basis, Circuit, Form, Matrix};
use rustc_hash::FxHashMap;

use super::walker::Walker;
use crate::methods::greedy::greedy_circuit;
use crate::support::arithmetic::ModTwo;
use crate::support::budget::{Clock, for_each_worker};
use crate::support::run::Run;
use crate::support::tuning::butterflies::{
    BEAM, LEVELS, MAX_COLUMNS, RACE_SHARE, RACE_STEPS, RACERS,
};

/// The longest cycle of a rotation.
const MAX_ORDER: usize = 16;

/// Disjoint pairs of columns, and of rows. The second of each pair is added to the first.
type Butterfly = [Vec<(usize, usize)>; 2];

/// What is left of a matrix between some butterflies, and the circuit for the whole.
#[derive(Clone)]
struct Split<'a> {
    butterflies: Vec<&'a Butterfly>,
    middle: Matrix,
    circuit: Circuit,
}

/// Pairs each place with its image, as far as both are still free.
fn pairs_of(images: &[usize]) -> Vec<(usize, usize)> {
    let mut is_free = vec![true; images.len()];
    let mut take = |&(place, image): &(usize, usize)| {
        let are_free = place != image && is_free[place] && is_free[image];
        (is_free[place], is_free[image]) =
            (is_free[place] && !are_free, is_free[image] && !are_free);
        are_free
    };
    images
        .iter()
        .copied()
        .enumerate()
        .filter(|pair| take(pair))
        .collect()
}

/// One for each symmetry among the rotations of the columns, whole or within blocks, and the XORs
/// of their numbers.
fn butterflies(matrix: &Matrix) -> Vec<Butterfly> {
    let columns: usize = matrix.columns;
    let rows: FxHashMap<&Form, usize> = matrix.rows.iter().zip(0..).collect();
    let steps = |block: usize| {
        (2..=MAX_ORDER)
            .step_by(2)
            .filter(move |order| block.is_multiple_of(*order))
            .map(move |order| (block, block / order))
    };
    let rotations = (2..=columns)
        .filter(|block| columns.is_multiple_of(*block))
        .flat_map(steps);
    let rotations = rotations.map(|(block, step)| {
        (0..columns)
            .map(|at| at - at % block + (at + step) % block)
            .collect()
    });
    let exchanges =
        (1..1 << columns.trailing_zeros()).map(|mask| (0..columns).map(|at| at ^ mask).collect());
    let butterfly = |images: Vec<usize>| {
        let image = |row: &Form| {
            rows.get(&Form::from_terms(
                row.terms()
                    .iter()
                    .map(|(column, x)| (images[*column], x.clone())),
            ))
            .copied()
        };
        Some([
            pairs_of(&images),
            pairs_of(&matrix.rows.iter().map(image).collect::<Option<Vec<_>>>()?),
        ])
    };
    let mut found: Vec<Butterfly> = rotations.chain(exchanges).filter_map(butterfly).collect();
    found.sort_unstable();
    found.dedup();
    found
}

impl<'a> Split<'a> {
    fn then(&self, butterfly: &'a Butterfly, clock: &Clock) -> Self {
        let added = |mut matrix: Matrix, pairs: &mut dyn Iterator<Item = (usize, usize)>| {
            for (to, from) in pairs {
                matrix.rows[to] = matrix.rows[to].plus(&matrix.rows[from]).mod_two();
            }
            matrix.transposed()
        };
        let turned = added(self.middle.clone(), &mut butterfly[1].iter().copied());
        let middle = added(
            turned,
            &mut butterfly[0].iter().map(|&(to, from)| (from, to)),
        );
        let butterflies = [&self.butterflies[..], &[butterfly]].concat();
        let mut circuit = Circuit::identity(middle.columns);
        let add = |circuit: &mut Circuit, &(to, from): &(usize, usize)| {
            circuit.outputs[to] = circuit.sum(circuit.outputs[to], circuit.outputs[from]);
        };
        for pair in butterflies.iter().flat_map(|own| &own[0]) {
            add(&mut circuit, pair);
        }
        circuit = circuit.then(&greedy_circuit(&middle, clock));
        for pair in butterflies.iter().rev().flat_map(|own| &own[1]) {
            add(&mut circuit, pair);
        }
        Self {
            butterflies,
            middle,
            circuit,
        }
    }
}

/// The start that does best in a short race, if butterflies give any that is shorter than `plain`.
pub(super) fn best_start(
    matrix: &Matrix,
    plain: &Circuit,
    clock: &Clock,
    run: &mut Run,
) -> Option<Circuit> {
    let all = (matrix.columns <= MAX_COLUMNS).then(|| butterflies(matrix))?;
    let clock = clock.share(RACE_SHARE);
    let mut beam = vec![Split {
        butterflies: Vec::new(),
        middle: matrix.clone(),
        circuit: plain.clone(),
    }];
    let mut starts = Vec::new();
    for _ in 0..LEVELS {
        let pairs = beam.iter().flat_map(|split| {
            all.iter()
                .filter(|own| !split.butterflies.contains(own))
                .map(move |own| (split, own))
        });
        beam = pairs
            .take_while(|_| !clock.expired())
            .map(|(split, own)| split.then(own, &clock))
            .collect();
        beam.retain(|split| split.circuit.gates.len() < plain.gates.len());
        beam.sort_by_key(|split| split.circuit.gates.len());
        beam.truncate(BEAM);
        starts.extend(beam.iter().map(|split| split.circuit.clone()));
    }
    starts.sort_by_key(|start| start.gates.len());
    starts.truncate(RACERS);
    starts.first()?;
    let mut racers: Vec<_> = starts
        .iter()
        .chain([plain])
        .filter_map(|start| Walker::<ModTwo>::new(start, Basis::Fixed, run.random.fork()))
        .map(|walker| (walker, 0))
        .collect();
    let mut steps = RACE_STEPS.min(clock.steps / (2 * RACERS * LEVELS) as u64);
    while racers.len() > 1 {
        for_each_worker(&mut racers, run.threads, |(walker, taken)| {
            *taken = walker.run(&clock.capped(steps), 0)
        });
        run.steps += racers.iter().map(|racer| racer.1).sum::<u64>();
        racers.sort_by_key(|racer| racer.0.best_cost());
        racers.truncate(racers.len() / 2);
        steps *= 2;
    }
    racers.first().map(|racer| racer.0.best_circuit())
}

#[cfg(test)]
mod tests {
    use fewadds_certificates::Ring;

    use super::*;
    use crate::support::circuits::matrix_over;
    use crate::support::random::Random;

    #[test]
    fn any_run_of_butterflies_computes_the_matrix() {
        let mut random = Random::new(0, 0);
        let first: Vec<Vec<i64>> = (0..3)
            .map(|_| (0..12).map(|_| random.below(2) as i64).collect())
            .collect();
        let rotated = |row: usize| {
            (0..12)
                .map(|column| first[row % 3][(column + row / 3 * 3) % 12])
                .collect::<Vec<_>>()
        };
        let matrix = Matrix::from_integers(&(0..12).map(rotated).collect::<Vec<_>>());
        let all = butterflies(&matrix);
        let clock = Clock::endless();
        assert_eq!(all.len(), 2);
        let mut split = Split {
            butterflies: Vec::new(),
            middle: matrix.clone(),
            circuit: Circuit::new(12),
        };
        for butterfly in [&all[1], &all[0], &all[1]] {
            split = split.then(butterfly, &clock);
            assert_eq!(matrix_over(&split.circuit, Ring::F2), matrix);
        }
    }
}
