//! The jobs that keep the products: `optimize` and `bound`, as sequences of stages.

use std::time::Instant;

use fewadds_certificates::{Basis, Circuit, Matrix, Prime, Verified};

use crate::jobs::bound::{BoundMethod, Bounds};
use crate::jobs::shallow::{least_depth_of_legs, lower_depth_of, within_depth};
use crate::methods::greedy::{content, greedy_circuit, inverse};
use crate::methods::local::{adopt, shorten_basis_changes, shorten_cores};
use crate::methods::potential::{Draw, PotentialOptions, run_potential};
use crate::support::budget::Observer;
use crate::support::clock::Clock;
use crate::support::criteria::Criteria;
use crate::support::depth::DepthLimit;
use crate::support::failure::Failure;
use crate::support::objective::{Cost, Objective, Score};
use crate::support::plan::{Plan, check_basis, plain};
use crate::support::run::{Denominators, Run, Settings};
use crate::support::tuning::optimize::{
    BLOCKS_SHARE, CHEAP_SHARE, CHEAP_WORK, CORE_SHARE, DEFAULT_POTENTIAL_SECONDS,
    DEFAULT_PROOF_SECONDS, DEFAULT_SECONDS, LARGE_PROGRAM, SHARE_AFTER_PROOF, SHARE_BEFORE_PROOF,
    STEPS_BEFORE_PROOF, WORK_PER_STEP,
};
use crate::support::tuning::shallow::{LOWERING_SHARE, UNLIMITED_SHARE, UNLIMITED_SHARE_IF_LOOSE};

/// How [`optimize_with`] searches.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Method {
    /// The exact solver where that is cheap, and local search until the program meets the bound.
    #[default]
    Auto,
    /// Local search on value sets alone.
    Local,
    /// The exact solver with the whole budget; local search only supplies what it cannot.
    Exact,
    /// The method of the paper.
    GreedyPotential(PotentialOptions),
}

/// The choices of [`optimize_with`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OptimizeOptions {
    /// How to search.
    pub method: Method,
    /// How greedy potential draws its random bases.
    pub draw: Draw,
    /// What the program is judged by.
    pub demands: Criteria,
    /// Whether a plain matrix or a tensor over Z may get a program with denominators.
    pub may_divide: bool,
}

impl OptimizeOptions {
    /// `method`, with the defaults for all else.
    pub fn of(method: Method) -> Self {
        Self {
            method,
            ..Self::default()
        }
    }

    /// A run that is judged by these options.
    pub(crate) fn begin<'a>(&self, settings: &Settings, observer: &'a dyn Observer) -> Run<'a> {
        let mut run = Run::new(settings, observer);
        run.criteria = self.demands;
        if self.may_divide {
            run.denominators = Denominators::Always;
        }
        run
    }

    /// Refuses a method that knows of no depth and no other cost.
    pub(crate) fn check_takes_demands(&self) -> Result<(), Failure> {
        if matches!(self.method, Method::Auto | Method::Local) {
            return Ok(());
        }
        let cause =
            "this method minimises additions and nothing else; choose the method auto or local";
        Err(Failure::Unsuitable(cause.into()))
    }

    /// Refuses choices that fit no input.
    pub fn check(&self) -> Result<(), Failure> {
        if self.demands != Criteria::default() {
            self.check_takes_demands()?;
        }
        if self.demands.max_growth.is_some() {
            return Err(Failure::Unsuitable(
                "the growth is that of the products, so only a search can limit it".into(),
            ));
        }
        Ok(())
    }
}

/// The result of [`optimize_with`].
#[derive(Clone, Debug)]
pub struct OptimizeResult {
    /// The best program, with the lower bound that was proved on the way.
    pub best: Verified,
    /// The best program over F2, where the method searched there and then lifted.
    pub before_lifting: Option<Verified>,
}

