//! The formats that can be read, and how they are told apart by their content.
//!
//! A new format is a file, a variant of [`Format`] and a row of `TABLE`.

mod arrays;
mod bini;
mod blocks;
mod brackets;
mod bristol;
mod certificate;
mod coq;
mod exp;
mod flat;
mod gate_pairs;
mod gates;
mod in_place;
mod json;
mod listing;
mod looks;
mod matrix;
mod npy;
mod places;
mod plinopt;
mod qasm;
mod steps;
mod tab;
mod verilog;
mod xor;

pub(crate) use json::parse_json;
pub(crate) use matrix::{ReadMatrix, Remarks};
pub(crate) use npy::{is_binary, table as npy_table};
pub(crate) use places::{TableEntry, place_of_entry};
pub use plinopt::{companions_of, may_be_companion};
use serde::Serialize;

use crate::claims::claim::{Found, way_that_always_works};
use crate::claims::request::{Conventions, Request};
use crate::support::error::{Error, Result};
use crate::support::field::BinaryField;
use crate::support::message::{Message, Setting, message};
use crate::text::dialect::Dialect;
use crate::text::source::Source;

/// A format that can be read. `docs/formats.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// A fewadds certificate
    Certificate,
    /// Catalogue JSON: the three legs
    #[cfg_attr(feature = "clap", value(alias = "catalogue", alias = "catalogue-json"))]
    Json,
    /// The catalogue's reduced JSON: a program
    #[cfg_attr(feature = "clap", value(alias = "reduced"))]
    ReducedJson,
    /// `n m p r`, then the legs as one run of numbers
    #[cfg_attr(feature = "clap", value(alias = "txt"))]
    Flat,
    /// Three matrices side by side for each product
    Tab,
    /// One product of three forms to a line
    Exp,
    /// Mathematica's nested lists
    #[cfg_attr(feature = "clap", value(alias = "mathematica", alias = "m"))]
    Nested,
    /// A Maple TriadSet
    #[cfg_attr(feature = "clap", value(alias = "mpl"))]
    Maple,
    /// U, V and W between `#` lines
    #[cfg_attr(feature = "clap", value(alias = "hash"))]
    FastMatmul,
    /// PLinOpt's .slp and .sms files
    #[cfg_attr(feature = "clap", value(alias = "slp", alias = "sms"))]
    Plinopt,
    /// Assignments over a11, b11 and c11
    Listing,
    /// A plain matrix
    Matrix,
    /// Assignments over x0 and y0, for a plain matrix
    #[cfg_attr(feature = "clap", value(alias = "xor-listing"))]
    Xor,
    /// U, V and W as printed arrays, or as Maple's L, R and P
    #[cfg_attr(feature = "clap", value(alias = "lrp"))]
    Arrays,
    /// NumPy's .npy and .npz
    #[cfg_attr(feature = "clap", value(alias = "npz"))]
    Npy,
    /// A table with a line for each product: its number, C, A and B
    Bini,
    /// Gates such as `XOR t a b`, or lines between `begin` and `end`
    #[cfg_attr(feature = "clap", value(alias = "nist"))]
    Gates,
    /// An in-place XOR program under its own matrix
    InPlace,
    /// A Bristol circuit
    Bristol,
    /// The two wires that each gate reads, with a circuit to a line
    GatePairs,
    /// A Verilog module of `assign`s
    Verilog,
    /// The `let` lines of a Coq theorem
    Coq,
    /// Steps in place such as `x1 ^= x0`, in layers
    Steps,
    /// OpenQASM 2 or 3, with `cx` and `swap`
    Qasm,
}

struct Row {
    format: Format,
    /// Whether a file is of this format, given that it is of none in the rows above.
    fits: fn(&Request) -> bool,
    read: for<'a> fn(&'a Request) -> Result<Found<'a>>,
    /// Whether the format leaves the order of entries or the first index open.
    has_conventions: bool,
}

const fn fixed(
    format: Format,
    fits: fn(&Request) -> bool,
    read: for<'a> fn(&'a Request) -> Result<Found<'a>>,
) -> Row {
    Row {
        format,
        fits,
        read,
        has_conventions: false,
    }
}

const fn open(
    format: Format,
    fits: fn(&Request) -> bool,
    read: for<'a> fn(&'a Request) -> Result<Found<'a>>,
) -> Row {
    Row {
        format,
        fits,
        read,
        has_conventions: true,
    }
}

