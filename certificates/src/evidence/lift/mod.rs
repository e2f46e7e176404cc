//! Proofs that a scheme or a program over F2 cannot be given signs.

mod brent;
mod graph;
mod mod_four;

use serde::{Deserialize, Serialize};

pub use brent::{Equation, SchemeFormula, SignProblem};
pub use graph::{GraphFormula, Word, graph_to_lift, word};
pub use mod_four::NoLiftModFour;

use crate::Leg;

/// What has no lift, and why.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
pub enum NoLift {
    /// No scheme with entries ±1 on this support holds over Z: the parities of these Brent
    /// equations sum to 0 = 1.
    SchemeParity {
        /// Each equation as its entries of A, B and C, such as `a11 b12 c21`.
        equations: Vec<String>,
    },
    /// No scheme with entries ±1 on this support holds over Z.
    SchemeSat {
        /// The LRAT proof against [`SignProblem::formula`].
        lrat: Vec<String>,
    },
    /// No signs on the edges of this leg's graph give these rows, even up to their signs.
    ProgramSat {
        /// The leg.
        leg: Leg,
        /// The signed leg, with a row for each product.
        rows: Vec<String>,
        /// The LRAT proof against [`GraphFormula::onto`].
        lrat: Vec<String>,
    },
}
