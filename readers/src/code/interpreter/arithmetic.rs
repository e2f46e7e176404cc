//! Sums, scalings and products: each one on values of the program becomes a line.

use fewadds_certificates::limits::{MAX_BITS, at_most};
use fewadds_certificates::{Number, Op, Rejection, Signed};
use num_integer::Integer;

use super::Interpreter;
use super::heap::Role;
use super::items::{Constant, Evaluated, Handle, Item, Wire};
use super::uniform::Product;
use crate::code::run::{Dependence, undefined};
use crate::code::tree::{AFFINE, Expression, FLOOR_DIVISION, Operator, REMAINDER, Storage};
use crate::text::source::Fault;

const NOT_ENTRIES: &str = "this works on whole arrays or on something that is no number, and only single entries are followed";

fn at<T>(offset: usize, result: Result<T, Rejection>) -> Result<T, Fault> {
    result.map_err(|rejection| Fault::new(offset, rejection))
}

/// Whether `x · y` as one constant has all the denominators that the two have.
fn loses_no_denominator(x: &Number, y: &Number) -> bool {
    let x = x.to_ratio();
    let y = y.to_ratio();
    x.numer().gcd(y.denom()) == 1.into() && y.numer().gcd(x.denom()) == 1.into()
}

/// A product so far. Constants next to one value are one scaling, as in `3 * x / 2`.
struct Partial<'a> {
    item: Item<'a>,
    /// What a wire is still to be scaled by.
    factor: Number,
}

