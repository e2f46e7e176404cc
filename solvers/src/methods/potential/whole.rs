//! Matrices with Bernoulli(ρ) entries, on the condition that they are invertible over F2.
//!
//! Few sparse matrices are invertible, and each of those has 1s on some permutation. So a random
//! permutation is set to 1 and the rest is drawn, which gives a matrix with its chance times its
//! number of such permutations. It is kept only if the permutation is the one that a fixed search
//! finds in it, which takes that factor out. Dense matrices have too many permutations for this,
//! and are drawn again until they are invertible.

use super::draw::Sampler;
use crate::support::bit_row::ones;
use crate::support::clock::Clock;
use crate::support::random::Random;

const NONE: u8 = u8::MAX;

pub(super) struct WholeSampler {
    bits: Sampler,
    plants: bool,
    permutation: Vec<u8>,
}

impl WholeSampler {
    pub fn new(size: usize, rho: f64) -> Self {
        // Both ways succeed with the chance of an invertible matrix, over one of these.
        let permutations: f64 = (1..=size).map(|factor| factor as f64 * rho).product();
        let no_zero_row: f64 = (0..size)
            .map(|_| 1.0 - (0..size).map(|_| 1.0 - rho).product::<f64>())
            .product();
        Self {
            bits: Sampler::new(size, rho),
            plants: permutations < no_zero_row,
            permutation: (0..size as u8).collect(),
        }
    }

    /// Fills `rows` with such a matrix, unless the clock runs out first.
    pub fn draw(&mut self, rows: &mut [u64], random: &mut Random, clock: &Clock) -> bool {
        loop {
            if (0..4096).any(|_| {
                if self.plants {
                    self.plant(rows, random)
                } else {
                    self.try_plainly(rows, random)
                }
            }) {
                return true;
            }
            if clock.expired() {
                return false;
            }
        }
    }

    fn try_plainly(&mut self, rows: &mut [u64], random: &mut Random) -> bool {
        let size = rows.len();
        let mut span = [0; 64];
        (0..size).all(|row| {
            rows[row] = std::iter::repeat_with(|| self.bits.bernoulli_bits(size, random))
                .find(|&bits| bits != 0)
                .unwrap_or(0);
            is_independent(&mut span, row, rows[row])
        })
    }

    fn plant(&mut self, rows: &mut [u64], random: &mut Random) -> bool {
        let size = rows.len();
        let mut span = [0; 64];
        let is_invertible = (0..size).all(|row| {
            self.permutation.swap(row, row + random.below(size - row));
            rows[row] = self.bits.bernoulli_bits(size, random) | 1 << self.permutation[row];
            is_independent(&mut span, row, rows[row])
        });
        let mut owners = [NONE; 64];
        is_invertible
            && (0..size).all(|row| take_column(rows, row, &mut owners, &mut 0))
            && self
                .permutation
                .iter()
                .enumerate()
                .all(|(row, &column)| usize::from(owners[usize::from(column)]) == row)
    }
}

/// Whether `row` is independent of the first `known` rows of `span`, which it then joins.
fn is_independent(span: &mut [u64; 64], known: usize, row: u64) -> bool {
    span[known] = span[..known]
        .iter()
        .fold(row, |rest, other| rest.min(rest ^ other));
    span[known] != 0
}

/// Gives `row` a column in which it has a 1, moving other rows on if it must.
fn take_column(rows: &[u64], row: usize, owners: &mut [u8; 64], tried: &mut u64) -> bool {
    let column = ones(rows[row])
        .find(|&column| owners[column] == NONE)
        .or_else(|| {
            ones(rows[row]).find(|&column| {
                let is_new = std::mem::replace(tried, *tried | 1 << column) >> column & 1 == 0;
                is_new && take_column(rows, owners[column].into(), owners, tried)
            })
        });
    column.map(|column| owners[column] = row as u8).is_some()
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn both_ways_give_each_invertible_matrix_its_bernoulli_chance() {
        const DRAWS: usize = 100_000;
        for (rho, plants) in [(0.25, true), (0.5, true), (0.25, false)] {
            let mut random = Random::new(1, 0);
            let mut sampler = WholeSampler {
                plants,
                ..WholeSampler::new(3, rho)
            };
            let mut counts: HashMap<[u64; 3], f64> = HashMap::new();
            for _ in 0..DRAWS {
                let mut rows = [0; 3];
                sampler.draw(&mut rows, &mut random, &Clock::endless());
                *counts.entry(rows).or_default() += 1.0;
            }
            assert_eq!(counts.len(), 168, "every invertible 3x3 matrix occurs");
            let weight = |rows: &[u64; 3]| {
                (rho / (1.0 - rho)).powi(rows.iter().map(|row| row.count_ones() as i32).sum())
            };
            let scale = DRAWS as f64 / counts.keys().map(weight).sum::<f64>();
            // With 167 degrees of freedom, 250 is exceeded three times in 100,000.
            let chi_squared: f64 = counts
                .iter()
                .map(|(rows, count)| {
                    (count - weight(rows) * scale).powi(2) / (weight(rows) * scale)
                })
                .sum();
            assert!(chi_squared < 250.0, "rho {rho}: {chi_squared}");
        }
    }
}
