//! The checker's front door, and the type that only it can make.

mod bounds;
pub(crate) mod certificate;
mod lifts;
mod listing;
pub(crate) mod provenance;

use std::collections::BTreeSet;

use num_bigint::BigInt;

use crate::algebra::echelon::{independent, independent_mod};
use crate::algebra::limits::Work;
use crate::evidence::lift::{NoLift, NoLiftModFour};
use crate::program::evaluate::{Evaluation, evaluate};
use crate::program::expand::first_mismatch;
use crate::program::layout::Layout;
use crate::program::refute::refutation;
use crate::{
    Basis, Counts, Form, Goal, Leg, LegProgram, Matrix, Op, Prime, Problem, Program, Rejection, Ring, Tally,
};
use bounds::Bounds;
use provenance::Provenance;

/// A program that the checker has accepted, with what it counted. See the crate's example.
#[derive(Clone, Debug)]
pub struct Verified {
    goal: Goal,
    ring: Ring,
    program: Program,
    layout: Layout,
    legs: Vec<Matrix>,
    tallies: Vec<[Tally; 2]>,
    counted_whole: Option<String>,
    /// The values that the core of a plain matrix reads, in a free basis.
    generators: Vec<Form>,
    bounds: Bounds,
    no_lift: Option<NoLift>,
    no_lift_mod_four: Option<NoLiftModFour>,
    provenance: Provenance,
}

impl Verified {
    /// Checks that `program` solves `problem` over `ring`, for entries that do not commute.
    ///
    /// A program over Q that needs no denominator is accepted over Z. One whose basis changes are
    /// not square is accepted in a fixed basis, with all its lines counted.
    pub fn check(problem: Problem, ring: Ring, program: Program) -> Result<Self, Rejection> {
        Self::check_goal(problem.into(), ring, program)
    }

    /// [`Self::check`], for any goal.
    pub fn check_goal(goal: Goal, ring: Ring, mut program: Program) -> Result<Self, Rejection> {
        if let Goal::Problem(problem) = &goal {
            problem.check_size()?;
        }
        program.check_structure(goal.inputs(), goal.outputs())?;
        let goal = match goal {
            Goal::Problem(Problem::Matrix(matrix)) if ring == Ring::F2 => {
                if let Some(entry) = matrix.entries().find(|entry| entry.parity().is_none()) {
                    return Err(Rejection::Malformed(format!("the entry {entry} has no value mod 2")));
                }
                Problem::Matrix(matrix.mod_two()).into()
            }
            Goal::Tensor(tensor) if tensor.is_binary() && ring != Ring::F2 => {
                return Err(Rejection::Malformed(format!(
                    "{tensor} is a product over F2, so it cannot be checked over {ring}"
                )));
            }
            other => other,
        };
        let ring = narrowest_ring(&program, ring)?;
        // A wrong output is the better message, so a fault in the layout waits for that check.
        let layout = Layout::new(&goal, &program);
        let mut counted_whole = layout.as_ref().ok().and_then(|layout| layout.basis_fault(&goal, &program));
        counted_whole =
            counted_whole.or_else(|| program.core.as_ref().and_then(|_| goal.free_basis_fault(ring)));
        // A correct scheme's generators are independent, but a plain matrix of deficient rank could
        // hide its rows in a singular map.
        let has_generators = !goal.is_bilinear() && program.core.is_some() && counted_whole.is_none();
        let mut wanted = program.outputs.clone();
        if has_generators && let Ok(layout) = &layout {
            wanted.extend(layout.interface(&program, Leg::U));
        }
        let mut evaluation = evaluate(&program, goal.inputs(), &wanted, ring)?;
        let mut generators = evaluation.outputs.split_off(program.outputs.len());
        if let Some(mismatch) = first_mismatch(&goal, &evaluation, ring == Ring::F2)? {
            return Err(refutation(&goal, ring, evaluation, mismatch));
        }
        let layout = layout?;
        if !independent_over(ring, &generators, &mut Work::default())? {
            counted_whole = Some("the basis change is not invertible".into());
        }
        if counted_whole.is_some() {
            program.core = None;
            generators = Vec::new();
        }
        let legs = legs(&goal, evaluation);
        let tallies = layout.tallies(&goal, &program);
        let provenance = Provenance::default();
        Ok(Self {
            goal,
            ring,
            program,
            layout,
            legs,
            tallies,
            counted_whole,
            generators,
            bounds: Bounds::default(),
            no_lift: None,
            no_lift_mod_four: None,
            provenance,
        })
    }

    /// Records how the program was made. Nothing in `provenance` is a claim.
    pub fn with_provenance(self, provenance: Provenance) -> Self {
        Self { provenance, ..self }
    }

    /// The same program, with no bound and no proof about a lift.
    pub fn without_evidence(self) -> Self {
        Self { bounds: Bounds::default(), no_lift: None, no_lift_mod_four: None, ..self }
    }

    /// What the program computes.
    pub fn goal(&self) -> &Goal {
        &self.goal
    }

