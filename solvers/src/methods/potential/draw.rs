//! Random invertible matrices over F2, drawn vector by vector.
//!
//! Each vector has independent Bernoulli(ρ) entries, on the condition that it is independent of
//! those before it. Drawing until that holds wastes most draws when ρ is small. But a vector can
//! only be independent if it has a 1 where the unit vector is still independent, so the first such
//! 1 is drawn directly. What is left to reject is rare.

use crate::support::bit_row::{BitRow, Echelon, ones};
use crate::support::random::Random;

/// Draws matrices of up to 64 columns.
pub(super) struct Sampler {
    /// ρ·2⁶⁴.
    threshold: u64,
    /// The chance of a 1 among so many entries.
    some_one: Vec<f64>,
    /// Bernoulli bits that are not used yet.
    spare_bits: u64,
    spare: usize,
}

impl Sampler {
    pub fn new(size: usize, rho: f64) -> Self {
        // Built by sums and products alone, which round the same way on every machine.
        let some_one =
            std::iter::successors(Some(0.0), |chance| Some(chance + (1.0 - chance) * rho))
                .take(size + 1)
                .collect();
        Self {
            threshold: (rho * 2_f64.powi(64)) as u64,
            some_one,
            spare_bits: 0,
            spare: 0,
        }
    }

    /// Compares 64 uniform numbers with ρ at once, digit by digit.
    pub fn bernoulli_bits(&mut self, count: usize, random: &mut Random) -> u64 {
        if self.spare < count {
            let mut open = u64::MAX;
            let mut digits = self.threshold;
            self.spare_bits = 0;
            self.spare = 64;
            while open != 0 && digits != 0 {
                let decided = open & random.word();
                self.spare_bits |= if digits >> 63 == 1 { decided } else { 0 };
                open ^= decided;
                digits <<= 1;
            }
        }
        self.spare -= count;
        (self.spare_bits >> self.spare) & (u64::MAX >> (64 - count))
    }

    /// Fills `vectors` with a basis.
    pub fn draw(&mut self, vectors: &mut [u64], random: &mut Random) {
        let size = vectors.len();
        // The image of each unit vector, modulo the vectors drawn so far.
        let mut images = [0; 64];
        let images = &mut images[..size];
        for (index, image) in images.iter_mut().enumerate() {
            *image = 1_u64 << index;
        }
        let mut independent = u64::MAX >> (64 - size);
        for vector in vectors {
            let image = loop {
                let count = independent.count_ones() as usize;
                let chance = random.fraction() * self.some_one[count];
                let zeros = self.some_one[1..count]
                    .iter()
                    .filter(|&&bound| bound <= chance)
                    .count();
                let from_first = (0..zeros).fold(independent, |rest, _| rest & (rest - 1));
                *vector = self.bernoulli_bits(size, random) & !(independent ^ from_first)
                    | from_first & from_first.wrapping_neg();
                match ones(*vector).fold(0, |image, index| image ^ images[index]) {
                    0 => continue,
                    image => break image,
                }
            };
            independent = 0;
            for (index, other) in images.iter_mut().enumerate() {
                *other = (*other).min(*other ^ image);
                independent |= u64::from(*other != 0) << index;
            }
        }
    }
}

/// One draw of `size` vectors, which is at most 64, as bit masks.
pub fn random_basis(size: usize, rho: f64, seed: u64) -> Vec<u64> {
    let mut vectors = vec![0; size];
    Sampler::new(size, rho).draw(&mut vectors, &mut Random::new(seed, 0));
    vectors
}

/// Draws a basis by plain rejection, for any size.
pub(super) fn draw_by_rejection(size: usize, rho: f64, random: &mut Random) -> Vec<BitRow> {
    let mut span = Echelon::default();
    let mut vectors = Vec::new();
    while vectors.len() < size {
        let vector = BitRow::new(size, (0..size).filter(|_| random.chance(rho)));
        if span.insert(vector.clone(), size).is_none() {
            vectors.push(vector);
        }
    }
    vectors
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    /// The chance of a matrix, from the definition.
    fn chance(vectors: &[u64], rho: f64) -> f64 {
        let weight = |vector: u64| {
            rho.powi(vector.count_ones() as i32)
                * (1.0 - rho).powi(vectors.len() as i32 - vector.count_ones() as i32)
        };
        let mut span = vec![0];
        let mut chance = 1.0;
        for &vector in vectors {
            assert!(!span.contains(&vector), "the matrix is singular");
            chance *=
                weight(vector) / (1.0 - span.iter().map(|&member| weight(member)).sum::<f64>());
            span.extend(span.clone().iter().map(|member| member ^ vector));
        }
        chance
    }

    #[test]
    fn both_samplers_follow_the_conditional_distribution() {
        const DRAWS: usize = 100_000;
        for (rho, direct) in [(0.25, true), (0.3, true), (0.5, true), (0.3, false)] {
            let mut random = Random::new(1, 0);
            let mut sampler = Sampler::new(3, rho);
            let mut counts: HashMap<Vec<u64>, f64> = HashMap::new();
            for _ in 0..DRAWS {
                let mut vectors = vec![0; 3];
                if direct {
                    sampler.draw(&mut vectors, &mut random);
                } else {
                    vectors = draw_by_rejection(3, rho, &mut random)
                        .iter()
                        .map(|row| row.ones().map(|bit| 1 << bit).sum())
                        .collect();
                }
                *counts.entry(vectors).or_default() += 1.0;
            }
            assert_eq!(counts.len(), 168, "every invertible 3x3 matrix occurs");
            let term = |(vectors, count): (&Vec<u64>, &f64)| {
                let expected = chance(vectors, rho) * DRAWS as f64;
                (count - expected).powi(2) / expected
            };
            // With 167 degrees of freedom, 250 is exceeded three times in 100,000.
            let chi_squared: f64 = counts.iter().map(term).sum();
            assert!(chi_squared < 250.0, "rho {rho}: {chi_squared}");
        }
    }
}
