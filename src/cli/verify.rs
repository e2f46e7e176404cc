//! `fewadds verify`.

use std::path::PathBuf;

use clap::Args;

use super::Status;
use super::console::Console;
use super::flags::InputFlags;
use crate::jobs::verify::{Claims, check};
use crate::read::{Input, read_each};
use crate::{ErrorKind, Report, Result};

#[derive(Args, Debug)]
#[command(after_help = "Example:\n  fewadds verify @nielsen52 --claim 52")]
pub(super) struct Verify {
    /// Files, FILE:KEY for one program of several, `-` for standard input, or built-ins such as @laderman
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Fail if an input takes more than N additions
    #[arg(long, value_name = "N")]
    claim: Option<usize>,
    /// Fail if an input takes more than N additions and scalings together
    #[arg(long, value_name = "N")]
    claim_operations: Option<usize>,
    /// Fail if a leg has more than D additions on a path
    #[arg(long, value_name = "D")]
    max_depth: Option<usize>,
    /// Print what was understood, as a listing with the conventions that were chosen
    #[arg(long)]
    show: bool,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Verify {
    pub fn run(&self, console: Console) -> Result<Status> {
        let (reading, mut outcomes) = (self.input_flags.reading(), Vec::new());
        for path in &self.inputs {
            read_each(path, &reading, &mut |name, input| outcomes.push(self.judge(console, name, input)));
        }
        let failures: Vec<ErrorKind> =
            outcomes.into_iter().filter_map(Result::transpose).collect::<Result<_>>()?;
        let by_weight = [ErrorKind::Internal, ErrorKind::Unusable, ErrorKind::Refuted, ErrorKind::Undecided];
        Ok(by_weight.into_iter().find(|kind| failures.contains(kind)))
    }

    fn judge(&self, console: Console, name: &str, input: Result<Input>) -> Result<Status> {
        if let Some(input) = input.as_ref().ok().filter(|_| self.show) {
            // Standard output has one JSON object to a line.
            Console { is_aside: console.json, json: false, ..console }
                .result(input.understood().trim_end(), String::new)?;
        }
        let (report, outcome) = match input.as_ref().map_err(Clone::clone).and_then(check) {
            Ok(checked) => {
                let outcome = Claims {
                    additions: self.claim,
                    operations: self.claim_operations,
                    depth: self.max_depth,
                }
                .check(&checked.verified);
                (checked.report(name), outcome.map_err(|error| error.in_file(name)))
            }
            Err(error) => {
                let (format, guesses) = input.map_or((None, Vec::new()), |input| {
                    (input.format.map(|format| format.name()), input.guesses())
                });
                (Report { format, guesses, ..Report::failed(name, &error) }, Err(error))
            }
        };
        match outcome {
            Ok(()) => console.report(&report).map(|()| None),
            Err(error) => Ok(Some(console.failure(
                &Report { valid: false, error: Some(error.summary()), ..report },
                &[],
                &error,
            ))),
        }
    }
}
