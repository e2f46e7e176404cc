//! One run of a sweep: finds its share of the inputs, and does what the folder lacks on all
//! threads.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock, mpsc};
use std::time::Instant;

use fewadds_readers::{Error, ErrorKind, Reading, Result, name_of};
use fewadds_solvers::{Settings, class_of};

use super::folder::{Ledger, Manifest};
use super::records::{Keep, Results, line_tag, ranking};
use super::resume::Present;
use super::shard::{ArrayTask, Shard};
use super::task::SweepTask;
use crate::job::SweepCounts;
use crate::job::source::check_content;
use crate::report::label;
use crate::shared::collection::names::{path_name, tag_of};
use crate::shared::collection::{Collection, Content, Found};

/// Everything that a sweep is told.
pub(crate) struct SweepRun<'a> {
    pub paths: &'a [PathBuf],
    pub folder: &'a Path,
    pub jobs: Vec<SweepTask>,
    pub reading: Reading,
    pub settings: Settings,
    pub keep: Keep,
    /// Whether each line gets a hash of its scheme's class.
    pub has_classes: bool,
    /// The part to do. Without it, the task of a Slurm array settles that, and without both all is
    /// done.
    pub shard: Option<Shard>,
    pub task: Option<ArrayTask>,
}

/// The inputs that fall to one process.
struct Share<'a> {
    collection: Collection<'a>,
    /// The tags of their names, in order.
    tags: Vec<u64>,
    /// The hash of the file that all of them read.
    matrix: u64,
}

/// By default glibc hands freed memory back to the system after every input, and each time that
/// stalls all the other threads. Freeing one large block, never touched, raises its threshold.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
}

