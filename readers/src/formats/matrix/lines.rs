//! Cuts a table that has no brackets: a row to a line, as it is typed or a spreadsheet saves it.

use super::cells::{Line, check_count, cut, is_numeric, is_rule};
use super::remarks::{Remarks, line_numbers};
use crate::claims::claim::Doubt;
use crate::support::error::Result;
use crate::support::field::BinaryField;
use crate::text::source::{Source, Span};

/// A text that is cut into cells.
pub(super) struct Cut<'a> {
    pub lines: Vec<Line<'a>>,
    /// Whether a comma that is left in a cell may be a decimal point.
    pub has_decimal_commas: bool,
}

/// Whether most words of a line are numbers, however they are separated.
pub(super) fn is_mostly_numbers(line: &str, field: Option<BinaryField>) -> bool {
    const SAMPLE: usize = 16;
    let words = line.split(|c: char| c.is_whitespace() || ",;|\"'".contains(c));
    let words = words.filter(|word| !word.is_empty()).take(SAMPLE);
    let numbers = words.clone().filter(|word| is_numeric(word, field)).count();
    numbers > 0 && 2 * numbers >= words.count()
}

/// Cuts all of `text`, with one separator for the whole table.
pub(super) fn cut_lines<'a>(
    source: &Source,
    text: Span<'a>,
    field: Option<BinaryField>,
    remarks: &mut Remarks,
) -> Result<Cut<'a>> {
    let mut spans = Vec::new();
    let mut empty_rows = Vec::new();
    for line in text.text.split('\n').map(|line| text.of(line)) {
        if line.text.trim().is_empty() || is_rule(line.text) {
            continue;
        }
        if line.words().next().is_none() {
            empty_rows.push(line);
            continue;
        }
        spans.push(line);
        check_count(source, line.offset, spans.len())?;
    }
    remarks.pass_over("an empty row", &line_numbers(source, empty_rows));

    let is_sample = |line: &Span| is_mostly_numbers(line.text, field);
    let mut samples: Vec<Span> = spans.iter().copied().filter(is_sample).collect();
    if semicolons_end_rows(&samples) {
        if let [only] = samples[..]
            && !only.text.trim().contains(char::is_whitespace)
            && only.words().nth(1).is_some()
            && has_inner_semicolon(&only)
        {
            let text = "each `;` ends a row; to say otherwise, put each row in brackets";
            remarks.guess(Doubt::Always, text);
        }
        spans = rows_between_semicolons(&spans, is_sample);
        samples = spans.iter().copied().filter(is_sample).collect();
    }
    let separator = separator_of(&samples);
    let mut lines = Vec::new();
    for span in spans {
        lines.push(cut_labelled(source, span, separator, field)?);
        check_count(source, span.offset, lines.len())?;
    }
    let ends_empty = |line: &Span| line.text.trim_end().ends_with([',', ';']);
    if !samples.is_empty() && samples.iter().all(ends_empty) {
        let note = "passed over: the empty cell at the end of each row";
        remarks.notes.push(note.into());
    }
    if separator == Some('\t') {
        drop_columns_of_tabs(&mut lines);
    }
    Ok(Cut {
        lines,
        has_decimal_commas: separator.is_some(),
    })
}

fn has_inner_semicolon(line: &Span) -> bool {
    line.text.trim_end().trim_end_matches(';').contains(';')
}

/// Whether `;` ends a row, as in MATLAB, and not a cell, as in a spreadsheet.
fn semicolons_end_rows(samples: &[Span]) -> bool {
    if !samples.iter().any(has_inner_semicolon) {
        return true;
    }
    if let [only] = samples {
        return !only.text.contains('"');
    }
    let has_several_numbers = |part: &str| {
        let numbers = part
            .split_whitespace()
            .filter(|word| is_numeric(word, None));
        numbers.count() > 1
    };
    let mut lines = samples.iter().filter(|line| has_inner_semicolon(line));
    lines.any(|line| line.text.split(';').any(has_several_numbers))
}

fn rows_between_semicolons<'a>(
    lines: &[Span<'a>],
    holds_rows: impl Fn(&Span) -> bool,
) -> Vec<Span<'a>> {
    let mut rows = Vec::new();
    for line in lines {
        if !holds_rows(line) {
            rows.push(*line);
            continue;
        }
        for part in line.text.split(';') {
            if !part.trim().is_empty() {
                rows.push(line.of(part));
            }
        }
    }
    rows
}

/// What separates the cells in lines of numbers, unless spaces do. A comma comes last, since beside
/// another separator it is a decimal point.
fn separator_of(samples: &[Span]) -> Option<char> {
    let has = |mark: &str| samples.iter().any(|line| line.text.trim().contains(mark));
    let is_ruled = |line: &Span| line.text.trim_start().starts_with('|');
    let has_cell_of_several_words = |line: &Span| {
        let mut cells = line.text.split('\t');
        cells.any(|cell| {
            cell.split_whitespace()
                .filter(|word| is_numeric(word, None))
                .count()
                > 1
        })
    };
    if has(";") {
        Some(';')
    } else if has(" | ") || samples.iter().any(is_ruled) {
        Some('|')
    } else if has("\t")
        && !has(",\t")
        && !has("\t,")
        && !samples.iter().any(has_cell_of_several_words)
    {
        Some('\t')
    } else if has(",") {
        Some(',')
    } else {
        None
    }
}

/// Cuts a line, which may start with a label such as `row 1:` or `M =`.
fn cut_labelled<'a>(
    source: &Source,
    line: Span<'a>,
    separator: Option<char>,
    field: Option<BinaryField>,
) -> Result<Line<'a>> {
    let Some((label, rest)) = line.text.split_once([':', '=']) else {
        return cut(source, line, separator, field);
    };
    let is_name = !label.trim().is_empty() && !label.contains([',', ';', '|', '"']);
    let rest = rest.strip_prefix(separator.unwrap_or(' ')).unwrap_or(rest);
    let first_word = line.of(rest).words().next();
    let has_numbers = first_word.is_some_and(|word| is_numeric(word.text, field));
    // In `1 2 3:4` the colon is damage, and what stands before it is no label.
    let starts_with_numbers = line
        .of(label)
        .words()
        .take(2)
        .filter(|word| is_numeric(word.text, None))
        .count()
        == 2;
    if !is_name || !has_numbers || starts_with_numbers {
        return cut(source, line, separator, field);
    }
    Ok(Line {
        text: line,
        label: Some(line.of(label.trim())),
        ..cut(source, line.of(rest), separator, field)?
    })
}

/// Tabs also align, so a column with nothing in it is none.
fn drop_columns_of_tabs(lines: &mut [Line]) {
    let width = lines.iter().map(|line| line.cells.len()).max().unwrap_or(0);
    let mut is_filled = vec![false; width];
    for line in lines.iter() {
        for (column, cell) in line.cells.iter().enumerate() {
            is_filled[column] |= !cell.text.is_empty();
        }
    }
    for line in lines {
        let mut columns = is_filled.iter();
        line.cells.retain(|_| columns.next() == Some(&true));
    }
}
