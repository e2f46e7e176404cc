//! Circuits with a gate to a line: NIST's `XOR t a b` and `AND t a b`, and Peralta's `t = a + b`
//! and `t = a x b`.

use std::collections::HashSet;

use fewadds_certificates::Op;
use fewadds_certificates::limits::{MAX_ENTRIES, at_most};

use super::looks::{sections, starts_with};
use super::xor::wanted_matrix;
use crate::claims::claim::{Claim, Found, Part};
use crate::claims::request::Request;
use crate::code::names::Name;
use crate::code::run::{Assigned, Group, Held, Run, UsedInput};
use crate::meaning::linear::interpret;
use crate::meaning::netlist::{Netlist, Output};
use crate::meaning::wires::{GateKind, Wires};
use crate::support::error::Result;
use crate::support::message::Message;
use crate::text::source::{Source, Span};

const XOR_SIGNS: [&str; 3] = ["+", "^", "XOR"];
const AND_SIGNS: [&str; 5] = ["X", "*", "&", "AND", "×"];
const COPIES: [&str; 5] = ["EQUAL", "EQ", "EQW", "COPY", "BUF"];
const AFFINE: [&str; 3] = ["XNOR", "NOT", "INV"];
const NOT_LINEAR: [&str; 6] = ["AND", "NAND", "OR", "NOR", "MUX", "MAND"];

pub(super) fn fits(Request { source, .. }: &Request) -> bool {
    let is_gate = |line: Span| {
        (starts_with(&line, "XOR ") || line.text.trim_start().starts_with("AND "))
            && line.words().count() >= 4
            && line
                .words()
                .skip(1)
                .all(|word| word.text.contains(|c: char| c.is_ascii_digit()) || word.text.len() < 3)
            && !line.text.contains(['=', ':'])
    };
    let has_line = |word: &str| {
        source
            .lines_with_title()
            .take(200)
            .any(|line| line.text.trim().eq_ignore_ascii_case(word))
    };
    let counts_inputs = |line: Span| {
        line.words()
            .nth(1)
            .is_some_and(|word| word.text == "inputs")
    };
    let is_product = |line: Span| {
        let words: Vec<&str> = line.words().take(6).map(|word| word.text).collect();
        let is_wire = |word: &str| {
            word.ends_with(|c: char| c.is_ascii_digit()) && word.starts_with(char::is_alphabetic)
        };
        matches!(words[..], [_, "=", left, "x" | "AND", right] if is_wire(left) && is_wire(right))
    };
    source.lines_with_title().take(200).any(is_gate)
        || (source.lines().any(is_product) && !source.data.contains(['(', '-']))
        || has_line("begin SLP")
        || (has_line("begin") && source.lines_with_title().take(20).any(counts_inputs))
}

/// Why a gate of this name is not read.
pub(super) fn refusal_of(gate: &str) -> String {
    match &*gate.to_ascii_uppercase() {
        gate if AFFINE.contains(&gate) => format!(
            "the gate {gate} inverts, which makes the circuit affine, and only linear ones are checked"
        ),
        gate if NOT_LINEAR.contains(&gate) => {
            format!("the gate {gate} is not linear, and only linear circuits are checked")
        }
        _ => format!("expected a gate such as XOR, found {gate:?}"),
    }
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let lines: Vec<Span> = request.source.lines_with_title().collect();
    let part = |(number, lines): (usize, &[Span<'a>])| {
        let lines = lines.to_vec();
        Part::new(number + 1, move || circuit(&lines, request))
    };
    Ok(Found::Parts(
        sections(&lines, |line| starts_with(line, "begin circuit"))
            .into_iter()
            .enumerate()
            .map(part)
            .collect(),
    ))
}

/// What stands above the gates.
#[derive(Default)]
struct Header {
    inputs: Vec<String>,
    outputs: Vec<String>,
    gates: Option<usize>,
}

/// The names of one stem from `first` to `last`, counting up or down.
fn names_between(first: &str, last: &str) -> Option<Vec<String>> {
    let stem = first.trim_end_matches(|c: char| c.is_ascii_digit());
    let from = Name::plain(first).index_after(&[Name::plain(last).stem()])?;
    let to = Name::plain(last).index_after(&[Name::plain(first).stem()])?;
    if from.abs_diff(to) >= MAX_ENTRIES {
        return None;
    }
    let mut names: Vec<String> = (from.min(to)..=from.max(to))
        .map(|index| format!("{stem}{index}"))
        .collect();
    if from > to {
        names.reverse();
    }
    Some(names)
}

/// The names in `words`, where `x1:x6` stands for six.
fn names<'a>(source: &Source, words: impl Iterator<Item = Span<'a>>) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for word in words {
        match word.text.split_once(':') {
            None => names.push(word.text.into()),
            Some((first, last)) => {
                let unclear =
                    || source.error(word.offset, "expected a name, or a range such as x1:x32");
                names.extend(names_between(first, last).ok_or_else(unclear)?);
            }
        }
        source.refusal(
            word.offset,
            at_most("inputs or outputs", names.len(), MAX_ENTRIES),
        )?;
    }
    Ok(names)
}

