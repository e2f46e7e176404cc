//! The rows that the values of a linear circuit compute.

use std::collections::HashMap;

use fewadds_certificates::limits::{MAX_BITS, MAX_ENTRIES, MAX_LINES, at_most};
use fewadds_certificates::{Form, Matrix, Op, Rejection, Signed, Spec, Value};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::claims::builder::Builder;
use crate::claims::claim::Claim;

/// The goal of a circuit with these sides whose matrix is yet to be found, by [`with_own_matrix`].
pub(crate) fn open_spec(rows: usize, columns: usize) -> Result<Spec, Rejection> {
    at_most("inputs or outputs", rows.max(columns), MAX_ENTRIES)?;
    Ok(Spec::Matrix(Matrix {
        columns,
        rows: vec![Form::default(); rows],
    }))
}

/// `claim` with the matrix that its program computes as its goal.
pub(crate) fn with_own_matrix(mut claim: Claim) -> Result<Claim, Rejection> {
    let columns = claim.spec.inputs();
    let mut forms: Vec<Form> = (0..columns).map(Form::unit).collect();
    let mut held = 0;
    for op in &claim.program.lines {
        let signed = |x: &Signed| {
            if x.negative {
                forms[x.value.0].negated()
            } else {
                forms[x.value.0].clone()
            }
        };
        let mut form = match op {
            Op::Zero => Form::default(),
            Op::Add(x, y) => signed(x).plus(&signed(y)),
            Op::Scale(constant, x) => forms[x.0].scaled(constant),
            Op::Multiply(..) => {
                return Err(Rejection::Malformed(
                    "this circuit multiplies, so it has no matrix".into(),
                ));
            }
        };
        if claim.stated.is_binary {
            let odd = form
                .terms()
                .iter()
                .filter(|term| term.1.parity() != Some(false));
            form = Form::from_terms(odd.map(|term| (term.0, 1.into())));
        }
        held += form.terms().len();
        at_most("terms in the values of a circuit", held, 4 * MAX_LINES)?;
        let bits = form.terms().iter().map(|term| term.1.bits() as usize).max();
        at_most(
            "bits in a coefficient",
            bits.unwrap_or(0),
            MAX_BITS as usize,
        )?;
        forms.push(form);
    }
    let rows = claim
        .program
        .outputs
        .iter()
        .map(|output| forms[output.0].clone())
        .collect();
    claim.spec = Spec::Matrix(Matrix { columns, rows });
    claim
        .notes
        .push("no --matrix is given, so the matrix is the one that the circuit computes".into());
    Ok(claim)
}

/// For each row of `matrix`, a value that equals it mod 2; or a row that none equals.
///
/// `places` has the column of each provisional input, and gains the columns that no line reads.
/// Values are compared at a random point. Equal ones agree there, so a row that is not found is not
/// computed.
pub(crate) fn wires_of_rows(
    builder: &Builder,
    places: &mut Vec<usize>,
    matrix: &Matrix,
) -> Result<Vec<Value>, usize> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let point: Vec<u128> = (0..matrix.columns).map(|_| random.random()).collect();
    places.extend(0..matrix.columns);
    let mut wires: HashMap<u128, Value> = places
        .iter()
        .enumerate()
        .map(|(input, &column)| (point[column], Builder::input(input)))
        .collect();
    let mut lines: Vec<u128> = Vec::new();
    for op in builder.lines() {
        let at = |value: Value| {
            Builder::number_of(value).map_or_else(|| lines[value.0], |input| point[places[input]])
        };
        let value = match op {
            Op::Add(x, y) => at(x.value) ^ at(y.value),
            Op::Scale(constant, x) if constant.parity() == Some(true) => at(*x),
            _ => 0,
        };
        wires.entry(value).or_insert(Value(lines.len()));
        lines.push(value);
    }
    let rows = matrix.rows.iter().map(|row| {
        row.terms()
            .iter()
            .filter(|term| term.1.parity() != Some(false))
            .fold(0, |sum, term| sum ^ point[term.0])
    });
    rows.enumerate()
        .map(|(row, value)| wires.get(&value).copied().ok_or(row))
        .collect()
}
