//! Reading: from a path, a built-in's name or some bytes to an [`Input`].
//!
//! The floors, from the top: `formats` tells a file's kind and reads it; `meaning` makes a scheme or a
//! circuit of names and arrays; `code` follows statements; `text` decodes, and settles the dialect.

mod arrays;
mod builder;
mod builtin;
mod ciphers;
pub(crate) mod claim;
mod code;
pub(crate) mod families;
mod formats;
mod input;
mod meaning;
mod opened;
mod options;
mod request;
mod tensors;
mod text;

use std::path::Path;

pub(crate) use arrays::read_arrays;
#[cfg(feature = "cli")]
pub(crate) use builtin::parse_shape;
pub use formats::Format;
pub(crate) use formats::{companions_of, may_be_companion};
pub use input::Input;
use opened::Opened;
pub use opened::read_matrix;
pub use options::{ReadOptions, Reading};
pub use request::{Entries, Third};
#[cfg(feature = "cli")]
pub(crate) use tensors::is_family;
pub use tensors::read_tensor;
pub(crate) use text::file::{File, Neighbours};

use crate::shared::error::Result;

/// Reads a file, `-` for standard input, or a built-in such as `@laderman`.
///
/// `FILE:KEY` names one of several programs in a file.
pub fn read(input: impl AsRef<Path>) -> Result<Input> {
    read_with(input, &ReadOptions::default())
}

/// [`read`], with options.
pub fn read_with(input: impl AsRef<Path>, options: &ReadOptions) -> Result<Input> {
    read_path(input.as_ref(), &options.into())
}

/// Reads what a file would hold. `name` stands for it in messages.
pub fn read_text(name: &str, content: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Input> {
    read_file(File::among(name, content.as_ref().into(), Neighbours::None), &options.into())
}

pub(crate) fn read_path(path: &Path, reading: &Reading) -> Result<Input> {
    Opened::of_path(path)?.one(reading)
}

pub(crate) fn read_file(file: File, reading: &Reading) -> Result<Input> {
    Opened::of_file(file).one(reading)
}

/// Hands each program in a file to `visit`, with its name.
pub(crate) fn read_each(path: &Path, reading: &Reading, visit: &mut dyn FnMut(&str, Result<Input>)) {
    if let Err(error) = Opened::of_path(path).and_then(|opened| opened.each(reading, true, visit)) {
        visit(&path.to_string_lossy(), Err(error));
    }
}
