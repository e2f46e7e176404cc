//! The names that some tokens may give a new value. In doubt, a name is among them.

use crate::code::tokens::{Gap, Kind, Token, opening};
use crate::text::dialect::Dialect;

/// The names in `tokens` that are assigned, updated or bound anew, once for each time.
pub(super) fn written_names<'a>(tokens: &[Token<'a>], dialect: Dialect) -> Vec<&'a str> {
    let mut names = Vec::new();
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate() {
        let after = &tokens[at + 1..];
        let next = after.first().map(|next| next.text);
        let follows_operand = at > 0 && tokens[at - 1].ends_operand();
        match (token.text, dialect) {
            ("(", _) => depth += 1,
            (")", _) => depth -= 1,
            // In a call it names an argument.
            ("=", _) if depth > 0 && !dialect.has_braces() => {}
            _ if token.kind == Kind::Assign => add_targets(&tokens[..at], &mut names),
            ("++" | "--", Dialect::C | Dialect::Java | Dialect::JavaScript) => {
                add_targets(&tokens[..at], &mut names);
                names.extend(next);
            }
            ("&", Dialect::C) if !follows_operand => names.extend(next),
            (">>", Dialect::C) | ("as" | "class", Dialect::Python) => names.extend(next),
            ("for" | "del" | "global", Dialect::Python) => {
                let is_listed = |next: &&Token| next.gap != Gap::Line && !next.is_any(&["in", ";"]);
                names.extend(
                    after
                        .iter()
                        .take(100)
                        .take_while(is_listed)
                        .map(|next| next.text),
                );
            }
            _ => {}
        }
    }
    names
}

/// Adds the names that the end of `before` assigns to: one with its indices and members, or several
/// between commas.
fn add_targets<'a>(before: &[Token<'a>], names: &mut Vec<&'a str>) {
    let mut end = before.len();
    while let Some(last) = end.checked_sub(1) {
        let token = &before[last];
        end = last;
        let follows = |texts: &[&str]| last > 0 && before[last - 1].is_any(texts);
        match token.kind {
            Kind::Name if follows(&[".", "->"]) => {}
            Kind::Name => names.push(token.text),
            Kind::Close => {
                let Some(open) = opening(before, last) else {
                    return;
                };
                let is_declared = open > 0 && before[open - 1].is_any(&["let", "const", "var"]);
                let is_index =
                    open > 0 && before[open - 1].ends_operand() && before[open].gap != Gap::Line;
                if is_declared || !is_index {
                    names.extend(before[open..last].iter().map(|token| token.text));
                }
                end = open;
            }
            Kind::Sign if token.is_any(&[",", ".", "->", "*", ":"]) => {}
            _ => return,
        }
        let follows_operand = token.kind == Kind::Name && end > 0 && before[end - 1].ends_operand();
        if before[end].gap == Gap::Line || follows_operand {
            return;
        }
    }
}
