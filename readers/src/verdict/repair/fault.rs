//! A wrong program at one random point, forwards and backwards.

use fewadds_certificates::{Op, Ring, Value};

use crate::claims::claim::Claim;
use crate::claims::sample::Field;

pub(super) struct Faulty<'a> {
    pub claim: &'a Claim,
    pub ring: Ring,
    pub field: Field,
    /// The inputs, and then the result of each line.
    pub values: Vec<u64>,
    /// Each output less what it should be.
    pub errors: Vec<u64>,
}

/// How much a random sum of the outputs changes with each value.
pub(super) struct Weights {
    pub of_outputs: Vec<u64>,
    pub of_values: Vec<u64>,
    /// That sum of the errors.
    pub error: u64,
}

impl<'a> Faulty<'a> {
    /// None if no output is wrong there, or the program cannot run.
    pub fn of(claim: &'a Claim, ring: Ring) -> Option<Self> {
        let Claim { spec, program, .. } = claim;
        let inputs = spec.inputs();
        let field = Field::of(ring);
        for (line, op) in program.lines.iter().enumerate() {
            let has_no_value =
                matches!(op, Op::Scale(x, _) if ring == Ring::F2 && x.parity().is_none());
            if has_no_value || op.operands().any(|operand| operand.0 >= inputs + line) {
                return None;
            }
        }
        if spec.check_size().is_err() || program.outputs.len() != spec.outputs() {
            return None;
        }
        let values = field.run(program, field.random(inputs, 0));
        let wanted = field.outputs(spec, &values[..inputs]);
        let mut errors = Vec::new();
        for (output, wanted) in program.outputs.iter().zip(wanted) {
            errors.push(field.subtract(*values.get(output.0)?, wanted));
        }
        errors.iter().any(|&error| error != 0).then_some(Self {
            claim,
            ring,
            field,
            values,
            errors,
        })
    }

    pub fn wrong_outputs(&self) -> Vec<String> {
        let wrong = (0..self.errors.len()).filter(|&output| self.errors[output] != 0);
        wrong.map(|output| self.claim.output_name(output)).collect()
    }

    /// The operands of `op`, each with its share of the `weight` of the result.
    pub fn shares(&self, op: &Op, weight: u64) -> Vec<(Value, u64)> {
        let field = self.field;
        match op {
            Op::Zero => Vec::new(),
            Op::Add(x, y) => vec![
                (x.value, field.with_sign(weight, *x)),
                (y.value, field.with_sign(weight, *y)),
            ],
            Op::Scale(constant, x) => vec![(*x, field.multiply(weight, field.element(constant)))],
            Op::Multiply(x, y) => vec![
                (*x, field.multiply(weight, self.values[y.0])),
                (*y, field.multiply(weight, self.values[x.0])),
            ],
        }
    }

    /// The weights for the sum of the outputs that `seed` gives.
    pub fn weights(&self, seed: u64) -> Weights {
        let field = self.field;
        let program = &self.claim.program;
        let inputs = self.claim.spec.inputs();
        let of_outputs = field.random(self.errors.len(), seed);
        let mut of_values = vec![0; self.values.len()];
        let mut error = 0;
        for (output, value) in program.outputs.iter().enumerate() {
            let weight = of_outputs[output];
            of_values[value.0] = field.add(of_values[value.0], weight);
            error = field.add(error, field.multiply(weight, self.errors[output]));
        }
        for (line, op) in program.lines.iter().enumerate().rev() {
            for (operand, share) in self.shares(op, of_values[inputs + line]) {
                of_values[operand.0] = field.add(of_values[operand.0], share);
            }
        }
        Weights {
            of_outputs,
            of_values,
            error,
        }
    }
}
