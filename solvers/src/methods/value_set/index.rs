//! Finds members by fingerprint, and the pairs of members that sum to a value.
//!
//! The search for pairs is the hot loop of every local search. The low bits of a fingerprint are
//! linear too, so they address a sparse table directly, and a window into it that starts at the
//! value does the addition for free. Only the few hits go on to compare whole fingerprints.

use std::marker::PhantomData;

use super::Member;
use crate::support::arithmetic::{Arithmetic, Rationals};
use crate::support::bit_row::ones;

/// Buckets for each member: enough for few false hits, and few enough for the first-level cache.
const SPARSENESS: usize = 128;
/// A window that any 16 bits can index without a check.
const WINDOW: usize = 1 << 16;
/// The slots that are probed in one go.
const GROUP: usize = 8;

/// Slot s has the entries 2s + 2 for its value and 2s + 3 for the negative. Entry 0 ends a chain.
type Entry = u16;

#[derive(Clone, Debug)]
pub(super) struct Index<A> {
    /// The fingerprint of each entry; 0 if its slot is vacant.
    values: Vec<u64>,
    /// The buckets of each slot's value and of its negative.
    shorts: Vec<[u16; 2]>,
    /// 1 for each bucket that has an entry, and then all of them again, so that sums need not
    /// wrap.
    in_use: Vec<u8>,
    /// The highest entry of each bucket.
    buckets: Vec<Entry>,
    /// The next lower entry in the same bucket.
    next: Vec<Entry>,
    arithmetic: PhantomData<A>,
}

impl<A: Arithmetic> Index<A> {
    pub fn new(members: usize) -> Self {
        let buckets = vec![
            0;
            (SPARSENESS * members)
                .next_power_of_two()
                .clamp(1 << 12, WINDOW)
        ];
        let buckets = A::PERIOD.map_or(buckets, |period| vec![0; period]);
        Self {
            values: vec![0; 2],
            shorts: Vec::new(),
            in_use: vec![0; buckets.len() + WINDOW],
            buckets,
            next: vec![0; 2],
            arithmetic: PhantomData,
        }
    }

    #[inline]
    fn bucket(&self, value: u64) -> usize {
        value as usize
            & if A::PERIOD.is_some() {
                WINDOW - 1
            } else {
                self.buckets.len() - 1
            }
    }

    #[inline]
    pub fn find(&self, value: u64) -> Option<Member> {
        self.find_above(value, 0)
    }

    /// The member that is `factor · value`, over Q.
    #[inline]
    pub fn find_multiple(&self, factor: u64, value: u64) -> Option<Member> {
        (self.in_use[Rationals::scale_low(factor, value) as usize] != 0)
            .then(|| self.find(A::scale(factor, value)))?
    }

    #[inline]
    fn find_above(&self, value: u64, floor: Entry) -> Option<Member> {
        let mut entry = self.buckets[self.bucket(value)];
        while entry > floor {
            if self.values[usize::from(entry)] == value {
                return Some(Member(u32::from(entry / 2 - 1)));
            }
            entry = self.next[usize::from(entry)];
        }
        None
    }

    fn entries(member: Member) -> std::ops::Range<usize> {
        2 * member.slot() + 2..2 * member.slot() + 3 + usize::from(A::SIGNED)
    }

    /// The link in the chain for `value` at which `entry` stands, or belongs.
    #[inline]
    fn link(&mut self, value: u64, entry: usize) -> &mut Entry {
        let bucket = self.bucket(value);
        let mut above = usize::from(self.buckets[bucket]);
        if above <= entry {
            return &mut self.buckets[bucket];
        }
        while usize::from(self.next[above]) > entry {
            above = usize::from(self.next[above]);
        }
        &mut self.next[above]
    }

    pub fn insert(&mut self, member: Member, value: u64) {
        if member.slot() >= self.shorts.len() {
            let slots = (member.slot() + 1).next_multiple_of(GROUP);
            let entries = Entry::try_from(2 * slots + 2)
                .expect("a set stays far below 2^15 members")
                .into();
            self.shorts.resize(slots, [0; 2]);
            self.values.resize(entries, 0);
            self.next.resize(entries, 0);
        }
        self.shorts[member.slot()] =
            [value, A::negate(value)].map(|value| self.bucket(value) as u16);
        for (entry, value) in Self::entries(member).zip([value, A::negate(value)]) {
            self.values[entry] = value;
            self.next[entry] = std::mem::replace(self.link(value, entry), entry as Entry);
            self.mark(value);
        }
    }

