//! `fewadds optimize` and `fewadds bound`: the jobs that keep the products.

use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueEnum};

use super::console::{Console, Progress};
use super::destination::{Destination, check_side_output, write_text};
use super::flags::{DemandFlags, DrawFlag, InputFlags, MethodFlag, RunFlags, fraction};
use super::{Status, Target};
use crate::jobs::output::Output;
use crate::jobs::verify::Checked;
use crate::jobs::verify::load;
use crate::{BoundMethod, Cost, Error, ErrorKind, Method, Report, Result, Verified};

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
    pub fn run(&self, console: Console) -> Result<Status> {
        let method =
            self.method.with(self.alpha, self.rho, self.bases, self.run_flags.basis().unwrap_or_default())?;
        let options = DrawFlag::options(self.draw, method, self.demand_flags.demands())?;
        let (input, destination) =
            open(&self.target, &self.input_flags, &self.run_flags, options.demands.cost)?;
        let (settings, progress) = (self.run_flags.start()?, Progress::new(console));
        // An earlier program may be shorter only because it is deeper.
        let is_too_deep = |output: &&Output| {
            options.demands.max_depth.is_some()
                && output.earlier().is_some_and(|earlier| !options.demands.are_met_by(&earlier))
        };
        destination
            .output()
            .filter(is_too_deep)
            .iter()
            .try_for_each(|output| output.check_replaceable(|_| false))?;
        let found = crate::optimize_with(&input.verified, options, &settings, &progress)?;
        let f2_additions = found.before_lifting.map(|program| program.counts().additions);
        let report =
            |best: &Verified| Report { f2_additions, ..progress.report(&self.target.input, &input, best) };
        let best = destination.conclude(console, found.best, report)?;
        Ok(status_of_proof(&best).filter(|_| method == Method::Exact))
    }
}

/// The input and the place for the result, unless it is clear already that the result would destroy the input.
fn open(
    target: &Target,
    input_flags: &InputFlags,
    run_flags: &RunFlags,
    cost: Cost,
) -> Result<(Checked, Destination)> {
    let input = load(&target.input, &input_flags.reading())?;
    let destination = target.destination(&input.files, cost)?;
    let goal = (input.verified.ring(), run_flags.basis().unwrap_or_default());
    let has_goal = |earlier: &Verified| (earlier.ring(), earlier.basis()) == goal;
    destination.output().iter().try_for_each(|output| output.check_replaceable(has_goal))?;
    Ok((input, destination))
}

/// A proof that leaves a gap has not decided the minimum.
fn status_of_proof(result: &Verified) -> Status {
    (!result.is_optimal()).then_some(ErrorKind::Undecided)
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
    pub fn run(&self, console: Console) -> Result<Status> {
        let start = Instant::now();
        let method = match self.method {
            BoundFlag::Ilp => BoundMethod::Ilp,
            _ if self.lp.is_some() => return Err(Error::unusable("--lp needs --method ilp")),
            BoundFlag::Auto | BoundFlag::Exhaustive => BoundMethod::Exhaustive,
            BoundFlag::Sat => BoundMethod::Sat,
        };
        let (input, destination) = open(&self.target, &self.input_flags, &self.run_flags, Cost::Additions)?;
        self.lp
            .iter()
            .try_for_each(|path| check_side_output(path, self.target.output.as_deref(), &input.files))?;
        let (mut settings, progress) = (self.run_flags.start()?, Progress::new(console));
        // To check the input, and any certificate that the result replaces, is part of the time.
        destination.output().map(Output::earlier);
        settings.budget.time = settings.budget.time.map(|time| time.saturating_sub(start.elapsed()));
        let proved = match self.orbit {
            true => crate::bound_orbit(&input.verified, &settings, &progress)?,
            false => crate::bound(&input.verified, method, &settings, &progress)?,
        };
        let proved = destination
            .conclude(console, proved, |best| progress.report(&self.target.input, &input, best))?;
        if let Some((path, model)) =
            self.lp.as_ref().and_then(|path| Some((path, fewadds_solvers::lp_model(&proved)?)))
        {
            write_text(console, path, &model)?;
        }
        Ok(status_of_proof(&proved))
    }
}
