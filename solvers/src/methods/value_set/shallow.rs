//! A value set under a limit on depth, and its local search.
//!
//! Each member has its *level*: the least depth at which the triples reach it. Levels are kept
//! exact as helpers come and go. A change runs on only through the members whose level it moves,
//! and the limit soon ends that.
//!
//! A start may be too deep. Its late targets may then stay as deep as they are, but whatever depth
//! they lose is lost for good.

use fewadds_certificates::{Circuit, Signed};

use super::Member;
use super::circuit::{outputs_among, store_for};
use super::shifted::{Term, shifted_sum};
use super::triples::Triples;
use crate::support::arithmetic::Arithmetic;
use crate::support::depth::{DepthLimit, depth_of};
use crate::support::objective::Score;
use crate::support::random::Random;
use crate::support::tuning::shallow::{
    DELETE_CHANCE, PAIR_CHANCE, PAIR_CHANCE_IF_LOOSE, PAIR_KEEP, REGROUP_CHANCE,
};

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

    fn random_member(&self, random: &mut Random) -> Member {
        std::iter::repeat_with(|| Member(random.below(self.nodes.len()) as u32))
            .find(|&member| self.level(member) != VACANT)
            .unwrap_or_default()
    }

    /// One of the shallowest ways to `member`, unless it is an input.
    #[inline]
    fn random_way(&self, member: Member, random: &mut Random) -> Option<[Member; 2]> {
        let triples = &self.triples[member];
        let (before, after) = triples.split_at(random.below(triples.len().max(1)));
        let is_way = |pair: &&[Member; 2]| pair.iter().all(|&x| self.level(x) < self.level(member));
        after.iter().chain(before).find(is_way).copied()
    }

    /// An operand of such a way, or `member` itself.
    fn random_operand(&self, member: Member, random: &mut Random) -> Member {
        self.random_way(member, random)
            .map_or(member, |pair| random.pick(&pair))
    }

    /// The sum or the difference of two members, unless it is 0 or a member.
    fn new_sum(&self, members: [Member; 2], random: &mut Random) -> Option<u64> {
        let [x, y] = members.map(|member| self.nodes[member.slot()].value);
        Some(A::add(x, A::negate_if(y, random.word() & 1 == 1))).filter(|&value| self.is_new(value))
    }

    fn is_new(&self, value: u64) -> bool {
        value != 0 && self.triples.find(value).is_none()
    }

    /// Finds the triples of a new value, and from them its level.
    fn look_at(&mut self, value: u64) -> u8 {
        self.triples.look_at(value);
        self.level_among(&self.triples.found)
    }

    /// Notes what the value just looked at could make redundant: the operands of what it offers
    /// another way to.
    fn suspect_rivals(&mut self, level: u8) {
        let pairs = self
            .triples
            .found
            .iter()
            .flat_map(|&[x, y]| [(x, y), (y, x)]);
        // A multiple needs no partner, so an input stands in.
        let multiples = self
            .triples
            .multiples()
            .iter()
            .map(|&user| (user, Member(0)));
        for (user, partner) in pairs.chain(multiples) {
            let node = &self.nodes[user.slot()];
            if node.level > 0 && level.max(self.nodes[partner.slot()].level) < node.ceiling {
                let operands = self.triples[user]
                    .iter()
                    .filter(|pair| {
                        pair.iter()
                            .all(|operand| self.nodes[operand.slot()].level < node.ceiling)
                    })
                    .flatten();
                self.suspects
                    .extend(operands.filter(|operand| self.nodes[operand.slot()].is_helper));
            }
        }
    }

    fn insert_helper(&mut self, value: u64, level: u8) -> Member {
        self.insert(Node {
            value,
            level,
            ceiling: self.top - 1,
            is_helper: true,
        })
    }

    /// Proposes a helper or two, and deletes what that makes redundant. A loss of one is taken with
    /// the chance `keep`.
    pub fn step(&mut self, keep: f64, random: &mut Random) {
        let center = self.random_member(random);
        self.suspects.clear();
        if A::SHIFTS {
            self.triples.shifted.begin_step();
        }
        if random.chance(DELETE_CHANCE) {
            self.suspects.push(center);
            self.delete_suspects(&[], random);
        } else if random.chance(self.pair_chance) {
            self.propose_two(center, keep * PAIR_KEEP, random);
        } else {
            self.propose_one(center, keep, random);
        }
    }

    /// A new sum of members near `center`, or of that and any other.
    #[inline]
    fn random_sum(&mut self, center: Member, random: &mut Random) -> Option<u64> {
        if A::SHIFTS {
            let terms = self.triples.regrouping(center, random).unwrap_or_else(|| {
                let other = self.random_member(random);
                self.triples.with_any_shift(center, other, random)
            });
            return Some(self.triples.shifted.combine(terms)?.value);
        }
        let other = if random.chance(REGROUP_CHANCE) {
            self.triples
                .random_neighbour(self.triples.random_neighbour(center, random), random)
        } else {
            self.random_member(random)
        };
        self.new_sum([center, other], random)
    }

    fn propose_one(&mut self, center: Member, keep: f64, random: &mut Random) {
        let Some(value) = self.random_sum(center, random) else {
            return;
        };
        let level = self.look_at(value);
        if self.triples.found.len() + self.triples.multiples().len() < 2 || level >= self.top {
            return;
        }
        self.suspect_rivals(level);
        if self.suspects.is_empty() {
            return;
        }
        let before = self.additions();
        let helper = self.insert_helper(value, level);
        self.delete_suspects(&[helper], random);
        if self.additions() != before && (self.additions() < before || !random.chance(keep)) {
            self.try_remove(helper);
        }
    }

    /// Two new values that make `user` from four members, as (w + x) + (y + z) or as ((w + x) + y)
    /// + z.
    fn other_way(&mut self, user: Member, random: &mut Random) -> Option<[u64; 2]> {
        let leaf = |random: &mut Random| {
            (0..2 + random.below(2)).fold(user, |member, _| self.random_operand(member, random))
        };
        let pair = [
            leaf(random),
            if random.chance(REGROUP_CHANCE) {
                leaf(random)
            } else {
                self.random_member(random)
            },
        ];
        let &Node { value, ceiling, .. } = &self.nodes[user.slot()];
        let level = self.level_among(&[pair]);
        let first = (level < ceiling).then(|| self.new_sum(pair, random))??;
        let rest = Some(A::subtract(value, first)).filter(|&rest| self.is_new(rest))?;
        if self.look_at(rest) < ceiling && random.chance(0.5) {
            return Some([first, rest]);
        }
        let mut pair =
            (!self.triples.found.is_empty()).then(|| random.pick(&self.triples.found))?;
        pair.swap(0, random.below(2));
        let [y, z] = pair.map(|member| &self.nodes[member.slot()]);
        let second = A::add(
            first,
            A::negate_if(
                y.value,
                A::key(A::subtract(rest, y.value)) != A::key(z.value),
            ),
        );
        let is_within = level.max(y.level) + 1 < ceiling && z.level < ceiling;
        (is_within && self.is_new(second)).then_some([first, second])
    }

    /// A term of `user`, two or three levels down.
    fn random_term(&self, user: Member, random: &mut Random) -> Term {
        let mut term = Term {
            member: user,
            factor: 1.0,
        };
        for _ in 0..2 + random.below(2) {
            let way = self.random_way(term.member, random);
            if let Some(terms) = way.and_then(|way| self.triples.shifted.terms_of(term.member, way))
            {
                let factor = term.factor;
                term = random.pick(&terms);
                term.factor *= factor;
            }
        }
        term
    }

    /// [`Self::other_way`], where shifts are free.
    fn other_shifted_way(&mut self, user: Member, random: &mut Random) -> Option<[u64; 2]> {
        let w = self.random_term(user, random);
        let x = self.random_term(user, random);
        let ceiling = self.nodes[user.slot()].ceiling;
        let level = self.level_among(&[[w.member, x.member]]);
        let first = (level < ceiling).then(|| self.triples.shifted.combine([w, x]))??;
        let minus_user = Term {
            member: user,
            factor: -1.0,
        };
        let rest = self.triples.shifted.combine([w, x, minus_user])?;
        if self.look_at(rest.value) < ceiling && random.chance(0.5) {
            return Some([first.value, rest.value]);
        }
        let mut pair =
            (!self.triples.found.is_empty()).then(|| random.pick(&self.triples.found))?;
        pair.swap(0, random.below(2));
        let [y, mut z] = self.triples.shifted.terms(rest.value, pair)?;
        // w + x − user = y + z, so user + z = w + x − y.
        z.factor *= -rest.factor;
        let is_within =
            level.max(self.level(y.member)) + 1 < ceiling && self.level(z.member) < ceiling;
        let second = is_within.then(|| self.triples.shifted.combine([minus_user, z]))??;
        Some([first.value, second.value])
    }

    /// Near the least depth one helper seldom gives a member another way, so those moves alone soon
    /// get stuck.
    fn propose_two(&mut self, user: Member, keep: f64, random: &mut Random) {
        let values = match self.level(user) {
            0 | 1 => None,
            _ if A::SHIFTS => self.other_shifted_way(user, random),
            _ => self.other_way(user, random),
        };
        let Some(values) = values else {
            return;
        };
        if A::key(values[0]) == A::key(values[1]) {
            return;
        }
        let before = self.additions();
        let helpers = values.map(|value| {
            let level = self.look_at(value);
            self.suspect_rivals(level);
            self.insert_helper(value, level)
        });
        self.delete_suspects(&helpers, random);
        if self.additions() == before + 1 && !random.chance(keep) {
            let level = self.look_at(self.detached);
            self.insert_helper(self.detached, level);
        }
        for helper in helpers.into_iter().rev() {
            self.try_remove(helper);
        }
    }

    fn delete_suspects(&mut self, spared: &[Member], random: &mut Random) {
        self.suspects.sort_unstable();
        self.suspects.dedup();
        while !self.suspects.is_empty() {
            let suspect = self.suspects.swap_remove(random.below(self.suspects.len()));
            if !spared.contains(&suspect) {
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

#[cfg(test)]
mod tests {
    use fewadds_certificates::Matrix;

    use super::*;
    use crate::support::arithmetic::{Integers, ModTwo};
    use crate::support::circuits::matrix_over;
    use crate::support::depth::{least_depth, with_shallowest_trees};

    /// The level of each slot, by trying all pairs of members again and again.
    fn plain_levels<A: Arithmetic>(set: &ShallowSet<A>, gone: Option<usize>) -> Vec<u8> {
        let slots = 0..set.nodes.len();
        let is_there = |slot: usize| set.nodes[slot].level != VACANT && Some(slot) != gone;
        let mut levels = vec![VACANT; set.nodes.len()];
        levels[..set.inputs].fill(0);
        for level in 1..=set.top {
            let lower: Vec<usize> = slots.clone().filter(|&slot| levels[slot] < level).collect();
            let mut sums = Vec::new();
            for (place, &x) in lower.iter().enumerate() {
                for &y in &lower[..place] {
                    let [x, y] = [x, y].map(|slot| set.nodes[slot].value);
                    sums.extend([A::add(x, y), A::subtract(x, y)].map(A::key));
                }
            }
            for slot in slots.clone().filter(|&slot| is_there(slot)) {
                if sums.contains(&A::key(set.nodes[slot].value)) {
                    levels[slot] = levels[slot].min(level);
                }
            }
        }
        levels
    }

    fn walk_and_compare<A: Arithmetic>(entries: &[i64], slack: usize) {
        let mut random = Random::new(1, 0);
        let rows: Vec<Vec<i64>> = (0..10)
            .map(|_| (0..8).map(|_| random.pick(entries)).collect())
            .collect();
        let matrix = Matrix::from_integers(&rows);
        let least = least_depth(&matrix);
        let depth = least + slack;
        let trees = with_shallowest_trees(Circuit::identity(8), &matrix);
        let mut set =
            ShallowSet::<A>::new(&trees, DepthLimit { depth, least }, &mut random).unwrap();
        let mut verdicts = Vec::new();
        for _ in 0..300 {
            for _ in 0..30 {
                set.step(0.2, &mut random);
            }
            let levels: Vec<u8> = set.nodes.iter().map(|node| node.level).collect();
            assert_eq!(levels, plain_levels(&set, None));

            let member = set.random_member(&mut random);
            let without = plain_levels(&set, Some(member.slot()));
            let is_lost = |(node, level): (&Node, &u8)| {
                node.level != VACANT && !node.is_helper && *level == VACANT
            };
            let may_go =
                set.nodes[member.slot()].is_helper && !set.nodes.iter().zip(&without).any(is_lost);
            assert_eq!(set.try_remove(member), may_go);
            verdicts.push(may_go);
        }
        assert!(verdicts.contains(&true) && verdicts.contains(&false));
        assert!(depth_of(&set.circuit()) <= depth);
        assert_eq!(matrix_over(&set.circuit(), A::RING), matrix);
    }

    #[test]
    fn levels_and_removals_agree_with_a_plain_closure() {
        for slack in [0, 2] {
            walk_and_compare::<ModTwo>(&[0, 1], slack);
            walk_and_compare::<Integers>(&[0, 0, 1, 1, -1], slack);
        }
    }
}
