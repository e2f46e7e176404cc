//! First looks at a text, which several formats need in order to tell their own files.

use crate::code::names::{Name, side_by_side};
use crate::text::source::{Source, Span};

/// The first characters of `text` that are no spaces.
pub(super) fn opening(text: &str, length: usize) -> String {
    text.chars()
        .filter(|c| !c.is_whitespace())
        .take(length)
        .collect()
}

pub(super) fn is_object(source: &Source) -> bool {
    matches!(&*opening(&source.data, 2), "{\"" | "{}" | "{'")
}

pub(super) fn assigns(source: &Source) -> bool {
    source.data.contains('=')
        || ["\\gets", "\\leftarrow", "\\coloneqq"]
            .iter()
            .any(|sign| source.data.contains(sign))
}

/// Whether the text assigns or returns anything.
pub(super) fn computes(source: &Source) -> bool {
    assigns(source) || (!source.dialect.is_notation() && source.data.contains("return"))
}

/// Whether some name is one of `letters` with an index, as in `a11`, `A_{1,1}` and `a[0]`.
pub(super) fn has_indexed(source: &Source, letters: &str) -> bool {
    let bytes = source.data.as_bytes();
    let is_letter = |at: &usize| {
        letters
            .as_bytes()
            .contains(&bytes[*at].to_ascii_lowercase())
    };
    let starts_name =
        |at: &usize| *at == 0 || !(bytes[at - 1].is_ascii_alphabetic() || bytes[at - 1] == b'_');
    let has_index = |at: usize| {
        bytes[at + 1..]
            .iter()
            .take(6)
            .find(|byte| !b"_{[( ".contains(byte))
            .is_some_and(u8::is_ascii_digit)
    };
    (0..bytes.len())
        .filter(is_letter)
        .filter(starts_name)
        .any(has_index)
}

/// Whether the first line has an entry of A.
pub(super) fn starts_with_entry(source: &Source) -> bool {
    let words = source.lines().take(1).flat_map(|line| {
        line.text
            .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
    });
    words
        .flat_map(side_by_side)
        .any(|word| Name::plain(word).stem().eq_ignore_ascii_case("a"))
        && has_indexed(source, "a")
}

/// The first words of the first line, if they are all numbers that are not negative.
pub(super) fn first_numbers(source: &Source) -> Option<Vec<&str>> {
    let words: Vec<&str> = source
        .lines()
        .next()?
        .words()
        .take(5)
        .map(|word| word.text)
        .collect();
    words
        .iter()
        .take(4)
        .all(|word| word.starts_with(|c: char| c.is_ascii_digit() || c == '+'))
        .then_some(words)
}

/// `lines` cut before each that `starts`. What stands before the first stays with it.
pub(super) fn sections<'l, 'a>(
    lines: &'l [Span<'a>],
    starts: impl Fn(&Span) -> bool,
) -> Vec<&'l [Span<'a>]> {
    let ends = (0..lines.len())
        .filter(|&at| starts(&lines[at]))
        .skip(1)
        .chain([lines.len()]);
    ends.scan(0, |start, end| {
        Some(&lines[std::mem::replace(start, end)..end])
    })
    .collect()
}

/// Whether `line` starts with `words`, in any case.
pub(super) fn starts_with(line: &Span, words: &str) -> bool {
    line.text
        .trim_start()
        .get(..words.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(words))
}

/// The language of a text, if it is one that people write such programs in, and that is not read.
pub(super) fn foreign_language(source: &Source) -> Option<&'static str> {
    /// Both languages say what they are at the top of a file.
    const LINES: usize = 100;
    let name = source.name.to_ascii_lowercase();
    let has_line = |start: &str, part: &str| {
        let mut lines = source
            .text
            .lines()
            .take(LINES)
            .filter(|line| line.len() < 200);
        lines.any(|line| {
            let line = line.trim().to_ascii_lowercase();
            line.starts_with(start) && line.contains(part)
        })
    };
    let is_vhdl =
        has_line("library ieee", ";") || (has_line("entity ", " is") && has_line("port", "("));
    if name.ends_with(".go") || (has_line("package ", "") && has_line("func ", "(")) {
        Some("Go")
    } else if name.ends_with(".vhd") || name.ends_with(".vhdl") || is_vhdl {
        Some("VHDL")
    } else {
        None
    }
}
