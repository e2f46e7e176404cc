//! `sweep`.

use std::fmt;
use std::path::PathBuf;

use super::Job;
use crate::jobs::sweep::{Keep, Shard, Sweep, Tally, Task, Treatment, draws_stepwise};
use crate::shared::error::printable;
use crate::{Basis, Draw, Error, Method, OptimizeOptions, Result};

/// The options of [`Job::sweep`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sweeping {
    /// What is done to each input: one treatment, or a grid of the paper's method. With none, each is optimized.
    pub treatments: Vec<Treatment>,
    /// How the paper's method draws its bases. Without it, as the folder began, or else as the treatments say.
    pub draw: Option<Draw>,
    /// Which certificates are saved.
    pub keep: Keep,
    /// Whether each scheme gets a hash of its class mod 2.
    pub classes: bool,
    /// The part to do. Without it, the task of a Slurm job array, or everything.
    pub shard: Option<Shard>,
}

/// How a sweep ended. It displays as the command prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Swept {
    /// The counts of its lines.
    pub tally: Tally,
    /// Why it is no success: it was stopped, every input failed, or none reached the target.
    pub shortfall: Option<Error>,
    is_of_orbits: bool,
}

impl fmt::Display for Swept {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Tally { done, total, resumed, optimal, errors, results, .. } = &self.tally;
        let scope = if self.is_of_orbits { "orbits" } else { "products" };
        let results = printable(results);
        write!(
            formatter,
            "{done} of {total} done ({resumed} by an earlier run): {optimal} proved optimal for their {scope}, {errors} with an error; see {results}"
        )
    }
}

impl Job<'_> {
    /// Treats every input in these folders, archives and files. The output is a folder, which the same call resumes.
    ///
    /// ```
    /// let folder = tempfile::tempdir().unwrap();
    /// let mut job = fewadds::Job::default();
    /// job.output = Some(folder.path().into());
    /// let swept = job.sweep(&["@strassen".into(), "@winograd".into()], &Default::default())?;
    /// assert_eq!((swept.tally.done, swept.tally.optimal), (2, 2));
    /// assert!(fewadds::report(folder.path())?.to_string().contains("2x2x2:7"));
    /// # Ok::<(), fewadds::Error>(())
    /// ```
    pub fn sweep(&self, paths: &[PathBuf], sweeping: &Sweeping) -> Result<Swept> {
        let folder =
            self.output.as_deref().ok_or_else(|| Error::unusable("a sweep needs a folder for its output"))?;
        let mut jobs = sweeping.treatments.clone();
        if jobs.is_empty() {
            jobs.push(Treatment::Optimize(OptimizeOptions::of(Method::Auto)));
        }
        let mut points = 0;
        for job in &mut jobs {
            if let Treatment::Optimize(options) = job {
                options.check()?;
            }
            if let Treatment::Optimize(OptimizeOptions { method: Method::GreedyPotential(_), draw, .. }) = job
            {
                *draw = sweeping
                    .draw
                    .or_else(|| draws_stepwise(folder).then_some(Draw::Stepwise))
                    .unwrap_or(*draw);
                points += 1;
            }
        }
        if jobs.len() > points.max(1) {
            return Err(Error::unusable(
                "only the paper's method can treat an input in several ways in one sweep",
            ));
        }
        let is_of_orbits = matches!(jobs[0], Treatment::Orbit);
        if is_of_orbits && self.basis == Some(Basis::Free) {
            return Err(Error::unusable(
                "--orbit is for a fixed basis; in a free one all schemes of an orbit cost the same",
            ));
        }
        let mut reading = self.reading.clone();
        if let Treatment::Search(options, _) = &mut jobs[0] {
            options.shape = options.shape.or(reading.shape.take());
            reading.shape = None;
        }
        let task = if sweeping.shard.is_some() {
            None
        } else {
            Task::of_environment(|name| std::env::var(name).ok())?
        };
        let Sweeping { keep, classes, shard, .. } = *sweeping;
        let sweep = Sweep {
            paths,
            folder,
            jobs,
            reading,
            settings: self.begin()?,
            keep,
            has_classes: classes,
            shard,
            task,
        };
        let tally = sweep.run(&|tally| self.listener.swept(tally), &|warning| {
            self.listener.announce("warning", warning)
        })?;
        Ok(Swept {
            shortfall: sweep.shortfall(&tally).map(|(kind, cause)| Error::new(kind, cause)),
            tally,
            is_of_orbits,
        })
    }
}
