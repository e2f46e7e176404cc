//! Tells the `<` and `>` around the arguments of a generic type from those that compare.

use crate::code::tokens::{Kind, Token};

/// No list of generic arguments has more tokens than this.
const LONGEST: usize = 100;

/// `tokens`, in which the angle brackets of types are brackets.
pub(super) fn with_angle_brackets<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut marked = Vec::with_capacity(tokens.len());
    let mut at = 0;
    while at < tokens.len() {
        let follows_name =
            at > 0 && (tokens[at - 1].kind == Kind::Name || tokens[at - 1].text == "::");
        let length = if tokens[at].text == "<" && follows_name {
            generic_length(&tokens[at..])
        } else {
            None
        };
        let Some(length) = length else {
            marked.push(tokens[at]);
            at += 1;
            continue;
        };
        for token in &tokens[at..at + length] {
            match token.text {
                "<" => marked.push(token.as_kind(Kind::Open)),
                ">" => marked.push(token.as_kind(Kind::Close)),
                ">>" => marked.extend([token.made(Kind::Close, ">"); 2]),
                _ => marked.push(*token),
            }
        }
        at += length;
    }
    marked
}

/// The length of the generic arguments that `tokens` start with, if they hold only what types do.
fn generic_length(tokens: &[Token]) -> Option<usize> {
    let mut angles = 0;
    let mut brackets = 0;
    for (at, token) in tokens.iter().enumerate().take(LONGEST) {
        match token.text {
            "<" => angles += 1,
            ">" => angles -= 1,
            ">>" => angles -= 2,
            "(" | "[" => brackets += 1,
            ")" | "]" if brackets > 0 => brackets -= 1,
            ";" if brackets > 0 => {}
            "," | "::" | "*" | "&" | "=" | ":" | "+" | "'" | "->" | "?" => {}
            _ if matches!(token.kind, Kind::Name | Kind::Number) => {}
            _ => return None,
        }
        if angles <= 0 {
            return (angles == 0 && brackets == 0).then_some(at + 1);
        }
    }
    None
}
