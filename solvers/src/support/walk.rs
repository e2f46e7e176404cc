//! What the local searches on one leg have in common.

use fewadds_certificates::Circuit;

use super::budget::Clock;
use super::score::Score;

/// A local search that can be paused, and that remembers its best circuit.
pub(crate) trait Walk: Send {
    /// Walks until the clock runs out or its count reaches `floor`, and returns the steps taken.
    fn run(&mut self, clock: &Clock, floor: usize) -> u64;

    fn best_cost(&self) -> Score;

    /// It is not checked yet, and may rest on a collision of fingerprints.
    fn best_circuit(&self) -> Circuit;
}
