//! The one way from the problem of a leg to a short circuit:
//!
//! ```text
//! LegProblem → reductions → starts → stages → Circuit
//! ```
//!
//! [`reductions`] cut a problem into parts, [`starts`] give each part its first circuits, and
//! [`stages`] say which walks go on from those. The [`runner`] runs them for all legs at once. Each
//! of the three is a list, and nothing else decides what runs.

mod closing;
mod part;
mod plans;
mod reductions;
mod runner;
mod stages;
mod starts;

pub(crate) use closing::shorten_basis_changes;
pub(crate) use part::counting_floor;
pub(crate) use plans::{shorten_cores, shorten_plan};
pub(crate) use runner::{Runner, Task};

/// The names of all reductions, starts and stages, but for those in place, which have no rivals.
pub fn pipeline_names() -> Vec<&'static str> {
    let mut names = Vec::new();
    names.extend(
        reductions::REDUCTIONS
            .iter()
            .map(|reduction| reduction.name),
    );
    let starts = starts::STARTS.iter().filter(|start| !start.in_place);
    names.extend(starts.map(|start| start.name));
    names.extend(stages::NAMES);
    names
}
