//! Finds members by fingerprint, and the pairs of members that sum to a value.
//!
//! The search for pairs is the hot loop of every local search. It runs on the low 16 bits of the
//! fingerprints, which are linear too, against a table that says which of those are in use. Only
//! the few hits go on to the exact hash table.

use std::marker::PhantomData;

use super::Member;
use crate::arithmetic::Arithmetic;

const NO_MEMBER: u32 = u32::MAX;
const FILTER_SIZE: usize = 1 << 16;

#[derive(Clone, Debug)]
pub(super) struct Index<A> {
    /// The fingerprint in each slot; 0 if it is vacant.
    values: Vec<u64>,
    /// Their low bits.
    short: Vec<u16>,
    /// How many members, with either sign, have these low bits. A count stays once it is full.
    filter: Box<[u8; FILTER_SIZE]>,
    /// Open addressing, at most a quarter full.
    table: Vec<u32>,
    hits: Vec<u32>,
    arithmetic: PhantomData<A>,
}

impl<A: Arithmetic> Index<A> {
    pub fn new(capacity: usize) -> Self {
        Self {
            values: Vec::new(),
            short: Vec::new(),
            filter: vec![0; FILTER_SIZE].try_into().expect("the lengths agree"),
            table: vec![NO_MEMBER; (8 * capacity).next_power_of_two().max(64)],
            hits: Vec::new(),
            arithmetic: PhantomData,
        }
    }

    #[inline]
    fn home(&self, value: u64) -> usize {
        (A::key(value) >> 24) as usize & (self.table.len() - 1)
    }

    #[inline]
    fn next(&self, position: usize) -> usize {
        (position + 1) & (self.table.len() - 1)
    }

    #[inline]
    pub fn find(&self, value: u64) -> Option<Member> {
        let mut position = self.home(value);
        loop {
            let slot = self.table[position];
            if A::key(*self.values.get(slot as usize)?) == A::key(value) {
                return Some(Member(slot));
            }
            position = self.next(position);
        }
    }

    pub fn insert(&mut self, member: Member, value: u64) {
        if member.slot() >= self.values.len() {
            self.values.resize(member.slot() + 1, 0);
            self.short.resize(member.slot() + 1, 0);
            self.hits.resize(2 * self.values.len() + 2, 0);
            if 4 * self.values.len() > self.table.len() {
                for slot in std::mem::replace(
                    &mut self.table,
                    vec![NO_MEMBER; (8 * self.values.len()).next_power_of_two()],
                ) {
                    if slot != NO_MEMBER {
                        self.place(slot);
                    }
                }
            }
        }
        (self.values[member.slot()], self.short[member.slot()]) = (value, value as u16);
        self.count(value, 1);
        self.place(member.0);
    }

    fn place(&mut self, slot: u32) {
        let mut position = self.home(self.values[slot as usize]);
        while self.table[position] != NO_MEMBER {
            position = self.next(position);
        }
        self.table[position] = slot;
    }

    fn count(&mut self, value: u64, change: i8) {
        for signed in [value, A::negate(value)] {
            let count = &mut self.filter[usize::from(signed as u16)];
            if *count != u8::MAX {
                *count = count.wrapping_add_signed(change);
            }
        }
    }

    pub fn remove(&mut self, member: Member) {
        let value = std::mem::take(&mut self.values[member.slot()]);
        self.short[member.slot()] = 0;
        self.count(value, -1);
        let mut position = self.home(value);
        while self.table[position] != member.0 {
            position = self.next(position);
        }
        // The rest of the cluster is placed again, so that no probe ends at the new gap.
        self.table[position] = NO_MEMBER;
        loop {
            position = self.next(position);
            match std::mem::replace(&mut self.table[position], NO_MEMBER) {
                NO_MEMBER => return,
                slot => self.place(slot),
            }
        }
    }

    /// Lists each pair of members with `value` = ±one ± the other.
    #[inline]
    pub fn find_pairs(&mut self, value: u64, pairs: &mut Vec<[Member; 2]>) {
        let mut hits = 0;
        let in_use = |short: u64| self.filter[usize::from(short as u16)];
        for (slot, &short) in self.short.iter().enumerate() {
            let difference = in_use(A::subtract(value, short.into()));
            let sum = if A::SIGNED { in_use(A::add(value, short.into())) } else { 0 };
            self.hits[hits] = slot as u32;
            hits += usize::from(difference | sum != 0);
        }
        pairs.clear();
        for &slot in &self.hits[..hits] {
            let other = self.values[slot as usize];
            let difference = A::subtract(value, other);
            let rests = [difference, A::add(value, other)];
            // Mostly only one of the two passed the filter, and this picks it without a branch.
            let first = usize::from(A::SIGNED && in_use(difference) == 0);
            let last = usize::from(A::SIGNED && in_use(rests[1]) != 0);
            for &rest in &rests[first..=last] {
                pairs.extend(
                    self.find(rest)
                        .filter(|partner| partner.0 > slot && other != 0)
                        .map(|partner| [Member(slot), partner]),
                );
            }
        }
    }
}
