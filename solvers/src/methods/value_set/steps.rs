//! The steps of the local search: propose a helper, and delete what it makes redundant.
//!
//! One triple derives the new helper. Each further one closes a cycle with the triples of the
//! derivation, and only the helpers on that cycle can have become redundant. Walking the cycle is
//! far cheaper than trying to delete every helper nearby, and needs no change to the set.

use fewadds_certificates::Basis;

use super::shifted::Term;
use super::{Member, Node, Origin, ValueSet};
use crate::support::arithmetic::Arithmetic;
use crate::support::random::Random;
use crate::support::tuning::steps::{
    MULTIPLE_CHANCE, NEIGHBOURS_MULTIPLE_CHANCE, RANDOM_SUM_CHANCE, SWAP_CHANCE,
};

#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    /// The helpers to try deleting.
    pub suspects: Vec<Member>,
    frontier: Vec<i64>,
    pub terms: Vec<Term>,
    /// Those of the suspect that is being deleted.
    neighbours: Vec<Member>,
}

/// How readily a walk goes uphill.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Heat {
    /// The chance to keep a helper that replaces none.
    pub keep: f64,
    /// The chance that a step only tries to delete a member.
    pub delete: f64,
}

impl<A: Arithmetic> ValueSet<A> {
    /// Takes one step at `center`.
    #[inline]
    pub fn step(&mut self, center: Member, heat: &Heat, random: &mut Random) {
        if A::SHIFTS {
            self.triples.shifted.begin_step();
        }
        if random.chance(heat.delete) {
            self.prune(&[center], random);
        } else if A::SHIFTS {
            self.propose_shifted(center, heat, random);
        } else if self.basis == Basis::Free && random.chance(SWAP_CHANCE) {
            self.swap_near(center, random);
        } else if !A::SCALES && !self.multipliers.is_empty() && random.chance(MULTIPLE_CHANCE) {
            self.propose_multiple(center, random);
        } else {
            self.propose_sum(center, heat, random);
        }
    }

    /// A member that shares a triple with `member`, or `member` itself if there is none.
    #[inline]
    pub fn random_neighbour(&self, member: Member, random: &mut Random) -> Member {
        self.triples.random_neighbour(member, random)
    }

    pub fn is_live(&self, member: Member) -> bool {
        self.node(member).origin != Origin::Vacant
    }

    /// `part` with the sign that makes `whole` = `part` ± `other`.
    #[inline]
    fn signed_part(&self, whole: u64, part: Member, other: Member) -> u64 {
        let value = self.value(part);
        A::negate_if(
            value,
            A::SIGNED && A::key(A::subtract(whole, value)) != A::key(self.value(other)),
        )
    }

    #[inline]
    fn propose_sum(&mut self, center: Member, heat: &Heat, random: &mut Random) {
        let whole = self.value(center);
        let triples = &self.triples[center];
        let coin = random.word();
        let multiple = if A::SCALES {
            self.random_multiple(center, random)
        } else {
            None
        };
        let regrouped =
            multiple.is_none() && triples.len() >= 2 && !random.chance(RANDOM_SUM_CHANCE);
        let (value, pair) = if let Some(multiple) = multiple {
            (multiple, [center; 2])
        } else if regrouped {
            // Where x = a + b = c + d, the value a − c = d − b lies in two triples.
            let (first, second) = random.two_below(triples.len());
            let [a, b] = triples[first];
            let pair = triples[second];
            let c = pair[coin as usize & 1];
            let d = pair[!coin as usize & 1];
            let value = A::subtract(self.signed_part(whole, a, b), self.signed_part(whole, c, d));
            (value, [a, c])
        } else {
            let other = self.random_member(random);
            let term = A::negate_if(self.value(other), coin & 1 == 1);
            (A::add(whole, term), [center, other])
        };
        if value == 0 || self.find(value).is_some() {
            return;
        }
        self.find_triples_of_sum(value, pair);
        self.step.suspects.clear();
        if regrouped
            && self.triples.found.len() <= 2
            && !(A::SCALES && self.triples.found.iter().any(|pair| pair[0] == pair[1]))
        {
            // The new value only offers another way around the center.
            self.suspect(center);
        } else {
            for spare in 1..self.triples.found.len() {
                self.suspect_cycle(self.triples.found[0], self.triples.found[spare]);
            }
        }
        let keep = self.triples.found.len() > 1 && random.chance(heat.keep);
        self.try_helper(value, keep, random);
    }

