//! Walks on a value set with levels: for few additions within a depth, and for less depth at the
//! same count.

use fewadds_certificates::Circuit;

use crate::methods::value_set::ShallowSet;
use crate::support::arithmetic::Arithmetic;
use crate::support::clock::Clock;
use crate::support::depth::{DepthLimit, depth_of};
use crate::support::objective::Score;
use crate::support::random::Random;
use crate::support::tuning::shallow::{
    CYCLE_GROWTH, FIRST_CYCLE, KEEP, LONGEST_EXCURSION, LOWERING_KEEP, PATIENCE, SLOW_CYCLE,
    SLOW_KEEP, SQUEEZE_KEEP_RISE, SQUEEZE_MOST_KEEP, STRIDE,
};
use crate::support::walk::{Cycles, Walk};

/// One annealing walk within a limit on depth.
#[derive(Clone)]
pub(crate) struct ShallowWalker<A> {
    set: ShallowSet<A>,
    random: Random,
    /// The shortest circuit so far that is within the limit.
    best: Option<Circuit>,
    cycles: Cycles,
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
            cycles: Cycles::new(
                FIRST_CYCLE * (start.inputs + start.gates.len()) as u64,
                CYCLE_GROWTH,
            ),
        })
    }

    /// Walks ever hotter until it is within its limit or the clock runs out, and returns the steps
    /// taken.
    pub fn squeeze(&mut self, clock: &Clock) -> u64 {
        let mut steps = 0;
        while self.best.is_none() && steps < clock.steps_left() && !clock.expired() {
            let steps_per_addition = steps as f64 / self.set.additions() as f64;
            let keep = SQUEEZE_MOST_KEEP.min(SQUEEZE_KEEP_RISE * steps_per_addition);
            for _ in 0..STRIDE {
                self.step(keep);
            }
            steps += STRIDE;
        }
        steps
    }

    /// Walks in long cycles, the last of which ends with the budget, and returns the steps taken.
    pub fn cool_slowly(&mut self, clock: &Clock) -> u64 {
        let cycle = SLOW_CYCLE * (self.set.additions() as u64 + 1);
        let whole_time = clock.time_left();
        let mut steps = 0;
        while steps < clock.steps_left() && !clock.expired() {
            let mut spent = steps as f64 / clock.steps_left() as f64;
            if let Some((left, whole)) = clock.time_left().zip(whole_time) {
                spent = spent.max(1.0 - left.div_duration_f64(whole));
            }
            let of_cycle = (steps % cycle) as f64 / cycle as f64;
            let keep = SLOW_KEEP.at(of_cycle.max(spent));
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

    /// Whether it has been within its limit. Only then has it a best circuit.
    pub fn has_fitted(&self) -> bool {
        self.best.is_some()
    }
}

impl<A: Arithmetic> Walk for ShallowWalker<A> {
    fn best_cost(&self) -> Score {
        let additions = self.best.as_ref().map(|best| best.gates.len());
        Score::of_additions(additions.unwrap_or(usize::MAX))
    }

    fn best_circuit(&self) -> Circuit {
        self.best.clone().unwrap_or_else(|| self.set.circuit())
    }

    fn run(&mut self, clock: &Clock, floor: usize) -> u64 {
        let mut steps = 0;
        while steps < clock.steps_left() && self.best_cost().count > floor && !clock.expired() {
            let keep = KEEP.at(self.cycles.progress());
            for _ in 0..STRIDE {
                self.step(keep);
            }
            steps += STRIDE;
            self.cycles.advance(STRIDE);
        }
        steps
    }
}

/// A walk for less depth, which goes at most one addition above its best circuit.
pub(crate) struct Lowering {
    pub best: Circuit,
    pub steps: u64,
    /// The steps at the last gain.
    gained_at: u64,
    random: Random,
}

impl Lowering {
    pub fn new(start: &Circuit, random: Random) -> Self {
        Self {
            best: start.clone(),
            steps: 0,
            gained_at: 0,
            random,
        }
    }

    fn size(&self) -> u64 {
        (self.best.inputs + self.best.gates.len()) as u64
    }

    fn is_over(&self, clock: &Clock) -> bool {
        let has_stalled = self.steps - self.gained_at > PATIENCE * self.size();
        has_stalled || self.steps >= clock.steps_left() || clock.expired()
    }

    /// Takes off level after level, down to the depth `least`.
    pub fn run<A: Arithmetic>(&mut self, least: usize, clock: &Clock) {
        while depth_of(&self.best) > least && !self.is_over(clock) {
            let depth = depth_of(&self.best) - 1;
            let limit = DepthLimit { depth, least };
            let Some(set) = ShallowSet::<A>::new(&self.best, limit, &mut self.random) else {
                return;
            };
            self.try_level(set, clock);
        }
    }

    /// Walks until `set` is within its limit at no cost, or has lost its way back to the count.
    fn try_level<A: Arithmetic>(&mut self, mut set: ShallowSet<A>, clock: &Clock) {
        let most = self.best.gates.len();
        let mut away = 0;
        while !set.is_within_limit() || set.additions() > most {
            self.steps += 1;
            let is_lost = away > LONGEST_EXCURSION * self.size();
            if is_lost || (self.steps.is_multiple_of(STRIDE) && self.is_over(clock)) {
                return;
            }
            let keep = if away > 0 { 0.0 } else { LOWERING_KEEP };
            set.step(keep, &mut self.random);
            if set.additions() > most {
                away += 1;
            } else {
                away = 0;
                set.hold_gains_in_depth();
            }
        }
        self.best = set.circuit();
        self.gained_at = self.steps;
    }
}
