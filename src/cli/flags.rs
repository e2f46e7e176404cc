//! The flags that several commands share.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, Args, ValueEnum};
use fewadds_certificates::{Basis, Ring, Shape};
use fewadds_readers::{
    BinaryField, Entries, Error, Format, Reading, Result, Third, is_family, parse_shape,
    read_tensor,
};
use fewadds_solvers::{Alpha, Cost, Criteria, Draw, Method, OptimizeOptions, PotentialOptions};

use crate::job::Job;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum RingFlag {
    /// Valid in every ring
    Z,
    /// Denominators are allowed
    Q,
    /// Reduce the input mod 2
    F2,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum BasisFlag {
    /// Every addition counts, from the entries of A and B to those of C
    Fixed,
    /// A, B and C may be taken in other bases, and those changes are counted apart
    Free,
}

impl From<RingFlag> for Ring {
    fn from(flag: RingFlag) -> Self {
        match flag {
            RingFlag::Z => Self::Z,
            RingFlag::Q => Self::Q,
            RingFlag::F2 => Self::F2,
        }
    }
}

impl From<BasisFlag> for Basis {
    fn from(flag: BasisFlag) -> Self {
        match flag {
            BasisFlag::Fixed => Self::Fixed,
            BasisFlag::Free => Self::Free,
        }
    }
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Input")]
pub(super) struct InputFlags {
    /// The numbers that the coefficients are taken from [default: as the input says]
    #[arg(long, ignore_case = true)]
    ring: Option<RingFlag>,
    /// The input's format, if its content misleads
    #[arg(long, ignore_case = true, hide_possible_values = true, long_help = format_help())]
    format: Option<Format>,
    /// The shape, where the input leaves it open. `search` and `export` turn the input into it
    #[arg(long, value_name = "NxMxP", value_parser = |text: &str| parse_shape(text).map_err(|error| error.summary()))]
    shape: Option<Shape>,
    /// The bilinear map to compute: poly:NxM, gf2:0x11b, mod:x^6-7, structured:XY:NxMxP, or a file with its
    /// terms
    #[arg(long, value_name = "T", conflicts_with_all = ["shape", "matrix", "third"])]
    tensor: Option<PathBuf>,
    /// The matrix that a linear program must compute: a file, or a built-in such as @aes
    #[arg(long, value_name = "FILE")]
    matrix: Option<PathBuf>,
    /// Read a matrix over GF(2^k) with this modulus, such as 0x11b, as its matrix of bits: that of
    /// --matrix, or else the input
    #[arg(long, value_name = "MODULUS", value_parser = |text: &str| text.parse::<BinaryField>().map_err(|error| error.summary()))]
    field: Option<BinaryField>,
    /// The order of the entries of A and B, where one index or an array leaves it open
    #[arg(long, ignore_case = true, value_name = "ORDER")]
    entries: Option<Entries>,
    /// Whether the outputs are those of C or of its transpose, where the input leaves it open
    #[arg(long, ignore_case = true)]
    third: Option<Third>,
    /// The first index of an entry, where the input leaves it open
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(0..=1))]
    first_index: Option<u8>,
}

fn format_help() -> String {
    let names: Vec<String> = Format::value_variants()
        .iter()
        .map(|format| format.name())
        .collect();
    format!(
        "The input's format, if its content misleads: {}",
        names.join(", ")
    )
}

impl InputFlags {
    pub fn reading(&self) -> Result<Reading> {
        let mut reading = Reading::default();
        reading.format = self.format;
        reading.shape = self.shape;
        reading.matrix = self.matrix.clone();
        reading.ring = self.ring.map(Ring::from);
        reading.field = self.field;
        reading.entries = self.entries;
        reading.third = self.third;
        reading.first_index = self.first_index.map(usize::from);
        if let Some(tensor) = &self.tensor {
            reading.tensor = Some(read_tensor(tensor)?);
            if !tensor.to_str().is_some_and(is_family) {
                reading.tensor_file = Some(tensor.clone());
            }
        }
        Ok(reading)
    }
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Budget")]
pub(super) struct RunFlags {
    /// Whether changes of basis count among the additions [default: fixed]
    #[arg(long, ignore_case = true, help_heading = None)]
    basis: Option<BasisFlag>,
    /// Stop after so many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// Stop after so many steps; without --time the result is reproducible
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

/// The help of `--basis`, for a command that never changes the basis model.
pub(super) fn kept_basis(flag: Arg) -> Arg {
    flag.help("Refuse a program in another basis model; the result keeps the input's")
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    const EXPECTED: &str = "expected a number of seconds, 0 or more";
    let seconds = text.parse().map_err(|_| EXPECTED)?;
    Duration::try_from_secs_f64(seconds).map_err(|_| EXPECTED)
}

impl RunFlags {
    pub fn basis(&self) -> Option<Basis> {
        self.basis.map(Basis::from)
    }

