//! A program as the set of values that it computes, up to sign.
//!
//! A value is known only by a random linear fingerprint. Three members with x = ±y ± z form a
//! *triple*, and any two of them give the third. The set keeps all triples, and one derivation of
//! every member from the generators. Invariant: a member is deeper than its parents, so the
//! derivation has no cycle, and a change needs repair only where members hang on it.
//!
//! Over Q a pair x, c·x is a triple with a repeated member, and a scaling counts as a sum does.

mod circuit;
mod columns;
mod index;
mod repair;
mod shallow;
mod shifted;
mod shifted_steps;
#[cfg(test)]
mod shifted_tests;
mod steps;
#[cfg(test)]
mod tests;
mod triples;

pub(crate) use circuit::{Snapshot, members_of, output_fingerprints};
use columns::Parity;
use fewadds_certificates::{Basis, Number};
pub(crate) use shallow::ShallowSet;
pub(crate) use steps::Heat;
use triples::Triples;

use crate::support::arithmetic::Arithmetic;
use crate::support::objective::Score;
use crate::support::random::Random;

/// A larger program is left as greedy elimination made it: one step would scan it all.
pub(crate) const MAX_MEMBERS: usize = 20_000;

/// The depth that a derivation leaves between a member and its parents, for later ones to fit in.
const DEPTH_GAP: i64 = 64;

/// The slot of a member.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Member(u32);

