//! Remembers the long exhaustions that the kernel has run, and puts off those that are too long.

use std::sync::Arc;

use crate::Rejection;
use crate::algebra::limits::{LONG_EXHAUSTION, Work};
use crate::evidence::bound::{Evidence, LegFact, Refutations, Required};

/// An exhaustion of fewer steps is run again, and not remembered.
const WORTH_REMEMBERING: u64 = 1_000_000;
/// The most steps for finding out what can be proved at once, in place of what is put off.
const NARROWING_WORK: u64 = 100_000_000;
/// A statement of more steps says no more. So a check that only the clock limits is always begun.
const ENDLESS: u64 = u64::MAX / 2;

/// What has come of a claim about helpers.
pub(super) enum Attempt {
    Checked(Arc<LegFact>),
    /// It would take too long, and this much is quickly proved.
    PutOff(Arc<LegFact>),
}

impl Refutations {
    /// Adds all of `other`.
    pub fn learn(&mut self, other: &Self) {
        for fact in &other.0 {
            if !self.0.iter().any(|own| Arc::ptr_eq(own, fact)) {
                self.0.push(fact.clone());
            }
        }
    }

    /// The most helpers that `required` is known to need.
    pub fn helpers(&self, required: &Required) -> usize {
        let known = self.0.iter().filter_map(|fact| fact.helpers_of(required));
        known.max().unwrap_or(0)
    }

    /// Checks by exhaustion that `required` needs so many `helpers`, unless that is known. Returns
    /// the steps that the check takes.
    pub fn check(
        &mut self,
        required: &Required,
        helpers: usize,
        work: &mut Work,
    ) -> Result<u64, Rejection> {
        Ok(self.exhaust(required, helpers, work)?.steps())
    }

    fn known(&self, required: &Required, helpers: usize) -> Option<Arc<LegFact>> {
        let mut facts = self.0.iter();
        facts
            .find(|fact| fact.helpers_of(required) == Some(helpers))
            .cloned()
    }

    fn exhaust(
        &mut self,
        required: &Required,
        helpers: usize,
        work: &mut Work,
    ) -> Result<Arc<LegFact>, Rejection> {
        if let Some(fact) = self.known(required, helpers) {
            return Ok(fact);
        }
        let fact = Arc::new(required.prove(helpers, &Evidence::Exhaustion {}, None, work)?);
        if fact.steps() >= WORTH_REMEMBERING {
            self.0.push(fact.clone());
        }
        Ok(fact)
    }

    /// Runs an exhaustion that is said to take `stated` steps, as far as `work` allows. The
    /// statement only decides whether it is begun.
    pub(super) fn exhaust_stated(
        &mut self,
        required: &Required,
        helpers: usize,
        stated: u64,
        work: &mut Work,
    ) -> Result<Attempt, Rejection> {
        if stated == 0 {
            return self.exhaust(required, helpers, work).map(Attempt::Checked);
        }
        let allowed = work.for_stated_exhaustion();
        if self.known(required, helpers).is_some() || stated.min(ENDLESS) <= allowed {
            match work.limited_to(allowed, |work| self.exhaust(required, helpers, work)) {
                Err(Rejection::WorkLimit) => {}
                ended => return ended.map(Attempt::Checked),
            }
        }
        let narrowing =
            &mut Work::new(allowed.clamp(LONG_EXHAUSTION, NARROWING_WORK)).on_threads(1);
        let known = Some(self.helpers(required))
            .filter(|&known| known < helpers)
            .unwrap_or(0);
        let mut fact = self.exhaust(required, known, narrowing)?;
        for more in known + 1..=helpers {
            match self.exhaust(required, more, narrowing) {
                Err(Rejection::WorkLimit) => return Ok(Attempt::PutOff(fact)),
                ended => fact = ended?,
            }
        }
        Ok(Attempt::Checked(fact))
    }
}
