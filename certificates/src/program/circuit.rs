//! One leg of a program on its own: a linear circuit.

use std::collections::HashMap;
use std::ops::Range;

use crate::algebra::field::{ModTwo, Vector};
use crate::program::layout::Layout;
use crate::{Form, Leg, Matrix, Number, Op, Program, Signed, Spec, Value};

/// One operation of a circuit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    /// ±x ± y.
    Sum(Signed, Signed),
    /// A constant other than 0 and ±1 times a value.
    Scale(Number, Value),
}

/// A linear program. Its values are the inputs and then the gates; `None` stands for zero.
///
/// ```
/// # use fewadds_certificates::{Circuit, Matrix};
/// let matrix = Matrix::from_integers(&[[1, -1, 2], [0, 0, 0]]);
/// assert_eq!(Circuit::naive(&matrix).additions(), 2);
/// assert_eq!(Circuit::naive(&matrix).matrix(), matrix);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Circuit {
    /// The number of inputs.
    pub inputs: usize,
    /// The gates, each after its operands.
    pub gates: Vec<Gate>,
    /// The outputs.
    pub outputs: Vec<Option<Signed>>,
}

impl Circuit {
    /// A circuit without gates or outputs.
    pub fn new(inputs: usize) -> Self {
        Self {
            inputs,
            gates: Vec::new(),
            outputs: Vec::new(),
        }
    }

    /// The circuit whose outputs are its inputs.
    pub fn identity(inputs: usize) -> Self {
        Self {
            outputs: (0..inputs).map(|input| Some(Signed::plus(input))).collect(),
            ..Self::new(inputs)
        }
    }

    /// The circuit that sums each row on its own.
    pub fn naive(matrix: &Matrix) -> Self {
        let mut circuit = Self::new(matrix.columns);
        for row in &matrix.rows {
            let terms: Vec<_> = row
                .terms()
                .iter()
                .map(|(column, x)| circuit.scale(x, Some(Signed::plus(*column))))
                .collect();
            let output = circuit.sum_all(&terms);
            circuit.outputs.push(output);
        }
        circuit
    }

    fn push(&mut self, gate: Gate) -> Signed {
        self.gates.push(gate);
        Signed::plus(self.inputs + self.gates.len() - 1)
    }

    /// x + y, with a gate unless one is zero.
    pub fn sum(&mut self, x: Option<Signed>, y: Option<Signed>) -> Option<Signed> {
        match (x, y) {
            (Some(x), Some(y)) => Some(self.push(Gate::Sum(x, y))),
            _ => x.or(y),
        }
    }

    /// The sum of `terms`. A long one is a balanced tree, whose expansion is not quadratic.
    pub fn sum_all(&mut self, terms: &[Option<Signed>]) -> Option<Signed> {
        if terms.len() <= 8 {
            return terms.iter().fold(None, |sum, &term| self.sum(sum, term));
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let left = self.sum_all(left);
        let right = self.sum_all(right);
        self.sum(left, right)
    }

    /// constant · x, with a gate unless the constant is 0 or ±1.
    pub fn scale(&mut self, constant: &Number, x: Option<Signed>) -> Option<Signed> {
        if constant.is_zero() {
            return None;
        }
        let x = x?;
        let scaled = if constant.is_unit() {
            Signed::plus(x.value.0)
        } else {
            self.push(Gate::Scale(constant.abs(), x.value))
        };
        Some(scaled.negated_if(x.negative != constant.is_negative()))
    }

    /// Appends the gates of `other`, fed with `inputs`, and returns its outputs.
    pub fn call(&mut self, other: &Self, inputs: &[Option<Signed>]) -> Vec<Option<Signed>> {
        let mut values = inputs.to_vec();
        for gate in &other.gates {
            values.push(match gate {
                Gate::Sum(x, y) => self.sum(x.among(&values), y.among(&values)),
                Gate::Scale(constant, x) => self.scale(constant, values[x.0]),
            });
        }
        other
            .outputs
            .iter()
            .map(|output| output.and_then(|x| x.among(&values)))
            .collect()
    }

    /// This circuit followed by `next`.
    pub fn then(&self, next: &Self) -> Self {
        let mut both = self.clone();
        both.outputs = both.call(next, &self.outputs);
        both
    }

    /// The number of additions.
    pub fn additions(&self) -> usize {
        self.gates
            .iter()
            .filter(|gate| matches!(gate, Gate::Sum(..)))
            .count()
    }

    /// The form of every value.
    pub fn forms(&self) -> Vec<Form> {
        let mut forms: Vec<Form> = (0..self.inputs).map(Form::unit).collect();
        for gate in &self.gates {
            forms.push(match gate {
                Gate::Sum(x, y) => signed_form(&forms, *x).plus(&signed_form(&forms, *y)),
                Gate::Scale(constant, x) => forms[x.0].scaled(constant),
            });
        }
        forms
    }

    /// The matrix that the circuit applies, over the rationals.
    pub fn matrix(&self) -> Matrix {
        let forms = self.forms();
        let rows = self
            .outputs
            .iter()
            .map(|output| output.map_or_else(Form::default, |x| signed_form(&forms, x)));
        Matrix {
            columns: self.inputs,
            rows: rows.collect(),
        }
    }

    /// The matrix that the circuit applies mod 2, where no number grows. No denominator may be
    /// even.
    pub fn matrix_mod_two(&self) -> Matrix {
        let mut values: Vec<Vector<ModTwo>> = (0..self.inputs)
            .map(|input| Vector::of_ones([input]))
            .collect();
        for gate in &self.gates {
            values.push(match gate {
                Gate::Sum(x, y) => values[x.value.0].clone().plus(&values[y.value.0], false),
                Gate::Scale(constant, x) if constant.parity() == Some(true) => values[x.0].clone(),
                Gate::Scale(..) => Vector::default(),
            });
        }
        let form = |x: Signed| {
            Form::from_terms(
                values[x.value.0]
                    .positions()
                    .map(|input| (input, Number::ONE)),
            )
        };
        let rows = self
            .outputs
            .iter()
            .map(|output| output.map_or_else(Form::default, form));
        Matrix {
            columns: self.inputs,
            rows: rows.collect(),
        }
    }
}

fn signed_form(forms: &[Form], x: Signed) -> Form {
    if x.negative {
        forms[x.value.0].negated()
    } else {
        forms[x.value.0].clone()
    }
}

/// A leg's circuits. For U and V the basis change runs before the core; for W it runs after.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LegProgram {
    /// The basis change, in a free basis.
    pub basis: Option<Circuit>,
    /// The part that counts.
    pub core: Circuit,
}

