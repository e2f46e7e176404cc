//! `fewadds export`.

use std::path::PathBuf;

use clap::Args;
use serde::Serialize;

use super::Status;
use super::console::Console;
use super::flags::{InputFlags, load};
use crate::error::printable;
use crate::{Report, Result};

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
    to: crate::Export,
    /// Where to write it [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input_flags: InputFlags,
}

#[derive(Serialize)]
struct Written {
    files: Vec<String>,
}

impl Export {
    pub fn run(&self, console: Console) -> Result<Status> {
        let (verified, notes) = load(&self.input, &self.input_flags.options())?;
        notes.iter().map(String::as_str).chain(self.to.caveat(&verified)).for_each(|note| console.warn(note));
        let Some(path) = self.output.as_ref().filter(|path| path.as_os_str() != "-") else {
            return console.print(crate::export_text(&verified, self.to)?).map(|()| None);
        };
        let files: Vec<String> = crate::export(&verified, self.to, path)?
            .iter()
            .map(|file| file.to_string_lossy().into())
            .collect();
        let text =
            files.iter().map(|file| format!("wrote {}", printable(file))).collect::<Vec<_>>().join("\n");
        let report = Report { notes, ..Report::new(&self.input.to_string_lossy(), &verified) };
        console.result(text, || report.to_json_with(&Written { files })).map(|()| None)
    }
}
