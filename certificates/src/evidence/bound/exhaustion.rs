//! Shows that no smaller set of helpers makes a program, by trying them all.
//!
//! Helpers are added one at a time, each a sum of two members. In a fixed basis that misses no
//! program, and in a free one none with up to four helpers mod 2, or three mod 3 (`docs/proofs.md`
//! has the proofs).
//!
//! A sum's representations a ± b have defects. Adding the sum makes them equal, and so lowers δ by
//! the rank of their differences: its *gain*. With k new helpers, every new triple is one of those
//! representations or holds a pair of new helpers, so δ falls by at most their gains + k(k − 1)/2.

use std::cmp::Reverse;

use super::deficiency::defects;
use super::generated::is_generated;
use super::values::Values;
use crate::algebra::field::Word;
use crate::algebra::limits::{Work, at_most};
use crate::algebra::rejection::{Rejection, require};
use crate::program::shape::Basis;

/// These bound the depth of the recursion and the size of the table of sums.
const MAX_HELPERS: usize = 64;
const MAX_VALUES: usize = 1024;
/// The end of a chain of sums.
const NONE: u32 = u32::MAX;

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
    let chains = (W::SIGNS.len() * (values.members.len() + helpers + 1).pow(2)).next_power_of_two();
    let mut search = Search {
        values,
        work,
        members: Vec::new(),
        sums: Vec::new(),
        chains: vec![NONE; chains],
        differences: Vec::new(),
        equal: Vec::new(),
    };
    let words: Vec<W> = values
        .members
        .iter()
        .map(|entries| W::of_entries(entries.iter().copied()))
        .collect();
    for &value in &words {
        search.add_sum(value, W::default(), true);
    }
    for (value, defect) in words.into_iter().zip(defects) {
        search.add_member(value, defect)?;
    }
    require(
        !search.finds_program(allowed, deficiency)?,
        "a shorter program exists",
    )
}

struct Sum<W> {
    /// Its highest entry is 1.
    value: W,
    /// The defect of its first representation.
    defect: W,
    /// How many entries it has among the differences, and the last of them.
    differences: u32,
    last_difference: u32,
    /// The next sum in its chain.
    next: u32,
    /// It is a member, or every set that holds it has been tried.
    excluded: bool,
}

/// How a later representation of a sum differs from its first.
struct Difference<W> {
    defect: W,
    sum: u32,
    /// The entry before this one for the same sum.
    previous: u32,
}

/// All its lists are stacks, so a helper is taken back by cutting them to their former lengths.
struct Search<'a, W> {
    values: &'a Values,
    work: &'a mut Work,
    /// Each member's value and defect.
    members: Vec<(W, W)>,
    sums: Vec<Sum<W>>,
    /// A hash table of the sums, written out so that each probe can be charged.
    chains: Vec<u32>,
    differences: Vec<Difference<W>>,
    /// The defects that the helpers have made zero, in echelon form.
    equal: Vec<W>,
}

