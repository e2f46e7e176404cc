//! The folder of a sweep: its manifest, and a file of results for each shard.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use fewadds_readers::{Error, Result};
use serde::{Deserialize, Serialize};

use super::shard::{Numbering, Shard};
use crate::report::Report;
use crate::shared::files::{TEMPORARY_PREFIX, write_file, write_if_absent, write_streamed};

pub(super) const CERTIFICATES: &str = "certificates";
const MANIFEST: &str = "sweep.json";
const FORMAT_NAME: &str = "fewadds-sweep";
const FORMAT_VERSION: u64 = 1;

/// What a folder was made with.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Manifest {
    format: String,
    version: u64,
    /// Whatever can change a result. A setting that was not given is left out.
    pub settings: BTreeMap<String, String>,
    pub shards: Option<u64>,
    /// The numbers of the tasks, if a Slurm array dealt the shards.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tasks: Option<Numbering>,
    pub inputs: u64,
    /// The lines for each input: one for each point of the grid.
    pub lines_per_input: u64,
    /// A hash of the inputs' names.
    pub names: String,
}

/// A line of results.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Line {
    #[serde(flatten)]
    pub report: Report,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub alpha: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rho: Option<f64>,
    /// A hash of the scheme's class mod 2, if the sweep was asked for those.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub class: Option<String>,
    /// Whether the sweep minimises operations, and not additions.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub by_operations: bool,
    /// A hash of what the input held. The first release wrote none.
    #[serde(default)]
    pub content: Option<String>,
    pub seconds: f64,
}

impl Line {
    /// The count that the sweep minimises.
    pub fn cost(&self) -> Option<usize> {
        if self.by_operations {
            self.report.operations
        } else {
            self.report.additions
        }
    }

    fn to_json(&self) -> String {
        serde_json::to_string(self).expect("every key is a string") + "\n"
    }
}

impl Manifest {
    pub fn new(
        settings: BTreeMap<String, String>,
        shards: Option<u64>,
        inputs: u64,
        lines_per_input: u64,
        names: String,
    ) -> Self {
        Self {
            format: FORMAT_NAME.into(),
            version: FORMAT_VERSION,
            settings,
            shards,
            tasks: None,
            inputs,
            lines_per_input,
            names,
        }
    }

    /// The manifest of a folder, unless it is new.
    pub fn read_if_any(folder: &Path) -> Result<Option<Self>> {
        folder
            .join(MANIFEST)
            .exists()
            .then(|| Self::read(folder))
            .transpose()
    }

    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        let text = fs::read_to_string(&path)
            .map_err(|error| Error::io("read this as a sweep's folder", &path, &error))?;
        let fault = |cause: String| Error::unusable(cause).in_file(&path.to_string_lossy());
        let value: serde_json::Value =
            serde_json::from_str(&text).map_err(|error| fault(error.to_string()))?;
        if value["format"] != FORMAT_NAME || value["version"] != FORMAT_VERSION {
            return Err(fault(format!(
                "unknown sweep version; this release reads {FORMAT_NAME:?} {FORMAT_VERSION}"
            )));
        }
        let manifest: Self =
            serde_json::from_value(value).map_err(|error| fault(error.to_string()))?;
        let is_sane = manifest
            .shards
            .is_none_or(|count| Shard::new(0, count).is_some())
            && manifest
                .inputs
                .checked_mul(manifest.lines_per_input)
                .is_some();
        is_sane
            .then_some(manifest)
            .ok_or_else(|| fault("the counts are out of range".into()))
    }

    fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every key is a string") + "\n"
    }

    /// What keeps a run with these settings from going on in a folder made with `older`.
    fn conflict(&self, older: &Self) -> Option<String> {
        let shown = |manifest: &Self, key: &String| {
            manifest
                .settings
                .get(key)
                .cloned()
                .unwrap_or("not given".into())
        };
        let split = |manifest: &Self| {
            manifest
                .shards
                .map_or("no shards".into(), |count| format!("{count} shards"))
        };
        match self
            .settings
            .keys()
            .chain(older.settings.keys())
            .find(|&key| self.settings.get(key) != older.settings.get(key))
        {
            Some(key) => Some(format!(
                "{key} was {}, and is now {}",
                shown(older, key),
                shown(self, key)
            )),
            None if self.shards != older.shards => Some(format!(
                "it has {}, and this run has {}",
                split(older),
                split(self)
            )),
            // One process can take in new files, but shards would have to trade inputs.
            None if self.shards.is_some() && self.names != older.names => {
                Some("the collection has changed since its shards were dealt".into())
            }
            None => None,
        }
    }
}

/// What follows `results` in a shard's file name. A shard keeps the number that it first had.
pub(super) fn shard_suffix(folder: &Path, shard: Option<Shard>) -> String {
    let Some(shard) = shard else {
        return String::new();
    };
    let other = format!(
        "-{}",
        if shard.remainder() == 0 {
            shard.count - shard.index
        } else {
            shard.index
        }
    );
    if results_path(folder, &other).exists() {
        other
    } else {
        format!("-{}", shard.index)
    }
}

pub(super) fn results_path(folder: &Path, suffix: &str) -> PathBuf {
    folder.join(format!("results{suffix}.jsonl"))
}

