//! Strings in code. Their text is blanked, and the expressions that they interpolate stay.

use std::ops::Range;

use super::dialect::Dialect;

/// The length of the string that `quote` opens at the start of `rest`.
pub(super) fn string_length(rest: &str, quote: &str, dialect: Dialect) -> Option<usize> {
    let ends_with_line = matches!(quote, "\"" | "'") && dialect != Dialect::Rust;
    let bytes = rest.as_bytes();
    let mut at = quote.len();
    while !bytes.get(at..)?.starts_with(quote.as_bytes()) {
        match bytes.get(at)? {
            b'\n' if ends_with_line => return None,
            b'\\' if dialect != Dialect::Matlab => at += 2,
            _ => at += 1,
        }
    }
    Some(at + quote.len())
}

/// Leaves two quotes of the string at `place`. One that interpolates becomes the list of its
/// expressions.
pub(super) fn blank_string(data: &mut [u8], place: Range<usize>, dialect: Dialect) {
    let mut fields = Vec::new();
    if dialect == Dialect::Python {
        let letters = data[..place.start]
            .iter()
            .rev()
            .take_while(|byte| byte.is_ascii_alphanumeric())
            .count();
        let prefix = &mut data[place.start - letters..place.start];
        let spelled = prefix.to_ascii_lowercase();
        if letters <= 2 && spelled.iter().all(|letter| b"rbuf".contains(letter)) {
            prefix.fill(b' ');
            if spelled.contains(&b'f') {
                fields = interpolated(&data[place.clone()], b"{");
            }
        }
    } else if data[place.start] == b'`' {
        fields = interpolated(&data[place.clone()], b"${");
    }
    let string = &mut data[place];
    let original = string.to_vec();
    let last = string.len() - 1;
    string.fill(b' ');
    if fields.is_empty() {
        string[0] = b'"';
        string[last] = b'"';
        return;
    }
    for field in fields {
        string[field.clone()].copy_from_slice(&original[field.clone()]);
        string[field.end] = b',';
    }
    for byte in string.iter_mut().filter(|byte| **byte == b'\'') {
        *byte = b'"';
    }
    string[0] = b'[';
    string[last] = b']';
}

/// The places of the expressions that `opener` starts in `string`, without Python's formats.
fn interpolated(string: &[u8], opener: &[u8]) -> Vec<Range<usize>> {
    let is_python = opener == b"{";
    let mut fields = Vec::new();
    let mut at = 0;
    while at < string.len() {
        if is_python && string[at..].starts_with(b"{{") {
            at += 2;
        } else if string[at..].starts_with(opener) {
            let start = at + opener.len();
            at = start + expression_length(&string[start..string.len() - 1], is_python);
            fields.push(start..at);
        } else {
            at += 1;
        }
    }
    fields
}

fn expression_length(field: &[u8], is_python: bool) -> usize {
    let mut depth = 0;
    for at in 0..field.len() {
        let starts_format = matches!(
            field[at..],
            [b':', ..] | [b'!', b'r' | b's', ..] | [b'=', b'}' | b':', ..]
        );
        match field[at] {
            b'}' if depth == 0 => return at,
            _ if depth == 0 && is_python && starts_format => return at,
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth -= 1,
            _ => {}
        }
    }
    field.len()
}
