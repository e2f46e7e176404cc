//! Legs over F2 that are made from a program, so that no true bound is above its length.

use fewadds::Verified;
use fewadds::program::{Basis, Leg, Ring};
use fewadds_certificates::Matrix;
use fewadds_certificates::bound::Required;
use fewadds_solvers::internals::eliminate;
use rand::Rng;

use super::matrix_problem;

/// A leg over F2, and the length of a program that is known to compute it.
pub struct Planted {
    pub rows: Vec<u64>,
    pub columns: usize,
    pub additions: usize,
}

/// Appends a new sum of `one` and another of the `values`, and returns it.
fn add_sum(values: &mut Vec<u64>, one: u64, random: &mut impl Rng) -> u64 {
    loop {
        let sum = one ^ values[random.random_range(0..values.len())];
        if sum != 0 && !values.contains(&sum) {
            values.push(sum);
            return sum;
        }
    }
}

impl Planted {
    /// A random program, of which so many values are `hidden` and the others are the rows.
    pub fn random(random: &mut impl Rng, hidden: usize) -> Self {
        let columns = random.random_range(6..=10);
        let additions = hidden + random.random_range(4..=12);
        let mut values: Vec<u64> = (0..columns).map(|column| 1 << column).collect();
        while values.len() < columns + additions {
            let one = values[random.random_range(0..values.len())];
            let other = values[random.random_range(0..values.len())];
            if one != other && !values.contains(&(one ^ other)) {
                values.push(one ^ other);
            }
        }
        let mut rows = values.split_off(columns);
        for _ in 0..hidden {
            rows.remove(random.random_range(0..rows.len() / 2));
        }
        Self {
            rows,
            columns,
            additions,
        }
    }

    /// A random program with so many `helpers`, all of which an elimination shows to be needed.
    pub fn needing(random: &mut impl Rng, helpers: usize) -> Self {
        loop {
            let planted = Self::with_helpers_in_use(random, helpers);
            let proved = eliminate(&planted.matrix(), Basis::Fixed, 1 << 24)
                .unwrap()
                .0;
            if proved >= helpers {
                return planted;
            }
        }
    }

    /// Each helper is a sum of two earlier values, and two rows are made of it.
    pub fn with_helpers_in_use(random: &mut impl Rng, helpers: usize) -> Self {
        let columns = 2 * helpers + 3;
        let mut values: Vec<u64> = (0..columns).map(|column| 1 << column).collect();
        let mut rows = Vec::new();
        for _ in 0..helpers {
            let first = values[random.random_range(0..values.len())];
            let helper = add_sum(&mut values, first, random);
            for _ in 0..2 {
                rows.push(add_sum(&mut values, helper, random));
            }
        }
        Self {
            rows,
            columns,
            additions: 3 * helpers,
        }
    }

    /// These rows, with their naive program.
    pub fn unknown(rows: Vec<u64>, columns: usize) -> Self {
        let ones = rows.iter().map(|row| row.count_ones() as usize);
        Self {
            additions: ones.map(|ones| ones.saturating_sub(1)).sum(),
            rows,
            columns,
        }
    }

    /// The sums xᵢ + yⱼ of two groups of helpers, each of two inputs. They meet Mantel's bound.
    pub fn grid(helpers: usize) -> Self {
        let helper = |index: usize| 0b11_u64 << (2 * index);
        let mut rows = Vec::new();
        for one in 0..helpers / 2 {
            for other in helpers / 2..helpers {
                rows.push(helper(one) ^ helper(other));
            }
        }
        Self {
            additions: helpers + rows.len(),
            rows,
            columns: 2 * helpers,
        }
    }

    /// The same leg with its inputs among the rows, all in another basis.
    pub fn in_random_basis(mut self, random: &mut impl Rng) -> Self {
        self.rows
            .extend((0..self.columns).map(|column| 1 << column));
        for _ in 0..5 * self.columns {
            let from = random.random_range(0..self.columns);
            let to = (from + random.random_range(1..self.columns)) % self.columns;
            for row in &mut self.rows {
                *row ^= (*row >> from & 1) << to;
            }
        }
        self
    }

    fn entries(&self) -> Vec<Vec<i64>> {
        let mut rows: Vec<Vec<i64>> = Vec::new();
        for row in &self.rows {
            let entry = |column: usize| (row >> column & 1) as i64;
            rows.push((0..self.columns).map(entry).collect());
        }
        rows
    }

    pub fn matrix(&self) -> Matrix {
        Matrix::from_integers(&self.entries())
    }

    /// The matrix, with its naive program.
    pub fn problem(&self) -> Verified {
        matrix_problem(&self.entries(), Ring::F2)
    }

    pub fn required(&self, basis: Basis) -> Required {
        Required::new(&self.matrix(), Leg::U, basis).unwrap()
    }
}
