//! A value set under a limit on depth, and its local search.
//!
//! Each member has its *level*: the least depth at which the triples reach it. Levels are kept exact as helpers
//! come and go. A change runs on only through the members whose level it moves, and the limit soon ends that.

use fewadds_certificates::{Circuit, Signed};

use super::Member;
use super::index::Index;
use crate::support::arithmetic::Arithmetic;
use crate::support::random::Random;
use crate::support::tuning::shallow::{DELETE_CHANCE, REGROUP_CHANCE};

/// The level of a slot with no member.
const VACANT: u8 = u8::MAX;

#[derive(Clone, Default)]
struct Node {
    value: u64,
    level: u8,
    /// The highest level that it may have: 0 for an input, the limit for a target, and less for a helper.
    ceiling: u8,
    is_helper: bool,
    /// The other two members of each of its triples.
    triples: Vec<[Member; 2]>,
}

#[derive(Clone)]
pub(crate) struct ShallowSet<A> {
    nodes: Vec<Node>,
    index: Index<A>,
    vacant: Vec<Member>,
    inputs: usize,
    rows: Vec<u64>,
    limit: u8,
    found: Vec<[Member; 2]>,
    waiting: Vec<Member>,
    /// The levels that the present removal has changed.
    journal: Vec<(Member, u8)>,
    suspects: Vec<Member>,
}

impl<A: Arithmetic> ShallowSet<A> {
    /// The values of `start`, which has only sums and is within `limit`. `None` if fingerprints collide.
    pub fn new(start: &Circuit, limit: u8, random: &mut Random) -> Option<Self> {
        let (nodes, index) = (Vec::new(), Index::new(start.inputs + start.gates.len()));
        let (found, waiting, journal, suspects) = Default::default();
        let mut set = Self {
            nodes,
            index,
            vacant: Vec::new(),
            inputs: start.inputs,
            rows: Vec::new(),
            limit,
            found,
            waiting,
            journal,
            suspects,
        };
        let inputs: Vec<u64> = (0..start.inputs).map(|_| random.word()).collect();
        let values = super::circuit::fingerprints::<A>(start, &inputs);
        for (place, &value) in values.iter().enumerate().filter(|value| *value.1 != 0) {
            if set.index.find(value).is_none() {
                set.index.find_pairs(value, &mut set.found);
                let level = if place < start.inputs { 0 } else { set.level_among(&set.found) };
                set.insert(Node {
                    value,
                    level,
                    ceiling: limit.saturating_sub(1),
                    is_helper: place >= start.inputs,
                    triples: Vec::new(),
                });
            }
        }
        set.rows = super::circuit::outputs_among::<A>(start, &values);
        for &row in set.rows.iter().filter(|&&row| row != 0) {
            let node = &mut set.nodes[set.index.find(row)?.slot()];
            (node.is_helper, node.ceiling) = (false, limit);
        }
        set.nodes.iter().all(|node| node.level <= limit).then_some(set)
    }

    pub fn additions(&self) -> usize {
        self.nodes.len() - self.vacant.len() - self.inputs
    }

    #[inline]
    fn level(&self, member: Member) -> u8 {
        self.nodes[member.slot()].level
    }

    #[inline]
    fn level_among(&self, pairs: &[[Member; 2]]) -> u8 {
        pairs
            .iter()
            .fold(VACANT, |least, &[x, y]| least.min(self.level(x).max(self.level(y))))
            .saturating_add(1)
    }