impl Header {
    fn of(source: &Source, lines: &[Span]) -> Result<Self> {
        let mut header = Self::default();
        let mut lines = lines.iter();
        while let Some(line) = lines.next() {
            let words: Vec<Span> = line.words().take(3).collect();
            let count = if words.len() == 2 {
                words[0].text.parse::<usize>().ok()
            } else {
                None
            };
            let what = words[usize::from(count.is_some())].text.to_lowercase();
            let list = match (&*what, count) {
                ("inputs:", None) | ("inputs", Some(_)) => &mut header.inputs,
                ("outputs:", None) | ("outputs", Some(_)) => &mut header.outputs,
                ("gates", Some(_)) => {
                    header.gates = count;
                    continue;
                }
                _ => continue,
            };
            *list = if count.is_none() {
                names(source, line.words().skip(1))?
            } else {
                Vec::new()
            };
            while let Some(count) = count.filter(|&count| list.len() != count) {
                let next = if list.len() < count {
                    lines.next()
                } else {
                    None
                };
                let line = next.ok_or_else(|| {
                    source.error(line.offset, format!("expected {count} names below this"))
                })?;
                list.extend(names(source, line.words())?);
            }
        }
        Ok(header)
    }
}

/// One line of a circuit.
struct Gate<'a> {
    target: Span<'a>,
    operands: Vec<Span<'a>>,
    kind: GateKind,
}

impl<'a> Gate<'a> {
    fn of(source: &Source, line: Span<'a>) -> Result<Self> {
        let words: Vec<Span> = line.words().collect();
        let name = words[0].text.to_ascii_uppercase();
        let gate = |target: &Span<'a>, operands: &[Span<'a>]| Self {
            target: *target,
            operands: operands.into(),
            kind: if name == "AND" {
                GateKind::And
            } else {
                GateKind::Xor
            },
        };
        match (&*name, &words[1..]) {
            (_, [sign, value @ ..]) if sign.text == "=" && !value.is_empty() => {
                Self::of_equation(source, line, words[0], value)
            }
            ("XOR", [target, operands @ ..]) if operands.len() >= 2 => Ok(gate(target, operands)),
            ("AND", [target, operands @ ..]) if operands.len() == 2 => Ok(gate(target, operands)),
            (copy, [target, operand]) if COPIES.contains(&copy) => Ok(gate(target, &[*operand])),
            ("XOR" | "AND", _) => {
                Err(source.error(line.offset, format!("expected `{name} output input input`")))
            }
            _ => Err(source.error(words[0].offset, refusal_of(words[0].text))),
        }
    }

    /// `target = a + b + c` or `target = a x b`, where `value` has the words after the `=`.
    fn of_equation(
        source: &Source,
        line: Span,
        target: Span<'a>,
        value: &[Span<'a>],
    ) -> Result<Self> {
        // In these files `#` is XNOR, and no comment.
        if value.len() == 1 && source.text[line.offset..][..line.text.len()].contains('#') {
            return Err(source.error(line.offset, refusal_of("XNOR")));
        }
        let is_one_of = |sign: &Span, signs: &[&str]| signs.contains(&&*sign.text.to_uppercase());
        if let [left, sign, right] = value
            && is_one_of(sign, &AND_SIGNS)
        {
            return Ok(Self {
                target,
                operands: vec![*left, *right],
                kind: GateKind::And,
            });
        }
        let mut operands = vec![value[0]];
        for pair in value[1..].chunks(2) {
            match pair {
                [sign, operand] if is_one_of(sign, &XOR_SIGNS) => operands.push(*operand),
                [sign, _] if is_one_of(sign, &AND_SIGNS) => {
                    return Err(source.error(sign.offset, "give each AND a line of its own"));
                }
                _ => return Err(source.error(pair[0].offset, refusal_of(pair[0].text))),
            }
        }
        Ok(Self {
            target,
            operands,
            kind: GateKind::Xor,
        })
    }
}

