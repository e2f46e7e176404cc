//! The sums, scalings and products of a listing: each one on values of the program becomes a line.

use fewadds_certificates::limits::{MAX_BITS, at_most};
use fewadds_certificates::{Number, Op, Rejection, Signed};
use num_integer::Integer;

use super::state::{Evaluated, Listing, Term};
use crate::code::names::{Name, side_by_side};
use crate::code::run::undefined;
use crate::code::tree::{AFFINE, Change, Expression, Operator, REMAINDER};
use crate::text::source::Fault;

const NOT_ENTRIES: &str = "this works on whole arrays or on something that is no number, and only single entries are followed";

fn at<T>(offset: usize, result: Result<T, Rejection>) -> Result<T, Fault> {
    result.map_err(|rejection| Fault::new(offset, rejection))
}

fn constant<'a>(number: Number, offset: usize) -> Evaluated<'a> {
    at(
        offset,
        at_most(
            "bits in a constant",
            number.bits() as usize,
            MAX_BITS as usize,
        ),
    )?;
    Ok(Term::Constant(number))
}

fn reciprocal(number: &Number, offset: usize) -> Result<Number, Fault> {
    number
        .reciprocal()
        .ok_or_else(|| Fault::new(offset, "a division by zero"))
}

fn as_integer(term: &Term) -> Option<i64> {
    match term {
        Term::Constant(number) => number.to_small_integer(),
        _ => None,
    }
}

/// The constant by which `operator` and `right` scale what stands before them, if they do.
fn factor_of(operator: Operator, right: &Term, offset: usize) -> Result<Option<Number>, Fault> {
    match (operator, right) {
        (Operator::Over, Term::Constant(number)) => reciprocal(number, offset).map(Some),
        (Operator::Times | Operator::Entrywise | Operator::Matrices, Term::Constant(number)) => {
            Ok(Some(number.clone()))
        }
        _ => Ok(None),
    }
}

