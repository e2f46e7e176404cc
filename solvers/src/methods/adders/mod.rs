//! First circuits of shifts and adders alone, and the signs that suit hardware.
//!
//! Rows that are nearly multiples of each other are first taken apart along a spanning tree. What is
//! left is written in signed digits, whose commonest pair is shared again and again.

mod sharing;
mod signs;

use fewadds_certificates::{Circuit, Matrix, Number};
pub(crate) use signs::with_few_negations;

use crate::support::circuits::{tidy, transpose};
use crate::support::clock::Clock;
use crate::support::digits::{count_digits, digits_in, odd_part};
use crate::support::objective::{Cost, Objective};
use crate::support::problem::LegProblem;
use crate::support::random::Random;
use crate::support::tuning::adders::{MOST_TREE_ROWS, SHARING_WORK, TREE_SHIFTS};

/// A row is its `rest`, and perhaps a multiple of another row.
#[derive(Clone)]
struct Branch {
    rest: Vec<i128>,
    parent: Option<(usize, Number)>,
    /// The adders that it takes with nothing shared, and one more.
    digits: usize,
    height: usize,
}

impl Branch {
    fn alone(row: &[i128]) -> Self {
        Self {
            rest: row.to_vec(),
            parent: None,
            digits: row.iter().map(|&entry| count_digits(entry)).sum(),
            height: 0,
        }
    }

    /// Takes `parent`, whose entries are `other`, if that leaves fewer digits of `row`.
    fn offer(&mut self, row: &[i128], parent: usize, other: &[i128], height: usize) {
        for shift in 0..=TREE_SHIFTS {
            for factor in [1_i64 << shift, -1 << shift] {
                let rest = || {
                    row.iter()
                        .zip(other)
                        .map(|(x, y)| x - i128::from(factor) * y)
                };
                let digits = 1 + rest().map(count_digits).sum::<usize>();
                if digits < self.digits {
                    *self = Self {
                        rest: rest().collect(),
                        parent: Some((parent, factor.into())),
                        digits,
                        height,
                    };
                }
            }
        }
    }
}

/// Prim's tree on `rows`, of at most this `height`: each row with its branch, after its parent.
fn spanning_tree(rows: &[Vec<i128>], height: usize) -> Vec<(usize, Branch)> {
    let mut open: Vec<_> = rows
        .iter()
        .map(|row| Branch::alone(row))
        .enumerate()
        .collect();
    if height == 0 || rows.len() > MOST_TREE_ROWS {
        return open;
    }
    let mut tree = Vec::new();
    while let Some(next) = (0..open.len()).min_by_key(|&place| open[place].1.digits) {
        let (row, branch) = open.swap_remove(next);
        if branch.height < height {
            for (child, own) in &mut open {
                own.offer(&rows[*child], row, &rows[row], branch.height + 1);
            }
        }
        tree.push((row, branch));
    }
    tree
}

/// A circuit with a tree of at most this `height`, within `limit` if the rows allow.
fn along_tree(
    matrix: &Matrix,
    height: usize,
    limit: Option<usize>,
    clock: &Clock,
    random: &mut Random,
) -> Option<Circuit> {
    let mut rows = Vec::new();
    for row in &matrix.rows {
        let entries = odd_part(row, matrix.columns)?;
        rows.push(entries.into_iter().map(i128::from).collect());
    }
    let tree = spanning_tree(&rows, height);
    let height = tree.iter().map(|(_, branch)| branch.height).max()?;
    let rests = tree.iter().map(|(_, branch)| &branch.rest[..]);
    let limit = limit.map(|limit| limit.saturating_sub(height));
    let mut circuit = sharing::circuit(rests, matrix.columns, limit, clock, random);
    let rests = std::mem::replace(&mut circuit.outputs, vec![None; rows.len()]);
    for ((row, branch), rest) in tree.iter().zip(rests) {
        let parent = branch.parent.as_ref();
        let term =
            parent.and_then(|(parent, factor)| circuit.scale(factor, circuit.outputs[*parent]));
        circuit.outputs[*row] = circuit.sum(rest, term);
    }
    Some(circuit.then(&row_shifts(matrix)))
}

/// The circuit that takes the odd part of each row of `matrix` to the row.
pub(crate) fn row_shifts(matrix: &Matrix) -> Circuit {
    let mut circuit = Circuit::identity(matrix.rows.len());
    for (place, row) in matrix.rows.iter().enumerate() {
        circuit.outputs[place] = circuit.scale(&Number::two_to(row.twos()), circuit.outputs[place]);
    }
    circuit
}

/// The best circuit without a tree, and with each that `objective` has room for. Each is the best of so
/// many `tries`.
fn circuits(matrix: &Matrix, objective: Objective, tries: usize, clock: &Clock) -> Vec<Circuit> {
    let limit = objective.max_depth;
    let slack = limit.map_or(usize::MAX, |limit| {
        limit.saturating_sub(Cost::Adders.least_depth(matrix))
    });
    let mut heights = vec![slack, slack / 2, 0];
    heights.retain(|&height| height == slack || height < matrix.rows.len());
    heights.dedup();
    let random = &mut Random::new(0, 0);
    let mut circuits: Vec<Circuit> = Vec::new();
    for height in heights {
        if !circuits.is_empty() && clock.expired() {
            break;
        }
        let tried = (0..tries).take_while(|&done| done == 0 || !clock.expired());
        let found = tried.filter_map(|_| along_tree(matrix, height, limit, clock, random));
        circuits.extend(found.min_by_key(Circuit::additions));
    }
    circuits
}

/// The starts of a problem for adders.
pub(crate) fn adder_circuits(problem: &LegProblem, clock: &Clock) -> Vec<Circuit> {
    let matrix = &problem.matrix;
    let digits = matrix.rows.iter().map(digits_in);
    let pairs: usize = digits.map(|digits| digits * digits).sum();
    let tries = (SHARING_WORK / pairs.max(1)).clamp(1, 100);
    let mut found = circuits(matrix, problem.objective, tries, clock);
    if problem.objective.max_depth.is_none() && !clock.expired() {
        let turned = matrix.transposed();
        let by_columns = along_tree(&turned, usize::MAX, None, clock, &mut Random::new(0, 0));
        found.extend(by_columns.map(|circuit| tidy(&transpose(&circuit), problem.ring)));
    }
    found
}

/// One quick circuit for a block of a larger matrix, unless its rows are too long.
pub(crate) fn adder_circuit(
    matrix: &Matrix,
    objective: Objective,
    clock: &Clock,
) -> Option<Circuit> {
    let found = circuits(matrix, objective, 1, clock).into_iter();
    found.min_by_key(|circuit| (!objective.admits(circuit), circuit.additions()))
}
