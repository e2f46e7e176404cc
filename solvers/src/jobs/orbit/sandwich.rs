//! The bases that make up an orbit, and the scheme that three of them give over F2 or over Z.

use fewadds_certificates::{Form, Leg, Matrix, Number, Ring, Shape};

use crate::methods::exact::extend;
use crate::support::bit_row::ones;

/// An unordered basis mod 2, as increasing bit masks, with its dual.
#[derive(Clone)]
pub(super) struct Class {
    pub vectors: Vec<u64>,
    pub duals: Vec<u64>,
}

/// All of them for `side` bits, in the order in which a certificate numbers them.
pub(super) fn classes(side: usize) -> Vec<Class> {
    let subsets = (0..1_u64 << (1 << side)).filter(|subset| subset.count_ones() as usize == side);
    let mut bases: Vec<Vec<u64>> = subsets
        .map(|subset| ones(subset).map(|vector| vector as u64).collect())
        .collect();
    bases.retain(|basis| {
        let mut span = Vec::new();
        basis.iter().all(|&vector| extend(&mut span, vector))
    });
    bases.sort_unstable();
    let class = |vectors: Vec<u64>| {
        let duals = (0..side)
            .filter_map(|own| (0..1 << side).find(|&dual| values_on(dual, &vectors) == 1 << own))
            .collect();
        Class { vectors, duals }
    };
    bases.into_iter().map(class).collect()
}

/// Bit i is the parity of `form` on the i-th of `points`.
pub(super) fn values_on(form: u64, points: &[u64]) -> u64 {
    points
        .iter()
        .enumerate()
        .map(|(bit, point)| u64::from((form & point).count_ones() & 1) << bit)
        .sum()
}

/// The number of each class once `chosen` is the standard basis.
pub(super) fn renumbered(classes: &[Class], chosen: &Class) -> Vec<usize> {
    let number = |class: &Class| {
        let mut vectors: Vec<u64> = class
            .vectors
            .iter()
            .map(|&vector| values_on(vector, &chosen.duals))
            .collect();
        vectors.sort_unstable();
        classes.partition_point(|other| other.vectors < vectors)
    };
    classes.iter().map(number).collect()
}

type Square = Vec<Vec<i64>>;

/// A matrix over the integers, and its inverse transposed. Over F2 both are right only mod 2.
struct Lift {
    vectors: Square,
    duals: Square,
}

fn cofactor(square: &Square, row: usize, column: usize) -> i64 {
    let without = |entries: &Vec<i64>| [&entries[..column], &entries[column + 1..]].concat();
    let minor: Square = square[..row]
        .iter()
        .chain(&square[row + 1..])
        .map(without)
        .collect();
    determinant(&minor)
        * if (row + column).is_multiple_of(2) {
            1
        } else {
            -1
        }
}

fn determinant(square: &Square) -> i64 {
    square.first().map_or(1, |top| {
        (0..top.len())
            .filter(|&column| top[column] != 0)
            .map(|column| top[column] * cofactor(square, 0, column))
            .sum()
    })
}

/// The ways to give signs to a class so that it is invertible over `ring`.
fn lifts(class: &Class, ring: Ring) -> Vec<Lift> {
    let side = class.vectors.len();
    let places: Vec<(usize, usize)> = (0..side)
        .flat_map(|row| {
            ones(class.vectors[row])
                .skip(1)
                .map(move |column| (row, column))
        })
        .collect();
    let lift = |signs: u64| {
        let mut vectors: Square = class
            .vectors
            .iter()
            .map(|vector| {
                (0..side)
                    .map(|column| (vector >> column & 1) as i64)
                    .collect()
            })
            .collect();
        for place in ones(signs) {
            vectors[places[place].0][places[place].1] = -1;
        }
        let scale =
            Some(determinant(&vectors)).filter(|scale| scale.abs() == 1 || ring == Ring::F2)?;
        let duals = (0..side)
            .map(|row| {
                (0..side)
                    .map(|column| scale * cofactor(&vectors, row, column))
                    .collect()
            })
            .collect();
        Some(Lift { vectors, duals })
    };
    (0..if ring == Ring::F2 {
        1
    } else {
        1 << places.len()
    })
        .filter_map(lift)
        .collect()
}

/// The coordinates of each row of `leg`: its values on x⊗y, for x in `left` and y in `right`.
fn changed<'a>(
    leg: &'a [Vec<(usize, i64)>],
    left: &'a Square,
    right: &'a Square,
) -> impl Iterator<Item = impl Iterator<Item = i64>> {
    let value = |row: &[(usize, i64)], x: &[i64], y: &[i64]| {
        row.iter()
            .map(|(at, entry)| entry * x[at / y.len()] * y[at % y.len()])
            .sum()
    };
    leg.iter().map(move |row| {
        left.iter()
            .flat_map(move |x| right.iter().map(move |y| value(row, x, y)))
    })
}

/// The legs of the scheme with the bases `chosen`. Over Z they get the signs that keep the entries
/// smallest.
///
/// `None` if an entry is no small integer, or a class has no signs that make it invertible.
pub(super) fn sandwiched(
    legs: &[Matrix],
    shape: Shape,
    chosen: [&Class; 3],
    ring: Ring,
) -> Option<Vec<Matrix>> {
    let integers = |row: &Form| {
        row.terms()
            .iter()
            .map(|(at, x)| Some((*at, x.to_small_integer()?)))
            .collect::<Option<Vec<_>>>()
    };
    let legs: Vec<Vec<_>> = legs
        .iter()
        .map(|leg| leg.rows.iter().map(integers).collect())
        .collect::<Option<_>>()?;
    let [p, q, r] = chosen.map(|class| lifts(class, ring));
    let points = |leg: usize, [i, j, k]: [usize; 3]| {
        [
            [&p[i].duals, &q[j].duals],
            [&q[j].vectors, &r[k].duals],
            [&p[i].vectors, &r[k].vectors],
        ][leg]
    };
    let size = |leg: usize, choice: [usize; 3]| {
        changed(&legs[leg], points(leg, choice)[0], points(leg, choice)[1])
            .flatten()
            .map(i64::abs)
            .sum::<i64>()
    };
    let counts = [p.len(), q.len(), r.len()];
    let descend = |start: usize| {
        let mut choice = [start, 0, 0];
        // A side is first fitted to the one leg whose other side is chosen, and then to both of its
        // legs.
        for (side, legs) in [
            (1, &[0][..]),
            (2, &[1, 2]),
            (0, &[0, 2]),
            (1, &[0, 1]),
            (2, &[1, 2]),
        ] {
            let with =
                |lift: usize| std::array::from_fn(|at| if at == side { lift } else { choice[at] });
            choice = (0..counts[side])
                .map(with)
                .min_by_key(|&choice| legs.iter().map(|&leg| size(leg, choice)).sum::<i64>())?;
        }
        Some(choice)
    };
    if counts.contains(&0) {
        return None;
    }
    let starts = (0..counts[0]).step_by(counts[0] / 8 + 1);
    let choice = starts
        .filter_map(descend)
        .min_by_key(|&choice| (0..3).map(|leg| size(leg, choice)).sum::<i64>())?;
    let matrix = |leg: Leg| {
        let [left, right] = points(leg as usize, choice);
        let rows = changed(&legs[leg as usize], left, right)
            .map(|row| Form::from_terms(row.map(Number::from).enumerate()));
        let matrix = Matrix {
            columns: shape.entries(leg),
            rows: rows.collect(),
        };
        if ring == Ring::F2 {
            matrix.mod_two()
        } else {
            matrix
        }
    };
    Some(Leg::ALL.map(matrix).into())
}
