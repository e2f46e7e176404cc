//! What schemes and circuits have in common: from what a run leaves behind to the outputs of a
//! program.

use fewadds_certificates::{Op, Ring, Value};

use crate::claims::builder::Builder;
use crate::claims::claim::Claim;
use crate::claims::request::Request;
use crate::code::run::{Assigned, Held, Run, UsedInput};
use crate::support::message::{Setting, message};
use crate::text::source::Fault;

/// A program whose outputs are known.
pub(super) struct Finished {
    pub values: Vec<Value>,
    /// The ring that the operators themselves show.
    ring: Option<Ring>,
    /// Whether lines after the last output were left out.
    is_cut: bool,
}

/// Makes an input of each output that only passes one on.
pub(super) fn add_passed_inputs<'a>(outputs: &[Assigned<'a>], run: &mut Run<'a>) {
    for output in outputs {
        if let Held::Input(input) = &output.held {
            number_of(input, run);
        }
    }
}

fn number_of<'a>(input: &UsedInput<'a>, run: &mut Run<'a>) -> usize {
    if let Some(number) = run.inputs.iter().position(|known| known.name == input.name) {
        return number;
    }
    run.inputs.push(input.clone());
    run.inputs.len() - 1
}

/// The values of `outputs`. Lines that only check them are taken off the end of the program.
pub(super) fn finish<'a>(
    outputs: &[&Assigned<'a>],
    run: &mut Run<'a>,
    request: &Request,
) -> Result<Finished, Fault> {
    let mut values = Vec::new();
    let mut are_reduced = true;
    for output in outputs {
        let value = match &output.held {
            Held::Wire { value, is_reduced } => {
                are_reduced &= *is_reduced || Builder::number_of(*value).is_some();
                *value
            }
            Held::Input(input) => Builder::input(number_of(input, run)),
            // Its line is written once the end of the program is known.
            Held::Zero => Builder::input(0),
            Held::Constant => {
                let name = &output.name;
                return Err(Fault::new(
                    output.offset,
                    format!("{name} is a constant, so this is affine and not linear"),
                ));
            }
            Held::Unknown { fault, .. } => return Err(fault.clone()),
        };
        values.push(value);
    }
    let ring = ring_of(run, are_reduced, request)?;
    check_one_program(outputs, &values, run)?;
    let is_cut = cut_checks(&values, run, request);
    for (output, value) in outputs.iter().zip(&mut values) {
        if matches!(output.held, Held::Zero) {
            run.builder.place(output.offset);
            *value = run
                .builder
                .push(Op::Zero)
                .map_err(|rejection| Fault::new(output.offset, rejection))?;
        }
    }
    Ok(Finished {
        values,
        ring,
        is_cut,
    })
}

/// F2 for XORs and remainders, and Q for other code, whose `+` is never meant mod 2. Notation
/// leaves it open.
fn ring_of(run: &Run, are_reduced: bool, request: &Request) -> Result<Option<Ring>, Fault> {
    let is_code = !request.source.dialect.is_notation();
    let is_mod_two = are_reduced || request.ring == Some(Ring::F2);
    if let (Some(offset), false) = (run.remainder, is_mod_two) {
        let message = message![
            "this takes a remainder mod 2, and not every output does; give ",
            Setting::RING.with("f2"),
            " if all is meant mod 2"
        ];
        return Err(Fault::new(offset, message));
    }
    if is_code && run.xor.is_some() && !are_reduced {
        if let Some(offset) = run.scaling {
            return Err(Fault::new(
                offset,
                "this scales or shifts a word among XORs, which is not linear mod 2",
            ));
        }
        if let (Some(offset), false) = (run.arithmetic, is_mod_two) {
            let message = message![
                "this adds with a carry, among XORs; give ",
                Setting::RING.with("f2"),
                " if only the lowest bit is meant"
            ];
            return Err(Fault::new(offset, message));
        }
    }
    if run.xor.is_some() || run.remainder.is_some() {
        return Ok(Some(Ring::F2));
    }
    Ok(is_code.then_some(Ring::Q))
}

/// Takes the lines after the last output off a script, where they only check it. Tells whether
/// there were any.
fn cut_checks(values: &[Value], run: &mut Run, request: &Request) -> bool {
    let last = values
        .iter()
        .filter_map(|value| Builder::line_of(*value))
        .max();
    let end = last.map_or(0, |last| last + 1);
    let rest = &run.builder.lines()[end..];
    let multiplies = rest.iter().any(|op| matches!(op, Op::Multiply(..)));
    let is_check = multiplies || !request.source.dialect.is_notation();
    let is_cut = is_check && !rest.is_empty() && run.core.is_none();
    if is_cut {
        run.builder.truncate(end);
    }
    is_cut
}

/// Refuses a text that computes its outputs twice over, since the first program would go unchecked.
fn check_one_program(outputs: &[&Assigned], values: &[Value], run: &Run) -> Result<(), Fault> {
    if run.overwritten.is_empty() {
        return Ok(());
    }
    let mut is_needed = vec![false; run.builder.len()];
    for line in values.iter().filter_map(|value| Builder::line_of(*value)) {
        is_needed[line] = true;
    }
    for (line, op) in run.builder.lines().iter().enumerate().rev() {
        if is_needed[line] {
            for operand in op.operands().filter_map(Builder::line_of) {
                is_needed[operand] = true;
            }
        }
    }
    let mut repeated = Vec::new();
    for output in outputs {
        let earlier = run
            .overwritten
            .get(&output.name)
            .and_then(|value| Builder::line_of(*value));
        if earlier.is_some_and(|line| is_needed.get(line) == Some(&false)) {
            repeated.push(output);
        }
    }
    match repeated.first() {
        Some(output) if 2 * repeated.len() >= outputs.len() => Err(Fault::new(
            output.offset,
            format!(
                "{} is computed a second time here, so the file holds several programs; give each a file of its own",
                output.name
            ),
        )),
        _ => Ok(()),
    }
}

impl Finished {
    /// The claim of `run`, with `places` giving each of its inputs its number in `spec`.
    pub fn into_claim(self, run: Run, spec: fewadds_certificates::Spec, places: &[usize]) -> Claim {
        let mut claim = run
            .builder
            .finish(spec, &self.values, |input| places[input]);
        claim.program.core = run.core;
        if self.is_cut {
            claim
                .notes
                .push("the lines after the last output only check it, and are not counted".into());
        }
        if let Some(doubt) = run.reordered {
            let text = "the equations are followed in the order in which they need one another; write them in that order";
            claim.guess(doubt, text);
        }
        claim.stated.ring = self.ring;
        claim.stated.is_binary = self.ring == Some(Ring::F2);
        claim
    }
}
