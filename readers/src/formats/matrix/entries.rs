//! Reads the entries of a table, in one base and with one decimal point for all of them.

use fewadds_certificates::limits::{MAX_ENTRIES, MAX_LINES, at_most};
use fewadds_certificates::{Matrix, Number};
use num_bigint::BigInt;

use super::cells::{Line, has_hex_letter, is_bits};
use super::layout::Body;
use super::remarks::Remarks;
use crate::claims::claim::Doubt;
use crate::support::error::Result;
use crate::support::field::BinaryField;
use crate::support::message::{Message, Setting, message};
use crate::text::numbers::{Row, parse_number};
use crate::text::source::{Source, Span};

/// How the numbers of a table are written.
pub(super) struct Notation<'s> {
    source: &'s Source,
    field: Option<BinaryField>,
    /// Whether numbers with no prefix are hex, as tables of bytes often have them.
    is_hex: bool,
    /// Whether a row may be bits with nothing between them.
    is_packed: bool,
    has_decimal_commas: bool,
}

impl<'s> Notation<'s> {
    /// The notation of rows in brackets, where a cell is one number and a comma ends it.
    pub fn in_brackets(
        source: &'s Source,
        body: &Body,
        field: Option<BinaryField>,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let mut notation = Self {
            source,
            field,
            is_hex: false,
            is_packed: false,
            has_decimal_commas: false,
        };
        let cells = telling_cells(body);
        if field.is_some() {
            notation.is_hex = notation.are_hex(&cells, body, remarks)?;
        } else if cells.iter().any(|cell| prefixed(cell.text).is_some()) {
            let text = message![
                "the entries are integers; for elements of GF(2^k), give ",
                Setting::FIELD
            ];
            remarks.guess(Doubt::Always, text);
        }
        Ok(notation)
    }

    /// The notation of rows that stand on bare lines.
    pub fn of(
        source: &'s Source,
        body: &Body,
        field: Option<BinaryField>,
        has_decimal_commas: bool,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let mut notation = Self::in_brackets(source, body, field, remarks)?;
        let cells = telling_cells(body);
        notation.has_decimal_commas = has_decimal_commas;
        notation.check_thousands(&cells, remarks)?;
        notation.is_packed = field.is_none() && notation.are_packed(&cells, body, remarks)?;
        Ok(notation)
    }

    fn are_hex(&self, cells: &[Span], body: &Body, remarks: &mut Remarks) -> Result<bool> {
        let is_bare = |cell: &&Span| cell.text.bytes().all(|byte| byte.is_ascii_hexdigit());
        let bare: Vec<&Span> = cells.iter().filter(is_bare).collect();
        // `0b11` is hex only among cells that cannot be binary.
        if bare.iter().all(|cell| prefixed(cell.text).is_some()) {
            return Ok(false);
        }
        if bare.iter().any(|cell| has_hex_letter(cell.text)) {
            return Ok(true);
        }
        let is_open = |cell: &&&Span| cell.text.trim_start_matches('0').len() > 1;
        let Some(open) = bare.iter().find(is_open) else {
            return Ok(false);
        };
        if bare.iter().any(|cell| cell.text.starts_with('0')) {
            let fault =
                "this may be decimal or hex; write hex with 0x, and decimal with no leading 0";
            return Err(self.source.error(open.offset, fault));
        }
        let mut all = body.rows.iter().flat_map(Line::filled);
        if all.all(|cell| cell.text.len() == 2) {
            remarks.guess(Doubt::Always, "the entries are decimal; write hex with 0x");
        }
        Ok(false)
    }

    fn are_packed(&self, cells: &[Span], body: &Body, remarks: &mut Remarks) -> Result<bool> {
        if let Some(columns) = body.columns {
            return Ok(columns > 1);
        }
        let mut all = body.rows.iter().flat_map(Line::filled);
        if cells.is_empty() || !all.all(|cell| is_bits(cell.text)) {
            return Ok(false);
        }
        let longest = cells.iter().map(|cell| cell.text.len()).max().unwrap_or(0);
        let padded = cells.iter().find(|cell| cell.text.starts_with('0'));
        if body.rows.iter().all(|row| row.cells.len() > 1) {
            let Some(padded) = padded.filter(|_| longest > 2) else {
                return Ok(false);
            };
            let fault = "these may be bits in groups, or binary numbers; write bits with a space after each or with none, and binary numbers with 0b";
            return Err(self.source.error(padded.offset, fault));
        }
        if padded.is_some() || longest > 3 {
            return Ok(true);
        }
        let are_even =
            cells.len() == body.rows.len() && cells.iter().all(|cell| cell.text.len() == longest);
        if are_even {
            remarks.guess(
                Doubt::Always,
                "each line is a row of bits, and not one number",
            );
        }
        Ok(are_even)
    }

