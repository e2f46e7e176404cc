//! Turns a problem into easier ones, and their circuits back into one for it.
//!
//! Every reduction cuts out *pieces*: some rows of the matrix, on some of its columns. So a known
//! circuit is carried to a piece by leaving out the other inputs and outputs. In a free basis the
//! inputs of a core are not the columns, and nothing is reduced.

use fewadds_certificates::{Basis, Circuit, Form, Matrix, Number, Ring, Signed};
use rustc_hash::FxHashMap;

use crate::methods::greedy::{content, inverse};
use crate::support::circuits::{tidy, transpose};
use crate::support::problem::LegProblem;
use crate::support::tuning::reductions::{FREE_CUTS, MOST_BLOCKS, MOST_COPIED_ENTRIES};

pub(super) struct Reduction {
    pub name: &'static str,
    /// Whether it may apply again to the pieces of any reduction.
    repeats: bool,
    cut: fn(&LegProblem) -> Option<Cut>,
}

/// The first that applies is taken.
pub(super) const REDUCTIONS: [Reduction; 3] = [
    Reduction {
        name: "blocks",
        repeats: false,
        cut: independent_blocks,
    },
    Reduction {
        name: "columns",
        repeats: true,
        cut: merged_columns,
    },
    Reduction {
        name: "transposition",
        repeats: true,
        cut: tall_side,
    },
];

#[derive(Default)]
struct Piece {
    rows: Vec<usize>,
    /// In increasing order.
    columns: Vec<usize>,
    is_transposed: bool,
}

/// A matrix as `before`, then its pieces side by side, then `after`.
pub(super) struct Cut {
    /// The value that the pieces take for each column.
    before: Circuit,
    pieces: Vec<Piece>,
    /// The rows, from those values and then the rows as the pieces give them.
    after: Circuit,
}

impl Piece {
    fn matrix(&self, whole: &Matrix) -> Matrix {
        let mut rows = Vec::new();
        for &row in &self.rows {
            let mut terms = Vec::new();
            for (column, entry) in whole.rows[row].terms() {
                if let Ok(place) = self.columns.binary_search(column) {
                    terms.push((place, entry.clone()));
                }
            }
            rows.push(Form::from_terms(terms));
        }
        let columns = self.columns.len();
        let matrix = Matrix { columns, rows };
        if self.is_transposed {
            matrix.transposed()
        } else {
            matrix
        }
    }

    /// What the circuit of the `whole` matrix does for this piece.
    fn circuit(&self, whole: &Circuit, ring: Ring) -> Circuit {
        let mut inputs = vec![None; whole.inputs];
        for (place, &column) in self.columns.iter().enumerate() {
            inputs[column] = Some(Signed::plus(place));
        }
        let mut circuit = Circuit::new(self.columns.len());
        let outputs = circuit.call(whole, &inputs);
        circuit.outputs = self.rows.iter().map(|&row| outputs[row]).collect();
        self.turned(tidy(&circuit, ring))
    }

    fn turned(&self, circuit: Circuit) -> Circuit {
        if self.is_transposed {
            transpose(&circuit)
        } else {
            circuit
        }
    }
}

impl Cut {
    /// `pieces` alone, with nothing before or after them.
    fn of(matrix: &Matrix, pieces: Vec<Piece>) -> Self {
        let mut after = Circuit::identity(matrix.columns + matrix.rows.len());
        after.outputs.drain(..matrix.columns);
        Self {
            before: Circuit::identity(matrix.columns),
            pieces,
            after,
        }
    }

    /// The circuit of the whole, from one for each piece.
    fn join(&self, circuits: Vec<Circuit>) -> Circuit {
        let mut whole = self.before.clone();
        let columns = whole.outputs.len();
        let mut values = whole.outputs.clone();
        values.resize(self.after.inputs, None);
        for (piece, circuit) in self.pieces.iter().zip(circuits) {
            let inputs: Vec<_> = piece.columns.iter().map(|&column| values[column]).collect();
            let outputs = whole.call(&piece.turned(circuit), &inputs);
            for (&row, output) in piece.rows.iter().zip(outputs) {
                values[columns + row] = output;
            }
        }
        whole.outputs = whole.call(&self.after, &values);
        whole
    }
}

