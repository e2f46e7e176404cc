//! One annealing walk on the value set of one leg.

use fewadds_certificates::{Basis, Circuit};

use crate::methods::value_set::{Heat, Snapshot, ValueSet};
use crate::support::arithmetic::Arithmetic;
use crate::support::clock::Clock;
use crate::support::objective::Score;
use crate::support::random::Random;
use crate::support::tuning::walker::{CYCLE_GROWTH, DELETE, FIRST_CYCLE, KEEP, STRIDE};
use crate::support::walk::{Cycles, Walk};

pub(crate) struct Walker<A> {
    set: ValueSet<A>,
    inputs: Option<Vec<u64>>,
    rows: Vec<u64>,
    random: Random,
    best: Snapshot<A>,
    best_cost: Score,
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
        let best_cost = set.cost();
        let first_cycle = FIRST_CYCLE * (start.inputs + start.gates.len()) as u64;
        Some(Self {
            set,
            inputs: (basis == Basis::Fixed).then(|| best.generators()),
            rows,
            random,
            best,
            best_cost,
            cycles: Cycles::new(first_cycle, CYCLE_GROWTH),
        })
    }

    /// In a free basis its inputs are the generators.
    fn circuit_of(&self, snapshot: &Snapshot<A>) -> Circuit {
        match &self.inputs {
            Some(inputs) => snapshot.circuit(inputs, &self.rows),
            None => snapshot.circuit(&snapshot.generators(), &self.rows),
        }
    }

    fn heat(&self) -> Heat {
        let keep = KEEP.at(self.cycles.progress());
        Heat {
            keep,
            delete: DELETE,
        }
    }
}

impl<A: Arithmetic> Walk for Walker<A> {
    fn best_cost(&self) -> Score {
        self.best_cost
    }

    fn best_circuit(&self) -> Circuit {
        self.circuit_of(&self.best)
    }

    fn run(&mut self, clock: &Clock, floor: usize) -> u64 {
        let mut steps = 0;
        while steps < clock.steps_left()
            && self.best_cost > Score::of_additions(floor)
            && !clock.expired()
        {
            let stride = STRIDE.min(clock.steps_left() - steps);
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
            self.cycles.advance(stride);
        }
        steps
    }
}
