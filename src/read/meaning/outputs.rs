//! What schemes and circuits have in common: from what a run leaves behind to the outputs of a program.

use std::collections::HashSet;

use fewadds_certificates::{Op, Ring, Value};

use crate::read::builder::Builder;
use crate::read::claim::{Claim, Doubt};
use crate::read::code::items::Item;
use crate::read::code::names::Name;
use crate::read::code::run::{Assigned, IsInput, Run};
use crate::read::request::Request;
use crate::read::text::dialect::Dialect;
use crate::read::text::source::Fault;

/// The elements of an array, each under its own name. Anything else is its own one element.
pub(super) fn elements<'a>(
    Assigned { name, item, offset }: &Assigned<'a>,
    first: usize,
) -> Vec<Assigned<'a>> {
    let element = |(path, leaf): (Vec<usize>, Item<'a>)| Assigned {
        name: Name { word: name.word, indices: [&name.indices[..], &path].concat() },
        item: Ok(leaf),
        offset: *offset,
    };
    match item {
        Ok(item) => item.leaves(first).into_iter().map(element).collect(),
        Err(_) => vec![Assigned { name: name.clone(), item: item.clone(), offset: *offset }],
    }
}

/// In code, an array that is written is the result, and scalars of like names only lead up to it.
pub(super) fn drop_scalars_beside_arrays(outputs: &mut Vec<Assigned>, dialect: Dialect) {
    let arrays: HashSet<String> = outputs
        .iter()
        .filter(|output| !output.name.indices.is_empty())
        .map(|output| output.name.word.to_lowercase())
        .collect();
    outputs.retain(|Assigned { name, .. }| {
        dialect.is_notation() || !name.indices.is_empty() || !arrays.contains(&name.stem().to_lowercase())
    });
}

/// A program whose outputs are known.
pub(super) struct Finished {
    pub values: Vec<Value>,
    is_binary: bool,
    /// Whether lines after the last output were left out.
    is_cut: bool,
}

/// The values of `outputs`. Lines that only check them are taken off the end of the program.
pub(super) fn finish<'a>(
    outputs: &[&Assigned<'a>],
    run: &mut Run<'a>,
    builder: &mut Builder,
    is_input: IsInput,
    request: &Request,
) -> Result<Finished, Fault> {
    let (mut values, mut zeros, mut are_reduced) = (Vec::new(), Vec::new(), true);
    for Assigned { name, item, offset } in outputs.iter().copied() {
        values.push(match item.clone()? {
            Item::Value(x, is_reduced) => {
                are_reduced &= is_reduced || Builder::number_of(x.value).is_some();
                x.value
            }
            Item::Constant(x) if x.is_zero() => {
                zeros.push(values.len());
                Builder::input(0)
            }
            Item::Symbol(input, offset) if is_input(&input) => {
                run.inputs.push((input, offset));
                Builder::input(run.inputs.len() - 1)
            }
            Item::Symbol(other, offset) => {
                return Err(Fault::new(offset, format!("\"{other}\" is used before it is defined")));
            }
            _ => {
                return Err(Fault::new(
                    *offset,
                    format!("{name} is a constant, so this is affine and not linear"),
                ));
            }
        });
    }
    if let Some(offset) = run.remainder.filter(|_| !are_reduced && request.ring != Some(Ring::F2)) {
        return Err(Fault::new(
            offset,
            "this takes a remainder mod 2, and not every output does; give --ring f2 if all is meant mod 2",
        ));
    }
    check_one_program(outputs, &values, run, builder)?;
    let end = values.iter().filter_map(|value| Builder::line_of(*value)).max().map_or(0, |last| last + 1);
    let rest = &builder.lines()[end..];
    let is_check =
        !request.source.dialect.is_notation() || rest.iter().any(|op| matches!(op, Op::Multiply(..)));
    let is_cut = !rest.is_empty() && is_check && run.core.is_none();
    if is_cut {
        builder.truncate(end);
    }
    for output in zeros {
        builder.place(outputs[output].offset);
        values[output] =
            builder.push(Op::Zero).map_err(|rejection| Fault::new(outputs[output].offset, rejection))?;
    }
    Ok(Finished { values, is_binary: run.xor.is_some() || run.remainder.is_some(), is_cut })
}

/// Refuses a text that computes its outputs twice over, since the first program would go unchecked.
fn check_one_program(
    outputs: &[&Assigned],
    values: &[Value],
    run: &Run,
    builder: &Builder,
) -> Result<(), Fault> {
    let earlier: Vec<_> = outputs
        .iter()
        .filter_map(|output| Some((output, Builder::line_of(*run.overwritten.get(&output.name)?)?)))
        .collect();
    if 2 * earlier.len() < outputs.len() {
        return Ok(());
    }
    let mut is_needed = vec![false; builder.len()];
    values.iter().filter_map(|value| Builder::line_of(*value)).for_each(|line| is_needed[line] = true);
    for (line, op) in builder.lines().iter().enumerate().rev() {
        if is_needed[line] {
            op.operands().filter_map(Builder::line_of).for_each(|operand| is_needed[operand] = true);
        }
    }
    let unused: Vec<_> = earlier.iter().filter(|(_, line)| is_needed.get(*line) == Some(&false)).collect();
    match unused.first().filter(|_| 2 * unused.len() >= outputs.len()) {
        Some((output, _)) => Err(Fault::new(
            output.offset,
            format!(
                "{} is computed a second time here, so the file holds several programs; give each a file of its own",
                output.name
            ),
        )),
        None => Ok(()),
    }
}

impl Finished {
    /// Tells `claim` what the run says besides its lines.
    pub fn complete(&self, mut claim: Claim, run: &Run) -> Claim {
        claim.program.core = run.core.clone();
        claim.notes.extend(
            self.is_cut.then(|| "the lines after the last output only check it, and are not counted".into()),
        );
        if run.is_reordered {
            claim.guess(Doubt::Always, "the equations are followed in the order in which they need one another; write them in that order");
        }
        if self.is_binary { claim.of_xors() } else { claim }
    }
}
