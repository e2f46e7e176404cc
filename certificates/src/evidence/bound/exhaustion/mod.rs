//! Shows that no smaller set of helpers makes a program, by trying them all.
//!
//! `docs/proofs.md` has the argument, in three parts:
//!
//! 1. Helpers are added one at a time, each a sum of two members. In a fixed basis that misses no
//!    program, and in a free one none with up to four helpers mod 2, or three mod 3.
//! 2. A program has the deficiency δ = 0. A sum's representations a ± b have defects. Adding the
//!    sum makes them equal, and so lowers δ by the rank of their differences: its *gain*.
//! 3. With k more helpers, δ falls by at most the rank of all their differences, plus
//!    [`fall_by_pairs`].

mod sums;
mod threads;

use std::cmp::Reverse;

use sums::{Candidate, Mark, Sums};

use super::deficiency::defects;
use super::generated::is_generated;
use super::values::Values;
use crate::algebra::field::Word;
use crate::algebra::limits::{Work, at_most};
use crate::algebra::rejection::{Rejection, require};
use crate::algebra::ring::Prime;
use crate::program::shape::Basis;

/// These bound the depth of the recursion and the size of the table of sums.
const MAX_HELPERS: usize = 64;
const MAX_VALUES: usize = 1024;

/// `most_free` is the most helpers that the argument for a free basis covers.
pub(super) fn check<W: Word>(
    values: &Values,
    helpers: usize,
    most_free: usize,
    work: &mut Work,
) -> Result<(), Rejection> {
    let Some(allowed) = helpers.checked_sub(1) else {
        return Ok(());
    };
    if values.basis == Basis::Free {
        at_most(
            "helpers that exhaustion proves in a free basis",
            helpers,
            most_free,
        )?;
    }
    at_most("helpers that exhaustion proves", helpers, MAX_HELPERS)?;
    at_most("columns in an exhaustion", values.columns, 64)?;
    at_most("values in an exhaustion", values.members.len(), MAX_VALUES)?;
    let (deficiency, defects) = defects::<W>(values, work)?;
    let mut search = Exhaustion {
        values,
        sums: Sums::new(values, &defects, allowed, work)?,
        spare: Vec::new(),
    };
    let found = search.finds_program(allowed, deficiency, &[], Mark::default(), work)?;
    require(!found, "a shorter program exists")
}

/// The most that δ falls by the triples which hold two or three of so many new `helpers`.
fn fall_by_pairs(prime: Prime, helpers: usize) -> usize {
    match prime {
        // The independent ones form a graph with no triangle, and this is Mantel's theorem.
        Prime::Two => helpers * helpers / 4,
        Prime::Three => helpers * helpers.saturating_sub(1) / 2,
    }
}

#[derive(Clone)]
struct Exhaustion<'a, W> {
    values: &'a Values,
    sums: Sums<W>,
    /// Lists that are no longer in use, which saves an allocation at each step.
    spare: Vec<Vec<Candidate<W>>>,
}

/// The choice of the next helper.
struct Choice<'a, W> {
    /// The sums to try, in turn. Each is left out of the sets that are tried after it.
    candidates: &'a [Candidate<W>],
    /// Every sum that has a gain and is not excluded, in the same order.
    gaining: &'a [Candidate<W>],
    allowed: usize,
    deficiency: usize,
}

impl<W: Word> Exhaustion<'_, W> {
    /// Whether up to `allowed` more helpers, none of them excluded, make a program.
    ///
    /// `inherited` are the open sums that had a gain at `mark`, before the newest helper came.
    fn finds_program(
        &mut self,
        allowed: usize,
        deficiency: usize,
        inherited: &[Candidate<W>],
        mark: Mark,
        work: &mut Work,
    ) -> Result<bool, Rejection> {
        let mut candidates = self.spare.pop().unwrap_or_default();
        self.sums
            .list_gaining(inherited, mark, &mut candidates, work)?;
        let gaining = candidates.len();
        let needed = deficiency.saturating_sub(fall_by_pairs(self.values.prime, allowed));
        let mut tries = self.worth_trying(&mut candidates, allowed, needed, work)?;
        let mut found = false;
        if needed == 0 || tries > 0 {
            work.check_time()?;
            self.sums.add_new_sums(work)?;
            found = deficiency == 0 && is_generated(&self.sums.values(), self.values, work)?;
        }
        if needed == 0 && allowed > 0 && !found {
            self.sums.append_gainless(&mut candidates, work)?;
            tries = candidates.len();
        }
        if allowed > 0 && tries > 0 && !found {
            let choice = Choice {
                candidates: &candidates[..tries],
                gaining: &candidates[..gaining],
                allowed,
                deficiency,
            };
            found = self.tries_each(&choice, work)?;
            self.sums.set_excluded(choice.candidates, false);
        }
        self.spare.push(candidates);
        Ok(found)
    }

    /// Sorts the sums by falling gain. Returns how many of them can be the first of `allowed` sums
    /// that together gain `needed`.
    fn worth_trying(
        &mut self,
        gaining: &mut [Candidate<W>],
        allowed: usize,
        needed: usize,
        work: &mut Work,
    ) -> Result<usize, Rejection> {
        // Most searches end here, and are spared the sorting.
        let largest = gaining.iter().map(|sum| sum.gain).max().unwrap_or(0);
        if allowed * (largest as usize) < needed
            || self
                .sums
                .last_start_of_rank(gaining, needed, work)?
                .is_none()
        {
            return Ok(0);
        }
        // The order is free. This one puts like differences together, so the rank of the rest falls
        // soon.
        work.spend(24 * gaining.len())?;
        gaining.sort_unstable_by_key(|sum| {
            (
                Reverse(sum.gain),
                Reverse(sum.difference.support()),
                sum.index,
            )
        });
        let last_start = self.sums.last_start_of_rank(gaining, needed, work)?;
        let mut count = 0;
        while count < gaining.len() && Some(count) <= last_start {
            let next_gains: u32 = gaining[count..]
                .iter()
                .take(allowed)
                .map(|sum| sum.gain)
                .sum();
            if (next_gains as usize) < needed {
                break;
            }
            count += 1;
        }
        Ok(count)
    }

    /// Whether a program has the candidate at `position` as a helper. It and those before it must
    /// be excluded.
    fn tries(
        &mut self,
        choice: &Choice<W>,
        position: usize,
        work: &mut Work,
    ) -> Result<bool, Rejection> {
        let helper = choice.candidates[position];
        let later = choice.gaining.get(position + 1..).unwrap_or_default();
        let mark = self.sums.mark();
        self.sums.add_helper(helper, work)?;
        let deficiency = choice.deficiency - helper.gain as usize;
        let found = self.finds_program(choice.allowed - 1, deficiency, later, mark, work)?;
        self.sums.remove_helper(mark);
        Ok(found)
    }
}
