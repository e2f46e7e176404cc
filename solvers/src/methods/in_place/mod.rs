//! Programs in place for an invertible matrix over F2, by annealing their lists of steps.
//!
//! Where a cycle of annealing ends depends much on its start, so starts compete in a tournament with
//! no last round. Each random start gets a short cycle. The best of every few goes on to the next
//! round, whose cycles are longer.

mod cooling;
mod descent;
mod remainder;
mod slide;
mod steps;
#[cfg(test)]
mod tests;

use cooling::{Candidate, Cooling, Layers};
use descent::{Descended, Descent};
use fewadds_certificates::Circuit;
use remainder::Remainder;
use steps::Steps;
pub(crate) use steps::{Fewer, MAX_WIRES};

use crate::methods::butterflies::{Butterfly, butterflies};
use crate::support::clock::Clock;
use crate::support::objective::{Objective, Score};
use crate::support::problem::LegProblem;
use crate::support::random::Random;
use crate::support::tuning::in_place::{
    AIM_BELOW_BEST, BATCH, ENTRIES_PER_STEP, FIRST_MOVES_PER_STEP, FOR_FEWER_LAYERS, FOR_STEPS,
    GENTLE_CHANCE, GROUP, MOST_STUCK, MOVES_GROWTH, WITH_ROOM, WITHIN_LAYERS,
};
use crate::support::walk::Walk;

const MAX_WORDS: usize = MAX_WIRES / 64;

/// The starts by Gaussian elimination, which never gets stuck.
pub(crate) fn eliminated_in_place(problem: &LegProblem, _clock: &Clock) -> Vec<Circuit> {
    let mut goals = vec![Fewer::Steps];
    goals.extend(problem.objective.max_depth.map(|_| Fewer::Layers));
    let mut circuits = Vec::new();
    for goal in goals {
        if let Some(mut remainder) = Remainder::<MAX_WORDS>::of(&problem.matrix) {
            remainder.eliminate(goal);
            circuits.extend(remainder.steps().as_ref().map(Steps::circuit));
        }
    }
    circuits
}

/// A walk from `start`, if that is in place.
pub(crate) fn walk_in_place(
    start: &Circuit,
    problem: &LegProblem,
    goal: Fewer,
    random: Random,
) -> Option<Box<dyn Walk>> {
    Some(if start.inputs <= 64 {
        Box::new(Tournament::<1>::new(start, problem, goal, random)?)
    } else {
        Box::new(Tournament::<MAX_WORDS>::new(start, problem, goal, random)?)
    })
}

/// The programs that have finished a round since one last went on.
#[derive(Default)]
struct Group {
    members: usize,
    best: Option<Candidate>,
}

enum Task<const WORDS: usize> {
    Descending(Box<Descent<WORDS>>),
    /// With its round.
    Cooling(Box<Cooling<WORDS>>, usize),
}

struct Tournament<const WORDS: usize> {
    objective: Objective,
    goal: Fewer,
    whole: Remainder<WORDS>,
    butterflies: Vec<Butterfly>,
    /// One for each round.
    groups: Vec<Group>,
    task: Option<Task<WORDS>>,
    best: Candidate,
    /// The descents that got stuck before any reached a program. None once one has.
    stuck_at_first: Option<usize>,
    random: Random,
}

impl<const WORDS: usize> Tournament<WORDS> {
    fn new(start: &Circuit, problem: &LegProblem, goal: Fewer, random: Random) -> Option<Self> {
        let unlimited = Layers {
            limit: None,
            aim: None,
        };
        let mut tournament = Self {
            objective: problem.objective,
            goal,
            whole: Remainder::of(&problem.matrix)?,
            butterflies: butterflies(&problem.matrix),
            groups: Vec::new(),
            task: None,
            best: unlimited.judge(Steps::of(start)?),
            stuck_at_first: Some(0),
            random,
        };
        tournament.task = Some(tournament.cooling(tournament.best.steps.clone(), 0));
        Some(tournament)
    }

    fn score(&self, candidate: &Candidate) -> Score {
        let layers = candidate.layers() as usize;
        self.objective
            .in_place_score(candidate.steps.list.len(), layers)
    }

