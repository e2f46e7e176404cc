//! Takes a checked program through the pipeline, and back through the kernel.

use fewadds_certificates::{Basis, Circuit, Matrix, Prime, Verified};

use super::bound::Bounds;
use super::shallow::{check_depth, least_depth_of_legs, within_depth};
use crate::methods::greedy::{content, greedy_circuit, inverse};
use crate::pipeline::shorten_plan;
use crate::support::clock::Clock;
use crate::support::depth::DepthLimit;
use crate::support::failure::Failure;
use crate::support::objective::{Cost, Objective, Score};
use crate::support::plan::{Plan, plain};
use crate::support::run::Run;
use crate::support::tuning::optimize::{CHEAP_SHARE, CHEAP_WORK, LARGE_PROGRAM};
use crate::support::tuning::shallow::{UNLIMITED_SHARE, UNLIMITED_SHARE_IF_LOOSE};

/// Local search within a depth. A bound for all programs holds for these too.
pub(crate) fn polish_within(
    input: &Verified,
    basis: Basis,
    limit: usize,
    clock: &Clock,
    run: &mut Run,
) -> Result<Verified, Failure> {
    let is_within_reach = match check_depth(input, basis, limit, run.criteria.cost) {
        Ok(()) => true,
        // Another basis may have lighter rows.
        Err(Failure::Undecided(_)) if basis == Basis::Free => false,
        // An impossible limit is refused before any search.
        Err(failure) => return Err(failure),
    };
    let least = least_depth_of_legs(input, run.criteria.cost);
    let is_loose = DepthLimit {
        depth: limit,
        least,
    }
    .is_loose();
    let share = if is_loose && !input.spec().is_bilinear() {
        UNLIMITED_SHARE_IF_LOOSE
    } else {
        UNLIMITED_SHARE
    };
    let observer = std::mem::replace(&mut run.observer, &());
    let unlimited = polish(input, basis, true, &clock.share(share), run)?;
    run.observer = observer;
    if unlimited.depth() <= limit && unlimited.is_optimal() {
        return Ok(unlimited);
    }
    let start = if is_within_reach && unlimited.depth() > limit {
        input
    } else {
        &unlimited
    };
    let mut deeper = vec![&unlimited, input];
    deeper.retain(|program| program.depth() > limit);
    let best = within_depth(start, &deeper, basis, limit, clock, run)?;
    Ok(with_bound_of(best, &unlimited))
}

/// `program` with the lower bound of `other`, as far as that is about it.
pub(crate) fn with_bound_of(program: Verified, other: &Verified) -> Verified {
    let bound = other
        .stated_bounds()
        .find(|bound| bound.prime == Prime::Two);
    match bound {
        // A program that needs other denominators is outside the bound's scope.
        Some(bound) if program.legs() == other.legs() => {
            program.clone().with_bound(bound.clone()).unwrap_or(program)
        }
        _ => program,
    }
}

/// Local search, after the exact solver if `exactly`.
pub(crate) fn polish(
    input: &Verified,
    basis: Basis,
    exactly: bool,
    clock: &Clock,
    run: &mut Run,
) -> Result<Verified, Failure> {
    let (mut plan, matrices) = starting_plan(input, basis, run.criteria.cost, clock);
    run.widen_ring(&mut plan, &matrices);
    let bounds = cheap_bounds(input, &mut plan, &matrices, exactly, clock, run);
    finish(plan, input, &matrices, bounds, clock, run)
}

/// What counting proves of `matrices`, and if `exactly` what the exact solvers do at once. Those may
/// shorten `plan`.
pub(super) fn cheap_bounds<'a>(
    input: &Verified,
    plan: &mut Plan,
    matrices: &'a [Matrix],
    exactly: bool,
    clock: &Clock,
    run: &mut Run,
) -> Bounds<'a> {
    let mut bounds = Bounds::new(plan, matrices);
    if exactly {
        let cheap = clock.share(CHEAP_SHARE);
        bounds.settle_quickly(input, plan, &cheap.with_steps(CHEAP_WORK), run);
        let work = CHEAP_WORK * matrices.len() as u64;
        bounds.eliminate(plan, &cheap.with_steps(work), run);
    } else {
        bounds.transpose_if_better(plan);
    }
    bounds.count(plan, clock);
    bounds
}

