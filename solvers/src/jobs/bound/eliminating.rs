//! Spends a part of the budget on proofs by elimination, for all legs by turns.

use fewadds_certificates::Prime;

use super::{Bounds, Proved};
use crate::methods::chains::Eliminator;
use crate::support::budget::for_each_worker;
use crate::support::clock::Clock;
use crate::support::plan::Plan;
use crate::support::random::Random;
use crate::support::run::Run;

/// One round of the search on one leg.
struct Round {
    leg: usize,
    eliminator: Eliminator,
    enough: usize,
    random: Random,
}

impl Bounds<'_> {
    /// The fewest helpers for which an elimination is better than what `leg` has. It also takes the
    /// place of a long exhaustion that proves as much.
    fn worth_eliminating(&self, leg: usize) -> usize {
        let modular = &self.legs[leg].primes[0];
        let Proved {
            helpers,
            elimination,
            ..
        } = &modular.proved;
        let is_long = elimination.is_none()
            && self.refutations.helpers(&modular.required) >= (*helpers).max(1);
        helpers + usize::from(!is_long)
    }

    fn open_rounds(&mut self, plan: &Plan, run: &mut Run) -> Vec<Round> {
        let mut rounds = Vec::new();
        for leg in 0..self.legs.len() {
            if self.legs[leg]
                .primes
                .first()
                .is_none_or(|modular| modular.prime != Prime::Two)
            {
                continue;
            }
            let least = self.worth_eliminating(leg);
            let state = &mut self.legs[leg];
            let modular = &mut state.primes[0];
            let enough = match modular.settled {
                true => modular.proved.helpers,
                false => plan.legs[leg].core.additions().saturating_sub(modular.base),
            };
            if least > enough {
                continue;
            }
            if modular.eliminator.is_none() {
                let matrix = modular.reduced.as_ref().unwrap_or(state.matrix);
                modular.eliminator = Eliminator::new(matrix, plan.basis);
            }
            if let Some(eliminator) = &modular.eliminator
                && eliminator.may_reach(enough)
                && eliminator.limit() >= least
            {
                rounds.push(Round {
                    leg,
                    eliminator: eliminator.clone(),
                    enough,
                    random: run.random.fork(),
                });
            }
        }
        // Threads that would be idle try the same legs with other choices.
        for copy in 0..run.threads.saturating_sub(rounds.len()) * rounds.len().min(1) {
            rounds.push(Round {
                eliminator: rounds[copy].eliminator.clone(),
                random: run.random.fork(),
                ..rounds[copy]
            });
        }
        rounds
    }

    /// Proves what the clock allows, whose steps are units of work.
    pub fn eliminate(&mut self, plan: &Plan, clock: &Clock, run: &mut Run) {
        while !clock.is_over() {
            let rounds = self.open_rounds(plan, run);
            if rounds.is_empty() {
                return;
            }
            let count = rounds.len();
            let mut rounds: Vec<(Round, Clock)> = rounds
                .into_iter()
                .map(|round| (round, clock.among(count)))
                .collect();
            for_each_worker(&mut rounds, run.threads, |(round, share)| {
                round
                    .eliminator
                    .improve(round.enough, share, &mut round.random);
            });
            rounds.sort_by_key(|(round, _)| round.eliminator.helpers());
            for (
                Round {
                    leg, eliminator, ..
                },
                _,
            ) in rounds
            {
                if eliminator.helpers() >= self.worth_eliminating(leg) {
                    let modular = &mut self.legs[leg].primes[0];
                    modular.proved =
                        Proved::by_elimination(eliminator.helpers(), eliminator.proof());
                    modular.next_work = None;
                }
                self.legs[leg].primes[0].eliminator = Some(eliminator);
            }
        }
    }
}
