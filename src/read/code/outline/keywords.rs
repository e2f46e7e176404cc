//! The statements of MATLAB and Maple, whose blocks end with a word.

use super::{Outline, Statement, Statements, Unit, check_depth, parameters};
use crate::read::code::tokens::{Gap, Kind, Token, outer};
use crate::read::text::dialect::Dialect;

const MATLAB_OPENERS: [&str; 7] = ["if", "for", "parfor", "while", "switch", "try", "arguments"];
const MATLAB_CLOSERS: [&str; 6] = ["end", "endif", "endfor", "endwhile", "endswitch", "endfunction"];
const MAPLE_OPENERS: [&str; 5] = ["if", "do", "proc", "try", "module"];
const MAPLE_CLOSERS: [&str; 3] = ["end", "fi", "od"];

/// The position of the word that closes the block which is open at the start of `tokens`.
fn closer(tokens: &[Token], dialect: Dialect) -> Option<usize> {
    let (openers, closers): (&[&str], &[&str]) = if dialect == Dialect::Matlab {
        (&MATLAB_OPENERS, &MATLAB_CLOSERS)
    } else {
        (&MAPLE_OPENERS, &MAPLE_CLOSERS)
    };
    let mut depth = 1;
    outer(tokens).find(|&at| {
        // Maple repeats the opening word after `end`.
        let is_repeated = dialect == Dialect::Maple && at > 0 && tokens[at - 1].text == "end";
        depth +=
            i32::from(tokens[at].is_any(openers) && !is_repeated) - i32::from(tokens[at].is_any(closers));
        depth == 0 || (dialect == Dialect::Matlab && tokens[at].text == "function")
    })
}

fn simple_length(tokens: &[Token], dialect: Dialect) -> usize {
    let ends = |&at: &usize| match dialect {
        Dialect::Matlab => tokens[at].is_any(&[";", ","]) || (at > 0 && tokens[at].gap == Gap::Line),
        _ => tokens[at].is_any(&[";", ":"]),
    };
    outer(tokens).find(ends).unwrap_or(tokens.len())
}

pub(super) fn statements<'t, 'a>(
    mut tokens: &'t [Token<'a>],
    dialect: Dialect,
    outline: &mut Outline<'t, 'a>,
    depth: usize,
) -> Statements<'t, 'a> {
    let mut statements = Vec::new();
    while let Some(first) = tokens.first() {
        check_depth(first, depth)?;
        let simple = &tokens[..simple_length(tokens, dialect)];
        let unclosed = || first.fault("this block has no end");
        let past = |end: usize| end + simple_length(&tokens[end..], dialect);
        let length = match simple {
            [] => 1,
            [word, header @ ..] if word.text == "function" && dialect == Dialect::Matlab => {
                let end =
                    closer(&tokens[simple.len()..], dialect).map_or(tokens.len(), |at| simple.len() + at);
                let (results, call) = header
                    .split_at(header.iter().position(|token| token.text == "=").map_or(0, |sign| sign + 1));
                let unit = Unit {
                    name: call.first().map_or("", |name| name.text),
                    parameters: call
                        .get(1..)
                        .filter(|list| list.first().is_some_and(|open| open.text == "("))
                        .map_or(Vec::new(), parameters),
                    results: results.iter().filter(|token| token.kind == Kind::Name).collect(),
                    tokens: &tokens[..end],
                    statements: self::statements(&tokens[simple.len()..end], dialect, outline, depth + 1)?,
                };
                outline.functions.push(unit);
                end + usize::from(tokens.get(end).is_some_and(|token| token.text != "function"))
            }
            [name, _, word, open, ..]
                if word.text == "proc" && open.text == "(" && dialect == Dialect::Maple =>
            {
                let start = 3 + open.width();
                let end = start + closer(&tokens[start..], dialect).ok_or_else(unclosed)?;
                let statements = self::statements(&tokens[start..end], dialect, outline, depth + 1)?;
                let (name, parameters) = (name.text, parameters(&tokens[3..]));
                outline.functions.push(Unit {
                    name,
                    parameters,
                    tokens: &tokens[..end],
                    statements,
                    ..Unit::default()
                });
                past(end)
            }
            _ if first.is_any(&MATLAB_OPENERS) || first.is_any(&["do", "to", "from"]) => {
                let is_maple_loop = dialect == Dialect::Maple && !first.is_any(&["if", "try"]);
                let opener = if is_maple_loop {
                    outer(tokens).find(|&at| tokens[at].text == "do").ok_or_else(unclosed)?
                } else {
                    0
                };
                let end = past(opener + 1 + closer(&tokens[opener + 1..], dialect).ok_or_else(unclosed)?);
                statements.push(Statement::Block(&tokens[..end]));
                end
            }
            _ => {
                statements.push(Statement::Simple(simple));
                simple.len()
            }
        };
        tokens = &tokens[length..];
    }
    Ok(statements)
}