/// Rows that share no column are apart, and the runner solves equal blocks once.
fn independent_blocks(problem: &LegProblem) -> Option<Cut> {
    let matrix = &problem.matrix;
    let by_columns = matrix.transposed().rows;
    let mut has_row = vec![false; matrix.rows.len()];
    let mut has_column = vec![false; matrix.columns];
    let mut blocks = Vec::new();
    for first in 0..matrix.columns {
        let mut block = Piece::default();
        let mut waiting = vec![first];
        while let Some(column) = waiting.pop() {
            if std::mem::replace(&mut has_column[column], true) {
                continue;
            }
            block.columns.push(column);
            for &(row, _) in by_columns[column].terms() {
                if !std::mem::replace(&mut has_row[row], true) {
                    block.rows.push(row);
                    waiting.extend(matrix.rows[row].terms().iter().map(|term| term.0));
                }
            }
        }
        if !block.rows.is_empty() {
            block.rows.sort_unstable();
            block.columns.sort_unstable();
            blocks.push(block);
        }
    }
    (blocks.len() > 1).then(|| Cut::of(matrix, few_kinds(blocks, matrix)))
}

/// Each kind of block gets walks of its own, so the smallest of very many kinds stay together.
fn few_kinds(mut blocks: Vec<Piece>, matrix: &Matrix) -> Vec<Piece> {
    blocks.sort_by_key(|block| std::cmp::Reverse(block.rows.len() * block.columns.len()));
    let mut kinds: Vec<Matrix> = Vec::new();
    let mut pieces = Vec::new();
    let mut rest = Piece::default();
    for block in blocks {
        let kind = block.matrix(matrix);
        if kinds.contains(&kind) {
            pieces.push(block);
        } else if kinds.len() < MOST_BLOCKS {
            kinds.push(kind);
            pieces.push(block);
        } else {
            rest.rows.extend(block.rows);
            rest.columns.extend(block.columns);
        }
    }
    if !rest.rows.is_empty() {
        rest.columns.sort_unstable();
        pieces.push(rest);
    }
    pieces
}

/// Columns that are multiples of each other are one input, after one addition. That adds a level.
fn merged_columns(problem: &LegProblem) -> Option<Cut> {
    if problem.objective.max_depth.is_some() {
        return None;
    }
    let matrix = &problem.matrix;
    let by_columns = matrix.transposed().rows;
    let mut order: Vec<usize> = (0..matrix.columns).collect();
    order.retain(|&column| !by_columns[column].terms().is_empty());
    // Over Z only the smallest of its multiples can stand for the others.
    order.sort_by_cached_key(|&column| content(&by_columns[column]).abs().to_ratio());
    let may_scale_by = |ratio: &Number| {
        let is_in_ring = problem.ring == Ring::Q || ratio.is_integer();
        let is_of_kind = !problem.is_for_adders() || ratio.is_shift();
        ratio.is_unit() || (problem.may_change_constants && is_in_ring && is_of_kind)
    };

    let mut cut = Cut::of(matrix, Vec::new());
    let mut piece = Piece::default();
    let mut kept: FxHashMap<Form, Vec<(usize, Number)>> = FxHashMap::default();
    for column in order {
        let factor = content(&by_columns[column]);
        let alike = kept
            .entry(by_columns[column].scaled(&inverse(&factor)))
            .or_default();
        let mut ratios = alike
            .iter()
            .map(|(other, own)| (*other, &factor * &inverse(own)));
        let Some((other, ratio)) = ratios.find(|(_, ratio)| may_scale_by(ratio)) else {
            alike.push((column, factor));
            piece.columns.push(column);
            continue;
        };
        let before = &mut cut.before;
        let term = before.scale(&ratio, before.outputs[column]);
        before.outputs[other] = before.sum(before.outputs[other], term);
    }
    if cut.before.gates.is_empty() {
        return None;
    }
    piece.rows = (0..matrix.rows.len()).collect();
    piece.columns.sort_unstable();
    cut.pieces.push(piece);
    Some(cut)
}

