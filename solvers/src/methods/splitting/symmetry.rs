//! Splits a matrix along a symmetry of order 2.
//!
//! The symmetry exchanges inputs in pairs, with or without a sign, and so maps each row to ± a row.
//! On the sums and the differences of those pairs, two such rows are e + o and e − o. The blocks of
//! all e and of all o have half the rows and half the columns. Their entries are halves of sums, so
//! over Z those sums must be even.

use fewadds_certificates::{Circuit, Form, Matrix, Number, Ring, Signed};

use super::Splitter;
use crate::methods::greedy::inverse;
use crate::support::arithmetic::{Arithmetic, Rationals};
use crate::support::random::Random;
use crate::support::tuning::splitting::{LEAST_BLOCK_PART, SYMMETRIES, TRIES_PER_PAIR};

/// The image of each input. It is its own inverse.
type Symmetry = Vec<Signed>;

/// For one row, the fingerprints of its entries in the inputs that have an image, and of its
/// entries in those images.
#[derive(Clone, Copy, Default)]
struct Prefix {
    own: u64,
    image: u64,
}

/// Backtracking over the images, input by input. The rows must match as far as the images go.
struct Finder {
    /// The fingerprints of the entries, by column, and a random weight for each column.
    columns: Vec<Vec<u64>>,
    weights: Vec<u64>,
    images: Vec<Option<Signed>>,
    tries_left: usize,
    found: Vec<Symmetry>,
}

/// Whether the rows and their images are the same, up to order and signs.
fn rows_match(prefixes: &[Prefix]) -> bool {
    let scrambled = |value: u64| {
        let key = Rationals::key(value).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (key ^ key >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9)
    };
    let mut difference: u64 = 0;
    for prefix in prefixes {
        difference = difference.wrapping_add(scrambled(prefix.own));
        difference = difference.wrapping_sub(scrambled(prefix.image));
    }
    difference == 0
}

/// Whether neither block would be nearly all of the matrix.
fn is_balanced(symmetry: &[Signed]) -> bool {
    let is_even = |(input, image): &(usize, &Signed)| {
        *input < image.value.0 || **image == Signed::plus(*input)
    };
    let even = symmetry.iter().enumerate().filter(is_even).count();
    even.min(symmetry.len() - even) * LEAST_BLOCK_PART >= symmetry.len()
}

impl Finder {
    fn symmetries_of(matrix: &Matrix) -> Vec<Symmetry> {
        let mut columns = vec![vec![0; matrix.rows.len()]; matrix.columns];
        for (place, row) in matrix.rows.iter().enumerate() {
            for (column, x) in row.terms() {
                columns[*column][place] = Rationals::factor(x);
            }
        }
        let mut random = Random::new(0, 0);
        let mut finder = Self {
            columns,
            weights: (0..matrix.columns)
                .map(|_| Rationals::of_word(random.word()))
                .collect(),
            images: vec![None; matrix.columns],
            tries_left: TRIES_PER_PAIR * matrix.columns.pow(2),
            found: Vec::new(),
        };
        finder.extend(&vec![Prefix::default(); matrix.rows.len()]);
        finder.found
    }

    fn take_in(&self, prefixes: &mut [Prefix], input: usize, image: Signed) {
        let weight = self.weights[input];
        let signed_weight = Rationals::negate_if(weight, image.negative);
        for (row, prefix) in prefixes.iter_mut().enumerate() {
            let own = Rationals::scale(weight, self.columns[input][row]);
            let other = Rationals::scale(signed_weight, self.columns[image.value.0][row]);
            prefix.own = Rationals::add(prefix.own, own);
            prefix.image = Rationals::add(prefix.image, other);
        }
    }

    fn extend(&mut self, prefixes: &[Prefix]) {
        let Some(input) = self.images.iter().position(Option::is_none) else {
            let symmetry: Symmetry = self.images.iter().flatten().copied().collect();
            if is_balanced(&symmetry) {
                self.found.push(symmetry);
            }
            return;
        };
        // An input that stays in place comes last, since it splits less.
        for partner in (input..self.images.len()).rev() {
            for negative in [false, true] {
                if self.tries_left == 0 || self.found.len() == SYMMETRIES {
                    return;
                }
                // A symmetry and its negative give the same blocks.
                if self.images[partner].is_some() || (input == 0 && negative) {
                    continue;
                }
                self.tries_left -= 1;
                let image = Signed::plus(partner).negated_if(negative);
                let back = Signed::plus(input).negated_if(negative);
                let mut longer = prefixes.to_vec();
                self.take_in(&mut longer, input, image);
                if partner != input {
                    self.take_in(&mut longer, partner, back);
                }
                if rows_match(&longer) {
                    self.images[input] = Some(image);
                    self.images[partner] = Some(back);
                    self.extend(&longer);
                    self.images[input] = None;
                    self.images[partner] = None;
                }
            }
        }
    }
}

/// The even or the odd part of all rows, and the values that it is applied to.
struct Block {
    matrix: Matrix,
    inputs: Vec<Option<Signed>>,
}

impl Block {
    /// Appends to `circuit` the butterflies that the block needs.
    fn of(matrix: &Matrix, symmetry: &[Signed], is_odd: bool, circuit: &mut Circuit) -> Self {
        let half = inverse(&Number::from(2));
        let by_columns = matrix.transposed().rows;
        let mut columns: Vec<Form> = Vec::new();
        let mut inputs = Vec::new();
        for (input, image) in symmetry.iter().enumerate() {
            let own = Signed::plus(input);
            let other = image.negated_if(is_odd);
            if other == own {
                columns.push(by_columns[input].clone());
                inputs.push(Some(own));
            } else if other.value.0 > input {
                let sign = Number::from(if other.negative { -1 } else { 1 });
                let sum = by_columns[input].plus(&by_columns[other.value.0].scaled(&sign));
                columns.push(sum.scaled(&half));
                inputs.push(circuit.sum(Some(own), Some(other)));
            }
        }
        let turned = Matrix {
            columns: matrix.rows.len(),
            rows: columns,
        };
        Self {
            matrix: turned.transposed(),
            inputs,
        }
    }
}

impl Splitter<'_> {
    /// A circuit for each of the first symmetries that are found, as far as the ring has its
    /// constants.
    pub(super) fn by_symmetries(&self, matrix: &Matrix) -> Vec<Circuit> {
        let inner = self.within(2);
        let mut circuits = Vec::new();
        for symmetry in Finder::symmetries_of(matrix) {
            let mut circuit = Circuit::new(matrix.columns);
            let even = Block::of(matrix, &symmetry, false, &mut circuit);
            let odd = Block::of(matrix, &symmetry, true, &mut circuit);
            // The two blocks have their halves in the same places.
            if self.ring == Ring::Z && !even.matrix.entries().all(Number::is_integer) {
                continue;
            }
            let evens = circuit.call(&inner.circuit(&even.matrix), &even.inputs);
            let odds = circuit.call(&inner.circuit(&odd.matrix), &odd.inputs);
            for (even, odd) in evens.into_iter().zip(odds) {
                let output = circuit.sum(even, odd);
                circuit.outputs.push(output);
            }
            circuits.push(circuit);
        }
        circuits
    }
}
