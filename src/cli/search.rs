//! `fewadds search`.

use std::path::PathBuf;

use clap::Args;

use super::Status;
use super::console::{Console, Progress};
use super::destination::Destination;
use super::flags::{DemandFlags, InputFlags, RunFlags};
use crate::jobs::atlas::starts_for;
use crate::jobs::keeper::Keeper;
use crate::jobs::output::Backups;
use crate::jobs::verify::load;
use crate::read::Reading;
use crate::{ErrorKind, Observer, Result, SearchOptions, Verified};

#[derive(Args, Debug)]
#[command(
    after_help = "Examples:\n  fewadds search @laderman --basis free --target 51 --time 120 -o 51.json\n  fewadds search @naive:3x3x3 --rank 23 --ternary -o new.json\n\nThe best certificate is saved at every improvement, and the same command goes on from it."
)]
pub(super) struct Search {
    /// The starts: files, `-`, or built-ins, of one shape up to the order of its sides
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Where to keep the best certificate; `-` prints it at the end
    #[arg(short, long, value_name = "CERT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    goal: SearchFlags,
    /// Start only from the inputs, and not also from the atlas's program of that shape and rank
    #[arg(long)]
    no_atlas: bool,
    /// Save the distinct schemes that the walk passes in this folder, as .tab files
    #[arg(long, value_name = "DIR")]
    collect: Option<PathBuf>,
    /// The most schemes to collect
    #[arg(long, value_name = "N", default_value_t = 1000, requires = "collect")]
    collect_limit: usize,
    #[command(flatten)]
    demand_flags: DemandFlags,
    #[command(flatten)]
    run_flags: RunFlags,
    #[command(flatten)]
    input_flags: InputFlags,
}

#[derive(Args, Debug)]
pub(super) struct SearchFlags {
    /// Stop on reaching N additions, or operations with that --cost; exit with 3 if the budget ends first
    #[arg(long, value_name = "N")]
    target: Option<usize>,
    /// Keep the legs in {-1, 0, 1}, as the public catalogue does
    #[arg(long)]
    ternary: bool,
    /// Walk down to this rank first
    #[arg(long, value_name = "R")]
    rank: Option<usize>,
}

impl SearchFlags {
    pub fn options(&self, input_flags: &InputFlags) -> SearchOptions {
        SearchOptions {
            target: self.target,
            ternary: self.ternary,
            rank: self.rank,
            shape: input_flags.shape,
            collect: 0,
        }
    }

    pub fn are_given(&self) -> bool {
        self.target.is_some() || self.ternary || self.rank.is_some()
    }
}

impl Search {
    pub fn run(&self, console: Console) -> Result<Status> {
        let given = self.input_flags.reading();
        // Here --shape names the shape to turn a start into, so it is only a hint for reading.
        let load_start = |path: &PathBuf| match load(path, &Reading { shape: None, ..given.clone() }) {
            Err(error) if given.shape.is_some() => load(path, &given).map_err(|_| error),
            loaded => loaded,
        };
        let mut inputs = self.inputs.iter().map(load_start).collect::<Result<Vec<_>>>()?;
        let mut starts: Vec<Verified> = inputs.iter().map(|input| input.verified.clone()).collect();
        let files: Vec<PathBuf> = inputs.iter().flat_map(|input| input.files.clone()).collect();
        inputs[0].notes = inputs.iter().flat_map(|input| input.notes.clone()).collect();
        let demands = self.demand_flags.demands();
        let destination =
            Destination::new(self.output.as_deref(), &files, Backups::OfEverything, demands.cost)?;
        let options = SearchOptions {
            collect: self.collect.as_ref().map_or(0, |_| self.collect_limit),
            ..self.goal.options(&self.input_flags)
        };
        let (settings, progress) = (self.run_flags.start()?, Progress::new(console));
        // A collection is about the schemes around the inputs.
        let uses_atlas = !self.no_atlas && self.collect.is_none();
        let from_atlas = if uses_atlas {
            starts_for(&starts, options.shape, options.rank, settings.basis)
        } else {
            Vec::new()
        };
        starts.extend(from_atlas.clone());
        let announce = |label: &str, message: &str| {
            progress.note(message);
            progress.announce(label, message);
        };
        let keeper = Keeper::new(
            destination.output(),
            self.collect.as_deref(),
            &settings,
            demands,
            &progress,
            &announce,
        )?;
        let best = keeper.search(&starts, &options)?;
        if let [start] = &from_atlas[..] {
            progress.note(&format!(
                "the atlas's {} additions were a start too; --no-atlas leaves that out",
                start.counts().additions
            ));
        }
        let best =
            destination.conclude(console, best, |best| progress.report(&self.inputs[0], &inputs[0], best))?;
        let missed = options.target.filter(|&target| demands.cost.of(best.counts()) > target);
        missed.iter().for_each(|target| {
            console.warn(format_args!(
                "the budget ended before the target of {target} {} was reached",
                demands.cost
            ))
        });
        Ok(missed.map(|_| ErrorKind::Undecided))
    }
}
