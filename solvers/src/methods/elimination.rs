//! A first circuit for a small dense matrix with many constants, by Gaussian elimination in a good
//! order.
//!
//! Row and column operations take the matrix to one that only picks entries, and undoing them
//! applies the matrix. A square matrix may be reached through its inverse instead. That is how
//! Toom's interpolation is done (Bodrato and Zanoni): its rows share no pair, but its inverse only
//! evaluates a polynomial.
//!
//! The order is found by a beam search in floating point. The circuit is exact, and is checked.

use std::rc::Rc;

use fewadds_certificates::{Circuit, Form, Matrix, Ring, Signed};
use rustc_hash::FxHashSet;

use crate::support::budget::for_each_worker;
use crate::support::cells::Cell;
use crate::support::circuits::transpose;
use crate::support::clock::Clock;
use crate::support::linear::solve;
use crate::support::objective::{Cost, Score};
use crate::support::problem::LegProblem;
use crate::support::tuning::elimination::{
    CELLS_PER_STEP, LEAST_CELLS, MAX_ENTRIES, SPARES, WEIGHTS, WIDTH,
};

const TOLERANCE: f64 = 1e-9;

fn is_near(x: f64, y: f64) -> bool {
    (x - y).abs() <= TOLERANCE * x.abs()
}

/// Adds `factor` times `source` to `line`, or with no source multiplies the line by it.
#[derive(Clone, Copy)]
struct Step {
    on_columns: bool,
    line: usize,
    source: Option<usize>,
    factor: f64,
}

/// A scaling, an addition, or one and then the other.
type Move = [Option<Step>; 2];

impl Step {
    fn operations(&self) -> usize {
        usize::from(self.source.is_some()) + usize::from(!is_near(self.factor.abs(), 1.0))
    }

    /// Applies its elementary matrix to `values`, or the inverse of that.
    fn write(
        &self,
        is_undone: bool,
        values: &mut [Option<Signed>],
        circuit: &mut Circuit,
    ) -> Option<()> {
        let factor = self.factor.number();
        let Some(source) = self.source else {
            let factor = if is_undone {
                factor.reciprocal()?
            } else {
                factor
            };
            values[self.line] = circuit.scale(&factor, values[self.line]);
            return Some(());
        };
        let (to, from) = if self.on_columns {
            (source, self.line)
        } else {
            (self.line, source)
        };
        let term = circuit.scale(&if is_undone { -&factor } else { factor }, values[from]);
        values[to] = circuit.sum(values[to], term);
        Some(())
    }
}

/// What is left of the matrix, row by row, and the steps that led there.
#[derive(Clone)]
struct State {
    columns: usize,
    cells: Vec<f64>,
    steps: Vec<Step>,
}

impl State {
    /// The places of a row or a column.
    fn places(&self, on_columns: bool, line: usize) -> impl Iterator<Item = usize> + use<> {
        if on_columns {
            (line..self.cells.len()).step_by(self.columns)
        } else {
            (line * self.columns..(line + 1) * self.columns).step_by(1)
        }
    }

    fn apply(&self, chosen: &Move, cells: &mut [f64]) {
        for &Step {
            on_columns,
            line,
            source,
            factor,
        } in chosen.iter().flatten()
        {
            for (to, from) in self
                .places(on_columns, line)
                .zip(self.places(on_columns, source.unwrap_or(line)))
            {
                let term = factor * cells[from];
                cells[to] = match source {
                    None => term,
                    Some(_) if is_near(cells[to], -term) => 0.0,
                    Some(_) => cells[to] + term,
                };
            }
        }
    }

