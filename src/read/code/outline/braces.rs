//! The statements of C, Rust and JavaScript: they end at `;`, and blocks stand between braces.

use super::{Outline, Statement, Statements, Unit, parameters};
use crate::read::code::tokens::{Gap, Kind, Token, inside, outer};

const BLOCKS: [&str; 11] =
    ["if", "else", "for", "while", "do", "switch", "match", "loop", "try", "catch", "finally"];
/// What only holds functions.
const HOLDERS: [&str; 5] = ["class", "namespace", "impl", "mod", "extern"];
/// No header has more words and brackets than this.
const LONGEST_HEADER: usize = 200;

/// The positions of the name, the parameters and the body, if `tokens` start with a function.
fn function(tokens: &[Token]) -> Option<[usize; 3]> {
    let header: Vec<usize> =
        outer(tokens).take(LONGEST_HEADER).take_while(|&at| !tokens[at].is_any(&[";", "{"])).collect();
    let body = header
        .last()
        .map(|&at| at + tokens[at].width())
        .filter(|&at| tokens.get(at).is_some_and(|token| token.text == "{"))?;
    let place_of = |text: &str| header.iter().copied().find(|&at| tokens[at].text == text);
    let list =
        place_of("(").filter(|&at| at > 0 && !tokens[..at].iter().any(|token| token.is_any(&BLOCKS)))?;
    if let Some(word) = place_of("fn").filter(|&word| word < list) {
        return Some([word + 1, list, body]);
    }
    let after = &tokens[list + tokens[list].width()..body];
    let is_header_end = after.iter().all(|token| token.gap != Gap::Line && token.kind != Kind::Assign);
    match place_of("=").filter(|&sign| sign < list) {
        // `const f = (a, b) => {` and `const f = function (a, b) {`.
        Some(sign @ 1..)
            if sign + 2 >= list
                && (after.iter().any(|token| token.text == "=>") || tokens[sign + 1].text == "function") =>
        {
            is_header_end.then_some([sign - 1, list, body])
        }
        Some(_) => None,
        None => is_header_end.then_some([list - 1, list, body]),
    }
}

/// The length of the simple statement at the start of `tokens`. JavaScript may leave out its `;`.
fn simple_length(tokens: &[Token]) -> usize {
    let starts_anew = |at: usize| {
        at > 0
            && tokens[at].gap == Gap::Line
            && tokens[at].kind == Kind::Name
            && tokens[at - 1].ends_operand()
    };
    let is_bare_return = |at: usize| at == 1 && tokens[0].text == "return" && tokens[1].gap == Gap::Line;
    outer(tokens)
        .find(|&at| tokens[at].text == ";" || starts_anew(at) || is_bare_return(at))
        .unwrap_or(tokens.len())
}

/// The length of the loop or branch at the start of `tokens`.
fn block_length(tokens: &[Token]) -> usize {
    let mut end = 0;
    while tokens.get(end).is_some_and(|token| token.is_any(&BLOCKS)) {
        end += 1 + tokens.get(end + 1).filter(|token| token.text == "(").map_or(0, Token::width);
    }
    let rest = &tokens[end..];
    let simple = &rest[..(simple_length(rest) + 1).min(rest.len())];
    match outer(simple).find(|&at| simple[at].text == "{") {
        Some(brace) => end + brace + rest[brace].width(),
        None => end + simple_length(rest),
    }
}

pub(super) fn statements<'t, 'a>(
    mut tokens: &'t [Token<'a>],
    outline: &mut Outline<'t, 'a>,
) -> Statements<'t, 'a> {
    let mut statements = Vec::new();
    while let Some(first) = tokens.first() {
        let simple = &tokens[..simple_length(tokens)];
        let holder = tokens.iter().take(3).any(|token| token.is_any(&HOLDERS));
        let braces = outer(simple).find(|&at| simple[at].text == "{");
        let length = if first.text == ";" {
            1
        } else if first.is_any(&BLOCKS) || first.text == "{" {
            let length = if first.text == "{" { first.width() } else { block_length(tokens) };
            statements.push(Statement::Block(&tokens[..length]));
            length
        } else if let Some(body) = braces.filter(|_| holder) {
            statements.extend(self::statements(inside(&tokens[body..]), outline)?);
            body + tokens[body].width()
        } else if let Some([name, list, body]) =
            function(tokens).filter(|found| found[1] < simple.len() || is_type(simple))
        {
            let whole = &tokens[..body + tokens[body].width()];
            let statements = self::statements(inside(&tokens[body..]), outline)?;
            let (name, parameters) = (tokens[name].text, parameters(&tokens[list..]));
            outline.functions.push(Unit { name, parameters, tokens: whole, statements, ..Unit::default() });
            whole.len()
        } else {
            statements.push(Statement::Simple(simple));
            simple.len()
        };
        tokens = &tokens[length..];
    }
    Ok(statements)
}

/// Whether a line could be the part of a header before the function's name.
fn is_type(line: &[Token]) -> bool {
    line.iter().all(|token| token.kind == Kind::Name || token.text == "*")
}
