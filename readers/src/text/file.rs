//! The bytes of an input, and the way to the files beside it.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::support::error::{Error, Result};
use crate::support::packing::{is_packed, read_limited, unpacked};

/// Where the files beside an input are.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Neighbours {
    /// It has no path, as with standard input.
    #[default]
    None,
    /// They are in its folder.
    OnDisk,
    /// It lies in an archive, and these are held in memory.
    Held(Arc<HashMap<PathBuf, Result<Vec<u8>>>>),
}

/// The bytes of an input, with its name.
#[derive(Debug)]
pub struct File {
    name: String,
    path: PathBuf,
    bytes: Vec<u8>,
    neighbours: Neighbours,
}

impl File {
    /// Reads the file at `path`.
    pub fn open(path: &Path) -> Result<Self> {
        let name: String = path.to_string_lossy().into();
        let file = std::fs::File::open(path).map_err(|error| Error::io("read", path, &error))?;
        let bytes = read_limited(file).map_err(|error| error.in_file(&name))?;
        Ok(Self {
            name,
            path: path.into(),
            bytes,
            neighbours: Neighbours::OnDisk,
        })
    }

    /// A file that is in memory already.
    pub fn among(name: &str, bytes: Vec<u8>, neighbours: Neighbours) -> Self {
        Self {
            name: name.into(),
            path: name.into(),
            bytes,
            neighbours,
        }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where it lies, on disk or in its archive. A text that came from no file has no path.
    pub fn path(&self) -> Option<&Path> {
        if matches!(self.neighbours, Neighbours::None) {
            return None;
        }
        Some(&self.path)
    }

    /// The bytes as they are stored.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The bytes, after gzip, xz or bzip2 is undone.
    pub fn unpacked(&self) -> Result<Cow<'_, [u8]>> {
        if !is_packed(&self.bytes) {
            return Ok(Cow::Borrowed(&self.bytes));
        }
        let reader =
            unpacked(&self.bytes[..]).map_err(|error| Error::io("read", &self.path, &error))?;
        read_limited(reader)
            .map(Cow::Owned)
            .map_err(|error| error.in_file(&self.name))
    }

    pub(crate) fn has_neighbour(&self, path: &Path) -> bool {
        match &self.neighbours {
            Neighbours::None => false,
            Neighbours::OnDisk => path.is_file(),
            Neighbours::Held(files) => files.contains_key(path),
        }
    }

    /// The file at `path`, in the folder or the archive that this one lies in.
    pub fn neighbour(&self, path: &Path) -> Result<Self> {
        let name = path.to_string_lossy();
        match &self.neighbours {
            _ if !self.has_neighbour(path) => {
                Err(Error::unusable("cannot read: there is no such file").in_file(&name))
            }
            Neighbours::Held(files) => {
                let bytes = files[path].clone().map_err(|error| error.in_file(&name))?;
                Ok(Self::among(&name, bytes, self.neighbours.clone()))
            }
            _ => Self::open(path),
        }
    }
}
