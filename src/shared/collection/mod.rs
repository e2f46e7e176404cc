//! Walks a collection of inputs: files, folders, archives and built-ins, one at a time.

mod archive;
mod listing;
pub(crate) mod names;

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use archive::{
    Archive, Entry, MAX_ENTRIES, MAX_HEADER_BYTES, MAX_UNPACKED_BYTES, has_archive_name,
    starts_as_archive,
};
use fewadds_readers::packing::{MAX_FILE_BYTES, read_limited};
use fewadds_readers::{Error, File, Opened, Result, companions_of};
use listing::{Listing, MAX_COMPANION_BYTES};
use names::{is_hidden, path_name, tag_of};
use walkdir::{DirEntry, WalkDir};

/// Most archives within one another.
const MAX_NESTING: usize = 3;

/// Whether `path` is a folder or an archive of inputs. NumPy's archives are inputs themselves.
pub(crate) fn is_collection(path: &Path) -> bool {
    path.is_dir() || (path.is_file() && has_archive_name(&path_name(path)))
}

/// What an input holds.
pub(crate) enum Content {
    BuiltIn(PathBuf),
    /// A file on disk that is not opened yet, so that the workers can share that work.
    OnDisk(PathBuf),
    File(Result<File>),
}

impl Content {
    pub fn opened(self) -> Self {
        if let Self::OnDisk(path) = self {
            Self::File(File::open(&path))
        } else {
            self
        }
    }

    /// A hash of all that the result depends on: the input, the files that it may read, and
    /// `shared`.
    pub fn hash(&self, shared: u64) -> u64 {
        let of_file = |file: &Result<File>| file.as_ref().map_or(0, |file| tag_of(file.bytes()));
        let mut parts = vec![shared];
        match self {
            Self::BuiltIn(name) => parts.push(tag_of(path_name(name))),
            Self::OnDisk(path) => return Self::File(File::open(path)).hash(shared),
            Self::File(file) => {
                parts.push(of_file(file));
                for (file, path) in file.iter().filter_map(|file| Some((file, file.path()?))) {
                    parts.extend(
                        companions_of(path)
                            .iter()
                            .map(|path| of_file(&file.neighbour(path))),
                    );
                }
            }
        }
        tag_of(
            parts
                .iter()
                .flat_map(|part| part.to_le_bytes())
                .collect::<Vec<u8>>(),
        )
    }

    /// It as an input. `built_in` opens those that are no file.
    pub fn open(self, built_in: impl FnOnce(&Path) -> Result<Opened>) -> Result<Opened> {
        match self {
            Self::BuiltIn(name) => built_in(&name),
            Self::OnDisk(path) => File::open(&path).map(Opened::of_file),
            Self::File(file) => file.map(Opened::of_file),
        }
    }
}

/// An input, as the walk comes by.
pub(crate) struct Found<'a> {
    pub name: String,
    /// The file that holds it: its own, or the outermost archive. A built-in has none.
    pub holder: Option<&'a Path>,
    pub fetch: &'a mut dyn FnMut() -> Content,
}

/// Returns whether to go on.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(Found) -> bool;

/// Every input under some paths, except hidden files and what lies in the `folder` of a sweep's
/// results.
pub(crate) struct Collection<'a> {
    paths: &'a [PathBuf],
    folder: &'a Path,
    /// Each archive is listed once, however often it is walked.
    listings: RefCell<HashMap<String, Rc<Listing>>>,
}

impl<'a> Collection<'a> {
    pub fn new(paths: &'a [PathBuf], folder: &'a Path) -> Self {
        Self {
            paths,
            folder,
            listings: RefCell::default(),
        }
    }

    /// Visits the inputs. With `names_only`, an input need not be able to fetch its content.
    pub fn visit(&self, names_only: bool, visit: Visit) -> Result<()> {
        for path in self.paths {
            let go_on = if path.to_string_lossy().starts_with('@') {
                visit(Found {
                    name: path_name(path),
                    holder: None,
                    fetch: &mut || Content::BuiltIn(path.clone()),
                })
            } else {
                self.visit_path(path, names_only, visit)?
            };
            if !go_on {
                break;
            }
        }
        Ok(())
    }

