//! The depth of linear circuits: the most additions on a path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fewadds_certificates::{Circuit, Gate, Matrix, Number, Signed};

use crate::support::tuning::shallow::LOOSE_SLACK;

/// A limit on the depth of a circuit, beside the least depth of its matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

/// A circuit that is being extended, with the depth of each value.
struct Growing {
    circuit: Circuit,
    depths: Vec<usize>,
}

impl Growing {
    fn new(circuit: Circuit) -> Self {
        let depths = depths(&circuit);
        Self { circuit, depths }
    }

    /// The sum of `terms`. Each addition takes the two that are ready first, which gives the least
    /// depth.
    fn sum(&mut self, mut terms: Vec<Signed>) -> Option<Signed> {
        let mut ready = BinaryHeap::new();
        for (place, term) in terms.iter().enumerate() {
            ready.push(Reverse((self.depths[term.value.0], place)));
        }
        while let Some(Reverse((_, first))) = ready.pop()
            && let Some(Reverse((depth, second))) = ready.pop()
        {
            ready.push(Reverse((depth + 1, terms.len())));
            terms.extend(self.circuit.sum(Some(terms[first]), Some(terms[second])));
            self.depths.push(depth + 1);
        }
        terms.pop()
    }

    fn scale(&mut self, constant: &Number, x: Signed) -> Option<Signed> {
        let scaled = self.circuit.scale(constant, Some(x));
        let values = self.circuit.inputs + self.circuit.gates.len();
        self.depths.resize(values, self.depths[x.value.0]);
        scaled
    }
}

/// `circuit`, and then a ternary `matrix` with the shallowest tree for each row.
pub(crate) fn with_shallowest_trees(mut circuit: Circuit, matrix: &Matrix) -> Circuit {
    let columns = std::mem::take(&mut circuit.outputs);
    let mut rows = Vec::new();
    for row in &matrix.rows {
        let mut terms = Vec::new();
        for (column, coefficient) in row.terms() {
            terms.push(columns[*column].map(|term| term.negated_if(coefficient.is_negative())));
        }
        rows.push(terms);
    }
    with_shallowest_sums(circuit, rows)
}

/// `circuit`, with one more output for each of `rows`: the shallowest tree of its terms.
pub(crate) fn with_shallowest_sums(circuit: Circuit, rows: Vec<Vec<Option<Signed>>>) -> Circuit {
    let mut growing = Growing::new(circuit);
    for terms in rows {
        let output = growing.sum(terms.into_iter().flatten().collect());
        growing.circuit.outputs.push(output);
    }
    growing.circuit
}

/// For each value, whether its only use is as a term of one sum.
fn partial_sums(circuit: &Circuit) -> Vec<bool> {
    let mut uses_as_term = vec![0; circuit.inputs + circuit.gates.len()];
    let mut has_other_use = vec![false; uses_as_term.len()];
    for gate in &circuit.gates {
        match gate {
            Gate::Sum(x, y) => {
                uses_as_term[x.value.0] += 1;
                uses_as_term[y.value.0] += 1;
            }
            Gate::Scale(_, x) => has_other_use[x.0] = true,
        }
    }
    for output in circuit.outputs.iter().flatten() {
        has_other_use[output.value.0] = true;
    }
    let uses = uses_as_term.into_iter().zip(has_other_use);
    uses.map(|(as_term, has_other)| as_term == 1 && !has_other)
        .collect()
}

/// The same gates, with each long sum regrouped as its shallowest tree.
pub(crate) fn rebalanced(circuit: &Circuit) -> Circuit {
    let is_partial = partial_sums(circuit);
    let mut growing = Growing::new(Circuit::new(circuit.inputs));
    // Each value as its terms: one, or for a partial sum all that wait to be added.
    let mut values: Vec<Vec<Signed>> = (0..circuit.inputs)
        .map(|input| vec![Signed::plus(input)])
        .collect();
    let terms_of = |values: &[Vec<Signed>], x: Signed| -> Vec<Signed> {
        values[x.value.0]
            .iter()
            .map(|term| term.negated_if(x.negative))
            .collect()
    };
    for gate in &circuit.gates {
        let value = match gate {
            Gate::Scale(constant, x) => {
                let operand = values[x.0].first();
                Vec::from_iter(operand.and_then(|&operand| growing.scale(constant, operand)))
            }
            Gate::Sum(x, y) => {
                let terms = [terms_of(&values, *x), terms_of(&values, *y)].concat();
                for operand in [x.value.0, y.value.0] {
                    if is_partial[operand] {
                        values[operand] = Vec::new();
                    }
                }
                if is_partial[values.len()] {
                    terms
                } else {
                    Vec::from_iter(growing.sum(terms))
                }
            }
        };
        values.push(value);
    }
    for output in &circuit.outputs {
        growing
            .circuit
            .outputs
            .push(output.and_then(|x| terms_of(&values, x).pop()));
    }
    growing.circuit
}

/// A circuit as some multiples of its inputs, and sums of those.
pub(crate) struct OnMultiples {
    pub multiples: Circuit,
    pub sums: Circuit,
}

impl OnMultiples {
    /// `None` if `circuit` scales a sum.
    pub fn of(circuit: &Circuit) -> Option<Self> {
        let scalings = circuit.gates.len() - circuit.additions();
        let mut multiples = Circuit::identity(circuit.inputs);
        let mut sums = Circuit::new(circuit.inputs + scalings);
        let mut values = multiples.outputs.clone();
        for gate in &circuit.gates {
            values.push(match gate {
                Gate::Sum(x, y) => sums.sum(x.among(&values), y.among(&values)),
                Gate::Scale(constant, x) if x.0 < circuit.inputs => {
                    let multiple = multiples.scale(constant, values[x.0]);
                    multiples.outputs.push(multiple);
                    Some(Signed::plus(multiples.outputs.len() - 1))
                }
                Gate::Scale(..) => return None,
            });
        }
        for output in &circuit.outputs {
            sums.outputs.push(output.and_then(|x| x.among(&values)));
        }
        Some(Self { multiples, sums })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chains_of_scaled_terms_become_trees() {
        let matrix = Matrix::from_integers(&[
            [1, -2, 3, -1, 5, 1, -7, 1],
            [0; 8],
            [0, 0, -4, 0, 0, 0, 0, 0],
        ]);
        let chains = Circuit::naive(&matrix);
        let trees = rebalanced(&chains);
        assert_eq!([depth_of(&chains), depth_of(&trees)], [7, 3]);
        assert_eq!(trees.gates.len(), chains.gates.len());
        assert_eq!(trees.matrix(), matrix);
    }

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
