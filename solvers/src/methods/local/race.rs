//! Walks side by side, and a race among them: after each heat the worse half drops out.

use crate::support::budget::for_each_worker;
use crate::support::clock::Clock;
use crate::support::run::Run;
use crate::support::tuning::race::{BUDGET_PARTS, FIRST_HEAT};
use crate::support::walk::Walk;

struct Worker<W> {
    walk: W,
    steps: u64,
}

/// Has all `walks` do their `work` side by side, and counts the steps that it returns.
pub(super) fn side_by_side<W: Walk>(
    walks: Vec<W>,
    clock: &Clock,
    run: &mut Run,
    work: impl Fn(&mut W) -> u64 + Sync + Send,
) -> Vec<W> {
    let mut workers: Vec<_> = walks
        .into_iter()
        .map(|walk| Worker { walk, steps: 0 })
        .collect();
    for_each_worker(&mut workers, run.threads, |worker| {
        worker.steps = work(&mut worker.walk);
    });
    run.spend(clock, workers.iter().map(|worker| worker.steps).sum());
    run.observer.stepped(run.steps);
    workers.into_iter().map(|worker| worker.walk).collect()
}

/// The walk that wins, if there is any.
pub(super) fn race<W: Walk>(mut walks: Vec<W>, clock: &Clock, run: &mut Run) -> Option<W> {
    let mut steps = FIRST_HEAT.min(clock.steps_left() / BUDGET_PARTS);
    while walks.len() > 1 {
        walks = side_by_side(walks, clock, run, |walk| walk.run(&clock.capped(steps), 0));
        walks.sort_by_key(Walk::best_cost);
        walks.truncate(walks.len() / 2);
        steps *= 2;
    }
    walks.pop()
}