impl<'a> Interpreter<'_, 'a> {
    fn wire(&mut self, signed: Signed) -> Item<'a> {
        self.objects += 1;
        Item::Wire(Wire {
            signed,
            is_reduced: false,
            object: self.objects,
        })
    }

    pub(super) fn without_minus(&mut self, wire: Wire, offset: usize) -> Result<Wire, Fault> {
        let value = at(offset, self.builder.settle(wire.signed, self.fresh))?;
        Ok(Wire {
            signed: Signed::plus(value.0),
            ..wire
        })
    }

    /// `constant`, if its type holds it.
    pub(super) fn constant(&self, constant: Constant, offset: usize) -> Evaluated<'a> {
        // A whole number of C's or Rust's may overflow.
        let most = if constant.is_whole && self.rules.has_types {
            31
        } else {
            MAX_BITS as usize
        };
        at(
            offset,
            at_most("bits in a constant", constant.number.bits() as usize, most),
        )?;
        if constant.is_whole && constant.is_unsigned && constant.number.is_negative() {
            return Err(Fault::new(
                offset,
                "this is an unsigned number, which wraps around below 0",
            ));
        }
        Ok(Item::Constant(constant))
    }

    /// What `item` is in a sum or a product. An input is read as an entry, unless it is known to be
    /// none.
    pub(super) fn operand(&mut self, item: Item<'a>, offset: usize) -> Evaluated<'a> {
        let item = match item {
            Item::Wire(_) if self.is_aside() => self.unknown_of(
                &[item],
                offset,
                "this is computed where it is not known whether the code runs",
            ),
            Item::Array(handle) => self.array_as_operand(handle, offset)?,
            other => other,
        };
        self.check_not_updated(&item, offset);
        Ok(item)
    }

    /// Takes note of a value that Python's `+=` has changed under another name, if it is a block.
    pub(super) fn check_not_updated(&mut self, item: &Item, offset: usize) {
        if matches!(item, Item::Wire(wire) if self.uses.updated.contains(&wire.object)) {
            self.uses.need_numbers(offset, "this block was changed in place under another name; write `t = t + x` there, in place of `t += x`");
        }
    }

    fn array_as_operand(&mut self, handle: Handle, offset: usize) -> Evaluated<'a> {
        if let Some(filling) = self.heap[handle].blank() {
            return Ok(filling.clone());
        }
        let Some(input) = self.heap[handle].input().cloned() else {
            return Ok(Item::Array(handle));
        };
        let is_entry = matches!(input.role, Role::Open | Role::Entry);
        if is_entry && self.may_be_read(&input) && !self.is_aside() {
            return self.entry(handle, &input, offset).map(Item::Wire);
        }
        if is_entry && !self.may_be_read(&input) {
            return Ok(Item::unknown(
                undefined(&input.name, offset),
                Dependence::Settings,
            ));
        }
        Ok(Item::Array(handle))
    }

    fn operand_of(&mut self, expression: &Expression<'a>) -> Evaluated<'a> {
        let item = self.evaluate(expression)?;
        self.operand(item, expression.offset)
    }

    pub(super) fn sum(&mut self, terms: &[(bool, Expression<'a>)], offset: usize) -> Evaluated<'a> {
        let mut items = Vec::with_capacity(terms.len());
        for (is_subtracted, term) in terms {
            items.push((*is_subtracted, self.operand_of(term)?));
        }
        self.add(items, offset)
    }

    /// The sum of operands, each with whether it is subtracted.
    pub(super) fn add(&mut self, terms: Vec<(bool, Item<'a>)>, offset: usize) -> Evaluated<'a> {
        if let [(true, array @ Item::Array(_))] = &terms[..] {
            return self.multiply(Item::whole(-1), array.clone(), Product::Own, offset);
        }
        let sum = self.add_up(terms, offset)?;
        if matches!(sum, Item::Wire(_)) {
            self.uses.arithmetic.get_or_insert(offset);
        }
        Ok(sum)
    }

    pub(super) fn xor(&mut self, terms: &[Expression<'a>], offset: usize) -> Evaluated<'a> {
        let items = terms
            .iter()
            .map(|term| self.operand_of(term))
            .collect::<Result<_, _>>()?;
        self.add_mod_two(items, offset)
    }

    pub(super) fn add_mod_two(&mut self, terms: Vec<Item<'a>>, offset: usize) -> Evaluated<'a> {
        if let Some(integers) = terms
            .iter()
            .map(Item::as_integer)
            .collect::<Option<Vec<i64>>>()
        {
            return Ok(Item::whole(
                integers.into_iter().fold(0, |sum, integer| sum ^ integer),
            ));
        }
        if terms
            .iter()
            .any(|term| matches!(term, Item::Constant(constant) if !constant.number.is_zero()))
            && !self.is_aside()
        {
            return Err(Fault::new(offset, AFFINE));
        }
        let is_reduced = terms
            .iter()
            .all(|term| matches!(term, Item::Wire(wire) if wire.is_reduced));
        let mut sum = self.add_up(
            terms.into_iter().map(|term| (false, term)).collect(),
            offset,
        )?;
        if let Item::Wire(wire) = &mut sum {
            wire.is_reduced = is_reduced;
            self.uses.xor.get_or_insert(offset);
        }
        Ok(sum)
    }

    fn add_up(&mut self, terms: Vec<(bool, Item<'a>)>, offset: usize) -> Evaluated<'a> {
        let mut constant = Number::ZERO;
        let mut is_whole = true;
        let mut is_unsigned = false;
        let mut wires = Vec::with_capacity(terms.len());
        for (is_subtracted, term) in &terms {
            match term {
                Item::Constant(term) => {
                    constant = &constant
                        + &if *is_subtracted {
                            -&term.number
                        } else {
                            term.number.clone()
                        };
                    is_whole &= term.is_whole;
                    is_unsigned |= term.is_unsigned;
                    self.constant(Constant::new(constant.clone(), is_whole), offset)?;
                }
                Item::Wire(wire) => wires.push(wire.signed.negated_if(*is_subtracted)),
                _ => {
                    let items: Vec<Item> = terms.iter().map(|(_, item)| item.clone()).collect();
                    return Ok(self.unknown_of(&items, offset, NOT_ENTRIES));
                }
            }
        }
        if wires.is_empty() {
            return self.constant(
                Constant {
                    number: constant,
                    is_whole,
                    is_unsigned,
                },
                offset,
            );
        }
        if !constant.is_zero() {
            return Err(Fault::new(offset, AFFINE));
        }
        let sum = at(offset, self.builder.sum(&wires))?;
        Ok(self.wire(sum))
    }

    pub(super) fn product(&mut self, factors: &[(Operator, Expression<'a>)]) -> Evaluated<'a> {
        let first = &factors[0].1;
        let mut partial = Partial {
            item: self.operand_of(first)?,
            factor: Number::ONE,
        };
        for (operator, factor) in &factors[1..] {
            let operand = self.operand_of(factor)?;
            partial = self.join(partial, *operator, operand, factor.offset)?;
        }
        self.complete(partial, first.offset)
    }

    /// `left`, an `operator` of products, and `right`, which are operands.
    pub(super) fn apply(
        &mut self,
        left: Item<'a>,
        operator: Operator,
        right: Item<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        let partial = self.join(
            Partial {
                item: left,
                factor: Number::ONE,
            },
            operator,
            right,
            offset,
        )?;
        self.complete(partial, offset)
    }

    fn complete(&mut self, Partial { item, factor }: Partial<'a>, offset: usize) -> Evaluated<'a> {
        match item {
            Item::Wire(wire) => self.scale(&factor, wire, offset),
            other => Ok(other),
        }
    }

    fn scale(&mut self, factor: &Number, wire: Wire, offset: usize) -> Evaluated<'a> {
        if factor.is_zero() {
            return Ok(Item::whole(0));
        }
        if *factor != Number::ONE {
            self.uses.arithmetic.get_or_insert(offset);
        }
        if !factor.is_unit() {
            self.uses.scaling.get_or_insert(offset);
        }
        let scaled = at(offset, self.builder.scale(factor, wire.signed))?;
        let mut item = self.wire(scaled);
        if let Item::Wire(scaled) = &mut item {
            scaled.is_reduced = wire.is_reduced && *factor == Number::ONE;
        }
        Ok(item)
    }

    fn join(
        &mut self,
        partial: Partial<'a>,
        operator: Operator,
        right: Item<'a>,
        offset: usize,
    ) -> Result<Partial<'a>, Fault> {
        let is_scaling = matches!(
            operator,
            Operator::Times | Operator::Entrywise | Operator::Over
        ) || (operator == Operator::Matrices && !self.rules.entries_may_be_blocks);
        let item = match (&partial.item, &right) {
            (Item::Constant(left), Item::Constant(right)) => {
                self.join_constants(left, operator, right, offset)?
            }
            (Item::Wire(_), Item::Constant(constant)) if is_scaling => {
                return self.join_factor(
                    partial,
                    &constant.number,
                    operator == Operator::Over,
                    offset,
                );
            }
            (Item::Constant(constant), Item::Wire(_))
                if is_scaling && operator != Operator::Over =>
            {
                let partial_of_right = Partial {
                    item: right.clone(),
                    factor: Number::ONE,
                };
                return self.join_factor(partial_of_right, &constant.number, false, offset);
            }
            _ => {
                let left = self.complete(partial, offset)?;
                self.join_others(left, operator, right, offset)?
            }
        };
        Ok(Partial {
            item,
            factor: Number::ONE,
        })
    }

    /// A wire's partial product with one more constant, which it is multiplied or divided by.
    fn join_factor(
        &mut self,
        partial: Partial<'a>,
        constant: &Number,
        divides: bool,
        offset: usize,
    ) -> Result<Partial<'a>, Fault> {
        let constant = if divides {
            reciprocal(constant, offset)?
        } else {
            constant.clone()
        };
        if !constant.is_integer() {
            self.uses.fraction.get_or_insert(offset);
        }
        if constant.is_zero() {
            return Ok(Partial {
                item: Item::whole(0),
                factor: Number::ONE,
            });
        }
        if !loses_no_denominator(&partial.factor, &constant) {
            return Ok(Partial {
                item: self.complete(partial, offset)?,
                factor: constant,
            });
        }
        let factor = &partial.factor * &constant;
        self.constant(Constant::new(factor.clone(), false), offset)?;
        Ok(Partial {
            item: partial.item,
            factor,
        })
    }

    fn join_constants(
        &mut self,
        left: &Constant,
        operator: Operator,
        right: &Constant,
        offset: usize,
    ) -> Evaluated<'a> {
        let is_whole = left.is_whole && right.is_whole;
        let truncates = operator == Operator::Over && is_whole && self.rules.has_types;
        let number = match operator {
            Operator::Times | Operator::Entrywise | Operator::Matrices => {
                &left.number * &right.number
            }
            Operator::Over if !truncates => {
                return self.constant(
                    Constant::new(&left.number * &reciprocal(&right.number, offset)?, false),
                    offset,
                );
            }
            _ => {
                let (Some(left), Some(right)) = (
                    left.number.to_small_integer(),
                    right.number.to_small_integer(),
                ) else {
                    return Err(Fault::new(
                        offset,
                        "this operator is read only on whole numbers",
                    ));
                };
                reciprocal(&right.into(), offset).or_else(|fault| {
                    if operator == Operator::And {
                        Ok(Number::ZERO)
                    } else {
                        Err(fault)
                    }
                })?;
                Number::from(match operator {
                    Operator::And => left & right,
                    Operator::Over => left / right,
                    Operator::Floor => Integer::div_floor(&left, &right),
                    _ if self.rules.has_signed_remainders => left % right,
                    _ => left.mod_floor(&right),
                })
            }
        };
        let is_unsigned = is_whole && (left.is_unsigned || right.is_unsigned);
        for operand in [left, right] {
            self.constant(
                Constant {
                    is_unsigned,
                    ..operand.clone()
                },
                offset,
            )?;
        }
        self.constant(
            Constant {
                number,
                is_whole,
                is_unsigned,
            },
            offset,
        )
    }

    fn join_others(
        &mut self,
        left: Item<'a>,
        operator: Operator,
        right: Item<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        let are_numbers = [&left, &right]
            .iter()
            .all(|item| matches!(item, Item::Wire(_) | Item::Constant(_)));
        let cause = match (operator, &left, &right) {
            (Operator::Times, ..) if self.rules.entries_may_be_blocks => {
                return self.multiply(left, right, Product::Entrywise, offset);
            }
            (Operator::Times, ..) => return self.multiply(left, right, Product::Own, offset),
            (Operator::Entrywise, ..) => {
                return self.multiply(left, right, Product::Entrywise, offset);
            }
            (Operator::Matrices, Item::Wire(_), Item::Wire(_)) => {
                return self.multiply(left, right, Product::Matrices, offset);
            }
            (Operator::Over, Item::Array(_), Item::Constant(divisor)) => {
                let inverse = self.constant(
                    Constant::new(reciprocal(&divisor.number, offset)?, false),
                    offset,
                )?;
                return self.multiply(inverse, left, Product::Own, offset);
            }
            _ if !are_numbers => return Ok(self.unknown_of(&[left, right], offset, NOT_ENTRIES)),
            (Operator::And, Item::Wire(_), Item::Wire(_)) => {
                self.uses.xor.get_or_insert(offset);
                return self.multiply(left, right, Product::Own, offset);
            }
            (Operator::And | Operator::Remainder, Item::Wire(wire), _)
                if right.as_integer() == Some(if operator == Operator::And { 1 } else { 2 }) =>
            {
                self.uses.remainder.get_or_insert(offset);
                self.objects += 1;
                return Ok(Item::Wire(Wire {
                    is_reduced: true,
                    object: self.objects,
                    ..self.without_minus(*wire, offset)?
                }));
            }
            (Operator::And, ..) => "a mask other than `& 1` is not read",
            (Operator::Remainder, ..) => REMAINDER,
            (Operator::Floor, ..) => FLOOR_DIVISION,
            (Operator::Over, ..) => "only a constant can divide",
            (Operator::Matrices, ..) => "`@` takes no constant; write `*`",
        };
        Err(Fault::new(offset, cause))
    }

    /// The product of two operands.
    pub(super) fn multiply(
        &mut self,
        left: Item<'a>,
        right: Item<'a>,
        product: Product,
        offset: usize,
    ) -> Evaluated<'a> {
        match (&left, &right) {
            (Item::Wire(x), Item::Wire(y)) => {
                let x = self.without_minus(*x, offset)?.signed.value;
                let y = self.without_minus(*y, offset)?.signed.value;
                let value = at(offset, self.builder.push(Op::Multiply(x, y)))?;
                self.uses.add_product(product, offset);
                Ok(self.wire(Signed::plus(value.0)))
            }
            (Item::Wire(_) | Item::Constant(_), Item::Wire(_) | Item::Constant(_)) => {
                self.apply(left, Operator::Times, right, offset)
            }
            (Item::Array(array), other) | (other, Item::Array(array)) => {
                match self.array_times(*array, other, offset)? {
                    Some(item) => Ok(item),
                    None => Ok(self.unknown_of(&[left, right], offset, NOT_ENTRIES)),
                }
            }
            _ => Ok(self.unknown_of(&[left, right], offset, NOT_ENTRIES)),
        }
    }

    /// A table that is scaled, or a list of Python's that is repeated.
    fn array_times(
        &mut self,
        array: Handle,
        factor: &Item<'a>,
        offset: usize,
    ) -> Result<Option<Item<'a>>, Fault> {
        let storage = self.heap[array].storage;
        if self.heap[array].input().is_some() || self.rules.arrays_are_addresses {
            return Ok(None);
        }
        if matches!(storage, Storage::List | Storage::Tuple) {
            let Some(items) = self.heap.items(array, offset)? else {
                return Ok(None);
            };
            return match (factor.as_size(), &items[..]) {
                (Some(times), _) => {
                    self.heap
                        .charge(times.saturating_mul(items.len().max(1)), 0, offset)?;
                    let repeated = std::iter::repeat_n(items, times).flatten().collect();
                    Ok(Some(Item::Array(self.heap.list(storage, repeated))))
                }
                (None, [only @ (Item::Constant(_) | Item::Nothing)])
                    if self.dependence_of(std::slice::from_ref(factor)) == Dependence::Settings =>
                {
                    Ok(Some(self.heap.filled(storage, &[None], only.clone())))
                }
                _ => Ok(None),
            };
        }
        let (Item::Constant(factor), Some(table)) =
            (factor, self.heap.as_table(&Item::Array(array), offset)?)
        else {
            return Ok(None);
        };
        let bits = table
            .entries
            .iter()
            .map(|(_, entry)| entry.bits())
            .max()
            .unwrap_or(0)
            + factor.number.bits();
        at(
            offset,
            at_most("bits in a constant", bits as usize, MAX_BITS as usize),
        )?;
        self.heap.charge(table.entries.len(), 0, offset)?;
        Ok(Some(Item::Array(
            self.heap
                .table(storage, table.scaled(&factor.number).into()),
        )))
    }

    pub(super) fn power(
        &mut self,
        [base, exponent]: &[Expression<'a>; 2],
        offset: usize,
    ) -> Evaluated<'a> {
        const ONLY_NUMBERS: &str = "a power or a superscript is read only on numbers";
        let operands = [self.evaluate(base)?, self.evaluate(exponent)?];
        let (Item::Constant(base), Some(exponent @ -64..=64)) =
            (&operands[0], operands[1].as_integer())
        else {
            return Ok(self.unknown_of(&operands, offset, ONLY_NUMBERS));
        };
        let factor = if exponent < 0 {
            reciprocal(&base.number, offset)?
        } else {
            base.number.clone()
        };
        let mut power = Number::ONE;
        for _ in 0..exponent.abs() {
            power = &power * &factor;
            self.constant(Constant::new(power.clone(), false), offset)?;
        }
        self.constant(Constant::new(power, base.is_whole && exponent >= 0), offset)
    }

    /// `left << right`, which scales by a power of 2.
    pub(super) fn shift_left(
        &mut self,
        left: Item<'a>,
        right: Item<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        let left = self.operand(left, offset)?;
        // JavaScript first cuts a number to 32 bits.
        let is_exact =
            !self.rules.cuts_before_shift || left.as_integer().is_some_and(|left| left.abs() < 2);
        match right.as_size() {
            Some(bits @ 0..=30) if is_exact => {
                if matches!(left, Item::Wire(_)) {
                    self.uses.shift.get_or_insert(offset);
                }
                self.apply(left, Operator::Times, Item::whole(1 << bits), offset)
            }
            _ => Ok(self.unknown_of(
                &[left, right],
                offset,
                "this shift may lose bits; write it as a product",
            )),
        }
    }
}

fn reciprocal(number: &Number, offset: usize) -> Result<Number, Fault> {
    number
        .reciprocal()
        .ok_or_else(|| Fault::new(offset, "a division by zero"))
}
