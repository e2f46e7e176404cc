//! Starts for a matrix over F2 that has a symmetry, as circulant and Hadamard layers do.
//!
//! Where a symmetry exchanges two halves, the matrix is [A B; B A]. Adding one half of the inputs
//! to the other, and the same for the outputs, leaves [A+B 0; B A+B], which has lost a block.
//! Greedy elimination never finds that, since it needs terms to cancel, and on a dense matrix
//! neither does the local search.

use fewadds_certificates::{Circuit, Form, Matrix};
use rustc_hash::FxHashMap;

use crate::methods::greedy::greedy_circuit;
use crate::support::clock::Clock;
use crate::support::depth::with_shallowest_trees;
use crate::support::objective::Objective;
use crate::support::problem::LegProblem;
use crate::support::tuning::butterflies::{BEAM, LEVELS, MAX_COLUMNS, RACERS, SHALLOW_RACERS};

/// The longest cycle of a rotation.
const MAX_ORDER: usize = 16;

/// An addition of one row or column to another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pair {
    pub to: usize,
    pub from: usize,
}

/// Disjoint pairs of columns, and of rows.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Butterfly {
    pub columns: Vec<Pair>,
    pub rows: Vec<Pair>,
}

/// What is left of a matrix between some butterflies, and the circuit for the whole.
#[derive(Clone)]
struct Split<'a> {
    butterflies: Vec<&'a Butterfly>,
    middle: Matrix,
    circuit: Circuit,
}

/// Pairs each place with its image, as far as both are still free.
fn pairs_of(images: &[usize]) -> Vec<Pair> {
    let mut is_free = vec![true; images.len()];
    let mut pairs = Vec::new();
    for (to, &from) in images.iter().enumerate() {
        if to != from && is_free[to] && is_free[from] {
            is_free[to] = false;
            is_free[from] = false;
            pairs.push(Pair { to, from });
        }
    }
    pairs
}

/// One for each symmetry among the rotations of the columns, whole or within blocks, and the XORs
/// of their numbers.
pub(crate) fn butterflies(matrix: &Matrix) -> Vec<Butterfly> {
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
        let row_images: Option<Vec<usize>> = matrix.rows.iter().map(image).collect();
        Some(Butterfly {
            columns: pairs_of(&images),
            rows: pairs_of(&row_images?),
        })
    };
    let mut found: Vec<Butterfly> = rotations.chain(exchanges).filter_map(butterfly).collect();
    found.sort_unstable();
    found.dedup();
    found
}

fn add_outputs(circuit: &mut Circuit, pairs: &[Pair]) {
    for &Pair { to, from } in pairs {
        circuit.outputs[to] = circuit.sum(circuit.outputs[to], circuit.outputs[from]);
    }
}

impl<'a> Split<'a> {
    fn whole(matrix: &Matrix, circuit: &Circuit) -> Self {
        Self {
            butterflies: Vec::new(),
            middle: matrix.clone(),
            circuit: circuit.clone(),
        }
    }

    /// This split with one more butterfly around its middle, which gets greedy elimination.
    fn then(&self, butterfly: &'a Butterfly, clock: &Clock) -> Self {
        let mut middle = self.middle.clone();
        for &Pair { to, from } in &butterfly.rows {
            middle.rows[to] = middle.rows[to].plus(&middle.rows[from]).mod_two();
        }
        let mut turned = middle.transposed();
        for &Pair { to, from } in &butterfly.columns {
            turned.rows[from] = turned.rows[from].plus(&turned.rows[to]).mod_two();
        }
        let mut split = Self {
            butterflies: [&self.butterflies[..], &[butterfly]].concat(),
            middle: turned.transposed(),
            circuit: Circuit::new(0),
        };
        let middle = greedy_circuit(&split.middle, clock);
        split.circuit = split.closed(split.opening().then(&middle));
        split
    }

    /// The additions before the middle.
    fn opening(&self) -> Circuit {
        let mut circuit = Circuit::identity(self.middle.columns);
        for butterfly in &self.butterflies {
            add_outputs(&mut circuit, &butterfly.columns);
        }
        circuit
    }

    /// `circuit`, which ends with the middle, and the additions after that.
    fn closed(&self, mut circuit: Circuit) -> Circuit {
        for butterfly in self.butterflies.iter().rev() {
            add_outputs(&mut circuit, &butterfly.rows);
        }
        circuit
    }

    /// Its own circuit, or else one with trees in the middle, if `objective` admits that.
    fn circuit_within(&self, objective: Objective) -> Option<Circuit> {
        if objective.admits(&self.circuit) {
            return Some(self.circuit.clone());
        }
        let shallowest = self.closed(with_shallowest_trees(self.opening(), &self.middle));
        objective.admits(&shallowest).then_some(shallowest)
    }
}

/// Circuits with butterflies for a layer, which promise to be shorter than greedy elimination
/// alone. The most promising come first.
pub(crate) fn butterfly_circuits(problem: &LegProblem, clock: &Clock) -> Vec<Circuit> {
    let LegProblem {
        matrix, objective, ..
    } = problem;
    if !problem.is_layer() || matrix.columns > MAX_COLUMNS {
        return Vec::new();
    }
    let candidates = butterflies(matrix);
    if candidates.is_empty() {
        return Vec::new();
    }
    let plain = &greedy_circuit(matrix, clock);
    let mut beam = vec![Split::whole(matrix, plain)];
    let mut splits = Vec::new();
    for _ in 0..LEVELS {
        for split in std::mem::take(&mut beam) {
            for butterfly in &candidates {
                if split.butterflies.contains(&butterfly) || clock.expired() {
                    continue;
                }
                let next = split.then(butterfly, clock);
                let is_shorter = next.circuit.gates.len() < plain.gates.len();
                if is_shorter && next.circuit_within(*objective).is_some() {
                    beam.push(next);
                }
            }
        }
        beam.sort_by_key(|split| split.circuit.gates.len());
        beam.truncate(BEAM);
        splits.extend(beam.iter().cloned());
    }
    splits.sort_by_key(|split| split.circuit.gates.len());
    splits.truncate(if objective.max_depth.is_some() {
        SHALLOW_RACERS
    } else {
        RACERS
    });
    splits
        .iter()
        .filter_map(|split| split.circuit_within(*objective))
        .collect()
}

#[cfg(test)]
mod tests {
    use fewadds_certificates::Ring;

    use super::*;
    use crate::support::circuits::matrix_over;
    use crate::support::depth::depth_of;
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
        let mut split = Split::whole(&matrix, &Circuit::new(12));
        for butterfly in [&all[1], &all[0], &all[1]] {
            split = split.then(butterfly, &clock);
            assert_eq!(matrix_over(&split.circuit, Ring::F2), matrix);
            for limit in 0..20 {
                let objective = Objective {
                    max_depth: Some(limit),
                    ..Objective::default()
                };
                if let Some(circuit) = split.circuit_within(objective) {
                    assert!(depth_of(&circuit) <= limit);
                    assert_eq!(matrix_over(&circuit, Ring::F2), matrix);
                }
            }
        }
    }
}
