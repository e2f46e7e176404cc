//! The operators between operands, by each language's own precedence.

use super::{Parsed, Parser, at};
use crate::code::tokens::{Gap, Kind, Token, find, inside};
use crate::code::tree::{Expression, Lambda, Node, Operator, Prefix, Sign};
use crate::text::dialect::Dialect;

/// How tightly an operator binds, from the loosest. Sums and products bind tighter than all of
/// these.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Loosest,
    Or,
    And,
    Not,
    Comparison,
    Range,
    BitOr,
    Xor,
    BitAnd,
    /// C and JavaScript compare before they work on bits.
    Equality,
    Order,
    Shift,
}

fn level_of(sign: &str, dialect: Dialect) -> Option<Level> {
    use Dialect::{C, Java, JavaScript, Maple, Matlab, Python, Rust};
    Some(match (sign, dialect) {
        ("||", C | Java | Rust | JavaScript | Matlab) | ("or", Python | Maple) | ("|", Matlab) => {
            Level::Or
        }
        ("&&", C | Java | Rust | JavaScript | Matlab) | ("and", Python | Maple) | ("&", Matlab) => {
            Level::And
        }
        ("==" | "!=" | "===" | "!==", C | Java | JavaScript) => Level::Equality,
        ("<" | ">" | "<=" | ">=", C | Java | JavaScript) | ("instanceof", JavaScript) => {
            Level::Order
        }
        ("==" | "!=" | "<" | ">" | "<=" | ">=", Python | Rust | Matlab | Maple) => {
            Level::Comparison
        }
        ("is" | "in" | "not", Python) | ("~=", Matlab) | ("<>", Maple) => Level::Comparison,
        (".." | "..=", Rust) | ("..", Maple) | (":", Matlab) => Level::Range,
        ("|", Python | C | Java | Rust | JavaScript) => Level::BitOr,
        ("^", _) if !dialect.has_powers() => Level::Xor,
        ("XOR" | "xor", _) if dialect.is_notation() || dialect == Maple => Level::Xor,
        ("&", _) => Level::BitAnd,
        ("<<" | ">>", _) if !dialect.has_powers() => Level::Shift,
        _ => return None,
    })
}

fn negated(operand: Expression) -> Expression {
    Expression {
        offset: operand.offset,
        node: Node::Sum(vec![(true, operand)]),
    }
}

