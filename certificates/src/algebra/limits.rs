//! The limits that keep any input from exhausting time or memory.

use super::rejection::Rejection;

/// Most entries in each of A, B and C, and most rows or columns of a plain matrix.
pub const MAX_ENTRIES: usize = 4096;
/// Most entries in each input and in the output of a tensor, and most terms in it.
pub const MAX_TENSOR_SIZE: usize = 512;
pub(crate) const MAX_TENSOR_TERMS: usize = 2_000_000;
/// Most products in a scheme.
pub const MAX_RANK: usize = 100_000;
/// Most lines in a program, each with one operation.
pub const MAX_LINES: usize = 4_000_000;
/// Most characters in a written number.
pub const MAX_DIGITS: usize = 100;
/// Most bits in a numerator or denominator, at any point of the expansion.
pub const MAX_BITS: u64 = 1024;
/// Most terms handled while the lines of a program are evaluated.
pub const EVALUATION_WORK: u64 = 200_000_000;
/// Most terms held at one time while the lines of a program are evaluated.
pub const MAX_LIVE_TERMS: usize = 16_000_000;
/// Most terms in the expanded products. One term beyond 64 bits counts as a thousand.
pub const EXPANSION_WORK: u64 = 4_000_000_000;
/// The elementary steps of a [`Work`] by default. A step is about half a nanosecond.
pub const EVIDENCE_WORK: u64 = 4_000_000_000;
/// Most steps spent on all the evidence of one certificate.
pub const CERTIFICATE_WORK: u64 = 2 * EVIDENCE_WORK;
/// Most values in the JSON of a certificate.
pub(crate) const MAX_JSON_VALUES: usize = 8_000_000;
/// Most clauses in a formula that the kernel builds.
pub const MAX_CLAUSES: usize = 4_000_000;

/// Refuses `found` if it is above `limit`.
pub fn at_most(what: &'static str, found: usize, limit: usize) -> Result<(), Rejection> {
    if found > limit {
        return Err(Rejection::TooLarge {
            what,
            limit: limit as u64,
        });
    }
    Ok(())
}

/// The steps that are left for checking a piece of evidence.
#[derive(Debug)]
pub struct Work(u64);

impl Work {
    /// An allowance of `steps`.
    pub fn new(steps: u64) -> Self {
        Self(steps)
    }

    /// The steps that are left.
    pub fn left(&self) -> u64 {
        self.0
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Rejection> {
        let Some(left) = self.0.checked_sub(steps as u64) else {
            return Err(Rejection::WorkLimit);
        };
        self.0 = left;
        Ok(())
    }
}

impl Default for Work {
    fn default() -> Self {
        Self(EVIDENCE_WORK)
    }
}
