//! Bristol circuits: the numbers of gates and wires, the sizes of inputs and outputs, then a gate to a line.

use std::collections::HashMap;

use fewadds_certificates::limits::{MAX_ENTRIES, at_most};
use fewadds_certificates::{Signed, Value};

use super::gates::refusal_of;
use super::looks::first_numbers;
use super::xor::wanted_matrix;
use crate::claims::builder::Builder;
use crate::claims::claim::Found;
use crate::claims::request::Request;
use crate::meaning::netlist::{Netlist, Output, other_sides};
use crate::support::error::Result;
use crate::text::source::Span;

fn is_gate(line: &Span) -> bool {
    line.text.trim_end().ends_with(|c: char| c.is_ascii_alphabetic())
}

pub(super) fn fits(Request { source, .. }: &Request) -> bool {
    first_numbers(source).is_some_and(|words| words.len() == 2)
        && source.lines().skip(2).take(2).any(|line| {
            is_gate(&line)
                && line.words().take(4).filter(|word| word.text.parse::<usize>().is_ok()).count() == 4
        })
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let source = request.source;
    let matrix = wanted_matrix(request)?;
    let sizes = |line: Span| line.words().map(|word| source.size(word)).collect::<Result<Vec<usize>>>();
    let header: Vec<Vec<usize>> =
        source.lines().take(3).take_while(|line| !is_gate(line)).map(sizes).collect::<Result<_>>()?;
    let total = |sizes: &[usize]| (sizes[0] + 1 == sizes.len()).then(|| sizes[1..].iter().sum::<usize>());
    let sides = match &header[..] {
        [counts, sizes] if counts.len() == 2 && sizes.len() == 3 => Some((sizes[0] + sizes[1], sizes[2])),
        [counts, inputs, outputs] if counts.len() == 2 => total(inputs).zip(total(outputs)),
        _ => None,
    };
    let (inputs, outputs) = sides.ok_or_else(|| {
        source.error(0, "expected `gates wires`, and then the sizes of the inputs and the outputs")
    })?;
    if let Some(matrix) = &matrix
        && (inputs, outputs) != (matrix.columns, matrix.rows.len())
    {
        return Err(source.error(0, other_sides(inputs, outputs, matrix)));
    }
    source.refusal(0, at_most("inputs or outputs", inputs.max(outputs), MAX_ENTRIES))?;
    let gates = header[0][0];
    let wire_count = header[0][1];
    let mut builder = Builder::default();
    let mut wires: HashMap<usize, Value> = (0..inputs).map(|wire| (wire, Builder::input(wire))).collect();
    for line in source.lines().skip(header.len()) {
        let (numbers, gate) =
            line.text.trim_end().rsplit_once([' ', '\t']).unwrap_or((&line.text[..0], line.text));
        if !["XOR", "EQW", "EQ"].contains(&gate) {
            return Err(source.error(line.offset, refusal_of(gate)));
        }
        let numbers = sizes(line.of(numbers))?;
        let (operands, target) = match (gate, &numbers[..]) {
            ("XOR", [2, 1, operands @ .., target]) if operands.len() == 2 => (operands, *target),
            ("EQW", [1, 1, operands @ .., target]) if operands.len() == 1 => (operands, *target),
            ("EQ", [1, 1, 0, target]) => (&[][..], *target),
            ("EQ", [1, 1, 1, _]) => {
                return Err(source.error(
                    line.offset,
                    "the constant 1 makes the circuit affine, and only linear ones are checked",
                ));
            }
            _ => return Err(source.error(line.offset, "expected `2 1 input input output XOR`")),
        };
        let operand = |wire: &usize| {
            wires
                .get(wire)
                .map(|value| Signed::plus(value.0))
                .ok_or_else(|| source.error(line.offset, format!("wire {wire} is used before it is defined")))
        };
        let terms: Vec<Signed> = operands.iter().map(operand).collect::<Result<_>>()?;
        builder.place(line.offset);
        if target >= wire_count
            || wires.insert(target, source.refusal(line.offset, builder.sum(&terms))?.value).is_some()
        {
            return Err(source.error(
                line.offset,
                format!("wire {target} is set twice, or is not among the {wire_count} wires"),
            ));
        }
    }
    if wires.len() - inputs != gates {
        return Err(source.error(
            source.end(),
            format!("the file announces {gates} gates, and has {}", wires.len() - inputs),
        ));
    }
    let mut netlist = Netlist {
        builder,
        inputs: (0..inputs).map(|wire| format!("wire {wire}")).collect(),
        outputs: Vec::new(),
    };
    for wire in wire_count.saturating_sub(outputs)..wire_count.max(outputs) {
        let unset = || source.error(source.end(), format!("the circuit never sets the output wire {wire}"));
        let value = *wires.get(&wire).ok_or_else(unset)?;
        netlist.outputs.push(Output { name: format!("wire {wire}"), value });
    }
    let claim = netlist.into_linear(matrix.as_deref()).map_err(|message| source.error(0, message))?;
    Ok(claim.into())
}
