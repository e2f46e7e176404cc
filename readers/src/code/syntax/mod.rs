//! The parser of expressions and types, which all front ends share.

mod brackets;
mod operands;
mod operators;
mod types;

use std::collections::HashMap;

use super::tokens::{Kind, MAX_NESTING, Token, find, outer, split};
use super::tree::{Change, Expression, FLOOR_DIVISION, Node, Operator, XNOR};
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

/// What the parser must know of a file.
pub(crate) struct Grammar<'t, 'a> {
    pub dialect: Dialect,
    /// The text, in which the strings can be read.
    pub text: &'a str,
    /// The types that `typedef`, `using` and `type` name, or None for one that the file does not
    /// settle. A `typedef` keeps its own name among its tokens.
    pub aliases: HashMap<&'a str, Option<&'t [Token<'a>]>>,
    /// The structs and classes that the file defines.
    pub classes: &'t [&'a str],
}

impl<'a> Grammar<'_, 'a> {
    pub fn without_types(dialect: Dialect, text: &'a str) -> Self {
        Self {
            dialect,
            text,
            aliases: HashMap::new(),
            classes: &[],
        }
    }
}

type Parsed<'a> = Result<Expression<'a>, Fault>;

pub(crate) struct Parser<'t, 'a> {
    tokens: &'t [Token<'a>],
    next: usize,
    grammar: &'t Grammar<'t, 'a>,
    dialect: Dialect,
    /// The brackets, prefixes and choices that enclose the present place.
    depth: usize,
}

/// The expression that is all of `tokens`, which are not none. Commas make a tuple.
pub(crate) fn parse<'a>(tokens: &[Token<'a>], grammar: &Grammar<'_, 'a>) -> Parsed<'a> {
    Parser::new(tokens, grammar).whole()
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
    pub fn new(tokens: &'t [Token<'a>], grammar: &'t Grammar<'t, 'a>) -> Self {
        Self {
            tokens,
            next: 0,
            grammar,
            dialect: grammar.dialect,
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
                    && matches!(
                        self.dialect,
                        Dialect::C | Dialect::Java | Dialect::JavaScript
                    ) =>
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
            grammar: self.grammar,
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

/// The sides of an assignment, and the signs between them.
pub(crate) struct Sides<'t, 'a> {
    pub sides: Vec<Expression<'a>>,
    pub signs: Vec<&'t Token<'a>>,
}

impl<'t, 'a> Sides<'t, 'a> {
    pub fn of(tokens: &'t [Token<'a>], grammar: &Grammar<'_, 'a>) -> Result<Self, Fault> {
        let dialect = grammar.dialect;
        let signs: Vec<&Token> = outer(tokens)
            .map(|at| &tokens[at])
            .filter(|token| token.kind == Kind::Assign)
            .collect();
        let mut sides = Vec::with_capacity(signs.len() + 1);
        for (number, mut side) in split(tokens, |token| token.kind == Kind::Assign).enumerate() {
            if number == 0 && dialect == Dialect::Python {
                // A type may follow the name.
                side = &side[..find(side, &[":"]).unwrap_or(side.len())];
            }
            match side.first() {
                None if number == 0 => return Err(signs[0].fault("expected a name before this")),
                None => {
                    return Err(signs[number - 1]
                        .fault("expected a name, a number or a bracket before the line ends"));
                }
                Some(sign)
                    if sign.text == "+"
                        && number < signs.len()
                        && (number == 0 || !dialect.is_notation()) =>
                {
                    return Err(sign.fault("expected a name to assign to"));
                }
                Some(_) => sides.push(parse(side, grammar)?),
            }
        }
        Ok(Self { sides, signs })
    }

    /// What the sign does, if it is one such as `+=`.
    pub fn change(&self, dialect: Dialect) -> Result<Option<Change>, Fault> {
        let Some(sign) = self.signs.iter().find(|sign| !sign.is_any(&["=", ":="])) else {
            return Ok(None);
        };
        if self.signs.len() > 1 {
            return Err(sign.fault("an update within a chain is not read"));
        }
        Ok(Some(match sign.text {
            "+=" => Change::Add,
            "-=" => Change::Subtract,
            "^=" if !dialect.has_powers() => Change::Xor,
            "<<=" => Change::Shift,
            "*=" => Change::By(Operator::Times),
            "/=" => Change::By(Operator::Over),
            "%=" => Change::By(Operator::Remainder),
            "&=" if !dialect.has_powers() => Change::By(Operator::And),
            other => return Err(sign.fault(format!("the operator `{other}` is not read"))),
        }))
    }
}
