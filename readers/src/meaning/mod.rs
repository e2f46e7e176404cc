//! The last stage of reading: what names and arrays mean, as a scheme or as a circuit for a matrix.

mod factors;
pub(crate) mod linear;
pub(crate) mod netlist;
pub(crate) mod numbering;
mod outputs;
mod printed_bases;
pub(crate) mod rows;
pub(crate) mod scheme;
mod sites;
pub(crate) mod steps;
pub(crate) mod tensor;
pub(crate) mod units;
pub(crate) mod wires;
