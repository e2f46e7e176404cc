//! The depth of linear circuits: the most additions on a path.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use fewadds_certificates::{Circuit, Form, Gate, Matrix, Number, Signed};

use crate::support::tuning::shallow::LOOSE_SLACK;

/// A limit on the depth of a circuit, beside the least depth of its matrix.
#[derive(Clone, Copy)]
pub(crate) struct DepthLimit {
    pub depth: usize,
    pub least: usize,
}

impl DepthLimit {
    /// Whether it leaves so much room that a search within it is much like one with no limit.
    pub fn is_loose(self) -> bool {
        self.depth >= self.least + LOOSE_SLACK
    }
}

/// The depth of each value.
fn depths(circuit: &Circuit) -> Vec<usize> {
    let mut depths = vec![0; circuit.inputs];
    for gate in &circuit.gates {
        depths.push(match gate {
            Gate::Sum(x, y) => 1 + depths[x.value.0].max(depths[y.value.0]),
            Gate::Scale(_, x) => depths[x.0],
        });
    }
    depths
}

/// The depth of the deepest output.
pub(crate) fn depth_of(circuit: &Circuit) -> usize {
    let depths = depths(circuit);
    let outputs = circuit.outputs.iter().flatten();
    outputs.map(|x| depths[x.value.0]).max().unwrap_or(0)
}

/// The least depth of any circuit for `matrix`: a row of weight w needs ⌈log₂ w⌉.
pub(crate) fn least_depth(matrix: &Matrix) -> usize {
    let weights = matrix.rows.iter().map(|row| row.terms().len());
    weights.max().unwrap_or(0).next_power_of_two().ilog2() as usize
}

/// `circuit`, and then a ternary `matrix` with a tree for each row. Each sum takes the two terms
/// that are ready first, which gives the least depth.
pub(crate) fn with_shallowest_trees(mut circuit: Circuit, matrix: &Matrix) -> Circuit {
    let depths = depths(&circuit);
    let columns = std::mem::take(&mut circuit.outputs);
    for row in &matrix.rows {
        let mut terms: Vec<Signed> = Vec::new();
        let mut ready = BinaryHeap::new();
        for (column, coefficient) in row.terms() {
            if let Some(term) = columns[*column] {
                ready.push(Reverse((depths[term.value.0], terms.len())));
                terms.push(term.negated_if(coefficient.is_negative()));
            }
        }
        while let Some(Reverse((_, first))) = ready.pop()
            && let Some(Reverse((depth, second))) = ready.pop()
        {
            ready.push(Reverse((depth + 1, terms.len())));
            terms.extend(circuit.sum(Some(terms[first]), Some(terms[second])));
        }
        circuit.outputs.push(terms.last().copied());
    }
    circuit
}

/// A matrix as the multiples of its inputs that it needs, and a ternary matrix over those.
pub(crate) struct OnMultiples {
    pub scalings: Circuit,
    pub sums: Matrix,
}

impl OnMultiples {
    pub fn of(matrix: &Matrix) -> Self {
        let mut scalings = Circuit::identity(matrix.columns);
        let mut places = BTreeMap::new();
        let mut rows = Vec::new();
        for row in &matrix.rows {
            let mut terms = Vec::new();
            for (column, x) in row.terms() {
                if x.is_unit() {
                    terms.push((*column, x.clone()));
                    continue;
                }
                let place = places
                    .entry((*column, x.abs().to_ratio()))
                    .or_insert_with(|| {
                        let multiple = scalings.scale(&x.abs(), Some(Signed::plus(*column)));
                        scalings.outputs.push(multiple);
                        scalings.outputs.len() - 1
                    });
                terms.push((*place, Number::from(if x.is_negative() { -1 } else { 1 })));
            }
            rows.push(Form::from_terms(terms));
        }
        let columns = scalings.outputs.len();
        Self {
            scalings,
            sums: Matrix { columns, rows },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_term_is_added_last() {
        let late = Matrix::from_integers(&[
            [1, 1, 1, 1, 0, 0, 0],
            [0, 0, 0, 0, 1, 0, 0],
            [0, 0, 0, 0, 0, 1, 0],
            [0, 0, 0, 0, 0, 0, 1],
        ]);
        let first = with_shallowest_trees(Circuit::identity(7), &late);
        assert_eq!(depth_of(&first), 2);
        let whole = with_shallowest_trees(first, &Matrix::from_integers(&[[1, -1, 1, 1]]));
        assert_eq!(depth_of(&whole), 3);
        assert_eq!(
            whole.matrix(),
            Matrix::from_integers(&[[1, 1, 1, 1, -1, 1, 1]])
        );
    }
}
