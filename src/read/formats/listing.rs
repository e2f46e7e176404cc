//! A listing over `a11`, `b11` and `c11`: as a paper prints it, or as a function or a script.

use super::arrays::schemes_in;
use super::looks::assigns;
use crate::read::claim::{Found, Part};
use crate::read::code::outline::{Outline, Statement};
use crate::read::meaning::scheme::Followed;
use crate::read::meaning::units::{Attempt, programs, with_outline};
use crate::read::request::Request;
use crate::shared::error::Result;

pub(super) fn fits(request: &Request) -> bool {
    assigns(request.source)
        || (!request.source.dialect.is_notation() && request.source.data.contains("return"))
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let source = request.source;
    with_outline(source, |outline| {
        let (mut parts, has_programs) = programs_in(outline, request);
        let has_rows = outline.script.tokens.windows(4).any(|row| {
            row[0].text == "["
                && row[1..]
                    .iter()
                    .all(|token| token.text.starts_with(|c: char| c.is_ascii_digit() || "-,.".contains(c)))
        });
        let mut tensors =
            if has_rows { schemes_in(outline, request).unwrap_or_default() } else { Vec::new() };
        // Arrays beside a listing may be data to test it with.
        tensors.retain(|(_, tensor)| {
            !has_programs
                || tensor
                    .as_ref()
                    .is_ok_and(|claim| claim.is_sure() && (request.tensor.is_some() || !claim.is_open()))
        });
        if !has_programs && !tensors.is_empty() {
            parts.clear();
        }
        if let ([_], [(_, Ok(tensor))]) = (&parts[..], &tensors[..]) {
            return Ok(Found::Parts(vec![parts.remove(0).beside("the arrays", tensor.clone())]));
        }
        parts.extend(
            tensors
                .into_iter()
                .map(|(key, claim)| Part::new(key, move || claim.map_err(|fault| source.word(fault)))),
        );
        Ok(Found::Parts(parts))
    })
}

/// The schemes in the functions and the script, and whether there are any. If not, the one part says why.
pub(super) fn programs_in(outline: &Outline, request: &Request) -> (Vec<Part<'static>>, bool) {
    programs(outline, request.source, |unit| match Followed::of(unit, outline, request) {
        Ok(followed) => Attempt { is_program: followed.is_scheme(), claim: followed.into_claim(request) },
        Err(fault) => {
            let multiplies = |statement: &&_| matches!(statement, Statement::Simple(tokens) if tokens.iter().any(|token| token.text == "*"));
            Attempt {
                claim: Err(fault),
                is_program: unit.statements.iter().filter(multiplies).nth(1).is_some(),
            }
        }
    })
}
