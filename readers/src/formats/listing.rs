//! A listing over `a11`, `b11` and `c11`: as a paper prints it, or as a function or a script.

use super::arrays::{KeyedScheme, schemes_in};
use super::looks::computes;
use super::xor::{self, no_matrix};
use crate::claims::claim::{Found, Part};
use crate::claims::request::Request;
use crate::code::globals::Globals;
use crate::code::tokens::Token;
use crate::meaning::scheme::attempt;
use crate::meaning::units::{Programs, Signs, programs, with_outline};
use crate::support::error::Result;
use crate::text::source::Fault;

pub(super) fn fits(request: &Request) -> bool {
    computes(request.source)
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let source = request.source;
    with_outline(source, |globals| {
        let Programs {
            mut parts,
            are_found,
        } = programs_in(globals, request);
        let mut tensors = Vec::new();
        if globals.outline.script.tokens.windows(4).any(starts_row) {
            tensors = schemes_in(globals, request).unwrap_or_default();
        }
        let may_be_linear =
            request.tensor.is_none() && request.shape.is_none() && !source.dialect.is_notation();
        if may_be_linear && !are_found && tensors.is_empty() {
            let linear = xor::programs_in(globals, None, request);
            if linear.are_found && !globals.outline.functions.is_empty() {
                return if request.takes_own_matrix {
                    Ok(Found::Parts(linear.parts))
                } else {
                    Err(Fault::new(0, no_matrix()))
                };
            }
        } else if may_be_linear
            && request.takes_own_matrix
            && globals.outline.functions.len() > parts.len()
        {
            for linear in xor::functions_in(globals, request) {
                if parts.iter().all(|part| part.key != linear.key) {
                    parts.push(linear);
                }
            }
        }
        if are_found {
            // Arrays beside a listing may be data to test it with, or its basis changes.
            let is_scheme = |claim: &crate::claims::claim::Claim| {
                claim.is_sure() && (request.tensor.is_some() || !claim.is_open())
            };
            tensors.retain(|tensor| tensor.claim.as_ref().is_ok_and(is_scheme));
        } else if !tensors.is_empty() {
            parts.clear();
        }
        let checked = parts.iter().filter(|part| !part.is_passed_over).count();
        if let (
            1,
            [
                KeyedScheme {
                    claim: Ok(tensor), ..
                },
            ],
        ) = (checked, &tensors[..])
        {
            let parts = parts
                .into_iter()
                .map(|part| part.beside("the arrays", tensor.clone()));
            return Ok(Found::Parts(parts.collect()));
        }
        for KeyedScheme { key, claim } in tensors {
            parts.push(Part::new(key, move || {
                claim.map_err(|fault| source.word(fault))
            }));
        }
        Ok(Found::Parts(parts))
    })
}

/// Whether `tokens` are the start of a list of numbers.
fn starts_row(tokens: &[Token]) -> bool {
    let is_of_number = |token: &Token| {
        token
            .text
            .starts_with(|c: char| c.is_ascii_digit() || "-,.".contains(c))
    };
    tokens[0].text == "[" && tokens[1..].iter().all(is_of_number)
}

/// The schemes in the functions and the script.
pub(super) fn programs_in<'o>(globals: &Globals<'o, 'o, '_>, request: &Request) -> Programs {
    programs(globals, request.source, Signs::Products, |unit| {
        attempt(unit, globals, request)
    })
}
