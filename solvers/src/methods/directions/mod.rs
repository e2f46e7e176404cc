//! Local search for few additions where scalings are free.
//!
//! Values that differ by a factor are then the same, so a member is a *direction*, and a triple is
//! any three members on one line. A new helper is where two lines through members meet. Over Q any
//! two members of a triple give the third. Over Z they give it only if that needs no division, so
//! the members are exact vectors, and each change derives them all anew. That limits the method to
//! small matrices, where the [value sets](super::value_set) know too few constants to do the same.

mod circuit;
mod set;
mod vector;
mod view;

use fewadds_certificates::{Circuit, Ring};
use set::{DirectionSet, MAX_TRIPLES, Role};
use vector::{Vector, combination, meeting};

use crate::support::circuits::{is_integral, tidy};
use crate::support::clock::Clock;
use crate::support::objective::Score;
use crate::support::random::Random;
use crate::support::tuning::directions::{
    CYCLE_GROWTH, DELETE_CHANCE, FIRST_CYCLE, KEEP, REGROUP_CHANCE, STEP_WEIGHT, STRIDE,
};
use crate::support::walk::{Cycles, Walk};

/// One annealing walk on the directions of one leg.
pub(crate) struct DirectionWalker {
    set: DirectionSet,
    random: Random,
    best: Circuit,
    /// The set's cost when it last gave a circuit.
    written_at: Score,
    suspects: Vec<usize>,
    cycles: Cycles,
}

impl DirectionWalker {
    /// A walk over Z or Q from `start` that stays within `max_depth`, if a set can hold that.
    pub fn new(
        start: &Circuit,
        ring: Ring,
        max_depth: Option<usize>,
        mut random: Random,
    ) -> Option<Self> {
        let set = DirectionSet::new(start, ring, max_depth, &mut random)?;
        Some(Self {
            best: start.clone(),
            written_at: Score::of_additions(usize::MAX),
            suspects: Vec::new(),
            cycles: Cycles::new(FIRST_CYCLE * set.members.len() as u64, CYCLE_GROWTH),
            set,
            random,
        })
    }

    /// The circuit where the walk is now.
    pub fn present_circuit(&self) -> Circuit {
        tidy(&self.set.circuit(), self.set.ring)
    }

    fn random_member(&mut self) -> usize {
        self.random.pick(&self.set.derivation.order)
    }

    /// Where x = a + b = c + d, the direction of a − c, which is that of d − b.
    fn regrouped(&mut self, center: usize) -> Option<Vector> {
        let triples = &self.set.members[center].triples;
        let (first, second) = self.random.two_below(triples.len());
        let one = &triples[first];
        let other = &triples[second];
        let side = self.random.below(2);
        combination(
            other.own * one.factors[0],
            &self.set.members[one.others[0]].vector,
            -one.own * other.factors[side],
            &self.set.members[other.others[side]].vector,
        )
    }

    /// A point where the line from `center` to any member meets another line.
    fn crossing(&mut self, center: usize) -> Option<Vector> {
        let partner = self.random_member();
        if partner == center {
            return None;
        }
        let DirectionSet {
            view,
            members,
            derivation,
            ..
        } = &mut self.set;
        let others = derivation
            .order
            .iter()
            .filter(|&&other| other != center && other != partner);
        view.look_from_line(
            [&members[center].shadow, &members[partner].shadow],
            others.map(|&other| (other, &members[other].shadow)),
        );
        // A line through either end meets this one there.
        view.pairs.retain(|&[x, y]| {
            let has_end =
                |others: &[usize; 2]| others.contains(&center) || others.contains(&partner);
            !members[x]
                .triples
                .iter()
                .any(|triple| triple.others.contains(&y) && has_end(&triple.others))
        });
        if view.pairs.is_empty() {
            return None;
        }
        let line = self.random.pick(&view.pairs);
        let vectors = |line: [usize; 2]| line.map(|member| &members[member].vector[..]);
        meeting(vectors([center, partner]), vectors(line))
    }

    /// The helpers in the triples that were just found, and those that they are derived from.
    fn suspect_ancestors(&mut self) {
        self.suspects.clear();
        let mut waiting: Vec<usize> = self
            .set
            .found
            .iter()
            .flat_map(|triple| triple.others)
            .collect();
        let mut is_met = vec![false; self.set.members.len()];
        while let Some(member) = waiting.pop() {
            if member < self.set.inputs || std::mem::replace(&mut is_met[member], true) {
                continue;
            }
            waiting.extend(self.set.derivation.ways[member].others);
            self.suspects.push(member);
        }
    }

