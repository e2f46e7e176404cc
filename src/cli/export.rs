//! `fewadds export`.

use std::path::PathBuf;

use clap::Args;
use fewadds_readers::Result;

use super::caller::{Answer, Caller};
use super::flags::InputFlags;
use crate::commands;
use crate::export::ExportFormat;

#[derive(Args, Debug)]
#[command(
    after_help = "Examples:\n  fewadds export best.json --to plinopt -o best\n  fewadds export @nielsen52 --to coq -o Nielsen.v"
)]
pub(super) struct Export {
    /// A certificate, or any other input
    #[arg(value_name = "CERT")]
    pub input: PathBuf,
    /// The format to write
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: ExportFormat,
    /// Where to write it [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// Verilog of adders: the bits of a signed input [default: 8]
    #[arg(long, value_name = "N")]
    input_bits: Option<u32>,
    /// Verilog of adders: put registers after every N levels
    #[arg(long, value_name = "N")]
    pipeline: Option<usize>,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Export {
    pub fn run(&self, caller: &Caller) -> Result<Answer> {
        let job = caller.job(Some(&self.input_flags), None, self.output.as_ref())?;
        let mut export = commands::Export::new(caller.source(&self.input), self.to);
        export.input_bits = self.input_bits;
        export.pipeline = self.pipeline;
        job.run(export).map(Answer::from)
    }
}
