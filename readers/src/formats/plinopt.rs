//! PLinOpt's sets of three files, `_L`, `_R` and `_P`: programs (`.slp`) or matrices (`.sms`).
//!
//! A set named `-ALT` is the core of a free-basis program, and `-CoB` holds its basis changes.

use std::path::{Path, PathBuf};

use fewadds_certificates::limits::{MAX_ENTRIES, MAX_RANK};
use fewadds_certificates::{Leg, Op, Value};

use super::looks::{assigns, first_numbers, has_indexed};
use super::{matrix, xor};
use crate::claims::builder::{Builder, spec_with_entries};
use crate::claims::claim::{Claim, Found};
use crate::claims::request::Request;
use crate::code::follow::{Task, follow};
use crate::code::names::Name;
use crate::code::run::{Assigned, Held, Run, Sought};
use crate::meaning::units::with_outline;
use crate::support::error::Result;
use crate::support::message::{Setting, message};
use crate::text::source::{Fault, Source};

/// The name of a file of a set, around its `_L`, `_R` or `_P`.
struct SetName {
    folder: PathBuf,
    stem: String,
    ending: String,
    free: bool,
    lowercase: bool,
}

impl SetName {
    fn of(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        let is_mark = |at: &usize| {
            matches!(
                name.as_bytes()[at + 1..],
                [b'L' | b'R' | b'P' | b'l' | b'r' | b'p']
                    | [b'L' | b'R' | b'P' | b'l' | b'r' | b'p', b'.', ..]
            )
        };
        let mark = name
            .rmatch_indices('_')
            .map(|found| found.0)
            .find(is_mark)?;
        let free_stem = name[..mark]
            .strip_suffix("-ALT")
            .or(name[..mark].strip_suffix("-CoB"));
        Some(Self {
            folder: path.parent()?.into(),
            stem: free_stem.unwrap_or(&name[..mark]).into(),
            ending: name[mark + 2..].into(),
            free: free_stem.is_some(),
            lowercase: name.as_bytes()[mark + 1].is_ascii_lowercase(),
        })
    }

    fn path(&self, part: &str, leg: Leg) -> PathBuf {
        let letter = [["L", "R", "P"], ["l", "r", "p"]][usize::from(self.lowercase)][leg as usize];
        self.folder
            .join(format!("{}{part}_{letter}{}", self.stem, self.ending))
    }
}

/// The other files that reading `path` may open.
pub fn companions_of(path: &Path) -> Vec<PathBuf> {
    let of_set = |set: SetName| {
        let parts: &[&str] = if set.free { &["-CoB", "-ALT"] } else { &[""] };
        parts
            .iter()
            .flat_map(|part| Leg::ALL.map(|leg| set.path(part, leg)))
            .collect::<Vec<_>>()
    };
    let others = SetName::of(path)
        .into_iter()
        .flat_map(of_set)
        .chain([path.with_extension("sms")]);
    others.filter(|other| other != path).collect()
}

/// Whether reading another file may open the one at `path`.
pub fn may_be_companion(path: &Path) -> bool {
    SetName::of(path).is_some() || path.extension().is_some_and(|extension| extension == "sms")
}

pub(super) fn fits(request: &Request) -> bool {
    let source = request.source;
    if assigns(source) {
        return request.matrix.is_none()
            && source.dialect.is_notation()
            && has_indexed(source, "i")
            && has_indexed(source, "o");
    }
    let names_field = source
        .lines()
        .next()
        .is_some_and(|line| line.text.contains(char::is_alphabetic));
    let ends_with_zeros = || {
        source
            .lines()
            .last()
            .is_some_and(|line| line.words().map(|word| word.text).eq(["0"; 3]))
    };
    (names_field && matrix::is_sparse(source))
        || (first_numbers(source).is_some_and(|words| words.len() == 3)
            && !source.text.contains("\n#\n")
            && ends_with_zeros())
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    match request.file.path().and_then(SetName::of) {
        Some(set) if request.matrix.is_none() => read_set(&set, request).map(Found::from),
        _ if matrix::is_sparse(request.source) => matrix::read(request),
        _ => xor::read(request),
    }
}

