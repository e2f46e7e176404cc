//! Gives signs to one leg's program, by backtracking, by SAT, or by both.

use fewadds_certificates::cnf::Cnf;
use fewadds_certificates::lift::{GraphFormula, graph_to_lift};
use fewadds_certificates::{Circuit, Gate, Leg, LegProgram, Matrix, Ring, Signed};

use super::backtrack::backtrack;
use super::{LiftSolver, Signs};
use crate::methods::greedy::greedy_circuit;
use crate::methods::sat::{self, Answer};
use crate::support::circuits::tidy;
use crate::support::clock::Clock;
use crate::support::failure::Failure;
use crate::support::objective::Score;
use crate::support::plan::turned;

/// Lifts a tall F2 program onto `matrix` by backtracking.
pub(crate) fn lift_by_backtracking(
    program: &LegProgram,
    matrix: &Matrix,
    clock: &Clock,
) -> Signs<LegProgram, ()> {
    let Ok(graph) = graph_to_lift(program, Leg::U) else {
        return Signs::Undecided;
    };
    match backtrack(&graph, matrix, clock) {
        Signs::Found(subtracts) => {
            Signs::Found(finish(with_signs(program, Leg::U, &subtracts), matrix))
        }
        Signs::Impossible(()) => Signs::Impossible(()),
        Signs::Undecided => Signs::Undecided,
    }
}

/// Lifts a leg's program, as it runs, onto the tall `matrix`. The result is tall, or an LRAT proof.
pub(crate) fn lift_leg(
    program: &LegProgram,
    leg: Leg,
    matrix: &Matrix,
    solver: LiftSolver,
    clock: &Clock,
) -> Result<Signs<LegProgram, Vec<String>>, Failure> {
    let mut cnf = Cnf::default();
    let variables = GraphFormula::onto(&mut cnf, &graph_to_lift(program, leg)?, matrix, leg)?;
    let tall = turned(program, leg);
    let backtracked = match solver {
        LiftSolver::Sat => Signs::Undecided,
        LiftSolver::Both => lift_by_backtracking(&tall, matrix, &clock.share(0.5)),
        LiftSolver::Backtrack => match lift_by_backtracking(&tall, matrix, clock) {
            Signs::Found(signed) => return Ok(Signs::Found(signed)),
            Signs::Undecided => return Ok(Signs::Undecided),
            // Only the SAT solver leaves a proof that the kernel can check.
            impossible => impossible,
        },
    };
    match (sat::solve(&cnf, clock), backtracked) {
        (Answer::Satisfied(_), Signs::Impossible(()))
        | (Answer::Refuted(_) | Answer::TooLong, Signs::Found(_)) => Err(Failure::Internal(
            format!("SAT and backtracking disagree on whether {leg} lifts"),
        )),
        (Answer::Satisfied(model), _) => {
            let subtracts: Vec<bool> = variables
                .gates
                .iter()
                .map(|&literal| model.holds(literal))
                .collect();
            let mut signed = with_signs(program, leg, &subtracts);
            let last = match &mut signed.basis {
                Some(basis) if leg == Leg::W => basis,
                _ => &mut signed.core,
            };
            for (output, &literal) in last.outputs.iter_mut().zip(&variables.outputs) {
                *output = output.map(|x| x.negated_if(model.holds(literal)));
            }
            Ok(Signs::Found(finish(turned(&signed, leg), matrix)))
        }
        (Answer::Refuted(proof), _) => Ok(Signs::Impossible(proof)),
        (Answer::TooLong, _) => Err(Failure::Undecided(sat::TOO_LONG.into())),
        (Answer::Undecided, Signs::Found(signed)) => Ok(Signs::Found(signed)),
        (Answer::Undecided, _) => Ok(Signs::Undecided),
    }
}

/// The program of [`graph_to_lift`], with these signs on its gates in the order in which they run.
fn with_signs(program: &LegProgram, leg: Leg, subtracts: &[bool]) -> LegProgram {
    let mut basis = program
        .basis
        .as_ref()
        .map(|basis| Circuit::naive(&basis.matrix_mod_two()));
    let mut core = program.core.clone();
    let mut parts: Vec<&mut Circuit> = basis.iter_mut().chain([&mut core]).collect();
    if leg == Leg::W {
        parts.reverse();
    }
    let mut signs = subtracts.iter();
    for part in parts {
        for (gate, &negative) in part.gates.iter_mut().zip(&mut signs) {
            if let Gate::Sum(x, y) = gate {
                x.negative = false;
                y.negative = negative;
            }
        }
        for output in part.outputs.iter_mut().flatten() {
            *output = Signed::plus(output.value.0);
        }
    }
    LegProgram { basis, core }
}

/// Negates the outputs that came out as minus their rows, and shares work in the basis change.
fn finish(mut program: LegProgram, matrix: &Matrix) -> LegProgram {
    let found = program.whole(Leg::U).matrix();
    for ((output, found), wanted) in program
        .core
        .outputs
        .iter_mut()
        .zip(&found.rows)
        .zip(&matrix.rows)
    {
        *output = output.map(|x| x.negated_if(found != wanted));
    }
    let shared = |basis: Circuit| {
        std::cmp::min_by_key(
            greedy_circuit(&basis.matrix(), &Clock::endless()),
            basis,
            Score::of,
        )
    };
    LegProgram {
        basis: program.basis.map(shared),
        core: tidy(&program.core, Ring::Z),
    }
}