    fn visit_path(&self, path: &Path, names_only: bool, visit: Visit) -> Result<bool> {
        std::fs::metadata(path).map_err(|error| Error::io("read", path, &error))?;
        let is_visible = |depth: usize, path: &Path| {
            depth == 0
                || !path
                    .file_name()
                    .is_some_and(|name| is_hidden(name.as_encoded_bytes()))
        };
        let is_wanted = |entry: &DirEntry| {
            let is_own = entry.file_type().is_dir()
                && crate::shared::files::is_same_file(entry.path(), self.folder);
            is_visible(entry.depth(), entry.path()) && !is_own
        };
        for entry in WalkDir::new(path)
            .follow_links(true)
            .into_iter()
            .filter_entry(is_wanted)
        {
            let file = entry
                .as_ref()
                .map_or_else(|error| error.path().unwrap_or(path), DirEntry::path);
            let name = path_name(file);
            let is_archive =
                |depth| has_archive_name(&name) || (depth == 0 && starts_as_archive(file));
            let go_on = match &entry {
                Err(error) if !is_visible(error.depth(), file) => true,
                Err(error) => refuse(name, &format!("cannot read: {error}"), file, visit),
                Ok(entry) if entry.file_type().is_dir() => true,
                // A pipe would hold up the whole sweep.
                Ok(entry) if !entry.file_type().is_file() => {
                    refuse(name, "this is not a regular file", file, visit)
                }
                Ok(entry) if is_archive(entry.depth()) => {
                    let within = Within {
                        holder: file,
                        depth: 1,
                        total: &Cell::new(0),
                        names_only,
                    };
                    self.visit_archive(Archive::File(file), &name, within, visit)
                        .map_err(|_| past_the_limits(&name))?
                }
                Ok(_) => visit(Found {
                    name,
                    holder: Some(file),
                    fetch: &mut || Content::OnDisk(file.into()),
                }),
            };
            if !go_on {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Fails only past a limit.
    fn visit_archive(
        &self,
        archive: Archive,
        name: &str,
        within: Within,
        visit: Visit,
    ) -> io::Result<bool> {
        let known = self.listings.borrow().get(name).cloned();
        let listing =
            known.map_or_else(|| Listing::of(archive, name, within.total).map(Rc::new), Ok)?;
        self.listings
            .borrow_mut()
            .insert(name.into(), listing.clone());
        if !listing
            .unreadable
            .iter()
            .all(|(name, cause)| refuse(name.clone(), cause, within.holder, visit))
        {
            return Ok(false);
        }
        if within.names_only && !listing.has_archives {
            return Ok(listing
                .names
                .iter()
                .flatten()
                .all(|name| refuse(name.clone(), "not read", within.holder, visit)));
        }
        let mut names = listing.names.iter();
        let read = archive.visit(&Cell::new(0), &mut |_, entry| {
            let Entry::File(reader) = entry else {
                return Ok(true);
            };
            let bytes = OnceCell::new();
            let mut bytes = || bytes.get_or_init(|| read_limited(&mut *reader)).clone();
            for name in names.next().into_iter().flatten() {
                let is_archive = has_archive_name(name) && within.depth < MAX_NESTING;
                let go_on = if let Some(Ok(inner)) = is_archive.then(&mut bytes) {
                    self.visit_archive(
                        Archive::Bytes(&inner),
                        name,
                        Within {
                            depth: within.depth + 1,
                            ..within
                        },
                        visit,
                    )?
                } else {
                    let file = |bytes| File::among(name, bytes, listing.neighbours.clone());
                    let fetch = &mut || {
                        Content::File(bytes().map(file).map_err(|error| error.in_file(name)))
                    };
                    visit(Found {
                        name: name.clone(),
                        holder: Some(within.holder),
                        fetch,
                    })
                };
                if !go_on {
                    return Ok(false);
                }
            }
            Ok(true)
        });
        // Damage is among the unreadable inputs already.
        read.or_else(|error| {
            if error.kind() == io::ErrorKind::FileTooLarge {
                Err(error)
            } else {
                Ok(true)
            }
        })
    }
}

/// Where the walk stands within archives.
#[derive(Clone, Copy)]
struct Within<'a> {
    holder: &'a Path,
    depth: usize,
    /// The bytes that the outermost archive has unpacked to so far.
    total: &'a Cell<u64>,
    names_only: bool,
}

fn refuse(name: String, cause: &str, holder: &Path, visit: Visit) -> bool {
    let error = Error::unusable(cause).in_file(&name);
    visit(Found {
        name,
        holder: Some(holder),
        fetch: &mut || Content::File(Err(error.clone())),
    })
}

fn past_the_limits(name: &str) -> Error {
    Error::unusable(format!(
        "the archive unpacks past the limits: {MAX_FILE_BYTES} bytes in a file, {MAX_UNPACKED_BYTES} in all, \
         {MAX_COMPANION_BYTES} in PLinOpt's files, {MAX_ENTRIES} entries, {MAX_HEADER_BYTES} bytes in a header"
    ))
    .in_file(name)
}
