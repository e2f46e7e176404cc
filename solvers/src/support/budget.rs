//! What every search is told: how long it may run, and whom to keep informed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use fewadds_certificates::{Leg, Verified};
use rayon::prelude::*;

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
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        Clock {
            deadline,
            steps: self.steps.unwrap_or(Clock::ALL_STEPS),
            stop: self.stop.clone(),
        }
    }
}

/// A budget that is running.
#[derive(Clone, Debug)]
pub(crate) struct Clock {
    pub deadline: Option<Instant>,
    /// The steps that may be taken; whoever takes them keeps the count.
    pub steps: u64,
    pub stop: Arc<AtomicBool>,
}

impl Clock {
    /// More steps than any run can take. The hot loops compare with it like with any other limit.
    const ALL_STEPS: u64 = u64::MAX;

    pub fn expired(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// A clock for this share of the steps and of the time that is left.
    pub fn share(&self, share: f64) -> Self {
        let deadline = self
            .time_left()
            .map(|left| Instant::now() + left.mul_f64(share));
        let steps = if self.counts_steps() {
            (self.steps as f64 * share).ceil() as u64
        } else {
            self.steps
        };
        Self {
            deadline,
            steps,
            stop: self.stop.clone(),
        }
    }

    /// This clock, with `time` kept back for what follows.
    pub fn less(&self, time: Duration) -> Self {
        Self {
            deadline: self
                .time_left()
                .map(|left| Instant::now() + left.saturating_sub(time)),
            ..self.clone()
        }
    }

    /// This clock, with at most `steps`.
    pub fn capped(&self, steps: u64) -> Self {
        Self {
            steps: self.steps.min(steps),
            ..self.clone()
        }
    }

    /// This clock, once so many `steps` have been taken.
    pub fn after(&self, steps: u64) -> Self {
        if self.counts_steps() {
            self.capped(self.steps.saturating_sub(steps))
        } else {
            self.clone()
        }
    }

    /// The clock of each of so many `workers` that run side by side.
    pub fn among(&self, workers: usize) -> Self {
        self.capped(self.steps / workers as u64)
    }

    /// A clock that never expires, for a method that takes no steps.
    pub fn endless() -> Self {
        Self::of_steps(0)
    }

    /// Whether the steps are limited, and not the time alone.
    pub fn counts_steps(&self) -> bool {
        self.steps != Self::ALL_STEPS
    }

    /// No limit on time, so that closing work is done after the deadline or a stop.
    pub fn of_steps(steps: u64) -> Self {
        Budget::of_steps(steps).start(0)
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
