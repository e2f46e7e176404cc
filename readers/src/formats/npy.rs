//! NumPy's files: an array in `.npy`, or a zip of them in `.npz`. Only plain numbers are read.

use std::cell::{Cell, RefCell};
use std::fmt::LowerExp;
use std::io::{Cursor, Read};
use std::rc::Rc;

use fewadds_certificates::limits::at_most;
use fewadds_certificates::{Matrix, Number, Ring, Verified};
use npyz::{DType, NpyFile, Order, TypeChar};
use num_bigint::BigUint;
use num_rational::BigRational;
use zip::ZipArchive;

use crate::claims::builder::naive_matrix;
use crate::claims::claim::{Claim, Found, Part};
use crate::claims::request::Request;
use crate::code::table::Table;
use crate::meaning::tensor::{as_matrix, of_one, of_three};
use crate::support::error::{Error, Result};
use crate::support::packing::{MAX_FILE_BYTES, read_limited};
use crate::text::numbers::{COMPLEX, parse_number};

const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: usize = 4096;
const MAX_ARRAYS: usize = 10_000;
const PICKLE: &str = "this is a pickle, which can run any code and is never loaded; if you trust it, load it in Python and save \
                      plain arrays of numbers, as with `numpy.savez(\"scheme.npz\", u=u, v=v, w=w)`";

pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC) || bytes.starts_with(b"PK\x03\x04") || is_pickle(bytes)
}

fn is_pickle(bytes: &[u8]) -> bool {
    matches!(bytes, [0x80, 2..=5, ..])
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::unusable(format!(
        "cannot read this NumPy file: {error}; see whether numpy.load opens it"
    ))
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let found = if request.bytes.starts_with(b"PK") {
        read_zip(request)
    } else {
        table(request.bytes).map(|table| schemes(table, request))
    };
    found
        .map(Found::Parts)
        .map_err(|error| error.in_file(request.file.name()))
}

pub(super) fn matrix(bytes: &[u8]) -> Result<Matrix> {
    as_matrix(&table(bytes)?)
        .ok_or_else(|| Error::unusable("expected an array of rows and columns"))
}

fn scheme(table: &Table, request: &Request) -> Result<Claim> {
    match as_matrix(table).filter(|matrix| {
        matrix.rows.len() > 1 && request.shape.is_none() && request.tensor.is_none()
    }) {
        Some(matrix) => Ok(naive_matrix(matrix)?),
        None => of_one(table, request).map_err(Error::refusing),
    }
}

/// Whether each row of `table` is meant as a scheme.
fn holds_schemes(table: &Table, request: &Request) -> bool {
    const TRIED_ROWS: usize = 8;
    let scheme_in = |row: usize| {
        of_one(&table.slice(row), request)
            .ok()
            .filter(|claim| claim.is_sure() && !claim.is_open())
    };
    if table.sides.len() > 2 || request.shape.is_some() {
        return scheme_in(0).is_some();
    }
    // A row of a plain matrix may look like a scheme by chance, but it does not hold as one.
    let holds = |claim: Claim| {
        let holds_over =
            |ring| Verified::new(claim.spec.clone(), ring, claim.program.clone()).is_ok();
        holds_over(Ring::Q) || holds_over(Ring::F2)
    };
    (0..table.sides[0].min(TRIED_ROWS))
        .filter_map(scheme_in)
        .any(holds)
}

/// The scheme in an array, or one for each row.
fn schemes<'a>(table: Table, request: &'a Request) -> Vec<Part<'a>> {
    let has_rows = matches!(
        table.sides[..],
        [2..=MAX_ARRAYS, 84..=usize::MAX] | [2..=MAX_ARRAYS, _, _, _]
    );
    if !has_rows || !holds_schemes(&table, request) {
        return vec![Part::new(0, move || scheme(&table, request))];
    }
    let table = Rc::new(table);
    let part = |row| {
        let table = table.clone();
        Part::new(row, move || {
            of_one(&table.slice(row), request).map_err(Error::refusing)
        })
    };
    (0..table.sides[0]).map(part).collect()
}

