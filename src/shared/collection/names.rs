//! The names of inputs as text, and their hashes.

use std::path::Path;

use sha2::{Digest, Sha256};

/// A name as text. Bytes that are not UTF-8 are spelled out, so that different names stay
/// different.
pub(crate) fn name_of(bytes: &[u8]) -> String {
    bytes
        .utf8_chunks()
        .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()))
        .collect()
}

pub(crate) fn path_name(path: &Path) -> String {
    name_of(path.components().as_path().as_os_str().as_encoded_bytes())
}

/// A hash that is the same on every machine.
pub(crate) fn tag_of(bytes: impl AsRef<[u8]>) -> u64 {
    Sha256::digest(bytes)
        .iter()
        .take(8)
        .fold(0, |tag, &byte| tag << 8 | u64::from(byte))
}

/// Whether a sweep passes over a file or folder of this name.
pub(crate) fn is_hidden(name: &[u8]) -> bool {
    name.starts_with(b".") && name != b".." && name != b"."
}
