//! What a command prints: results to standard output, progress and warnings to standard error.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use clap::Args;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::jobs::notes::Notes;
use crate::jobs::verify::Checked;
use crate::shared::error::printable;
use crate::{Error, ErrorKind, Observer, Report, Result, Verified};

#[derive(Args, Clone, Copy, Debug)]
#[command(next_help_heading = "Output")]
pub(super) struct Console {
    /// Print one JSON object for each input, on one line
    #[arg(long, global = true)]
    pub json: bool,
    /// Show no progress and no warnings
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// Standard output is taken by a file's text, so results go to standard error.
    #[arg(skip)]
    pub is_aside: bool,
}

impl Console {
    /// Prints as it is. A reader that has left, such as `head`, is no error.
    pub fn print(self, text: impl Display) -> Result<()> {
        match write!(io::stdout().lock(), "{text}") {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::unusable(format!("cannot write to standard output: {error}")))
            }
            _ => Ok(()),
        }
    }

    pub fn result(self, text: impl Display, json: impl FnOnce() -> String) -> Result<()> {
        let text = if self.json { json() } else { text.to_string() };
        if !self.is_aside {
            return self.print(text + "\n");
        }
        // With standard error gone there is no one left to tell.
        let _ = writeln!(io::stderr(), "{text}");
        Ok(())
    }

    pub fn report(self, report: &Report) -> Result<()> {
        self.result(report, || report.to_json())
    }

    pub fn warn(self, message: impl Display) {
        if !self.quiet {
            self.complain("warning", printable(&message.to_string()));
        }
    }

    pub fn complain(self, label: &str, message: impl Display) {
        // With standard error gone there is no one left to tell.
        let _ = writeln!(io::stderr(), "{label}: {message}");
    }

    /// Shows why `report`'s input failed. A refutation is a result; anything else is an error.
    ///
    /// `more_keys` are those that the command's JSON has besides a report's.
    pub fn failure(self, report: &Report, more_keys: &[&str], error: &Error) -> ErrorKind {
        let nulls: BTreeMap<&str, ()> = more_keys.iter().map(|&key| (key, ())).collect();
        let printed = match self.json || error.kind() == ErrorKind::Refuted {
            true => self.result(format_args!("refuted: {error}"), || report.to_json_with(&nulls)),
            false => Ok(()),
        };
        if error.kind() != ErrorKind::Refuted || printed.is_err() {
            self.complain(if error.kind() == ErrorKind::Undecided { "stopped" } else { "error" }, error);
        }
        error.kind()
    }

    /// A bar that shows only on a terminal.
    pub fn bar(self, template: &str) -> ProgressBar {
        let bar = if self.quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
        bar.set_style(ProgressStyle::with_template(template).expect("the templates are fixed"));
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        bar
    }
}

/// The live display of a job, which also gathers its notes.
pub(super) struct Progress {
    pub bar: ProgressBar,
    console: Console,
    notes: Notes,
}

impl Progress {
    pub fn new(console: Console) -> Self {
        Self { bar: console.bar("{spinner} {elapsed:>3}  {prefix}{msg}"), console, notes: Notes::default() }
    }

    /// Says something at once, above the bar.
    pub fn announce(&self, label: &str, message: &str) {
        if !self.console.quiet {
            self.bar.suspend(|| self.console.complain(label, printable(message)));
        }
    }

    /// The report on a job's result.
    pub fn report(&self, name: &Path, input: &Checked, result: &Verified) -> Report {
        self.bar.finish_and_clear();
        self.notes.report(&name.to_string_lossy(), input, result)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

impl Observer for Progress {
    fn improved(&self, best: &Verified) {
        let scalings = Some(best.counts().scalings)
            .filter(|&count| count > 0)
            .map(|count| format!(" + {count} scalings"));
        self.bar.set_prefix(format!(
            "best: {} additions{}  ",
            best.counts().additions,
            scalings.unwrap_or_default()
        ));
    }

    fn descended(&self, rank: usize, goal: usize) {
        let message = format!("rank {rank} mod 2, descending to {goal}");
        // A log has no bar, and a descent may be all that a long job does.
        if self.bar.is_hidden() {
            self.announce("progress", &message)
        } else {
            self.bar.set_prefix(message + "  ")
        }
    }

    fn stepped(&self, steps: u64) {
        let rate = steps as f64 / self.bar.elapsed().as_secs_f64().max(1e-3);
        self.bar.set_message(format!("{} steps, {} a second", HumanCount(steps), HumanCount(rate as u64)));
    }

    fn note(&self, note: &str) {
        self.notes.note(note);
    }
}