/// The walks do far better with many rows on few columns, and reversing the edges of a circuit
/// changes its additions by a constant. It keeps neither the depth nor the wires.
fn tall_side(problem: &LegProblem) -> Option<Cut> {
    let matrix = &problem.matrix;
    // Elimination reaches such a matrix through its inverse, for which it needs every row.
    let is_square_with_constants = matrix.rows.len() == matrix.columns && problem.has_constants();
    let objective = problem.objective;
    if objective.max_depth.is_some() || objective.in_place || is_square_with_constants {
        return None;
    }
    let mut cut = Cut::of(matrix, Vec::new());
    let mut piece = Piece {
        is_transposed: true,
        ..Piece::default()
    };
    // A row that is an input or an earlier row costs nothing, and makes the matrix no taller.
    let mut known: FxHashMap<Form, Signed> = FxHashMap::default();
    for column in 0..matrix.columns {
        known.insert(Form::unit(column), Signed::plus(column));
    }
    for (row, form) in matrix.rows.iter().enumerate() {
        if piece.rows.len() >= matrix.columns {
            return None;
        }
        let negated = known.get(&form.negated()).map(|&value| -value);
        if let Some(value) = known.get(form).copied().or(negated) {
            cut.after.outputs[row] = Some(value);
        } else if !form.terms().is_empty() {
            known.insert(form.clone(), Signed::plus(matrix.columns + row));
            piece.rows.push(row);
            piece.columns.extend(form.terms().iter().map(|term| term.0));
        }
    }
    piece.columns.sort_unstable();
    piece.columns.dedup();
    if piece.columns.len() <= piece.rows.len() {
        return None;
    }
    cut.pieces.push(piece);
    Some(cut)
}

/// A problem that no reduction applies to, and the circuits that are known for it.
pub(super) struct Irreducible {
    pub problem: LegProblem,
    pub known: Vec<Circuit>,
}

/// The way from the circuits of irreducible problems to that of a leg.
pub(super) enum Reduced {
    /// The problem at this place in the list.
    To(usize),
    By(Cut, Vec<Reduced>),
}

impl Reduced {
    /// Reduces `problem` as far as it goes, and adds to `parts` what is new among them.
    pub fn of(
        problem: LegProblem,
        known: Vec<Circuit>,
        reductions: &[&Reduction],
        parts: &mut Vec<Irreducible>,
    ) -> Self {
        Self::after_cuts(0, problem, known, reductions, parts)
    }

    /// The same for a problem that so many `cuts` have led to.
    fn after_cuts(
        cuts: usize,
        problem: LegProblem,
        known: Vec<Circuit>,
        reductions: &[&Reduction],
        parts: &mut Vec<Irreducible>,
    ) -> Self {
        // A triangular matrix loses one row to each cut, and each cut copies all the others.
        let copied = cuts * problem.matrix.entries().count();
        let may_cut = cuts < FREE_CUTS || copied <= MOST_COPIED_ENTRIES;
        let mut found = reductions
            .iter()
            .filter_map(|reduction| (reduction.cut)(&problem));
        if problem.basis == Basis::Fixed
            && may_cut
            && let Some(cut) = found.next()
        {
            let mut again = reductions.to_vec();
            again.retain(|reduction| reduction.repeats);
            let mut pieces = Vec::new();
            for piece in &cut.pieces {
                let inner = problem.with_matrix(piece.matrix(&problem.matrix));
                let known = known.iter().map(|whole| piece.circuit(whole, problem.ring));
                pieces.push(Self::after_cuts(
                    cuts + 1,
                    inner,
                    known.collect(),
                    &again,
                    parts,
                ));
            }
            return Self::By(cut, pieces);
        }
        if let Some(place) = parts.iter().position(|part| part.problem == problem) {
            parts[place].known.extend(known);
            return Self::To(place);
        }
        parts.push(Irreducible { problem, known });
        Self::To(parts.len() - 1)
    }

