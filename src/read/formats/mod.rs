//! The formats that can be read, and how they are told apart by their content.
//!
//! A new format is a file with a `read` function, a variant of [`Format`] and a line in `detect`.

mod blocks;
mod brackets;
mod exp;
mod flat;
mod json;
mod linear_listing;
mod listing;
mod matrix;
mod plinopt;
mod tab;

use std::collections::HashMap;

use clap::ValueEnum;
use fewadds_certificates::{Certificate, Rejection};
use serde::de::IgnoredAny;

pub(super) use matrix::parse as parse_matrix;

use super::names::{Name, side_by_side};
use super::{ReadOptions, Source};
use crate::Result;
use crate::input::Content;

/// A format that can be read. `docs/formats.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// A fewadds certificate
    Certificate,
    /// Catalogue JSON: the three legs
    #[value(alias = "catalogue", alias = "catalogue-json")]
    Json,
    /// The catalogue's reduced JSON: a program
    #[value(alias = "reduced")]
    ReducedJson,
    /// `n m p r`, then the legs as one run of numbers
    #[value(alias = "txt")]
    Flat,
    /// Three matrices side by side for each product
    Tab,
    /// One product of three forms to a line
    Exp,
    /// Mathematica's nested lists
    #[value(alias = "mathematica", alias = "m")]
    Nested,
    /// A Maple TriadSet
    #[value(alias = "mpl")]
    Maple,
    /// U, V and W between `#` lines
    #[value(alias = "hash")]
    FastMatmul,
    /// PLinOpt's .slp and .sms files
    #[value(alias = "slp", alias = "sms")]
    Plinopt,
    /// Assignments over a11, b11 and c11
    Listing,
    /// A plain matrix
    Matrix,
    /// Assignments over x0 and y0, for a plain matrix
    #[value(alias = "xor-listing")]
    Xor,
}

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Content> {
    let read = match options.format.map_or_else(|| detect(source, options), Ok)? {
        Format::Certificate => return read_certificate(source),
        Format::Json => json::read_scheme,
        Format::ReducedJson => json::read_reduced,
        Format::Flat => flat::read,
        Format::Tab => tab::read,
        Format::Exp => exp::read,
        Format::Nested => brackets::read_nested,
        Format::Maple => brackets::read_maple,
        Format::FastMatmul => blocks::read,
        Format::Plinopt => plinopt::read,
        Format::Listing => listing::read,
        Format::Matrix => matrix::read,
        Format::Xor => linear_listing::read,
    };
    Ok(Content::Program(Box::new(read(source, options)?)))
}

fn read_certificate(source: &Source) -> Result<Content> {
    let certificate = Certificate::from_json(&source.data).map_err(|rejection| {
        let offset = match &rejection {
            Rejection::BadJson { line, .. } => Some(source.offset_of(*line, 1)),
            Rejection::BadLine { text, .. } => source.find_string(text),
            _ => None,
        };
        source.place(rejection.into(), offset)
    })?;
    Ok(Content::Certificate(Box::new(certificate)))
}

fn detect(source: &Source, options: &ReadOptions) -> Result<Format> {
    let data = source.data.trim();
    let Some(first_line) = source.lines().next() else {
        return Err(source.error(0, "the file holds no scheme, only blank lines, comments or prose"));
    };
    let opening = |text: &str| text.chars().filter(|c| !c.is_whitespace()).take(2).collect::<String>();
    let is_list = |text: &str| matches!(&*opening(text), "{{" | "[[");
    // Entry names settle it wherever they stand, since a program may start with other names.
    let names = || {
        data.split(|c: char| !(c.is_ascii_alphanumeric() || "_{[".contains(c)))
            .filter(|word| !word.is_empty())
    };
    let parts = |word| {
        side_by_side(str::trim_start_matches(word, |c: char| !c.is_ascii_alphabetic()))
            .into_iter()
            .map(Name::parse)
    };
    let has_name = |letters: &[&str]| {
        names().flat_map(parts).any(|name| {
            name.index_after(letters).is_some()
                || (name.leg().is_some() && letters.contains(&&*name.stem.to_lowercase()))
        })
    };
    Ok(match first_line.words().count() {
        _ if matches!(&*opening(data), "{\"" | "{}" | "{'") => detect_json(data),
        _ if is_list(data) || data.split_once('=').is_some_and(|(_, value)| is_list(value)) => Format::Nested,
        _ if data.as_bytes().windows(8).any(|word| word.eq_ignore_ascii_case(b"TriadSet")) => Format::Maple,
        _ if first_line.text.contains('|') || (data.contains('|') && !data.contains(char::is_alphabetic)) => {
            Format::Tab
        }
        _ if data.contains('=')
            || ["\\gets", "\\leftarrow", "\\coloneqq"].iter().any(|sign| data.contains(sign)) =>
        {
            match () {
                () if options.matrix.is_some() => Format::Xor,
                () if has_name(&["i"]) && has_name(&["o"]) => Format::Plinopt,
                () if has_name(&["a"]) || has_name(&["b"]) || !has_name(&["x"]) => Format::Listing,
                () => Format::Xor,
            }
        }
        _ if first_line.text.contains(['a', 'A']) && has_name(&["a"]) => Format::Exp,
        _ if blocks::is_blocks(source) => Format::FastMatmul,
        3 if matrix::is_sparse(source) && first_line.text.contains(char::is_alphabetic) => Format::Plinopt,
        _ if !first_line
            .words()
            .take(4)
            .all(|word| word.text.starts_with(|c: char| c.is_ascii_digit() || c == '+')) =>
        {
            return Err(unknown(source, first_line.offset));
        }
        1 | 2 => Format::Matrix,
        3 if source.lines().last().is_some_and(|line| line.words().map(|word| word.text).eq(["0"; 3])) => {
            Format::Plinopt
        }
        _ if first_line.words().take(4).all(|word| word.text != "0") => Format::Flat,
        _ => return Err(unknown(source, first_line.offset)),
    })
}

fn unknown(source: &Source, offset: usize) -> crate::Error {
    source.error(offset, "this starts like no known format; name one with --format (a plain matrix needs `rows columns` above its rows)")
}

fn detect_json(data: &str) -> Format {
    let keys: Option<HashMap<String, IgnoredAny>> = serde_json::from_str(data).ok();
    // A damaged file goes to the reader that can say what is wrong with it.
    let has_key = |key: &str| {
        keys.as_ref().map_or_else(|| data.contains(&format!("\"{key}\"")), |keys| keys.contains_key(key))
    };
    if has_key("program") || (has_key("format") && !has_key("u")) {
        Format::Certificate
    } else if data.contains("\"index\"") || data.contains("\"INDEX\"") {
        Format::ReducedJson
    } else {
        Format::Json
    }
}
