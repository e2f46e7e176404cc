//! The ground floor: the error type, packed files, and the little that reading and writing have in
//! common.

pub(crate) mod diagnosis;
pub(crate) mod error;
pub(crate) mod field;
pub(crate) mod message;
pub(crate) mod names;
pub mod packing;
pub(crate) mod transposed;
