//! Over Q: the powers of 2 on the values, the products and the lines of a program that leave the
//! fewest scalings.
//!
//! A value may be held as 2ᵏ times itself, if its operands and its uses make up for that. So may
//! two factors of a product, in opposite ways, and a row or a column of two of the matrices. The
//! additions stay as they are, and a value costs a scaling for each constant other than ±1 by which
//! it is used.

use std::collections::BTreeSet;

use fewadds_certificates::{Basis, Circuit, Gate, Matrix, Number, Signed};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::scheme::Scheme;
use crate::support::random::Random;
use crate::support::tuning::gauge::{COLD, HOT, SWEEPS};

/// A use of a value, by a constant of ± an odd fraction times a power of 2.
#[derive(Clone)]
struct Use {
    value: usize,
    constant: Number,
    /// The number of the odd fraction, which is 0 for 1.
    odd: usize,
    exponent: i32,
}

/// The three legs without their scalings. A value is an input or a sum.
#[derive(Default)]
struct Graph {
    uses: Vec<Use>,
    /// For each value, its uses, and the two uses that it is the sum of.
    used_by: Vec<Vec<usize>>,
    operands: Vec<Option<[usize; 2]>>,
    /// For each leg, its first value, and the use that each product makes.
    starts: Vec<usize>,
    outputs: Vec<Vec<usize>>,
    odd_parts: FxHashMap<Number, usize>,
}

/// The uses whose exponents change together, each with its sign, and the two factors that change,
/// if any.
struct Move {
    changes: Vec<(usize, i32)>,
    factors: Option<[(usize, i32); 2]>,
}

impl FromIterator<(usize, i32)> for Move {
    fn from_iter<Changes: IntoIterator<Item = (usize, i32)>>(changes: Changes) -> Self {
        Self {
            changes: changes.into_iter().collect(),
            factors: None,
        }
    }
}

fn power_of_two(exponent: i32) -> Number {
    let power = Number::from(BigInt::from(1) << exponent.unsigned_abs());
    if exponent < 0 {
        power.reciprocal().unwrap_or(Number::ONE)
    } else {
        power
    }
}

impl Graph {
    fn add_value(&mut self, operands: Option<[usize; 2]>) -> (usize, Number) {
        self.used_by.push(Vec::new());
        self.operands.push(operands);
        (self.operands.len() - 1, Number::ONE)
    }

    fn add_use(&mut self, known: &[(usize, Number)], x: Signed) -> usize {
        let (value, constant) = &known[x.value.0];
        let (top, bottom) = constant.to_ratio().into_raw();
        let exponent =
            top.trailing_zeros().unwrap_or(0) as i32 - bottom.trailing_zeros().unwrap_or(0) as i32;
        let odd_part = &if x.negative {
            -constant
        } else {
            constant.clone()
        } * &power_of_two(-exponent);
        let next = self.odd_parts.len() + 1;
        let odd = if odd_part.is_unit() {
            0
        } else {
            *self.odd_parts.entry(odd_part.abs()).or_insert(next)
        };
        self.used_by[*value].push(self.uses.len());
        self.uses.push(Use {
            value: *value,
            constant: odd_part,
            odd,
            exponent,
        });
        self.uses.len() - 1
    }

    fn of(cores: &[Circuit]) -> Option<Self> {
        let mut graph = Self::default();
        for core in cores {
            graph.starts.push(graph.operands.len());
            let mut known: Vec<(usize, Number)> =
                (0..core.inputs).map(|_| graph.add_value(None)).collect();
            for gate in &core.gates {
                known.push(match gate {
                    Gate::Scale(constant, x) => (known[x.0].0, constant * &known[x.0].1),
                    Gate::Sum(x, y) => {
                        let operands = [*x, *y].map(|operand| graph.add_use(&known, operand));
                        graph.add_value(Some(operands))
                    }
                });
            }
            let outputs = core
                .outputs
                .iter()
                .map(|output| Some(graph.add_use(&known, (*output)?)))
                .collect::<Option<_>>()?;
            graph.outputs.push(outputs);
        }
        graph.starts.push(graph.operands.len());
        Some(graph)
    }

    fn scalings_of(&self, value: usize) -> usize {
        let uses = &self.used_by[value];
        let key = |at: &usize| (self.uses[*at].odd, self.uses[*at].exponent);
        uses.iter()
            .enumerate()
            .filter(|(earlier, at)| {
                key(at) != (0, 0) && uses[..*earlier].iter().all(|other| key(other) != key(at))
            })
            .count()
    }

    /// What doubling `value` does to the exponents.
    fn doubling(&self, value: usize, sign: i32) -> impl Iterator<Item = (usize, i32)> {
        let operands = self.operands[value]
            .into_iter()
            .flatten()
            .map(move |at| (at, sign));
        operands.chain(self.used_by[value].iter().map(move |&at| (at, -sign)))
    }

