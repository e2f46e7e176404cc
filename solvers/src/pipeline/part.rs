//! One irreducible problem on its way through its stages.

use fewadds_certificates::{Basis, Circuit, Form, Matrix, Number, Ring};
use rustc_hash::FxHashSet;

use super::reductions::Irreducible;
use super::stages::{Stage, stages_for};
use super::starts::first_circuits;
use crate::methods::greedy::{content, inverse};
use crate::methods::value_set::MAX_MEMBERS;
use crate::support::circuits::{is_integral, matrix_over, tidy};
use crate::support::clock::Clock;
use crate::support::objective::{Cost, Objective, Score};
use crate::support::problem::LegProblem;
use crate::support::random::Random;
use crate::support::tuning::race::{BUDGET_PARTS, FIRST_HEAT};
use crate::support::tuning::starts::MARGIN;
use crate::support::walk::Walk;

/// No program has fewer additions than it has directions to compute, beyond its generators.
pub(crate) fn counting_floor(matrix: &Matrix, basis: Basis) -> usize {
    let mut directions: FxHashSet<Form> = matrix
        .rows
        .iter()
        .map(|row| row.scaled(&inverse(&content(row))))
        .collect();
    directions.remove(&Form::default());
    if basis == Basis::Fixed {
        directions.extend((0..matrix.columns).map(Form::unit));
    }
    directions.len().saturating_sub(matrix.columns)
}

/// With shifts alone, each odd part of a row that is no input takes an adder.
fn floor_of(problem: &LegProblem) -> usize {
    let matrix = &problem.matrix;
    if !problem.is_for_adders() {
        return counting_floor(matrix, problem.basis);
    }
    let mut values: FxHashSet<Form> = (0..matrix.columns).map(Form::unit).collect();
    for row in matrix.rows.iter().filter(|row| !row.terms().is_empty()) {
        let odd_part = row.scaled(&Number::two_to(-row.twos()));
        if !values.contains(&odd_part.negated()) {
            values.insert(odd_part);
        }
    }
    values.len() - matrix.columns
}

pub(super) struct Worker {
    pub walk: Box<dyn Walk>,
    /// The best cost that it has handed in.
    offered: Score,
    /// Its steps in this stage.
    pub steps: u64,
    pub has_ended: bool,
}

/// The stage that is running, between two points of the runner's progress.
pub(super) struct Present {
    stage: Stage,
    pub began_at: f64,
    pub ends_at: f64,
    /// In a race, the steps of the present heat, and of each walk once that is over.
    heat: u64,
    heat_ends_at: u64,
}

impl Present {
    /// The most steps that `worker` may take before the others have to catch up.
    pub fn steps_for(&self, worker: &Worker) -> u64 {
        if self.stage.is_race {
            return self.heat_ends_at.saturating_sub(worker.steps);
        }
        u64::MAX
    }
}

pub(super) struct Part {
    pub problem: LegProblem,
    /// No circuit has fewer additions.
    pub floor: usize,
    pub best: Circuit,
    /// Whether `best` has changed since a leg last took it.
    pub is_new: bool,
    /// Fingerprints can collide, so this is the best that is known to compute the matrix.
    checked: Circuit,
    may_divide: bool,
    /// The circuits that the next stage begins with, the best first.
    starts: Vec<Circuit>,
    stages: std::vec::IntoIter<Stage>,
    pub present: Option<Present>,
    pub workers: Vec<Worker>,
}

impl Part {
    /// Finds its starts.
    pub fn new(part: &Irreducible, clock: &Clock, left_out: Option<&str>) -> Self {
        let Irreducible { problem, known } = part;
        let objective = problem.objective;
        let mut starts = first_circuits(problem, clock, left_out);
        for circuit in known {
            if !starts.contains(circuit) {
                starts.push(circuit.clone());
            }
        }
        starts.sort_by_cached_key(|start| objective.of_circuit(start));
        let best = starts[0].clone();
        // A start that is far behind, such as a scheme written out naively, is not worth a thread.
        // Under a limit on depth it may have the room that the others lack.
        if objective.max_depth.is_none() {
            let least = objective.of_circuit(&best).core.count;
            starts.retain(|start| objective.of_circuit(start).core.count <= least + least / MARGIN);
        }
        let mut stages = stages_for(problem);
        if let Some(name) = left_out {
            stages = stages
                .into_iter()
                .filter_map(|stage| stage.without(name))
                .collect();
        }
        let divides_already = objective.cost == Cost::Additions && !is_integral(&best);
        Self {
            floor: floor_of(problem),
            checked: best.clone(),
            best,
            is_new: true,
            may_divide: problem.ring != Ring::Z || divides_already,
            starts,
            stages: stages.into_iter(),
            present: None,
            workers: Vec::new(),
            problem: problem.clone(),
        }
    }

    /// Whether no set can hold its values.
    pub fn is_too_large(&self) -> bool {
        let shifts = match self.problem.is_for_adders() {
            true => Score::of(&self.best).scalings,
            false => 0,
        };
        self.best.inputs + self.best.gates.len() - shifts > MAX_MEMBERS
    }

