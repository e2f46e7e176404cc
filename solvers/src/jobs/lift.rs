//! From F2 to every ring: signs for a program, or for a whole scheme.

use fewadds_certificates::cnf::Cnf;
use fewadds_certificates::lift::{GraphFormula, NoLiftProof, SignProblem, graph_to_lift};
use fewadds_certificates::limits::Work;
use fewadds_certificates::{Form, Leg, Matrix, Number, Ring, Spec, Verified};
use rustc_hash::FxHashMap;

use super::polish::polish;
use crate::methods::greedy::greedy_circuit;
use crate::methods::hensel::{self, Lifted};
use crate::methods::signs::{LiftSolver, Signs, lift_leg, lift_scheme};
use crate::pipeline::{counting_floor, shorten_basis_changes, shorten_cores};
use crate::support::budget::{Budget, Observer};
use crate::support::clock::Clock;
use crate::support::failure::Failure;
use crate::support::plan::{Plan, plain};
use crate::support::run::{Run, Settings};
use crate::support::tuning::lift::{
    DEFAULT_SECONDS, HENSEL_SHARE, HENSEL_TRIES, REPAIR_STEPS, SIGNS_SHARE, SIGNS_STEPS,
};

/// The options of [`lift_with`].
#[derive(Clone, Copy, Debug, Default)]
pub struct LiftOptions<'a> {
    /// The signed scheme that the program must compute. Without it, the scheme's signs are sought
    /// too.
    pub onto: Option<&'a Verified>,
    /// Who finds the signs of the program.
    pub solver: LiftSolver,
}

/// Lifts a program over F2. The result is over Z, or it is `input` with a checked proof that it has
/// no lift. A step is a sign tried or a clause derived, and each solver call has the whole budget.
fn lift_signs(
    input: &Verified,
    options: LiftOptions,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Verified, Failure> {
    check_liftable(input, options.onto)?;
    let clock = settings.budget.start(DEFAULT_SECONDS);
    let mut run = Run::new(settings, observer);
    let undecided = || Failure::Undecided("no lift was found or refuted within the budget".into());
    let LiftOptions { onto, solver } = options;
    let (spec, matrices) = match (onto, input.spec()) {
        (Some(onto), _) => (onto.spec().clone(), matched_legs(input, onto)?),
        (None, spec) if !takes_signs(spec) => {
            return Err(Failure::Unsuitable(
                "signs are lifted only for a tensor whose coefficients are ±1; choose integers as the coefficients"
                    .into(),
            ));
        }
        (None, spec) => match lift_scheme(input, &clock)? {
            Signs::Found(matrices) => (spec.clone(), matrices),
            Signs::Impossible(proof) => {
                return Ok(run.with_provenance(
                    input.clone().with_no_lift_proof(proof)?,
                    "lift",
                    input,
                ));
            }
            Signs::Undecided => return Err(undecided()),
        },
    };
    let mut plan = Plan {
        spec,
        ring: Ring::Z,
        basis: input.basis(),
        legs: Vec::new(),
    };
    let mut floors = vec![usize::MAX; matrices.len()];
    for (leg, matrix) in Leg::ALL.into_iter().zip(&matrices) {
        match lift_leg(&input.leg_program(leg), leg, matrix, solver, &clock)? {
            Signs::Found(signed) => plan.legs.push(signed),
            Signs::Impossible(lrat) if onto.is_some() => {
                let proof = NoLiftProof::ProgramSat {
                    leg,
                    rows: matrix.to_text(),
                    lrat,
                };
                return Ok(run.with_provenance(
                    input.clone().with_no_lift_proof(proof)?,
                    "lift",
                    input,
                ));
            }
            Signs::Undecided if onto.is_some() => return Err(undecided()),
            _ => {
                observer.note(&format!("the scheme lifts, but no signs were found for its program for {leg}, so that leg was searched anew"));
                plan.legs
                    .push(plain(greedy_circuit(matrix, &Clock::endless())));
                floors[leg as usize] = counting_floor(matrix, plan.basis);
            }
        }
    }
    let steps = clock.steps_left().min(REPAIR_STEPS);
    shorten_cores(
        &mut plan,
        &matrices,
        &floors,
        &clock.with_steps(steps),
        &mut run,
    );
    shorten_basis_changes(&mut plan, &matrices, &clock.with_steps(steps), &mut run);
    Ok(run.with_provenance(plan.certify()?, "lift", input))
}

/// The coefficients that a lifted scheme may have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coefficients {
    /// ±1 on the support mod 2.
    #[default]
    Signs,
    /// Any integers.
    Integers,
    /// Fractions with odd denominators.
    Fractions,
}

