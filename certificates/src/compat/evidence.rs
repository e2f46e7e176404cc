//! The types that [`Bound`] and [`NoLiftProof`] have replaced.

use serde::{Deserialize, Serialize};

use super::specs::Goal;
use crate::evidence::bound::{Bound, LegBound};
use crate::evidence::lift::NoLiftProof;
use crate::{Basis, Leg, Prime};

#[deprecated = "a `Bound` has its scope in its prime"]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scope {
    #[serde(rename = "these-products-separate-legs-mod-2")]
    TheseProducts,
}

#[deprecated = "use `Bound`"]
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LowerBound {
    pub additions: usize,
    pub scope: Scope,
    pub basis: Basis,
    pub legs: Vec<LegBound>,
}

#[deprecated = "use `Bound`"]
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BoundModThree {
    pub additions: usize,
    scope: ScopeModThree,
    pub basis: Basis,
    pub legs: Vec<LegBound>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum ScopeModThree {
    #[serde(rename = "these-products-separate-legs-mod-3")]
    TheseProducts,
}

impl LowerBound {
    pub(super) fn of(bound: &Bound) -> Self {
        Self {
            additions: bound.additions,
            scope: Scope::TheseProducts,
            basis: bound.basis,
            legs: bound.legs.clone(),
        }
    }
}

impl BoundModThree {
    pub fn new(basis: Basis, legs: Vec<LegBound>) -> Self {
        Self::of(&Bound::new(Prime::Three, basis, legs))
    }

    pub(super) fn of(bound: &Bound) -> Self {
        Self {
            additions: bound.additions,
            scope: ScopeModThree::TheseProducts,
            basis: bound.basis,
            legs: bound.legs.clone(),
        }
    }
}

impl From<LowerBound> for Bound {
    fn from(
        LowerBound {
            additions,
            basis,
            legs,
            ..
        }: LowerBound,
    ) -> Self {
        Self {
            prime: Prime::Two,
            additions,
            basis,
            legs,
            work: [0; 3],
        }
    }
}

impl From<BoundModThree> for Bound {
    fn from(
        BoundModThree {
            additions,
            basis,
            legs,
            ..
        }: BoundModThree,
    ) -> Self {
        Self {
            prime: Prime::Three,
            additions,
            basis,
            legs,
            work: [0; 3],
        }
    }
}

#[deprecated = "use `NoLiftProof`"]
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
pub enum NoLift {
    SchemeParity {
        equations: Vec<String>,
    },
    SchemeSat {
        lrat: Vec<String>,
    },
    ProgramSat {
        leg: Leg,
        rows: Vec<String>,
        lrat: Vec<String>,
    },
}

#[deprecated = "use `NoLiftProof`"]
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct NoLiftModFour {
    kind: Kind,
    pub equations: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Kind {
    #[serde(rename = "scheme-mod-4")]
    SchemeModFour,
}

impl NoLift {
    pub(super) fn of(proof: &NoLiftProof) -> Option<Self> {
        match proof.clone() {
            NoLiftProof::SchemeParity { equations } => Some(Self::SchemeParity { equations }),
            NoLiftProof::SchemeSat { lrat } => Some(Self::SchemeSat { lrat }),
            NoLiftProof::ProgramSat { leg, rows, lrat } => {
                Some(Self::ProgramSat { leg, rows, lrat })
            }
            NoLiftProof::SchemeModFour { .. } => None,
        }
    }
}

impl NoLiftModFour {
    pub fn new(goal: &Goal, equations: &[[usize; 3]]) -> Self {
        Self::of(&NoLiftProof::mod_four(&goal.outline(), equations)).expect("it is one mod 4")
    }

    pub(super) fn of(proof: &NoLiftProof) -> Option<Self> {
        let NoLiftProof::SchemeModFour { equations } = proof else {
            return None;
        };
        Some(Self {
            kind: Kind::SchemeModFour,
            equations: equations.clone(),
        })
    }
}

impl From<NoLift> for NoLiftProof {
    fn from(proof: NoLift) -> Self {
        match proof {
            NoLift::SchemeParity { equations } => Self::SchemeParity { equations },
            NoLift::SchemeSat { lrat } => Self::SchemeSat { lrat },
            NoLift::ProgramSat { leg, rows, lrat } => Self::ProgramSat { leg, rows, lrat },
        }
    }
}

impl From<NoLiftModFour> for NoLiftProof {
    fn from(proof: NoLiftModFour) -> Self {
        Self::SchemeModFour {
            equations: proof.equations,
        }
    }
}
