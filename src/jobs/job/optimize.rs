//! `optimize` and `bound`: the jobs that keep the products.

use std::path::PathBuf;
use std::time::Instant;

use super::Job;
use super::destination::{Destination, check_side_output, write_text};
use super::given::Given;
use super::outcome::Outcome;
use crate::jobs::notes::Notes;
use crate::jobs::output::{Backups, Output};
use crate::jobs::verify::Checked;
use crate::{BoundMethod, Demands, Error, ErrorKind, Method, OptimizeOptions, Report, Result, Verified};

/// The options of [`Job::bound`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Bounding {
    /// How to prove the bound.
    pub method: BoundMethod,
    /// Whether it is for the whole orbit, in a fixed basis.
    pub orbit: bool,
    /// Where to write the model of the ILP method.
    pub lp: Option<PathBuf>,
}

/// A proof that leaves a gap has not decided the minimum.
fn with_gap(outcome: Outcome) -> Outcome {
    let bound = outcome.report.lower_bound.unwrap_or(0);
    let additions = outcome.program.counts().additions;
    let gap =
        (!outcome.report.optimal).then(|| format!("undecided: the minimum is from {bound} to {additions}"));
    outcome.falling_short(ErrorKind::Undecided, gap)
}

impl Job<'_> {
    /// The input and the place for the result, unless it is clear already that the result would destroy the input.
    fn open(&self, given: &Given, demands: Demands) -> Result<(Checked, Destination)> {
        let input = given.load(&self.reading)?;
        let destination =
            Destination::new(self.output.as_deref(), &input.files, Backups::OfResults, demands.cost)?;
        let goal = (input.verified.ring(), self.basis.unwrap_or_default());
        // An earlier program may be shorter only because it is deeper.
        let has_goal =
            |earlier: &Verified| (earlier.ring(), earlier.basis()) == goal && demands.are_met_by(earlier);
        if let Some(output) = &destination.output() {
            output.check_replaceable(has_goal)?;
        }
        Ok((input, destination))
    }

    /// Finds the fewest additions for the products of `input`, or for a plain matrix. See the type's example.
    pub fn optimize(&self, input: impl Into<Given>, options: OptimizeOptions) -> Result<Outcome> {
        let given = input.into();
        let notes = Notes::new(self.listener);
        let (input, destination) = self.open(&given, options.demands)?;
        let found =
            self.run(|settings| Ok(crate::optimize_with(&input.verified, options, &settings, &notes)?))?;
        let f2_additions = found.before_lifting.map(|program| program.counts().additions);
        let report = |best: &Verified| Report { f2_additions, ..notes.report(&given.name(), &input, best) };
        let outcome = Outcome::new(destination.save(self.listener, found.best, report)?);
        Ok(if options.method == Method::Exact { with_gap(outcome) } else { outcome })
    }

    /// Finds a program together with a proved lower bound. A gap between them is the outcome's shortfall.
    ///
    /// ```
    /// let outcome = fewadds::Job::default().bound("@strassen", &Default::default())?;
    /// assert_eq!((outcome.report.lower_bound, outcome.shortfall.is_none()), (Some(18), true));
    /// # Ok::<(), fewadds::Error>(())
    /// ```
    pub fn bound(&self, input: impl Into<Given>, options: &Bounding) -> Result<Outcome> {
        let start = Instant::now();
        let given = input.into();
        let notes = Notes::new(self.listener);
        if options.lp.is_some() && (options.orbit || options.method != BoundMethod::Ilp) {
            return Err(Error::unusable("--lp needs --method ilp"));
        }
        let (input, destination) = self.open(&given, Demands::default())?;
        if let Some(path) = &options.lp {
            check_side_output(path, self.output.as_deref(), &input.files)?;
        }
        let proved = self.run(|mut settings| {
            // To check the input, and any certificate that the result replaces, is part of the time.
            destination.output().map(Output::earlier);
            settings.budget.time = settings.budget.time.map(|time| time.saturating_sub(start.elapsed()));
            Ok(if options.orbit {
                crate::bound_orbit(&input.verified, &settings, &notes)?
            } else {
                crate::bound(&input.verified, options.method, &settings, &notes)?
            })
        })?;
        let saved =
            destination.save(self.listener, proved, |best| notes.report(&given.name(), &input, best))?;
        if let Some((path, model)) =
            options.lp.as_ref().and_then(|path| Some((path, fewadds_solvers::lp_model(&saved.0)?)))
        {
            write_text(self.listener, path, &model)?;
        }
        Ok(with_gap(Outcome::new(saved)))
    }
}
