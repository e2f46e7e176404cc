//! From a scheme in floating point to one mod 2.
//!
//! A scheme with entries in {−1, 0, 1} is found in other bases, and with its products scaled. The
//! columns of its factors of rank one show the bases. No scale changes which entries are zero, and
//! those are the scheme mod 2.

use nalgebra::{DMatrix, DVector};
use rand::seq::SliceRandom;

use super::fitting::Factors;
use crate::support::bit_scheme::{BitScheme, transposed};
use crate::support::random::Random;
use crate::support::sides::SIDES_OF_LEG;
use crate::support::tuning::rotations::{BASES_TRIED, ZERO};

/// The factors of one leg as matrices, or as their transposes, with a row for each place on one side.
fn along(side: usize, leg: usize, sides: [usize; 3], products: &[Factors]) -> Vec<DMatrix<f64>> {
    let [rows, columns] = SIDES_OF_LEG[leg];
    let mut matrices = Vec::new();
    for product in products {
        let matrix = DMatrix::from_row_slice(sides[rows], sides[columns], product[leg].as_slice());
        matrices.push(if side == rows {
            matrix
        } else {
            matrix.transpose()
        });
    }
    matrices
}

/// The direction that all columns of `matrix` have, if its rank is one.
fn direction_of(matrix: &DMatrix<f64>) -> Option<DVector<f64>> {
    let longest = matrix
        .column_iter()
        .max_by(|x, y| x.norm().total_cmp(&y.norm()))?;
    let direction = longest.normalize();
    let rest = matrix - &direction * direction.tr_mul(matrix);
    (rest.norm() < ZERO * matrix.norm()).then_some(direction)
}

/// The first of `directions` that are a basis, as its columns.
fn basis_among(directions: &[DVector<f64>], size: usize) -> Option<DMatrix<f64>> {
    let mut basis = Vec::new();
    let mut orthogonal: Vec<DVector<f64>> = Vec::new();
    for direction in directions {
        let mut rest = direction.clone();
        for earlier in &orthogonal {
            rest -= earlier * earlier.dot(direction);
        }
        if rest.norm() > ZERO.sqrt() {
            orthogonal.push(rest.normalize());
            basis.push(direction.clone());
        }
    }
    (basis.len() == size).then(|| DMatrix::from_columns(&basis))
}

/// One of the three sides, which lies between two legs.
struct Side {
    size: usize,
    legs: [usize; 2],
    /// For each of the two, the directions of its factors of rank one.
    directions: [Vec<DVector<f64>>; 2],
}

impl Side {
    fn of(side: usize, sides: [usize; 3], products: &[Factors]) -> Self {
        let legs = [[0, 2], [0, 1], [1, 2]][side];
        let directions = legs.map(|leg| {
            let matrices = along(side, leg, sides, products);
            matrices.iter().filter_map(direction_of).collect()
        });
        Self {
            size: sides[side],
            legs,
            directions,
        }
    }

    /// What its two legs are multiplied by, for a basis among the directions of one of them.
    fn random_changes(&mut self, random: &mut Random) -> Option<[DMatrix<f64>; 2]> {
        let own = random.below(2);
        self.directions[own].shuffle(random.generator());
        let basis = basis_among(&self.directions[own], self.size)?;
        let mut changes = [basis.clone().try_inverse()?, basis.transpose()];
        changes.rotate_left(own);
        Some(changes)
    }
}

/// The entries of `matrix` that are not zero, row by row.
fn support_of(matrix: &DMatrix<f64>) -> u128 {
    let least = ZERO * matrix.amax();
    let mut bits = 0;
    for (place, entry) in matrix.transpose().iter().enumerate() {
        bits |= u128::from(entry.abs() > least) << place;
    }
    bits
}

/// The scheme mod 2 that `products` are in some basis, if one is found.
pub(super) fn rounded(
    sides: [usize; 3],
    products: &[Factors],
    random: &mut Random,
) -> Option<BitScheme> {
    let mut all_sides = [0, 1, 2].map(|side| Side::of(side, sides, products));
    let factors = [0, 1, 2].map(|leg| along(SIDES_OF_LEG[leg][0], leg, sides, products));
    for _ in 0..BASES_TRIED {
        let [Some(n), Some(m), Some(p)] =
            all_sides.each_mut().map(|side| side.random_changes(random))
        else {
            continue;
        };
        let changes = [n, m, p];
        let mut scheme = BitScheme {
            sides,
            products: vec![[0; 3]; products.len()],
        };
        for (leg, own_sides) in SIDES_OF_LEG.into_iter().enumerate() {
            let [of_rows, of_columns] =
                own_sides.map(|side| &changes[side][usize::from(all_sides[side].legs[1] == leg)]);
            for (product, factor) in scheme.products.iter_mut().zip(&factors[leg]) {
                product[leg] = support_of(&(of_rows * factor * of_columns.transpose()));
            }
        }
        for [_, _, c] in &mut scheme.products {
            *c = transposed(*c, sides[0], sides[2]);
        }
        if scheme.is_product() {
            return Some(scheme);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use fewadds_certificates::Unchecked;

    use super::*;

    #[test]
    fn a_scheme_is_found_again_in_random_bases_and_a_damaged_one_is_not() {
        let text = include_str!("../../../../certificates/known/2x3x4-20-fixed.json");
        let known = Unchecked::from_json(text).unwrap().check().unwrap();
        let sides = [2, 3, 4];
        let mut random = Random::new(0, 0);
        let [n, m, p] =
            sides.map(|side| DMatrix::from_fn(side, side, |_, _| random.fraction() - 0.5));
        let dual = |basis: &DMatrix<f64>| basis.transpose().try_inverse().unwrap();
        let changes = [
            n.kronecker(&m),
            dual(&m).kronecker(&p),
            dual(&n).kronecker(&dual(&p)),
        ];
        let mut products = Vec::new();
        for product in 0..20 {
            products.push([0, 1, 2].map(|leg| {
                let row = known.legs()[leg].dense_row(product);
                let entries = row
                    .iter()
                    .map(|entry| entry.to_small_integer().unwrap() as f64);
                &changes[leg] * DVector::from_iterator(row.len(), entries)
            }));
        }
        assert!(rounded(sides, &products, &mut random).is_some());
        products[0][0][0] += 0.3;
        assert!(rounded(sides, &products, &mut random).is_none());
    }
}
