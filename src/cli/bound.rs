//! `fewadds bound`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fewadds_readers::Result;
use fewadds_solvers::BoundMethod;

use super::Target;
use super::caller::{Answer, Caller};
use super::flags::{InputFlags, RunFlags};
use crate::commands;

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
    /// Find the shortest program over all PAQ^-1 and QBR^-1, with a bound for them all; in a fixed
    /// basis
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
        let job = caller.job(
            Some(&self.input_flags),
            Some(&self.run_flags),
            self.target.output.as_ref(),
        )?;
        let bound = commands::Bound {
            input: caller.source(&self.target.input),
            method,
            orbit: self.orbit,
            lp: self.lp.clone(),
        };
        job.run(bound).map(Answer::from)
    }
}
