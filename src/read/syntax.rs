//! The expressions and assignments of listings, PLinOpt programs and `.exp` files.

use std::collections::VecDeque;

use fewadds_certificates::Number;
use fewadds_certificates::limits::MAX_LINES;
use logos::{Lexer, Logos};

use super::numbers::parse_number;
use super::source::{Source, Span};
use crate::{Error, Result};

/// Most brackets inside one another.
pub const MAX_NESTING: usize = 100;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f&$~`]+")]
#[logos(skip r"\\(\\|[,;:! \[\]]|q?quad|nonumber|notag|left|right|[bB]igg?[lr]?|allowdisplaybreaks)")]
#[logos(skip r"\\(begin|end|label|tag)\{[^}\n]*\}(\{[0-9]+\})?")]
#[logos(subpattern index = r"_\{[0-9, ]+\}|\[[0-9, ]+\]|\([0-9]+ *, *[0-9]+\)")]
enum Token {
    #[regex(r"([A-Za-z_]|\\(tilde|widetilde|hat|bar) ?\{?[A-Za-z]\}?)([A-Za-z0-9_']|(?&index))*")]
    Name,
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number,
    #[token("+")]
    Plus,
    #[regex(r"\^|\\oplus|XOR|xor", priority = 10)]
    Xor,
    #[token("-")]
    Minus,
    #[regex(r"\*|\\cdot|\\times")]
    Times,
    #[token("/")]
    Over,
    #[regex(r"\\[td]?frac")]
    Fraction,
    #[regex(r"[({]")]
    Open,
    #[regex(r"[)}]")]
    Close,
    #[regex(r":?=|\\coloneqq|\\gets|\\leftarrow")]
    Assign,
    #[regex(r"[-+^]=")]
    Update,
    #[regex(r"[;,.:]")]
    Separator,
    #[regex(r"(?i:\[ *basis *\])|\\text\{\[basis\]\}")]
    Basis,
    #[regex(r"(?i:\[ *core *\])|\\text\{\[core\]\}")]
    Core,
}

#[derive(Debug)]
pub(super) struct Expression<'a> {
    pub offset: usize,
    pub kind: Kind<'a>,
}

#[derive(Debug)]
pub(super) enum Kind<'a> {
    Number(Number),
    Name(&'a str),
    /// Each term with whether it is subtracted.
    Sum(Vec<(bool, Expression<'a>)>),
    /// Each factor with whether it divides.
    Product(Vec<(bool, Expression<'a>)>),
}

pub(super) enum Statement<'a> {
    Assign(Span<'a>, Expression<'a>),
    /// `[core]` if set, and otherwise `[basis]`.
    Section {
        core: bool,
        offset: usize,
    },
}

pub(super) struct Parser<'a> {
    source: &'a Source,
    lexer: Lexer<'a, Token>,
    ahead: VecDeque<(Option<Token>, Span<'a>)>,
    /// The end of the last token that was taken.
    end: usize,
    operands: usize,
    /// Whether a sum was written as XOR, which states the ring.
    pub saw_xor: bool,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self {
            source,
            lexer: Token::lexer(&source.data),
            ahead: VecDeque::new(),
            end: 0,
            operands: 0,
            saw_xor: false,
        }
    }

    /// The token so far ahead; `None` at the end, and for text that is no token.
    fn peek(&mut self, distance: usize) -> Option<Token> {
        while self.ahead.len() <= distance {
            let token = self.lexer.next()?;
            self.ahead
                .push_back((token.ok(), Span { offset: self.lexer.span().start, text: self.lexer.slice() }));
        }
        self.ahead[distance].0
    }

    fn take(&mut self, wanted: Token) -> Option<Span<'a>> {
        self.peek(0).filter(|&token| token == wanted)?;
        let (_, span) = self.ahead.pop_front()?;
        self.end = span.offset + span.text.len();
        Some(span)
    }

    fn expected(&mut self, what: &str) -> Error {
        self.peek(0);
        match self.ahead.front() {
            Some((_, found)) if found.text.contains('\u{fffd}') => {
                self.source.error(found.offset, "this character is not UTF-8; save the file as UTF-8")
            }
            // What is missing belongs to the line that broke off, not to the next one.
            Some((Some(Token::Name), found))
                if self.end > 0 && self.starts_statement_on_new_line(found.offset) =>
            {
                self.source.error(self.end, format!("expected {what} before the line ends"))
            }
            Some((_, found)) => {
                self.source.error(found.offset, format!("expected {what}, found {:?}", found.text))
            }
            None => self.source.error(self.source.end(), format!("expected {what}, but the file ends")),
        }
    }

    fn starts_statement_on_new_line(&self, offset: usize) -> bool {
        self.is_on_new_line(offset)
            && matches!(self.ahead.get(1), Some((Some(Token::Assign | Token::Update), _)))
    }

    fn is_on_new_line(&self, offset: usize) -> bool {
        self.source.data[self.end..offset].contains('\n')
    }

    fn at_statement(&mut self) -> bool {
        self.peek(0) == Some(Token::Name) && matches!(self.peek(1), Some(Token::Assign | Token::Update))
    }

    /// Skips separators, and tells whether anything is left.
    pub fn has_more(&mut self) -> bool {
        while self.take(Token::Separator).is_some() {}
        !self.ahead.is_empty()
    }

    pub fn statement(&mut self) -> Result<Statement<'a>> {
        for (token, core) in [(Token::Basis, false), (Token::Core, true)] {
            if let Some(span) = self.take(token) {
                return Ok(Statement::Section { core, offset: span.offset });
            }
        }
        let name =
            self.take(Token::Name).ok_or_else(|| self.expected("an assignment such as `t = x + y`"))?;
        let Some(update) = self.take(Token::Update) else {
            self.take(Token::Assign).ok_or_else(|| self.expected(&format!("`=` after {:?}", name.text)))?;
            return Ok(Statement::Assign(name, self.expression()?));
        };
        self.saw_xor |= update.text == "^=";
        let terms = vec![
            (false, Expression { offset: name.offset, kind: Kind::Name(name.text) }),
            (update.text == "-=", self.expression()?),
        ];
        Ok(Statement::Assign(name, Expression { offset: name.offset, kind: Kind::Sum(terms) }))
    }

    pub fn expression(&mut self) -> Result<Expression<'a>> {
        self.sum(0)
    }

    /// Takes any signs, and tells whether there were some and whether they come to a minus.
    fn signs(&mut self) -> Option<bool> {
        let mut negative = None;
        while let Some(token @ (Token::Plus | Token::Minus | Token::Xor)) = self.peek(0) {
            self.take(token);
            self.saw_xor |= token == Token::Xor;
            negative = Some(negative.unwrap_or(false) != (token == Token::Minus));
        }
        negative
    }

    fn sum(&mut self, depth: usize) -> Result<Expression<'a>> {
        let mut terms = vec![(self.signs().unwrap_or(false), self.product(depth)?)];
        while let Some(negative) = self.signs() {
            terms.push((negative, self.product(depth)?));
        }
        Ok(joined(terms, Kind::Sum))
    }

    fn product(&mut self, depth: usize) -> Result<Expression<'a>> {
        let mut factors = vec![(false, self.operand(depth)?)];
        loop {
            let divides = self.take(Token::Over).is_some();
            if divides || self.take(Token::Times).is_some() {
                let negative = self.signs().unwrap_or(false);
                factors.push((divides, joined(vec![(negative, self.operand(depth)?)], Kind::Sum)));
            } else if matches!(self.peek(0), Some(Token::Name | Token::Open | Token::Fraction))
                && !self.at_statement()
                && !self.is_on_new_line(self.ahead[0].1.offset)
            {
                factors.push((false, self.operand(depth)?));
            } else {
                return Ok(joined(factors, Kind::Product));
            }
        }
    }

    fn operand(&mut self, depth: usize) -> Result<Expression<'a>> {
        self.operands += 1;
        if depth > MAX_NESTING {
            return Err(self
                .source
                .error(self.end, format!("past the limit of {MAX_NESTING} nested brackets")));
        }
        if self.operands > 3 * MAX_LINES {
            return Err(self.source.error(self.end, format!("past the limit of {} operands", 3 * MAX_LINES)));
        }
        if let Some(Span { offset, text }) = self.take(Token::Number) {
            return Ok(Expression {
                offset,
                kind: Kind::Number(parse_number(text).map_err(|message| self.source.error(offset, message))?),
            });
        }
        if self.take(Token::Fraction).is_some() {
            return Ok(joined(
                vec![(false, self.operand(depth + 1)?), (true, self.operand(depth + 1)?)],
                Kind::Product,
            ));
        }
        if let Some(open) = self.take(Token::Open) {
            let inner = self.sum(depth + 1)?;
            self.take(Token::Close)
                .ok_or_else(|| self.source.error(open.offset, "this bracket is not closed"))?;
            return Ok(inner);
        }
        let name = if self.at_statement() { None } else { self.take(Token::Name) };
        let Span { offset, text } = name.ok_or_else(|| self.expected("a name, a number or a bracket"))?;
        Ok(Expression { offset, kind: Kind::Name(text) })
    }
}

/// The sum or product of `parts`, or the one part if nothing is done to it.
fn joined<'a>(
    mut parts: Vec<(bool, Expression<'a>)>,
    kind: fn(Vec<(bool, Expression<'a>)>) -> Kind<'a>,
) -> Expression<'a> {
    match parts[..] {
        [(false, _)] => parts.swap_remove(0).1,
        _ => Expression { offset: parts[0].1.offset, kind: kind(parts) },
    }
}
