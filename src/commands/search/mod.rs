//! `search`: the fewest additions, where the products may change too.

mod credit;
mod saving;
mod starts;

use std::path::PathBuf;
use std::time::Instant;

use credit::credit;
use fewadds_certificates::{Shape, Verified};
use fewadds_readers::{Error, ErrorKind, Result};
use fewadds_solvers::{Cost, Criteria, Observer, SearchOptions};
use saving::Saver;
use starts::{for_tensor, from_atlas};

use crate::job::destination::Destination;
use crate::job::notes::Notes;
use crate::job::output::Backups;
use crate::job::{Command, InputSource, Job, Outcome};
use crate::shared::atlas::root_of;

/// Finds the fewest additions, changing the products too. A missed target is the outcome's
/// shortfall.
///
/// The output is saved at every improvement, and the same call goes on from it.
///
/// ```
/// let mut job = fewadds::Job::default();
/// job.budget.steps = Some(100_000);
/// let mut search = fewadds::command::Search::new("@strassen");
/// search.no_atlas = true;
/// search.target = Some(15);
/// assert_eq!(job.run(search)?.report.additions, Some(15));
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Search {
    /// The schemes to start from: of one shape up to the order of its sides, or with `rank` of
    /// any.
    pub starts: Vec<InputSource>,
    /// Start only from those, and not also from the atlas.
    pub no_atlas: bool,
    /// Stop on reaching this cost.
    pub target: Option<usize>,
    /// Walk down to this rank first. Without it, the lowest rank of the starts is kept.
    pub rank: Option<usize>,
    /// Turn the starts into this shape. Without it, the reading's shape or else the first start's
    /// is taken.
    pub shape: Option<Shape>,
    /// Keep the legs in {−1, 0, 1}.
    pub ternary: bool,
    /// What is minimised.
    pub cost: Cost,
    /// The most additions on a path through any leg.
    pub max_depth: Option<usize>,
    /// The largest growth factor.
    pub max_growth: Option<f64>,
    /// The folder for the distinct schemes that the walk passes.
    pub collect: Option<PathBuf>,
    /// The most schemes to collect.
    pub collect_limit: usize,
}

impl Search {
    /// The most schemes that are collected, unless the caller says otherwise.
    pub(crate) const COLLECT_LIMIT: usize = 1000;

    /// Searches from `start` and from the atlas.
    pub fn new(start: impl Into<InputSource>) -> Self {
        Self {
            starts: vec![start.into()],
            no_atlas: false,
            target: None,
            rank: None,
            shape: None,
            ternary: false,
            cost: Cost::default(),
            max_depth: None,
            max_growth: None,
            collect: None,
            collect_limit: Self::COLLECT_LIMIT,
        }
    }
}

impl Command for Search {
    type Output = Outcome;

    fn run(self, job: &Job) -> Result<Outcome> {
        let began = Instant::now();
        let mut inputs = Vec::new();
        for start in &self.starts {
            inputs.push(start.load_in_any_shape(&job.reading)?);
        }
        let mut first = inputs
            .first()
            .ok_or_else(|| Error::unusable("search needs a start"))?
            .clone();
        first.notes = inputs
            .iter()
            .flat_map(|input| input.notes.clone())
            .collect();
        let mut files: Vec<PathBuf> = inputs
            .iter()
            .flat_map(|input| input.files.clone())
            .collect();
        files.extend(root_of(job.reading.atlas.as_deref()));
        let destination = Destination::new(
            job.output.as_deref(),
            &files,
            Backups::OfEverything,
            self.cost,
        )?;

        let notes = Notes::new(job.listener);
        let starts = inputs.iter().map(|input| input.verified.clone()).collect();
        let best = self.search_from(starts, began, job, &destination, &notes)?;

        let mut outcome =
            destination.save(job.listener, best, |best| notes.report(&first, best))?;
        credit(
            &mut outcome,
            &inputs,
            notes.reached_without_atlas(self.cost),
        );
        if let Some(target) = self.target
            && self.cost.of(outcome.program.counts()) > target
        {
            let cause = format!(
                "the budget ended before the target of {target} {} was reached",
                self.cost
            );
            outcome.shortfall = Some(Error::new(ErrorKind::Undecided, cause));
        }
        Ok(outcome)
    }
}

impl Search {
    fn search_from(
        &self,
        mut starts: Vec<Verified>,
        began: Instant,
        job: &Job,
        destination: &Destination,
        notes: &Notes,
    ) -> Result<Verified> {
        let options = SearchOptions {
            target: self.target,
            ternary: self.ternary,
            rank: self.rank,
            shape: self.shape.or(job.reading.shape),
            collect: self.collect.as_ref().map_or(0, |_| self.collect_limit),
        };
        let mut criteria = Criteria::default();
        criteria.cost = self.cost;
        criteria.max_depth = self.max_depth;
        criteria.max_growth = self.max_growth;
        let announce = |label: &str, message: &str| {
            notes.note(message);
            job.listener.announce(label, message);
        };
        job.on_threads(|mut settings| {
            let mut remarks = Vec::new();
            // A collection is about the schemes around the inputs.
            if !self.no_atlas && self.collect.is_none() {
                starts.extend(from_atlas(
                    job,
                    &starts,
                    &options,
                    &mut settings,
                    &mut remarks,
                )?);
                starts.extend(for_tensor(
                    job,
                    &starts[0],
                    self.rank,
                    self.cost,
                    &mut remarks,
                )?);
            }
            settings.budget.time = job.time_left(began);
            let saver = Saver::new(
                destination.output(),
                self.collect.as_deref(),
                &settings,
                criteria,
                notes,
                &announce,
            )?;
            let best = saver.search(&starts, &options, !self.no_atlas)?;
            for remark in &remarks {
                notes.note(remark);
            }
            Ok(best)
        })
    }
}
