//! The course of a search: the descent to its rank, the rounds of the workers, and the closing
//! work.
//!
//! Workers run in rounds and share their best between rounds, in a fixed order, so a run with a
//! step budget is reproducible. Whatever a worker hands in goes through the kernel at once.

use fewadds_certificates::{Basis, Matrix, Rejection, Ring, Verified};
use rustc_hash::FxHashSet;

use super::descent::Descent;
use super::scheme::Scheme;
use super::shared::{Shared, Traced};
use super::worker::Worker;
use super::{SearchOptions, SearchResult, sandwich};
use crate::jobs::polish::polish;
use crate::support::bit_scheme::{BitScheme, MAX_ENTRIES};
use crate::support::budget::for_each_worker;
use crate::support::clock::Clock;
use crate::support::criteria::Criteria;
use crate::support::failure::Failure;
use crate::support::objective::{Cost, Standing};
use crate::support::run::{Run, Settings};
use crate::support::tuning::rounds::{
    CLOSING_SHARE, CLOSING_STEPS, COLLECTING_SHARE, OPENING_SHARE, OPENING_STEPS, ROUND_MOVES,
    ROUND_TIME, SHEARING_SHARE, STEPS_PER_MOVE, STEPS_PER_SHEAR,
};

pub(super) struct SchemeSearch<'a> {
    shared: Shared,
    options: &'a SearchOptions,
    inputs: &'a [Verified],
    basis: Basis,
    run: Run<'a>,
    best: Option<Verified>,
    /// That of `best`. Over Q the walks may have another favourite, since they always count
    /// scalings.
    standing: Option<Standing>,
    lower_rank: Option<Verified>,
    /// The best scheme that does not descend from the atlas, where another may.
    own_best: Option<Scheme>,
    collected: FxHashSet<u64>,
    has_refusal: bool,
}

impl<'a> SchemeSearch<'a> {
    /// A search whose results are recorded as made from one of `inputs`.
    pub fn new(
        shared: Shared,
        options: &'a SearchOptions,
        inputs: &'a [Verified],
        basis: Basis,
        run: Run<'a>,
    ) -> Self {
        Self {
            shared,
            options,
            inputs,
            basis,
            run,
            standing: None,
            best: None,
            lower_rank: None,
            own_best: None,
            collected: FxHashSet::default(),
            has_refusal: false,
        }
    }

    /// `others` are the starts of other shapes.
    pub fn run(mut self, others: Vec<BitScheme>, whole: &Clock) -> Result<SearchResult, Failure> {
        let clock = whole.share_of_time(1.0 - CLOSING_SHARE);
        if !self.shared.counts_products {
            self.descend(others, &clock)?;
        }
        self.shared.sort_starts();
        for start in self.shared.starts.clone() {
            self.consider(start);
        }
        if !self.has_reached_target() {
            self.open(&clock)?;
        }
        let mut workers: Vec<Worker> = (0..self.run.threads)
            .map(|number| Worker::new(number, self.run.random.fork()))
            .collect();
        let is_paced =
            self.shared.ring == Ring::F2 && self.options.target.is_none() && !clock.counts_steps();
        let paced_time = if is_paced { clock.time_left() } else { None };
        while !self.has_reached_target()
            && let Some(round) = self.round(&clock)
        {
            // Classes from all along a walk are more varied than the first that it meets.
            if let Some((total, left)) = paced_time.zip(clock.time_left()) {
                let share = (total - left + ROUND_TIME).div_duration_f64(total) / COLLECTING_SHARE;
                let due = (self.options.collect as f64 * share.min(1.0)).ceil() as usize;
                self.shared.samples_wanted = due
                    .min(self.options.collect)
                    .saturating_sub(self.collected.len());
            }
            for_each_worker(&mut workers, self.run.threads, |worker| {
                worker.run(&self.shared, &round, &clock)
            });
            for findings in workers
                .iter_mut()
                .map(|worker| std::mem::take(&mut worker.findings))
            {
                if findings.stuck {
                    return Err(Failure::Unsuitable(format!(
                        "a leg's program has more than {} values, which is too large to search",
                        crate::methods::value_set::MAX_MEMBERS
                    )));
                }
                self.run.spend(&clock, findings.moves);
                for scheme in findings.schemes {
                    self.consider(scheme);
                }
                for (identity, legs) in findings.samples {
                    self.collect(identity, legs);
                }
            }
        }
        self.close(whole)
    }

    /// The clock of the next round, unless the budget is spent.
    fn round(&self, clock: &Clock) -> Option<Clock> {
        if clock.is_over() {
            return None;
        }
        Some(match clock.time_left() {
            Some(time) if !clock.counts_steps() => {
                clock.share((ROUND_TIME.as_secs_f64() / time.as_secs_f64()).min(1.0))
            }
            _ => clock.among(self.run.threads).capped(ROUND_MOVES),
        })
    }

