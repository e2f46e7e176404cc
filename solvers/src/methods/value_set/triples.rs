//! The members of a set by their fingerprints, and all the triples among them.
//!
//! It knows nothing of how members are derived. A set adds that: parents, or levels.

use super::Member;
use super::columns::{Columns, Parity};
use super::index::Index;
use super::shifted::{Shifted, Term};
use crate::support::arithmetic::Arithmetic;
use crate::support::random::Random;
use crate::support::tuning::adders::{NEAR_CHANCE, REGROUP_CHANCE};

#[derive(Clone, Debug)]
pub(super) struct Triples<A> {
    /// For each slot, the other two members of each of its triples.
    lists: Vec<Vec<[Member; 2]>>,
    index: Index<A>,
    /// Only a large set has them. Unless shifts are free, whoever attaches a member enters it there too.
    pub columns: Option<Columns>,
    /// It is empty unless shifts are free. Then a member y = x ± 2ˢ·x has the pair [x, x], and x has
    /// the pair [x, y], which never gives it.
    pub shifted: Shifted,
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
            shifted: Shifted::default(),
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
        if !A::SHIFTS {
            return self.index.find_pairs(value, &mut self.found);
        }
        self.shifted.take_up(value);
        let parity = Parity::of_word(self.shifted.parity);
        match self
            .columns
            .as_ref()
            .and_then(|columns| columns.candidates(parity))
        {
            Some(candidates) => self
                .index
                .find_pairs_among(candidates, value, &mut self.found),
            None => self.index.find_pairs(value, &mut self.found),
        }
        self.shifted.add_pairs(value, &mut self.found);
    }

    /// The members that the value that was looked at last gives by itself.
    #[inline]
    pub fn multiples(&self) -> &[Member] {
        if A::SHIFTS {
            &self.shifted.multiples
        } else {
            &[]
        }
    }

    /// Where shifts are free and `center` is a + b and c + d: most often a − c, which is also d − b.
    #[inline]
    pub fn regrouping(&self, center: Member, random: &mut Random) -> Option<[Term; 2]> {
        let ways = &self[center];
        if ways.len() < 2 || !random.chance(REGROUP_CHANCE) {
            return None;
        }
        let (first, second) = random.two_below(ways.len());
        let a = self.shifted.terms_of(center, ways[first])?[0];
        let mut c = random.pick(&self.shifted.terms_of(center, ways[second])?);
        c.factor = -c.factor;
        Some([a, c])
    }

    /// `center` and `other`, with a random sign and a random shift. Small shifts are the likelier.
    #[inline]
    pub fn with_any_shift(
        &self,
        center: Member,
        mut other: Member,
        random: &mut Random,
    ) -> [Term; 2] {
        if random.chance(NEAR_CHANCE) {
            other = self.random_neighbour(self.random_neighbour(center, random), random);
        }
        let widest = 1 + random.below(self.shifted.widest_shift());
        let power = (1_u64 << random.below(widest + 1)) as f64;
        let factor = random.pick(&[power, -power, 1.0 / power, -1.0 / power]);
        [(center, 1.0), (other, factor)].map(|(member, factor)| Term { member, factor })
    }

    /// The same for a `value` that is the sum or the difference of `pair`, which can be quicker.
    #[inline]
    pub fn look_at_sum(&mut self, value: u64, pair: [Member; 2]) {
        if !A::SHIFTS
            && let Some(columns) = &self.columns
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
            if !A::SHIFTS || x != y {
                self.lists[y.slot()].push([member, x]);
            }
        }
        if A::SHIFTS {
            for &multiple in &self.shifted.multiples {
                self.lists[multiple.slot()].push([member; 2]);
                self.lists[member.slot()].push([member, multiple]);
            }
            self.shifted.attach(member, value);
            if let Some(columns) = &mut self.columns {
                columns.insert(member, Parity::of_word(self.shifted.parity));
            }
        }
        self.index.insert(member, value);
    }

    /// Takes `member` out of its triples, and leaves its slot vacant.
    #[inline]
    pub fn detach(&mut self, member: Member) {
        while let Some(pair) = self.lists[member.slot()].pop() {
            for other in pair {
                if A::SHIFTS && other == member {
                    continue;
                }
                let list = &mut self.lists[other.slot()];
                if let Some(position) = list.iter().rposition(|pair| pair.contains(&member)) {
                    list.swap_remove(position);
                }
            }
        }
        if let Some(columns) = &mut self.columns {
            columns.remove(member);
        }
        if A::SHIFTS {
            self.shifted.detach(member);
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
