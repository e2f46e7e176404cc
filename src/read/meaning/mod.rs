//! The last stage of reading: what names and arrays mean, as a scheme or as a circuit for a matrix.

mod factors;
pub(super) mod linear;
pub(super) mod netlist;
pub(super) mod numbering;
mod outputs;
pub(super) mod rows;
pub(super) mod scheme;
mod sites;
pub(super) mod tensor;
pub(super) mod units;
