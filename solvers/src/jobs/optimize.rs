//! The job `optimize`: the fewest additions for the products as they are.

use fewadds_certificates::{Basis, Verified};

use super::bound::{BoundMethod, Bounds};
use super::in_place::{check_in_place, polish_in_place, too_many_layers};
use super::polish::{no_deeper_than, polish, polish_within};
use super::prove::prove;
use crate::methods::potential::{Draw, PotentialOptions, run_potential};
use crate::support::budget::Observer;
use crate::support::clock::Clock;
use crate::support::criteria::Criteria;
use crate::support::failure::Failure;
use crate::support::objective::Cost;
use crate::support::plan::{Plan, adopt, check_basis};
use crate::support::run::{Denominators, Run, Settings};
use crate::support::tuning::optimize::{DEFAULT_POTENTIAL_SECONDS, DEFAULT_SECONDS};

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
        run.criteria.cost = self.demands.cost.for_fixed_products();
        // A shift to the right is a division.
        if self.may_divide || self.demands.cost == Cost::Adders {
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

    /// Refuses an input that has no program of the kind that these options ask for.
    pub(crate) fn check_input(&self, input: &Verified, basis: Basis) -> Result<(), Failure> {
        self.check()?;
        if self.demands.in_place {
            check_in_place(input, basis, self.demands.max_depth)?;
        }
        check_basis(input, basis)?;
        self.demands.check_cost(input, basis)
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
    optimize_without(None, input, options, settings, observer)
}

/// The same without the reduction, start or stage whose name is `left_out`.
pub fn optimize_without(
    left_out: Option<&str>,
    input: &Verified,
    options: OptimizeOptions,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<OptimizeResult, Failure> {
    options.check_input(input, settings.basis)?;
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
    run.left_out = left_out;
    let mut before_lifting = None;
    let best = if let Method::GreedyPotential(options) = method {
        let (found, mod_two) =
            run_potential(input, settings.basis, &options, draw, &clock, &mut run)?;
        before_lifting = mod_two.map(|plan| plan.certify()).transpose()?;
        keep_own_legs(found, input, &run)?
    } else if criteria.in_place {
        let limit = criteria.max_depth;
        let found = polish_in_place(input, limit, method == Method::Auto, &clock, &mut run)?;
        if let Some(failure) = limit.and_then(|limit| too_many_layers(&found, limit)) {
            return Err(failure);
        }
        found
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
