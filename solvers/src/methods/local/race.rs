//! A race among walks from different starts: after each heat the worse half drops out.

use crate::support::budget::{Clock, for_each_worker};
use crate::support::run::Run;
use crate::support::tuning::race::{BUDGET_PARTS, FIRST_HEAT};
use crate::support::walk::Walk;

struct Racer<W> {
    walk: W,
    /// Its steps in the last heat.
    steps: u64,
}

/// The walk that wins, if there is any.
pub(crate) fn race<W: Walk>(walks: Vec<W>, clock: &Clock, run: &mut Run) -> Option<W> {
    let mut racers: Vec<Racer<W>> = walks
        .into_iter()
        .map(|walk| Racer { walk, steps: 0 })
        .collect();
    let mut steps = FIRST_HEAT.min(clock.steps / BUDGET_PARTS);
    while racers.len() > 1 {
        for_each_worker(&mut racers, run.threads, |racer| {
            racer.steps = racer.walk.run(&clock.capped(steps), 0);
        });
        run.steps += racers.iter().map(|racer| racer.steps).sum::<u64>();
        racers.sort_by_key(|racer| racer.walk.best_cost());
        racers.truncate(racers.len() / 2);
        steps *= 2;
    }
    racers.pop().map(|racer| racer.walk)
}
