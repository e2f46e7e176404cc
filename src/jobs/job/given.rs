//! The input of a job: something to read, or a program that is at hand.

use std::path::{Path, PathBuf};

use crate::Verified;
use crate::jobs::verify::{Checked, check, load};
use crate::read::{File, Input, Neighbours, Reading, read_file};
use crate::shared::error::Result;

/// The input of a [`Job`](crate::Job).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Given {
    /// A file, `FILE:KEY`, `-` for standard input, or a built-in such as `@laderman`.
    Path(PathBuf),
    /// A checked program, and what to call it.
    Program(String, Box<Verified>),
}

impl From<&str> for Given {
    fn from(path: &str) -> Self {
        Self::Path(path.into())
    }
}

impl From<&Path> for Given {
    fn from(path: &Path) -> Self {
        Self::Path(path.into())
    }
}

impl From<&Verified> for Given {
    fn from(program: &Verified) -> Self {
        Self::Program("program".into(), Box::new(program.clone()))
    }
}

/// A program as if it were read from its certificate, so that what the caller says of it is checked.
pub(super) fn reread(name: &str, program: &Verified, reading: &Reading) -> Result<Input> {
    read_file(File::among(name, program.to_json().into(), Neighbours::None), reading)
}

impl Given {
    /// What reports call it.
    pub fn name(&self) -> String {
        match self {
            Self::Path(path) => path.to_string_lossy().into(),
            Self::Program(name, _) => name.clone(),
        }
    }

    pub(super) fn load(&self, reading: &Reading) -> Result<Checked> {
        match self {
            Self::Path(path) => load(path, &Reading { takes_own_matrix: true, ..reading.clone() }),
            Self::Program(_, program) if reading.says_nothing() => Ok(Checked::of(Verified::clone(program))),
            Self::Program(name, program) => check(&reread(name, program, reading)?),
        }
    }
}
