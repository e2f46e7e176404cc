//! The values that every program for a leg holds, mod a prime and up to sign.

use crate::algebra::echelon::Span;
use crate::algebra::field::{Vector, Word};
use crate::algebra::form::Matrix;
use crate::algebra::limits::Work;
use crate::algebra::rejection::Rejection;
use crate::algebra::ring::Prime;
use crate::program::shape::Basis;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Values {
    pub prime: Prime,
    pub basis: Basis,
    pub columns: usize,
    /// The entries of each, from its highest column down, with whether they are −1. The first is
    /// 1.
    pub members: Vec<Vec<(usize, bool)>>,
    /// The rows that are not zero, with their repeats.
    pub rows: usize,
    /// As many independent columns as the values' rank.
    pub pivots: Vec<usize>,
    /// They are what an elimination has left, and only have to reach deficiency 0.
    pub is_image: bool,
}

impl Values {
    /// These bit masks and the inputs, mod 2 and in a fixed basis.
    pub fn of_masks(masks: impl Iterator<Item = u64>, columns: usize) -> Self {
        let rows: Vec<u64> = masks.filter(|&mask| mask != 0).collect();
        let inputs = (0..columns).map(|column| 1 << column);
        let members: Vec<u64> = rows.iter().copied().chain(inputs).collect();
        Self {
            rows: rows.len(),
            is_image: false,
            ..Self::of_image(&members, columns)
        }
    }

    /// These bit masks alone, of which none is 0.
    pub fn of_image(masks: &[u64], columns: usize) -> Self {
        let entries = |&mask: &u64| {
            (0..columns)
                .rev()
                .filter(|column| mask >> column & 1 == 1)
                .map(|column| (column, false))
                .collect()
        };
        let mut members: Vec<Vec<(usize, bool)>> = masks.iter().map(entries).collect();
        members.sort_unstable();
        members.dedup();
        Self {
            prime: Prime::Two,
            basis: Basis::Fixed,
            columns,
            rows: members.len(),
            members,
            pivots: (0..columns).collect(),
            is_image: true,
        }
    }

    /// The rows of `matrix`, and in a fixed basis its inputs. `W` must be the word of `prime`.
    pub fn new<W: Word>(
        prime: Prime,
        matrix: &Matrix,
        basis: Basis,
        work: &mut Work,
    ) -> Result<Self, Rejection> {
        let mut members = Vec::new();
        for row in &matrix.rows {
            work.spend(200 + 40 * row.terms().len())?;
            let entries = row.signs_mod(prime).ok_or_else(|| {
                Rejection::Malformed(format!("an entry of the leg has no value mod {prime}"))
            })?;
            if let Some(&(_, lead)) = entries.last() {
                members.push(
                    entries
                        .iter()
                        .rev()
                        .map(|&(column, minus)| (column, minus != lead))
                        .collect::<Vec<_>>(),
                );
            }
        }
        let rows = members.len();
        if basis == Basis::Fixed {
            members.extend((0..matrix.columns).map(|column| vec![(column, false)]));
        }
        members.sort_unstable();
        members.dedup();
        let mut span = Span::<W>::default();
        if basis == Basis::Free {
            for entries in members.iter() {
                span.insert(Vector::of_entries(entries.iter().copied()), work)?;
            }
        }
        let pivots = (0..matrix.columns)
            .filter(|&column| basis == Basis::Fixed || span.is_pivot(column))
            .collect();
        Ok(Self {
            prime,
            basis,
            columns: matrix.columns,
            members,
            rows,
            pivots,
            is_image: false,
        })
    }
}