impl<'a> Listing<'_, 'a> {
    pub(super) fn without_minus(&mut self, term: Term<'a>, offset: usize) -> Evaluated<'a> {
        let Term::Wire(signed, is_reduced) = term else {
            return Ok(term);
        };
        let value = at(offset, self.run.builder.settle(signed, self.fresh))?;
        Ok(Term::Wire(Signed::plus(value.0), is_reduced))
    }

    /// What `term` is in a sum or a product.
    pub(super) fn operand(&mut self, term: Term<'a>, offset: usize) -> Evaluated<'a> {
        match term {
            Term::Symbol(name) if self.is_entry(&name) => Ok(self.read_input(name, offset)),
            Term::Symbol(name) => self.side_by_side(&name, offset),
            other => Ok(other),
        }
    }

    pub(super) fn operand_of(&mut self, expression: &Expression<'a>) -> Evaluated<'a> {
        let term = self.evaluate(expression)?;
        self.operand(term, expression.offset)
    }

    /// The product that a name is, if it is a run of names with nothing between them.
    fn side_by_side(&mut self, name: &Name<'a>, offset: usize) -> Evaluated<'a> {
        let parts = side_by_side(name.word);
        if parts.len() < 2 || !name.indices.is_empty() {
            return Err(undefined(name, offset));
        }
        let mut product = Term::Constant(Number::ONE);
        for part in parts {
            let factor = self.look_up(part, offset)?;
            let factor = self
                .operand(factor, offset)
                .map_err(|_| undefined(name, offset))?;
            product = self.apply(product, Operator::Times, factor, offset)?;
        }
        Ok(product)
    }

    pub(super) fn sum(&mut self, terms: &[(bool, Expression<'a>)], offset: usize) -> Evaluated<'a> {
        let mut operands = Vec::with_capacity(terms.len());
        for (is_subtracted, term) in terms {
            operands.push((*is_subtracted, self.operand_of(term)?));
        }
        if let [(true, array @ (Term::List(_) | Term::Table(_)))] = &operands[..] {
            return self.scaled(array.clone(), &-&Number::ONE, offset);
        }
        self.add(operands, false, offset)
    }

    pub(super) fn xor(&mut self, terms: &[Expression<'a>], offset: usize) -> Evaluated<'a> {
        let mut operands = Vec::with_capacity(terms.len());
        for term in terms {
            operands.push((false, self.operand_of(term)?));
        }
        self.add(operands, true, offset)
    }

    /// The sum or the XOR of operands, each with whether it is subtracted.
    fn add(&mut self, terms: Vec<(bool, Term<'a>)>, is_xor: bool, offset: usize) -> Evaluated<'a> {
        let mut sum = Number::ZERO;
        let mut wires = Vec::with_capacity(terms.len());
        let mut is_reduced = is_xor;
        for (is_subtracted, term) in &terms {
            match term {
                Term::Constant(number) if is_xor && !number.is_zero() => {
                    return Err(Fault::new(offset, AFFINE));
                }
                Term::Constant(number) => {
                    sum = &sum
                        + &if *is_subtracted {
                            -number
                        } else {
                            number.clone()
                        };
                    constant(sum.clone(), offset)?;
                }
                Term::Wire(wire, is_own_reduced) => {
                    wires.push(wire.negated_if(*is_subtracted));
                    is_reduced &= is_own_reduced;
                }
                _ => {
                    let operands: Vec<Term> = terms.iter().map(|(_, term)| term.clone()).collect();
                    return Ok(self.unknown_of(&operands, offset, NOT_ENTRIES));
                }
            }
        }
        if wires.is_empty() {
            return Ok(Term::Constant(sum));
        }
        if !sum.is_zero() {
            return Err(Fault::new(offset, AFFINE));
        }
        let first_use = if is_xor {
            &mut self.run.xor
        } else {
            &mut self.run.arithmetic
        };
        first_use.get_or_insert(offset);
        Ok(Term::Wire(
            at(offset, self.run.builder.sum(&wires))?,
            is_reduced,
        ))
    }

    /// Constants next to one value are one scaling, as in `3 * x / 2`, unless a denominator would
    /// cancel.
    pub(super) fn product(&mut self, factors: &[(Operator, Expression<'a>)]) -> Evaluated<'a> {
        let mut term = self.operand_of(&factors[0].1)?;
        let mut pending = Number::ONE;
        for (operator, factor) in &factors[1..] {
            let offset = factor.offset;
            let mut right = self.operand_of(factor)?;
            if matches!((&term, &right), (Term::Constant(_), Term::Wire(..)))
                && *operator == Operator::Times
            {
                std::mem::swap(&mut term, &mut right);
            }
            match factor_of(*operator, &right, offset)? {
                Some(number) if matches!(term, Term::Wire(..)) => {
                    let [x, y] = [pending.to_ratio(), number.to_ratio()];
                    if x.numer().gcd(y.denom()) != 1.into() || y.numer().gcd(x.denom()) != 1.into()
                    {
                        term = self.scaled(
                            term,
                            &std::mem::replace(&mut pending, Number::ONE),
                            offset,
                        )?;
                    }
                    pending = &pending * &number;
                    constant(pending.clone(), offset)?;
                }
                _ => {
                    term =
                        self.scaled(term, &std::mem::replace(&mut pending, Number::ONE), offset)?;
                    term = self.apply(term, *operator, right, offset)?;
                }
            }
        }
        self.scaled(term, &pending, factors[0].1.offset)
    }

    fn scaled(&mut self, term: Term<'a>, factor: &Number, offset: usize) -> Evaluated<'a> {
        match &term {
            _ if *factor == Number::ONE => Ok(term),
            Term::Constant(number) => constant(number * factor, offset),
            Term::Wire(..) if factor.is_zero() => Ok(Term::Constant(Number::ZERO)),
            Term::Wire(wire, _) => {
                self.run.arithmetic.get_or_insert(offset);
                if !factor.is_unit() {
                    self.run.scaling.get_or_insert(offset);
                }
                Ok(Term::Wire(
                    at(offset, self.run.builder.scale(factor, *wire))?,
                    false,
                ))
            }
            _ => {
                let Some(table) = term.as_table() else {
                    return Ok(self.unknown_of(&[term], offset, NOT_ENTRIES));
                };
                self.charge(table.entries.len(), 0, offset)?;
                let table = table.scaled(factor);
                for (_, entry) in &table.entries {
                    constant(entry.clone(), offset)?;
                }
                Ok(Term::Table(table.into()))
            }
        }
    }

    /// `left`, an `operator` of products, and `right`, which are operands.
    pub(super) fn apply(
        &mut self,
        left: Term<'a>,
        operator: Operator,
        right: Term<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        if let Some(factor) = factor_of(operator, &right, offset)? {
            return self.scaled(left, &factor, offset);
        }
        let is_product = matches!(
            operator,
            Operator::Times | Operator::Entrywise | Operator::Matrices
        );
        let modulus = if operator == Operator::And { 1 } else { 2 };
        let cause = match (&left, &right) {
            (Term::Constant(factor), _) if is_product => return self.scaled(right, factor, offset),
            (Term::Wire(..), Term::Wire(..)) if is_product || operator == Operator::And => {
                if !is_product {
                    self.run.xor.get_or_insert(offset);
                }
                return self.multiply([left, right], offset);
            }
            (Term::Wire(wire, _), _)
                if operator != Operator::Over && as_integer(&right) == Some(modulus) =>
            {
                self.run.remainder.get_or_insert(offset);
                return self.without_minus(Term::Wire(*wire, true), offset);
            }
            (Term::Wire(..) | Term::Constant(_), Term::Wire(..) | Term::Constant(_)) => {
                match operator {
                    Operator::And => "a mask other than `& 1` is not read",
                    Operator::Over => "only a constant can divide",
                    _ => REMAINDER,
                }
            }
            _ => return Ok(self.unknown_of(&[left, right], offset, NOT_ENTRIES)),
        };
        Err(Fault::new(offset, cause))
    }

    fn multiply(&mut self, wires: [Term<'a>; 2], offset: usize) -> Evaluated<'a> {
        let mut values = Vec::new();
        for wire in wires {
            if let Term::Wire(signed, _) = self.without_minus(wire, offset)? {
                values.push(signed.value);
            }
        }
        self.run.has_products = true;
        let value = at(
            offset,
            self.run.builder.push(Op::Multiply(values[0], values[1])),
        )?;
        Ok(Term::Wire(Signed::plus(value.0), false))
    }

    pub(super) fn power(
        &mut self,
        [base, exponent]: &[Expression<'a>; 2],
        offset: usize,
    ) -> Evaluated<'a> {
        let operands = [self.evaluate(base)?, self.evaluate(exponent)?];
        let (Term::Constant(base), Some(exponent @ -64..=64)) =
            (&operands[0], as_integer(&operands[1]))
        else {
            return Err(Fault::new(
                offset,
                "a power or a superscript is read only on numbers",
            ));
        };
        let factor = if exponent < 0 {
            reciprocal(base, offset)?
        } else {
            base.clone()
        };
        let mut power = Term::Constant(Number::ONE);
        for _ in 0..exponent.abs() {
            power = self.scaled(power, &factor, offset)?;
        }
        Ok(power)
    }

    pub(super) fn shift(&mut self, operands: [Term<'a>; 2], offset: usize) -> Evaluated<'a> {
        match as_integer(&operands[1]) {
            Some(bits @ 0..=30) => {
                self.scaled(operands[0].clone(), &(1_i64 << bits).into(), offset)
            }
            _ => Ok(self.unknown_of(
                &operands,
                offset,
                "this shift may lose bits; write it as a product",
            )),
        }
    }

    /// What `+=` or its like makes of two operands.
    pub(super) fn changed(
        &mut self,
        old: Term<'a>,
        change: Change,
        other: Term<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        let new = match change {
            Change::Shift => self.shift([old, other], offset)?,
            Change::By(operator) => self.apply(old, operator, other, offset)?,
            _ => self.add(
                vec![(false, old), (change == Change::Subtract, other)],
                change == Change::Xor,
                offset,
            )?,
        };
        self.without_minus(new, offset)
    }
}
