//! Assigns each line to a leg, finds where the basis changes meet the core, and counts.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::{Leg, Number, Op, Program, Rejection, Spec, Value};

/// The operations in one part of a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Tally {
    /// Lines ±x ± y.
    pub additions: usize,
    /// Products with a constant other than ±1.
    pub scalings: usize,
    /// Lines that only negate.
    pub negations: usize,
}

/// The totals of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Counts {
    /// Products.
    pub rank: usize,
    /// Additions in the core.
    pub additions: usize,
    /// Negations in the core.
    pub negations: usize,
    /// Scalings in the core.
    pub scalings: usize,
    /// Additions in the basis changes.
    pub basis_additions: usize,
}

/// Which leg each value belongs to.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub inputs: usize,
    /// `None` for a value made of zeros alone. Products belong to W.
    pub legs: Vec<Option<Leg>>,
}

impl Layout {
    /// Fails unless the program is three linear programs joined by products of a U value and a V
    /// value.
    pub fn new(spec: &Spec, program: &Program) -> Result<Self, Rejection> {
        let inputs = spec.inputs();
        let owner = |input| {
            if spec.inputs_of(Leg::U).contains(&input) {
                Leg::U
            } else {
                Leg::V
            }
        };
        let mut legs: Vec<Option<Leg>> = (0..inputs).map(|input| Some(owner(input))).collect();
        for (line, op) in program.lines.iter().enumerate() {
            let fault = |what| Rejection::NotBilinear { line, what };
            let leg = match op {
                Op::Zero => None,
                Op::Scale(_, x) => legs[x.0],
                Op::Add(x, y) => match (legs[x.value.0], legs[y.value.0]) {
                    (Some(one), Some(other)) if one != other => {
                        return Err(fault("adds values of two different legs"));
                    }
                    (one, other) => one.or(other),
                },
                Op::Multiply(x, y) => match (spec.is_bilinear(), legs[x.0], legs[y.0]) {
                    (true, None | Some(Leg::U), None | Some(Leg::V)) => Some(Leg::W),
                    _ => return Err(fault("does not multiply a form in A by a form in B")),
                },
            };
            legs.push(leg);
        }
        Ok(Self { inputs, legs })
    }

    /// The values of a leg that cross between its basis change and the core, in increasing order.
    pub fn interface(&self, program: &Program, leg: Leg) -> Vec<Value> {
        let core = program.core_lines();
        let cut = if leg == Leg::W { core.end } else { core.start };
        let read = program.lines[cut..]
            .iter()
            .flat_map(Op::operands)
            .chain(program.outputs.iter().copied());
        let crossing: BTreeSet<Value> = read
            .filter(|value| value.0 < self.inputs + cut && self.legs[value.0] == Some(leg))
            .collect();
        crossing.into_iter().collect()
    }

    /// Why the lines outside the core are not square linear maps, if they are not.
    ///
    /// The legs of a correct scheme have full rank, so its square maps are invertible.
    pub fn basis_fault(&self, spec: &Spec, program: &Program) -> Option<String> {
        let core = program.core.as_ref()?;
        for (line, op) in program
            .lines
            .iter()
            .enumerate()
            .filter(|(line, _)| !core.contains(line))
        {
            let leg = self.legs[self.inputs + line];
            if matches!(op, Op::Multiply(..)) {
                return Some("a product stands outside the core".into());
            }
            if line >= core.end && matches!(leg, Some(Leg::U | Leg::V)) {
                return Some("a line after the core works on the inputs".into());
            }
        }
        spec.legs().iter().find_map(|&leg| {
            let width = self.interface(program, leg).len();
            let side = if leg == Leg::W {
                spec.outputs()
            } else {
                spec.inputs_of(leg).len()
            };
            (width > side).then(|| {
                format!(
                    "the basis change of {leg} is not square ({width} values for {side} entries)"
                )
            })
        })
    }

    /// For each leg, the most additions on a path through its core.
    pub fn depths(&self, program: &Program) -> [usize; 3] {
        let mut depths = vec![0; self.legs.len()];
        let mut deepest = [0; 3];
        for line in program.core_lines() {
            let op = &program.lines[line];
            let value = self.inputs + line;
            if !matches!(op, Op::Multiply(..)) {
                depths[value] = op
                    .operands()
                    .map(|operand| depths[operand.0])
                    .max()
                    .unwrap_or(0)
                    + usize::from(matches!(op, Op::Add(..)));
                let leg = self.legs[value].unwrap_or(Leg::U) as usize;
                deepest[leg] = deepest[leg].max(depths[value]);
            }
        }
        deepest
    }

    /// The operations of each leg: in the core, and in the basis change.
    pub fn tallies(&self, spec: &Spec, program: &Program) -> Vec<[Tally; 2]> {
        let mut tallies = vec![[Tally::default(); 2]; spec.legs().len()];
        let core = program.core_lines();
        for (line, op) in program.lines.iter().enumerate() {
            let leg = self.legs[self.inputs + line].unwrap_or(Leg::U);
            let tally = &mut tallies[leg as usize][usize::from(!core.contains(&line))];
            match op {
                Op::Add(..) => tally.additions += 1,
                Op::Scale(constant, _) if !constant.is_unit() => tally.scalings += 1,
                Op::Scale(constant, _) if *constant != Number::ONE => tally.negations += 1,
                _ => {}
            }
        }
        tallies
    }
}
