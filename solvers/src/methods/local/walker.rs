//! One annealing walk on the value set of one leg.

use fewadds_certificates::Circuit;

use crate::methods::value_set::{Heat, Snapshot, ValueSet};
use crate::support::arithmetic::Arithmetic;
use crate::support::budget::Clock;
use crate::support::random::Random;
use crate::support::tuning::walker::{CYCLE_GROWTH, DELETE, FIRST_CYCLE, KEEP, QUENCH, STRIDE};

pub(crate) struct Walker<A> {
    set: ValueSet<A>,
    inputs: Option<Vec<u64>>,
    rows: Vec<u64>,
    random: Random,
    best: Snapshot<A>,
    best_cost: (usize, usize),
    /// The steps of the present cooling cycle, and how many of them are taken.
    cycle: u64,
    taken: u64,
}

impl<A: Arithmetic> Walker<A> {
    /// A walk from `start`, unless that is too large for a value set.
    pub fn new(start: &Circuit, free: bool, mut random: Random) -> Option<Self> {
        let inputs: Vec<u64> = (0..start.inputs).map(|_| A::of_word(random.word())).collect();
        let (set, rows) = ValueSet::new(start, &inputs, free, &mut random)?;
        let best = set.snapshot();
        let best_cost = set.cost();
        let cycle = FIRST_CYCLE * (start.inputs + start.gates.len()) as u64;
        Some(Self {
            set,
            inputs: (!free).then(|| best.generators()),
            rows,
            random,
            best,
            best_cost,
            cycle,
            taken: 0,
        })
    }

    pub fn best_cost(&self) -> (usize, usize) {
        self.best_cost
    }

    /// The best circuit so far. In a free basis its inputs are the generators.
    pub fn best_circuit(&self) -> Circuit {
        self.best.circuit(&self.inputs.clone().unwrap_or_else(|| self.best.generators()), &self.rows)
    }

    /// Walks until the clock runs out or the additions reach `floor`, and returns the steps taken.
    pub fn run(&mut self, clock: &Clock, floor: usize) -> u64 {
        let mut steps = 0;
        while steps < clock.steps && self.best_cost > (floor, 0) && !clock.expired() {
            let stride = STRIDE.min(clock.steps - steps);
            let heat = self.heat();
            for _ in 0..stride {
                let center = self.set.random_member(&mut self.random);
                self.set.step(center, &heat, &mut self.random);
                if self.set.cost() < self.best_cost {
                    self.best_cost = self.set.cost();
                    self.set.save(&mut self.best);
                }
            }
            steps += stride;
            self.taken += stride;
            if self.taken >= self.cycle {
                (self.taken, self.cycle) = (0, (self.cycle as f64 * CYCLE_GROWTH) as u64);
            }
        }
        steps
    }

    fn heat(&self) -> Heat {
        let cooled = self.taken as f64 / self.cycle as f64 / (1.0 - QUENCH);
        let keep = if cooled < 1.0 { KEEP.0 / (1.0 + (KEEP.0 / KEEP.1 - 1.0) * cooled) } else { 0.0 };
        Heat { keep, delete: DELETE }
    }
}
