//! Gives signs to a scheme that is known only mod 2: parity elimination first, then SAT.

use std::collections::BTreeMap;

use fewadds_certificates::cnf::TRUE;
use fewadds_certificates::lift::{
    GraphFormula, NoLiftProof, SchemeFormula, SignProblem, Word, graph_to_lift,
};
use fewadds_certificates::limits::Work;
use fewadds_certificates::{Form, Leg, Matrix, Number, Verified};

use super::Signs;
use super::fitting::fit_signs;
use crate::methods::sat::{self, Answer, Model};
use crate::support::bit_row::{BitRow, Echelon};
use crate::support::clock::Clock;
use crate::support::failure::Failure;
use crate::support::tuning::scheme_signs::{JOINT_SHARE, JOINT_STEPS};

/// Signed legs with the support of `input`. Where it can be done, they are legs onto which
/// `input`'s own program lifts, and otherwise legs under which most of its gates hold.
pub(crate) fn lift_scheme(
    input: &Verified,
    clock: &Clock,
) -> Result<Signs<Vec<Matrix>, NoLiftProof>, Failure> {
    let problem = SignProblem::new(input)?;
    match parity_contradiction(&problem, clock) {
        Signs::Impossible(equations) => {
            return Ok(Signs::Impossible(NoLiftProof::SchemeParity { equations }));
        }
        Signs::Undecided => return Ok(Signs::Undecided),
        Signs::Found(()) => {}
    }
    let formula = problem.formula(&mut Work::default())?;
    let model = match sat::solve(&formula.cnf, clock) {
        Answer::Satisfied(model) => model,
        Answer::Refuted(lrat) => return Ok(Signs::Impossible(NoLiftProof::SchemeSat { lrat })),
        Answer::TooLong => return Err(Failure::Undecided(sat::TOO_LONG.into())),
        Answer::Undecided => return Ok(Signs::Undecided),
    };
    let minus_in = |model: Model| {
        formula
            .signs
            .iter()
            .map(|&literal| model.holds(literal))
            .collect()
    };
    let minus: Vec<bool> = with_program(input, formula.clone(), clock).map_or_else(
        || fit_signs(input, &problem, minus_in(model), clock),
        minus_in,
    );
    let mut signs = minus
        .into_iter()
        .map(|minus| Number::from(if minus { -1 } else { 1 }));
    let mut signed_row =
        |row: &Form| Form::from_terms(row.terms().iter().map(|term| term.0).zip(&mut signs));
    Ok(Signs::Found(
        input
            .legs()
            .iter()
            .map(|leg| Matrix {
                columns: leg.columns,
                rows: leg.rows.iter().map(&mut signed_row).collect(),
            })
            .collect(),
    ))
}

/// The names of equations whose parities sum to 0 = 1, if there are such.
fn parity_contradiction(problem: &SignProblem, clock: &Clock) -> Signs<(), Vec<String>> {
    // A row is the signs, the right side, and then which of the kept equations it is the sum of.
    let signs = problem.signs();
    let length = 2 * problem.signs() + 2;
    let mut echelon = Echelon::default();
    let mut kept = Vec::new();
    for equation in problem.equations() {
        if clock.expired() {
            return Signs::Undecided;
        }
        let right_side = (equation.negatives % 2 == 1).then_some(signs);
        let bits = equation
            .terms
            .as_flattened()
            .iter()
            .copied()
            .chain(right_side)
            .chain([signs + 1 + echelon.rank()]);
        kept.push(equation);
        match echelon.insert(BitRow::new(length, bits), signs) {
            Some(rest) if rest.get(signs) => {
                return Signs::Impossible(
                    rest.ones()
                        .skip(1)
                        .map(|bit| problem.name(kept[bit - signs - 1]))
                        .collect(),
                );
            }
            Some(_) => drop(kept.pop()),
            None => {}
        }
    }
    Signs::Found(())
}

/// A solution of the scheme's formula under which each leg's graph lifts as well.
///
/// This is only a short cut. A graph past a limit is met again, and reported, when its leg is
/// lifted.
fn with_program(
    input: &Verified,
    SchemeFormula { mut cnf, signs }: SchemeFormula,
    clock: &Clock,
) -> Option<Model> {
    let mut signs = signs.into_iter();
    for (leg, matrix) in Leg::ALL.into_iter().zip(input.legs()) {
        let graph = graph_to_lift(&input.leg_program(leg), leg).ok()?;
        let mut wanted_rows: Vec<BTreeMap<usize, Word>> =
            vec![BTreeMap::new(); graph.outputs.len()];
        for (row, form) in matrix.rows.iter().enumerate() {
            for (&(column, _), sign) in form.terms().iter().zip(&mut signs) {
                let (output, input) = if leg == Leg::W {
                    (column, row)
                } else {
                    (row, column)
                };
                wanted_rows[output].insert(input, vec![TRUE, sign]);
            }
        }
        GraphFormula::encode(&mut cnf, &graph, &wanted_rows, leg).ok()?;
    }
    match sat::solve(
        &cnf,
        &clock
            .share(JOINT_SHARE)
            .with_steps(clock.steps_left().min(JOINT_STEPS)),
    ) {
        Answer::Satisfied(model) => Some(model),
        _ => None,
    }
}
