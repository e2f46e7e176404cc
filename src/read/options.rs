//! What the caller says about an input.

use std::path::PathBuf;

use fewadds_certificates::{Ring, Shape, Tensor};

use super::formats::Format;
use super::request::{Conventions, Entries, Third};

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

/// [`ReadOptions`], with all that the commands can be told about an input.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// As in [`ReadOptions`].
    pub format: Option<Format>,
    /// As in [`ReadOptions`].
    pub shape: Option<Shape>,
    /// As in [`ReadOptions`].
    pub matrix: Option<PathBuf>,
    /// As in [`ReadOptions`].
    pub ring: Option<Ring>,
    /// The bilinear map that the input must compute, in place of a matrix product.
    pub tensor: Option<Tensor>,
    /// The file that the tensor was read from, which no output may replace.
    pub tensor_file: Option<PathBuf>,
    /// The order of the entries of A and B, where one index or an array leaves it open.
    pub entries: Option<Entries>,
    /// Whether the outputs are those of C or of its transpose.
    pub third: Option<Third>,
    /// The first index of an entry, 0 or 1.
    pub first_index: Option<usize>,
    /// Whether a linear circuit that comes with no matrix stands for the one that it computes. No check allows that.
    pub(crate) takes_own_matrix: bool,
}

impl Reading {
    pub(crate) fn says_nothing(&self) -> bool {
        matches!(self, Self { format: None, shape: None, matrix: None, ring: None, tensor: None, .. })
            && self.conventions() == Conventions::default()
    }

    pub(crate) fn conventions(&self) -> Conventions {
        Conventions { entries: self.entries, third: self.third, first_index: self.first_index }
    }
}

impl From<&ReadOptions> for Reading {
    fn from(options: &ReadOptions) -> Self {
        let ReadOptions { format, shape, matrix, ring } = options.clone();
        Self { format, shape, matrix, ring, ..Self::default() }
    }
}
