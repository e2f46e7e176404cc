//! The statements of MATLAB and Maple, whose blocks end with a word.

use super::{
    Head, Home, Outline, Position, Statement, Statements, Tokens, Unit, parameters, return_last,
};
use crate::code::tokens::{Gap, Kind, Token, find, outer};
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

const MATLAB_OPENERS: [&str; 7] = ["if", "for", "parfor", "while", "switch", "try", "arguments"];
const MATLAB_CLOSERS: [&str; 7] = [
    "end",
    "endif",
    "endfor",
    "endwhile",
    "endswitch",
    "endfunction",
    "end_try_catch",
];
const MAPLE_OPENERS: [&str; 5] = ["if", "do", "proc", "try", "module"];
const MAPLE_CLOSERS: [&str; 3] = ["end", "fi", "od"];

/// The position of the word that closes the block which is open at the start of `tokens`, or of an
/// earlier one of `stops`.
fn closer(tokens: &[Token], dialect: Dialect, stops: &[&str]) -> Option<usize> {
    let openers: &[&str] = if dialect == Dialect::Matlab {
        &MATLAB_OPENERS
    } else {
        &MAPLE_OPENERS
    };
    let closers: &[&str] = if dialect == Dialect::Matlab {
        &MATLAB_CLOSERS
    } else {
        &MAPLE_CLOSERS
    };
    let mut depth = 1;
    for at in outer(tokens) {
        // Maple repeats the opening word after `end`.
        let is_repeated = dialect == Dialect::Maple && at > 0 && tokens[at - 1].text == "end";
        if tokens[at].is_any(openers) && !is_repeated {
            depth += 1;
        } else if tokens[at].is_any(closers) {
            depth -= 1;
        }
        if depth == 0 || (depth == 1 && tokens[at].is_any(stops)) {
            return Some(at);
        }
    }
    None
}

/// The `end` of the MATLAB function whose `body` starts here, if it and all within it have one.
fn closer_past_functions(body: &[Token]) -> Option<usize> {
    let mut depth = 1;
    outer(body).find(|&at| {
        depth += i32::from(body[at].is_any(&MATLAB_OPENERS) || body[at].text == "function");
        depth -= i32::from(body[at].is_any(&MATLAB_CLOSERS));
        depth == 0
    })
}

fn simple_length(tokens: &[Token], dialect: Dialect) -> usize {
    let ends = |&at: &usize| match dialect {
        Dialect::Matlab => {
            tokens[at].is_any(&[";", ","]) || (at > 0 && tokens[at].gap == Gap::Line)
        }
        _ => tokens[at].is_any(&[";", ":"]),
    };
    outer(tokens).find(ends).unwrap_or(tokens.len())
}

struct Cutter<'o, 't, 'a> {
    dialect: Dialect,
    outline: &'o mut Outline<'t, 'a>,
}

/// A statement, and how many tokens it took.
struct Cut<'t, 'a> {
    statement: Statement<'t, 'a>,
    length: usize,
}

pub(super) fn statements<'t, 'a>(
    tokens: Tokens<'t, 'a>,
    dialect: Dialect,
    outline: &mut Outline<'t, 'a>,
    position: Position,
) -> Statements<'t, 'a> {
    Cutter { dialect, outline }.all(tokens, position)
}