    /// Takes the `value` that was looked at last if a suspect can then go, or if told to `keep` it.
    #[inline]
    pub(super) fn try_helper(&mut self, value: u64, keep: bool, random: &mut Random) {
        if self.step.suspects.is_empty() && !keep {
            return;
        }
        let before = self.additions;
        let Some(helper) = self.insert_sum(value) else {
            return;
        };
        self.delete_suspects(before, random);
        if self.additions > before && !keep {
            self.try_remove(helper);
        }
    }

    /// Over Q, now and then: a multiple of `center`, or of a neighbour if `center` has one, which
    /// moves a scaling on.
    #[inline]
    fn random_multiple(&self, center: Member, random: &mut Random) -> Option<u64> {
        let has_multiple = self.triples[center].iter().any(|pair| pair[0] == pair[1]);
        random
            .chance(if has_multiple {
                NEIGHBOURS_MULTIPLE_CHANCE
            } else {
                MULTIPLE_CHANCE
            })
            .then(|| {
                let member = if has_multiple {
                    self.random_neighbour(center, random)
                } else {
                    center
                };
                A::scale(self.random_ratio(random)[0].1, self.value(member))
            })
    }

    /// Proposes a constant times `center`, which costs a scaling and no addition.
    fn propose_multiple(&mut self, center: Member, random: &mut Random) {
        let (constant, factor) = random.pick(&self.multipliers);
        let value = A::scale(factor, self.value(center));
        let depth = self.node(center).depth;
        let scaled = Node {
            value,
            depth: depth + 1,
            parents: [center; 2],
            rows: 0,
            origin: Origin::Scaled(constant),
        };
        if let Some(member) = self.find(value) {
            let node = *self.node(member);
            if node.origin == Origin::Sum && node.depth > depth {
                let constant = if node.value == value {
                    constant
                } else {
                    self.constant_index(-&self.constants[usize::from(constant)])
                };
                self.write(
                    member,
                    Node {
                        parents: [center; 2],
                        origin: Origin::Scaled(constant),
                        ..node
                    },
                );
                self.prune(&node.parents, random);
            }
            return;
        }
        self.find_triples(value);
        if value == 0 || self.triples.found.is_empty() {
            return;
        }
        self.step.suspects.clear();
        for spare in 0..self.triples.found.len() {
            self.suspect_cycle([center; 2], self.triples.found[spare]);
        }
        let before = self.cost();
        let helper = self.insert(scaled);
        self.delete_suspects(usize::MAX, random);
        if self.cost() > before {
            self.try_remove(helper);
        }
    }

    #[inline]
    pub(super) fn suspect(&mut self, member: Member) {
        let node = self.node(member);
        if node.rows == 0
            && (node.origin != Origin::Generator || self.basis == Basis::Free)
            && !self.step.suspects.contains(&member)
        {
            self.step.suspects.push(member);
        }
    }

    /// Replaces the deepest of four members by its parents until they all cancel.
    fn suspect_cycle(&mut self, one: [Member; 2], other: [Member; 2]) {
        // Only sums have parents to go on to. Each is held as its depth, with its slot in the low
        // bits.
        let mut frontier = std::mem::take(&mut self.step.frontier);
        let toggle = |set: &mut Self, frontier: &mut Vec<i64>, member: Member| {
            set.suspect(member);
            if set.node(member).origin == Origin::Sum {
                let key = set.node(member).depth << 16 | i64::from(member.0);
                match frontier.iter().position(|&known| known == key) {
                    Some(position) => drop(frontier.swap_remove(position)),
                    None => frontier.push(key),
                }
            }
        };
        // A scaling has one parent, which must not cancel itself.
        let distinct = |pair: [Member; 2]| {
            pair.into_iter().take(if A::SCALES && pair[0] == pair[1] {
                1
            } else {
                2
            })
        };
        for member in distinct(one).chain(distinct(other)) {
            toggle(self, &mut frontier, member);
        }
        while !frontier.is_empty() {
            let deeper = |best: (i64, usize), entry: (i64, usize)| {
                std::hint::select_unpredictable(entry.0 > best.0, entry, best)
            };
            let (key, position) = frontier
                .iter()
                .copied()
                .zip(0..)
                .fold((i64::MIN, 0), deeper);
            frontier.swap_remove(position);
            for parent in distinct(self.node(Member(key as u16 as u32)).parents) {
                toggle(self, &mut frontier, parent);
            }
        }
        self.step.frontier = frontier;
    }

