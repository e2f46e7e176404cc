//! The trusted kernel of `fewadds`: programs, certificates and their exact checker.
//!
//! Only [`Verified::check`] and [`Certificate::check`] make a [`Verified`], and nothing else is
//! printed or saved. The crate has no solver, no floating point, no randomness and no `unsafe`.
//! Its floors, from the top, are `verified`, `evidence`, `program` and `algebra`.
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

mod algebra;
mod evidence;
mod program;
mod verified;

pub use algebra::form::{Form, Matrix};
pub use algebra::limits;
pub use algebra::number::Number;
pub use algebra::rejection::{Hint, Rejection, Severity, WrongOutput};
pub use algebra::ring::{Prime, Ring};
pub use evidence::{bound, cnf, lift};
pub use program::circuit::{Circuit, Gate, LegProgram};
pub use program::families::Term;
pub use program::goal::Goal;
pub use program::layout::{Counts, Tally};
pub use program::lines::{Op, Program, Signed, Value};
pub use program::notation::{Listing, spell};
pub use program::problem::{Basis, Leg, Problem, Shape};
pub use program::tensor::Tensor;
pub use verified::Verified;
pub use verified::certificate::{Certificate, FORMAT_NAME, FORMAT_VERSION, FullCertificate};
pub use verified::provenance::Provenance;
