//! The names of choices, as flags and files spell them.

use serde::Serialize;

/// The name of a variant that has no fields.
pub fn name_of(choice: impl Serialize) -> String {
    serde_json::json!(choice)
        .as_str()
        .unwrap_or_default()
        .into()
}
