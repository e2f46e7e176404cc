//! `bound`: a program together with a proved lower bound.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use fewadds_certificates::{Leg, Verified};
use fewadds_readers::{Error, Result};
use fewadds_solvers::{BoundMethod, Criteria, Observer, bound, bound_orbit, lp_model};

use crate::Listener;
use crate::job::destination::{check_side_output, write_text};
use crate::job::notes::Notes;
use crate::job::output::Output;
use crate::job::{Command, InputSource, Job, Outcome};

/// Finds a program together with a proved lower bound. A gap between them is the outcome's
/// shortfall.
///
/// The output is saved as the bound rises. With that certificate as its input, the proof goes on
/// from there.
///
/// ```
/// let outcome = fewadds::Job::default().run(fewadds::command::Bound::new("@strassen"))?;
/// assert_eq!(outcome.report.lower_bound, Some(18));
/// assert!(outcome.shortfall.is_none());
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bound {
    /// The scheme or the matrix.
    pub input: InputSource,
    /// How to prove the bound.
    pub method: BoundMethod,
    /// Whether it is for the whole orbit, in a fixed basis.
    pub orbit: bool,
    /// Where to write the model of the ILP method.
    pub lp: Option<PathBuf>,
}

impl Bound {
    /// Bounds the programs for the products of `input`, by exhaustion.
    pub fn new(input: impl Into<InputSource>) -> Self {
        Self {
            input: input.into(),
            method: BoundMethod::default(),
            orbit: false,
            lp: None,
        }
    }
}

/// Saves each bound as it is proved, so that a run that is killed keeps it.
struct Saver<'a> {
    output: Option<&'a Output>,
    listener: &'a dyn Listener,
}

impl Observer for Saver<'_> {
    fn improved(&self, best: &Verified) {
        if let Some(output) = self.output
            && best.proved_bound().is_some()
        {
            let warning = match output.save_on_the_way(best) {
                Ok(saved) => saved.and_then(|saved| output.remark(&saved)),
                // The run goes on, since the last save may yet succeed.
                Err(error) => Some(error.summary()),
            };
            if let Some(warning) = warning {
                self.listener.announce("warning", &warning);
            }
        }
        self.listener.improved(best);
    }

    fn proving(&self, leg: Leg, additions: usize, expected: Duration) {
        self.listener.proving(leg, additions, expected);
    }

    fn stepped(&self, steps: u64) {
        self.listener.stepped(steps);
    }

    fn note(&self, note: &str) {
        self.listener.note(note);
    }
}

impl Command for Bound {
    type Output = Outcome;

    fn run(self, job: &Job) -> Result<Outcome> {
        let start = Instant::now();
        if self.lp.is_some() && (self.orbit || self.method != BoundMethod::Ilp) {
            return Err(Error::of_usage("--lp needs --method ilp"));
        }
        let input = self.input.load(&job.reading)?;
        let mut criteria = Criteria::default();
        criteria.in_place = input.verified.wires().is_some();
        let destination = job.destination_for(&input, criteria)?;
        if let Some(path) = &self.lp {
            check_side_output(path, job.output.as_deref(), &input.files)?;
        }

        let saver = Saver {
            output: destination.output(),
            listener: job.listener,
        };
        let notes = Notes::new(&saver);
        let proved = job.on_threads(|mut settings| {
            // To check the input, and any certificate that the result replaces, is part of the
            // time.
            if let Some(output) = destination.output() {
                output.earlier();
            }
            settings.budget.time = job.time_left(start);
            if self.orbit {
                return Ok(bound_orbit(&input.verified, &settings, &notes)?);
            }
            Ok(bound(&input.verified, self.method, &settings, &notes)?)
        })?;

        let mut outcome =
            destination.save(job.listener, proved, |best| notes.report(&input, best))?;
        if let Some(path) = &self.lp
            && let Some(model) = lp_model(&outcome.program)
        {
            write_text(job.listener, path, &model)?;
        }
        outcome.note_gap();
        Ok(outcome)
    }
}
