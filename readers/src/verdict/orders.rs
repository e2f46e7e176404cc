//! Whether a linear circuit could be right with its inputs and outputs in another order.
//!
//! Each row gets a mark from its entries and the marks of their columns, and each column likewise,
//! a few times over. No mark depends on an order. So two matrices whose marks differ do not become
//! equal under any order, whereas equal marks prove nothing.

use std::hash::{DefaultHasher, Hash, Hasher};

use fewadds_certificates::{Matrix, Ring};

use crate::claims::claim::Claim;
use crate::meaning::rows::with_own_matrix;

/// A tap that is moved shows after one or two.
const ROUNDS: usize = 4;

/// False only if no order of the inputs and outputs of `claim` makes it compute its matrix.
pub(super) fn may_hold_reordered(claim: &Claim, ring: Ring) -> bool {
    let Some(wanted) = claim.spec.matrix() else {
        return true;
    };
    let Ok(own) = with_own_matrix(claim.clone()) else {
        return true;
    };
    let Some(computed) = own.spec.matrix() else {
        return true;
    };
    if ring != Ring::F2 {
        return marks_of(wanted) == marks_of(computed);
    }
    let mut entries = wanted.entries().chain(computed.entries());
    entries.any(|entry| entry.parity().is_none())
        || marks_of(&wanted.mod_two()) == marks_of(&computed.mod_two())
}

/// The marks of the rows and those of the columns, each in rising order.
fn marks_of(matrix: &Matrix) -> [Vec<u64>; 2] {
    let transposed = matrix.transposed();
    let mut of_rows = Vec::new();
    let mut of_columns = vec![0; matrix.columns];
    for _ in 0..ROUNDS {
        of_rows = marks_of_rows(matrix, &of_columns);
        of_columns = marks_of_rows(&transposed, &of_rows);
    }
    of_rows.sort_unstable();
    of_columns.sort_unstable();
    [of_rows, of_columns]
}

fn marks_of_rows(matrix: &Matrix, of_columns: &[u64]) -> Vec<u64> {
    let mut marks = Vec::new();
    for row in &matrix.rows {
        let mut mark = 0_u64;
        for (column, entry) in row.terms() {
            let mut hasher = DefaultHasher::new();
            (entry, of_columns[*column]).hash(&mut hasher);
            mark = mark.wrapping_add(hasher.finish());
        }
        marks.push(mark);
    }
    marks
}
