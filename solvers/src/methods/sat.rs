//! Runs varisat on a formula of the kernel's, so that it can be stopped and leaves an LRAT proof.
//!
//! varisat has no interrupt, but it gives up when a proof processor returns an error.

use std::fmt::Write;

use anyhow::Context;
use fewadds_certificates::cnf::{Cnf, Literal};
use varisat::checker::{CheckedProofStep, CheckerData, ProofProcessor};
use varisat::{ExtendFormula, Lit, Solver};

use crate::support::clock::Clock;

/// The most numbers that are held while a proof is recorded, and the most bytes that it may come
/// to.
const MAX_RECORDED: usize = 100_000_000;
const MAX_PROOF_BYTES: usize = 32_000_000;

pub(crate) enum Answer {
    Satisfied(Model),
    /// The lines of the proof.
    Refuted(Vec<String>),
    /// The formula has no solution, and the proof is too long to keep.
    TooLong,
    /// The clock ran out.
    Undecided,
}

pub(crate) const TOO_LONG: &str =
    "the SAT solver found no solution, but its proof is too long for a certificate";

pub(crate) struct Model(Vec<bool>);

impl Model {
    pub fn holds(&self, literal: Literal) -> bool {
        self.0[literal.unsigned_abs() as usize] == (literal > 0)
    }
}

/// Solves `formula`. A step of the clock is one derived clause.
pub(crate) fn solve(formula: &Cnf, clock: &Clock) -> Answer {
    let mut recorder = Recorder {
        clock,
        numbers: Vec::new(),
        given: formula.clauses().len() as u32,
        given_so_far: 0,
        steps: Vec::new(),
        recorded: 0,
    };
    let mut solver = Solver::new();
    solver.add_proof_processor(&mut recorder);
    for (index, clause) in formula.clauses().iter().enumerate() {
        if index % 1024 == 0 && clock.expired() {
            return Answer::Undecided;
        }
        solver.add_clause(
            &clause
                .iter()
                .map(|&literal| Lit::from_dimacs(literal as isize))
                .collect::<Vec<_>>(),
        );
    }
    let verdict = solver.solve();
    let literals = solver.model();
    drop(solver);
    match (verdict, literals) {
        (Ok(true), Some(literals)) => {
            let mut values = vec![false; formula.variables() + 1];
            for literal in &literals {
                values[literal.var().to_dimacs() as usize] = literal.is_positive();
            }
            Answer::Satisfied(Model(values))
        }
        (Ok(false), _) => recorder.proof().map_or(Answer::TooLong, Answer::Refuted),
        _ => Answer::Undecided,
    }
}

/// A derived clause. Its hints are indices into the given clauses and then the derived ones.
struct Step {
    clause: Vec<Literal>,
    hints: Vec<u32>,
}

struct Recorder<'a> {
    clock: &'a Clock,
    /// For each of varisat's clause numbers, ours. It interleaves given and derived clauses.
    numbers: Vec<u32>,
    given: u32,
    given_so_far: u32,
    steps: Vec<Step>,
    recorded: usize,
}

impl ProofProcessor for Recorder<'_> {
    fn process_step(&mut self, step: &CheckedProofStep, data: CheckerData) -> anyhow::Result<()> {
        match *step {
            CheckedProofStep::AddClause { .. }
            | CheckedProofStep::DuplicatedClause { .. }
            | CheckedProofStep::TautologicalClause { .. } => {
                self.numbers.push(self.given_so_far);
                self.given_so_far += 1;
            }
            CheckedProofStep::AtClause {
                clause,
                propagations,
                ..
            } => {
                let ours = |literal: &Lit| {
                    data.user_from_proof_var(literal.var())
                        .map(|variable| variable.lit(literal.is_positive()).to_dimacs() as Literal)
                };
                let clause = clause
                    .iter()
                    .map(ours)
                    .collect::<Option<Vec<_>>>()
                    .context("a hidden variable")?;
                let hints = propagations
                    .iter()
                    .map(|&id| self.numbers.get(id as usize).copied())
                    .collect::<Option<Vec<_>>>()
                    .context("an unknown clause")?;
                self.recorded += clause.len() + hints.len() + 20;
                self.numbers.push(self.given + self.steps.len() as u32);
                self.steps.push(Step { clause, hints });
                let within_budget =
                    self.steps.len() as u64 <= self.clock.steps_left() && !self.clock.expired();
                anyhow::ensure!(
                    within_budget && self.recorded <= MAX_RECORDED,
                    "out of budget"
                );
            }
            _ => {}
        }
        Ok(())
    }
}

impl Recorder<'_> {
    /// The steps that the empty clause rests on, numbered anew.
    fn proof(&self) -> Option<Vec<String>> {
        let last = self.steps.iter().position(|step| step.clause.is_empty())?;
        let mut needed = vec![false; last + 1];
        needed[last] = true;
        for index in (0..=last).rev() {
            if needed[index] {
                let derived = self.steps[index]
                    .hints
                    .iter()
                    .filter_map(|hint| hint.checked_sub(self.given));
                for step in derived {
                    needed[step as usize] = true;
                }
            }
        }
        let mut ids: Vec<usize> = (1..=self.given as usize).collect();
        let mut lines = Vec::new();
        for (step, needed) in self.steps.iter().zip(needed) {
            let id = self.given as usize + lines.len() + 1;
            ids.push(id);
            if needed {
                let hints = step.hints.iter().map(|&hint| ids[hint as usize] as Literal);
                let mut line = id.to_string();
                for number in step
                    .clause
                    .iter()
                    .copied()
                    .chain([0])
                    .chain(hints)
                    .chain([0])
                {
                    write!(line, " {number}").ok()?;
                }
                lines.push(line);
            }
        }
        (lines.iter().map(String::len).sum::<usize>() <= MAX_PROOF_BYTES).then_some(lines)
    }
}
