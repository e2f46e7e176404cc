//! The free functions that the commands have replaced.

use std::path::{Path, PathBuf};

use fewadds_certificates::{Ring, Shape, Verified};
use fewadds_readers::{Format, Input, Opened, Reading, Result};
use fewadds_solvers::AtlasQuery;

use crate::commands::{Summarize, Summary};
use crate::export::{ExportFormat, Hardware, export_files};
use crate::job::Job;
use crate::job::source::open;
use crate::shared::files::{certificate_text, write_file, write_files};

#[deprecated = "use `Reading`"]
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub format: Option<Format>,
    pub shape: Option<Shape>,
    pub matrix: Option<PathBuf>,
    pub ring: Option<Ring>,
}

impl From<&ReadOptions> for Reading {
    fn from(options: &ReadOptions) -> Self {
        let mut reading = Self::default();
        reading.format = options.format;
        reading.shape = options.shape;
        reading.matrix = options.matrix.clone();
        reading.ring = options.ring;
        reading
    }
}

#[deprecated = "use `command::Verify`"]
pub fn read(input: impl AsRef<Path>) -> Result<Input> {
    read_with(input, &ReadOptions::default())
}

#[deprecated = "use `command::Verify`"]
pub fn read_with(input: impl AsRef<Path>, options: &ReadOptions) -> Result<Input> {
    let reading = options.into();
    open(input.as_ref(), &reading)?.one(&reading)
}

#[deprecated = "use `command::Verify` on `InputSource::text`"]
pub fn read_text(name: &str, content: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Input> {
    Opened::of_text(name, content.as_ref()).one(&options.into())
}

#[deprecated = "use `command::Verify`"]
pub fn verify(input: &Input) -> Result<Verified> {
    Ok(input.check()?.verified)
}

#[deprecated = "use `command::Best`"]
pub fn best(wanted: AtlasQuery) -> Result<Verified> {
    crate::shared::atlas::Atlas::open(None, |spec| wanted.has_use_for(spec))?.best(wanted)
}

#[deprecated = "use `command::Export`, or a job's output"]
pub fn save(verified: &Verified, path: impl AsRef<Path>) -> Result<()> {
    write_file(path.as_ref(), &certificate_text(verified)?)
}

#[deprecated = "use `command::Export`"]
pub fn export_text(verified: &Verified, to: ExportFormat) -> Result<String> {
    crate::export::export_text(verified, to, Hardware::default())
}

#[deprecated = "use `command::Export`"]
pub fn export(
    verified: &Verified,
    to: ExportFormat,
    path: impl AsRef<Path>,
) -> Result<Vec<PathBuf>> {
    let files = export_files(verified, to, Hardware::default(), path.as_ref())?;
    write_files(&files)?;
    Ok(files.into_iter().map(|(path, _)| path).collect())
}

#[deprecated = "use `command::Summarize`"]
pub fn report(folder: impl AsRef<Path>) -> Result<Summary> {
    Job::default().run(Summarize::new(folder.as_ref()))
}
