//! A first circuit for a matrix, by greedy elimination of the most frequent pair (Paar's method).
//!
//! A coefficient other than ±1 makes a column of its own, the scaled input. The count of a pair
//! only ever falls, so a heap with lazy recounting always yields the most frequent one.

mod pairs;
pub(crate) mod ternary;

use std::collections::BinaryHeap;

use fewadds_certificates::{Circuit, Form, Matrix, Number, Signed};
use num_bigint::BigInt;
use num_integer::Integer;
use pairs::PairCounter;
use rustc_hash::FxHashMap;
use ternary::{Pair, TernaryMatrix};

use crate::support::clock::Clock;
use crate::support::depth::with_shallowest_sums;
use crate::support::objective::Score;

/// The heap is cut to this many pairs, so that a large dense matrix cannot exhaust memory.
const MAX_PAIRS: usize = 1 << 21;

/// A short circuit for `matrix`. Once `clock` expires, the rest of the rows are summed directly.
pub(crate) fn greedy_circuit(matrix: &Matrix, clock: &Clock) -> Circuit {
    let as_written = eliminate(matrix, sign_of, Sharing::Any, clock);
    if matrix.is_ternary() {
        return as_written;
    }
    std::cmp::min_by_key(
        as_written,
        eliminate(matrix, content, Sharing::Any, clock),
        Score::of,
    )
}

/// A short circuit for `matrix` that has the least possible depth.
pub(crate) fn shallow_greedy_circuit(matrix: &Matrix, clock: &Clock) -> Circuit {
    eliminate(matrix, sign_of, Sharing::OnOneLevel, clock)
}

/// The shallowest tree for each row, with nothing shared but the multiples of the inputs.
pub(crate) fn trees(matrix: &Matrix) -> Circuit {
    let mut circuit = Circuit::new(matrix.columns);
    let (ternary, values) = with_scaled_inputs(&matrix.rows, &mut circuit);
    with_shallowest_sums(circuit, ternary.terms(&values))
}

/// The pairs that may be shared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sharing {
    Any,
    /// A row's least depth is ⌈log₂ Σ 2^depth⌉ over its terms, and such a pair keeps that sum.
    OnOneLevel,
}

fn sign_of(row: &Form) -> Number {
    Number::from(
        if row.terms().first().is_some_and(|term| term.1.is_negative()) {
            -1
        } else {
            1
        },
    )
}

/// The number by which `row` is a multiple of an integer row with no common factor and a positive
/// lead.
pub(crate) fn content(row: &Form) -> Number {
    if row.terms().iter().all(|term| term.1.is_unit()) {
        return sign_of(row);
    }
    let (numerator, denominator) = row
        .terms()
        .iter()
        .map(|term| term.1.to_ratio())
        .fold((BigInt::ZERO, BigInt::from(1)), |(top, bottom), x| {
            (top.gcd(x.numer()), bottom.lcm(x.denom()))
        });
    &(&Number::from(numerator) * &inverse(&denominator.into())) * &sign_of(row)
}

/// One over a number that is not 0.
pub(crate) fn inverse(number: &Number) -> Number {
    if number.is_unit() {
        number.clone()
    } else {
        number.reciprocal().expect("the number is not 0")
    }
}

/// Rewrites `rows` on columns that are inputs or scaled inputs of `circuit`, and lists those.
pub(crate) fn with_scaled_inputs(
    rows: &[Form],
    circuit: &mut Circuit,
) -> (TernaryMatrix, Vec<Option<Signed>>) {
    let mut values = Circuit::identity(circuit.inputs).outputs;
    let mut ternary = TernaryMatrix::zero(rows.len(), circuit.inputs);
    let mut scaled: FxHashMap<(usize, Number), usize> = FxHashMap::default();
    for (row, form) in rows.iter().enumerate() {
        for (input, x) in form.terms() {
            let column = if x.is_unit() {
                *input
            } else {
                *scaled.entry((*input, x.abs())).or_insert_with(|| {
                    values.push(circuit.scale(&x.abs(), values[*input]));
                    ternary.push_column()
                })
            };
            ternary.set(row, column, x.is_negative());
        }
    }
    (ternary, values)
}

/// Eliminates pairs among the distinct rows, after dividing each by its `factor`.
fn eliminate(
    matrix: &Matrix,
    factor: impl Fn(&Form) -> Number,
    sharing: Sharing,
    clock: &Clock,
) -> Circuit {
    let mut distinct = Vec::new();
    let mut index_of: FxHashMap<Form, usize> = FxHashMap::default();
    let mut multiples = Vec::new();
    for row in &matrix.rows {
        let factor = factor(row);
        let index = index_of
            .entry(row.scaled(&inverse(&factor)))
            .or_insert_with_key(|form| {
                distinct.push(form.clone());
                distinct.len() - 1
            });
        multiples.push((factor, *index));
    }
    let mut circuit = Circuit::new(matrix.columns);
    let (mut ternary, mut values) = with_scaled_inputs(&distinct, &mut circuit);
    let mut heap: BinaryHeap<(u32, Pair)> = BinaryHeap::new();
    let mut counter = PairCounter::new(distinct.len());
    let mut levels = vec![0; values.len()];
    let mut replaced = None;
    while !clock.expired() {
        if counter.columns() < ternary.columns() {
            counter.take_in(&ternary, replaced, |count, pair| {
                let is_level = levels[pair.first as usize] == levels[pair.second as usize];
                if is_level || sharing == Sharing::Any {
                    heap.push((count, pair));
                }
            });
            if heap.len() > MAX_PAIRS {
                heap = heap.into_sorted_vec().split_off(MAX_PAIRS / 2).into();
            }
            continue;
        }
        let Some((stored, pair)) = heap.pop() else {
            break;
        };
        match ternary.count(pair) {
            count if count == stored => {
                values.push(pair.sum(&mut circuit, &values));
                levels.push(levels[pair.first as usize] + 1);
                ternary.substitute(pair);
                replaced = Some(pair);
            }
            count => {
                if count >= 2 {
                    heap.push((count, pair));
                }
            }
        }
    }
    let sums = match sharing {
        Sharing::Any => ternary.sum_rows(&mut circuit, &values),
        Sharing::OnOneLevel => {
            circuit = with_shallowest_sums(circuit, ternary.terms(&values));
            std::mem::take(&mut circuit.outputs)
        }
    };
    circuit.outputs = multiples
        .iter()
        .map(|(factor, index)| circuit.scale(factor, sums[*index]))
        .collect();
    circuit
}
