//! What a catalogue states besides a program: its naive count, and the figures in its file's name.

use fewadds_certificates::{Matrix, Rejection, Ring, Verified};

use crate::claims::claim::Content;
use crate::formats::Format;
use crate::inputs::input::Input;
use crate::inputs::name::CatalogueName;
use crate::support::error::{Error, ErrorKind, Result};

/// The additions of a scheme with these three `legs`, when it is written out naively.
pub fn naive_additions(legs: &[Matrix]) -> usize {
    let additions = |matrix: &Matrix| {
        let rows = matrix.rows.iter();
        rows.map(|row| row.terms().len().saturating_sub(1))
            .sum::<usize>()
    };
    additions(&legs[0]) + additions(&legs[1]) + additions(&legs[2].transposed())
}

fn refuted(cause: String) -> Error {
    Error::new(ErrorKind::Refuted, cause)
}

/// Refutes what is false of `verified`, and returns notes on what is only not confirmed.
pub(super) fn check(input: &Input, verified: &Verified) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    let Content::Program(claim) = &input.content else {
        return Ok(notes);
    };
    let name = CatalogueName::of(&input.source.name);
    let counts = verified.counts();
    if let Some(name) = &name {
        let sorted = |mut sides: [usize; 3]| {
            sides.sort_unstable();
            sides
        };
        let sides = verified.spec().shape().map(|shape| shape.dimensions());
        let [n, m, p] = name.sides;
        if sides.map(sorted) != Some(sorted(name.sides)) || counts.rank != name.rank {
            return Err(refuted(format!(
                "the file's name says {n}x{m}x{p}:{}, and the program is for {}:{}",
                name.rank,
                verified.spec(),
                counts.rank
            )));
        }
        if sides != Some(name.sides) {
            notes.push(format!(
                "the file's name has the sides in another order, {n}x{m}x{p}"
            ));
        }
    }
    if let Some(claimed) = name.as_ref().and_then(|name| name.additions) {
        let counted = counts.additions;
        let has_program = input.format == Some(Format::ReducedJson) || !claim.offsets.is_empty();
        if claimed < counted && has_program {
            let what = "additions";
            let error = Error::from(Rejection::FalseCount {
                what,
                claimed,
                counted,
            });
            return Err(error.after("in the file's name, "));
        }
        if claimed < counted {
            notes.push(format!("the file's name states {claimed} additions, and it holds no program with so few, so that is not confirmed"));
        } else if claimed > counted {
            notes.push(format!(
                "the file's name claims {claimed} additions, which is more than its program has"
            ));
        }
    }
    // Mod 2 the legs of a signed scheme lose their even entries.
    if input.ring == Some(Ring::F2) && claim.stated.ring != Some(Ring::F2) {
        return Ok(notes);
    }
    let in_name = name.and_then(|name| name.naive_additions);
    for (place, stated) in [
        ("the file", claim.stated.naive_additions),
        ("the file's name", in_name),
    ] {
        if let Some(stated) = stated {
            let counted = naive_additions(verified.legs());
            if stated != counted {
                return Err(refuted(format!(
                    "false count: {place} states {stated} naive additions, and the legs have {counted}"
                )));
            }
        }
    }
    Ok(notes)
}
