//! What a command prints: results to standard output, progress and warnings to standard error.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Write};

use clap::Args;
use fewadds_readers::{Error, ErrorKind, Result, printable};

use crate::report::Report;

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
        let mut output = io::stdout().lock();
        match write!(output, "{text}").and_then(|()| output.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::unusable(
                format!("cannot write to standard output: {error}"),
            )),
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

    /// Prints a text that has no JSON. Standard output has one JSON object to a line, if any.
    pub fn beside_json(self, text: impl Display) -> Result<()> {
        let console = Self {
            is_aside: self.json,
            json: false,
            ..self
        };
        console.result(text, String::new)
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
        let printed = if self.json || error.kind() == ErrorKind::Refuted {
            self.result(format_args!("refuted: {error}"), || {
                report.to_json_with(&nulls)
            })
        } else {
            Ok(())
        };
        if error.kind() != ErrorKind::Refuted || printed.is_err() {
            self.complain(
                if error.kind() == ErrorKind::Undecided {
                    "stopped"
                } else {
                    "error"
                },
                error,
            );
        }
        error.kind()
    }
}
