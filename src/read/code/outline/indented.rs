//! The statements of Python: a line is one, and what is indented under it belongs to it.

use super::{Outline, Statement, Statements, Unit, check_depth, parameters};
use crate::read::code::tokens::{Gap, Token, outer, split};

const BLOCKS: [&str; 10] =
    ["if", "elif", "else", "for", "while", "try", "except", "finally", "with", "async"];

pub(super) fn statements<'t, 'a>(
    mut tokens: &'t [Token<'a>],
    outline: &mut Outline<'t, 'a>,
    depth: usize,
) -> Statements<'t, 'a> {
    let (mut statements, indent) = (Vec::new(), tokens.first().map_or(0, |first| first.indent));
    while let Some(first) = tokens.first() {
        check_depth(first, depth)?;
        let mut line_starts = outer(tokens).skip(1).filter(|&at| tokens[at].gap == Gap::Line);
        let line_end = line_starts.clone().next().unwrap_or(tokens.len());
        let end = line_starts.find(|&at| tokens[at].indent <= first.indent).unwrap_or(tokens.len());
        let (whole, line) = (&tokens[..end], &tokens[..line_end]);
        let body = outer(line).find(|&at| line[at].text == ":").map(|colon| &whole[colon + 1..]);
        if first.indent != indent && first.gap == Gap::Line {
            return Err(first.fault("this line is indented like none before it"));
        }
        match (line, body) {
            ([def, name, open, ..], Some(body)) if def.text == "def" && open.text == "(" => {
                let statements = self::statements(body, outline, depth + 1)?;
                let (name, parameters) = (name.text, parameters(&line[2..]));
                outline.functions.push(Unit {
                    name,
                    parameters,
                    tokens: whole,
                    statements,
                    ..Unit::default()
                });
            }
            // A class only holds functions, and a script's main part always runs.
            ([word, name, ..], Some(body))
                if word.text == "class" || (word.text == "if" && name.text == "__name__") =>
            {
                statements.extend(self::statements(body, outline, depth + 1)?)
            }
            (_, Some(_)) if first.is_any(&BLOCKS) => statements.push(Statement::Block(whole)),
            _ if line_end < end => {
                return Err(tokens[line_end].fault("this line is indented, but no block begins above it"));
            }
            _ => statements.extend(
                split(line, |token| token.text == ";").filter(|part| !part.is_empty()).map(Statement::Simple),
            ),
        }
        tokens = &tokens[end..];
    }
    Ok(statements)
}
