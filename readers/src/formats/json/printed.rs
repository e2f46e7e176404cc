//! The keys `multiplications` and `elements`, in which the catalogue prints a scheme for people.

use std::fmt::Write;

use fewadds_certificates::{Form, Leg, Matrix, Shape};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::claims::claim::Claim;
use crate::claims::request::Request;
use crate::meaning::scheme::attempt;
use crate::meaning::units::with_outline;
use crate::support::error::Result;
use crate::text::source::Source;

/// Other files use these keys for counts.
#[derive(Deserialize)]
#[serde(untagged)]
pub(super) enum Lines {
    Listing(Vec<String>),
    Other(IgnoredAny),
}

/// The listing as a claim of its own, unless it only spells out `products`.
pub(super) fn other_claim(
    keys: [&Option<Lines>; 2],
    shape: Shape,
    products: &[[Form; 3]],
    request: &Request,
) -> Option<Result<Claim>> {
    let [
        Some(Lines::Listing(multiplications)),
        Some(Lines::Listing(elements)),
    ] = keys
    else {
        return None;
    };
    let lines = || multiplications.iter().chain(elements);
    let tight = lines().flat_map(|line| line.bytes().filter(|&byte| byte != b' ').chain([b'\n']));
    if lines().next().is_none() || tight.eq(spelled_out(shape, products).bytes()) {
        return None;
    }
    let read = || {
        let source = Source::of_bytes(
            &request.source.name,
            lines()
                .flat_map(|line| [line, "\n"])
                .collect::<String>()
                .as_bytes(),
        )?;
        let request = Request {
            shape: Some(shape),
            ..request.about(&source)
        };
        let claim = with_outline(&source, |globals| {
            attempt(&globals.outline.script, globals, &request).claim
        })?;
        Ok(Claim {
            offsets: Vec::new(),
            ..claim
        })
    };
    Some(read())
}

/// The listing as the catalogue writes it, without its spaces.
fn spelled_out(shape: Shape, products: &[[Form; 3]]) -> String {
    let names = Leg::ALL.map(|leg| {
        let (rows, columns) = shape.sides(leg);
        (0..rows * columns)
            .map(|at| {
                format!(
                    "{}{}{}",
                    ["a", "b", "c"][leg as usize],
                    at / columns + 1,
                    at % columns + 1
                )
            })
            .collect::<Vec<_>>()
    });
    let product_names: Vec<String> = (1..=products.len())
        .map(|product| format!("m{product}"))
        .collect();
    let sum = |text: &mut String, form: &Form, names: &[String]| {
        for (place, (index, x)) in form.terms().iter().enumerate() {
            text.push_str(if x.is_negative() {
                "-"
            } else if place > 0 {
                "+"
            } else {
                ""
            });
            if !x.is_unit() {
                let _ = write!(text, "{}", x.abs());
            }
            text.push_str(&names[*index]);
        }
    };
    let mut text = String::new();
    for ([u, v, _], name) in products.iter().zip(&product_names) {
        text.extend([name, "=("]);
        sum(&mut text, u, &names[0]);
        text.push_str(")*(");
        sum(&mut text, v, &names[1]);
        text.push_str(")\n");
    }
    let [n, _, p] = shape.dimensions();
    let sums = Matrix {
        columns: n * p,
        rows: products.iter().map(|product| product[2].clone()).collect(),
    }
    .transposed();
    for (at, name) in names[2].iter().enumerate() {
        text.extend([name, "="]);
        sum(&mut text, &sums.rows[at % p * n + at / p], &product_names);
        text.push('\n');
    }
    text
}
