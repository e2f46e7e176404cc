//! A circuit as the pairs of wires that its gates read: `((0, 1), (2, 6), …)`, with a circuit to a
//! line.
//!
//! The inputs are the first wires, and each gate is the next. Each row of the matrix must be some
//! wire.

use fewadds_certificates::{Matrix, Spec};

use super::looks::opening;
use super::xor::{no_matrix, wanted_matrix};
use crate::claims::claim::{Claim, Found, Part};
use crate::claims::request::Request;
use crate::meaning::rows::wires_of_rows;
use crate::meaning::wires::{GateKind, Wires};
use crate::support::error::{Error, ErrorKind, Result};
use crate::text::source::{Source, Span};

pub(super) fn fits(request: &Request) -> bool {
    let data = &request.source.data;
    let start = opening(&request.source.data, 2);
    let is_list = matches!(&*start, "((" | "[(") || (start == "[[" && request.matrix.is_some());
    is_list
        && data
            .chars()
            .all(|c| c.is_ascii_digit() || c.is_whitespace() || "()[],".contains(c))
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let source = request.source;
    let mut parts = Vec::new();
    let mut depth = 0_usize;
    let mut start = 0;
    for (at, byte) in source.data.bytes().enumerate() {
        match (byte, depth) {
            (b'(' | b'[', 0 | 1) => {
                start = if depth == 0 { at + 1 } else { start };
                depth += 1;
            }
            (b')' | b']', 1) => {
                let pairs = source.all().of(&source.data[start..at]);
                parts.push(Part::new(parts.len() + 1, move || {
                    // The gates name no outputs, so only a matrix can tell which they are.
                    let matrix =
                        wanted_matrix(request)?.ok_or_else(|| source.error(0, no_matrix()))?;
                    circuit(source, pairs, &matrix)
                }));
                depth = 0;
            }
            (b')' | b']', 2) => depth = 1,
            (b'0'..=b'9', 2) | (b',' | b' ' | b'\t' | b'\n', _) => {}
            _ => return Err(source.error(at, "expected a list of pairs, such as ((0, 1), (2, 6))")),
        }
    }
    if depth > 0 {
        Err(source.error(
            source.end(),
            "a bracket is not closed, so the file may be cut off",
        ))
    } else {
        Ok(Found::Parts(parts))
    }
}

fn circuit(source: &Source, pairs: Span, matrix: &Matrix) -> Result<Claim> {
    let mut wires = Wires::numbered(source, matrix.columns);
    for rest in pairs.text.split(['(', '[']).skip(1) {
        let pair = pairs.of(rest.split([')', ']']).next().unwrap_or(rest));
        let mut operands = Vec::new();
        for word in pair.words() {
            operands.push(wires.read(source.size(word)?, word.offset)?);
        }
        if operands.len() != 2 {
            return Err(source.error(pair.offset, "a gate reads two wires"));
        }
        wires.add_gate(GateKind::Xor, &operands, wires.count(), pair.offset)?;
    }
    let mut places: Vec<usize> = (0..matrix.columns).collect();
    let outputs = wires_of_rows(&wires.builder, &mut places, matrix).map_err(|row| {
        let cause = format!("no wire is row {row} of the matrix, counted from 0, over F2");
        source.place(Error::new(ErrorKind::Refuted, cause), Some(pairs.offset))
    })?;
    let claim = wires
        .builder
        .finish(Spec::Matrix(matrix.clone()), &outputs, |input| {
            places[input]
        });
    Ok(claim.of_xors())
}
