//! OpenQASM 2 and 3, with the gates `cx` and `swap`. The qubits are the wires, in the order of their
//! declarations.

use std::collections::HashMap;
use std::ops::Range;

use fewadds_certificates::limits::{MAX_LINES, at_most};

use super::xor::wanted_matrix;
use crate::claims::claim::Found;
use crate::claims::request::Request;
use crate::meaning::steps::{NamedOutput, Step, Steps};
use crate::support::error::Result;
use crate::text::comments::without_comments;
use crate::text::dialect::Dialect;
use crate::text::source::{Source, Span};

/// Any other file could give `cx` another meaning.
const STANDARD_FILES: [&str; 2] = ["\"qelib1.inc\"", "\"stdgates.inc\""];

pub(super) fn fits(Request { source, .. }: &Request) -> bool {
    /// A licence may stand above the first statement.
    const LINES: usize = 200;
    let starts_circuit = |line: &str| {
        let line = line.trim();
        let starts = ["OPENQASM ", "qreg ", "qubit["];
        starts.iter().any(|start| line.starts_with(start)) && line.contains(';')
    };
    source.text.lines().take(LINES).any(starts_circuit)
}

/// The name and the index of `q[3]`, or the name alone.
fn indexed(text: &str) -> Option<(&str, Option<usize>)> {
    let text = text.trim();
    let (name, index) = match text.split_once('[') {
        Some((name, rest)) => {
            let index = rest.strip_suffix(']')?.trim().parse().ok()?;
            (name.trim_end(), Some(index))
        }
        None => (text, None),
    };
    let is_name = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    is_name.then_some((name, index))
}

struct Reader<'a> {
    source: &'a Source,
    registers: HashMap<String, Range<usize>>,
    steps: Steps,
    swaps: usize,
}