    /// The same, where the goal is a matrix product or a plain matrix.
    ///
    /// For a tensor it is the matrix that takes the monomials aᵢ·bⱼ to the outputs.
    pub fn problem(&self) -> &Problem {
        self.goal.as_problem()
    }

    /// Where the program is valid.
    pub fn ring(&self) -> Ring {
        self.ring
    }

    /// The basis model in which the program was counted.
    pub fn basis(&self) -> Basis {
        self.program.basis()
    }

    /// The program.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// U, V and W, with a row for each product; or the one plain matrix.
    pub fn legs(&self) -> &[Matrix] {
        &self.legs
    }

    /// The leg that an input or a line's value belongs to: W for a product, none for a zero.
    pub fn leg_of(&self, value: usize) -> Option<Leg> {
        self.layout.legs[value]
    }

    /// One leg's part of the program.
    pub fn leg_program(&self, leg: Leg) -> LegProgram {
        LegProgram::cut(&self.goal, &self.program, &self.layout, leg)
    }

    /// The operations of one leg in the core.
    pub fn core_tally(&self, leg: Leg) -> Tally {
        self.tallies[leg as usize][0]
    }

    /// The operations of one leg's basis change.
    pub fn basis_tally(&self, leg: Leg) -> Tally {
        self.tallies[leg as usize][1]
    }

    /// For U, V and W, the most additions on a path through the leg's core as it runs.
    pub fn depths(&self) -> [usize; 3] {
        self.layout.depths(&self.program)
    }

    /// The depth of the deepest leg.
    pub fn depth(&self) -> usize {
        self.depths().into_iter().max().unwrap_or(0)
    }

    /// The totals.
    pub fn counts(&self) -> Counts {
        let total = |count: fn(&[Tally; 2]) -> usize| self.tallies.iter().map(count).sum();
        Counts {
            rank: self.program.lines.iter().filter(|op| matches!(op, Op::Multiply(..))).count(),
            additions: total(|[core, _]| core.additions),
            negations: total(|[core, _]| core.negations),
            scalings: total(|[core, _]| core.scalings),
            basis_additions: total(|[_, basis]| basis.additions),
        }
    }

    /// The denominators that a program over Q needs.
    pub fn denominators(&self) -> BTreeSet<BigInt> {
        let fractions = self.program.constants().filter(|(_, x)| self.ring == Ring::Q && !x.is_integer());
        fractions.map(|(_, x)| x.to_ratio().denom().clone()).collect()
    }

    /// Why a program that asked for a free basis was counted as a whole.
    pub fn counted_whole(&self) -> Option<&str> {
        self.counted_whole.as_deref()
    }

    /// The checked proof that there is no lift.
    pub fn no_lift(&self) -> Option<&NoLift> {
        self.no_lift.as_ref()
    }

    /// The checked proof that there is no lift with any coefficients.
    pub fn no_lift_mod_four(&self) -> Option<&NoLiftModFour> {
        self.no_lift_mod_four.as_ref()
    }

    /// Whether it holds a proof of no lift, of either kind.
    pub fn refutes_lift(&self) -> bool {
        self.no_lift.is_some() || self.no_lift_mod_four.is_some()
    }

    /// How the program was made.
    pub fn provenance(&self) -> &Provenance {
        &self.provenance
    }
}

fn narrowest_ring(program: &Program, stated: Ring) -> Result<Ring, Rejection> {
    let mut fractions =
        program.constants().filter(|(_, x)| !x.is_integer()).map(|(line, x)| (line, x.clone()));
    match stated {
        Ring::Z => fractions
            .next()
            .map_or(Ok(Ring::Z), |(line, constant)| Err(Rejection::NotOverZ { line, constant })),
        Ring::Q => Ok(if fractions.next().is_some() { Ring::Q } else { Ring::Z }),
        Ring::F2 => match fractions.find(|(_, x)| x.parity().is_none()) {
            Some((line, constant)) => Err(Rejection::NoValueModTwo { line, constant }),
            None => Ok(Ring::F2),
        },
    }
}

fn independent_over(ring: Ring, forms: &[Form], work: &mut Work) -> Result<bool, Rejection> {
    if ring == Ring::F2 { independent_mod(Prime::Two, forms, work) } else { independent(forms, work) }
}

/// Reads the legs off the evaluation of a bilinear program.
fn legs(goal: &Goal, evaluation: Evaluation) -> Vec<Matrix> {
    if !goal.is_bilinear() {
        return vec![Matrix { columns: goal.inputs(), rows: evaluation.outputs }];
    }
    let shifted = |form: &Form, by: usize| {
        Form::from_terms(form.terms().iter().map(|(atom, x)| (atom - by, x.clone())))
    };
    let [a_entries, b_entries, _] = goal.sizes();
    let products = &evaluation.products;
    let outputs = evaluation.outputs.iter().map(|form| shifted(form, goal.inputs()));
    vec![
        Matrix { columns: a_entries, rows: products.iter().map(|product| product.left.clone()).collect() },
        Matrix {
            columns: b_entries,
            rows: products.iter().map(|product| shifted(&product.right, a_entries)).collect(),
        },
        Matrix { columns: products.len(), rows: outputs.collect() }.transposed(),
    ]
}
