//! `fewadds multiply`.

use std::path::PathBuf;

use clap::Args;

use super::Status;
use super::console::Console;
use super::flags::{InputFlags, load};
use crate::export::matrix_text;
use crate::files::write_file;
use crate::multiply::{multiply, random_factors};
use crate::read::read_matrix;
use crate::{ErrorKind, Report, Result};

#[derive(Args, Debug)]
#[command(
    after_help = "Examples:\n  fewadds multiply @nielsen52 --size 81\n  fewadds multiply best.json --a a.txt --b b.txt -o c.txt"
)]
pub(super) struct Multiply {
    /// A certificate, or any other input
    #[arg(value_name = "CERT")]
    pub input: PathBuf,
    /// Multiply two random NxN integer matrices
    #[arg(long, value_name = "N", required_unless_present = "a", conflicts_with = "a")]
    size: Option<usize>,
    /// The left matrix: `rows columns`, then the rows
    #[arg(long, value_name = "FILE", requires = "b")]
    a: Option<PathBuf>,
    /// The right matrix
    #[arg(long, value_name = "FILE", requires = "a")]
    b: Option<PathBuf>,
    /// Where to write the product
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The seed of the random matrices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Multiply {
    pub fn run(&self, console: Console) -> Result<Status> {
        let (verified, notes) = load(&self.input, &self.input_flags.options())?;
        let factors = match self.a.as_ref().zip(self.b.as_ref()) {
            Some((a, b)) => [read_matrix(a)?, read_matrix(b)?],
            None => random_factors(self.size.unwrap_or(0), self.seed)?,
        };
        let run = multiply(&verified, &factors)?;
        if let Some(path) = self.output.as_ref().filter(|_| run.exact) {
            write_file(path, &matrix_text(&run.product))?;
        }
        let report = Report { notes, ..Report::new(&self.input.to_string_lossy(), &verified) };
        console.result(format_args!("{report}\n{run}"), || report.to_json_with(&run))?;
        Ok((!run.exact).then_some(ErrorKind::Internal))
    }
}
