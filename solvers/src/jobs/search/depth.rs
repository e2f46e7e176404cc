//! A search under a limit on depth: the products are sought without it, and then their program
//! within it.
//!
//! The two take turns in rounds that grow, so that there is a result to save from the start.

use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use fewadds_certificates::{Leg, Provenance, Verified};

use super::{SearchOptions, SearchResult, search_with};
use crate::jobs::polish::polish_within;
use crate::support::budget::{Budget, Observer};
use crate::support::clock::Clock;
use crate::support::criteria::Criteria;
use crate::support::failure::Failure;
use crate::support::run::{Run, Settings};
use crate::support::tuning::rounds::STEPS_PER_MOVE;
use crate::support::tuning::search::DEFAULT_SECONDS;
use crate::support::tuning::shallow::{
    LEAST_ROUND_SECONDS, LEAST_ROUND_STEPS, ROUND_GROWTH, SEARCH_SHARE,
};

/// Stands between the observer and the search that knows no limit, and passes on only what is
/// within it.
struct Filter<'a> {
    observer: &'a dyn Observer,
    criteria: Criteria,
    best: Mutex<Option<Verified>>,
    /// The steps of the earlier rounds, and of this one.
    earlier_steps: AtomicU64,
    steps: AtomicU64,
}

impl Filter<'_> {
    fn best(&self) -> Option<Verified> {
        self.best.lock().ok()?.clone()
    }

    fn with_limits(&self, program: &Verified) -> Verified {
        let method = self.criteria.recorded_after("search", program);
        program.clone().with_provenance(Provenance {
            method,
            ..program.provenance().clone()
        })
    }
}

#[deny(
    clippy::missing_trait_methods,
    reason = "a wrapper must hand on every event"
)]
impl Observer for Filter<'_> {
    fn improved(&self, program: &Verified) {
        let standing = |program: &Verified| {
            // Among equals, one with a lower bound is the better.
            (
                self.criteria.objective().of_program(program),
                program.proved_bound().is_none(),
            )
        };
        if !program.provenance().is_from_atlas() {
            self.reached_without_atlas(program);
        }
        let Ok(mut best) = self.best.lock() else {
            return;
        };
        if self.criteria.are_met_by(program)
            && best
                .as_ref()
                .is_none_or(|best| standing(program) < standing(best))
        {
            self.observer
                .improved(best.insert(self.with_limits(program)));
        }
    }

    fn reached_without_atlas(&self, program: &Verified) {
        if self.criteria.are_met_by(program) {
            self.observer.reached_without_atlas(program);
        }
    }

    fn descended(&self, rank: usize, sought_rank: usize) {
        self.observer.descended(rank, sought_rank);
    }

    fn lowered_rank(&self, program: &Verified) {
        if self.criteria.are_met_by(program) {
            self.observer.lowered_rank(&self.with_limits(program));
        }
    }

    fn passed(&self, identity: u64, scheme: &Verified) {
        self.observer.passed(identity, scheme);
    }

    fn proving(&self, leg: Leg, additions: usize, expected: Duration) {
        self.observer.proving(leg, additions, expected);
    }

    fn stepped(&self, steps: u64) {
        self.steps.store(steps, Relaxed);
        self.observer
            .stepped(self.earlier_steps.load(Relaxed) + steps);
    }

    fn note(&self, note: &str) {
        self.observer.note(note);
    }
}

/// For each round, its share of what is left of `clock` when it begins. The last takes it all.
fn round_shares(clock: &Clock) -> Vec<f64> {
    const MOST_ROUNDS: usize = 12;
    let seconds = clock
        .time_left()
        .map_or(f64::INFINITY, |time| time.as_secs_f64());
    let mut shares = vec![1.0];
    let mut share = 1.0 / ROUND_GROWTH;
    while shares.len() < MOST_ROUNDS
        && share * seconds >= LEAST_ROUND_SECONDS
        && share * clock.steps_left() as f64 >= LEAST_ROUND_STEPS
    {
        shares.push(share);
        share /= ROUND_GROWTH;
    }
    shares.reverse();
    shares
}

/// The search of one call, between its rounds.
struct Rounds<'a> {
    starts: &'a [Verified],
    options: &'a SearchOptions,
    settings: &'a Settings,
    limit: usize,
    filter: &'a Filter<'a>,
    run: Run<'a>,
    /// What the search without the limit has come to.
    unlimited: Option<SearchResult>,
}

