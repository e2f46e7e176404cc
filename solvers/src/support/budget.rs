//! What every search is told: how long it may run, and whom to keep informed.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use fewadds_certificates::{Leg, Verified};
use rayon::prelude::*;

use super::clock::Clock;

/// The limits of a run. With `steps` and no `time`, a run is reproducible.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    /// Wall-clock time. Without this or `steps`, each job has a default time of its own.
    pub time: Option<Duration>,
    /// Steps, over all threads. Each job says what its step is.
    pub steps: Option<u64>,
    /// Setting this flag ends the run, which returns its best result so far.
    pub stop: Arc<AtomicBool>,
}

impl Budget {
    /// A budget of `steps` and no time limit.
    pub fn of_steps(steps: u64) -> Self {
        Self {
            steps: Some(steps),
            ..Self::default()
        }
    }

    /// A budget of `time`.
    pub fn of_time(time: Duration) -> Self {
        Self {
            time: Some(time),
            ..Self::default()
        }
    }

    pub(crate) fn start(&self, default_seconds: u64) -> Clock {
        let time = self.time.or(self
            .steps
            .is_none()
            .then(|| Duration::from_secs(default_seconds)));
        Clock::new(time, self.steps, self.stop.clone())
    }
}

/// Hears of a run's progress. `()` ignores it.
pub trait Observer: Sync {
    /// A better program has passed the kernel.
    fn improved(&self, _best: &Verified) {}

    /// A search has found a program below its rank, or a shorter one there.
    fn lowered_rank(&self, _program: &Verified) {}

    /// A search whose best descends from the atlas has got this far from its other starts.
    fn reached_without_atlas(&self, _program: &Verified) {}

    /// A search that walks down to the rank `sought_rank` has got to `rank`, mod 2. No program is
    /// checked yet.
    fn descended(&self, _rank: usize, _sought_rank: usize) {}

    /// A search has passed a scheme that it had not met. `identity` is a hash of its products, or
    /// over F2 of its class.
    fn passed(&self, _identity: u64, _scheme: &Verified) {}

    /// A proof begins that `leg` needs so many `additions`. It should take about `expected`.
    fn proving(&self, _leg: Leg, _additions: usize, _expected: Duration) {}

    /// So many steps have been taken in all.
    fn stepped(&self, _steps: u64) {}

    /// The user should know this about the result.
    fn note(&self, _note: &str) {}
}

impl Observer for () {}

/// Runs `job` on each worker: in parallel, or on the caller's thread alone if `threads` is 1.
pub(crate) fn for_each_worker<T: Send>(
    workers: &mut [T],
    threads: usize,
    job: impl Fn(&mut T) + Sync + Send,
) {
    if threads > 1 {
        workers.par_iter_mut().with_max_len(1).for_each(job);
    } else {
        workers.iter_mut().for_each(job);
    }
}
