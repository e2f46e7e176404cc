//! What the pipeline is asked for one leg, or for one part of a leg.

use fewadds_certificates::{Basis, Matrix, Ring};

use super::depth::DepthLimit;
use crate::support::objective::{Cost, Objective};

/// All that decides which reductions, starts and stages run.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LegProblem {
    /// In a free basis it has full column rank, so that a core fixes the basis change.
    pub matrix: Matrix,
    pub ring: Ring,
    pub basis: Basis,
    pub objective: Objective,
    /// Whether it is a plain matrix, and no leg of a product.
    pub is_plain: bool,
    /// Whether a circuit may have constants that the matrix does not suggest.
    pub may_change_constants: bool,
    /// The threads that a start may use.
    pub threads: usize,
}

impl LegProblem {
    /// A plain `matrix` over `ring`, for the fewest additions on one thread.
    #[cfg(test)]
    pub fn plain(matrix: Matrix, ring: Ring) -> Self {
        Self {
            matrix,
            ring,
            basis: Basis::Fixed,
            objective: Objective::default(),
            is_plain: true,
            may_change_constants: ring != Ring::F2,
            threads: 1,
        }
    }

    /// The same problem for another `matrix`.
    pub fn with_matrix(&self, matrix: Matrix) -> Self {
        Self { matrix, ..*self }
    }

    /// Whether it is a plain matrix over F2 in a fixed basis, as a cipher's layer is.
    pub fn is_layer(&self) -> bool {
        self.is_plain && self.ring == Ring::F2 && self.basis == Basis::Fixed
    }

    /// Whether its only scalings are shifts.
    pub fn is_for_adders(&self) -> bool {
        self.objective.cost == Cost::Adders
    }

    pub fn has_constants(&self) -> bool {
        !self.matrix.is_ternary()
    }

    pub fn depth_limit(&self) -> Option<DepthLimit> {
        Some(DepthLimit {
            depth: self.objective.max_depth?,
            least: self.objective.cost.least_depth(&self.matrix),
        })
    }
}
