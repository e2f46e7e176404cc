//! Takes a scheme apart, where it is a sum or a tensor product as its entries stand.

use fewadds_certificates::{Basis, Form, Matrix, Number, Shape, Verified};

use crate::methods::greedy::{greedy_circuit, inverse};
use crate::support::clock::Clock;
use crate::support::plan::{Plan, plain};
use crate::support::sides::{SIDES_OF_LEG, divisors};

type Product = [Form; 3];

/// Some of the indices along a side, and the products that touch those and no others.
pub(super) struct Summand {
    pub side: usize,
    pub indices: Vec<usize>,
    pub products: Vec<usize>,
}

fn products_of(scheme: &Verified) -> Vec<Product> {
    let legs = scheme.legs();
    (0..legs[0].rows.len())
        .map(|product| [0, 1, 2].map(|leg| legs[leg].rows[product].clone()))
        .collect()
}

/// The summands of a matrix product with these `sides`, along each of them.
pub(super) fn summands_of(scheme: &Verified, sides: [usize; 3]) -> Vec<Summand> {
    let products = products_of(scheme);
    (0..3)
        .flat_map(|side| summands(sides, side, &products))
        .collect()
}

/// The smaller schemes that `scheme` is the sum or the tensor product of. It has none if it is
/// neither.
pub fn parts_of(scheme: &Verified) -> Vec<Verified> {
    let Some(sides) = scheme.spec().shape().map(Shape::dimensions) else {
        return Vec::new();
    };
    let mut products = products_of(scheme);
    products.retain(|product| product.iter().all(|factor| !factor.terms().is_empty()));
    let checked = |parts: Vec<([usize; 3], Vec<Product>)>| {
        parts
            .into_iter()
            .map(|(sides, products)| certified(scheme, sides, &products))
            .collect::<Option<Vec<_>>>()
    };
    let factorings = divisors(sides)
        .filter(|&inner| inner != [1; 3] && inner != sides)
        .filter_map(|inner| factors(sides, inner, &products));
    (0..3)
        .map(|side| summands(sides, side, &products))
        .filter(|summands| !summands.is_empty())
        .map(|summands| {
            summands
                .iter()
                .map(|summand| cut_out(sides, summand, &products))
                .collect()
        })
        .chain(factorings)
        .find_map(checked)
        .unwrap_or_default()
}

fn certified(like: &Verified, [n, m, p]: [usize; 3], products: &[Product]) -> Option<Verified> {
    let leg = |(leg, columns): (usize, usize)| {
        let matrix = Matrix {
            columns,
            rows: products
                .iter()
                .map(|product| product[leg].clone())
                .collect(),
        };
        plain(greedy_circuit(&matrix, &Clock::endless()))
    };
    let legs = [n * m, m * p, n * p]
        .into_iter()
        .enumerate()
        .map(leg)
        .collect();
    Plan {
        spec: Shape::new(n, m, p).ok()?.into(),
        ring: like.ring(),
        basis: Basis::Fixed,
        legs,
    }
    .certify()
    .ok()
}

/// The row and the column of an entry of a leg.
fn place(sides: [usize; 3], leg: usize, entry: usize) -> [usize; 2] {
    [
        entry / sides[SIDES_OF_LEG[leg][1]],
        entry % sides[SIDES_OF_LEG[leg][1]],
    ]
}

/// The parts into which `side` falls. There are none if the products tie all of it together.
fn summands(sides: [usize; 3], side: usize, products: &[Product]) -> Vec<Summand> {
    let indices = |product: &Product| {
        let legs = (0..3)
            .filter_map(|leg| Some((leg, SIDES_OF_LEG[leg].iter().position(|&own| own == side)?)));
        legs.flat_map(|(leg, axis)| {
            product[leg]
                .terms()
                .iter()
                .map(move |term| place(sides, leg, term.0)[axis])
        })
        .collect::<Vec<_>>()
    };
    let touched: Vec<_> = products.iter().map(indices).collect();
    let mut labels: Vec<usize> = (0..sides[side]).collect();
    for indices in &touched {
        let joined: Vec<usize> = indices.iter().map(|&index| labels[index]).collect();
        for label in labels.iter_mut().filter(|label| joined.contains(label)) {
            *label = joined[0];
        }
    }
    let summand = |label: usize| Summand {
        side,
        indices: (0..sides[side])
            .filter(|&index| labels[index] == label)
            .collect(),
        products: (0..products.len())
            .filter(|&product| {
                touched[product]
                    .first()
                    .is_some_and(|&index| labels[index] == label)
            })
            .collect(),
    };
    (0..sides[side])
        .map(summand)
        .filter(|own| (1..sides[side]).contains(&own.indices.len()))
        .collect()
}

