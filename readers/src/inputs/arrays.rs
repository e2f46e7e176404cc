//! Schemes and matrices that a program holds as arrays.

use std::sync::Arc;

use fewadds_certificates::limits::{MAX_ENTRIES, MAX_RANK, at_most};
use fewadds_certificates::{Form, Matrix, Spec, Tensor};
use sha2::{Digest, Sha256};

use super::input::Input;
use super::reading::Reading;
use crate::claims::builder::{naive_matrix, naive_scheme, shape_with_entries};
use crate::claims::claim::{Claim, Content};
use crate::claims::families::with_outputs;
use crate::claims::request::{Entries, Third};
use crate::support::error::{Error, Result};
use crate::text::source::Source;

const NAME: &str = "arrays";

/// One plain matrix, or three legs with a row for each product. Unless `reading` says so, C is not
/// transposed.
pub(crate) fn read_arrays(arrays: &[Matrix], reading: &Reading) -> Result<Input> {
    let mut hash = Sha256::new();
    for matrix in arrays {
        at_most(
            "rows or columns",
            matrix.columns.max(matrix.rows.len()),
            MAX_RANK.max(MAX_ENTRIES),
        )?;
        if matrix
            .rows
            .iter()
            .flat_map(Form::terms)
            .any(|term| term.0 >= matrix.columns)
        {
            return Err(Error::unusable(format!(
                "a row is longer than the {} columns of its array",
                matrix.columns
            )));
        }
        for row in &matrix.rows {
            hash.update(
                row.terms()
                    .iter()
                    .map(|(column, entry)| format!("{column}:{entry} "))
                    .collect::<String>()
                    + ";",
            );
        }
    }
    let claim = match arrays {
        [u, v, w] => scheme([u, v, w], reading)?,
        _ => plain(&arrays[0], reading)?,
    };
    let source = Arc::new(Source::of_text(NAME, String::new()));
    let sha256 = format!("{:x}", hash.finalize());
    Ok(Input::new(
        NAME,
        source,
        Content::Program(claim.into()),
        sha256,
        reading,
    ))
}

fn plain(matrix: &Matrix, reading: &Reading) -> Result<Claim> {
    Spec::Matrix(matrix.clone()).check_size()?;
    match reading.field {
        Some(field) => Ok(naive_matrix(field.in_bits(matrix)?)?.of_xors()),
        None => Ok(naive_matrix(matrix.clone())?),
    }
}

fn scheme(legs: [&Matrix; 3], reading: &Reading) -> Result<Claim> {
    let ranks = legs.map(|leg| leg.rows.len());
    let sizes @ [a, b, c] = legs.map(|leg| leg.columns);
    if ranks != [ranks[0]; 3] || ranks[0] == 0 {
        return Err(Error::unusable(format!(
            "u, v and w need one row for each product, and they have {ranks:?}"
        )));
    }
    let wanted: Option<Spec> = reading
        .tensor
        .as_ref()
        .map(|tensor| with_outputs(tensor, c).into())
        .or(reading.shape.map(Spec::from));
    if let Some(wanted) = wanted.as_ref().filter(|wanted| wanted.sizes() != sizes) {
        let [x, y, z] = wanted.sizes();
        return Err(Error::unusable(format!(
            "the rows of u, v and w have {a}, {b} and {c} entries, and {wanted} needs {x}, {y} and {z}"
        )));
    }
    let shape = match reading.tensor {
        Some(_) => None,
        None => reading.shape.or(shape_with_entries(sizes).ok()),
    };
    let spec = shape.map_or_else(
        || Tensor::of_terms(sizes, []).map(Spec::from),
        |shape| Ok(shape.into()),
    )?;
    let by_columns = reading.entries == Some(Entries::Columns);
    let is_turned = [by_columns, by_columns, reading.third != Some(Third::Ct)];
    let factor = |leg: usize, product: usize| {
        let row = &legs[leg].rows[product];
        let [n, m, p] = match shape {
            Some(shape) if is_turned[leg] => shape.dimensions(),
            _ => return row.clone(),
        };
        let (rows, columns) = [(m, n), (p, m), (n, p)][leg];
        Form::from_terms(
            row.terms()
                .iter()
                .map(|(entry, x)| (entry % columns * rows + entry / columns, x.clone())),
        )
    };
    let products = (0..ranks[0])
        .map(|product| [0, 1, 2].map(|leg| factor(leg, product)))
        .collect();
    let claim = naive_scheme(spec, products)?;
    Ok(if shape.is_some() && by_columns {
        claim
    } else {
        claim.in_file_order()
    })
}
