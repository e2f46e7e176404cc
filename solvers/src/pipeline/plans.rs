//! The pipeline for all legs of a plan, with no limit on depth.

use fewadds_certificates::{Basis, Circuit, Form, LegProgram, Matrix};

use super::closing::{lower_depth_of, shorten_basis_changes};
use super::runner::{Runner, Task};
use super::stages::{Closing, closing_for};
use crate::methods::greedy::greedy_circuit;
use crate::support::circuits::matrix_over;
use crate::support::clock::Clock;
use crate::support::linear::{missing_pivots, solve};
use crate::support::objective::Score;
use crate::support::plan::{Plan, adopt, plain};
use crate::support::run::Run;

/// Shortens the cores of `plan`, and then pursues its second goal.
pub(crate) fn shorten_plan(
    plan: &mut Plan,
    matrices: &[Matrix],
    floors: &[usize],
    clock: &Clock,
    run: &mut Run,
) {
    let closing = closing_for(plan.basis, !plan.spec.is_bilinear(), run.criteria.cost);
    let for_cores = clock.share(1.0 - closing.map_or(0.0, Closing::share));
    shorten_cores(plan, matrices, floors, &for_cores, run);
    // Cores that meet their floors early leave the second goal their time, but not their steps.
    for_cores.spend_rest();
    match closing {
        Some(Closing::BasisChanges) => shorten_basis_changes(plan, matrices, clock, run),
        Some(Closing::Depth) => lower_depth_of(plan, clock, run),
        None => {}
    }
}

/// A leg that is above its floor.
struct OpenLeg<'a> {
    place: usize,
    matrix: &'a Matrix,
    /// In a free basis, `matrix` with unit rows added up to full rank.
    padded: Matrix,
}

impl<'a> OpenLeg<'a> {
    fn new(place: usize, matrix: &'a Matrix, plan: &Plan) -> Self {
        let mut padded = matrix.clone();
        if plan.basis == Basis::Free && !plan.spec.is_bilinear() {
            let missing = missing_pivots(matrix, plan.ring);
            padded.rows.extend(missing.into_iter().map(Form::unit));
        }
        Self {
            place,
            matrix,
            padded,
        }
    }

    fn task(&self, floor: usize, plan: &Plan, run: &Run) -> Task {
        let is_padded = self.padded.rows.len() > self.matrix.rows.len();
        Task {
            problem: run.problem(plan, self.padded.clone()),
            known: Vec::from_iter((!is_padded).then(|| plan.legs[self.place].core.clone())),
            floor,
        }
    }

    /// The program that has `core`, with a basis change in a free basis.
    fn program(&self, mut core: Circuit, plan: &Plan) -> Option<LegProgram> {
        if plan.basis == Basis::Fixed {
            return Some(plain(core));
        }
        let basis = solve(&matrix_over(&core, plan.ring), &self.padded, plan.ring)?;
        core.outputs.truncate(self.matrix.rows.len());
        Some(LegProgram {
            basis: Some(greedy_circuit(&basis, &Clock::endless())),
            core,
        })
    }
}

fn adopt_new(runner: &mut Runner, legs: &[OpenLeg], plan: &mut Plan, run: &Run) {
    for (leg, core) in legs.iter().zip(runner.take_new()) {
        if let Some(program) = core.and_then(|core| leg.program(core, plan)) {
            let own = &mut plan.legs[leg.place];
            adopt(own, program, leg.matrix, plan.ring, run.criteria.cost);
        }
    }
}

/// Shortens the cores of `plan` until the clock runs out or each leg meets its entry in `floors`.
pub(crate) fn shorten_cores(
    plan: &mut Plan,
    matrices: &[Matrix],
    floors: &[usize],
    clock: &Clock,
    run: &mut Run,
) {
    let mut legs = Vec::new();
    let mut tasks = Vec::new();
    for (place, (matrix, &floor)) in matrices.iter().zip(floors).enumerate() {
        if Score::of(&plan.legs[place].core) > Score::of_additions(floor) {
            let leg = OpenLeg::new(place, matrix, plan);
            tasks.push(leg.task(floor, plan, run));
            legs.push(leg);
        }
    }
    let mut runner = Runner::new(tasks, clock, run);
    runner.note_limits(run);
    while runner.advance(run) {
        if run.is_show_due() {
            adopt_new(&mut runner, &legs, plan, run);
            run.show(plan);
        }
    }
    adopt_new(&mut runner, &legs, plan, run);
}
