//! `fewadds lift`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::console::{Console, Progress};
use super::flags::{InputFlags, RunFlags, load};
use super::{Status, Target};
use crate::files::{check_writable, write_file};
use crate::{Error, ErrorKind, LiftOptions, LiftSolver, ReadOptions, Result, Ring};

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

#[derive(Args, Debug)]
#[command(
    after_help = "Examples:\n  fewadds lift mod2.exp -o signed.json\n  fewadds lift f2.json --onto @laderman -o signed.json\n\nThe input is reduced mod 2 first. If there is no lift, the exit status is 1 and the certificate holds the proof."
)]
pub(super) struct Lift {
    #[command(flatten)]
    pub target: Target,
    /// The signed scheme that the program must compute; without it the scheme's signs are sought too
    #[arg(long, value_name = "FILE")]
    onto: Option<PathBuf>,
    /// Who finds the signs of the program
    #[arg(long, value_enum, default_value_t)]
    solver: SolverFlag,
    /// Write the formula in the DIMACS format
    #[arg(long, value_name = "FILE")]
    dimacs: Option<PathBuf>,
    #[command(flatten)]
    run_flags: RunFlags,
    #[command(flatten)]
    input_flags: InputFlags,
}

impl Lift {
    pub fn run(&self, console: Console) -> Result<Status> {
        self.dimacs.iter().try_for_each(|path| check_writable(path))?;
        let (input, notes) = load(
            self.target.checked_input()?,
            &ReadOptions { ring: Some(Ring::F2), ..self.input_flags.options() },
        )?;
        let onto = self.onto.as_ref().map(|path| load(path, &ReadOptions::default())).transpose()?;
        let options = LiftOptions {
            onto: onto.as_ref().map(|onto| &onto.0),
            solver: [LiftSolver::Sat, LiftSolver::Backtrack, LiftSolver::Both][self.solver as usize],
        };
        if self.run_flags.basis().is_some_and(|basis| basis != input.basis()) {
            return Err(Error::unusable(format!(
                "a lift keeps the program's basis model, which is {}",
                input.basis()
            )));
        }
        if let Some(path) = &self.dimacs {
            write_file(path, &fewadds_solvers::lift_formula(&input, options.onto)?.to_dimacs())?;
        }
        let (settings, progress) = (self.run_flags.start()?, Progress::new(console, notes));
        let result = crate::lift(&input, options, &settings, &progress)?;
        let mut report = progress.report(&self.target.input, &input, &result);
        report.f2_additions = report.input_additions.take().filter(|_| result.no_lift().is_none());
        console.conclude(report, &result, self.target.output.as_deref())?;
        Ok(result.no_lift().map(|_| ErrorKind::Refuted))
    }
}
