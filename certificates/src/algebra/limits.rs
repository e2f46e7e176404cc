//! The limits that keep any input from exhausting time or memory.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Instant;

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
/// A certificate states the work of each exhaustion that takes more steps than this.
pub const LONG_EXHAUSTION: u64 = 20_000_000;
/// About the steps that one core takes in a second.
pub const STEPS_PER_SECOND: u64 = 1_700_000_000;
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

/// What may still be spent on checking evidence.
#[derive(Clone, Debug)]
pub struct Work {
    steps: u64,
    /// Without a number, one for each core.
    threads: Option<usize>,
    deadline: Option<Instant>,
    stop: Option<Arc<AtomicBool>>,
    /// An exhaustion that is stated to take more steps is put off.
    longest_exhaustion: u64,
}

impl Work {
    /// An allowance of `steps`, on all cores.
    pub fn new(steps: u64) -> Self {
        Self {
            steps,
            threads: None,
            deadline: None,
            stop: None,
            longest_exhaustion: u64::MAX,
        }
    }

    /// This allowance on so many threads. Their number changes no verdict.
    pub fn on_threads(self, threads: usize) -> Self {
        Self {
            threads: Some(threads),
            ..self
        }
    }

    /// This allowance, with no exhaustion going on after `deadline` or once `stop` is set.
    pub fn until(self, deadline: Option<Instant>, stop: Arc<AtomicBool>) -> Self {
        Self {
            deadline,
            stop: Some(stop),
            ..self
        }
    }

    /// This allowance, putting off each exhaustion that is stated to take more than `steps`.
    pub fn putting_off_above(self, steps: u64) -> Self {
        Self {
            longest_exhaustion: steps,
            ..self
        }
    }

    /// The steps that are left.
    pub fn left(&self) -> u64 {
        self.steps
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Rejection> {
        let Some(left) = self.steps.checked_sub(steps as u64) else {
            return Err(Rejection::WorkLimit);
        };
        self.steps = left;
        Ok(())
    }

    /// Fails once the deadline has passed, or the work is stopped.
    pub(crate) fn check_time(&self) -> Result<(), Rejection> {
        let is_stopped = self
            .stop
            .as_ref()
            .is_some_and(|stop| stop.load(Ordering::Relaxed));
        if is_stopped
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
        {
            return Err(Rejection::WorkLimit);
        }
        Ok(())
    }

    pub(crate) fn threads(&self) -> usize {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        self.threads.unwrap_or_else(|| *CORES)
    }

    /// A copy for one of several threads.
    pub(crate) fn on_one_thread(&self) -> Self {
        self.clone().on_threads(1)
    }

    /// The most steps that an exhaustion may be stated to take, to be run now. Some are kept for
    /// the checks that follow it.
    pub(crate) fn for_stated_exhaustion(&self) -> u64 {
        self.longest_exhaustion.min(self.steps - self.steps / 8)
    }

    /// Runs `check` with at most `steps` of this allowance.
    pub(crate) fn limited_to<T>(&mut self, steps: u64, check: impl FnOnce(&mut Self) -> T) -> T {
        let kept = self.steps.saturating_sub(steps);
        self.steps -= kept;
        let result = check(self);
        self.steps += kept;
        result
    }
}

impl Default for Work {
    fn default() -> Self {
        Self::new(EVIDENCE_WORK)
    }
}