impl Rounds<'_> {
    fn is_done(&self) -> bool {
        self.options
            .is_reached_by(self.filter.best().as_ref(), self.filter.criteria)
    }

    fn seek_products(&mut self, clock: &Clock, is_last: bool) -> Result<(), Failure> {
        let criteria = Criteria {
            max_depth: None,
            ..self.filter.criteria
        };
        let known = self.unlimited.as_ref().map(|found| &found.best);
        let mut options = self.options.clone();
        // Products that reach the target only without the limit are no reason to stop again.
        if options.is_reached_by(known, criteria) {
            options.target = None;
        }
        if !is_last {
            options.collect = 0;
        }
        let steps = self.settings.budget.steps.map(|_| clock.steps_left());
        let budget = Budget {
            time: clock.time_left(),
            steps,
            ..self.settings.budget.clone()
        };
        let settings = Settings {
            budget,
            seed: self.run.random.word(),
            ..self.settings.clone()
        };
        let starts: Vec<Verified> = self.starts.iter().chain(known).cloned().collect();
        let found = search_with(&starts, &options, criteria, &settings, self.filter);
        self.filter
            .earlier_steps
            .fetch_add(self.filter.steps.swap(0, Relaxed), Relaxed);
        let mut found = found?;
        found.lower_rank = found
            .lower_rank
            .or(self.unlimited.take().and_then(|earlier| earlier.lower_rank));
        self.unlimited = Some(found);
        Ok(())
    }

    /// Seeks programs within the limit: for the products that were found, and for those of the best
    /// so far.
    fn seek_programs(&mut self, clock: &Clock) -> Result<(), Failure> {
        let Some(found) = self.unlimited.as_ref().map(|found| found.best.clone()) else {
            return Ok(());
        };
        let unlimited = Criteria {
            max_depth: None,
            ..self.filter.criteria
        };
        // A start may have lighter rows than what the search prefers.
        let mut schemes = self.starts.to_vec();
        schemes.retain(|start| {
            let is_like =
                start.spec() == found.spec() && start.counts().rank == found.counts().rank;
            is_like && self.options.allow(start, unlimited)
        });
        if let Some(best) = self.filter.best() {
            schemes = vec![best];
        }
        if schemes.iter().all(|scheme| scheme.legs() != found.legs()) {
            schemes.insert(0, found);
        }
        for (done, scheme) in schemes.iter().enumerate() {
            if self.is_done() {
                break;
            }
            let mut own = clock.share(1.0 / (schemes.len() - done) as f64);
            if clock.counts_steps() {
                let steps = clock.steps_left().saturating_mul(STEPS_PER_MOVE);
                own = own.with_steps(steps / schemes.len() as u64);
            }
            match polish_within(scheme, self.settings.basis, self.limit, &own, &mut self.run) {
                Ok(program) => self
                    .filter
                    .improved(&self.run.with_provenance(program, "search", scheme)),
                Err(failure @ Failure::Internal(_)) => return Err(failure),
                // These products are too deep, and others may not be.
                Err(_) => {}
            }
        }
        Ok(())
    }
}

pub(super) fn search_within(
    starts: &[Verified],
    options: &SearchOptions,
    criteria: Criteria,
    limit: usize,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<SearchResult, Failure> {
    let filter = &Filter {
        observer,
        criteria,
        best: Mutex::default(),
        earlier_steps: 0.into(),
        steps: 0.into(),
    };
    let mut run = Run::new(settings, &());
    run.criteria = criteria;
    let mut rounds = Rounds {
        starts,
        options,
        settings,
        limit,
        filter,
        run,
        unlimited: None,
    };
    let clock = settings.budget.start(DEFAULT_SECONDS);
    let mut shortfall = None;
    for share in round_shares(&clock) {
        let round = clock.share(share);
        let for_products = round.share(SEARCH_SHARE);
        match rounds.seek_products(&for_products, share == 1.0) {
            Err(failure @ Failure::Undecided(_)) => shortfall = Some(failure),
            result => result?,
        }
        for_products.spend_rest();
        rounds.seek_programs(&round)?;
        round.spend_rest();
        if rounds.is_done() || clock.expired() {
            break;
        }
    }
    match (filter.best(), rounds.unlimited, shortfall) {
        (Some(best), unlimited, _) => {
            let lower_rank = unlimited
                .and_then(|found| found.lower_rank)
                .filter(|lower| lower.depth() <= limit);
            let provenance = Provenance {
                seed: Some(settings.seed),
                ..best.provenance().clone()
            };
            Ok(SearchResult {
                best: best.with_provenance(provenance),
                lower_rank,
            })
        }
        (None, None, Some(failure)) => Err(failure),
        (None, ..) => Err(Failure::Undecided(format!(
            "no scheme that was met runs at depth {limit}; other products may, so give more time or another start"
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Notes(Mutex<Vec<String>>);

    impl Observer for Notes {
        fn note(&self, note: &str) {
            self.0.lock().unwrap().push(note.into());
        }
    }

    #[test]
    fn a_note_passes_the_filter() {
        let notes = Notes(Mutex::default());
        let filter = Filter {
            observer: &notes,
            criteria: Criteria::default(),
            best: Mutex::default(),
            earlier_steps: 0.into(),
            steps: 0.into(),
        };
        filter.note("a candidate was dropped");
        assert_eq!(*notes.0.lock().unwrap(), ["a candidate was dropped"]);
    }
}
