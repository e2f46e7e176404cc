//! The walks on value sets. Each is paused between rounds, so that a runner can share its budget.

mod basis_change;
mod episodes;
mod row_shifts;
mod shallow_walker;
mod walker;

pub(crate) use basis_change::{shorten_basis_change, try_generator_swap};
pub(crate) use episodes::Episodes;
pub(crate) use row_shifts::WithRowShifts;
pub(crate) use shallow_walker::{Lowering, Pace, ShallowWalker};
pub(crate) use walker::Walker;