    fn try_remove(&mut self, member: usize) -> bool {
        let members = &self.set.members;
        let is_only_way_of_target = |&other: &usize| {
            members[other].role == Role::Target && members[other].triples.len() == 1
        };
        let mut neighbours = members[member]
            .triples
            .iter()
            .flat_map(|triple| &triple.others);
        members[member].role == Role::Helper
            && !neighbours.any(is_only_way_of_target)
            && self.set.derive_without(Some(member))
    }

    /// Proposes a helper, and deletes what that makes redundant. One that replaces none stays with
    /// the chance `keep`.
    fn step(&mut self, keep: f64) {
        let center = self.random_member();
        if self.random.chance(DELETE_CHANCE) {
            self.try_remove(center);
            return;
        }
        let regroups =
            self.set.members[center].triples.len() >= 2 && self.random.chance(REGROUP_CHANCE);
        let proposal = if regroups {
            self.regrouped(center)
        } else {
            self.crossing(center)
        };
        let Some(vector) = proposal else {
            return;
        };
        self.set.look_at(&vector);
        let found = &self.set.found;
        if !(2..=MAX_TRIPLES).contains(&found.len())
            || !found.iter().any(|triple| self.set.gives(triple))
        {
            return;
        }
        if regroups && found.len() == 2 {
            // The new direction only offers another way around the center.
            self.suspects.clear();
            self.suspects.push(center);
        } else {
            self.suspect_ancestors();
        }
        let helper = self.set.insert(vector, Role::Helper);
        let mut has_replaced = false;
        while !self.suspects.is_empty() {
            let suspect = self
                .suspects
                .swap_remove(self.random.below(self.suspects.len()));
            has_replaced |= self.try_remove(suspect);
        }
        if has_replaced {
            return;
        }
        if self.random.chance(keep) {
            self.set.derive_without(None);
        } else {
            self.set.detach(helper);
        }
    }

    /// Writes the set out if it looks better than ever, and keeps that circuit if it is.
    fn note_progress(&mut self) {
        if self.set.additions() > self.written_at.count {
            return;
        }
        let cost = self.set.cost();
        if cost >= self.written_at {
            return;
        }
        self.written_at = cost;
        let circuit = self.present_circuit();
        let is_in_ring = self.set.ring == Ring::Q || is_integral(&circuit);
        if is_in_ring && Score::of(&circuit) < self.best_cost() {
            self.best = circuit;
        }
    }
}

impl Walk for DirectionWalker {
    fn best_cost(&self) -> Score {
        Score::of(&self.best)
    }

    fn best_circuit(&self) -> Circuit {
        self.best.clone()
    }

    fn run(&mut self, clock: &Clock, floor: usize) -> u64 {
        let mut steps = 0;
        while steps < clock.steps_left() && self.best.additions() > floor && !clock.expired() {
            let keep = KEEP.at(self.cycles.progress());
            for _ in 0..STRIDE {
                self.step(keep);
                self.note_progress();
            }
            steps += STRIDE * STEP_WEIGHT;
            self.cycles.advance(STRIDE);
        }
        steps
    }
}

#[cfg(test)]
mod tests {
    use fewadds_certificates::Matrix;

    use super::*;
    use crate::methods::greedy::greedy_circuit;
    use crate::support::depth::depth_of;

    #[test]
    fn hundreds_of_members_on_one_line_get_no_walk() {
        let rows: Vec<[i64; 2]> = (2..500).map(|factor| [1, factor]).collect();
        let start = greedy_circuit(&Matrix::from_integers(&rows), &Clock::endless());
        assert!(DirectionWalker::new(&start, Ring::Z, None, Random::new(0, 0)).is_none());
    }

    #[test]
    fn every_state_of_a_walk_computes_the_matrix_within_its_limit() {
        let mut random = Random::new(0, 0);
        for round in 0..40 {
            let ring = if round % 2 == 0 { Ring::Z } else { Ring::Q };
            let columns = 1 + random.below(5);
            let mut row = || (0..columns).map(|_| random.below(9) as i64 - 4).collect();
            let rows: Vec<Vec<i64>> = (0..6).map(|_| row()).collect();
            let matrix = Matrix::from_integers(&rows);
            let start = greedy_circuit(&matrix, &Clock::endless());
            let limit = depth_of(&start) + round % 3;
            let mut walker =
                DirectionWalker::new(&start, ring, Some(limit), random.fork()).unwrap();
            for _ in 0..20 {
                walker.run(&Clock::of_steps(2000), 0);
                for circuit in [walker.present_circuit(), walker.best_circuit()] {
                    assert_eq!(circuit.matrix(), matrix);
                    assert!(depth_of(&circuit) <= limit);
                }
            }
            assert!(ring == Ring::Q || is_integral(&walker.best_circuit()));
            assert!(walker.best_cost() <= Score::of(&start));
        }
    }
}
