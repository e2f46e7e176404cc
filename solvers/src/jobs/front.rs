//! The job `optimize --front`: the shortest program for each depth.
//!
//! A search with no limit gives the deep end. One pass then goes down the depths, and squeezes each
//! program into the next, and one goes up again, and gives each more room.

use fewadds_certificates::{Basis, Verified};

use super::in_place::{least_layers, polish_in_place, shorten_in_place, too_many_layers};
use super::optimize::{Method, OptimizeOptions};
use super::polish::{polish, with_bound_of};
use super::shallow::{least_depth_of_legs, within_depth};
use crate::support::budget::Observer;
use crate::support::clock::Clock;
use crate::support::failure::Failure;
use crate::support::objective::{Objective, Standing};
use crate::support::run::{Run, Settings};
use crate::support::tuning::front::{
    DEFAULT_SECONDS, DENSE_SLACK, FEWEST_LAYERS_SHARE, HALVING_SLACK, STARTS_SHARE, UNLIMITED_SHARE,
};

/// The result of [`front`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Front {
    /// The depth within which the first program is.
    pub first_depth: usize,
    /// A program within that depth, one within the next, and so on. The last is the first to have
    /// the lowest count.
    pub programs: Vec<Verified>,
}

/// The best programs so far, from the least depth on.
struct Standings<'a> {
    least: usize,
    programs: Vec<Verified>,
    unlimited: Verified,
    basis: Basis,
    /// It has no limit.
    objective: Objective,
    run: Run<'a>,
}

impl Standings<'_> {
    fn score(&self, program: &Verified) -> Standing {
        self.objective.of_program(program)
    }

    /// Takes `program` for each depth that it is within, where it is the shorter.
    fn offer(&mut self, program: &Verified) {
        let score = self.score(program);
        let depth = self.objective.depth_of(program);
        for slack in depth.saturating_sub(self.least)..self.programs.len() {
            if score < self.score(&self.programs[slack]) {
                self.programs[slack] = program.clone();
            }
        }
    }

    /// Searches within the depth that is `slack` above the least.
    fn search(&mut self, slack: usize, clock: &Clock) -> Result<(), Failure> {
        let own = &self.programs[slack];
        if own.is_optimal() {
            return Ok(());
        }
        let next = if slack < DENSE_SLACK {
            slack + 1
        } else {
            2 * slack
        };
        let deeper = self.programs.get(next).unwrap_or(&self.unlimited);
        let limit = self.least + slack;
        let found = if self.objective.in_place {
            let floor = own.proved_bound().map_or(0, |bound| bound.additions);
            shorten_in_place(&[own, deeper], Some(limit), floor, clock, &mut self.run)?
        } else {
            within_depth(own, &[deeper], self.basis, limit, clock, &mut self.run)?
        };
        self.offer(&with_bound_of(found, &self.unlimited));
        Ok(())
    }

    /// Goes down the depths and up again. The tight ones are the hardest, and get the most.
    fn search_all(&mut self, clock: &Clock) -> Result<(), Failure> {
        let is_searched = |slack: &usize| *slack <= DENSE_SLACK || slack.is_power_of_two();
        let slacks = (0..self.programs.len()).filter(is_searched);
        let turns: Vec<usize> = slacks.clone().rev().chain(slacks).collect();
        let weight = |&slack: &usize| 1.0 / (1.0 + slack as f64 / HALVING_SLACK);
        for (turn, slack) in turns.iter().enumerate() {
            if clock.expired() {
                break;
            }
            let weight_left: f64 = turns[turn..].iter().map(weight).sum();
            self.search(*slack, &clock.share(weight(slack) / weight_left))?;
        }
        Ok(())
    }

    /// Drops the depths past the one at which the count stops falling.
    fn trim(&mut self) {
        while let [.., before, last] = &self.programs[..]
            && self.score(before) == self.score(last)
        {
            self.programs.pop();
        }
    }
}

/// The two programs that a front begins with.
struct Ends {
    least: usize,
    /// It is within the depth `least`.
    shallowest: Verified,
    unlimited: Verified,
}

impl Ends {
    fn of(
        input: &Verified,
        basis: Basis,
        exactly: bool,
        clock: &Clock,
        run: &mut Run,
    ) -> Result<Self, Failure> {
        let least = least_depth_of_legs(input, run.criteria.cost);
        let least = least.min(run.criteria.max_depth.unwrap_or(least));
        // The starts alone, which also refuses an impossible limit before any search.
        let for_starts = clock.share(STARTS_SHARE).capped(0);
        let shallowest = within_depth(input, &[], basis, least, &for_starts, run)?;
        let unlimited = polish(input, basis, exactly, &clock.share(UNLIMITED_SHARE), run)?;
        Ok(Self {
            least,
            shallowest,
            unlimited,
        })
    }

    /// In place the fewest layers are not known, and take a search of their own.
    fn in_place(
        input: &Verified,
        exactly: bool,
        clock: &Clock,
        run: &mut Run,
    ) -> Result<Self, Failure> {
        let unlimited = polish_in_place(input, None, exactly, &clock.share(UNLIMITED_SHARE), run)?;
        let aim = Some(least_layers(input));
        let for_layers = clock.share(FEWEST_LAYERS_SHARE);
        let shallowest = shorten_in_place(&[input, &unlimited], aim, 0, &for_layers, run)?;
        let limit = run.criteria.max_depth;
        if let Some(failure) = limit.and_then(|limit| too_many_layers(&shallowest, limit)) {
            return Err(failure);
        }
        Ok(Self {
            least: run.criteria.objective().depth_of(&shallowest),
            shallowest,
            unlimited,
        })
    }
}

/// The fewest additions found for the products of `input` within each depth, from the least that
/// its rows allow to the one where the count stops falling, or to the limit of `options`. In
/// place it is about the layers, from the fewest that are found.
pub fn front(
    input: &Verified,
    options: OptimizeOptions,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Front, Failure> {
    let basis = settings.basis;
    options.check_input(input, basis)?;
    options.check_takes_demands()?;
    let clock = settings.budget.start(DEFAULT_SECONDS);
    let mut run = options.begin(settings, observer);
    let objective = Objective {
        max_depth: None,
        ..options.demands.objective()
    };
    let exactly = options.method == Method::Auto;
    let Ends {
        least,
        shallowest,
        unlimited,
    } = if objective.in_place {
        Ends::in_place(input, exactly, &clock, &mut run)?
    } else {
        Ends::of(input, basis, exactly, &clock, &mut run)?
    };
    let deepest = objective.depth_of(&unlimited).max(least);
    let deepest = deepest.min(options.demands.max_depth.unwrap_or(deepest));
    let mut standings = Standings {
        least,
        programs: vec![with_bound_of(shallowest, &unlimited); deepest - least + 1],
        unlimited: unlimited.clone(),
        basis,
        objective,
        run,
    };
    standings.offer(&unlimited);
    standings.search_all(&clock)?;
    standings.trim();

    let mut run = standings.run;
    let mut programs = Vec::new();
    for (depth, program) in (least..).zip(standings.programs) {
        run.criteria.max_depth = Some(depth);
        programs.push(run.with_provenance(program, "optimize front", input));
    }
    Ok(Front {
        first_depth: least,
        programs,
    })
}
