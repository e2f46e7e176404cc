//! The methods of [`Job`] that the commands have replaced, with their options.

use std::path::PathBuf;

use fewadds_certificates::{Matrix, Shape};
use fewadds_readers::Result;
use fewadds_solvers::{
    BoundMethod, Coefficients, Criteria, Draw, LiftSolver, OptimizeOptions, SearchOptions,
};

use crate::commands::{
    Best, Bound, Claims, Export, Factors, Keep, Lift, ListRecords, Multiply, Optimize, Records,
    Schedule, ScheduleFormat, Search, Shard, Sweep, SweepResult, SweepTask, Verdict, Verify,
    VerifyAll,
};
use crate::export::ExportFormat;
use crate::job::{InputSource, Job, Outcome};

#[deprecated = "use `command::Bound`"]
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Bounding {
    pub method: BoundMethod,
    pub orbit: bool,
    pub lp: Option<PathBuf>,
}

#[deprecated = "use `command::Lift`"]
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Lifting {
    pub onto: Option<InputSource>,
    pub coefficients: Coefficients,
    pub solver: LiftSolver,
    pub dimacs: Option<PathBuf>,
}

#[deprecated = "use `command::Search`"]
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Searching {
    pub options: SearchOptions,
    pub demands: Criteria,
    pub no_atlas: bool,
    pub collection: Option<PathBuf>,
}

#[deprecated = "use `command::Sweep`"]
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sweeping {
    pub treatments: Vec<SweepTask>,
    pub draw: Option<Draw>,
    pub keep: Keep,
    pub classes: bool,
    pub shard: Option<Shard>,
}

impl Job<'_> {
    #[doc(hidden)]
    #[deprecated = "use `Job::run` with `command::VerifyAll`"]
    pub fn verify(
        &self,
        input: impl Into<InputSource>,
        claims: Claims,
        visit: impl FnMut(Verdict),
    ) {
        // Each failure is a verdict, and none is returned.
        _ = self.run(VerifyAll::new(
            Verify {
                input: input.into(),
                claims,
            },
            visit,
        ));
    }

    #[doc(hidden)]
    #[deprecated = "use `Job::run` with `command::Verify`"]
    pub fn verify_arrays(&self, legs: &[Matrix; 3]) -> Result<Outcome> {
        self.run(Verify::new(InputSource::Legs(legs.clone().into())))
    }

    #[doc(hidden)]
    #[deprecated = "use `Job::run` with `command::Verify`"]
    pub fn verify_matrix(&self, matrix: &Matrix) -> Result<Outcome> {
        self.run(Verify::new(InputSource::Matrix(matrix.clone())))
    }

    #[doc(hidden)]
    #[deprecated = "use `Job::run` with `command::Optimize`"]
    pub fn optimize(
        &self,
        input: impl Into<InputSource>,
        options: OptimizeOptions,
    ) -> Result<Outcome> {
        options.check()?;
        let OptimizeOptions {
            method,
            draw,
            demands,
            ..
        } = options;
        self.run(Optimize {
            in_place: demands.in_place,
            input_bits: None,
            input: input.into(),
            method,
            draw,
            cost: demands.cost,
            max_depth: demands.max_depth,
            front: false,
        })
    }

    #[doc(hidden)]
    #[deprecated = "use `Job::run` with `command::Bound`"]
    pub fn bound(&self, input: impl Into<InputSource>, options: &Bounding) -> Result<Outcome> {
        let Bounding { method, orbit, lp } = options.clone();
        self.run(Bound {
            input: input.into(),
            method,
            orbit,
            lp,
        })
    }

    #[doc(hidden)]
    #[deprecated = "use `Job::run` with `command::Lift`"]
    pub fn lift(&self, input: impl Into<InputSource>, lifting: &Lifting) -> Result<Outcome> {
        let Lifting {
            onto,
            coefficients,
            solver,
            dimacs,
        } = lifting.clone();
        self.run(Lift {
            input: input.into(),
            onto,
            coefficients,
            solver,
            dimacs,
        })
    }

    #[doc(hidden)]
    #[deprecated = "use `Job::run` with `command::Search`"]
    pub fn search(&self, given: &[InputSource], searching: &Searching) -> Result<Outcome> {
        let Searching {
            options,
            demands,
            no_atlas,
            collection,
        } = searching.clone();
        self.run(Search {
            starts: given.into(),
            no_atlas,
            target: options.target,
            rank: options.rank,
            shape: options.shape,
            ternary: options.ternary,
            cost: demands.cost,
            max_depth: demands.max_depth,
            max_growth: demands.max_growth,
            collect: collection,
            collect_limit: options.collect,
        })
    }

    #[doc(hidden)]
    #[deprecated = "use `Job::run` with `command::Best`"]
    pub fn best(&self, shape: Shape, rank: Option<usize>) -> Result<Outcome> {
        self.run(Best {
            rank,
            ..Best::new(shape)
        })
    }

    #[doc(hidden)]
    #[deprecated = "use `Job::run` with `command::ListRecords`"]
    pub fn records(&self) -> Result<Records> {
        self.run(ListRecords::default())
    }

    #[doc(hidden)]
    #[deprecated = "use `Job::run` with `command::Sweep`"]
    pub fn sweep(&self, paths: &[PathBuf], sweeping: &Sweeping) -> Result<SweepResult> {
        let Sweeping {
            treatments,
            draw,
            keep,
            classes,
            shard,
        } = sweeping.clone();
        self.run(Sweep {
            paths: paths.into(),
            tasks: treatments,
            draw,
            keep,
            classes,
            shard,
        })
    }

    #[doc(hidden)]
    #[deprecated = "use `Job::run` with `command::Export`"]
    pub fn export(&self, input: impl Into<InputSource>, to: ExportFormat) -> Result<Outcome> {
        self.run(Export::new(input, to))
    }

    #[doc(hidden)]
    #[deprecated = "use `Job::run` with `command::Schedule`"]
    pub fn schedule(&self, input: impl Into<InputSource>, to: ScheduleFormat) -> Result<Outcome> {
        self.run(Schedule {
            input: input.into(),
            to,
        })
    }

    #[doc(hidden)]
    #[deprecated = "use `Job::run` with `command::Multiply`"]
    pub fn multiply(&self, input: impl Into<InputSource>, factors: Factors) -> Result<Outcome> {
        self.run(Multiply::new(input, factors))
    }
}
