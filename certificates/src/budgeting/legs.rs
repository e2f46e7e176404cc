//! Has the evidence for each leg of a bound checked, the quickest first.

use super::refutations::Attempt;
use crate::algebra::limits::{LONG_EXHAUSTION, Work};
use crate::evidence::bound::{Bound, Evidence, Refutations, Required};
use crate::verified::bounds::BoundCheck;
use crate::{Rejection, Verified};

fn attempt(
    bound: &Bound,
    leg: usize,
    required: &Required,
    refutations: &mut Refutations,
    work: &mut Work,
) -> Result<Attempt, Rejection> {
    let claim = &bound.legs[leg];
    let helpers = required.helpers_for(claim.additions);
    let attempt = match (&claim.evidence, bound.eliminations[leg].as_ref()) {
        (Evidence::Exhaustion {}, None) => {
            refutations.exhaust_stated(required, helpers, bound.work[leg], work)
        }
        (evidence, elimination) => required
            .prove(helpers, evidence, elimination, work)
            .map(|fact| Attempt::Checked(fact.into())),
    };
    attempt.map_err(|rejection| match rejection {
        Rejection::BadEvidence(fault) => {
            Rejection::BadEvidence(format!("leg {}: {fault}", claim.leg))
        }
        other => other,
    })
}

/// Evidence that holds only with the products that vanish is not false, and proves nothing.
pub(super) fn check_all(
    mut check: BoundCheck,
    refutations: &mut Refutations,
    work: &mut Work,
) -> Result<Verified, Rejection> {
    let mut order: Vec<usize> = (0..check.bound().legs.len()).collect();
    order.sort_by_key(|&leg| check.bound().work[leg]);
    // Evidence for the legs as they stand must still find all of its own allowance.
    let spare_work = &mut work.clone();
    let mut stated_work = [0; 3];
    let mut is_put_off = [false; 3];
    for leg in order {
        let bound = check.bound();
        let required = check.required(leg);
        let mut is_narrowed = false;
        let outcome = match check.leg_as_it_stands(leg) {
            None => attempt(bound, leg, required, refutations, work),
            Some(matrix) => {
                attempt(bound, leg, required, refutations, spare_work).or_else(|first| {
                    is_narrowed = true;
                    let whole = Required::modulo(
                        bound.prime,
                        matrix,
                        bound.legs[leg].leg,
                        bound.basis,
                        work,
                    )?;
                    let second = attempt(bound, leg, &whole, refutations, work);
                    second.map_err(|second| {
                        if first == Rejection::WorkLimit {
                            first
                        } else {
                            second
                        }
                    })
                })
            }
        }?;
        let is_exhaustion = bound.legs[leg].evidence == Evidence::Exhaustion {}
            && bound.eliminations[leg].is_none();
        let fact = match outcome {
            Attempt::Checked(fact) => {
                if is_exhaustion && fact.steps() > LONG_EXHAUSTION {
                    stated_work[leg] = fact.steps();
                }
                fact
            }
            Attempt::PutOff(fact) => {
                stated_work[leg] = bound.work[leg];
                is_put_off[leg] = !is_narrowed;
                fact
            }
        };
        if !is_narrowed {
            check.accept(leg, &fact);
        }
    }
    Ok(check.finish(stated_work, is_put_off, work))
}
