//! What the caller says about an input.

use std::path::PathBuf;

use fewadds_certificates::{Ring, Shape};

use super::formats::Format;
use super::request::Conventions;

/// What the content of a file may leave open.
///
/// ```
/// let options = fewadds::ReadOptions { ring: Some(fewadds::Ring::F2), ..Default::default() };
/// assert_eq!(fewadds::verify(&fewadds::read_with("@strassen", &options)?)?.ring(), fewadds::Ring::F2);
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The format, in place of the one that the content suggests.
    pub format: Option<Format>,
    /// The shape, where entry names can be read in several ways. Any other shape is refused.
    pub shape: Option<Shape>,
    /// The file with the matrix that an XOR listing or a lone PLinOpt program must compute.
    pub matrix: Option<PathBuf>,
    /// The ring to check over. F2 reduces the input mod 2.
    pub ring: Option<Ring>,
}

/// [`ReadOptions`], with the conventions that only the command takes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    pub format: Option<Format>,
    pub shape: Option<Shape>,
    pub matrix: Option<PathBuf>,
    pub ring: Option<Ring>,
    pub conventions: Conventions,
}

impl From<&ReadOptions> for Reading {
    fn from(options: &ReadOptions) -> Self {
        let ReadOptions { format, shape, matrix, ring } = options.clone();
        Self { format, shape, matrix, ring, conventions: Conventions::default() }
    }
}