    /// `1,000` and `1.000` are 1 in some countries, and 1000 in others.
    fn check_thousands(&self, cells: &[Span], remarks: &mut Remarks) -> Result<()> {
        if !self.has_decimal_commas {
            return Ok(());
        }
        let with = |mark: char| cells.iter().filter(move |cell| cell.text.contains(mark));
        let has_commas = with(',').next().is_some();
        let open = match with('.').next() {
            Some(point) if has_commas => Some(point),
            _ => with(',')
                .next()
                .filter(|_| with(',').all(|cell| may_be_thousands(cell.text, ','))),
        };
        if let Some(cell) = open {
            let fault = "this mark may be a decimal point, or separate thousands; write numbers such as 1500 and 1.5";
            return Err(self.source.error(cell.offset, fault));
        }
        if let Some(cell) = with('.').next()
            && self.source.data.contains(';')
            && with('.').all(|cell| may_be_thousands(cell.text, '.'))
        {
            let text = format!("the point in {} is a decimal point", cell.text);
            remarks.guess(Doubt::Always, text);
        }
        Ok(())
    }

    pub fn matrix(&self, body: &Body) -> Result<Matrix> {
        let source = self.source;
        let mut matrix = Matrix {
            columns: body.columns.unwrap_or(0),
            rows: Vec::new(),
        };
        let mut terms = 0;
        for line in &body.rows {
            let offset = line.text.offset;
            let row = self.row(line)?;
            if matrix.rows.is_empty() && body.columns.is_none() {
                matrix.columns = row.length;
            }
            let (found, columns) = (row.length, matrix.columns);
            if found != columns && body.columns.is_none() {
                let fault = format!("this row has {found} entries, and the first has {columns}");
                return Err(source.error(offset, fault));
            }
            let form = source.form_of_length(row, columns, offset)?;
            terms += form.terms().len();
            matrix.rows.push(form);
            let longer_side = columns.max(matrix.rows.len());
            source.refusal(offset, at_most("rows or columns", longer_side, MAX_ENTRIES))?;
            source.refusal(offset, at_most("non-zero entries", terms, MAX_LINES))?;
        }
        if matrix.columns == 0 {
            return Err(source.error(source.end(), "expected the rows of a matrix"));
        }
        Ok(matrix)
    }

    fn row(&self, line: &Line) -> Result<Row> {
        let mut row = Row::default();
        if let [only] = line.cells[..]
            && self.is_packed
            && is_bits(only.text)
        {
            for bit in only.text.bytes() {
                row.push(Number::from(i64::from(bit == b'1')));
            }
            return Ok(row);
        }
        for cell in &line.cells {
            let entry = self.entry(cell.text);
            row.push(entry.map_err(|fault| self.source.error(cell.offset, fault))?);
        }
        Ok(row)
    }

    fn entry(&self, cell: &str) -> Result<Number, Message> {
        if cell.is_empty() {
            return Err("this cell is empty; if it stands for 0, write that".into());
        }
        let number = self.number(cell);
        let Some(field) = self.field else {
            return number.map_err(|fault| with_advice(fault, cell));
        };
        let number = number.map_err(|_| field.expected())?;
        field.element(&number, &cell)?;
        Ok(number)
    }

    fn number(&self, cell: &str) -> Result<Number, String> {
        let in_hex = if self.is_hex { integer(cell, 16) } else { None };
        if let Some(number) = in_hex.or_else(|| prefixed(cell)) {
            return Ok(number);
        }
        if self.is_hex {
            return Err("expected hex, as the other entries are".into());
        }
        if self.has_decimal_commas && cell.contains(',') {
            return parse_number(&cell.replace(',', ".")).or_else(|_| parse_number(cell));
        }
        parse_number(cell)
    }
}

/// The cells that are no single digit, which means the same in any notation.
fn telling_cells<'a>(body: &Body<'a>) -> Vec<Span<'a>> {
    let is_telling = |cell: &Span| cell.text.len() > 1 || has_hex_letter(cell.text);
    let cells = body.rows.iter().flat_map(Line::filled);
    cells.filter(is_telling).collect()
}

fn integer(digits: &str, radix: u32) -> Option<Number> {
    let is_plain = digits.chars().all(|c| c.is_digit(radix));
    let value = u128::from_str_radix(digits, radix).ok()?;
    is_plain.then(|| BigInt::from(value).into())
}

/// A number such as `0x1b` or `0b101`.
fn prefixed(cell: &str) -> Option<Number> {
    match cell.split_at_checked(2)? {
        ("0x" | "0X", digits) => integer(digits, 16),
        ("0b" | "0B", digits) => integer(digits, 2),
        _ => None,
    }
}

fn may_be_thousands(cell: &str, mark: char) -> bool {
    let unsigned = cell.trim_start_matches(['-', '+']);
    let Some((whole, rest)) = unsigned.split_once(mark) else {
        return false;
    };
    (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
}

/// `fault`, with the way on if `cell` shows its cause.
fn with_advice(fault: String, cell: &str) -> Message {
    if has_hex_letter(cell) {
        message![
            format!("{fault}; for a matrix over GF(2^k) in hex, give "),
            Setting::FIELD
        ]
    } else if cell.contains([' ', ',']) {
        format!("{fault}; separate all cells in one way, and with `;` if they have decimal commas")
            .into()
    } else {
        fault.into()
    }
}
