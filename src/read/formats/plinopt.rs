//! PLinOpt's sets of three files, `_L`, `_R` and `_P`: programs (`.slp`) or matrices (`.sms`).
//!
//! A set named `-ALT` is the core of a free-basis program, and `-CoB` holds its basis changes.

use std::path::PathBuf;

use fewadds_certificates::limits::{MAX_ENTRIES, MAX_RANK};
use fewadds_certificates::{Leg, Problem, Value};

use super::{linear_listing, matrix};
use crate::Result;
use crate::input::Claim;
use crate::read::assignments;
use crate::read::builder::{Builder, shape_with_entries};
use crate::read::names::Name;
use crate::read::{ReadOptions, Source};

/// The name of a file of a set, around its `_L`, `_R` or `_P`.
struct SetName {
    folder: PathBuf,
    stem: String,
    ending: String,
    free: bool,
    lowercase: bool,
}

impl SetName {
    fn of(source: &Source) -> Option<Self> {
        let path = source.path.as_ref()?;
        let name = path.file_name()?.to_str()?;
        let is_mark = |at: &usize| {
            matches!(
                name.as_bytes()[at + 1..],
                [b'L' | b'R' | b'P' | b'l' | b'r' | b'p']
                    | [b'L' | b'R' | b'P' | b'l' | b'r' | b'p', b'.', ..]
            )
        };
        let mark = name.rmatch_indices('_').map(|found| found.0).find(is_mark)?;
        let free_stem = name[..mark].strip_suffix("-ALT").or(name[..mark].strip_suffix("-CoB"));
        Some(Self {
            folder: path.parent()?.into(),
            stem: free_stem.unwrap_or(&name[..mark]).into(),
            ending: name[mark + 2..].into(),
            free: free_stem.is_some(),
            lowercase: name.as_bytes()[mark + 1].is_ascii_lowercase(),
        })
    }

    fn open(&self, part: &str, leg: Leg) -> Result<Source> {
        let letter = [["L", "R", "P"], ["l", "r", "p"]][usize::from(self.lowercase)][leg as usize];
        Source::open(&self.folder.join(format!("{}{part}_{letter}{}", self.stem, self.ending)))
    }
}

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Claim> {
    let Some(set) = SetName::of(source).filter(|_| options.matrix.is_none()) else {
        return if matrix::is_sparse(source) {
            matrix::read(source, options)
        } else {
            linear_listing::read(source, options)
        };
    };
    let mut builder = Builder::default();
    let (first_part, core_part) = if set.free { ("-CoB", "-ALT") } else { ("", "") };
    let (mut entries, mut factors) = ([0; 3], Vec::new());
    for leg in [Leg::U, Leg::V] {
        let inputs = Builder::inputs(leg as usize * MAX_ENTRIES..(leg as usize + 1) * MAX_ENTRIES);
        let (outputs, read) = apply(&set.open(first_part, leg)?, &inputs, false, &mut builder)?;
        entries[leg as usize] = read;
        factors.push(outputs);
    }
    let core_start = builder.len();
    for (leg, values) in [Leg::U, Leg::V].into_iter().zip(&mut factors).filter(|_| set.free) {
        *values = apply(&set.open(core_part, leg)?, values, true, &mut builder)?.0;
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
    let mut outputs = apply(&set.open(core_part, Leg::W)?, &products, true, &mut builder)?.0;
    let core = set.free.then_some(core_start..builder.len());
    if set.free {
        outputs = apply(&set.open(first_part, Leg::W)?, &outputs, true, &mut builder)?.0;
    }
    entries[2] = outputs.len();
    let shape = source.refusal(0, shape_with_entries(entries))?;
    let mut claim = builder.finish(Problem::Product(shape), &outputs, |input| {
        input % MAX_ENTRIES + input / MAX_ENTRIES * entries[0]
    });
    claim.program.core = core;
    Ok(claim)
}

/// Applies one file to `inputs`, all of them if `exact`. Returns its outputs, and how many inputs it has.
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
        return Ok((source.refusal(0, builder.forms(&matrix.rows, inputs))?, matrix.columns));
    }
    let mut read = 0;
    let mut input = |name: &Name, _| {
        let index = name.index_after(&["i"]).filter(|&index| index < inputs.len())?;
        read = read.max(index + 1);
        Some(inputs[index])
    };
    let mut outputs = Vec::new();
    for (name, value, offset) in assignments::run(source, builder, &mut input, false)?.variables {
        let Some(index) = name.index_after(&["o"]) else { continue };
        if index >= MAX_RANK {
            return Err(source.error(offset, format!("past the limit of {MAX_RANK} outputs")));
        }
        outputs.resize(outputs.len().max(index + 1), None);
        outputs[index] = Some(value);
    }
    let output = |(index, output): (usize, &Option<Value>)| {
        output.ok_or_else(|| source.error(source.end(), format!("the program never defines o{index}")))
    };
    Ok((outputs.iter().enumerate().map(output).collect::<Result<_>>()?, read))
}
