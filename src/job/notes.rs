//! Gathers what a job has to say about its result.

use std::sync::Mutex;
use std::time::Duration;

use fewadds_certificates::{Leg, Verified};
use fewadds_readers::Checked;
use fewadds_solvers::Observer;

use crate::report::Report;

/// An observer that keeps the notes, for the report at the end, and passes all on.
pub(crate) struct Notes<'a> {
    notes: Mutex<Vec<String>>,
    observer: &'a dyn Observer,
}

impl<'a> Notes<'a> {
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self {
            notes: Mutex::default(),
            observer,
        }
    }

    /// The report on the `result` that a job made from `input`.
    pub fn report(&self, input: &Checked, result: &Verified) -> Report {
        let mut report = Report {
            input_additions: Some(input.verified.counts().additions),
            input_basis: Some(input.verified.basis()),
            ..Report::on_result(input, result)
        };
        report.notes.extend(
            self.notes
                .lock()
                .iter()
                .flat_map(|notes| notes.iter().cloned()),
        );
        report
    }
}

impl Observer for Notes<'_> {
    fn improved(&self, best: &Verified) {
        self.observer.improved(best);
    }

    fn lowered_rank(&self, program: &Verified) {
        self.observer.lowered_rank(program);
    }

    fn descended(&self, rank: usize, sought_rank: usize) {
        self.observer.descended(rank, sought_rank);
    }

    fn passed(&self, identity: u64, scheme: &Verified) {
        self.observer.passed(identity, scheme);
    }

    fn proving(&self, leg: Leg, additions: usize, expected: Duration) {
        self.observer.proving(leg, additions, expected);
    }

    fn stepped(&self, steps: u64) {
        self.observer.stepped(steps);
    }

    fn note(&self, note: &str) {
        if let Ok(notes) = &mut self.notes.lock() {
            notes.push(note.into());
        }
        self.observer.note(note);
    }
}