    fn position_of_atlas(&self) -> Option<usize> {
        let mut inputs = self.inputs.iter();
        inputs.position(|input| input.provenance().is_from_atlas())
    }

    fn has_reached_target(&self) -> bool {
        self.options
            .is_reached_by(self.best.as_ref(), self.run.criteria)
    }

    /// Drops the starts of too high a rank. If all are, it descends from them and from the
    /// `others`.
    fn descend(&mut self, others: Vec<BitScheme>, clock: &Clock) -> Result<(), Failure> {
        let sought_rank = self.shared.rank;
        let starts = std::mem::take(&mut self.shared.starts);
        self.shared.starts = starts
            .iter()
            .filter(|start| start.scheme.rank() <= sought_rank)
            .cloned()
            .collect();
        if !self.shared.starts.is_empty() {
            return Ok(());
        }
        let bit_schemes = starts
            .iter()
            .map(|start| BitScheme::of(&start.scheme.spec, &start.scheme.legs));
        let bit_schemes: Option<Vec<BitScheme>> =
            bit_schemes.chain(others.into_iter().map(Some)).collect();
        let is_small = self
            .shared
            .spec
            .sizes()
            .iter()
            .all(|&size| size <= MAX_ENTRIES);
        let bit_schemes = if is_small { bit_schemes } else { None };
        let bit_schemes = bit_schemes.ok_or_else(|| {
            Failure::Unsuitable(format!(
                "a rank can be lowered only for inputs and outputs of up to {MAX_ENTRIES} entries"
            ))
        })?;
        let mut descents: Vec<Descent> = (0..self.run.threads)
            .map(|_| Descent::new(&self.shared, &bit_schemes, self.run.random.fork()))
            .collect();
        // A descent mixes all the starts, so the atlas has a part in it if it has one in those.
        let origin = self.position_of_atlas().unwrap_or(0);
        let mut lowest = usize::MAX;
        while self.shared.starts.is_empty()
            && let Some(round) = self.round(clock)
        {
            if let Some(rank) = descents
                .iter()
                .map(Descent::rank)
                .min()
                .filter(|&rank| rank < lowest)
            {
                lowest = rank;
                self.run.observer.descended(rank, sought_rank);
            }
            for_each_worker(&mut descents, self.run.threads, |descent| {
                descent.run(&self.shared, &round, clock)
            });
            self.run
                .spend(clock, descents.iter().map(|descent| descent.steps).sum());
            self.shared.starts.extend(
                descents
                    .iter_mut()
                    .filter_map(|descent| descent.arrived.take())
                    .map(|scheme| Traced { scheme, origin }),
            );
        }
        if self.shared.starts.is_empty() {
            let hint = if descents.iter().any(|descent| descent.arrivals_mod_two > 0) {
                ", except by schemes mod 2 that did not lift; a search over the ring F2 accepts those"
            } else {
                ""
            };
            return Err(Failure::Undecided(format!(
                "rank {sought_rank} was not reached within the budget{hint}"
            )));
        }
        Ok(())
    }

    /// Shortens each start's program, so that even a brief search of a large scheme has something
    /// to show.
    fn open(&mut self, clock: &Clock) -> Result<(), Failure> {
        let opening = clock.share(OPENING_SHARE);
        let count = self.shared.starts.len();
        let steps = (opening.steps_left().saturating_mul(STEPS_PER_MOVE) / count as u64)
            .min(OPENING_STEPS * (self.shared.rank as u64).pow(2));
        let walks_cost = if self.shared.ring == Ring::Q {
            Cost::Operations
        } else {
            self.run.criteria.cost
        };
        for index in 0..count {
            if clock.expired() {
                break;
            }
            let Some(start) = self.accepted(self.shared.starts[index].scheme.certify(self.basis))
            else {
                continue;
            };
            let share = opening
                .share(1.0 / (count - index) as f64)
                .with_steps(steps);
            let polished = self.polish(&start, false, walks_cost, &share)?;
            if let Ok(polished) = Scheme::of(&polished, &self.shared.spec, self.basis, &share) {
                self.shared.starts[index].scheme = Scheme {
                    ring: self.shared.ring,
                    ..polished
                };
                self.consider(self.shared.starts[index].clone());
            }
        }
        self.shared.sort_starts();
        Ok(())
    }

    /// Local search that keeps the products. The observer hears nothing of it.
    fn polish(
        &mut self,
        input: &Verified,
        exactly: bool,
        cost: Cost,
        clock: &Clock,
    ) -> Result<Verified, Failure> {
        let settings = Settings {
            threads: self.run.threads,
            seed: self.run.random.word(),
            ..Settings::default()
        };
        let mut run = Run::new(&settings, &());
        run.criteria = Criteria {
            cost: cost.for_fixed_products(),
            ..self.run.criteria
        };
        polish(input, self.basis, exactly, clock, &mut run)
    }

