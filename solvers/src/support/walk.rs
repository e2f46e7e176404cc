//! What the local searches on one leg have in common.

use fewadds_certificates::Circuit;

use super::arithmetic::Arithmetic;
use super::clock::Clock;
use super::tuning::adders::{LEAST_WARMTH, USUAL_MEMBERS};
use crate::support::objective::Score;

/// A local search that can be paused, and that remembers its best circuit.
pub(crate) trait Walk: Send {
    /// Walks until the clock runs out or its count reaches `floor`, and returns the steps taken.
    fn run(&mut self, clock: &Clock, floor: usize) -> u64;

    /// Tells it the share of its stage that is over, for a walk that cools with the budget.
    fn keep_pace(&mut self, _progress: f64) {}

    fn best_cost(&self) -> Score;

    /// It is not checked yet, and may rest on a collision of fingerprints.
    fn best_circuit(&self) -> Circuit;
}

/// The cooling cycles of a walk, each longer than the last, so that any budget has one that suits
/// it.
#[derive(Clone)]
pub(crate) struct Cycles {
    /// The steps of the present cycle, and how many of them are taken.
    length: u64,
    taken: u64,
    growth: f64,
}

impl Cycles {
    pub fn new(first_length: u64, growth: f64) -> Self {
        Self {
            length: first_length,
            taken: 0,
            growth,
        }
    }

    /// The share of the present cycle that is taken.
    pub fn progress(&self) -> f64 {
        self.taken as f64 / self.length as f64
    }

    pub fn advance(&mut self, steps: u64) {
        self.taken += steps;
        if self.taken >= self.length {
            self.taken = 0;
            self.length = (self.length as f64 * self.growth) as u64;
        }
    }
}

/// The factor on the chance to keep a useless helper, in a set of so many `members`. With shifts a small
/// set soon has no free move left, and a large one has too many.
pub(crate) fn warmth<A: Arithmetic>(members: usize) -> f64 {
    if !A::SHIFTS {
        return 1.0;
    }
    LEAST_WARMTH.max(USUAL_MEMBERS / members as f64)
}
