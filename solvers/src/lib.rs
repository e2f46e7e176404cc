//! The searches of `fewadds`: heuristics, exhaustive search, SAT and ILP.
//!
//! Nothing here is trusted. Every job takes a [`Verified`](fewadds_certificates::Verified) program
//! and returns another, so each result has passed the kernel. Most users want the `fewadds` crate.
//! The floors, from the top, are `jobs`, `pipeline`, `methods` and `support`.

mod compat;
mod jobs;
mod methods;
mod pipeline;
mod support;

#[doc(hidden)]
#[allow(deprecated)]
pub use compat::*;
pub use jobs::atlas::{AtlasQuery, Composition, compose, parts_of, turned_to};
pub use jobs::bound::BoundMethod;
pub use jobs::front::{Front, front};
pub use jobs::lift::{Coefficients, LiftOptions, lift_formula, lift_with};
pub use jobs::optimize::{Method, OptimizeOptions, OptimizeResult, optimize_with};
pub use jobs::orbit::bound_orbit;
pub use jobs::polynomials::construct;
pub use jobs::prove::bound;
pub use jobs::schedule::{Schedule, schedule};
pub use jobs::search::{SearchOptions, SearchResult, check_start, search_with};
pub use methods::chains::plain_elimination;
pub use methods::ilp::lp_model;
pub use methods::invariant::class_of;
pub use methods::potential::{Alpha, Draw, PotentialOptions};
pub use methods::signs::LiftSolver;
pub use support::bit_scheme::MAX_ENTRIES as MAX_DESCENT_ENTRIES;
pub use support::budget::{Budget, Observer};
pub use support::criteria::Criteria;
pub use support::failure::Failure;
pub use support::growth::Growth;
pub use support::objective::{Cost, Objective, Standing};
pub use support::run::Settings;

/// The inner routines, for benchmarks and tests. They may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::jobs::optimize::optimize_without;
    pub use crate::methods::chains::eliminate;
    pub use crate::methods::exact::{
        Exhausted, solve_exactly, solve_exactly_mod_three, solve_exactly_on,
    };
    pub use crate::methods::flips::flip_walk;
    pub use crate::methods::hensel::hensel_lifts;
    pub use crate::methods::potential::{
        InstructionSet, PotentialCounter, greedy_potential, greedy_potential_by_definition,
        random_basis,
    };
    pub use crate::pipeline::pipeline_names;
    pub use crate::support::circuits::transpose;
}
