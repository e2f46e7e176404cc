//! Checks arrays that a program holds, and finds the layout under which wrong ones would be right.

use fewadds_certificates::{Form, Matrix};

use super::Checked;
use crate::claims::request::Third;
use crate::inputs::arrays::read_arrays;
use crate::inputs::reading::Reading;
use crate::support::error::{Error, Result, Suggestion};

/// The plain `matrix`, written out naively.
pub fn check_matrix(matrix: &Matrix, reading: &Reading) -> Result<Checked> {
    read_arrays(std::slice::from_ref(matrix), reading)?.check()
}

/// Checks the scheme with the legs U, V and W, which have a row for each product.
///
/// Entries stand row by row and C is not transposed, unless `reading` says otherwise.
pub fn check_legs(legs: &[Matrix; 3], reading: &Reading) -> Result<Checked> {
    let error = match read_arrays(legs, reading).and_then(|input| input.check()) {
        Ok(checked) => return Ok(checked),
        Err(error) => error,
    };
    let (other_third, of_third) = match reading.third {
        Some(Third::Ct) => (Third::C, Suggestion::CAsItStands),
        _ => (Third::Ct, Suggestion::CTransposed),
    };
    let other_reading = Reading {
        third: Some(other_third),
        ..reading.clone()
    };
    let suggest =
        |suggestions| Err(Error::new(error.kind(), error.cause()).suggesting(suggestions));
    if error.suggestions() == [Suggestion::CTransposed] {
        return suggest(vec![of_third]);
    }
    let Some(turned) = with_products_as_columns(legs) else {
        return Err(error);
    };
    let holds =
        |reading: &Reading| read_arrays(&turned, reading).is_ok_and(|input| input.check().is_ok());
    if holds(reading) {
        return suggest(vec![Suggestion::ProductsAsColumns]);
    }
    if holds(&other_reading) {
        return suggest(vec![Suggestion::ProductsAsColumns, of_third]);
    }
    Err(error)
}

/// The transposes of `legs`, if their columns could be the products.
fn with_products_as_columns(legs: &[Matrix; 3]) -> Option<[Matrix; 3]> {
    for leg in legs {
        let is_even = leg
            .rows
            .iter()
            .flat_map(Form::terms)
            .all(|(column, _)| *column < leg.columns);
        if !is_even || leg.columns != legs[0].columns || leg.columns < leg.rows.len() {
            return None;
        }
    }
    Some(legs.each_ref().map(Matrix::transposed))
}
