//! A matrix over {−1, 0, 1} as bit columns, and the substitution of a pair of columns by their sum.

use fewadds_certificates::{Circuit, Signed};

use crate::support::bit_row::ones;

/// The candidate x_first + σ·x_second, with first < second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pair {
    pub first: u32,
    pub second: u32,
    /// σ = −1.
    pub opposite: bool,
}

impl Pair {
    /// Adds the pair's gate to `circuit`, where `values` holds the value of each column.
    pub fn sum(self, circuit: &mut Circuit, values: &[Option<Signed>]) -> Option<Signed> {
        circuit.sum(
            values[self.first as usize],
            values[self.second as usize].map(|x| x.negated_if(self.opposite)),
        )
    }
}

/// Sixty-four rows of a column.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cells {
    pub present: u64,
    pub negative: u64,
}

impl Cells {
    /// The rows that hold both columns, with the relative sign of the pair.
    #[inline]
    pub fn shared(self, other: Self, opposite: bool) -> u64 {
        let differ = self.negative ^ other.negative;
        self.present & other.present & if opposite { differ } else { !differ }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct TernaryMatrix {
    rows: usize,
    /// The cells of one column.
    height: usize,
    cells: Vec<Cells>,
}

impl TernaryMatrix {
    pub fn zero(rows: usize, columns: usize) -> Self {
        let height = rows.div_ceil(64).max(1);
        Self {
            rows,
            height,
            cells: vec![Cells::default(); height * columns],
        }
    }

    pub fn columns(&self) -> usize {
        self.cells.len() / self.height
    }

    /// Appends a column of zeros, and returns its index.
    pub fn push_column(&mut self) -> usize {
        self.cells
            .resize(self.cells.len() + self.height, Cells::default());
        self.columns() - 1
    }

    pub fn set(&mut self, row: usize, column: usize, negative: bool) {
        let cells = &mut self.cells[column * self.height + row / 64];
        cells.present |= 1 << (row % 64);
        cells.negative |= u64::from(negative) << (row % 64);
    }

    #[inline]
    pub fn column(&self, column: usize) -> &[Cells] {
        &self.cells[column * self.height..][..self.height]
    }

    /// The rows in which `column` is not zero, and whether it is negative there.
    pub fn entries(&self, column: usize) -> impl Iterator<Item = (usize, bool)> {
        let words = self.column(column).iter().enumerate();
        words.flat_map(|(word, cells)| {
            ones(cells.present).map(move |bit| (64 * word + bit, cells.negative >> bit & 1 == 1))
        })
    }

    /// The pairs of `second` with each earlier column.
    pub fn pairs_with(&self, second: usize) -> impl Iterator<Item = Pair> + use<> {
        (0..second as u32).flat_map(move |first| {
            [false, true].map(|opposite| Pair {
                first,
                second: second as u32,
                opposite,
            })
        })
    }

    /// The number of rows in which the pair occurs.
    #[inline]
    pub fn count(&self, pair: Pair) -> u32 {
        let columns = self
            .column(pair.first as usize)
            .iter()
            .zip(self.column(pair.second as usize));
        columns
            .map(|(x, y)| x.shared(*y, pair.opposite).count_ones())
            .sum()
    }

    /// Moves every occurrence of the pair into a new column.
    pub fn substitute(&mut self, pair: Pair) {
        for word in 0..self.height {
            let [first, second] =
                [pair.first, pair.second].map(|column| column as usize * self.height + word);
            let rows = self.cells[first].shared(self.cells[second], pair.opposite);
            self.cells.push(Cells {
                present: rows,
                negative: self.cells[first].negative & rows,
            });
            self.cells[first].present &= !rows;
            self.cells[second].present &= !rows;
        }
    }

    /// The terms of each row, where `values` holds the value of each column.
    pub fn terms(&self, values: &[Option<Signed>]) -> Vec<Vec<Option<Signed>>> {
        let mut terms = vec![Vec::new(); self.rows];
        for (column, value) in values.iter().enumerate() {
            for (row, negative) in self.entries(column) {
                terms[row].push(value.map(|x| x.negated_if(negative)));
            }
        }
        terms
    }

    /// Sums each row directly.
    pub fn sum_rows(
        &self,
        circuit: &mut Circuit,
        values: &[Option<Signed>],
    ) -> Vec<Option<Signed>> {
        let rows = self.terms(values);
        rows.iter().map(|row| circuit.sum_all(row)).collect()
    }
}
