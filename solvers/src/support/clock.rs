//! A budget that is running.
//!
//! A clock hands out parts of itself, and the steps that are spent on a part are spent on the whole
//! too. A part's limit is fixed when it is made, so workers on parts of their own never depend on
//! each other's timing.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use fewadds_certificates::limits::Work;

/// The steps that are spent on one clock.
#[derive(Debug, Default)]
struct Meter {
    spent: AtomicU64,
    whole: Option<Arc<Meter>>,
}

/// Limits on time and steps. A clone is the same clock.
#[derive(Clone, Debug)]
pub(crate) struct Clock {
    began: Instant,
    deadline: Option<Instant>,
    steps: Option<u64>,
    meter: Arc<Meter>,
    stop: Arc<AtomicBool>,
}

impl Clock {
    pub fn new(time: Option<Duration>, steps: Option<u64>, stop: Arc<AtomicBool>) -> Self {
        let began = Instant::now();
        Self {
            began,
            deadline: time.and_then(|time| began.checked_add(time)),
            steps,
            meter: Arc::default(),
            stop,
        }
    }

    /// A clock with no limit, which no stop reaches.
    pub fn endless() -> Self {
        Self::new(None, None, Arc::default())
    }

    /// No limit on time, so that closing work is done after the deadline or a stop.
    pub fn of_steps(steps: u64) -> Self {
        Self::new(None, Some(steps), Arc::default())
    }

    /// Whether the time is up, or the run was stopped.
    pub fn expired(&self) -> bool {
        let is_late = self.deadline.is_some_and(|end| Instant::now() >= end);
        is_late || self.stop.load(Relaxed)
    }

    /// Whether it has expired, or has no step left.
    pub fn is_over(&self) -> bool {
        self.steps_left() == 0 || self.expired()
    }

    pub fn time_left(&self) -> Option<Duration> {
        Some(self.deadline?.saturating_duration_since(Instant::now()))
    }

    /// Whether the steps are limited, and not the time alone.
    pub fn counts_steps(&self) -> bool {
        self.steps.is_some()
    }

    /// The steps that may still be taken. With no limit they are more than any run can take.
    #[inline]
    pub fn steps_left(&self) -> u64 {
        self.limit_left().unwrap_or(u64::MAX)
    }

    #[inline]
    fn limit_left(&self) -> Option<u64> {
        Some(self.steps?.saturating_sub(self.meter.spent.load(Relaxed)))
    }

    /// Counts `steps` here, and on each clock that this is a part of.
    pub fn spend(&self, steps: u64) {
        let mut next = Some(&self.meter);
        while let Some(meter) = next {
            meter.spent.fetch_add(steps, Relaxed);
            next = meter.whole.as_ref();
        }
    }

    /// Counts all its steps as taken, for work that has kept its own count.
    pub fn spend_rest(&self) {
        self.spend(self.limit_left().unwrap_or(0));
    }

    fn part(&self, deadline: Option<Instant>, steps: Option<u64>) -> Self {
        let meter = Meter {
            spent: AtomicU64::new(0),
            whole: Some(self.meter.clone()),
        };
        Self {
            began: Instant::now(),
            deadline,
            steps,
            meter: Arc::new(meter),
            stop: self.stop.clone(),
        }
    }

    /// This share of the steps and of the time that are left.
    pub fn share(&self, share: f64) -> Self {
        let now = Instant::now();
        let deadline = self.time_left().map(|left| now + left.mul_f64(share));
        let steps = self.limit_left().map(|left| scaled(left, share));
        self.part(deadline, steps)
    }

    /// This share of the time that is left, for work that may take as many steps again.
    pub fn share_of_time(&self, share: f64) -> Self {
        Self {
            steps: self.limit_left(),
            meter: Arc::default(),
            ..self.share(share)
        }
    }

    /// The same time, for so many `steps` of another kind, which are counted apart.
    pub fn with_steps(&self, steps: u64) -> Self {
        Self {
            steps: Some(steps),
            meter: Arc::default(),
            ..self.clone()
        }
    }

    /// What is left, with `time` kept back for what follows.
    pub fn less(&self, time: Duration) -> Self {
        let now = Instant::now();
        let deadline = self.time_left().map(|left| now + left.saturating_sub(time));
        self.part(deadline, self.limit_left())
    }

    /// What is left, up to so many `steps`.
    pub fn capped(&self, steps: u64) -> Self {
        self.part(self.deadline, Some(self.steps_left().min(steps)))
    }

    /// The part for one of so many `workers` that run side by side.
    pub fn among(&self, workers: usize) -> Self {
        let steps = self.limit_left().map(|left| left.div_ceil(workers as u64));
        self.part(self.deadline, steps)
    }

    /// The share of its time or of its steps that is gone, whichever is the larger.
    pub fn progress(&self) -> f64 {
        let by_time = self
            .whole_time()
            .map(|whole| self.began.elapsed().div_duration_f64(whole));
        let by_steps = self
            .steps
            .map(|steps| self.meter.spent.load(Relaxed) as f64 / steps as f64);
        // An empty clock gives 0/0, which `min` passes over.
        let [by_time, by_steps] = [by_time, by_steps].map(|share| share.unwrap_or(0.0).min(1.0));
        by_time.max(by_steps)
    }

    fn whole_time(&self) -> Option<Duration> {
        Some(self.deadline?.saturating_duration_since(self.began))
    }

    /// What is left until its [`Self::progress`] is `progress`.
    pub fn until(&self, progress: f64) -> Self {
        let deadline = self
            .whole_time()
            .map(|whole| self.began + whole.mul_f64(progress));
        let spent = self.meter.spent.load(Relaxed);
        let steps = self
            .steps
            .map(|steps| scaled(steps, progress).saturating_sub(spent));
        self.part(deadline, steps)
    }

    /// What is left, up to this `share` of all that the clock `whole` began with.
    pub fn slice_of(&self, whole: &Self, share: f64) -> Self {
        let end = whole
            .whole_time()
            .map(|time| Instant::now() + time.mul_f64(share));
        let steps = whole.steps.map(|steps| scaled(steps, share));
        self.part(least(self.deadline, end), least(self.limit_left(), steps))
    }

    /// `work`, to end when this clock expires.
    pub fn limiting(&self, work: Work) -> Work {
        work.until(self.deadline, self.stop.clone())
    }
}

/// The tighter of two limits.
fn least<T: Ord>(one: Option<T>, other: Option<T>) -> Option<T> {
    one.into_iter().chain(other).min()
}

fn scaled(steps: u64, share: f64) -> u64 {
    (steps as f64 * share).ceil() as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_part_spends_is_gone_from_the_whole() {
        let whole = Clock::of_steps(100);
        let half = whole.share(0.5);
        let other = whole.capped(70);
        half.among(2).spend(20);
        assert_eq!([&whole, &half, &other].map(Clock::steps_left), [80, 30, 70]);
        whole.with_steps(1000).spend(500);
        assert_eq!(whole.steps_left(), 80);
        other.spend(90);
        assert!(whole.is_over() && !whole.expired());
    }

    #[test]
    fn an_endless_clock_is_not_one_without_steps() {
        let endless = Clock::endless().share(0.1);
        endless.spend(1 << 60);
        assert!(!endless.is_over() && !endless.counts_steps());
        assert!(Clock::of_steps(0).is_over());
    }
}
