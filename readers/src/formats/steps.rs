//! A list of steps in place, `x1 ^= x0`, under headings such as `Depth = 2` and `Layer 0:`.

use super::xor::wanted_matrix;
use crate::claims::claim::{Doubt, Found};
use crate::claims::request::Request;
use crate::meaning::steps::{NamedOutput, Step, Steps};
use crate::support::error::Result;
use crate::support::message::{Message, Setting};
use crate::text::source::{Source, Span};

/// The wires are numbered as the file has them.
enum Statement {
    Step(Step),
    Output(NamedOutput),
    Layer,
    Layers(usize),
    Count(usize),
    Prose,
    Unknown,
}

/// The index of `x3`, `x_3` or `x[ 3]`, where the `letter` is x.
fn index_of(name: &str, letter: char) -> Option<usize> {
    let rest = name.trim().strip_prefix(letter)?;
    let in_brackets = rest.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
    let digits = in_brackets.map(str::trim).or(rest.strip_prefix('_'));
    whole_number(digits.unwrap_or(rest))
}

fn whole_number(text: &str) -> Option<usize> {
    let is_digits = text.bytes().all(|byte| byte.is_ascii_digit());
    text.parse().ok().filter(|_| is_digits)
}

fn assignment(text: &str, offset: usize) -> Option<Statement> {
    let wire = |name: &str| index_of(name, 'x');
    let (left, right) = text.split_once('=')?;
    if let Some(row) = index_of(left, 'y') {
        let wire = wire(right)?;
        return Some(Statement::Output(NamedOutput { row, wire, offset }));
    }
    let target = wire(left.strip_suffix('^').unwrap_or(left))?;
    let control = if left.ends_with('^') {
        wire(right)?
    } else {
        let (one, other) = right.split_once('^')?;
        match [wire(one)?, wire(other)?] {
            [own, control] | [control, own] if own == target => control,
            _ => return None,
        }
    };
    Some(Statement::Step(Step {
        target,
        control,
        offset,
    }))
}

fn heading(text: &str) -> Option<Statement> {
    let text = text.to_ascii_lowercase();
    if let Some(number) = text.strip_prefix("layer") {
        let number = number.trim_end_matches(':').trim();
        if whole_number(number).is_some() {
            return Some(Statement::Layer);
        }
    }
    let (name, number) = text.split_once(['=', ':'])?;
    let number = whole_number(number.trim())?;
    match name.trim() {
        "depth" | "layers" | "cnot depth" => Some(Statement::Layers(number)),
        "xor count" | "cnot count" | "gate count" => Some(Statement::Count(number)),
        _ => None,
    }
}

fn statement(span: Span) -> Statement {
    let known = assignment(span.text, span.offset).or_else(|| heading(span.text));
    match known {
        Some(statement) => statement,
        None if span.text.contains(['=', '^']) => Statement::Unknown,
        None => Statement::Prose,
    }
}

/// The parts of the lines between semicolons.
fn spans(source: &Source) -> impl Iterator<Item = Span<'_>> {
    let parts = source.lines_with_title().flat_map(|line| {
        let texts = line.text.split(';');
        texts.map(move |text| line.of(text.trim()))
    });
    parts.filter(|part| !part.text.is_empty())
}

/// With no heading the steps are a listing like any other, unless the caller takes them in place.
pub(super) fn fits(request: &Request) -> bool {
    let source = request.source;
    if !source.dialect.is_notation() || !source.data.contains('^') {
        return false;
    }
    let mut has_heading = false;
    for span in spans(source) {
        match statement(span) {
            Statement::Unknown => return false,
            Statement::Layer | Statement::Layers(_) => has_heading = true,
            _ => {}
        }
    }
    has_heading || request.rows_in_any_order
}

/// All that a file states.
#[derive(Default)]
struct Listed {
    steps: Vec<Step>,
    outputs: Vec<NamedOutput>,
    headings: usize,
    layers: Option<usize>,
    count: Option<usize>,
}

impl Listed {
    fn of(source: &Source) -> Result<Self> {
        let mut listed = Self::default();
        let least = |stated: Option<usize>, new: usize| Some(stated.unwrap_or(new).min(new));
        for span in spans(source) {
            match statement(span) {
                Statement::Step(_) if !listed.outputs.is_empty() => {
                    let cause = "outputs are named after the last step, and this comes later";
                    return Err(source.error(span.offset, cause));
                }
                Statement::Step(step) => listed.steps.push(step),
                Statement::Output(output) => listed.outputs.push(output),
                Statement::Layer if listed.headings == 0 && !listed.steps.is_empty() => {
                    return Err(source.error(span.offset, "there are steps before the first layer"));
                }
                Statement::Layer => listed.headings += 1,
                Statement::Layers(layers) => listed.layers = least(listed.layers, layers),
                Statement::Count(count) => listed.count = least(listed.count, count),
                Statement::Prose if listed.steps.is_empty() && listed.headings == 0 => {}
                Statement::Prose | Statement::Unknown => {
                    let cause = "expected a step such as `x1 ^= x0`, an output such as `y0 = x1`, or `Layer 2:`";
                    return Err(source.error(span.offset, cause));
                }
            }
        }
        if listed.headings > 0 {
            listed.layers = least(listed.layers, listed.headings);
        }
        Ok(listed)
    }

    fn wires(&self) -> impl Iterator<Item = usize> {
        let of_steps = self.steps.iter().flat_map(|it| [it.target, it.control]);
        of_steps.chain(self.outputs.iter().map(|output| output.wire))
    }
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let source = request.source;
    let listed = Listed::of(source)?;
    let matrix = wanted_matrix(request)?;
    let columns = matrix.as_ref().map(|matrix| matrix.columns);
    let highest = listed.wires().max();
    let counts_from_one = highest == columns && listed.wires().min() > Some(0);
    let stated_first = request.conventions.first_index;
    let first = stated_first.unwrap_or(usize::from(counts_from_one));
    let end = highest.map_or(first, |highest| highest.saturating_add(1));
    let count = columns.unwrap_or(end.saturating_sub(first));

    let from_zero = |index: usize, offset: usize| match index.checked_sub(first) {
        Some(wire) if wire < count => Ok(wire),
        _ => Err(source.error(
            offset,
            format!("the index {index} is not among the {count} wires, counted from {first}"),
        )),
    };
    let mut steps = Steps::default();
    let names = (0..count).map(|wire| format!("x{}", wire + first));
    steps.add_wires(names, source, 0)?;
    for step in &listed.steps {
        steps.list.push(Step {
            target: from_zero(step.target, step.offset)?,
            control: from_zero(step.control, step.offset)?,
            ..*step
        });
    }
    for output in &listed.outputs {
        steps.outputs.push(NamedOutput {
            row: from_zero(output.row, output.offset)?,
            wire: from_zero(output.wire, output.offset)?,
            ..*output
        });
    }
    let mut claim = steps.into_claim(matrix.as_deref(), request)?;
    claim.stated.additions = listed.count;
    claim.stated.layers = listed.layers;
    if first == 1 && stated_first.is_none() {
        let text = Message::from("the wires count from 1").chosen_by([Setting::FIRST_INDEX]);
        claim.guess(Doubt::None, text);
    }
    Ok(claim.into())
}