    /// Adds a member whose triples have just been found, and lowers the levels that it can.
    fn insert(&mut self, node: Node) -> Member {
        let member = self.vacant.pop().unwrap_or_else(|| {
            self.nodes.push(Node::default());
            Member(self.nodes.len() as u32 - 1)
        });
        let mut triples = std::mem::take(&mut self.nodes[member.slot()].triples);
        triples.clone_from(&self.found);
        for &[x, y] in &triples {
            self.nodes[x.slot()].triples.push([member, y]);
            self.nodes[y.slot()].triples.push([member, x]);
        }
        self.index.insert(member, node.value);
        self.nodes[member.slot()] = Node { triples, ..node };
        self.waiting.push(member);
        while let Some(lowered) = self.waiting.pop() {
            for place in 0..self.nodes[lowered.slot()].triples.len() {
                let [x, y] = self.nodes[lowered.slot()].triples[place];
                let (other, child) = if self.level(x) < self.level(y) { (x, y) } else { (y, x) };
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
        let neighbours = self.nodes[member.slot()].triples.as_flattened();
        self.waiting.extend(
            neighbours.iter().filter(|other| (old + 1..VACANT).contains(&self.nodes[other.slot()].level)),
        );
    }

    /// Removes a helper, with those that are then out of reach, unless a target would pass the limit.
    fn try_remove(&mut self, helper: Member) -> bool {
        if !self.nodes[helper.slot()].is_helper || self.level(helper) == VACANT {
            return false;
        }
        self.journal.clear();
        self.raise(helper, VACANT);
        while let Some(member) = self.waiting.pop() {
            let node = &self.nodes[member.slot()];
            match self.level_among(&node.triples) {
                level if level <= node.level => {}
                level if level <= node.ceiling => self.raise(member, level),
                _ if node.is_helper => self.raise(member, VACANT),
                _ => {
                    self.waiting.clear();
                    self.journal
                        .iter()
                        .rev()
                        .for_each(|&(member, level)| self.nodes[member.slot()].level = level);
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
        while let Some(pair) = self.nodes[member.slot()].triples.pop() {
            for other in pair {
                self.nodes[other.slot()].triples.retain(|pair| !pair.contains(&member));
                self.suspects.push(other);
            }
        }
        self.nodes[member.slot()].value = 0;
        self.index.remove(member);
        self.vacant.push(member);
    }

    fn random_member(&self, random: &mut Random) -> Member {
        std::iter::repeat_with(|| Member(random.below(self.nodes.len()) as u32))
            .find(|&member| self.level(member) != VACANT)
            .unwrap_or_default()
    }

    fn random_neighbour(&self, member: Member, random: &mut Random) -> Member {
        match self.nodes[member.slot()].triples.as_flattened() {
            [] => member,
            neighbours => random.pick(neighbours),
        }
    }

    /// Proposes a helper, and deletes what it makes redundant. One that replaces none stays with the chance `keep`.
    pub fn step(&mut self, keep: f64, random: &mut Random) {
        let center = self.random_member(random);
        self.suspects.clear();
        if random.chance(DELETE_CHANCE) {
            self.suspects.push(center);
            return self.delete_suspects(None, random);
        }
        let other = match random.chance(REGROUP_CHANCE) {
            true => self.random_neighbour(self.random_neighbour(center, random), random),
            false => self.random_member(random),
        };
        let value = A::add(
            self.nodes[center.slot()].value,
            A::negate_if(self.nodes[other.slot()].value, random.word() & 1 == 1),
        );
        if value == 0 || self.index.find(value).is_some() {
            return;
        }
        self.index.find_pairs(value, &mut self.found);
        let level = self.level_among(&self.found);
        if self.found.len() < 2 || level >= self.limit {
            return;
        }
        // Only what it offers another way to, and the operands of that, can have become redundant.
        for (user, partner) in self.found.iter().flat_map(|&[x, y]| [(x, y), (y, x)]) {
            let node = &self.nodes[user.slot()];
            if node.level > 0 && level.max(self.nodes[partner.slot()].level) < node.ceiling {
                let operands = node
                    .triples
                    .iter()
                    .filter(|pair| pair.iter().all(|operand| self.nodes[operand.slot()].level < node.ceiling))
                    .flatten();
                self.suspects.extend(operands.filter(|operand| self.nodes[operand.slot()].is_helper));
            }
        }
        if self.suspects.is_empty() {
            return;
        }
        let before = self.additions();
        let helper =
            self.insert(Node { value, level, ceiling: self.limit - 1, is_helper: true, triples: Vec::new() });
        self.suspects.sort_unstable();
        self.suspects.dedup();
        self.delete_suspects(Some(helper), random);
        if self.additions() != before && (self.additions() < before || !random.chance(keep)) {
            self.try_remove(helper);
        }
    }

    fn delete_suspects(&mut self, spared: Option<Member>, random: &mut Random) {
        while !self.suspects.is_empty() {
            let suspect = self.suspects.swap_remove(random.below(self.suspects.len()));
            if Some(suspect) != spared {
                self.try_remove(suspect);
            }
        }
    }

    /// The program, with each member made at its level.
    pub fn circuit(&self) -> Circuit {
        let mut circuit = Circuit::new(self.inputs);
        let mut known = Circuit::identity(self.inputs).outputs;
        known.resize(self.nodes.len(), None);
        let look_up = |known: &[Option<Signed>], value: u64| {
            let slot = self.index.find(value).filter(|_| value != 0)?.slot();
            known[slot].map(|x| x.negated_if(self.nodes[slot].value != value))
        };
        for (slot, node) in (1..=self.limit)
            .flat_map(|level| self.nodes.iter().enumerate().filter(move |node| node.1.level == level))
        {
            let parents =
                node.triples.iter().find(|pair| pair.iter().all(|&parent| self.level(parent) < node.level));
            let Some([x, y]) = parents.map(|pair| pair.map(|parent| self.nodes[parent.slot()].value)) else {
                continue;
            };
            let x = A::negate_if(x, A::key(A::subtract(node.value, x)) != A::key(y));
            known[slot] = circuit.sum(look_up(&known, x), look_up(&known, A::subtract(node.value, x)));
        }
        circuit.outputs = self.rows.iter().map(|&row| look_up(&known, row)).collect();
        circuit
    }
}
