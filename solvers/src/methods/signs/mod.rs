//! Finds signs for what is known mod 2: for the graph of a leg, or for a whole scheme.

mod backtrack;
mod fitting;
mod leg;
mod scheme;

pub(crate) use leg::{lift_by_backtracking, lift_leg};
pub(crate) use scheme::lift_scheme;

/// Who finds the signs of a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LiftSolver {
    /// varisat.
    Sat,
    /// The paper's backtracking. Its "no" is confirmed by SAT, which leaves a proof.
    Backtrack,
    /// Both; a disagreement is an internal error.
    #[default]
    Both,
}

pub(crate) enum Signs<Lifted, Proof> {
    Found(Lifted),
    Impossible(Proof),
    Undecided,
}
