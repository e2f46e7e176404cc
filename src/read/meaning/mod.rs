//! The last stage of reading: what names and arrays mean, as a scheme or as a circuit for a matrix.

pub(super) mod linear;
pub(super) mod numbering;
mod outputs;
pub(super) mod scheme;
pub(super) mod tensor;
pub(super) mod units;