    /// The moves that make an entry ±1, and those that clear more entries than they fill.
    fn moves(&self, mut visit: impl FnMut(Move)) {
        let mut ratios = Vec::new();
        for (on_columns, lines) in [
            (false, self.cells.len() / self.columns),
            (true, self.columns),
        ] {
            let entries =
                |line: usize| self.places(on_columns, line).map(|place| self.cells[place]);
            let step = |line, source, factor| {
                Some(Step {
                    on_columns,
                    line,
                    source,
                    factor,
                })
            };
            for (line, source) in (0..lines * lines).map(|pair| (pair / lines, pair % lines)) {
                let pairs = || entries(line).zip(entries(source));
                let filled = pairs().filter(|&(x, y)| x == 0.0 && y != 0.0).count();
                let ratio = |(x, y): (f64, f64)| if line == source { x.abs() } else { x / y };
                ratios.clear();
                ratios.extend(pairs().filter(|&(x, y)| x != 0.0 && y != 0.0).map(ratio));
                for (place, &ratio) in ratios.iter().enumerate() {
                    let equal = |among: &[f64]| {
                        among.iter().filter(|&&other| is_near(ratio, other)).count()
                    };
                    if equal(&ratios[..place]) > 0 || equal(&ratios[place..]) <= filled {
                        continue;
                    }
                    let is_unit = is_near(ratio.abs(), 1.0);
                    let subtraction = step(line, Some(source), -1.0);
                    if line != source {
                        visit([step(line, Some(source), -ratio), None]);
                    }
                    if line == source && !is_unit {
                        visit([step(line, None, 1.0 / ratio), None]);
                    } else if !is_unit {
                        // The same scaling may as well stay in either line.
                        visit([step(source, None, ratio), subtraction]);
                        visit([step(line, None, 1.0 / ratio), subtraction]);
                    }
                }
            }
        }
    }
}

/// A guess of the operations that are still needed. It is 0 just if no row has more than one ±1.
fn estimate(cells: &[f64], columns: usize, (distinct, every): (f64, f64)) -> f64 {
    let of_row = |row: &[f64]| {
        let constants = (0..row.len()).filter(|&at| row[at] != 0.0 && !is_near(row[at].abs(), 1.0));
        let is_new = |at: usize| !row[..at].iter().any(|x| is_near(row[at].abs(), x.abs()));
        let scalings: f64 = constants
            .map(|at| every + if is_new(at) { distinct } else { 0.0 })
            .sum();
        row.iter().filter(|&&x| x != 0.0).count().saturating_sub(1) as f64 + scalings
    };
    cells.chunks(columns).map(of_row).sum()
}

/// Few steps that leave at most one ±1 in each row of `matrix`, unless the clock runs out.
fn eliminate(matrix: &Matrix, weights: (f64, f64), clock: &Clock) -> Option<State> {
    let cells = (0..matrix.rows.len())
        .flat_map(|row| matrix.dense_row(row))
        .map(|x| f64::of(&x))
        .collect();
    let start = State {
        columns: matrix.columns,
        cells,
        steps: Vec::new(),
    };
    let mut scratch = start.cells.clone();
    let first = (
        estimate(&start.cells, start.columns, weights),
        Rc::new(start),
        [None; 2],
    );
    let mut work_left = clock
        .steps_left()
        .saturating_mul(CELLS_PER_STEP)
        .max(LEAST_CELLS);
    // The moves that end at so many operations, at one more, and at two more.
    let mut waiting: [Vec<(f64, Rc<State>, Move)>; 3] = [vec![first], Vec::new(), Vec::new()];
    for _ in 0..=2 * scratch.len() {
        let mut level = std::mem::take(&mut waiting[0]);
        let mut seen = FxHashSet::default();
        level.sort_by(|x, y| x.0.total_cmp(&y.0));
        for (needed, parent, chosen) in level.into_iter().take(SPARES * WIDTH) {
            let mut state = (*parent).clone();
            parent.apply(&chosen, &mut state.cells);
            state.steps.extend(chosen.into_iter().flatten());
            if needed == 0.0 || work_left == 0 || clock.expired() {
                return (needed == 0.0).then_some(state);
            }
            let sizes: Vec<u32> = state
                .cells
                .iter()
                .map(|&x| (x.abs() as f32).to_bits())
                .collect();
            if seen.len() < WIDTH && seen.insert(sizes) {
                let state = Rc::new(state);
                state.moves(|chosen| {
                    work_left = work_left.saturating_sub(scratch.len() as u64);
                    scratch.copy_from_slice(&state.cells);
                    state.apply(&chosen, &mut scratch);
                    let operations: usize = chosen.iter().flatten().map(Step::operations).sum();
                    waiting[operations].push((
                        estimate(&scratch, state.columns, weights),
                        state.clone(),
                        chosen,
                    ));
                });
            }
        }
        waiting.rotate_left(1);
    }
    None
}