/// Lifts a program from F2. Where there are no signs, other `coefficients` are sought by Hensel
/// lifting.
///
/// Then a proof of no lift is one that the scheme has none mod 4.
pub fn lift_with(
    input: &Verified,
    options: LiftOptions,
    coefficients: Coefficients,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Verified, Failure> {
    let ring = match coefficients {
        Coefficients::Signs => return lift_signs(input, options, settings, observer),
        _ if options.onto.is_some() => {
            return Err(Failure::Unsuitable(
                "the scheme to lift onto fixes the coefficients, so choose no others".into(),
            ));
        }
        Coefficients::Integers => Ring::Z,
        Coefficients::Fractions => Ring::Q,
    };
    check_liftable(input, None)?;
    let clock = settings.budget.start(DEFAULT_SECONDS);
    let mut run = Run::new(settings, observer);
    let budget = Budget {
        time: clock.share(SIGNS_SHARE).time_left(),
        steps: Some(clock.steps_left().min(SIGNS_STEPS)),
        ..settings.budget.clone()
    };
    match lift_signs(
        input,
        options,
        &Settings {
            budget,
            ..settings.clone()
        },
        observer,
    ) {
        Ok(signed) if signed.no_lift_proof().is_none() => return Ok(signed),
        Err(failure @ Failure::Internal(_)) => return Err(failure),
        _ => {}
    }
    let matrices = match hensel::lift(
        input.spec(),
        input.legs(),
        ring,
        &clock.share(HENSEL_SHARE).capped(HENSEL_TRIES),
        &mut run.random,
    )? {
        Lifted::Found(matrices) => matrices,
        Lifted::NotModFour(equations) => {
            let plain = Verified::new(input.spec().clone(), Ring::F2, input.program().clone())?;
            return Ok(run.with_provenance(
                plain.with_no_lift_proof(NoLiftProof::mod_four(input.spec(), &equations))?,
                "lift",
                input,
            ));
        }
        Lifted::Undecided => {
            let hint = if ring == Ring::Z {
                "; fractions as the coefficients allow more"
            } else {
                ""
            };
            return Err(Failure::Undecided(format!(
                "no lift was found, and none is refuted, since nothing fails mod 4 within the budget{hint}"
            )));
        }
    };
    let legs = matrices
        .iter()
        .map(|matrix| plain(greedy_circuit(matrix, &clock)))
        .collect();
    let naive = Plan {
        spec: input.spec().clone(),
        ring,
        basis: input.basis(),
        legs,
    }
    .certify()?;
    let best = polish(
        &naive,
        input.basis(),
        false,
        &clock.capped(REPAIR_STEPS),
        &mut run,
    )?;
    Ok(run.with_provenance(best, "lift hensel", input))
}

/// One formula that has a solution exactly if the scheme lifts, or the program lifts onto `onto`.
pub fn lift_formula(input: &Verified, onto: Option<&Verified>) -> Result<Cnf, Failure> {
    check_liftable(input, onto)?;
    let Some(onto) = onto else {
        let equations = SignProblem::new(input)
            .map_err(|rejection| Failure::Unsuitable(rejection.to_string()))?;
        return Ok(equations.formula(&mut Work::default())?.cnf);
    };
    let mut cnf = Cnf::default();
    for (leg, matrix) in Leg::ALL.into_iter().zip(&matched_legs(input, onto)?) {
        GraphFormula::onto(
            &mut cnf,
            &graph_to_lift(&input.leg_program(leg), leg)?,
            matrix,
            leg,
        )?;
    }
    Ok(cnf)
}

fn takes_signs(spec: &Spec) -> bool {
    spec.tensor()
        .is_none_or(|tensor| tensor.terms().all(|term| term.1.unsigned_abs() == 1))
}

fn check_liftable(input: &Verified, onto: Option<&Verified>) -> Result<(), Failure> {
    if input.ring() != Ring::F2 || input.program().constants().next().is_some() {
        return Err(Failure::Unsuitable(
            "only a program that is reduced mod 2 can be lifted".into(),
        ));
    }
    if let Some(tensor) = input.spec().tensor().filter(|tensor| tensor.is_binary()) {
        return Err(Failure::Unsuitable(format!(
            "{tensor} is a product over F2, so there is nothing to lift it to"
        )));
    }
    if onto.is_none() && !input.spec().is_bilinear() {
        return Err(Failure::Unsuitable(
            "the signs of a plain matrix must be given, as a signed matrix to lift onto".into(),
        ));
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
    let mismatch =
        || Failure::Unsuitable("the scheme to lift onto is not the program's scheme mod 2".into());
    if onto
        .legs()
        .iter()
        .map(Matrix::mod_two)
        .eq(input.legs().iter().cloned())
    {
        return Ok(onto.legs().to_vec());
    }
    if input.spec() != onto.spec() || input.counts().rank != onto.counts().rank {
        return Err(mismatch());
    }
    let rows_of = |scheme: &Verified, product: usize| -> Vec<Form> {
        scheme
            .legs()
            .iter()
            .map(|leg| leg.rows[product].mod_two())
            .collect()
    };
    let mut unused: FxHashMap<Vec<Form>, Vec<usize>> = FxHashMap::default();
    for product in 0..onto.counts().rank {
        unused
            .entry(rows_of(onto, product))
            .or_default()
            .push(product);
    }
    let order: Option<Vec<usize>> = (0..input.counts().rank)
        .map(|product| unused.get_mut(&rows_of(input, product))?.pop())
        .collect();
    let order = order.ok_or_else(mismatch)?;
    Ok(onto
        .legs()
        .iter()
        .map(|leg| Matrix {
            columns: leg.columns,
            rows: order
                .iter()
                .map(|&product| leg.rows[product].clone())
                .collect(),
        })
        .collect())
}
