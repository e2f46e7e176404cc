//! The types that [`Bound`] and [`NoLiftProof`] have replaced.

use serde::{Deserialize, Serialize};

use super::specs::Goal;
use crate::evidence::bound::{Bound, Elimination, Evidence, LegBound};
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
            legs: carrying_eliminations(bound),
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
            legs: carrying_eliminations(bound),
        }
    }
}

/// The legs of `bound` in the released types, which have no place for an elimination. Its steps go
/// as a SAT proof about no columns, so that the way back loses nothing.
fn carrying_eliminations(bound: &Bound) -> Vec<LegBound> {
    let mut legs = bound.legs.clone();
    for (leg, elimination) in legs.iter_mut().zip(&bound.eliminations) {
        if let Some(elimination) = elimination {
            leg.evidence = Evidence::Sat {
                columns: Vec::new(),
                lrat: elimination.steps.clone(),
            };
        }
    }
    legs
}

fn with_eliminations(prime: Prime, basis: Basis, legs: Vec<LegBound>) -> Bound {
    let mut bound = Bound::new(prime, basis, legs);
    for (leg, elimination) in bound.legs.iter_mut().zip(&mut bound.eliminations) {
        if let Evidence::Sat { columns, lrat } = &mut leg.evidence
            && columns.is_empty()
            && !lrat.is_empty()
        {
            *elimination = Some(Elimination {
                steps: std::mem::take(lrat),
            });
            leg.evidence = Evidence::Exhaustion {};
        }
    }
    bound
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
            additions,
            ..with_eliminations(Prime::Two, basis, legs)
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
            additions,
            ..with_eliminations(Prime::Three, basis, legs)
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
