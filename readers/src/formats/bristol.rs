//! Bristol circuits: the numbers of gates and wires, the sizes of inputs and outputs, then a gate
//! to a line.

use fewadds_certificates::limits::{MAX_ENTRIES, at_most};

use super::gates::refusal_of;
use super::looks::first_numbers;
use super::xor::wanted_matrix;
use crate::claims::claim::Found;
use crate::claims::request::Request;
use crate::meaning::netlist::{Netlist, Output, other_sides};
use crate::meaning::wires::{GateKind, Wires};
use crate::support::error::Result;
use crate::text::source::{Source, Span};

fn is_gate(line: &Span) -> bool {
    line.text
        .trim_end()
        .ends_with(|c: char| c.is_ascii_alphabetic())
}

pub(super) fn fits(Request { source, .. }: &Request) -> bool {
    first_numbers(source).is_some_and(|words| words.len() == 2)
        && source.lines().skip(2).take(2).any(|line| {
            is_gate(&line)
                && line
                    .words()
                    .take(4)
                    .filter(|word| word.text.parse::<usize>().is_ok())
                    .count()
                    == 4
        })
}

fn sizes(source: &Source, line: Span) -> Result<Vec<usize>> {
    line.words().map(|word| source.size(word)).collect()
}

/// What stands above the gates.
struct Header {
    lines: usize,
    gates: usize,
    wires: usize,
    inputs: usize,
    outputs: usize,
}

impl Header {
    fn of(source: &Source) -> Result<Self> {
        let mut lines = Vec::new();
        for line in source.lines().take(3).take_while(|line| !is_gate(line)) {
            lines.push(sizes(source, line)?);
        }
        // In the newer layout a line has a count, and then so many sizes.
        let total = |sizes: &[usize]| {
            (sizes[0] + 1 == sizes.len()).then(|| sizes[1..].iter().sum::<usize>())
        };
        let sides = match &lines[..] {
            [counts, sizes] if counts.len() == 2 && sizes.len() == 3 => {
                Some((sizes[0] + sizes[1], sizes[2]))
            }
            [counts, inputs, outputs] if counts.len() == 2 => total(inputs).zip(total(outputs)),
            _ => None,
        };
        let Some((inputs, outputs)) = sides else {
            return Err(source.error(
                0,
                "expected `gates wires`, and then the sizes of the inputs and the outputs",
            ));
        };
        Ok(Self {
            lines: lines.len(),
            gates: lines[0][0],
            wires: lines[0][1],
            inputs,
            outputs,
        })
    }
}

fn add_gate(wires: &mut Wires<usize>, line: Span, header: &Header, source: &Source) -> Result<()> {
    let refuse = |cause: &str| Err(source.error(line.offset, cause));
    let (numbers, gate) = line
        .text
        .trim_end()
        .rsplit_once([' ', '\t'])
        .unwrap_or((&line.text[..0], line.text));
    if !["XOR", "EQW", "EQ"].contains(&gate) {
        return refuse(&refusal_of(gate));
    }
    let numbers = sizes(source, line.of(numbers))?;
    let (read, target) = match (gate, &numbers[..]) {
        ("XOR", [2, 1, read @ .., target]) if read.len() == 2 => (read, *target),
        ("EQW", [1, 1, read @ .., target]) if read.len() == 1 => (read, *target),
        ("EQ", [1, 1, 0, target]) => (&[][..], *target),
        ("EQ", [1, 1, 1, _]) => {
            return refuse(
                "the constant 1 makes the circuit affine, and only linear ones are checked",
            );
        }
        _ => return refuse("expected `2 1 input input output XOR`"),
    };
    let mut operands = Vec::new();
    for &wire in read {
        operands.push(wires.read(wire, line.offset)?);
    }
    if target >= header.wires || wires.get(target).is_some() {
        return refuse(&format!(
            "wire {target} is set twice, or is not among the {} wires",
            header.wires
        ));
    }
    wires.add_gate(GateKind::Xor, &operands, target, line.offset)?;
    Ok(())
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let source = request.source;
    let matrix = wanted_matrix(request)?;
    let header = Header::of(source)?;
    let Header {
        inputs, outputs, ..
    } = header;
    if let Some(matrix) = &matrix
        && (inputs, outputs) != (matrix.columns, matrix.rows.len())
    {
        return Err(source.error(0, other_sides(inputs, outputs, matrix)));
    }
    source.refusal(
        0,
        at_most("inputs or outputs", inputs.max(outputs), MAX_ENTRIES),
    )?;

    let mut wires = Wires::numbered(source, inputs);
    for line in source.lines().skip(header.lines) {
        add_gate(&mut wires, line, &header, source)?;
    }
    let gates = wires.count() - inputs;
    if gates != header.gates {
        let cause = format!("the file announces {} gates, and has {gates}", header.gates);
        return Err(source.error(source.end(), cause));
    }

    let mut last_wires = Vec::new();
    for wire in header.wires.saturating_sub(outputs)..header.wires.max(outputs) {
        let unset = || {
            source.error(
                source.end(),
                format!("the circuit never sets the output wire {wire}"),
            )
        };
        let value = wires.get(wire).ok_or_else(unset)?;
        last_wires.push(Output {
            name: format!("wire {wire}"),
            value,
        });
    }
    let netlist = Netlist {
        builder: wires.builder,
        inputs: (0..inputs).map(|wire| format!("wire {wire}")).collect(),
        outputs: last_wires,
    };
    let claim = netlist
        .into_linear(matrix.as_deref())
        .map_err(|message| source.error(0, message))?;
    Ok(claim.into())
}
