//! A search under a limit on depth: the products are sought without it, and then their program within it.

use fewadds_certificates::Verified;

use super::{SearchOptions, Searched, search_with};
use crate::jobs::optimize::polish_within;
use crate::support::budget::{Budget, Clock, Observer};
use crate::support::demands::Demands;
use crate::support::failure::Failure;
use crate::support::run::{Run, Settings};
use crate::support::tuning::rounds::STEPS_PER_MOVE;
use crate::support::tuning::search::DEFAULT_SECONDS;
use crate::support::tuning::shallow::SEARCH_SHARE;

/// Holds back the improvements of the search that knows no limit, and its lower ranks that are too deep.
struct Filter<'a>(&'a dyn Observer, usize);

impl Observer for Filter<'_> {
    fn descended(&self, rank: usize, goal: usize) {
        self.0.descended(rank, goal);
    }

    fn lowered_rank(&self, program: &Verified) {
        if program.depth() <= self.1 {
            self.0.lowered_rank(program);
        }
    }

    fn passed(&self, identity: u64, scheme: &Verified) {
        self.0.passed(identity, scheme);
    }

    fn stepped(&self, steps: u64) {
        self.0.stepped(steps);
    }
}

/// `demands` are all but the `limit`.
pub(super) fn search_within(
    starts: &[Verified],
    options: &SearchOptions,
    demands: Demands,
    limit: usize,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Searched, Failure> {
    let clock = settings.budget.start(DEFAULT_SECONDS);
    let share = clock.share(SEARCH_SHARE);
    let budget = Budget {
        time: share.time_left(),
        steps: settings.budget.steps.map(|_| share.steps),
        ..settings.budget.clone()
    };
    let unlimited = SearchOptions { target: None, ..options.clone() };
    let found = search_with(
        starts,
        &unlimited,
        demands,
        &Settings { budget, ..settings.clone() },
        &Filter(observer, limit),
    )?;
    // A start may have lighter rows than what the search prefers.
    let is_like = |start: &&Verified| {
        options.allow(start, demands)
            && (start.goal(), start.counts().rank) == (found.best.goal(), found.best.counts().rank)
    };
    let schemes: Vec<&Verified> = starts.iter().filter(is_like).chain([&found.best]).collect();
    let (mut run, mut best, mut refusal) = (Run::new(settings, observer), None::<Verified>, None);
    run.demands = Demands { max_depth: Some(limit), ..demands };
    for (done, scheme) in schemes.iter().enumerate() {
        if options.is_reached_by(best.as_ref(), demands) {
            break;
        }
        let steps = if clock.steps == u64::MAX {
            u64::MAX
        } else {
            (clock.steps - share.steps).saturating_mul(STEPS_PER_MOVE) / schemes.len() as u64
        };
        let own = Clock { steps, ..clock.share(1.0 / (schemes.len() - done) as f64) };
        match polish_within(scheme, settings.basis, limit, &own, &mut run) {
            Ok(program)
                if best.as_ref().is_none_or(|best| {
                    demands.cost.of(program.counts()) < demands.cost.of(best.counts())
                }) =>
            {
                observer.improved(best.insert(run.sign(program, "search", &starts[0])));
            }
            Err(failure) => refusal = refusal.or(Some(failure)),
            Ok(_) => {}
        }
    }
    let best = best.ok_or_else(|| {
        refusal.unwrap_or(Failure::Undecided("no program was found within the depth".into()))
    })?;
    Ok(Searched { best, lower_rank: found.lower_rank.filter(|lower| lower.depth() <= limit) })
}
