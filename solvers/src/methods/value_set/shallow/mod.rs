//! A value set under a limit on depth.
//!
//! Each member has its *level*: the least depth at which the triples reach it. Levels are kept
//! exact as helpers come and go. A change runs on only through the members whose level it moves,
//! and the limit soon ends that.
//!
//! A start may be too deep. Its late targets may then stay as deep as they are, but whatever depth
//! they lose is lost for good.

mod steps;
#[cfg(test)]
mod tests;

use fewadds_certificates::{Circuit, Signed};

use super::Member;
use super::circuit::{outputs_among, store_for};
use super::shifted::shifted_sum;
use super::triples::Triples;
use crate::support::arithmetic::Arithmetic;
use crate::support::depth::{DepthLimit, depth_of};
use crate::support::objective::Score;
use crate::support::random::Random;
use crate::support::tuning::shallow::{PAIR_CHANCE, PAIR_CHANCE_IF_LOOSE};

/// The level of a slot with no member.
const VACANT: u8 = u8::MAX;
/// The highest level that a start or a limit can have.
const DEEPEST: usize = 250;

#[derive(Clone, Default)]
struct Node {
    value: u64,
    level: u8,
    /// The highest level that it may have: 0 for an input, the limit for a target, and less for a
    /// helper.
    ceiling: u8,
    is_helper: bool,
}

#[derive(Clone)]
pub(crate) struct ShallowSet<A> {
    nodes: Vec<Node>,
    triples: Triples<A>,
    inputs: usize,
    rows: Vec<u64>,
    limit: u8,
    /// The targets whose ceilings are still above the limit, and the highest of all ceilings.
    late: Vec<Member>,
    top: u8,
    pair_chance: f64,
    waiting: Vec<Member>,
    /// The levels that the present removal has changed.
    journal: Vec<(Member, u8)>,
    suspects: Vec<Member>,
    /// The value that was taken out last.
    detached: u64,
}

impl<A: Arithmetic> ShallowSet<A> {
    /// The values of `start`. `None` if it has a scaling, no sum or too many, or if fingerprints
    /// collide.
    pub fn new(start: &Circuit, limit: DepthLimit, random: &mut Random) -> Option<Self> {
        let has_only_sums = start.additions() == start.gates.len();
        let depth = depth_of(start);
        if !(has_only_sums || A::SHIFTS) || !(1..=DEEPEST).contains(&depth) {
            return None;
        }
        let inputs: Vec<u64> = (0..start.inputs).map(|_| random.word()).collect();
        let (triples, values) = store_for::<A>(start, &inputs)?;
        let pair_chance = if limit.is_loose() {
            PAIR_CHANCE_IF_LOOSE
        } else {
            PAIR_CHANCE
        };
        let limit = limit.depth.clamp(1, DEEPEST) as u8;
        let mut set = Self {
            nodes: Vec::new(),
            triples,
            inputs: start.inputs,
            rows: Vec::new(),
            limit,
            late: Vec::new(),
            top: limit.max(depth as u8),
            pair_chance,
            waiting: Vec::new(),
            journal: Vec::new(),
            suspects: Vec::new(),
            detached: 0,
        };
        for (place, &value) in values.iter().enumerate() {
            if !set.is_new(value) {
                continue;
            }
            let level = set.look_at(value);
            if place < start.inputs {
                set.insert(Node {
                    value,
                    ..Node::default()
                });
            } else {
                set.insert_helper(value, level);
            }
        }
        set.rows = outputs_among::<A>(start, &values);
        for &row in set.rows.iter().filter(|&&row| row != 0) {
            let target = set.triples.find(row)?;
            let node = &mut set.nodes[target.slot()];
            if std::mem::take(&mut node.is_helper) {
                node.ceiling = set.top;
                set.late.push(target);
            }
        }
        if set.nodes.iter().any(|node| node.level > set.top) {
            return None;
        }
        set.hold_gains_in_depth();
        Some(set)
    }

    pub fn is_within_limit(&self) -> bool {
        self.late.is_empty()
    }

    /// Lowers the ceiling of each late target to its level.
    #[inline]
    pub fn hold_gains_in_depth(&mut self) {
        let mut top = self.limit;
        self.late.retain(|target| {
            let node = &mut self.nodes[target.slot()];
            node.ceiling = node.level.max(self.limit);
            top = top.max(node.ceiling);
            node.ceiling > self.limit
        });
        if top < self.top {
            self.lower_top(top);
        }
    }

    /// Lowers the helpers' ceilings, and drops the helpers that are too deep for any target.
    fn lower_top(&mut self, top: u8) {
        self.top = top;
        for slot in 0..self.nodes.len() {
            let node = &mut self.nodes[slot];
            if !node.is_helper || node.level == VACANT {
                continue;
            }
            node.ceiling = top - 1;
            if node.level >= top {
                self.try_remove(Member(slot as u32));
            }
        }
    }

    pub fn additions(&self) -> usize {
        self.triples.members() - self.inputs
    }

    /// Its additions, and where shifts are free the bits of the adders.
    #[inline]
    pub fn cost(&self) -> Score {
        Score {
            count: self.additions(),
            scalings: self.triples.shifted.bits,
        }
    }

