//! Declarations that start with a word such as `let`, as in Rust and JavaScript.

use super::language::{Context, Own, add_names};
use crate::code::outline::Tokens;
use crate::code::syntax::{between_commas, parse};
use crate::code::tokens::{Token, find};
use crate::code::tree::{Action, Assignment, Binding, Statement};
use crate::text::source::Fault;

pub(super) fn bindings<'a>(context: &mut Context<'_, 'a>, tokens: Tokens<'_, 'a>) -> Own<'a> {
    let is_exported = tokens.len() > 1 && tokens[0].is_any(&["pub", "export"]);
    let tokens = &tokens[usize::from(is_exported)..];
    let word = &tokens[0];
    if !word.is_any(&["let", "const", "var", "static"]) {
        return Ok(None);
    }
    let mut statements = Vec::new();
    for part in between_commas(&tokens[1..])? {
        statements.push(Statement {
            offset: word.offset(),
            size: 0,
            action: binding(context, word, part)?,
        });
    }
    Ok(Some(Action::Several(statements)))
}

/// `pattern: type = value`, where the type and the value may be left out.
fn binding<'a>(
    context: &mut Context<'_, 'a>,
    word: &Token<'a>,
    tokens: Tokens<'_, 'a>,
) -> Result<Action<'a>, Fault> {
    let sign = find(tokens, &["="]).unwrap_or(tokens.len());
    let colon = find(&tokens[..sign], &[":"]).unwrap_or(sign);
    let pattern = context.pattern(&tokens[..colon], word)?;
    let value = match tokens.get(sign + 1..) {
        Some([]) => return Err(tokens[sign].fault("expected a value after this")),
        Some(value) => Some(parse(value, context.grammar)?),
        None => None,
    };
    let mut names = Vec::new();
    add_names(&pattern, &mut names);
    context.declared.extend(&names);
    if word.text == "var" {
        // Its variable is there from the start of the function, so this only assigns.
        context.locals.extend(names);
        return Ok(match value {
            Some(value) => Action::Assign(Box::new(Assignment {
                targets: vec![pattern],
                value,
                names_in_call: None,
            })),
            None => Action::Several(Vec::new()),
        });
    }
    let has_type = context.grammar.dialect.has_types() && colon < sign;
    let declared = has_type.then(|| context.grammar.rust_type(&tokens[colon + 1..sign], 0));
    Ok(Action::Bind(Box::new(Binding {
        pattern,
        declared: declared.transpose()?,
        value,
        is_constant: word.text == "const",
    })))
}
