//! Keeps a long search safe on disk: its best certificate, lower ranks, and the schemes that it
//! passes.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use fewadds_certificates::{Ring, Shape, Spec, Verified};
use fewadds_readers::{Error, Result};
use fewadds_solvers::{Cost, Criteria, Observer, SearchOptions, Settings, search_with};

use crate::export::tab_text;
use crate::job::output::{Backups, Output, Saved};
use crate::shared::files::{TEMPORARY_PREFIX, write_without_waiting};

/// Tells the user at once, given a label and a message.
pub(crate) type Announce<'a> = &'a (dyn Fn(&str, &str) + Sync);

/// The rank at which a search works: the lowest among its starts of its shape and the one that was
/// asked for.
pub(super) fn rank_sought(
    starts: &[Verified],
    shape: Option<Shape>,
    asked: Option<usize>,
) -> Option<usize> {
    let sorted = |shape: Option<Shape>| {
        let mut sides = shape.map(Shape::dimensions);
        if let Some(sides) = &mut sides {
            sides.sort_unstable();
        }
        sides
    };
    let own = sorted(shape.or(starts.first()?.spec().shape()));
    let ranks = starts
        .iter()
        .filter(|start| sorted(start.spec().shape()) == own)
        .map(|start| start.counts().rank);
    ranks.chain(asked).min()
}

pub(crate) struct Saver<'a> {
    /// A stream gets only the final result, so it is not here.
    output: Option<&'a Output>,
    collection: Option<&'a Path>,
    settings: &'a Settings,
    criteria: Criteria,
    progress: &'a dyn Observer,
    announce: Announce<'a>,
    lowest_rank: AtomicUsize,
    collected: AtomicUsize,
    /// The first write that failed. It ends the search.
    failure: OnceLock<Error>,
}

impl<'a> Saver<'a> {
    pub fn new(
        output: Option<&'a Output>,
        collection: Option<&'a Path>,
        settings: &'a Settings,
        criteria: Criteria,
        progress: &'a dyn Observer,
        announce: Announce<'a>,
    ) -> Result<Self> {
        if let Some(folder) = collection {
            std::fs::create_dir_all(folder)
                .map_err(|error| Error::io("make the folder", folder, &error))?;
        }
        Ok(Self {
            output: output.filter(|output| !output.is_stream()),
            collection,
            settings,
            criteria,
            progress,
            announce,
            lowest_rank: AtomicUsize::new(usize::MAX),
            collected: AtomicUsize::new(0),
            failure: OnceLock::new(),
        })
    }

    /// Searches from `starts`, and from the output if that holds a start for the same goal.
    pub fn search(
        &self,
        starts: &[Verified],
        options: &SearchOptions,
        takes_atlas: bool,
    ) -> Result<Verified> {
        let rank = rank_sought(starts, options.shape, options.rank).unwrap_or(0);
        let fits = |saved: &Verified| {
            let is_like = |first: &Verified| {
                (saved.ring() == first.ring() || (saved.ring(), first.ring()) == (Ring::Z, Ring::Q))
                    && *saved.spec()
                        == options
                            .shape
                            .map_or_else(|| first.spec().clone(), Spec::from)
            };
            let digest = &saved.provenance().input_sha256;
            let is_origin = |start: &Verified| start.provenance().input_sha256 == *digest;
            let is_of_starts = starts.iter().any(is_origin);
            // This search may itself have gone below its rank. Any other lower rank is another goal.
            let has_rank = self.criteria.cost == Cost::Gates
                || saved.counts().rank == rank
                || (saved.counts().rank < rank && is_of_starts && options.rank.is_none());
            starts.first().is_some_and(is_like)
                && has_rank
                && (takes_atlas || is_of_starts || !saved.provenance().is_from_atlas())
                && options.allow(saved, self.criteria)
                && saved.basis() == self.settings.basis
                && fewadds_solvers::check_start(saved).is_ok()
        };
        if let Some(output) = &self.output {
            output.check_replaceable(fits)?;
        }
        let resumed = self.output.and_then(Output::earlier).filter(fits);
        match &resumed {
            Some(saved) => self.progress.note(&format!(
                "resumed from the {} {} that were saved",
                self.criteria.cost.of(saved.counts()),
                self.criteria.cost
            )),
            None => {
                if let Some(output) = &self.output {
                    output.set_aside_earlier();
                }
            }
        }
        let found = search_with(
            &[starts, resumed.as_slice()].concat(),
            options,
            self.criteria,
            self.settings,
            self,
        );
        if let Some(folder) = self.collection {
            let count = self.collected.load(Ordering::Relaxed);
            self.progress.note(&format!(
                "collected {count} distinct schemes in {}",
                folder.display()
            ));
        }
        self.failure.get().cloned().map_or(Ok(found?.best), Err)
    }

    fn save(&self, output: &Output, program: &Verified) -> Result<()> {
        let saved = output.save(program)?;
        if let (Saved::BackedUp(_), Some(remark)) = (&saved, output.remark(&saved)) {
            (self.announce)("warning", &remark);
        }
        Ok(())
    }

    fn stop_on_failure(&self, written: Result<()>) {
        if let Err(error) = written {
            self.failure.get_or_init(|| error);
            self.settings.budget.stop.store(true, Ordering::Relaxed);
        }
    }
}

impl Observer for Saver<'_> {
    fn improved(&self, best: &Verified) {
        if let Some(output) = &self.output {
            self.stop_on_failure(self.save(output, best));
        }
        self.progress.improved(best);
    }

    fn lowered_rank(&self, program: &Verified) {
        let rank = program.counts().rank;
        // `best.json` becomes `best.rank22.json`.
        let path = self
            .output
            .map(|output| output.path().with_extension(format!("rank{rank}.json")));
        if let Some(path) = &path {
            let beside = Output::new(path, &[], Backups::OfEverything, self.criteria.cost);
            self.stop_on_failure(beside.and_then(|beside| self.save(&beside, program)));
        }
        if self.lowest_rank.fetch_min(rank, Ordering::Relaxed) > rank {
            let place = path.map_or("not saved without -o FILE".into(), |path| {
                format!("saved to {}", path.display())
            });
            (self.announce)("found", &format!("a scheme of lower rank, {rank}: {place}"));
        }
    }

    fn reached_without_atlas(&self, program: &Verified) {
        self.progress.reached_without_atlas(program);
    }

    fn descended(&self, rank: usize, sought_rank: usize) {
        self.progress.descended(rank, sought_rank);
    }

    fn passed(&self, identity: u64, scheme: &Verified) {
        if let Some(folder) = self.collection {
            // A table holds only a matrix product.
            let (text, ending) = scheme.spec().shape().map_or_else(
                || (scheme.to_json(), "json"),
                |shape| (tab_text(shape, scheme.legs()), "tab"),
            );
            let name = format!(
                "{}-{}-{identity:016x}.{ending}",
                scheme.spec(),
                scheme.counts().rank
            )
            .replace(':', "-");
            self.stop_on_failure(write_without_waiting(
                &folder.join(name),
                &text,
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
