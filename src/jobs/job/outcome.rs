//! What a job ends with.

use std::fmt;

use serde::Serialize;

use crate::{Error, ErrorKind, Matrix, Report, Verified};

/// The result of a [`Job`](crate::Job). It displays as its command prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The program that the job made, or worked on.
    pub program: Verified,
    /// The report on it.
    pub report: Report,
    /// The text of a schedule, or of an export that went to no file.
    pub text: Option<String>,
    /// The result of a multiplication.
    pub product: Option<Matrix>,
    /// Why the command ends with another status than 0 all the same: a gap, a missed target, or a proof of no lift.
    pub shortfall: Option<Error>,
    json: String,
    pub(super) shown: String,
}

impl Outcome {
    pub(super) fn new((program, report): (Verified, Report)) -> Self {
        let json = report.to_json();
        let shown = report.to_string();
        Self { program, report, text: None, product: None, shortfall: None, json, shown }
    }

    /// The same, with more keys and more `lines` than its report has.
    pub(super) fn with(self, keys: &impl Serialize, lines: impl fmt::Display) -> Self {
        Self { json: self.report.to_json_with(keys), shown: format!("{}\n{lines}", self.shown), ..self }
    }

    pub(super) fn falling_short(self, kind: ErrorKind, cause: Option<String>) -> Self {
        Self { shortfall: cause.map(|cause| Error::new(kind, cause)), ..self }
    }

    /// The line that the command prints with `--json`.
    pub fn to_json(&self) -> String {
        self.json.clone()
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.shown)
    }
}
