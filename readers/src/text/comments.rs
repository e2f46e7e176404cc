//! Blanks what each dialect takes for a comment, and nothing else.
//!
//! In code the text of a string goes too, and a line that is continued loses its end. In plain
//! text `//` and `%` start a comment only where no language could take them for an operator.

use std::cell::OnceCell;
use std::collections::HashSet;

use super::dialect::Dialect::{self, *};
use super::strings::{blank_string, string_length};

/// What starts at a position, and its length.
enum Piece {
    Comment(usize),
    /// A mark that joins two lines, with the line's end.
    Joint(usize),
    String(usize),
    Code(usize),
}

struct Scan<'a> {
    text: &'a str,
    dialect: Dialect,
    /// For `//` and for `%`: whether it stands somewhere where it can only start a comment.
    is_known_comment: [OnceCell<bool>; 2],
    assigned_words: OnceCell<HashSet<&'a str>>,
}

/// `text` at the same length, with spaces for its comments.
pub(crate) fn without_comments(text: &str, dialect: Dialect) -> String {
    let scan = Scan {
        text,
        dialect,
        is_known_comment: Default::default(),
        assigned_words: OnceCell::new(),
    };
    let mut data = text.as_bytes().to_vec();
    let mut position = 0;
    let may_start = |byte: &u8| {
        matches!(
            byte,
            b'#' | b'%' | b'/' | b'*' | b'`' | b'"' | b'\'' | b'\\' | b'.'
        )
    };
    while let Some(skipped) = text.as_bytes()[position..].iter().position(may_start) {
        position += skipped;
        // `(*` is found by its star, since brackets are everywhere.
        position -= usize::from(skipped > 0 && text.as_bytes()[position - 1..].starts_with(b"(*"));
        let piece = scan.piece_at(position, &data[..position]);
        let (Piece::Comment(length)
        | Piece::Joint(length)
        | Piece::String(length)
        | Piece::Code(length)) = piece;
        let part = &mut data[position..position + length];
        match piece {
            Piece::Comment(_) => {
                for byte in part.iter_mut().filter(|byte| **byte != b'\n') {
                    *byte = b' ';
                }
            }
            Piece::Joint(_) => part.fill(b' '),
            Piece::String(_) if dialect != Plain => {
                blank_string(&mut data, position..position + length, dialect)
            }
            _ => {}
        }
        position += length;
    }
    String::from_utf8(data).expect("only whole characters were blanked")
}

fn ends_operand(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b")]}'_".contains(byte)
}

fn line_of(rest: &str) -> &str {
    &rest[..rest.find('\n').unwrap_or(rest.len())]
}

/// The length of the comment at the start of `rest`, in a language whose comments nest.
fn nested_length(rest: &str, opener: &[u8], closer: &[u8]) -> Option<usize> {
    let mut depth = 0;
    let mut at = 0;
    while let Some(pair) = rest.as_bytes().get(at..at + 2) {
        if pair == opener {
            depth += 1;
        } else if pair == closer {
            depth -= 1;
        } else {
            at += 1;
            continue;
        }
        at += 2;
        if depth == 0 {
            return Some(at);
        }
    }
    None
}

/// The length of MATLAB's block comment. Its marks stand alone on their lines, and nest.
fn block_comment_length(rest: &str) -> usize {
    let mut depth = 0;
    let mut length = 0;
    for line in rest.split_inclusive('\n') {
        length += line.len();
        match line.trim() {
            "%{" | "#{" => depth += 1,
            "%}" | "#}" => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            break;
        }
    }
    length
}

/// The length of C's `//` comment, which a backslash carries on to the next line.
fn continued_length(rest: &str) -> usize {
    let mut length = 0;
    for line in rest.split_inclusive('\n') {
        length += line.len();
        if !line.trim_end().ends_with('\\') {
            break;
        }
    }
    length
}

