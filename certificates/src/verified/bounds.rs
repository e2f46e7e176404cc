//! Checks a lower bound for an accepted program, and says how much of it is proved.

use std::collections::HashMap;

use super::{Verified, independent_over};
use crate::algebra::echelon::independent_mod;
use crate::algebra::limits::{CERTIFICATE_WORK, MAX_LINES, Work, at_most};
use crate::algebra::rejection::require;
use crate::evidence::bound::{
    Bound, Evidence, LegBound, LegFact, OrbitBound, ProvedBound, PutOff, Refutations, Required,
    without_vanishing_products,
};
use crate::{Basis, Form, Leg, Matrix, Number, Prime, Rejection, Ring};

/// The most products times monomials that are eliminated. Each takes up to two bits.
const MAX_PRODUCT_BITS: usize = 1 << 31;

/// Each bound as it was handed in, and as far as it is proved for these products.
#[derive(Clone, Debug, Default)]
pub(super) struct Bounds {
    /// At most one for each prime, 2 first.
    by_prime: Vec<Checked<Bound>>,
    orbit: Option<Checked<OrbitBound>>,
    /// Whether the products settle W. It is worked out for the first bound that is attached.
    settles_w: Option<bool>,
    /// Whether a bound leaves out a product that vanishes mod its prime.
    leaves_products_out: bool,
    refutations: Refutations,
}

#[derive(Clone, Debug)]
struct Checked<T> {
    stated: T,
    /// What is left of it, where its evidence holds only for the legs as they stand, or is put
    /// off.
    narrowed: Option<T>,
    /// For each leg, whether its check is put off.
    is_put_off: [bool; 3],
}

impl<T> Checked<T> {
    fn proved(&self) -> &T {
        self.narrowed.as_ref().unwrap_or(&self.stated)
    }
}

/// Each product as a form in the monomials aᵢ·bⱼ. Where those are many, only the ones that occur
/// get a number.
fn expanded_products(
    left: &Matrix,
    right: &Matrix,
    work: &mut Work,
) -> Result<Vec<Form>, Rejection> {
    let pairs = || left.rows.iter().zip(&right.rows);
    let count: usize = pairs().map(|(u, v)| u.weight() * v.weight()).sum();
    at_most("terms in the products", count, 4 * MAX_LINES)?;
    work.spend(40 * count)?;
    let are_many = left.columns * right.columns > 1 << 16;
    let mut numbers: HashMap<usize, usize> = HashMap::new();
    let mut products = Vec::new();
    for (u, v) in pairs() {
        let mut terms = Vec::new();
        for (i, x) in u.terms() {
            for (j, y) in v.terms() {
                let mut monomial = i * right.columns + j;
                if are_many {
                    let next = numbers.len();
                    monomial = *numbers.entry(monomial).or_insert(next);
                }
                terms.push((monomial, x * y));
            }
        }
        products.push(Form::from_terms(terms));
        let bits = left.rows.len() * numbers.len().max(1 << 14);
        at_most("products times monomials", bits, MAX_PRODUCT_BITS)?;
    }
    Ok(products)
}

/// A bound whose legs are being checked. Nothing but a [`LegFact`] raises what is proved of one.
pub(crate) struct BoundCheck {
    verified: Verified,
    bound: Bound,
    /// What each leg must hold, without the products that vanish, and what is proved of it.
    legs: Vec<(Required, LegBound)>,
    leaves_products_out: bool,
}

impl BoundCheck {
    pub fn bound(&self) -> &Bound {
        &self.bound
    }

    pub fn required(&self, leg: usize) -> &Required {
        &self.legs[leg].0
    }

    /// The leg with the products that vanish mod the prime, if there are any.
    pub fn leg_as_it_stands(&self, leg: usize) -> Option<&Matrix> {
        self.leaves_products_out.then(|| &self.verified.legs()[leg])
    }

    /// Takes as much of the claim about `leg` as `fact` proves.
    pub fn accept(&mut self, leg: usize, fact: &LegFact) {
        let (required, proved) = &mut self.legs[leg];
        if let Some(helpers) = fact.helpers_of(required) {
            *proved = self.bound.legs[leg].clone();
            proved.additions = proved.additions.min(required.additions(helpers));
        }
    }

