//! A first circuit for a matrix over Z or Q that splits into smaller ones.
//!
//! A symmetry of order 2 splits a matrix into an even and an odd block, as in a fast Fourier or
//! cosine transform. Where there is none, equal blocks along the diagonals save some of their
//! products, as in Karatsuba's method. The blocks are split in turn. Greedy elimination finds
//! neither, since both need terms to cancel. Where scalings count, a block that does not split
//! may still [share its constants](super::shared_constants).

mod symmetry;
mod toeplitz;

use fewadds_certificates::{Circuit, Form, Matrix, Ring, Signed};
use rustc_hash::FxHashMap;

use crate::methods::adders::adder_circuit;
use crate::methods::greedy::{greedy_circuit, shallow_greedy_circuit};
use crate::methods::shared_constants::shared_constants_circuit;
use crate::support::circuits::tidy;
use crate::support::clock::Clock;
use crate::support::objective::{Cost, Objective};
use crate::support::problem::LegProblem;

/// The search for a symmetry takes time in the rows times the square of the columns.
const MAX_ROWS: usize = 256;
const MAX_COLUMNS: usize = 64;

#[derive(Clone, Copy)]
struct Splitter<'a> {
    ring: Ring,
    objective: Objective,
    clock: &'a Clock,
}

/// The best circuit that splitting gives, if that beats greedy elimination on the whole matrix.
pub(crate) fn split_circuits(problem: &LegProblem, clock: &Clock) -> Vec<Circuit> {
    let LegProblem {
        matrix, objective, ..
    } = problem;
    let is_small = matrix.rows.len() <= MAX_ROWS && matrix.columns <= MAX_COLUMNS;
    if !problem.may_change_constants || !is_small {
        return Vec::new();
    }
    let splitter = Splitter {
        ring: problem.ring,
        objective: *objective,
        clock,
    };
    let circuit = splitter.circuit(matrix);
    let is_shorter =
        objective.of_circuit(&circuit) < objective.of_circuit(&splitter.greedy(matrix));
    Vec::from_iter(is_shorter.then_some(circuit))
}

impl Splitter<'_> {
    /// The splitter of the blocks, around which a split puts so many `levels`.
    fn within(&self, levels: usize) -> Self {
        let mut inner = *self;
        if let Some(limit) = &mut inner.objective.max_depth {
            *limit = limit.saturating_sub(levels);
        }
        inner
    }

    /// Greedy elimination, on one level at a time if it would be too deep otherwise.
    fn greedy(&self, matrix: &Matrix) -> Circuit {
        if self.objective.cost == Cost::Adders
            && let Some(circuit) = adder_circuit(matrix, self.objective, self.clock)
        {
            return circuit;
        }
        let greedy = greedy_circuit(matrix, self.clock);
        if self.objective.admits(&greedy) {
            return greedy;
        }
        shallow_greedy_circuit(matrix, self.clock)
    }

    /// The best circuit for a block, whose rows may repeat up to sign, or be zero.
    fn circuit(&self, matrix: &Matrix) -> Circuit {
        let mut rows = Vec::new();
        let mut places: FxHashMap<Form, Signed> = FxHashMap::default();
        for row in &matrix.rows {
            if !row.terms().is_empty() && !places.contains_key(row) {
                places.insert(row.clone(), Signed::plus(rows.len()));
                places.insert(row.negated(), -Signed::plus(rows.len()));
                rows.push(row.clone());
            }
        }
        let mut copies = Circuit::new(rows.len());
        copies.outputs = matrix
            .rows
            .iter()
            .map(|row| places.get(row).copied())
            .collect();
        let columns = matrix.columns;
        self.circuit_of_distinct(&Matrix { columns, rows })
            .then(&copies)
    }

    fn circuit_of_distinct(&self, matrix: &Matrix) -> Circuit {
        let mut best = self.greedy(matrix);
        if matrix.columns < 2 || matrix.rows.len() < 2 || self.clock.expired() {
            return best;
        }
        let mut splits = self.by_symmetries(matrix);
        if splits.is_empty() {
            splits.extend(self.by_equal_diagonals(matrix));
        }
        if splits.is_empty() && self.objective.cost == Cost::Operations {
            splits.extend(shared_constants_circuit(matrix, self.clock));
        }
        for split in splits {
            let split = tidy(&split, self.ring);
            if self.objective.of_circuit(&split) < self.objective.of_circuit(&best) {
                best = split;
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::circuits::is_integral;
    use crate::support::depth::depth_of;
    use crate::support::random::Random;

    fn split(rows: &[Vec<i64>], ring: Ring) -> Circuit {
        let matrix = Matrix::from_integers(rows);
        let splitter = Splitter {
            ring,
            objective: Objective::default(),
            clock: &Clock::endless(),
        };
        let circuit = splitter.circuit(&matrix);
        assert_eq!(circuit.matrix(), matrix);
        assert!(ring == Ring::Q || is_integral(&circuit));
        circuit
    }

    fn random_circulant(size: usize, random: &mut Random) -> Vec<Vec<i64>> {
        let first: Vec<i64> = (0..size)
            .map(|_| random.below(2001) as i64 - 1000)
            .collect();
        let row = |row: usize| {
            (0..size)
                .map(|column| first[(size + column - row) % size])
                .collect()
        };
        (0..size).map(row).collect()
    }

    #[test]
    fn circulants_split_and_divide_only_over_q() {
        let mut random = Random::new(0, 0);
        for size in 1..=16 {
            let rows = random_circulant(size, &mut random);
            for ring in [Ring::Z, Ring::Q] {
                let additions = split(&rows, ring).additions();
                if [6, 8, 9, 12, 16].contains(&size) {
                    assert!(additions < size * (size - 1), "{size} over {ring}");
                }
            }
        }
    }

    #[test]
    fn a_limit_on_depth_ends_the_splitting_early() {
        let matrix = Matrix::from_integers(&random_circulant(16, &mut Random::new(2, 0)));
        let within = |depth| {
            let mut problem = LegProblem::plain(matrix.clone(), Ring::Q);
            problem.objective.max_depth = Some(depth);
            split_circuits(&problem, &Clock::endless()).pop()
        };
        assert!(within(4).is_none());
        let circuits = [5, 6].map(|depth| within(depth).unwrap());
        assert_eq!(circuits.each_ref().map(depth_of), [5, 6]);
        assert!(circuits[1].additions() < circuits[0].additions());
    }

    #[test]
    fn a_symmetry_is_found_under_any_order_and_signs() {
        let mut random = Random::new(1, 0);
        let mut rows = random_circulant(8, &mut random);
        let dense = 8 * 7;
        for _ in 0..20 {
            let (one, other) = random.two_below(8);
            for row in &mut rows {
                row.swap(one, other);
                row[one] *= -1;
            }
            rows.swap(other, random.below(8));
            // Two dense blocks of 4×4, and a butterfly on each side.
            assert!(split(&rows, Ring::Q).additions() <= dense - 16);
        }
    }
}
