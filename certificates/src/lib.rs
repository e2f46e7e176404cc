//! The trusted kernel of `fewadds`: programs, certificates and their exact checker.
//!
//! Only [`Verified::check`] and [`Certificate::check`] make a [`Verified`], and nothing else is
//! printed or saved. The crate has no solver, no floating point, no randomness and no `unsafe`.
//!
//! ```
//! use fewadds_certificates::{Op, Problem, Program, Ring, Shape, Value, Verified};
//!
//! let problem = Problem::Product(Shape::new(1, 1, 1)?);
//! let program = Program::fixed(vec![Op::Multiply(Value(0), Value(1))], vec![Value(2)]);
//! assert_eq!(Verified::check(problem, Ring::Z, program)?.counts().rank, 1);
//! # Ok::<(), fewadds_certificates::Rejection>(())
//! ```
#![forbid(unsafe_code)]
#![deny(clippy::float_arithmetic)]

pub mod bound;
mod certificate;
mod circuit;
pub mod cnf;
mod echelon;
mod evaluate;
mod expand;
mod form;
mod layout;
pub mod lift;
pub mod limits;
mod lrat;
mod notation;
mod number;
mod problem;
mod program;
mod refute;
mod rejection;
mod verified;

pub use certificate::{Certificate, FORMAT_NAME, FORMAT_VERSION, Provenance};
pub use circuit::{Circuit, Gate, LegProgram};
pub use form::{Form, Matrix};
pub use layout::{Counts, Tally};
pub use notation::{Listing, spell};
pub use number::Number;
pub use problem::{Basis, Leg, Problem, Ring, Shape};
pub use program::{Op, Program, Signed, Value};
pub use rejection::{Hint, Rejection, Severity, WrongOutput};
pub use verified::Verified;
