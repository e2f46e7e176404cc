//! A scheme over F2 with a machine word for each factor, as the bare walks hold it.

use fewadds_certificates::{Form, Matrix, Number, Spec};

/// The most entries of a matrix whose rank a search can lower: the bits of a word.
pub const MAX_ENTRIES: usize = 128;

/// The sides of a bilinear map that is no matrix product. No shape has them.
pub(crate) const NO_SIDES: [usize; 3] = [0; 3];

/// The three factors, a bit for each entry.
pub(crate) type Product = [u128; 3];

/// A scheme. The third factor is over Cᵀ, so that turning the factors turns the sides.
///
/// Any other bilinear map has `NO_SIDES`, and is neither turned nor reshaped.
#[derive(Clone, Debug)]
pub(crate) struct BitScheme {
    pub sides: [usize; 3],
    pub products: Vec<Product>,
}

pub(crate) fn transposed(word: u128, rows: usize, columns: usize) -> u128 {
    (0..rows * columns)
        .map(|entry| (word >> entry & 1) << (entry % columns * rows + entry / columns))
        .sum()
}

/// The rows of `legs` mod 2, unless one is too long.
pub(crate) fn products_of(legs: &[Matrix]) -> Option<Vec<Product>> {
    let word = |row: &Form| row.mod_two().terms().iter().map(|term| 1 << term.0).sum();
    let products =
        (0..legs[0].rows.len()).map(|product| [0, 1, 2].map(|leg| word(&legs[leg].rows[product])));
    legs.iter()
        .all(|leg| leg.columns <= MAX_ENTRIES)
        .then(|| products.collect())
}

/// The legs with these rows and so many `entries`.
pub(crate) fn legs_of(products: &[Product], entries: [usize; 3]) -> Vec<Matrix> {
    let leg = |leg: usize| {
        let row = |product: &Product| {
            let ones = (0..entries[leg]).filter(|bit| product[leg] >> bit & 1 == 1);
            Form::from_terms(ones.map(|bit| (bit, Number::ONE)))
        };
        Matrix {
            columns: entries[leg],
            rows: products.iter().map(row).collect(),
        }
    };
    (0..3).map(leg).collect()
}

impl BitScheme {
    /// Whether a scheme with these sides can be held.
    pub fn can_hold([n, m, p]: [usize; 3]) -> bool {
        (n * m).max(m * p).max(n * p) <= MAX_ENTRIES
    }

    pub fn sides_of(spec: &Spec) -> [usize; 3] {
        spec.shape().map_or(NO_SIDES, |shape| shape.dimensions())
    }

    pub fn of(spec: &Spec, legs: &[Matrix]) -> Option<Self> {
        let sides @ [n, _, p] = Self::sides_of(spec);
        let mut products = products_of(legs)?;
        if sides != NO_SIDES {
            for [_, _, c] in products.iter_mut() {
                *c = transposed(*c, n, p);
            }
        }
        Some(Self { sides, products })
    }

    /// The legs, for a `spec` that has these sides.
    pub fn legs(mut self, spec: &Spec) -> Vec<Matrix> {
        let sides @ [n, _, p] = self.sides;
        if sides != NO_SIDES {
            for [_, _, c] in self.products.iter_mut() {
                *c = transposed(*c, p, n);
            }
        }
        legs_of(&self.products, spec.sizes())
    }

    pub fn rank(&self) -> usize {
        self.products.len()
    }

    /// Whether the Brent equations hold.
    pub fn is_product(&self) -> bool {
        let [n, m, p] = self.sides;
        (0..n * m).all(|a| {
            (0..m * p).all(|b| {
                let uses = self
                    .products
                    .iter()
                    .filter(|product| product[0] >> a & product[1] >> b & 1 == 1);
                uses.fold(0, |sum, product| sum ^ product[2])
                    == u128::from(a % m == b / p) << (b % p * n + a / m)
            })
        })
    }

    /// Moves the sides and the factors so many places to the left, cyclically.
    pub fn turn(&mut self, places: usize) {
        self.sides.rotate_left(places);
        for product in &mut self.products {
            product.rotate_left(places);
        }
    }

    /// This scheme with these `sides`, which are its own in some order.
    pub fn turned_to(mut self, sides: [usize; 3]) -> Self {
        for turn in 0..6 {
            if self.sides == sides {
                break;
            }
            self.turn(1);
            if turn == 2 {
                let [n, m, p] = self.sides;
                let reversed = |[a, b, c]: Product| {
                    [
                        transposed(b, m, p),
                        transposed(a, n, m),
                        transposed(c, p, n),
                    ]
                };
                self = Self {
                    sides: [p, m, n],
                    products: self.products.into_iter().map(reversed).collect(),
                };
            }
        }
        self
    }
}
