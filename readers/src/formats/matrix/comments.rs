//! Makes sure that what was taken for a comment in a table is one, and no cell.

use super::remarks::Remarks;
use crate::support::error::Result;
use crate::text::source::{Source, Span};

/// Notes the lines that are only comments. `data` is the text without them.
pub(super) fn check_comments(source: &Source, data: Span, remarks: &mut Remarks) -> Result<()> {
    let mut numbers = Vec::new();
    let mut start = 0;
    for (index, line) in source.text.split_inclusive('\n').enumerate() {
        let offset = start;
        start += line.len();
        let left = &data.text.as_bytes()[offset..start];
        if left == line.as_bytes() {
            continue;
        }
        let kept = line
            .bytes()
            .zip(left)
            .take_while(|(own, left)| own == *left);
        let (before, comment) = line.split_at(kept.count());
        if let Some(fault) = why_no_comment(before, comment.trim_end()) {
            return Err(source.error(offset + before.len(), fault));
        }
        if left.trim_ascii().is_empty() && !comment.starts_with("```") {
            numbers.push(index + 1);
        }
    }
    remarks.pass_over("a comment", &numbers);
    Ok(())
}

fn why_no_comment(before: &str, comment: &str) -> Option<&'static str> {
    if comment.starts_with("%%MatrixMarket") {
        return Some(
            "this is a Matrix Market file, which is not read; save the rows, as with numpy.savetxt",
        );
    }
    let is_separator = |c: char| ",;\t".contains(c);
    let cell = comment.split(|c| c == ' ' || is_separator(c)).next()?;
    let is_in_row =
        before.ends_with(is_separator) || comment[cell.len()..].starts_with(is_separator);
    if let Some(name) = cell.strip_prefix('#').filter(|name| !name.is_empty()) {
        let is_upper_case =
            name.starts_with(char::is_uppercase) && !name.contains(char::is_lowercase);
        let is_error = is_upper_case && (name.contains(['!', '?', '/']) || name == "NV");
        let has_numbers = before.contains(|c: char| c.is_ascii_digit())
            || comment.contains(|c: char| c.is_ascii_digit());
        let is_overflow = is_in_row && has_numbers && name.bytes().all(|byte| byte == b'#');
        if is_error || is_overflow {
            return Some("this cell holds the error of a spreadsheet, and no number");
        }
    }
    let follows_digit = before.ends_with(|c: char| c.is_ascii_digit());
    let is_percent = cell == "%" && before.trim_end().ends_with(|c: char| c.is_ascii_digit());
    let ends_cell = comment == "%" || comment[cell.len()..].starts_with(is_separator);
    if (follows_digit && comment.starts_with('%')) || (is_percent && ends_cell) {
        return Some(
            "this may be a percentage or a comment; write a fraction, or put spaces around the `%`",
        );
    }
    None
}
