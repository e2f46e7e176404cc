//! Checks a lower bound for an accepted program, and says how much of it is proved.

use std::collections::HashMap;

use super::{Verified, independent_over};
use crate::algebra::echelon::independent_mod;
use crate::algebra::limits::{CERTIFICATE_WORK, MAX_LINES, Work, at_most};
use crate::algebra::rejection::require;
use crate::evidence::bound::{
    BoundModThree, Evidence, LegBound, LowerBound, OrbitBound, ProvedBound, Required,
};
use crate::{Basis, Form, Leg, Number, Prime, Rejection, Ring};

/// The most products times monomials that are eliminated. Each takes up to two bits.
const MAX_PRODUCT_BITS: usize = 1 << 31;

static NOTHING_FOR_W: LegBound = LegBound { leg: Leg::W, additions: 0, evidence: Evidence::Counting {} };

#[derive(Clone, Debug, Default)]
pub(super) struct Bounds {
    /// The bound as it was handed in. Its evidence is about the legs as they stand.
    stated: Option<LowerBound>,
    /// The same without its part for W, where the products do not settle W.
    narrowed: Option<LowerBound>,
    mod_three: Option<BoundModThree>,
    orbit: Option<OrbitBound>,
    /// Whether the products settle W. It is worked out for the first bound that is attached.
    settles_w: Option<bool>,
}

impl Verified {
    /// Checks a lower bound for these products, and attaches it.
    ///
    /// Linearly dependent products can be summed by another W, so there the bound on W is dropped.
    pub fn with_lower_bound(self, lower_bound: LowerBound) -> Result<Self, Rejection> {
        self.with_lower_bound_within(lower_bound, &mut Work::new(CERTIFICATE_WORK))
    }

    pub(super) fn with_lower_bound_within(
        mut self,
        bound: LowerBound,
        work: &mut Work,
    ) -> Result<Self, Rejection> {
        self.check_leg_bounds(Prime::Two, bound.basis, bound.additions, &bound.legs, work)?;
        self.bounds.narrowed = self.leaves_w_open().then(|| {
            let mut narrowed = bound.clone();
            narrowed.additions -= bound.legs[Leg::W as usize].additions;
            narrowed.legs[Leg::W as usize] = NOTHING_FOR_W.clone();
            narrowed
        });
        self.bounds.stated = Some(bound);
        Ok(self)
    }

    /// The same for a bound mod 3. Where there are both, each leg takes the higher.
    pub fn with_bound_mod_three(self, bound: BoundModThree) -> Result<Self, Rejection> {
        self.with_bound_mod_three_within(bound, &mut Work::new(CERTIFICATE_WORK))
    }

    pub(super) fn with_bound_mod_three_within(
        mut self,
        bound: BoundModThree,
        work: &mut Work,
    ) -> Result<Self, Rejection> {
        self.check_leg_bounds(Prime::Three, bound.basis, bound.additions, &bound.legs, work)?;
        self.bounds.mod_three = Some(bound);
        Ok(self)
    }

    /// Checks a lower bound for the whole orbit of this scheme, and attaches it.
    pub fn with_orbit_bound(self, bound: OrbitBound) -> Result<Self, Rejection> {
        self.with_orbit_bound_within(bound, &mut Work::new(CERTIFICATE_WORK))
    }

    pub(super) fn with_orbit_bound_within(
        mut self,
        bound: OrbitBound,
        work: &mut Work,
    ) -> Result<Self, Rejection> {
        let is_in_scope = self.basis() == Basis::Fixed
            && self.reduces_mod(Prime::Two, work)?
            && self.products_are_independent(Ring::F2, work);
        let shape = self.goal().shape().filter(|_| is_in_scope).ok_or_else(|| {
            Rejection::Malformed(
                "a bound for an orbit needs a matrix product in a fixed basis whose products are independent mod 2"
                    .into(),
            )
        })?;
        require(bound.additions <= self.counts().additions, "the program is shorter than its bound")?;
        bound.check(shape, self.legs(), work)?;
        self.bounds.orbit = Some(bound);
        Ok(self)
    }

