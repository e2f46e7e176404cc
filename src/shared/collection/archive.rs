//! Streams the entries of a tar or zip archive. Nothing is ever unpacked to disk.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};
use std::path::Path;

use fewadds_readers::packing::{MAX_FILE_BYTES, is_zip, unpacked};
use zip::ZipArchive;

use super::names::name_of;

/// Most bytes that an archive may unpack to, and most entries.
pub(super) const MAX_UNPACKED_BYTES: u64 = 4 << 30;
pub(super) const MAX_ENTRIES: usize = 5_000_000;
/// Most bytes in the headers of one entry, which hold its name.
pub(super) const MAX_HEADER_BYTES: u64 = 1 << 16;

const ENDINGS: [&str; 8] = [
    ".tgz", ".tar.gz", ".tar", ".txz", ".tar.xz", ".tbz2", ".tar.bz2", ".zip",
];

/// Where an archive is: on disk, or within another.
#[derive(Clone, Copy)]
pub(super) enum Archive<'a> {
    File(&'a Path),
    Bytes(&'a [u8]),
}

/// What an entry is. Folders are left out, since the names of their files imply them.
pub(super) enum Entry<'a> {
    File(&'a mut dyn Read),
    /// A link to this path, which counts from the link's own folder if it is symbolic.
    Link {
        target: String,
        is_symbolic: bool,
    },
    Unreadable(String),
}

/// Gets an entry's path. Returns whether to go on.
pub(super) type Visit<'a> = &'a mut dyn FnMut(String, Entry) -> io::Result<bool>;

pub(super) fn has_archive_name(name: &str) -> bool {
    let name = name.to_lowercase();
    ENDINGS.iter().any(|ending| name.ends_with(ending))
}

/// Whether a file starts as an archive does.
pub(super) fn starts_as_archive(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| {
        unpacked(BufReader::new(file))?
            .take(262)
            .read_to_end(&mut start)
    });
    read.is_ok() && (is_zip(&start) || start.get(257..) == Some(b"ustar"))
}

impl Archive<'_> {
    /// Visits the entries in order, and adds their sizes to `total`. Past a limit the error is
    /// `FileTooLarge`.
    pub fn visit(self, total: &Cell<u64>, visit: Visit) -> io::Result<bool> {
        fn either(
            mut reader: impl BufRead + Seek,
            total: &Cell<u64>,
            visit: Visit,
        ) -> io::Result<bool> {
            if is_zip(reader.fill_buf()?) {
                visit_zip(reader, total, visit)
            } else {
                visit_tar(reader, total, visit)
            }
        }
        match self {
            Self::File(path) => either(BufReader::new(File::open(path)?), total, visit),
            Self::Bytes(bytes) => either(Cursor::new(bytes), total, visit),
        }
    }
}

fn count_entry(number: usize, size: u64, total: &Cell<u64>) -> io::Result<()> {
    total.set(total.get().saturating_add(size));
    if size > MAX_FILE_BYTES || total.get() > MAX_UNPACKED_BYTES || number >= MAX_ENTRIES {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    Ok(())
}

/// A reader that fails once its allowance is used up.
struct Metered<'a> {
    reader: Box<dyn Read + 'a>,
    allowance: &'a Cell<u64>,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.allowance.set(
            self.allowance
                .get()
                .checked_sub(count as u64)
                .ok_or(io::ErrorKind::FileTooLarge)?,
        );
        Ok(count)
    }
}

fn visit_tar(reader: impl BufRead, total: &Cell<u64>, visit: Visit) -> io::Result<bool> {
    let allowance = Cell::new(MAX_HEADER_BYTES);
    let mut archive = tar::Archive::new(Metered {
        reader: unpacked(reader)?,
        allowance: &allowance,
    });
    for (number, entry) in archive.entries()?.enumerate() {
        let mut entry = entry?;
        count_entry(number, entry.size(), total)?;
        allowance.set(entry.size() + MAX_HEADER_BYTES);
        let kind = entry.header().entry_type();
        let path = name_of(&entry.path_bytes());
        let target = entry.link_name_bytes().map(|target| name_of(&target));
        let entry = match target {
            _ if kind.is_dir() || kind.is_pax_global_extensions() || path.ends_with('/') => {
                continue;
            }
            _ if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() => {
                Entry::File(&mut entry)
            }
            Some(target) => Entry::Link {
                target,
                is_symbolic: kind.is_symlink(),
            },
            None => Entry::Unreadable("this is not a regular file".into()),
        };
        if !visit(path, entry)? {
            return Ok(false);
        }
    }
    // The checksum of a packed stream comes last, and only reading up to it shows damage.
    allowance.set(MAX_FILE_BYTES);
    io::copy(&mut archive.into_inner(), &mut io::sink()).map(|_| true)
}

fn visit_zip(reader: impl Read + Seek, total: &Cell<u64>, visit: Visit) -> io::Result<bool> {
    let mut archive = ZipArchive::new(reader)?;
    for number in 0..archive.len() {
        let listed = archive.by_index_raw(number)?;
        let path = name_of(listed.name_raw()).replace('\\', "/");
        let size = listed.size();
        let is_folder = listed.is_dir();
        let is_link = listed.is_symlink();
        drop(listed);
        count_entry(number, size, total)?;
        let go_on = match archive.by_index(number) {
            _ if is_folder => true,
            Err(error) => visit(path, Entry::Unreadable(format!("cannot read: {error}")))?,
            Ok(link) if is_link => {
                let mut target = Vec::new();
                link.take(MAX_HEADER_BYTES).read_to_end(&mut target)?;
                visit(
                    path,
                    Entry::Link {
                        target: name_of(&target),
                        is_symbolic: true,
                    },
                )?
            }
            // The stated size is what was counted, so no more may come out.
            Ok(file) => visit(
                path,
                Entry::File(&mut Metered {
                    reader: Box::new(file),
                    allowance: &Cell::new(size),
                }),
            )?,
        };
        if !go_on {
            return Ok(false);
        }
    }
    Ok(true)
}
