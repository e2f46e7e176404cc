//! What a command prints: results to standard output, progress and warnings to standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use clap::Args;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::error::printable;
use crate::notes::Notes;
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
        if self.json { self.print(json() + "\n") } else { self.print(format_args!("{text}\n")) }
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
    pub fn failure(self, report: &Report, error: &Error) -> ErrorKind {
        let printed = match error.kind() {
            _ if self.json => self.report(report),
            ErrorKind::Refuted => self.print(format_args!("refuted: {error}\n")),
            _ => Ok(()),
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

    /// Saves a job's result if there is a place for it, and reports it.
    pub fn conclude(self, mut report: Report, result: &Verified, output: Option<&Path>) -> Result<()> {
        if let Some(path) = output {
            crate::save(result, path)?;
            report.output = Some(path.to_string_lossy().into());
        }
        self.report(&report)
    }
}

/// The live display of a job, which also gathers its notes.
pub(super) struct Progress {
    pub bar: ProgressBar,
    notes: Notes,
}

impl Progress {
    pub fn new(console: Console, notes: Vec<String>) -> Self {
        Self { bar: console.bar("{spinner} {elapsed:>3}  {prefix}{msg}"), notes: Notes::new(notes) }
    }

    /// The report on a job's result.
    pub fn report(&self, name: &Path, input: &Verified, result: &Verified) -> Report {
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
        self.bar.set_prefix(format!("best: {} additions  ", best.counts().additions));
    }

    fn stepped(&self, steps: u64) {
        let rate = steps as f64 / self.bar.elapsed().as_secs_f64().max(1e-3);
        self.bar.set_message(format!("{} steps, {} a second", HumanCount(steps), HumanCount(rate as u64)));
    }

    fn note(&self, note: &str) {
        self.notes.note(note);
    }
}
