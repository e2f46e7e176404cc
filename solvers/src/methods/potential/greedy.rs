//! Greedy potential (Mårtensson and Wagner) for a matrix of any size, signed or over F2.
//!
//! Of the pairs that occur twice or more, substitute the one with the largest
//! saving + α·P(G′), where the potential P sums the savings of all pairs. A substitution touches
//! only three columns, so the change in P takes one pass over the columns (Nielsen, section 3.1.1).
//! Ties go to the first pair in the order of its second column, its first column and its sign.

use fewadds_certificates::{Circuit, Matrix};

use super::Alpha;
use crate::methods::greedy::ternary::{Cells, Pair, TernaryMatrix};
use crate::methods::greedy::with_scaled_inputs;
use crate::support::clock::Clock;

/// The circuit that greedy potential makes for `matrix`.
pub fn greedy_potential(matrix: &Matrix, alpha: Alpha) -> Circuit {
    within(matrix, alpha, &Clock::endless())
}

/// Greedy potential, computing each P(G′) from its definition: the tests' oracle and the
/// benchmark's baseline.
pub fn greedy_potential_by_definition(matrix: &Matrix, alpha: Alpha) -> Circuit {
    run(matrix, alpha, &Clock::endless(), |matrix, pair| {
        let mut next = matrix.clone();
        next.substitute(pair);
        let pairs = (0..next.columns()).flat_map(|column| next.pairs_with(column));
        pairs.map(|pair| saving(next.count(pair))).sum()
    })
}

/// Once `clock` expires, the rest of the rows are summed directly.
pub(super) fn within(matrix: &Matrix, alpha: Alpha, clock: &Clock) -> Circuit {
    run(matrix, alpha, clock, potential_change)
}

fn saving(count: u32) -> i64 {
    count.saturating_sub(1).into()
}

/// `potential` gives P(G′), up to a constant that is the same for all pairs.
fn run(
    matrix: &Matrix,
    alpha: Alpha,
    clock: &Clock,
    potential: impl Fn(&TernaryMatrix, Pair) -> i64,
) -> Circuit {
    let mut circuit = Circuit::new(matrix.columns);
    let (mut ternary, mut values) = with_scaled_inputs(&matrix.rows, &mut circuit);
    'steps: loop {
        let mut best: Option<(i64, Pair)> = None;
        for column in 0..ternary.columns() {
            if column % 16 == 0 && clock.expired() {
                break 'steps;
            }
            for (pair, count) in ternary
                .pairs_with(column)
                .map(|pair| (pair, ternary.count(pair)))
                .filter(|entry| entry.1 >= 2)
            {
                let score = alpha.score(saving(count), potential(&ternary, pair));
                if best.is_none_or(|best| score > best.0) {
                    best = Some((score, pair));
                }
            }
        }
        let Some((_, pair)) = best else { break };
        values.push(pair.sum(&mut circuit, &values));
        ternary.substitute(pair);
    }
    circuit.outputs = ternary.sum_rows(&mut circuit, &values);
    circuit
}

/// P(G′) − P(G).
fn potential_change(matrix: &TernaryMatrix, pair: Pair) -> i64 {
    let first = matrix.column(pair.first as usize);
    let second = matrix.column(pair.second as usize);
    let mut change = -saving(matrix.count(pair));
    for column in (0..matrix.columns())
        .filter(|&column| column != pair.first as usize && column != pair.second as usize)
    {
        // For each sign: the rows shared with the first column, with the second, and with their
        // sum.
        let mut counts = [[0; 3]; 2];
        for ((x, y), other) in first.iter().zip(second).zip(matrix.column(column)) {
            let moved = Cells {
                present: x.shared(*y, pair.opposite),
                negative: x.negative,
            };
            for (opposite, counts) in [false, true].into_iter().zip(&mut counts) {
                counts[0] += x.shared(*other, opposite).count_ones();
                counts[1] += y.shared(*other, opposite != pair.opposite).count_ones();
                counts[2] += moved.shared(*other, opposite).count_ones();
            }
        }
        for [with_first, with_second, with_sum] in counts {
            change +=
                saving(with_first - with_sum) + saving(with_second - with_sum) + saving(with_sum)
                    - saving(with_first)
                    - saving(with_second);
        }
    }
    change
}
