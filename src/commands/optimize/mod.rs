//! `optimize`: the fewest additions for the products of a scheme, or for a plain matrix.

mod front;
mod plot;

use std::time::Instant;

use fewadds_certificates::{Ring, Verified};
use fewadds_readers::{Checked, Result};
use fewadds_solvers::{Cost, Draw, Method, OptimizeOptions, optimize_with};

use crate::job::notes::Notes;
use crate::job::{Command, InputSource, Job, Outcome};
use crate::report::Report;
use crate::shared::hardware::input_bits_if;

/// Finds the fewest additions for the products of a scheme, or for a plain matrix.
///
/// ```
/// let mut job = fewadds::Job::default();
/// job.budget.steps = Some(100_000);
/// let mut optimize = fewadds::command::Optimize::new("@laderman");
/// optimize.max_depth = Some(4);
/// assert_eq!(job.run(optimize)?.report.additions, Some(62));
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimize {
    /// The scheme or the matrix.
    pub input: InputSource,
    /// How to search.
    pub method: Method,
    /// How greedy potential draws its random bases.
    pub draw: Draw,
    /// What is minimised.
    pub cost: Cost,
    /// For the cost adders, the bits of a signed input. Without it they are 8.
    pub input_bits: Option<u32>,
    /// The most additions on a path through any leg. In place, the most layers.
    pub max_depth: Option<usize>,
    /// Whether the program must run in place. That is for an invertible matrix over F2.
    pub in_place: bool,
    /// Whether to find the best program for each depth. The job's output is then a folder, and the
    /// outcome has the shortest program.
    pub front: bool,
}

impl Optimize {
    /// Optimizes the additions of `input` by the method that does best.
    pub fn new(input: impl Into<InputSource>) -> Self {
        Self {
            input: input.into(),
            method: Method::default(),
            draw: Draw::default(),
            cost: Cost::default(),
            input_bits: None,
            max_depth: None,
            in_place: false,
            front: false,
        }
    }
}

impl Command for Optimize {
    type Output = Outcome;

    fn run(self, job: &Job) -> Result<Outcome> {
        let mut options = OptimizeOptions::of(self.method);
        options.draw = self.draw;
        options.demands.cost = self.cost;
        options.demands.max_depth = self.max_depth;
        options.demands.in_place = self.in_place;
        options.may_divide = job.reading.ring == Some(Ring::Q);
        let input_bits = input_bits_if(self.cost == Cost::Adders, self.input_bits)?;
        let start = Instant::now();
        let mut reading = job.reading.clone();
        reading.rows_in_any_order |= self.in_place;
        let input = self.input.load(&reading)?;
        if self.front {
            return front::run(job, &input, options, input_bits);
        }
        let destination = job.destination_for(&input, options.demands)?;

        let notes = Notes::new(job.listener);
        let found = job.on_threads(|mut settings| {
            settings.budget.time = job.time_left(start);
            Ok(optimize_with(&input.verified, options, &settings, &notes)?)
        })?;

        let f2_additions = found
            .before_lifting
            .map(|program| program.counts().additions);
        let mut outcome = destination.save(job.listener, found.best, |best| Report {
            f2_additions,
            ..for_its_kind(notes.report(&input, best), &input, best, input_bits)
        })?;
        if self.method == Method::Exact {
            outcome.note_gap();
        }
        Ok(outcome)
    }
}

/// The `report` on `best`, with the bits of its adders where the cost has `input_bits`. The additions
/// of an input that is not of the kind of `best` do not compare, and are left out.
fn for_its_kind(
    mut report: Report,
    input: &Checked,
    best: &Verified,
    input_bits: Option<u32>,
) -> Report {
    let has_multipliers = input_bits.is_some() && input.verified.shifts_and_adders().is_none();
    let needs_storage = best.wires().is_some() && input.verified.clone().in_place().is_err();
    if has_multipliers || needs_storage {
        report.input_additions = None;
    }
    report.with_adders(best, input_bits)
}