impl<'t, 'a> Cutter<'_, 't, 'a> {
    fn all(&mut self, mut tokens: Tokens<'t, 'a>, position: Position) -> Statements<'t, 'a> {
        let dialect = self.dialect;
        let mut statements = Vec::new();
        while let Some(first) = tokens.first() {
            let simple = &tokens[..simple_length(tokens, dialect)];
            let cut = match simple {
                [] => {
                    tokens = &tokens[1..];
                    continue;
                }
                _ if first.text == "function" && dialect == Dialect::Matlab => {
                    self.function(tokens, position)?
                }
                [_, _, word, open, ..]
                    if word.text == "proc" && open.text == "(" && dialect == Dialect::Maple =>
                {
                    self.procedure(tokens, position)?
                }
                _ if first.is_any(&MATLAB_OPENERS) || first.is_any(&["do", "to", "from"]) => {
                    self.block(tokens, position.within(first, Home::Nested)?)?
                }
                _ => Cut {
                    statement: Statement::of(simple),
                    length: simple.len(),
                },
            };
            statements.push(cut.statement);
            tokens = &tokens[cut.length..];
        }
        Ok(statements)
    }

    /// MATLAB's function, which ends at its `end`, at the next function or with the file.
    fn function(
        &mut self,
        tokens: Tokens<'t, 'a>,
        position: Position,
    ) -> Result<Cut<'t, 'a>, Fault> {
        let start = simple_length(tokens, Dialect::Matlab);
        let header = &tokens[1..start];
        let body = &tokens[start..];
        let end =
            closer_past_functions(body).or_else(|| closer(body, Dialect::Matlab, &["function"]));
        let end = end.map_or(tokens.len(), |at| start + at);
        let (results, call) = header.split_at(find(header, &["="]).map_or(0, |sign| sign + 1));
        let Some(name) = call.first() else {
            return Err(tokens[0].fault("this function has no name"));
        };
        let has_parameters = call.get(1).is_some_and(|open| open.text == "(");
        let known = self.outline.functions.len();
        let mut statements = self.all(&tokens[start..end], position.within(name, Home::Nested)?)?;
        // A nested function can be called from anywhere in the one around it.
        statements.retain(|statement| !matches!(statement, Statement::Function(_)));
        for nested in &mut self.outline.functions[known..] {
            nested.home = position.home;
        }
        let function = Unit {
            name: name.text,
            home: position.home,
            parameters: if has_parameters {
                parameters(&call[1..])
            } else {
                Vec::new()
            },
            results: results
                .iter()
                .filter(|token| token.kind == Kind::Name)
                .collect(),
            tokens: &tokens[..end],
            header_length: start,
            statements,
            ..Unit::default()
        };
        let has_end = tokens
            .get(end)
            .is_some_and(|token| token.text != "function");
        Ok(Cut {
            statement: self.outline.define(function),
            length: end + usize::from(has_end),
        })
    }

    /// Maple's `name := proc(…) … end proc`.
    fn procedure(
        &mut self,
        tokens: Tokens<'t, 'a>,
        position: Position,
    ) -> Result<Cut<'t, 'a>, Fault> {
        let start = 3 + tokens[3].width();
        let end = start + self.end_of(&tokens[start..], &tokens[0], &[])?;
        let mut statements = self.all(
            &tokens[start..end],
            position.within(&tokens[0], Home::Nested)?,
        )?;
        return_last(&mut statements);
        let function = Unit {
            name: tokens[0].text,
            home: position.home,
            parameters: parameters(&tokens[3..]),
            tokens: &tokens[..end],
            header_length: start,
            statements,
            ..Unit::default()
        };
        Ok(Cut {
            statement: self.outline.define(function),
            length: self.past(tokens, end),
        })
    }

    fn end_of(&self, body: &[Token], opener: &Token, stops: &[&str]) -> Result<usize, Fault> {
        closer(body, self.dialect, stops).ok_or_else(|| opener.fault("this block has no end"))
    }

    /// The position after the closing words that start at `end`.
    fn past(&self, tokens: &[Token], end: usize) -> usize {
        let is_repeated = self.dialect == Dialect::Maple
            && tokens
                .get(end + 1)
                .is_some_and(|word| word.is_any(&MAPLE_OPENERS));
        end + 1 + usize::from(is_repeated)
    }

    fn block(&mut self, tokens: Tokens<'t, 'a>, position: Position) -> Result<Cut<'t, 'a>, Fault> {
        let first = &tokens[0];
        let is_maple_loop = self.dialect == Dialect::Maple && !first.is_any(&["if", "try"]);
        let opener = if is_maple_loop {
            find(tokens, &["do"]).unwrap_or(0)
        } else {
            0
        };
        let end = opener + 1 + self.end_of(&tokens[opener + 1..], first, &[])?;
        let length = self.past(tokens, end);
        let head_end = simple_length(tokens, self.dialect).min(end);
        let statement = match (&tokens[..head_end], self.dialect) {
            _ if first.text == "if" => self.branches(&tokens[..=end], position)?,
            ([_, target, sign, sequence @ ..], Dialect::Matlab)
                if first.text == "for" && sign.text == "=" && !sequence.is_empty() =>
            {
                let head = Head::Each {
                    target: std::slice::from_ref(target),
                    sequence,
                };
                Statement::repeated(first, head, self.all(&tokens[head_end..end], position)?)
            }
            _ => Statement::Unread(&tokens[..length]),
        };
        Ok(Cut { statement, length })
    }

    /// The `if` or `elseif` that `tokens` start with. Their last is the word that closes it.
    fn branches(
        &mut self,
        tokens: Tokens<'t, 'a>,
        position: Position,
    ) -> Result<Statement<'t, 'a>, Fault> {
        let last = tokens.len() - 1;
        let head_end = match self.dialect {
            Dialect::Maple => find(tokens, &["then"]).unwrap_or(0),
            _ => simple_length(tokens, self.dialect),
        };
        if head_end < 2 || head_end > last {
            return Ok(Statement::Unread(tokens));
        }
        let start = head_end + usize::from(self.dialect == Dialect::Maple);
        let end = start + self.end_of(&tokens[start..], &tokens[0], &["else", "elseif", "elif"])?;
        let then = self.all(&tokens[start..end], position)?;
        let otherwise = match tokens[end].text {
            "else" => self.all(&tokens[end + 1..last], position)?,
            "elseif" | "elif" => {
                vec![self.branches(&tokens[end..], position.within(&tokens[end], Home::Nested)?)?]
            }
            _ => Vec::new(),
        };
        Ok(Statement::branches(&tokens[1..head_end], then, otherwise))
    }
}