    fn cooling(&mut self, start: Steps, round: usize) -> Task<WORDS> {
        let limit = (self.objective.max_depth).map(|limit| limit.try_into().unwrap_or(u32::MAX));
        let fewest = self.best.layers();
        let (aim, heat) = match limit {
            // A limit that is far off is neared by stages.
            Some(limit) => {
                let aim = limit.max(fewest.saturating_sub(AIM_BELOW_BEST.max(fewest / 4)));
                // The more room there is, the more a gentle cycle gains.
                let is_gentle = fewest <= limit && self.random.chance(GENTLE_CHANCE);
                (
                    Some(aim),
                    if is_gentle {
                        &WITH_ROOM
                    } else {
                        &WITHIN_LAYERS
                    },
                )
            }
            None if self.goal == Fewer::Layers => {
                (Some(fewest.saturating_sub(1)), &FOR_FEWER_LAYERS)
            }
            None => (None, &FOR_STEPS),
        };
        let first_moves = FIRST_MOVES_PER_STEP * start.list.len() as u64;
        let moves = first_moves.saturating_mul(MOVES_GROWTH.saturating_pow(round as u32));
        let cooling = Cooling::new(start, Layers { limit, aim }, heat, moves, &mut self.random);
        Task::Cooling(Box::new(cooling), round)
    }

    fn next_task(&mut self) -> Task<WORDS> {
        let full = self.groups.iter().position(|group| group.members >= GROUP);
        if let Some(round) = full
            && let Some(winner) = std::mem::take(&mut self.groups[round]).best
        {
            return self.cooling(winner.steps, round + 1);
        }
        // On a large dense matrix every descent gets stuck.
        let is_hopeless = self.stuck_at_first.is_some_and(|stuck| stuck >= MOST_STUCK);
        if self.goal == Fewer::Layers || is_hopeless {
            return self.cooling(self.best.steps.clone(), 0);
        }
        let has_limit = self.objective.max_depth.is_some();
        let whole = self.whole.clone();
        let descent = Descent::new(whole, &self.butterflies, has_limit, &mut self.random);
        Task::Descending(Box::new(descent))
    }

    fn enter(&mut self, candidate: Candidate, round: usize) {
        if self.groups.len() <= round {
            self.groups.resize_with(round + 1, Group::default);
        }
        let group = &mut self.groups[round];
        group.members += 1;
        if (group.best.as_ref()).is_none_or(|best| candidate.merit <= best.merit) {
            group.best = Some(candidate);
        }
    }

    /// Does a little of the present task, and returns the steps that this counts as.
    fn advance(&mut self) -> u64 {
        match self.task.take().unwrap_or_else(|| self.next_task()) {
            Task::Descending(mut descent) => {
                match descent.advance(&mut self.random) {
                    Descended::NotYet => self.task = Some(Task::Descending(descent)),
                    Descended::Stuck => {
                        self.stuck_at_first = self.stuck_at_first.map(|stuck| stuck + 1)
                    }
                    Descended::To(start) => {
                        self.stuck_at_first = None;
                        self.task = Some(self.cooling(start, 0));
                    }
                }
                (self.whole.size().pow(2) as u64).div_ceil(ENTRIES_PER_STEP)
            }
            Task::Cooling(mut cooling, round) => {
                cooling.advance(BATCH, &mut self.random);
                if self.score(&cooling.best) < self.score(&self.best) {
                    self.best = cooling.best.clone();
                }
                if cooling.is_over() {
                    self.enter(cooling.best, round);
                } else {
                    self.task = Some(Task::Cooling(cooling, round));
                }
                BATCH
            }
        }
    }
}

impl<const WORDS: usize> Walk for Tournament<WORDS> {
    fn run(&mut self, clock: &Clock, floor: usize) -> u64 {
        let mut steps = 0;
        while steps < clock.steps_left() && self.best_cost().count > floor && !clock.expired() {
            steps += self.advance();
        }
        steps
    }

    fn best_cost(&self) -> Score {
        self.score(&self.best)
    }

    fn best_circuit(&self) -> Circuit {
        self.best.steps.circuit()
    }
}