const TABLE: [Row; 27] = [
    open(Format::Npy, |request| is_binary(request.bytes), npy::read),
    fixed(Format::Certificate, certificate::fits, certificate::read),
    fixed(Format::Qasm, qasm::fits, qasm::read),
    fixed(Format::ReducedJson, json::fits_reduced, |request| {
        json::read_reduced(request.source).map(Found::from)
    }),
    fixed(
        Format::Json,
        |request| looks::is_object(request.source),
        json::read_scheme,
    ),
    open(
        Format::Verilog,
        |request| request.source.dialect == Dialect::Verilog,
        verilog::read,
    ),
    fixed(Format::Maple, brackets::fits_maple, brackets::read_maple),
    fixed(Format::GatePairs, gate_pairs::fits, gate_pairs::read),
    fixed(Format::Matrix, matrix::fits_brackets, matrix::read),
    fixed(Format::Nested, brackets::fits_nested, |request| {
        brackets::read_nested(request.source).map(Found::from)
    }),
    open(Format::Coq, coq::fits, coq::read),
    open(Format::Bini, bini::fits, bini::read),
    fixed(Format::InPlace, in_place::fits, in_place::read),
    open(Format::Steps, steps::fits, steps::read),
    open(Format::Gates, gates::fits, gates::read),
    fixed(Format::Bristol, bristol::fits, bristol::read),
    fixed(Format::Matrix, matrix::fits_ruled, matrix::read),
    fixed(Format::Tab, tab::fits, |request| {
        tab::read(request.source).map(Found::from)
    }),
    open(Format::Arrays, arrays::fits, arrays::read),
    fixed(Format::Plinopt, plinopt::fits, plinopt::read),
    fixed(Format::Matrix, fits_table, matrix::read),
    open(Format::Xor, xor::fits, xor::read),
    open(Format::Listing, listing::fits, listing::read),
    open(Format::Exp, exp::fits, exp::read),
    fixed(
        Format::FastMatmul,
        |request| blocks::is_blocks(request.source),
        |request| blocks::read(request).map(Found::from),
    ),
    fixed(Format::Matrix, matrix::fits_sides, matrix::read),
    fixed(Format::Flat, flat::fits, |request| {
        flat::read(request.source).map(Found::from)
    }),
];

/// Whether the text is lines of numbers, and no scheme that is written as such.
fn fits_table(request: &Request) -> bool {
    let source = request.source;
    !flat::is_likely(source) && !blocks::is_blocks(source) && matrix::fits_lines(source)
}

impl Format {
    /// The format that the content shows.
    pub(crate) fn of(request: &Request) -> Result<Self> {
        let source = request.source;
        if let Some(language) = looks::foreign_language(source) {
            return Err(source.error(
                0,
                message![
                    format!("this is {language}, which is not read; "),
                    way_that_always_works()
                ],
            ));
        }
        let first_line = source.lines().next();
        let looks_like_prose = || gates::fits(request) || qasm::fits(request);
        if first_line.is_none() && !is_binary(request.bytes) && !looks_like_prose() {
            // Rows with names may all look like prose.
            if matrix::fits_lines(source) {
                return Ok(Self::Matrix);
            }
            return Err(source.error(
                0,
                "the file holds no scheme, only blank lines, comments or prose",
            ));
        }
        TABLE
            .iter()
            .find(|row| (row.fits)(request))
            .map(|row| row.format)
            .ok_or_else(|| {
                source.error(
                    first_line.map_or(0, |line| line.offset),
                    message![
                        "this starts like no known format; name one with ",
                        Setting::FORMAT,
                        ", such as `",
                        Setting::FORMAT.with("matrix"),
                        "` for a single row"
                    ],
                )
            })
    }

    /// Another format that the content fits as well as this one.
    pub(crate) fn rival(self, request: &Request) -> Option<Self> {
        let source = request.source;
        match self {
            Self::Flat if matrix::is_rectangle(source) => Some(Self::Matrix),
            Self::Matrix if flat::has_all_entries(source) => Some(Self::Flat),
            _ => None,
        }
    }

    pub(crate) fn read<'a>(self, request: &'a Request) -> Result<Found<'a>> {
        let row = TABLE
            .iter()
            .find(|row| row.format == self)
            .expect("every format has a row");
        let name = self.name();
        let refuse = |cause: Message| Err(Error::refusing(cause).in_file(request.file.name()));
        if is_binary(request.bytes) && self != Self::Npy {
            return refuse(format!("this is a binary file, and the format {name} is text").into());
        }
        if !row.has_conventions && request.conventions != Conventions::default() {
            return refuse(message![
                format!("the format {name} fixes its conventions; leave out "),
                Setting::ENTRIES,
                ", ",
                Setting::THIRD,
                " and ",
                Setting::FIRST_INDEX
            ]);
        }
        (row.read)(request)
    }

    /// Its name after `--format`.
    pub fn name(self) -> String {
        crate::support::names::name_of(self)
    }
}

/// Whether the file fits no format, or only by marks that any script or JSON file has.
pub(crate) fn holds_no_input(request: &Request) -> bool {
    let source = request.source;
    let has_key = |key: &&str| source.find_string(key).is_some();
    match Format::of(request) {
        Err(_) => true,
        Ok(Format::Json | Format::ReducedJson) => !["u", "U", "slp", "tensor"].iter().any(has_key),
        Ok(Format::Listing | Format::Xor) => {
            !looks::has_indexed(source, "abxy") && !source.data.contains("}_")
        }
        Ok(_) => false,
    }
}

/// The plain matrix in a file with these `bytes`. Over a field, that is its matrix of bits.
pub(crate) fn read_matrix(
    bytes: &[u8],
    source: &Source,
    field: Option<BinaryField>,
) -> Result<ReadMatrix> {
    let in_file = |error: Error| error.in_file(&source.name);
    let mut read = if is_binary(bytes) {
        ReadMatrix::plain(npy::matrix(bytes).map_err(in_file)?)
    } else if let Some(matrix) = in_place::own_matrix(source) {
        ReadMatrix::plain(matrix?)
    } else {
        matrix::parse(source, field)?
    };
    if let Some(field) = field {
        read.matrix = field.in_bits(&read.matrix).map_err(in_file)?;
    }
    Ok(read)
}
