//! `fewadds lift`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::console::{Console, Progress};
use super::destination::{check_side_output, write_text};
use super::flags::{InputFlags, RunFlags};
use super::{Status, Target};
use crate::jobs::verify::load;
use crate::read::Reading;
use crate::{Coefficients, Cost, Error, ErrorKind, LiftOptions, LiftSolver, Result, Ring};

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
#[command(
    after_help = "Examples:\n  fewadds lift mod2.exp -o signed.json\n  fewadds lift f2.json --onto @laderman -o signed.json\n\nThe input is reduced mod 2 first. If there is no lift, the exit status is 1 and the certificate holds the proof."
)]
pub(super) struct Lift {
    #[command(flatten)]
    pub target: Target,
    /// The signed scheme that the program must compute; without it the scheme's signs are sought too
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
    pub fn run(&self, console: Console) -> Result<Status> {
        let checked =
            load(&self.target.input, &Reading { ring: Some(Ring::F2), ..self.input_flags.reading() })?;
        let onto = self.onto.as_ref().map(|path| load(path, &Reading::default())).transpose()?;
        let files: Vec<PathBuf> =
            onto.iter().chain([&checked]).flat_map(|input| input.files.clone()).collect();
        let (input, destination) = (&checked.verified, self.target.destination(&files, Cost::Additions)?);
        self.dimacs
            .iter()
            .try_for_each(|path| check_side_output(path, self.target.output.as_deref(), &files))?;
        let options = LiftOptions {
            onto: onto.as_ref().map(|onto| &onto.verified),
            solver: [LiftSolver::Sat, LiftSolver::Backtrack, LiftSolver::Both][self.solver as usize],
        };
        if self.run_flags.basis().is_some_and(|basis| basis != input.basis()) {
            return Err(Error::unusable(format!(
                "a lift keeps the program's basis model, which is {}",
                input.basis()
            )));
        }
        if let Some(path) = &self.dimacs {
            write_text(console, path, &fewadds_solvers::lift_formula(input, options.onto)?.to_dimacs())?;
        }
        let (settings, progress) = (self.run_flags.start()?, Progress::new(console));
        let coefficients = [Coefficients::Signs, Coefficients::Integers, Coefficients::Fractions]
            [self.coefficients as usize];
        let result = crate::lift_with(input, options, coefficients, &settings, &progress)?;
        let result =
            destination.conclude(console, result, |result| {
                let mut report = progress.report(&self.target.input, &checked, result);
                report.f2_additions = report.input_additions.take().filter(|_| !result.refutes_lift());
                let may_lift_otherwise = result.no_lift().is_some() && self.onto.is_none();
                report.notes.extend(may_lift_otherwise.then(|| {
                    "other coefficients may lift it: try --coefficients integers or fractions".into()
                }));
                report
            })?;
        Ok(result.refutes_lift().then_some(ErrorKind::Refuted))
    }
}