    /// Checks a scheme that may be the best, or of a lower rank, and announces it if it is.
    fn consider(&mut self, Traced { scheme, origin }: Traced) {
        let input = &self.inputs[origin];
        let cost = self.run.criteria.cost;
        let standing = scheme.standing(self.run.criteria.cost);
        let is_best = self.standing.is_none_or(|best| standing < best);
        let is_favourite = self
            .shared
            .best
            .as_ref()
            .is_none_or(|best| self.shared.cost(&scheme) < self.shared.cost(&best.scheme));
        let known_lower = self
            .lower_rank
            .as_ref()
            .map_or((self.shared.rank, 0), |lower| {
                (lower.counts().rank, cost.of(lower.counts()))
            });
        let is_lower =
            !self.shared.counts_products && (scheme.rank(), standing.core.count) < known_lower;
        let is_own_best = self.position_of_atlas().is_some()
            && !input.provenance().is_from_atlas()
            && self
                .own_best
                .as_ref()
                .is_none_or(|own| standing < own.standing(cost));
        let is_news = is_best || is_favourite || is_lower;
        if !(is_news || is_own_best)
            || (self.options.ternary && !scheme.is_ternary())
            || !self.shared.allows(&scheme)
        {
            return;
        }
        if is_own_best {
            self.own_best = Some(scheme.clone());
        }
        if !is_news {
            return;
        }
        let Some(verified) = self.accepted(scheme.certify(self.basis)) else {
            return;
        };
        let verified = self.run.with_provenance(verified, "search", input);
        if is_lower {
            self.run
                .observer
                .lowered_rank(self.lower_rank.insert(verified.clone()));
        }
        if is_best {
            self.run.observer.improved(self.best.insert(verified));
            self.standing = Some(standing);
        }
        if is_favourite {
            self.shared.best = Some(Traced { scheme, origin });
        }
    }

    /// What the kernel accepted. The user hears why it first refused a candidate.
    fn accepted(&mut self, outcome: Result<Verified, Rejection>) -> Option<Verified> {
        if let Err(rejection) = &outcome
            && !std::mem::replace(&mut self.has_refusal, true)
        {
            self.run.observer.note(&format!(
                "a candidate was dropped, since the kernel did not accept it: {rejection}"
            ));
        }
        outcome.ok()
    }

    fn collect(&mut self, identity: u64, legs: Vec<Matrix>) {
        if self.shared.samples_wanted > 0 && self.collected.insert(identity) {
            let scheme = Scheme {
                cores: legs
                    .iter()
                    .map(fewadds_certificates::Circuit::naive)
                    .collect(),
                legs,
                bases: None,
                basis: Basis::Fixed,
                spec: self.shared.spec.clone(),
                ring: self.shared.ring,
            };
            if let Some(verified) = self.accepted(scheme.certify(Basis::Fixed)) {
                self.shared.samples_wanted -= 1;
                self.run.observer.passed(identity, &verified);
            }
        }
    }

    /// Cheapens the best scheme's basis changes, solves it exactly where that is cheap, and adds
    /// its bound.
    fn close(mut self, clock: &Clock) -> Result<SearchResult, Failure> {
        let steps = clock
            .steps_left()
            .saturating_mul(STEPS_PER_MOVE)
            .min(CLOSING_STEPS);
        if let Some(best) = self
            .shared
            .best
            .clone()
            .filter(|best| best.scheme.basis == Basis::Free)
        {
            let share = clock
                .share(SHEARING_SHARE)
                .with_steps(steps / STEPS_PER_SHEAR);
            let cheapened = sandwich::cheapen_basis_changes(
                &best.scheme,
                self.options.ternary,
                &share,
                &mut self.run.random,
            );
            if let Some(scheme) = cheapened {
                self.consider(Traced { scheme, ..best });
            }
        }
        let wanted = self
            .shared
            .max_growth
            .map_or("entries in {-1, 0, 1}".into(), |limit| {
                format!("a growth of at most {limit}")
            });
        let best = self.best.take().ok_or(Failure::Undecided(format!(
            "no scheme with {wanted} was reached within the budget"
        )))?;
        if best.provenance().is_from_atlas()
            && let Some(own) = self.own_best.take()
            && let Some(own) = self.accepted(own.certify(self.basis))
        {
            self.run.observer.reached_without_atlas(&own);
        }
        let polished = self.polish(
            &best,
            true,
            self.run.criteria.cost,
            &clock.with_steps(steps),
        )?;
        Ok(SearchResult {
            best: self.run.with_provenance(polished, "search", &best),
            lower_rank: self.lower_rank,
        })
    }
}