fn read_zip<'a>(request: &'a Request) -> Result<Vec<Part<'a>>> {
    let archive = ZipArchive::new(Cursor::new(request.bytes)).map_err(damaged)?;
    at_most("arrays in a file", archive.len(), MAX_ARRAYS)?;
    let names: Vec<String> = archive
        .file_names()
        .map(|name| name.map(String::from).map_err(damaged))
        .collect::<Result<_>>()?;
    let Some(keys) = names
        .iter()
        .map(|name| name.strip_suffix(".npy"))
        .collect::<Option<Vec<&str>>>()
    else {
        let is_pickled = names.iter().any(|name| name.ends_with(".pkl"));
        return Err(Error::unusable(if is_pickled {
            PICKLE
        } else {
            "this is a zip archive, and not NumPy's; an archive is read by `fewadds sweep`"
        }));
    };
    let archive = RefCell::new(archive);
    let unpacked = Cell::new(0);
    let entry = Rc::new(move |index: usize| {
        let left = (4 * MAX_FILE_BYTES).checked_sub(unpacked.get());
        left.ok_or_else(|| {
            Error::unusable(format!(
                "the arrays unpack past the limit of {} bytes in all",
                4 * MAX_FILE_BYTES
            ))
        })?;
        let bytes = read_limited(archive.borrow_mut().by_index(index).map_err(damaged)?);
        unpacked.set(
            unpacked.get()
                + bytes
                    .as_ref()
                    .map_or(MAX_FILE_BYTES, |bytes| bytes.len() as u64),
        );
        table(&bytes?)
    });
    let legs_named =
        |legs: [&str; 3]| legs.map(|leg| keys.iter().position(|key| key.eq_ignore_ascii_case(leg)));
    let named = [
        ["u", "v", "w"],
        ["l", "r", "p"],
        ["a", "b", "c"],
        ["arr_0", "arr_1", "arr_2"],
    ]
    .map(legs_named);
    let is_leg = |index: usize| {
        entry(index).is_ok_and(|table| table.sides.len() == 2 || !keys[index].starts_with("arr_"))
    };
    let legs = named
        .iter()
        .find_map(|legs| Some([legs[0]?, legs[1]?, legs[2]?]))
        .filter(|legs| is_leg(legs[0]));
    let mut parts = Vec::new();
    if let Some([u, v, w]) = legs {
        let entry = entry.clone();
        parts.push(Part::new(keys[u], move || {
            of_three([&entry(u)?, &entry(v)?, &entry(w)?], request).map_err(Error::refusing)
        }));
    }
    // Beside three legs there may be a shape or a rank, which is no scheme.
    let is_scheme = |index: &usize| {
        legs.is_none_or(|legs| {
            !legs.contains(index) && entry(*index).map_or(true, |table| table.len() > 16)
        })
    };
    for index in (0..keys.len()).filter(is_scheme) {
        let entry = entry.clone();
        parts.push(Part::new(keys[index], move || {
            scheme(&entry(index)?, request)
        }));
    }
    Ok(parts)
}

pub(crate) fn table(bytes: &[u8]) -> Result<Table> {
    if is_pickle(bytes) {
        return Err(Error::unusable(PICKLE));
    }
    check_header(bytes)?;
    let file = NpyFile::new(bytes).map_err(damaged)?;
    let DType::Plain(kind) = file.dtype() else {
        return Err(damaged("it holds records, and not plain numbers"));
    };
    let mut sides: Vec<usize> = file.shape().iter().map(|&side| side as usize).collect();
    let is_fortran = file.order() == Order::Fortran;
    let entries = match (kind.type_char(), kind.size_field()) {
        (TypeChar::Bool, _) => entries(file, |x: bool| Ok(i64::from(x).into())),
        (TypeChar::Int, 1) => entries(file, |x: i8| Ok(i64::from(x).into())),
        (TypeChar::Int, 2) => entries(file, |x: i16| Ok(i64::from(x).into())),
        (TypeChar::Int, 4) => entries(file, |x: i32| Ok(i64::from(x).into())),
        (TypeChar::Int, 8) => entries(file, |x: i64| Ok(x.into())),
        (TypeChar::Uint, 1) => entries(file, |x: u8| Ok(i64::from(x).into())),
        (TypeChar::Uint, 2) => entries(file, |x: u16| Ok(i64::from(x).into())),
        (TypeChar::Uint, 4) => entries(file, |x: u32| Ok(i64::from(x).into())),
        (TypeChar::Uint, 8) => entries(file, |x: u64| Ok(num_bigint::BigInt::from(x).into())),
        (TypeChar::Float, 4) => entries(file, |x: f32| of_float(x, f32::MANTISSA_DIGITS)),
        (TypeChar::Float, 8) => entries(file, |x: f64| of_float(x, f64::MANTISSA_DIGITS)),
        (TypeChar::Complex, _) => Err(Error::unusable(COMPLEX)),
        _ => Err(damaged(format!(
            "its type {kind} is not read; save it with `.astype(int)` or `.astype(float)`"
        ))),
    }?;
    if !is_fortran {
        return Ok(Table { sides, entries });
    }
    sides.reverse();
    Ok(
        (1..sides.len()).fold(Table { sides, entries }, |table, side| {
            table.with_first(side)
        }),
    )
}

