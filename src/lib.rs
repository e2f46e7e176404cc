//! Finds the fewest additions for a fast matrix multiplication scheme, and proves what it finds.
//!
//! A [`Job`] holds the settings, and runs any [`command`]. The [`Outcome`] has a checked program
//! and its [`Report`].
//!
//! ```
//! use fewadds::Job;
//! use fewadds::command::Optimize;
//!
//! let mut job = Job::default();
//! job.budget.steps = Some(100_000);
//! let outcome = job.run(Optimize::new("@laderman"))?;
//! assert_eq!(outcome.report.input_additions, Some(98));
//! assert_eq!(outcome.report.additions, Some(62));
//! assert!(outcome.report.optimal);
//! # Ok::<(), fewadds::Error>(())
//! ```
//!
//! Search is never trusted. Only the kernel can make a [`Verified`] program, and nothing else is
//! reported, saved or exported. The library never prints or exits, and without the default feature
//! `cli` none of the command line is built.

#[cfg(feature = "cli")]
mod cli;
mod commands;
mod compat;
mod export;
mod job;
mod report;
mod shared;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{Reply, call, main, run_command};
#[doc(hidden)]
#[allow(deprecated)]
pub use compat::*;
pub use fewadds_certificates::Verified;
pub use fewadds_readers::{Error, ErrorKind, Reading, Result, Setting, Suggestion};
pub use fewadds_solvers::{Budget, Observer};
pub use job::{Command, Details, InputSource, Job, Listener, Outcome};
pub use report::Report;

/// The commands, each a struct with its options as fields.
pub mod command {
    pub use crate::commands::{
        Best, Bound, Export, Lift, ListRecords, Multiply, Optimize, Schedule, Search, Summarize,
        Sweep, Verify, VerifyAll,
    };
}

/// The values that the fields of a command or of a [`Reading`] take.
pub mod options {
    pub use fewadds_readers::{BinaryField, Entries, Format, Third, read_matrix, read_tensor};
    pub use fewadds_solvers::{
        Alpha, BoundMethod, Coefficients, Cost, Criteria, Draw, LiftSolver, Method,
        OptimizeOptions, PotentialOptions, SearchOptions,
    };

    pub use crate::commands::{Claims, Factors, Keep, ScheduleFormat, Shard, SweepTask};
    pub use crate::export::ExportFormat;
}

/// The parts of a result, and the results of the commands that have no single [`Outcome`].
pub mod results {
    pub use fewadds_readers::{Diagnosis, Input, Repair};

    pub use crate::commands::{Records, Summary, SweepResult, Verdict};
    pub use crate::job::{
        AtlasEntry, DepthFront, FrontRow, Multiplication, Operations, SweepCounts,
    };
    pub use crate::report::LegReport;
}

/// A [`Verified`] program as plain data.
pub mod program {
    pub use fewadds_certificates::{
        Basis, Circuit, Counts, Form, Gate, Leg, LegProgram, Matrix, Number, Op, Program, Ring,
        Shape, Signed, Spec, Tensor, Value, Wires,
    };
}
