//! One annealing walk on the value set of one leg.
//!
//! A large set has so much to gain at no cost that heat only delays it, so it stays cold until it
//! stalls.

use fewadds_certificates::{Basis, Circuit};

use crate::methods::value_set::{Heat, Snapshot, ValueSet, members_of};
use crate::support::arithmetic::Arithmetic;
use crate::support::clock::Clock;
use crate::support::objective::Score;
use crate::support::random::Random;
use crate::support::tuning::steps::LARGE_SET;
use crate::support::tuning::walker::{
    COLD_PATIENCE, CYCLE_GROWTH, DELETE, FIRST_CYCLE, KEEP, STRIDE,
};
use crate::support::walk::{Cycles, Walk, warmth};

pub(crate) struct Walker<A> {
    set: ValueSet<A>,
    inputs: Option<Vec<u64>>,
    rows: Vec<u64>,
    random: Random,
    best: Snapshot<A>,
    best_cost: Score,
    /// The values of its start.
    size: u64,
    /// While it is cold, the steps since its last gain.
    stalled: Option<u64>,
    cycles: Cycles,
}

impl<A: Arithmetic> Walker<A> {
    /// A walk from `start`, unless that is too large for a value set.
    pub fn new(start: &Circuit, basis: Basis, mut random: Random) -> Option<Self> {
        let inputs: Vec<u64> = (0..start.inputs)
            .map(|_| A::of_word(random.word()))
            .collect();
        let (set, rows) = ValueSet::new(start, &inputs, basis, &mut random)?;
        let best = set.snapshot();
        let size = members_of::<A>(start);
        Some(Self {
            best_cost: set.cost(),
            set,
            inputs: (basis == Basis::Fixed).then(|| best.generators()),
            rows,
            random,
            best,
            size: size as u64,
            stalled: (size >= LARGE_SET).then_some(0),
            cycles: Cycles::new(FIRST_CYCLE * size as u64, CYCLE_GROWTH),
        })
    }

    fn heat(&self) -> Heat {
        let keep = match self.stalled {
            Some(_) => 0.0,
            None => KEEP.at(self.cycles.progress()) * warmth::<A>(self.size as usize),
        };
        Heat {
            keep,
            delete: DELETE,
        }
    }

    fn advance(&mut self, steps: u64) {
        match self.stalled {
            Some(stalled) if stalled < COLD_PATIENCE * self.size => {
                self.stalled = Some(stalled + steps);
            }
            Some(_) => self.stalled = None,
            None => self.cycles.advance(steps),
        }
    }

    #[inline]
    fn note_gain(&mut self) {
        if self.set.cost() < self.best_cost {
            self.best_cost = self.set.cost();
            self.set.save(&mut self.best);
            self.stalled = self.stalled.and(Some(0));
        }
    }

    fn is_open(&self, floor: usize) -> bool {
        self.best_cost.count > floor || (self.best_cost.scalings > 0 && !A::SHIFTS)
    }
}

impl<A: Arithmetic> Walk for Walker<A> {
    fn best_cost(&self) -> Score {
        self.best_cost
    }

    /// In a free basis its inputs are the generators.
    fn best_circuit(&self) -> Circuit {
        match &self.inputs {
            Some(inputs) => self.best.circuit(inputs, &self.rows),
            None => self.best.circuit(&self.best.generators(), &self.rows),
        }
    }

    fn run(&mut self, clock: &Clock, floor: usize) -> u64 {
        let mut steps = 0;
        while steps < clock.steps_left() && self.is_open(floor) && !clock.expired() {
            let stride = STRIDE.min(clock.steps_left() - steps);
            let heat = self.heat();
            for _ in 0..stride {
                let center = self.set.random_member(&mut self.random);
                self.set.step(center, &heat, &mut self.random);
                self.note_gain();
            }
            steps += stride;
            self.advance(stride);
        }
        steps
    }
}
