//! `sweep` and `report`: one job on a whole collection, in a folder that can be resumed and merged.
//!
//! Each input runs on one thread with the same seed, so a result depends neither on the order of
//! the work nor on how it is split. Inputs are streamed, and only a hash of each name is held.

mod folder;
mod records;
mod report;
mod resume;
mod run;
mod shard;
mod task;

use std::fmt;
use std::path::{Path, PathBuf};

use fewadds_certificates::Basis;
use fewadds_readers::{Error, Result, printable};
use fewadds_solvers::{Draw, Method, OptimizeOptions};
pub use records::Keep;
pub use report::Summary;
use run::{SweepRun, draws_stepwise};
use shard::ArrayTask;
pub use shard::Shard;
pub use task::SweepTask;

use crate::job::{Command, Job, SweepCounts};

/// Works on every input in some folders, archives and files. The job's output is a folder, which
/// the same call resumes.
///
/// ```
/// use fewadds::command::{Summarize, Sweep};
///
/// let folder = tempfile::tempdir().unwrap();
/// let mut job = fewadds::Job::default();
/// job.output = Some(folder.path().into());
/// assert_eq!(job.run(Sweep::new(["@strassen", "@winograd"]))?.tally.optimal, 2);
/// assert!(job.run(Summarize::new(folder.path()))?.to_string().contains("2x2x2:7"));
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// The folders, archives, files and built-ins.
    pub paths: Vec<PathBuf>,
    /// What is done to each input: one task, or a grid of the paper's method. With none, each is
    /// optimized.
    pub tasks: Vec<SweepTask>,
    /// How the paper's method draws its bases. Without it, as the folder began, or else as the
    /// tasks say.
    pub draw: Option<Draw>,
    /// Which certificates are saved.
    pub keep: Keep,
    /// Whether each scheme gets a hash of its class mod 2.
    pub classes: bool,
    /// The part to do. Without it, that of a task in a Slurm job array, or everything.
    pub shard: Option<Shard>,
}

impl Sweep {
    /// Optimizes every input in `paths`.
    pub fn new(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            paths: paths.into_iter().map(Into::into).collect(),
            tasks: Vec::new(),
            draw: None,
            keep: Keep::default(),
            classes: false,
            shard: None,
        }
    }
}

impl Command for Sweep {
    type Output = SweepResult;

    fn run(self, job: &Job) -> Result<SweepResult> {
        let folder = job
            .output
            .as_deref()
            .ok_or_else(|| Error::unusable("a sweep needs a folder for its output"))?;
        let mut tasks = self.checked_tasks(folder)?;
        let is_of_orbits = matches!(tasks[0], SweepTask::Orbit);
        if is_of_orbits && job.basis == Some(Basis::Free) {
            return Err(Error::of_usage(
                "--orbit is for a fixed basis; in a free one all schemes of an orbit cost the same",
            ));
        }
        let mut reading = job.reading.clone();
        if let SweepTask::Search(options, _) = &mut tasks[0] {
            // For a search the shape is the one to turn each input into.
            options.shape = options.shape.or(reading.shape.take());
        }
        let task = match self.shard {
            Some(_) => None,
            None => ArrayTask::of_environment(|name| std::env::var(name).ok())?,
        };
        let sweep = SweepRun {
            paths: &self.paths,
            folder,
            jobs: tasks,
            reading,
            settings: job.begin()?,
            keep: self.keep,
            has_classes: self.classes,
            shard: self.shard,
            task,
        };
        let tally = sweep.run(&|tally| job.listener.swept(tally), &|warning| {
            job.listener.announce("warning", warning)
        })?;
        let shortfall = sweep
            .shortfall(&tally)
            .map(|(kind, cause)| Error::new(kind, cause));
        Ok(SweepResult {
            tally,
            shortfall,
            is_of_orbits,
        })
    }
}

impl Sweep {
    /// The tasks with their draws settled, unless they fit no input.
    fn checked_tasks(&self, folder: &Path) -> Result<Vec<SweepTask>> {
        let mut tasks = self.tasks.clone();
        if tasks.is_empty() {
            tasks.push(SweepTask::Optimize(OptimizeOptions::default()));
        }
        let mut grid_points = 0;
        for task in &mut tasks {
            let SweepTask::Optimize(options) = task else {
                continue;
            };
            options.check()?;
            if matches!(options.method, Method::GreedyPotential(_)) {
                let of_folder = draws_stepwise(folder).then_some(Draw::Stepwise);
                options.draw = self.draw.or(of_folder).unwrap_or(options.draw);
                grid_points += 1;
            }
        }
        if tasks.len() > grid_points.max(1) {
            return Err(Error::unusable(
                "only the paper's method can treat an input in several ways in one sweep",
            ));
        }
        Ok(tasks)
    }
}

/// How a sweep ended. It displays as the command prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepResult {
    /// The counts of its lines.
    pub tally: SweepCounts,
    /// Why it is no success: it was stopped, every input failed, or none reached the target.
    pub shortfall: Option<Error>,
    is_of_orbits: bool,
}

impl fmt::Display for SweepResult {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let SweepCounts {
            done,
            total,
            resumed,
            optimal,
            errors,
            results,
            ..
        } = &self.tally;
        let scope = if self.is_of_orbits {
            "orbits"
        } else {
            "products"
        };
        let results = printable(results);
        write!(
            formatter,
            "{done} of {total} done ({resumed} by an earlier run): {optimal} proved optimal for their {scope}, {errors} with an error; see {results}"
        )
    }
}

/// Merges a sweep into tables, a CSV file and an HTML page, as `report` does. See [`Sweep`] for an
/// example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summarize {
    /// The folder of the sweep, into which `report.csv` and `report.html` are written.
    pub folder: PathBuf,
}

impl Summarize {
    /// Summarizes the sweep in `folder`.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
        }
    }
}

impl Command for Summarize {
    type Output = Summary;

    fn run(self, _job: &Job) -> Result<Summary> {
        report::report(&self.folder)
    }
}
