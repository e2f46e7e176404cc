//! Puts a program together, line by line, as a file has it.

use fewadds_certificates::limits::{MAX_LINES, MAX_RANK, at_most};
use fewadds_certificates::{
    Form, Leg, Matrix, Number, Op, Program, Rejection, Shape, Signed, Spec, Tensor, Value,
};

use super::claim::Claim;
use super::families::{families_with, fits_binary_field};
use super::request::Request;
use crate::support::transposed::from_transposed;

/// Inputs are numbered from here until the shape, and so their place, is known.
const FIRST_INPUT: usize = usize::MAX / 2;

#[derive(Clone, Default)]
pub(crate) struct Builder {
    lines: Vec<Op>,
    offsets: Vec<usize>,
    /// The place in the text that new lines are put down to.
    offset: Option<usize>,
}

type Built<T> = Result<T, Rejection>;

impl Builder {
    /// The input with this provisional number.
    pub fn input(number: usize) -> Value {
        Value(FIRST_INPUT + number)
    }

    pub fn inputs(numbers: std::ops::Range<usize>) -> Vec<Value> {
        numbers.map(Self::input).collect()
    }

    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn lines(&self) -> &[Op] {
        &self.lines
    }

    /// The line that makes `value`, unless it is an input.
    pub fn line_of(value: Value) -> Option<usize> {
        (value.0 < FIRST_INPUT).then_some(value.0)
    }

    /// The provisional number of `value`, if it is an input.
    pub fn number_of(value: Value) -> Option<usize> {
        value.0.checked_sub(FIRST_INPUT)
    }

    /// Puts the lines from now on down to this place in the text.
    pub fn place(&mut self, offset: usize) {
        self.offset = Some(offset);
    }

    pub fn truncate(&mut self, lines: usize) {
        self.lines.truncate(lines);
        self.offsets.truncate(lines);
    }

    /// Appends the lines of `other`, which reads `inputs`, and returns what its `outputs` are here.
    pub fn call(&mut self, other: Self, inputs: &[Value], outputs: &[Value]) -> Built<Vec<Value>> {
        let start = self.len();
        let moved = |value: Value| {
            Self::number_of(value).map_or(Value(start + value.0), |number| inputs[number])
        };
        for op in other.lines {
            self.push(renumbered(op, moved))?;
        }
        Ok(outputs.iter().copied().map(moved).collect())
    }

    pub fn push(&mut self, op: Op) -> Built<Value> {
        at_most("lines in a program", self.lines.len() + 1, MAX_LINES)?;
        self.lines.push(op);
        self.offsets.extend(self.offset);
        Ok(Value(self.lines.len() - 1))
    }

    /// Appends `op`, whose operands are places in `values`.
    pub fn push_renumbered(&mut self, op: &Op, values: &[Value]) -> Built<Value> {
        self.push(renumbered(op.clone(), |value| values[value.0]))
    }

    pub fn scale(&mut self, constant: &Number, x: Signed) -> Built<Signed> {
        let value = if constant.is_unit() {
            x.value
        } else {
            self.push(Op::Scale(constant.abs(), x.value))?
        };
        Ok(Signed {
            value,
            negative: x.negative != constant.is_negative(),
        })
    }

    /// The sum of `terms`. A long one is a balanced tree, whose expansion is not quadratic.
    pub fn sum(&mut self, terms: &[Signed]) -> Built<Signed> {
        let split = match terms {
            [] => return Ok(Signed::plus(self.push(Op::Zero)?.0)),
            [term] => return Ok(*term),
            _ if terms.len() <= 32 => terms.len() - 1,
            _ => terms.len() / 2,
        };
        let left = self.sum(&terms[..split])?;
        let right = self.sum(&terms[split..])?;
        Ok(Signed::plus(self.push(Op::Add(left, right))?.0))
    }

    /// `x` as a value. A minus costs a negation, unless it fits into a line from `fresh` on.
    pub fn settle(&mut self, x: Signed, fresh: usize) -> Built<Value> {
        let line = if x.value.0 >= fresh {
            self.lines.get_mut(x.value.0)
        } else {
            None
        };
        match line {
            _ if !x.negative => {}
            Some(Op::Add(left, right)) => {
                *left = -*left;
                *right = -*right;
            }
            Some(Op::Scale(constant, _)) => *constant = -&*constant,
            _ => return self.push(Op::Scale(-&Number::ONE, x.value)),
        }
        Ok(x.value)
    }

