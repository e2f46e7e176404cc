//! A program as the solvers see it, and the way back to one that the kernel checks.
//!
//! In a plan every leg is *tall*: it maps the entries of its matrix to one value for each product.
//! W is transposed on the way in and on the way out, so all three are searched alike.

use std::collections::HashSet;

use fewadds_certificates::{
    Basis, Circuit, Gate, Leg, LegProgram, Matrix, Number, Op, Program, Rejection, Ring, Signed,
    Spec, Value, Verified,
};

use crate::support::circuits::{is_integral, live_values, matrix_over, tidy, transpose};
use crate::support::failure::Failure;
use crate::support::objective::{Cost, Objective};

/// A tall program for each leg.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub spec: Spec,
    pub ring: Ring,
    pub basis: Basis,
    pub legs: Vec<LegProgram>,
}

/// Refuses a basis model in which the kernel would count no program for the goal of `input`.
pub(crate) fn check_basis(input: &Verified, basis: Basis) -> Result<(), Failure> {
    let fault = (basis == Basis::Free)
        .then(|| input.spec().free_basis_fault(input.ring()))
        .flatten();
    fault.map_or(Ok(()), |fault| {
        Err(Failure::Unsuitable(format!(
            "a free basis is not offered, since {fault}"
        )))
    })
}

/// A program with no basis change.
pub(crate) fn plain(core: Circuit) -> LegProgram {
    LegProgram { basis: None, core }
}

/// Whether a tall program computes `matrix`.
pub(crate) fn computes(program: &LegProgram, matrix: &Matrix, ring: Ring) -> bool {
    matrix_over(&program.whole(Leg::U), ring) == *matrix
}

fn divides(program: &LegProgram) -> bool {
    !is_integral(&program.core)
        || program
            .basis
            .as_ref()
            .is_some_and(|basis| !is_integral(basis))
}

/// Replaces `program` by `candidate` if that is cheaper. Fingerprints can collide, so it is
/// checked.
pub(crate) fn adopt(
    program: &mut LegProgram,
    candidate: LegProgram,
    matrix: &Matrix,
    ring: Ring,
    cost: Cost,
) {
    let order = |program: &LegProgram| Objective::of(cost).of_leg(program);
    let may_divide = ring != Ring::Z || (cost == Cost::Additions && divides(program));
    let is_in_ring = may_divide || !divides(&candidate);
    if order(&candidate) < order(program) && is_in_ring && computes(&candidate, matrix, ring) {
        *program = candidate;
    }
}

/// Turns a leg's program from the way it runs to tall, or back.
pub(crate) fn turned(program: &LegProgram, leg: Leg) -> LegProgram {
    match leg {
        Leg::W => LegProgram {
            basis: program.basis.as_ref().map(transpose),
            core: transpose(&program.core),
        },
        _ => program.clone(),
    }
}

/// A tall program without the gates that no row needs.
fn tidied(program: &LegProgram, ring: Ring) -> LegProgram {
    let core = tidy(&program.core, ring);
    let basis = program.basis.clone().map(|mut basis| {
        for (output, live) in basis.outputs.iter_mut().zip(live_values(&core)) {
            if !live {
                *output = None;
            }
        }
        tidy(&basis, ring)
    });
    LegProgram { basis, core }
}

impl Plan {
    /// The input's own program. In a fixed basis its basis changes, if any, become part of the
    /// core.
    pub fn of(input: &Verified, basis: Basis) -> Self {
        let leg_program = |&leg: &Leg| {
            let program = input.leg_program(leg);
            let program = if basis == Basis::Fixed {
                plain(program.whole(leg))
            } else {
                program
            };
            let LegProgram { basis, core } = turned(&program, leg);
            LegProgram {
                basis: basis.map(|basis| tidy(&basis, input.ring())),
                core: tidy(&core, input.ring()),
            }
        };
        let legs = input.spec().legs().iter().map(leg_program).collect();
        Self {
            spec: input.spec().clone(),
            ring: input.ring(),
            basis,
            legs,
        }
    }

    /// Writes the program out, and has the kernel check it.
    pub fn certify(&self) -> Result<Verified, Rejection> {
        self.certify_as_run(&self.legs_as_run())
    }

    /// The legs as the program runs them, with W turned back.
    pub fn legs_as_run(&self) -> Vec<LegProgram> {
        self.legs
            .iter()
            .zip(Leg::ALL)
            .map(|(program, leg)| turned(&tidied(program, self.ring), leg))
            .collect()
    }

    /// Has the kernel check `legs` in place of its own. They are as they run, which keeps the depth
    /// of W.
    pub fn certify_as_run(&self, legs: &[LegProgram]) -> Result<Verified, Rejection> {
        Verified::new(self.spec.clone(), self.ring, self.program(legs))
    }

