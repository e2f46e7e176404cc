//! From a path, a built-in's name, some bytes or some arrays to an input that has been read.

pub(crate) mod arrays;
pub(crate) mod builtin;
mod ciphers;
mod dps48;
pub(crate) mod input;
pub(crate) mod name;
pub(crate) mod opened;
pub(crate) mod reading;
pub(crate) mod tensors;
