//! The statements of a listing as people write it. One ends at a separator, or where the next
//! begins.

use super::{Outline, Statement, Statements};
use crate::code::tokens::{Gap, Kind, Token, outer};

/// Whether `tokens` start with a name, its indices and a sign that assigns.
fn starts_assignment(tokens: &[Token]) -> bool {
    let is_index = |token: &Token| token.kind == Kind::Open && token.gap == Gap::None;
    let after_indices = outer(tokens)
        .skip(1)
        .map(|at| &tokens[at])
        .find(|token| !is_index(token));
    tokens[0].kind == Kind::Name && after_indices.is_some_and(|token| token.kind == Kind::Assign)
}

fn starts_with_bullet(tokens: &[Token]) -> bool {
    let is_apart = tokens.get(1).is_some_and(|name| name.gap == Gap::Space);
    tokens[0].is_any(&["-", "*", "+"]) && is_apart && starts_assignment(&tokens[1..])
}

/// Whether all the equations that begin a line have one bullet. A sign before only some of them
/// may be a minus, or go on with a sum.
fn has_bullets(tokens: &[Token]) -> bool {
    let mut bullets = Vec::new();
    for at in outer(tokens).filter(|&at| tokens[at].gap == Gap::Line) {
        if starts_assignment(&tokens[at..]) {
            return false;
        }
        if starts_with_bullet(&tokens[at..]) {
            bullets.push(tokens[at].text);
        }
    }
    bullets.len() > 1 && bullets.iter().all(|bullet| *bullet == bullets[0])
}

fn is_mark(tokens: &[Token]) -> bool {
    let is_word = |word: &Token| {
        word.text.eq_ignore_ascii_case("core") || word.text.eq_ignore_ascii_case("basis")
    };
    matches!(tokens, [open, word, close, ..] if open.text == "[" && is_word(word) && close.text == "]")
}

/// The number of `(9)` or `(2.4)`, if that stands apart at the end of a line.
fn label<'a>(tokens: &[Token<'a>]) -> Option<&'a str> {
    match tokens {
        [open, number, close, rest @ ..]
            if open.text == "(" && number.kind == Kind::Number && close.text == ")" =>
        {
            (open.gap != Gap::None && rest.first().is_none_or(|next| next.gap == Gap::Line))
                .then_some(number.text)
        }
        _ => None,
    }
}

pub(super) fn statements<'t, 'a>(
    tokens: &'t [Token<'a>],
    outline: &mut Outline,
) -> Statements<'t, 'a> {
    let mut statements = Vec::new();
    let mut labels = Vec::new();
    let mut start = 0;
    // The statements that began on the present line, since its last `;`.
    let mut columns = 0;
    let has_bullets = has_bullets(tokens);
    for at in outer(tokens) {
        let token = &tokens[at];
        let rest = &tokens[at..];
        let is_new_line = token.gap == Gap::Line;
        let previous = (at > start).then(|| &tokens[at - 1]);
        let follows_operand = previous.is_some_and(Token::ends_operand);
        let label = if follows_operand || previous.is_none() {
            label(rest)
        } else {
            None
        };
        let is_bullet = has_bullets && is_new_line && starts_with_bullet(rest);
        let is_skipped = token.is_any(&[";", ",", ".", "..", "...", ":", "$", "`"])
            || is_bullet
            || label.is_some()
            || is_mark(rest);
        let starts_statement = match token.kind {
            Kind::Name if starts_assignment(rest) => follows_operand || is_new_line,
            Kind::Name | Kind::Number | Kind::Open => {
                follows_operand && is_new_line && !token.is_any(&["XOR", "xor"])
            }
            _ => false,
        };
        if is_new_line
            && follows_operand
            && columns > 1
            && !is_bullet
            && token.is_any(&["+", "-", "*"])
        {
            return Err(token.fault(
                "this continues a line of several columns, so it is open which; give its equation one line",
            ));
        }
        if is_skipped || starts_statement {
            if start < at {
                statements.push(Statement::Simple(&tokens[start..at]));
            }
            start = if is_skipped { at + token.width() } else { at };
        }
        if is_mark(rest) {
            statements.push(Statement::Mark(&rest[1]));
        }
        labels.extend(label.map(|number| (token, number)));
        if is_new_line || token.text == ";" {
            columns = 0;
        }
        columns += usize::from(start == at && starts_assignment(rest));
    }
    if start < tokens.len() {
        statements.push(Statement::Simple(&tokens[start..]));
    }
    let order = |number: &'a str| {
        number
            .split('.')
            .map(|part| (part.len(), part))
            .collect::<Vec<_>>()
    };
    let are_counted_up =
        labels.len() > 1 && labels.is_sorted_by(|one, next| order(one.1) < order(next.1));
    if let Some((token, _)) = labels.first()
        && !are_counted_up
    {
        return Err(token.fault(
            "this may be an equation number or a factor; take a label away, or write `*` before a factor",
        ));
    }
    outline.has_labels = !labels.is_empty();
    Ok(statements)
}
