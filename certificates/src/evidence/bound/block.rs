//! A few columns of a leg, small enough to list every form on them.
//!
//! In a fixed basis, set the other inputs to zero. A program for the leg becomes one for the block,
//! whose helpers are images of the leg's helpers; so the leg needs as many as the block. In a free
//! basis that fails, since generators may collapse; there the columns must be a basis of the
//! column space, which changes nothing.

use std::collections::BTreeSet;

use super::values::Values;
use crate::algebra::limits::{Work, at_most};
use crate::algebra::rejection::require;
use crate::{Basis, Prime, Rejection};

/// The most columns that a block may have.
pub const MAX_BLOCK_COLUMNS: usize = 10;

/// The required values on some columns. A *form* is a bit mask: bit i is the i-th of those columns.
#[derive(Clone, Debug)]
pub struct Block {
    pub(super) basis: Basis,
    pub(super) width: usize,
    pub(super) required: BTreeSet<usize>,
}

impl Block {
    pub(super) fn new(values: &Values, columns: &[usize]) -> Result<Self, Rejection> {
        if values.prime != Prime::Two {
            return Err(Rejection::Malformed(
                "ILP and SAT evidence is only read mod 2".into(),
            ));
        }
        at_most("columns in a block", columns.len(), MAX_BLOCK_COLUMNS)?;
        let increasing = columns.is_sorted_by(|x, y| x < y)
            && columns.iter().all(|&column| column < values.columns);
        require(
            increasing,
            "a block has columns of the leg, in increasing order",
        )?;
        let restrict = |entries: &Vec<(usize, bool)>| -> usize {
            entries
                .iter()
                .filter_map(|entry| columns.binary_search(&entry.0).ok())
                .map(|bit| 1 << bit)
                .sum()
        };
        let required = values
            .members
            .iter()
            .map(restrict)
            .filter(|&form| form != 0)
            .collect();
        let block = Self {
            basis: values.basis,
            width: columns.len(),
            required,
        };
        if values.basis == Basis::Free {
            let whole = block.width == values.pivots.len()
                && rank(block.required.iter().copied()) == block.width;
            require(whole, "in a free basis the block must span the whole leg")?;
        }
        Ok(block)
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The forms that every program holds.
    pub fn required(&self) -> &BTreeSet<usize> {
        &self.required
    }

    /// The other non-zero forms: those that can be helpers.
    pub fn optional(&self) -> impl Iterator<Item = usize> {
        (1..1 << self.width).filter(|form| !self.required.contains(form))
    }

    /// Every set of generators that a program with fewer than `helpers` helpers can start from.
    pub fn generator_sets(
        &self,
        helpers: usize,
        work: &mut Work,
    ) -> Result<Vec<Vec<usize>>, Rejection> {
        if self.basis == Basis::Fixed {
            return Ok(vec![(0..self.width).map(|column| 1 << column).collect()]);
        }
        let mut sets = vec![Vec::new()];
        for _ in 0..self.width {
            let mut larger_sets = Vec::new();
            for set in &sets {
                for form in set.last().map_or(1, |last| last + 1)..1 << self.width {
                    work.spend(2000)?;
                    let larger = [&set[..], &[form]].concat();
                    let optional = larger
                        .iter()
                        .filter(|form| !self.required.contains(form))
                        .count();
                    if optional < helpers && rank(larger.iter().copied()) == larger.len() {
                        larger_sets.push(larger);
                    }
                }
            }
            sets = larger_sets;
        }
        Ok(sets)
    }
}

fn rank(forms: impl Iterator<Item = usize>) -> usize {
    let mut rows: Vec<usize> = Vec::new();
    for form in forms {
        let rest = rows.iter().fold(form, |rest, row| rest.min(rest ^ row));
        if rest != 0 {
            rows.push(rest);
        }
    }
    rows.len()
}
