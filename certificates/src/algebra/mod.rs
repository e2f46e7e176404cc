//! The ground floor: exact numbers, linear forms, elimination, and the limits on all of them.

pub(crate) mod echelon;
pub(crate) mod field;
pub(crate) mod form;
pub mod limits;
pub(crate) mod modulus;
pub(crate) mod number;
mod parse;
pub(crate) mod rejection;
pub(crate) mod ring;