/// The fewest additions found for the products of `input`: never more than its own program has.
///
/// A step is one proposal of the local search, or one basis of the paper's method.
pub fn optimize_with(
    input: &Verified,
    options: OptimizeOptions,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<OptimizeResult, Failure> {
    options.check()?;
    check_basis(input, settings.basis)?;
    let OptimizeOptions {
        method,
        draw,
        demands: criteria,
        ..
    } = options;
    let (name, seconds) = match method {
        Method::Auto => ("optimize auto", DEFAULT_SECONDS),
        Method::Local => ("optimize local", DEFAULT_SECONDS),
        Method::Exact => {
            return Ok(OptimizeResult {
                best: prove(
                    input,
                    BoundMethod::Exhaustive,
                    "optimize exact",
                    settings,
                    observer,
                )?,
                before_lifting: None,
            });
        }
        Method::GreedyPotential(_) => ("optimize greedy-potential", DEFAULT_POTENTIAL_SECONDS),
    };
    let clock = settings.budget.start(seconds);
    let mut run = options.begin(settings, observer);
    let mut before_lifting = None;
    let best = if let Method::GreedyPotential(options) = method {
        let (found, mod_two) =
            run_potential(input, settings.basis, &options, draw, &clock, &mut run)?;
        before_lifting = mod_two.map(|plan| plan.certify()).transpose()?;
        keep_own_legs(found, input, &run)?
    } else if let Some(limit) = criteria.max_depth {
        polish_within(input, settings.basis, limit, &clock, &mut run)?
    } else {
        polish(
            input,
            settings.basis,
            method == Method::Auto,
            &clock,
            &mut run,
        )?
    };
    Ok(OptimizeResult {
        best: run.with_provenance(best, name, input),
        before_lifting,
    })
}

/// A program for the products of `input` with a proved lower bound; [`Verified::is_optimal`] says
/// if they meet.
pub fn bound(
    input: &Verified,
    method: BoundMethod,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Verified, Failure> {
    prove(
        input,
        method,
        &format!("bound {method:?}").to_lowercase(),
        settings,
        observer,
    )
}

/// Local search within a depth. A bound for all programs holds for these too.
pub(crate) fn polish_within(
    input: &Verified,
    basis: Basis,
    limit: usize,
    clock: &Clock,
    run: &mut Run,
) -> Result<Verified, Failure> {
    let at_once = match within_depth(input, &[], basis, limit, &Clock::of_steps(0), run) {
        Ok(program) => Some(program),
        // Another basis may have lighter rows.
        Err(Failure::Undecided(_)) if basis == Basis::Free => None,
        // An impossible limit is refused before any search.
        Err(failure) => return Err(failure),
    };
    let least = least_depth_of_legs(input);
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
    let start = match &at_once {
        Some(at_once) if unlimited.depth() > limit => at_once,
        _ => &unlimited,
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
    let mut bounds = Bounds::new(&plan, &matrices);
    if exactly {
        bounds.resume_from(input, basis);
        bounds.exhaust(
            &mut plan,
            &clock.share(CHEAP_SHARE).with_steps(CHEAP_WORK),
            run,
        );
    }
    bounds.count(&plan, clock);
    finish(plan, input, &matrices, bounds, clock, run)
}

fn prove(
    input: &Verified,
    method: BoundMethod,
    name: &str,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Verified, Failure> {
    check_basis(input, settings.basis)?;
    if ![Prime::Two, Prime::Three].into_iter().any(|prime| {
        input
            .program()
            .constants()
            .all(|(_, x)| x.residue(prime).is_some())
    }) {
        return Err(Failure::Unsuitable(
            "lower bounds are proved mod 2 or mod 3, and this program needs denominators of both"
                .into(),
        ));
    }
    let clock = settings.budget.start(DEFAULT_PROOF_SECONDS);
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
    let clock = clock.less(start.elapsed().mul_f64(1.5));
    let work = clock.steps_left().saturating_mul(WORK_PER_STEP);
    if method == BoundMethod::Exhaustive {
        bounds.resume_from(input, settings.basis);
        bounds.exhaust(&mut plan, &clock.with_steps(work.min(CHEAP_WORK)), &run);
    }
    bounds.count(&plan, &clock);
    let floors = bounds.floors(&plan);
    let tiny = matrices.iter().all(|matrix| matrix.columns <= 6);
    let first_steps = STEPS_BEFORE_PROOF * matrices.len() as u64 / if tiny { 20 } else { 1 };
    shorten_cores(
        &mut plan,
        &matrices,
        &floors,
        &clock.share(SHARE_BEFORE_PROOF).capped(first_steps),
        &mut run,
    );
    let mut rest = clock.clone();
    if method == BoundMethod::Exhaustive {
        let for_proofs = clock.with_steps(work.saturating_mul(matrices.len() as u64));
        let certify = |plan: &Plan| {
            Ok(run.with_history(no_deeper_than(input, plan, &matrices)?, name, input))
        };
        bounds.deepen(&mut plan, &for_proofs, &run, certify)?;
        rest = rest.share_of_time(SHARE_AFTER_PROOF);
    } else {
        bounds.prove_on_blocks(&plan, method, &clock.share_of_time(BLOCKS_SHARE), &mut run);
        rest = rest.share_of_time(0.5);
    }
    // Only a time that was asked for is spent in full, on a shorter program that may close the gap.
    let spends_all = settings.budget.time.is_some() && !tiny && !bounds.are_met_by(&plan);
    if !spends_all {
        rest = rest.capped(10 * first_steps);
    }
    let best = finish(plan, input, &matrices, bounds, &rest, &mut run)?;
    Ok(run.with_history(best, name, input))
}

/// Searches until the bounds are met, then shortens the basis changes, and certifies.
fn finish(
    mut plan: Plan,
    input: &Verified,
    matrices: &[Matrix],
    mut bounds: Bounds,
    clock: &Clock,
    run: &mut Run,
) -> Result<Verified, Failure> {
    let floors = bounds.floors(&plan);
    let lowers_depth = plan.basis == Basis::Fixed && !plan.spec.is_bilinear();
    let core_share = if plan.basis == Basis::Free {
        CORE_SHARE
    } else if lowers_depth {
        1.0 - LOWERING_SHARE
    } else {
        1.0
    };
    let for_cores = clock.share(core_share);
    shorten_cores(&mut plan, matrices, &floors, &for_cores, run);
    for_cores.spend_rest();
    let rest = clock.clone();
    if lowers_depth {
        lower_depth_of(&mut plan, &rest, run);
    } else {
        shorten_basis_changes(&mut plan, matrices, &rest, run);
    }
    bounds.attach(
        no_deeper_than(input, &plan, matrices)?,
        run.observer,
        run.threads,
    )
}

/// The program of `plan`, with each leg of `input` that costs the same and is shallower.
fn no_deeper_than(input: &Verified, plan: &Plan, matrices: &[Matrix]) -> Result<Verified, Failure> {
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
        if plan.basis == input.basis() && objective.of_leg(program) == own {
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

/// The legs of `found`, except where the input's own program is shorter.
fn keep_own_legs(found: Plan, input: &Verified, run: &Run) -> Result<Verified, Failure> {
    let mut plan = found.clone();
    let reached = found.certify()?.counts().additions;
    for ((program, own), matrix) in plan
        .legs
        .iter_mut()
        .zip(Plan::of(input, found.basis).legs)
        .zip(input.legs())
    {
        if own.core.additions() < program.core.additions() {
            adopt(program, own, matrix, found.ring, Cost::Additions);
        }
    }
    let mut bounds = Bounds::new(&plan, input.legs());
    bounds.count(&plan, &Clock::endless());
    let best = bounds.attach(
        no_deeper_than(input, &plan, input.legs())?,
        run.observer,
        run.threads,
    )?;
    if best.counts().additions < reached {
        run.observer.note(&format!("greedy potential reached {reached} additions; the input's own program is kept for the legs where it is shorter"));
    }
    Ok(best)
}

/// The input's own program, or a greedy one for rescaled products if that is cheaper; and its legs.
fn starting_plan(
    input: &Verified,
    basis: Basis,
    measure: Cost,
    clock: &Clock,
) -> (Plan, Vec<Matrix>) {
    let mut plan = Plan::of(input, basis);
    let mut matrices = input.legs().to_vec();
    let score = |circuit: &Circuit| Objective::of(measure).of_circuit(circuit).core;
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
