//! What a statement that is not followed may change. In doubt, it may.

use super::tokens::{Gap, Kind, Token, inside, opening, split};
use crate::read::text::dialect::Dialect;

/// A function whose name holds one of these only looks at its arguments.
const LOOKING: [&str; 16] = [
    "print", "assert", "check", "verif", "test", "valid", "simplif", "expand", "equal", "close", "disp",
    "show", "echo", "compare", "evalb", "warn",
];
/// These do too.
const PURE: [&str; 42] = [
    "log",
    "error",
    "len",
    "range",
    "size",
    "shape",
    "sum",
    "abs",
    "max",
    "min",
    "all",
    "any",
    "norm",
    "normal",
    "dot",
    "matmul",
    "einsum",
    "zip",
    "enumerate",
    "map",
    "array",
    "asarray",
    "list",
    "tuple",
    "str",
    "repr",
    "format",
    "join",
    "stringify",
    "zeros",
    "zeros_like",
    "empty_like",
    "copy",
    "flatten",
    "ravel",
    "tolist",
    "isinstance",
    "subs",
    "outer",
    "count_nonzero",
    "astype",
    "with",
];
/// These can change any variable.
const REFLECTIVE: [&str; 10] =
    ["exec", "eval", "evalin", "assignin", "assign", "unassign", "globals", "locals", "parse", "goto"];

pub(super) fn only_looks(function: &str) -> bool {
    let function = function.to_lowercase();
    PURE.contains(&&*function) || LOOKING.iter().any(|part| function.contains(part))
}

/// The call in `tokens` that could change anything, if there is one.
pub(super) fn reflection<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<&'t Token<'a>> {
    let is_reflective =
        |pair: &&[Token]| pair[0].is_any(&REFLECTIVE) && (pair[1].text == "(" || pair[0].text == "goto");
    tokens.windows(2).find(is_reflective).map(|pair| &pair[0])
}

/// How a name may be changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Write {
    Assigned,
    /// It is handed to a function, which can change it if it is an array.
    Passed,
}

/// The names that `tokens` may change.
pub(super) fn writes<'a>(tokens: &[Token<'a>], dialect: Dialect) -> Vec<(&'a str, Write)> {
    let (mut found, mut calls) = (Vec::new(), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        let (previous, next) = (at.checked_sub(1).map(|at| &tokens[at]), tokens.get(at + 1));
        match token.kind {
            // In the brackets of a call, `=` names an argument or makes an equation.
            Kind::Assign if token.text != "=" || dialect.has_braces() || calls.last() != Some(&true) => {
                targets(&tokens[..at], &mut found)
            }
            Kind::Sign if token.is_any(&["++", "--", "&"]) && dialect.has_braces() => {
                if token.text != "&" {
                    targets(&tokens[..at], &mut found);
                }
                let is_prefix = previous.is_none_or(|previous| !previous.ends_operand()) || token.text != "&";
                found.extend(next.filter(|_| is_prefix).map(|next| (next.text, Write::Assigned)));
            }
            Kind::Name if token.is_any(&["for", "del", "as", "import"]) => {
                let names = tokens[at + 1..].iter().take_while(|token| {
                    token.gap != Gap::Line && !token.is_any(&["in", "from", ":", "=", ";"])
                });
                found.extend(names.map(|token| (token.text, Write::Assigned)));
            }
            Kind::Open => {
                let function = previous.filter(|previous| previous.kind == Kind::Name && token.text == "(");
                calls.push(function.is_some());
                let is_keyword = |function: &Token| {
                    function.is_any(&["if", "while", "for", "in", "return", "not", "and", "or"])
                };
                if function.is_some_and(|function| !only_looks(function.text) && !is_keyword(function))
                    && dialect != Dialect::Matlab
                {
                    passed(tokens, at, &mut found);
                }
            }
            Kind::Close => drop(calls.pop()),
            _ => {}
        }
    }
    found
}

/// The names that the end of `before` assigns to: one with its indices, or several between commas.
fn targets<'a>(before: &[Token<'a>], found: &mut Vec<(&'a str, Write)>) {
    let mut end = before.len();
    while let Some(last) = end.checked_sub(1) {
        let token = &before[last];
        end = last;
        match token.kind {
            Kind::Name => found.push((token.text, Write::Assigned)),
            Kind::Close if token.text != "}" => {
                let Some(open) = opening(before, last) else { return };
                let is_index = open > 0 && before[open - 1].ends_operand() && before[open].gap == Gap::None;
                if !is_index {
                    found.extend(before[open..last].iter().map(|token| (token.text, Write::Assigned)));
                }
                end = open;
            }
            Kind::Sign if token.is_any(&[",", ".", "->", "*"]) => {}
            _ => return,
        }
        let follows_operand = token.kind == Kind::Name && end > 0 && before[end - 1].ends_operand();
        if before[end].gap == Gap::Line || follows_operand {
            return;
        }
    }
}

/// The object and the arguments of the call whose bracket opens at `open`.
fn passed<'a>(tokens: &[Token<'a>], open: usize, found: &mut Vec<(&'a str, Write)>) {
    if open >= 2 && tokens[open - 2].text == "." {
        let mut object = Vec::new();
        targets(&tokens[..open - 2], &mut object);
        found.extend(object.into_iter().map(|(name, _)| (name, Write::Passed)));
    }
    for argument in split(inside(&tokens[open..]), |token| token.is_any(&[",", "="])) {
        found.extend(
            argument.iter().find(|token| token.kind == Kind::Name).map(|name| (name.text, Write::Passed)),
        );
    }
}
