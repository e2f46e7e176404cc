//! Runs the stages of all parts of all legs, on all threads.
//!
//! The walks run in rounds, and hear of each other only between those and in a fixed order. So a
//! run with a step budget is reproducible.

use fewadds_certificates::Circuit;

use super::part::{Part, Worker};
use super::reductions::{REDUCTIONS, Reduced, Reduction};
use crate::methods::adders::with_few_negations;
use crate::methods::value_set::MAX_MEMBERS;
use crate::support::budget::for_each_worker;
use crate::support::clock::Clock;
use crate::support::problem::LegProblem;
use crate::support::run::Run;
use crate::support::tuning::runner::{
    FIRST_ROUND, LARGE_GATES, LEAST_WEIGHT, LONGEST_ROUND, LONGEST_ROUND_SHARE, WALKS_PER_THREAD,
};

/// One leg to shorten.
pub(crate) struct Task {
    pub problem: LegProblem,
    /// Circuits for its matrix, of any depth.
    pub known: Vec<Circuit>,
    /// No circuit has fewer additions.
    pub floor: usize,
}

struct Leg {
    is_for_adders: bool,
    reduced: Reduced,
    parts: Vec<usize>,
    /// The parts have at least so many additions together.
    floor: usize,
}

impl Leg {
    /// Its circuit, from that of each part.
    fn circuit(&self, parts: &[&Circuit]) -> Circuit {
        let circuit = self.reduced.circuit(parts);
        if self.is_for_adders {
            return with_few_negations(&circuit);
        }
        circuit
    }
}

/// What one walk does in one round.
struct Turn<'a> {
    worker: &'a mut Worker,
    clock: Clock,
    floor: usize,
    /// The size of its part, beside the largest.
    weight: f64,
    steps: u64,
}

pub(crate) struct Runner {
    legs: Vec<Leg>,
    parts: Vec<Part>,
    clock: Clock,
    /// The most steps of one walk in the next round.
    round: u64,
}

impl Runner {
    /// Reduces the `tasks`, and finds the starts of their parts.
    pub fn new(tasks: Vec<Task>, clock: &Clock, run: &Run) -> Self {
        let mut reductions: Vec<&Reduction> = REDUCTIONS.iter().collect();
        reductions.retain(|reduction| Some(reduction.name) != run.left_out);
        let mut irreducible = Vec::new();
        let mut legs = Vec::new();
        for task in tasks {
            let is_for_adders = task.problem.is_for_adders();
            let reduced = Reduced::of(task.problem, task.known, &reductions, &mut irreducible);
            legs.push(Leg {
                is_for_adders,
                parts: reduced.parts(),
                reduced,
                floor: task.floor,
            });
        }
        let left_out = run.left_out;
        let mut slots: Vec<_> = irreducible.iter().map(|part| (part, None)).collect();
        for_each_worker(&mut slots, run.threads, |(part, slot)| {
            *slot = Some(Part::new(part, clock, left_out));
        });
        let parts: Vec<Part> = slots.into_iter().filter_map(|(_, part)| part).collect();

        // What the reductions add to the additions of the parts does not depend on their circuits.
        let circuits: Vec<&Circuit> = parts.iter().map(|part| &part.best).collect();
        for leg in &mut legs {
            let whole = leg.reduced.circuit(&circuits).additions();
            leg.floor = (leg.floor + additions_of(leg, &parts)).saturating_sub(whole);
        }
        let mut runner = Self {
            legs,
            parts,
            clock: clock.share(1.0),
            round: FIRST_ROUND,
        };
        runner.raise_floors();
        runner
    }

    /// A part cannot lose more additions than its leg can.
    fn raise_floors(&mut self) {
        for leg in &self.legs {
            let slack = additions_of(leg, &self.parts).saturating_sub(leg.floor);
            for &place in &leg.parts {
                let part = &mut self.parts[place];
                part.floor = part.floor.max(part.best.additions().saturating_sub(slack));
            }
        }
    }

