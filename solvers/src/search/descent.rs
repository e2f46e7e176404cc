//! Walks a scheme down to a lower rank by flips alone, with a split whenever it has been stuck.
//!
//! This is the flip graph of Kauers and Moosbauer, with the plus transitions of Arai, Ichikawa and
//! Hukushima. It carries no program, so a flip takes tens of nanoseconds.

use super::products::Products;
use crate::arithmetic::Arithmetic;
use crate::budget::Clock;
use crate::random::Random;

/// A split may go this far above the lowest rank of the present attempt.
pub(super) const HEADROOM: usize = 2;
const FLIPS_BETWEEN_SPLITS: u64 = 5_000;
/// An attempt that has not lowered the rank for so many flips, times the rank, starts again.
const PATIENCE: u64 = 1_000_000;

pub(super) struct Descent<A> {
    start: Products<A>,
    pub products: Products<A>,
    /// The lowest rank of the present attempt, and of all.
    lowest: usize,
    pub record: usize,
    flips_since_progress: u64,
    random: Random,
    pub steps: u64,
}

impl<A: Arithmetic> Descent<A> {
    pub fn new(start: Products<A>, random: Random) -> Self {
        Self {
            products: start.clone(),
            lowest: start.rank,
            record: start.rank,
            start,
            flips_since_progress: 0,
            random,
            steps: 0,
        }
    }

    /// Flips until the rank is at most `goal` or the clock runs out.
    pub fn run(&mut self, goal: usize, clock: &Clock) {
        self.steps = 0;
        while self.products.rank > goal
            && self.steps < clock.steps
            && !(self.steps.is_multiple_of(4096) && clock.expired())
        {
            let (products, random) = (&mut self.products, &mut self.random);
            self.steps += 1;
            self.flips_since_progress += 1;
            let is_due =
                self.flips_since_progress.is_multiple_of(crate::tune(30, FLIPS_BETWEEN_SPLITS as f64) as u64)
                    && products.rank < self.lowest + HEADROOM;
            // Small coefficients keep factors equal, and so the flips plentiful.
            let moved = if is_due || products.flips() == 0 {
                let (product, other) = (products.random_product(random), products.random_product(random));
                products.split(random.below(3), product, other, random.chance(0.5), true, random)
            } else {
                products.random_flip(true, random)
            };
            products.end_move(moved.is_some());
            if products.rank < self.lowest {
                (self.lowest, self.record, self.flips_since_progress) =
                    (products.rank, self.record.min(products.rank), 0);
            } else if self.flips_since_progress > crate::tune(31, PATIENCE as f64) as u64 * self.lowest as u64
            {
                (self.products, self.lowest, self.flips_since_progress) =
                    (self.start.clone(), self.start.rank, 0);
            }
        }
    }
}
