//! Rids a program of sums −x − y, which count as one addition but need a negation in code.
//!
//! A sum can be held with the opposite sign for free, if each line that reads it changes a sign in
//! turn. A product passes the change on. That may leave another line with two minuses, so the
//! changes are chained, for a few steps.

use fewadds_certificates::{Number, Op, Program, Ring, Value, Verified};
use fewadds_readers::Result;

/// The most sums that change their sign for one line.
const LONGEST_CHAIN: usize = 6;

struct Signs {
    inputs: usize,
    program: Program,
    /// For each value, the values whose lines read it.
    readers: Vec<Vec<Value>>,
    is_output: Vec<bool>,
}

/// `verified` with the same counts, and as few sums of two negative terms as are easily had. A
/// program that has negations of its own stays as it is written.
pub(super) fn with_fewer_minuses(verified: &Verified) -> Result<Verified> {
    let mut signs = Signs::of(verified);
    let lines = signs.inputs..signs.readers.len();
    let faults: Vec<Value> = lines
        .map(Value)
        .filter(|&sum| signs.has_two_minuses(sum))
        .collect();
    let mut constants = verified.program().constants();
    let negates_anyway = constants.any(|(_, constant)| *constant == -&Number::ONE);
    if faults.is_empty() || negates_anyway || verified.ring() == Ring::F2 {
        return Ok(verified.clone());
    }
    for fault in faults {
        signs.mend(vec![fault], &mut Vec::new());
    }
    Ok(Verified::new(
        verified.spec().clone(),
        verified.ring(),
        signs.program,
    )?)
}

impl Signs {
    fn of(verified: &Verified) -> Self {
        let inputs = verified.spec().inputs();
        let program = verified.program().clone();
        let mut readers = vec![Vec::new(); inputs + program.lines.len()];
        for (line, op) in program.lines.iter().enumerate() {
            for operand in op.operands() {
                readers[operand.0].push(Value(inputs + line));
            }
        }
        let mut is_output = vec![false; readers.len()];
        for output in &program.outputs {
            is_output[output.0] = true;
        }
        for list in &mut readers {
            list.dedup();
        }
        Self {
            inputs,
            program,
            readers,
            is_output,
        }
    }

    fn op(&self, value: Value) -> Option<&Op> {
        self.program.lines.get(value.0.checked_sub(self.inputs)?)
    }

    fn has_two_minuses(&self, value: Value) -> bool {
        matches!(self.op(value), Some(Op::Add(x, y)) if x.negative && y.negative)
    }

    /// Gives each of `sums` a plus, or changes nothing. `chain` has the sums that are changed.
    fn mend(&mut self, mut sums: Vec<Value>, chain: &mut Vec<Value>) -> bool {
        sums.retain(|&sum| self.has_two_minuses(sum));
        let Some(&fault) = sums.first() else {
            return true;
        };
        if chain.len() == LONGEST_CHAIN {
            return false;
        }
        for candidate in self.candidates(fault) {
            if chain.contains(&candidate) || !self.may_change(candidate) {
                continue;
            }
            let touched = self.change(candidate);
            chain.push(candidate);
            if self.mend([&sums[..], &touched].concat(), chain) {
                return true;
            }
            chain.pop();
            self.change(candidate);
        }
        false
    }

    /// The sums whose change of sign changes one in the line of `fault`.
    fn candidates(&self, fault: Value) -> Vec<Value> {
        let mut candidates = vec![fault];
        for operand in self.op(fault).into_iter().flat_map(Op::operands) {
            match self.op(operand) {
                Some(Op::Multiply(left, right)) => candidates.extend([*left, *right]),
                _ => candidates.push(operand),
            }
        }
        candidates.retain(|&value| matches!(self.op(value), Some(Op::Add(..))));
        candidates
    }

    /// Whether only sums read `value` in the end, so that they can take up its sign.
    fn may_change(&self, value: Value) -> bool {
        let takes_sign = |reader: &Value| match self.op(*reader) {
            Some(Op::Add(..)) => true,
            Some(Op::Multiply(..)) => self.may_change(*reader),
            _ => false,
        };
        !self.is_output[value.0] && self.readers[value.0].iter().all(takes_sign)
    }

    /// Holds `value` with the opposite sign, and returns the sums that have changed for it.
    fn change(&mut self, value: Value) -> Vec<Value> {
        let mut touched = vec![value];
        if let Op::Add(x, y) = &mut self.program.lines[value.0 - self.inputs] {
            *x = -*x;
            *y = -*y;
        }
        for reader in self.readers[value.0].clone() {
            let Op::Add(x, y) = &mut self.program.lines[reader.0 - self.inputs] else {
                touched.extend(self.change(reader));
                continue;
            };
            *x = x.negated_if(x.value == value);
            *y = y.negated_if(y.value == value);
            touched.push(reader);
        }
        touched
    }
}
