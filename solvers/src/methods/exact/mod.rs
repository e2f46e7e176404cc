//! The exact solver for one leg mod 2 or mod 3: iterative deepening on the number of helpers.
//!
//! A program needs deficiency 0. With k helpers to go the deficiency can fall by at most the k
//! largest gains + k(k − 1)/2, so sums are tried by falling gain until that is too little, and each
//! is excluded from the subtrees of its later siblings. `docs/proofs.md` has the argument.

mod derive;
mod field;
mod sums;

use std::time::{Duration, Instant};

use derive::{Derivation, GaveUp};
use fewadds_certificates::bound::max_free_helpers;
use fewadds_certificates::{Basis, LegProgram, Matrix};
use field::Residues;
pub(crate) use field::{Trits, extend, rows_mod};
use sums::Sums;

use crate::support::budget::Clock;

/// The kernel's limits on exhaustion.
const MAX_VALUES: usize = 1024;
const MAX_HELPERS: usize = 64;
/// What one try at a set of generators counts as.
const WORK_PER_TRY: u64 = 4000;
const MAX_TRIES: u64 = 200_000;

/// What the exact solver has settled about a leg.
#[derive(Clone, Debug)]
pub struct Exhausted {
    /// No program has fewer helpers.
    pub helpers: usize,
    /// A program with that many, if the search got to one.
    pub program: Option<LegProgram>,
    /// The work done, in the units in which the kernel counts its own.
    pub work: u64,
    /// The work and the time of the last refutation, which is the one that the kernel repeats.
    pub last_refutation: (u64, Duration),
}

/// Solves the leg with these row masks over F2, within `work`. `None` if it has too many rows.
pub fn solve_exactly(rows: &[u64], columns: usize, basis: Basis, work: u64) -> Option<Exhausted> {
    exhaust(rows, columns, basis, usize::MAX, &Clock::of_steps(work))
}

/// Solves a signed leg exactly mod 3, within so much `work`.
pub fn solve_exactly_mod_three(matrix: &Matrix, basis: Basis, work: u64) -> Option<Exhausted> {
    exhaust(
        &rows_mod::<Trits>(matrix)?,
        matrix.columns,
        basis,
        usize::MAX,
        &Clock::of_steps(work),
    )
}

/// Solves a leg exactly within a clock, whose steps are units of work. It stops once `enough`
/// helpers are proved.
pub(crate) fn exhaust<V: Residues>(
    rows: &[V],
    columns: usize,
    basis: Basis,
    enough: usize,
    clock: &Clock,
) -> Option<Exhausted> {
    let fixed_inputs = if basis == Basis::Fixed { columns } else { 0 };
    let inputs = (0..fixed_inputs).map(V::unit);
    let mut values: Vec<V> = rows
        .iter()
        .filter(|row| !row.is_zero())
        .map(|row| row.positive())
        .chain(inputs)
        .collect();
    values.sort_unstable();
    values.dedup();
    if values.len() > MAX_VALUES {
        return None;
    }
    let provable = if basis == Basis::Free {
        max_free_helpers(V::PRIME)
    } else {
        MAX_HELPERS
    };
    let sums = Sums::new(&values, provable.min(4 + values.len() / 2));
    let mut search = Search {
        rows,
        columns,
        basis,
        sums,
        candidates: Vec::new(),
        clock,
        work: 0,
        nodes: 0,
    };
    let mut helpers = 0;
    let mut program = None;
    let mut last_refutation = Default::default();
    while helpers < enough {
        let work = search.work;
        let start = Instant::now();
        match search.deepen(helpers) {
            Ok(None) if helpers < provable.min(4 + values.len() / 2) => {
                helpers += 1;
                last_refutation = (search.work - work, start.elapsed());
            }
            Ok(found) => {
                program = found;
                break;
            }
            Err(GaveUp) => break,
        }
    }
    Some(Exhausted {
        helpers,
        program,
        work: search.work,
        last_refutation,
    })
}

struct Search<'a, V> {
    rows: &'a [V],
    columns: usize,
    basis: Basis,
    sums: Sums<V>,
    /// (gain, sum), for each level of the recursion in turn.
    candidates: Vec<(u32, u32)>,
    clock: &'a Clock,
    work: u64,
    nodes: u64,
}

impl<V: Residues> Search<'_, V> {
    /// A program with up to `allowed` more helpers, none of them excluded.
    fn deepen(&mut self, allowed: usize) -> Result<Option<LegProgram>, GaveUp> {
        let deficiency = self.sums.deficiency();
        if deficiency == 0
            && let Some(program) = self.derive()?
        {
            return Ok(Some(program));
        }
        if allowed == 0 {
            return Ok(None);
        }
        self.work += (2 * self.sums.sums.len()
            + 16 * V::SUBTRACTS.len().pow(2) * self.sums.values.len()) as u64;
        self.nodes += 1;
        if self.work > self.clock.steps || (self.nodes.is_multiple_of(256) && self.clock.expired())
        {
            return Err(GaveUp);
        }
        let first = self.candidates.len();
        let slack = allowed * (allowed - 1) / 2;
        self.sums.list_gains(&mut self.candidates);
        self.candidates[first..]
            .sort_unstable_by_key(|&(gain, sum)| (std::cmp::Reverse(gain), sum));
        let mut next = first;
        let mut gainless_listed = false;
        loop {
            let gains: u32 = self.candidates[next..]
                .iter()
                .take(allowed)
                .map(|candidate| candidate.0)
                .sum();
            if gains as usize + slack < deficiency {
                break;
            }
            if next == self.candidates.len() && !std::mem::replace(&mut gainless_listed, true) {
                // Every sum with a gain is excluded by now.
                let open = self
                    .sums
                    .sums
                    .iter()
                    .zip(0..)
                    .filter(|(sum, _)| !sum.excluded);
                self.candidates.extend(open.map(|(_, index)| (0, index)));
            }
            let Some(&(_, sum)) = self.candidates.get(next) else {
                break;
            };
            self.sums.sums[sum as usize].excluded = true;
            let mark = self.sums.push(sum);
            if let Some(program) = self.deepen(allowed - 1)? {
                return Ok(Some(program));
            }
            self.sums.pop(mark);
            next += 1;
        }
        for &(_, sum) in &self.candidates[first..next] {
            self.sums.sums[sum as usize].excluded = false;
        }
        self.candidates.truncate(first);
        Ok(None)
    }

    fn derive(&mut self) -> Result<Option<LegProgram>, GaveUp> {
        let derivation = Derivation::new(&self.sums.values);
        let allowed =
            MAX_TRIES.min(1000 + self.clock.steps.saturating_sub(self.work) / WORK_PER_TRY);
        let mut tries = allowed;
        let generators = derivation.generators(self.basis, &mut tries)?;
        self.work += (allowed - tries) * WORK_PER_TRY + (self.sums.values.len() as u64).pow(3) / 6;
        if generators.is_none() && (self.work > self.clock.steps || self.clock.expired()) {
            return Err(GaveUp);
        }
        Ok(generators
            .map(|generators| derivation.program(&generators, self.rows, self.columns, self.basis)))
    }
}
