//! The record of how a program was made.

use serde::{Deserialize, Serialize};

/// The SHA-256 of `@best`, which stands for the atlas where an input has that of its bytes.
const ATLAS_SHA256: &str = "0496eb4133499cc40bcb97b630db3b1f08354211c91f5e8681800f0979bc3bb7";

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
    /// The SHA-256 of the input that it descends from, in hexadecimal.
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

    /// Taken from the atlas, which built it of these `parts`.
    pub fn of_atlas(parts: &str) -> Self {
        Self {
            input_sha256: Some(ATLAS_SHA256.into()),
            ..Self::by(&format!("atlas: {parts}"))
        }
    }

    /// Whether the program is one of the atlas, or descends from one.
    pub fn is_from_atlas(&self) -> bool {
        self.input_sha256.as_deref() == Some(ATLAS_SHA256)
    }
}