    /// Attaches the bound. Its certificate is to state so much `work`, and for which legs it was
    /// put off. Neither is a claim.
    pub fn finish(
        self,
        stated_work: [u64; 3],
        mut is_put_off: [bool; 3],
        work: &mut Work,
    ) -> Verified {
        let Self {
            mut verified,
            mut bound,
            ..
        } = self;
        if verified.proofs.bounds.settles_w.is_none() {
            let settles_w = verified.products_are_independent(verified.ring(), work);
            verified.proofs_mut().bounds.settles_w = Some(settles_w);
        }
        let mut proved: Vec<LegBound> = self.legs.into_iter().map(|leg| leg.1).collect();
        if verified.leaves_w_open() {
            proved[Leg::W as usize].additions = 0;
            proved[Leg::W as usize].evidence = Evidence::Counting {};
            is_put_off[Leg::W as usize] = false;
        }
        bound.work = stated_work;
        let narrowed = (proved != bound.legs).then(|| {
            let mut narrowed = Bound::new(bound.prime, bound.basis, proved);
            narrowed.transposed_rows.clone_from(&bound.transposed_rows);
            for (leg, claim) in bound.legs.iter().enumerate() {
                if narrowed.legs[leg] == *claim {
                    narrowed.eliminations[leg].clone_from(&bound.eliminations[leg]);
                }
            }
            narrowed
        });
        let bounds = &mut verified.proofs_mut().bounds;
        bounds.leaves_products_out |= self.leaves_products_out;
        bounds
            .by_prime
            .retain(|other| other.stated.prime != bound.prime);
        bounds.by_prime.push(Checked {
            stated: bound,
            narrowed,
            is_put_off,
        });
        bounds
            .by_prime
            .sort_by_key(|checked| checked.stated.prime as u8);
        verified
    }
}

impl Verified {
    /// Begins the check of `bound`, with nothing proved but what takes no evidence.
    pub(crate) fn begin_bound(
        self,
        bound: Bound,
        work: &mut Work,
    ) -> Result<BoundCheck, Rejection> {
        self.check_counts_of(&bound, work)?;
        let reduced = without_vanishing_products(self.legs(), bound.prime);
        let mut legs = Vec::new();
        for (claim, matrix) in bound
            .legs
            .iter()
            .zip(reduced.as_deref().unwrap_or(self.legs()))
        {
            let required = match &bound.transposed_rows {
                None => Required::modulo(bound.prime, matrix, claim.leg, bound.basis, work)?,
                Some(rows) => {
                    let is_plain = !self.spec().is_bilinear() && bound.basis == Basis::Fixed;
                    require(
                        is_plain,
                        "only a plain matrix in a fixed basis is transposed",
                    )?;
                    Required::transposed(bound.prime, matrix, rows, work)?
                }
            };
            let proved = LegBound {
                leg: claim.leg,
                additions: required.additions(0).min(claim.additions),
                evidence: Evidence::Counting {},
            };
            legs.push((required, proved));
        }
        Ok(BoundCheck {
            leaves_products_out: reduced.is_some(),
            verified: self,
            bound,
            legs,
        })
    }

    /// This program, which keeps these facts and no others.
    pub(crate) fn remembering(mut self, refutations: Refutations) -> Self {
        self.proofs_mut().bounds.refutations = refutations;
        self
    }

    /// The long exhaustions that have been run for its bounds.
    pub fn refutations(&self) -> &Refutations {
        &self.proofs.bounds.refutations
    }

    /// What its certificate states beyond [`Self::proved_bound`], where a check was too long.
    pub fn put_off(&self) -> Option<PutOff> {
        let mut steps: u64 = 0;
        let mut highest = [0; 3];
        for checked in &self.proofs.bounds.by_prime {
            for (leg, proved) in checked.proved().legs.iter().enumerate() {
                highest[leg] = highest[leg].max(proved.additions);
                if checked.is_put_off[leg] {
                    highest[leg] = highest[leg].max(checked.stated.legs[leg].additions);
                    steps = steps.saturating_add(checked.stated.work[leg]);
                }
            }
        }
        (steps > 0).then(|| PutOff {
            additions: highest.iter().sum(),
            steps,
        })
    }

    /// The stated bounds of which a check is put off.
    pub(crate) fn bounds_put_off(&self) -> Vec<Bound> {
        let checked = self.proofs.bounds.by_prime.iter();
        let put_off = checked.filter(|checked| checked.is_put_off.contains(&true));
        put_off.map(|checked| checked.stated.clone()).collect()
    }

    /// Checks a lower bound for the whole orbit of this scheme, and attaches it.
    pub fn with_orbit_bound(self, bound: OrbitBound) -> Result<Self, Rejection> {
        self.with_orbit_bound_within(bound, &mut Work::new(CERTIFICATE_WORK))
    }

    pub(crate) fn with_orbit_bound_within(
        mut self,
        bound: OrbitBound,
        work: &mut Work,
    ) -> Result<Self, Rejection> {
        let is_in_scope = self.basis() == Basis::Fixed
            && self.reduces_mod(Prime::Two, work)?
            && self.products_are_independent(Ring::F2, work);
        let shape = if is_in_scope {
            self.spec().shape()
        } else {
            None
        };
        let shape = shape.ok_or_else(|| {
            Rejection::Malformed(
                "a bound for an orbit needs a matrix product in a fixed basis whose products are independent mod 2"
                    .into(),
            )
        })?;
        require(
            bound.additions <= self.counts().additions,
            "the program is shorter than its bound",
        )?;
        let mut narrowed = None;
        match without_vanishing_products(self.legs(), Prime::Two) {
            None => bound.check(shape, self.legs(), work)?,
            Some(reduced) => {
                self.proofs_mut().bounds.leaves_products_out = true;
                if bound.check(shape, &reduced, &mut Work::default()).is_err() {
                    bound.check(shape, self.legs(), work)?;
                    let least =
                        OrbitBound::new(0, Default::default()).least(shape, &reduced, work)?;
                    narrowed = Some(OrbitBound::new(
                        least.min(bound.additions),
                        Default::default(),
                    ));
                }
            }
        }
        self.proofs_mut().bounds.orbit = Some(Checked {
            stated: bound,
            narrowed,
            is_put_off: [false; 3],
        });
        Ok(self)
    }

