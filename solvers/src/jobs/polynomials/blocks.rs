//! Products of polynomials by their blocks of coefficients, in any ring.

use std::rc::Rc;

use fewadds_certificates::{Circuit, Form, Matrix, Modulus, Number, Ring};

use super::product::{Call, Product, Values};
use crate::jobs::sharing::shortened;

const SCHOOLBOOK: &str = "schoolbook";
const IN_PIECES: &str = " and further pieces";

/// The best product for operands of some lengths.
pub(super) type Smaller<'a> = &'a mut dyn FnMut([usize; 2]) -> Rc<Product>;

/// The legs for operands of these `lengths`, from the three rows of each product.
fn legs_of(lengths: [usize; 2], rows: Vec<[Form; 3]>) -> [Matrix; 3] {
    let columns = [lengths[0], lengths[1], lengths[0] + lengths[1] - 1];
    [0, 1, 2].map(|leg| Matrix {
        columns: columns[leg],
        rows: rows.iter().map(|product| product[leg].clone()).collect(),
    })
}

pub(super) fn schoolbook(lengths: [usize; 2]) -> Product {
    let mut rows = Vec::new();
    for i in 0..lengths[0] {
        rows.extend((0..lengths[1]).map(|j| [i, j, i + j].map(Form::unit)));
    }
    Product::of_legs(legs_of(lengths, rows), SCHOOLBOOK)
}

/// Karatsuba's step on every pair of coefficients, in n(n + 1)/2 products.
pub(super) fn by_pairs(length: usize) -> Product {
    let mut rows = Vec::new();
    for i in 0..length {
        let sign = |j: usize| Number::from(if j == i { 1 } else { -1 });
        let outputs = Form::from_terms((0..length).map(|j| (i + j, sign(j))));
        rows.push([Form::unit(i), Form::unit(i), outputs]);
        for j in 0..i {
            let sum = Form::unit(i).plus(&Form::unit(j));
            rows.push([sum.clone(), sum, Form::unit(i + j)]);
        }
    }
    let recipe = format!("Karatsuba on {length} terms");
    Product::of_legs(legs_of([length; 2], rows), &recipe)
}

/// The call for these operands, without their zeros at the top.
fn call_for(mut operands: [Values; 2], smaller: Smaller) -> Call {
    for operand in &mut operands {
        let length = operand.iter().rposition(Option::is_some).unwrap_or(0) + 1;
        operand.truncate(length);
    }
    let product = smaller(operands.each_ref().map(Vec::len));
    Call { product, operands }
}

/// The sum of the products of some `pieces`, each with a range of each operand.
pub(super) fn of_pieces(
    lengths: [usize; 2],
    pieces: &[[std::ops::Range<usize>; 2]],
    ring: Ring,
    smaller: Smaller,
) -> Product {
    let factors = Product::inputs(lengths);
    let mut calls = Vec::new();
    for piece in pieces {
        let operands = [0, 1].map(|side| factors[side].outputs[piece[side].clone()].to_vec());
        calls.push(call_for(operands, smaller));
    }
    let mut recipe = calls[0].product.recipe.clone();
    if recipe != SCHOOLBOOK && !recipe.ends_with(IN_PIECES) {
        recipe = format!("({recipe}){IN_PIECES}");
    }
    let (mut whole, results) = Product::calling(factors, &calls, recipe);
    let mut outputs = vec![None; lengths[0] + lengths[1] - 1];
    for (piece, result) in pieces.iter().zip(results) {
        let shifted = &mut outputs[piece[0].start + piece[1].start..];
        for (output, value) in shifted.iter_mut().zip(result) {
            *output = whole.sums.sum(*output, value);
        }
    }
    whole.sums.outputs = outputs;
    whole.simplified(ring)
}

/// A `larger` product, with zeros at the top of its operands.
pub(super) fn padded(lengths: [usize; 2], larger: Product, ring: Ring) -> Product {
    let factors = Product::inputs(lengths);
    let mut operands = factors.each_ref().map(|factor| factor.outputs.clone());
    for (operand, length) in operands.iter_mut().zip(larger.lengths()) {
        operand.resize(length, None);
    }
    let recipe = format!("{} with zeros", larger.recipe);
    let product = Rc::new(larger);
    let (mut whole, results) = Product::calling(factors, &[Call { product, operands }], recipe);
    whole.sums.outputs = results[0][..lengths[0] + lengths[1] - 1].to_vec();
    whole.simplified(ring)
}

