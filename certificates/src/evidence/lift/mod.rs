//! Proofs that a scheme or a program over F2 cannot be given signs.

mod brent;
mod graph;
mod mod_four;

pub use brent::{Equation, SchemeFormula, SignProblem};
pub use graph::{GraphFormula, Word, graph_to_lift, word};
pub(crate) use mod_four::check_mod_four;
use serde::{Deserialize, Serialize};

use crate::{Leg, Spec};

/// What has no lift, and why.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum NoLiftProof {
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
    /// No scheme mod 4 reduces to this U, V and W, and so none over Z, or over Q with odd
    /// denominators.
    #[serde(rename = "scheme-mod-4")]
    SchemeModFour {
        /// Each equation as its entries of A, B and C, such as `a11 b12 c21`.
        equations: Vec<String>,
    },
}

impl NoLiftProof {
    /// The claim that the Brent equations for these entries of A, B and C contradict one another
    /// mod 4.
    pub fn mod_four(spec: &Spec, equations: &[[usize; 3]]) -> Self {
        let name = |entries: &[usize; 3]| {
            Leg::ALL
                .map(|leg| spec.entry_name(leg, entries[leg as usize]))
                .join(" ")
        };
        Self::SchemeModFour {
            equations: equations.iter().map(name).collect(),
        }
    }

    /// Whether it rules out all coefficients, and not only signs.
    pub fn is_mod_four(&self) -> bool {
        matches!(self, Self::SchemeModFour { .. })
    }
}
