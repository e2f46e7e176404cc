//! Runs a command for a terminal or a script: prints its answers, and gives its exit status.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use fewadds_readers::{Error, ErrorKind, Result, printable};

use super::caller::{Answer, Caller};
use super::command::{Cli, Command};
use super::console::Console;
use super::progress::Progress;
use crate::commands::Verdict;
use crate::job::Outcome;
use crate::job::destination::is_standard_output;
use crate::report::Report;

/// How a command that printed its own result ends. `None` is success.
type Status = Option<ErrorKind>;

/// Runs the command line of the present process.
pub fn main() -> ExitCode {
    run_command(std::env::args_os()).into()
}

/// Runs a command line that begins with the program's name, and returns its exit status.
pub fn run_command(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Cli {
        command,
        mut console,
    } = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(error) => {
            // With the stream gone there is no one left to tell.
            let _ = error.print();
            return error.exit_code() as u8;
        }
    };
    console.is_aside = command
        .outputs()
        .into_iter()
        .any(|path| is_standard_output(path));
    let status = run(&command, console).unwrap_or_else(|error| {
        let name = command
            .input()
            .map(|path| path.to_string_lossy())
            .unwrap_or_default();
        Some(console.failure(&Report::failed(&name, &error), command.more_keys(), &error))
    });
    status.map_or(0, |kind| kind as u8)
}

fn run(command: &Command, console: Console) -> Result<Status> {
    if let Command::Completions { shell } = command {
        let mut script = Vec::new();
        clap_complete::generate(*shell, &mut Cli::command(), "fewadds", &mut script);
        return console
            .print(String::from_utf8_lossy(&script))
            .map(|()| None);
    }
    let progress = Progress::new(console, matches!(command, Command::Sweep(_)));
    let mut statuses = Vec::new();
    let caller = Caller {
        listener: &progress,
        stop: Default::default(),
        programs: &[],
        factors: None,
    };
    let ended = command.run(&caller, &mut |answer| {
        progress.clear();
        statuses.push(show(command, console, answer));
    });
    progress.clear();
    let failures: Vec<ErrorKind> =
        ended.and(statuses.into_iter().filter_map(Result::transpose).collect())?;
    let by_weight = [
        ErrorKind::Internal,
        ErrorKind::Unusable,
        ErrorKind::Refuted,
        ErrorKind::Undecided,
    ];
    Ok(by_weight.into_iter().find(|kind| failures.contains(kind)))
}

fn show(command: &Command, console: Console, answer: Answer) -> Result<Status> {
    match answer {
        Answer::Verdict(verdict) => show_verdict(
            console,
            &verdict,
            matches!(command, Command::Verify(verify) if verify.show),
        ),
        Answer::Totals(totals) => console.beside_json(totals).map(|()| None),
        Answer::Outcome(outcome) => {
            show_outcome(command, console, &outcome)?;
            Ok(outcome.shortfall.as_ref().map(Error::kind))
        }
        Answer::Records(records) => {
            let lines = || {
                records
                    .rows
                    .iter()
                    .map(Outcome::to_json)
                    .collect::<Vec<_>>()
                    .join("\n")
            };
            console.result(&records, lines).map(|()| None)
        }
        Answer::Sweep(swept) => {
            console.result(&swept, || serde_json::json!(swept.tally).to_string())?;
            match &swept.shortfall {
                Some(error) if error.kind() == ErrorKind::Unusable => {
                    console.complain("error", printable(error.message()))
                }
                cause => {
                    if let Some(cause) = cause {
                        console.warn(cause.message());
                    }
                }
            }
            Ok(swept.shortfall.as_ref().map(Error::kind))
        }
        Answer::Summary(summary) => console
            .result(&summary, || serde_json::json!(summary).to_string())
            .map(|()| None),
    }
}

fn show_verdict(console: Console, verdict: &Verdict, shows_input: bool) -> Result<Status> {
    if let Some(input) = verdict.input.as_ref()
        && shows_input
    {
        console.beside_json(input.understood().trim_end())?;
    }
    match &verdict.result {
        Ok(_) => console.report(&verdict.report).map(|()| None),
        Err(error) => Ok(Some(console.failure(&verdict.report, &[], error))),
    }
}

fn show_outcome(command: &Command, console: Console, outcome: &Outcome) -> Result<()> {
    let json = || outcome.to_json();
    match (command, &outcome.text) {
        (Command::Export(_), Some(text)) => console.print(text),
        (Command::Schedule(schedule), Some(text)) if schedule.output.is_none() => match schedule.to
        {
            Some(_) => console.print(text).and_then(|()| {
                Console {
                    is_aside: true,
                    ..console
                }
                .result(outcome, json)
            }),
            None => console.result(format_args!("{outcome}\n\n{}", text.trim_end()), json),
        },
        (Command::Search(_), _) => console.result(outcome, json).map(|()| {
            outcome
                .shortfall
                .iter()
                .for_each(|missed| console.warn(missed))
        }),
        _ => console.result(outcome, json),
    }
}