/// The number of the first line that is a gate.
fn first_gate(lines: &[Span]) -> usize {
    let begins = |line: &Span| ["begin", "begin slp"].contains(&&*line.text.trim().to_lowercase());
    if let Some(begin) = lines.iter().position(begins) {
        return begin + 1;
    }
    let is_gate = |line: &Span| {
        let words: Vec<&str> = line.words().take(5).map(|word| word.text).collect();
        let mut names = ["XOR"]
            .iter()
            .chain(&COPIES)
            .chain(&AFFINE)
            .chain(&NOT_LINEAR);
        names.any(|name| *name == words[0])
            || matches!(words[..], ["xor" | "and", _, _, _] | [_, "=", _, ..])
    };
    lines.iter().position(is_gate).unwrap_or(lines.len())
}

/// The gates of a circuit, as far as they have been followed.
struct Followed<'a> {
    wires: Wires<'a, &'a str>,
    /// The names that are read and never assigned, in a circuit that declares none.
    free: Vec<Span<'a>>,
    /// The target of each gate.
    targets: Vec<Span<'a>>,
    read: HashSet<&'a str>,
}

impl<'a> Followed<'a> {
    fn new(source: &'a Source) -> Self {
        Self {
            wires: Wires::new(source),
            free: Vec::new(),
            targets: Vec::new(),
            read: HashSet::new(),
        }
    }

    fn add(&mut self, gate: Gate<'a>, has_declared_inputs: bool) -> Result<()> {
        let mut operands = Vec::new();
        for operand in gate.operands {
            let is_new = !has_declared_inputs && self.wires.get(operand.text).is_none();
            if is_new && Name::plain(operand.text).numbers().len() == 1 {
                self.wires.add_input(operand.text);
                self.free.push(operand);
            }
            operands.push(self.wires.read(operand.text, operand.offset)?);
            self.read.insert(operand.text);
        }
        self.wires
            .add_gate(gate.kind, &operands, gate.target.text, gate.target.offset)?;
        self.read.remove(gate.target.text);
        self.targets.push(gate.target);
        Ok(())
    }

