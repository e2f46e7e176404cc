//! Writes files so that a reader sees the old content or the new, and never a part.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use fewadds_certificates::Verified;
use fewadds_readers::packing::MAX_FILE_BYTES;
use fewadds_readers::{Error, Result};
use tempfile::NamedTempFile;

/// Temporary files start with this.
pub(crate) const TEMPORARY_PREFIX: &str = ".fewadds-";
/// Most links in a row, as in Linux.
pub(crate) const MAX_LINKS: usize = 40;

pub(crate) fn certificate_text(verified: &Verified) -> Result<String> {
    let text = verified.to_json();
    if text.len() as u64 > MAX_FILE_BYTES {
        return Err(Error::unusable(format!(
            "the certificate would be past the limit of {MAX_FILE_BYTES} bytes in a file"
        )));
    }
    Ok(text)
}

/// Replaces the file at `path` with `text`, atomically.
pub(crate) fn write_file(path: &Path, text: &str) -> Result<()> {
    write_files(&[(path.into(), text.into())])
}

/// Writes one of very many files, which a killed run leaves whole but a power cut may not.
///
/// Its temporary file starts with `prefix`, so that a later run can tell what this one left behind.
pub(crate) fn write_without_waiting(path: &Path, text: &str, prefix: &str) -> Result<()> {
    replace(&[(path.into(), text.into())], prefix, false)
}

/// Makes the file unless it exists, even if another process is making it at the same moment.
/// Returns whether it did.
pub(crate) fn write_if_absent(path: &Path, bytes: &[u8]) -> Result<bool> {
    let write = || {
        let mut file = temporary_beside(path, TEMPORARY_PREFIX)?;
        file.write_all(bytes)?;
        file.as_file().sync_data()?;
        file.persist_noclobber(path)
            .map_err(|failure| failure.error)
    };
    match write() {
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => {
            Err(Error::io("write", path, &error))
        }
        written => Ok(written.is_ok()),
    }
}

/// Replaces the file at `path` with what `write` puts out, atomically, without holding it in
/// memory.
pub(crate) fn write_streamed(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let failed = |error: io::Error| Error::io("write", path, &error);
    let (file, target) = stage(path, TEMPORARY_PREFIX)
        .and_then(|staged| staged.ok_or(io::ErrorKind::Unsupported.into()))
        .map_err(failed)?;
    let mut buffered = io::BufWriter::new(file);
    write(&mut buffered)?;
    let file = buffered
        .into_inner()
        .map_err(|failure| failed(failure.into_error()))?;
    file.as_file().sync_data().map_err(failed)?;
    file.persist(target)
        .map(drop)
        .map_err(|failure| failed(failure.error))
}

/// Fails if `path` cannot be written, so that a long search does not end with nowhere to go.
///
/// Returns the file that a write replaces, or `None` for a stream.
pub(crate) fn check_writable(path: &Path) -> Result<Option<PathBuf>> {
    let staged = stage(path, TEMPORARY_PREFIX).map_err(|error| Error::io("write", path, &error))?;
    Ok(staged.map(|(_, target)| target))
}

/// Writes all the files beside their places first, and only then moves them there.
pub(crate) fn write_files(files: &[(PathBuf, String)]) -> Result<()> {
    replace(files, TEMPORARY_PREFIX, true)
}

/// Keeps the content of `file` under the first free name of `FILE.bak`, `FILE.bak2` and so on.
pub(crate) fn back_up(file: &Path) -> Result<PathBuf> {
    let named = |number: u32| {
        file.with_added_extension(if number == 1 {
            "bak".into()
        } else {
            format!("bak{number}")
        })
    };
    let free = (1..)
        .map(named)
        .find(|backup| backup.symlink_metadata().is_err())
        .expect("the names never end");
    // A link keeps the file whole at both names at every moment, but not every file system has
    // them.
    match fs::hard_link(file, &free).or_else(|_| fs::rename(file, &free)) {
        Ok(()) => Ok(free),
        Err(error) => Err(Error::io("keep a backup", &free, &error)),
    }
}

/// Makes other runs wait before they save beside `file`, until the result is dropped. Otherwise one
/// could compare its result with a file that another is about to replace.
///
/// The lock is on the folder, since a save replaces the file. Some file systems have none.
pub(crate) fn lock_beside(file: &Path) -> Option<File> {
    let folder = File::open(folder_of(file)).ok()?;
    folder.lock().ok()?;
    Some(folder)
}

/// Whether two paths lead to one file that exists, by whatever links.
pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).map(|metadata| (metadata.dev(), metadata.ino()))
    };
    #[cfg(not(unix))]
    let identity = fs::canonicalize::<&Path>;
    matches!((identity(one), identity(other)), (Ok(one), Ok(other)) if one == other)
}

fn replace(files: &[(PathBuf, String)], prefix: &str, wait_for_disk: bool) -> Result<()> {
    let mut staged = Vec::new();
    for (path, text) in files {
        let prepare = || match stage(path, prefix)? {
            Some((mut file, target)) => file
                .write_all(text.as_bytes())
                .and_then(|()| {
                    if wait_for_disk {
                        file.as_file().sync_data()
                    } else {
                        Ok(())
                    }
                })
                .map(|()| Some((file, target))),
            None => File::options()
                .append(true)
                .open(path)?
                .write_all(text.as_bytes())
                .map(|()| None),
        };
        staged.extend(prepare().map_err(|error| Error::io("write", path, &error))?);
    }
    for (file, target) in staged {
        file.persist(&target)
            .map(drop)
            .map_err(|failure| Error::io("write", &target, &failure.error))?;
    }
    Ok(())
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Where the links at `path` end, whether or not a file is there. `None` for an open descriptor,
/// such as `/dev/stdout`, whose file belongs to whoever opened it.
fn behind_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        if !path.is_symlink() {
            return Ok(Some(path));
        }
        if folder_of(&path).canonicalize()?.starts_with("/proc") {
            return Ok(None);
        }
        path = path.parent().unwrap_or(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("its links lead in a circle"))
}

fn temporary_beside(path: &Path, prefix: &str) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    // The error would otherwise name the temporary file, which means nothing to the user.
    builder
        .prefix(prefix)
        .tempfile_in(folder_of(path))
        .map_err(|error| io::Error::from(error.kind()))
}

/// A temporary file and the file that it is to replace. `None` for a *stream*: a device, a pipe or
/// an open descriptor, which is written to and not replaced.
fn stage(path: &Path, prefix: &str) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    if path.is_dir() || path.file_name().is_none() || path.to_string_lossy().ends_with('/') {
        return Err(io::Error::other("it is a folder"));
    }
    let Some(target) = behind_links(path)? else {
        return Ok(None);
    };
    let existing = match fs::metadata(&target) {
        Ok(existing) if !existing.is_file() => return Ok(None),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        existing => existing.ok(),
    };
    let file = temporary_beside(&target, prefix)?;
    if let Some(existing) = existing {
        // A rename asks only the folder's permission, and the superuser is never refused.
        if existing.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        File::options().append(true).open(&target)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only the superuser may give a file away, so a refusal is no fault.
            let _ = fchown(file.as_file(), Some(existing.uid()), None);
            let _ = fchown(file.as_file(), None, Some(existing.gid()));
        }
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok(Some((file, target)))
}
