//! `search`.

use std::path::PathBuf;

use super::Job;
use super::destination::Destination;
use super::given::Given;
use super::outcome::Outcome;
use crate::jobs::keeper::Keeper;
use crate::jobs::notes::Notes;
use crate::jobs::output::Backups;
use crate::jobs::starts::from_atlas;
use crate::read::Reading;
use crate::{Demands, Error, ErrorKind, Observer, Result, SearchOptions, Verified};

/// The options of [`Job::search`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Searching {
    /// What is sought.
    pub options: SearchOptions,
    /// What a program is judged by.
    pub demands: Demands,
    /// Start only from the inputs, and not also from the atlas.
    pub no_atlas: bool,
    /// The folder for the distinct schemes that the walk passes, of which `options` says how many.
    pub collection: Option<PathBuf>,
}

impl Job<'_> {
    /// Finds the fewest additions, changing the products too. A missed target is the outcome's shortfall.
    ///
    /// The output is saved at every improvement, and the same call goes on from it.
    ///
    /// ```
    /// let (mut job, mut searching) = (fewadds::Job::default(), fewadds::Searching::default());
    /// (job.budget.steps, searching.options.target) = (Some(100_000), Some(15));
    /// assert_eq!(job.search(&["@strassen".into()], &searching)?.report.additions, Some(15));
    /// # Ok::<(), fewadds::Error>(())
    /// ```
    pub fn search(&self, given: &[Given], searching: &Searching) -> Result<Outcome> {
        let Searching { options, demands, no_atlas, collection } = searching;
        let name = given.first().ok_or_else(|| Error::unusable("search needs a start"))?.name();
        // Here the shape is the one to turn a start into, so it is only a hint for reading.
        let load = |start: &Given| match start.load(&Reading { shape: None, ..self.reading.clone() }) {
            Err(error) if self.reading.shape.is_some() => start.load(&self.reading).map_err(|_| error),
            loaded => loaded,
        };
        let mut inputs = given.iter().map(load).collect::<Result<Vec<_>>>()?;
        let mut starts: Vec<Verified> = inputs.iter().map(|input| input.verified.clone()).collect();
        let files: Vec<PathBuf> = inputs.iter().flat_map(|input| input.files.clone()).collect();
        inputs[0].notes = inputs.iter().flat_map(|input| input.notes.clone()).collect();
        let destination =
            Destination::new(self.output.as_deref(), &files, Backups::OfEverything, demands.cost)?;
        let options = SearchOptions { shape: options.shape.or(self.reading.shape), ..options.clone() };
        let notes = Notes::new(self.listener);
        let announce = |label: &str, message: &str| {
            notes.note(message);
            self.listener.announce(label, message);
        };
        let best = self.run(|mut settings| {
            // A collection is about the schemes around the inputs.
            let mut remarks = Vec::new();
            if !no_atlas && collection.is_none() {
                starts.extend(from_atlas(&starts, &options, &mut settings, &mut remarks)?);
            }
            let keeper = Keeper::new(
                destination.output(),
                collection.as_deref(),
                &settings,
                *demands,
                &notes,
                &announce,
            )?;
            keeper.search(&starts, &options).inspect(|_| remarks.iter().for_each(|remark| notes.note(remark)))
        })?;
        let outcome = Outcome::new(
            destination.save(self.listener, best, |best| notes.report(&name, &inputs[0], best))?,
        );
        let missed = options.target.filter(|&target| demands.cost.of(outcome.program.counts()) > target);
        let cause = missed.map(|target| {
            format!("the budget ended before the target of {target} {} was reached", demands.cost)
        });
        Ok(outcome.falling_short(ErrorKind::Undecided, cause))
    }
}
