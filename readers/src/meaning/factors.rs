//! Which inputs of a function or a script are the entries of A, and which those of B.

use std::collections::HashMap;

use fewadds_certificates::{Leg, Op};

use super::numbering::Entry;
use crate::claims::builder::Builder;
use crate::code::names::Name;
use crate::code::run::{Run, UsedInput};
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

pub(super) struct Factors<'a> {
    /// An entry for each input of the run.
    pub entries: Vec<Entry<'a>>,
    /// Whether the names say nothing, so that the entries go by the order of the parameters.
    pub are_positional: bool,
}

/// The inputs that share a word or a stem.
struct Family<'r, 'a> {
    key: String,
    first: &'r UsedInput<'a>,
}

pub(super) fn factors<'a>(run: &Run<'a>, dialect: Dialect) -> Result<Factors<'a>, Fault> {
    let by_word = |name: &Name| name.word.to_string();
    let by_stem = |name: &Name| name.stem().to_lowercase();
    let are_arrays = run
        .inputs
        .iter()
        .all(|input| !input.name.indices.is_empty());
    let are_numbered = run
        .inputs
        .iter()
        .all(|input| !input.name.numbers().is_empty());
    let words = families(run, by_word);
    let stems = families(run, by_stem);
    let has_two_arrays = are_arrays && words.len() == 2 && !run.parameters.is_empty();
    let families = if has_two_arrays { words } else { stems };
    if !are_numbered
        && !run.parameters.is_empty()
        && run.inputs.iter().all(|input| input.name.indices.is_empty())
    {
        return by_position(run, dialect);
    }
    if let Some(extra) = families.get(2) {
        if !are_arrays
            && run.inputs.iter().all(|input| {
                run.parameters.contains(&input.name.word) && input.name.indices.is_empty()
            })
        {
            return by_position(run, dialect);
        }
        let extra = families
            .iter()
            .rfind(|family| !matches!(&*family.key.to_lowercase(), "a" | "b"))
            .unwrap_or(extra);
        let message = format!(
            "\"{}\" is used before it is defined, and a product has only two factors",
            extra.first.name
        );
        return Err(Fault::new(extra.first.offset, message));
    }
    let left = left_family(&families, has_two_arrays)?;
    let mut entries = Vec::new();
    for UsedInput { name, offset, .. } in &run.inputs {
        let key = if has_two_arrays {
            by_word(name)
        } else {
            by_stem(name)
        };
        let leg = if Some(&key) == left { Leg::U } else { Leg::V };
        // The digits in the name of a whole array, as in `mat1`, are no index.
        let word = if has_two_arrays { "" } else { name.word };
        entries.push(Entry {
            name: Name {
                word,
                indices: name.indices.clone(),
            },
            leg,
            offset: *offset,
        });
    }
    Ok(Factors {
        entries,
        are_positional: false,
    })
}

/// The families of the inputs, in the order in which they are defined.
fn families<'r, 'a>(run: &'r Run<'a>, key_of: impl Fn(&Name) -> String) -> Vec<Family<'r, 'a>> {
    let mut firsts: HashMap<String, &UsedInput> = HashMap::new();
    for input in &run.inputs {
        let first = firsts.entry(key_of(&input.name)).or_insert(input);
        if input.defined < first.defined {
            *first = input;
        }
    }
    let mut families: Vec<Family> = firsts
        .into_iter()
        .map(|(key, first)| Family { key, first })
        .collect();
    families.sort_by_key(|family| {
        (
            family.first.defined,
            family.first.offset,
            family.first.name.word,
        )
    });
    families
}

/// The key of A: the first parameter, or else the earlier of the usual letters.
fn left_family<'f>(
    families: &'f [Family],
    are_parameters: bool,
) -> Result<Option<&'f String>, Fault> {
    let is_named = |family: &Family, letter: &str| family.key.eq_ignore_ascii_case(letter);
    match families {
        [first, second]
            if (is_named(first, "b") && is_named(second, "a"))
                || (!are_parameters && is_marked_b(&first.key, &second.key))
                || (is_named(first, "y") && is_named(second, "x")) =>
        {
            if are_parameters {
                let message = format!(
                    "{} comes before {}, so it is open which is the left factor",
                    first.key, second.key
                );
                return Err(Fault::new(first.first.defined, message));
            }
            Ok(Some(&second.key))
        }
        _ => Ok(families.first().map(|family| &family.key)),
    }
}

/// Whether the two stems are B and A with the same mark, such as `hatb` and `hata`.
fn is_marked_b(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|stem| stem.trim_end_matches('\''));
    let mark = one.strip_suffix('b');
    mark.is_some() && mark == other.strip_suffix('a')
}

/// Parameters that are single numbers: those in left factors are the entries of A, in their order.
fn by_position<'a>(run: &Run<'a>, dialect: Dialect) -> Result<Factors<'a>, Fault> {
    let is_left = left_inputs(&run.builder, run.inputs.len());
    let mut numbers: Vec<usize> = (0..run.inputs.len()).collect();
    numbers.sort_by_key(|&number| run.inputs[number].defined);
    let mut entries = vec![None; numbers.len()];
    let mut next = [dialect.first_index().unwrap_or(1); 2];
    for &number in &numbers {
        let input = &run.inputs[number];
        // The first parameter is an entry of A, whichever side of a product it stands on.
        let leg = if is_left[number] == is_left[numbers[0]] {
            Leg::U
        } else {
            Leg::V
        };
        if !run.parameters.contains(&input.name.word) {
            return Err(Fault::new(
                input.offset,
                format!("\"{}\" is used before it is defined", input.name),
            ));
        }
        let name = Name {
            word: "",
            indices: vec![next[leg as usize]],
        };
        next[leg as usize] += 1;
        entries[number] = Some(Entry {
            name,
            leg,
            offset: input.offset,
        });
    }
    Ok(Factors {
        entries: entries.into_iter().flatten().collect(),
        are_positional: true,
    })
}

/// For each input, whether the left factor of some product reads it.
fn left_inputs(builder: &Builder, inputs: usize) -> Vec<bool> {
    let mut is_left = vec![false; inputs];
    let mut line_is_left = vec![false; builder.len()];
    for (line, op) in builder.lines().iter().enumerate().rev() {
        let operands = match op {
            Op::Multiply(left, _) => vec![*left],
            _ if line_is_left[line] => op.operands().collect(),
            _ => Vec::new(),
        };
        for operand in operands {
            match Builder::number_of(operand) {
                Some(input) => is_left[input] = true,
                None => line_is_left[operand.0] = true,
            }
        }
    }
    is_left
}
