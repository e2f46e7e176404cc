//! From the tokens of an expression to its tree, by the precedence that all the dialects share.

use std::rc::Rc;

use fewadds_certificates::Number;

use super::table::Table;
use super::tokens::{Gap, Kind, MAX_NESTING, Token, inside, outer, split};
use crate::read::text::dialect::Dialect;
use crate::read::text::numbers::parse_number;
use crate::read::text::source::Fault;

pub(crate) const FLOOR_DIVISION: &str =
    "`//` is floor division here, which is not linear; write `/` if it is exact, or start a comment with `#`";
const XNOR: &str = "an XNOR or a complement makes the circuit affine, and only linear ones are checked";

/// How a factor joins those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Times,
    Over,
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
    /// Each term with whether it is subtracted.
    Sum(Vec<(bool, Expression<'a>)>),
    Xor(Vec<Expression<'a>>),
    Product(Vec<(Operator, Expression<'a>)>),
    Power(Box<[Expression<'a>; 2]>),
    List(Vec<Expression<'a>>),
    Table(Rc<Table>),
    Index(Box<Expression<'a>>, Vec<Expression<'a>>),
    Call(Box<Expression<'a>>, Vec<Expression<'a>>),
    Member(Box<Expression<'a>>, &'a str),
    /// `name = value`, in a list or a call.
    Equation(Box<[Expression<'a>; 2]>),
    /// An argument that is no expression. It matters only if the call needs it.
    Unread(Fault),
}

type Parsed<'a> = Result<Expression<'a>, Fault>;

pub(crate) struct Parser<'t, 'a> {
    tokens: &'t [Token<'a>],
    next: usize,
    dialect: Dialect,
}

/// The expression that is all of `tokens`, which are not none. Commas make a list.
pub(crate) fn parse<'a>(tokens: &[Token<'a>], dialect: Dialect) -> Parsed<'a> {
    let mut parser = Parser::new(tokens, dialect);
    let first = parser.expression()?;
    match parser.peek() {
        None => Ok(first),
        Some(token) if token.text == "," => Ok(at(&tokens[0], Node::List(elements(tokens, dialect)?))),
        Some(_) => Err(parser.expected("an operator")),
    }
}

fn at<'a>(token: &Token, node: Node<'a>) -> Expression<'a> {
    Expression { offset: token.offset(), node }
}

/// An element of a list or a call, which may be an equation.
fn element<'a>(tokens: &[Token<'a>], dialect: Dialect) -> Parsed<'a> {
    match outer(tokens).find(|&at| tokens[at].text == "=") {
        Some(sign) if sign > 0 && sign + 1 < tokens.len() => {
            let sides = [parse(&tokens[..sign], dialect)?, parse(&tokens[sign + 1..], dialect)?];
            Ok(at(&tokens[0], Node::Equation(Box::new(sides))))
        }
        _ => parse(tokens, dialect),
    }
}

/// The parts between commas. The last comma may have nothing after it.
fn between_commas<'t, 'a>(tokens: &'t [Token<'a>]) -> Result<Vec<&'t [Token<'a>]>, Fault> {
    let mut parts: Vec<&[Token]> = split(tokens, |token| token.text == ",").collect();
    parts.pop_if(|last| last.is_empty());
    match parts.iter().any(|part| part.is_empty()) {
        true => Err(tokens[0].fault("this list has an empty place")),
        false => Ok(parts),
    }
}

fn elements<'a>(tokens: &[Token<'a>], dialect: Dialect) -> Result<Vec<Expression<'a>>, Fault> {
    between_commas(tokens)?.into_iter().map(|part| element(part, dialect)).collect()
}

/// MATLAB's `[a b; c d]`, where a space parts two entries unless it stands on both sides of an operator.
fn matlab_matrix<'a>(bracket: &[Token<'a>]) -> Parsed<'a> {
    let tokens = inside(bracket);
    let (mut rows, mut row, mut start) = (Vec::new(), Vec::new(), 0);
    for end in outer(tokens).chain([tokens.len()]) {
        let (token, next) = (tokens.get(end), tokens.get(end + 1));
        let ends_row = token.is_none_or(|token| token.text == ";" || token.gap == Gap::Line);
        let is_separator = token.is_some_and(|token| token.is_any(&[",", ";"]));
        let starts_entry = token.is_some_and(|token| {
            let is_prefix = token.is_any(&["+", "-"]) && next.is_some_and(|next| next.gap == Gap::None);
            token.gap == Gap::Space
                && end > start
                && tokens[end - 1].ends_operand()
                && (token.kind != Kind::Sign || is_prefix)
        });
        if ends_row || is_separator || starts_entry {
            row.extend((start < end).then(|| parse(&tokens[start..end], Dialect::Matlab)).transpose()?);
            start = end + usize::from(is_separator);
        }
        if ends_row && !row.is_empty() {
            rows.push(at(&bracket[0], Node::List(std::mem::take(&mut row))));
        }
    }
    Ok(if rows.len() == 1 { rows.swap_remove(0) } else { at(&bracket[0], Node::List(rows)) })
}

