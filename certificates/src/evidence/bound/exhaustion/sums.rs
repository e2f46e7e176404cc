//! The sums of two members and their gains, as helpers come and go.
//!
//! Every list is a stack, so a helper is taken back by cutting them to their former lengths.

use crate::algebra::field::Word;
use crate::algebra::limits::Work;
use crate::algebra::rejection::Rejection;
use crate::evidence::bound::values::Values;

/// The end of a linked list.
const NONE: u32 = u32::MAX;
/// The hash table has about so many chains for each sum, up to a limit. Most look-ups then find an
/// empty one.
const CHAINS_PER_SUM: usize = 16;
const MAX_CHAINS: usize = 1 << 21;

/// A value, and the defect of one way to write it.
#[derive(Clone, Copy)]
struct Written<W> {
    value: W,
    defect: W,
}

impl<W: Word> Written<W> {
    /// The sum or the difference, with the sign that makes its highest entry 1.
    fn joined(self, other: Self, subtract: bool) -> Self {
        let value = self.value.plus(other.value.negated_if(subtract));
        let defect = self.defect.plus(other.defect.negated_if(subtract));
        Self {
            value: value.up_to_sign(),
            defect: defect.negated_if(value.leads_with_minus()),
        }
    }
}

#[derive(Clone)]
struct Sum<W> {
    first: Written<W>,
    /// Its newest entry among the differences.
    difference: u32,
    /// The next sum in its chain.
    next: u32,
    /// It is a member, or every set that holds it has been tried.
    is_excluded: bool,
}

/// How the defect of a later representation of a sum differs from that of its first.
#[derive(Clone, Copy)]
struct Difference<W> {
    defect: W,
    sum: u32,
    /// The entry before this one for the same sum.
    previous: u32,
}

/// A sum that may be the next helper.
#[derive(Clone, Copy)]
pub(super) struct Candidate<W> {
    pub index: u32,
    pub gain: u32,
    /// One of its differences, reduced. With a gain of 1 it spans them all.
    pub difference: W,
}

/// The lengths of the stacks before a helper came.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    sums: usize,
    differences: usize,
    vanished: usize,
}

#[derive(Clone)]
pub(super) struct Sums<W> {
    members: Vec<Written<W>>,
    sums: Vec<Sum<W>>,
    /// A hash table of the sums, written out so that each probe can be charged.
    chains: Vec<u32>,
    /// A bit for each chain that is not empty. These fit into the cache where the chains do not.
    occupied: Vec<u64>,
    differences: Vec<Difference<W>>,
    /// The defects that the helpers have made zero, in echelon form.
    vanished: Vec<W>,
    /// Room for the representations whose chain is not empty.
    matches: Vec<Written<W>>,
}

fn reduced<W: Word>(defect: W, rows: &[W]) -> W {
    rows.iter().fold(defect, |rest, &row| rest.reduced_by(row))
}

/// Adds `defect` to `rows`, which are in echelon form, unless they span it.
fn extend<W: Word>(rows: &mut Vec<W>, defect: W) {
    let rest = reduced(defect, rows);
    if !rest.is_zero() {
        rows.push(rest.up_to_sign());
    }
}

