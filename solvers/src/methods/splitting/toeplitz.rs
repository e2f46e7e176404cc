//! Splits a matrix whose blocks are equal along each diagonal.
//!
//! With the inputs' parts in reverse order the blocks H are symmetric, Hᵢⱼ = Hⱼᵢ. Then part i of
//! the result is Σ Hᵢⱼ(xᵢ + xⱼ) + (Hᵢᵢ − Σ Hᵢⱼ)xᵢ, over j ≠ i, and each Hᵢⱼ(xᵢ + xⱼ) serves twice.
//! That makes 3 products of 4, or 6 of 9, and it divides by nothing.

use fewadds_certificates::{Circuit, Form, Matrix, Signed};

use super::Splitter;

/// A matrix, cut into so many parts each way.
struct Blocks<'a> {
    matrix: &'a Matrix,
    parts: usize,
}

impl Blocks<'_> {
    fn width(&self) -> usize {
        self.matrix.columns / self.parts
    }

    /// The first column of a part of the inputs, which are counted from the right.
    fn first_column(&self, part: usize) -> usize {
        (self.parts - 1 - part) * self.width()
    }

    fn block(&self, row_part: usize, column_part: usize) -> Matrix {
        let height = self.matrix.rows.len() / self.parts;
        let first = self.first_column(column_part);
        let columns = self.width();
        let cut = |row: &Form| {
            Form::from_terms((0..columns).map(|column| (column, row.coefficient(first + column))))
        };
        let rows = self.matrix.rows[row_part * height..][..height]
            .iter()
            .map(cut)
            .collect();
        Matrix { columns, rows }
    }

    fn are_symmetric(&self) -> bool {
        let fit = self.matrix.rows.len().is_multiple_of(self.parts)
            && self.matrix.columns.is_multiple_of(self.parts)
            && self.width() > 1;
        fit && (0..self.parts).all(|i| (0..i).all(|j| self.block(i, j) == self.block(j, i)))
    }

    fn inputs(&self, part: usize) -> Vec<Option<Signed>> {
        let first = self.first_column(part);
        (first..first + self.width())
            .map(|column| Some(Signed::plus(column)))
            .collect()
    }

    /// What is left of a block on the diagonal, once the others of its row are taken from it.
    fn remainder(&self, part: usize) -> Matrix {
        let mut remainder = self.block(part, part);
        for other in (0..self.parts).filter(|&other| other != part) {
            for (row, taken) in remainder.rows.iter_mut().zip(self.block(part, other).rows) {
                *row = row.plus(&taken.negated());
            }
        }
        remainder
    }
}

fn sums(
    circuit: &mut Circuit,
    xs: &[Option<Signed>],
    ys: &[Option<Signed>],
) -> Vec<Option<Signed>> {
    xs.iter()
        .zip(ys)
        .map(|(&x, &y)| circuit.sum(x, y))
        .collect()
}

impl Splitter<'_> {
    pub(super) fn by_equal_diagonals(&self, matrix: &Matrix) -> Option<Circuit> {
        let cuts = [2, 3].map(|parts| Blocks { matrix, parts });
        let blocks = cuts.into_iter().find(Blocks::are_symmetric)?;
        let mut circuit = Circuit::new(matrix.columns);
        let inner = self.within(blocks.parts);
        let mut results = Vec::new();
        for i in 0..blocks.parts {
            results.push(circuit.call(&inner.circuit(&blocks.remainder(i)), &blocks.inputs(i)));
            for j in 0..i {
                let both = sums(&mut circuit, &blocks.inputs(i), &blocks.inputs(j));
                let shared = circuit.call(&inner.circuit(&blocks.block(i, j)), &both);
                for part in [i, j] {
                    results[part] = sums(&mut circuit, &results[part], &shared);
                }
            }
        }
        circuit.outputs = results.concat();
        Some(circuit)
    }
}
