//! Walks on a value set with levels: for few additions within a depth, and for less depth at the
//! same count.

use fewadds_certificates::Circuit;

use crate::methods::value_set::{ShallowSet, members_of};
use crate::support::arithmetic::Arithmetic;
use crate::support::circuits::tidy;
use crate::support::clock::Clock;
use crate::support::depth::{DepthLimit, OnMultiples, depth_of};
use crate::support::objective::Score;
use crate::support::random::Random;
use crate::support::tuning::adders::LARGE_SET;
use crate::support::tuning::shallow::{
    CYCLE_GROWTH, FIRST_CYCLE, KEEP, LONGEST_EXCURSION, LOWERING_KEEP, PATIENCE, SLOW_CYCLE,
    SLOW_KEEP, SQUEEZE_KEEP_RISE, SQUEEZE_MOST_KEEP, STRIDE,
};
use crate::support::walk::{Cycles, Walk, warmth};

/// How the heat of a walk within a limit changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    /// Ever hotter, and only until it is within the limit.
    Squeezing,
    /// In cooling cycles that grow.
    Cycles,
    /// In long cycles, the last of which ends with the budget.
    Slow,
}

/// One annealing walk within a limit on depth. Its only scalings are those of the inputs.
pub(crate) struct ShallowWalker<A> {
    multiples: Circuit,
    set: ShallowSet<A>,
    random: Random,
    /// The fewest sums of the multiples so far that are within the limit.
    best: Option<(Score, Circuit)>,
    pace: Pace,
    cycles: Cycles,
    steps: u64,
    progress: f64,
}

impl<A: Arithmetic> ShallowWalker<A> {
    /// A walk from `start`, if a set can hold that. A start that is deeper than `limit` is brought
    /// within it on the way, or the walk ends with no circuit.
    pub fn new(start: &Circuit, limit: DepthLimit, pace: Pace, mut random: Random) -> Option<Self> {
        let OnMultiples { multiples, sums } = if A::SHIFTS {
            OnMultiples {
                multiples: Circuit::identity(start.inputs),
                sums: start.clone(),
            }
        } else {
            OnMultiples::of(start)?
        };
        let set = ShallowSet::new(&sums, limit, &mut random)?;
        let size = members_of::<A>(&sums) as u64;
        let cycles = match pace {
            Pace::Slow => Cycles::new(SLOW_CYCLE * sums.additions() as u64, 1.0),
            Pace::Squeezing | Pace::Cycles => Cycles::new(FIRST_CYCLE * size, CYCLE_GROWTH),
        };
        Some(Self {
            multiples,
            best: set.is_within_limit().then(|| (set.cost(), set.circuit())),
            set,
            random,
            pace,
            cycles,
            steps: 0,
            progress: 0.0,
        })
    }

    /// The chance to keep a useless helper.
    fn keep(&self) -> f64 {
        match self.pace {
            Pace::Squeezing => {
                let steps_per_addition = self.steps as f64 / self.set.additions() as f64;
                SQUEEZE_MOST_KEEP.min(SQUEEZE_KEEP_RISE * steps_per_addition)
            }
            Pace::Cycles => KEEP.at(self.cycles.progress()),
            Pace::Slow => SLOW_KEEP.at(self.cycles.progress().max(self.progress)),
        }
    }

    fn has_arrived(&self, floor: usize) -> bool {
        let is_squeezed = self.pace == Pace::Squeezing && self.best.is_some();
        is_squeezed || self.best_cost().count <= floor
    }

    #[inline]
    fn step(&mut self, keep: f64) {
        self.set.step(keep, &mut self.random);
        self.set.hold_gains_in_depth();
        if !A::SHIFTS || self.set.additions() < LARGE_SET {
            self.note_gain();
        }
    }

    #[inline]
    fn note_gain(&mut self) {
        if self.set.cost() < self.best_cost() && self.set.is_within_limit() {
            self.best = Some((self.set.cost(), self.set.circuit()));
        }
    }
}

impl<A: Arithmetic> Walk for ShallowWalker<A> {
    fn best_cost(&self) -> Score {
        let cost = self.best.as_ref().map(|best| best.0);
        cost.unwrap_or(Score::of_additions(usize::MAX))
    }

    fn best_circuit(&self) -> Circuit {
        let sums = self
            .best
            .clone()
            .map_or_else(|| self.set.circuit(), |best| best.1);
        tidy(&self.multiples.then(&sums), A::RING)
    }

    fn keep_pace(&mut self, progress: f64) {
        self.progress = progress;
    }

    fn run(&mut self, clock: &Clock, floor: usize) -> u64 {
        let before = self.steps;
        while self.steps - before < clock.steps_left()
            && !self.has_arrived(floor)
            && !clock.expired()
        {
            let keep = self.keep() * warmth::<A>(self.set.additions());
            for _ in 0..STRIDE {
                self.step(keep);
            }
            self.note_gain();
            self.steps += STRIDE;
            self.cycles.advance(STRIDE);
        }
        self.steps - before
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