impl Member {
    #[inline]
    fn slot(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Origin {
    /// The slot is free.
    #[default]
    Vacant,
    Generator,
    /// ±one parent ± the other.
    Sum,
    /// The constant with this index, times its parent. It is derived in no other way.
    Scaled(u16),
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    value: u64,
    depth: i64,
    parents: [Member; 2],
    /// The rows that equal this member. A member with none that is no generator is a helper.
    rows: u32,
    origin: Origin,
}

#[derive(Clone, Debug)]
pub(crate) struct ValueSet<A> {
    nodes: Vec<Node>,
    triples: Triples<A>,
    generators: Vec<Member>,
    scaled: Vec<Member>,
    additions: usize,
    /// The constants of the scaled members.
    constants: Vec<Number>,
    /// Those that a step may use anew: their indices, and their values as factors. Over Q each is
    /// followed by its inverse.
    multipliers: Vec<(u16, u64)>,
    /// Whether steps may move the generators.
    basis: Basis,
    /// What each changed slot held before, while a trial is open.
    journal: Vec<(Member, Node)>,
    in_trial: bool,
    repair: repair::Scratch,
    step: steps::Scratch,
}

impl<A: Arithmetic> ValueSet<A> {
    fn empty(basis: Basis, triples: Triples<A>) -> Self {
        Self {
            nodes: Vec::new(),
            triples,
            generators: Vec::new(),
            scaled: Vec::new(),
            additions: 0,
            constants: Vec::new(),
            multipliers: Vec::new(),
            basis,
            journal: Vec::new(),
            in_trial: false,
            repair: repair::Scratch::default(),
            step: steps::Scratch::default(),
        }
    }

    /// Additions, then scalings or the bits of the adders.
    #[inline]
    pub fn cost(&self) -> Score {
        Score {
            count: self.additions,
            scalings: if A::SHIFTS {
                self.triples.shifted.bits
            } else {
                self.scaled.len()
            },
        }
    }

    pub fn generators(&self) -> &[Member] {
        &self.generators
    }

    #[inline]
    pub fn value(&self, member: Member) -> u64 {
        self.node(member).value
    }

    /// The member that is `value` or its negative.
    #[inline]
    pub fn find(&self, value: u64) -> Option<Member> {
        self.triples.find(value)
    }

    #[inline]
    fn node(&self, member: Member) -> &Node {
        &self.nodes[member.slot()]
    }

    #[inline]
    fn is_helper(&self, member: Member) -> bool {
        let node = self.node(member);
        node.rows == 0 && matches!(node.origin, Origin::Sum | Origin::Scaled(_))
    }

    /// The depth of the deeper of two members.
    #[inline]
    fn depth_of(&self, [x, y]: [Member; 2]) -> i64 {
        self.node(x).depth.max(self.node(y).depth)
    }

    #[inline]
    pub fn random_member(&self, random: &mut Random) -> Member {
        loop {
            let slot = random.below(self.nodes.len());
            if self.nodes[slot].origin != Origin::Vacant {
                return Member(slot as u32);
            }
        }
    }

    /// Starts recording changes, so that [`Self::end_trial`] can take them back.
    pub fn begin_trial(&mut self) {
        self.in_trial = true;
        // A member that comes back may do so before its parents, which its parity is known by.
        self.triples.columns = None;
    }

    /// Keeps or takes back the changes since the trial began.
    pub fn end_trial(&mut self, keep: bool) {
        self.in_trial = false;
        while !keep && let Some((member, node)) = self.journal.pop() {
            if self.node(member).origin == Origin::Vacant {
                self.find_triples(node.value);
                self.triples.take_back(member);
            }
            self.write(member, node);
        }
        self.journal.clear();
    }

    /// Finds the triples that `value`, which is no member, would lie in.
    #[inline]
    fn find_triples(&mut self, value: u64) {
        self.triples.look_at(value);
        self.find_multiples(value);
    }

    /// The same for a `value` that is the sum or the difference of `pair`.
    #[inline]
    fn find_triples_of_sum(&mut self, value: u64, pair: [Member; 2]) {
        self.triples.look_at_sum(value, pair);
        self.find_multiples(value);
    }

    #[inline]
    fn find_multiples(&mut self, value: u64) {
        if A::SCALES {
            for &(_, factor) in &self.multipliers {
                self.triples.look_at_multiple(factor, value);
            }
        }
    }

    /// Adds a member whose triples have just been found.
    fn insert(&mut self, node: Node) -> Member {
        let member = self.triples.take_slot();
        if member.slot() == self.nodes.len() {
            self.nodes.push(Node::default());
        }
        self.write(member, node);
        if !A::SHIFTS
            && let Some(columns) = &mut self.triples.columns
        {
            let parity = match node.origin {
                Origin::Sum => columns.parity_of_sum(node.parents),
                Origin::Scaled(constant) => match self.constants[usize::from(constant)].parity() {
                    Some(true) => columns.parity(node.parents[0]),
                    _ => Parity::default(),
                },
                Origin::Generator | Origin::Vacant => Parity::of_input(member.slot()),
            };
            columns.insert(member, parity);
        }
        member
    }

    /// Adds `value` as a sum, by the shallowest of the triples that have just been found.
    fn insert_sum(&mut self, value: u64) -> Option<Member> {
        let parents = *self
            .triples
            .found
            .iter()
            .min_by_key(|&&pair| self.depth_of(pair))?;
        Some(self.insert(Node {
            value,
            depth: self.depth_of(parents) + 1,
            parents,
            rows: 0,
            origin: Origin::Sum,
        }))
    }

    /// The member for `value`, added as a helper if it is new. `None` if it is no sum of two
    /// members.
    pub fn include(&mut self, value: u64) -> Option<Member> {
        self.find(value).or_else(|| {
            self.find_triples(value);
            self.insert_sum(value)
        })
    }

    /// The member for `value`, added as twice a member if it is no sum of two.
    pub fn include_or_double(&mut self, value: u64, half: Member) -> Member {
        self.include(value).unwrap_or_else(|| {
            self.include_scaled(
                value,
                &Number::from(2),
                half,
                A::add(self.value(half), self.value(half)) != value,
            )
        })
    }

    fn include_scaled(
        &mut self,
        value: u64,
        constant: &Number,
        parent: Member,
        negate: bool,
    ) -> Member {
        let constant = self.constant_index(if negate { -constant } else { constant.clone() });
        self.find_triples(value);
        self.insert(Node {
            value,
            depth: self.node(parent).depth + DEPTH_GAP,
            parents: [parent; 2],
            rows: 0,
            origin: Origin::Scaled(constant),
        })
    }

    fn constant_index(&mut self, constant: Number) -> u16 {
        self.constants
            .iter()
            .position(|known| *known == constant)
            .unwrap_or_else(|| {
                self.constants.push(constant);
                self.constants.len() - 1
            }) as u16
    }

    /// Over Q: a constant by which members may differ, and its inverse, each with its value as a
    /// factor.
    pub fn random_ratio(&self, random: &mut Random) -> [(&Number, u64); 2] {
        let place = if random.chance(0.8) {
            random.below(2)
        } else {
            random.below(self.multipliers.len())
        };
        [place, place ^ 1].map(|place| {
            (
                &self.constants[usize::from(self.multipliers[place].0)],
                self.multipliers[place].1,
            )
        })
    }

    /// Counts one more row that equals `member`.
    pub fn require(&mut self, member: Member) {
        self.write(
            member,
            Node {
                rows: self.node(member).rows + 1,
                ..*self.node(member)
            },
        );
    }

    /// Counts one row fewer.
    pub fn release(&mut self, member: Member) {
        self.write(
            member,
            Node {
                rows: self.node(member).rows - 1,
                ..*self.node(member)
            },
        );
    }

    /// The number of rows that equal `member`.
    #[inline]
    pub fn rows_at(&self, member: Member) -> u32 {
        self.node(member).rows
    }

    /// Makes `new` a generator in place of `old`, where the two are in a triple with the generator
    /// `other`.
    pub fn shear(&mut self, old: Member, new: Member, other: Member) {
        // A generator has no parents, so it can always be made shallower.
        let depth = self.node(old).depth - DEPTH_GAP;
        for generator in [new, other] {
            let node = *self.node(generator);
            self.write(
                generator,
                Node {
                    depth: depth.min(node.depth),
                    origin: Origin::Generator,
                    ..node
                },
            );
        }
        self.write(
            old,
            Node {
                parents: [new, other],
                origin: Origin::Sum,
                ..*self.node(old)
            },
        );
    }

    /// The one place where a slot changes. Filling a vacant one needs its triples to have been
    /// found.
    #[inline]
    fn write(&mut self, member: Member, node: Node) {
        let old = std::mem::replace(&mut self.nodes[member.slot()], node);
        if self.in_trial {
            self.journal.push((member, old));
        }
        if old.origin != node.origin {
            self.change_origin(member, old, node);
        }
    }

    fn change_origin(&mut self, member: Member, old: Node, new: Node) {
        match old.origin {
            Origin::Vacant => self.triples.attach(member, new.value),
            Origin::Generator => self.generators.retain(|&other| other != member),
            Origin::Sum => self.additions -= 1,
            Origin::Scaled(_) => self.scaled.retain(|&other| other != member),
        }
        match new.origin {
            Origin::Vacant => self.triples.detach(member),
            Origin::Generator => self.generators.push(member),
            Origin::Sum => self.additions += 1,
            Origin::Scaled(_) => self.scaled.push(member),
        }
    }
}
