//! The record of how a program was made.

use serde::{Deserialize, Serialize};

/// How a program was made. The checker carries this along and relies on none of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Provenance {
    /// The tool and its version.
    pub tool: String,
    /// The command and its method.
    pub method: String,
    /// The seed of a random search.
    pub seed: Option<u64>,
    /// The steps that a search had taken.
    pub steps: Option<u64>,
    /// The SHA-256 of the input, in hexadecimal.
    pub input_sha256: Option<String>,
}

impl Provenance {
    /// Made by `method`, in this version of the tool.
    pub fn by(method: &str) -> Self {
        Self {
            tool: concat!("fewadds ", env!("CARGO_PKG_VERSION")).into(),
            method: method.into(),
            ..Self::default()
        }
    }
}
