//! The required values of a leg mod 2, modulo those that earlier steps have taken away.
//!
//! The functions that respect all triples form a linear code on the values. A step needs a word of
//! that code which is no linear function, and does best with one whose values span little.

use std::hash::{DefaultHasher, Hash, Hasher};

use rand::seq::SliceRandom;

use crate::support::bit_row::members;
use crate::support::random::Random;
use crate::support::tuning::chains::{ORDERS, WORK_PER_VALUE};

#[derive(Clone)]
pub(super) struct Image {
    /// Each class by its least mask, in rising order, without 0.
    pub values: Vec<u64>,
    pub dimension: usize,
    /// No more steps can follow than this. Past 128 less the dimension it is too low.
    pub deficiency: usize,
    /// For each value, what the words of a basis of the code are there.
    words: Vec<u128>,
}

fn reduced<T: Copy + Ord + std::ops::BitXor<Output = T>>(value: T, rows: &[T]) -> T {
    rows.iter().fold(value, |rest, &row| rest.min(rest ^ row))
}

pub(super) fn echelon(values: &[u64]) -> Vec<u64> {
    let mut rows = Vec::new();
    for &value in values {
        let rest = reduced(value, &rows);
        if rest != 0 {
            rows.push(rest);
        }
    }
    rows
}

/// `values` modulo `rows`, which are in echelon form.
pub(super) fn classes(values: &[u64], rows: &[u64]) -> Vec<u64> {
    let mut classes: Vec<u64> = values.iter().map(|&value| reduced(value, rows)).collect();
    classes.retain(|&class| class != 0);
    classes.sort_unstable();
    classes.dedup();
    classes
}

/// Tells the values from most other masks at once.
struct Sieve([u64; 128]);

impl Sieve {
    fn slot(value: u64) -> usize {
        (value.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 51) as usize
    }

    fn insert(&mut self, value: u64) {
        self.0[Self::slot(value) / 64] |= 1 << (Self::slot(value) % 64);
    }

    fn may_hold(&self, value: u64) -> bool {
        self.0[Self::slot(value) / 64] >> (Self::slot(value) % 64) & 1 == 1
    }
}

/// Vectors in echelon form by their highest bits, each with the given ones that it is the sum of.
struct Basis([(u128, u128); 128]);

impl Basis {
    /// The earlier vectors that sum to `vector`. If none do, it becomes the one with this `number`.
    fn express(&mut self, mut vector: u128, number: usize) -> Option<u128> {
        let mut terms = 0;
        while let Some(pivot) = vector.checked_ilog2() {
            let (row, of_row) = self.0[pivot as usize];
            if row == 0 {
                self.0[pivot as usize] = (vector, terms ^ 1 << number);
                return None;
            }
            vector ^= row;
            terms ^= of_row;
        }
        Some(terms)
    }
}

impl Image {
    /// `values` are as [`classes`] gives them, and span so many dimensions.
    pub fn new(values: Vec<u64>, dimension: usize) -> Self {
        let mut words: Vec<u128> = Vec::with_capacity(values.len());
        let mut relations = Vec::new();
        let mut free = 0;
        let mut sieve = Sieve([0; 128]);
        // The two larger values of a triple have the same highest bit, and this is the first such.
        let mut peers = 0;
        for (place, &value) in values.iter().enumerate() {
            if value.ilog2() != values[peers].ilog2() {
                peers = place;
            }
            let mut word = None;
            for peer in peers..place {
                let third = value ^ values[peer];
                if sieve.may_hold(third)
                    && let Ok(third) = values[..peers].binary_search(&third)
                {
                    let sum = words[peer] ^ words[third];
                    let conflict = reduced(sum ^ *word.get_or_insert(sum), &relations);
                    if conflict != 0 {
                        relations.push(conflict);
                    }
                }
            }
            words.push(word.unwrap_or_else(|| {
                free += 1;
                1_u128.unbounded_shl(free - 1)
            }));
            sieve.insert(value);
        }
        for word in &mut words {
            *word = reduced(*word, &relations);
        }
        let rank = free.min(u128::BITS) as usize - relations.len();
        Self {
            values,
            dimension,
            deficiency: rank.saturating_sub(dimension),
            words,
        }
    }

    pub fn modulo(&self, part: &[u64]) -> Self {
        let rows = echelon(part);
        Self::new(classes(&self.values, &rows), self.dimension - rows.len())
    }

    /// About what it takes to make one like it, in the exact solver's units.
    pub fn work(&self) -> u64 {
        WORK_PER_VALUE * self.values.len() as u64
    }

    /// Up to so many sets that a step may take, with those that span least first.
    pub fn sets(&self, count: usize, random: &mut Random) -> Vec<Vec<u64>> {
        let mut sets = Vec::new();
        for _ in 0..ORDERS {
            self.add_sets(random, &mut sets);
        }
        sets.sort_unstable();
        sets.dedup();
        sets.shuffle(random.generator());
        sets.sort_by_cached_key(|set| echelon(set).len());
        sets.truncate(count);
        sets
    }

    /// Picks values that settle all words, in a random order. A word that is 1 on just one of
    /// those is likely to be light.
    fn add_sets(&self, random: &mut Random, sets: &mut Vec<Vec<u64>>) {
        let mut order: Vec<usize> = (0..self.values.len()).collect();
        order.shuffle(random.generator());
        let mut of_words = Basis([(0, 0); 128]);
        let mut of_values = Basis([(0, 0); 128]);
        let mut coordinates = vec![0; order.len()];
        let mut picked = 0;
        // The word of a picked value is linear, unless other picked ones sum to that value.
        let mut nonlinear = 0;
        for place in order {
            coordinates[place] = of_words
                .express(self.words[place], picked)
                .unwrap_or_else(|| {
                    let own = 1 << picked;
                    if let Some(others) = of_values.express(self.values[place].into(), picked) {
                        nonlinear |= others | own;
                    }
                    picked += 1;
                    own
                });
        }
        let mut found = vec![Vec::new(); picked];
        for (&value, coordinates) in self.values.iter().zip(coordinates) {
            for word in members(coordinates & nonlinear) {
                found[word].push(value);
            }
        }
        sets.extend(found.into_iter().filter(|set| !set.is_empty()));
    }
}

/// Tells images apart.
pub(super) fn fingerprint(values: &[u64]) -> u64 {
    let mut hasher = DefaultHasher::new();
    values.hash(&mut hasher);
    hasher.finish()
}
