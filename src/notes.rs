//! Gathers what a job has to say about its result.

use std::sync::Mutex;

use crate::{Observer, Report, Verified};

/// An observer that keeps the notes, for the report at the end.
pub(crate) struct Notes(Mutex<Vec<String>>);

impl Notes {
    /// Starts with the notes on how the input was taken.
    pub fn new(on_input: Vec<String>) -> Self {
        Self(Mutex::new(on_input))
    }

    /// The report on the `result` that a job made from `input`.
    pub fn report(&self, name: &str, input: &Verified, result: &Verified) -> Report {
        Report {
            notes: self.0.lock().map(|notes| notes.clone()).unwrap_or_default(),
            input_additions: Some(input.counts().additions),
            ..Report::new(name, result)
        }
    }
}

impl Observer for Notes {
    fn note(&self, note: &str) {
        self.0.lock().iter_mut().for_each(|notes| notes.push(note.into()));
    }
}
