//! The single changes to a program that would make it right at a random point.
//!
//! If one use of a value is off by δ, then any sum of the outputs is off by δ times the weight of
//! that use. Two random sums must agree on δ, which few uses pass. δ then tells what should have
//! stood there.

use std::collections::HashMap;

use fewadds_certificates::Number;

use super::fault::Faulty;
use crate::claims::sample::Field;

/// A copy may stand for any of the uses of a value, which are all tried if they are so few.
const MOST_COPIED_USES: usize = 10;
/// The pairs of a suspect and a value that are tried for a missing term with any coefficient.
const MOST_PAIRS: usize = 1_000_000;
/// Only a program that repeats itself has more of these.
const MOST_SUSPECTS: usize = 5_000;
const MOST_EQUAL_VALUES: usize = 4;
const MOST_SLIPS: usize = 1_000;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Change {
    /// The value needs this factor. For an extra term that is 0.
    Factor(Number),
    /// Another value belongs in its place.
    Operand(usize),
    /// This multiple of another value is missing beside it.
    Term(Number, usize),
}

pub(super) struct Slip {
    pub value: usize,
    /// The line that reads it. With none, the slip is in a copy or in the choice of an output.
    pub line: Option<usize>,
    pub change: Change,
}

#[derive(Clone, Copy)]
struct Use {
    line: Option<usize>,
    weights: [u64; 2],
}

/// A use that explains the errors, if `lack` is added to its value.
struct Suspect {
    value: usize,
    line: Option<usize>,
    lack: u64,
}

/// The slips, the simplest first. `is_copied` tells whether a value also goes by another name.
pub(super) fn find(faulty: &Faulty, is_copied: impl Fn(usize) -> bool) -> Vec<Slip> {
    let field = faulty.field;
    let values = &faulty.values;
    let mut with_result: HashMap<u64, Vec<usize>> = HashMap::new();
    for (value, &result) in values.iter().enumerate() {
        let equal = with_result.entry(result).or_default();
        if equal.len() < MOST_EQUAL_VALUES {
            equal.push(value);
        }
    }
    let giving = |result: u64| with_result.get(&result).into_iter().flatten().copied();
    let suspects = suspects(faulty, is_copied);
    let mut inverses = Vec::new();
    if field == Field::Prime && suspects.len() * values.len() <= MOST_PAIRS && !suspects.is_empty()
    {
        inverses.extend(values.iter().map(|&result| field.inverse(result)));
    }

    let mut slips = Vec::new();
    for Suspect { value, line, lack } in suspects {
        let needed = field.add(values[value], lack);
        let mut changes = Vec::new();
        if values[value] != 0 {
            let factor = field.multiply(needed, field.inverse(values[value]));
            changes.extend(field.number(factor).map(Change::Factor));
        }
        let is_factor = !changes.is_empty();
        changes.extend(giving(needed).map(Change::Operand));
        if !is_factor && inverses.is_empty() {
            changes.extend(giving(lack).map(|other| Change::Term(Number::ONE, other)));
            if field == Field::Prime {
                let others = giving(field.negate(lack));
                changes.extend(others.map(|other| Change::Term(-&Number::ONE, other)));
            }
        } else if !is_factor {
            for (other, &inverse) in inverses.iter().enumerate() {
                let coefficient = field.number(field.multiply(lack, inverse));
                let coefficient = coefficient.filter(|number| !number.is_zero());
                changes.extend(coefficient.map(|number| Change::Term(number, other)));
            }
        }
        for change in changes {
            slips.push(Slip {
                value,
                line,
                change,
            });
        }
    }
    slips.sort_by_key(|slip| match &slip.change {
        Change::Operand(_) => 0,
        Change::Factor(_) => 1,
        Change::Term(coefficient, _) if coefficient.is_unit() => 2,
        Change::Term(..) => 3,
    });
    slips.truncate(MOST_SLIPS);
    slips
}

/// The later lines come first, so that a missing term goes to the end of its sum.
fn suspects(faulty: &Faulty, is_copied: impl Fn(usize) -> bool) -> Vec<Suspect> {
    let field = faulty.field;
    let program = &faulty.claim.program;
    let inputs = faulty.claim.spec.inputs();
    let sums = [faulty.weights(1), faulty.weights(2)];
    let mut uses: Vec<Vec<Use>> = vec![Vec::new(); faulty.values.len()];
    for (output, value) in program.outputs.iter().enumerate() {
        let weights = sums.each_ref().map(|sum| sum.of_outputs[output]);
        uses[value.0].push(Use {
            line: None,
            weights,
        });
    }
    let mut suspects = Vec::new();
    let mut examine = |value: usize, Use { line, weights }: Use| {
        let agrees =
            field.multiply(sums[0].error, weights[1]) == field.multiply(sums[1].error, weights[0]);
        if agrees && weights[0] != 0 && suspects.len() < MOST_SUSPECTS {
            let excess = field.multiply(sums[0].error, field.inverse(weights[0]));
            let lack = field.negate(excess);
            suspects.push(Suspect { value, line, lack });
        }
    };
    for (line, op) in program.lines.iter().enumerate().rev() {
        let [first, second] = sums
            .each_ref()
            .map(|sum| faulty.shares(op, sum.of_values[inputs + line]));
        for ((value, one), (_, other)) in first.into_iter().zip(second).rev() {
            let found = Use {
                line: Some(line),
                weights: [one, other],
            };
            examine(value.0, found);
            uses[value.0].push(found);
        }
    }
    for (value, uses) in uses.iter().enumerate() {
        if uses.len() > MOST_COPIED_USES || !is_copied(value) {
            for output in uses.iter().filter(|found| found.line.is_none()) {
                examine(value, *output);
            }
            continue;
        }
        for chosen in 1..1_usize << uses.len() {
            let mut weights = [0; 2];
            for (_, found) in uses
                .iter()
                .enumerate()
                .filter(|(bit, _)| chosen >> bit & 1 == 1)
            {
                weights = [0, 1].map(|sum| field.add(weights[sum], found.weights[sum]));
            }
            examine(
                value,
                Use {
                    line: None,
                    weights,
                },
            );
        }
    }
    suspects
}