impl<W: Word> Search<'_, W> {
    fn chain_of(&self, value: W) -> usize {
        let mixed =
            (value.support() ^ value.minuses().rotate_left(31)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (mixed >> (64 - self.chains.len().ilog2().max(1))) as usize
    }

    fn add_sum(&mut self, value: W, defect: W, excluded: bool) {
        let chain = self.chain_of(value);
        let next = std::mem::replace(&mut self.chains[chain], self.sums.len() as u32);
        self.sums.push(Sum {
            value,
            defect,
            differences: 0,
            last_difference: NONE,
            next,
            excluded,
        });
    }

    fn reduced(&self, defect: W) -> W {
        self.equal
            .iter()
            .fold(defect, |rest, &row| rest.reduced_by(row))
    }

    /// Adds a member, and its sum with each of the others.
    fn add_member(&mut self, value: W, defect: W) -> Result<(), Rejection> {
        let mut steps = 0;
        for member in 0..self.members.len() {
            for &subtract in W::SIGNS {
                let (other, other_defect) = self.members[member];
                let sum = value.plus(other.negated_if(subtract));
                let sum_defect = defect.plus(other_defect.negated_if(subtract));
                steps += self.represent(
                    sum.up_to_sign(),
                    sum_defect.negated_if(sum.leads_with_minus()),
                );
            }
        }
        self.members.push((value, defect));
        self.work.spend(steps)
    }

    /// Notes one way to write `value`, and returns the steps that this took.
    fn represent(&mut self, value: W, defect: W) -> usize {
        let mut index = self.chains[self.chain_of(value)];
        let mut steps = 16;
        while let Some(other) = self
            .sums
            .get(index as usize)
            .filter(|sum| sum.value != value)
        {
            index = other.next;
            steps += 12;
        }
        let Some(sum) = self.sums.get(index as usize) else {
            self.add_sum(value, defect, false);
            return steps;
        };
        let defect = self.reduced(defect.plus(sum.defect.negated_if(true)));
        if !sum.excluded && !defect.is_zero() {
            let sum = &mut self.sums[index as usize];
            let previous =
                std::mem::replace(&mut sum.last_difference, self.differences.len() as u32);
            sum.differences += 1;
            self.differences.push(Difference {
                defect,
                sum: index,
                previous,
            });
        }
        steps + self.reduction_steps()
    }

    fn reduction_steps(&self) -> usize {
        8 + self.equal.len() * W::SIGNS.len().pow(3)
    }

    /// Makes the representations of a sum equal, and returns its gain.
    fn equate(&mut self, sum: usize) -> Result<usize, Rejection> {
        let known = self.equal.len();
        let mut next = self.sums[sum].last_difference;
        while let Some(difference) = self.differences.get(next as usize) {
            let rest = self.reduced(difference.defect);
            if !rest.is_zero() {
                self.equal.push(rest.up_to_sign());
            }
            next = difference.previous;
        }
        self.work
            .spend(self.sums[sum].differences as usize * self.reduction_steps())?;
        Ok(self.equal.len() - known)
    }

    /// Each sum that is not excluded and gains `least` or more, after its gain, by falling gain.
    /// `least` is not 0.
    fn gaining(&mut self, least: usize) -> Result<Vec<(usize, usize)>, Rejection> {
        let known = self.equal.len();
        let mut gaining = Vec::new();
        for index in 0..self.differences.len() {
            let slot = self.differences[index].sum as usize;
            let sum = &self.sums[slot];
            if (sum.differences as usize >= least)
                & (sum.last_difference as usize == index)
                & !sum.excluded
            {
                let gain = self.equate(slot)?;
                self.equal.truncate(known);
                if gain >= least {
                    gaining.push((gain, slot));
                }
            }
        }
        self.work
            .spend(50 + 2 * self.differences.len() + 40 * gaining.len())?;
        gaining.sort_unstable_by_key(|&(gain, slot)| (Reverse(gain), slot));
        Ok(gaining)
    }

    /// Whether up to `allowed` more helpers, none of them excluded, make a program.
    fn finds_program(&mut self, allowed: usize, deficiency: usize) -> Result<bool, Rejection> {
        if deficiency == 0 {
            let members: Vec<W> = self.members.iter().map(|member| member.0).collect();
            if is_generated(&members, self.values, self.work)? {
                return Ok(true);
            }
        }
        if allowed == 0 {
            return Ok(false);
        }
        // The last helper must gain all that is left.
        let mut candidates = self.gaining(if allowed == 1 { deficiency.max(1) } else { 1 })?;
        let mut tried = 0;
        let gaining = candidates.len();
        loop {
            let gains: usize = candidates[tried..]
                .iter()
                .take(allowed)
                .map(|candidate| candidate.0)
                .sum();
            if gains + allowed * (allowed - 1) / 2 < deficiency {
                break;
            }
            if tried == gaining {
                // Every sum with a gain is excluded by now, and the rest are tried too.
                self.work.spend(4 * self.sums.len())?;
                candidates.extend(
                    (0..self.sums.len())
                        .filter(|&sum| !self.sums[sum].excluded)
                        .map(|sum| (0, sum)),
                );
            }
            let Some(&(gain, sum)) = candidates.get(tried) else {
                break;
            };
            self.sums[sum].excluded = true;
            if self.finds_program_with(sum, allowed - 1, deficiency - gain)? {
                return Ok(true);
            }
            tried += 1;
        }
        for candidate in &candidates[..tried] {
            self.sums[candidate.1].excluded = false;
        }
        Ok(false)
    }

    /// Looks for a program with one sum added as a helper, for the time of the call.
    fn finds_program_with(
        &mut self,
        sum: usize,
        allowed: usize,
        deficiency: usize,
    ) -> Result<bool, Rejection> {
        let equal = self.equal.len();
        let sums = self.sums.len();
        let differences = self.differences.len();
        self.equate(sum)?;
        self.add_member(self.sums[sum].value, self.sums[sum].defect)?;
        let found = self.finds_program(allowed, deficiency)?;
        self.members.pop();
        for Difference { sum, previous, .. } in self.differences.drain(differences..).rev() {
            let sum = &mut self.sums[sum as usize];
            sum.differences -= 1;
            sum.last_difference = previous;
        }
        for index in (sums..self.sums.len()).rev() {
            let chain = self.chain_of(self.sums[index].value);
            self.chains[chain] = self.sums[index].next;
        }
        self.sums.truncate(sums);
        self.equal.truncate(equal);
        Ok(found)
    }
}
