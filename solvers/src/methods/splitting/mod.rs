//! A first circuit for a matrix over Z or Q that splits into smaller ones.
//!
//! A symmetry of order 2 splits a matrix into an even and an odd block, as in a fast Fourier or
//! cosine transform. Where there is none, equal blocks along the diagonals save some of their
//! products, as in Karatsuba's method. The blocks are split in turn. Greedy elimination finds
//! neither, since both need terms to cancel.

mod symmetry;
mod toeplitz;

use fewadds_certificates::{Circuit, Form, Matrix, Ring, Signed};
use rustc_hash::FxHashMap;

use crate::methods::greedy::greedy_circuit;
use crate::support::circuits::tidy;
use crate::support::clock::Clock;
use crate::support::depth::{OnMultiples, depth_of, with_shallowest_trees};
use crate::support::objective::{Cost, Objective};

/// The search for a symmetry takes time in the rows times the square of the columns.
const MAX_ROWS: usize = 256;
const MAX_COLUMNS: usize = 64;

#[derive(Clone, Copy)]
struct Splitter<'a> {
    ring: Ring,
    cost: Cost,
    max_depth: usize,
    clock: &'a Clock,
}

/// The shortest circuit within `max_depth` that splitting `matrix` gives, if that beats the matrix
/// as a whole.
pub(crate) fn split_circuit(
    matrix: &Matrix,
    ring: Ring,
    cost: Cost,
    max_depth: usize,
    clock: &Clock,
) -> Option<Circuit> {
    if matrix.rows.len() > MAX_ROWS || matrix.columns > MAX_COLUMNS {
        return None;
    }
    let splitter = Splitter {
        ring,
        cost,
        max_depth,
        clock,
    };
    let circuit = splitter.circuit(matrix);
    let is_shorter = Objective::of(cost).of_circuit(&circuit)
        < Objective::of(cost).of_circuit(&splitter.unsplit(matrix));
    is_shorter.then_some(circuit)
}

impl Splitter<'_> {
    /// The splitter of the blocks, around which a split puts so many `levels`.
    fn within(&self, levels: usize) -> Self {
        Self {
            max_depth: self.max_depth.saturating_sub(levels),
            ..*self
        }
    }

    /// Greedy elimination, or a tree for each row if that is too deep.
    fn unsplit(&self, matrix: &Matrix) -> Circuit {
        let greedy = greedy_circuit(matrix, self.clock);
        if depth_of(&greedy) <= self.max_depth {
            return greedy;
        }
        let OnMultiples { scalings, sums } = OnMultiples::of(matrix);
        with_shallowest_trees(scalings, &sums)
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
        let mut best = self.unsplit(matrix);
        if matrix.columns < 2 || matrix.rows.len() < 2 || self.clock.expired() {
            return best;
        }
        let mut splits = self.by_symmetries(matrix);
        if splits.is_empty() {
            splits.extend(self.by_equal_diagonals(matrix));
        }
        for split in splits {
            let split = tidy(&split, self.ring);
            let is_shorter = Objective::of(self.cost).of_circuit(&split)
                < Objective::of(self.cost).of_circuit(&best);
            if is_shorter && depth_of(&split) <= self.max_depth {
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
    use crate::support::random::Random;

    fn split(rows: &[Vec<i64>], ring: Ring) -> Circuit {
        let matrix = Matrix::from_integers(rows);
        let splitter = Splitter {
            ring,
            cost: Cost::Additions,
            max_depth: usize::MAX,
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
        let within =
            |depth| split_circuit(&matrix, Ring::Q, Cost::Additions, depth, &Clock::endless());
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
