//! Follows an expression on symbols, and writes each of its operations as a line.

use fewadds_certificates::limits::{MAX_BITS, at_most};
use fewadds_certificates::{Number, Op, Rejection, Signed, Value};
use num_integer::Integer;

use super::items::Item;
use super::names::{Name, side_by_side};
use super::scope::{Scope, undefined};
use super::syntax::{Expression, Node, Operator};
use super::tokens::MAX_NESTING;
use crate::read::text::dialect::Dialect;
use crate::read::text::source::Fault;

pub(super) type Evaluated<'a> = Result<Item<'a>, Fault>;

const REMAINDER: &str =
    "`%` takes a remainder here, which is read only as `% 2` on every output; a comment may start with `#`";
const TRUNCATION: &str = "whole numbers divide with a remainder here (floor division), which is not linear";

fn at<T>(offset: usize, result: Result<T, Rejection>) -> Result<T, Fault> {
    result.map_err(|rejection| Fault::new(offset, rejection))
}

fn limited<'a>(constant: Number, offset: usize) -> Evaluated<'a> {
    at(offset, at_most("bits in a constant", constant.bits() as usize, MAX_BITS as usize))
        .map(|()| Item::Constant(constant))
}

/// Whether `x · y` as one constant has all the denominators that the two have.
fn loses_no_denominator(x: &Number, y: &Number) -> bool {
    let (x, y) = (x.to_ratio(), y.to_ratio());
    x.numer().gcd(y.denom()) == 1.into() && y.numer().gcd(x.denom()) == 1.into()
}