    fn moves(&self, scheme: &Scheme) -> Vec<Move> {
        let movable = (0..self.operands.len())
            .filter(|&value| scheme.basis == Basis::Free || self.operands[value].is_some());
        let mut moves: Vec<Move> = movable
            .map(|value| self.doubling(value, 1).collect())
            .collect();
        for (product, leg) in
            (0..scheme.rank()).flat_map(|product| (0..3).map(move |leg| (product, leg)))
        {
            let factors = [
                (self.outputs[leg][product], 1),
                (self.outputs[(leg + 1) % 3][product], -1),
            ];
            // A factor is most often a sum that is held as it is needed, and then goes along.
            let sums = factors.map(|(at, sign)| {
                Some((self.uses[at].value, sign))
                    .filter(|(value, _)| self.operands[*value].is_some())
            });
            let along = |sums: &[Option<(usize, i32)>]| Move {
                factors: Some(factors),
                ..sums
                    .iter()
                    .flatten()
                    .flat_map(|&(value, sign)| self.doubling(value, sign))
                    .chain(factors)
                    .collect()
            };
            moves.extend([&sums[..0], &sums[..1], &sums[1..], &sums[..]].map(along));
        }
        let line = |leg: usize, first: usize, stride: usize, count: usize, sign: i32| {
            (0..count)
                .flat_map(move |at| self.doubling(self.starts[leg] + first + at * stride, sign))
        };
        if scheme.basis == Basis::Fixed
            && let Some([n, m, p]) = scheme.spec.shape().map(|shape| shape.dimensions())
        {
            moves.extend((0..n).map(|i| {
                line(0, i * m, 1, m, 1)
                    .chain(line(2, i * p, 1, p, -1))
                    .collect()
            }));
            moves.extend((0..m).map(|j| {
                line(0, j, m, n, 1)
                    .chain(line(1, j * p, 1, p, -1))
                    .collect()
            }));
            moves.extend((0..p).map(|k| line(1, k, p, m, 1).chain(line(2, k, p, n, -1)).collect()));
        }
        moves
    }

    fn circuit(&self, leg: usize, inputs: usize) -> Circuit {
        let mut circuit = Circuit::new(inputs);
        let start = self.starts[leg];
        let mut values = Circuit::identity(inputs).outputs;
        let mut multiples = FxHashMap::default();
        let mut fetch = |circuit: &mut Circuit, values: &[Option<Signed>], at: usize| {
            let Use {
                value,
                constant,
                odd,
                exponent,
            } = &self.uses[at];
            let multiple = multiples
                .entry((*value, *odd, *exponent))
                .or_insert_with(|| {
                    circuit.scale(
                        &(&constant.abs() * &power_of_two(*exponent)),
                        values[value - start],
                    )
                });
            multiple.map(|x: Signed| x.negated_if(constant.is_negative()))
        };
        for operands in self.operands[start..self.starts[leg + 1]].iter().flatten() {
            let [x, y] = operands.map(|at| fetch(&mut circuit, &values, at));
            values.push(circuit.sum(x, y));
        }
        circuit.outputs = self.outputs[leg]
            .iter()
            .map(|&at| fetch(&mut circuit, &values, at))
            .collect();
        circuit
    }
}

/// `scheme`, or a rescaling of it that annealing finds to have no more scalings.
pub(super) fn with_fewest_scalings(scheme: Scheme, random: &mut Random) -> Scheme {
    let Some(mut graph) = Graph::of(&scheme.cores) else {
        return scheme;
    };
    let moves = graph.moves(&scheme);
    let exponents = |graph: &Graph| {
        graph
            .uses
            .iter()
            .map(|own| own.exponent)
            .collect::<Vec<i32>>()
    };
    let touched = |Move { changes, .. }: &Move| {
        changes
            .iter()
            .map(|change| graph.uses[change.0].value)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    };
    let touched: Vec<Vec<usize>> = moves.iter().map(touched).collect();
    let mut costs: Vec<usize> = (0..graph.operands.len())
        .map(|value| graph.scalings_of(value))
        .collect();
    // For each use by a product, how far that product's factor has moved.
    let mut total = costs.iter().sum::<usize>();
    let mut shifts = vec![0; graph.uses.len()];
    let mut best = (total, exponents(&graph), shifts.clone());
    let hot = COLD + (HOT - COLD) * random.fraction();
    for sweep in 0..if total > 0 { SWEEPS } else { 0 } {
        let temperature = hot + (COLD - hot) * sweep as f64 / SWEEPS as f64;
        for (Move { changes, factors }, touched) in moves.iter().zip(&touched) {
            let sign = if random.word() & 1 == 0 { 1 } else { -1 };
            for &(at, by) in changes {
                graph.uses[at].exponent += sign * by;
            }
            let (before, after) = touched.iter().fold((0, 0), |sums, &value| {
                (sums.0 + costs[value], sums.1 + graph.scalings_of(value))
            });
            let is_small = changes.iter().all(|&(at, by)| {
                graph.uses[at].exponent.abs() <= 3 || graph.uses[at].exponent * sign * by < 0
            });
            if !is_small
                || (after > before && (after - before) as f64 > random.allowance(temperature))
            {
                for &(at, by) in changes {
                    graph.uses[at].exponent -= sign * by;
                }
                continue;
            }
            for &value in touched {
                costs[value] = graph.scalings_of(value);
            }
            total = total + after - before;
            for &(at, by) in factors.iter().flatten() {
                shifts[at] += sign * by;
            }
        }
        if total <= best.0 {
            best = (total, exponents(&graph), shifts.clone());
        }
    }
    for (own, exponent) in graph.uses.iter_mut().zip(best.1) {
        own.exponent = exponent;
    }
    let cores: Vec<Circuit> = (0..3)
        .map(|leg| graph.circuit(leg, scheme.cores[leg].inputs))
        .collect();
    let leg = |leg: usize| {
        if scheme.basis == Basis::Free {
            let rows = scheme.legs[leg]
                .rows
                .iter()
                .zip(&graph.outputs[leg])
                .map(|(row, &at)| row.scaled(&power_of_two(best.2[at])));
            Matrix {
                columns: scheme.legs[leg].columns,
                rows: rows.collect(),
            }
        } else {
            cores[leg].matrix()
        }
    };
    Scheme {
        legs: (0..3).map(leg).collect(),
        cores,
        bases: None,
        ..scheme
    }
}
