//! `fewadds optimize`.

use clap::Args;
use fewadds_readers::Result;

use super::Target;
use super::caller::{Answer, Caller};
use super::flags::{CriteriaFlags, DrawFlag, InputFlags, MethodFlag, RunFlags, fraction};
use crate::commands;

#[derive(Args, Debug)]
// The flag is still parsed, so that its refusal can point to `search`.
#[command(mut_arg("max_growth", |flag| flag.hide(true)))]
#[command(
    after_help = "Examples:\n  fewadds optimize @laderman -o laderman.json\n  fewadds optimize aes.txt --ring f2 --time 10 -o aes.json\n  fewadds optimize @aes --front -o aes\n  fewadds optimize @aes --in-place --max-depth 10 -o cnot.json\n  fewadds optimize weights.npy --cost adders -o weights.json"
)]
pub(super) struct Optimize {
    #[command(flatten)]
    pub target: Target,
    /// Find the best program for each depth; -o is then a folder for them and their plot
    #[arg(long)]
    pub front: bool,
    /// For an invertible matrix over F2: steps `x[t] ^= x[c]` alone, as in a CNOT circuit. --max-depth
    /// and --front are then about its layers
    #[arg(long, help_heading = "Goal")]
    in_place: bool,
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
    /// With --cost adders: the bits of a signed input [default: 8]
    #[arg(long, value_name = "N")]
    input_bits: Option<u32>,
    #[command(flatten)]
    criteria_flags: CriteriaFlags,
    #[command(flatten)]
    run_flags: RunFlags,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Optimize {
    pub fn run(&self, caller: &Caller) -> Result<Answer> {
        let method = self.method.with(
            self.alpha,
            self.rho,
            self.bases,
            self.run_flags.basis().unwrap_or_default(),
        )?;
        let options = DrawFlag::options(self.draw, method, self.criteria_flags.criteria())?;
        options.check()?;
        let optimize = commands::Optimize {
            input: caller.source(&self.target.input),
            method,
            draw: options.draw,
            cost: options.demands.cost,
            input_bits: self.input_bits,
            max_depth: options.demands.max_depth,
            in_place: self.in_place,
            front: self.front,
        };
        let job = caller.job(
            Some(&self.input_flags),
            Some(&self.run_flags),
            self.target.output.as_ref(),
        )?;
        job.run(optimize).map(Answer::from)
    }
}
