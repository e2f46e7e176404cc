//! Finds the fewest additions for a fast matrix multiplication scheme, and proves what it finds.
//!
//! ```
//! use fewadds::{Budget, Method, Settings};
//!
//! let laderman = fewadds::verify(&fewadds::read("@laderman")?)?;
//! let settings = Settings { budget: Budget::of_steps(100_000), ..Settings::default() };
//! let best = fewadds::optimize(&laderman, Method::Auto, &settings, &())?.best;
//! assert_eq!((laderman.counts().additions, best.counts().additions), (98, 62));
//! assert!(best.is_optimal());
//! # Ok::<(), fewadds::Error>(())
//! ```
//!
//! Search is never trusted. Only the kernel can make a [`Verified`], every job takes one and
//! returns one, and nothing else can be reported, saved or exported.
//!
//! The functions work on programs in memory. A [`Job`] does all that a command does, with its files and its
//! report. Nothing here prints or exits, and without the default feature `cli` none of the command is built.

#[cfg(feature = "cli")]
mod cli;
mod export;
mod jobs;
mod read;
mod report;
mod shared;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{Reply, call, main, run_command};
pub use export::{Export, export, export_text};
pub use fewadds_certificates::{
    Basis, Circuit, Counts, Form, Gate, Leg, LegProgram, Matrix, Number, Op, Program, Ring, Shape, Signed,
    Spec, Tensor, Value, Verified,
};
pub use fewadds_solvers::{
    Alpha, BoundMethod, Budget, Coefficients, Cost, Demands, Draw, Failure, Growth, LiftOptions, LiftSolver,
    Method, Observer, OptimizeOptions, Optimized, PotentialOptions, Schedule, SearchOptions, Searched,
    Settings, Wanted, bound, bound_orbit, lift, lift_with, optimize, optimize_with, schedule, search,
    search_with,
};
pub use jobs::job::{
    Bounding, Factors, Given, Job, Lifting, Listener, Outcome, Records, ScheduleFormat, Searching, Sweeping,
    Swept, Verdict,
};
pub use jobs::sweep::{Keep, Shard, Summary, Tally, Treatment, report};
pub use jobs::verify::{Claims, verify};
pub use read::{
    Entries, Format, Input, ReadOptions, Reading, Third, read, read_matrix, read_tensor, read_text, read_with,
};
pub use report::{LegReport, Report};
pub use shared::atlas::best;
pub use shared::error::{Error, ErrorKind, Result};
pub use shared::files::save;
