//! Looks for the one slip that makes a program wrong.
//!
//! Random numbers tell which values could be at fault, and what each would have to be ([`slips`]).
//! The text is then changed there ([`edits`]), and read again. So a repair is shown only if the
//! kernel has accepted the very file that it would give. A table has no such text, and is solved
//! for one row ([`rows`]).

mod edits;
mod fault;
mod names;
mod pieces;
mod rows;
mod slips;

use std::collections::HashSet;
use std::sync::Arc;

use edits::Edit;
use fault::Faulty;
use fewadds_certificates::{Op, Ring};
use names::Names;
use pieces::Pieces;
use slips::Change;

use super::given_problem;
use super::rings::{check_over, is_binary, is_unsigned};
use super::tensors::{guessed_readings, readings_as};
use crate::claims::claim::{Claim, Content};
use crate::formats::Format;
use crate::inputs::input::{Again, Input};
use crate::support::diagnosis::{Diagnosis, Repair};
use crate::text::source::Source;

/// The changed texts that are read, at most: so many bytes together, within these numbers of them.
const BYTES_TO_READ: usize = 2_000_000;
const FEWEST_TRIES: usize = 8;
const MOST_TRIES: usize = 400;
/// A longer program gets no repairs.
const MOST_LINES: usize = 500_000;

/// None unless the input is refereed, and some output is wrong.
pub(super) fn diagnose(input: &Input) -> Option<Diagnosis> {
    input.again.as_ref()?;
    let readings = readings_of(input);
    let first = Faulty::of(readings.first()?, ring_of(input, &readings[0]))?;
    let program = &first.claim.program;
    let core = program.lines.get(program.core_lines())?;
    let products = program
        .lines
        .iter()
        .filter(|op| matches!(op, Op::Multiply(..)));
    let mut diagnosis = Diagnosis {
        wrong_outputs: first.wrong_outputs(),
        written_products: first.claim.spec.is_bilinear().then(|| products.count()),
        written_additions: Some(core.iter().filter(|op| matches!(op, Op::Add(..))).count()),
        repairs: repairs_of(input, &first),
    };
    for other in &readings[1..] {
        if diagnosis.repairs.is_empty()
            && let Some(faulty) = Faulty::of(other, ring_of(input, other))
        {
            diagnosis.repairs = repairs_of(input, &faulty);
        }
    }
    Some(diagnosis)
}

/// The claims that `input` may mean, the likeliest first.
fn readings_of(input: &Input) -> Vec<Claim> {
    let claim = match &input.content {
        Content::Program(claim) => Claim::clone(claim),
        Content::Certificate(certificate) => {
            let mut claim = Claim::new(certificate.spec.clone(), certificate.program.clone());
            claim.stated.ring = Some(certificate.ring);
            let mut offset = 0;
            for text in &certificate.line_texts {
                let Some(found) = input.source.text[offset..].find(&format!("\"{text}\"")) else {
                    claim.offsets.clear();
                    break;
                };
                offset += found + 1;
                claim.offsets.push(offset);
            }
            claim
        }
    };
    let mut readings = match &input.tensor {
        Some(tensor) => readings_as(tensor, &claim, input).unwrap_or_default(),
        None => guessed_readings(&claim, input),
    };
    if input.tensor.is_none() && !claim.is_open() {
        readings.insert(0, claim);
    }
    for reading in &mut readings {
        let ring = ring_of(input, reading);
        reading.spec = given_problem(input, &reading.spec, ring).into_owned();
    }
    readings
}

/// The ring in which a failure of `claim` is a refutation.
fn ring_of(input: &Input, claim: &Claim) -> Ring {
    match input.ring.or(claim.stated.ring) {
        _ if claim.stated.is_binary || is_binary(&claim.spec) => Ring::F2,
        Some(ring) => ring,
        None if is_unsigned(claim) => Ring::F2,
        None => Ring::Q,
    }
}

