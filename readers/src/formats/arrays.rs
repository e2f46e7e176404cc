//! U, V and W as arrays in a text: printed by NumPy, assigned in a script, or Maple's L, R and P.

use super::looks::has_indexed;
use crate::claims::builder::naive_matrix;
use crate::claims::claim::{Claim, Doubt, Found, Part};
use crate::claims::request::Request;
use crate::code::globals::Globals;
use crate::meaning::tensor::{as_matrix, of_one, of_three};
use crate::meaning::units::{Array, Arrays, arrays_in, with_outline};
use crate::support::error::Result;
use crate::support::message::Message;
use crate::text::source::Fault;

/// The names that say which leg an array is.
const LEGS: [[&str; 3]; 5] = [
    ["u", "v", "w"],
    ["l", "r", "p"],
    ["g", "bt", "at"],
    ["alpha", "beta", "gamma"],
    ["a", "b", "c"],
];

pub(super) fn fits(request: &Request) -> bool {
    let data = &request.source.data;
    let is_row = |rest: &&str| {
        let row = &rest[..rest.find([']', '}']).unwrap_or(0)];
        !row.contains(|c: char| c.is_alphabetic() && !"eEjI".contains(c))
            && row
                .split([',', ' ', '\n'])
                .filter(|word| !word.is_empty())
                .nth(3)
                .is_some()
    };
    request.matrix.is_none()
        && data.contains(['[', '{'])
        && data
            .split(['[', '{'])
            .skip(1)
            .filter(is_row)
            .nth(2)
            .is_some()
        && !has_indexed(request.source, "ab")
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let source = request.source;
    let found = with_outline(source, |globals| {
        let schemes = schemes_in(globals, request)?;
        if !schemes.is_empty() {
            return Ok(schemes);
        }
        let arrays = arrays_in(&globals.outline.script, globals)?;
        Ok(vec![KeyedScheme {
            key: String::new(),
            claim: plain_matrix(arrays),
        }])
    })?;
    let part = |KeyedScheme { key, claim }| {
        Part::new(key, move || claim.map_err(|fault| source.word(fault)))
    };
    Ok(Found::Parts(found.into_iter().map(part).collect()))
}

/// The one array of a text that holds no scheme, written out naively.
fn plain_matrix(arrays: Arrays) -> Result<Claim, Fault> {
    if let Some(fault) = arrays.unread {
        return Err(fault);
    }
    if let [array] = &arrays.found[..]
        && let Some(matrix) = as_matrix(&array.table)
    {
        return naive_matrix(matrix).map_err(|rejection| Fault::new(0, rejection));
    }
    let count = arrays.found.len();
    match arrays.first_fault {
        Some(fault) if count == 0 => Err(fault),
        _ => Err(Fault::new(
            0,
            format!(
                "expected three arrays U, V and W, or one that holds all three, and found {count}"
            ),
        )),
    }
}

/// The leg that a name gives an array, and what is left of the name, as in `u_223`.
fn leg_named(name: &str) -> Option<(usize, String)> {
    let name = name.to_lowercase();
    let letters = name
        .find(|c: char| !c.is_alphabetic())
        .unwrap_or(name.len());
    let leg = LEGS
        .iter()
        .find_map(|legs| legs.iter().position(|leg| *leg == &name[..letters]))?;
    Some((leg, name[letters..].trim_start_matches('_').into()))
}

pub(super) struct KeyedScheme {
    pub key: String,
    pub claim: Result<Claim, Fault>,
}

/// The schemes that the arrays of a text make.
pub(super) fn schemes_in<'o>(
    globals: &Globals<'o, 'o, '_>,
    request: &Request,
) -> Result<Vec<KeyedScheme>, Fault> {
    let outline = globals.outline;
    let mut schemes: Vec<KeyedScheme> = Vec::new();
    for unit in outline.functions.iter().chain([&outline.script]) {
        let arrays = match arrays_in(unit, globals) {
            Err(_) if !unit.name.is_empty() => continue,
            arrays => arrays?,
        };
        for (array, claim) in schemes_of(&arrays.found, request) {
            let is_free =
                |name: &&str| !name.is_empty() && schemes.iter().all(|scheme| scheme.key != *name);
            let key = match [unit.name, &array.name].into_iter().find(is_free) {
                Some(name) => name.into(),
                None => (schemes.len() + 1).to_string(),
            };
            let mut claim = claim.map_err(|message| Fault::new(array.offset, message));
            if let (Ok(claim), Some(unread)) = (&mut claim, &arrays.unread) {
                let line = request.source.text[..unread.offset].matches('\n').count() + 1;
                claim.guess(
                    Doubt::Always,
                    format!(
                        "the arrays are meant as they stand before line {line}, which is not read"
                    ),
                );
            }
            schemes.push(KeyedScheme { key, claim });
        }
    }
    Ok(schemes)
}

/// The schemes in `arrays`, each after the array that it starts with.
fn schemes_of<'r>(
    arrays: &'r [Array],
    request: &Request,
) -> Vec<(&'r Array, Result<Claim, Message>)> {
    let holds_all_legs = |array: &&Array| {
        let sides = &array.table.sides;
        let is_scheme = || of_one(&array.table, request).is_ok_and(|claim| claim.is_sure());
        sides.len() > 2 && sides.contains(&3) && (!arrays.len().is_multiple_of(3) || is_scheme())
    };
    let (whole, mut legs): (Vec<&Array>, Vec<&Array>) = arrays.iter().partition(holds_all_legs);
    let is_named = |array: &&Array| {
        leg_named(&array.name).is_some() && !matches!(&*array.name.to_lowercase(), "a" | "b" | "c")
    };
    if legs.iter().any(is_named) {
        legs.retain(is_named);
    }
    if legs.iter().all(|array| leg_named(&array.name).is_some()) {
        legs.sort_by_key(|array| leg_named(&array.name).map(|(leg, rest)| (rest, leg)));
    }
    let mut schemes = Vec::new();
    for array in whole {
        schemes.push((array, of_one(&array.table, request)));
    }
    match legs.as_chunks::<3>() {
        (triples, []) => {
            for triple in triples {
                schemes.push((
                    triple[0],
                    of_three(triple.map(|array| &*array.table), request),
                ));
            }
        }
        ([], _) => {}
        (_, [odd, ..]) => {
            let message = format!(
                "there are {} arrays, and it is open which are U, V and W; name them so",
                legs.len()
            );
            schemes.push((odd, Err(message.into())));
        }
    }
    schemes
}