    pub fn apply_to(&self, job: &mut Job) {
        job.basis = self.basis();
        job.seed = self.seed;
        job.threads = self.threads.map(usize::from);
        job.reading.threads = job.threads;
        job.budget.time = self.time;
        job.budget.steps = self.steps;
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum MethodFlag {
    /// The exact solver where it is cheap, then local search until the bound is met
    #[default]
    Auto,
    /// The paper's method; with --basis free, its random basis search
    GreedyPotential,
    /// Local search on value sets
    Local,
    /// The exact solver, with the whole budget
    Exact,
}

impl MethodFlag {
    /// The method, with the paper's parameters if it is the paper's.
    pub fn with(
        self,
        alpha: Option<f64>,
        rho: Option<f64>,
        bases: Option<u64>,
        basis: Basis,
    ) -> Result<Method> {
        if self != Self::GreedyPotential && (alpha.is_some() || rho.is_some() || bases.is_some()) {
            return Err(Error::of_usage(
                "--alpha, --rho and --bases belong to --method greedy-potential",
            ));
        }
        if basis == Basis::Fixed && bases.is_some_and(|bases| bases > 0) {
            return Err(Error::of_usage("--bases needs --basis free"));
        }
        let defaults = PotentialOptions::default();
        let alpha = alpha
            .map_or(Some(defaults.alpha), Alpha::new)
            .ok_or_else(|| Error::of_usage("--alpha must be from 0 to 1000"))?;
        if rho.is_some_and(|rho| !PotentialOptions::RHO_RANGE.contains(&rho)) {
            return Err(Error::of_usage("--rho must be from 0.001 to 0.9"));
        }
        Ok(match self {
            Self::Auto => Method::Auto,
            Self::Local => Method::Local,
            Self::Exact => Method::Exact,
            Self::GreedyPotential => Method::GreedyPotential(PotentialOptions {
                alpha,
                rho: rho.unwrap_or(defaults.rho),
                bases: bases.unwrap_or(defaults.bases),
            }),
        })
    }
}

/// A decimal, or a fraction such as `1/16`.
pub(super) fn fraction(text: &str) -> Result<f64, &'static str> {
    const EXPECTED: &str = "expected a number such as 0.2 or 1/16";
    let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
    let top: f64 = top.trim().parse().map_err(|_| EXPECTED)?;
    let bottom: f64 = bottom.trim().parse().map_err(|_| EXPECTED)?;
    let value = top / bottom;
    if value.is_finite() {
        Ok(value)
    } else {
        Err(EXPECTED)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum DrawFlag {
    /// Bernoulli entries, again until the whole matrix is invertible, as in the paper
    Whole,
    /// Vector by vector, each again until it is independent
    Stepwise,
}

impl From<DrawFlag> for Draw {
    fn from(flag: DrawFlag) -> Self {
        match flag {
            DrawFlag::Whole => Self::Whole,
            DrawFlag::Stepwise => Self::Stepwise,
        }
    }
}

impl DrawFlag {
    /// The choices for `method`, which must be the paper's if a draw is given.
    pub fn options(
        draw: Option<Self>,
        method: Method,
        criteria: Criteria,
    ) -> Result<OptimizeOptions> {
        if draw.is_some() && !matches!(method, Method::GreedyPotential(_)) {
            return Err(Error::of_usage(
                "--draw belongs to --method greedy-potential",
            ));
        }
        let mut options = OptimizeOptions::of(method);
        options.demands = criteria;
        options.draw = draw.map_or(Draw::Whole, Into::into);
        Ok(options)
    }
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(super) enum CostFlag {
    /// Additions
    #[default]
    Additions,
    /// Additions and scalings together
    Operations,
    /// Additions, with no scaling but shifts; for a plain matrix
    Adders,
    /// Products and additions together; a search leaves the rank free
    Gates,
}

impl From<CostFlag> for Cost {
    fn from(flag: CostFlag) -> Self {
        match flag {
            CostFlag::Additions => Self::Additions,
            CostFlag::Operations => Self::Operations,
            CostFlag::Adders => Self::Adders,
            CostFlag::Gates => Self::Gates,
        }
    }
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Goal")]
pub(super) struct CriteriaFlags {
    /// What is minimised
    #[arg(long, value_enum, default_value_t)]
    cost: CostFlag,
    /// The most additions that may follow one another, before the products and after them
    #[arg(long, value_name = "D")]
    max_depth: Option<usize>,
    /// The largest growth factor, which bounds the rounding error
    #[arg(long, value_name = "G", value_parser = fraction)]
    max_growth: Option<f64>,
}

impl CriteriaFlags {
    pub fn criteria(&self) -> Criteria {
        let mut criteria = Criteria::default();
        criteria.cost = self.cost.into();
        criteria.max_depth = self.max_depth;
        criteria.max_growth = self.max_growth;
        criteria
    }
}
