//! Bounds by ILP or SAT: on a whole small leg, or on ever wider blocks of a larger one.

use fewadds_certificates::bound::{Block, Evidence, Required, short_program_formula};
use fewadds_certificates::{Basis, Matrix};
use rand::seq::SliceRandom;

use super::{BoundMethod, Proved};
use crate::methods::exact::solve_exactly;
use crate::methods::ilp;
use crate::methods::sat::{self, Answer};
use crate::support::budget::Clock;
use crate::support::random::Random;
use crate::support::tuning::blocks::{JUDGING_WORK, TINY, TRIED_BLOCKS, WIDEST_ILP, WIDEST_SAT};

/// Proves as many helpers as the clock allows, up to `enough`.
pub(super) fn prove(
    required: &Required,
    matrix: &Matrix,
    basis: Basis,
    method: BoundMethod,
    enough: usize,
    clock: &Clock,
    random: &mut Random,
) -> Option<Proved> {
    let whole = required.spanning_columns();
    let widest = if method == BoundMethod::Ilp { WIDEST_ILP } else { WIDEST_SAT };
    let narrowest = if basis == Basis::Free || whole.len() <= TINY { whole.len() } else { TINY - 1 };
    let mut proved: Option<Proved> = None;
    for width in (narrowest..=whole.len().min(widest)).take_while(|_| !clock.expired()) {
        let (promise, columns) = if width == whole.len() {
            (enough, whole.to_vec())
        } else {
            promising_block(required, matrix.columns, width, clock, random)?
        };
        let block = required.block(&columns).ok()?;
        for helpers in proved.as_ref().map_or(0, |proved| proved.helpers + 1)..=promise.min(enough) {
            match evidence(&block, columns.clone(), method, helpers, clock) {
                Some(evidence) => proved = Some(Proved { helpers, evidence }),
                // A wider block would be harder still.
                None => return proved,
            }
        }
        if proved.as_ref().is_some_and(|proved| proved.helpers == enough) {
            break;
        }
    }
    proved
}

fn evidence(
    block: &Block,
    columns: Vec<usize>,
    method: BoundMethod,
    helpers: usize,
    clock: &Clock,
) -> Option<Evidence> {
    if method == BoundMethod::Ilp {
        return Some(Evidence::Ilp { columns, cases: ilp::prove(block, helpers, clock)? });
    }
    // A program with fewer steps than targets has no formula; counting refutes it.
    if helpers == 0 {
        return Some(Evidence::Counting {});
    }
    match sat::solve(&short_program_formula(block, helpers).ok()?, clock) {
        Answer::Refuted(lrat) => Some(Evidence::Sat { columns, lrat }),
        _ => None,
    }
}

/// The columns that seem to need the most helpers, and how many, by hill climbing.
fn promising_block(
    required: &Required,
    columns: usize,
    width: usize,
    clock: &Clock,
    random: &mut Random,
) -> Option<(usize, Vec<usize>)> {
    let mut order: Vec<usize> = (0..columns).collect();
    order.shuffle(random.generator());
    let mut best: Option<(usize, Vec<usize>)> = None;
    for _ in 0..TRIED_BLOCKS {
        let (inside, outside) = (random.below(width), width + random.below(columns - width));
        order.swap(inside, outside);
        let mut chosen = order[..width].to_vec();
        chosen.sort_unstable();
        let rows: Vec<u64> =
            required.block(&chosen).ok()?.required().iter().map(|&form| form as u64).collect();
        let helpers =
            solve_exactly(&rows, width, Basis::Fixed, JUDGING_WORK).map_or(0, |exhausted| exhausted.helpers);
        if best.as_ref().is_none_or(|best| helpers >= best.0) {
            best = Some((helpers, chosen));
        } else {
            order.swap(inside, outside);
        }
        if clock.expired() {
            break;
        }
    }
    best
}