    /// Tries the suspects in random order. A scaling may go only once the additions are down to
    /// `before`.
    fn delete_suspects(&mut self, before: usize, random: &mut Random) {
        while !self.step.suspects.is_empty() {
            let suspect = self
                .step
                .suspects
                .swap_remove(random.below(self.step.suspects.len()));
            if self.additions <= before || !matches!(self.node(suspect).origin, Origin::Scaled(_)) {
                self.try_delete(suspect, random);
            }
        }
    }

    /// Deletes a member that is no target. In a free basis a generator first hands over to a
    /// neighbour.
    fn try_delete(&mut self, member: Member, random: &mut Random) -> bool {
        if self.basis == Basis::Free
            && self.node(member).origin == Origin::Generator
            && self.node(member).rows == 0
        {
            self.try_swap(member, self.random_neighbour(member, random));
        }
        self.try_remove(member)
    }

    /// Deletes those of `members` that can go, and then the helpers that only they needed.
    pub fn prune(&mut self, members: &[Member], random: &mut Random) {
        self.step.suspects.clear();
        for &member in members {
            self.suspect(member);
        }
        self.prune_suspects(random);
    }

    /// Prunes `members`, and the helpers that their spare triples may have made redundant.
    pub fn prune_around(&mut self, members: &[Member], random: &mut Random) {
        self.step.suspects.clear();
        for &member in members {
            let node = *self.node(member);
            for position in 0..self.triples[member].len() {
                let pair = self.triples[member][position];
                let derives = |child: Member, other: Member| {
                    self.node(child).parents.contains(&member)
                        && self.node(child).parents.contains(&other)
                };
                if node.rows > 0
                    && !(derives(pair[0], pair[1])
                        || derives(pair[1], pair[0])
                        || pair.iter().all(|parent| node.parents.contains(parent)))
                {
                    self.suspect_cycle(
                        if node.origin == Origin::Sum {
                            node.parents
                        } else {
                            [member; 2]
                        },
                        pair,
                    );
                }
            }
        }
        for &member in members {
            self.suspect(member);
        }
        self.prune_suspects(random);
    }

    fn prune_suspects(&mut self, random: &mut Random) {
        while let Some(suspect) = self.step.suspects.pop() {
            let node = *self.node(suspect);
            if node.origin == Origin::Vacant {
                continue;
            }
            self.step.neighbours.clear();
            self.step
                .neighbours
                .extend(self.triples[suspect].as_flattened());
            if let Origin::Scaled(_) = node.origin {
                self.step.neighbours.push(node.parents[0]);
            }
            if self.try_delete(suspect, random) {
                for position in 0..self.step.neighbours.len() {
                    self.suspect(self.step.neighbours[position]);
                }
            }
        }
    }

    /// A generator that `member` is derived from, and its child on the way there.
    pub fn generator_below(&self, mut member: Member, random: &mut Random) -> (Member, Member) {
        if self.node(member).origin == Origin::Generator {
            return (member, self.random_neighbour(member, random));
        }
        loop {
            let parent = random.pick(&self.node(member).parents);
            if self.node(parent).origin == Origin::Generator {
                return (parent, member);
            }
            member = parent;
        }
    }

    fn swap_near(&mut self, center: Member, random: &mut Random) {
        let (old, new) = self.generator_below(center, random);
        if self.try_swap(old, new) {
            self.try_remove(old);
        }
    }
}
