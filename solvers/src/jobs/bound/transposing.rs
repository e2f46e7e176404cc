//! Takes the bound of a plain matrix from its transpose, where that is the better side.

use fewadds_certificates::bound::Required;
use fewadds_certificates::limits::Work;
use fewadds_certificates::{Basis, Matrix};

use super::{Bounds, Modular};
use crate::support::bit_row::{BitRow, Echelon};
use crate::support::plan::Plan;

/// The rows that take an addition, each once; and as many of those as are independent mod 2. Any
/// other row would only make the transpose wider.
fn choices_of_rows(matrix: &Matrix) -> [Vec<usize>; 2] {
    let mut met = rustc_hash::FxHashSet::default();
    let mut distinct = Vec::new();
    let mut independent = Vec::new();
    let mut echelon = Echelon::default();
    for (row, form) in matrix.rows.iter().enumerate() {
        if form.terms().len() < 2 || met.contains(&form.negated()) || !met.insert(form.clone()) {
            continue;
        }
        distinct.push(row);
        let odd = form
            .terms()
            .iter()
            .filter(|term| term.1.parity() == Some(true));
        let bits = BitRow::new(matrix.columns, odd.map(|term| term.0));
        if echelon.insert(bits, matrix.columns).is_none() {
            independent.push(row);
        }
    }
    [distinct, independent]
}

impl Bounds<'_> {
    /// Goes over to the transpose mod each prime for which counting alone proves more there. Tells
    /// whether there is one.
    pub fn transpose_if_better(&mut self, plan: &Plan) -> bool {
        if plan.spec.is_bilinear() || plan.basis == Basis::Free || self.are_met_by(plan) {
            return false;
        }
        let state = &mut self.legs[0];
        let mut is_any_better = false;
        for rows in choices_of_rows(state.matrix) {
            for modular in state.primes.iter_mut().filter(|modular| !modular.settled) {
                let work = &mut Work::default();
                let required = Required::transposed(modular.prime, state.matrix, &rows, work);
                let Some(required) = required
                    .ok()
                    .filter(|new| new.additions(0) > modular.floor())
                else {
                    continue;
                };
                let chosen = Matrix {
                    columns: state.matrix.columns,
                    rows: rows
                        .iter()
                        .map(|&row| state.matrix.rows[row].clone())
                        .collect(),
                };
                *modular = Modular {
                    transposed_rows: Some(rows.clone()),
                    base: required.additions(0),
                    ..Modular::new(modular.prime, Some(chosen.transposed()), required)
                };
                is_any_better = true;
            }
        }
        is_any_better
    }
}
