//! `fewadds schedule`.

use std::path::PathBuf;

use clap::Args;
use fewadds_readers::Result;

use super::caller::{Answer, Caller};
use super::flags::{InputFlags, RunFlags};
use crate::cli::flags::kept_basis;
use crate::commands;
use crate::commands::ScheduleFormat;

#[derive(Args, Debug)]
#[command(mut_arg("basis", kept_basis))]
#[command(
    after_help = "Examples:\n  fewadds schedule @winograd\n  fewadds schedule @winograd --to c -o winograd.c\n  fewadds schedule encoder.json --to c -o encoder.c"
)]
pub(super) struct Schedule {
    /// A certificate, or any other input
    pub input: PathBuf,
    /// What to write [default: listing]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    pub to: Option<ScheduleFormat>,
    /// Where to write it [default: standard output with --to, and else after the report]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    run_flags: RunFlags,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Schedule {
    pub fn run(&self, caller: &Caller) -> Result<Answer> {
        let job = caller.job(
            Some(&self.input_flags),
            Some(&self.run_flags),
            self.output.as_ref(),
        )?;
        let schedule = commands::Schedule {
            input: caller.source(&self.input),
            to: self.to.unwrap_or_default(),
        };
        job.run(schedule).map(Answer::from)
    }
}
