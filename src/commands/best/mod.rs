//! `best`: the best program that the atlas knows for a shape.

mod records;

use std::fmt;

use fewadds_certificates::{Basis, Ring, Shape, Spec, Verified};
use fewadds_readers::{Error, Result};
use fewadds_solvers::{AtlasQuery, Cost, Objective};
use records::{against_records, entry_for, table};

use crate::job::destination::Destination;
use crate::job::output::Backups;
use crate::job::{Command, Details, Job, Outcome};
use crate::report::Report;
use crate::shared::atlas::{Atlas, root_of, serves_tensor};

/// The best program that the atlas knows for a shape, another bilinear map or a cipher's layer, in the job's basis
/// model and over its reading's ring.
///
/// ```
/// let best = fewadds::command::Best::new(fewadds::program::Shape::new(3, 3, 3)?);
/// assert_eq!(fewadds::Job::default().run(best)?.report.additions, Some(55));
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Best {
    /// A shape, another bilinear map, or a plain matrix over F2.
    pub goal: Spec,
    /// Take the fewest additions at this rank or less. Without it, the lowest rank is taken.
    pub rank: Option<usize>,
    /// For a plain matrix, take the fewest additions within this depth, or in place these layers.
    pub max_depth: Option<usize>,
    /// For a plain matrix, take a program in place.
    pub in_place: bool,
    /// For a bilinear map that is no matrix product, `Gates` takes the fewest of those, at any rank.
    pub cost: Cost,
}

impl Best {
    /// The program with the lowest rank for `goal`.
    pub fn new(goal: impl Into<Spec>) -> Self {
        Self {
            goal: goal.into(),
            rank: None,
            max_depth: None,
            in_place: false,
            cost: Cost::default(),
        }
    }
}

impl Command for Best {
    type Output = Outcome;

    fn run(self, job: &Job) -> Result<Outcome> {
        let is_for_gates = self.cost == Cost::Gates && self.goal.tensor().is_some();
        if self.cost != Cost::Additions && !is_for_gates {
            return Err(Error::of_usage(
                "the only other cost that the atlas knows is gates, and that needs --tensor",
            ));
        }
        let destination = Destination::new(
            job.output.as_deref(),
            root_of(job.reading.atlas.as_deref()).as_slice(),
            Backups::OfResults,
            self.cost,
        )?;
        let atlas;
        let program = if !self.goal.is_bilinear() {
            if self.rank.is_some() || job.basis == Some(Basis::Free) {
                return Err(Error::unusable(
                    "the atlas has a plain matrix in a fixed basis, and with no rank",
                ));
            }
            atlas = open_atlas(job, |spec| *spec == self.goal)?;
            let mut objective = Objective::default();
            objective.max_depth = self.max_depth;
            objective.in_place = self.in_place;
            atlas.best_layer(&self.goal, job.reading.ring.unwrap_or(Ring::F2), objective)?
        } else if self.in_place {
            return Err(Error::of_usage("--in-place is for a layer, such as @aes"));
        } else if self.max_depth.is_some() {
            return Err(Error::of_usage(
                "--max-depth is for a layer here; `optimize` brings a scheme within a depth",
            ));
        } else if let Some(shape) = self.goal.shape() {
            let mut query = query_for(shape, job);
            query.rank = self.rank;
            atlas = open_atlas(job, |spec| query.has_use_for(spec))?;
            atlas.best(query)?
        } else {
            let tensor = self
                .goal
                .tensor()
                .expect("it is bilinear, and has no shape");
            let own_ring = if tensor.is_binary() {
                Ring::F2
            } else {
                Ring::Z
            };
            let ring = job.reading.ring.unwrap_or(own_ring);
            atlas = open_atlas(job, |spec| serves_tensor(spec, tensor))?;
            atlas.best_of(
                tensor,
                self.rank,
                ring,
                job.basis.unwrap_or_default(),
                self.cost,
            )?
        };
        let program = atlas.with_bounds(program)?;
        let mut outcome = destination.save(job.listener, program, report_on)?;
        outcome.details = Details::Atlas(entry_for(&outcome.program, ring_of(job), &atlas));
        Ok(outcome)
    }
}

/// Sets the atlas beside every published record, as `best --list` does.
///
/// ```
/// let records = fewadds::Job::default().run(fewadds::command::ListRecords::default())?;
/// assert_eq!(records.rows[0].report.shape, Some([2, 2, 2]));
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ListRecords {}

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

impl Command for ListRecords {
    type Output = Records;

    fn run(self, job: &Job) -> Result<Records> {
        let atlas = open_atlas(job, |spec| spec.shape().is_some())?;
        let found = against_records(&atlas, |shape| query_for(shape, job))?;
        let mut records = Records {
            table: table(&found, &atlas),
            rows: Vec::new(),
        };
        for (_, program) in found {
            let details = Details::Atlas(entry_for(&program, ring_of(job), &atlas));
            let report = report_on(&program);
            records.rows.push(Outcome {
                details,
                ..Outcome::new(program, report)
            });
        }
        Ok(records)
    }
}

/// Opens the atlas for `job`, whose listener hears of each file that is left out.
pub(super) fn open_atlas(job: &Job, is_of_use: impl Fn(&Spec) -> bool + Sync) -> Result<Atlas> {
    let atlas = Atlas::open(job.reading.atlas.as_deref(), is_of_use)?;
    for warning in &atlas.left_out {
        job.listener.announce("warning", warning);
    }
    Ok(atlas)
}

fn query_for(shape: Shape, job: &Job) -> AtlasQuery {
    let mut query = AtlasQuery::of(shape);
    query.basis = job.basis.unwrap_or(query.basis);
    query.ring = ring_of(job);
    query
}

/// The ring in which a matrix product is wanted.
fn ring_of(job: &Job) -> Ring {
    job.reading.ring.unwrap_or(Ring::Z)
}

fn report_on(program: &Verified) -> Report {
    Report::new(&program.spec().to_string(), program)
}
