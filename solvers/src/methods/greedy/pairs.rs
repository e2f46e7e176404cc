//! Counts the pairs of one column with all earlier ones, by going through its rows.
//!
//! That takes time in the weights of those rows, and not in the number of columns, which grows
//! with every sum.

use super::ternary::{Pair, TernaryMatrix};

#[derive(Clone, Copy)]
struct Entry {
    column: u32,
    negative: bool,
}

/// The rows of a matrix, as far as its columns have been taken in.
pub(super) struct PairCounter {
    rows: Vec<Vec<Entry>>,
    /// For each column, the rows that it shares with the new one: with like and opposite signs.
    counts: Vec<[u32; 2]>,
    touched: Vec<u32>,
}

impl PairCounter {
    pub fn new(rows: usize) -> Self {
        Self {
            rows: vec![Vec::new(); rows],
            counts: Vec::new(),
            touched: Vec::new(),
        }
    }

    /// The columns that have been taken in.
    pub fn columns(&self) -> usize {
        self.counts.len()
    }

    /// Takes in the next column of `matrix`, which has taken its rows from the pair `replaced` if
    /// it is a sum. Visits each of its pairs that occurs twice or more, with that count.
    pub fn take_in(
        &mut self,
        matrix: &TernaryMatrix,
        replaced: Option<Pair>,
        mut visit: impl FnMut(u32, Pair),
    ) {
        let second = self.columns() as u32;
        for (row, negative) in matrix.entries(second as usize) {
            let row = &mut self.rows[row];
            if let Some(pair) = replaced {
                row.retain(|entry| entry.column != pair.first && entry.column != pair.second);
            }
            for entry in row.iter() {
                let counts = &mut self.counts[entry.column as usize];
                if *counts == [0; 2] {
                    self.touched.push(entry.column);
                }
                counts[usize::from(entry.negative != negative)] += 1;
            }
            row.push(Entry {
                column: second,
                negative,
            });
        }
        for first in self.touched.drain(..) {
            let counts = std::mem::take(&mut self.counts[first as usize]);
            for (count, opposite) in counts.into_iter().zip([false, true]) {
                if count >= 2 {
                    let pair = Pair {
                        first,
                        second,
                        opposite,
                    };
                    visit(count, pair);
                }
            }
        }
        self.counts.push([0; 2]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::Random;

    #[test]
    fn the_counts_are_those_of_the_bit_columns() {
        let mut random = Random::new(0, 0);
        let mut matrix = TernaryMatrix::zero(70, 6);
        for cell in 0..70 * 6 {
            if random.chance(0.6) {
                matrix.set(cell / 6, cell % 6, random.chance(0.5));
            }
        }
        let mut counter = PairCounter::new(70);
        let mut frequent = Vec::new();
        for column in 0..16 {
            let replaced = (column >= 6).then(|| random.pick(&frequent));
            if let Some(pair) = replaced {
                matrix.substitute(pair);
            }
            let mut counted = Vec::new();
            counter.take_in(&matrix, replaced, |count, pair| counted.push((pair, count)));
            counted.sort();
            let plain = matrix
                .pairs_with(column)
                .map(|pair| (pair, matrix.count(pair)));
            assert_eq!(
                counted,
                Vec::from_iter(plain.filter(|&(_, count)| count >= 2))
            );
            frequent.extend(counted.iter().map(|&(pair, _)| pair));
        }
    }
}
