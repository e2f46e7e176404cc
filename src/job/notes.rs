//! Gathers what a job has to say about its result.

use std::sync::Mutex;
use std::time::Duration;

use fewadds_certificates::{Counts, Leg, Verified};
use fewadds_readers::Checked;
use fewadds_solvers::{Cost, Observer};

use crate::report::Report;

/// An observer that keeps the notes, for the report at the end, and passes all on.
pub(crate) struct Notes<'a> {
    notes: Mutex<Vec<String>>,
    /// The counts that a search has reached without the atlas.
    own_counts: Mutex<Vec<Counts>>,
    observer: &'a dyn Observer,
}

impl<'a> Notes<'a> {
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self {
            notes: Mutex::default(),
            own_counts: Mutex::default(),
            observer,
        }
    }

    /// The best counts that a search has reached without the atlas, where that won.
    pub fn reached_without_atlas(&self, cost: Cost) -> Option<Counts> {
        let counts = self.own_counts.lock().ok()?;
        counts.iter().copied().min_by_key(|counts| cost.of(*counts))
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

    fn reached_without_atlas(&self, program: &Verified) {
        if let Ok(counts) = &mut self.own_counts.lock() {
            counts.push(program.counts());
        }
        self.observer.reached_without_atlas(program);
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
        // Each round of a search under a depth may say the same.
        if let Ok(notes) = &mut self.notes.lock()
            && !notes.iter().any(|earlier| earlier == note)
        {
            notes.push(note.into());
        }
        self.observer.note(note);
    }
}
