//! The place where a job saves its certificate.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use fewadds_certificates::Verified;
use fewadds_readers::{Error, File, Format, Input, Opened, Reading, Result};
use fewadds_solvers::Cost;
use walkdir::WalkDir;

pub(crate) use super::replacing::Backups;
use super::replacing::{Action, Earlier, action_for};
use crate::shared::files::{
    back_up, certificate_text, check_writable, is_same_file, lock_beside, write_file,
};

/// What became of a certificate that was to be saved.
pub(crate) enum Saved {
    Written,
    /// It was written, and the earlier file has this name now.
    BackedUp(PathBuf),
    /// The file holds a certificate for the same goal that is better, and it stays.
    Kept(Box<Verified>),
}

/// A file, or a stream such as a pipe, that is known to be writable.
pub(crate) struct Output {
    path: PathBuf,
    /// The file behind the links, unless this is a stream.
    file: Option<PathBuf>,
    is_input: bool,
    backups: Backups,
    /// What makes one of two programs the shorter.
    cost: Cost,
    /// Whether the next save moves the file away whatever it holds.
    sets_aside: AtomicBool,
    /// What was written last, which need not be checked again.
    written: Mutex<Option<(String, Verified)>>,
    /// What the file held when it was last looked at, and its program.
    seen: Mutex<Option<(Vec<u8>, Option<Verified>)>>,
}

/// Fails if writing to `path` would destroy one of `inputs`, or cannot be done.
pub(crate) fn check_output(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    check_writable(path)?;
    if is_among(path, inputs) {
        Err(would_lose_input(path))
    } else {
        Ok(())
    }
}

/// Moves a certificate out of the way of a text that is none, and returns what the user must hear
/// about that.
pub(crate) fn back_up_certificate(path: &Path) -> Result<Option<String>> {
    let Some(file) = check_writable(path)?.filter(|file| file.is_file()) else {
        return Ok(None);
    };

    if !File::open(&file).is_ok_and(|file| read_certificate(file.bytes()).is_ok()) {
        return Ok(None);
    }
    Ok(Some(remark_on_backup(path, &back_up(&file)?)))
}

fn read_certificate(bytes: &[u8]) -> Result<Input> {
    let mut reading = Reading::default();
    reading.format = Some(Format::Certificate);
    Opened::of_text("", bytes).one(&reading)
}

fn remark_on_backup(path: &Path, backup: &Path) -> String {
    format!(
        "what {} held before was moved to the backup {}",
        path.display(),
        backup.display()
    )
}

fn is_among(path: &Path, inputs: &[PathBuf]) -> bool {
    // An input may be a folder, as an atlas is.
    let holds_path = |input: &PathBuf| {
        let mut files = WalkDir::new(input).follow_links(true).into_iter().flatten();
        files.any(|file| is_same_file(file.path(), path))
    };
    path.is_file() && inputs.iter().any(holds_path)
}

fn would_lose_input(path: &Path) -> Error {
    let cause = "this is an input, and only a certificate for the same goal that is no worse may replace it; \
                 choose another name";
    Error::unusable(cause).in_file(&path.to_string_lossy())
}

impl Output {
    /// Fails at once where no result could be saved, so that no work is lost.
    pub fn new(path: &Path, inputs: &[PathBuf], backups: Backups, cost: Cost) -> Result<Self> {
        let file = check_writable(path)?;
        let is_input = is_among(path, inputs);
        let output = Self {
            path: path.into(),
            file,
            is_input,
            backups,
            cost,
            sets_aside: false.into(),
            written: Mutex::default(),
            seen: Mutex::default(),
        };
        output.check_replaceable(|_| true).map(|()| output)
    }

    /// Fails if the file is an input, unless it is a certificate that `has_goal`.
    pub fn check_replaceable(&self, has_goal: impl Fn(&Verified) -> bool) -> Result<()> {
        if self.is_input && !self.earlier().is_some_and(|earlier| has_goal(&earlier)) {
            return Err(would_lose_input(&self.path));
        }
        Ok(())
    }

