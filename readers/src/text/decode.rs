//! From bytes to text: encodings, line ends and look-alike characters.

use crate::support::error::{Error, Result};

pub(super) fn decode(bytes: &[u8]) -> Result<String> {
    let utf16 = |units: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = units.as_chunks::<2>();
        let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
        match String::from_utf16(&units) {
            Ok(text) if rest.is_empty() => Ok(text),
            _ => Err(Error::unusable(
                "the file starts as UTF-16, but is not valid UTF-16",
            )),
        }
    };
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(Error::unusable("the file is in UTF-32; save it as UTF-8"));
        }
        [0xff, 0xfe, ..] | [1..=127, 0, _, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=127, 0, _, ..] => utf16(bytes, u16::from_be_bytes)?,
        // A byte of a legacy code page is harmless in a comment, and anywhere else it is refused.
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    if text.contains('\0') {
        return Err(Error::unusable(
            "this is a binary file, not text (an archive is read by `fewadds sweep`)",
        ));
    }
    Ok(plain_characters(text))
}

/// Replaces the characters of word processors and PDF files by their plain twins.
fn plain_characters(text: String) -> String {
    if text.is_ascii() && !text.contains(['\r', '\x1a']) {
        return text;
    }
    let plain = |c: char| match c {
        '\u{feff}' | '\u{200b}' | '\u{2060}' | '\x1a' => None,
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '−' | '–' | '—' | '‐' | '‑' => Some('-'),
        '·' | '×' | '⋅' | '∗' | '∙' | '•' => Some('*'),
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10),
        '⎡' | '⎢' | '⎣' => Some('['),
        '⎤' | '⎥' | '⎦' => Some(']'),
        '⊕' => Some('^'),
        '∧' => Some('&'),
        '≔' | '←' => Some('='),
        '′' | '’' => Some('\''),
        c if c.is_whitespace() && !c.is_ascii() => Some(' '),
        c => Some(c),
    };
    text.replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .chars()
        .filter_map(plain)
        .collect()
}
