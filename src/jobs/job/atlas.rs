//! `best`.

use std::fmt;

use super::Job;
use super::destination::Destination;
use super::outcome::Outcome;
use crate::jobs::atlas::{Standing, against_records, table};
use crate::jobs::output::Backups;
use crate::{Cost, Report, Result, Shape, Verified, Wanted};

/// The atlas beside every published record. It displays as a table in Markdown.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Records {
    /// For each record, the atlas's best at its rank, or else at the lowest that the atlas knows.
    pub rows: Vec<Outcome>,
    table: String,
}

impl fmt::Display for Records {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.table)
    }
}

fn report(best: &Verified) -> Report {
    Report::new(&best.spec().to_string(), best)
}

fn with_standing(found: (Verified, Report)) -> Outcome {
    let standing = Standing::of(&found.0);
    Outcome::new(found).with(&standing, &standing)
}

impl Job<'_> {
    fn wanted(&self, shape: Shape, rank: Option<usize>) -> Wanted {
        let mut wanted = Wanted::of(shape);
        wanted.rank = rank;
        wanted.basis = self.basis.unwrap_or(wanted.basis);
        wanted.ring = self.reading.ring.unwrap_or(wanted.ring);
        wanted
    }

    /// The atlas's lowest rank for `shape`, or its fewest additions at `rank` or less, over the reading's ring.
    ///
    /// ```
    /// let outcome = fewadds::Job::default().best(fewadds::Shape::new(3, 3, 3)?, None)?;
    /// assert_eq!((outcome.report.rank, outcome.report.additions), (Some(23), Some(55)));
    /// # Ok::<(), fewadds::Error>(())
    /// ```
    pub fn best(&self, shape: Shape, rank: Option<usize>) -> Result<Outcome> {
        let destination = Destination::new(self.output.as_deref(), &[], Backups::OfResults, Cost::Additions)?;
        destination.save(self.listener, crate::best(self.wanted(shape, rank))?, report).map(with_standing)
    }

    /// The atlas beside every published record.
    ///
    /// ```
    /// assert_eq!(fewadds::Job::default().records()?.rows[0].report.shape, Some([2, 2, 2]));
    /// # Ok::<(), fewadds::Error>(())
    /// ```
    pub fn records(&self) -> Result<Records> {
        let rows = against_records(|shape| self.wanted(shape, None))?;
        let outcome = |(_, best)| {
            let report = report(&best);
            with_standing((best, report))
        };
        Ok(Records { table: table(&rows), rows: rows.into_iter().map(outcome).collect() })
    }
}
