//! What all commands have in common: their settings, their inputs, the saving of a result, and the
//! outcome.

pub(crate) mod destination;
mod details;
mod front;
pub(crate) mod notes;
mod outcome;
pub(crate) mod output;
mod replacing;
pub(crate) mod source;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

pub use details::{AtlasEntry, Details, Multiplication, Operations, SweepCounts};
use fewadds_certificates::Basis;
use fewadds_readers::{Error, Reading, Result};
use fewadds_solvers::{Budget, Observer, Settings};
pub use front::{DepthFront, FrontRow};
pub use outcome::Outcome;
pub use source::InputSource;

/// As much as a main thread has, since some searches recurse.
const STACK_BYTES: usize = 8 << 20;

/// A piece of work for [`Job::run`]. The types in [`command`](crate::command) are all that there
/// are.
pub trait Command {
    /// What it ends with: an [`Outcome`], for most.
    type Output;

    /// Does the work with the settings of `job`.
    fn run(self, job: &Job) -> Result<Self::Output>;
}

/// The settings that all commands share. See the crate's example.
#[derive(Clone)]
#[non_exhaustive]
pub struct Job<'a> {
    /// How the inputs are read.
    pub reading: Reading,
    /// The basis model of the result. Without it a fixed one, or the input's where the job keeps
    /// that.
    pub basis: Option<Basis>,
    /// How long the job may run.
    pub budget: Budget,
    /// The seed of all random choices.
    pub seed: u64,
    /// The number of threads. Without it, one for each core.
    pub threads: Option<usize>,
    /// Where the result is saved. `-` hands it to [`Listener::print`].
    pub output: Option<PathBuf>,
    /// Who hears of the progress.
    pub listener: &'a dyn Listener,
}

/// Hears all that a [`Job`] has to say while it runs. `()` ignores it.
pub trait Listener: Observer {
    /// The inputs are read, and the work begins that setting `stop` ends.
    fn begin(&self, _stop: &Arc<AtomicBool>) -> Result<()> {
        Ok(())
    }

    /// The user should know this at once. The label is `warning`, `note` or `found`.
    fn announce(&self, _label: &str, _message: &str) {}

    /// A sweep has come so far.
    fn swept(&self, _tally: &SweepCounts) {}

    /// Takes a text that is meant for standard output.
    fn print(&self, _text: &str) -> Result<()> {
        Err(Error::unusable(
            "the library prints nothing; name a file, or take the text from the result",
        ))
    }

    /// A write begins or ends that a pipe with no reader would block.
    fn writes_to_stream(&self, _is_writing: bool) {}
}

impl Listener for () {}

impl Default for Job<'_> {
    fn default() -> Self {
        Self {
            reading: Reading::default(),
            basis: None,
            budget: Budget::default(),
            seed: 0,
            threads: None,
            output: None,
            listener: &(),
        }
    }
}

impl Job<'_> {
    /// Runs a command: reads its input, does its work, saves its result, and reports.
    pub fn run<C: Command>(&self, command: C) -> Result<C::Output> {
        command.run(self)
    }

    pub(crate) fn begin(&self) -> Result<Settings> {
        self.listener.begin(&self.budget.stop)?;
        let threads = self
            .threads
            .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        Ok(Settings {
            basis: self.basis.unwrap_or_default(),
            budget: self.budget.clone(),
            seed: self.seed,
            threads: threads.max(1),
        })
    }

    /// What is left of the time of a job that began at `start`, such as by reading its input.
    pub(crate) fn time_left(&self, start: Instant) -> Option<Duration> {
        let time = self.budget.time?;
        Some(time.saturating_sub(start.elapsed()))
    }

    /// Does `work` on threads of its own.
    pub(crate) fn on_threads<T: Send>(
        &self,
        work: impl FnOnce(Settings) -> Result<T> + Send,
    ) -> Result<T> {
        let settings = self.begin()?;
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(settings.threads)
            .stack_size(STACK_BYTES)
            .build();
        let pool = pool.map_err(|error| {
            Error::unusable(format!(
                "cannot start {} threads: {error}",
                settings.threads
            ))
        })?;
        pool.install(|| work(settings))
    }

    /// Refuses another basis model than `own`, for a job that keeps it.
    pub(crate) fn check_kept_basis(&self, job: &str, own: Basis) -> Result<()> {
        if self.basis.is_some_and(|basis| basis != own) {
            return Err(Error::unusable(format!(
                "a {job} keeps the program's basis model, which is {own}"
            )));
        }
        Ok(())
    }
}
