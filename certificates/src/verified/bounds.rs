//! Checks a lower bound for an accepted program, and says how much of it is proved.

use std::collections::HashMap;

use super::{Verified, independent_over};
use crate::algebra::echelon::independent_mod;
use crate::algebra::limits::{CERTIFICATE_WORK, MAX_LINES, Work, at_most};
use crate::algebra::rejection::require;
use crate::evidence::bound::{Evidence, LegBound, LowerBound, Required};
use crate::{Form, Leg, Prime, Rejection, Ring};

/// The most products times monomials that are eliminated. Each takes up to two bits.
const MAX_PRODUCT_BITS: usize = 1 << 31;

#[derive(Clone, Debug, Default)]
pub(super) struct Bounds {
    /// The bound as it was handed in. Its evidence is about the legs as they stand.
    stated: Option<LowerBound>,
    /// The same without its part for W, where the products do not settle W.
    narrowed: Option<LowerBound>,
}

impl Verified {
    /// Checks a lower bound for these products, and attaches it.
    ///
    /// Linearly dependent products can be summed by another W, so there the bound on W is dropped.
    pub fn with_lower_bound(self, lower_bound: LowerBound) -> Result<Self, Rejection> {
        self.with_lower_bound_within(lower_bound, &mut Work::new(CERTIFICATE_WORK))
    }

    pub(super) fn with_lower_bound_within(
        self,
        bound: LowerBound,
        work: &mut Work,
    ) -> Result<Self, Rejection> {
        if !self.reduces_mod(Prime::Two, work)? {
            return Err(Rejection::Malformed(
                "the program does not reduce mod 2, so it is outside the bound's scope".into(),
            ));
        }
        require(bound.basis == self.basis(), "the bound is for the other basis model")?;
        self.check_leg_bounds(Prime::Two, bound.additions, &bound.legs, work)?;
        let narrowed = (!self.products_are_independent(work)).then(|| {
            let mut narrowed = bound.clone();
            narrowed.additions -= bound.legs[Leg::W as usize].additions;
            narrowed.legs[Leg::W as usize] =
                LegBound { leg: Leg::W, additions: 0, evidence: Evidence::Counting {} };
            narrowed
        });
        Ok(Self { bounds: Bounds { stated: Some(bound), narrowed }, ..self })
    }

    fn check_leg_bounds(
        &self,
        prime: Prime,
        total: usize,
        legs: &[LegBound],
        work: &mut Work,
    ) -> Result<(), Rejection> {
        let listed = legs.iter().map(|bound| &bound.leg);
        require(listed.eq(self.problem().legs()), "the bound does not list each leg once, in order")?;
        for LegBound { leg, additions, .. } in legs {
            let fault = format!("the program for {leg} is shorter than its bound");
            require(*additions <= self.core_tally(*leg).additions, &fault)?;
        }
        let sum: usize = legs.iter().map(|bound| bound.additions).sum();
        require(total == sum, "the bound is not the sum of its legs")?;
        for (LegBound { leg, additions, evidence }, matrix) in legs.iter().zip(self.legs()) {
            let required = Required::modulo(prime, matrix, *leg, self.basis(), work)?;
            let helpers = additions.saturating_sub(required.additions(0));
            required.check(helpers, evidence, work).map_err(|rejection| match rejection {
                Rejection::BadEvidence(fault) => Rejection::BadEvidence(format!("leg {leg}: {fault}")),
                other => other,
            })?;
        }
        Ok(())
    }

    /// Whether the products are shown to be linearly independent, so that no other W sums them to C.
    pub fn products_settle_w(&self) -> bool {
        self.products_are_independent(&mut Work::default())
    }

    fn products_are_independent(&self, work: &mut Work) -> bool {
        let [left, right, _] = self.legs() else { return true };
        let pairs = || left.rows.iter().zip(&right.rows);
        let mut independent = || {
            let terms: usize = pairs().map(|(u, v)| u.weight() * v.weight()).sum();
            at_most("terms in the products", terms, 4 * MAX_LINES)?;
            work.spend(40 * terms)?;
            let mut numbers: HashMap<usize, usize> = HashMap::new();
            let mut number = |monomial: usize| {
                let next = numbers.len();
                if left.columns * right.columns <= 1 << 16 {
                    monomial
                } else {
                    *numbers.entry(monomial).or_insert(next)
                }
            };
            let mut product = |(u, v): (&Form, &Form)| {
                let terms = u.terms().iter().flat_map(|x| v.terms().iter().map(move |y| (x, y)));
                Form::from_terms(terms.map(|((i, x), (j, y))| (number(i * right.columns + j), x * y)))
            };
            let products: Vec<Form> = pairs().map(&mut product).collect();
            at_most(
                "products times monomials",
                products.len() * numbers.len().max(1 << 14),
                MAX_PRODUCT_BITS,
            )?;
            independent_over(self.ring(), &products, work)
        };
        // Past a limit nothing is shown, and the narrower claim is the one that is proved.
        independent() == Ok(true)
    }

    /// Whether the program has a value mod `prime`, with its basis changes invertible there.
    fn reduces_mod(&self, prime: Prime, work: &mut Work) -> Result<bool, Rejection> {
        Ok(self.ring() != Ring::Q && independent_mod(prime, &self.generators, work)?)
    }

    /// Whether a bound over F2 applies: the program reduces mod 2, with its basis changes invertible.
    pub fn admits_lower_bound(&self) -> bool {
        self.reduces_mod(Prime::Two, &mut Work::default()) == Ok(true)
    }

    /// The checked lower bound for these products.
    pub fn lower_bound(&self) -> Option<&LowerBound> {
        self.bounds.narrowed.as_ref().or(self.stated_lower_bound())
    }

    /// The bound as its certificate has it. It holds for these legs, and so for these products
    /// unless [`Self::leaves_w_open`].
    pub fn stated_lower_bound(&self) -> Option<&LowerBound> {
        self.bounds.stated.as_ref()
    }

    /// Whether the lower bound leaves W out, because the products are not shown to be independent.
    pub fn leaves_w_open(&self) -> bool {
        self.bounds.narrowed.is_some()
    }

    /// Whether the program meets its checked lower bound.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound().is_some_and(|bound| bound.additions == self.counts().additions)
    }
}
