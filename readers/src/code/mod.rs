//! The middle stages of reading a listing or code: tokens, statements, and what the statements
//! compute.
//!
//! Nothing is ever run, and nothing is guessed about code. A function or a script is followed on
//! symbols only if the meaning of each of its statements is known in full. `docs/grammar.md` lists
//! those.

pub(crate) mod follow;
pub(crate) mod globals;
mod latex;
mod macros;
pub(crate) mod names;
mod numeric;
mod order;
pub(crate) mod outline;
pub(crate) mod syntax;
pub(crate) mod table;
pub(crate) mod tokens;
mod writes;
