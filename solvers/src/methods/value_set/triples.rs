//! The members of a set by their fingerprints, and all the triples among them.
//!
//! It knows nothing of how members are derived. A set adds that: parents, or levels.

use super::Member;
use super::columns::Columns;
use super::index::Index;
use crate::support::arithmetic::Arithmetic;
use crate::support::random::Random;

#[derive(Clone, Debug)]
pub(super) struct Triples<A> {
    /// For each slot, the other two members of each of its triples.
    lists: Vec<Vec<[Member; 2]>>,
    index: Index<A>,
    /// Only a large set has them. Whoever attaches a member enters it there too.
    pub columns: Option<Columns>,
    vacant: Vec<Member>,
    /// The triples of the value that was looked at last.
    pub found: Vec<[Member; 2]>,
}

impl<A> std::ops::Index<Member> for Triples<A> {
    type Output = [[Member; 2]];

    #[inline]
    fn index(&self, member: Member) -> &Self::Output {
        &self.lists[member.slot()]
    }
}

impl<A: Arithmetic> Triples<A> {
    /// A store that is quick for about so many `members`.
    pub fn new(members: usize) -> Self {
        Self {
            lists: Vec::new(),
            index: Index::new(members),
            columns: None,
            vacant: Vec::new(),
            found: Vec::new(),
        }
    }

    pub fn members(&self) -> usize {
        self.lists.len() - self.vacant.len()
    }

    /// The member that is `value` or its negative.
    #[inline]
    pub fn find(&self, value: u64) -> Option<Member> {
        self.index.find(value)
    }

    /// Finds the triples that `value`, which is no member, would lie in.
    #[inline]
    pub fn look_at(&mut self, value: u64) {
        self.index.find_pairs(value, &mut self.found);
    }

    /// The same for a `value` that is the sum or the difference of `pair`, which can be quicker.
    #[inline]
    pub fn look_at_sum(&mut self, value: u64, pair: [Member; 2]) {
        if let Some(columns) = &self.columns
            && let Some(candidates) = columns.candidates(columns.parity_of_sum(pair))
        {
            self.index
                .find_pairs_among(candidates, value, &mut self.found);
        } else {
            self.look_at(value);
        }
    }

    /// Over Q, also finds the member that is `factor · value`.
    #[inline]
    pub fn look_at_multiple(&mut self, factor: u64, value: u64) {
        if let Some(other) = self.index.find_multiple(factor, value) {
            self.found.push([other; 2]);
        }
    }

    /// Takes a vacant slot, or makes one after the last.
    #[inline]
    pub fn take_slot(&mut self) -> Member {
        self.vacant.pop().unwrap_or_else(|| {
            self.lists.push(Vec::new());
            Member(self.lists.len() as u32 - 1)
        })
    }

    /// Takes the vacant slot that `member` once had.
    pub fn take_back(&mut self, member: Member) {
        self.vacant.retain(|&slot| slot != member);
    }

    /// Fills a slot that was taken with the `value` that was looked at last.
    #[inline]
    pub fn attach(&mut self, member: Member, value: u64) {
        for &[x, y] in &self.found {
            self.lists[member.slot()].push([x, y]);
            if A::SCALES && x == y {
                self.lists[x.slot()].push([member; 2]);
                continue;
            }
            self.lists[x.slot()].push([member, y]);
            self.lists[y.slot()].push([member, x]);
        }
        self.index.insert(member, value);
    }

    /// Takes `member` out of its triples, and leaves its slot vacant.
    #[inline]
    pub fn detach(&mut self, member: Member) {
        while let Some(pair) = self.lists[member.slot()].pop() {
            for other in pair {
                let list = &mut self.lists[other.slot()];
                if let Some(position) = list.iter().rposition(|pair| pair.contains(&member)) {
                    list.swap_remove(position);
                }
            }
        }
        if let Some(columns) = &mut self.columns {
            columns.remove(member);
        }
        self.index.remove(member);
        self.vacant.push(member);
    }

    /// A member that shares a triple with `member`, or `member` itself if there is none.
    #[inline]
    pub fn random_neighbour(&self, member: Member, random: &mut Random) -> Member {
        match self[member].as_flattened() {
            [] => member,
            neighbours => random.pick(neighbours),
        }
    }
}
