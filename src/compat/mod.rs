//! The names of earlier releases, which convert to the commands and to the types in use. Nothing
//! inside uses them.
#![allow(deprecated, missing_docs)]

mod functions;
mod methods;

pub use fewadds_certificates::{Goal, Problem};
pub use fewadds_solvers::{
    Demands, Failure, Growth, LiftOptions, Optimized, Schedule, Searched, Settings, Wanted, bound,
    bound_orbit, lift, lift_with, optimize, optimize_with, schedule, search, search_with,
};
pub use functions::{
    ReadOptions, best, export, export_text, read, read_text, read_with, report, save, verify,
};
pub use methods::{Bounding, Lifting, Searching, Sweeping};

// What has moved from the root to a module, or has a new name. An alias of an enum would hide
// its variants from `use`.
pub use crate::job::InputSource as Given;
pub use crate::options::{
    Alpha, BoundMethod, Claims, Coefficients, Cost, Draw, Entries, ExportFormat as Export, Factors,
    Format, Keep, LiftSolver, Method, OptimizeOptions, PotentialOptions, ScheduleFormat,
    SearchOptions, Shard, SweepTask as Treatment, Third, read_tensor,
};
pub use crate::program::{
    Basis, Circuit, Counts, Form, Gate, Leg, LegProgram, Matrix, Number, Op, Program, Ring, Shape,
    Signed, Tensor, Value,
};
pub use crate::results::{Input, LegReport, Records, Summary, Verdict};

#[deprecated = "use `results::SweepResult`"]
pub type Swept = crate::results::SweepResult;
#[deprecated = "use `results::SweepCounts`"]
pub type Tally = crate::results::SweepCounts;
