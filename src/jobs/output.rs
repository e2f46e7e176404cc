//! The place where a job saves its certificate, and the rules by which no earlier file is lost.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use fewadds_certificates::Verified;
use fewadds_solvers::{Cost, Demands};

use super::verify::verify;
use crate::read::{File, Format, ReadOptions, read_text};
use crate::shared::error::{Error, Result};
use crate::shared::files::{back_up, certificate_text, check_writable, is_same_file, write_file};

/// Which earlier files are kept under a backup name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Backups {
    /// A shorter program for the same goal, and the result of a search for another. The rest is
    /// taken for an earlier output of the same script.
    OfResults,
    /// Whatever the new certificate does not improve on.
    OfEverything,
}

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
    /// The same for what the file held when it was last looked at.
    seen: Mutex<Option<(Vec<u8>, Option<Verified>)>>,
}

/// Fails if writing to `path` would destroy one of `inputs`, or cannot be done.
pub(crate) fn check_output(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    check_writable(path)?;
    if is_among(path, inputs) { Err(would_lose_input(path)) } else { Ok(()) }
}

/// Moves a certificate out of the way of a text that is none, and returns what the user must hear about that.
pub(crate) fn back_up_certificate(path: &Path) -> Result<Option<String>> {
    let Some(file) = check_writable(path)?.filter(|file| file.is_file()) else { return Ok(None) };
    let options = ReadOptions { format: Some(Format::Certificate), ..ReadOptions::default() };
    if !File::open(&file).is_ok_and(|file| read_text("", file.bytes(), &options).is_ok()) {
        return Ok(None);
    }
    Ok(Some(remark_on_backup(path, &back_up(&file)?)))
}

fn remark_on_backup(path: &Path, backup: &Path) -> String {
    format!("what {} held before was moved to the backup {}", path.display(), backup.display())
}

fn is_among(path: &Path, inputs: &[PathBuf]) -> bool {
    path.is_file() && inputs.iter().any(|input| is_same_file(input, path))
}

fn would_lose_input(path: &Path) -> Error {
    let cause = "this is an input, and only a certificate for the same goal that is no worse may replace it; \
                 choose another name";
    Error::unusable(cause).in_file(&path.to_string_lossy())
}

/// Whether two programs compete: they have one problem, rank, ring and basis model.
pub(crate) fn is_same_goal(one: &Verified, other: &Verified) -> bool {
    // A program that needs no denominators serves wherever one with them does.
    let goal = |x: &Verified| (x.counts().rank, x.ring() == fewadds_certificates::Ring::F2, x.basis());
    one.spec() == other.spec() && goal(one) == goal(other)
}

pub(crate) fn is_from_search(program: &Verified) -> bool {
    program.provenance().method.split(' ').next() == Some("search")
}

/// The counts, in the order in which they decide.
fn length(verified: &Verified, cost: Cost) -> [usize; 3] {
    let counts = verified.counts();
    [cost.of(counts), counts.scalings, counts.basis_additions]
}

/// The less the better: the counts, and then how little is proved.
fn standing(verified: &Verified, cost: Cost) -> impl Ord + use<> {
    let gap =
        verified.proved_bound().map_or(usize::MAX, |bound| verified.counts().additions - bound.additions);
    (
        length(verified, cost),
        verified.orbit_bound().is_none() || gap > 0,
        gap,
        Reverse(verified.no_lift_proof().map(|proof| proof.is_mod_four())),
    )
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

    /// Has the next save treat the file as unrelated. A shorter program may miss a demand such as `--ternary`.
    pub fn set_aside_earlier(&self) {
        self.sets_aside.store(true, Relaxed);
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
            let options = ReadOptions { format: Some(Format::Certificate), ..ReadOptions::default() };
            let earlier = read_text("", &bytes, &options).and_then(|input| verify(&input)).ok();
            *seen = Some((bytes, earlier));
        }
        seen.as_ref()?.1.clone()
    }

    /// Saves `result`, unless that would lose an input or a better proof.
    pub fn save(&self, result: &Verified) -> Result<Saved> {
        let text = certificate_text(result)?;
        let is_own = |earlier: &Verified| {
            self.written
                .lock()
                .is_ok_and(|written| written.as_ref().is_some_and(|own| own.1.program() == earlier.program()))
        };
        let earlier = if self.sets_aside.swap(false, Relaxed) { None } else { self.earlier() };
        let needs_backup = match (earlier, self.backups) {
            // Limits on depth and growth are part of the goal.
            (Some(earlier), _)
                if !Demands::recorded_in(result).are_as_strict_as(&Demands::recorded_in(&earlier))
                    && (!self.is_input || is_same_goal(&earlier, result)) =>
            {
                true
            }
            (Some(earlier), backups) if is_same_goal(&earlier, result) => {
                let is_longer = length(result, self.cost) > length(&earlier, self.cost);
                let has_other_products = earlier.legs() != result.legs();
                if standing(result, self.cost) <= standing(&earlier, self.cost) {
                    // The earlier one may have been made for the other cost.
                    !is_own(&earlier)
                        && [Cost::Additions, Cost::Operations]
                            .iter()
                            .any(|cost| cost.of(earlier.counts()) < cost.of(result.counts()))
                } else if backups == Backups::OfEverything || (self.is_input && !is_longer) {
                    return Ok(Saved::Kept(Box::new(earlier)));
                } else if self.is_input {
                    return Err(would_lose_input(&self.path));
                } else {
                    is_longer || !has_other_products
                }
            }
            // A search may go below its rank for a shorter program.
            (Some(earlier), _) if is_own(&earlier) => false,
            _ if self.is_input => return Err(would_lose_input(&self.path)),
            (earlier, Backups::OfResults) => earlier.is_some_and(|earlier| is_from_search(&earlier)),
            (_, Backups::OfEverything) => {
                self.file.iter().flat_map(|file| file.metadata()).any(|file| file.len() > 0)
            }
        };
        let backup = match &self.file {
            Some(file) if needs_backup => Some(back_up(file)?),
            _ => None,
        };
        write_file(&self.path, &text)?;
        if let Ok(written) = &mut self.written.lock() {
            **written = Some((text.clone(), result.clone()));
        }
        Ok(backup.map_or(Saved::Written, Saved::BackedUp))
    }

    /// What the user must hear about a save.
    pub fn remark(&self, saved: &Saved) -> Option<String> {
        let path = self.path.display();
        match saved {
            Saved::Written => None,
            Saved::BackedUp(backup) => Some(remark_on_backup(&self.path, backup)),
            Saved::Kept(_) => {
                Some(format!("{path} is kept as it was, since its certificate is better than this run's"))
            }
        }
    }
}
