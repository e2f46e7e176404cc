//! JSON as people type it, with its faults at their places.

use serde::de::DeserializeOwned;

use crate::support::error::Result;
use crate::text::source::Source;

const NOTEBOOK: &str = "this is a Jupyter notebook; copy the cell with the scheme into a .py file, or write all the code \
                        to one with `jupyter nbconvert --to script`";

pub(crate) fn parse_json<T: DeserializeOwned>(source: &Source) -> Result<T> {
    let parsed = serde_json::from_str(&source.data)
        .or_else(|_| serde_json::from_str(&without_final_separators(&source.data)));
    parsed.map_err(|error| {
        if let Some(offset) = source.find_string("cells")
            && source.find_string("cell_type").is_some()
        {
            return source.error(offset, NOTEBOOK);
        }
        let message = error.to_string();
        source.error(
            source.offset_of(error.line(), error.column()),
            message
                .rsplit_once(" at line ")
                .map_or(&*message, |parts| parts.0),
        )
    })
}

/// Blanks a comma or semicolon that ends a list or the file, which JSON forbids and people type.
fn without_final_separators(data: &str) -> String {
    let is_final = |rest: &str| matches!(rest.trim_start().chars().next(), None | Some(']' | '}'));
    data.char_indices()
        .map(|(at, c)| {
            if matches!(c, ',' | ';') && is_final(&data[at + 1..]) {
                ' '
            } else {
                c
            }
        })
        .collect()
}
