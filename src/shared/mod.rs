//! The ground floor: errors, files, and the little that reading and exporting have in common.

pub(crate) mod atlas;
pub(crate) mod error;
pub(crate) mod files;
pub(crate) mod names;
pub(crate) mod packing;
pub(crate) mod transposed;
