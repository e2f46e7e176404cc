//! What a reader is asked, and the claim that it makes of a file.

pub(crate) mod builder;
pub(crate) mod claim;
pub(crate) mod families;
pub(crate) mod request;
pub(crate) mod sample;