impl SweepRun<'_> {
    /// Does the lines that the folder lacks or whose input has changed, and tells `progress` after
    /// each.
    pub fn run(
        &self,
        progress: &(dyn Fn(&SweepCounts) + Sync),
        warn: &dyn Fn(&str),
    ) -> Result<SweepCounts> {
        keep_freed_memory();
        let (share, ledger) = self.open()?;
        if let Some(error) = &ledger.unlocked {
            warn(&format!(
                "the folder cannot be locked ({error}), so take care that no other run does the same shard"
            ));
        }
        let present = Present::survey(&ledger, &share.collection, &self.reading, share.matrix)?;
        let mut records = Results::new(ledger, self.folder, self.keep);
        records.tally.total = (share.tags.len() * self.jobs.len()) as u64;
        records.take_stock(|line| present.confirm(line))?;
        let resumed = records.tally.done;
        let show = |tally: &SweepCounts| {
            progress(&SweepCounts {
                resumed,
                ..tally.clone()
            })
        };
        let mut redone = HashSet::new();
        loop {
            records = self.do_missing(&share, records, &show)?;
            let lacking = &records.best_without_certificate() - &redone;
            if lacking.is_empty() || self.settings.budget.stop.load(Relaxed) {
                return Ok(SweepCounts {
                    results: path_name(&records.ledger.close()?),
                    resumed,
                    ..records.tally
                });
            }
            records.take_stock(|line| !lacking.contains(&ranking(line).tag))?;
            redone.extend(lacking);
        }
    }

    /// Why a sweep that has come to `tally` is no success.
    pub fn shortfall(&self, tally: &SweepCounts) -> Option<(ErrorKind, String)> {
        let is_missed = |&target: &usize| {
            tally.total > 0 && tally.fewest_additions.is_none_or(|fewest| fewest > target)
        };
        if tally.done < tally.total {
            Some((
                ErrorKind::Undecided,
                "the sweep was stopped; the same command resumes it".into(),
            ))
        } else if tally.errors == tally.total && tally.total > 0 {
            let kind = if tally.undecided > 0 {
                ErrorKind::Undecided
            } else {
                ErrorKind::Unusable
            };
            Some((
                kind,
                format!("every input failed; {} has the causes", tally.results),
            ))
        } else {
            let target = self
                .jobs
                .iter()
                .find_map(SweepTask::target)
                .filter(is_missed)?;
            Some((
                ErrorKind::Undecided,
                format!(
                    "no input reached the target of {target} {}",
                    self.jobs[0].criteria().cost
                ),
            ))
        }
    }

    /// Lists the inputs, and opens the folder for this process's share of them.
    fn open(&self) -> Result<(Share<'_>, Ledger)> {
        let collection = Collection::new(self.paths, self.folder);
        let mut tags = Vec::new();
        collection.visit(true, &mut |found| {
            tags.push(tag_of(found.name));
            true
        })?;
        tags.sort_unstable();
        tags.dedup();
        if tags.is_empty() {
            return Err(Error::unusable("found no inputs to sweep"));
        }
        let (shard, tasks) = match (self.shard, self.task) {
            (None, Some(task)) => {
                let dealt = Manifest::read_if_any(self.folder)?
                    .and_then(|older| Some((older.shards?, older.tasks)));
                task.shard(dealt)
                    .map(|(shard, tasks)| (Some(shard), tasks))?
            }
            (shard, _) => (shard, None),
        };
        let names = format!(
            "{:016x}",
            tags.iter().fold(0_u64, |sum, tag| sum.wrapping_add(*tag))
        );
        let count = shard.map(|shard| shard.count);
        let mut manifest = Manifest::new(
            self.settings_text(),
            count,
            tags.len() as u64,
            self.jobs.len() as u64,
            names,
        );
        manifest.tasks = tasks;
        // The inputs are dealt out in the order of their tags, so the shards are even.
        if let Some(shard) = shard {
            tags = tags
                .into_iter()
                .skip(shard.remainder() as usize)
                .step_by(shard.count as usize)
                .collect();
        }
        let matrix = self
            .reading
            .matrix
            .clone()
            .map_or(0, |path| Content::OnDisk(path).hash(0));
        Ok((
            Share {
                collection,
                tags,
                matrix,
            },
            Ledger::open(self.folder, &manifest, shard)?,
        ))
    }

    /// Does the lines that `records` lacks, on all threads.
    fn do_missing<'a>(
        &self,
        share: &Share,
        records: Results<'a>,
        progress: &(dyn Fn(&SweepCounts) + Sync),
    ) -> Result<Results<'a>> {
        progress(&records.tally);
        if records.tally.done == records.tally.total {
            return Ok(records);
        }
        let written = records.written();
        let matrix = share.matrix;
        let stop = &self.settings.budget.stop;
        let records = Mutex::new(records);
        let failure = OnceLock::new();
        let (sender, receiver) =
            mpsc::sync_channel::<(String, Content, Vec<&SweepTask>)>(4 * self.settings.threads);
        let receiver = Mutex::new(receiver);
        let next = || receiver.lock().ok()?.recv().ok();
        let work = || {
            while let Some((name, content, jobs)) = next() {
                let mut since = Instant::now();
                let content = content.opened();
                let hash = format!("{:016x}", content.hash(matrix));
                let loaded = check_content(content, &self.reading);
                let class = match &loaded {
                    Ok(input) if self.has_classes => class_of(&input.verified),
                    _ => None,
                };
                for job in jobs.into_iter().take_while(|_| !stop.load(Relaxed)) {
                    let mut done = job.run(&name, &loaded, &self.settings, since);
                    done.line.content = Some(hash.clone());
                    done.line.class = class.map(|class| format!("{class:016x}"));
                    // A job that a stop cut short is not written, so the next run does it in full.
                    if let Ok(mut records) = records.lock()
                        && !stop.load(Relaxed)
                    {
                        if let Err(error) = records.write(done) {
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
            for _ in 0..self.settings.threads {
                drop(scope.spawn(work));
            }
            let sender = sender;
            let mut waiting = vec![true; share.tags.len()];
            share
                .collection
                .visit(false, &mut |Found { name, fetch, .. }| {
                    let is_mine = share
                        .tags
                        .binary_search(&tag_of(&name))
                        .is_ok_and(|place| std::mem::take(&mut waiting[place]));
                    let is_missing = |job: &&SweepTask| {
                        is_mine && !written.contains(&line_tag(&name, job.point()))
                    };
                    let jobs: Vec<&SweepTask> = self.jobs.iter().filter(is_missing).collect();
                    !stop.load(Relaxed)
                        && (jobs.is_empty() || sender.send((name, fetch(), jobs)).is_ok())
                })
        })?;
        let records = records
            .into_inner()
            .unwrap_or_else(|poisoned| poisoned.into_inner());
        failure.into_inner().map_or(Ok(records), Err)
    }

    /// Whatever can change a result. These keys and their spelling are part of the folder's format.
    fn settings_text(&self) -> BTreeMap<String, String> {
        let budget = &self.settings.budget;
        let reading = &self.reading;
        let mut paths: Vec<String> = self.paths.iter().map(|path| path_name(path)).collect();
        paths.sort();
        let settings = [
            ("paths", Some(paths.join(", "))),
            (
                "method",
                Some(
                    self.jobs
                        .iter()
                        .map(SweepTask::describe)
                        .collect::<Vec<_>>()
                        .join("; "),
                ),
            ),
            ("basis", Some(self.settings.basis.to_string())),
            ("seed", Some(self.settings.seed.to_string())),
            (
                "time",
                budget.time.map(|time| time.as_secs_f64().to_string()),
            ),
            ("steps", budget.steps.map(|steps| steps.to_string())),
            ("keep", Some(name_of(self.keep))),
            (
                "cost",
                Some(self.jobs[0].criteria().cost)
                    .filter(|&cost| cost != fewadds_solvers::Cost::Additions)
                    .map(|cost| cost.to_string()),
            ),
            (
                "max-depth",
                self.jobs[0]
                    .criteria()
                    .max_depth
                    .map(|limit| limit.to_string()),
            ),
            (
                "max-growth",
                self.jobs[0]
                    .criteria()
                    .max_growth
                    .map(|limit| limit.to_string()),
            ),
            ("classes", self.has_classes.then(|| "true".into())),
            ("ring", reading.ring.map(|ring| ring.to_string())),
            ("format", reading.format.map(name_of)),
            ("shape", reading.shape.map(|shape| shape.to_string())),
            ("entries", reading.entries.map(name_of)),
            ("third", reading.third.map(name_of)),
            (
                "first-index",
                reading.first_index.map(|first| first.to_string()),
            ),
            ("field", reading.field.map(|field| field.to_string())),
            ("tensor", reading.tensor.as_ref().map(label)),
            ("matrix", reading.matrix.as_deref().map(path_name)),
        ];
        settings
            .into_iter()
            .filter_map(|(key, value)| Some((key.into(), value?)))
            .collect()
    }
}

/// Whether the sweep in `folder` is of greedy potential, with bases that are drawn stepwise.
pub(crate) fn draws_stepwise(folder: &Path) -> bool {
    let method = Manifest::read_if_any(folder)
        .ok()
        .flatten()
        .and_then(|mut manifest| manifest.settings.remove("method"));
    method.is_some_and(|method| {
        method.starts_with("greedy-potential") && !method.ends_with(super::task::WHOLE_DRAW)
    })
}