    pub fn remove(&mut self, member: Member) {
        self.shorts[member.slot()] = [0; 2];
        for entry in Self::entries(member) {
            let value = std::mem::take(&mut self.values[entry]);
            *self.link(value, entry) = self.next[entry];
            self.mark(value);
        }
    }

    #[inline]
    fn mark(&mut self, value: u64) {
        let bucket = self.bucket(value);
        let in_use = u8::from(self.buckets[bucket] != 0);
        self.in_use[bucket] = in_use;
        self.in_use[bucket + self.buckets.len()] = in_use;
    }

    /// Lists each pair of members with `value` = ±one ± the other.
    pub fn find_pairs(&self, value: u64, pairs: &mut Vec<[Member; 2]>) {
        pairs.clear();
        let own = self.bucket(value);
        let window: &[u8; WINDOW] = self.in_use[if A::SIGNED { own } else { 0 }..]
            .first_chunk()
            .expect("the table has a window's margin");
        let probe = |&[plus, minus]: &[u16; 2]| {
            if A::SIGNED {
                window[usize::from(plus)] | window[usize::from(minus)]
            } else {
                window[usize::from(plus ^ own as u16)]
            }
        };
        for (chunk, groups) in self
            .shorts
            .as_chunks::<GROUP>()
            .0
            .chunks(128 / GROUP)
            .enumerate()
        {
            let mut hits = 0_u128;
            for group in groups.iter().rev() {
                hits = hits << GROUP
                    | u128::from(
                        group
                            .iter()
                            .enumerate()
                            .fold(0, |bits, (bit, shorts)| bits | probe(shorts) << bit),
                    );
            }
            // Each pair is hit from both ends. This pass keeps the earlier end, without a branch to
            // mispredict.
            let mut earlier = [0_u8; 128];
            let mut count = 0;
            while hits != 0 {
                let bit = hits.trailing_zeros() as usize;
                let slot = 128 * chunk + bit;
                let floor = 2 * (128 * chunk + bit) as Entry + 3;
                let highest = self.shorts[slot]
                    .map(|short| self.buckets[self.bucket(A::add(value, short.into()))]);
                earlier[count % 128] = bit as u8;
                count += usize::from(highest[0].max(highest[1]) > floor);
                hits &= hits - 1;
            }
            for &bit in &earlier[..count] {
                self.push_pairs(value, 128 * chunk + usize::from(bit), pairs);
            }
        }
    }

    /// The same, where just one member of each pair is among the `candidates`.
    pub fn find_pairs_among(
        &self,
        candidates: &[Member],
        value: u64,
        pairs: &mut Vec<[Member; 2]>,
    ) {
        pairs.clear();
        for candidates in candidates.chunks(64) {
            // Few pass, so they are gathered without a branch to mispredict.
            let mut hits = 0_u64;
            for (bit, member) in candidates.iter().enumerate() {
                let [plus, minus] = self.shorts[member.slot()];
                let mut in_use = self.in_use[self.bucket(A::add(value, plus.into()))];
                if A::SIGNED {
                    in_use |= self.in_use[self.bucket(A::add(value, minus.into()))];
                }
                hits |= u64::from(in_use) << bit;
            }
            for member in ones(hits).map(|bit| candidates[bit]) {
                let own = self.values[2 * member.slot() + 2];
                pairs.extend(
                    self.find(A::subtract(value, own))
                        .map(|other| [member, other]),
                );
                if A::SIGNED {
                    pairs.extend(self.find(A::add(value, own)).map(|other| [member, other]));
                }
            }
        }
    }

    /// Lists the pairs of `slot` with later members.
    #[inline]
    fn push_pairs(&self, value: u64, slot: usize, pairs: &mut Vec<[Member; 2]>) {
        let own = self.values[2 * slot + 2];
        let floor = 2 * slot as Entry + 3;
        let [difference, sum] = [A::subtract(value, own), A::add(value, own)];
        let passes = |rest: u64| self.buckets[self.bucket(rest)] > floor;
        let first =
            std::hint::select_unpredictable(!A::SIGNED || passes(difference), difference, sum);
        let mut try_rest = |rest| {
            pairs.extend(
                self.find_above(rest, floor)
                    .map(|partner| [Member(slot as u32), partner]),
            )
        };
        try_rest(first);
        if A::SIGNED && (first != sum) & passes(sum) {
            try_rest(sum);
        }
    }
}
