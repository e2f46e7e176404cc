//! Expressions: their tree, and the parser that makes one of tokens.

mod brackets;
mod operands;
mod operators;

use std::rc::Rc;

use fewadds_certificates::Number;

use super::table::Table;
use super::tokens::{Kind, MAX_NESTING, Token, find, split};
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

pub(crate) const FLOOR_DIVISION: &str = "`//` is floor division here, which is not linear; write `/` if it is exact, or start a comment with `#`";
pub(crate) const XNOR: &str =
    "an XNOR or a complement makes the circuit affine, and only linear ones are checked";

/// How a factor joins those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    /// `*`, or nothing between two factors.
    Times,
    /// `@`, and Maple's `.`: a product of matrices.
    Matrices,
    /// MATLAB's `.*`.
    Entrywise,
    Over,
    /// `//`.
    Floor,
    Remainder,
    /// `&`, a product mod 2.
    And,
}

#[derive(Debug)]
pub(crate) struct Expression<'a> {
    pub offset: usize,
    pub node: Node<'a>,
}

#[derive(Debug)]
pub(crate) enum Node<'a> {
    /// With whether it is written as a whole number.
    Number(Number, bool),
    Name(&'a str),
    /// A string, by its length in the source.
    Text(usize),
    /// Each term with whether it is subtracted.
    Sum(Vec<(bool, Expression<'a>)>),
    Xor(Vec<Expression<'a>>),
    Product(Vec<(Operator, Expression<'a>)>),
    Power(Box<[Expression<'a>; 2]>),
    /// Comparisons, logic, shifts or a range: the first operand, and each other after its sign.
    Chain(Box<Expression<'a>>, Vec<(&'a str, Expression<'a>)>),
    /// `!x`, `~x`, `&x`, `&mut x` or `*x`.
    Prefix(&'a str, Box<Expression<'a>>),
    /// A condition, the value if it holds, and the value if not.
    Choice(Box<[Expression<'a>; 3]>),
    List(Vec<Expression<'a>>),
    Tuple(Vec<Expression<'a>>),
    /// MATLAB's `[a b; c d]`.
    Rows(Vec<Vec<Expression<'a>>>),
    /// A list that holds numbers alone.
    Table(Rc<Table>),
    /// Rust's `[element; length]`.
    Repeat(Box<[Expression<'a>; 2]>),
    Comprehension(Box<Comprehension<'a>>),
    Lambda(Rc<Lambda<'a>>),
    /// `start:end` as an index, where either may be left out.
    Slice(Box<[Option<Expression<'a>>; 2]>),
    /// A value turned into the type with these tokens.
    Cast(Vec<Token<'a>>, Box<Expression<'a>>),
    /// A new object of the type with these tokens, and the arguments that it is made from.
    New(Vec<Token<'a>>, Vec<Expression<'a>>),
    /// `sizeof`, with the tokens of its type or variable.
    SizeOf(Vec<Token<'a>>),
    Index(Box<Expression<'a>>, Vec<Expression<'a>>),
    Call(Box<Expression<'a>>, Vec<Expression<'a>>),
    Member(Box<Expression<'a>>, &'a str),
    /// `name = value` in a list or a call, and JavaScript's `{name: value}`.
    Equation(Box<[Expression<'a>; 2]>),
}

/// Python's `[element for target in sequence]`.
#[derive(Debug)]
pub(crate) struct Comprehension<'a> {
    pub element: Expression<'a>,
    pub clauses: Vec<Clause<'a>>,
}

#[derive(Debug)]
pub(crate) struct Clause<'a> {
    pub target: Expression<'a>,
    pub sequence: Expression<'a>,
}

/// A function that is one expression.
#[derive(Debug)]
pub(crate) struct Lambda<'a> {
    pub parameters: Vec<Expression<'a>>,
    pub body: Expression<'a>,
}

type Parsed<'a> = Result<Expression<'a>, Fault>;

pub(crate) struct Parser<'t, 'a> {
    tokens: &'t [Token<'a>],
    next: usize,
    dialect: Dialect,
    /// The brackets, prefixes and choices that enclose the present place.
    depth: usize,
}

/// The expression that is all of `tokens`, which are not none. Commas make a tuple.
pub(crate) fn parse<'a>(tokens: &[Token<'a>], dialect: Dialect) -> Parsed<'a> {
    Parser::new(tokens, dialect).whole()
}

fn at<'a>(token: &Token, node: Node<'a>) -> Expression<'a> {
    Expression {
        offset: token.offset(),
        node,
    }
}

/// The parts between commas. The last comma may have nothing after it.
pub(crate) fn between_commas<'t, 'a>(
    tokens: &'t [Token<'a>],
) -> Result<Vec<&'t [Token<'a>]>, Fault> {
    let mut parts: Vec<&[Token]> = split(tokens, |token| token.text == ",").collect();
    parts.pop_if(|last| last.is_empty());
    if parts.iter().any(|part| part.is_empty()) {
        return Err(tokens[0].fault("this list has an empty place"));
    }
    Ok(parts)
}

impl<'t, 'a> Parser<'t, 'a> {
    /// `tokens` are not none.
    pub fn new(tokens: &'t [Token<'a>], dialect: Dialect) -> Self {
        Self {
            tokens,
            next: 0,
            dialect,
            depth: 0,
        }
    }

    pub fn peek(&self) -> Option<&'t Token<'a>> {
        self.tokens.get(self.next)
    }

    /// Takes the next token, if it is one of `texts`.
    pub fn take(&mut self, texts: &[&str]) -> Option<&'t Token<'a>> {
        let token = self.peek().filter(|token| token.is_any(texts))?;
        self.next += 1;
        Some(token)
    }

    fn rest(&self) -> &'t [Token<'a>] {
        &self.tokens[self.next..]
    }

    fn whole(mut self) -> Parsed<'a> {
        let first = self.expression()?;
        match self.peek() {
            None => Ok(first),
            Some(comma)
                if comma.text == ","
                    && matches!(self.dialect, Dialect::C | Dialect::JavaScript) =>
            {
                Err(comma.fault("the comma operator is not read"))
            }
            Some(comma) if comma.text == "," => {
                let mut elements = vec![first];
                elements.extend(self.elements(&self.tokens[self.next + 1..])?);
                Ok(at(&self.tokens[0], Node::Tuple(elements)))
            }
            Some(_) => Err(self.expected("an operator")),
        }
    }

    /// The expression that is all of `tokens`, which lie within the present one, just after
    /// `before`.
    fn inner(&self, tokens: &[Token<'a>], before: &Token) -> Parsed<'a> {
        if tokens.is_empty() {
            return Err(before.fault(format!("expected an expression beside {:?}", before.text)));
        }
        self.check_depth(before)?;
        Parser {
            tokens,
            next: 0,
            dialect: self.dialect,
            depth: self.depth + 1,
        }
        .whole()
    }

    /// What `parse` gives, one level further in.
    fn deeper(&mut self, before: &Token, parse: fn(&mut Self) -> Parsed<'a>) -> Parsed<'a> {
        self.check_depth(before)?;
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn check_depth(&self, token: &Token) -> Result<(), Fault> {
        if self.depth > MAX_NESTING {
            return Err(token.fault(format!(
                "past the limit of {MAX_NESTING} nested brackets and operators"
            )));
        }
        Ok(())
    }

    /// The elements of a list or a call, each of which may be an equation.
    fn elements(&self, tokens: &[Token<'a>]) -> Result<Vec<Expression<'a>>, Fault> {
        let mut elements = Vec::new();
        for part in between_commas(tokens)? {
            elements.push(match find(part, &["="]) {
                Some(sign) => self.equation(part, sign)?,
                None => self.inner(part, &part[0])?,
            });
        }
        Ok(elements)
    }

    fn equation(&self, tokens: &[Token<'a>], sign: usize) -> Parsed<'a> {
        let left = self.inner(&tokens[..sign], &tokens[sign])?;
        let right = self.inner(&tokens[sign + 1..], &tokens[sign])?;
        Ok(at(&tokens[0], Node::Equation(Box::new([left, right]))))
    }

    fn expected(&self, what: &str) -> Fault {
        let Some(found) = self.peek() else {
            let last = &self.tokens[self.tokens.len() - 1];
            return Fault::new(
                last.offset() + last.text.len(),
                format!("expected {what} before the line ends"),
            );
        };
        match found.text {
            text if text.contains('\u{fffd}') => {
                found.fault("this character is not UTF-8; save the file as UTF-8")
            }
            "~" | "~^" | "^~" | "XNOR" => found.fault(XNOR),
            "//" => found.fault(FLOOR_DIVISION),
            text if found.kind == Kind::Assign => found.fault(format!(
                "an assignment with `{text}` within an expression is not read"
            )),
            text => found.fault(format!("expected {what}, found {text:?}")),
        }
    }
}
