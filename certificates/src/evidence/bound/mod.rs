//! Lower bounds on the additions of a leg, and the evidence for them.
//!
//! A bound is proved mod a prime. A leg must hold d values of rank n (its rows, and in a fixed
//! basis the inputs) that are distinct up to sign and not zero, so it costs d − n + h, where h
//! counts its other values, the *helpers*. Each kind of evidence bounds h from below. W runs
//! transposed, which adds its number of non-zero rows less its number of non-zero columns.

mod block;
mod deficiency;
mod elimination;
mod exhaustion;
mod fact;
mod generated;
mod ilp;
mod orbit;
mod sat;
mod values;

use std::collections::HashSet;
use std::sync::Arc;

pub use block::{Block, MAX_BLOCK_COLUMNS};
pub use elimination::Elimination;
pub(crate) use fact::LegFact;
pub use fact::Refutations;
pub use ilp::{IlpCase, IlpNode};
pub use orbit::{MAX_ORBIT_SIDE, OrbitBound};
pub use sat::short_program_formula;
use serde::{Deserialize, Serialize};
use values::Values;

use super::lrat;
use crate::algebra::field::{ModThree, ModTwo, Word};
use crate::algebra::limits::Work;
use crate::algebra::rejection::require;
use crate::{Basis, Form, Leg, Matrix, Prime, Rejection};

/// In a free basis, exhaustion mod 2 proves no more helpers than this.
pub const MAX_FREE_HELPERS: usize = 5;

/// The most helpers that exhaustion mod `prime` proves in a free basis.
pub fn max_free_helpers(prime: Prime) -> usize {
    match prime {
        Prime::Two => MAX_FREE_HELPERS,
        Prime::Three => 4,
    }
}

/// The legs that a bound mod `prime` is about, if those are not `legs` themselves.
///
/// u·(2v) is (2u)·v. So a product that has a factor or a row of W that vanishes mod `prime` may
/// have any of its three rows vanish in another program for the same products, and a bound can
/// count on none of them.
pub fn without_vanishing_products(legs: &[Matrix], prime: Prime) -> Option<Vec<Matrix>> {
    let vanishes = |row: &Form| {
        row.terms()
            .iter()
            .all(|term| term.1.residue(prime) == Some(0))
    };
    let mut reduced: Option<Vec<Matrix>> = None;
    for product in 0..legs[0].rows.len() {
        let vanishing = legs
            .iter()
            .filter(|leg| vanishes(&leg.rows[product]))
            .count();
        if 0 < vanishing && vanishing < legs.len() {
            for leg in reduced.get_or_insert_with(|| legs.to_vec()) {
                leg.rows[product] = Form::default();
            }
        }
    }
    reduced
}

/// A lower bound on the additions of a whole program.
///
/// It is about the programs that compute these products, each leg by a linear program of its own
/// that reduces mod `prime`, with any basis change invertible there. It says nothing of other
/// schemes, or of programs that divide by `prime`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bound {
    /// The prime mod which it is proved.
    pub prime: Prime,
    /// The sum of the legs' bounds.
    pub additions: usize,
    /// The basis model of the programs.
    pub basis: Basis,
    /// One bound for each leg, in order.
    pub legs: Vec<LegBound>,
    /// For each leg, the steps that its exhaustion is stated to take, or 0. With a statement, a
    /// check that is too long is put off and does not fail.
    pub work: [u64; 3],
    /// For each leg, a proof that is checked in place of its evidence. That is then
    /// [`Evidence::Exhaustion`], which would prove the same in enough time.
    pub eliminations: [Option<Elimination>; 3],
    /// For a plain matrix in a fixed basis: the evidence is about the transpose of these rows.
    pub transposed_rows: Option<Vec<usize>>,
}

impl Bound {
    /// The claim that each leg needs what `legs` say.
    pub fn new(prime: Prime, basis: Basis, legs: Vec<LegBound>) -> Self {
        let additions = legs
            .iter()
            .fold(0_usize, |sum, leg| sum.saturating_add(leg.additions));
        Self {
            prime,
            additions,
            basis,
            legs,
            work: [0; 3],
            eliminations: Default::default(),
            transposed_rows: None,
        }
    }
}

/// What a certificate's evidence would come to, where some of it has not been checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PutOff {
    /// The bound that is stated.
    pub additions: usize,
    /// The steps that the rest of the check is stated to take.
    pub steps: u64,
}

