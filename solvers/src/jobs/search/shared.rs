//! What all the workers of a search know.

use std::sync::Arc;

use fewadds_certificates::{Basis, Ring, Spec};

use super::scheme::Scheme;
use crate::support::growth::Growth;
use crate::support::tuning::rank::SMALL_RANK;

/// It changes only between rounds.
pub(super) struct Shared {
    pub spec: Arc<Spec>,
    pub ring: Ring,
    pub basis: Basis,
    pub ternary: bool,
    pub max_growth: Option<f64>,
    pub rank: usize,
    pub starts: Vec<Scheme>,
    pub best: Option<Scheme>,
    /// How many more schemes are wanted for a collection.
    pub samples_wanted: usize,
}

impl Shared {
    /// Whether `scheme` is within the limit on growth.
    pub fn allows(&self, scheme: &Scheme) -> bool {
        self.max_growth
            .is_none_or(|limit| Growth::of_legs(&scheme.legs).total <= limit)
    }

    /// 1 for a small rank, and ever less above it.
    pub fn smallness(&self) -> f64 {
        (SMALL_RANK / self.rank as f64).min(1.0)
    }
}