/// The number that a float of `precision` bits stands for: its own value if that is whole or a
/// short binary fraction, and otherwise the shortest decimal that rounds to it, such as 0.1.
fn of_float(float: impl Into<f64> + LowerExp + Copy, precision: u32) -> Result<Number> {
    /// A decimal leaves so many bits unused once in 128 times.
    const SPARE_BITS: u32 = 7;
    let value: f64 = float.into();
    if value == 0.0 {
        return Ok(Number::ZERO);
    }
    let decimal = format!("{float:e}");
    let Some(exact) = BigRational::from_float(value) else {
        return parse_number(&decimal).map_err(Error::unusable);
    };
    let digits = decimal.bytes().take_while(|&byte| byte != b'e');
    let digits = digits.filter(u8::is_ascii_digit).count() as u32;
    let numerator = exact.numer().magnitude();
    let is_short = numerator.bits() <= u64::from(precision - SPARE_BITS)
        && *numerator < BigUint::from(10_u32).pow(digits);
    let text = if exact.is_integer() || is_short {
        exact.to_string()
    } else {
        decimal
    };
    parse_number(&text).map_err(Error::unusable)
}

/// Refuses by name what the header shows, and any header that would cost the parser too much.
fn check_header(bytes: &[u8]) -> Result<()> {
    let (start, length) = match bytes.strip_prefix(MAGIC) {
        Some(&[1, _, low, high, ..]) => (10, usize::from(u16::from_le_bytes([low, high]))),
        Some(&[2 | 3, _, a, b, c, d, ..]) => (12, u32::from_le_bytes([a, b, c, d]) as usize),
        _ => return Err(damaged("it does not start as an array does")),
    };
    at_most("bytes in an array's header", length, MAX_HEADER_BYTES)?;
    let header = String::from_utf8_lossy(
        bytes
            .get(start..start + length)
            .ok_or_else(|| damaged("it ends in its header"))?,
    );
    if header.contains("'|O'") || header.contains("'O'") {
        return Err(Error::unusable(PICKLE));
    }
    if header.matches(['(', '[', '{']).count() != 2 {
        return Err(damaged("it holds records, and not plain numbers"));
    }
    let after_bracket = header.rsplit('(').next().unwrap_or_default();
    let sides = after_bracket
        .split(')')
        .next()
        .unwrap_or_default()
        .split([',', 'L'])
        .map(str::trim)
        .filter(|side| !side.is_empty());
    let entries = sides.take(100).try_fold(1_usize, |entries, side| {
        entries.checked_mul(side.parse().ok().filter(|&side| side > 0)?)
    });
    match entries {
        Some(entries) if entries <= bytes.len() && header.matches(',').count() < 12 => Ok(()),
        _ => Err(damaged("its sides do not fit its data")),
    }
}

fn entries<T: npyz::Deserialize>(
    file: NpyFile<impl Read>,
    number: impl Fn(T) -> Result<Number>,
) -> Result<Vec<(usize, Number)>> {
    let mut entries = Vec::new();
    for (index, entry) in file.data::<T>().map_err(damaged)?.enumerate() {
        let entry = number(entry.map_err(damaged)?)?;
        if !entry.is_zero() {
            entries.push((index, entry));
        }
        at_most(
            "non-zero entries",
            entries.len(),
            fewadds_certificates::limits::MAX_LINES,
        )?;
    }
    Ok(entries)
}