    /// The last assignment of each name, in their order.
    fn last_targets(&self) -> Vec<Span<'a>> {
        let mut met = HashSet::new();
        let mut targets: Vec<Span> = self
            .targets
            .iter()
            .rev()
            .filter(|target| met.insert(target.text))
            .copied()
            .collect();
        targets.reverse();
        targets
    }

    /// The outputs of a product that declares none: all names of the one stem that has those which
    /// no gate reads.
    fn undeclared_outputs(&self) -> Option<Vec<String>> {
        let targets = self.last_targets();
        let stem_of = |target: &Span<'a>| Name::plain(target.text).stem();
        let unread: HashSet<&str> = targets
            .iter()
            .filter(|target| !self.read.contains(target.text))
            .map(stem_of)
            .collect();
        if unread.len() != 1 {
            return None;
        }
        Some(
            targets
                .iter()
                .filter(|target| unread.contains(stem_of(target)))
                .map(|target| target.text.into())
                .collect(),
        )
    }

    /// A linear circuit that declares nothing, as a listing would leave it.
    fn into_run(self) -> Run<'a> {
        let mut run = Run {
            xor: Some(0),
            ..Run::default()
        };
        for Span { text, offset } in self.last_targets() {
            let value = self.wires.get(text).expect("a gate has set its target");
            let held = Held::Wire {
                value,
                is_reduced: true,
            };
            let entries = vec![Assigned {
                name: Name::plain(text),
                held,
                offset,
            }];
            run.variables.push(Group {
                word: text,
                offset,
                is_list: false,
                entries,
            });
        }
        for &Span { text, offset } in &self.free {
            run.inputs.push(UsedInput {
                name: Name::plain(text),
                offset,
                defined: offset,
            });
        }
        run.builder = self.wires.builder;
        run
    }
}

fn circuit(lines: &[Span], request: &Request) -> Result<Claim> {
    let source = request.source;
    let start = first_gate(lines);
    let Header {
        mut inputs,
        mut outputs,
        gates,
    } = Header::of(source, &lines[..start])?;
    let declared = inputs.clone();
    let mut followed = Followed::new(source);
    for name in &declared {
        if followed.wires.get(name).is_some() {
            return Err(source.error(
                lines[0].offset,
                format!("the input {name} is declared twice"),
            ));
        }
        followed.wires.add_input(name);
    }
    let is_end = |line: &Span| {
        line.words()
            .next()
            .is_some_and(|word| word.text.eq_ignore_ascii_case("end"))
    };
    for &line in lines[start..].iter().filter(|line| !is_end(line)) {
        followed.add(Gate::of(source, line)?, !declared.is_empty())?;
    }
    let products = followed
        .wires
        .builder
        .lines()
        .iter()
        .filter(|op| matches!(op, Op::Multiply(..)))
        .count();
    let mut claim = if inputs.is_empty() && outputs.is_empty() && products == 0 {
        interpret(
            followed.into_run(),
            wanted_matrix(request)?.as_deref(),
            request,
        )
        .map_err(|fault| source.word(fault))?
    } else {
        let refuse = |message: Message| source.error(lines[0].offset, message);
        if products > 0 && inputs.is_empty() {
            inputs = followed
                .free
                .iter()
                .map(|input| input.text.into())
                .collect();
        }
        if products > 0 && outputs.is_empty() {
            let open = || {
                refuse(
                    "it is open which are the outputs; name them in a line such as `Outputs: c0:c7`".into(),
                )
            };
            outputs = followed.undeclared_outputs().ok_or_else(open)?;
        }
        let mut netlist = Netlist {
            builder: std::mem::take(&mut followed.wires.builder),
            inputs,
            outputs: Vec::new(),
        };
        for name in &outputs {
            let undefined = || {
                source.error(
                    lines[lines.len() - 1].offset,
                    format!("the circuit never defines {name}"),
                )
            };
            let value = followed.wires.get(name).ok_or_else(undefined)?;
            netlist.outputs.push(Output {
                name: name.clone(),
                value,
            });
        }
        if netlist.inputs.is_empty() {
            return Err(refuse(
                "the circuit declares its outputs, and not its inputs".into(),
            ));
        }
        let claim = if products > 0 {
            netlist.into_bilinear(request)
        } else {
            netlist.into_linear(wanted_matrix(request)?.as_deref())
        };
        claim.map_err(refuse)?
    };
    claim.stated.additions = gates.map(|gates| gates.saturating_sub(products));
    Ok(claim)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_of_names_may_fall() {
        assert_eq!(names_between("x1", "x3").unwrap(), ["x1", "x2", "x3"]);
        assert_eq!(names_between("x2", "x0").unwrap(), ["x2", "x1", "x0"]);
        assert_eq!(names_between("x1", "y3"), None);
        assert_eq!(names_between("x0", "x99999999999"), None);
    }
}
