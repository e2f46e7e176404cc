//! Removes a helper or moves a generator, if every target can still be derived.
//!
//! The members that hung on it look for shallower parents. Those that find none are *lost*, and so
//! in turn may be their children. The closure is then run on the lost members alone, which gives
//! the same answer as a closure of the whole set.

use super::{DEPTH_GAP, Member, Node, Origin, ValueSet};
use crate::support::arithmetic::Arithmetic;

#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    is_lost: Vec<bool>,
    lost: Vec<Member>,
    /// The lost members that were derived again, with their new parents, in that order.
    regained: Vec<(Member, [Member; 2])>,
}

/// What is to become of the member whose derivation is taken away.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Root {
    Goes,
    MayReturn,
    MustReturn,
}

impl<A: Arithmetic> ValueSet<A> {
    /// Removes a helper, with any others that need it. Changes nothing that matters if a target
    /// needs it.
    pub fn try_remove(&mut self, helper: Member) -> bool {
        let is_stuck = |&other: &Member| {
            self.triples[other].len() == 1
                && self.node(other).rows > 0
                && self.node(other).origin == Origin::Sum
        };
        self.is_helper(helper)
            && !self.triples[helper].as_flattened().iter().any(is_stuck)
            && self.rederive_without(helper, Root::Goes)
    }

    /// Makes `new` a generator in place of `old`, if the closure then holds.
    pub fn try_swap(&mut self, old: Member, new: Member) -> bool {
        let node = *self.node(new);
        if node.origin == Origin::Generator {
            return false;
        }
        self.write(
            new,
            Node {
                origin: Origin::Generator,
                ..node
            },
        );
        // Unless the old generator follows from the new ones, those could be linearly dependent.
        let is_multiple = matches!(node.origin, Origin::Scaled(_)) && node.parents[0] == old;
        let swapped = self.rederive_without(
            old,
            if is_multiple {
                Root::MayReturn
            } else {
                Root::MustReturn
            },
        );
        self.write(
            new,
            if swapped {
                Node {
                    depth: node.depth.min(0),
                    ..*self.node(new)
                }
            } else {
                node
            },
        );
        swapped
    }

    fn rederive_without(&mut self, root: Member, fate: Root) -> bool {
        let mut scratch = std::mem::take(&mut self.repair);
        scratch.is_lost.resize(self.nodes.len(), false);
        self.lose(root, &mut scratch);
        self.regain(root, fate != Root::Goes, &mut scratch);
        let is_needed = |member: Member| {
            self.node(member).rows > 0 || (member == root && fate == Root::MustReturn)
        };
        let holds = !scratch
            .lost
            .iter()
            .any(|&member| scratch.is_lost[member.slot()] && is_needed(member));
        if holds {
            for &(member, parents) in &scratch.regained {
                let node = *self.node(member);
                let origin = if node.origin == Origin::Generator {
                    Origin::Sum
                } else {
                    node.origin
                };
                self.write(
                    member,
                    Node {
                        depth: self.depth_of(parents) + DEPTH_GAP,
                        parents,
                        origin,
                        ..node
                    },
                );
            }
        }
        for member in scratch.lost.drain(..) {
            if std::mem::take(&mut scratch.is_lost[member.slot()]) && holds {
                self.write(member, Node::default());
            }
        }
        self.repair = scratch;
        holds
    }

    /// Marks `root` as lost, and every member that cannot be hung on shallower parents instead.
    fn lose(&mut self, root: Member, Scratch { is_lost, lost, .. }: &mut Scratch) {
        is_lost[root.slot()] = true;
        lost.push(root);
        let mut next = 0;
        while let Some(&parent) = lost.get(next) {
            next += 1;
            for position in 0..self.triples[parent].len() {
                for child in self.triples[parent][position] {
                    let node = self.node(child);
                    if !((node.parents[0] == parent) | (node.parents[1] == parent))
                        || node.origin != Origin::Sum
                        || is_lost[child.slot()]
                    {
                        continue;
                    }
                    let usable = |&&[x, y]: &&[Member; 2]| {
                        !(is_lost[x.slot()] | is_lost[y.slot()])
                            & (self.depth_of([x, y]) < node.depth)
                    };
                    match self.triples[child].iter().find(usable) {
                        Some(&parents) => self.write(child, Node { parents, ..*node }),
                        None => {
                            is_lost[child.slot()] = true;
                            lost.push(child);
                        }
                    }
                }
            }
            for &child in self
                .scaled
                .iter()
                .filter(|&&child| self.node(child).parents[0] == parent)
            {
                if !std::mem::replace(&mut is_lost[child.slot()], true) {
                    lost.push(child);
                }
            }
        }
    }

    /// Closes the members that are not lost under triples.
    fn regain(
        &self,
        root: Member,
        may_return: bool,
        Scratch {
            is_lost,
            lost,
            regained,
        }: &mut Scratch,
    ) {
        let may_be_sum = |member: Member| {
            (may_return || member != root) && !matches!(self.node(member).origin, Origin::Scaled(_))
        };
        regained.clear();
        let mut next = 0;
        // A lost member's parents were lost before it, so in this order most return at first sight.
        for &member in lost.iter() {
            if !is_lost[member.slot()] || !may_be_sum(member) {
                continue;
            }
            let known = |&&[x, y]: &&[Member; 2]| !(is_lost[x.slot()] | is_lost[y.slot()]);
            let Some(&parents) = self.triples[member].iter().find(known) else {
                continue;
            };
            is_lost[member.slot()] = false;
            regained.push((member, parents));
            while let Some(&(parent, _)) = regained.get(next) {
                next += 1;
                for &[x, y] in &self.triples[parent] {
                    let y = if A::SCALES && x == y && is_lost[x.slot()] {
                        parent
                    } else {
                        y
                    };
                    if is_lost[x.slot()] != is_lost[y.slot()] {
                        let (child, other) = if is_lost[x.slot()] { (x, y) } else { (y, x) };
                        if may_be_sum(child) {
                            is_lost[child.slot()] = false;
                            regained.push((child, [parent, other]));
                        }
                    }
                }
                for &child in self
                    .scaled
                    .iter()
                    .filter(|&&child| child != root && self.node(child).parents[0] == parent)
                {
                    if std::mem::take(&mut is_lost[child.slot()]) {
                        regained.push((child, [parent; 2]));
                    }
                }
            }
        }
    }
}