    /// The linear form `form` of `values`, written out naively. Each index must have a value.
    pub fn form<'a>(
        &mut self,
        terms: impl IntoIterator<Item = &'a (usize, Number)>,
        values: &[Value],
    ) -> Built<Value> {
        let fresh = self.len();
        let terms = terms.into_iter().filter(|term| !term.1.is_zero());
        let terms: Vec<Signed> = terms
            .map(|(index, x)| self.scale(x, Signed::plus(values[*index].0)))
            .collect::<Built<_>>()?;
        let sum = self.sum(&terms)?;
        self.settle(sum, fresh)
    }

    pub fn forms(&mut self, rows: &[Form], values: &[Value]) -> Built<Vec<Value>> {
        rows.iter()
            .map(|row| self.form(row.terms(), values))
            .collect()
    }

    pub fn products(&mut self, left: &[Value], right: &[Value]) -> Built<Vec<Value>> {
        at_most("products", left.len(), MAX_RANK)?;
        left.iter()
            .zip(right)
            .map(|(x, y)| self.push(Op::Multiply(*x, *y)))
            .collect()
    }

    /// The program, with `place` giving each provisional input its number in `spec`.
    pub fn finish(
        self,
        spec: impl Into<Spec>,
        outputs: &[Value],
        place: impl Fn(usize) -> usize,
    ) -> Claim {
        let spec = spec.into();
        let inputs = spec.inputs();
        let renumber =
            |value: Value| Value(Self::number_of(value).map_or_else(|| inputs + value.0, &place));
        let lines = self
            .lines
            .into_iter()
            .map(|op| renumbered(op, renumber))
            .collect();
        let program = Program::fixed(lines, outputs.iter().copied().map(renumber).collect());
        Claim {
            offsets: self.offsets,
            ..Claim::new(spec, program)
        }
    }
}

pub(crate) fn renumbered(mut op: Op, renumber: impl Fn(Value) -> Value) -> Op {
    match &mut op {
        Op::Zero => {}
        Op::Scale(_, x) => *x = renumber(*x),
        Op::Add(Signed { value: x, .. }, Signed { value: y, .. }) | Op::Multiply(x, y) => {
            *x = renumber(*x);
            *y = renumber(*y);
        }
    }
    op
}

/// The shape whose A, B and C have so many entries.
pub(crate) fn shape_with_entries([a, b, c]: [usize; 3]) -> Built<Shape> {
    let n = (a.saturating_mul(c) / b.max(1)).isqrt().max(1);
    let m = a / n;
    let p = c / n;
    if [n * m, m.saturating_mul(p), n * p] != [a, b, c] {
        return Err(Rejection::Malformed(format!(
            "no matrix product has {a} entries in A, {b} in B and {c} in C"
        )));
    }
    Shape::new(n, m, p)
}

/// The goal of a file that only numbers so many entries: a matrix product if one fits, unless the
/// caller names another.
pub(crate) fn spec_with_entries(sizes: [usize; 3], request: &Request) -> Built<Spec> {
    let open = || Tensor::of_terms(sizes, []).map(Spec::from);
    match shape_with_entries(sizes) {
        _ if request.tensor.is_some() => open(),
        Err(_)
            if request.shape.is_none()
                && (fits_binary_field(sizes) || !families_with(sizes).is_empty()) =>
        {
            open()
        }
        shape => shape.map(Spec::from),
    }
}

/// A scheme with no program, written out naively. In a matrix product, each third factor is over
/// Cᵀ.
pub(crate) fn naive_scheme(spec: impl Into<Spec>, products: Vec<[Form; 3]>) -> Built<Claim> {
    at_most("products", products.len(), MAX_RANK)?;
    let spec = spec.into();
    let mut builder = Builder::default();
    let mut legs: [Vec<Form>; 3] = Default::default();
    for product in products {
        for (leg, row) in legs.iter_mut().zip(product) {
            leg.push(row);
        }
    }
    let [u, v, w] = legs;
    let left = builder.forms(&u, &Builder::inputs(spec.inputs_of(Leg::U)))?;
    let right = builder.forms(&v, &Builder::inputs(spec.inputs_of(Leg::V)))?;
    let products = builder.products(&left, &right)?;
    let transposed = builder.forms(
        &Matrix {
            columns: spec.outputs(),
            rows: w,
        }
        .transposed()
        .rows,
        &products,
    )?;
    let outputs = spec.shape().map_or_else(
        || transposed.clone(),
        |shape| untransposed(shape, &transposed),
    );
    Ok(builder.finish(spec, &outputs, |input| input))
}

/// The entries of C, given those of its transpose.
pub(crate) fn untransposed(shape: Shape, transposed: &[Value]) -> Vec<Value> {
    let mut outputs = transposed.to_vec();
    for (index, value) in transposed.iter().enumerate() {
        outputs[from_transposed(shape, index)] = *value;
    }
    outputs
}

/// A plain matrix, written out naively.
pub(crate) fn naive_matrix(matrix: Matrix) -> Built<Claim> {
    let mut builder = Builder::default();
    let outputs = builder.forms(&matrix.rows, &Builder::inputs(0..matrix.columns))?;
    Ok(builder.finish(Spec::Matrix(matrix), &outputs, |input| input))
}
