//! Why a job gave no result.

use fewadds_certificates::{Cause, Rejection, Severity};
use thiserror::Error;

/// Why a job gave no result.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum Failure {
    /// The job does not apply to this input or these options.
    #[error("{0}")]
    Unsuitable(String),
    /// The budget ended before there was an answer.
    #[error("undecided: {0}")]
    Undecided(String),
    /// A solver contradicted the kernel or another solver. This is a bug in `fewadds`.
    #[error("internal error, please report it: {0}")]
    Internal(String),
}

impl From<Rejection> for Failure {
    /// The kernel's verdict on what a solver made.
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::WorkLimit => Self::Undecided(rejection.to_string()),
            Rejection::TooLarge { .. } => Self::Unsuitable(rejection.to_string()),
            _ => Self::Internal(format!("the kernel refused a solver's result: {rejection}")),
        }
    }
}

impl Cause for Failure {
    fn says_of_input(&self) -> Option<Severity> {
        match self {
            Self::Unsuitable(_) => Some(Severity::Unusable),
            Self::Undecided(_) => Some(Severity::Undecided),
            Self::Internal(_) => None,
        }
    }
}
