//! Exact linear algebra over the rationals or F2, for the basis changes.

use std::collections::BTreeMap;

use fewadds_certificates::{Form, Matrix, Number, Ring};

/// Rows by their first column, scaled so that it holds 1.
struct Triangle {
    ring: Ring,
    rows: BTreeMap<usize, Form>,
}

impl Triangle {
    /// Eliminates on the columns before `end`, sparsest rows first to keep the fill small.
    fn new(mut rows: Vec<Form>, end: usize, ring: Ring) -> Self {
        rows.sort_by_key(|row| row.terms().partition_point(|term| term.0 < end));
        let mut triangle = Self {
            ring,
            rows: BTreeMap::new(),
        };
        for row in rows {
            if triangle.rows.len() == end {
                break;
            }
            let rest = triangle.reduce(row);
            if let Some((pivot, x)) = rest.terms().first().filter(|term| term.0 < end) {
                triangle.rows.insert(
                    *pivot,
                    rest.scaled(&x.reciprocal().expect("a term is not zero")),
                );
            }
        }
        triangle
    }

    fn reduce(&self, mut row: Form) -> Form {
        while let Some((pivot_row, x)) = row
            .terms()
            .first()
            .and_then(|(column, x)| Some((self.rows.get(column)?, x)))
        {
            row = row.plus(&pivot_row.scaled(&-x));
            if self.ring == Ring::F2 {
                row = row.mod_two();
            }
        }
        row
    }
}

/// The columns whose unit rows would complete `matrix` to full column rank.
pub(crate) fn missing_pivots(matrix: &Matrix, ring: Ring) -> Vec<usize> {
    let triangle = Triangle::new(matrix.rows.clone(), matrix.columns, ring);
    (0..matrix.columns)
        .filter(|column| !triangle.rows.contains_key(column))
        .collect()
}

/// The matrix B with `core`·B = `leg`, given that it exists. `None` if `core` has dependent
/// columns.
pub(crate) fn solve(core: &Matrix, leg: &Matrix, ring: Ring) -> Option<Matrix> {
    let width = core.columns;
    let shifted =
        |form: &Form| Form::from_terms(form.terms().iter().map(|(column, x)| (column + width, -x)));
    let equations = core
        .rows
        .iter()
        .zip(&leg.rows)
        .map(|(left, right)| left.plus(&shifted(right)));
    let triangle = Triangle::new(equations.collect(), width, ring);
    let row = |generator| {
        let rest = triangle.reduce(Form::unit(generator));
        let terms: Option<Vec<(usize, Number)>> = rest
            .terms()
            .iter()
            .map(|(column, x)| Some((column.checked_sub(width)?, x.clone())))
            .collect();
        terms.map(Form::from_terms)
    };
    Some(Matrix {
        columns: leg.columns,
        rows: (0..width).map(row).collect::<Option<_>>()?,
    })
}
