//! Checks the evidence for each leg of a bound.

use crate::algebra::limits::{LONG_EXHAUSTION, Work};
use crate::evidence::bound::{Bound, Evidence, Exhausted, LegBound, Refutations, Required};
use crate::{Matrix, Rejection};

/// What the check of one leg has come to.
pub(super) struct CheckedLeg {
    /// The claim, or as much of it as is proved.
    pub proved: LegBound,
    /// The steps that the certificate is to state.
    pub work: u64,
    pub is_put_off: bool,
}

impl CheckedLeg {
    pub fn narrow_to_counting(&mut self, additions: usize) {
        self.proved.additions = additions;
        self.proved.evidence = Evidence::Counting {};
        self.is_put_off = false;
    }
}

/// Checks the evidence for the leg at `index` against `matrix`.
fn check_leg(
    bound: &Bound,
    index: usize,
    matrix: &Matrix,
    refutations: &mut Refutations,
    work: &mut Work,
) -> Result<CheckedLeg, Rejection> {
    let claim = &bound.legs[index];
    let in_leg = |rejection| match rejection {
        Rejection::BadEvidence(fault) => {
            Rejection::BadEvidence(format!("leg {}: {fault}", claim.leg))
        }
        other => other,
    };
    let required = Required::modulo(bound.prime, matrix, claim.leg, bound.basis, work)?;
    let helpers = required.helpers_for(claim.additions);
    let mut checked = CheckedLeg {
        proved: claim.clone(),
        work: 0,
        is_put_off: false,
    };
    if !matches!(claim.evidence, Evidence::Exhaustion {}) {
        required
            .check(helpers, &claim.evidence, work)
            .map_err(in_leg)?;
        return Ok(checked);
    }
    let stated = bound.work[index];
    match refutations
        .check_stated(&required, helpers, stated, work)
        .map_err(in_leg)?
    {
        Exhausted::Fully { steps } if steps > LONG_EXHAUSTION => checked.work = steps,
        Exhausted::Fully { .. } => {}
        Exhausted::Partly { helpers } => {
            checked.proved.additions = required.additions(helpers);
            checked.work = stated;
            checked.is_put_off = true;
        }
    }
    Ok(checked)
}

/// Checks each leg of `bound`, the quickest first.
///
/// `reduced` are the legs without the products that vanish mod its prime, if there are any.
/// Evidence that holds only with those products gives way to what counting shows without them.
pub(super) fn check_legs(
    bound: &Bound,
    legs: &[Matrix],
    reduced: Option<&[Matrix]>,
    refutations: &mut Refutations,
    work: &mut Work,
) -> Result<Vec<CheckedLeg>, Rejection> {
    let mut order: Vec<usize> = (0..legs.len()).collect();
    order.sort_by_key(|&index| bound.work[index]);
    // Evidence for the legs as they stand must still find all of its own allowance.
    let spare_work = &mut work.clone();
    let mut checked = Vec::new();
    for index in order {
        let Some(reduced) = reduced else {
            checked.push(check_leg(bound, index, &legs[index], refutations, work)?);
            continue;
        };
        let rejection = match check_leg(bound, index, &reduced[index], refutations, spare_work) {
            Ok(leg) => {
                checked.push(leg);
                continue;
            }
            Err(rejection) => rejection,
        };
        let mut leg = match check_leg(bound, index, &legs[index], refutations, work) {
            Err(_) if rejection == Rejection::WorkLimit => return Err(rejection),
            as_it_stands => as_it_stands?,
        };
        let required = Required::modulo(
            bound.prime,
            &reduced[index],
            leg.proved.leg,
            bound.basis,
            work,
        )?;
        leg.narrow_to_counting(required.additions(0).min(leg.proved.additions));
        checked.push(leg);
    }
    checked.sort_by_key(|leg| leg.proved.leg as usize);
    Ok(checked)
}
