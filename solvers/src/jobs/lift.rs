//! From F2 to every ring: signs for a program, or for a whole scheme.

use fewadds_certificates::cnf::Cnf;
use fewadds_certificates::lift::{GraphFormula, NoLift, SignProblem, graph_to_lift};
use fewadds_certificates::limits::Work;
use fewadds_certificates::{Form, Leg, Matrix, Number, Ring, Verified};
use rustc_hash::FxHashMap;

use crate::methods::greedy::greedy_circuit;
use crate::methods::local::{counting_floor, shorten_basis_changes, shorten_cores};
use crate::methods::signs::{LiftSolver, Signs, lift_leg, lift_scheme};
use crate::support::budget::{Clock, Observer};
use crate::support::failure::Failure;
use crate::support::plan::{Plan, plain};
use crate::support::run::{Run, Settings};
use crate::support::tuning::lift::{DEFAULT_SECONDS, REPAIR_STEPS};

/// The options of [`lift`].
#[derive(Clone, Copy, Debug, Default)]
pub struct LiftOptions<'a> {
    /// The signed scheme that the program must compute. Without it, the scheme's signs are sought too.
    pub onto: Option<&'a Verified>,
    /// Who finds the signs of the program.
    pub solver: LiftSolver,
}

/// Lifts a program over F2. The result is over Z, or it is `input` with a checked proof that it has
/// no lift. A step is a sign tried or a clause derived, and each solver call has the whole budget.
pub fn lift(
    input: &Verified,
    options: LiftOptions,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Verified, Failure> {
    check_liftable(input, options.onto)?;
    let (clock, mut run) = (settings.budget.start(DEFAULT_SECONDS), Run::new(settings, observer));
    let undecided = || Failure::Undecided("no lift was found or refuted within the budget".into());
    let LiftOptions { onto, solver } = options;
    let (problem, matrices) = match (onto, input.problem()) {
        (Some(onto), _) => (onto.problem().clone(), matched_legs(input, onto)?),
        (None, problem) => match lift_scheme(input, &clock)? {
            Signs::Found(matrices) => (problem.clone(), matrices),
            Signs::Impossible(proof) => {
                return Ok(run.sign(input.clone().with_no_lift(proof)?, "lift", input));
            }
            Signs::Undecided => return Err(undecided()),
        },
    };
    let mut plan = Plan { problem, ring: Ring::Z, basis: input.basis(), legs: Vec::new() };
    let mut floors = vec![usize::MAX; matrices.len()];
    for (leg, matrix) in Leg::ALL.into_iter().zip(&matrices) {
        match lift_leg(&input.leg_program(leg), leg, matrix, solver, &clock)? {
            Signs::Found(signed) => plan.legs.push(signed),
            Signs::Impossible(lrat) if onto.is_some() => {
                let proof = NoLift::ProgramSat { leg, rows: matrix.to_text(), lrat };
                return Ok(run.sign(input.clone().with_no_lift(proof)?, "lift", input));
            }
            Signs::Undecided if onto.is_some() => return Err(undecided()),
            _ => {
                observer.note(&format!("the scheme lifts, but no signs were found for its program for {leg}, so that leg was searched anew"));
                plan.legs.push(plain(greedy_circuit(matrix, &Clock::of_steps(0))));
                floors[leg as usize] = counting_floor(matrix, plan.basis);
            }
        }
    }
    shorten_cores(&mut plan, &matrices, &floors, &clock.capped(REPAIR_STEPS), &mut run);
    shorten_basis_changes(&mut plan, &matrices, &clock.capped(REPAIR_STEPS), &mut run);
    Ok(run.sign(plan.certify()?, "lift", input))
}

/// One formula that has a solution exactly if the scheme lifts, or the program lifts onto `onto`.
pub fn lift_formula(input: &Verified, onto: Option<&Verified>) -> Result<Cnf, Failure> {
    check_liftable(input, onto)?;
    let Some(onto) = onto else { return Ok(SignProblem::new(input)?.formula(&mut Work::default())?.cnf) };
    let mut cnf = Cnf::default();
    for (leg, matrix) in Leg::ALL.into_iter().zip(&matched_legs(input, onto)?) {
        GraphFormula::onto(&mut cnf, &graph_to_lift(&input.leg_program(leg), leg)?, matrix, leg)?;
    }
    Ok(cnf)
}

fn check_liftable(input: &Verified, onto: Option<&Verified>) -> Result<(), Failure> {
    if input.ring() != Ring::F2 || input.program().constants().next().is_some() {
        return Err(Failure::Unsuitable("only a program that is reduced mod 2 can be lifted".into()));
    }
    if onto.is_none() && input.problem().shape().is_none() {
        return Err(Failure::Unsuitable("the signs of a plain matrix must be given: use --onto".into()));
    }
    Ok(())
}

/// The legs of `onto`, with its products in the order of those of `input`.
fn matched_legs(input: &Verified, onto: &Verified) -> Result<Vec<Matrix>, Failure> {
    let is_small = |entry: &Number| entry.to_small_integer().is_some();
    if onto.ring() != Ring::Z || !onto.legs().iter().flat_map(Matrix::entries).all(is_small) {
        return Err(Failure::Unsuitable(format!(
            "the scheme to lift onto must have small integers and hold over Z, and this one is over {}",
            onto.ring()
        )));
    }
    let mismatch = || Failure::Unsuitable("the scheme to lift onto is not the program's scheme mod 2".into());
    if onto.legs().iter().map(Matrix::mod_two).eq(input.legs().iter().cloned()) {
        return Ok(onto.legs().to_vec());
    }
    if input.problem() != onto.problem() || input.counts().rank != onto.counts().rank {
        return Err(mismatch());
    }
    let rows_of = |scheme: &Verified, product: usize| -> Vec<Form> {
        scheme.legs().iter().map(|leg| leg.rows[product].mod_two()).collect()
    };
    let mut unused: FxHashMap<Vec<Form>, Vec<usize>> = FxHashMap::default();
    (0..onto.counts().rank)
        .for_each(|product| unused.entry(rows_of(onto, product)).or_default().push(product));
    let order: Option<Vec<usize>> =
        (0..input.counts().rank).map(|product| unused.get_mut(&rows_of(input, product))?.pop()).collect();
    let order = order.ok_or_else(mismatch)?;
    Ok(onto
        .legs()
        .iter()
        .map(|leg| Matrix {
            columns: leg.columns,
            rows: order.iter().map(|&product| leg.rows[product].clone()).collect(),
        })
        .collect())
}
