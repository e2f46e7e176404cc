//! `lift`: signs or other coefficients for what is known mod 2.

use std::path::PathBuf;

use fewadds_certificates::{Ring, Verified};
use fewadds_readers::{Checked, Error, ErrorKind, Reading, Result};
use fewadds_solvers::{Coefficients, Cost, LiftOptions, LiftSolver, lift_formula, lift_with};

use crate::job::destination::{Destination, check_side_output, write_text};
use crate::job::notes::Notes;
use crate::job::output::Backups;
use crate::job::{Command, InputSource, Job, Outcome};
use crate::report::Report;

/// Reduces an input mod 2, and lifts that. A proof of no lift is the outcome's shortfall.
///
/// ```
/// let outcome = fewadds::Job::default().run(fewadds::command::Lift::new("@winograd"))?;
/// assert_eq!(outcome.report.f2_additions, Some(15));
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lift {
    /// The scheme or the program.
    pub input: InputSource,
    /// The signed scheme that the program must compute. Without it, the scheme's signs are sought
    /// too.
    pub onto: Option<InputSource>,
    /// The coefficients that the scheme may get.
    pub coefficients: Coefficients,
    /// Who finds the signs of the program.
    pub solver: LiftSolver,
    /// Where to write the formula, in the DIMACS format.
    pub dimacs: Option<PathBuf>,
}

impl Lift {
    /// Seeks signs for `input`.
    pub fn new(input: impl Into<InputSource>) -> Self {
        Self {
            input: input.into(),
            onto: None,
            coefficients: Coefficients::default(),
            solver: LiftSolver::default(),
            dimacs: None,
        }
    }
}

impl Command for Lift {
    type Output = Outcome;

    fn run(self, job: &Job) -> Result<Outcome> {
        let mut mod_two = job.reading.clone();
        mod_two.ring = Some(Ring::F2);
        let input = self.input.load(&mod_two)?;
        let mut signed = Reading::default();
        signed.tensor = job.reading.tensor.clone();
        let onto = self.onto.map(|onto| onto.load(&signed)).transpose()?;

        let files: Vec<PathBuf> = onto
            .iter()
            .chain([&input])
            .flat_map(|input| input.files.clone())
            .collect();
        let destination = Destination::new(
            job.output.as_deref(),
            &files,
            Backups::OfResults,
            Cost::Additions,
        )?;
        if let Some(path) = &self.dimacs {
            check_side_output(path, job.output.as_deref(), &files)?;
        }
        job.check_kept_basis("lift", input.verified.basis())?;

        let options = LiftOptions {
            onto: onto.as_ref().map(|onto| &onto.verified),
            solver: self.solver,
        };
        if let Some(path) = &self.dimacs {
            let formula = lift_formula(&input.verified, options.onto)?;
            write_text(job.listener, path, &formula.to_dimacs())?;
        }
        let notes = Notes::new(job.listener);
        let lifted = job.on_threads(|settings| {
            Ok(lift_with(
                &input.verified,
                options,
                self.coefficients,
                &settings,
                &notes,
            )?)
        })?;

        let mut outcome = destination.save(job.listener, lifted, |result| {
            report_on(result, &input, onto.is_some(), &notes)
        })?;
        outcome.shortfall = outcome
            .report
            .no_lift
            .clone()
            .map(|proof| Error::new(ErrorKind::Refuted, proof));
        Ok(outcome)
    }
}

fn report_on(result: &Verified, input: &Checked, has_given_signs: bool, notes: &Notes) -> Report {
    let mut report = notes.report(input, result);
    let additions_mod_two = report.input_additions.take();
    match result.no_lift_proof() {
        None => report.f2_additions = additions_mod_two,
        Some(proof) if proof.is_mod_four() || has_given_signs => {}
        Some(_) => report.notes.push(
            "other coefficients may lift it: try --coefficients integers or fractions".into(),
        ),
    }
    report
}