    fn check_leg_bounds(
        &mut self,
        prime: Prime,
        basis: Basis,
        total: usize,
        legs: &[LegBound],
        work: &mut Work,
    ) -> Result<(), Rejection> {
        if !self.reduces_mod(prime, work)? {
            return Err(Rejection::Malformed(format!(
                "the program does not reduce mod {prime}, so it is outside the bound's scope"
            )));
        }
        require(basis == self.basis(), "the bound is for the other basis model")?;
        let listed = legs.iter().map(|bound| &bound.leg);
        require(listed.eq(self.goal().legs()), "the bound does not list each leg once, in order")?;
        for LegBound { leg, additions, .. } in legs {
            let fault = format!("the program for {leg} is shorter than its bound");
            require(*additions <= self.core_tally(*leg).additions, &fault)?;
        }
        let sum: usize = legs.iter().map(|bound| bound.additions).sum();
        require(total == sum, "the bound is not the sum of its legs")?;
        for (LegBound { leg, additions, evidence }, matrix) in legs.iter().zip(self.legs()) {
            let required = Required::modulo(prime, matrix, *leg, self.basis(), work)?;
            let helpers = required.helpers_for(*additions);
            required.check(helpers, evidence, work).map_err(|rejection| match rejection {
                Rejection::BadEvidence(fault) => Rejection::BadEvidence(format!("leg {leg}: {fault}")),
                other => other,
            })?;
        }
        self.bounds.settles_w =
            Some(self.bounds.settles_w.unwrap_or_else(|| self.products_are_independent(self.ring(), work)));
        Ok(())
    }

    /// Whether the products are shown to be linearly independent, so that no other W sums them to C.
    pub fn products_settle_w(&self) -> bool {
        self.products_are_independent(self.ring(), &mut Work::default())
    }

    fn products_are_independent(&self, ring: Ring, work: &mut Work) -> bool {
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
            independent_over(ring, &products, work)
        };
        // Past a limit nothing is shown, and the narrower claim is the one that is proved.
        independent() == Ok(true)
    }

    /// Whether the program has a value mod `prime`, with its basis changes invertible there.
    fn reduces_mod(&self, prime: Prime, work: &mut Work) -> Result<bool, Rejection> {
        let has_value = |x: &Number| x.residue(prime).is_some();
        let is_defined = match self.ring() {
            Ring::Z => true,
            Ring::F2 => prime == Prime::Two,
            Ring::Q => self.program().constants().all(|constant| has_value(constant.1)),
        };
        Ok(is_defined && independent_mod(prime, &self.generators, work)?)
    }

    /// Whether a bound mod `prime` applies: the program has a value there, with its basis changes invertible.
    pub fn admits_bound_mod(&self, prime: Prime) -> bool {
        self.reduces_mod(prime, &mut Work::default()) == Ok(true)
    }

    /// Whether a bound over F2 applies: the program reduces mod 2, with its basis changes invertible.
    pub fn admits_lower_bound(&self) -> bool {
        self.admits_bound_mod(Prime::Two)
    }

    /// The checked lower bound mod 2 for these products. [`Self::proved_bound`] may be higher.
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
        self.bounds.settles_w == Some(false)
    }

    /// The checked bound mod 3, as its certificate has it.
    pub fn stated_bound_mod_three(&self) -> Option<&BoundModThree> {
        self.bounds.mod_three.as_ref()
    }

    /// The checked bound for the orbit.
    pub fn orbit_bound(&self) -> Option<&OrbitBound> {
        self.bounds.orbit.as_ref()
    }

    /// What is proved: the bound for the orbit if there is one, or else each leg's higher bound.
    pub fn proved_bound(&self) -> Option<ProvedBound<'_>> {
        if let Some(&OrbitBound { additions, .. }) = self.orbit_bound() {
            return Some(ProvedBound {
                additions,
                primes: vec![Prime::Two],
                is_for_orbit: true,
                legs: Vec::new(),
            });
        }
        let higher = |&leg: &Leg| {
            let two = self.lower_bound().map(|bound| (Prime::Two, &bound.legs[leg as usize]));
            let three = self.stated_bound_mod_three().map(|bound| (Prime::Three, &bound.legs[leg as usize]));
            let three = three.map(|bound| {
                if leg == Leg::W && self.leaves_w_open() { (bound.0, &NOTHING_FOR_W) } else { bound }
            });
            // Of two equal bounds the last is taken.
            three.into_iter().chain(two).max_by_key(|bound| bound.1.additions)
        };
        let legs: Vec<(Prime, &LegBound)> = self.goal().legs().iter().map(higher).collect::<Option<_>>()?;
        let primes = [Prime::Two, Prime::Three]
            .into_iter()
            .filter(|prime| legs.iter().any(|leg| leg.0 == *prime))
            .collect();
        Some(ProvedBound {
            additions: legs.iter().map(|leg| leg.1.additions).sum(),
            primes,
            is_for_orbit: false,
            legs,
        })
    }

    /// Whether the program meets what is proved.
    pub fn is_optimal(&self) -> bool {
        self.proved_bound().is_some_and(|bound| bound.additions == self.counts().additions)
    }
}
