//! The step of the local search where shifts are free. It is the plain one, with the factors carried along.

use super::shifted::{Term, factors};
use super::{Heat, Member, Origin, ValueSet};
use crate::support::arithmetic::Arithmetic;
use crate::support::random::Random;

impl<A: Arithmetic> ValueSet<A> {
    #[inline]
    pub(super) fn propose_shifted(&mut self, center: Member, heat: &Heat, random: &mut Random) {
        let regrouping = self.triples.regrouping(center, random);
        let terms = regrouping.unwrap_or_else(|| {
            let other = self.random_member(random);
            self.triples.with_any_shift(center, other, random)
        });
        let Some(value) = self.triples.shifted.combine(terms).map(|sum| sum.value) else {
            return;
        };
        self.triples.look_at(value);
        let ways = self.triples.found.len() + self.triples.multiples().len();
        if ways < 2 {
            return;
        }
        self.step.suspects.clear();
        if regrouping.is_some() && ways == 2 {
            // The new value only offers another way around the center.
            self.suspect(center);
        } else {
            self.suspect_shifted_cycles(value);
        }
        self.try_helper(value, random.chance(heat.keep), random);
    }

    /// Suspects the members on the cycle that each spare triple of `value` closes.
    fn suspect_shifted_cycles(&mut self, value: u64) -> Option<()> {
        let first = self
            .triples
            .shifted
            .terms(value, *self.triples.found.first()?)?;
        for spare in 1..self.triples.found.len() {
            let other = self
                .triples
                .shifted
                .terms(value, self.triples.found[spare])?;
            self.add_terms(&first, 1.0);
            self.add_terms(&other, -1.0);
            self.expand_terms();
        }
        for place in 0..self.triples.multiples().len() {
            let member = self.triples.multiples()[place];
            let [x, y] = factors(self.value(member), [value; 2])?;
            self.add_terms(&first, x + y);
            self.add_terms(
                &[Term {
                    member,
                    factor: 1.0,
                }],
                -1.0,
            );
            self.expand_terms();
        }
        Some(())
    }

    #[inline]
    fn add_terms(&mut self, terms: &[Term], times: f64) {
        for &Term { member, factor } in terms {
            self.suspect(member);
            if self.node(member).origin != Origin::Sum {
                continue;
            }
            let factor = factor * times;
            let known = &mut self.step.terms;
            match known.iter().position(|term| term.member == member) {
                Some(place) if known[place].factor == -factor => drop(known.swap_remove(place)),
                Some(place) => known[place].factor += factor,
                None => known.push(Term { member, factor }),
            }
        }
    }

    /// Replaces the deepest term by those of its parents, until they all cancel.
    fn expand_terms(&mut self) {
        let depth_at = |set: &Self, place: usize| set.node(set.step.terms[place].member).depth;
        while let Some(deepest) =
            (0..self.step.terms.len()).max_by_key(|&place| depth_at(self, place))
        {
            let Term { member, factor } = self.step.terms.swap_remove(deepest);
            if let Some(terms) = self
                .triples
                .shifted
                .terms_of(member, self.node(member).parents)
            {
                self.add_terms(&terms, factor);
            }
        }
    }
}
