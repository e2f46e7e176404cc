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

mod cli;
mod export;
mod jobs;
mod read;
mod report;
mod shared;

#[doc(hidden)]
pub use cli::main;
pub use export::{Export, export, export_text};
pub use fewadds_certificates::{Basis, Counts, Leg, Ring, Shape, Verified};
pub use fewadds_solvers::{
    Alpha, BoundMethod, Budget, Coefficients, Cost, Demands, Draw, Failure, Growth, LiftOptions, LiftSolver,
    Method, Observer, OptimizeOptions, Optimized, PotentialOptions, Schedule, SearchOptions, Searched,
    Settings, Wanted, bound, bound_orbit, lift, lift_with, optimize, optimize_with, schedule, search,
    search_with,
};
pub use jobs::verify::verify;
pub use read::{Format, Input, ReadOptions, read, read_text, read_with};
pub use report::{LegReport, Report};
pub use shared::atlas::best;
pub use shared::error::{Error, ErrorKind, Result};
pub use shared::files::save;
