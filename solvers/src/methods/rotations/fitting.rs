//! Levenberg and Marquardt's method on a few *seeds*, whose orbits under a group are the products.
//!
//! The error is the squared distance of their sum from the matrix product. All its derivatives are
//! made of the inner products of a seed's factors with those of the others, so no tensor is held.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::group::Element;

/// U, V and W of one product, each row by row.
pub(super) type Factors = [DVector<f64>; 3];

pub(super) struct Problem {
    pub sides: [usize; 3],
    pub group: Vec<Element>,
}

/// The two other legs.
fn others(leg: usize) -> [usize; 2] {
    [(leg + 1) % 3, (leg + 2) % 3]
}

fn inner_products(one: &Factors, other: &Factors) -> [f64; 3] {
    [0, 1, 2].map(|leg| one[leg].dot(&other[leg]))
}

impl Problem {
    /// The entries of one seed.
    pub fn width(&self) -> usize {
        self.place_of(2).end
    }

    /// Where a leg's entries stand among those.
    fn place_of(&self, leg: usize) -> Range<usize> {
        let [n, m, p] = self.sides;
        let ends = [0, n * m, n * m + m * p, n * m + m * p + n * p];
        ends[leg]..ends[leg + 1]
    }

    /// The products of each seed in turn, the seed itself first.
    pub fn products(&self, seeds: &DVector<f64>) -> Vec<Factors> {
        let mut products = Vec::new();
        for seed in seeds.as_slice().chunks(self.width()) {
            let factors = [0, 1, 2].map(|leg| DVector::from_row_slice(&seed[self.place_of(leg)]));
            for element in &self.group {
                products.push([0, 1, 2].map(|leg| &element[leg] * &factors[leg]));
            }
        }
        products
    }

    /// For each leg, the matrix product applied to the two other `factors`.
    fn contracted(&self, factors: &Factors) -> Factors {
        let [n, m, p] = self.sides;
        let [u, v, w] = factors;
        let mut result = factors
            .each_ref()
            .map(|factor| DVector::zeros(factor.len()));
        for i in 0..n {
            for j in 0..m {
                for k in 0..p {
                    let [a, b, c] = [i * m + j, j * p + k, i * p + k];
                    result[0][a] += v[b] * w[c];
                    result[1][b] += u[a] * w[c];
                    result[2][c] += u[a] * v[b];
                }
            }
        }
        result
    }

    pub fn error(&self, seeds: &DVector<f64>) -> f64 {
        let products = self.products(seeds);
        let mut of_seeds = 0.0;
        for seed in products.iter().step_by(self.group.len()) {
            of_seeds -= 2.0 * self.contracted(seed)[0].dot(&seed[0]);
            for product in &products {
                of_seeds += inner_products(seed, product).iter().product::<f64>();
            }
        }
        self.sides.iter().product::<usize>() as f64 + self.group.len() as f64 * of_seeds
    }

    /// The slope of the error, over twice the order of the group.
    pub fn slope(&self, seeds: &DVector<f64>) -> DVector<f64> {
        let products = self.products(seeds);
        let mut slope = Vec::new();
        for seed in products.iter().step_by(self.group.len()) {
            let mut own = self.contracted(seed).map(|factor| -factor);
            for product in &products {
                let inner = inner_products(seed, product);
                for (leg, factor) in own.iter_mut().enumerate() {
                    let [one, other] = others(leg);
                    factor.axpy(inner[one] * inner[other], &product[leg], 1.0);
                }
            }
            slope.extend(own.iter().flatten());
        }
        DVector::from_vec(slope)
    }

    /// Gauss and Newton's estimate of its curvature, in the same unit. Only the lower half is filled.
    pub fn curvature(&self, seeds: &DVector<f64>) -> DMatrix<f64> {
        let products = self.products(seeds);
        let width = self.width();
        let mut curvature = DMatrix::zeros(seeds.len(), seeds.len());
        let orbits: Vec<&[Factors]> = products.chunks(self.group.len()).collect();
        for (row, own) in orbits.iter().enumerate() {
            let seed = &own[0];
            for (number, element) in self.group.iter().enumerate() {
                let turned_back = [0, 1, 2].map(|leg| element[leg].tr_mul(&seed[leg]));
                for (column, orbit) in orbits[..=row].iter().enumerate() {
                    let product = &orbit[number];
                    let inner = inner_products(seed, product);
                    for [leg, across] in (0..9).map(|pair| [pair / 3, pair % 3]) {
                        let [rows, columns] = [leg, across].map(|leg| self.place_of(leg));
                        let corner = (row * width + rows.start, column * width + columns.start);
                        let mut block = curvature.view_mut(corner, (rows.len(), columns.len()));
                        if leg == across {
                            let [one, other] = others(leg);
                            let weight = inner[one] * inner[other];
                            block.zip_apply(&element[leg], |entry, turn| *entry += weight * turn);
                        } else {
                            let third = 3 - leg - across;
                            block.ger(inner[third], &product[leg], &turned_back[across], 1.0);
                        }
                    }
                }
            }
        }
        curvature
    }
}

#[cfg(test)]
mod tests {
    use super::super::group::random_group;
    use super::*;
    use crate::support::random::Random;

    #[test]
    fn the_slope_is_that_of_the_error() {
        let mut random = Random::new(0, 0);
        let sides = [2, 3, 4];
        let group = random_group(sides, &mut random);
        let problem = Problem { sides, group };
        let seeds = DVector::from_fn(2 * problem.width(), |_, _| random.fraction() - 0.5);
        let slope = problem.slope(&seeds);
        for entry in 0..seeds.len() {
            let mut moved = seeds.clone();
            moved[entry] += 1e-6;
            let by_difference = (problem.error(&moved) - problem.error(&seeds)) / 1e-6;
            assert!((by_difference - 18.0 * slope[entry]).abs() < 1e-3);
        }
    }
}
