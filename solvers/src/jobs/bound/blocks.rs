//! Bounds by ILP or SAT: on a whole small leg, or on ever wider blocks of a larger one.

use fewadds_certificates::Basis;
use fewadds_certificates::bound::{Block, Evidence, Required, short_program_formula};
use rand::seq::SliceRandom;

use super::{BoundMethod, Proved};
use crate::methods::exact::solve_exactly;
use crate::methods::ilp;
use crate::methods::sat::{self, Answer};
use crate::support::clock::Clock;
use crate::support::failure::Failure;
use crate::support::random::Random;
use crate::support::tuning::blocks::{JUDGING_WORK, TINY, TRIED_BLOCKS, WIDEST_ILP, WIDEST_SAT};

/// A leg, and how its bound is to be proved.
pub(super) struct BlockProver<'a> {
    pub required: &'a Required,
    pub columns: usize,
    pub basis: Basis,
    pub method: BoundMethod,
}

impl BlockProver<'_> {
    /// Proves as many helpers as the clock allows, up to `enough`, and keeps the `best` proof.
    ///
    /// It fails where a limit ends the proof, and not the budget.
    pub fn prove(
        &self,
        enough: usize,
        clock: &Clock,
        random: &mut Random,
        best: &mut Option<Proved>,
    ) -> Result<(), Failure> {
        let whole = self.required.spanning_columns();
        let widest = if self.method == BoundMethod::Ilp {
            WIDEST_ILP
        } else {
            WIDEST_SAT
        };
        let narrowest = if self.basis == Basis::Free || whole.len() <= TINY {
            whole.len()
        } else {
            TINY - 1
        };
        if narrowest > widest {
            return Err(Failure::Unsuitable(format!(
                "in a free basis this method takes a leg of at most {widest} columns"
            )));
        }
        for width in (narrowest..=whole.len().min(widest)).take_while(|_| !clock.expired()) {
            let (promise, columns) = if width == whole.len() {
                (enough, whole.to_vec())
            } else {
                self.promising_block(width, clock, random)?
            };
            let block = self.required.block(&columns)?;
            for helpers in
                best.as_ref().map_or(0, |proved| proved.helpers + 1)..=promise.min(enough)
            {
                match self.evidence(&block, columns.clone(), helpers, clock)? {
                    Some(evidence) => *best = Some(Proved::new(helpers, evidence)),
                    // A wider block would be harder still.
                    None => return Ok(()),
                }
            }
            if best.as_ref().is_some_and(|proved| proved.helpers == enough) {
                break;
            }
        }
        Ok(())
    }

    /// `None` if fewer helpers will do, or the clock runs out.
    fn evidence(
        &self,
        block: &Block,
        columns: Vec<usize>,
        helpers: usize,
        clock: &Clock,
    ) -> Result<Option<Evidence>, Failure> {
        if self.method == BoundMethod::Ilp {
            return Ok(
                ilp::prove(block, helpers, clock)?.map(|cases| Evidence::Ilp { columns, cases })
            );
        }
        // A program with fewer steps than targets has no formula; counting refutes it.
        if helpers == 0 {
            return Ok(Some(Evidence::Counting {}));
        }
        match sat::solve(&short_program_formula(block, helpers)?, clock) {
            Answer::Refuted(lrat) => Ok(Some(Evidence::Sat { columns, lrat })),
            Answer::TooLong => Err(Failure::Undecided(sat::TOO_LONG.into())),
            Answer::Satisfied(_) | Answer::Undecided => Ok(None),
        }
    }

    /// The columns that seem to need the most helpers, and how many, by hill climbing.
    fn promising_block(
        &self,
        width: usize,
        clock: &Clock,
        random: &mut Random,
    ) -> Result<(usize, Vec<usize>), Failure> {
        let mut order: Vec<usize> = (0..self.columns).collect();
        order.shuffle(random.generator());
        let mut best = (0, Vec::new());
        for _ in 0..TRIED_BLOCKS {
            let inside = random.below(width);
            let outside = width + random.below(self.columns - width);
            order.swap(inside, outside);
            let mut chosen = order[..width].to_vec();
            chosen.sort_unstable();
            let rows: Vec<u64> = self
                .required
                .block(&chosen)?
                .required()
                .iter()
                .map(|&form| form as u64)
                .collect();
            let helpers = solve_exactly(&rows, width, Basis::Fixed, JUDGING_WORK)
                .map_or(0, |exhausted| exhausted.helpers);
            if helpers >= best.0 {
                best = (helpers, chosen);
            } else {
                order.swap(inside, outside);
            }
            if clock.expired() {
                break;
            }
        }
        Ok(best)
    }
}
