//! Decides which evidence is checked, in which order, and what is remembered or put off.
//!
//! An audit can leave this out. It sees no private part of a [`Verified`], and raises a bound only
//! by handing in a fact that a check has made. So a mistake here can lose a bound, or refuse one.

mod legs;
mod refutations;

use crate::algebra::limits::{CERTIFICATE_WORK, Work};
use crate::evidence::bound::{Bound, Refutations};
use crate::{Rejection, Unchecked, Verified};

impl Verified {
    /// Checks a lower bound for these products, and attaches it in place of any other for its
    /// prime.
    ///
    /// Linearly dependent products can be summed by another W, so there the bound on W is dropped.
    /// Evidence that counts on a product which vanishes mod the prime gives way to what
    /// counting shows without that product.
    pub fn with_bound(self, bound: Bound) -> Result<Self, Rejection> {
        self.with_bound_within(bound, &mut Work::new(CERTIFICATE_WORK))
    }

    /// Checks a lower bound within `work`, and attaches it with the work that it took.
    pub fn with_bound_within(self, bound: Bound, work: &mut Work) -> Result<Self, Rejection> {
        let mut refutations = self.refutations().clone();
        let check = self.begin_bound(bound, work)?;
        Ok(legs::check_all(check, &mut refutations, work)?.remembering(refutations))
    }

    /// This program, which need not run these exhaustions again for any bound that it gets.
    pub fn knowing(self, refutations: &Refutations) -> Self {
        let mut known = self.refutations().clone();
        known.learn(refutations);
        self.remembering(known)
    }

    /// This program, with the checks that were put off done as far as `work` allows.
    pub fn with_rest_checked(mut self, work: &mut Work) -> Result<Self, Rejection> {
        for bound in self.bounds_put_off() {
            self = self.with_bound_within(bound, work)?;
        }
        Ok(self)
    }

    /// This program with each bound of `other` that holds for it too.
    pub fn with_bounds_of(mut self, other: &Self) -> Self {
        self = self.knowing(other.refutations());
        for bound in other.stated_bounds() {
            self = self.clone().with_bound(bound.clone()).unwrap_or(self);
        }
        if let Some(bound) = other.orbit_bound() {
            self = self.clone().with_orbit_bound(bound.clone()).unwrap_or(self);
        }
        self
    }
}

impl Unchecked {
    /// Checks the program and every claim. An exhaustion that is stated to be too long is [put
    /// off](Verified::put_off).
    pub fn check(self) -> Result<Verified, Rejection> {
        self.check_within(&mut Work::new(CERTIFICATE_WORK))
    }

    /// Checks the program, and its evidence within `work`.
    pub fn check_within(mut self, work: &mut Work) -> Result<Verified, Rejection> {
        let bounds = std::mem::take(&mut self.bounds);
        let no_lift = self.no_lift.take();
        let orbit_bound = self.orbit_bound.take();
        let mut verified = self.check_program()?;
        for bound in bounds {
            verified = verified.with_bound_within(bound, work)?;
        }
        if let Some(proof) = no_lift {
            verified = verified.with_no_lift_proof_within(proof, work)?;
        }
        if let Some(bound) = orbit_bound {
            verified = verified.with_orbit_bound_within(bound, work)?;
        }
        Ok(verified)
    }
}
