//! Estimates the work of an exhaustion from random paths through its tree, as Knuth did (1975).
//!
//! A subtree's size depends mostly on its helper's gain, so each node draws one child of each gain.
//! Early children have more left open, and are drawn more often with less weight.

use std::ops::Range;

use super::field::Residues;
use super::search::HelperSearch;
use super::sums::Mark;
use crate::support::random::Random;
use crate::support::tuning::exact::{ESTIMATE_SAMPLES, ESTIMATE_WORK};

impl<V: Residues> HelperSearch<'_, V> {
    /// About the work of [`Self::solve`] where it finds nothing.
    pub fn estimate(&mut self, helpers: usize) -> u64 {
        let random = &mut Random::new(0, 0);
        let mut total = 0.0;
        let mut samples = 0;
        while samples == 0 || (samples < ESTIMATE_SAMPLES && self.work() < ESTIMATE_WORK) {
            total += self.sample(helpers, 0..0, Mark::default(), random);
            samples += 1;
        }
        (total / f64::from(samples)) as u64
    }

    fn sample(
        &mut self,
        allowed: usize,
        earlier: Range<usize>,
        mark: Mark,
        random: &mut Random,
    ) -> f64 {
        if self.work() > 10 * ESTIMATE_WORK {
            return f64::INFINITY;
        }
        let before = self.work();
        let first = self.candidates.len();
        let node = self.expand(allowed, earlier, mark);
        let mut total = (self.work() - before) as f64;
        if self.sums.deficiency() == 0 {
            total += self.sums.values.len().pow(3) as f64 / 6.0;
        }
        if let Some(node) = node {
            let mut start = node.children.start;
            while start < node.children.end {
                let rest = &self.candidates[start..node.children.end];
                let count = rest.partition_point(|candidate| candidate.gain == rest[0].gain);
                let offset = (count as f64 * random.fraction().powi(2)) as usize;
                let chance = ((offset + 1) as f64).sqrt() - (offset as f64).sqrt();
                let weight = (count as f64).sqrt() / chance;

                let child = start + offset;
                self.sums.exclude(&self.candidates[start..=child], true);
                let before = self.work();
                let mark = self.sums.push(self.candidates[child].sum);
                let own = (self.work() - before) as f64;
                total +=
                    weight * (own + self.sample(allowed - 1, node.open_after(child), mark, random));
                self.sums.pop(mark);
                self.sums
                    .exclude(&self.candidates[child..start + count], true);
                start += count;
            }
            self.sums.exclude(&self.candidates[node.children], false);
        }
        self.candidates.truncate(first);
        total
    }
}
