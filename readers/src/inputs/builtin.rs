//! The schemes and matrices that need no file.

use std::collections::BTreeMap;
use std::path::Path;

use fewadds_certificates::limits::{MAX_RANK, at_most};
use fewadds_certificates::{Form, Matrix, Number, Shape, Tensor};

use super::ciphers::LAYERS;
use super::dps48;
use super::tensors::{is_family, read_tensor};
use crate::claims::builder::{naive_matrix, naive_scheme};
use crate::claims::claim::Claim;
use crate::support::error::{Error, Result};

const NAIVE: &str = "@naive:";

const LISTINGS: [(&str, &str); 4] = [
    ("@strassen", include_str!("builtins/strassen.txt")),
    ("@winograd", include_str!("builtins/winograd.txt")),
    ("@laderman", include_str!("builtins/laderman.txt")),
    ("@nielsen52", include_str!("builtins/nielsen52.txt")),
];

/// Reads a shape written as `2x3x4`.
pub fn parse_shape(text: &str) -> Result<Shape> {
    let sides: Option<Vec<usize>> = text
        .split(['x', 'X', '×', ','])
        .map(|side| side.trim().parse().ok())
        .collect();
    match sides.as_deref() {
        Some(&[n, m, p]) => Ok(Shape::new(n, m, p)?),
        _ => Err(Error::unusable(format!(
            "{text:?} is not a shape such as 2x3x4"
        ))),
    }
}

/// The listing of a built-in. One that is made by a rule has only its name.
pub(crate) fn text(name: &str) -> Result<&str> {
    if name.starts_with(NAIVE)
        || name == dps48::NAME
        || LAYERS.iter().any(|layer| layer.name == name)
    {
        return Ok(name);
    }
    let (_, text) = LISTINGS.iter().find(|listing| listing.0 == name).ok_or_else(|| {
        let known = [LISTINGS.map(|listing| listing.0).join(", "), dps48::NAME.into(), LAYERS.map(|layer| layer.name).join(", ")].join(", ");
        Error::unusable(format!(
            "no such built-in; there are {known}, @naive:NxMxP, @naive:TENSOR and @best:NxMxP (a file of this name is ./{name})"
        ))
        .in_file(name)
    })?;
    Ok(text)
}

/// The plain matrix that a built-in such as `@aes` is.
pub(crate) fn matrix(name: &str) -> Result<Matrix> {
    match LAYERS.iter().find(|layer| layer.name == name) {
        Some(layer) => Ok(layer.matrix()),
        None => {
            let known = LAYERS.map(|layer| layer.name).join(", ");
            let cause = format!(
                "no such built-in matrix; there are {known} (a file of this name is ./{name})"
            );
            Err(Error::unusable(cause).in_file(name))
        }
    }
}

/// The built-in of this name, if it is made by a rule.
pub(crate) fn by_rule(name: &str) -> Option<Result<Claim>> {
    if name == dps48::NAME {
        return Some(dps48::claim());
    }
    let claim = name
        .strip_prefix(NAIVE)
        .map(naive)
        .or_else(|| layer(name))?;
    Some(claim.map_err(|error| error.in_file(name)))
}

fn layer(name: &str) -> Option<Result<Claim>> {
    let layer = LAYERS.iter().find(|layer| layer.name == name)?;
    Some(
        naive_matrix(layer.matrix())
            .map(Claim::of_xors)
            .map_err(Into::into),
    )
}

/// One product for each pair of inputs that the tensor has.
fn naive_tensor(tensor: Tensor) -> Result<Claim> {
    let mut uses: BTreeMap<[usize; 2], Vec<(usize, Number)>> = BTreeMap::new();
    for ([a, b, c], x) in tensor.terms() {
        uses.entry([a, b])
            .or_default()
            .push((c, i64::from(x).into()));
    }
    let products = uses
        .into_iter()
        .map(|([a, b], outputs)| [Form::unit(a), Form::unit(b), Form::from_terms(outputs)]);
    let is_binary = tensor.is_binary();
    let claim = naive_scheme(tensor, products.collect())?;
    Ok(if is_binary { claim.of_xors() } else { claim })
}

fn naive(shape: &str) -> Result<Claim> {
    if is_family(shape) || (parse_shape(shape).is_err() && Path::new(shape).is_file()) {
        return naive_tensor(read_tensor(shape)?);
    }
    let shape = parse_shape(shape)?;
    let [n, m, p] = shape.dimensions();
    at_most("products", n * m * p, MAX_RANK)?;
    let triples = (0..n).flat_map(|i| (0..p).flat_map(move |k| (0..m).map(move |j| (i, j, k))));
    let products = triples
        .map(|(i, j, k)| [i * m + j, j * p + k, k * n + i].map(Form::unit))
        .collect();
    Ok(naive_scheme(shape, products)?)
}