/// A product whose coefficients are to be blocks.
pub(super) struct Outer {
    product: Rc<Product>,
    /// The result of a product of blocks reaches into the next block. This takes one coefficient
    /// from the low halves of all results, and then from the high ones, to that of each block. Its
    /// shared sums are what Bernstein's refinement of Karatsuba's method saves.
    overlapping: Circuit,
}

impl Outer {
    pub fn new(product: Rc<Product>, ring: Ring) -> Self {
        let mut circuit = Circuit::identity(2 * product.rank());
        let halves = std::mem::take(&mut circuit.outputs);
        let (lows, highs) = halves.split_at(product.rank());
        let mut lows = circuit.call(&product.sums, lows);
        let mut highs = circuit.call(&product.sums, highs);
        lows.push(None);
        highs.insert(0, None);
        for (low, high) in lows.into_iter().zip(highs) {
            let sum = circuit.sum(low, high);
            circuit.outputs.push(sum);
        }
        if ring != Ring::Q {
            circuit = shortened(&circuit, ring, circuit.gates.len());
        }
        Self {
            product,
            overlapping: circuit,
        }
    }

    /// The product of operands of these `lengths`, cut into blocks of the length `block`.
    pub fn on_blocks(
        &self,
        lengths: [usize; 2],
        block: usize,
        ring: Ring,
        smaller: Smaller,
    ) -> Product {
        let outer = &self.product;
        let mut factors = Product::inputs(lengths);
        let mut operands = vec![[Vec::new(), Vec::new()]; outer.rank()];
        for (side, factor) in factors.iter_mut().enumerate() {
            let mut inputs = factor.outputs.clone();
            inputs.resize(block * outer.lengths()[side], None);
            for place in 0..block {
                let across: Values = inputs[place..].iter().step_by(block).copied().collect();
                let values = factor.call(&outer.factors[side], &across);
                for (own, value) in operands.iter_mut().zip(values) {
                    own[side].push(value);
                }
            }
        }
        let calls: Vec<Call> = operands
            .into_iter()
            .map(|own| call_for(own, smaller))
            .collect();
        let inner = smaller([block; 2]);
        let recipe = format!("{} ⊗ {}", outer.recipe, inner.recipe);
        let (mut whole, results) = Product::calling(factors, &calls, recipe);

        let mut outputs = vec![None; block * self.overlapping.outputs.len()];
        let across = |place: usize| -> Values {
            let at_place = |result: &Values| result.get(place).copied().flatten();
            results.iter().map(at_place).collect()
        };
        for place in 0..block {
            let values = if place + 1 < block {
                let halves = [across(place), across(block + place)].concat();
                whole.sums.call(&self.overlapping, &halves)
            } else {
                whole.sums.call(&outer.sums, &across(place))
            };
            for (number, value) in values.into_iter().enumerate() {
                outputs[number * block + place] = value;
            }
        }
        outputs.truncate(lengths[0] + lengths[1] - 1);
        whole.sums.outputs = outputs;
        whole.simplified(ring)
    }
}

/// `product` with its result taken modulo `modulus`, from the highest power down.
pub(super) fn reduced(mut product: Product, modulus: &Modulus, ring: Ring) -> Product {
    let degree = modulus.degree();
    let sums = &mut product.sums;
    let mut outputs = std::mem::take(&mut sums.outputs);
    for power in (degree..outputs.len()).rev() {
        let top = outputs.pop().flatten();
        for (output, &own) in outputs[power - degree..]
            .iter_mut()
            .zip(modulus.coefficients())
        {
            let term = sums.scale(&Number::from(-i64::from(own)), top);
            *output = sums.sum(*output, term);
        }
    }
    sums.outputs = outputs;
    product.recipe += ", reduced";
    product.is_known = false;
    product.simplified(ring)
}
