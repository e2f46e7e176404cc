//! What the caller says about an input.

use std::path::PathBuf;

use fewadds_certificates::{Ring, Shape, Tensor};

use crate::claims::request::{Conventions, Entries, Third};
use crate::formats::Format;
use crate::support::error::{Error, Result};
use crate::support::field::BinaryField;
use crate::support::message::{Setting, message};

/// What the caller says about an input, where its content leaves something open.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The format, in place of the one that the content suggests.
    pub format: Option<Format>,
    /// The shape, where entry names can be read in several ways. Any other shape is refused.
    pub shape: Option<Shape>,
    /// The file or the built-in with the matrix that a linear circuit must compute. It may be
    /// another such circuit, or a certificate.
    pub matrix: Option<PathBuf>,
    /// The field that the entries of a plain matrix lie in: of `matrix` if there is one, or else
    /// of the input. It is read as its matrix of bits.
    pub field: Option<BinaryField>,
    /// The ring in which the program must hold. F2 reduces the input mod 2.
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
    /// Whether a linear circuit that comes with no matrix stands for the one that it computes. No
    /// check allows that.
    pub takes_own_matrix: bool,
    /// Whether steps in place that name no outputs may leave the rows of `matrix` on any wires.
    pub rows_in_any_order: bool,
    /// Whether the input is refereed, and not only used. Then what its name and its naive count
    /// state is checked too, and a wrong program gets a [`Diagnosis`](crate::Diagnosis).
    pub is_refereed: bool,
    /// The threads that check a certificate's long proofs. Without it, one for each core.
    pub threads: Option<usize>,
    /// A folder or an archive of schemes that the atlas, and so `@best:`, takes besides its own.
    /// Without it, `$FEWADDS_ATLAS`.
    pub atlas: Option<PathBuf>,
}

impl Reading {
    /// Whether it leaves all to the input.
    pub fn says_nothing(&self) -> bool {
        matches!(
            self,
            Self {
                format: None,
                shape: None,
                matrix: None,
                field: None,
                ring: None,
                tensor: None,
                ..
            }
        ) && self.conventions() == Conventions::default()
    }

    /// Refuses settings that contradict one another.
    pub(crate) fn check(&self) -> Result<()> {
        if self.tensor.is_some()
            && (self.shape.is_some() || self.matrix.is_some() || self.third.is_some())
        {
            return Err(Error::refusing(message![
                Setting::TENSOR,
                " says all that is computed, so leave out ",
                Setting::SHAPE,
                ", ",
                Setting::MATRIX,
                " and ",
                Setting::THIRD
            ]));
        }
        let is_of_matrices = matches!(self.format, None | Some(Format::Matrix | Format::Npy));
        let says_more = self.tensor.is_some() || (!is_of_matrices && self.matrix.is_none());
        if self.field.is_some() && says_more {
            return Err(Error::refusing(message![
                Setting::FIELD,
                " is for a plain matrix, so leave out ",
                Setting::TENSOR,
                " and ",
                Setting::FORMAT
            ]));
        }
        Ok(())
    }

    pub(crate) fn conventions(&self) -> Conventions {
        Conventions {
            entries: self.entries,
            third: self.third,
            first_index: self.first_index,
        }
    }
}
