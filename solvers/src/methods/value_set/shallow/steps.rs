//! The steps of the local search under a limit on depth: one new helper, or two.

use super::{Node, ShallowSet, VACANT};
use crate::methods::value_set::Member;
use crate::methods::value_set::shifted::Term;
use crate::support::arithmetic::Arithmetic;
use crate::support::random::Random;
use crate::support::tuning::shallow::{DELETE_CHANCE, PAIR_KEEP, REGROUP_CHANCE};

impl<A: Arithmetic> ShallowSet<A> {
    pub(super) fn random_member(&self, random: &mut Random) -> Member {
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
}
