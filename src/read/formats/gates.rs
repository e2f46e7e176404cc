//! Circuits with a gate to a line: NIST's `XOR t a b`, and Peralta's `t = a + b` between `begin` and `end`.

use std::collections::HashMap;

use fewadds_certificates::limits::{MAX_ENTRIES, at_most};
use fewadds_certificates::{Matrix, Problem, Signed, Value};

use super::looks::{sections, starts_with};
use super::xor::goal;
use crate::read::builder::Builder;
use crate::read::claim::{Claim, Found, Part};
use crate::read::code::items::Item;
use crate::read::code::names::Name;
use crate::read::code::run::{Assigned, Run};
use crate::read::meaning::linear::interpret;
use crate::read::request::Request;
use crate::read::text::source::{Source, Span};
use crate::shared::error::Result;

const COPIES: [&str; 5] = ["EQUAL", "EQ", "EQW", "COPY", "BUF"];
const AFFINE: [&str; 3] = ["XNOR", "NOT", "INV"];
const NOT_LINEAR: [&str; 6] = ["AND", "NAND", "OR", "NOR", "MUX", "MAND"];

pub(super) fn fits(Request { source, .. }: &Request) -> bool {
    let is_gate = |line: Span| {
        starts_with(&line, "XOR ")
            && line.words().count() >= 4
            && line
                .words()
                .skip(1)
                .all(|word| word.text.contains(|c: char| c.is_ascii_digit()) || word.text.len() < 3)
            && !line.text.contains(['=', ':'])
    };
    let has_line = |word: &str| {
        source.lines_with_title().take(200).any(|line| line.text.trim().eq_ignore_ascii_case(word))
    };
    let counts_inputs = |line: Span| line.words().nth(1).is_some_and(|word| word.text == "inputs");
    source.lines_with_title().take(200).any(is_gate)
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
        Part::new(number + 1, move || circuit(&lines, &*goal(request)?, request))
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

/// The names in `words`, where `x1:x6` stands for six.
fn names<'a>(source: &Source, words: impl Iterator<Item = Span<'a>>) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for word in words {
        let ends = word.text.split_once(':').map(|(first, last)| [first, last].map(Name::plain));
        match ends.as_ref().map(|[first, last]| {
            (
                first.index_after(&[last.stem()]),
                last.index_after(&[first.stem()]),
                first.word.trim_end_matches(|c: char| c.is_ascii_digit()),
            )
        }) {
            None => names.push(word.text.into()),
            Some((Some(first), Some(last), stem)) if first.abs_diff(last) < MAX_ENTRIES => names.extend(
                (0..=first.abs_diff(last))
                    .map(|step| format!("{stem}{}", if first < last { first + step } else { first - step })),
            ),
            _ => return Err(source.error(word.offset, "expected a name, or a range such as x1:x32")),
        }
        source.refusal(word.offset, at_most("inputs or outputs", names.len(), MAX_ENTRIES))?;
    }
    Ok(names)
}

impl Header {
    fn of(source: &Source, lines: &[Span]) -> Result<Self> {
        let (mut header, mut lines) = (Self::default(), lines.iter());
        while let Some(line) = lines.next() {
            let words: Vec<Span> = line.words().take(3).collect();
            let count = words[0].text.parse::<usize>().ok().filter(|_| words.len() == 2);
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
            *list = if count.is_none() { names(source, line.words().skip(1))? } else { Vec::new() };
            while let Some(count) = count.filter(|&count| list.len() != count) {
                let line = lines
                    .next()
                    .filter(|_| list.len() < count)
                    .ok_or_else(|| source.error(line.offset, format!("expected {count} names below this")))?;
                list.extend(names(source, line.words())?);
            }
        }
        Ok(header)
    }
}

