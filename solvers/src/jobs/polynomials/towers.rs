//! A product in GF(2ⁿ), by Toom's method over a subfield.
//!
//! With a subfield of degree d, an element is a polynomial in x of k = n/d terms over that. Its
//! product with another follows from 2k − 1 values, if the subfield has points enough.

use std::rc::Rc;

use fewadds_certificates::{Form, Matrix, Modulus, Number, Ring};

use super::product::Product;
use crate::support::bit_row::members;
use crate::support::linear::solve;

const X: u128 = 0b10;
/// The elements whose norms are tried as a generator of the subfield. Most will do.
const TRIES: u128 = 64;

fn power(field: &Modulus, base: u128, exponent: u128) -> u128 {
    let mut result = 1;
    for bit in (0..u128::BITS - exponent.leading_zeros()).rev() {
        result = field.product_of_bits(result, result);
        if exponent >> bit & 1 == 1 {
            result = field.product_of_bits(result, base);
        }
    }
    result
}

/// The matrix with these `rows`, of so many bits.
fn matrix_of(rows: &[u128], columns: usize) -> Matrix {
    let row = |&bits: &u128| Form::from_terms(members(bits).map(|bit| (bit, Number::ONE)));
    Matrix {
        columns,
        rows: rows.iter().map(row).collect(),
    }
}

/// The sum of those `elements` that `bits` pick.
fn picked(elements: &[u128], bits: u128) -> u128 {
    members(bits).fold(0, |sum, place| sum ^ elements[place])
}

/// The field in the basis gⁱxʲ, with i running fastest, where g generates the subfield.
struct Tower<'a> {
    field: &'a Modulus,
    /// The powers of g below the degree of the subfield.
    subfield: Vec<u128>,
    /// The coordinates of each power of x.
    coordinates: Vec<u128>,
}

impl<'a> Tower<'a> {
    /// `None` if `generator` lies in a smaller subfield than that of this `degree`.
    fn new(field: &'a Modulus, degree: usize, generator: u128) -> Option<Self> {
        let whole = field.degree();
        let subfield: Vec<u128> = (0..degree as u128)
            .map(|i| power(field, generator, i))
            .collect();
        let mut basis = Vec::new();
        for j in 0..whole / degree {
            basis.extend(
                subfield
                    .iter()
                    .map(|&element| field.product_of_bits(element, 1 << j)),
            );
        }
        let units: Vec<u128> = (0..whole).map(|bit| 1 << bit).collect();
        let inverse = solve(
            &matrix_of(&basis, whole),
            &matrix_of(&units, whole),
            Ring::F2,
        )?;
        let bits = |row: &Form| row.terms().iter().map(|term| 1 << term.0).sum();
        Some(Self {
            field,
            subfield,
            coordinates: inverse.rows.iter().map(bits).collect(),
        })
    }

    /// The rows that give the value of an element at `point` of the subfield, or at infinity.
    fn value_at(&self, point: Option<u128>) -> Vec<Form> {
        let degree = self.subfield.len();
        let terms = self.field.degree() / degree;
        let mut of_basis = Vec::new();
        for j in 0..terms {
            let weight = match point {
                Some(point) => power(self.field, point, j as u128),
                None => u128::from(j + 1 == terms),
            };
            for &element in &self.subfield {
                let value = self.field.product_of_bits(element, weight);
                of_basis.push(picked(&self.coordinates, value));
            }
        }
        let of_powers: Vec<u128> = (self.coordinates.iter())
            .map(|&own| picked(&of_basis, own))
            .collect();
        matrix_of(&of_powers, degree).transposed().rows
    }

    /// What the value at `point` is multiplied by in Lagrange's formula.
    fn weight_of(&self, point: Option<u128>, points: &[u128]) -> u128 {
        let mut weight = 1;
        let mut divisor = 1;
        for &other in points.iter().filter(|&&other| Some(other) != point) {
            weight = self.field.product_of_bits(weight, X ^ other);
            divisor = self
                .field
                .product_of_bits(divisor, point.map_or(1, |point| point ^ other));
        }
        let inverse = power(self.field, divisor, (1 << self.subfield.len()) - 2);
        self.field.product_of_bits(weight, inverse)
    }
}

/// The product in `field` over its subfield of this `degree`, if it has one with points enough.
pub(super) fn over_subfield(
    field: &Modulus,
    degree: usize,
    in_field: &mut dyn FnMut(&Modulus) -> Rc<Product>,
) -> Option<Product> {
    let whole = field.degree();
    let finite_points = 2 * (whole / degree) as u128 - 2;
    if !whole.is_multiple_of(degree) || finite_points > 1 << degree {
        return None;
    }
    let to_norm = ((1 << whole) - 1) / ((1 << degree) - 1);
    let (tower, generator) = (X..TRIES.min(1 << whole)).find_map(|element| {
        let generator = power(field, element, to_norm);
        Some((Tower::new(field, degree, generator)?, generator))
    })?;
    let lower_terms = picked(&tower.coordinates, power(field, generator, degree as u128));
    let inner = in_field(&Modulus::of_bits(1 << degree | lower_terms)?);

    let points: Vec<u128> = (0..finite_points)
        .map(|bits| picked(&tower.subfield, bits))
        .collect();
    let mut there = Matrix {
        columns: whole,
        rows: Vec::new(),
    };
    let mut back = Vec::new();
    for point in points.iter().copied().map(Some).chain([None]) {
        there.rows.extend(tower.value_at(point));
        let weight = tower.weight_of(point, &points);
        back.extend(
            tower
                .subfield
                .iter()
                .map(|&element| field.product_of_bits(element, weight)),
        );
    }
    let count = points.len() + 1;
    let recipe = format!(
        "a tower: {count} products in GF(2^{degree}), each by {}",
        inner.recipe
    );
    let back = matrix_of(&back, whole).transposed();
    Some(Product::of_parts(
        [there.clone(), there],
        vec![inner; count],
        &back,
        Ring::F2,
        recipe,
    ))
}
