//! Shortens a composed program, whose parts often compute the same, or nearly.

use fewadds_certificates::{Basis, Circuit, Ring};
use rayon::prelude::*;

use crate::pipeline::{Runner, Task};
use crate::support::circuits::{matrix_over, tidy};
use crate::support::clock::Clock;
use crate::support::objective::Objective;
use crate::support::plan::Plan;
use crate::support::problem::LegProblem;
use crate::support::run::{Run, Settings};
use crate::support::tuning::atlas::{
    ENTRIES_AT_FULL_PACE, MOST_GATES, STEPS_PER_GATE, STEPS_TIMES_GATES,
};

/// A short run of the pipeline on each leg, which gives the same on any number of threads.
pub(super) fn share_between_parts(plan: &mut Plan) {
    let ring = plan.ring;
    let gates: usize = plan.legs.iter().map(|leg| leg.core.gates.len()).sum();
    if gates > MOST_GATES {
        return;
    }
    let legs = plan.legs.par_iter_mut();
    legs.for_each(|leg| leg.core = shortened(&leg.core, ring, gates));
}

/// `circuit` after such a run, which is the shorter the more `gates` its whole program has.
pub(super) fn shortened(circuit: &Circuit, ring: Ring, gates: usize) -> Circuit {
    let core = tidy(circuit, ring);
    let matrix = matrix_over(&core, ring);
    let density = matrix
        .entries()
        .count()
        .div_ceil(ENTRIES_AT_FULL_PACE)
        .max(1);
    let most_steps = STEPS_TIMES_GATES / (gates.max(1) * density) as u64;
    let clock = Clock::of_steps(most_steps.min(STEPS_PER_GATE * core.gates.len() as u64));
    let settings = Settings {
        threads: 1,
        ..Settings::default()
    };
    let mut run = Run::new(&settings, &());
    // On so many entries that start is slow, and far behind the composed program.
    run.left_out = (density > 1).then_some("greedy");
    let problem = LegProblem {
        matrix,
        ring,
        // Its generators stay, and with them any basis change.
        basis: Basis::Fixed,
        objective: Objective::default(),
        is_plain: false,
        may_change_constants: false,
        threads: 1,
    };
    let task = Task {
        problem,
        known: vec![core],
        floor: 0,
    };
    Runner::new(vec![task], &clock, &run)
        .finish(&mut run)
        .swap_remove(0)
}
