//! Walks the inputs of a sweep: files, folders, archives and built-ins, one at a time.

use std::io::Read;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use walkdir::{DirEntry, WalkDir};

use super::archive::{is_archive, visit_entries};
use crate::read::read_limited;
use crate::{Error, Input, ReadOptions, Result};

/// Where the content of an input is.
pub(super) enum Content {
    Path(PathBuf),
    Bytes(Vec<u8>),
    Unreadable(Error),
}

impl Content {
    pub fn read(self, name: &str, options: &ReadOptions) -> Result<Input> {
        match self {
            Self::Path(path) => crate::read_with(path, options),
            Self::Bytes(bytes) => crate::read_text(name, bytes, options),
            Self::Unreadable(error) => Err(error),
        }
    }
}

/// A name as text. Bytes that are not UTF-8 are spelled out, so that different names stay different.
pub(super) fn name_of(bytes: &[u8]) -> String {
    bytes.utf8_chunks().map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}

/// A hash of a name that is the same on every machine.
pub(super) fn name_tag(name: &str) -> u64 {
    Sha256::digest(name).iter().take(8).fold(0, |tag, &byte| tag << 8 | u64::from(byte))
}

pub(super) fn path_name(path: &Path) -> String {
    name_of(path.components().as_path().as_os_str().as_encoded_bytes())
}

/// Gets an input's name, and a way to fetch its content. Returns whether to go on.
pub(super) type Visit<'a> = &'a mut dyn FnMut(String, &mut dyn FnMut() -> Content) -> bool;

/// Visits every input under `paths`, except hidden files and what lies in the sweep's own `folder`.
pub(super) fn visit_inputs(paths: &[PathBuf], folder: &Path, visit: Visit) -> Result<()> {
    let own_folder = folder.canonicalize().ok();
    let is_wanted = |entry: &DirEntry| {
        let is_hidden = entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
        let is_own = entry.file_type().is_dir()
            && own_folder.is_some()
            && entry.path().canonicalize().ok() == own_folder;
        !is_hidden && !is_own
    };
    for path in paths {
        if path.to_string_lossy().starts_with('@') {
            if !visit(path_name(path), &mut || Content::Path(path.clone())) {
                return Ok(());
            }
            continue;
        }
        std::fs::metadata(path).map_err(|error| Error::io("read", path, &error))?;
        for entry in WalkDir::new(path).follow_links(true).into_iter().filter_entry(is_wanted) {
            let name =
                path_name(entry.as_ref().map_or_else(|error| error.path().unwrap_or(path), DirEntry::path));
            let mut refuse = |cause: String| {
                visit(name.clone(), &mut || {
                    Content::Unreadable(Error::unusable(cause.clone()).in_file(&name))
                })
            };
            let go_on = match entry {
                Err(error) => refuse(format!("cannot read: {error}")),
                Ok(entry) if entry.file_type().is_dir() => true,
                // A pipe would hold up the whole sweep.
                Ok(entry) if !entry.file_type().is_file() => refuse("this is not a regular file".into()),
                Ok(entry) if is_archive(entry.path(), entry.depth() == 0) => {
                    visit_entries(entry.path(), &name, &mut |name, mut reader| {
                        let fetch = |reader: &mut Result<&mut dyn Read>| {
                            reader.as_mut().map_err(|error| error.clone()).and_then(read_limited)
                        };
                        visit(name.clone(), &mut || {
                            fetch(&mut reader).map_or_else(
                                |error| Content::Unreadable(error.in_file(&name)),
                                Content::Bytes,
                            )
                        })
                    })?
                }
                Ok(entry) => visit(name.clone(), &mut || Content::Path(entry.path().into())),
            };
            if !go_on {
                return Ok(());
            }
        }
    }
    Ok(())
}
