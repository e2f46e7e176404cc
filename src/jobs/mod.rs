//! The jobs that work on files: checking an input, saving a result, sweeping, multiplying.

pub(crate) mod atlas;
pub(crate) mod job;
pub(crate) mod keeper;
pub(crate) mod multiply;
pub(crate) mod notes;
pub(crate) mod output;
mod starts;
pub(crate) mod sweep;
pub(crate) mod verify;