    /// Has the next save treat the file as unrelated. A shorter program may miss a demand such as
    /// `--ternary`.
    pub fn set_aside_earlier(&self) {
        // What another run saves from now on is compared as usual.
        let exists = self.file.as_ref().is_some_and(|file| file.exists());
        self.sets_aside.store(exists, Relaxed);
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether it takes one result only, and cannot be read back.
    pub fn is_stream(&self) -> bool {
        self.file.is_none()
    }

    /// The certificate in the file. Anything else, a refuted certificate too, is just some file.
    pub fn earlier(&self) -> Option<Verified> {
        let file = self.file.as_ref().filter(|file| file.is_file())?;
        // Another process may have saved its own result since.
        let bytes = File::open(file).ok()?.bytes().to_vec();
        if let Ok(Some((text, written))) = self.written.lock().as_deref()
            && bytes == text.as_bytes()
        {
            return Some(written.clone());
        }
        let mut seen = self.seen.lock().ok()?;
        if seen.as_ref().is_none_or(|seen| seen.0 != bytes) {
            let earlier = read_certificate(&bytes)
                .and_then(|input| input.check())
                .ok()
                .map(|checked| checked.verified);
            *seen = Some((bytes, earlier));
        }
        seen.as_ref()?.1.clone()
    }

    /// What the file holds, beside `result`.
    fn compared(&self, earlier: Option<&Verified>, result: &Verified) -> Earlier {
        let Some(earlier) = earlier else {
            let length = self
                .file
                .as_ref()
                .and_then(|file| file.metadata().ok())
                .map_or(0, |file| file.len());
            return if length > 0 {
                Earlier::OtherText
            } else {
                Earlier::Nothing
            };
        };
        let written = self.written.lock();
        let is_own =
            matches!(written.as_deref(), Ok(Some((_, own))) if own.program() == earlier.program());
        Earlier::of(earlier, result, self.cost, is_own)
    }

    /// Saves a result on the way, if it is no worse than what the file holds.
    pub fn save_on_the_way(&self, result: &Verified) -> Result<Option<Saved>> {
        if self.is_stream() {
            return Ok(None);
        }
        let earlier = self.compared(self.earlier().as_ref(), result);
        let action = action_for(earlier, self.backups, self.is_input);
        let is_better = !matches!(earlier, Earlier::Shorter | Earlier::BetterProved);
        if is_better && action != Action::Refuse {
            return self.save(result).map(Some);
        }
        Ok(None)
    }

    /// Saves `result`, unless that would lose an input or a better proof.
    pub fn save(&self, result: &Verified) -> Result<Saved> {
        let text = certificate_text(result)?;
        // The check of an earlier file may be long, so it is done and remembered before the lock.
        self.earlier();
        let _lock = self.file.as_deref().and_then(lock_beside);
        let earlier = if self.sets_aside.swap(false, Relaxed) {
            None
        } else {
            self.earlier()
        };
        let action = action_for(
            self.compared(earlier.as_ref(), result),
            self.backups,
            self.is_input,
        );
        let mut saved = Saved::Written;
        match (action, earlier, &self.file) {
            (Action::Refuse, ..) => return Err(would_lose_input(&self.path)),
            (Action::Keep, Some(earlier), _) => return Ok(Saved::Kept(Box::new(earlier))),
            (Action::BackUp, _, Some(file)) => saved = Saved::BackedUp(back_up(file)?),
            _ => {}
        }
        write_file(&self.path, &text)?;
        if let Ok(mut written) = self.written.lock() {
            *written = Some((text, result.clone()));
        }
        Ok(saved)
    }

    /// What the user must hear about a save.
    pub fn remark(&self, saved: &Saved) -> Option<String> {
        let path = self.path.display();
        match saved {
            Saved::Written => None,
            Saved::BackedUp(backup) => Some(remark_on_backup(&self.path, backup)),
            Saved::Kept(_) => Some(format!(
                "{path} is kept as it was, since its certificate is better than this run's"
            )),
        }
    }
}
