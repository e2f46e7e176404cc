//! The ground floor: the atlas, and the writing of files.

pub(crate) mod atlas;
pub(crate) mod collection;
pub(crate) mod files;
pub(crate) mod hardware;
pub(crate) mod plots;
