//! `export`, `schedule` and `multiply`: the jobs whose result is no certificate.

use std::path::PathBuf;

use serde_json::json;

use super::Job;
use super::destination::{check_side_output, is_standard_output, make_room, write_text};
use super::given::Given;
use super::outcome::Outcome;
use crate::export::{export_files, matrix_text, recursion, schedule_text};
use crate::jobs::multiply::{multiply, random_factors};
use crate::jobs::output::{Backups, Output, check_output};
use crate::read::read_matrix;
use crate::shared::error::printable;
use crate::shared::files::write_files;
use crate::{Cost, Error, ErrorKind, Export, Matrix, Report, Result, Spec};

/// How [`Job::schedule`] writes its schedule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ScheduleFormat {
    /// The steps, over blocks
    #[default]
    Listing,
    /// A recursive routine on doubles, with CBLAS below a cut-off
    C,
}

/// What [`Job::multiply`] multiplies.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Factors {
    /// Two random square integer matrices of this size, from the job's seed.
    Random(usize),
    /// The matrices in two files.
    Files([PathBuf; 2]),
    /// Two matrices.
    Matrices([Matrix; 2]),
}

impl Job<'_> {
    /// Writes `input` in another format: to the output, or else as the outcome's text.
    ///
    /// ```
    /// let outcome = fewadds::Job::default().export("@strassen", fewadds::Export::Coq)?;
    /// assert!(outcome.text.unwrap().contains("Qed."));
    /// # Ok::<(), fewadds::Error>(())
    /// ```
    pub fn export(&self, input: impl Into<Given>, to: Export) -> Result<Outcome> {
        let given = input.into();
        let input = given.load(&self.reading)?;
        let verified = &input.verified;
        let caveats = to.caveats(&input.verified);
        let warn = |warning: &str| self.listener.announce("warning", warning);
        let mut report = input.report(&given.name());
        input.notes.iter().map(String::as_str).chain(caveats.clone()).for_each(warn);
        report.notes.extend(caveats.into_iter().map(String::from));
        let mut outcome = Outcome::new((verified.clone(), report));
        let Some(path) = self.output.as_ref().filter(|path| !is_standard_output(path)) else {
            outcome.text = Some(crate::export_text(verified, to)?);
            return Ok(outcome);
        };
        let files = export_files(verified, to, path)?;
        if to == Export::Certificate {
            let output = Output::new(path, &input.files, Backups::OfResults, Cost::Additions)?;
            if let Some(remark) = &output.remark(&output.save(verified)?) {
                warn(remark);
            }
        } else {
            for (path, _) in &files {
                check_output(path, &input.files)?;
            }
            for (path, _) in &files {
                make_room(self.listener, path)?;
            }
            write_files(&files)?;
        }
        let files: Vec<String> = files.iter().map(|(path, _)| path.to_string_lossy().into()).collect();
        outcome = outcome.with(&json!({ "files": files }), "");
        outcome.shown =
            files.iter().map(|file| format!("wrote {}", printable(file))).collect::<Vec<_>>().join("\n");
        Ok(outcome)
    }

    /// Orders a program so that a recursion needs few temporaries. The schedule is the outcome's text.
    ///
    /// ```
    /// let outcome = fewadds::Job::default().schedule("@winograd", fewadds::ScheduleFormat::C)?;
    /// assert!(outcome.to_json().contains(r#""temporaries":2"#) && outcome.text.unwrap().contains("cblas_dgemm"));
    /// # Ok::<(), fewadds::Error>(())
    /// ```
    pub fn schedule(&self, input: impl Into<Given>, to: ScheduleFormat) -> Result<Outcome> {
        let given = input.into();
        let input = given.load(&self.reading)?;
        self.check_kept_basis("schedule", input.verified.basis())?;
        if let Some(path) = &self.output {
            check_side_output(path, None, &input.files)?;
        }
        let schedule = self.run(|settings| Ok(crate::schedule(&input.verified, &settings)?))?;
        let text = if to == ScheduleFormat::C { recursion(&schedule)? } else { schedule_text(&schedule) };
        if let Some(path) = &self.output {
            write_text(self.listener, path, &text)?;
        }
        let output = self.output.as_ref().map(|path| path.to_string_lossy().into());
        let report = Report { output, ..input.report_on(&given.name(), schedule.program()) };
        let temporaries = schedule.temporaries();
        let mut outcome = Outcome::new((schedule.program().clone(), report)).with(
            &json!({ "temporaries": temporaries }),
            format_args!("  {:<20} {temporaries}", "temporaries"),
        );
        outcome.text = Some(text);
        Ok(outcome)
    }

    /// Runs a scheme recursively on exact matrices, and counts what it does.
    ///
    /// ```
    /// use fewadds::{Factors, Job, Matrix};
    ///
    /// let factors = [Matrix::from_integers(&[[1, 2], [3, 4]]), Matrix::from_integers(&[[0, 1], [1, 0]])];
    /// let outcome = Job::default().multiply("@strassen", Factors::Matrices(factors))?;
    /// assert_eq!(outcome.product, Some(Matrix::from_integers(&[[2, 1], [4, 3]])));
    /// # Ok::<(), fewadds::Error>(())
    /// ```
    pub fn multiply(&self, input: impl Into<Given>, factors: Factors) -> Result<Outcome> {
        let given = input.into();
        let mut input = given.load(&self.reading)?;
        if let Factors::Files(paths) = &factors {
            input.files.extend(paths.clone());
        }
        if let Some(path) = &self.output {
            check_side_output(path, None, &input.files)?;
        }
        let factors = match factors {
            Factors::Random(size) => random_factors(size, self.seed)?,
            Factors::Files([a, b]) => [read_matrix(&a)?, read_matrix(&b)?],
            Factors::Matrices(matrices) => {
                for matrix in &matrices {
                    Spec::Matrix(matrix.clone()).check_size()?;
                }
                matrices
            }
        };
        let run = multiply(&input.verified, &factors)?;
        if let Some(path) = self.output.as_ref()
            && run.exact
        {
            write_text(self.listener, path, &matrix_text(&run.product))?;
        }
        let report = input.report(&given.name());
        let mut outcome = Outcome::new((input.verified, report)).with(&run, &run);
        outcome.shortfall =
            (!run.exact).then(|| Error::new(ErrorKind::Internal, "the result is not the plain product"));
        outcome.product = run.exact.then_some(run.product);
        Ok(outcome)
    }
}
