//! Streams the files of a tar archive, packed with gzip or not. Nothing is ever unpacked to disk.

use std::cell::Cell;
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::inputs::{name_of, name_tag};
use crate::read::MAX_FILE_BYTES;
use crate::{Error, Result};

/// Most bytes that an archive may unpack to, and most entries.
const MAX_UNPACKED_BYTES: u64 = 4 << 30;
const MAX_ENTRIES: u64 = 5_000_000;
/// Most bytes in the headers of one entry, which hold its name.
const MAX_HEADER_BYTES: u64 = 1 << 16;

fn unpacked(path: &Path) -> io::Result<Box<dyn Read>> {
    let mut file = BufReader::new(File::open(path)?);
    Ok(if file.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
        Box::new(MultiGzDecoder::new(file))
    } else {
        Box::new(file)
    })
}

/// Whether a file is an archive: by its name, or with `look_inside` by its first header.
pub(super) fn is_archive(path: &Path, look_inside: bool) -> bool {
    let has_header = || {
        let mut header = [0; 262];
        unpacked(path).and_then(|mut reader| reader.read_exact(&mut header)).is_ok()
            && header.ends_with(b"ustar")
    };
    let name = path.to_string_lossy().to_lowercase();
    [".tgz", ".tar.gz", ".tar"].iter().any(|ending| name.ends_with(ending)) || (look_inside && has_header())
}

/// A reader that fails once its allowance is used up.
struct Metered<'a> {
    reader: Box<dyn Read>,
    allowance: &'a Cell<u64>,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.allowance
            .set(self.allowance.get().checked_sub(count as u64).ok_or(io::ErrorKind::FileTooLarge)?);
        Ok(count)
    }
}

/// Gets an entry's name, and its content or what is wrong with it. Returns whether to go on.
pub(super) type Visit<'a> = &'a mut dyn FnMut(String, Result<&mut dyn Read>) -> bool;

/// Visits the files of an archive. Damage is one more bad input; passing a limit is an error.
pub(super) fn visit_entries(path: &Path, name: &str, visit: Visit) -> Result<bool> {
    match read_entries(path, name, visit) {
        Ok(go_on) => Ok(go_on),
        Err(error) if error.kind() == io::ErrorKind::FileTooLarge => Err(Error::unusable(format!(
            "the archive unpacks past the limits: {MAX_FILE_BYTES} bytes in a file, {MAX_UNPACKED_BYTES} in all, {MAX_ENTRIES} entries, {MAX_HEADER_BYTES} bytes in a header"
        ))
        .in_file(name)),
        Err(error) => Ok(visit(name.into(), Err(Error::unusable(format!("cannot read the archive to its end: {error}")).in_file(name)))),
    }
}

fn read_entries(path: &Path, name: &str, visit: Visit) -> io::Result<bool> {
    let allowance = Cell::new(MAX_HEADER_BYTES);
    let mut archive = tar::Archive::new(Metered { reader: unpacked(path)?, allowance: &allowance });
    let (mut total, mut occurrences) = (0_u64, HashMap::new());
    for (entry, number) in archive.entries()?.zip(1..) {
        let mut entry = entry?;
        total = total.saturating_add(entry.size());
        if entry.size() > MAX_FILE_BYTES || total > MAX_UNPACKED_BYTES || number > MAX_ENTRIES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        allowance.set(entry.size() + MAX_HEADER_BYTES);
        let (kind, inner) = (entry.header().entry_type(), name_of(&entry.path_bytes()));
        if kind.is_dir()
            || kind.is_pax_global_extensions()
            || inner.rsplit('/').next().is_some_and(|file| file.starts_with('.'))
        {
            continue;
        }
        let mut full_name = format!("{name}/{}", inner.trim_start_matches("./"));
        // An archive may hold a name twice, and each is an input of its own.
        if let repeat @ 2.. =
            *occurrences.entry(name_tag(&full_name)).and_modify(|count| *count += 1).or_insert(1_u32)
        {
            full_name += &format!(" ({repeat})");
        }
        let content: Result<&mut dyn Read> = if kind.is_file() {
            Ok(&mut entry)
        } else {
            Err(Error::unusable("this entry is a link or a device, not a file").in_file(&full_name))
        };
        if !visit(full_name, content) {
            return Ok(false);
        }
    }
    // gzip's checksum comes last, and only reading up to it shows a damaged stream.
    allowance.set(MAX_FILE_BYTES);
    io::copy(&mut archive.into_inner(), &mut io::sink()).map(|_| true)
}
