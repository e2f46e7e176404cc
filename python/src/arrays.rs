//! Matrices on their way in and out. An entry is an `int`, or the text of a long integer or of a
//! fraction.

use fewadds::program::{Form, Matrix, Number};
use pyo3::prelude::*;

use crate::failure::raised;

#[derive(Clone, FromPyObject, IntoPyObject)]
pub(crate) enum Entry {
    Small(i64),
    Written(String),
}

/// The number of columns, and the entries row by row.
#[derive(Clone, FromPyObject, IntoPyObject)]
pub(crate) struct Array(usize, Vec<Entry>);

impl Array {
    pub fn of(matrix: &Matrix) -> Self {
        let entry = |number: Number| {
            number
                .to_small_integer()
                .map_or_else(|| Entry::Written(number.to_string()), Entry::Small)
        };
        Self(
            matrix.columns,
            (0..matrix.rows.len())
                .flat_map(|row| matrix.dense_row(row))
                .map(entry)
                .collect(),
        )
    }

    pub fn into_matrix(self) -> PyResult<Matrix> {
        let number = |(column, entry): (usize, &Entry)| match entry {
            Entry::Small(integer) => Ok((column, Number::from(*integer))),
            Entry::Written(text) => text
                .parse()
                .map(|number| (column, number))
                .map_err(|rejection| raised(&fewadds::Error::from(rejection))),
        };
        let row = |entries: &[Entry]| {
            entries
                .iter()
                .enumerate()
                .map(number)
                .collect::<PyResult<Vec<_>>>()
                .map(Form::from_terms)
        };
        Ok(Matrix {
            columns: self.0,
            rows: self
                .1
                .chunks(self.0.max(1))
                .map(row)
                .collect::<PyResult<_>>()?,
        })
    }
}
