//! `fewadds lift`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fewadds_readers::Result;
use fewadds_solvers::{Coefficients, LiftSolver};

use super::Target;
use super::caller::{Answer, Caller};
use super::flags::{InputFlags, RunFlags};
use crate::cli::flags::kept_basis;
use crate::commands;

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum SolverFlag {
    /// varisat
    Sat,
    /// The paper's backtracking
    Backtrack,
    /// Both, which must agree
    #[default]
    Both,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum CoefficientsFlag {
    /// 1 and -1, where the scheme has a 1
    #[default]
    Signs,
    /// Any integers, by Hensel lifting
    Integers,
    /// Fractions with odd denominators, by Hensel lifting
    Fractions,
}

#[derive(Args, Debug)]
#[command(mut_arg("basis", kept_basis))]
#[command(
    after_help = "Examples:\n  fewadds lift mod2.exp -o signed.json\n  fewadds lift f2.json --onto @laderman -o signed.json\n\nThe input is reduced mod 2 first. If there is no lift, the exit status is 1 and the certificate holds the proof."
)]
pub(super) struct Lift {
    #[command(flatten)]
    pub target: Target,
    /// The signed scheme that the program must compute; without it the scheme's signs are sought
    /// too
    #[arg(long, value_name = "FILE")]
    onto: Option<PathBuf>,
    /// The coefficients that the scheme may get
    #[arg(long, value_enum, default_value_t)]
    coefficients: CoefficientsFlag,
    /// Who finds the signs of the program
    #[arg(long, value_enum, default_value_t)]
    solver: SolverFlag,
    /// Write the formula in the DIMACS format
    #[arg(long, value_name = "FILE")]
    pub dimacs: Option<PathBuf>,
    #[command(flatten)]
    run_flags: RunFlags,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Lift {
    pub fn run(&self, caller: &Caller) -> Result<Answer> {
        let coefficients = match self.coefficients {
            CoefficientsFlag::Signs => Coefficients::Signs,
            CoefficientsFlag::Integers => Coefficients::Integers,
            CoefficientsFlag::Fractions => Coefficients::Fractions,
        };
        let solver = match self.solver {
            SolverFlag::Sat => LiftSolver::Sat,
            SolverFlag::Backtrack => LiftSolver::Backtrack,
            SolverFlag::Both => LiftSolver::Both,
        };
        let lift = commands::Lift {
            input: caller.source(&self.target.input),
            onto: self.onto.as_ref().map(|onto| caller.source(onto)),
            coefficients,
            solver,
            dimacs: self.dimacs.clone(),
        };
        let job = caller.job(
            Some(&self.input_flags),
            Some(&self.run_flags),
            self.target.output.as_ref(),
        )?;
        job.run(lift).map(Answer::from)
    }
}