fn circuit(lines: &[Span], matrix: &Matrix, request: &Request) -> Result<Claim> {
    let source = request.source;
    let is_known = |line: &Span| {
        line.words().next().is_some_and(|word| {
            ["XOR"]
                .iter()
                .chain(&COPIES)
                .chain(&AFFINE)
                .chain(&NOT_LINEAR)
                .any(|gate| *gate == word.text || (word.text == "xor" && line.words().count() == 4))
        })
    };
    let begins = |line: &Span| ["begin", "begin slp"].contains(&&*line.text.trim().to_lowercase());
    let start = lines
        .iter()
        .position(begins)
        .map(|at| at + 1)
        .or(lines.iter().position(is_known))
        .unwrap_or(lines.len());
    let header = Header::of(source, &lines[..start])?;
    let (mut builder, mut run) = (Builder::default(), Run::default());
    let mut wires: HashMap<&str, Value> =
        header.inputs.iter().enumerate().map(|(number, name)| (&**name, Builder::input(number))).collect();
    let is_end = |line: &&Span| line.words().next().is_some_and(|word| word.text.eq_ignore_ascii_case("end"));
    for line in lines[start..].iter().filter(|line| !is_end(line)) {
        let words: Vec<Span> = line.words().collect();
        let (target, operands): (Span, Vec<Span>) = match (&*words[0].text.to_ascii_uppercase(), &words[1..])
        {
            (_, [sign, first, rest @ ..]) if sign.text == "=" => {
                if let Some(pair) =
                    rest.chunks(2).find(|pair| pair.len() < 2 || !["+", "^", "XOR"].contains(&pair[0].text))
                {
                    return Err(source.error(
                        pair[0].offset,
                        refusal_of(if pair[0].text == "x" { "AND" } else { pair[0].text }),
                    ));
                }
                // In these files `#` is XNOR.
                if source.text[line.offset..][..line.text.len()].contains('#') && rest.is_empty() {
                    return Err(source.error(line.offset, refusal_of("XNOR")));
                }
                (words[0], [first].into_iter().chain(rest.iter().skip(1).step_by(2)).copied().collect())
            }
            ("XOR", [target, operands @ ..]) if operands.len() >= 2 => (*target, operands.into()),
            (gate, [target, operand]) if COPIES.contains(&gate) => (*target, vec![*operand]),
            ("XOR", _) => return Err(source.error(line.offset, "expected `XOR output input input`")),
            _ => return Err(source.error(words[0].offset, refusal_of(words[0].text))),
        };
        let mut terms = Vec::new();
        for Span { text, offset } in operands {
            if !wires.contains_key(text)
                && (!header.inputs.is_empty() || Name::plain(text).numbers().len() != 1)
            {
                return Err(source.error(offset, format!("{text:?} is used before it is defined")));
            }
            let value = wires.entry(text).or_insert_with(|| {
                run.inputs.push((Name::plain(text), offset));
                Builder::input(run.inputs.len() - 1)
            });
            terms.push(Signed::plus(value.0));
        }
        builder.place(line.offset);
        let sum = source.refusal(line.offset, builder.sum(&terms))?;
        if wires.insert(target.text, sum.value).is_some() {
            run.assigned.retain(|earlier| earlier.name.word != target.text);
        }
        run.assigned.push(Assigned {
            name: Name::plain(target.text),
            item: Ok(Item::Value(sum, false)),
            offset: line.offset,
        });
    }
    let mut claim = match (header.inputs.len(), header.outputs.len()) {
        (0, 0) => interpret(run, builder, matrix, request).map_err(|fault| source.word(fault))?,
        sides if sides == (matrix.columns, matrix.rows.len()) => {
            let output = |name: &String| {
                wires.get(&**name).copied().ok_or_else(|| {
                    source.error(lines[lines.len() - 1].offset, format!("the circuit never defines {name}"))
                })
            };
            let outputs: Vec<Value> = header.outputs.iter().map(output).collect::<Result<_>>()?;
            let named = |names: &[String]| names.iter().cloned().enumerate().collect();
            Claim {
                input_names: named(&header.inputs),
                output_names: named(&header.outputs),
                ..builder.finish(Problem::Matrix(matrix.clone()), &outputs, |input| input)
            }
        }
        (inputs, outputs) => return Err(source.error(lines[0].offset, other_sides(inputs, outputs, matrix))),
    };
    claim.stated.additions = header.gates;
    Ok(claim.of_xors())
}

pub(super) fn other_sides(inputs: usize, outputs: usize, matrix: &Matrix) -> String {
    format!(
        "the circuit has {inputs} inputs and {outputs} outputs, and the matrix {} columns and {} rows",
        matrix.columns,
        matrix.rows.len()
    )
}