    fn is_open(&self) -> bool {
        let objective = self.problem.objective;
        let has_too_many_layers = objective.in_place && !objective.admits(&self.best);
        has_too_many_layers || Score::of(&self.best) > Score::of_additions(self.floor)
    }

    /// Ends its stage if that is due, and begins the next that has anything to do, with so many
    /// `walks` unless the stage says otherwise.
    pub fn move_on(&mut self, walks: usize, clock: &Clock, random: &mut Random) {
        while !self.is_busy(clock) {
            self.end_stage();
            if !self.is_open() || clock.is_over() {
                return;
            }
            let Some(stage) = self.stages.next() else {
                return;
            };
            self.begin_stage(stage, walks, clock, random);
        }
    }

    fn is_busy(&self, clock: &Clock) -> bool {
        let Some(present) = &self.present else {
            return false;
        };
        let is_decided = present.stage.is_race && self.workers.len() < 2;
        let has_work = self.workers.iter().any(|worker| !worker.has_ended);
        self.is_open() && has_work && !is_decided && !clock.until(present.ends_at).is_over()
    }

    fn begin_stage(&mut self, stage: Stage, walks: usize, clock: &Clock, random: &mut Random) {
        // Two starts need no race, if each can have a thread.
        if stage.is_race && self.starts.len() <= walks.min(2) {
            return;
        }
        let wanted = if stage.takes_every_start() {
            self.starts.len()
        } else {
            walks
        };
        let mut usable: Vec<&Circuit> = self.starts.iter().collect();
        let mut next = 0;
        while self.workers.len() < wanted && !usable.is_empty() && !clock.expired() {
            if next == usable.len() && stage.takes_every_start() {
                break;
            }
            next %= usable.len();
            let Some(walk) = stage
                .engine
                .begin(usable[next], &self.problem, random.fork())
            else {
                usable.remove(next);
                continue;
            };
            self.workers.push(Worker {
                walk,
                offered: Score::of_additions(usize::MAX),
                steps: 0,
                has_ended: false,
            });
            next += 1;
        }
        let began_at = clock.progress();
        let share = if self.stages.len() == 0 {
            1.0
        } else {
            stage.share
        };
        let ends_at = 1.0 - (1.0 - share) * (1.0 - began_at);
        let heat = (clock.until(ends_at).steps_left() / BUDGET_PARTS).clamp(1, FIRST_HEAT);
        self.present = Some(Present {
            stage,
            began_at,
            ends_at,
            heat,
            heat_ends_at: heat,
        });
    }

    /// Takes in what the walks have found in a round, and ends a heat that is over.
    pub fn take_stock(&mut self) {
        let objective = self.problem.objective;
        // A walk may count operations where the job counts additions.
        let of_walks = if objective.in_place {
            objective
        } else {
            Objective::of(Cost::Operations)
        };
        for worker in &mut self.workers {
            let found = worker.walk.best_cost();
            let may_be_better = found < of_walks.of_circuit(&self.best).core;
            if found < worker.offered && may_be_better {
                let mut circuit = worker.walk.best_circuit();
                // In place a value may have to be computed twice.
                if self.problem.basis == Basis::Fixed && !objective.in_place {
                    circuit = tidy(&circuit, self.problem.ring);
                }
                let is_better = objective.of_circuit(&circuit) < objective.of_circuit(&self.best);
                if is_better && (self.may_divide || is_integral(&circuit)) {
                    self.best = circuit;
                    self.is_new = true;
                }
            }
            worker.offered = found;
        }
        if let Some(present) = &mut self.present
            && present.stage.is_race
            && (self.workers.iter())
                .all(|worker| worker.has_ended || present.steps_for(worker) == 0)
        {
            self.workers.sort_by_key(|worker| worker.offered);
            self.workers.truncate(self.workers.len().div_ceil(2));
            present.heat *= 2;
            present.heat_ends_at += present.heat;
        }
    }

    /// Checks the best circuit, and settles what the next stage begins with.
    fn end_stage(&mut self) {
        let Some(present) = self.present.take() else {
            return;
        };
        let workers = std::mem::take(&mut self.workers);
        let LegProblem {
            matrix,
            ring,
            basis,
            objective,
            ..
        } = &self.problem;
        if self.best != self.checked {
            // A core in a free basis is checked with its basis change, by the leg.
            if *basis == Basis::Free || matrix_over(&self.best, *ring) == *matrix {
                self.checked = self.best.clone();
            } else {
                self.best = self.checked.clone();
                self.is_new = true;
                return;
            }
        }
        if present.stage.takes_every_start() && !workers.is_empty() {
            self.starts = workers
                .iter()
                .map(|worker| worker.walk.best_circuit())
                .collect();
            self.starts.retain(|start| objective.admits(start));
            self.starts
                .sort_by_cached_key(|start| objective.of_circuit(start));
            if present.stage.is_race {
                self.starts.truncate(1);
            }
            if !self.starts.is_empty() {
                return;
            }
        }
        let is_ahead =
            |start: &Circuit| objective.of_circuit(&self.best) < objective.of_circuit(start);
        if self.starts.first().is_none_or(is_ahead) {
            self.starts = vec![self.best.clone()];
        }
    }
}