/// Visits the whole lines of a results file, and returns their length in bytes. A torn last line is
/// left out.
pub(super) fn read_lines(path: &Path, mut visit: impl FnMut(Line) -> Result<()>) -> Result<u64> {
    let failed = |error: io::Error| Error::io("read", path, &error);
    let mut reader = BufReader::new(File::open(path).map_err(failed)?);
    let mut bytes = Vec::new();
    let mut length = 0;
    for number in 1.. {
        bytes.clear();
        reader.read_until(b'\n', &mut bytes).map_err(failed)?;
        if !bytes.ends_with(b"\n") {
            break;
        }
        let damaged = |_| {
            Error::unusable("this line is damaged; delete it, and its input is done again")
                .in_file(&path.to_string_lossy())
                .quoting(number, &String::from_utf8_lossy(&bytes), None)
        };
        if !bytes.trim_ascii().is_empty() {
            visit(serde_json::from_slice(&bytes).map_err(damaged)?)?;
        }
        length += bytes.len() as u64;
    }
    Ok(length)
}

/// One shard's part of a folder, open for writing. No other run can open it meanwhile.
pub(super) struct Ledger {
    _lock: File,
    /// Why the folder is not locked, on a file system that has no locks.
    pub unlocked: Option<io::Error>,
    began: SystemTime,
    results: File,
    path: PathBuf,
    /// What sets this shard's files apart, and how its temporary files start.
    pub suffix: String,
    pub temporary_prefix: String,
}

impl Ledger {
    /// Opens or makes the folder.
    pub fn open(folder: &Path, manifest: &Manifest, shard: Option<Shard>) -> Result<Self> {
        let failed = |error| Error::io("write to", folder, &error);
        let refuse = |cause: String| Error::unusable(cause).in_file(&folder.to_string_lossy());
        fs::create_dir_all(folder).map_err(failed)?;
        let has_results = fs::read_dir(folder)
            .map_err(failed)?
            .flatten()
            .any(|entry| {
                entry
                    .path()
                    .extension()
                    .is_some_and(|ending| ending == "jsonl")
            });
        if !folder.join(MANIFEST).exists() {
            if has_results {
                return Err(refuse(format!(
                    "the folder has results but no {MANIFEST}, so their settings are unknown; choose another"
                )));
            }
            write_if_absent(&folder.join(MANIFEST), manifest.to_json().as_bytes())?;
        }
        let older = Manifest::read(folder)?;
        if let Some(conflict) = manifest.conflict(&older) {
            return Err(refuse(format!(
                "the folder was made with other settings: {conflict}; choose another"
            )));
        }
        let lock =
            File::create(folder.join(format!(".lock-{}", shard.map_or(0, Shard::remainder))))
                .map_err(failed)?;
        let unlocked = match lock.try_lock() {
            Ok(()) => None,
            Err(TryLockError::WouldBlock) => {
                return Err(refuse("another run is writing to this folder".into()));
            }
            Err(TryLockError::Error(error)) => Some(error),
        };
        let settled = fs::metadata(folder.join(MANIFEST))
            .and_then(|file| file.modified())
            .map_err(failed)?;
        let manifest = Manifest {
            tasks: older.tasks,
            ..manifest.clone()
        };
        if older != manifest {
            write_file(&folder.join(MANIFEST), &manifest.to_json())?;
        }
        let suffix = shard_suffix(folder, shard);
        let path = results_path(folder, &suffix);
        let temporary_prefix = format!("{TEMPORARY_PREFIX}shard{suffix}.");
        let results = File::options()
            .create(true)
            .append(true)
            .open(&path)
            .map_err(failed)?;
        let began = results
            .metadata()
            .and_then(|file| file.created())
            .map_or(settled, |made| made.min(settled));
        for entry in fs::read_dir(folder.join(CERTIFICATES))
            .into_iter()
            .flatten()
            .flatten()
        {
            if entry
                .file_name()
                .to_string_lossy()
                .starts_with(&temporary_prefix)
            {
                fs::remove_file(entry.path()).map_err(failed)?;
            }
        }
        Ok(Self {
            _lock: lock,
            unlocked,
            began,
            results,
            path,
            suffix,
            temporary_prefix,
        })
    }

    /// A moment before any of the lines was written.
    pub fn began(&self) -> SystemTime {
        self.began
    }

    /// Visits the lines, and cuts off a torn last one.
    pub fn read(&self, visit: impl FnMut(Line) -> Result<()>) -> Result<()> {
        let length = read_lines(&self.path, visit)?;
        self.results
            .set_len(length)
            .map_err(|error| Error::io("write", &self.path, &error))
    }

    /// Keeps only the lines that `keep` lets pass, as it leaves them. The file changes at once or
    /// not at all.
    pub fn retain(&mut self, mut keep: impl FnMut(&mut Line) -> bool) -> Result<()> {
        let failed = |error| Error::io("write", &self.path, &error);
        write_streamed(&self.path, |file| {
            let copy = |mut line: Line| {
                if keep(&mut line) {
                    file.write_all(line.to_json().as_bytes()).map_err(failed)
                } else {
                    Ok(())
                }
            };
            read_lines(&self.path, copy).map(drop)
        })?;
        self.results = File::options()
            .append(true)
            .open(&self.path)
            .map_err(failed)?;
        Ok(())
    }

    /// After an error the last line may be torn, so nothing more may be appended.
    pub fn append(&mut self, line: &Line) -> Result<()> {
        self.results
            .write_all(line.to_json().as_bytes())
            .map_err(|error| Error::io("write", &self.path, &error))
    }

    pub fn close(self) -> Result<PathBuf> {
        self.results
            .sync_data()
            .map_err(|error| Error::io("write", &self.path, &error))
            .map(|()| self.path)
    }
}
