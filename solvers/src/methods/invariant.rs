//! A hash of a scheme mod 2 that sandwiching, turning and reordering leave as it is.
//!
//! For two products it takes the ranks of the sums and of the products of their factors, and the
//! traces of the products of three. Each product is then coloured by the colours that it stands in
//! those relations to, round after round. Schemes with different hashes are not equivalent; equal
//! hashes prove nothing.

use fewadds_certificates::{Form, Leg, Matrix, Ring, Shape, Verified};

const ROUNDS: usize = 3;
const MAX_SIDE: usize = 8;
const MAX_RANK: usize = 512;
/// The first column of a square of bits, which has a row in each byte.
const COLUMN: u64 = 0x0101_0101_0101_0101;

/// The class of a scheme mod 2. `None` for a plain matrix, over Q, and past sides of 8 or 512
/// products.
pub fn class_of(scheme: &Verified) -> Option<u64> {
    if scheme.ring() == Ring::Q {
        return None;
    }
    invariant(scheme.spec().shape()?, scheme.legs())
}

fn times(x: u64, y: u64, inner: usize) -> u64 {
    (0..inner).fold(0, |sum, at| {
        sum ^ ((x >> at & COLUMN) * (y >> (8 * at) & 0xff))
    })
}

fn rank(mut square: u64) -> u64 {
    let mut rank = 0;
    while square != 0 {
        let lead = square.trailing_zeros();
        square ^= (square >> (lead % 8) & COLUMN) * (square >> (lead / 8 * 8) & 0xff);
        rank += 1;
    }
    rank
}

fn mixed(x: u64, y: u64) -> u64 {
    let x = (x.rotate_left(23) ^ y)
        .wrapping_add(0x9E37_79B9_7F4A_7C15)
        .wrapping_mul(0xBF58_476D_1CE4_E5B9);
    (x ^ x >> 29).wrapping_mul(0x94D0_49BB_1331_11EB)
}

pub(crate) fn invariant(shape: Shape, legs: &[Matrix]) -> Option<u64> {
    let count = legs[0].rows.len();
    let side = shape.dimensions().into_iter().max()?;
    if side > MAX_SIDE || count > MAX_RANK {
        return None;
    }
    // With W as Cᵀ, each factor multiplies the next, round in a circle.
    let square = |leg: Leg, form: &Form, is_transposed: bool| {
        let columns = shape.sides(leg).1;
        let bit = |at: usize| {
            if is_transposed != (leg == Leg::W) {
                at % columns * 8 + at / columns
            } else {
                at / columns * 8 + at % columns
            }
        };
        form.terms()
            .iter()
            .filter(|term| term.1.parity() == Some(true))
            .map(|term| 1 << bit(term.0))
            .sum::<u64>()
    };
    let factors = |order: [Leg; 3], is_transposed| {
        (0..count)
            .map(|product| {
                order.map(|leg| square(leg, &legs[leg as usize].rows[product], is_transposed))
            })
            .collect::<Vec<[u64; 3]>>()
    };
    let mirrors = [
        factors(Leg::ALL, false),
        factors([Leg::V, Leg::U, Leg::W], true),
    ];
    mirrors
        .iter()
        .map(|products| relations(products, side))
        .flat_map(|relations| (0..3).map(move |turn| refined(&relations, count, turn)))
        .min()
}

/// For each ordered pair of products, a number for each leg.
fn relations(products: &[[u64; 3]], side: usize) -> Vec<[u64; 3]> {
    let mut relations = Vec::with_capacity(products.len().pow(2));
    for one in products {
        let own: [u64; 3] = std::array::from_fn(|leg| times(one[leg], one[(leg + 1) % 3], side));
        relations.extend(products.iter().map(|other| {
            std::array::from_fn(|leg| {
                let three = times(own[leg], other[(leg + 2) % 3], side);
                let trace = u64::from((three & 0x8040_2010_0804_0201).count_ones() % 2);
                let ranks = [
                    one[leg],
                    one[leg] ^ other[leg],
                    times(one[leg], other[(leg + 1) % 3], side),
                    three,
                ]
                .map(rank);
                ranks.iter().fold(trace, |packed, rank| packed << 4 | rank)
            })
        }));
    }
    relations
}

/// The hash of the colours, with the legs taken from `turn` on.
fn refined(relations: &[[u64; 3]], count: usize, turn: usize) -> u64 {
    let packed =
        |legs: &[u64; 3]| (0..3).fold(0, |packed, leg| packed << 20 | legs[(turn + leg) % 3]);
    let edges: Vec<u64> = (0..count * count)
        .map(|at| {
            mixed(
                packed(&relations[at]),
                packed(&relations[at % count * count + at / count]),
            )
        })
        .collect();
    let mut colours: Vec<u64> = (0..count)
        .map(|product| edges[product * (count + 1)])
        .collect();
    for _ in 0..ROUNDS {
        let recolour = |(row, own): (&[u64], &u64)| {
            mixed(
                *own,
                row.iter()
                    .zip(&colours)
                    .map(|(edge, colour)| mixed(*edge, *colour))
                    .fold(0, u64::wrapping_add),
            )
        };
        colours = edges
            .chunks(count.max(1))
            .zip(&colours)
            .map(recolour)
            .collect();
    }
    colours
        .into_iter()
        .map(|colour| mixed(colour, 1))
        .fold(0, u64::wrapping_add)
}
