//! Comparisons, logic and ranges. A condition is true, false or unknown.

use std::cmp::Ordering;

use super::Interpreter;
use super::heap::{Rest, Role};
use super::items::{Constant, Data, Evaluated, Item, Unknown};
use crate::code::run::Dependence;
use crate::code::tree::{Expression, Sign, Storage};
use crate::text::source::Fault;

/// Each operand after the first, with the sign before it.
type Others<'e, 'a> = &'e [(Sign, Expression<'a>)];

/// Whether the code holds `constant` as it is, beside `other`. A float rounds 0.1, and beside an
/// unsigned number one below 0 wraps.
fn is_plain(constant: &Constant, other: &Constant) -> bool {
    let is_dyadic = constant.number.to_ratio().denom().magnitude().count_ones() == 1;
    is_dyadic && !(constant.number.is_negative() && other.is_unsigned)
}

impl<'a> Interpreter<'_, 'a> {
    /// Whether `item` counts as true, if that is known.
    pub(super) fn truth(&mut self, item: &Item<'a>, offset: usize) -> Result<bool, Unknown<'a>> {
        let is_array = |role: Role| role == Role::Array && !self.rules.has_only_matrices;
        match item {
            Item::Truth(truth) => return Ok(*truth),
            Item::Nothing => return Ok(false),
            Item::Constant(constant) => return Ok(!constant.number.is_zero()),
            Item::Array(handle)
                if self.heap[*handle]
                    .input()
                    .is_some_and(|input| is_array(input.role)) =>
            {
                return Ok(true);
            }
            Item::Array(handle)
                if self.rules.arrays_are_addresses && self.heap[*handle].input().is_none() =>
            {
                return Ok(true);
            }
            Item::Unknown(unknown) if unknown.data.is_none() => return Err(unknown.clone()),
            _ => {}
        }
        let dependence = match item {
            Item::Array(_) => self.dependence_of(std::slice::from_ref(item)),
            _ => self
                .dependence_of(std::slice::from_ref(item))
                .max(Dependence::Inputs),
        };
        Err(Unknown {
            fault: Fault::new(offset, "this condition is not known"),
            dependence,
            data: None,
        })
    }

    pub(super) fn choice(
        &mut self,
        [condition, then, otherwise]: &[Expression<'a>; 3],
    ) -> Evaluated<'a> {
        let tested = self
            .look_at(std::slice::from_ref(condition))?
            .swap_remove(0);
        match self.truth(&tested, condition.offset) {
            Ok(true) => self.evaluate(then),
            Ok(false) => self.evaluate(otherwise),
            Err(unknown) => {
                let mut operands = vec![Item::Unknown(unknown)];
                for branch in [then, otherwise] {
                    operands.extend(self.look_at(std::slice::from_ref(branch))?);
                }
                Ok(self.unknown_of(&operands, condition.offset, ""))
            }
        }
    }

    pub(super) fn chain(
        &mut self,
        first: &Expression<'a>,
        others: Others<'_, 'a>,
    ) -> Evaluated<'a> {
        let offset = first.offset;
        match others[0].0 {
            Sign::Or => self.logic(first, others, true),
            Sign::And => self.logic(first, others, false),
            Sign::Left | Sign::Right => self.shifts(first, others),
            sign => {
                let mut operands = self.look_at(std::slice::from_ref(first))?;
                for (_, operand) in others {
                    operands.extend(self.look_at(std::slice::from_ref(operand))?);
                }
                let known = match sign {
                    Sign::Below | Sign::Through => self.range(sign, &operands),
                    _ if others.len() > 1 && !self.rules.chains_comparisons => None,
                    _ => self
                        .comparisons(&operands, others, offset)?
                        .map(Item::Truth),
                };
                Ok(known.unwrap_or_else(|| self.unknown_condition(&operands, offset)))
            }
        }
    }

    fn unknown_condition(&mut self, operands: &[Item<'a>], offset: usize) -> Item<'a> {
        let is_data =
            |operand: &Item| matches!(operand, Item::Unknown(unknown) if unknown.data.is_some());
        let least = if operands.iter().any(is_data) {
            Dependence::Inputs
        } else {
            Dependence::Settings
        };
        let fault = Fault::new(
            offset,
            "a comparison or a range is read only between constants",
        );
        Item::unknown(fault, self.dependence_of(operands).max(least))
    }

    /// Operands between `or`, which ends at the first that is true, or between `and`, which ends at
    /// the first false one.
    fn logic(
        &mut self,
        first: &Expression<'a>,
        others: Others<'_, 'a>,
        ends_at: bool,
    ) -> Evaluated<'a> {
        let mut unknowns = Vec::new();
        let mut last = Item::Nothing;
        for operand in [first]
            .into_iter()
            .chain(others.iter().map(|(_, operand)| operand))
        {
            last = self.look_at(std::slice::from_ref(operand))?.swap_remove(0);
            match self.truth(&last, operand.offset) {
                Ok(truth) if truth != ends_at => continue,
                // The condition is settled, though not by the sizes, so it is no guard on them.
                Ok(_) if !unknowns.is_empty() => {
                    unknowns.push(Item::unknown(
                        Fault::new(operand.offset, "this condition is not known"),
                        Dependence::Inputs,
                    ));
                }
                Ok(_) => {}
                Err(unknown) => {
                    unknowns.push(Item::Unknown(unknown));
                    continue;
                }
            }
            break;
        }
        if !unknowns.is_empty() {
            return Ok(self.unknown_of(&unknowns, first.offset, ""));
        }
        // In Python and JavaScript the value is the last operand itself, which is followed only as
        // a truth.
        Ok(self
            .truth(&last, first.offset)
            .map_or_else(Item::Unknown, Item::Truth))
    }

    fn comparisons(
        &mut self,
        operands: &[Item<'a>],
        others: Others<'_, 'a>,
        offset: usize,
    ) -> Result<Option<bool>, Fault> {
        for (pair, (sign, _)) in operands.windows(2).zip(others) {
            let order = self.order(&pair[0], &pair[1], offset)?;
            let are_numbers = matches!(pair, [Item::Constant(_), Item::Constant(_)]);
            let holds = match *sign {
                Sign::Equal => order.map(Ordering::is_eq),
                Sign::Unequal => order.map(Ordering::is_ne),
                Sign::Less if are_numbers => order.map(Ordering::is_lt),
                Sign::Greater if are_numbers => order.map(Ordering::is_gt),
                Sign::AtMost if are_numbers => order.map(Ordering::is_le),
                Sign::AtLeast if are_numbers => order.map(Ordering::is_ge),
                _ => None,
            };
            if holds != Some(true) {
                return Ok(holds);
            }
        }
        Ok(Some(true))
    }

    /// How two items compare, if that is known. Only for numbers does it say more than whether they
    /// are equal.
    fn order(
        &mut self,
        left: &Item<'a>,
        right: &Item<'a>,
        offset: usize,
    ) -> Result<Option<Ordering>, Fault> {
        let equal_if = |are_equal: bool| {
            Some(if are_equal {
                Ordering::Equal
            } else {
                Ordering::Less
            })
        };
        Ok(match (left, right) {
            (Item::Constant(left), Item::Constant(right))
                if is_plain(left, right) && is_plain(right, left) =>
            {
                Some(left.number.to_ratio().cmp(&right.number.to_ratio()))
            }
            (Item::Truth(left), Item::Truth(right)) => equal_if(left == right),
            (Item::Nothing, Item::Nothing) if !self.rules.has_two_nothings => equal_if(true),
            (Item::Nothing, Item::Array(handle)) | (Item::Array(handle), Item::Nothing)
                if !self.is_setting(*handle) =>
            {
                equal_if(false)
            }
            (Item::Array(one), Item::Array(other))
                if [one, other]
                    .iter()
                    .all(|&&each| self.heap[each].storage == Storage::Tuple) =>
            {
                match (
                    self.heap.as_table(left, offset)?,
                    self.heap.as_table(right, offset)?,
                ) {
                    (Some(one), Some(other)) => {
                        equal_if(one.sides == other.sides && one.entries == other.entries)
                    }
                    _ => None,
                }
            }
            _ => None,
        })
    }

    /// The numbers of `start..end`, `start..=last`, `start:last` or `start:step:last`.
    fn range(&mut self, sign: Sign, operands: &[Item<'a>]) -> Option<Item<'a>> {
        let numbers: Vec<i64> = operands
            .iter()
            .map(Item::as_integer)
            .collect::<Option<_>>()?;
        match (sign, &numbers[..]) {
            (Sign::Below, &[start, end]) => self.counting(start, end, 1),
            (_, &[start, last]) => self.counting(start, last + 1, 1),
            (Sign::Through, &[start, step, last]) if self.rules.has_only_matrices => {
                self.counting(start, last + step.signum(), step)
            }
            _ => None,
        }
    }

    /// The numbers from `start` in steps of `step`, up to and without `end`.
    pub(super) fn counting(&mut self, start: i64, end: i64, step: i64) -> Option<Item<'a>> {
        let length = (end - start + step - step.signum())
            .checked_div(step)?
            .max(0);
        Some(Item::Array(self.heap.make(
            Storage::Tuple,
            Some(length as usize),
            Rest::Counting { start, step },
        )))
    }

    /// Shifts, or what C++ prints and reads with the same signs.
    fn shifts(&mut self, first: &Expression<'a>, others: Others<'_, 'a>) -> Evaluated<'a> {
        let mut item = self.evaluate(first)?;
        for (sign, operand) in others {
            match (&item, *sign) {
                (Item::Library(stream), Sign::Left)
                    if matches!(&**stream, "cout" | "cerr" | "clog") =>
                {
                    self.look_at(std::slice::from_ref(operand))?;
                }
                (Item::Library(stream), Sign::Right) if &**stream == "cin" => {
                    self.bind(operand, Item::data(operand.offset, Data::default()))?
                }
                (_, Sign::Left) => {
                    let bits = self.evaluate(operand)?;
                    item = self.shift_left(item, bits, operand.offset)?;
                }
                _ => {
                    let operands = [item, self.evaluate(operand)?];
                    item = match (operands[0].as_integer(), operands[1].as_size()) {
                        (Some(number), Some(bits @ 0..=30)) => Item::whole(number >> bits),
                        _ => self.unknown_of(
                            &operands,
                            operand.offset,
                            "a right shift drops bits, which is not linear",
                        ),
                    };
                }
            }
        }
        Ok(item)
    }
}
