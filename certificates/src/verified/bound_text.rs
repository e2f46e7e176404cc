//! A lower bound as a certificate's JSON has it.

use serde::{Deserialize, Serialize};

use crate::evidence::bound::{Bound, Elimination, Evidence, IlpCase, LegBound};
use crate::{Basis, Leg, Prime, Rejection};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct BoundText {
    additions: usize,
    scope: String,
    basis: Basis,
    legs: Vec<LegText>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub work: Option<[u64; 3]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    transposed_rows: Option<Vec<usize>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct LegText {
    leg: Leg,
    additions: usize,
    evidence: EvidenceText,
}

/// The kinds of [`Evidence`], which is released and cannot grow, and the later ones.
#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields)]
enum EvidenceText {
    Counting {},
    Exhaustion {},
    Ilp {
        columns: Vec<usize>,
        cases: Vec<IlpCase>,
    },
    Sat {
        columns: Vec<usize>,
        lrat: Vec<String>,
    },
    Elimination {
        steps: Vec<String>,
    },
}

fn scope_mod(prime: Prime) -> String {
    format!("these-products-separate-legs-mod-{prime}")
}

impl BoundText {
    pub fn of(bound: &Bound) -> Self {
        let mut legs = Vec::new();
        for (claim, elimination) in bound.legs.iter().zip(&bound.eliminations) {
            let evidence = match (elimination.clone(), claim.evidence.clone()) {
                (Some(Elimination { steps }), _) => EvidenceText::Elimination { steps },
                (_, Evidence::Counting {}) => EvidenceText::Counting {},
                (_, Evidence::Exhaustion {}) => EvidenceText::Exhaustion {},
                (_, Evidence::Ilp { columns, cases }) => EvidenceText::Ilp { columns, cases },
                (_, Evidence::Sat { columns, lrat }) => EvidenceText::Sat { columns, lrat },
            };
            legs.push(LegText {
                leg: claim.leg,
                additions: claim.additions,
                evidence,
            });
        }
        Self {
            additions: bound.additions,
            scope: scope_mod(bound.prime),
            basis: bound.basis,
            legs,
            work: (bound.work != [0; 3]).then_some(bound.work),
            transposed_rows: bound.transposed_rows.clone(),
        }
    }

    pub fn eliminates_or_transposes(&self) -> bool {
        let eliminates = |leg: &LegText| matches!(leg.evidence, EvidenceText::Elimination { .. });
        self.transposed_rows.is_some() || self.legs.iter().any(eliminates)
    }

    /// The bound that it states, under the key for `prime`.
    pub fn into_bound(self, prime: Prime) -> Result<Bound, Rejection> {
        let expected = scope_mod(prime);
        if self.scope != expected {
            return Err(Rejection::Malformed(format!(
                "unknown scope {:?}, expected {expected:?}",
                self.scope
            )));
        }
        let mut bound = Bound::new(prime, self.basis, Vec::new());
        bound.additions = self.additions;
        bound.work = self.work.unwrap_or_default();
        bound.transposed_rows = self.transposed_rows;
        for LegText {
            leg,
            additions,
            evidence,
        } in self.legs
        {
            let evidence = match evidence {
                EvidenceText::Counting {} => Evidence::Counting {},
                EvidenceText::Exhaustion {} => Evidence::Exhaustion {},
                EvidenceText::Ilp { columns, cases } => Evidence::Ilp { columns, cases },
                EvidenceText::Sat { columns, lrat } => Evidence::Sat { columns, lrat },
                EvidenceText::Elimination { steps } => {
                    bound.eliminations[leg as usize] = Some(Elimination { steps });
                    Evidence::Exhaustion {}
                }
            };
            bound.legs.push(LegBound {
                leg,
                additions,
                evidence,
            });
        }
        Ok(bound)
    }
}
