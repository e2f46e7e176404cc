//! Evidence for lower bounds and against lifts, with the formulas and the LRAT proofs that both
//! use.

pub mod bound;
pub mod cnf;
pub mod lift;
pub(crate) mod lrat;
