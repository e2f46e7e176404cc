//! Bit vectors of any length, and Gaussian elimination on them.

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BitRow(Vec<u64>);

impl BitRow {
    /// A vector of `length` bits, with each of `positions` flipped.
    pub fn new(length: usize, positions: impl IntoIterator<Item = usize>) -> Self {
        let mut row = Self(vec![0; length.div_ceil(64)]);
        for position in positions {
            row.flip(position);
        }
        row
    }

    pub fn get(&self, position: usize) -> bool {
        self.0[position / 64] >> (position % 64) & 1 == 1
    }

    pub fn flip(&mut self, position: usize) {
        self.0[position / 64] ^= 1 << (position % 64);
    }

    pub fn xor(&mut self, other: &Self) {
        for (word, other) in self.0.iter_mut().zip(&other.0) {
            *word ^= other;
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.xor(other);
        sum
    }

    /// The set bits, in increasing order.
    pub fn ones(&self) -> impl Iterator<Item = usize> {
        self.0
            .iter()
            .enumerate()
            .flat_map(|(index, &word)| ones(word).map(move |bit| 64 * index + bit))
    }
}

/// The set bits of a word, in increasing order.
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}

/// The members of a set that is held as the bits of a wide word, in increasing order.
pub(crate) fn members(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(first)
    })
}

/// Independent rows, each with a pivot that no later row has.
#[derive(Default)]
pub(crate) struct Echelon(Vec<(usize, BitRow)>);

impl Echelon {
    pub fn rank(&self) -> usize {
        self.0.len()
    }

    pub fn pivots(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|row| row.0)
    }

    /// Forgets all but the first `rank` rows.
    pub fn truncate(&mut self, rank: usize) {
        self.0.truncate(rank);
    }

    /// `row` with every pivot cleared.
    pub fn reduced(&self, mut row: BitRow) -> BitRow {
        for (pivot, basis_row) in &self.0 {
            if row.get(*pivot) {
                row.xor(basis_row);
            }
        }
        row
    }

    /// Adds `row` if it has a pivot before `end` once it is reduced. Otherwise returns what is
    /// left.
    pub fn insert(&mut self, row: BitRow, end: usize) -> Option<BitRow> {
        let row = self.reduced(row);
        let Some(pivot) = row.ones().next().filter(|&pivot| pivot < end) else {
            return Some(row);
        };
        self.0.push((pivot, row));
        None
    }
}
