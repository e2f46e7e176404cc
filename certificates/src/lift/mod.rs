//! Proofs that a scheme or a program over F2 cannot be given signs.

mod brent;
mod graph;

use serde::{Deserialize, Serialize};

pub use brent::{Equation, SchemeFormula, SignProblem};
pub use graph::{GraphFormula, Word, graph_to_lift, word};

use crate::cnf::Cnf;
use crate::limits::Work;
use crate::rejection::require;
use crate::{Leg, Matrix, Rejection, Ring, Verified, lrat};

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

pub(crate) fn check(verified: &Verified, no_lift: &NoLift) -> Result<(), Rejection> {
    require(verified.ring() == Ring::F2, "only a program over F2 can lack a lift")?;
    let work = &mut Work::default();
    match no_lift {
        NoLift::SchemeParity { equations } => SignProblem::new(verified)?.check_parity(equations),
        NoLift::SchemeSat { lrat } => {
            lrat::check(&SignProblem::new(verified)?.formula(work)?.cnf, lrat, work)
        }
        NoLift::ProgramSat { leg, rows, lrat } => {
            let signed = Matrix::from_text(rows)?;
            let congruent = signed.entries().all(|entry| entry.is_integer())
                && verified.legs().get(*leg as usize) == Some(&signed.mod_two());
            require(congruent, "the signed rows are not this leg's rows mod 2")?;
            let graph = graph_to_lift(&verified.leg_program(*leg), *leg)?;
            let mut formula = Cnf::default();
            GraphFormula::onto(&mut formula, &graph, &signed, *leg)?;
            lrat::check(&formula, lrat, work)
        }
    }
}
