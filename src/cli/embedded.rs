//! Runs a command for the Python package, so that its keywords are the flags, with the same checks.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::Parser;
use fewadds_certificates::{Matrix, Verified};
use fewadds_readers::{Error, Result};

use super::caller::{Answer, Caller};
use super::command::Cli;
use crate::commands::Verdict;
use crate::job::{Details, InputSource, Listener, Outcome};
use crate::report::Report;

/// One result of a command.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reply {
    /// What the command prints with `--json`.
    pub json: String,
    /// What it prints without.
    pub shown: String,
    /// Its program.
    pub program: Option<Verified>,
    /// The text of an export or a schedule, or what `verify` understood.
    pub text: Option<String>,
    /// The result of a multiplication.
    pub product: Option<Matrix>,
    /// The programs of a front, each with the first depth that it is the best for.
    pub front: Vec<(usize, Reply)>,
    /// Why the command does not end with 0.
    pub failure: Option<Error>,
}

impl From<Outcome> for Reply {
    fn from(outcome: Outcome) -> Self {
        let json = outcome.to_json();
        let shown = outcome.to_string();
        let mut front = Vec::new();
        if let Details::Front(depths) = &outcome.details {
            for row in depths.gains() {
                let report = Report::new(&outcome.report.input, &row.program);
                front.push((
                    row.max_depth,
                    Outcome::new(row.program.clone(), report).into(),
                ));
            }
        }
        Self {
            front,
            json,
            shown,
            program: Some(outcome.program),
            text: outcome.text,
            product: outcome.product,
            failure: outcome.shortfall,
        }
    }
}

/// Runs a command and prints nothing. Each of `programs` comes with the argument that stands for
/// it.
pub fn call(
    arguments: Vec<OsString>,
    programs: &[(PathBuf, InputSource)],
    factors: Option<[Matrix; 2]>,
    listener: &dyn Listener,
    stop: Arc<AtomicBool>,
) -> Result<Vec<Reply>> {
    let Cli { command, .. } = Cli::try_parse_from(["fewadds".into()].into_iter().chain(arguments))
        .map_err(|error| {
            let text = error.to_string();
            let cause = text
                .trim_start_matches("error: ")
                .split("\n\n")
                .next()
                .unwrap_or_default();
            Error::of_usage(&cause.split_whitespace().collect::<Vec<_>>().join(" "))
        })?;
    let shows_input = matches!(&command, super::command::Command::Verify(verify) if verify.show);
    let mut replies = Vec::new();
    command.run(
        &Caller {
            listener,
            stop,
            programs,
            factors,
        },
        &mut |answer| match answer {
            Answer::Verdict(verdict) => {
                let Verdict {
                    input,
                    report,
                    result,
                } = *verdict;
                let json = report.to_json();
                let shown = report.to_string();
                let failure = result.as_ref().err().cloned();
                let text = if shows_input {
                    input.map(|input| input.understood())
                } else {
                    None
                };
                replies.push(Reply {
                    json,
                    shown,
                    program: result.ok(),
                    text,
                    failure,
                    ..Reply::default()
                });
            }
            Answer::Totals(_) => {}
            Answer::Outcome(outcome) => replies.push((*outcome).into()),
            Answer::Records(records) => replies.extend(records.rows.into_iter().map(Reply::from)),
            Answer::Sweep(swept) => {
                let json = serde_json::json!(swept.tally).to_string();
                let shown = swept.to_string();
                replies.push(Reply {
                    json,
                    shown,
                    failure: swept.shortfall,
                    ..Reply::default()
                });
            }
            Answer::Summary(summary) => {
                replies.push(Reply {
                    json: serde_json::json!(summary).to_string(),
                    shown: summary.to_string(),
                    ..Reply::default()
                });
            }
        },
    )?;
    Ok(replies)
}
