//! Listings as people write them: equations of sums and products, with prose between them.
//!
//! This evaluator has no heap, no scopes and no control flow, and shares nothing with the
//! interpreter of code. A value never changes once it is made.

mod arithmetic;
mod equations;
mod order;
mod results;
mod state;
mod templates;
mod terms;

use order::by_dependence;
use state::Listing;
use templates::Templates;

use super::outline::{Statement, Unit};
use super::run::{IsInput, Run, Sought};
use super::syntax::Grammar;
use crate::claims::claim::Doubt;
use crate::text::source::Fault;

/// Evaluates `unit`. If its equations use a name before they define it, they are taken in an order
/// that does not.
pub(super) fn evaluate<'a>(
    unit: &Unit<'_, 'a>,
    grammar: &Grammar<'_, 'a>,
    sought: Sought,
    is_input: IsInput,
) -> Result<Run<'a>, Fault> {
    let in_order = |statements: &[Statement<'_, 'a>]| {
        let mut listing = Listing::new(grammar, sought, is_input);
        for (number, statement) in statements.iter().enumerate() {
            match statement {
                Statement::Simple(tokens) => listing.follow(tokens, statements.get(number + 1))?,
                Statement::Mark(word) => listing.mark(word)?,
                _ => unreachable!("a listing has no blocks"),
            }
        }
        listing.finish(unit.tokens.last().map_or(0, |last| last.offset()))
    };
    let templates = Templates::of(unit);
    let statements = templates.expanded(&unit.statements);
    let fault = match in_order(&statements) {
        Ok(run) => return Ok(run),
        Err(fault) => fault,
    };
    match by_dependence(&statements).map(|statements| in_order(&statements)) {
        Some(Ok(mut run)) => {
            let mut assigned = run.variables.iter().flat_map(|group| &group.entries);
            run.reordered = Some(if assigned.any(|entry| is_input(&entry.name)) {
                Doubt::Always
            } else {
                Doubt::None
            });
            Ok(run)
        }
        _ => Err(fault),
    }
}
