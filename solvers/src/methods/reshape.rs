//! Changes along one side of a scheme mod 2: extension, merging, projection, and a sparser basis.
//!
//! The side is turned into the middle, where it runs along the rows of A and the columns of B. A
//! pair of maps on those vectors that keeps their scalar product keeps the matrix product.

use crate::support::bit_scheme::{BitScheme, transposed};
use crate::support::random::Random;
use crate::support::tuning::reshape::{PROJECTION_NOISE, SPARSE_PASSES};

/// A product, as the rows of its first factor and the columns of its second, and its third factor.
struct Spread {
    vectors: [Vec<u128>; 2],
    third: u128,
}

fn rows_of(word: u128, rows: usize, columns: usize) -> Vec<u128> {
    (0..rows)
        .map(|row| word >> (row * columns) & u128::MAX >> (128 - columns))
        .collect()
}

fn joined(rows: &[u128], columns: usize) -> u128 {
    rows.iter()
        .enumerate()
        .map(|(row, word)| word << (row * columns))
        .sum()
}

fn is_odd(word: u128) -> bool {
    word.count_ones() % 2 == 1
}

/// The one non-zero vector among `vectors`, if they have no other.
fn direction(vectors: &[u128]) -> Option<u128> {
    let first = *vectors.iter().find(|&&vector| vector != 0)?;
    vectors
        .iter()
        .all(|&vector| vector == 0 || vector == first)
        .then_some(first)
}

/// Applies a `change`, which is told the turned sides, and after which `side` has this `length`.
fn along(
    scheme: &mut BitScheme,
    side: usize,
    length: usize,
    change: impl FnOnce(&mut Vec<Spread>, [usize; 3]),
) {
    scheme.turn((side + 2) % 3);
    let [n, m, p] = scheme.sides;
    let spread = |&[a, b, third]: &[u128; 3]| Spread {
        vectors: [rows_of(a, n, m), rows_of(transposed(b, m, p), p, m)],
        third,
    };
    let mut products = scheme.products.iter().map(spread).collect();
    change(&mut products, scheme.sides);
    let packed = |Spread {
                      vectors: [rows, columns],
                      third,
                  }: &Spread| {
        [
            joined(rows, length),
            transposed(joined(columns, length), p, length),
            *third,
        ]
    };
    scheme.products = products
        .iter()
        .map(packed)
        .filter(|product| !product.contains(&0))
        .collect();
    scheme.sides[1] = length;
    scheme.turn((4 - side) % 3);
}

/// Makes `side` one longer. The new terms get a product each.
pub(crate) fn extend(scheme: &mut BitScheme, side: usize) {
    along(
        scheme,
        side,
        scheme.sides[side] + 1,
        |products, [n, m, p]| {
            let unit = |place: usize, count: usize| {
                (0..count)
                    .map(|own| u128::from(own == place) << m)
                    .collect()
            };
            products.extend((0..n * p).map(|entry| Spread {
                vectors: [unit(entry % n, n), unit(entry / n, p)],
                third: 1 << entry,
            }));
        },
    );
}

/// Lengthens `side` by that of `other`, which multiplies the new part. The other sides must agree.
pub(crate) fn merge(scheme: &mut BitScheme, mut other: BitScheme, side: usize) {
    let own = scheme.sides[side];
    let length = own + other.sides[side];
    along(scheme, side, length, |_, _| {});
    along(&mut other, side, length, |products, _| {
        for product in products {
            for vector in product.vectors.iter_mut().flatten() {
                *vector <<= own;
            }
        }
    });
    scheme.products.extend(other.products);
}

