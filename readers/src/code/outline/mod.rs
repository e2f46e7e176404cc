//! Cuts tokens into statements, blocks and functions, in the way of each dialect.

mod braces;
mod generics;
mod headers;
mod indented;
mod keywords;
mod notation;

use super::macros::preprocess;
use super::tokens::{Code, MAX_NESTING, Token, match_brackets};
use crate::support::message::{Setting, message};
use crate::text::dialect::{Blocks, Dialect};
use crate::text::source::Fault;

pub(crate) type Tokens<'t, 'a> = &'t [Token<'a>];

#[derive(Clone, Debug)]
pub(crate) enum Statement<'t, 'a> {
    /// An assignment, a declaration or a call.
    Simple(Tokens<'t, 'a>),
    /// `value` is empty for a bare `return`.
    Return {
        at: &'t Token<'a>,
        value: Tokens<'t, 'a>,
    },
    /// Statements between braces, whose declarations end with them.
    Scope(Vec<Self>),
    If(Box<Branches<'t, 'a>>),
    Loop(Box<Loop<'t, 'a>>),
    /// The definition of a function, by its number in the outline.
    Function(usize),
    /// `[core]` or `[basis]`, by its word.
    Mark(&'t Token<'a>),
    /// A construct outside the grammar, with all that it holds.
    Unread(Tokens<'t, 'a>),
}

#[derive(Clone, Debug)]
pub(crate) struct Branches<'t, 'a> {
    pub condition: Tokens<'t, 'a>,
    pub then: Vec<Statement<'t, 'a>>,
    pub otherwise: Vec<Statement<'t, 'a>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Loop<'t, 'a> {
    pub at: &'t Token<'a>,
    pub head: Head<'t, 'a>,
    pub body: Vec<Statement<'t, 'a>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Head<'t, 'a> {
    /// `for target in sequence`.
    Each {
        target: Tokens<'t, 'a>,
        sequence: Tokens<'t, 'a>,
    },
    /// `for (start; condition; step)`. A `while` has only its condition.
    Counted {
        start: Tokens<'t, 'a>,
        condition: Tokens<'t, 'a>,
        step: Tokens<'t, 'a>,
    },
}

/// Where a function is defined, which says what names it sees and who can call it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Home {
    #[default]
    File,
    /// In a class of Python's or JavaScript's, or in an `impl`: its bare name does not call it.
    Class,
    /// In another function, or in a branch.
    Nested,
}

/// A function, or what stands outside of all functions.
#[derive(Debug, Default)]
pub(crate) struct Unit<'t, 'a> {
    pub name: &'a str,
    pub home: Home,
    pub parameters: Vec<Tokens<'t, 'a>>,
    /// The names that a MATLAB function returns.
    pub results: Vec<&'t Token<'a>>,
    /// What stands before the name in C.
    pub result_type: Tokens<'t, 'a>,
    /// A decorator or an attribute that may change what it does.
    pub decorator: Option<&'t Token<'a>>,
    /// Its header and its body.
    pub tokens: Tokens<'t, 'a>,
    /// How many of those are its header.
    pub header_length: usize,
    pub statements: Vec<Statement<'t, 'a>>,
}

#[derive(Debug, Default)]
pub(crate) struct Outline<'t, 'a> {
    pub script: Unit<'t, 'a>,
    pub functions: Vec<Unit<'t, 'a>>,
    /// The names of the structs and classes that the file defines.
    pub classes: Vec<&'a str>,
    /// Whether numbers in brackets at the ends of lines were taken for equation numbers.
    pub has_labels: bool,
}

type Statements<'t, 'a> = Result<Vec<Statement<'t, 'a>>, Fault>;

/// Where in the file some statements stand.
#[derive(Clone, Copy, Default)]
struct Position {
    home: Home,
    /// The blocks around them.
    depth: usize,
}

impl Position {
    /// The position within the block that `opener` starts.
    fn within(self, opener: &Token, home: Home) -> Result<Self, Fault> {
        if self.depth == MAX_NESTING {
            return Err(opener.fault(format!("past the limit of {MAX_NESTING} nested blocks")));
        }
        let home = if self.home == Home::Nested {
            Home::Nested
        } else {
            home
        };
        Ok(Self {
            home,
            depth: self.depth + 1,
        })
    }
}

/// The tokens of `code`, ready to be cut.
pub(crate) fn tokens_of<'a>(code: &'a Code, dialect: Dialect) -> Result<Vec<Token<'a>>, Fault> {
    let mut tokens = code.tokens()?;
    match dialect {
        Dialect::C => tokens = preprocess(tokens, "#")?,
        Dialect::Verilog => tokens = preprocess(tokens, "`")?,
        _ => {}
    }
    if dialect.has_types() {
        tokens = generics::with_angle_brackets(&tokens);
    }
    match_brackets(&mut tokens)?;
    Ok(tokens)
}

