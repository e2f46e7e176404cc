//! `fewadds verify`.

use std::path::PathBuf;

use clap::Args;

use super::Status;
use super::console::Console;
use super::flags::{InputFlags, load};
use crate::input::check_claim;
use crate::{ErrorKind, Report, Result};

#[derive(Args, Debug)]
#[command(after_help = "Example:\n  fewadds verify @nielsen52 --claim 52")]
pub(super) struct Verify {
    /// Files, `-` for standard input, or built-ins such as @laderman
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Fail if an input takes more than N additions
    #[arg(long, value_name = "N")]
    claim: Option<usize>,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Verify {
    pub fn run(&self, console: Console) -> Result<Status> {
        let (options, mut failures) = (self.input_flags.options(), Vec::new());
        for path in &self.inputs {
            let name = path.to_string_lossy();
            let (verified, notes) = match load(path, &options) {
                Ok(loaded) => loaded,
                Err(error) => {
                    failures.push(console.failure(&Report::failed(&name, &error), &error));
                    continue;
                }
            };
            let report = Report { notes, ..Report::new(&name, &verified) };
            match self
                .claim
                .map_or(Ok(()), |claim| check_claim(&verified, claim))
                .map_err(|error| error.in_file(&name))
            {
                Ok(()) => console.report(&report)?,
                Err(error) => failures.push(
                    console.failure(&Report { valid: false, error: Some(error.summary()), ..report }, &error),
                ),
            }
        }
        let by_weight = [ErrorKind::Internal, ErrorKind::Unusable, ErrorKind::Refuted, ErrorKind::Undecided];
        Ok(by_weight.into_iter().find(|kind| failures.contains(kind)))
    }
}