    /// Checks that this program is in the scope of `bound`, and that the counts of the two agree.
    fn check_counts_of(&self, bound: &Bound, work: &mut Work) -> Result<(), Rejection> {
        let &Bound {
            prime,
            additions: total,
            basis,
            ref legs,
            ..
        } = bound;
        if !self.reduces_mod(prime, work)? {
            return Err(Rejection::Malformed(format!(
                "the program does not reduce mod {prime}, so it is outside the bound's scope"
            )));
        }
        require(
            basis == self.basis(),
            "the bound is for the other basis model",
        )?;
        let listed = legs.iter().map(|bound| &bound.leg);
        require(
            listed.eq(self.spec().legs()),
            "the bound does not list each leg once, in order",
        )?;
        for LegBound { leg, additions, .. } in legs {
            let fault = format!("the program for {leg} is shorter than its bound");
            require(*additions <= self.core_tally(*leg).additions, &fault)?;
        }
        let sum: usize = legs.iter().map(|bound| bound.additions).sum();
        require(total == sum, "the bound is not the sum of its legs")
    }

    /// Whether the products are shown to be linearly independent, so that no other W sums them to
    /// C.
    pub fn products_settle_w(&self) -> bool {
        self.products_are_independent(self.ring(), &mut Work::default())
    }

    fn products_are_independent(&self, ring: Ring, work: &mut Work) -> bool {
        let [left, right, _] = self.legs() else {
            return true;
        };
        // Past a limit nothing is shown, and the narrower claim is the one that is proved.
        let Ok(products) = expanded_products(left, right, work) else {
            return false;
        };
        independent_over(ring, &products, work) == Ok(true)
    }

    /// Whether the program has a value mod `prime`, with its basis changes invertible there.
    fn reduces_mod(&self, prime: Prime, work: &mut Work) -> Result<bool, Rejection> {
        let has_value = |x: &Number| x.residue(prime).is_some();
        let is_defined = match self.ring() {
            Ring::Z => true,
            Ring::F2 => prime == Prime::Two,
            Ring::Q => self
                .program()
                .constants()
                .all(|constant| has_value(constant.1)),
        };
        Ok(is_defined && independent_mod(prime, &self.generators, work)?)
    }

    /// Whether a bound mod `prime` applies: the program has a value there, with its basis changes
    /// invertible.
    pub fn admits_bound_mod(&self, prime: Prime) -> bool {
        self.reduces_mod(prime, &mut Work::default()) == Ok(true)
    }

    /// The bound mod `prime`, as far as it is proved for these products. [`Self::proved_bound`] may
    /// be higher.
    pub fn bound_mod(&self, prime: Prime) -> Option<&Bound> {
        let mut proved = self.proofs.bounds.by_prime.iter().map(Checked::proved);
        proved.find(|bound| bound.prime == prime)
    }

    /// The bounds as their certificate has them. They hold for these legs, and so for these
    /// products unless [`Self::leaves_w_open`] or [`Self::leaves_products_out`].
    pub fn stated_bounds(&self) -> impl Iterator<Item = &Bound> {
        self.proofs
            .bounds
            .by_prime
            .iter()
            .map(|checked| &checked.stated)
    }

    /// Whether the lower bound leaves W out, because the products are not shown to be independent.
    pub fn leaves_w_open(&self) -> bool {
        self.proofs.bounds.settles_w == Some(false)
    }

    /// The checked bound for the orbit.
    pub fn orbit_bound(&self) -> Option<&OrbitBound> {
        self.proofs.bounds.orbit.as_ref().map(Checked::proved)
    }

    pub(super) fn stated_orbit_bound(&self) -> Option<&OrbitBound> {
        self.proofs.bounds.orbit.as_ref().map(|bound| &bound.stated)
    }

    /// Whether the lower bound leaves out a product, because one of its rows vanishes mod the
    /// prime.
    pub fn leaves_products_out(&self) -> bool {
        self.proofs.bounds.leaves_products_out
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
        let mut legs: Vec<(Prime, &LegBound)> = Vec::new();
        for &leg in self.spec().legs() {
            let bounds = self.proofs.bounds.by_prime.iter().map(Checked::proved);
            // Of two equal bounds the last is taken, which is the one mod 2.
            let higher = bounds
                .rev()
                .max_by_key(|bound| bound.legs[leg as usize].additions)?;
            legs.push((higher.prime, &higher.legs[leg as usize]));
        }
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
        self.proved_bound()
            .is_some_and(|bound| bound.additions == self.counts().additions)
    }
}
