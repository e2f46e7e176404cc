//! What a command ends with.

use std::fmt;

use fewadds_certificates::{Matrix, Verified};
use fewadds_readers::{Error, ErrorKind, printable};

use super::details::Details;
use crate::report::Report;

/// The result of a command. It displays as the command line prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The program that the command made, or worked on.
    pub program: Verified,
    /// The report on it.
    pub report: Report,
    /// What else the command has found.
    pub details: Details,
    /// The text of a schedule, or of an export that went to no file.
    pub text: Option<String>,
    /// The result of a multiplication.
    pub product: Option<Matrix>,
    /// Why the command ends with another status than 0 all the same: a gap, a missed target, or a
    /// proof of no lift.
    pub shortfall: Option<Error>,
}

impl Outcome {
    pub(crate) fn new(program: Verified, report: Report) -> Self {
        Self {
            program,
            report,
            details: Details::None,
            text: None,
            product: None,
            shortfall: None,
        }
    }

    /// Makes a gap between the program and its bound the shortfall, since it leaves the minimum
    /// undecided.
    pub(crate) fn note_gap(&mut self) {
        if !self.report.optimal {
            let bound = self.report.lower_bound.unwrap_or(0);
            let cause = format!(
                "undecided: the minimum is from {bound} to {}",
                self.program.counts().additions
            );
            self.shortfall = Some(Error::new(ErrorKind::Undecided, cause));
        }
    }

    /// The line that the command prints with `--json`.
    pub fn to_json(&self) -> String {
        match &self.details {
            Details::None => self.report.to_json(),
            details => self.report.to_json_with(details),
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report = &self.report;
        match &self.details {
            Details::None => write!(formatter, "{report}"),
            Details::Front(front) => write!(formatter, "{report}\n\n{front}"),
            Details::Atlas(entry) => write!(formatter, "{report}\n{entry}"),
            Details::Multiplication(multiplication) => {
                write!(formatter, "{report}\n{multiplication}")
            }
            Details::Schedule { temporaries } => {
                write!(formatter, "{report}\n  {:<20} {temporaries}", "temporaries")
            }
            Details::Export { files } => {
                let lines: Vec<String> = files
                    .iter()
                    .map(|file| format!("wrote {}", printable(file)))
                    .collect();
                formatter.write_str(&lines.join("\n"))
            }
        }
    }
}
