//! Where shifts are free, a set holds only the odd part of each row.

use fewadds_certificates::{Circuit, Matrix};

use crate::methods::adders::row_shifts;
use crate::support::clock::Clock;
use crate::support::objective::Score;
use crate::support::walk::Walk;

/// A walk on such a set, whose circuits get the shifts of their rows back.
pub(crate) struct WithRowShifts {
    walk: Box<dyn Walk>,
    shifts: Circuit,
}

impl WithRowShifts {
    pub fn new(walk: Box<dyn Walk>, matrix: &Matrix) -> Self {
        let shifts = row_shifts(matrix);
        Self { walk, shifts }
    }
}

impl Walk for WithRowShifts {
    fn run(&mut self, clock: &Clock, floor: usize) -> u64 {
        self.walk.run(clock, floor)
    }

    fn keep_pace(&mut self, progress: f64) {
        self.walk.keep_pace(progress);
    }

    fn best_cost(&self) -> Score {
        self.walk.best_cost()
    }

    fn best_circuit(&self) -> Circuit {
        self.walk.best_circuit().then(&self.shifts)
    }
}
