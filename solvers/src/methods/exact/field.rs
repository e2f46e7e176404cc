//! Vectors of up to 64 entries mod 2 and mod 3, for the exact solver. The kernel has its own.

use std::hash::Hash;

use fewadds_certificates::{Form, Matrix, Prime};

pub(crate) trait Residues: Copy + Default + Ord + Hash + Send + Sync {
    const PRIME: Prime;
    /// The ways to join two values: whether the second is subtracted.
    const SUBTRACTS: &'static [bool];

    fn unit(position: usize) -> Self;
    /// The positions of the entries that are not 0, and of those that are −1 and not 1.
    fn planes(self) -> (u64, u64);
    fn plus(self, other: Self) -> Self;
    fn negated_if(self, negate: bool) -> Self;
    /// The vector less the multiple of `row` that clears the highest entry of `row`, which is 1.
    fn cleared_by(self, row: Self) -> Self;

    #[inline]
    fn is_zero(self) -> bool {
        self == Self::default()
    }

    /// Whether the highest entry is −1.
    #[inline]
    fn is_negative(self) -> bool {
        let (support, minuses) = self.planes();
        minuses > support ^ minuses
    }

    #[inline]
    fn positive(self) -> Self {
        self.negated_if(self.is_negative())
    }
}

impl Residues for u64 {
    const PRIME: Prime = Prime::Two;
    const SUBTRACTS: &'static [bool] = &[false];

    fn unit(position: usize) -> Self {
        1 << position
    }

    #[inline]
    fn planes(self) -> (u64, u64) {
        (self, 0)
    }

    #[inline]
    fn plus(self, other: Self) -> Self {
        self ^ other
    }

    #[inline]
    fn negated_if(self, _: bool) -> Self {
        self
    }

    #[inline]
    fn cleared_by(self, row: Self) -> Self {
        self.min(self ^ row)
    }
}

/// Entries mod 3: which are not 0, and which of those are −1.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Trits {
    support: u64,
    minuses: u64,
}

impl Residues for Trits {
    const PRIME: Prime = Prime::Three;
    const SUBTRACTS: &'static [bool] = &[false, true];

    fn unit(position: usize) -> Self {
        Self {
            support: 1 << position,
            minuses: 0,
        }
    }

    #[inline]
    fn planes(self) -> (u64, u64) {
        (self.support, self.minuses)
    }

    #[inline]
    fn plus(self, other: Self) -> Self {
        // Where both have an entry, unlike ones cancel, and like ones come to their negative.
        let both = self.support & other.support;
        let unlike = self.minuses ^ other.minuses;
        let support = (self.support | other.support) ^ (both & unlike);
        Self {
            support,
            minuses: ((self.minuses | other.minuses) ^ both) & support,
        }
    }

    #[inline]
    fn negated_if(self, negate: bool) -> Self {
        Self {
            minuses: self.minuses ^ (self.support & u64::from(negate).wrapping_neg()),
            ..self
        }
    }

    #[inline]
    fn cleared_by(self, row: Self) -> Self {
        let lead = 63 - (row.support | 1).leading_zeros();
        let is_there = (self.support >> lead & 1).wrapping_neg();
        let is_plus = (!self.minuses >> lead & 1).wrapping_neg();
        self.plus(Self {
            support: row.support & is_there,
            minuses: (row.minuses ^ (row.support & is_plus)) & is_there,
        })
    }
}

/// The rows of a leg mod the prime, if it has at most 64 columns and they have values there.
pub(crate) fn rows_mod<V: Residues>(matrix: &Matrix) -> Option<Vec<V>> {
    let row = |row: &Form| {
        row.terms()
            .iter()
            .try_fold(V::default(), |sum, (column, x)| {
                x.residue(V::PRIME).map(|residue| {
                    if residue == 0 {
                        sum
                    } else {
                        sum.plus(V::unit(*column).negated_if(residue == 2))
                    }
                })
            })
    };
    (matrix.columns <= 64).then(|| matrix.rows.iter().map(row).collect())?
}

#[inline]
pub(super) fn reduce<V: Residues>(span: &[V], vector: V) -> V {
    span.iter().fold(vector, |rest, &row| rest.cleared_by(row))
}

/// Adds `vector` to a basis in echelon form, and tells whether it was independent.
#[inline]
pub(crate) fn extend<V: Residues>(span: &mut Vec<V>, vector: V) -> bool {
    let rest = reduce(span, vector);
    if !rest.is_zero() {
        span.push(rest.positive());
    }
    !rest.is_zero()
}

/// Linear relations among any number of members, in echelon form.
pub(super) struct Relations<V> {
    words: usize,
    /// Each with its first member, whose entry is 1.
    rows: Vec<(usize, Vec<V>)>,
}

/// Whether the entry at `position` is −1, unless it is 0.
pub(super) fn sign_at<V: Residues>(row: &[V], position: usize) -> Option<bool> {
    let (support, minuses) = row[position / 64].planes();
    (support >> (position % 64) & 1 == 1).then_some(minuses >> (position % 64) & 1 == 1)
}

impl<V: Residues> Relations<V> {
    pub fn new(members: usize) -> Self {
        Self {
            words: members.div_ceil(64),
            rows: Vec::new(),
        }
    }

    /// The sum of these members, each with whether it is subtracted, with every pivot cleared.
    pub fn reduced(&self, terms: &[(usize, bool)]) -> Vec<V> {
        let mut row = vec![V::default(); self.words];
        for &(member, minus) in terms {
            row[member / 64] = row[member / 64].plus(V::unit(member % 64).negated_if(minus));
        }
        for (pivot, relation) in &self.rows {
            if let Some(minus) = sign_at(&row, *pivot) {
                for (word, other) in row.iter_mut().zip(relation) {
                    *word = word.plus(other.negated_if(!minus));
                }
            }
        }
        row
    }

    pub fn insert(&mut self, terms: &[(usize, bool)]) {
        let mut row = self.reduced(terms);
        let Some(word) = row.iter().position(|word| !word.is_zero()) else {
            return;
        };
        let pivot = 64 * word + row[word].planes().0.trailing_zeros() as usize;
        let minus = sign_at(&row, pivot) == Some(true);
        for word in &mut row {
            *word = word.negated_if(minus);
        }
        self.rows.push((pivot, row));
    }

    /// The members that are no pivot.
    pub fn free(&self, members: usize) -> impl Iterator<Item = usize> {
        let mut is_pivot = vec![false; members];
        for row in &self.rows {
            is_pivot[row.0] = true;
        }
        (0..members).filter(move |&member| !is_pivot[member])
    }
}
