//! The middle stages of reading a listing or code.
//!
//! `tokens`, `outline` and `syntax` cut and parse the text. A listing then goes to its own short
//! evaluator. For code, the `front` end of its language makes a typed `tree`, which one
//! `interpreter` follows on symbols. Nothing is ever run, and nothing is guessed about code:
//! `docs/grammar.md` lists what is read.

pub(crate) mod follow;
mod front;
pub(crate) mod globals;
mod interpreter;
mod latex;
mod listing;
mod macros;
pub(crate) mod names;
mod numeric;
pub(crate) mod outline;
pub(crate) mod run;
pub(crate) mod syntax;
pub(crate) mod table;
pub(crate) mod tokens;
pub(crate) mod tree;