/// A summand as a scheme of its own.
fn cut_out(
    sides: [usize; 3],
    summand: &Summand,
    products: &[Product],
) -> ([usize; 3], Vec<Product>) {
    let mut part = sides;
    part[summand.side] = summand.indices.len();
    let moved = |leg: usize, entry: usize| {
        let [row, column] = [0, 1].map(|axis| match place(sides, leg, entry)[axis] {
            index if SIDES_OF_LEG[leg][axis] == summand.side => {
                summand.indices.partition_point(|&other| other < index)
            }
            index => index,
        });
        row * part[SIDES_OF_LEG[leg][1]] + column
    };
    let cut = |&product: &usize| {
        [0, 1, 2].map(|leg| {
            let terms = products[product][leg].terms().iter();
            Form::from_terms(terms.map(|(entry, x)| (moved(leg, *entry), x.clone())))
        })
    };
    (part, summand.products.iter().map(cut).collect())
}

/// A scheme on blocks with the sides `inner` and one within them, if every factor is a Kronecker
/// product of that kind.
fn factors(
    sides: [usize; 3],
    inner: [usize; 3],
    products: &[Product],
) -> Option<Vec<([usize; 3], Vec<Product>)>> {
    let outer = [0, 1, 2].map(|side| sides[side] / inner[side]);
    // Both forms begin with 1, and the number is what that leaves out.
    let split = |leg: usize, factor: &Form| {
        let [rows, columns] = SIDES_OF_LEG[leg];
        let place = |entry: usize| {
            let [row, column] = place(sides, leg, entry);
            [
                row / inner[rows] * outer[columns] + column / inner[columns],
                row % inner[rows] * inner[columns] + column % inner[columns],
            ]
        };
        let first = place(factor.terms()[0].0);
        let lead = &factor.terms()[0].1;
        let forms = [0, 1].map(|level| {
            let terms = factor
                .terms()
                .iter()
                .filter(|term| place(term.0)[1 - level] == first[1 - level]);
            Form::from_terms(terms.map(|(entry, x)| (place(*entry)[level], x * &inverse(lead))))
        });
        (forms[0].terms().len() * forms[1].terms().len() == factor.terms().len())
            .then(|| (forms, lead.clone()))
    };
    let split = |product: &Product| {
        let [u, v, w] = [
            split(0, &product[0])?,
            split(1, &product[1])?,
            split(2, &product[2])?,
        ];
        Some((
            [0, 1].map(|level| [&u, &v, &w].map(|factor| factor.0[level].clone())),
            &(&u.1 * &v.1) * &w.1,
        ))
    };
    let splits: Vec<([Product; 2], Number)> = products.iter().map(split).collect::<Option<_>>()?;
    let scheme = |level: usize| {
        let own = || {
            splits
                .iter()
                .filter(|split| split.0[1 - level] == splits[0].0[1 - level])
        };
        let first_term = |(levels, scale): &([Product; 2], Number)| {
            levels[level]
                .iter()
                .fold(scale.clone(), |all, factor| &all * &factor.coefficient(0))
        };
        let unit = own()
            .map(first_term)
            .fold(Number::ZERO, |sum, term| &sum + &term)
            .reciprocal()?;
        let scaled = |(levels, scale): &([Product; 2], Number)| {
            let [u, v, w] = levels[level].clone();
            [u, v, w.scaled(&(scale * &unit))]
        };
        Some(own().map(scaled).collect::<Vec<_>>())
    };
    let on_blocks = scheme(0)?;
    let within = scheme(1)?;
    (on_blocks.len() * within.len() == products.len())
        .then(|| vec![(outer, on_blocks), (inner, within)])
}