/// A number of code may have a suffix for its type.
fn number<'a>(token: &Token) -> Parsed<'a> {
    let digits = match token.text {
        "1'b0" | "0x0" | "0x00" => "0",
        "1'b1" | "0x1" | "0x01" => "1",
        text => ["f64", "f32", "f", "F", "LL", "L", "u", "U", "n"]
            .iter()
            .find_map(|suffix| text.strip_suffix(suffix))
            .unwrap_or(text),
    };
    let is_whole = token.text.bytes().all(|byte| byte.is_ascii_digit());
    Ok(at(token, Node::Number(parse_number(digits).map_err(|message| token.fault(message))?, is_whole)))
}

impl<'t, 'a> Parser<'t, 'a> {
    /// `tokens` are not none.
    pub fn new(tokens: &'t [Token<'a>], dialect: Dialect) -> Self {
        Self { tokens, next: 0, dialect }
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
            "<<" | ">>" => found.fault("a shift is not read; write it as a product or a division"),
            text => found.fault(format!("expected {what}, found {text:?}")),
        }
    }

    pub fn expression(&mut self) -> Parsed<'a> {
        let signs: &[&str] = if self.dialect.has_powers() { &["XOR", "xor"] } else { &["^", "XOR", "xor"] };
        let first = self.conjunction()?;
        if !self.peek().is_some_and(|token| token.is_any(signs)) {
            return Ok(first);
        }
        let (offset, mut terms) = (first.offset, vec![first]);
        while self.take(signs).is_some() {
            terms.push(self.conjunction()?);
        }
        Ok(Expression { offset, node: Node::Xor(terms) })
    }

    fn conjunction(&mut self) -> Parsed<'a> {
        let first = self.sum()?;
        if self.peek().is_none_or(|token| token.text != "&") {
            return Ok(first);
        }
        let (offset, mut factors) = (first.offset, vec![(Operator::Times, first)]);
        while self.take(&["&"]).is_some() {
            factors.push((Operator::And, self.sum()?));
        }
        Ok(Expression { offset, node: Node::Product(factors) })
    }

    /// Takes any signs, and tells whether there were some and whether they come to a minus.
    fn signs(&mut self) -> Option<bool> {
        // In C, `--` changes a variable.
        let signs: &[&str] = if self.dialect.has_braces() { &["+", "-"] } else { &["+", "-", "++", "--"] };
        let mut negative = None;
        while let Some(sign) = self.take(signs) {
            negative = Some(negative.unwrap_or(false) != (sign.text == "-"));
        }
        negative
    }

    fn sum(&mut self) -> Parsed<'a> {
        let first = (self.signs().unwrap_or(false), self.product()?);
        let (offset, mut next) = (first.1.offset, self.signs());
        if !first.0 && next.is_none() {
            return Ok(first.1);
        }
        let mut terms = vec![first];
        while let Some(negative) = next {
            terms.push((negative, self.product()?));
            next = self.signs();
        }
        Ok(Expression { offset, node: Node::Sum(terms) })
    }

    /// The operator before the next factor, which in notation may be left out.
    fn operator(&mut self) -> Option<Operator> {
        let token = self.peek()?;
        let operator = match token.text {
            "*" | "@" | ".*" | "&*" => Operator::Times,
            "." if self.dialect == Dialect::Maple => Operator::Times,
            "/" | "./" => Operator::Over,
            "%" => Operator::Remainder,
            "XOR" | "xor" | "XNOR" => return None,
            _ => {
                let is_factor = matches!(token.kind, Kind::Name | Kind::Open) && token.gap != Gap::Line;
                return (is_factor && self.dialect.is_notation()).then_some(Operator::Times);
            }
        };
        self.next += 1;
        Some(operator)
    }

    fn product(&mut self) -> Parsed<'a> {
        let first = self.power()?;
        let (offset, mut next) = (first.offset, self.operator());
        if next.is_none() {
            return Ok(first);
        }
        let mut factors = vec![(Operator::Times, first)];
        while let Some(operator) = next {
            factors.push((operator, self.signed(Self::power)?));
            next = self.operator();
        }
        Ok(Expression { offset, node: Node::Product(factors) })
    }

    fn signed(&mut self, operand: fn(&mut Self) -> Parsed<'a>) -> Parsed<'a> {
        let (negative, operand) = (self.signs() == Some(true), operand(self)?);
        Ok(if negative {
            Expression { offset: operand.offset, node: Node::Sum(vec![(true, operand)]) }
        } else {
            operand
        })
    }

    fn power(&mut self) -> Parsed<'a> {
        let base = self.suffixed()?;
        if self.take(if self.dialect.has_powers() { &["^", "**"] } else { &["**"] }).is_none() {
            return Ok(base);
        }
        Ok(Expression {
            offset: base.offset,
            node: Node::Power(Box::new([base, self.signed(Self::suffixed)?])),
        })
    }

    /// An operand with its indices, calls and members.
    fn suffixed(&mut self) -> Parsed<'a> {
        let (mut operand, dialect) = (self.operand()?, self.dialect);
        for _ in 0..MAX_NESTING {
            let (offset, rest) = (operand.offset, &self.tokens[self.next..]);
            let is_named = matches!(operand.node, Node::Name(_) | Node::Index(..) | Node::Member(..));
            let node = match rest {
                [open, ..] if open.kind == Kind::Open && self.is_suffix(rest, is_named) => {
                    self.next += open.width();
                    let argument =
                        |part| element(part, dialect).unwrap_or_else(|fault| at(open, Node::Unread(fault)));
                    let arguments = between_commas(inside(rest))?.into_iter().map(argument).collect();
                    if open.text == "(" {
                        Node::Call(Box::new(operand), arguments)
                    } else {
                        Node::Index(Box::new(operand), arguments)
                    }
                }
                [sign, member, ..] if member.kind == Kind::Name && self.is_member_sign(sign) => {
                    self.next += 2;
                    Node::Member(Box::new(operand), member.text)
                }
                [sign, ..] if sign.text == "'" && dialect == Dialect::Matlab => {
                    self.next += 1;
                    Node::Member(Box::new(operand), "T")
                }
                _ => return Ok(operand),
            };
            operand = Expression { offset, node };
        }
        Err(Fault::new(operand.offset, format!("past the limit of {MAX_NESTING} indices and calls in a row")))
    }

    fn is_member_sign(&self, sign: &Token) -> bool {
        sign.is_any(&["::", ":-"])
            || (sign.text == "." && self.dialect != Dialect::Maple && !self.dialect.is_notation())
    }

    /// Whether `bracket` is an index or a call. In notation it is more often a factor.
    fn is_suffix(&self, bracket: &[Token], is_named: bool) -> bool {
        let (open, tokens) = (&bracket[0], inside(bracket));
        if !self.dialect.is_notation() {
            return open.text != "{";
        }
        let has_comma = outer(tokens).any(|at| tokens[at].text == ",");
        let is_index =
            tokens.iter().all(|token| token.kind == Kind::Number || token.is_any(&[",", "[", "]"]));
        let is_call = open.text == "("
            && (has_comma
                || tokens.is_empty()
                || tokens[0].kind == Kind::String
                || tokens[0].is_any(&["[", "{"]));
        is_named && open.gap == Gap::None && ((open.text == "[" && is_index) || is_call)
    }

    fn operand(&mut self) -> Parsed<'a> {
        const CASTS: [&str; 2] = ["double", "float"];
        let rest = &self.tokens[self.next..];
        let (width, operand) = match rest {
            [token, ..] if token.kind == Kind::Number => (1, number(token)?),
            [token, ..] if token.kind == Kind::Name => (1, at(token, Node::Name(token.text))),
            [token, ..] if token.kind == Kind::String => {
                (1, at(token, Node::Unread(token.fault("a string is no number"))))
            }
            [point, digits, ..]
                if point.text == "." && digits.kind == Kind::Number && digits.gap == Gap::None =>
            {
                let fraction =
                    parse_number(&format!("0.{}", digits.text)).map_err(|message| point.fault(message))?;
                (2, at(point, Node::Number(fraction, false)))
            }
            [open, cast, close, next, ..]
                if open.text == "(" && cast.is_any(&CASTS) && close.text == ")" && next.text != "(" =>
            {
                self.next += 3;
                return self.operand();
            }
            [open, ..] if open.kind == Kind::Open => (open.width(), self.bracket(rest)?),
            _ => return Err(self.expected("a name, a number or a bracket")),
        };
        self.next += width;
        Ok(operand)
    }

    fn bracket(&self, bracket: &[Token<'a>]) -> Parsed<'a> {
        let (open, tokens, dialect) = (&bracket[0], inside(bracket), self.dialect);
        if open.text == "(" {
            return if tokens.is_empty() {
                Err(open.fault("this bracket is empty"))
            } else {
                parse(tokens, dialect)
            };
        }
        if let Some(table) = Table::parse(bracket, dialect == Dialect::Matlab)? {
            return Ok(at(open, Node::Table(table.into())));
        }
        if dialect == Dialect::Matlab {
            return matlab_matrix(bracket);
        }
        let mut elements = elements(tokens, dialect)?;
        // In notation any bracket may only group, unless it stands directly within another, as a row does.
        let is_row = self.tokens.len() == open.width()
            || matches!(elements.first().map(|first| &first.node), Some(Node::List(_)));
        Ok(if dialect.is_notation() && elements.len() == 1 && !is_row {
            elements.swap_remove(0)
        } else {
            at(open, Node::List(elements))
        })
    }
}
