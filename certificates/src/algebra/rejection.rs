//! Why the checker did not accept something.

use std::fmt;

use thiserror::Error;

use super::number::Number;
use super::ring::Ring;

/// What a rejection means for the claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The claim is shown to be false.
    Refuted,
    /// There is no claim that can be checked.
    Unusable,
    /// The work limit ended the check.
    Undecided,
}

/// A nearby claim that does hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hint {
    /// The outputs are right mod 2.
    HoldsModTwo,
    /// The outputs are those of C, transposed.
    HoldsTransposed,
    /// The outputs are right if the entries commute.
    HoldsIfCommutative,
}

/// The first term in which an output differs from what it should be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WrongOutput {
    /// The ring in which the program was checked.
    pub ring: Ring,
    /// The name of the output.
    pub output: String,
    /// The term, such as `a11*b12`.
    pub term: String,
    /// Its coefficient in the program.
    pub found: Number,
    /// The coefficient that it should have.
    pub expected: Number,
    /// The first line that does not multiply a form in A by a form in B, in that order.
    pub misordered_line: Option<usize>,
    /// What holds instead.
    pub hints: Vec<Hint>,
}

/// Why a program or a certificate is not accepted. A `line` is an index into the program's lines.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message is its documentation")]
pub enum Rejection {
    #[error("{0}")]
    WrongOutput(Box<WrongOutput>),
    #[error("the constant {constant} is no integer, so this is a program over Q, not over Z")]
    NotOverZ { line: usize, constant: Number },
    #[error("false count: {claimed} {what} are claimed, and the program has {counted}")]
    FalseCount {
        what: &'static str,
        claimed: usize,
        counted: usize,
    },
    #[error("the certificate claims a free basis, but {0}")]
    FalseBasis(String),
    #[error("not in place: {0}")]
    NotInPlace(String),
    #[error("the evidence does not hold: {0}")]
    BadEvidence(String),
    #[error("the constant {constant} has no value mod 2")]
    NoValueModTwo { line: usize, constant: Number },
    #[error("a value is used before it is defined")]
    Undefined { line: usize },
    #[error("not a bilinear scheme: this line {what}")]
    NotBilinear { line: usize, what: &'static str },
    #[error("the line {text:?} {fault}")]
    BadLine { text: String, fault: String },
    #[error("{message}")]
    BadJson { message: String, line: usize },
    #[error("{0}")]
    Malformed(String),
    #[error("past the limit of {limit} {what}")]
    TooLarge { what: &'static str, limit: u64 },
    #[error("the evidence could not be checked within the kernel's work limit")]
    WorkLimit,
}

impl Rejection {
    /// What the rejection means for the claim.
    pub fn severity(&self) -> Severity {
        match self {
            Self::WrongOutput(_)
            | Self::NotOverZ { .. }
            | Self::FalseCount { .. }
            | Self::FalseBasis(_)
            | Self::NotInPlace(_)
            | Self::BadEvidence(_) => Severity::Refuted,
            Self::WorkLimit => Severity::Undecided,
            _ => Severity::Unusable,
        }
    }

    /// The line of the program that is at fault, if one is.
    pub fn line(&self) -> Option<usize> {
        match self {
            Self::WrongOutput(wrong) => wrong.misordered_line,
            Self::NotOverZ { line, .. }
            | Self::NoValueModTwo { line, .. }
            | Self::Undefined { line }
            | Self::NotBilinear { line, .. } => Some(*line),
            _ => None,
        }
    }
}

/// Refuses evidence with `fault` unless `holds`.
pub(crate) fn require(holds: bool, fault: &str) -> Result<(), Rejection> {
    if holds {
        Ok(())
    } else {
        Err(Rejection::BadEvidence(fault.into()))
    }
}

impl fmt::Display for WrongOutput {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            ring,
            output,
            term,
            found,
            expected,
            ..
        } = self;
        if self.misordered_line.is_some() {
            formatter.write_str(
                "this line multiplies in the wrong order (A must stand left, B right); ",
            )?;
        }
        write!(
            formatter,
            "{output} is wrong over {ring}: {term} has coefficient {found}, not {expected}"
        )?;
        for hint in &self.hints {
            formatter.write_str(match hint {
                Hint::HoldsModTwo => "; it holds mod 2",
                Hint::HoldsTransposed => "; it holds with C transposed",
                Hint::HoldsIfCommutative => "; it holds only if the entries commute",
            })?;
        }
        Ok(())
    }
}

/// A reason why there is no result, from the kernel or from a solver.
pub trait Cause: std::fmt::Display {
    /// What it says about the input. `None` for a bug, which says nothing about it.
    fn says_of_input(&self) -> Option<Severity>;
}

impl Cause for Rejection {
    fn says_of_input(&self) -> Option<Severity> {
        Some(self.severity())
    }
}