    fn program(&self, legs: &[LegProgram]) -> Program {
        let mut writer = Writer {
            inputs: self.spec.inputs(),
            lines: Vec::new(),
        };
        let mut values = Vec::new();
        for (program, leg) in legs.iter().zip([Leg::U, Leg::V]) {
            let entries = self
                .spec
                .inputs_of(leg)
                .map(|input| Some(Signed::plus(input)))
                .collect();
            values.push(writer.write_if_any(&program.basis, entries));
        }
        let core_start = writer.lines.len();
        let factors: Vec<_> = legs
            .iter()
            .zip(values)
            .map(|(program, generators)| writer.write(&program.core, generators))
            .collect();
        let (core_end, outputs) = match (&factors[..], legs.get(Leg::W as usize)) {
            ([left, right], Some(w)) => {
                let products = left
                    .iter()
                    .zip(right)
                    .map(|(&x, &y)| Some(writer.multiply(x, y)))
                    .collect();
                let sums = writer.write(&w.core, products);
                let core_end = writer.lines.len();
                let entries = writer.write_if_any(&w.basis, sums);
                (core_end, writer.outputs(&entries))
            }
            _ => {
                let outputs = writer.outputs(&factors[0]);
                (writer.lines.len(), outputs)
            }
        };
        Program {
            lines: writer.lines,
            outputs,
            core: (self.basis == Basis::Free).then_some(core_start..core_end),
        }
    }
}

/// Writes lines, and carries signs along beside the values so that they cost no negation.
struct Writer {
    inputs: usize,
    lines: Vec<Op>,
}

impl Writer {
    fn push(&mut self, op: Op) -> Signed {
        self.lines.push(op);
        Signed::plus(self.inputs + self.lines.len() - 1)
    }

    fn or_zero(&mut self, value: Option<Signed>) -> Signed {
        value.unwrap_or_else(|| self.push(Op::Zero))
    }

    fn multiply(&mut self, x: Option<Signed>, y: Option<Signed>) -> Signed {
        let x = self.or_zero(x);
        let y = self.or_zero(y);
        self.push(Op::Multiply(x.value, y.value))
            .negated_if(x.negative != y.negative)
    }

    fn write_if_any(
        &mut self,
        circuit: &Option<Circuit>,
        values: Vec<Option<Signed>>,
    ) -> Vec<Option<Signed>> {
        match circuit {
            Some(circuit) => self.write(circuit, values),
            None => values,
        }
    }

    fn write(&mut self, circuit: &Circuit, mut values: Vec<Option<Signed>>) -> Vec<Option<Signed>> {
        for gate in &circuit.gates {
            values.push(match gate {
                Gate::Sum(x, y) => match (x.among(&values), y.among(&values)) {
                    (Some(x), Some(y)) if x.negative && y.negative => {
                        Some(-self.push(Op::Add(-x, -y)))
                    }
                    (Some(x), Some(y)) => Some(self.push(addition(x, y))),
                    (x, y) => x.or(y),
                },
                Gate::Scale(constant, x) => values[x.0].map(|x| {
                    self.push(Op::Scale(constant.clone(), x.value))
                        .negated_if(x.negative)
                }),
            });
        }
        circuit
            .outputs
            .iter()
            .map(|output| output.and_then(|x| x.among(&values)))
            .collect()
    }

    /// Gives each output its sign: by negating its own line where that is free, or else by a
    /// negation.
    fn outputs(&mut self, outputs: &[Option<Signed>]) -> Vec<Value> {
        let wanted_as_is: HashSet<Value> = outputs
            .iter()
            .flatten()
            .filter(|x| !x.negative)
            .map(|x| x.value)
            .collect();
        let is_linear_line = |value: Value| {
            value
                .0
                .checked_sub(self.inputs)
                .is_some_and(|line| !matches!(self.lines[line], Op::Multiply(..)))
        };
        let flipped: HashSet<Value> = outputs
            .iter()
            .flatten()
            .map(|x| x.value)
            .filter(|&value| !wanted_as_is.contains(&value) && is_linear_line(value))
            .collect();
        for (line, op) in self.lines.iter_mut().enumerate() {
            let flips = |operand: &Value| {
                flipped.contains(operand) != flipped.contains(&Value(self.inputs + line))
            };
            match op {
                Op::Add(x, y) => {
                    *op = addition(x.negated_if(flips(&x.value)), y.negated_if(flips(&y.value)))
                }
                Op::Scale(constant, x) if flips(x) => *constant = -&*constant,
                _ => {}
            }
        }
        let mut finish = |output: &Option<Signed>| match self.or_zero(*output) {
            Signed {
                value,
                negative: true,
            } if !flipped.contains(&value) => self.push(Op::Scale(-&Number::ONE, value)).value,
            Signed { value, .. } => value,
        };
        outputs.iter().map(&mut finish).collect()
    }
}

/// x + y, with a positive operand first if there is one.
fn addition(x: Signed, y: Signed) -> Op {
    if x.negative && !y.negative {
        Op::Add(y, x)
    } else {
        Op::Add(x, y)
    }
}
