//! Picks the functions of a text that are programs, and the arrays of numbers that they leave behind.

use std::rc::Rc;

use crate::read::builder::Builder;
use crate::read::claim::{Claim, Doubt, Part};
use crate::read::code::names::Name;
use crate::read::code::outline::{Outline, Unit, tokens_of};
use crate::read::code::run::{Assigned, run};
use crate::read::code::table::Table;
use crate::read::code::tokens::Code;
use crate::read::text::dialect::Dialect;
use crate::read::text::source::{Fault, Source};
use crate::shared::error::Result;

/// Functions with these words in their names are there to compare with.
const FOR_COMPARISON: [&str; 8] =
    ["naive", "reference", "standard", "schoolbook", "test", "check", "verify", "main"];

/// Hands the outline of `source` to `read`.
pub(crate) fn with_outline<T>(source: &Source, read: impl FnOnce(&Outline) -> Result<T, Fault>) -> Result<T> {
    let attempt = || {
        let code = Code::of(source)?;
        let tokens = tokens_of(&code, source.dialect)?;
        read(&Outline::of(&tokens, source.dialect)?)
    };
    attempt().map_err(|fault| source.word(fault))
}

/// What came of reading a unit.
pub(crate) struct Attempt {
    pub claim: Result<Claim, Fault>,
    /// Whether the unit is meant as a program, be it right or wrong.
    pub is_program: bool,
}

/// The programs in `outline`, and whether there are any. If not, the longest unit stands in, to say why.
pub(crate) fn programs<'t, 'a>(
    outline: &Outline<'t, 'a>,
    source: &Source,
    mut attempt: impl FnMut(&Unit<'t, 'a>) -> Attempt,
) -> (Vec<Part<'static>>, bool) {
    const MAX_UNITS: usize = 1000;
    if let Some(unit) = outline.functions.get(MAX_UNITS) {
        let error = source.error(unit.tokens[0].offset(), format!("past the limit of {MAX_UNITS} functions"));
        return (vec![Part::new("", move || Err(error))], true);
    }
    let mut attempts: Vec<(&Unit, Attempt)> =
        outline.functions.iter().chain([&outline.script]).map(|unit| (unit, attempt(unit))).collect();
    let has_programs = attempts.iter().any(|(_, attempt)| attempt.is_program);
    let longest = attempts.iter().map(|(unit, _)| unit.statements.len()).max();
    match attempts.iter().position(|(unit, _)| Some(unit.statements.len()) == longest) {
        Some(longest) if !has_programs => attempts = vec![attempts.swap_remove(longest)],
        _ => attempts.retain(|(_, attempt)| attempt.is_program),
    }
    let compares = |unit: &Unit| FOR_COMPARISON.iter().any(|word| unit.name.to_lowercase().contains(word));
    let has_others = attempts.iter().any(|(unit, _)| !compares(unit));
    let skipped: Vec<&str> = attempts
        .extract_if(.., |(unit, _)| has_others && compares(unit))
        .map(|(unit, _)| unit.name)
        .collect();
    let part = |(unit, attempt): (&Unit, Attempt)| {
        let claim = attempt.claim.map_err(|fault| source.word(fault)).map(|mut claim| {
            claim.notes.extend(skipped.iter().map(|name| format!("the function {name} is taken for a comparison, and is not checked")));
            if outline.has_labels {
                claim.guess(Doubt::Always, "the numbers in brackets at the ends of lines are equation numbers; write `*` before a factor");
            }
            claim
        });
        Part::new(if unit.name.is_empty() { "script" } else { unit.name }, move || claim)
    };
    (attempts.into_iter().map(part).collect(), has_programs)
}

/// An array of numbers that a unit leaves behind.
pub(crate) struct Array {
    pub name: String,
    pub table: Rc<Table>,
    pub offset: usize,
}

/// The arrays with two sides or more that `unit` assigns, prints or returns. A list of unlike ones gives each.
pub(crate) fn arrays_in(unit: &Unit, outline: &Outline, dialect: Dialect) -> Result<Vec<Array>, Fault> {
    let run = run(unit, outline, dialect, &|_| false, &mut Builder::default())?;
    let mut arrays = Vec::new();
    let is_leg = |name: &Name| name.word.len() == 1 && name.indices.is_empty();
    let returned =
        run.returned.filter(|returned| returned.item.as_ref().is_ok_and(|item| !item.has_values()));
    for Assigned { name, item, offset } in returned.map_or(run.assigned, |returned| vec![returned]) {
        let item = match item {
            Err(fault) if is_leg(&name) && "uvwUVWLRP".contains(name.word) => return Err(fault),
            Err(_) => continue,
            Ok(item) => item,
        };
        let tables = item.as_table().map_or_else(
            || item.parts().into_iter().flatten().map(|part| part.as_table()).collect(),
            |table| Some(vec![table]),
        );
        let tables = tables.into_iter().flatten().filter(|table| table.sides.len() > 1);
        arrays.extend(tables.map(|table| Array { name: name.to_string(), table, offset }));
    }
    Ok(arrays)
}
