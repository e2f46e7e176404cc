//! `sweep` and `report`: one job on a whole collection, in a folder that can be resumed and merged.
//!
//! Each input runs on one thread with the same seed, so a result depends neither on the order of
//! the work nor on how it is split. Inputs are streamed, and only a hash of each name is held.

mod archive;
mod folder;
mod inputs;
mod job;
mod page;
mod plots;
mod records;
mod shard;
mod summary;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock, mpsc};
use std::time::Instant;

pub(crate) use job::Job;
pub(crate) use records::{Keep, Tally};
pub(crate) use shard::Shard;
pub(crate) use summary::report;

use crate::{Error, ReadOptions, Result, Settings};
use folder::{Ledger, Manifest};
use inputs::{Content, name_tag, path_name, visit_inputs};
use records::{Records, line_tag};

/// Everything that a sweep is told.
pub(crate) struct Sweep<'a> {
    pub paths: &'a [PathBuf],
    pub folder: &'a Path,
    pub jobs: Vec<Job>,
    pub reading: ReadOptions,
    pub settings: Settings,
    pub keep: Keep,
    pub shard: Option<Shard>,
}

/// By default glibc hands freed memory back to the system after every input, and each time that
/// stalls all the other threads. Freeing one large block, never touched, raises its threshold.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
}

impl Sweep<'_> {
    /// Does the lines that the folder lacks, and tells `progress` after each.
    pub fn run(&self, progress: &(dyn Fn(&Tally) + Sync)) -> Result<Tally> {
        keep_freed_memory();
        let mut tags = Vec::new();
        visit_inputs(self.paths, self.folder, &mut |name, _| {
            tags.push(name_tag(&name));
            true
        })?;
        tags.sort_unstable();
        tags.dedup();
        if tags.is_empty() {
            return Err(Error::unusable("found no inputs to sweep"));
        }
        let names = format!("{:016x}", tags.iter().fold(0_u64, |sum, tag| sum.wrapping_add(*tag)));
        let manifest = Manifest::new(
            self.settings_text(),
            self.shard.map(|shard| shard.count),
            tags.len() as u64,
            self.jobs.len() as u64,
            names,
        );
        // The inputs are dealt out in the order of their tags, so the shards are even.
        let mut waiting: Vec<bool> = (0..tags.len() as u64)
            .map(|place| self.shard.is_none_or(|shard| place % shard.count == shard.remainder()))
            .collect();
        let (mut records, mut written) = (Records::default(), HashSet::new());
        let ledger = Ledger::open(self.folder, &manifest, self.shard, |line| {
            written.insert(line_tag(&line.report.input, (line.alpha, line.rho)));
            records.count(&line);
            Ok(())
        })?;
        records.tally.resumed = records.tally.done;
        records.tally.total = (waiting.iter().filter(|&&mine| mine).count() * self.jobs.len()) as u64;
        progress(&records.tally);
        let (books, failure) = (Mutex::new((records, ledger)), OnceLock::new());
        let (sender, receiver) =
            mpsc::sync_channel::<(String, Content, Vec<&Job>)>(4 * self.settings.threads);
        let (receiver, stop) = (Mutex::new(receiver), &self.settings.budget.stop);
        let work = || {
            while let Some((name, content, jobs)) =
                receiver.lock().ok().and_then(|receiver| receiver.recv().ok())
            {
                let mut since = Instant::now();
                let loaded = content.read(&name, &self.reading).and_then(|input| input.verify_with_notes());
                for job in jobs.into_iter().take_while(|_| !stop.load(Relaxed)) {
                    let done = job.run(&name, &loaded, &self.settings, since);
                    // A job that a stop cut short is not written, so the next run does it in full.
                    if let Some((records, ledger)) =
                        books.lock().ok().filter(|_| !stop.load(Relaxed)).as_deref_mut()
                    {
                        if let Err(error) = records.write(done, self.keep, self.folder, ledger) {
                            failure.get_or_init(|| error);
                            stop.store(true, Relaxed);
                        }
                        progress(&records.tally);
                    }
                    since = Instant::now();
                }
            }
        };
        std::thread::scope(|scope| {
            (0..self.settings.threads).for_each(|_| drop(scope.spawn(work)));
            let sender = sender;
            visit_inputs(self.paths, self.folder, &mut |name, fetch| {
                let is_mine = tags
                    .binary_search(&name_tag(&name))
                    .is_ok_and(|place| std::mem::take(&mut waiting[place]));
                let jobs: Vec<&Job> = self
                    .jobs
                    .iter()
                    .filter(|job| is_mine && !written.contains(&line_tag(&name, job.point())))
                    .collect();
                !stop.load(Relaxed) && (jobs.is_empty() || sender.send((name, fetch(), jobs)).is_ok())
            })
        })?;
        let (records, ledger) = books.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
        failure
            .into_inner()
            .map_or_else(|| Ok(Tally { results: path_name(&ledger.close()?), ..records.tally }), Err)
    }

    /// Whatever can change a result. These keys and their spelling are part of the folder's format.
    fn settings_text(&self) -> BTreeMap<String, String> {
        use clap::ValueEnum;
        let (budget, reading) = (&self.settings.budget, &self.reading);
        let mut paths: Vec<String> = self.paths.iter().map(|path| path_name(path)).collect();
        paths.sort();
        let name =
            |value: Option<clap::builder::PossibleValue>| value.map(|value| value.get_name().to_string());
        let settings = [
            ("paths", Some(paths.join(", "))),
            ("method", Some(self.jobs.iter().map(Job::describe).collect::<Vec<_>>().join("; "))),
            ("basis", Some(self.settings.basis.to_string())),
            ("seed", Some(self.settings.seed.to_string())),
            ("time", budget.time.map(|time| time.as_secs_f64().to_string())),
            ("steps", budget.steps.map(|steps| steps.to_string())),
            ("keep", name(self.keep.to_possible_value())),
            ("ring", reading.ring.map(|ring| ring.to_string())),
            ("format", reading.format.and_then(|format| name(format.to_possible_value()))),
            ("shape", reading.shape.map(|shape| shape.to_string())),
            ("matrix", reading.matrix.as_deref().map(path_name)),
        ];
        settings.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect()
    }
}
