//! The shortest program, in a fixed basis, over all schemes that take PAQ⁻¹ and QBR⁻¹ for A and B.

mod sandwich;
mod tables;

use fewadds_certificates::bound::{MAX_ORBIT_SIDE, OrbitBound};
use fewadds_certificates::{Basis, Matrix, Rejection, Ring, Verified};
use tables::Tables;

use super::bound::Bounds;
use crate::methods::greedy::greedy_circuit;
use crate::pipeline::shorten_cores;
use crate::support::budget::Observer;
use crate::support::clock::Clock;
use crate::support::failure::Failure;
use crate::support::plan::{Plan, plain};
use crate::support::run::{Run, Settings};
use crate::support::tuning::orbit::{
    CANDIDATES, CELL_WORK, DEFAULT_SECONDS, PROGRAMS_SHARE, REPAIR_STEPS, TABLES_SHARE,
};
use crate::support::tuning::prove::WORK_PER_STEP;

/// The shortest program found in the orbit of `input`, with a bound mod 2 for the whole orbit.
///
/// [`Verified::is_optimal`] says if they meet. A step of the budget buys work on each cell of the
/// tables.
pub fn bound_orbit(
    input: &Verified,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Verified, Failure> {
    let refuse = |cause: &str| Err(Failure::Unsuitable(cause.into()));
    let Some(shape) = input.spec().shape() else {
        return refuse(&format!(
            "{} has no orbit; only a matrix product has",
            input.spec()
        ));
    };
    match (settings.basis, input.ring()) {
        (Basis::Free, _) => {
            return refuse(
                "in a free basis all schemes of an orbit cost the same, so an orbit is bounded only in a fixed one",
            );
        }
        (_, Ring::Q) => {
            return refuse(
                "an orbit is searched over Z or F2, and this program needs denominators",
            );
        }
        _ if shape.dimensions().iter().any(|&side| side > MAX_ORBIT_SIDE) => {
            return refuse(&format!(
                "an orbit is searched for sides of at most {MAX_ORBIT_SIDE}, and a side of 5 has 83,328 bases"
            ));
        }
        _ => {}
    }
    let clock = settings.budget.start(DEFAULT_SECONDS);
    let mut run = Run::new(settings, observer);
    let mut best = (Plan::of(input, Basis::Fixed).certify()?, None);
    // The kernel says at once whether it takes a bound for this scheme at all.
    if let Err(rejection) = best
        .0
        .clone()
        .with_orbit_bound(OrbitBound::new(0, Default::default()))
    {
        return refuse(&rejection.to_string());
    }
    let mut tables = Tables::new(shape, input.legs());
    let work = clock
        .steps_left()
        .saturating_mul(WORK_PER_STEP)
        .min(CELL_WORK);
    run.steps += tables.refine(
        best.0.counts().additions,
        &clock.share(TABLES_SHARE).with_steps(work),
        run.threads,
    );
    let bound = tables.bound();
    let for_programs = clock.share(PROGRAMS_SHARE).with_steps(work);
    let mut candidates = tables.best(bound, CANDIDATES);
    candidates.extend(
        tables
            .best(bound + 2, CANDIDATES)
            .into_iter()
            .filter(|candidate| candidate.0 > bound),
    );
    for (number, (floor, triple)) in candidates.into_iter().enumerate() {
        if floor >= best.0.counts().additions || (number > 0 && for_programs.expired()) {
            break;
        }
        let chosen = [0, 1, 2].map(|side| &tables.classes[side][triple[side]]);
        let Some(legs) = sandwich::sandwiched(input.legs(), shape, chosen, input.ring()) else {
            continue;
        };
        let found = shortest(input, &legs, &for_programs, &mut run)?;
        if found.counts().additions < best.0.counts().additions {
            best = (found, Some(triple));
            observer.improved(&best.0);
        }
    }
    let is_standard =
        |class: &sandwich::Class| class.vectors.iter().all(|vector| vector.is_power_of_two());
    let chosen = best.1.unwrap_or(
        tables
            .classes
            .each_ref()
            .map(|classes| classes.iter().position(is_standard).unwrap_or(0)),
    );
    loop {
        match best.0.clone().with_orbit_bound(tables.evidence(chosen)) {
            Err(Rejection::WorkLimit) if tables.weaken() => {}
            result => return Ok(run.with_history(result?, "bound orbit", input)),
        }
    }
}

/// A short program for these legs: the exact one if it lifts, and else what a little search finds.
fn shortest(
    input: &Verified,
    legs: &[Matrix],
    clock: &Clock,
    run: &mut Run,
) -> Result<Verified, Failure> {
    let programs = legs
        .iter()
        .map(|leg| plain(greedy_circuit(leg, &Clock::endless())))
        .collect();
    let mut plan = Plan {
        spec: input.spec().clone(),
        ring: input.ring(),
        basis: Basis::Fixed,
        legs: programs,
    };
    let mut bounds = Bounds::new(&plan, legs);
    bounds.exhaust(&mut plan, clock, run);
    let floors = bounds.floors(&plan);
    shorten_cores(
        &mut plan,
        legs,
        &floors,
        &clock.with_steps(clock.steps_left().min(REPAIR_STEPS)),
        run,
    );
    Ok(plan.certify()?)
}
