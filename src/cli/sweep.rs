//! `fewadds sweep` and `fewadds report`.

use std::path::PathBuf;

use clap::Args;
use fewadds_readers::{Error, Result};

use super::caller::{Answer, Caller};
use super::flags::{CriteriaFlags, DrawFlag, InputFlags, MethodFlag, RunFlags, fraction};
use super::search::SearchFlags;
use crate::commands;
use crate::commands::{Keep, Shard, SweepTask};
use crate::job::Job;

#[derive(Args, Debug)]
#[command(
    after_help = "Examples:\n  fewadds sweep schemes.tgz --basis free -o out\n  fewadds sweep schemes --basis free --method greedy-potential --alpha 0.1,0.2 --rho 1/4,1/16 -o grid\n\nThe budget is for each input. The same command resumes a run that was cut off."
)]
pub(super) struct Sweep {
    /// Folders, tar and zip archives, files and built-ins
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The folder for the results
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Do one part of N [default: the task of a Slurm job array, or everything]
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Which certificates to save
    #[arg(long, value_enum, default_value_t)]
    keep: Keep,
    /// How to optimize
    #[arg(long, value_enum, default_value_t)]
    method: MethodFlag,
    /// Greedy potential: one weight, or a list for a grid
    #[arg(long, value_name = "LIST", value_parser = fraction, value_delimiter = ',')]
    alpha: Vec<f64>,
    /// Greedy potential: one chance of a 1, or a list for a grid
    #[arg(long, value_name = "LIST", value_parser = fraction, value_delimiter = ',')]
    rho: Vec<f64>,
    /// Greedy potential: the random bases for each leg [default: 16384]
    #[arg(long, value_name = "N")]
    bases: Option<u64>,
    /// Greedy potential: how a random basis is drawn [default: whole]
    #[arg(long, value_enum)]
    draw: Option<DrawFlag>,
    /// Run `bound --orbit` on each input, in place of `optimize`
    #[arg(long, conflicts_with_all = ["method", "alpha", "rho", "bases", "draw", "search", "cost", "max_depth", "max_growth"])]
    orbit: bool,
    /// Give each scheme a hash of its class mod 2, so that `report` counts the classes
    #[arg(long)]
    classes: bool,
    /// Run `search` on each input, in place of `optimize`
    #[arg(long, conflicts_with_all = ["method", "alpha", "rho", "bases", "draw"])]
    search: bool,
    #[command(flatten)]
    goal: SearchFlags,
    #[command(flatten)]
    criteria_flags: CriteriaFlags,
    #[command(flatten)]
    run_flags: RunFlags,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Sweep {
    fn tasks(&self) -> Result<Vec<SweepTask>> {
        if self.search {
            return Ok(vec![SweepTask::Search(
                self.goal.options(),
                self.criteria_flags.criteria(),
            )]);
        }
        if self.goal.are_given() {
            return Err(Error::of_usage(
                "--target, --ternary and --rank belong to --search",
            ));
        }
        if self.orbit {
            return Ok(vec![SweepTask::Orbit]);
        }
        let basis = self.run_flags.basis().unwrap_or_default();
        let mut methods = Vec::new();
        for alpha in or_default(&self.alpha) {
            for rho in or_default(&self.rho) {
                let method = self.method.with(alpha, rho, self.bases, basis)?;
                if !methods.contains(&method) {
                    methods.push(method);
                }
            }
        }
        let mut tasks = Vec::new();
        for method in methods {
            let options = DrawFlag::options(self.draw, method, self.criteria_flags.criteria())?;
            tasks.push(SweepTask::Optimize(options));
        }
        Ok(tasks)
    }

    pub fn run(&self, caller: &Caller) -> Result<Answer> {
        let sweep = commands::Sweep {
            paths: self.paths.clone(),
            tasks: self.tasks()?,
            draw: self.draw.map(Into::into),
            keep: self.keep,
            classes: self.classes,
            shard: self.shard,
        };
        let job = caller.job(
            Some(&self.input_flags),
            Some(&self.run_flags),
            Some(&self.output),
        )?;
        job.run(sweep).map(Answer::Sweep)
    }
}

/// The values of one axis of a grid. With none it has one point, at the default.
fn or_default(values: &[f64]) -> Vec<Option<f64>> {
    if values.is_empty() {
        return vec![None];
    }
    values.iter().copied().map(Some).collect()
}

#[derive(Args, Debug)]
#[command(after_help = "Example:\n  fewadds report out")]
pub(super) struct SweepReport {
    /// The folder of a sweep; report.csv and report.html are written into it
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl SweepReport {
    pub fn run(&self) -> Result<Answer> {
        let summary = Job::default().run(commands::Summarize::new(&self.folder))?;
        Ok(Answer::Summary(Box::new(summary)))
    }
}