fn repairs_of(input: &Input, faulty: &Faulty) -> Vec<Repair> {
    let lines = faulty.claim.program.lines.len();
    if lines > MOST_LINES {
        return Vec::new();
    }
    let repairs = if faulty.claim.offsets.len() != lines {
        rows::repairs(input, faulty)
    } else {
        repairs_in_text(input, faulty)
    };
    if repairs.is_empty() {
        return repairs_as_shown(input, faulty).unwrap_or_default();
    }
    repairs
}

fn repairs_in_text(input: &Input, faulty: &Faulty) -> Vec<Repair> {
    let source = &input.source;
    let pieces = Pieces::of(source);
    let names = Names::of(&pieces, faulty.claim);
    let mut tries = (BYTES_TO_READ / source.text.len().max(1)).clamp(FEWEST_TRIES, MOST_TRIES);
    let mut tried: HashSet<Edit> = HashSet::new();
    let mut mended = HashSet::new();
    let mut repairs = Vec::new();
    let is_ternary = faulty
        .claim
        .program
        .constants()
        .all(|constant| constant.1.is_unit());
    for slip in slips::find(faulty, |value| names.is_copied(value)) {
        // A term such as 2x would undo a wrong sign in any later line.
        let brings_constant = matches!(&slip.change, Change::Term(x, _) if !x.is_unit());
        if brings_constant && is_ternary && !repairs.is_empty() {
            break;
        }
        // A missing term could stand beside any of the others, or undo an extra one.
        let statement = slip.line.and_then(|line| faulty.claim.offsets.get(line));
        let statement = statement.ok_or(slip.value);
        if matches!(slip.change, Change::Term(..)) && mended.contains(&statement) {
            continue;
        }
        for edit in edits::of(&slip, &pieces, &names) {
            if tries == 0 {
                return repairs;
            }
            if !tried.insert(edit.clone()) {
                continue;
            }
            tries -= 1;
            if holds(input, edit.applied_to(&source.text), faulty) {
                mended.insert(statement);
                let repair = edit.as_repair(&source.text);
                if !repairs.contains(&repair) {
                    repairs.push(repair);
                }
                break;
            }
        }
    }
    repairs
}

/// Whether the kernel accepts `text` in the place of the input's, for the same job.
fn holds(input: &Input, text: String, faulty: &Faulty) -> bool {
    let Some(changed) = input.with_text(text) else {
        return false;
    };
    readings_of(&changed).iter().any(|claim| {
        claim.spec == faulty.claim.spec
            && check_over(&claim.spec, &claim.program, faulty.ring).is_ok()
    })
}

/// The repairs of the listing that shows how the input was understood, for a file with no names of
/// its own.
fn repairs_as_shown(input: &Input, faulty: &Faulty) -> Option<Vec<Repair>> {
    let claim = faulty.claim;
    if slips::find(faulty, |_| true).is_empty() {
        return None;
    }
    let format = if claim.spec.is_bilinear() {
        Format::Listing
    } else {
        Format::Xor
    };
    let understood = Input {
        source: Arc::new(Source::of_text("listing", String::new())),
        content: Content::Program(claim.clone().into()),
        format: Some(format),
        ring: Some(faulty.ring),
        tensor: claim.spec.tensor().cloned(),
        entries: None,
        again: Some(Again {
            shape: claim.spec.shape(),
            ..Again::default()
        }),
        ..input.clone()
    };
    let listing = understood.with_text(understood.listing())?;
    let readings = readings_of(&listing);
    let mut repairs = repairs_in_text(&listing, &Faulty::of(readings.first()?, faulty.ring)?);
    for repair in &mut repairs {
        // The listing calls the value of its first line t1.
        let target = repair.was.split(' ').next()?.strip_prefix('t');
        let number = target.and_then(|digits| digits.parse::<usize>().ok());
        let offset = number.and_then(|number| claim.offsets.get(number.checked_sub(1)?));
        repair.line = offset.map(|&offset| input.source.line_of(offset));
        repair.was += "  # as it was understood";
    }
    Some(repairs)
}
