//! What all the workers of a search know.

use std::sync::Arc;

use fewadds_certificates::{Basis, Ring, Spec};

use super::scheme::Scheme;
use crate::support::growth::Growth;
use crate::support::objective::{Objective, Score, Standing};
use crate::support::tuning::rank::SMALL_RANK;

/// A scheme, and where it comes from.
#[derive(Clone)]
pub(super) struct Traced {
    pub scheme: Scheme,
    /// The position among the search's inputs of the one that it descends from.
    pub origin: usize,
}

/// It changes only between rounds.
pub(super) struct Shared {
    pub spec: Arc<Spec>,
    pub ring: Ring,
    pub basis: Basis,
    pub ternary: bool,
    pub max_growth: Option<f64>,
    /// If it `counts_products`, this is only a measure of its size.
    pub rank: usize,
    /// Whether the rank is free, and a product costs as much as an addition.
    pub counts_products: bool,
    pub starts: Vec<Traced>,
    pub best: Option<Traced>,
    /// How many more schemes are wanted for a collection.
    pub samples_wanted: usize,
}

impl Shared {
    /// Whether `scheme` is within the limit on growth.
    pub fn allows(&self, scheme: &Scheme) -> bool {
        self.max_growth
            .is_none_or(|limit| Growth::of_legs(&scheme.legs).total <= limit)
    }

    /// What the walks minimise.
    pub fn length(&self, scheme: &Scheme) -> usize {
        scheme.length()
            + if self.counts_products {
                scheme.rank()
            } else {
                0
            }
    }

    /// The place of `scheme` by that, and then by its basis changes.
    pub fn cost(&self, scheme: &Scheme) -> Standing {
        let core = Score::of_additions(self.length(scheme));
        Objective::default().of_scores(core, scheme.basis_length())
    }

    /// Puts the best start first.
    pub fn sort_starts(&mut self) {
        let mut starts = std::mem::take(&mut self.starts);
        starts.sort_by_key(|start| self.cost(&start.scheme));
        self.starts = starts;
    }

    /// The length of the best scheme. Before there is one, every scheme is shorter.
    pub fn best_length(&self) -> usize {
        let best = self.best.as_ref();
        best.map_or(usize::MAX, |best| self.length(&best.scheme))
    }

    /// 1 for a small rank, and ever less above it.
    pub fn smallness(&self) -> f64 {
        (SMALL_RANK / self.rank as f64).min(1.0)
    }
}
