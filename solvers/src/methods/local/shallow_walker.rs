//! Walks on a value set with levels: for few additions within a depth, and for less depth at the
//! same count.

use fewadds_certificates::Circuit;

use super::walker::Walk;
use crate::methods::value_set::ShallowSet;
use crate::support::arithmetic::Arithmetic;
use crate::support::budget::Clock;
use crate::support::depth::DepthLimit;
use crate::support::random::Random;
use crate::support::score::Score;
use crate::support::tuning::shallow::{
    CYCLE_GROWTH, FIRST_CYCLE, KEEP, SQUEEZE_KEEP_RISE, SQUEEZE_MOST_KEEP, STRIDE,
};

/// One annealing walk within a limit on depth.
#[derive(Clone)]
pub(crate) struct ShallowWalker<A> {
    set: ShallowSet<A>,
    random: Random,
    /// The shortest circuit so far that is within the limit.
    best: Option<Circuit>,
    /// The steps of the present cooling cycle, and how many of them are taken.
    cycle: u64,
    taken: u64,
}

impl<A: Arithmetic> ShallowWalker<A> {
    /// A walk from `start`, if a set can hold that. A start that is deeper than `limit` is brought
    /// within it on the way, or the walk ends with no circuit.
    pub fn new(start: &Circuit, limit: DepthLimit, mut random: Random) -> Option<Self> {
        let set = ShallowSet::new(start, limit, &mut random)?;
        Some(Self {
            best: set.is_within_limit().then(|| set.circuit()),
            set,
            random,
            cycle: FIRST_CYCLE * (start.inputs + start.gates.len()) as u64,
            taken: 0,
        })
    }

    /// Walks ever hotter until it is within its limit or the clock runs out, and returns the steps
    /// taken.
    pub fn squeeze(&mut self, clock: &Clock) -> u64 {
        let mut steps = 0;
        while self.best.is_none() && steps < clock.steps && !clock.expired() {
            let steps_per_addition = steps as f64 / self.set.additions() as f64;
            let keep = SQUEEZE_MOST_KEEP.min(SQUEEZE_KEEP_RISE * steps_per_addition);
            for _ in 0..STRIDE {
                self.step(keep);
            }
            steps += STRIDE;
        }
        steps
    }

    #[inline]
    fn step(&mut self, keep: f64) {
        self.set.step(keep, &mut self.random);
        self.set.hold_gains_in_depth();
        if self.set.additions() < self.best_cost().count && self.set.is_within_limit() {
            self.best = Some(self.set.circuit());
        }
    }

    /// The same walk, to go on with other random choices.
    pub fn fork(&mut self) -> Self {
        Self {
            random: self.random.fork(),
            ..self.clone()
        }
    }

    pub fn best_circuit(&self) -> Option<&Circuit> {
        self.best.as_ref()
    }
}

impl<A: Arithmetic> Walk for ShallowWalker<A> {
    fn best_cost(&self) -> Score {
        let additions = self.best.as_ref().map(|best| best.gates.len());
        Score::of_additions(additions.unwrap_or(usize::MAX))
    }

    fn run(&mut self, clock: &Clock, floor: usize) -> u64 {
        let mut steps = 0;
        while steps < clock.steps && self.best_cost().count > floor && !clock.expired() {
            let keep = KEEP.at(self.taken as f64 / self.cycle as f64);
            for _ in 0..STRIDE {
                self.step(keep);
            }
            steps += STRIDE;
            self.taken += STRIDE;
            if self.taken >= self.cycle {
                self.taken = 0;
                self.cycle = (self.cycle as f64 * CYCLE_GROWTH) as u64;
            }
        }
        steps
    }
}