impl<'a> Parser<'_, 'a> {
    pub fn expression(&mut self) -> Parsed<'a> {
        if let Some(lambda) = self.lambda() {
            return lambda;
        }
        let first = self.binary(Level::Loosest)?;
        let offset = first.offset;
        let parts = match self.peek() {
            Some(sign) if sign.text == "if" && self.dialect == Dialect::Python => {
                let [condition, otherwise] = self.rest_of_choice(sign, "else")?;
                [condition, first, otherwise]
            }
            Some(sign)
                if sign.text == "?"
                    && matches!(
                        self.dialect,
                        Dialect::C | Dialect::Java | Dialect::JavaScript
                    ) =>
            {
                let [then, otherwise] = self.rest_of_choice(sign, ":")?;
                [first, then, otherwise]
            }
            _ => return Ok(first),
        };
        Ok(Expression {
            offset,
            node: Node::Choice(Box::new(parts)),
        })
    }

    /// The two expressions after `sign`, with `separator` between them.
    fn rest_of_choice(
        &mut self,
        sign: &Token,
        separator: &str,
    ) -> Result<[Expression<'a>; 2], super::Fault> {
        self.next += 1;
        let middle = self.deeper(sign, Self::expression)?;
        if self.take(&[separator]).is_none() {
            return Err(self.expected(&format!("`{separator}`")));
        }
        Ok([middle, self.deeper(sign, Self::expression)?])
    }

    /// `lambda x, y: body` or `(x, y) => body`, if one stands here.
    fn lambda(&mut self) -> Option<Parsed<'a>> {
        let rest = self.rest();
        let first = rest.first()?;
        let (parameters, arrow) = match self.dialect {
            Dialect::Python if first.text == "lambda" => {
                let colon = find(rest, &[":"])?;
                (&rest[1..colon], colon)
            }
            Dialect::JavaScript if rest.get(first.width())?.text == "=>" => (
                if first.text == "(" {
                    inside(rest)
                } else {
                    &rest[..1]
                },
                first.width(),
            ),
            _ => return None,
        };
        self.next += arrow + 1;
        Some(self.elements(parameters).and_then(|parameters| {
            let body = self.deeper(first, Self::expression)?;
            Ok(at(first, Node::Lambda(Lambda { parameters, body }.into())))
        }))
    }

    fn next_level(&self) -> Option<Level> {
        let sign = self.peek().filter(|sign| sign.kind != Kind::Open)?;
        level_of(sign.text, self.dialect)
    }

    /// An expression whose operators all bind tighter than `floor`.
    fn binary(&mut self, floor: Level) -> Parsed<'a> {
        let is_worded =
            matches!(self.dialect, Dialect::Python | Dialect::Maple) && floor <= Level::Not;
        let mut left = match self.peek() {
            Some(word) if is_worded && word.text == "not" => {
                self.next += 1;
                let operand = self.deeper(word, |parser| parser.binary(Level::Not))?;
                at(word, Node::Prefix(Prefix::Not, Box::new(operand)))
            }
            _ => self.sum()?,
        };
        while let Some(level) = self.next_level().filter(|&level| level > floor) {
            let mut others = Vec::new();
            while self.next_level() == Some(level) {
                let sign = self.sign();
                others.push((sign, self.binary(level)?));
            }
            let offset = left.offset;
            let node = match level {
                Level::Xor => Node::Xor(
                    [left]
                        .into_iter()
                        .chain(others.into_iter().map(|(_, term)| term))
                        .collect(),
                ),
                Level::BitAnd => {
                    let mut factors = vec![(Operator::Times, left)];
                    factors.extend(
                        others
                            .into_iter()
                            .map(|(_, factor)| (Operator::And, factor)),
                    );
                    Node::Product(factors)
                }
                _ => Node::Chain(Box::new(left), others),
            };
            left = Expression { offset, node };
        }
        Ok(left)
    }

    /// Takes an operator, which in Python may have two words.
    fn sign(&mut self) -> Sign {
        let sign = self.tokens[self.next].text;
        self.next += 1;
        match sign {
            "is" if self.take(&["not"]).is_some() => Sign::Unequal,
            "not" if self.take(&["in"]).is_some() => Sign::Other,
            "||" | "or" => Sign::Or,
            "&&" | "and" => Sign::And,
            "==" | "===" | "is" => Sign::Equal,
            "!=" | "!==" | "~=" | "<>" => Sign::Unequal,
            "<" => Sign::Less,
            ">" => Sign::Greater,
            "<=" => Sign::AtMost,
            ">=" => Sign::AtLeast,
            ".." if self.dialect == Dialect::Rust => Sign::Below,
            ".." | "..=" | ":" => Sign::Through,
            "<<" => Sign::Left,
            ">>" => Sign::Right,
            _ => Sign::Other,
        }
    }

    /// Takes any signs, and tells whether there were some and whether they come to a minus.
    fn signs(&mut self) -> Option<bool> {
        // In C and in Octave, `--` changes a variable.
        let is_doubled_allowed = !self.dialect.has_braces() && self.dialect != Dialect::Matlab;
        let signs: &[&str] = if is_doubled_allowed {
            &["+", "-", "++", "--"]
        } else {
            &["+", "-"]
        };
        let mut negative = None;
        while let Some(sign) = self.take(signs) {
            negative = Some(negative.unwrap_or(false) != (sign.text == "-"));
        }
        negative
    }

    fn sum(&mut self) -> Parsed<'a> {
        // `+x` is a value, and no name to assign.
        let has_plus = self.peek().is_some_and(|sign| sign.text == "+");
        let first = self.term(false)?;
        let mut terms = vec![first];
        while let Some(sign) = self
            .peek()
            .filter(|sign| sign.is_any(&["+", "-", "++", "--"]))
        {
            if sign.text.len() == 2
                && (self.dialect.has_braces() || self.dialect == Dialect::Matlab)
            {
                break;
            }
            self.next += 1;
            terms.push(self.term(sign.text == "-")?);
        }
        if !has_plus && matches!(terms[..], [(false, _)]) {
            return Ok(terms.swap_remove(0).1);
        }
        Ok(Expression {
            offset: terms[0].1.offset,
            node: Node::Sum(terms),
        })
    }

    /// A term of a sum, and whether it is subtracted once its own signs are counted.
    fn term(&mut self, is_subtracted: bool) -> Result<(bool, Expression<'a>), super::Fault> {
        let has_minus = self.signs() == Some(true);
        let mut product = self.product()?;
        // `-x % 2` is `(-x) % 2`, so there the minus stays with its factor.
        if let Node::Product(factors) = &mut product.node
            && has_minus
            && factors
                .iter()
                .any(|(operator, _)| matches!(operator, Operator::Floor | Operator::Remainder))
        {
            let (operator, first) = factors.remove(0);
            factors.insert(0, (operator, negated(first)));
            return Ok((is_subtracted, product));
        }
        if let Node::Product(factors) = &mut product.node
            && has_minus
            && self.dialect.declares_like_c()
        {
            let (operator, first) = factors.remove(0);
            let offset = first.offset;
            let node = Node::Prefix(Prefix::UnderMinus, Box::new(first));
            factors.insert(0, (operator, Expression { offset, node }));
        }
        Ok((is_subtracted != has_minus, product))
    }

    /// The operator before the next factor, which in notation may be left out.
    fn operator(&mut self) -> Option<Operator> {
        let token = self.peek()?;
        let dialect = self.dialect;
        let operator = match token.text {
            "*" => Operator::Times,
            "@" if dialect == Dialect::Python || dialect == Dialect::Plain => Operator::Matrices,
            "." | "&*" if dialect == Dialect::Maple => Operator::Matrices,
            ".*" if dialect == Dialect::Matlab || dialect == Dialect::Plain => Operator::Entrywise,
            "/" | "./" => Operator::Over,
            "//" if dialect == Dialect::Python => Operator::Floor,
            "%" => Operator::Remainder,
            "XOR" | "xor" | "XNOR" => return None,
            _ => {
                let is_factor =
                    matches!(token.kind, Kind::Name | Kind::Open) && token.gap != Gap::Line;
                return (is_factor && dialect.is_notation()).then_some(Operator::Times);
            }
        };
        self.next += 1;
        Some(operator)
    }

    fn product(&mut self) -> Parsed<'a> {
        let first = self.power()?;
        let mut next = self.operator();
        if next.is_none() {
            return Ok(first);
        }
        let offset = first.offset;
        let mut factors = vec![(Operator::Times, first)];
        while let Some(operator) = next {
            let is_big = |token: &&Token| token.kind == Kind::Number && token.text.ends_with('n');
            if let Some(divisor) = self.peek().filter(is_big)
                && operator == Operator::Over
            {
                return Err(divisor.fault(
                    "a BigInt divides with a remainder (floor division), which is not linear",
                ));
            }
            factors.push((operator, self.signed(Self::power)?));
            next = self.operator();
        }
        Ok(Expression {
            offset,
            node: Node::Product(factors),
        })
    }

    pub(super) fn signed(&mut self, operand: fn(&mut Self) -> Parsed<'a>) -> Parsed<'a> {
        let is_negative = self.signs() == Some(true);
        let operand = operand(self)?;
        Ok(if is_negative {
            negated(operand)
        } else {
            operand
        })
    }

    fn power(&mut self) -> Parsed<'a> {
        let base = self.prefixed()?;
        let signs: &[&str] = match self.dialect {
            Dialect::C | Dialect::Java | Dialect::Rust => &[],
            dialect if dialect.has_powers() => &["^", "**"],
            _ => &["**"],
        };
        if self.take(signs).is_none() {
            return Ok(base);
        }
        let exponent = self.signed(Self::prefixed)?;
        Ok(Expression {
            offset: base.offset,
            node: Node::Power(Box::new([base, exponent])),
        })
    }
}