impl Reader<'_> {
    /// Declares `declared`, which is written as `q[3]`.
    fn declare(&mut self, declared: &str, offset: usize) -> Result<()> {
        let Some((name, size)) = indexed(declared) else {
            let cause = "expected `qreg q[8];` or `qubit[8] q;`";
            return Err(self.source.error(offset, cause));
        };
        let first = self.steps.names.len();
        let names = (0..size.unwrap_or(1)).map(|index| format!("{name}[{index}]"));
        self.steps.add_wires(names, self.source, offset)?;
        let wires = first..self.steps.names.len();
        if self.registers.insert(name.into(), wires).is_some() {
            return Err(self.source.error(offset, "this register is declared twice"));
        }
        Ok(())
    }

    /// One qubit, or all those of a register.
    fn qubits(&self, operand: Span) -> Result<Range<usize>> {
        let found = indexed(operand.text).and_then(|(name, index)| {
            let mut register = self.registers.get(name)?.clone();
            match index {
                Some(index) => register.nth(index).map(|wire| wire..wire + 1),
                None => Some(register),
            }
        });
        found.ok_or_else(|| {
            let cause = format!("{:?} is no qubit that is declared", operand.text.trim());
            self.source.error(operand.offset, cause)
        })
    }

    /// The pairs of wires that a gate acts on.
    fn pairs(&self, operands: Span) -> Result<Vec<(usize, usize)>> {
        let refuse = |cause: &str| Err(self.source.error(operands.offset, cause));
        let [one, other] = operands.text.split(',').collect::<Vec<_>>()[..] else {
            return refuse("expected two qubits, such as `q[0], q[1]`");
        };
        let one = self.qubits(operands.of(one))?;
        let other = self.qubits(operands.of(other))?;
        if one.len() != other.len() || one == other {
            return refuse("expected two different qubits, or two registers of one size");
        }
        Ok(one.zip(other).collect())
    }

    fn run(&mut self, statement: Span) -> Result<()> {
        let offset = statement.offset;
        let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
        let rest = statement.text.trim_start_matches(is_in_word);
        let word = &statement.text[..statement.text.len() - rest.len()];
        let rest = rest.trim();
        // Strings are blanked along with the comments.
        let as_written = self.source.text[offset + word.len()..].trim_start();
        match word {
            "OPENQASM" if matches!(rest.split_once('.').map_or(rest, |it| it.0), "2" | "3") => {}
            "include"
                if STANDARD_FILES
                    .iter()
                    .any(|file| as_written.starts_with(file)) => {}
            "creg" | "bit" if !rest.contains('=') => {}
            "barrier" => {
                for operand in rest.split(',').filter(|_| !rest.is_empty()) {
                    self.qubits(statement.of(operand))?;
                }
            }
            "qreg" => self.declare(rest, offset)?,
            "qubit" => {
                let (size, name) = rest.split_at(rest.find(']').map_or(0, |end| end + 1));
                self.declare(&format!("{name}{size}"), offset)?;
            }
            "cx" | "CX" => {
                for (control, target) in self.pairs(statement.of(rest))? {
                    self.steps.list.push(Step {
                        target: self.steps.ends[target],
                        control: self.steps.ends[control],
                        offset,
                    });
                }
                let count = at_most("lines in a program", self.steps.list.len(), MAX_LINES);
                self.source.refusal(offset, count)?;
            }
            "swap" => {
                for (one, other) in self.pairs(statement.of(rest))? {
                    self.steps.ends.swap(one, other);
                    self.swaps += 1;
                }
            }
            "OPENQASM" | "include" | "creg" | "bit" => {
                let cause =
                    "only OpenQASM 2 and 3 are read, with their standard gates and no measurement";
                return Err(self.source.error(offset, cause));
            }
            _ => {
                let cause = format!(
                    "{word:?} is not read; a linear circuit has the gates cx and swap, and no others"
                );
                return Err(self.source.error(offset, cause));
            }
        }
        Ok(())
    }

    /// Takes in a comment such as `// outputs: y0 = q[2], y1 = q[0]`.
    fn name_outputs(&mut self, line: Span) -> Result<()> {
        let Some(list) = line.text.trim_start().strip_prefix("// outputs:") else {
            return Ok(());
        };
        if !list.trim_start().starts_with('y') || !list.contains('=') {
            return Ok(());
        }
        for item in list.split(',').map(|item| line.of(item.trim())) {
            let named = item.text.split_once('=').and_then(|(row, qubit)| {
                let row = row.strip_prefix('y')?.trim_end().parse().ok()?;
                Some((row, self.qubits(item.of(qubit)).ok()?))
            });
            let Some((row, wires)) = named.filter(|(_, wires)| wires.len() == 1) else {
                let cause = "expected an output and its qubit, such as `y0 = q[2]`";
                return Err(self.source.error(item.offset, cause));
            };
            self.steps.outputs.push(NamedOutput {
                row,
                wire: wires.start,
                offset: item.offset,
            });
        }
        Ok(())
    }
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let source = request.source;
    let mut reader = Reader {
        source,
        registers: HashMap::new(),
        steps: Steps::default(),
        swaps: 0,
    };
    let whole = |text| Span { offset: 0, text };
    let code = without_comments(&source.text, Dialect::C);
    for part in code.split_inclusive(';') {
        let statement = whole(&code).of(part.trim_end_matches(';').trim());
        if statement.text.is_empty() {
            continue;
        }
        reader.run(statement)?;
        if !part.ends_with(';') {
            return Err(source.error(statement.offset, "this statement does not end with `;`"));
        }
    }
    for line in source.text.lines() {
        reader.name_outputs(whole(&source.text).of(line))?;
    }

    let matrix = wanted_matrix(request)?;
    let mut claim = reader.steps.into_claim(matrix.as_deref(), request)?;
    if reader.swaps > 0 {
        claim.notes.push(format!(
            "swaps only rename wires, and are not counted; the circuit has {}",
            reader.swaps
        ));
    }
    Ok(claim.into())
}
