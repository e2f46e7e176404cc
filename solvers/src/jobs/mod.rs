//! The jobs: each takes a checked program through some methods, and returns another.

pub(crate) mod atlas;
pub(crate) mod bound;
pub(crate) mod front;
mod in_place;
pub(crate) mod lift;
pub(crate) mod optimize;
pub(crate) mod orbit;
pub(crate) mod polish;
pub(crate) mod polynomials;
pub(crate) mod prove;
pub(crate) mod schedule;
pub(crate) mod search;
pub(crate) mod shallow;
mod sharing;
