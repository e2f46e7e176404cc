//! The 4x4x4 scheme of rank 48 by J.-G. Dumas, C. Pernet and A. Sedoglavic, after AlphaEvolve. It
//! is two orbits of a group.

use std::collections::HashSet;

use fewadds_certificates::{Form, Number, Shape};

use crate::claims::builder::naive_scheme;
use crate::claims::claim::Claim;
use crate::support::error::Result;

pub(super) const NAME: &str = "@dps48";

type Square = [[Number; 4]; 4];
/// U, V and W, with W over Cᵀ.
type Term = [Square; 3];

/// A signed permutation, perhaps times half of a Hadamard matrix. Row i has the sign of sᵢ in
/// column |sᵢ|.
enum Turn {
    Plain([i64; 4]),
    Mixing([i64; 4]),
}
use Turn::{Mixing, Plain};

const HADAMARD: [[i64; 4]; 4] = [[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]];

/// Each P, Q, R maps a term to (PUQᵀ, QVRᵀ, RWPᵀ).
const GENERATORS: [[Turn; 3]; 5] = [
    [
        Plain([4, -3, -2, 1]),
        Plain([3, -4, -1, 2]),
        Plain([1, 4, 3, 2]),
    ],
    [
        Plain([2, 1, -4, -3]),
        Plain([4, -3, 2, -1]),
        Plain([3, -2, 1, -4]),
    ],
    [
        Plain([1, -2, 3, -4]),
        Plain([4, -3, -2, 1]),
        Mixing([2, -3, 1, -4]),
    ],
    [
        Plain([1, -4, 3, -2]),
        Mixing([2, -4, 1, -3]),
        Plain([2, -1, -4, 3]),
    ],
    [
        Mixing([3, 2, -4, -1]),
        Plain([1, 2, -4, -3]),
        Plain([4, -3, -2, 1]),
    ],
];

/// A term of the orbit of 32, and one of the orbit of 16.
fn seeds() -> Vec<Term> {
    const NONE: [i64; 4] = [0; 4];
    vec![
        [
            over(1, [[1, 0, 0, 0], NONE, NONE, [1, 0, 0, 0]]),
            over(1, [[1, 0, 0, 0], NONE, NONE, [-1, 0, 0, 0]]),
            over(1, [[1, 0, 0, 0], NONE, NONE, [1, 0, 0, 0]]),
        ],
        [
            over(1, [[0, 1, -1, 0], NONE, NONE, [0, -1, -1, 0]]),
            over(4, [NONE, [2, 0, 0, 0], [-1, 1, -1, 1], NONE]),
            over(1, [[1, 0, 0, -1], [0, 0, 0, -2], [1, 0, 0, 1], NONE]),
        ],
    ]
}

fn over(denominator: i64, entries: [[i64; 4]; 4]) -> Square {
    let unit = Number::from(denominator)
        .reciprocal()
        .expect("no denominator here is 0");
    entries.map(|row| row.map(|entry| &Number::from(entry) * &unit))
}

impl Turn {
    fn matrix(&self) -> Square {
        let (Plain(columns) | Mixing(columns)) = self;
        let row_of = |rows: [[i64; 4]; 4], signed: i64| {
            rows[signed.unsigned_abs() as usize - 1].map(|entry| entry * signed.signum())
        };
        let identity = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]];
        match self {
            Plain(_) => over(1, columns.map(|signed| row_of(identity, signed))),
            Mixing(_) => over(2, columns.map(|signed| row_of(HADAMARD, signed))),
        }
    }
}

/// X·Yᵀ.
fn times_transposed(x: &Square, y: &Square) -> Square {
    x.each_ref().map(|row| {
        y.each_ref().map(|column| {
            let mut sum = Number::ZERO;
            for (one, other) in row.iter().zip(column) {
                sum = &sum + &(one * other);
            }
            sum
        })
    })
}

fn image(term: &Term, turns: &[Square; 3]) -> Term {
    // P·U·Qᵀ is P·(Q·Uᵀ)ᵀ.
    [0, 1, 2].map(|leg| {
        times_transposed(
            &turns[leg],
            &times_transposed(&turns[(leg + 1) % 3], &term[leg]),
        )
    })
}

fn form_of(square: &Square) -> Form {
    Form::from_terms(square.iter().flatten().cloned().enumerate())
}

/// The multiple of a factor that begins with 1.
fn direction(square: &Square) -> Form {
    let form = form_of(square);
    let lead = form.terms().first().and_then(|term| term.1.reciprocal());
    form.scaled(&lead.unwrap_or(Number::ONE))
}

pub(super) fn claim() -> Result<Claim> {
    let generators = GENERATORS.map(|turns| turns.map(|turn| turn.matrix()));
    let mut seen = HashSet::new();
    let mut products = Vec::new();
    let mut waiting = seeds();
    while let Some(term) = waiting.pop() {
        if seen.insert(term.each_ref().map(direction)) {
            products.push(term.each_ref().map(form_of));
            waiting.extend(generators.iter().map(|turns| image(&term, turns)));
        }
    }
    Ok(naive_scheme(Shape::new(4, 4, 4)?, products)?)
}
