//! The first stages of reading: from a file to bytes, to text, to its dialect, to text without
//! comments.

pub(crate) mod comments;
mod decode;
pub(crate) mod dialect;
pub(crate) mod file;
mod marks;
pub(crate) mod numbers;
pub(crate) mod source;
mod strings;
mod title;
