//! The job `bound`: the pipeline for a short program, the proofs, and the pipeline again.

use std::time::Instant;

use fewadds_certificates::{Prime, Verified};

use super::bound::{BoundMethod, Bounds};
use super::polish::{finish, no_deeper_than, starting_plan};
use crate::pipeline::shorten_cores;
use crate::support::budget::Observer;
use crate::support::failure::Failure;
use crate::support::objective::Cost;
use crate::support::plan::{Plan, check_basis};
use crate::support::run::{Denominators, Run, Settings};
use crate::support::tuning::optimize::CHEAP_WORK;
use crate::support::tuning::prove::{
    BLOCKS_SHARE, CHECK_MARGIN, DEFAULT_SECONDS, SHARE_AFTER_BLOCKS, SHARE_AFTER_PROOF,
    SHARE_BEFORE_PROOF, STEPS_AFTER_PER_STEP_BEFORE, STEPS_BEFORE_PROOF, TINY_COLUMNS,
    TINY_STEPS_BEFORE_PROOF, TURNS, WORK_PER_STEP,
};

/// A program for the products of `input` with a proved lower bound; [`Verified::is_optimal`] says
/// if they meet.
pub fn bound(
    input: &Verified,
    method: BoundMethod,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Verified, Failure> {
    let name = format!("bound {method:?}").to_lowercase();
    let best = prove(input, method, &name, settings, observer)?;
    if input.wires().is_none() || settings.basis != input.basis() {
        return Ok(best);
    }
    // A shorter program would not be in place.
    let bounded = input.clone().with_bounds_of(&best);
    Ok(bounded.with_provenance(best.provenance().clone()))
}

fn check_has_prime(input: &Verified) -> Result<(), Failure> {
    for prime in [Prime::Two, Prime::Three] {
        let mut constants = input.program().constants();
        if constants.all(|(_, constant)| constant.residue(prime).is_some()) {
            return Ok(());
        }
    }
    Err(Failure::Unsuitable(
        "lower bounds are proved mod 2 or mod 3, and this program needs denominators of both"
            .into(),
    ))
}

/// [`bound`], which the provenance calls by `name`.
pub(super) fn prove(
    input: &Verified,
    method: BoundMethod,
    name: &str,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Verified, Failure> {
    check_basis(input, settings.basis)?;
    check_has_prime(input)?;
    let clock = settings.budget.start(DEFAULT_SECONDS);
    let mut run = Run::new(settings, observer);
    run.denominators = Denominators::Never;
    let (mut plan, matrices) = starting_plan(input, settings.basis, Cost::Additions, &clock);
    let start = Instant::now();
    let mut bounds = Bounds::new(&plan, &matrices);
    // The kernel will check the program, reduce its legs and eliminate its products, whatever the
    // evidence.
    if clock.time_left().is_some() {
        std::hint::black_box(plan.certify()?.products_settle_w());
    }
    let clock = clock.less(start.elapsed().mul_f64(CHECK_MARGIN));
    let all_steps = clock.steps_left();
    let work = all_steps.saturating_mul(WORK_PER_STEP);
    if method == BoundMethod::Exhaustive {
        bounds.settle_quickly(
            input,
            &mut plan,
            &clock.with_steps(work.min(CHEAP_WORK)),
            &run,
        );
    }
    bounds.count(&plan, &clock);

    let legs = matrices.len() as u64;
    let is_tiny = matrices.iter().all(|matrix| matrix.columns <= TINY_COLUMNS);
    let first_steps = legs
        * if is_tiny {
            TINY_STEPS_BEFORE_PROOF
        } else {
            STEPS_BEFORE_PROOF
        };
    let floors = bounds.floors(&plan);
    let before_proof = clock.share(SHARE_BEFORE_PROOF).capped(first_steps);
    shorten_cores(&mut plan, &matrices, &floors, &before_proof, &mut run);

    let mut rest = if method == BoundMethod::Exhaustive {
        let for_proofs = clock.with_steps(work.saturating_mul(legs));
        for [of_elimination, of_exhaustion] in TURNS {
            bounds.eliminate(&plan, &for_proofs.share(of_elimination), &mut run);
            let certify = |plan: &Plan| {
                Ok(run.with_history(no_deeper_than(input, plan, &matrices)?, name, input))
            };
            bounds.deepen(&mut plan, &for_proofs.share(of_exhaustion), &run, certify)?;
        }
        clock.share_of_time(SHARE_AFTER_PROOF)
    } else {
        let for_blocks = clock.share(BLOCKS_SHARE).with_steps(all_steps);
        bounds.prove_on_blocks(&plan, method, &for_blocks, &mut run);
        clock.share_of_time(SHARE_AFTER_BLOCKS)
    };
    // Only a time that was asked for is spent in full, on a shorter program that may close the gap.
    let spends_all = settings.budget.time.is_some() && !is_tiny && !bounds.are_met_by(&plan);
    if !spends_all {
        rest = rest.capped(STEPS_AFTER_PER_STEP_BEFORE * first_steps);
    }
    let best = finish(plan, input, &matrices, bounds, &rest, &mut run)?;
    Ok(run.with_history(best, name, input))
}
