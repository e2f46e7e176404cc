//! Tries the candidates for a helper in turn, or shares them among threads.
//!
//! The verdict and the work that is charged are those of trying them in turn, for any number of
//! threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Choice, Exhaustion};
use crate::algebra::field::Word;
use crate::algebra::limits::Work;
use crate::algebra::rejection::Rejection;

/// Threads are started once a choice has taken so many steps.
const STEPS_BEFORE_THREADS: u64 = 1_000_000;
/// After a candidate that took so many steps, the next is not left to one thread, but shared
/// within.
const STEPS_OF_LARGE_CANDIDATE: u64 = 200_000_000;

/// What came of one candidate.
struct Tried {
    position: usize,
    steps: u64,
    found: Result<bool, Rejection>,
}

impl<W: Word> Exhaustion<'_, W> {
    /// Whether any of the candidates leads to a program.
    pub(super) fn tries_each(
        &mut self,
        choice: &Choice<W>,
        work: &mut Work,
    ) -> Result<bool, Rejection> {
        let at_start = work.left();
        let mut last_steps = 0;
        for position in 0..choice.candidates.len() {
            let before = work.left();
            if at_start - before > STEPS_BEFORE_THREADS
                && last_steps < STEPS_OF_LARGE_CANDIDATE
                && work.threads() > 1
            {
                return self.tries_on_threads(choice, position, work);
            }
            self.sums
                .set_excluded(&choice.candidates[position..=position], true);
            if self.tries(choice, position, work)? {
                return Ok(true);
            }
            last_steps = before - work.left();
        }
        Ok(false)
    }

    fn tries_on_threads(
        &self,
        choice: &Choice<W>,
        first: usize,
        work: &mut Work,
    ) -> Result<bool, Rejection> {
        let next = AtomicUsize::new(first);
        let take_turns = || {
            self.clone()
                .tries_while_any_is_left(choice, &next, work.on_one_thread())
        };
        let mut results = std::thread::scope(|scope| {
            // A thread that cannot be started leaves more to the others.
            let spawn = |_| {
                std::thread::Builder::new()
                    .spawn_scoped(scope, take_turns)
                    .ok()
            };
            let others: Vec<_> = (1..work.threads()).filter_map(spawn).collect();
            let mut results = take_turns();
            for other in others {
                results.extend(other.join().expect("the search does not panic"));
            }
            results
        });
        results.sort_unstable_by_key(|tried| tried.position);
        for tried in results {
            work.spend(tried.steps as usize)?;
            if tried.found? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// One thread's part. `next` is the first position that no thread has taken.
    fn tries_while_any_is_left(
        mut self,
        choice: &Choice<W>,
        next: &AtomicUsize,
        mut work: Work,
    ) -> Vec<Tried> {
        let mut results = Vec::new();
        let mut excluded = 0;
        loop {
            let position = next.fetch_add(1, Ordering::Relaxed);
            if position >= choice.candidates.len() {
                return results;
            }
            self.sums
                .set_excluded(&choice.candidates[excluded..=position], true);
            excluded = position + 1;
            let before = work.left();
            let found = self.tries(choice, position, &mut work);
            if found != Ok(false) {
                // This settles the verdict, unless an earlier position does.
                next.fetch_max(choice.candidates.len(), Ordering::Relaxed);
            }
            results.push(Tried {
                position,
                steps: before - work.left(),
                found,
            });
        }
    }
}
