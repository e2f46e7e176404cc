//! Tells the entries of a table from what stands around them: a title, the sides, a header and
//! labels. Each is settled for the table as a whole.

use std::collections::HashSet;

use fewadds_certificates::limits::{MAX_ENTRIES, at_most};

use super::cells::{Line, Series, has_hex_letter, is_bits, is_numeric};
use super::remarks::{Remarks, line_number, line_numbers};
use crate::claims::claim::Doubt;
use crate::support::error::Result;
use crate::support::field::BinaryField;
use crate::text::source::{Source, Span};

/// The rows of entries in a table.
pub(super) struct Body<'a> {
    pub rows: Vec<Line<'a>>,
    /// The columns that a line above the rows announces.
    pub columns: Option<usize>,
}

pub(super) struct Layout<'s> {
    pub source: &'s Source,
    pub field: Option<BinaryField>,
    pub remarks: &'s mut Remarks,
}

impl Layout<'_> {
    /// The body of a table that has no brackets.
    pub fn body<'a>(&mut self, mut lines: Vec<Line<'a>>) -> Result<Body<'a>> {
        let width = lines.last().map_or(0, |last| self.width_of(last));
        let titles = lines.iter().take_while(|line| self.is_title(line, width));
        let mut rows = lines.split_off(titles.count());
        let mut titles = lines;
        if rows.is_empty() {
            let end = self.source.end();
            return Err(self.source.error(end, "expected the rows of a matrix"));
        }
        let columns = self.take_sides(&mut rows)?;
        if columns.is_none() {
            let header = self.take_header(&mut titles, &mut rows);
            self.take_labels(header.as_ref(), &mut rows)?;
            self.check_blocks(&rows)?;
        }
        self.pass_over_titles(titles.iter().map(|line| line.text));
        self.pass_over_named_rows(&rows);
        Ok(Body { rows, columns })
    }

    pub fn pass_over_titles<'a>(&mut self, titles: impl IntoIterator<Item = Span<'a>>) {
        let numbers = line_numbers(self.source, titles);
        self.remarks.pass_over("a title", &numbers);
    }

    fn is_numeric(&self, cell: &Span) -> bool {
        is_numeric(cell.text, self.field)
    }

    /// The entries in a row, of which bits may stand with nothing between them.
    fn width_of(&self, row: &Line) -> usize {
        match row.cells[..] {
            [only] if self.field.is_none() && is_bits(only.text) => only.text.len(),
            _ => row.filled().filter(|cell| self.is_numeric(cell)).count(),
        }
    }

    /// Whether a line could not be a row of `width` entries, not even a damaged one.
    pub fn is_title(&self, line: &Line, width: usize) -> bool {
        let cells: Vec<Span> = line.filled().collect();
        let numbers = cells.iter().filter(|cell| self.is_numeric(cell)).count();
        if line.label.is_some() {
            return self.width_of(line) < width || 2 * numbers < cells.len();
        }
        let is_word =
            |cell: &Span| !self.is_numeric(cell) && cell.text.contains(char::is_alphabetic);
        let is_mostly_numbers = numbers > 0 && 2 * numbers >= cells.len();
        if !cells.iter().any(is_word) || (is_mostly_numbers && numbers + 1 >= width) {
            return false;
        }
        if cells.len() != width {
            return !self.is_numeric(&cells[0]) || 2 * numbers <= cells.len();
        }
        let is_short = |cell: &Span| self.is_numeric(cell) || cell.text.len() <= "None".len();
        let has_symbols = numbers > 0 && cells.iter().all(is_short);
        !is_mostly_numbers && !has_symbols && are_distinct(&cells)
    }

    /// Takes `rows columns` from above the rows, with the count of matrices above that.
    fn take_sides(&mut self, rows: &mut Vec<Line>) -> Result<Option<usize>> {
        let source = self.source;
        let has_count = matches!(&rows[..], [count, sides, _, ..] if count.filled().count() == 1 && sides.filled().count() == 2);
        let at = usize::from(has_count);
        let Some([height, columns]) = sides_in(&rows[at]) else {
            return Ok(None);
        };
        let sides_line = rows[at].text;
        if has_count {
            self.check_count_of_matrices(&rows[0])?;
        } else if !self.are_sides(rows, height, columns) {
            return Ok(None);
        }
        if height == 0 || columns == 0 {
            return Err(source.error(sides_line.offset, "expected `rows columns`, both above 0"));
        }
        let within_limit = at_most("rows or columns", height.max(columns), MAX_ENTRIES);
        source.refusal(sides_line.offset, within_limit)?;
        rows.drain(..=at);
        let advice = match rows.first().map(|row| row.filled().count()) {
            Some(2) if !has_count => "; if its first line is a row, put each row in brackets",
            _ => "",
        };
        if let Some(extra) = rows.get(height) {
            let fault =
                format!("the matrix has more than the {height} rows that it announces{advice}");
            return Err(source.error(extra.text.offset, fault));
        }
        if rows.len() < height {
            let found = rows.len();
            let fault = format!(
                "the matrix announces {height} rows, and the file ends after {found}{advice}"
            );
            return Err(source.error(source.end(), fault));
        }
        // The sides say how many entries a row has, so an empty cell only aligns them.
        for row in rows {
            row.cells.retain(|cell| !cell.text.is_empty());
        }
        Ok(Some(columns))
    }

    fn check_count_of_matrices(&self, line: &Line) -> Result<()> {
        for cell in line.filled() {
            let count = self.source.size(cell)?;
            if count != 1 {
                let fault = format!(
                    "the file announces {count} matrices, and one is needed; give each a file of its own"
                );
                return Err(self.source.error(cell.offset, fault));
            }
        }
        Ok(())
    }

    /// Whether the first of `rows`, which has two counts, announces the sides and is no row itself.
    fn are_sides(&mut self, rows: &[Line], height: usize, columns: usize) -> bool {
        let Some(next) = rows.get(1) else {
            return self.field.is_none();
        };
        let line = line_number(self.source, rows[0].text);
        if next.filled().count() != 2 {
            if rows[0].text.text.trim_end().ends_with([',', ';']) {
                let text = format!("line {line} is `rows columns`, and no row with empty cells");
                self.remarks.guess(Doubt::None, text);
            }
            return true;
        }
        if columns == 2 && height == rows.len() - 1 {
            let text =
                format!("line {line} is `rows columns`; if it is a row, put each row in brackets");
            // A circuit with the outputs of the other reading is refused, and not refuted.
            self.remarks.guess(Doubt::None, text);
            return true;
        }
        // These are also what is left of a file with sides when it is cut off.
        let is_typed = self.field.is_none() && !rows[0].text.text.contains([',', ';', '\t']);
        let ends_in_bits = rows.len() == 2
            && height.min(columns) > 2
            && next.filled().all(|cell| is_bits(cell.text));
        if is_typed && ((height > 0 && columns == 2) || ends_in_bits) {
            return true;
        }
        if height > 0 && (columns == 2 || (columns > 2 && rows.len() == 2)) {
            let text = format!("line {line} is a row, and not `rows columns`");
            self.remarks.guess(Doubt::Always, text);
        }
        false
    }

    /// Takes the names of the columns: the last title, or the first row if it counts them.
    fn take_header<'a>(
        &mut self,
        titles: &mut Vec<Line<'a>>,
        rows: &mut Vec<Line<'a>>,
    ) -> Option<Line<'a>> {
        let mut header = None;
        if self.starts_with_header(rows) {
            header = Some(rows.remove(0));
        } else if let Some(last) = titles.last() {
            let names: Vec<Span> = last.filled().collect();
            let cells = rows[0].filled().count();
            let has_all = names.len() > 1
                && (names.len() == cells || last.cells.len() == rows[0].cells.len());
            if has_all || Series::of(&names).is_some() {
                header = titles.pop();
            }
        }
        let is_empty = |cell: &&Span| cell.text.is_empty();
        let margins = header.iter().chain(rows.iter());
        let margins = margins.map(|line| line.cells.iter().take_while(is_empty).count());
        let margin = margins.min().unwrap_or(0);
        for line in header.iter_mut().chain(rows) {
            line.cells.drain(..margin);
        }
        let numbers = line_numbers(self.source, header.iter().map(|line| line.text));
        self.remarks.pass_over("a header", &numbers);
        header
    }

    /// Whether the first of `rows` names the columns, although it looks like numbers.
    fn starts_with_header(&mut self, rows: &[Line]) -> bool {
        let [first, second, ..] = rows else {
            return false;
        };
        let cells: Vec<Span> = first.filled().collect();
        let has_corner = cells.first().is_some_and(|cell| !self.is_numeric(cell));
        let series = match Series::of(&cells) {
            None if has_corner && Series::of(&cells[1..]) == Some(Series::Names) => Series::Names,
            None if have_one_initial(&cells) => Series::Names,
            None => return false,
            Some(series) => series,
        };
        let line = line_number(self.source, first.text);
        let is_row =
            format!("line {line} is a row, and no header; if it is one, put `#` before it");
        let Series::Numbers { first: start } = series else {
            if !cells.iter().all(|cell| self.is_numeric(cell)) {
                return true;
            }
            let mut others = rows[1..].iter().flat_map(Line::filled);
            if others.any(|cell| has_hex_letter(cell.text)) {
                self.remarks.guess(Doubt::Always, is_row);
                return false;
            }
            let text = format!("line {line} is a header; if it is a row, write it with 0x");
            self.remarks.guess(Doubt::Always, text);
            return true;
        };
        let labels: Vec<Span> = rows[1..]
            .iter()
            .filter_map(|row| row.filled().next())
            .collect();
        let are_labels =
            Series::of(&labels).is_some() || !labels.iter().any(|cell| self.is_numeric(cell));
        if are_labels && cells.len() + 1 == second.filled().count() {
            return true;
        }
        if start == 0 && cells.len() > 2 {
            self.remarks.guess(Doubt::Always, is_row);
        }
        false
    }

    /// Takes the first cell from each row, if those are the names of the rows.
    fn take_labels(&mut self, header: Option<&Line>, rows: &mut [Line]) -> Result<()> {
        if self.starts_with_labels(header, rows) {
            self.remarks
                .notes
                .push("passed over: the labels in the first column".into());
            for row in rows.iter_mut() {
                row.cells.remove(0);
            }
        }
        let Some(header) = header else {
            return Ok(());
        };
        let names: Vec<Span> = header.filled().collect();
        let entries = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        if Series::of(&names).is_some() && names.len() != entries && entries > 1 {
            let count = names.len();
            let fault =
                format!("this header has {count} names, and the rows have {entries} entries");
            return Err(self.source.error(header.text.offset, fault));
        }
        Ok(())
    }

    fn starts_with_labels(&mut self, header: Option<&Line>, rows: &[Line]) -> bool {
        if rows
            .iter()
            .any(|row| row.label.is_some() || row.cells.len() < 2)
        {
            return false;
        }
        let column: Vec<Span> = rows.iter().map(|row| row.cells[0]).collect();
        let names = header.map_or(&[][..], |header| &header.cells);
        let lacks_corner =
            header.is_some_and(|header| header.filled().count() + 1 == rows[0].cells.len());
        let is_word =
            |cell: &Span| cell.text.starts_with(char::is_alphabetic) && !self.is_numeric(cell);
        if header.is_some() && column.iter().all(is_word) && are_distinct(&column) {
            return lacks_corner || Series::of(names).is_none();
        }
        let are_entries = "the first column holds entries, and no labels";
        let are_labels = "the first column holds labels, and no entries";
        let (is_label, guess) = match Series::of(&column) {
            None => return false,
            Some(_) if lacks_corner => return true,
            Some(_) if Series::of(names).is_some() => return false,
            Some(Series::Names) if column.iter().any(is_word) => return true,
            Some(Series::Names) => {
                let mut others = rows.iter().flat_map(|row| &row.cells[1..]);
                let is_label = !others.any(|cell| has_hex_letter(cell.text));
                (is_label, if is_label { are_labels } else { are_entries })
            }
            Some(Series::Numbers { .. }) => match names {
                [] => return false,
                [_, others @ ..] if Series::of(others).is_some() => (true, are_labels),
                _ => (false, are_entries),
            },
        };
        self.remarks.guess(Doubt::Always, guess);
        is_label
    }

    /// Notes the names before a `:`. One that only some rows have may be a title after all.
    fn pass_over_named_rows(&mut self, rows: &[Line]) {
        let numbers = line_numbers(self.source, rows.iter().filter_map(|row| row.label));
        self.remarks.pass_over("a label", &numbers);
        if let [line] = numbers[..]
            && rows.len() > 1
        {
            let text =
                format!("line {line} is a row with a label; if it is a title, put `#` before it");
            self.remarks.guess(Doubt::Always, text);
        }
    }

    /// Empty lines between blocks of rows may separate several matrices.
    fn check_blocks(&mut self, rows: &[Line]) -> Result<()> {
        let numbers = line_numbers(self.source, rows.iter().map(|row| row.text));
        let blocks: Vec<&[usize]> = numbers.chunk_by(|one, next| *next <= one + 1).collect();
        if blocks.len() < 2 || blocks.iter().any(|block| block.len() < 2) {
            return Ok(());
        }
        let has_only_bits = rows
            .iter()
            .flat_map(Line::filled)
            .all(|cell| is_bits(cell.text));
        if blocks.len() == 3 && self.field.is_none() && !has_only_bits {
            let fault = "these are three blocks of rows; if they are U, V and W, put a line with `#` between them, and if they are one matrix, nothing";
            return Err(self.source.error(rows[blocks[0].len()].text.offset, fault));
        }
        let text = format!("the {} blocks of rows are one matrix", blocks.len());
        self.remarks.guess(Doubt::Always, text);
        Ok(())
    }
}

/// Whether the cells are names such as `c3, c1, c2`, in any order.
fn have_one_initial(cells: &[Span]) -> bool {
    let initial = |cell: &Span| cell.text.chars().next().filter(|c| c.is_alphabetic());
    let is_like_first =
        |cell: &Span| initial(cell).is_some() && initial(cell) == initial(&cells[0]);
    cells.len() > 2 && cells.iter().all(is_like_first) && are_distinct(cells)
}

fn are_distinct(cells: &[Span]) -> bool {
    let texts: HashSet<&str> = cells.iter().map(|cell| cell.text).collect();
    texts.len() == cells.len()
}

/// The two counts of a line that has nothing else.
fn sides_in(line: &Line) -> Option<[usize; 2]> {
    let [rows, columns] = line.cells[..] else {
        return None;
    };
    let count = |cell: Span| {
        let is_padded = cell.text.len() > 1 && cell.text.starts_with('0');
        let digits = cell.text.strip_suffix(".0").unwrap_or(cell.text);
        digits
            .parse()
            .ok()
            .filter(|_| !is_padded && line.label.is_none())
    };
    Some([count(rows)?, count(columns)?])
}
