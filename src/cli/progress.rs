//! The live display of a job.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use fewadds_certificates::{Leg, Verified};
use fewadds_readers::{Result, printable};
use fewadds_solvers::Observer;
use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressStyle};

use super::console::Console;
use super::signals;
use crate::job::{Listener, SweepCounts};

const OF_A_JOB: &str = "{spinner} {elapsed:>3}  {prefix}{msg}";
const OF_A_SWEEP: &str = "{bar:30} {human_pos}/{human_len}  {eta} left  {msg}";

/// In a log, a proof that should take longer is announced.
const WORTH_A_LINE: Duration = Duration::from_secs(2);

/// A bar that shows only on a terminal, and only once the work has begun.
pub(super) struct Progress {
    console: Console,
    template: &'static str,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    pub fn new(console: Console, is_sweep: bool) -> Self {
        Self {
            console,
            template: if is_sweep { OF_A_SWEEP } else { OF_A_JOB },
            bar: OnceLock::new(),
        }
    }

    pub fn clear(&self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }

    fn bar(&self) -> ProgressBar {
        self.bar.get().cloned().unwrap_or_else(ProgressBar::hidden)
    }
}

impl Listener for Progress {
    fn begin(&self, stop: &Arc<AtomicBool>) -> Result<()> {
        let bar = self.bar.get_or_init(if self.console.quiet {
            ProgressBar::hidden
        } else {
            ProgressBar::no_length
        });
        bar.set_style(
            ProgressStyle::with_template(self.template).expect("the templates are fixed"),
        );
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        signals::watch(stop)
    }

    fn announce(&self, label: &str, message: &str) {
        if !self.console.quiet {
            self.bar()
                .suspend(|| self.console.complain(label, printable(message)));
        }
    }

    fn swept(&self, tally: &SweepCounts) {
        let bar = self.bar();
        bar.set_length(tally.total);
        bar.set_position(tally.done);
        bar.set_message(format!(
            "{} optimal, {} errors",
            tally.optimal, tally.errors
        ));
        if tally.done == tally.resumed {
            bar.reset_eta();
        }
    }

    fn print(&self, text: &str) -> Result<()> {
        self.clear();
        self.console.print(text)
    }

    fn writes_to_stream(&self, is_writing: bool) {
        signals::mark_writing_to_stream(is_writing);
    }
}

impl Observer for Progress {
    fn improved(&self, best: &Verified) {
        let counts = best.counts();
        let scalings = if counts.scalings > 0 {
            format!(" + {} scalings", counts.scalings)
        } else {
            String::new()
        };
        let bound = best.proved_bound().map_or(String::new(), |bound| {
            format!(", at least {}", bound.additions)
        });
        self.bar().set_prefix(format!(
            "best: {} additions{scalings}{bound}  ",
            counts.additions
        ));
    }

    fn descended(&self, rank: usize, sought_rank: usize) {
        let message = format!("rank {rank} mod 2, descending to {sought_rank}");
        // A log has no bar, and a descent may be all that a long job does.
        if self.bar().is_hidden() {
            self.announce("progress", &message)
        } else {
            self.bar().set_prefix(message + "  ")
        }
    }

    fn proving(&self, leg: Leg, additions: usize, expected: Duration) {
        let message = format!(
            "proving that {leg} needs {additions} additions, in about {}",
            HumanDuration(expected)
        );
        if !self.bar().is_hidden() {
            self.bar().set_message(message);
        } else if expected > WORTH_A_LINE {
            self.announce("progress", &message);
        }
    }

    fn stepped(&self, steps: u64) {
        let rate = steps as f64 / self.bar().elapsed().as_secs_f64().max(1e-3);
        self.bar().set_message(format!(
            "{} steps, {} a second",
            HumanCount(steps),
            HumanCount(rate as u64)
        ));
    }
}
