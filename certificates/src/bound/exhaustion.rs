//! Shows that no smaller set of helpers makes a program, by trying them all.
//!
//! Helpers are added one at a time, each a sum of two members. In a fixed basis that misses no
//! program, and in a free one none with up to four helpers (`docs/bounds.md` has the proof).
//!
//! A sum's representations a + b have defects. Adding the sum makes them equal, and so lowers δ by
//! the rank of their differences: its *gain*. With k new helpers, every new triple is one of those
//! representations or holds a pair of new helpers, so δ falls by at most their gains + k(k − 1)/2.

use std::collections::HashMap;

use super::generated::is_generated;
use super::{MAX_FREE_HELPERS, Required, deficiency};
use crate::limits::Work;
use crate::rejection::require;
use crate::{Basis, Rejection};

/// These bound the depth of the recursion and the size of the table of sums.
const MAX_HELPERS: usize = 64;
const MAX_VALUES: usize = 1024;

pub(super) fn check(required: &Required, helpers: usize, work: &mut Work) -> Result<(), Rejection> {
    let Some(allowed) = helpers.checked_sub(1) else { return Ok(()) };
    require(
        required.basis == Basis::Fixed || helpers <= MAX_FREE_HELPERS,
        "in a free basis exhaustion proves at most 5 helpers",
    )?;
    let fits = required.columns <= 64 && required.values.len() <= MAX_VALUES && helpers <= MAX_HELPERS;
    require(fits, "exhaustion is limited to 64 columns, 1024 values and 64 helpers")?;
    let (deficiency, defects) = deficiency::defects(required, work)?;
    let mut search = Search {
        required,
        work,
        members: Vec::new(),
        sums: Vec::new(),
        slots: HashMap::new(),
        equal: Vec::new(),
    };
    let values = required.values.iter().map(|value| u64::try_from(value).expect("at most 64 columns"));
    for (value, defect) in values.clone().zip(defects) {
        search.push(value, defect);
    }
    for value in values {
        let slot = search.slot(value);
        search.sums[slot].excluded = true;
    }
    require(!search.finds_program(allowed, deficiency)?, "a shorter program exists")
}

struct Sum {
    value: u64,
    /// One for each way to write it as a sum of two members.
    defects: Vec<u64>,
    /// It is a member, or every set that holds it has been tried.
    excluded: bool,
}

struct Search<'a> {
    required: &'a Required,
    work: &'a mut Work,
    /// Each member's value and defect.
    members: Vec<(u64, u64)>,
    sums: Vec<Sum>,
    slots: HashMap<u64, usize>,
    /// The defects that the helpers have made zero, in echelon form.
    equal: Vec<u64>,
}

impl Search<'_> {
    fn slot(&mut self, value: u64) -> usize {
        *self.slots.entry(value).or_insert_with(|| {
            self.sums.push(Sum { value, defects: Vec::new(), excluded: false });
            self.sums.len() - 1
        })
    }

    /// Adds a member, and returns the sums that gained a representation.
    fn push(&mut self, value: u64, defect: u64) -> Vec<usize> {
        let mut touched = Vec::with_capacity(self.members.len());
        for member in 0..self.members.len() {
            let (other, other_defect) = self.members[member];
            let slot = self.slot(value ^ other);
            self.sums[slot].defects.push(defect ^ other_defect);
            touched.push(slot);
        }
        self.members.push((value, defect));
        touched
    }

    /// Makes the representations of a sum equal, and returns its gain.
    fn equate(&mut self, slot: usize) -> usize {
        let (before, defects) = (self.equal.len(), &self.sums[slot].defects);
        for defect in &defects[1..] {
            let rest = self.equal.iter().fold(defect ^ defects[0], |rest, row| rest.min(rest ^ row));
            self.equal.extend((rest != 0).then_some(rest));
        }
        self.equal.len() - before
    }

    /// Each sum that is not excluded and gains `least` or more, after its gain, by falling gain.
    fn candidates(&mut self, least: usize) -> Vec<(usize, usize)> {
        let known = self.equal.len();
        // Most sums have one representation and so no gain. They need neither a look nor a sort.
        let (mut gaining, mut gainless) = (Vec::new(), Vec::new());
        for slot in 0..self.sums.len() {
            let representations = self.sums[slot].defects.len();
            if representations > least && !self.sums[slot].excluded {
                let gain = if representations > 1 { self.equate(slot) } else { 0 };
                self.equal.truncate(known);
                if gain >= least {
                    if gain > 0 { &mut gaining } else { &mut gainless }.push((gain, slot));
                }
            }
        }
        gaining.sort_by_key(|candidate| std::cmp::Reverse(candidate.0));
        gaining.append(&mut gainless);
        gaining
    }

    /// Whether up to `allowed` more helpers, none of them excluded, make a program.
    fn finds_program(&mut self, allowed: usize, deficiency: usize) -> Result<bool, Rejection> {
        if deficiency == 0 {
            let values: Vec<u64> = self.members.iter().map(|member| member.0).collect();
            if is_generated(&values, self.required, self.work)? {
                return Ok(true);
            }
        }
        if allowed == 0 {
            return Ok(false);
        }
        self.work.spend(2 * self.sums.len() + 16 * self.members.len())?;
        // The last helper must gain all that is left.
        let candidates = self.candidates(if allowed == 1 { deficiency } else { 0 });
        let mut tried = 0;
        while let Some(&(gain, slot)) = candidates.get(tried) {
            let gains: usize = candidates[tried..].iter().take(allowed).map(|candidate| candidate.0).sum();
            if gains + allowed * (allowed - 1) / 2 < deficiency {
                break;
            }
            self.sums[slot].excluded = true;
            if self.finds_program_with(slot, allowed - 1, deficiency - gain)? {
                return Ok(true);
            }
            tried += 1;
        }
        candidates[..tried].iter().for_each(|candidate| self.sums[candidate.1].excluded = false);
        Ok(false)
    }

    /// The same, with one sum added as a helper for the time of the call.
    fn finds_program_with(
        &mut self,
        slot: usize,
        allowed: usize,
        deficiency: usize,
    ) -> Result<bool, Rejection> {
        let (known, sums) = (self.equal.len(), self.sums.len());
        self.equate(slot);
        let touched = self.push(self.sums[slot].value, self.sums[slot].defects[0]);
        let found = self.finds_program(allowed, deficiency)?;
        self.members.pop();
        for slot in touched {
            self.sums[slot].defects.pop();
        }
        for sum in self.sums.drain(sums..) {
            self.slots.remove(&sum.value);
        }
        self.equal.truncate(known);
        Ok(found)
    }
}
