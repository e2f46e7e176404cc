//! The schemes that need no file.

use fewadds_certificates::limits::{MAX_RANK, at_most};
use fewadds_certificates::{Form, Shape};

use super::builder::naive_scheme;
use super::{Format, ReadOptions, Source, formats};
use crate::input::Content;
use crate::{Error, Result};

const LISTINGS: [(&str, &str); 4] = [
    ("@strassen", include_str!("builtins/strassen.txt")),
    ("@winograd", include_str!("builtins/winograd.txt")),
    ("@laderman", include_str!("builtins/laderman.txt")),
    ("@nielsen52", include_str!("builtins/nielsen52.txt")),
];

/// Reads a shape written as `2x3x4`.
pub fn parse_shape(text: &str) -> Result<Shape> {
    let sides: Option<Vec<usize>> =
        text.split(['x', 'X', '×', ',']).map(|side| side.trim().parse().ok()).collect();
    match sides.as_deref() {
        Some(&[n, m, p]) => Ok(Shape::new(n, m, p)?),
        _ => Err(Error::unusable(format!("{text:?} is not a shape such as 2x3x4"))),
    }
}

pub(super) fn read(name: &str) -> Result<(Source, Content)> {
    if let Some(shape) = name.strip_prefix("@naive:") {
        return Ok((Source::new(name, name.as_bytes())?, naive(shape).map_err(|error| error.in_file(name))?));
    }
    let (_, text) = LISTINGS.iter().find(|listing| listing.0 == name).ok_or_else(|| {
        let known = LISTINGS.map(|listing| listing.0).join(", ");
        Error::unusable(format!(
            "no such built-in; there are {known} and @naive:NxMxP (a file of this name is ./{name})"
        ))
        .in_file(name)
    })?;
    let source = Source::new(name, text.as_bytes())?;
    let content =
        formats::read(&source, &ReadOptions { format: Some(Format::Listing), ..ReadOptions::default() })?;
    Ok((source, content))
}

fn naive(shape: &str) -> Result<Content> {
    let shape = parse_shape(shape)?;
    let [n, m, p] = shape.dimensions();
    at_most("products", n * m * p, MAX_RANK)?;
    let triples = (0..n).flat_map(|i| (0..p).flat_map(move |k| (0..m).map(move |j| (i, j, k))));
    let products = triples.map(|(i, j, k)| [i * m + j, j * p + k, k * n + i].map(Form::unit)).collect();
    Ok(Content::Program(Box::new(naive_scheme(shape, products)?)))
}
