//! The in-place programs of Xiang, Zeng, Lin, Bao and Zhang: a matrix, a permutation, a count and
//! the XORs.
//!
//! Row i of the second matrix shows which x ends as y[i]. A line may say so too, and then both must
//! be true.

use fewadds_certificates::{Matrix, Spec, Value};

use super::looks::{sections, starts_with};
use super::matrix::parse_rows;
use crate::claims::claim::{Claim, Doubt, Found, Part};
use crate::claims::request::Request;
use crate::meaning::rows::wires_of_rows;
use crate::meaning::wires::{GateKind, Wires};
use crate::support::error::Result;
use crate::text::source::{Source, Span};

fn is_start(line: &Span) -> bool {
    starts_with(line, "original matrix")
}

fn is_row(line: &Span) -> bool {
    line.text.trim_start().starts_with(['0', '1'])
}

pub(super) fn fits(request: &Request) -> bool {
    request
        .source
        .lines_with_title()
        .take(12)
        .any(|line| is_start(&line))
}

/// The matrix of such a file, for another program to be checked against.
pub(super) fn own_matrix(source: &Source) -> Option<Result<Matrix>> {
    let start = source
        .lines_with_title()
        .take(12)
        .position(|line| is_start(&line))?;
    Some(parse_rows(
        source,
        source.lines_with_title().skip(start + 1).take_while(is_row),
    ))
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let lines: Vec<Span> = request
        .source
        .lines_with_title()
        .skip_while(|line| !is_start(line))
        .collect();
    let part = |(number, lines): (usize, &[Span<'a>])| {
        let lines = lines.to_vec();
        Part::new(number + 1, move || program(request.source, &lines))
    };
    Ok(Found::Parts(
        sections(&lines, is_start)
            .into_iter()
            .enumerate()
            .map(part)
            .collect(),
    ))
}

/// The indices in `x[ 1] = x[ 1] ^ x[ 2]  y[ 3]`.
struct Step {
    target: usize,
    operands: [usize; 2],
    output: Option<usize>,
}

fn step(line: &Span) -> Option<Step> {
    let tight: String = line
        .text
        .chars()
        .filter(|c| !c.is_whitespace() && !"[];".contains(*c))
        .collect();
    let (sum, mark) = tight
        .split_once('y')
        .map_or((&*tight, None), |(sum, mark)| (sum, Some(mark)));
    let (target, operands) = sum.split_once('=')?;
    let (left, right) = operands.split_once(['^', '+'])?;
    let index = |name: &str| name.strip_prefix('x')?.parse().ok();
    // Two numbers with a space between are not one.
    let numbers = line
        .text
        .split(|c: char| !c.is_ascii_digit())
        .filter(|run| !run.is_empty())
        .count();
    let mark = mark.map(str::parse).transpose().ok()?;
    if numbers != 3 + usize::from(mark.is_some()) {
        return None;
    }
    Some(Step {
        target: index(target)?,
        operands: [index(left)?, index(right)?],
        output: mark,
    })
}

/// Adds the XORs in `lines`, and returns for each row of `matrix` the value that a line marks as
/// it.
fn follow<'a>(
    source: &Source,
    lines: impl Iterator<Item = Span<'a>>,
    matrix: &Matrix,
    wires: &mut Wires<usize>,
) -> Result<Vec<Option<Value>>> {
    const EXPECTED: &str =
        "expected `x[i] = x[i] ^ x[j]`, and perhaps `y[k]`, with indices that the matrix has";
    let is_in_range = |step: &Step| {
        step.target < matrix.columns && step.output.is_none_or(|row| row < matrix.rows.len())
    };
    let mut marked = vec![None; matrix.rows.len()];
    for line in lines {
        let step = step(&line)
            .filter(is_in_range)
            .ok_or_else(|| source.error(line.offset, EXPECTED))?;
        let [left, right] = step.operands.map(|wire| wires.read(wire, line.offset));
        let value = wires.add_gate(GateKind::Xor, &[left?, right?], step.target, line.offset)?;
        if let Some(row) = step.output
            && marked[row].replace(value).is_some()
        {
            return Err(source.error(line.offset, "this output is marked a second time"));
        }
    }
    Ok(marked)
}

/// The last values of the wires that the rows of a permutation matrix pick.
fn picked_by(permutation: &Matrix, wires: &Wires<usize>) -> Option<Vec<Value>> {
    let mut values = Vec::new();
    for row in &permutation.rows {
        let [(column, _)] = row.terms() else {
            return None;
        };
        values.push(wires.get(*column)?);
    }
    Some(values)
}

fn program(source: &Source, lines: &[Span]) -> Result<Claim> {
    let mut lines = lines.iter().copied().skip(1).peekable();
    let matrix = parse_rows(source, std::iter::from_fn(|| lines.next_if(is_row)))?;
    let heading = lines.next_if(|line| starts_with(line, "reduced matrix"));
    let ends = heading
        .map(|_| parse_rows(source, std::iter::from_fn(|| lines.next_if(is_row))))
        .transpose()?;
    let count = lines
        .next_if(|line| starts_with(line, "xor count"))
        .and_then(|line| {
            line.text
                .rsplit(['=', ':'])
                .next()
                .map(|count| line.of(count.trim()))
        });
    let mut wires = Wires::numbered(source, matrix.columns);
    let marked = follow(source, lines, &matrix, &mut wires)?;
    let mut places: Vec<usize> = (0..matrix.columns).collect();
    let unmarked = match (&ends, heading) {
        (Some(ends), Some(heading)) => {
            let outputs = picked_by(ends, &wires).filter(|outputs| outputs.len() == marked.len());
            outputs.ok_or_else(|| {
                source.error(
                    heading.offset,
                    "this matrix must have a single 1 in each row, and the sides of the first",
                )
            })?
        }
        // A row that no value has gets a wrong one, which the kernel then refutes.
        _ => match wires_of_rows(&wires.builder, &mut places, &matrix) {
            Ok(outputs) => outputs,
            Err(_) => vec![wires.read(0, 0)?; marked.len()],
        },
    };
    let claim_for = |outputs: &[Value]| {
        let named = |letter: char, count: usize| {
            (0..count)
                .map(|index| (index, format!("{letter}[{index}]")))
                .collect()
        };
        let claim = wires
            .builder
            .clone()
            .finish(Spec::Matrix(matrix.clone()), outputs, |input| places[input])
            .of_xors();
        Claim {
            input_names: named('x', matrix.columns),
            output_names: named('y', outputs.len()),
            ..claim
        }
    };
    let outputs: Vec<Value> = marked
        .iter()
        .zip(&unmarked)
        .map(|(marked, unmarked)| marked.unwrap_or(*unmarked))
        .collect();
    let mut claim = claim_for(&outputs);
    claim.stated.additions = count.map(|count| source.size(count)).transpose()?;
    if ends.is_none() && marked.contains(&None) {
        claim.guess(
            Doubt::None,
            "an output with no mark is any value that equals its row",
        );
    }
    Ok(if ends.is_some() && outputs != unmarked {
        claim.beside("the second matrix", claim_for(&unmarked))
    } else {
        claim
    })
}
