//! The trusted kernel of `fewadds`: programs, certificates and their exact checker.
//!
//! Only [`Verified::new`] and [`Unchecked::check`] make a [`Verified`], and nothing else is
//! printed or saved. The crate has no solver, no floating point, no randomness and no `unsafe`.
//! Its floors, from the top, are `budgeting`, `verified`, `evidence`, `program` and `algebra`. The
//! first only decides which evidence is checked when, and need not be trusted.
//!
//! ```
//! use fewadds_certificates::{Op, Program, Ring, Shape, Spec, Value, Verified};
//!
//! let spec = Spec::Product(Shape::new(1, 1, 1)?);
//! let program = Program::fixed(vec![Op::Multiply(Value(0), Value(1))], vec![Value(2)]);
//! assert_eq!(Verified::new(spec, Ring::Z, program)?.counts().rank, 1);
//! # Ok::<(), fewadds_certificates::Rejection>(())
//! ```
#![forbid(unsafe_code)]
#![deny(clippy::float_arithmetic)]

mod algebra;
mod budgeting;
mod compat;
mod evidence;
mod program;
mod verified;

pub use algebra::form::{Form, Matrix};
pub use algebra::limits;
pub use algebra::modulus::Modulus;
pub use algebra::number::Number;
pub use algebra::rejection::{Cause, Hint, Rejection, Severity, WrongOutput};
pub use algebra::ring::{Prime, Ring};
#[doc(hidden)]
#[allow(deprecated)]
pub use compat::{Certificate, FullCertificate, Goal, Problem};
pub use evidence::cnf;
pub use program::circuit::{Circuit, Gate, LegProgram};
pub use program::families::Term;
pub use program::in_place::Wires;
pub use program::layout::{Counts, Tally};
pub use program::lines::{Op, Program, Signed, Value};
pub use program::notation::{Listing, spell};
pub use program::shape::{Basis, Leg, Shape};
pub use program::shifts::Width;
pub use program::spec::Spec;
pub use program::tensor::Tensor;
pub use verified::Verified;
pub use verified::certificate::{FORMAT_NAME, FORMAT_VERSION, Unchecked};
pub use verified::provenance::Provenance;

/// Lower bounds on the additions of a program, and the evidence for them.
pub mod bound {
    #[doc(hidden)]
    #[allow(deprecated)]
    pub use crate::compat::{BoundModThree, LowerBound, Scope};
    pub use crate::evidence::bound::*;
}

/// Proofs that a scheme or a program over F2 has no lift.
pub mod lift {
    #[doc(hidden)]
    #[allow(deprecated)]
    pub use crate::compat::{NoLift, NoLiftModFour};
    pub use crate::evidence::lift::*;
}
