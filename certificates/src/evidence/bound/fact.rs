//! What a check of evidence leaves behind.

use std::sync::Arc;

use super::values::Values;
use super::{Elimination, Evidence, Required};
use crate::Rejection;
use crate::algebra::limits::Work;

/// No program holds these values and fewer than so many helpers. Only a check can make one, so
/// whoever keeps, orders or drops these can lose a fact, and cannot forge one.
#[derive(Debug)]
pub(crate) struct LegFact {
    values: Arc<Values>,
    helpers: usize,
    steps: u64,
}

impl LegFact {
    /// The helpers that it proves for `required`, if it is about those values.
    pub fn helpers_of(&self, required: &Required) -> Option<usize> {
        (self.values == required.values).then_some(self.helpers)
    }

    /// The steps that its check took.
    pub fn steps(&self) -> u64 {
        self.steps
    }
}

/// Exhaustions that the kernel has run. Nothing else can add one, so none needs to run twice.
#[derive(Clone, Debug, Default)]
pub struct Refutations(pub(crate) Vec<Arc<LegFact>>);

impl Required {
    /// Checks that the leg needs `helpers` or more: by `elimination` if there is one, and else by
    /// `evidence`.
    pub(crate) fn prove(
        &self,
        helpers: usize,
        evidence: &Evidence,
        elimination: Option<&Elimination>,
        work: &mut Work,
    ) -> Result<LegFact, Rejection> {
        let before = work.left();
        match elimination {
            Some(elimination) => elimination.check(&self.values, helpers, work)?,
            None => self.check(helpers, evidence, work)?,
        }
        Ok(LegFact {
            values: self.values.clone(),
            helpers,
            steps: before - work.left(),
        })
    }
}
