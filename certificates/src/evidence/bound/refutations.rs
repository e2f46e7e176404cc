//! Remembers the long exhaustions that the kernel has run, and puts off those that are too long.

use std::sync::Arc;

use super::values::Values;
use super::{Evidence, Required};
use crate::Rejection;
use crate::algebra::limits::{LONG_EXHAUSTION, Work};

/// An exhaustion of fewer steps is run again, and not remembered.
const WORTH_REMEMBERING: u64 = 1_000_000;
/// The most steps for finding out what can be proved at once, in place of what is put off.
const NARROWING_WORK: u64 = 100_000_000;

/// A statement of more steps says no more. So a check that only the clock limits is always begun.
const ENDLESS: u64 = u64::MAX / 2;

/// No program holds these values and fewer than so many helpers.
#[derive(Debug)]
struct Refutation {
    values: Values,
    helpers: usize,
    steps: u64,
}

/// Exhaustions that the kernel has run. Nothing else can add one, so none needs to run twice.
#[derive(Clone, Debug, Default)]
pub struct Refutations(Vec<Arc<Refutation>>);

/// How much of a claim about helpers has been checked.
pub(crate) enum Exhausted {
    /// All, in so many steps.
    Fully { steps: u64 },
    /// Only that so many are needed.
    Partly { helpers: usize },
}

impl Refutations {
    fn about<'a>(&'a self, required: &'a Required) -> impl Iterator<Item = &'a Arc<Refutation>> {
        self.0
            .iter()
            .filter(|known| known.values == required.values)
    }

    /// Adds all of `other`.
    pub fn learn(&mut self, other: &Self) {
        for refutation in &other.0 {
            if !self.0.iter().any(|own| Arc::ptr_eq(own, refutation)) {
                self.0.push(refutation.clone());
            }
        }
    }

    /// The most helpers that `required` is known to need.
    pub fn helpers(&self, required: &Required) -> usize {
        self.about(required)
            .map(|known| known.helpers)
            .max()
            .unwrap_or(0)
    }

    /// Checks by exhaustion that `required` needs so many `helpers`, unless that is known. Returns
    /// the steps that the check takes.
    pub fn check(
        &mut self,
        required: &Required,
        helpers: usize,
        work: &mut Work,
    ) -> Result<u64, Rejection> {
        if let Some(known) = self.about(required).find(|known| known.helpers == helpers) {
            return Ok(known.steps);
        }
        let before = work.left();
        required.check(helpers, &Evidence::Exhaustion {}, work)?;
        let steps = before - work.left();
        if steps >= WORTH_REMEMBERING {
            let values = required.values.clone();
            self.0.push(Arc::new(Refutation {
                values,
                helpers,
                steps,
            }));
        }
        Ok(steps)
    }

    /// Checks an exhaustion that is said to take `stated` steps, as far as `work` allows.
    ///
    /// The statement only decides whether the check is begun. Whatever it says, no helper counts
    /// that was not checked.
    pub(crate) fn check_stated(
        &mut self,
        required: &Required,
        helpers: usize,
        stated: u64,
        work: &mut Work,
    ) -> Result<Exhausted, Rejection> {
        if stated == 0 {
            let steps = self.check(required, helpers, work)?;
            return Ok(Exhausted::Fully { steps });
        }
        let allowed = work.for_stated_exhaustion();
        let is_known = self.about(required).any(|known| known.helpers == helpers);
        if is_known || stated.min(ENDLESS) <= allowed {
            match work.limited_to(allowed, |work| self.check(required, helpers, work)) {
                Ok(steps) => return Ok(Exhausted::Fully { steps }),
                Err(Rejection::WorkLimit) => {}
                Err(rejection) => return Err(rejection),
            }
        }
        let narrowing =
            &mut Work::new(allowed.clamp(LONG_EXHAUSTION, NARROWING_WORK)).on_threads(1);
        let mut proved = self.helpers(required).min(helpers);
        let mut steps = stated;
        while proved < helpers {
            steps = match self.check(required, proved + 1, narrowing) {
                Ok(steps) => steps,
                Err(Rejection::WorkLimit) => return Ok(Exhausted::Partly { helpers: proved }),
                Err(rejection) => return Err(rejection),
            };
            proved += 1;
        }
        Ok(Exhausted::Fully { steps })
    }
}
