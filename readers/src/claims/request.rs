//! What a reader is given: the file, and what the caller says about it.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use fewadds_certificates::{Matrix, Ring, Shape, Tensor};
use serde::Serialize;

use crate::support::error::Result;
use crate::text::file::File;
use crate::text::source::Source;

/// The order in which one running index passes the entries of a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Entries {
    /// Row by row
    Rows,
    /// Column by column
    Columns,
}

/// How the third factor of a product is indexed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Third {
    /// As C
    C,
    /// As C transposed
    Ct,
}

/// The conventions that a file may leave open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Conventions {
    pub entries: Option<Entries>,
    pub third: Option<Third>,
    pub first_index: Option<usize>,
}

pub(crate) struct Request<'a> {
    pub file: &'a File,
    /// The bytes of a file that is no text.
    pub bytes: &'a [u8],
    pub source: &'a Source,
    pub shape: Option<Shape>,
    pub ring: Option<Ring>,
    pub matrix: Option<&'a Matrix>,
    pub tensor: Option<&'a Tensor>,
    pub conventions: Conventions,
    /// Whether a linear circuit that comes with no matrix stands for the one that it computes.
    pub takes_own_matrix: bool,
    /// Whether steps in place that name no outputs may leave the rows on any wires.
    pub rows_in_any_order: bool,
    /// The files on disk that were read besides.
    pub opened: RefCell<Vec<PathBuf>>,
}

impl<'a> Request<'a> {
    /// This request, about a text within the file.
    pub fn about(&self, source: &'a Source) -> Self {
        Self {
            source,
            opened: RefCell::default(),
            ..*self
        }
    }

    /// The text of a file beside this one.
    pub fn neighbour(&self, path: &Path) -> Result<Source> {
        self.opened.borrow_mut().push(path.into());
        Source::of(&self.file.neighbour(path)?)
    }
}
