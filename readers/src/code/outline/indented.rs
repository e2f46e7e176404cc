//! The statements of Python: a line is one, and what is indented under it belongs to it.

use super::{Head, Home, Outline, Position, Statement, Statements, Tokens, Unit, parameters};
use crate::code::tokens::{Gap, Kind, Token, find, outer, split};
use crate::text::source::Fault;

const BLOCKS: [&str; 12] = [
    "def", "class", "if", "elif", "else", "for", "while", "try", "except", "finally", "with",
    "async",
];
/// The decorators that leave a function's meaning as it is.
const PLAIN_DECORATORS: [&str; 9] = [
    "staticmethod",
    "classmethod",
    "njit",
    "jit",
    "numba.njit",
    "numba.jit",
    "nb.njit",
    "nb.jit",
    "jax.jit",
];

/// A line, with the lines that are indented under it.
#[derive(Clone, Copy)]
struct Clause<'t, 'a> {
    whole: Tokens<'t, 'a>,
    line: Tokens<'t, 'a>,
    /// For a block, what stands between its keyword and its colon, and what stands after.
    head: Tokens<'t, 'a>,
    body: Option<Tokens<'t, 'a>>,
}

fn clauses<'t, 'a>(mut tokens: Tokens<'t, 'a>) -> Result<Vec<Clause<'t, 'a>>, Fault> {
    let indent = tokens.first().map_or(0, |first| first.indent);
    let mut clauses = Vec::new();
    while let Some(first) = tokens.first() {
        if first.indent != indent && first.gap == Gap::Line {
            return Err(first.fault("this line is indented like none before it"));
        }
        let mut line_starts = outer(tokens)
            .skip(1)
            .filter(|&at| tokens[at].gap == Gap::Line);
        let line_end = line_starts.clone().next().unwrap_or(tokens.len());
        let end = line_starts
            .find(|&at| tokens[at].indent <= first.indent)
            .unwrap_or(tokens.len());
        let whole = &tokens[..end];
        let line = &tokens[..line_end];
        let opens_block = first.is_any(&BLOCKS) || line[line_end - 1].text == ":";
        clauses.push(match find(line, &[":"]) {
            Some(colon @ 1..) if opens_block => Clause {
                whole,
                line,
                head: &line[1..colon],
                body: Some(&whole[colon + 1..]),
            },
            _ if line_end < end => {
                return Err(
                    tokens[line_end].fault("this line is indented, but no block begins above it")
                );
            }
            _ => Clause {
                whole,
                line,
                head: &[],
                body: None,
            },
        });
        tokens = &tokens[end..];
    }
    Ok(clauses)
}

pub(super) fn statements<'t, 'a>(
    tokens: Tokens<'t, 'a>,
    outline: &mut Outline<'t, 'a>,
    position: Position,
) -> Statements<'t, 'a> {
    let clauses = clauses(tokens)?;
    let mut statements = Vec::new();
    let mut decorator = None;
    for chain in clauses.chunk_by(|_, next| next.line[0].is_any(&["elif", "else"])) {
        let Clause {
            whole,
            line,
            head,
            body,
        } = chain[0];
        let first = &line[0];
        if first.text == "@" {
            let path: String = line[1..]
                .iter()
                .take_while(|token| token.text != "(")
                .map(|token| token.text)
                .collect();
            if !PLAIN_DECORATORS.contains(&&*path) {
                decorator = Some(first);
            }
            continue;
        }
        let nested = position.within(first, Home::Nested)?;
        match (first.text, head, body, chain.len()) {
            (_, _, None, 1) => {
                let parts = split(line, |token| token.text == ";");
                statements.extend(parts.filter(|part| !part.is_empty()).map(Statement::of));
            }
            ("def", [name, open, ..], Some(body), 1) if open.text == "(" => {
                let function = Unit {
                    name: name.text,
                    home: position.home,
                    parameters: parameters(&head[1..]),
                    decorator: decorator.take(),
                    tokens: whole,
                    header_length: whole.len() - body.len(),
                    statements: self::statements(body, outline, nested)?,
                    ..Unit::default()
                };
                statements.push(outline.define(function));
            }
            ("class", [name, ..], Some(body), 1) => {
                decorator = None;
                outline.classes.push(name.text);
                let members =
                    self::statements(body, outline, position.within(first, Home::Class)?)?;
                if !members.iter().all(is_method_or_text) {
                    statements.push(Statement::Unread(whole));
                }
            }
            // A script's main part always runs.
            ("if", [name, sign, _], Some(body), 1)
                if name.text == "__name__" && sign.text == "==" =>
            {
                statements.extend(self::statements(
                    body,
                    outline,
                    position.within(first, position.home)?,
                )?);
            }
            ("if", [_, ..], Some(_), _) => statements.extend(branches(chain, outline, nested)?),
            ("for" | "while", [_, ..], Some(body), 1) => {
                statements.push(match loop_head(first, head) {
                    Some(head) => {
                        Statement::repeated(first, head, self::statements(body, outline, nested)?)
                    }
                    None => Statement::Unread(whole),
                })
            }
            _ => statements.extend(chain.iter().map(|clause| Statement::Unread(clause.whole))),
        }
    }
    Ok(statements)
}

fn is_method_or_text(member: &Statement) -> bool {
    match member {
        Statement::Simple([only]) => only.kind == Kind::String || only.text == "pass",
        other => matches!(other, Statement::Function(_)),
    }
}

fn loop_head<'t, 'a>(word: &Token, head: Tokens<'t, 'a>) -> Option<Head<'t, 'a>> {
    if word.text == "while" {
        return Some(Head::Counted {
            start: &[],
            condition: head,
            step: &[],
        });
    }
    let at = find(head, &["in"]).filter(|&at| at > 0 && at + 1 < head.len())?;
    Some(Head::Each {
        target: &head[..at],
        sequence: &head[at + 1..],
    })
}

/// What an `if`, or the rest of its chain of `elif` and `else`, comes to.
fn branches<'t, 'a>(
    chain: &[Clause<'t, 'a>],
    outline: &mut Outline<'t, 'a>,
    position: Position,
) -> Statements<'t, 'a> {
    let [clause, rest @ ..] = chain else {
        return Ok(Vec::new());
    };
    let word = &clause.line[0];
    let is_last = word.text == "else";
    let is_well_formed = clause.head.is_empty() == is_last && (rest.is_empty() || !is_last);
    let body = match clause.body {
        Some(body) if is_well_formed => body,
        _ => return Ok(vec![Statement::Unread(clause.whole)]),
    };
    let then = statements(body, outline, position)?;
    if is_last {
        return Ok(then);
    }
    let otherwise = branches(rest, outline, position.within(word, Home::Nested)?)?;
    Ok(vec![Statement::branches(clause.head, then, otherwise)])
}