impl<'a> Scope<'_, 'a> {
    pub fn evaluate(&mut self, Expression { offset, node }: &Expression<'a>) -> Evaluated<'a> {
        let offset = *offset;
        match node {
            Node::Number(number, _) => Ok(Item::Constant(number.clone())),
            Node::Name(word) => self.look_up(Name::plain(word), offset),
            Node::Sum(terms) => self.sum(terms.iter().map(|(negative, term)| (*negative, term)), offset),
            Node::Xor(terms) => {
                let sum = self.sum(terms.iter().map(|term| (false, term)), offset)?;
                self.xor.get_or_insert(offset);
                Ok(sum)
            }
            Node::Product(factors) => self.product(factors),
            Node::Power(parts) => self.power(parts, offset),
            Node::List(elements) => {
                let items = elements.iter().map(|element| self.settled(element)).collect::<Result<_, _>>()?;
                let list = Item::List(items);
                self.charge(&list, offset)?;
                if depth(&list) > MAX_NESTING {
                    return Err(Fault::new(offset, format!("past the limit of {MAX_NESTING} nested lists")));
                }
                Ok(list)
            }
            Node::Table(table) => Ok(Item::Table(table.clone(), self.dialect != Dialect::Python)),
            Node::Index(..) | Node::Call(..) | Node::Member(..) => self.suffixed(node, offset),
            Node::Equation(_) => Err(Fault::new(offset, "an equation within an expression is not read")),
            Node::Unread(fault) => Err(fault.clone()),
        }
    }

    /// The same, with any minus made a part of the program.
    pub fn settled(&mut self, expression: &Expression<'a>) -> Evaluated<'a> {
        let item = match self.evaluate(expression)? {
            Item::Value(x, is_reduced) => {
                Item::Value(Signed::plus(self.settle(x, expression.offset)?.0), is_reduced)
            }
            other => other,
        };
        // The value may be read twice from here on, so no later minus may go into its line.
        self.fresh = self.builder.len();
        Ok(item)
    }

    fn settle(&mut self, x: Signed, offset: usize) -> Result<Value, Fault> {
        at(offset, self.builder.settle(x, self.fresh))
    }

    /// What `item` is in a sum or a product: never a symbol.
    pub fn operand(&mut self, item: Item<'a>) -> Evaluated<'a> {
        let Item::Symbol(name, offset) = item else { return Ok(item) };
        if let Some(item) = self.resolve(name.clone(), offset)? {
            return Ok(item);
        }
        let parts = side_by_side(name.word);
        if !self.dialect.is_notation() || parts.len() < 2 || !name.indices.is_empty() {
            return Err(undefined(&name, offset));
        }
        parts.into_iter().try_fold(Item::Constant(Number::ONE), |product, part| {
            let factor = match self.look_up(Name::plain(part), offset)? {
                Item::Symbol(part, _) => {
                    self.resolve(part, offset)?.ok_or_else(|| undefined(&name, offset))?
                }
                assigned => assigned,
            };
            self.multiply(product, factor, offset)
        })
    }

    /// `item` as a variable is to hold it: an input is read now, since its name may be assigned later.
    pub fn fixed(&mut self, item: Item<'a>) -> Result<Item<'a>, Fault> {
        match &item {
            // A row, or a whole array. In code it is open which, until the name is used.
            Item::Symbol(name, _)
                if name.digits().next().is_none()
                    && !self.dialect.is_notation()
                    && self.may_be_input_array(name) =>
            {
                Ok(item)
            }
            Item::Symbol(..) => self.operand(item),
            _ => Ok(item),
        }
    }

    fn operand_of(&mut self, expression: &Expression<'a>) -> Evaluated<'a> {
        let item = self.evaluate(expression)?;
        self.operand(item)
    }

    fn sum<'e>(
        &mut self,
        terms: impl ExactSizeIterator<Item = (bool, &'e Expression<'a>)>,
        offset: usize,
    ) -> Evaluated<'a>
    where
        'a: 'e,
    {
        let (is_alone, mut constant, mut values) = (terms.len() == 1, Number::ZERO, Vec::new());
        for (negative, term) in terms {
            match self.operand_of(term)? {
                Item::Constant(x) => constant = &constant + &if negative { -&x } else { x },
                Item::Value(x, _) => values.push(x.negated_if(negative)),
                table @ Item::Table(..) if is_alone => {
                    return self.multiply(Item::Constant((-1).into()), table, offset);
                }
                _ => {
                    return Err(Fault::new(
                        term.offset,
                        "a whole array is added here, and only single entries are followed",
                    ));
                }
            }
            limited(constant.clone(), offset)?;
        }
        match values.is_empty() {
            true => Ok(Item::Constant(constant)),
            false if constant.is_zero() => Ok(Item::Value(at(offset, self.builder.sum(&values))?, false)),
            false => {
                Err(Fault::new(offset, "a constant is added to a value, so this is affine and not linear"))
            }
        }
    }

    /// Constants next to one value are one scaling, as in `3 * x / 2`.
    fn product(&mut self, factors: &[(Operator, Expression<'a>)]) -> Evaluated<'a> {
        let (mut product, mut pending) = (Item::Constant(Number::ONE), Number::ONE);
        let mut is_whole = self.dialect == Dialect::C;
        for (operator, factor) in factors {
            let (offset, mut operand) = (factor.offset, self.operand_of(factor)?);
            is_whole &= matches!(factor.node, Node::Number(_, true) | Node::Sum(_))
                && matches!(&operand, Item::Constant(x) if x.is_integer());
            match (operator, &operand) {
                (Operator::Times, _) => {}
                (Operator::Over, Item::Constant(x)) => {
                    let inverse = x.reciprocal().ok_or_else(|| Fault::new(offset, "a division by zero"))?;
                    if (is_whole && !(&pending * &inverse).is_integer()) || (self.truncates && !x.is_unit()) {
                        return Err(Fault::new(offset, TRUNCATION));
                    }
                    operand = Item::Constant(inverse);
                }
                (Operator::Over, _) => return Err(Fault::new(offset, "only a constant can divide")),
                (Operator::Remainder | Operator::And, Item::Constant(x)) => {
                    let modulus = if *operator == Operator::And { x + &Number::ONE } else { x.clone() };
                    let whole = self.multiply(
                        Item::Constant(std::mem::replace(&mut pending, Number::ONE)),
                        product,
                        offset,
                    )?;
                    let (Item::Value(value, _), Some(2)) = (whole, modulus.to_small_integer()) else {
                        return Err(Fault::new(
                            offset,
                            if *operator == Operator::And {
                                "a mask other than `& 1` is not read"
                            } else {
                                REMAINDER
                            },
                        ));
                    };
                    self.remainder.get_or_insert(offset);
                    product = Item::Value(value, true);
                    continue;
                }
                (Operator::Remainder, _) => return Err(Fault::new(offset, REMAINDER)),
                (Operator::And, _) => drop(self.xor.get_or_insert(offset)),
            }
            let is_first_value = matches!(product, Item::Constant(_));
            match operand {
                Item::Constant(x)
                    if is_first_value || pending.is_unit() || loses_no_denominator(&pending, &x) =>
                {
                    pending = &pending * &x;
                    limited(pending.clone(), offset)?;
                }
                Item::Constant(x) => {
                    product =
                        self.multiply(Item::Constant(std::mem::replace(&mut pending, x)), product, offset)?
                }
                value if is_first_value => product = self.multiply(product, value, offset)?,
                value => {
                    let scaled = self.multiply(
                        Item::Constant(std::mem::replace(&mut pending, Number::ONE)),
                        product,
                        offset,
                    )?;
                    product = self.multiply(scaled, value, offset)?;
                }
            }
        }
        if pending == Number::ONE {
            Ok(product)
        } else {
            self.multiply(Item::Constant(pending), product, factors[0].1.offset)
        }
    }

    fn power(&mut self, [base, exponent]: &[Expression<'a>; 2], offset: usize) -> Evaluated<'a> {
        let unread = || Fault::new(offset, "a power or a superscript is read only on numbers");
        let (Item::Constant(base), Item::Constant(exponent)) =
            (self.evaluate(base)?, self.evaluate(exponent)?)
        else {
            return Err(unread());
        };
        let exponent =
            exponent.to_small_integer().filter(|exponent| exponent.abs() <= 64).ok_or_else(unread)?;
        let base = if exponent < 0 { base.reciprocal().ok_or_else(unread)? } else { base };
        (0..exponent.abs()).try_fold(Item::Constant(Number::ONE), |power, _| {
            self.multiply(power, Item::Constant(base.clone()), offset)
        })
    }

    pub fn multiply(&mut self, left: Item<'a>, right: Item<'a>, offset: usize) -> Evaluated<'a> {
        match (left, right) {
            (Item::Constant(x), Item::Constant(y)) => limited(&x * &y, offset),
            (Item::Constant(constant), Item::Value(x, _)) | (Item::Value(x, _), Item::Constant(constant)) => {
                match constant.is_zero() {
                    true => Ok(Item::Constant(constant)),
                    false => Ok(Item::Value(at(offset, self.builder.scale(&constant, x))?, false)),
                }
            }
            (Item::Value(x, _), Item::Value(y, _)) => {
                let product = Op::Multiply(self.settle(x, offset)?, self.settle(y, offset)?);
                self.has_products = true;
                Ok(Item::Value(Signed::plus(at(offset, self.builder.push(product))?.0), false))
            }
            (Item::Constant(constant), Item::Table(table, true)) if constant.bits() < 32 => {
                let scaled = Item::Table(table.scaled(&constant).into(), true);
                self.charge(&scaled, offset).map(|()| scaled)
            }
            _ => Err(Fault::new(
                offset,
                "a whole array is multiplied here, and only single entries are followed",
            )),
        }
    }
}

fn depth(item: &Item) -> usize {
    if let Item::List(items) = item { 1 + items.iter().map(depth).max().unwrap_or(0) } else { 0 }
}