/// The circuit for the matrix that `end` began with, or for its inverse.
fn circuit_of(end: &State, is_inverse: bool) -> Option<Circuit> {
    let mut picks = Circuit::new(end.columns);
    let pick = |row: &[f64]| {
        row.iter()
            .position(|&x| x != 0.0)
            .map(|column| Signed::plus(column).negated_if(row[column] < 0.0))
    };
    picks.outputs = end.cells.chunks(end.columns).map(pick).collect();
    let picks = if is_inverse { transpose(&picks) } else { picks };
    let mut circuit = Circuit::new(picks.inputs);
    let mut values = Circuit::identity(picks.inputs).outputs;
    for step in end
        .steps
        .iter()
        .filter(|step| step.on_columns != is_inverse)
    {
        step.write(!is_inverse, &mut values, &mut circuit)?;
    }
    values = circuit.call(&picks, &values);
    for step in end
        .steps
        .iter()
        .rev()
        .filter(|step| step.on_columns == is_inverse)
    {
        step.write(!is_inverse, &mut values, &mut circuit)?;
    }
    circuit.outputs = values;
    Some(circuit)
}

/// Circuits over Q for a small matrix with constants, with the fewest operations first.
pub(crate) fn elimination_circuits(problem: &LegProblem, clock: &Clock) -> Vec<Circuit> {
    let matrix = &problem.matrix;
    let may_scale = problem.may_change_constants || problem.objective.cost == Cost::Operations;
    let is_small = matrix.rows.len() * matrix.columns <= MAX_ENTRIES;
    let has_constants = problem.has_constants() && !problem.is_for_adders();
    if problem.ring != Ring::Q || !may_scale || !is_small || !has_constants {
        return Vec::new();
    }
    let identity = Matrix {
        columns: matrix.columns,
        rows: (0..matrix.columns).map(Form::unit).collect(),
    };
    // For a tall W, this has a row for each product too.
    let inverse = (matrix.rows.len() == matrix.columns)
        .then(|| solve(&matrix.transposed(), &identity, Ring::Q));
    let sources = inverse
        .iter()
        .flatten()
        .map(|inverse| (inverse, true))
        .chain([(matrix, false)]);
    let mut tries: Vec<_> = sources
        .flat_map(|source| WEIGHTS.map(|weights| (source, weights, None)))
        .collect();
    for_each_worker(
        &mut tries,
        problem.threads,
        |((source, is_inverse), weights, found)| {
            let circuit =
                eliminate(source, *weights, clock).and_then(|end| circuit_of(&end, *is_inverse));
            *found = circuit.map(|circuit| {
                if *is_inverse {
                    transpose(&circuit)
                } else {
                    circuit
                }
            });
        },
    );
    let mut circuits: Vec<Circuit> = tries.into_iter().filter_map(|own| own.2).collect();
    circuits.retain(|circuit| circuit.matrix() == *matrix);
    circuits.sort_by_key(|circuit| (circuit.gates.len(), Score::of(circuit)));
    circuits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn evaluation_and_interpolation_get_exact_circuits() {
        let at_points = |terms: u32| {
            let row = |point: i64| (0..terms).map(|power| point.pow(power)).collect::<Vec<_>>();
            Matrix::from_integers(&[0, 1, -1, 2, -2].map(row))
        };
        let identity = Circuit::identity(5).matrix();
        let interpolation = solve(&at_points(5), &identity, Ring::Q)
            .unwrap()
            .transposed();
        for (matrix, most) in [(at_points(3), 9), (interpolation, 18)] {
            let circuits = elimination_circuits(
                &LegProblem::plain(matrix, Ring::Q),
                &Clock::of_steps(100_000),
            );
            assert!(circuits.len() >= WEIGHTS.len());
            assert!(
                circuits[0].gates.len() <= most,
                "{}",
                circuits[0].gates.len()
            );
        }
    }
}