    /// The places of its parts, each as often as it is used.
    pub fn parts(&self) -> Vec<usize> {
        match self {
            Self::To(place) => vec![*place],
            Self::By(_, pieces) => pieces.iter().flat_map(Self::parts).collect(),
        }
    }

    /// The circuit of the leg, from that of each part.
    pub fn circuit(&self, parts: &[&Circuit]) -> Circuit {
        match self {
            Self::To(place) => parts[*place].clone(),
            Self::By(cut, pieces) => {
                cut.join(pieces.iter().map(|piece| piece.circuit(parts)).collect())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::circuits::{is_integral, matrix_over};
    use crate::support::random::Random;

    fn reduce(problem: &LegProblem) -> (Reduced, Vec<Irreducible>) {
        let mut parts = Vec::new();
        let known = vec![Circuit::naive(&problem.matrix)];
        let reduced = Reduced::of(problem.clone(), known, &REDUCTIONS.each_ref(), &mut parts);
        (reduced, parts)
    }

    fn sizes(problem: &LegProblem) -> Vec<[usize; 2]> {
        let matrices = reduce(problem)
            .1
            .into_iter()
            .map(|part| part.problem.matrix);
        matrices
            .map(|matrix| [matrix.rows.len(), matrix.columns])
            .collect()
    }

    #[test]
    fn the_circuits_of_the_parts_make_one_for_the_matrix() {
        let mut random = Random::new(0, 0);
        let mut reduced_ones = 0;
        for round in 0..900 {
            let ring = [Ring::F2, Ring::Z, Ring::Q][round % 3];
            let entries: &[i64] = match ring {
                Ring::F2 => &[0, 0, 1],
                _ => &[0, 0, 0, 0, 0, 0, 1, -1, 2, -3, 4],
            };
            let columns = 1 + random.below(8);
            let rows: Vec<Vec<i64>> = (0..1 + random.below(8))
                .map(|_| (0..columns).map(|_| random.pick(entries)).collect())
                .collect();
            let problem = LegProblem::plain(Matrix::from_integers(&rows), ring);
            let (reduced, parts) = reduce(&problem);
            for part in &parts {
                for known in &part.known {
                    assert_eq!(matrix_over(known, ring), part.problem.matrix);
                }
            }
            let circuits: Vec<&Circuit> = parts.iter().map(|part| &part.known[0]).collect();
            let whole = reduced.circuit(&circuits);
            assert_eq!(matrix_over(&whole, ring), problem.matrix);
            assert!(ring == Ring::Q || is_integral(&whole));
            reduced_ones += usize::from(matches!(reduced, Reduced::By(..)));
        }
        assert!((300..900).contains(&reduced_ones));
    }

    #[test]
    fn equal_blocks_are_one_part_and_a_limit_on_depth_keeps_its_side() {
        let interleaved = Matrix::from_integers(&[
            [1, 0, 1, 0, 0, 0],
            [0, 1, 0, 1, 0, 0],
            [0, 0, 1, 0, 1, 0],
            [0, 0, 0, 1, 0, 1],
        ]);
        let mut problem = LegProblem::plain(interleaved, Ring::F2);
        problem.objective.max_depth = Some(1);
        assert_eq!(sizes(&problem), [[2, 3]]);
    }

    #[test]
    fn a_large_triangle_is_not_peeled_row_by_row() {
        let rows: Vec<Vec<i64>> = (0..300)
            .map(|last| (0..300).map(|column| i64::from(column <= last)).collect())
            .collect();
        let problem = LegProblem::plain(Matrix::from_integers(&rows), Ring::F2);
        assert!(sizes(&problem)[0][0] > 290);
    }

    #[test]
    fn unit_rows_do_not_hide_that_a_matrix_is_wide() {
        let columns = [3, 5, 6, 7];
        let mut rows: Vec<[i64; 4]> = (0..3).map(|bit| columns.map(|x| x >> bit & 1)).collect();
        rows.extend((0..4).map(|unit| [0, 1, 2, 3].map(|column| i64::from(column == unit))));
        assert_eq!(
            sizes(&LegProblem::plain(Matrix::from_integers(&rows), Ring::F2)),
            [[4, 3]]
        );
    }
}