/// What all the checked evidence for a program comes to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProvedBound<'a> {
    /// No program in its scope has fewer additions.
    pub additions: usize,
    /// The primes mod which such a program must reduce, with any basis change invertible there.
    pub primes: Vec<Prime>,
    /// Whether it is about the whole orbit of the scheme, and not only its products.
    pub is_for_orbit: bool,
    /// The higher bound for each leg, with its prime. An orbit has none, since its legs trade
    /// against one another.
    pub legs: Vec<(Prime, &'a LegBound)>,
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

/// The values that every program for a leg holds, mod a prime.
///
/// ```
/// # use fewadds_certificates::{Basis, Leg, Matrix, bound::Required};
/// let matrix = Matrix::from_integers(&[[1, 1, 0], [1, -1, 2], [1, 1, 1]]);
/// assert_eq!(Required::new(&matrix, Leg::U, Basis::Fixed)?.additions(0), 2);
/// # Ok::<(), fewadds_certificates::Rejection>(())
/// ```
pub struct Required {
    values: Arc<Values>,
    /// What turning the leg back costs, which is nothing but for W. It is a gain where a tensor
    /// has more outputs than products.
    transposition: isize,
}

impl Required {
    /// The required values of `matrix` mod 2. No denominator may be even.
    pub fn new(matrix: &Matrix, leg: Leg, basis: Basis) -> Result<Self, Rejection> {
        Self::modulo(Prime::Two, matrix, leg, basis, &mut Work::default())
    }

    /// The required values of `matrix` mod `prime`, which may divide no denominator.
    pub fn modulo(
        prime: Prime,
        matrix: &Matrix,
        leg: Leg,
        basis: Basis,
        work: &mut Work,
    ) -> Result<Self, Rejection> {
        let values = match prime {
            Prime::Two => Values::new::<ModTwo>(prime, matrix, basis, work),
            Prime::Three => Values::new::<ModThree>(prime, matrix, basis, work),
        }?;
        let mut transposition = 0;
        if leg == Leg::W {
            let terms = matrix.rows.iter().flat_map(Form::terms);
            let used: HashSet<usize> = terms
                .filter(|term| term.1.residue(prime) != Some(0))
                .map(|term| term.0)
                .collect();
            transposition = values.rows as isize - used.len() as isize;
        }
        Ok(Self {
            values: values.into(),
            transposition,
        })
    }

    /// The required values of a plain `matrix` in a fixed basis, by the transpose of these `rows`.
    /// Fewer rows cost no more, and a program for them runs backwards as W's does.
    pub fn transposed(
        prime: Prime,
        matrix: &Matrix,
        rows: &[usize],
        work: &mut Work,
    ) -> Result<Self, Rejection> {
        if !rows.is_sorted_by(|row, next| row < next)
            || rows.last().is_none_or(|&last| last >= matrix.rows.len())
        {
            return Err(Rejection::Malformed(
                "the transposed rows must be rows of the matrix, in rising order".into(),
            ));
        }
        let chosen = Matrix {
            columns: matrix.columns,
            rows: rows.iter().map(|&row| matrix.rows[row].clone()).collect(),
        };
        Self::modulo(prime, &chosen.transposed(), Leg::W, Basis::Fixed, work)
    }

    /// What the leg costs with so many helpers.
    pub fn additions(&self, helpers: usize) -> usize {
        (self.tall_additions() + helpers).saturating_add_signed(self.transposition)
    }

    /// The helpers that must be shown to be needed, for the leg to cost so many `additions`.
    pub fn helpers_for(&self, additions: usize) -> usize {
        let tall = if additions == 0 {
            0
        } else {
            additions.saturating_add_signed(-self.transposition)
        };
        tall.saturating_sub(self.tall_additions())
    }

    /// What a program with one output for each row costs without helpers: d − n.
    pub fn tall_additions(&self) -> usize {
        self.values.members.len() - self.values.pivots.len()
    }

    /// The columns of the block that is the whole leg.
    pub fn spanning_columns(&self) -> &[usize] {
        &self.values.pivots
    }

    /// The block on `columns`.
    pub fn block(&self, columns: &[usize]) -> Result<Block, Rejection> {
        Block::new(&self.values, columns)
    }

    /// Checks that the leg needs `helpers` or more.
    pub fn check(
        &self,
        helpers: usize,
        evidence: &Evidence,
        work: &mut Work,
    ) -> Result<(), Rejection> {
        match self.values.prime {
            Prime::Two => self.check_over::<ModTwo>(helpers, evidence, work),
            Prime::Three => self.check_over::<ModThree>(helpers, evidence, work),
        }
    }

    fn check_over<W: Word>(
        &self,
        helpers: usize,
        evidence: &Evidence,
        work: &mut Work,
    ) -> Result<(), Rejection> {
        match evidence {
            Evidence::Counting {} | Evidence::Sat { .. } if helpers == 0 => Ok(()),
            Evidence::Counting {} => require(
                helpers == 1 && deficiency::defects::<W>(&self.values, work)?.0 > 0,
                "counting does not give so high a bound",
            ),
            Evidence::Exhaustion {} => exhaustion::check::<W>(
                &self.values,
                helpers,
                max_free_helpers(self.values.prime),
                work,
            ),
            Evidence::Ilp { columns, cases } => {
                ilp::check(&self.block(columns)?, helpers, cases, work)
            }
            Evidence::Sat { columns, lrat } => lrat::check(
                &short_program_formula(&self.block(columns)?, helpers)?,
                lrat,
                work,
            ),
        }
    }
}
