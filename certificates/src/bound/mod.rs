//! Lower bounds on the additions of a leg, and the evidence for them.
//!
//! All bounds are about F2. A leg must hold d distinct non-zero values (its rows, and in a fixed
//! basis the inputs) of rank n, so it costs d − n + h, where h counts its other values, the
//! *helpers*. Each kind of evidence bounds h from below. W runs transposed, which adds its number
//! of non-zero rows less its number of columns.

mod block;
mod deficiency;
mod exhaustion;
mod generated;
mod ilp;
mod sat;

use std::collections::BTreeSet;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

pub use block::{Block, MAX_BLOCK_COLUMNS};
pub use ilp::{IlpCase, IlpNode};
pub use sat::short_program_formula;

use crate::echelon::{Span, bits};
use crate::limits::Work;
use crate::rejection::require;
use crate::{Basis, Leg, Matrix, Rejection, Verified, lrat};

/// In a free basis, exhaustion proves no more helpers than this.
pub const MAX_FREE_HELPERS: usize = 5;

/// The programs that a bound is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scope {
    /// Those that compute these products, each leg by a linear program of its own that reduces
    /// mod 2. It says nothing of other schemes, or of programs that divide by 2.
    #[serde(rename = "these-products-separate-legs-mod-2")]
    TheseProducts,
}

/// A lower bound on the additions of a whole program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LowerBound {
    /// The sum of the legs' bounds.
    pub additions: usize,
    /// The programs that it is about.
    pub scope: Scope,
    /// Their basis model.
    pub basis: Basis,
    /// One bound for each leg, in order.
    pub legs: Vec<LegBound>,
}

/// A lower bound on the additions of one leg.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LegBound {
    /// The leg.
    pub leg: Leg,
    /// No program for it has fewer additions.
    pub additions: usize,
    /// Why.
    pub evidence: Evidence,
}

/// Why a leg needs so many helpers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields)]
pub enum Evidence {
    /// No helper, or one because the required values alone have too few triples.
    Counting {},
    /// The kernel tries every smaller set of helpers.
    Exhaustion {},
    /// Cuts and a branch-and-bound tree.
    Ilp {
        /// The columns of the block that the proof is about.
        columns: Vec<usize>,
        /// One proof for each set of generators.
        cases: Vec<IlpCase>,
    },
    /// A refutation of the formula "fewer helpers will do".
    Sat {
        /// The columns of the block that the proof is about.
        columns: Vec<usize>,
        /// The LRAT proof.
        lrat: Vec<String>,
    },
}

/// The values that every program for a leg holds, mod 2.
///
/// ```
/// # use fewadds_certificates::{Basis, Leg, Matrix, bound::Required};
/// let matrix = Matrix::from_integers(&[[1, 1, 0], [1, -1, 2], [1, 1, 1]]);
/// assert_eq!(Required::new(&matrix, Leg::U, Basis::Fixed)?.additions(0), 2);
/// # Ok::<(), fewadds_certificates::Rejection>(())
/// ```
pub struct Required {
    basis: Basis,
    columns: usize,
    /// Distinct and non-zero, in increasing order.
    values: Vec<BigUint>,
    /// As many independent columns as the values' rank.
    pivots: Vec<usize>,
    /// What a program without helpers would cost.
    least_additions: usize,
}

impl Required {
    /// The required values of `matrix`, whose entries must be integers.
    pub fn new(matrix: &Matrix, leg: Leg, basis: Basis) -> Result<Self, Rejection> {
        let matrix = matrix.mod_two();
        let rows = matrix.rows.iter().filter(|row| !row.terms().is_empty());
        let mut values: BTreeSet<BigUint> =
            rows.clone().map(|row| bits(row.terms().iter().map(|term| term.0))).collect();
        if basis == Basis::Fixed {
            values.extend((0..matrix.columns).map(|column| bits([column])));
        }
        let (mut span, mut work) = (Span::default(), Work::default());
        for value in &values {
            span.insert(value.clone(), &mut work)?;
        }
        let transposition = if leg == Leg::W { rows.count().saturating_sub(matrix.columns) } else { 0 };
        let least_additions = values.len() - span.rank() + transposition;
        Ok(Self {
            basis,
            columns: matrix.columns,
            values: values.into_iter().collect(),
            pivots: span.pivots().collect(),
            least_additions,
        })
    }

    /// What the leg costs with so many helpers.
    pub fn additions(&self, helpers: usize) -> usize {
        self.least_additions + helpers
    }

    /// What a program with one output for each row costs without helpers: d − n.
    pub fn tall_additions(&self) -> usize {
        self.values.len() - self.pivots.len()
    }

    /// Checks that the leg needs `helpers` or more.
    pub fn check(&self, helpers: usize, evidence: &Evidence, work: &mut Work) -> Result<(), Rejection> {
        match evidence {
            Evidence::Counting {} if helpers == 0 => Ok(()),
            Evidence::Counting {} => require(
                helpers == 1 && deficiency::defects(self, work)?.0 > 0,
                "counting does not give so high a bound",
            ),
            Evidence::Exhaustion {} => exhaustion::check(self, helpers, work),
            Evidence::Ilp { columns, cases } => ilp::check(&self.block(columns)?, helpers, cases, work),
            Evidence::Sat { columns, lrat } => {
                lrat::check(&short_program_formula(&self.block(columns)?, helpers)?, lrat, work)
            }
        }
    }
}

pub(crate) fn check(verified: &Verified, bound: &LowerBound) -> Result<(), Rejection> {
    require(
        verified.admits_lower_bound(),
        "the program does not reduce mod 2, so it is outside the bound's scope",
    )?;
    require(bound.basis == verified.basis(), "the bound is for the other basis model")?;
    require(
        bound.legs.iter().map(|bound| &bound.leg).eq(verified.problem().legs()),
        "the bound does not list each leg once, in order",
    )?;
    for LegBound { leg, additions, .. } in &bound.legs {
        require(
            *additions <= verified.core_tally(*leg).additions,
            &format!("the program for {leg} is shorter than its bound"),
        )?;
    }
    require(
        bound.additions == bound.legs.iter().map(|bound| bound.additions).sum::<usize>(),
        "the bound is not the sum of its legs",
    )?;
    for (LegBound { leg, additions, evidence }, matrix) in bound.legs.iter().zip(verified.legs()) {
        let required = Required::new(matrix, *leg, bound.basis)?;
        let helpers = additions.saturating_sub(required.least_additions);
        required.check(helpers, evidence, &mut Work::default()).map_err(|rejection| match rejection {
            Rejection::BadEvidence(fault) => Rejection::BadEvidence(format!("leg {leg}: {fault}")),
            other => other,
        })?;
    }
    Ok(())
}
