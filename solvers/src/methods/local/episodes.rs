//! A walk for few operations that changes its constants.
//!
//! A value set only knows the constants of its start. So each episode first wanders on directions,
//! where any constant will do, and then settles on a value set, which counts the scalings.

use fewadds_certificates::{Basis, Circuit, Matrix, Ring};

use super::walker::Walker;
use crate::methods::directions::DirectionWalker;
use crate::support::arithmetic::Rationals;
use crate::support::circuits::is_integral;
use crate::support::clock::Clock;
use crate::support::objective::{Cost, Objective, Score};
use crate::support::random::Random;
use crate::support::tuning::episodes::{HALVINGS, SETTLING, TEMPERATURE, WANDERING};
use crate::support::walk::Walk;

enum Phase {
    Wandering(Box<DirectionWalker>),
    Settling(Box<Walker<Rationals>>),
}

pub(crate) struct Episodes {
    ring: Ring,
    matrix: Matrix,
    random: Random,
    phase: Phase,
    steps_left: u64,
    /// The circuit that the next episode begins with.
    present: Circuit,
    best: Circuit,
}

impl Episodes {
    /// A chain of episodes from `start`, unless that is too large.
    pub fn new(start: &Circuit, ring: Ring, mut random: Random) -> Option<Self> {
        let walker = DirectionWalker::new(start, ring, None, random.fork())?;
        Some(Self {
            ring,
            matrix: start.matrix(),
            random,
            phase: Phase::Wandering(Box::new(walker)),
            steps_left: 0,
            present: start.clone(),
            best: start.clone(),
        })
    }

    fn take_in(&mut self, outcome: Circuit) {
        let rise = outcome.gates.len() as f64 - self.present.gates.len() as f64;
        let is_in_ring = self.ring == Ring::Q || is_integral(&outcome);
        if rise > self.random.allowance(TEMPERATURE)
            || !is_in_ring
            || outcome.matrix() != self.matrix
        {
            return;
        }
        if Objective::of(Cost::Operations).of_circuit(&outcome).core < self.best_cost() {
            self.best = outcome.clone();
        }
        self.present = outcome;
    }

    /// Where the next walk cannot be made, the last one goes on.
    fn begin_next_phase(&mut self) {
        let size = self.present.gates.len() as u64 + 1;
        let random = self.random.fork();
        match &self.phase {
            Phase::Wandering(walker) => {
                self.steps_left = SETTLING * size;
                let start = walker.present_circuit();
                if let Some(walker) = Walker::new(&start, Basis::Fixed, random) {
                    self.phase = Phase::Settling(Box::new(walker));
                }
            }
            Phase::Settling(walker) => {
                self.take_in(walker.best_circuit());
                self.steps_left = (WANDERING * size) >> self.random.below(HALVINGS);
                if let Some(walker) = DirectionWalker::new(&self.present, self.ring, None, random) {
                    self.phase = Phase::Wandering(Box::new(walker));
                }
            }
        }
    }
}

impl Walk for Episodes {
    fn best_cost(&self) -> Score {
        Objective::of(Cost::Operations).of_circuit(&self.best).core
    }

    fn best_circuit(&self) -> Circuit {
        self.best.clone()
    }

    fn run(&mut self, clock: &Clock, floor: usize) -> u64 {
        let mut steps = 0;
        while steps < clock.steps_left() && self.best.gates.len() > floor && !clock.expired() {
            if self.steps_left == 0 {
                self.begin_next_phase();
            }
            let share = clock.capped(self.steps_left.min(clock.steps_left() - steps));
            let taken = match &mut self.phase {
                Phase::Wandering(walker) => walker.run(&share, 0),
                Phase::Settling(walker) => walker.run(&share, 0),
            };
            // A walk with nothing left to gain takes no step, and must still come to an end.
            let taken = taken.max(1);
            steps += taken;
            self.steps_left = self.steps_left.saturating_sub(taken);
        }
        steps
    }
}
