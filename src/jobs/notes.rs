//! Gathers what a job has to say about its result.

use std::sync::Mutex;

use super::verify::Checked;
use crate::{Observer, Report, Verified};

/// An observer that keeps the notes, for the report at the end.
#[derive(Default)]
pub(crate) struct Notes(Mutex<Vec<String>>);

impl Notes {
    /// The report on the `result` that a job made from `input`.
    pub fn report(&self, name: &str, input: &Checked, result: &Verified) -> Report {
        let mut report = Report {
            input_additions: Some(input.verified.counts().additions),
            input_basis: Some(input.verified.basis()),
            ..input.report_on(name, result)
        };
        report.notes.extend(self.0.lock().iter().flat_map(|notes| notes.iter().cloned()));
        report
    }
}

impl Observer for Notes {
    fn note(&self, note: &str) {
        self.0.lock().iter_mut().for_each(|notes| notes.push(note.into()));
    }
}