impl<'t, 'a> Outline<'t, 'a> {
    pub fn of(tokens: Tokens<'t, 'a>, dialect: Dialect) -> Result<Self, Fault> {
        let mut outline = Self::default();
        let top = Position::default();
        let statements = match dialect.blocks() {
            Blocks::Notation => notation::statements(tokens, &mut outline)?,
            Blocks::Indented => indented::statements(tokens, &mut outline, top)?,
            Blocks::Braces => braces::statements(tokens, dialect, &mut outline, top)?,
            Blocks::Keywords => keywords::statements(tokens, dialect, &mut outline, top)?,
            Blocks::Modules => {
                return Err(Fault::new(
                    0,
                    message!["this is Verilog; leave out ", Setting::FORMAT],
                ));
            }
        };
        outline.script = Unit {
            tokens,
            statements,
            ..Unit::default()
        };
        Ok(outline)
    }

    fn define(&mut self, function: Unit<'t, 'a>) -> Statement<'t, 'a> {
        self.functions.push(function);
        Statement::Function(self.functions.len() - 1)
    }
}

impl<'t, 'a> Statement<'t, 'a> {
    /// The statement that `tokens` are, which hold no block.
    fn of(tokens: Tokens<'t, 'a>) -> Self {
        match tokens {
            [at, value @ ..] if at.is_any(&["return", "RETURN"]) => Self::Return { at, value },
            _ => Self::Simple(tokens),
        }
    }

    fn branches(condition: Tokens<'t, 'a>, then: Vec<Self>, otherwise: Vec<Self>) -> Self {
        Self::If(Box::new(Branches {
            condition,
            then,
            otherwise,
        }))
    }

    fn repeated(at: &'t Token<'a>, head: Head<'t, 'a>, body: Vec<Self>) -> Self {
        Self::Loop(Box::new(Loop { at, head, body }))
    }

    /// Hands `visit` the tokens of each statement in it that holds no other. The heads of blocks
    /// are left out.
    pub fn for_each_part(&self, visit: &mut dyn FnMut(Tokens<'t, 'a>)) {
        let blocks: [&[Self]; 2] = match self {
            Self::Simple(tokens) | Self::Unread(tokens) | Self::Return { value: tokens, .. } => {
                return visit(tokens);
            }
            Self::Function(_) | Self::Mark(_) => return,
            Self::Scope(body) => [body, &[]],
            Self::Loop(repeated) => [&repeated.body, &[]],
            Self::If(branches) => [&branches.then, &branches.otherwise],
        };
        for statement in blocks.into_iter().flatten() {
            statement.for_each_part(visit);
        }
    }
}

/// Makes the last of `statements` the function's value, as Rust and Maple do with a bare
/// expression.
fn return_last(statements: &mut [Statement]) {
    if let Some(last) = statements.last_mut()
        && let Statement::Simple(value) = *last
        && super::tokens::find_assignment(value).is_none()
    {
        *last = Statement::Return {
            at: &value[0],
            value,
        };
    }
}

/// The parameters in the bracket that `bracket` starts with. The object of a method is none.
fn parameters<'t, 'a>(bracket: Tokens<'t, 'a>) -> Vec<Tokens<'t, 'a>> {
    let parts = super::tokens::split(super::tokens::inside(bracket), |token| token.text == ",");
    let is_parameter = |part: &Tokens| match part {
        [] => false,
        [only] if only.is_any(&["void", "*", "/", "cls"]) => false,
        [.., last] => last.text != "self",
    };
    parts.filter(is_parameter).collect()
}