/// Makes `side` one shorter, along a direction in which many products vanish.
///
/// With x·y = 1, a row v of A becomes v + (v·y)x, and a column of B is taken mod y. A product
/// vanishes if its rows are multiples of x, or its columns of y.
pub(crate) fn project(scheme: &mut BitScheme, side: usize, random: &mut Random) {
    along(
        scheme,
        side,
        scheme.sides[side] - 1,
        |products, [_, m, _]| {
            let directions: Vec<[Option<u128>; 2]> = products
                .iter()
                .map(|product| product.vectors.each_ref().map(|vectors| direction(vectors)))
                .collect();
            let [xs, ys] = [0, 1].map(|leg| {
                let mut candidates: Vec<u128> = directions
                    .iter()
                    .filter_map(|own| own[leg])
                    .chain((0..m).map(|place| 1 << place))
                    .collect();
                candidates.sort_unstable();
                candidates.dedup();
                candidates
            });
            let pairs = xs
                .iter()
                .flat_map(|&x| ys.iter().map(move |&y| (x, y)))
                .filter(|(x, y)| is_odd(x & y));
            let merit = |(x, y): (u128, u128)| {
                let vanishing = directions
                    .iter()
                    .filter(|own| own[0] == Some(x) || own[1] == Some(y))
                    .count();
                (
                    vanishing as f64 + PROJECTION_NOISE * random.fraction(),
                    x,
                    y,
                )
            };
            let best = pairs
                .map(merit)
                .max_by(|one, other| one.0.total_cmp(&other.0));
            let (_, x, y) = best.expect("a unit vector pairs with itself");
            let pivot = y.trailing_zeros();
            let without_pivot =
                |vector: u128| vector & ((1 << pivot) - 1) | vector >> pivot >> 1 << pivot;
            for Spread {
                vectors: [rows, columns],
                ..
            } in products
            {
                for row in rows.iter_mut() {
                    *row = without_pivot(if is_odd(*row & y) { *row ^ x } else { *row });
                }
                for column in columns.iter_mut() {
                    *column = without_pivot(*column ^ ((*column >> pivot & 1) * y));
                }
            }
        },
    );
}

/// Shears the scheme while that leaves no more ones, since a sparse scheme is the likeliest to get
/// signs.
pub(crate) fn make_sparse(scheme: &mut BitScheme, random: &mut Random) {
    for side in (0..3).cycle().take(3 * SPARSE_PASSES) {
        along(scheme, side, scheme.sides[side], |products, [_, m, _]| {
            for _ in 0..4 * m * (m - 1) {
                let (from, to) = random.two_below(m);
                let shear = |leg: usize, vector: u128| {
                    if leg == 0 {
                        vector ^ (vector >> from & 1) << to
                    } else {
                        vector ^ (vector >> to & 1) << from
                    }
                };
                let rise = |leg: usize| {
                    let vectors = products.iter().flat_map(|product| &product.vectors[leg]);
                    vectors
                        .map(|&vector| shear(leg, vector).cmp(&vector) as i64)
                        .sum::<i64>()
                };
                if rise(0) + rise(1) <= 0 {
                    for (leg, vectors) in products
                        .iter_mut()
                        .flat_map(|product| product.vectors.iter_mut().enumerate())
                    {
                        for vector in vectors.iter_mut() {
                            *vector = shear(leg, *vector);
                        }
                    }
                }
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::methods::flips::{FlipGraph, SplitRule};

    #[test]
    fn every_change_keeps_the_product() {
        let mut scheme = BitScheme {
            sides: [1; 3],
            products: vec![[1; 3]],
        };
        let mut random = Random::new(0, 0);
        for _ in 0..200 {
            let side = random.below(3);
            match random.below(4) {
                3 if scheme.sides[side] <= 2 => {
                    let copy = scheme.clone();
                    merge(&mut scheme, copy, side);
                }
                0 if scheme.sides[side] > 1 => project(&mut scheme, side, &mut random),
                1 => make_sparse(&mut scheme, &mut random),
                _ if scheme.sides[side] < 4 => extend(&mut scheme, side),
                _ => {
                    scheme = scheme
                        .clone()
                        .turned_to([1, 0, 2].map(|side| scheme.sides[side]))
                }
            }
            assert!(scheme.is_product(), "{scheme:?}");
            let mut walk = FlipGraph::new(&scheme.products);
            walk.walk(300, 0, &SplitRule::REBUILDING, &mut random);
            scheme.products = walk.lowest();
        }
    }
}
