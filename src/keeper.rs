//! Keeps a long search safe on disk: its best certificate, lower ranks, and the schemes that it passes.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use fewadds_certificates::Matrix;

use crate::export::tab_text;
use crate::files::{TEMPORARY_PREFIX, check_writable, write_without_waiting};
use crate::{Error, Observer, Result, SearchOptions, Settings, Verified};

pub(crate) struct Keeper<'a> {
    output: Option<&'a Path>,
    collection: Option<&'a Path>,
    progress: &'a dyn Observer,
    announce: &'a (dyn Fn(&str) + Sync),
    lowest_rank: AtomicUsize,
    collected: AtomicUsize,
    /// The first write that failed. It ends the search.
    failure: OnceLock<Error>,
    stop: OnceLock<Arc<std::sync::atomic::AtomicBool>>,
}

/// The certificate at `path`, if there is one that the kernel accepts.
fn saved_at(path: &Path) -> Option<Verified> {
    let options = crate::ReadOptions { format: Some(crate::Format::Certificate), ..Default::default() };
    path.is_file()
        .then(|| crate::verify(&crate::read_with(Path::new(".").join(path), &options).ok()?).ok())?
}

impl<'a> Keeper<'a> {
    pub fn new(
        output: Option<&'a Path>,
        collection: Option<&'a Path>,
        progress: &'a dyn Observer,
        announce: &'a (dyn Fn(&str) + Sync),
    ) -> Result<Self> {
        output.into_iter().try_for_each(check_writable)?;
        collection.into_iter().try_for_each(|folder| {
            std::fs::create_dir_all(folder).map_err(|error| Error::io("make the folder", folder, &error))
        })?;
        let (lowest_rank, collected) = (AtomicUsize::new(usize::MAX), AtomicUsize::new(0));
        Ok(Self {
            output,
            collection,
            progress,
            announce,
            lowest_rank,
            collected,
            failure: OnceLock::new(),
            stop: OnceLock::new(),
        })
    }

    /// Searches from `starts`, and from what an earlier search for the same goal left at the output.
    pub fn search(
        &self,
        starts: &[Verified],
        options: &SearchOptions,
        settings: &Settings,
    ) -> Result<Verified> {
        self.stop.get_or_init(|| settings.budget.stop.clone());
        let rank = starts.iter().map(|start| start.counts().rank).chain(options.rank).min().unwrap_or(0);
        let fits = |saved: &Verified| {
            saved.provenance().method == "search"
                && starts.first().is_some_and(|first| {
                    saved.ring() == first.ring()
                        && saved.problem().shape() == options.shape.or(first.problem().shape())
                })
                && saved.basis() == settings.basis
                && saved.counts().rank <= rank
                && (!options.ternary || saved.legs().iter().all(Matrix::is_ternary))
        };
        let resumed = self.output.and_then(saved_at).filter(fits);
        if let Some(saved) = &resumed {
            self.progress
                .note(&format!("resumed from the {} additions that were saved", saved.counts().additions));
        }
        let found = crate::search(&[starts, resumed.as_slice()].concat(), options, settings, self);
        if let Some(folder) = self.collection {
            self.progress.note(&format!(
                "collected {} distinct schemes in {}",
                self.collected.load(Ordering::Relaxed),
                folder.display()
            ));
        }
        self.failure.get().cloned().map_or(Ok(found?.best), Err)
    }

    fn stop_on_failure(&self, written: Result<()>) {
        if let Err(error) = written {
            self.failure.get_or_init(|| error);
            self.stop.get().iter().for_each(|stop| stop.store(true, Ordering::Relaxed));
        }
    }
}

/// `best.json` becomes `best.rank22.json`.
fn beside(output: &Path, rank: usize) -> PathBuf {
    output.with_extension(format!("rank{rank}.json"))
}

impl Observer for Keeper<'_> {
    fn improved(&self, best: &Verified) {
        self.output.iter().for_each(|path| self.stop_on_failure(crate::save(best, path)));
        self.progress.improved(best);
    }

    fn lowered_rank(&self, program: &Verified) {
        let counts = program.counts();
        let path = self.output.map(|output| beside(output, counts.rank));
        let is_as_good = |saved: Verified| {
            (saved.problem(), saved.ring(), saved.basis())
                == (program.problem(), program.ring(), program.basis())
                && saved.counts().additions <= counts.additions
        };
        if let Some(path) = path.as_ref().filter(|path| !saved_at(path).is_some_and(is_as_good)) {
            self.stop_on_failure(crate::save(program, path));
        }
        if self.lowest_rank.fetch_min(counts.rank, Ordering::Relaxed) > counts.rank {
            let place =
                path.map_or("not saved without -o".into(), |path| format!("saved to {}", path.display()));
            (self.announce)(&format!("a scheme of lower rank, {}: {place}", counts.rank));
        }
    }

    fn passed(&self, identity: u64, scheme: &Verified) {
        if let Some((folder, shape)) = self.collection.zip(scheme.problem().shape()) {
            let path = folder.join(format!("{shape}-{}-{identity:016x}.tab", scheme.counts().rank));
            self.stop_on_failure(write_without_waiting(
                &path,
                &tab_text(shape, scheme.legs()),
                TEMPORARY_PREFIX,
            ));
            self.collected.fetch_add(1, Ordering::Relaxed);
        }
    }

    fn stepped(&self, steps: u64) {
        self.progress.stepped(steps);
    }

    fn note(&self, note: &str) {
        self.progress.note(note);
    }
}
