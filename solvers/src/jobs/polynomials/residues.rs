//! A product of polynomials from its residues modulo coprime polynomials, whose degrees add up to
//! its length. The point at infinity counts as one of degree 1.

use std::rc::Rc;

use fewadds_certificates::{Form, Matrix, Modulus, Number, Ring};

use super::blocks::{by_pairs, schoolbook};
use super::product::Product;
use crate::support::linear::solve;
use crate::support::tuning::polynomials::{MOST_MODULUS_DEGREE, MOST_MULTIPLICITY};

#[derive(Clone)]
enum Place {
    Point(i64),
    Infinity,
    /// Over F2.
    Irreducible(Modulus),
}

/// A place, or a power of one, with the product of two residues there.
#[derive(Clone)]
struct Residue {
    place: Place,
    product: Rc<Product>,
}

impl Residue {
    fn degree(&self) -> usize {
        self.product.lengths()[0]
    }

    /// The rows that give the residue of a polynomial of this `length`. At a point they are the first
    /// terms of its series there.
    fn rows(&self, length: usize) -> Vec<Form> {
        let degree = self.degree();
        let mut terms = vec![Vec::new(); degree];
        // The residue of x to the present power.
        let mut series = vec![Number::ZERO; degree];
        series[0] = Number::ONE;
        let mut bits = 1;
        for power in 0..length {
            match &self.place {
                Place::Infinity => {
                    if let Some(row) = terms.get_mut(length - 1 - power) {
                        row.push((power, Number::ONE));
                    }
                }
                Place::Point(point) => {
                    for order in (0..degree).rev() {
                        terms[order].push((power, series[order].clone()));
                        series[order] = &series[order] * &Number::from(*point);
                        if order > 0 {
                            series[order] = &series[order] + &series[order - 1];
                        }
                    }
                }
                Place::Irreducible(modulus) => {
                    for order in (0..degree).filter(|order| bits >> order & 1 == 1) {
                        terms[order].push((power, Number::ONE));
                    }
                    bits = modulus.product_of_bits(bits, 0b10);
                }
            }
        }
        terms.into_iter().map(Form::from_terms).collect()
    }
}

fn from_residues(
    lengths: [usize; 2],
    residues: &[Residue],
    ring: Ring,
    recipe: String,
) -> Option<Product> {
    let there = |columns: usize| {
        let rows = residues.iter().flat_map(|residue| residue.rows(columns));
        let matrix = Matrix {
            columns,
            rows: rows.collect(),
        };
        if ring == Ring::F2 {
            matrix.mod_two()
        } else {
            matrix
        }
    };
    let columns = lengths[0] + lengths[1] - 1;
    let back = match ring {
        Ring::F2 => {
            let rows = (0..columns).map(Form::unit).collect();
            solve(&there(columns), &Matrix { columns, rows }, ring)?
        }
        _ => interpolation(residues)?,
    };
    let parts = residues.iter().map(|residue| residue.product.clone());
    Some(Product::of_parts(
        lengths.map(there),
        parts.collect(),
        &back,
        ring,
        recipe,
    ))
}

/// Lagrange's formula, for values at points and at infinity. Elimination on fractions is far slower.
fn interpolation(residues: &[Residue]) -> Option<Matrix> {
    let point_of = |residue: &Residue| match residue.place {
        Place::Point(point) => Some(point),
        _ => None,
    };
    let mut rows = Vec::new();
    for own in residues.iter().map(point_of) {
        let mut polynomial = Form::unit(0);
        let mut divisor = Number::ONE;
        for other in residues
            .iter()
            .filter_map(point_of)
            .filter(|&other| Some(other) != own)
        {
            let times_x = polynomial
                .terms()
                .iter()
                .map(|(power, x)| (power + 1, x.clone()));
            polynomial = Form::from_terms(times_x).plus(&polynomial.scaled(&Number::from(-other)));
            divisor = &divisor * &Number::from(own.map_or(1, |own| own - other));
        }
        rows.push(polynomial.scaled(&divisor.reciprocal()?));
    }
    let columns = residues.len();
    Some(Matrix { columns, rows }.transposed())
}

/// Toom's method, over Q: the values at infinity, 0, 1, −1, 2 and so on.
pub(super) fn by_evaluation(lengths: [usize; 2]) -> Option<Product> {
    let count = lengths[0] + lengths[1] - 1;
    let points = (1..).flat_map(|point| [point, -point]).map(Place::Point);
    let places = [Place::Infinity, Place::Point(0)].into_iter().chain(points);
    let product = Rc::new(schoolbook([1, 1]));
    let residue = |place| Residue {
        place,
        product: product.clone(),
    };
    let residues: Vec<Residue> = places.take(count).map(residue).collect();
    from_residues(
        lengths,
        &residues,
        Ring::Q,
        format!("Toom at {count} points"),
    )
}

/// The first so many terms of a product of two series.
fn truncated(terms: usize) -> Rc<Product> {
    let mut product = by_pairs(terms);
    product.sums.outputs.truncate(terms);
    Rc::new(product.simplified(Ring::F2))
}

/// Over F2, with the residues that take the fewest products. `in_field` multiplies modulo an
/// irreducible polynomial, and is asked only for smaller ones.
pub(super) fn by_residues(
    lengths: [usize; 2],
    in_field: &mut dyn FnMut(&Modulus) -> Rc<Product>,
) -> Option<Product> {
    // At most one of each choice can be taken.
    let mut choices: Vec<Vec<Residue>> = Vec::new();
    let series: Vec<Rc<Product>> = (1..=MOST_MULTIPLICITY).map(truncated).collect();
    for place in [Place::Point(0), Place::Infinity, Place::Point(1)] {
        let residue = |product: &Rc<Product>| Residue {
            place: place.clone(),
            product: product.clone(),
        };
        choices.push(series.iter().map(residue).collect());
    }
    let length = lengths[0] + lengths[1] - 1;
    let most_degree = MOST_MODULUS_DEGREE
        .min(lengths[1] - 1)
        .min(length.ilog2() as usize + 1);
    for modulus in (0b100..2 << most_degree).filter_map(Modulus::of_bits) {
        if modulus.is_irreducible_mod_two() {
            choices.push(vec![Residue {
                product: in_field(&modulus),
                place: Place::Irreducible(modulus),
            }]);
        }
    }

    // For each sum of degrees, the residues with the fewest products among the choices so far.
    let rank = |taken: &[&Residue]| taken.iter().map(|it| it.product.rank()).sum::<usize>();
    let mut best: Vec<Option<Vec<&Residue>>> = vec![None; length + 1];
    best[0] = Some(Vec::new());
    for choice in &choices {
        for degree in (1..=length).rev() {
            for residue in choice.iter().filter(|residue| residue.degree() <= degree) {
                let Some(mut taken) = best[degree - residue.degree()].clone() else {
                    continue;
                };
                taken.push(residue);
                if best[degree]
                    .as_ref()
                    .is_none_or(|old| rank(&taken) < rank(old))
                {
                    best[degree] = Some(taken);
                }
            }
        }
    }
    let residues: Vec<Residue> = best.pop()??.into_iter().cloned().collect();
    let recipe = format!("residues modulo {} polynomials", residues.len());
    from_residues(lengths, &residues, Ring::F2, recipe)
}
