//! The exact solver for one leg mod 2 or mod 3: iterative deepening on the number of helpers.
//!
//! A program needs deficiency 0. With k helpers to go the deficiency can fall by at most their
//! joint gain + ⌊k²/4⌋ mod 2, or + k(k − 1)/2 mod 3. So sums are tried by falling gain until that
//! is too little, and each is excluded from the subtrees of its later siblings. `docs/proofs.md`
//! has the argument.

mod derive;
mod estimate;
mod field;
mod search;
mod sums;

use std::ops::Range;

use derive::GaveUp;
use fewadds_certificates::bound::max_free_helpers;
use fewadds_certificates::{Basis, LegProgram, Matrix};
use field::Residues;
pub(crate) use field::{Trits, extend, rows_mod};
use search::HelperSearch;

use crate::support::clock::Clock;

/// The kernel's limits on exhaustion.
const MAX_VALUES: usize = 1024;
const MAX_HELPERS: usize = 64;

/// What the exact solver has settled about a leg.
#[derive(Clone, Debug)]
pub struct Exhausted {
    /// No program has fewer helpers.
    pub helpers: usize,
    /// A program with that many, if the search got to one.
    pub program: Option<LegProgram>,
    /// The work of the last refutation, which the kernel repeats, in about the kernel's units.
    pub last_work: u64,
}

/// Solves the leg with these row masks over F2, within `work`. `None` if it has too many rows.
pub fn solve_exactly(rows: &[u64], columns: usize, basis: Basis, work: u64) -> Option<Exhausted> {
    solve_exactly_on(rows, columns, basis, work, 1)
}

/// Solves a leg over F2 on so many `threads` of rayon's pool, with the same result for any number.
pub fn solve_exactly_on(
    rows: &[u64],
    columns: usize,
    basis: Basis,
    work: u64,
    threads: usize,
) -> Option<Exhausted> {
    let leg = ExactLeg::new(rows.to_vec(), columns, basis)?;
    Some(leg.exhaust(0..usize::MAX, &Clock::of_steps(work), threads))
}

/// Solves a signed leg exactly mod 3, within so much `work`.
pub fn solve_exactly_mod_three(matrix: &Matrix, basis: Basis, work: u64) -> Option<Exhausted> {
    let leg = ExactLeg::<Trits>::of(matrix, basis)?;
    Some(leg.exhaust(0..usize::MAX, &Clock::of_steps(work), 1))
}

/// What an exhaustion shows of the values that an elimination has left.
pub(crate) enum ImageNeeds {
    /// As many helpers as were asked for. The kernel takes about so much work to confirm it.
    Enough {
        work: u64,
    },
    Fewer,
    Unknown,
}

/// Whether `values` need so many `helpers` to reach deficiency 0. The work is spent on the clock.
pub(crate) fn exhaust_image(values: &[u64], helpers: usize, clock: &Clock) -> ImageNeeds {
    let leg = ExactLeg {
        rows: Vec::new(),
        columns: 0,
        basis: Basis::Fixed,
        values: values.to_vec(),
        is_image: true,
    };
    if values.len() > MAX_VALUES || helpers > leg.provable() {
        return ImageNeeds::Unknown;
    }
    let mut search = HelperSearch::new(&leg, helpers, clock, 1);
    let found = search.solve(helpers - 1);
    let work = search.work();
    clock.spend(work);
    match found {
        Ok(None) => ImageNeeds::Enough { work },
        Err(GaveUp) if !clock.is_over() => ImageNeeds::Fewer,
        _ => ImageNeeds::Unknown,
    }
}

/// A leg mod a prime that is small enough for an exhaustion.
pub(crate) struct ExactLeg<V> {
    rows: Vec<V>,
    columns: usize,
    basis: Basis,
    /// What every program holds, each once.
    values: Vec<V>,
    /// The values are what an elimination has left. They have no inputs, so the search ends at
    /// deficiency 0.
    is_image: bool,
}

impl<V: Residues> ExactLeg<V> {
    pub fn new(rows: Vec<V>, columns: usize, basis: Basis) -> Option<Self> {
        let mut values: Vec<V> = rows
            .iter()
            .filter(|row| !row.is_zero())
            .map(|row| row.positive())
            .collect();
        if basis == Basis::Fixed {
            values.extend((0..columns).map(V::unit));
        }
        values.sort_unstable();
        values.dedup();
        (values.len() <= MAX_VALUES).then_some(Self {
            rows,
            columns,
            basis,
            values,
            is_image: false,
        })
    }

    pub fn of(matrix: &Matrix, basis: Basis) -> Option<Self> {
        Self::new(rows_mod(matrix)?, matrix.columns, basis)
    }

    /// The most helpers that an exhaustion is asked to prove.
    fn provable(&self) -> usize {
        let limit = if self.basis == Basis::Free {
            max_free_helpers(V::PRIME)
        } else {
            MAX_HELPERS
        };
        limit.min(4 + self.values.len() / 2)
    }
}

/// The exact solver on one leg, mod either prime.
pub(crate) trait Exhaust {
    /// Looks for a program with each number of helpers in `levels`. Those below must be refuted
    /// already. The clock's steps are units of work.
    fn exhaust(&self, levels: Range<usize>, clock: &Clock, threads: usize) -> Exhausted;

    /// About the work that it takes to refute so many helpers, unless that is past a limit.
    fn estimate(&self, helpers: usize) -> Option<u64>;
}

impl<V: Residues> Exhaust for ExactLeg<V> {
    fn exhaust(&self, levels: Range<usize>, clock: &Clock, threads: usize) -> Exhausted {
        let provable = self.provable();
        let mut search = HelperSearch::new(self, provable, clock, threads);
        let mut result = Exhausted {
            helpers: levels.start,
            program: None,
            last_work: 0,
        };
        while result.helpers < levels.end && result.helpers <= provable {
            let before = search.work();
            match search.solve(result.helpers) {
                Ok(None) if result.helpers < provable => {
                    result.helpers += 1;
                    result.last_work = search.work() - before;
                }
                Ok(found) => {
                    result.program = found;
                    break;
                }
                Err(GaveUp) => break,
            }
        }
        result
    }

    fn estimate(&self, helpers: usize) -> Option<u64> {
        if helpers >= self.provable() {
            return None;
        }
        Some(HelperSearch::new(self, helpers, &Clock::endless(), 1).estimate(helpers))
    }
}
