//! The header of a function in C, Rust or JavaScript.

use crate::code::tokens::{Gap, Kind, Token, outer};
use crate::text::dialect::Dialect;

/// No header has more words and brackets than this.
const LONGEST: usize = 200;
/// What may stand between the parameters and the body in C++ and Java.
const AFTER_PARAMETERS: [&str; 6] = ["const", "noexcept", "override", "final", "throws", "->"];

/// The positions of a function's parts among its tokens.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub name: usize,
    pub parameters: usize,
    pub body: usize,
}

/// The header that `tokens` start with, if they start with a function that has a body in braces.
pub(super) fn header(tokens: &[Token], dialect: Dialect) -> Option<Header> {
    let parts: Vec<usize> = outer(tokens)
        .take(LONGEST)
        .take_while(|&at| !tokens[at].is_any(&[";", "{"]))
        .collect();
    let last = *parts.last()?;
    let body = last + tokens[last].width();
    if tokens.get(body)?.text != "{" {
        return None;
    }
    let place_of = |text: &str| parts.iter().copied().find(|&at| tokens[at].text == text);
    let first_list_after = |start: usize| {
        let is_list = |at: &usize| {
            *at > start && tokens[*at].text == "(" && tokens[at - 1].text != "__attribute__"
        };
        parts.iter().copied().find(is_list)
    };
    if dialect == Dialect::Rust {
        let name = place_of("fn")? + 1;
        return Some(Header {
            name,
            parameters: first_list_after(name)?,
            body,
        });
    }
    let parameters = first_list_after(0)?;
    let after = &tokens[parameters + tokens[parameters].width()..body];
    let sign = place_of("=").filter(|&sign| sign < parameters);
    let is_header = if dialect.declares_like_c() {
        sign.is_none()
            && after
                .first()
                .is_none_or(|word| word.is_any(&AFTER_PARAMETERS))
    } else {
        is_javascript_header(&tokens[..parameters], after, sign)
    };
    let name = sign.unwrap_or(parameters).checked_sub(1)?;
    (is_header && tokens[name].kind == Kind::Name).then_some(Header {
        name,
        parameters,
        body,
    })
}

/// `function f(a, b) {`, a method, `const f = function (a, b) {` or `const f = (a, b) => {`.
fn is_javascript_header(before: &[Token], after: &[Token], sign: Option<usize>) -> bool {
    // With no `;`, what stands on an earlier line is another statement.
    let is_one_line = before[1..].iter().all(|token| token.gap != Gap::Line);
    let is_plain = before.iter().all(|token| {
        (token.kind == Kind::Name && token.text != "async") || token.is_any(&["=", "."])
    });
    // TypeScript's result type changes nothing.
    let after = match after {
        [colon, .., arrow] if colon.text == ":" && arrow.text == "=>" => {
            std::slice::from_ref(arrow)
        }
        [colon, ..] if colon.text == ":" => &[],
        _ => after,
    };
    let has_form = match (sign.map(|sign| &before[sign + 1..]), after) {
        (None, []) => true,
        (Some([word, ..]), []) => word.text == "function",
        (Some([]), [arrow]) => arrow.text == "=>",
        _ => false,
    };
    is_one_line && is_plain && has_form
}
