//! The searches of `fewadds`: heuristics, exhaustive search, SAT and ILP.
//!
//! Nothing here is trusted. Every job takes a [`Verified`](fewadds_certificates::Verified) program
//! and returns another, so each result has passed the kernel. Most users want the `fewadds` crate.

mod arithmetic;
mod bit_row;
mod bound;
mod budget;
mod circuits;
mod exact;
mod failure;
mod lift;
mod linear;
mod local;
mod optimize;
mod plan;
mod potential;
mod random;
mod run;
mod sat;
mod search;
mod start;
mod ternary;
mod value_set;

pub use bound::{BoundMethod, lp_model};
pub use budget::{Budget, Observer};
pub use failure::Failure;
pub use lift::{LiftOptions, LiftSolver, lift, lift_formula};
pub use optimize::{Method, Optimized, bound, optimize};
pub use potential::{Alpha, PotentialOptions};
pub use run::Settings;
pub use search::{SearchOptions, Searched, search};

/// The inner routines, for benchmarks and tests. They may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::circuits::transpose;
    pub use crate::exact::{Exhausted, solve_exactly};
    pub use crate::potential::{
        InstructionSet, PotentialCounter, greedy_potential, greedy_potential_by_definition, random_basis,
    };
}