impl<'a> Scan<'a> {
    fn piece_at(&self, position: usize, before: &[u8]) -> Piece {
        let rest = &self.text[position..];
        let dialect = self.dialect;
        let to_line_end = || Piece::Comment(line_of(rest).len());
        // A comment that is never closed is left for the reader to stumble on.
        let closed_by = |closer: &str| {
            rest[2..]
                .find(closer)
                .map_or(Piece::Code(rest.len()), |at| Piece::Comment(at + 4))
        };
        let nested = |opener: &[u8], closer: &[u8]| {
            nested_length(rest, opener, closer).map_or(Piece::Code(rest.len()), Piece::Comment)
        };
        let string =
            |quote: &str| string_length(rest, quote, dialect).map_or(Piece::Code(1), Piece::String);
        let starts_line = || {
            before
                .iter()
                .rev()
                .find(|byte| !b" \t".contains(byte))
                .is_none_or(|&byte| byte == b'\n')
        };
        match (rest.as_bytes(), dialect) {
            ([b'`', b'`', b'`', ..], _) => to_line_end(),
            ([b'%' | b'#', b'{', ..], Matlab) if starts_line() => {
                Piece::Comment(block_comment_length(rest))
            }
            ([b'#', ..], C | Java | Rust | Verilog) => Piece::Code(1),
            ([b'#', ..], JavaScript | Mathematica) if !starts_line() => Piece::Code(1),
            ([b'#', b'0'..=b'9' | b'#', ..], Latex) if !starts_line() => Piece::Code(1),
            ([b'#', ..], _) => to_line_end(),
            // Java expands such an escape first, and it may end the comment.
            ([b'/', b'/', ..], Java) if line_of(rest).contains("\\u000") => Piece::Code(2),
            ([b'/', b'/', ..], C) => Piece::Comment(continued_length(rest)),
            ([b'%', ..], Matlab | Latex)
            | ([b'/', b'/', ..], Java | Rust | JavaScript | Verilog) => to_line_end(),
            ([b'%', ..] | [b'/', b'/', ..], Maple)
                if before.trim_ascii_end().last().is_some_and(ends_operand) && !starts_line() =>
            {
                Piece::Code(1)
            }
            ([b'%', ..] | [b'/', b'/', ..], Plain | Latex | Maple)
                if self.starts_comment(rest, before) =>
            {
                to_line_end()
            }
            ([b'/', b'/', ..], _) => Piece::Code(2),
            ([b'/', b'*', ..], Plain | C | Java | JavaScript | Verilog) => closed_by("*/"),
            ([b'/', b'*', ..], Rust) => nested(b"/*", b"*/"),
            ([b'(', b'*', ..], Maple | Mathematica) => nested(b"(*", b"*)"),
            ([b'(', b'*', ..], Plain) => closed_by("*)"),
            ([b'(', b'*', ..], _) => Piece::Code(2),
            ([b'\\', b'\n', ..], Python | C | Maple | Plain | Verilog) => Piece::Joint(2),
            ([b'\\', 0..=127, ..], Latex) => Piece::Code(2),
            ([b'.', b'.', b'.', ..], Matlab) => {
                Piece::Joint(rest.find('\n').map_or(rest.len(), |end| end + 1))
            }
            ([b'"', b'"', b'"', ..] | [b'\'', b'\'', b'\'', ..], Python) => string(&rest[..3]),
            ([b'"', ..], _) if dialect != Latex => string("\""),
            ([b'\'', ..], Python | JavaScript) | ([b'`', ..], JavaScript) => string(&rest[..1]),
            ([b'\'', _, b'\'', ..] | [b'\'', b'\\', _, b'\'', ..], C | Java | Rust) => string("'"),
            ([b'\'', ..], Matlab)
                if !before
                    .last()
                    .is_some_and(|byte| ends_operand(byte) || *byte == b'.') =>
            {
                string("'")
            }
            _ => Piece::Code(1),
        }
    }

    /// Whether the `//` or `%` at the start of `rest` cannot be an operator.
    fn starts_comment(&self, rest: &str, before: &[u8]) -> bool {
        let mark = if rest.starts_with('%') { "%" } else { "//" };
        match before.iter().rev().find(|byte| !b" \t".contains(byte)) {
            // In Maple and Mathematica, `%` in brackets is the last result.
            Some(b'(' | b'[') if mark == "%" && !rest.starts_with("% ") => return false,
            last if !last.is_some_and(ends_operand) => return true,
            _ => {}
        }
        let after = &rest[mark.len()..];
        let remark = after[..after.find(['\n', ';', '#']).unwrap_or(after.len())].trim();
        let is_word = |word: &str| word.len() >= 3 && word.chars().all(char::is_alphabetic);
        let number = remark.trim_start_matches(['(', '-', ' ']);
        if number.starts_with(|c: char| c.is_ascii_digit()) {
            let is_tight = before.last().is_some_and(ends_operand) && !after.starts_with(' ');
            return !is_tight && number.split([' ', ',', ')', ':']).skip(1).any(is_word);
        }
        let is_name_of_number =
            || remark.to_lowercase().starts_with("mod") || self.assigned_words().contains(remark);
        !could_be_operand(remark)
            || (is_word(remark) && !is_name_of_number())
            || self.is_known_comment(mark)
    }

    fn is_known_comment(&self, mark: &str) -> bool {
        *self.is_known_comment[mark.len() - 1].get_or_init(|| {
            let before_marks = self
                .text
                .lines()
                .filter_map(|line| Some(line.split_once(mark)?.0.trim_end()));
            before_marks
                .into_iter()
                .any(|before| before.is_empty() || before.ends_with(';'))
        })
    }

    fn assigned_words(&self) -> &HashSet<&'a str> {
        let last_word = |part: &'a str| {
            part.trim_end_matches([' ', '\t', ':'])
                .rsplit(|c: char| !c.is_alphabetic())
                .next()
        };
        self.assigned_words
            .get_or_init(|| self.text.split('=').filter_map(last_word).collect())
    }
}

/// Whether `text` starts with an operand and has an operator between any two.
fn could_be_operand(text: &str) -> bool {
    let is_code = |c: char| c.is_ascii_alphanumeric() || "_.()[]+-*/%^, \t".contains(c);
    let words = || text.split_whitespace().map(str::as_bytes);
    let are_side_by_side = |(one, other): (&[u8], &[u8])| {
        one.last().is_some_and(ends_operand) && other[0].is_ascii_alphanumeric()
    };
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '(')
        && text.chars().all(is_code)
        && !words().zip(words().skip(1)).any(are_side_by_side)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_starts_a_comment_only_in_its_dialects() {
        let table = [
            (Python, "x = y // 2 # half", "x = y // 2"),
            (C, "x = y // 2", "x = y"),
            (Matlab, "x = y % 2", "x = y"),
            (Plain, "x = y % 2", "x = y % 2"),
            (Plain, "x = y % the first sum", "x = y"),
            (Rust, "x /* a /* b */ c */", "x"),
            (C, "x // a \\\ny", "x"),
            (Matlab, "x = y' % z'", "x = y'"),
        ];
        for (dialect, text, code) in table {
            let blanked = without_comments(text, dialect);
            assert_eq!(blanked.len(), text.len());
            assert_eq!(blanked.trim_end(), code, "{dialect}: {text}");
        }
    }
}
