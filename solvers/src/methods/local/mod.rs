//! Local search on value sets, for all the legs of a program and on all threads.
//!
//! Each thread walks each leg on its own, in rounds of a fixed number of steps. Results are merged
//! only between rounds and in a fixed order, so a run with a step budget is reproducible.

mod basis_change;
mod butterflies;
mod cores;
mod episodes;
mod race;
mod shallow_walker;
mod walker;
mod within_depth;

use basis_change::shorten_basis_change;
pub(crate) use basis_change::try_generator_swap;
pub(crate) use cores::shorten_cores;
use fewadds_certificates::{Basis, Form, LegProgram, Matrix, Ring};
use rustc_hash::FxHashSet;
pub(crate) use shallow_walker::Lowering;
use walker::Walker;
pub(crate) use within_depth::ShallowLeg;

use crate::methods::greedy::{content, inverse};
use crate::support::arithmetic::{Integers, ModTwo, Rationals};
use crate::support::budget::for_each_worker;
use crate::support::circuits::is_integral;
use crate::support::clock::Clock;
use crate::support::objective::{Cost, Objective, Score};
use crate::support::plan::{Plan, computes};
use crate::support::random::Random;
use crate::support::run::Run;
use crate::support::tuning::local::BASIS_STEPS_PER_ENTRY;
use crate::support::walk::Walk;

/// No program has fewer additions than it has directions to compute, beyond its generators.
pub(crate) fn counting_floor(matrix: &Matrix, basis: Basis) -> usize {
    let mut directions: FxHashSet<Form> = matrix
        .rows
        .iter()
        .map(|row| row.scaled(&inverse(&content(row))))
        .collect();
    directions.remove(&Form::default());
    if basis == Basis::Fixed {
        directions.extend((0..matrix.columns).map(Form::unit));
    }
    directions.len().saturating_sub(matrix.columns)
}

fn divides(program: &LegProgram) -> bool {
    !is_integral(&program.core)
        || program
            .basis
            .as_ref()
            .is_some_and(|basis| !is_integral(basis))
}

/// Replaces `program` by `candidate` if that is cheaper. Fingerprints can collide, so it is
/// checked.
pub(crate) fn adopt(
    program: &mut LegProgram,
    candidate: LegProgram,
    matrix: &Matrix,
    ring: Ring,
    cost: Cost,
) {
    let order = |program: &LegProgram| Objective::of(cost).of_leg(program);
    let may_divide = ring != Ring::Z || (cost == Cost::Additions && divides(program));
    let is_in_ring = may_divide || !divides(&candidate);
    if order(&candidate) < order(program) && is_in_ring && computes(&candidate, matrix, ring) {
        *program = candidate;
    }
}

/// Shortens the basis changes of `plan` without lengthening its cores.
pub(crate) fn shorten_basis_changes(
    plan: &mut Plan,
    matrices: &[Matrix],
    clock: &Clock,
    run: &mut Run,
) {
    let is_open =
        |leg: &usize| Objective::default().of_leg(&plan.legs[*leg]).basis > Score::default();
    let open: Vec<usize> = (0..matrices.len()).filter(is_open).collect();
    for (done, &leg) in open.iter().enumerate() {
        let matrix = &matrices[leg];
        let ring = plan.ring;
        let cost = run.criteria.cost;
        let most_steps = BASIS_STEPS_PER_ENTRY * (matrix.columns as u64).pow(2);
        let for_leg = clock.share(1.0 / (open.len() - done) as f64);
        let share = for_leg.among(run.threads).capped(most_steps);
        let mut workers: Vec<(Random, Option<(LegProgram, u64)>)> = (0..run.threads)
            .map(|_| (run.random.fork(), None))
            .collect();
        let start = &plan.legs[leg];
        for_each_worker(&mut workers, run.threads, |(random, result)| {
            *result = match ring {
                Ring::F2 => shorten_basis_change::<ModTwo>(start, &share, random),
                Ring::Q if cost == Cost::Operations => {
                    shorten_basis_change::<Rationals>(start, &share, random)
                }
                _ => shorten_basis_change::<Integers>(start, &share, random)
                    .or_else(|| shorten_alone(start, &share, random)),
            }
        });
        for (candidate, steps) in workers.into_iter().filter_map(|worker| worker.1) {
            run.spend(clock, steps);
            adopt(&mut plan.legs[leg], candidate, matrix, ring, cost);
        }
        run.show(plan);
    }
}

/// Shortens a basis change with its generators fixed, where fractions keep it from sharing
/// fingerprints.
fn shorten_alone(
    start: &LegProgram,
    clock: &Clock,
    random: &mut Random,
) -> Option<(LegProgram, u64)> {
    let mut walker = Walker::<Integers>::new(start.basis.as_ref()?, Basis::Fixed, random.fork())?;
    let steps = walker.run(clock, 0);
    Some((
        LegProgram {
            basis: Some(walker.best_circuit()),
            core: start.core.clone(),
        },
        steps,
    ))
}