/// Searches until the bounds are met, then shortens the basis changes, and certifies.
pub(super) fn finish(
    mut plan: Plan,
    input: &Verified,
    matrices: &[Matrix],
    mut bounds: Bounds,
    clock: &Clock,
    run: &mut Run,
) -> Result<Verified, Failure> {
    let floors = bounds.floors(&plan);
    shorten_plan(&mut plan, matrices, &floors, clock, run);
    bounds.attach(
        no_deeper_than(input, &plan, matrices)?,
        run.observer,
        run.threads,
    )
}

/// The program of `plan`, with each leg of `input` that costs the same and is shallower.
pub(super) fn no_deeper_than(
    input: &Verified,
    plan: &Plan,
    matrices: &[Matrix],
) -> Result<Verified, Failure> {
    let mut programs = plan.legs_as_run();
    let mut equal_legs = Vec::new();
    for (program, &leg) in programs.iter().zip(input.spec().legs()) {
        let core = input.core_tally(leg);
        let basis = input.basis_tally(leg);
        let own = [core, basis].map(|tally| Score {
            count: tally.additions,
            scalings: tally.scalings,
        });
        let objective = Objective::default();
        let own = objective.of_scores(own[0], own[1]);
        let is_as_long = plan.basis == input.basis() && objective.of_leg(program) == own;
        let loses_shifts = || {
            let mut constants = input.program().constants();
            program.core.first_multiplier().is_none()
                && constants.any(|(_, constant)| !constant.is_zero() && !constant.is_shift())
        };
        if is_as_long && (plan.spec.is_bilinear() || !loses_shifts()) {
            equal_legs.push(leg);
        }
    }
    // A large program takes seconds to check, and the input has been.
    let is_large = input.program().lines.len() > LARGE_PROGRAM;
    if is_large && equal_legs.len() == programs.len() && matrices == input.legs() {
        return Ok(input.clone().without_evidence());
    }
    let found = plan.certify_as_run(&programs)?;
    let depths = found.depths();
    let own_depths = input.depths();
    equal_legs.retain(|&leg| own_depths[leg as usize] < depths[leg as usize]);
    if equal_legs.is_empty() {
        return Ok(found);
    }
    for leg in equal_legs {
        programs[leg as usize] = input.leg_program(leg);
    }
    // That fails only where the plan has rescaled the products.
    Ok(plan.certify_as_run(&programs).unwrap_or(found))
}

/// The input's own program, or a greedy one for rescaled products if that is cheaper; and its legs.
pub(super) fn starting_plan(
    input: &Verified,
    basis: Basis,
    cost: Cost,
    clock: &Clock,
) -> (Plan, Vec<Matrix>) {
    let mut plan = Plan::of(input, basis);
    let mut matrices = input.legs().to_vec();
    let score = |circuit: &Circuit| Objective::of(cost).of_circuit(circuit).core;
    if let Some(rescaled) = with_primitive_factors(&matrices) {
        let as_given = matrices.iter().zip(&plan.legs).map(|(matrix, own)| {
            let greedy = greedy_circuit(matrix, clock);
            score(&greedy).min(score(&own.core))
        });
        let circuits: Vec<_> = rescaled
            .iter()
            .map(|matrix| greedy_circuit(matrix, clock))
            .collect();
        let as_rescaled: Score = circuits.iter().map(score).sum();
        if as_rescaled < as_given.sum() {
            plan.legs = circuits.into_iter().map(plain).collect();
            matrices = rescaled;
        }
    }
    (plan, matrices)
}

/// These products, with the common factor of each row of U and V moved to W. `None` if there is
/// none.
fn with_primitive_factors(matrices: &[Matrix]) -> Option<Vec<Matrix>> {
    if matrices.len() < 3 || matrices[..2].iter().all(Matrix::is_ternary) {
        return None;
    }
    let mut rescaled = matrices.to_vec();
    for (leg, product) in
        (0..2).flat_map(|leg| (0..matrices[2].rows.len()).map(move |product| (leg, product)))
    {
        let factor = content(&rescaled[leg].rows[product]).abs();
        rescaled[leg].rows[product] = rescaled[leg].rows[product].scaled(&inverse(&factor));
        rescaled[2].rows[product] = rescaled[2].rows[product].scaled(&factor);
    }
    (rescaled != matrices).then_some(rescaled)
}
