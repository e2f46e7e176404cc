//! A program for a plain matrix that is given apart: an XOR listing, a function, or a Verilog module.

use std::borrow::Cow;

use fewadds_certificates::Matrix;

use super::looks::has_indexed;
use super::{listing, matrix};
use crate::read::claim::Found;
use crate::read::meaning::linear::attempt;
use crate::read::meaning::units::{programs, with_outline};
use crate::read::request::Request;
use crate::shared::error::Result;

pub(super) fn fits(request: &Request) -> bool {
    let source = request.source;
    let is_linear = || {
        let is_product = has_indexed(source, "ab")
            || (has_indexed(source, "z") && has_indexed(source, "y"))
            || source.data.contains('*');
        !is_product && has_indexed(source, "x")
    };
    let has_xors = || {
        source.dialect.is_notation()
            && source.data.contains('^')
            && !source.data.contains(['*', '(', '&', '\\'])
    };
    listing::fits(request)
        && (request.matrix.is_some()
            || is_linear()
            || has_xors()
            || beside(request).is_some_and(|_| !has_indexed(source, "ab")))
}

/// `export --to plinopt` writes the matrix beside the program.
fn beside(request: &Request) -> Option<std::path::PathBuf> {
    request.file.path().map(|path| path.with_extension("sms")).filter(|path| request.file.has_neighbour(path))
}

/// The matrix that a circuit must compute.
pub(super) fn goal<'a>(request: &'a Request) -> Result<Cow<'a, Matrix>> {
    match (request.matrix, beside(request)) {
        (Some(matrix), _) => Ok(Cow::Borrowed(matrix)),
        (None, Some(path)) => matrix::parse(&request.neighbour(&path)?).map(Cow::Owned),
        (None, None) => Err(request.source.error(0, "this program has no entries such as a11 and b11; if it computes a plain matrix, give that with --matrix FILE")),
    }
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let (source, matrix) = (request.source, goal(request)?);
    with_outline(source, |outline| {
        Ok(Found::Parts(programs(outline, source, |unit| attempt(unit, outline, &matrix, request)).0))
    })
}