    /// Runs one round, unless every part is done.
    pub fn advance(&mut self, run: &mut Run) -> bool {
        let parts = self.parts.len().max(1);
        for part in &mut self.parts {
            let is_large = part.best.gates.len() >= LARGE_GATES;
            let all_walks = run.threads * if is_large { 1 } else { WALKS_PER_THREAD };
            let walks = all_walks.div_ceil(parts).min(run.threads);
            part.move_on(walks, &self.clock, &mut run.random);
        }
        let whole = &self.clock;
        let mut turns = turns_of(&mut self.parts, whole, self.round);
        if turns.is_empty() {
            return false;
        }
        let share = LONGEST_ROUND_SHARE / turns.len() as f64;
        for_each_worker(&mut turns, run.threads, |turn| {
            let clock = turn.clock.slice_of(whole, share * turn.weight);
            turn.steps = turn.worker.walk.run(&clock, turn.floor);
            turn.worker.steps += turn.steps;
            turn.worker.has_ended = turn.steps == 0 && !clock.is_over();
        });
        run.spend(whole, turns.iter().map(|turn| turn.steps).sum());
        for part in &mut self.parts {
            part.take_stock();
        }
        self.raise_floors();
        self.round = LONGEST_ROUND.min(2 * self.round);
        true
    }

    /// Runs all rounds, and returns the best circuit of each task.
    pub fn finish(mut self, run: &mut Run) -> Vec<Circuit> {
        while self.advance(run) {}
        let circuits: Vec<&Circuit> = self.parts.iter().map(|part| &part.best).collect();
        self.legs.iter().map(|leg| leg.circuit(&circuits)).collect()
    }

    /// For each task its best circuit, if that has changed since the last call.
    pub fn take_new(&mut self) -> Vec<Option<Circuit>> {
        let circuits: Vec<&Circuit> = self.parts.iter().map(|part| &part.best).collect();
        let mut found = Vec::new();
        for leg in &self.legs {
            let is_new = leg.parts.iter().any(|&place| self.parts[place].is_new);
            found.push(is_new.then(|| leg.circuit(&circuits)));
        }
        for part in &mut self.parts {
            part.is_new = false;
        }
        found
    }

    /// Tells the observer if a part is too large for any of its walks.
    pub fn note_limits(&self, run: &Run) {
        if self.parts.iter().any(Part::is_too_large) {
            run.observer.note(&format!(
                "a leg has more than {MAX_MEMBERS} values, so it got greedy elimination and no local search"
            ));
        }
    }
}

fn additions_of(leg: &Leg, parts: &[Part]) -> usize {
    leg.parts
        .iter()
        .map(|&place| parts[place].best.additions())
        .sum()
}

/// A turn for each walk that has not ended. The walks of a larger part get more steps.
fn turns_of<'a>(parts: &'a mut [Part], clock: &Clock, round: u64) -> Vec<Turn<'a>> {
    let mut walks = 0;
    let mut largest = 1;
    for part in parts.iter().filter(|part| part.present.is_some()) {
        walks += part
            .workers
            .iter()
            .filter(|worker| !worker.has_ended)
            .count();
        largest = largest.max(part.best.gates.len());
    }
    let mut turns = Vec::new();
    for part in parts {
        let Some(present) = &part.present else {
            continue;
        };
        let progress = (clock.progress() - present.began_at) / (present.ends_at - present.began_at);
        let weight = (part.best.gates.len() as f64 / largest as f64).max(LEAST_WEIGHT);
        let share = clock.until(present.ends_at).among(walks.max(1));
        for worker in part.workers.iter_mut().filter(|worker| !worker.has_ended) {
            let steps = present
                .steps_for(worker)
                .min((round as f64 * weight) as u64);
            worker.walk.keep_pace(progress);
            turns.push(Turn {
                worker,
                clock: share.capped(steps),
                floor: part.floor,
                weight,
                steps: 0,
            });
        }
    }
    turns
}