/// The chain of `value`, among a power of two of them.
fn chain_of<W: Word>(value: W, chains: usize) -> usize {
    let mixed =
        (value.support() ^ value.minuses().rotate_left(31)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    mixed.unbounded_shr(64 - chains.trailing_zeros()) as usize
}

impl<W: Word> Sums<W> {
    /// The sums of `values`, with room for so many `helpers`.
    pub fn new(
        values: &Values,
        defects: &[W],
        helpers: usize,
        work: &mut Work,
    ) -> Result<Self, Rejection> {
        let most_members = values.members.len() + helpers + 1;
        let most_sums = W::SIGNS.len() * most_members.pow(2) / 2;
        let chains = (CHAINS_PER_SUM * most_sums)
            .next_power_of_two()
            .min(MAX_CHAINS);
        let zero = Written {
            value: W::default(),
            defect: W::default(),
        };
        let mut sums = Self {
            members: Vec::with_capacity(most_members),
            sums: Vec::with_capacity(most_sums),
            chains: vec![NONE; chains],
            occupied: vec![0; chains.div_ceil(64)],
            differences: Vec::new(),
            vanished: Vec::new(),
            matches: vec![zero; W::SIGNS.len() * most_members],
        };
        for (entries, &defect) in values.members.iter().zip(defects) {
            let value = W::of_entries(entries.iter().copied());
            sums.add_sum(Written { value, defect }, true);
        }
        for member in 0..defects.len() {
            sums.add_member(sums.sums[member].first, work)?;
            sums.add_new_sums(work)?;
        }
        Ok(sums)
    }

    pub fn values(&self) -> Vec<W> {
        self.members.iter().map(|member| member.value).collect()
    }

    pub fn set_excluded(&mut self, candidates: &[Candidate<W>], is_excluded: bool) {
        for candidate in candidates {
            self.sums[candidate.index as usize].is_excluded = is_excluded;
        }
    }

    /// What it costs to reduce one defect.
    fn reduction_steps(&self) -> usize {
        8 + self.vanished.len() * W::SIGNS.len().pow(3)
    }

    /// The index of the sum with this value, or `NONE`. Each probe is added to `steps`.
    fn find(&self, value: W, steps: &mut usize) -> u32 {
        let mut index = self.chains[chain_of(value, self.chains.len())];
        while let Some(sum) = self.sums.get(index as usize)
            && sum.first.value != value
        {
            index = sum.next;
            *steps += 12;
        }
        index
    }

    fn add_sum(&mut self, first: Written<W>, is_excluded: bool) {
        let chain = chain_of(first.value, self.chains.len());
        let next = std::mem::replace(&mut self.chains[chain], self.sums.len() as u32);
        self.occupied[chain / 64] |= 1 << (chain % 64);
        self.sums.push(Sum {
            first,
            difference: NONE,
            next,
            is_excluded,
        });
    }

    /// Puts first among `matches` each way to join `member` with another that may give a sum a
    /// difference. Returns their number, and the steps taken.
    ///
    /// This is most of the work, so its loops have no branch that depends on the data.
    fn sift(&mut self, member: Written<W>) -> (usize, usize) {
        let matches = &mut self.matches[..];
        let chains = self.chains.len();
        let mut in_a_chain = 0;
        for &other in &self.members {
            for &subtract in W::SIGNS {
                let written = member.joined(other, subtract);
                let chain = chain_of(written.value, chains);
                matches[in_a_chain] = written;
                in_a_chain += (self.occupied[chain / 64] >> (chain % 64) & 1) as usize;
            }
        }
        let mut count = 0;
        for position in 0..in_a_chain {
            let written = matches[position];
            let head = &self.sums[self.chains[chain_of(written.value, chains)] as usize];
            let differs = (head.first.value == written.value)
                & (head.first.defect != written.defect)
                & !head.is_excluded;
            matches[count] = written;
            count += usize::from(differs | (head.next != NONE));
        }
        (
            count,
            50 + W::SIGNS.len().pow(2) * (4 * self.members.len() + 4 * in_a_chain),
        )
    }

    /// Adds a member, with the new representations that it gives to the sums that there are.
    fn add_member(&mut self, member: Written<W>, work: &mut Work) -> Result<(), Rejection> {
        let (count, mut steps) = self.sift(member);
        for position in 0..count {
            let written = self.matches[position];
            let index = self.find(written.value, &mut steps);
            steps += self.reduction_steps();
            if let Some(sum) = self.sums.get_mut(index as usize)
                && !sum.is_excluded
            {
                let difference = written.defect.plus(sum.first.defect.negated_if(true));
                let defect = reduced(difference, &self.vanished);
                if !defect.is_zero() {
                    let previous =
                        std::mem::replace(&mut sum.difference, self.differences.len() as u32);
                    self.differences.push(Difference {
                        defect,
                        sum: index,
                        previous,
                    });
                }
            }
        }
        self.members.push(member);
        work.spend(steps)
    }

    /// Adds the sums that only the newest member gives. They have no gain, so this can wait until
    /// another helper follows.
    pub fn add_new_sums(&mut self, work: &mut Work) -> Result<(), Rejection> {
        let Some(&newest) = self.members.last() else {
            return Ok(());
        };
        let mut steps = 8 * W::SIGNS.len() * self.members.len();
        for other in 0..self.members.len() - 1 {
            for &subtract in W::SIGNS {
                let written = newest.joined(self.members[other], subtract);
                if self.find(written.value, &mut steps) == NONE {
                    self.add_sum(written, false);
                }
            }
        }
        work.spend(steps)
    }

    pub fn mark(&self) -> Mark {
        Mark {
            sums: self.sums.len(),
            differences: self.differences.len(),
            vanished: self.vanished.len(),
        }
    }

    pub fn add_helper(&mut self, helper: Candidate<W>, work: &mut Work) -> Result<(), Rejection> {
        let steps = self.make_vanish(helper);
        work.spend(steps)?;
        self.add_member(self.sums[helper.index as usize].first, work)
    }

    pub fn remove_helper(&mut self, mark: Mark) {
        self.members.pop();
        for difference in self.differences.drain(mark.differences..).rev() {
            self.sums[difference.sum as usize].difference = difference.previous;
        }
        for sum in self.sums.drain(mark.sums..).rev() {
            let chain = chain_of(sum.first.value, self.chains.len());
            self.chains[chain] = sum.next;
            self.occupied[chain / 64] ^= u64::from(sum.next == NONE) << (chain % 64);
        }
        self.vanished.truncate(mark.vanished);
    }

    /// Makes the differences of `candidate` vanish, and returns the steps that this took.
    fn make_vanish(&mut self, candidate: Candidate<W>) -> usize {
        match candidate.gain {
            0 => 0,
            1 => {
                extend(&mut self.vanished, candidate.difference);
                self.reduction_steps()
            }
            _ => self.make_all_vanish(candidate.index),
        }
    }

    fn make_all_vanish(&mut self, sum: u32) -> usize {
        let mut steps = 0;
        let mut next = self.sums[sum as usize].difference;
        while let Some(difference) = self.differences.get(next as usize) {
            extend(&mut self.vanished, difference.defect);
            next = difference.previous;
            steps += self.reduction_steps();
        }
        steps
    }

    /// Works out the gain of a sum, and lists it if that is not 0. Returns the steps that this
    /// took.
    fn list_anew(&mut self, index: u32, list: &mut Vec<Candidate<W>>) -> usize {
        let known = self.vanished.len();
        let steps = self.make_all_vanish(index);
        if let Some(&difference) = self.vanished.get(known) {
            let gain = (self.vanished.len() - known) as u32;
            list.push(Candidate {
                index,
                gain,
                difference,
            });
        }
        self.vanished.truncate(known);
        steps
    }

    /// Fills `list` with each sum that has a gain and is not excluded. It is one of `inherited`,
    /// which had a gain at `mark`, or has got a difference since.
    pub fn list_gaining(
        &mut self,
        inherited: &[Candidate<W>],
        mark: Mark,
        list: &mut Vec<Candidate<W>>,
        work: &mut Work,
    ) -> Result<(), Rejection> {
        list.clear();
        let mut steps = 10 * inherited.len();
        for &candidate in inherited {
            if self.sums[candidate.index as usize].difference as usize >= mark.differences {
                continue;
            }
            if candidate.gain > 1 {
                steps += self.list_anew(candidate.index, list);
                continue;
            }
            let difference = reduced(candidate.difference, &self.vanished[mark.vanished..]);
            if !difference.is_zero() {
                list.push(Candidate {
                    difference,
                    ..candidate
                });
            }
        }
        for position in mark.differences..self.differences.len() {
            let sum = self.differences[position].sum;
            if self.sums[sum as usize].difference as usize == position {
                steps += self.list_anew(sum, list);
            }
        }
        work.spend(steps)
    }

    /// Appends every other sum that is not excluded to `list`, which has those with a gain.
    pub fn append_gainless(
        &mut self,
        list: &mut Vec<Candidate<W>>,
        work: &mut Work,
    ) -> Result<(), Rejection> {
        let gaining = list.len();
        self.set_excluded(list, true);
        for (sum, index) in self.sums.iter().zip(0..) {
            if !sum.is_excluded {
                list.push(Candidate {
                    index,
                    gain: 0,
                    difference: W::default(),
                });
            }
        }
        self.set_excluded(&list[..gaining], false);
        work.spend(4 * self.sums.len())
    }

    /// The last position from which on the `candidates` together gain `rank` or more.
    pub fn last_start_of_rank(
        &mut self,
        candidates: &[Candidate<W>],
        rank: usize,
        work: &mut Work,
    ) -> Result<Option<usize>, Rejection> {
        let known = self.vanished.len();
        let mut start = candidates.len();
        let mut steps = 0;
        while self.vanished.len() - known < rank && start > 0 {
            start -= 1;
            steps += self.make_vanish(candidates[start]);
        }
        let is_reached = self.vanished.len() - known >= rank;
        self.vanished.truncate(known);
        work.spend(steps)?;
        Ok(is_reached.then_some(start))
    }
}