    #[inline]
    fn level(&self, member: Member) -> u8 {
        self.nodes[member.slot()].level
    }

    #[inline]
    fn level_among(&self, pairs: &[[Member; 2]]) -> u8 {
        pairs
            .iter()
            .fold(VACANT, |least, &[x, y]| {
                least.min(self.level(x).max(self.level(y)))
            })
            .saturating_add(1)
    }

    /// Adds a member whose triples have just been found, and lowers the levels that it can.
    fn insert(&mut self, node: Node) -> Member {
        let member = self.triples.take_slot();
        if member.slot() == self.nodes.len() {
            self.nodes.push(Node::default());
        }
        self.triples.attach(member, node.value);
        self.nodes[member.slot()] = node;
        self.waiting.push(member);
        while let Some(lowered) = self.waiting.pop() {
            for place in 0..self.triples[lowered].len() {
                let [x, y] = self.triples[lowered][place];
                let (other, child) = if self.level(x) < self.level(y) {
                    (x, y)
                } else {
                    (y, x)
                };
                let level = self.level(lowered).max(self.level(other)).saturating_add(1);
                if level < self.level(child) {
                    self.nodes[child.slot()].level = level;
                    self.waiting.push(child);
                }
            }
        }
        member
    }

    /// Raises a member to `level`, and notes those that may have stood on it.
    fn raise(&mut self, member: Member, level: u8) {
        let old = std::mem::replace(&mut self.nodes[member.slot()].level, level);
        self.journal.push((member, old));
        let neighbours = self.triples[member].as_flattened();
        self.waiting.extend(
            neighbours
                .iter()
                .filter(|other| (old + 1..VACANT).contains(&self.nodes[other.slot()].level)),
        );
    }

    /// Removes a helper, with those that are then out of reach, unless a target would pass the
    /// limit.
    fn try_remove(&mut self, helper: Member) -> bool {
        if !self.nodes[helper.slot()].is_helper || self.level(helper) == VACANT {
            return false;
        }
        self.journal.clear();
        self.raise(helper, VACANT);
        while let Some(member) = self.waiting.pop() {
            let node = &self.nodes[member.slot()];
            match self.level_among(&self.triples[member]) {
                level if level <= node.level => {}
                level if level <= node.ceiling => self.raise(member, level),
                _ if node.is_helper => self.raise(member, VACANT),
                _ => {
                    self.waiting.clear();
                    for &(member, level) in self.journal.iter().rev() {
                        self.nodes[member.slot()].level = level;
                    }
                    return false;
                }
            }
        }
        while let Some((member, _)) = self.journal.pop() {
            if self.level(member) == VACANT && self.nodes[member.slot()].value != 0 {
                self.detach(member);
            }
        }
        true
    }

    /// Takes a member out. Its neighbours may now be of no use, so they become suspects.
    fn detach(&mut self, member: Member) {
        self.suspects.extend(self.triples[member].as_flattened());
        self.detached = std::mem::take(&mut self.nodes[member.slot()].value);
        self.triples.detach(member);
    }

    fn is_new(&self, value: u64) -> bool {
        value != 0 && self.triples.find(value).is_none()
    }

    /// Finds the triples of a new value, and from them its level.
    fn look_at(&mut self, value: u64) -> u8 {
        self.triples.look_at(value);
        self.level_among(&self.triples.found)
    }

    fn insert_helper(&mut self, value: u64, level: u8) -> Member {
        self.insert(Node {
            value,
            level,
            ceiling: self.top - 1,
            is_helper: true,
        })
    }

    /// The program, with each member made at its level.
    pub fn circuit(&self) -> Circuit {
        let mut circuit = Circuit::new(self.inputs);
        let mut known = Circuit::identity(self.inputs).outputs;
        known.resize(self.nodes.len(), None);
        let look_up = |known: &[Option<Signed>], value: u64| {
            if value == 0 {
                return None;
            }
            let slot = self.triples.find(value)?.slot();
            known[slot].map(|x| x.negated_if(self.nodes[slot].value != value))
        };
        for (slot, node) in (1..=self.top).flat_map(|level| {
            self.nodes
                .iter()
                .enumerate()
                .filter(move |node| node.1.level == level)
        }) {
            let parents = self.triples[Member(slot as u32)]
                .iter()
                .find(|pair| pair.iter().all(|&parent| self.level(parent) < node.level));
            let Some([x, y]) =
                parents.map(|pair| pair.map(|parent| self.nodes[parent.slot()].value))
            else {
                continue;
            };
            if A::SHIFTS {
                let operands = [x, y].map(|parent| look_up(&known, parent));
                known[slot] = shifted_sum(&mut circuit, node.value, [x, y], operands);
                continue;
            }
            let x = A::negate_if(x, A::key(A::subtract(node.value, x)) != A::key(y));
            known[slot] = circuit.sum(
                look_up(&known, x),
                look_up(&known, A::subtract(node.value, x)),
            );
        }
        circuit.outputs = self.rows.iter().map(|&row| look_up(&known, row)).collect();
        circuit
    }
}
