//! Writes files so that a reader sees the old content or the new, and never a part.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use fewadds_certificates::Verified;
use tempfile::NamedTempFile;

use crate::read::MAX_FILE_BYTES;
use crate::{Error, Result};

/// Temporary files start with this.
pub(crate) const TEMPORARY_PREFIX: &str = ".fewadds-";

/// Saves the certificate of `verified`.
pub fn save(verified: &Verified, path: impl AsRef<Path>) -> Result<()> {
    write_file(path.as_ref(), &certificate_text(verified)?)
}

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

/// The same for one of very many files, which a killed run leaves whole but a power cut may not.
///
/// Its temporary file starts with `prefix`, so that a later run can tell what this one left behind.
pub(crate) fn write_without_waiting(path: &Path, text: &str, prefix: &str) -> Result<()> {
    replace(&[(path.into(), text.into())], prefix, false)
}

/// Makes the file unless it exists, even if another process is making it at the same moment.
pub(crate) fn write_if_absent(path: &Path, text: &str) -> Result<()> {
    let write = || {
        let Some((mut file, target)) = stage(path, TEMPORARY_PREFIX)? else { return Ok(()) };
        file.write_all(text.as_bytes())?;
        file.as_file().sync_data()?;
        file.persist_noclobber(target).map(drop).map_err(|failure| failure.error)
    };
    match write() {
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(Error::io("write", path, &error)),
        _ => Ok(()),
    }
}

/// Replaces the file at `path` with what `write` puts out, atomically, without holding it in memory.
pub(crate) fn write_streamed(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let failed = |error: io::Error| Error::io("write", path, &error);
    let (mut file, target) = stage(path, TEMPORARY_PREFIX)
        .and_then(|staged| staged.ok_or(io::ErrorKind::Unsupported.into()))
        .map_err(failed)?;
    write(&mut file)?;
    file.persist(target).map(drop).map_err(|failure| failed(failure.error))
}

/// Fails if `path` cannot be written, so that a long search does not end with nowhere to go.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    stage(path, TEMPORARY_PREFIX).map(drop).map_err(|error| Error::io("write", path, &error))
}

/// Writes all the files beside their places first, and only then moves them there.
pub(crate) fn write_files(files: &[(PathBuf, String)]) -> Result<()> {
    replace(files, TEMPORARY_PREFIX, true)
}

fn replace(files: &[(PathBuf, String)], prefix: &str, wait_for_disk: bool) -> Result<()> {
    let mut staged = Vec::new();
    for (path, text) in files {
        let prepare = || match stage(path, prefix)? {
            Some((mut file, target)) => file
                .write_all(text.as_bytes())
                .and_then(|()| if wait_for_disk { file.as_file().sync_data() } else { Ok(()) })
                .map(|()| Some((file, target))),
            None => fs::write(path, text).map(|()| None),
        };
        staged.extend(prepare().map_err(|error| Error::io("write", path, &error))?);
    }
    staged.into_iter().try_for_each(|(file, target)| {
        file.persist(&target).map(drop).map_err(|failure| Error::io("write", &target, &failure.error))
    })
}

/// A temporary file and the file that it is to replace. `None` for a device or a pipe, which is
/// written to and not replaced.
fn stage(path: &Path, prefix: &str) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(fs::Metadata::is_dir)
        || path.file_name().is_none()
        || path.to_string_lossy().ends_with('/')
    {
        return Err(io::Error::other("it is a folder"));
    }
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return Ok(None);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(existing.map_or_else(
        || std::os::unix::fs::PermissionsExt::from_mode(0o666),
        |metadata| metadata.permissions(),
    ));
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // The error would otherwise name the temporary file, which means nothing to the user.
    let file = builder.prefix(prefix).tempfile_in(folder).map_err(|error| io::Error::from(error.kind()))?;
    Ok(Some((file, target)))
}
