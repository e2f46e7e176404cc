//! The readers of `fewadds`: from a file in any published format to a program that the kernel has
//! checked.
//!
//! A verdict trusts the kernel and this crate, which therefore depends on no solver. Most users
//! want the `fewadds` crate.
//!
//! ```
//! use fewadds_readers::{Opened, Reading};
//!
//! let input = Opened::of_text("dot", "c11 = a11 * b11 + a12 * b21").one(&Reading::default())?;
//! assert_eq!(input.check()?.verified.counts().additions, 1);
//! # Ok::<(), fewadds_readers::Error>(())
//! ```
//!
//! | floor, from the top | does |
//! |---|---|
//! | `verdict` | hands a claim to the kernel as it is meant, words a failure, and seeks its repair |
//! | `inputs` | opens a file or a built-in, and picks the program that is asked for |
//! | `formats` | tells the kind of a file, and reads it |
//! | `meaning` | makes a scheme or a circuit of names and arrays |
//! | `code` | follows the statements of code and listings |
//! | `claims` | holds what a reader is asked, and what it has found |
//! | `text` | decodes bytes, and settles the dialect |
//! | `support` | errors and packing |
#![forbid(unsafe_code)]

mod claims;
mod code;
mod formats;
mod inputs;
mod meaning;
mod support;
mod text;
mod verdict;

pub use claims::request::{Entries, Third};
pub use formats::{Format, companions_of, may_be_companion};
pub use inputs::builtin::parse_shape;
pub use inputs::input::Input;
pub use inputs::opened::{Opened, read_matrix};
pub use inputs::reading::Reading;
pub use inputs::tensors::{is_family, read_tensor};
pub use support::diagnosis::{Diagnosis, Repair};
pub use support::error::{Error, ErrorKind, Result, Suggestion, printable};
pub use support::field::BinaryField;
pub use support::message::Setting;
pub use support::names::name_of;
pub use support::packing;
pub use support::transposed::from_transposed;
pub use text::file::{File, Neighbours};
pub use verdict::Checked;
pub use verdict::arrays::{check_legs, check_matrix};
pub use verdict::basis::in_basis;
pub use verdict::catalogue::naive_additions;
