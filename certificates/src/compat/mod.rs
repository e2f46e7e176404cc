//! The names of earlier releases, which convert to and from the types that the kernel uses. Nothing
//! inside uses them.
#![allow(deprecated, missing_docs)]

mod certificates;
mod evidence;
mod specs;
mod verified;

pub use certificates::{Certificate, FullCertificate};
pub use evidence::{BoundModThree, LowerBound, NoLift, NoLiftModFour, Scope};
pub use specs::{Goal, Problem};
