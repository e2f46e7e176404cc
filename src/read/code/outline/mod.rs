//! Cuts tokens into statements, blocks and functions, in the way of each dialect.

mod braces;
mod indented;
mod keywords;
mod notation;
mod verilog;

use super::macros::preprocess;
use super::tokens::{Code, Kind, MAX_NESTING, Token, inside, match_brackets, outer, split};
use crate::read::text::dialect::Dialect;
use crate::read::text::source::Fault;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Statement<'t, 'a> {
    Simple(&'t [Token<'a>]),
    /// A loop or a branch with all that it holds. It is not followed.
    Block(&'t [Token<'a>]),
    /// `[core]` or `[basis]`, by its word.
    Mark(&'t Token<'a>),
}

impl Statement<'_, '_> {
    /// Whether it starts with `word` and an index, as a write to an array does.
    pub fn starts_with(&self, word: &str) -> bool {
        matches!(self, Self::Simple([name, open, ..]) if name.text == word && open.kind == Kind::Open)
    }
}

/// A function, or what stands outside of all functions.
#[derive(Debug, Default)]
pub(crate) struct Unit<'t, 'a> {
    pub name: &'a str,
    pub parameters: Vec<&'a str>,
    /// The names that a MATLAB function or a Verilog module returns.
    pub results: Vec<&'t Token<'a>>,
    /// Its header and its body.
    pub tokens: &'t [Token<'a>],
    pub statements: Vec<Statement<'t, 'a>>,
}

#[derive(Debug, Default)]
pub(crate) struct Outline<'t, 'a> {
    pub script: Unit<'t, 'a>,
    pub functions: Vec<Unit<'t, 'a>>,
    /// Whether numbers in brackets at the ends of lines were taken for equation numbers.
    pub has_labels: bool,
}

type Statements<'t, 'a> = Result<Vec<Statement<'t, 'a>>, Fault>;

/// The tokens of `code`, ready to be cut.
pub(crate) fn tokens_of<'a>(code: &'a Code, dialect: Dialect) -> Result<Vec<Token<'a>>, Fault> {
    let mut tokens = if dialect == Dialect::C { preprocess(code.tokens()?)? } else { code.tokens()? };
    if dialect == Dialect::Verilog {
        match_brackets(&mut tokens)?;
        tokens = verilog::rewritten(&tokens)?;
    }
    match_brackets(&mut tokens).map(|()| tokens)
}

impl<'t, 'a> Outline<'t, 'a> {
    pub fn of(tokens: &'t [Token<'a>], dialect: Dialect) -> Result<Self, Fault> {
        let mut outline = Self::default();
        let statements = match dialect {
            Dialect::Plain | Dialect::Latex | Dialect::Mathematica => {
                notation::statements(tokens, &mut outline)?
            }
            Dialect::Python => indented::statements(tokens, &mut outline, 0)?,
            Dialect::Verilog => verilog::statements(tokens, &mut outline)?,
            Dialect::C | Dialect::JavaScript => braces::statements(tokens, &mut outline)?,
            Dialect::Matlab | Dialect::Maple => keywords::statements(tokens, dialect, &mut outline, 0)?,
        };
        outline.script = Unit { tokens, statements, ..Unit::default() };
        Ok(outline)
    }
}

/// The names in a list of parameters: `a`, `a: T`, `a = 1`, `const double a[4]`.
fn parameters<'a>(bracket: &[Token<'a>]) -> Vec<&'a str> {
    let name = |tokens: &[Token<'a>]| {
        let before_type =
            outer(tokens).map(|at| &tokens[at]).take_while(|token| !token.is_any(&[":", "::", "="]));
        let last = before_type.filter(|token| token.kind == Kind::Name || token.text == "(").last()?;
        // In `double (*a)[2]` the name stands in brackets.
        let in_brackets = || tokens.iter().rev().find(|token| token.kind == Kind::Name);
        if last.kind == Kind::Name { Some(last.text) } else { in_brackets().map(|token| token.text) }
    };
    split(inside(bracket), |token| token.text == ",")
        .filter_map(name)
        .filter(|&name| name != "self" && name != "void")
        .collect()
}

fn check_depth(token: &Token, depth: usize) -> Result<(), Fault> {
    if depth > MAX_NESTING {
        Err(token.fault(format!("past the limit of {MAX_NESTING} nested blocks")))
    } else {
        Ok(())
    }
}
