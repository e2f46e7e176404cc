//! Vectors over F2 and F3, sixty-four entries to a word.

use std::fmt::Debug;
use std::hash::Hash;

/// Sixty-four entries of a vector over a field whose non-zero elements are ±1.
pub(crate) trait Word: Copy + Debug + Default + Eq + Hash + Send + Sync {
    /// For each non-zero element of the field, whether it is −1.
    const SIGNS: &'static [bool];

    /// The word with 1 at each set bit.
    fn of_ones(bits: u64) -> Self;
    /// The entries that are not 0.
    fn support(self) -> u64;
    /// The entries that are −1, where that differs from 1.
    fn minuses(self) -> u64;
    fn plus(self, other: Self) -> Self;
    fn negated_if(self, negate: bool) -> Self;
    /// The word, less the multiple of `row` that clears the highest entry of `row`. That entry is
    /// 1.
    fn reduced_by(self, row: Self) -> Self;

    fn is_zero(self) -> bool {
        self.support() == 0
    }

    /// Whether the highest entry is −1.
    fn leads_with_minus(self) -> bool {
        self.minuses() > self.support() ^ self.minuses()
    }

    /// The one of this word and its negative that stands for both.
    fn up_to_sign(self) -> Self {
        self.negated_if(self.leads_with_minus())
    }

    /// The word with ±1 at each of these positions, given with whether it is −1.
    fn of_entries(entries: impl IntoIterator<Item = (usize, bool)>) -> Self {
        let unit =
            |(position, minus): (usize, bool)| Self::of_ones(1 << position).negated_if(minus);
        entries
            .into_iter()
            .map(unit)
            .fold(Self::default(), Self::plus)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ModTwo(u64);

impl Word for ModTwo {
    const SIGNS: &'static [bool] = &[false];

    fn of_ones(bits: u64) -> Self {
        Self(bits)
    }

    fn support(self) -> u64 {
        self.0
    }

    fn minuses(self) -> u64 {
        0
    }

    fn plus(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }

    fn negated_if(self, _: bool) -> Self {
        self
    }

    fn reduced_by(self, row: Self) -> Self {
        Self(self.0.min(self.0 ^ row.0))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ModThree {
    ones: u64,
    minuses: u64,
}

impl Word for ModThree {
    const SIGNS: &'static [bool] = &[false, true];

    fn of_ones(bits: u64) -> Self {
        Self {
            ones: bits,
            minuses: 0,
        }
    }

    fn support(self) -> u64 {
        self.ones | self.minuses
    }

    fn minuses(self) -> u64 {
        self.minuses
    }

    fn plus(self, other: Self) -> Self {
        let differ = (self.ones | other.minuses) ^ (self.minuses | other.ones);
        Self {
            ones: (self.minuses | other.minuses) ^ differ,
            minuses: (self.ones | other.ones) ^ differ,
        }
    }

    fn negated_if(self, negate: bool) -> Self {
        let changed = self.support() & u64::from(negate).wrapping_neg();
        Self {
            ones: self.ones ^ changed,
            minuses: self.minuses ^ changed,
        }
    }

    fn reduced_by(self, row: Self) -> Self {
        let lead = 1 << (row.ones | 1).ilog2();
        let cleared = self.plus(row.negated_if(self.ones & lead != 0));
        std::hint::select_unpredictable(self.support() & lead != 0, cleared, self)
    }
}

/// A vector of any length. Its last word is not zero, so equal vectors are stored alike.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Vector<W>(Vec<W>);

impl<W: Word> Vector<W> {
    /// The sum of ±1 at each of these positions, given with whether it is −1.
    pub fn of_entries(entries: impl IntoIterator<Item = (usize, bool)>) -> Self {
        let mut words = Vec::new();
        for (position, minus) in entries {
            words.resize(words.len().max(position / 64 + 1), W::default());
            words[position / 64] =
                words[position / 64].plus(W::of_entries([(position % 64, minus)]));
        }
        Self(words).trimmed()
    }

    pub fn of_ones(positions: impl IntoIterator<Item = usize>) -> Self {
        Self::of_entries(positions.into_iter().map(|position| (position, false)))
    }

    fn trimmed(mut self) -> Self {
        while self.0.pop_if(|word| word.is_zero()).is_some() {}
        self
    }

    pub fn words(&self) -> &[W] {
        &self.0
    }

    /// Whether the entry is −1, unless it is 0.
    pub fn sign_at(&self, position: usize) -> Option<bool> {
        let word = self.0.get(position / 64)?;
        let bit = 1 << (position % 64);
        (word.support() & bit != 0).then(|| word.minuses() & bit != 0)
    }

    /// The positions of the non-zero entries, from the highest down.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().rev().flat_map(|(index, word)| {
            let mut rest = word.support();
            std::iter::from_fn(move || {
                let bit = rest.checked_ilog2()?;
                rest ^= 1 << bit;
                Some(64 * index + bit as usize)
            })
        })
    }

    /// `self − other` if `subtract` is set, and `self + other` if not.
    pub fn plus(mut self, other: &Self, subtract: bool) -> Self {
        self.0.resize(self.0.len().max(other.0.len()), W::default());
        for (x, y) in self.0.iter_mut().zip(&other.0) {
            *x = x.plus(y.negated_if(subtract));
        }
        self.trimmed()
    }

    /// The one of this vector and its negative whose highest entry is 1.
    pub fn up_to_sign(self) -> Self {
        if self.0.last().is_some_and(|word| word.leads_with_minus()) {
            return Self::default().plus(&self, true);
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_add_and_negate_as_residues_mod_three() {
        let word = |x: i64| match x.rem_euclid(3) {
            0 => ModThree::default(),
            residue => ModThree::of_entries([(5, residue == 2)]),
        };
        for (x, y) in (0..3).flat_map(|x| (0..3).map(move |y| (x, y))) {
            assert_eq!(word(x).plus(word(y)), word(x + y));
            assert_eq!(word(x).plus(word(y).negated_if(true)), word(x - y));
            assert!(
                word(x).reduced_by(word(1)).is_zero() && !word(x).up_to_sign().leads_with_minus()
            );
        }
    }
}
