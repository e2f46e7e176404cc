//! The middle stages of reading a listing: tokens, statements, and what the statements compute.
//!
//! Nothing is ever run. Straight-line assignments are followed on symbols. Any other statement
//! leaves unread the names that it may write, and an output that depends on one of those is refused.

mod arithmetic;
mod calls;
mod effects;
pub(crate) mod items;
mod latex;
mod macros;
pub(crate) mod names;
mod order;
pub(crate) mod outline;
pub(crate) mod run;
mod scope;
pub(crate) mod syntax;
pub(crate) mod table;
pub(crate) mod tokens;
