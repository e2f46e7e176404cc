//! `fewadds multiply`.

use std::path::PathBuf;

use clap::Args;
use fewadds_readers::Result;

use super::caller::{Answer, Caller};
use super::flags::InputFlags;
use crate::commands;
use crate::commands::Factors;

#[derive(Args, Debug)]
#[command(
    after_help = "Examples:\n  fewadds multiply @nielsen52 --size 81\n  fewadds multiply best.json --a a.txt --b b.txt -o c.txt"
)]
pub(super) struct Multiply {
    /// A certificate, or any other input
    #[arg(value_name = "CERT")]
    pub input: PathBuf,
    /// Multiply two random NxN integer matrices
    #[arg(
        long,
        value_name = "N",
        required_unless_present = "a",
        conflicts_with = "a"
    )]
    size: Option<usize>,
    /// The left matrix: `rows columns`, then the rows
    #[arg(long, value_name = "FILE", requires = "b")]
    a: Option<PathBuf>,
    /// The right matrix
    #[arg(long, value_name = "FILE", requires = "a")]
    b: Option<PathBuf>,
    /// Where to write the product
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The seed of the random matrices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Multiply {
    pub fn run(&self, caller: &Caller) -> Result<Answer> {
        let factors = match (&caller.factors, &self.a, &self.b) {
            (Some(matrices), _, _) => Factors::Matrices(matrices.clone()),
            (None, Some(a), Some(b)) => Factors::Files([a.clone(), b.clone()]),
            _ => Factors::Random(self.size.unwrap_or(0)),
        };
        let mut job = caller.job(Some(&self.input_flags), None, self.output.as_ref())?;
        job.seed = self.seed;
        job.run(commands::Multiply::new(caller.source(&self.input), factors))
            .map(Answer::from)
    }
}
