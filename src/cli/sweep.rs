//! `fewadds sweep` and `fewadds report`.

use std::path::PathBuf;

use clap::Args;

use super::Status;
use super::console::Console;
use super::flags::{DemandFlags, DrawFlag, InputFlags, MethodFlag, RunFlags, fraction};
use super::search::SearchFlags;
use crate::jobs::sweep::{self, Job, Keep, Shard, Tally, Task};
use crate::shared::error::printable;
use crate::{Basis, Error, ErrorKind, Result};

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
    demand_flags: DemandFlags,
    #[command(flatten)]
    run_flags: RunFlags,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Sweep {
    fn jobs(&self) -> Result<Vec<Job>> {
        if self.search {
            return Ok(vec![Job::Search(self.goal.options(&self.input_flags), self.demand_flags.demands())]);
        }
        if self.goal.are_given() {
            return Err(Error::unusable("--target, --ternary and --rank belong to --search"));
        }
        if self.orbit && self.run_flags.basis() == Some(Basis::Free) {
            return Err(Error::unusable(
                "--orbit is for a fixed basis; in a free one all schemes of an orbit cost the same",
            ));
        }
        if self.orbit {
            return Ok(vec![Job::Orbit]);
        }
        let or_default = |values: &[f64]| {
            if values.is_empty() { vec![None] } else { values.iter().copied().map(Some).collect() }
        };
        let mut methods = Vec::new();
        for (alpha, rho) in or_default(&self.alpha)
            .into_iter()
            .flat_map(|alpha| or_default(&self.rho).into_iter().map(move |rho| (alpha, rho)))
        {
            let method =
                self.method.with(alpha, rho, self.bases, self.run_flags.basis().unwrap_or_default())?;
            methods.extend((!methods.contains(&method)).then_some(method));
        }
        // A folder goes on with the draw that it began with.
        let began_stepwise =
            self.method == MethodFlag::GreedyPotential && sweep::draws_stepwise(&self.output);
        let draw = self.draw.or(began_stepwise.then_some(DrawFlag::Stepwise));
        methods
            .into_iter()
            .map(|method| DrawFlag::options(draw, method, self.demand_flags.demands()).map(Job::Optimize))
            .collect()
    }

    pub fn run(&self, console: Console) -> Result<Status> {
        let task =
            if self.shard.is_some() { None } else { Task::of_environment(|name| std::env::var(name).ok())? };
        let mut reading = self.input_flags.reading();
        reading.shape.take_if(|_| self.search);
        let sweep = sweep::Sweep {
            paths: &self.paths,
            folder: &self.output,
            jobs: self.jobs()?,
            reading,
            settings: self.run_flags.start()?,
            keep: self.keep,
            has_classes: self.classes,
            shard: self.shard,
            task,
        };
        let bar = console.bar("{bar:30} {human_pos}/{human_len}  {eta} left  {msg}");
        let progress = |tally: &Tally| {
            bar.set_length(tally.total);
            bar.set_position(tally.done);
            bar.set_message(format!("{} optimal, {} errors", tally.optimal, tally.errors));
            if tally.done == tally.resumed {
                bar.reset_eta();
            }
        };
        let outcome = sweep.run(&progress, &|warning| bar.suspend(|| console.warn(warning)));
        bar.finish_and_clear();
        let tally = outcome?;
        let Tally { done, total, resumed, optimal, errors, results, .. } = &tally;
        let scope = if self.orbit { "orbits" } else { "products" };
        let text = format!(
            "{done} of {total} done ({resumed} by an earlier run): {optimal} proved optimal for their {scope}, {errors} with an error; see {results}"
        );
        console.result(printable(&text), || serde_json::json!(tally).to_string())?;
        let shortfall = sweep.shortfall(&tally);
        match &shortfall {
            Some((ErrorKind::Unusable, cause)) => console.complain("error", printable(cause)),
            Some((_, cause)) => console.warn(cause),
            None => {}
        }
        Ok(shortfall.map(|(kind, _)| kind))
    }
}

#[derive(Args, Debug)]
#[command(after_help = "Example:\n  fewadds report out")]
pub(super) struct SweepReport {
    /// The folder of a sweep; report.csv and report.html are written into it
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl SweepReport {
    pub fn run(&self, console: Console) -> Result<Status> {
        let summary = sweep::report(&self.folder)?;
        console.result(&summary, || serde_json::json!(summary).to_string()).map(|()| None)
    }
}
