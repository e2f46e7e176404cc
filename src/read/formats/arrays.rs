//! U, V and W as arrays in a text: printed by NumPy, assigned in a script, or Maple's L, R and P.

use super::looks::has_indexed;
use crate::read::builder::naive_matrix;
use crate::read::claim::{Claim, Found, Part};
use crate::read::code::outline::Outline;
use crate::read::meaning::tensor::{as_matrix, of_one, of_three};
use crate::read::meaning::units::{Array, arrays_in, with_outline};
use crate::read::request::Request;
use crate::read::text::source::Fault;
use crate::shared::error::Result;

/// The names that say which leg an array is.
const LEGS: [[&str; 3]; 4] = [["u", "v", "w"], ["l", "r", "p"], ["alpha", "beta", "gamma"], ["a", "b", "c"]];

pub(super) fn fits(request: &Request) -> bool {
    let data = &request.source.data;
    let is_row = |rest: &&str| {
        let row = &rest[..rest.find([']', '}']).unwrap_or(0)];
        !row.contains(|c: char| c.is_alphabetic() && !"eEjI".contains(c))
            && row.split([',', ' ', '\n']).filter(|word| !word.is_empty()).nth(3).is_some()
    };
    request.matrix.is_none()
        && data.contains(['[', '{'])
        && data.split(['[', '{']).skip(1).filter(is_row).nth(2).is_some()
        && !has_indexed(request.source, "ab")
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let source = request.source;
    let mut found = with_outline(source, |outline| schemes_in(outline, request))?;
    if found.is_empty() {
        let arrays = with_outline(source, |outline| arrays_in(&outline.script, outline, source.dialect))?;
        let matrix = if let [array] = &arrays[..] { as_matrix(&array.table) } else { None };
        let fault = format!(
            "expected three arrays U, V and W, or one that holds all three, and found {}",
            arrays.len()
        );
        found.push((
            String::new(),
            matrix.map_or(Err(Fault::new(0, fault)), |matrix| {
                naive_matrix(matrix).map_err(|fault| Fault::new(0, fault))
            }),
        ));
    }
    Ok(Found::Parts(
        found
            .into_iter()
            .map(|(key, claim)| Part::new(key, move || claim.map_err(|fault| source.word(fault))))
            .collect(),
    ))
}

/// The leg that a name gives an array, and what is left of the name, as in `u_223`.
fn leg_named(name: &str) -> Option<(usize, String)> {
    let name = name.to_lowercase();
    let letters = name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len());
    let leg = LEGS.iter().find_map(|legs| legs.iter().position(|leg| *leg == &name[..letters]))?;
    Some((leg, name[letters..].trim_start_matches('_').into()))
}

type KeyedScheme = (String, Result<Claim, Fault>);

/// The schemes that the arrays of a text make, each with its key.
pub(super) fn schemes_in(outline: &Outline, request: &Request) -> Result<Vec<KeyedScheme>, Fault> {
    let mut schemes = Vec::new();
    for unit in outline.functions.iter().take(1000).chain([&outline.script]) {
        let arrays = match arrays_in(unit, outline, request.source.dialect) {
            Err(_) if !unit.name.is_empty() => continue,
            arrays => arrays?,
        };
        let (whole, mut legs): (Vec<&Array>, Vec<&Array>) = arrays.iter().partition(|array| {
            array.table.sides.len() > 2
                && array.table.sides.contains(&3)
                && (arrays.len() % 3 != 0 || of_one(&array.table, request).is_ok_and(|claim| claim.is_sure()))
        });
        let is_named = |array: &&Array| {
            leg_named(&array.name).is_some_and(|_| !matches!(&*array.name.to_lowercase(), "a" | "b" | "c"))
        };
        if legs.iter().any(is_named) {
            legs.retain(is_named);
        }
        if legs.iter().all(|array| leg_named(&array.name).is_some()) {
            legs.sort_by_key(|array| leg_named(&array.name).map(|(leg, rest)| (rest, leg)));
        }
        let mut add = |array: &Array, claim: Result<Claim, String>| {
            let key = [unit.name, &array.name]
                .into_iter()
                .find(|name| !name.is_empty() && schemes.iter().all(|(key, _)| key != name));
            schemes.push((
                key.map_or_else(|| (schemes.len() + 1).to_string(), String::from),
                claim.map_err(|fault| Fault::new(array.offset, fault)),
            ));
        };
        whole.iter().for_each(|array| add(array, of_one(&array.table, request)));
        match legs.as_chunks::<3>() {
            (triples, []) => triples
                .iter()
                .for_each(|triple| add(triple[0], of_three(triple.map(|array| &*array.table), request))),
            ([], _) => {}
            (_, [odd, ..]) => add(
                odd,
                Err(format!(
                    "there are {} arrays, and it is open which are U, V and W; name them so",
                    legs.len()
                )),
            ),
        }
    }
    Ok(schemes)
}
