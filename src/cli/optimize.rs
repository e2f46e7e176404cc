//! `fewadds optimize` and `fewadds bound`: the jobs that keep the products.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::Target;
use super::caller::{Answer, Caller};
use super::flags::{DemandFlags, DrawFlag, InputFlags, MethodFlag, RunFlags, fraction};
use crate::{BoundMethod, Bounding, Result};

#[derive(Args, Debug)]
#[command(
    after_help = "Examples:\n  fewadds optimize @laderman -o laderman.json\n  fewadds optimize aes.txt --ring f2 --time 10 -o aes.json"
)]
pub(super) struct Optimize {
    #[command(flatten)]
    pub target: Target,
    /// How to search
    #[arg(long, value_enum, default_value_t)]
    method: MethodFlag,
    /// Greedy potential: the weight of the potential [default: 0.2]
    #[arg(long, value_parser = fraction)]
    alpha: Option<f64>,
    /// Greedy potential: the chance of a 1 in a random basis [default: 1/16]
    #[arg(long, value_parser = fraction)]
    rho: Option<f64>,
    /// Greedy potential: the random bases for each leg [default: 16384]
    #[arg(long, value_name = "N")]
    bases: Option<u64>,
    /// Greedy potential: how a random basis is drawn [default: whole]
    #[arg(long, value_enum)]
    draw: Option<DrawFlag>,
    #[command(flatten)]
    demand_flags: DemandFlags,
    #[command(flatten)]
    run_flags: RunFlags,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Optimize {
    pub fn run(&self, caller: &Caller) -> Result<Answer> {
        let method =
            self.method.with(self.alpha, self.rho, self.bases, self.run_flags.basis().unwrap_or_default())?;
        let options = DrawFlag::options(self.draw, method, self.demand_flags.demands())?;
        let job = caller.job(Some(&self.input_flags), Some(&self.run_flags), self.target.output.as_ref())?;
        job.optimize(caller.given(&self.target.input), options).map(Answer::from)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum BoundFlag {
    /// The method that reaches furthest, which is exhaustive
    #[default]
    Auto,
    /// Exhaustive search, which the kernel repeats
    Exhaustive,
    /// Branch and cut, on small legs or blocks
    Ilp,
    /// A SAT refutation, on small legs or blocks
    Sat,
}

#[derive(Args, Debug)]
#[command(
    after_help = "Examples:\n  fewadds bound @nielsen52 --basis free -o nielsen.json\n  fewadds bound @laderman --orbit -o orbit.json\n  fewadds bound @strassen --method ilp --lp strassen.lp\n\nThe exit status is 3 if a gap is left; the certificate then holds the interval that is proved."
)]
pub(super) struct Bound {
    #[command(flatten)]
    pub target: Target,
    /// How to prove the bound
    #[arg(long, value_enum, default_value_t)]
    method: BoundFlag,
    /// Find the shortest program over all PAQ^-1 and QBR^-1, with a bound for them all; in a fixed basis
    #[arg(long, conflicts_with_all = ["method", "lp"])]
    orbit: bool,
    /// With --method ilp, write the model in the CPLEX LP format
    #[arg(long, value_name = "FILE")]
    pub lp: Option<PathBuf>,
    #[command(flatten)]
    run_flags: RunFlags,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Bound {
    pub fn run(&self, caller: &Caller) -> Result<Answer> {
        let method = match self.method {
            BoundFlag::Auto | BoundFlag::Exhaustive => BoundMethod::Exhaustive,
            BoundFlag::Ilp => BoundMethod::Ilp,
            BoundFlag::Sat => BoundMethod::Sat,
        };
        let job = caller.job(Some(&self.input_flags), Some(&self.run_flags), self.target.output.as_ref())?;
        job.bound(
            caller.given(&self.target.input),
            &Bounding { method, orbit: self.orbit, lp: self.lp.clone() },
        )
        .map(Answer::from)
    }
}
