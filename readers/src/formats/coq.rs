//! The `let` lines of a Coq theorem, as `export --to coq` writes them.

use super::{listing, xor};
use crate::claims::claim::{Found, Part};
use crate::claims::request::Request;
use crate::support::error::Result;
use crate::text::dialect::Dialect;
use crate::text::source::blank;

pub(super) fn fits(Request { source, .. }: &Request) -> bool {
    source.text.contains("Require Import") && source.text.contains("Qed.")
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    if request
        .source
        .text
        .contains("Theorem program_is_correct : computes")
    {
        let fault = "over Q and F2 a Coq export has no `let` lines to read; check it with coqc, or verify the certificate that it was made from";
        return Err(request.source.error(0, fault));
    }
    let assignment = |line: &str| {
        let (declaration, value) = line.trim_end().strip_suffix(" in")?.split_once(":=")?;
        let start = declaration
            .find("let ")
            .filter(|&start| declaration[..start].trim().is_empty())?
            + 4;
        let end = declaration
            .find(':')
            .unwrap_or(declaration.len())
            .max(start);
        let rest = &line[declaration.len() + 2 + value.len()..];
        Some(
            [
                &blank(&line[..start]),
                &line[start..end],
                &blank(&declaration[end..]),
                ":=",
                value,
                &blank(rest),
            ]
            .concat(),
        )
    };
    let lines = request.source.text.split_inclusive('\n');
    let source = request.source.reduced_to(
        lines
            .map(|line| assignment(line).unwrap_or_else(|| blank(line)))
            .collect(),
        Dialect::Plain,
    );
    let inner = request.about(&source);
    let Found::Parts(parts) = (if request.matrix.is_some() {
        xor::read(&inner)?
    } else {
        listing::read(&inner)?
    }) else {
        return Err(source.error(0, "the theorem holds no program"));
    };
    let part = |Part { key, read, .. }| {
        let claim = read().map(|mut claim| {
            claim.notes.push(
                "the `let` lines are checked; the theorem and its proof are for Coq to check"
                    .into(),
            );
            claim
        });
        Part::new(key, move || claim)
    };
    Ok(Found::Parts(parts.into_iter().map(part).collect()))
}
