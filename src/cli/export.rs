//! `fewadds export`.

use std::path::PathBuf;

use clap::Args;
use serde::Serialize;

use super::Status;
use super::console::Console;
use super::destination::is_standard_output;
use super::flags::InputFlags;
use crate::Result;
use crate::export::export_files;
use crate::jobs::output::{Backups, Output, check_output};
use crate::jobs::verify::load;
use crate::shared::error::printable;
use crate::shared::files::write_files;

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
    pub output: Option<PathBuf>,
    #[command(flatten)]
    input_flags: InputFlags,
}

#[derive(Serialize)]
struct Written {
    files: Vec<String>,
}

impl Export {
    pub fn run(&self, console: Console) -> Result<Status> {
        let input = load(&self.input, &self.input_flags.reading())?;
        let (verified, caveats) = (&input.verified, self.to.caveats(&input.verified));
        let mut report = input.report(&self.input.to_string_lossy());
        input.notes.iter().map(String::as_str).chain(caveats.clone()).for_each(|note| console.warn(note));
        report.notes.extend(caveats.into_iter().map(String::from));
        let Some(path) = self.output.as_ref().filter(|path| !is_standard_output(path)) else {
            return console.print(crate::export_text(verified, self.to)?).map(|()| None);
        };
        let files = export_files(verified, self.to, path)?;
        if self.to == crate::Export::Certificate {
            let output = Output::new(path, &input.files, Backups::OfResults, crate::Cost::Additions)?;
            output.remark(&output.save(verified)?).iter().for_each(|remark| console.warn(remark));
        } else {
            files.iter().try_for_each(|(path, _)| check_output(path, &input.files))?;
            write_files(&files)?;
        }
        let files: Vec<String> = files.iter().map(|(path, _)| path.to_string_lossy().into()).collect();
        let text =
            files.iter().map(|file| format!("wrote {}", printable(file))).collect::<Vec<_>>().join("\n");
        console.result(text, || report.to_json_with(&Written { files })).map(|()| None)
    }
}
