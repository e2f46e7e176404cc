//! `fewadds verify`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use fewadds_readers::{Error, Result};

use super::caller::{Answer, Caller};
use super::flags::{BasisFlag, CostFlag, InputFlags, seconds};
use crate::commands;
use crate::commands::Claims;

#[derive(Args, Debug)]
#[command(
    after_help = "Examples:\n  fewadds verify @nielsen52 --claim 52\n  fewadds verify paper.tex --basis free --claim 52\n  fewadds verify catalogue.zip --ternary"
)]
pub(super) struct Verify {
    /// Files, folders, archives, FILE:KEY for one program of several, `-` for standard input, or
    /// built-ins such as @laderman
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Fail if an input takes more than N additions
    #[arg(long, value_name = "N")]
    claim: Option<usize>,
    /// Fail if an input takes more than N additions and scalings together
    #[arg(long, value_name = "N")]
    claim_operations: Option<usize>,
    /// Fail if a leg has more than D additions on a path; with --in-place, more than D layers
    #[arg(long, value_name = "D")]
    max_depth: Option<usize>,
    /// The basis model that the counts are about [default: the input's]
    #[arg(long, ignore_case = true)]
    basis: Option<BasisFlag>,
    /// Fail if a leg has an entry other than -1, 0 and 1
    #[arg(long)]
    ternary: bool,
    /// Fail unless it runs in place, as steps `x[t] ^= x[c]`. Outputs that are not named may end in
    /// any order
    #[arg(long)]
    in_place: bool,
    /// With adders: fail if a scaling is no shift, and count the adders' bits
    #[arg(long, value_enum, default_value_t)]
    cost: CostFlag,
    /// With --cost adders: the bits of a signed input [default: 8]
    #[arg(long, value_name = "N")]
    input_bits: Option<u32>,
    /// Spend up to so many seconds for each input on a proof that is too long for the default
    /// limit
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// The number of threads for a long proof [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print what was understood, as a listing with the conventions that were chosen
    #[arg(long)]
    pub show: bool,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Verify {
    pub fn run(&self, caller: &Caller, answer: &mut dyn FnMut(Answer)) -> Result<()> {
        if matches!(self.cost, CostFlag::Operations) {
            return Err(Error::of_usage(
                "a count of operations is checked by --claim-operations",
            ));
        }
        if matches!(self.cost, CostFlag::Gates) && self.claim.is_some() {
            return Err(Error::of_usage(
                "--claim is about additions; take the products off a count of gates, and leave out --cost",
            ));
        }
        let claims = Claims {
            additions: self.claim,
            operations: self.claim_operations,
            depth: self.max_depth,
            basis: self.basis.map(Into::into),
            ternary: self.ternary,
            in_place: self.in_place,
            adders: matches!(self.cost, CostFlag::Adders),
            input_bits: self.input_bits,
        };
        let mut job = caller.job(Some(&self.input_flags), None, None)?;
        job.budget.time = self.time;
        job.threads = self.threads.map(usize::from);
        job.reading.threads = job.threads;
        for input in &self.inputs {
            let verify = commands::Verify {
                input: caller.source(input),
                claims,
            };
            let all = commands::VerifyAll::new(verify, |verdict| {
                answer(Answer::Verdict(Box::new(verdict)))
            });
            if let Some(totals) = all.run_and_count(&job)? {
                answer(Answer::Totals(totals));
            }
        }
        Ok(())
    }
}
