//! Straight-line programs: one operation to a line.

use std::ops::{Neg, Range};

use crate::algebra::limits::{MAX_DIGITS, MAX_LINES, MAX_RANK, at_most};
use crate::{Basis, Number, Rejection};

/// An input or the result of a line. The inputs are numbered first, then the lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub usize);

/// A value with a sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signed {
    /// The value.
    pub value: Value,
    /// Whether it is negated.
    pub negative: bool,
}

impl Signed {
    /// `+value`.
    pub fn plus(value: usize) -> Self {
        Self {
            value: Value(value),
            negative: false,
        }
    }

    /// This value, negated if `negate` is set.
    pub fn negated_if(self, negate: bool) -> Self {
        Self {
            value: self.value,
            negative: self.negative != negate,
        }
    }

    /// What this operand becomes where each value is replaced by its entry in `values`. `None` is
    /// zero.
    pub fn among(self, values: &[Option<Self>]) -> Option<Self> {
        values[self.value.0].map(|x| x.negated_if(self.negative))
    }
}

impl Neg for Signed {
    type Output = Self;

    fn neg(self) -> Self {
        self.negated_if(true)
    }
}

/// What one line computes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Op {
    /// 0, which is free.
    Zero,
    /// An addition, ±x ± y.
    Add(Signed, Signed),
    /// A constant times a value: a negation for −1, a free copy for 1, and otherwise a scaling.
    Scale(Number, Value),
    /// A product of two values, in this order.
    Multiply(Value, Value),
}

impl Op {
    /// The values that the line reads.
    pub fn operands(&self) -> impl Iterator<Item = Value> + use<> {
        let pair = match self {
            Self::Zero => [None, None],
            Self::Add(x, y) => [Some(x.value), Some(y.value)],
            Self::Scale(_, x) => [Some(*x), None],
            Self::Multiply(x, y) => [Some(*x), Some(*y)],
        };
        pair.into_iter().flatten()
    }
}

/// A program that nobody has checked yet. See the crate's example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    /// The lines, in the order in which they run.
    pub lines: Vec<Op>,
    /// The value of each output.
    pub outputs: Vec<Value>,
    /// In a free basis, the lines of the core; those before and after it change the basis.
    pub core: Option<Range<usize>>,
}

impl Program {
    /// A program in a fixed basis.
    pub fn fixed(lines: Vec<Op>, outputs: Vec<Value>) -> Self {
        Self {
            lines,
            outputs,
            core: None,
        }
    }

    /// The basis model that the program asks for.
    pub fn basis(&self) -> Basis {
        if self.core.is_some() {
            Basis::Free
        } else {
            Basis::Fixed
        }
    }

    /// The lines that count.
    pub fn core_lines(&self) -> Range<usize> {
        self.core.clone().unwrap_or(0..self.lines.len())
    }

    /// Each constant with its line.
    pub fn constants(&self) -> impl Iterator<Item = (usize, &Number)> {
        self.lines
            .iter()
            .enumerate()
            .filter_map(|(line, op)| match op {
                Op::Scale(constant, _) => Some((line, constant)),
                _ => None,
            })
    }

    /// Checks the sizes, and that each value is defined before it is used.
    pub(crate) fn check_structure(&self, inputs: usize, outputs: usize) -> Result<(), Rejection> {
        at_most("lines in a program", self.lines.len(), MAX_LINES)?;
        let rank = self
            .lines
            .iter()
            .filter(|op| matches!(op, Op::Multiply(..)))
            .count();
        at_most("products", rank, MAX_RANK)?;
        for (line, op) in self.lines.iter().enumerate() {
            if op.operands().any(|operand| operand.0 >= inputs + line) {
                return Err(Rejection::Undefined { line });
            }
        }
        // A longer constant could be saved, but never read again.
        for (_, constant) in self
            .constants()
            .filter(|(_, constant)| constant.bits() > 64)
        {
            at_most(
                "characters in a number",
                constant.to_string().len(),
                MAX_DIGITS,
            )?;
        }
        let core = self.core_lines();
        let values = inputs + self.lines.len();
        if self.outputs.len() != outputs || self.outputs.iter().any(|output| output.0 >= values) {
            return Err(Rejection::Malformed(format!(
                "the program must define {outputs} outputs"
            )));
        }
        if core.start > core.end || core.end > self.lines.len() {
            return Err(Rejection::Malformed(
                "the core lies outside the program".into(),
            ));
        }
        Ok(())
    }
}
