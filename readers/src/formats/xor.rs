//! A program for a plain matrix that is given apart: an XOR listing or a function.

use std::borrow::Cow;

use fewadds_certificates::Matrix;

use super::looks::{computes, has_indexed};
use super::matrix;
use crate::claims::claim::{Found, Part};
use crate::claims::request::Request;
use crate::code::globals::Globals;
use crate::meaning::linear::attempt;
use crate::meaning::units::{Programs, Signs, programs, with_outline};
use crate::support::error::Result;
use crate::support::message::{Message, Setting, message};
use crate::text::source::Source;

pub(super) fn no_matrix() -> Message {
    message![
        "this program has no entries such as a11 and b11; if it computes a plain matrix, give that with ",
        Setting::MATRIX
    ]
}

pub(super) fn fits(request: &Request) -> bool {
    let source = request.source;
    let is_linear = || {
        let is_product = has_indexed(source, "ab")
            || (has_indexed(source, "z") && has_indexed(source, "y"))
            || source.data.contains('*');
        !is_product && has_indexed(source, "x")
    };
    let has_xors = || {
        source.dialect.is_notation()
            && source.data.contains('^')
            && !source.data.contains(['*', '(', '&', '\\'])
    };
    computes(source)
        && (request.matrix.is_some()
            || is_linear()
            || has_xors()
            || beside(request).is_some_and(|_| !has_indexed(source, "ab")))
}

/// `export --to plinopt` writes the matrix beside the program.
fn beside(request: &Request) -> Option<std::path::PathBuf> {
    request
        .file
        .path()
        .map(|path| path.with_extension("sms"))
        .filter(|path| request.file.has_neighbour(path))
}

/// The matrix that a circuit must compute. None if it stands for the one that it does.
pub(super) fn wanted_matrix<'a>(request: &'a Request) -> Result<Option<Cow<'a, Matrix>>> {
    if let Some(matrix) = request.matrix {
        return Ok(Some(Cow::Borrowed(matrix)));
    }
    if let Some(path) = beside(request) {
        let read = matrix::parse(&request.neighbour(&path)?, None)?;
        return Ok(Some(Cow::Owned(read.matrix)));
    }
    if request.takes_own_matrix {
        return Ok(None);
    }
    Err(request.source.error(0, no_matrix()))
}

/// Refuses a second statement on a line of a `.slp` file, which PLinOpt would not run.
pub(super) fn check_line_ends(source: &Source) -> Result<()> {
    if !source.name.to_ascii_lowercase().contains(".slp") {
        return Ok(());
    }
    for line in source.lines() {
        if let Some((statement, rest)) = line.text.split_once(';')
            && statement.contains(":=")
            && let Some(word) = line.of(rest).words().next()
        {
            let fault = "PLinOpt ignores what follows `;` on a line; give this a line of its own, or put `#` before it";
            return Err(source.error(word.offset, fault));
        }
    }
    Ok(())
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let source = request.source;
    check_line_ends(source)?;
    let matrix = wanted_matrix(request)?;
    with_outline(source, |globals| {
        Ok(Found::Parts(
            programs_in(globals, matrix.as_deref(), request).parts,
        ))
    })
}

/// The circuits in the functions and the script.
pub(super) fn programs_in<'o>(
    globals: &Globals<'o, 'o, '_>,
    matrix: Option<&Matrix>,
    request: &Request,
) -> Programs {
    let rows = matrix.map_or(0, |matrix| matrix.rows.len());
    let signs = Signs::Sums {
        least: (rows / 2).max(2),
    };
    programs(globals, request.source, signs, |unit| {
        attempt(unit, globals, matrix, request)
    })
}

/// The functions that are circuits, as parts that are read only if the caller names them.
pub(super) fn functions_in<'o>(
    globals: &Globals<'o, 'o, '_>,
    request: &Request,
) -> Vec<Part<'static>> {
    let mut parts = Vec::new();
    for unit in &globals.outline.functions {
        if let Ok(mut claim) = attempt(unit, globals, None, request).claim {
            claim.function = Some(unit.name.into());
            parts.push(Part {
                is_passed_over: true,
                ..Part::new(unit.name, move || Ok(claim))
            });
        }
    }
    parts
}
