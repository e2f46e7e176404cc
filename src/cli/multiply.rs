//! `fewadds multiply`.

use std::path::PathBuf;

use clap::Args;

use super::Status;
use super::console::Console;
use super::destination::{check_side_output, write_text};
use super::flags::InputFlags;
use crate::export::matrix_text;
use crate::jobs::multiply::{multiply, random_factors};
use crate::jobs::verify::load;
use crate::read::read_matrix;
use crate::{ErrorKind, Result};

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
    pub output: Option<PathBuf>,
    /// The seed of the random matrices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Multiply {
    pub fn run(&self, console: Console) -> Result<Status> {
        let input = load(&self.input, &self.input_flags.reading())?;
        let files: Vec<PathBuf> = input.files.iter().chain(&self.a).chain(&self.b).cloned().collect();
        self.output.iter().try_for_each(|path| check_side_output(path, None, &files))?;
        let factors = match self.a.as_ref().zip(self.b.as_ref()) {
            Some((a, b)) => [read_matrix(a)?, read_matrix(b)?],
            None => random_factors(self.size.unwrap_or(0), self.seed)?,
        };
        let run = multiply(&input.verified, &factors)?;
        if let Some(path) = self.output.as_ref().filter(|_| run.exact) {
            write_text(console, path, &matrix_text(&run.product))?;
        }
        let report = input.report(&self.input.to_string_lossy());
        console.result(format_args!("{report}\n{run}"), || report.to_json_with(&run))?;
        Ok((!run.exact).then_some(ErrorKind::Internal))
    }
}