fn read_set(set: &SetName, request: &Request) -> Result<Claim> {
    let source = request.source;
    let open = |part: &str, leg: Leg| request.neighbour(&set.path(part, leg));
    let mut builder = Builder::default();
    let (first_part, core_part) = if set.free { ("-CoB", "-ALT") } else { ("", "") };
    let mut entries = [0; 3];
    let mut factors = Vec::new();
    for leg in [Leg::U, Leg::V] {
        let inputs = Builder::inputs(leg as usize * MAX_ENTRIES..(leg as usize + 1) * MAX_ENTRIES);
        let (outputs, read) = apply(&open(first_part, leg)?, &inputs, false, &mut builder)?;
        entries[leg as usize] = read;
        factors.push(outputs);
    }
    let core_start = builder.len();
    if set.free {
        for (leg, values) in [Leg::U, Leg::V].into_iter().zip(&mut factors) {
            *values = apply(&open(core_part, leg)?, values, true, &mut builder)?.0;
        }
    }
    if factors[0].len() != factors[1].len() {
        return Err(source.error(
            0,
            format!(
                "_L has {} outputs and _R has {}, so they do not belong together",
                factors[0].len(),
                factors[1].len()
            ),
        ));
    }
    let products = source.refusal(0, builder.products(&factors[0], &factors[1]))?;
    let mut outputs = apply(&open(core_part, Leg::W)?, &products, true, &mut builder)?.0;
    let core = set.free.then_some(core_start..builder.len());
    if set.free {
        outputs = apply(&open(first_part, Leg::W)?, &outputs, true, &mut builder)?.0;
    }
    entries[2] = outputs.len();
    let spec = source.refusal(0, spec_with_entries(entries, request))?;
    let mut claim = builder.finish(spec, &outputs, |input| {
        input % MAX_ENTRIES + input / MAX_ENTRIES * entries[0]
    });
    claim.program.core = core;
    Ok(claim.in_file_order())
}

/// Applies one file to `inputs`, all of them if `exact`. Returns its outputs, and how many inputs
/// it has.
fn apply(
    source: &Source,
    inputs: &[Value],
    exact: bool,
    builder: &mut Builder,
) -> Result<(Vec<Value>, usize)> {
    if matrix::is_sparse(source) {
        let matrix = matrix::parse_part(source)?;
        if matrix.columns > inputs.len() || (exact && matrix.columns != inputs.len()) {
            return Err(source.error(
                0,
                format!(
                    "the matrix has {} columns, and there are {} values for it",
                    matrix.columns,
                    inputs.len()
                ),
            ));
        }
        return Ok((
            source.refusal(0, builder.forms(&matrix.rows, inputs))?,
            matrix.columns,
        ));
    }
    xor::check_line_ends(source)?;
    with_outline(source, |globals| {
        let column = |name: &Name| {
            name.index_after(&["i"])
                .filter(|&index| index < inputs.len())
        };
        let is_input = |name: &Name| column(name).is_some();
        let unit = &globals.outline.script;
        let mut run = follow(Task {
            globals,
            unit,
            sought: Sought::Circuit,
            is_input: &is_input,
        })?;
        if let Some(offset) = run.xor.or(run.remainder) {
            return Err(Fault::new(
                offset,
                message![
                    "PLinOpt has no XOR and no remainder; write `+`, and give ",
                    Setting::RING.with("f2")
                ],
            ));
        }
        let outputs = outputs_of(&mut run, source.end())?;
        let columns: Vec<usize> = run
            .inputs
            .iter()
            .filter_map(|input| column(&input.name))
            .collect();
        let read: Vec<Value> = columns.iter().map(|&column| inputs[column]).collect();
        let outputs = builder
            .call(run.builder, &read, &outputs)
            .map_err(|rejection| Fault::new(0, rejection))?;
        Ok((outputs, columns.iter().max().map_or(0, |last| last + 1)))
    })
}

/// The values of o0, o1 and so on.
fn outputs_of(run: &mut Run, end: usize) -> Result<Vec<Value>, Fault> {
    let mut outputs = Vec::new();
    let variables = std::mem::take(&mut run.variables);
    for Assigned { name, held, offset } in variables.into_iter().flat_map(|group| group.entries) {
        let Some(index) = name.index_after(&["o"]) else {
            continue;
        };
        if index >= MAX_RANK {
            return Err(Fault::new(
                offset,
                format!("past the limit of {MAX_RANK} outputs"),
            ));
        }
        let value = match held {
            Held::Wire { value, .. } => value,
            Held::Input(input) => {
                run.inputs.push(input);
                Builder::input(run.inputs.len() - 1)
            }
            Held::Zero => run
                .builder
                .push(Op::Zero)
                .map_err(|rejection| Fault::new(offset, rejection))?,
            Held::Constant => {
                return Err(Fault::new(
                    offset,
                    format!("{name} is no linear form of the inputs"),
                ));
            }
            Held::Unknown { fault, .. } => return Err(fault),
        };
        outputs.resize(outputs.len().max(index + 1), None);
        if outputs[index].replace(value).is_some() {
            return Err(Fault::new(
                offset,
                "this output is also assigned in another spelling, so its value is ambiguous",
            ));
        }
    }
    match outputs.iter().position(Option::is_none) {
        Some(index) => Err(Fault::new(
            end,
            format!("the program never defines o{index}"),
        )),
        None => Ok(outputs.into_iter().flatten().collect()),
    }
}
