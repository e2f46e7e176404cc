//! `fewadds schedule`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde::Serialize;

use super::Status;
use super::console::Console;
use super::destination::{check_side_output, write_text};
use super::flags::{InputFlags, RunFlags};
use crate::export::{recursion, schedule_text};
use crate::jobs::verify::load;
use crate::{Error, Report, Result};

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Language {
    /// The steps, over blocks
    Listing,
    /// A recursive routine on doubles, with CBLAS below a cut-off
    C,
}

#[derive(Args, Debug)]
#[command(
    after_help = "Examples:\n  fewadds schedule @winograd\n  fewadds schedule @winograd --to c -o winograd.c"
)]
pub(super) struct Schedule {
    /// A certificate, or any other input
    pub input: PathBuf,
    /// What to write [default: listing]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Language>,
    /// Where to write it [default: standard output with --to, and else after the report]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    run_flags: RunFlags,
    #[command(flatten)]
    input_flags: InputFlags,
}

#[derive(Serialize)]
struct Memory {
    temporaries: usize,
}

impl Schedule {
    pub fn run(&self, mut console: Console) -> Result<Status> {
        let input = load(&self.input, &self.input_flags.reading())?;
        if self.run_flags.basis().is_some_and(|basis| basis != input.verified.basis()) {
            return Err(Error::unusable(format!(
                "a schedule keeps the program's basis model, which is {}",
                input.verified.basis()
            )));
        }
        self.output.iter().try_for_each(|path| check_side_output(path, None, &input.files))?;
        let schedule = crate::schedule(&input.verified, &self.run_flags.start()?)?;
        let text =
            if let Some(Language::C) = self.to { recursion(&schedule)? } else { schedule_text(&schedule) };
        let mut shown = String::new();
        match (&self.output, self.to) {
            (Some(path), _) => write_text(console, path, &text)?,
            (None, Some(_)) => console.print(&text).map(|()| console.is_aside = true)?,
            (None, None) => shown = format!("\n\n{}", text.trim_end()),
        }
        let report = Report {
            output: self.output.as_ref().map(|path| path.to_string_lossy().into()),
            ..input.report_on(&self.input.to_string_lossy(), schedule.program())
        };
        let memory = Memory { temporaries: schedule.temporaries() };
        console
            .result(format_args!("{report}\n  {:<20} {}{shown}", "temporaries", memory.temporaries), || {
                report.to_json_with(&memory)
            })
            .map(|()| None)
    }
}
