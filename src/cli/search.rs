//! `fewadds search`.

use std::path::PathBuf;

use clap::Args;
use fewadds_readers::Result;
use fewadds_solvers::SearchOptions;

use super::caller::{Answer, Caller};
use super::flags::{CriteriaFlags, InputFlags, RunFlags};
use crate::commands;

#[derive(Args, Debug)]
#[command(mut_arg("shape", |flag| flag.help("Turn the starts into this order of the sides, or with --rank into this shape")))]
#[command(
    after_help = "Examples:\n  fewadds search @laderman --no-atlas --basis free --target 51 --time 120 -o 51.json\n  fewadds search @naive:3x3x3 --no-atlas --rank 23 --ternary -o new.json\n\nThe best certificate is saved at every improvement, and the same command goes on from it."
)]
pub(super) struct Search {
    /// The starts: files, `-`, or built-ins, of one shape up to the order of its sides; with
    /// --rank, of any
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Where to keep the best certificate; `-` prints it at the end
    #[arg(short, long, value_name = "CERT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    goal: SearchFlags,
    /// Start only from the inputs, and not also from the atlas
    #[arg(long)]
    no_atlas: bool,
    /// A folder or an archive of schemes for the atlas to take too [default: $FEWADDS_ATLAS]
    #[arg(long, value_name = "DIR")]
    atlas: Option<PathBuf>,
    /// Save the distinct schemes that the walk passes in this folder, as .tab files
    #[arg(long, value_name = "DIR")]
    collect: Option<PathBuf>,
    /// The most schemes to collect
    #[arg(long, value_name = "N", default_value_t = crate::commands::Search::COLLECT_LIMIT, requires = "collect")]
    collect_limit: usize,
    #[command(flatten)]
    criteria_flags: CriteriaFlags,
    #[command(flatten)]
    run_flags: RunFlags,
    #[command(flatten)]
    input_flags: InputFlags,
}

#[derive(Args, Debug)]
pub(super) struct SearchFlags {
    /// Stop on reaching N additions, or operations with that --cost; exit with 3 if the budget
    /// ends first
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
    pub fn options(&self) -> SearchOptions {
        SearchOptions {
            target: self.target,
            ternary: self.ternary,
            rank: self.rank,
            shape: None,
            collect: 0,
        }
    }

    pub fn are_given(&self) -> bool {
        self.target.is_some() || self.ternary || self.rank.is_some()
    }
}

impl Search {
    pub fn run(&self, caller: &Caller) -> Result<Answer> {
        let criteria = self.criteria_flags.criteria();
        let search = commands::Search {
            starts: self
                .inputs
                .iter()
                .map(|input| caller.source(input))
                .collect(),
            no_atlas: self.no_atlas,
            target: self.goal.target,
            rank: self.goal.rank,
            shape: None,
            ternary: self.goal.ternary,
            cost: criteria.cost,
            max_depth: criteria.max_depth,
            max_growth: criteria.max_growth,
            collect: self.collect.clone(),
            collect_limit: self.collect_limit,
        };
        let mut job = caller.job(
            Some(&self.input_flags),
            Some(&self.run_flags),
            self.output.as_ref(),
        )?;
        job.reading.atlas.clone_from(&self.atlas);
        job.run(search).map(Answer::from)
    }
}