impl LegProgram {
    /// Cuts one leg out of an accepted program.
    pub(crate) fn cut(spec: &Spec, program: &Program, layout: &Layout, leg: Leg) -> Self {
        let products = program
            .lines
            .iter()
            .enumerate()
            .filter_map(|(line, op)| match op {
                Op::Multiply(left, right) => {
                    Some([*left, *right, Value(layout.inputs + line)][leg as usize])
                }
                _ => None,
            });
        let inputs = spec.inputs_of(leg).map(Value).collect();
        let (sources, sinks): (Vec<Value>, Vec<Value>) = match leg {
            Leg::W => (products.collect(), program.outputs.clone()),
            _ if !spec.is_bilinear() => (inputs, program.outputs.clone()),
            _ => (inputs, products.collect()),
        };
        let part = |lines: Range<usize>, sources: &[Value], sinks: &[Value]| {
            let mut circuit = Circuit::new(sources.len());
            let mut values: HashMap<Value, Option<Signed>> = sources
                .iter()
                .enumerate()
                .map(|(input, value)| (*value, Some(Signed::plus(input))))
                .collect();
            for line in lines.filter(|line| layout.legs[layout.inputs + line] == Some(leg)) {
                let get = |x: Signed| {
                    values
                        .get(&x.value)
                        .copied()
                        .flatten()
                        .map(|y| y.negated_if(x.negative))
                };
                let result = match &program.lines[line] {
                    Op::Add(x, y) => circuit.sum(get(*x), get(*y)),
                    Op::Scale(constant, x) => circuit.scale(constant, get(Signed::plus(x.0))),
                    Op::Zero | Op::Multiply(..) => continue,
                };
                values.insert(Value(layout.inputs + line), result);
            }
            circuit.outputs = sinks
                .iter()
                .map(|sink| values.get(sink).copied().flatten())
                .collect();
            circuit
        };
        let Some(core) = program.core.clone() else {
            return Self {
                basis: None,
                core: part(0..program.lines.len(), &sources, &sinks),
            };
        };
        let middle = layout.interface(program, leg);
        if leg == Leg::W {
            Self {
                basis: Some(part(core.end..program.lines.len(), &middle, &sinks)),
                core: part(core, &sources, &middle),
            }
        } else {
            Self {
                basis: Some(part(0..core.start, &sources, &middle)),
                core: part(core, &middle, &sinks),
            }
        }
    }

    /// The basis change and the core as one circuit.
    pub fn whole(&self, leg: Leg) -> Circuit {
        match &self.basis {
            None => self.core.clone(),
            Some(basis) if leg == Leg::W => self.core.then(basis),
            Some(basis) => basis.then(&self.core),
        }
    }
}
