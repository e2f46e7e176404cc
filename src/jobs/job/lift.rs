//! `lift`.

use std::path::PathBuf;

use super::Job;
use super::destination::{Destination, check_side_output, write_text};
use super::given::Given;
use super::outcome::Outcome;
use crate::jobs::notes::Notes;
use crate::jobs::output::Backups;
use crate::read::Reading;
use crate::{Coefficients, Cost, ErrorKind, LiftOptions, LiftSolver, Result, Ring};

/// The options of [`Job::lift`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Lifting {
    /// The signed scheme that the program must compute. Without it, the scheme's signs are sought too.
    pub onto: Option<Given>,
    /// The coefficients that the scheme may get.
    pub coefficients: Coefficients,
    /// Who finds the signs of the program.
    pub solver: LiftSolver,
    /// Where to write the formula, in the DIMACS format.
    pub dimacs: Option<PathBuf>,
}

impl Job<'_> {
    /// Reduces `input` mod 2, and lifts that. A proof of no lift is the outcome's shortfall.
    ///
    /// ```
    /// let outcome = fewadds::Job::default().lift("@winograd", &Default::default())?;
    /// assert_eq!((outcome.program.ring(), outcome.report.f2_additions), (fewadds::Ring::Z, Some(15)));
    /// # Ok::<(), fewadds::Error>(())
    /// ```
    pub fn lift(&self, input: impl Into<Given>, lifting: &Lifting) -> Result<Outcome> {
        let given = input.into();
        let notes = Notes::new(self.listener);
        let checked = given.load(&Reading { ring: Some(Ring::F2), ..self.reading.clone() })?;
        let signed = Reading { tensor: self.reading.tensor.clone(), ..Reading::default() };
        let onto = lifting.onto.as_ref().map(|onto| onto.load(&signed)).transpose()?;
        let files: Vec<PathBuf> =
            onto.iter().chain([&checked]).flat_map(|input| input.files.clone()).collect();
        let destination =
            Destination::new(self.output.as_deref(), &files, Backups::OfResults, Cost::Additions)?;
        if let Some(path) = &lifting.dimacs {
            check_side_output(path, self.output.as_deref(), &files)?;
        }
        let input = &checked.verified;
        let options = LiftOptions { onto: onto.as_ref().map(|onto| &onto.verified), solver: lifting.solver };
        self.check_kept_basis("lift", input.basis())?;
        if let Some(path) = &lifting.dimacs {
            write_text(
                self.listener,
                path,
                &fewadds_solvers::lift_formula(input, options.onto)?.to_dimacs(),
            )?;
        }
        let result = self
            .run(|settings| Ok(crate::lift_with(input, options, lifting.coefficients, &settings, &notes)?))?;
        let outcome = Outcome::new(destination.save(self.listener, result, |result| {
            let mut report = notes.report(&given.name(), &checked, result);
            let additions_mod_two = report.input_additions.take();
            if result.no_lift_proof().is_none() {
                report.f2_additions = additions_mod_two;
            }
            let may_lift_otherwise =
                result.no_lift_proof().is_some_and(|proof| !proof.is_mod_four()) && onto.is_none();
            let hint = || "other coefficients may lift it: try --coefficients integers or fractions".into();
            if may_lift_otherwise {
                report.notes.push(hint());
            }
            report
        })?);
        let proof = outcome.report.no_lift.clone();
        Ok(outcome.falling_short(ErrorKind::Refuted, proof))
    }
}
