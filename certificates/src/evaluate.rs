//! Runs a program on symbols.
//!
//! Each value is a linear form in *atoms*: the inputs, and after them one atom for each product.

use crate::limits::{EVALUATION_WORK, MAX_BITS, MAX_LIVE_TERMS, at_most};
use crate::{Form, Op, Program, Rejection, Ring, Signed, Value};

/// One product of a program.
pub(crate) struct Factors {
    pub line: usize,
    pub left: Form,
    pub right: Form,
}

/// What a program computes, before its products are multiplied out.
pub(crate) struct Evaluation {
    pub products: Vec<Factors>,
    pub outputs: Vec<Form>,
}

/// Evaluates a program whose structure has been checked, and reports the values of `outputs`.
pub(crate) fn evaluate(
    program: &Program,
    inputs: usize,
    outputs: &[Value],
    ring: Ring,
) -> Result<Evaluation, Rejection> {
    // A form is dropped after its last use, so memory follows the program's width, not its length.
    let mut uses = vec![0_usize; inputs + program.lines.len()];
    for value in program.lines.iter().flat_map(Op::operands).chain(outputs.iter().copied()) {
        uses[value.0] += 1;
    }
    let mut forms: Vec<Form> = (0..inputs).map(Form::unit).collect();
    let mut products = Vec::new();
    let (mut work, mut live) = (0, inputs);
    for (line, op) in program.lines.iter().enumerate() {
        let signed =
            |x: &Signed| if x.negative { forms[x.value.0].negated() } else { forms[x.value.0].clone() };
        let form = match op {
            Op::Zero => Form::default(),
            Op::Add(x, y) => signed(x).plus(&signed(y)),
            Op::Scale(constant, x) => forms[x.0].scaled(constant),
            Op::Multiply(x, y) => {
                let (left, right) = (forms[x.0].clone(), forms[y.0].clone());
                if left.terms().iter().chain(right.terms()).any(|term| term.0 >= inputs) {
                    return Err(Rejection::NotBilinear { line, what: "multiplies a product again" });
                }
                live += weight(&left) + weight(&right);
                products.push(Factors { line, left, right });
                Form::unit(inputs + products.len() - 1)
            }
        };
        let form = if ring == Ring::F2 { form.mod_two() } else { form };
        let bits = form.terms().iter().map(|term| term.1.bits()).max().unwrap_or(0);
        at_most("bits in an expanded coefficient", bits as usize, MAX_BITS as usize)?;
        live += weight(&form);
        forms.push(form);
        for operand in op.operands() {
            work += weight(&forms[operand.0]);
            uses[operand.0] -= 1;
            if uses[operand.0] == 0 {
                live -= weight(&std::mem::take(&mut forms[operand.0]));
            }
        }
        at_most("terms in the evaluation", work, EVALUATION_WORK as usize)?;
        at_most("terms held at one time", live, MAX_LIVE_TERMS)?;
    }
    let copied: usize = outputs.iter().map(|output| weight(&forms[output.0])).sum();
    at_most("terms held at one time", copied, MAX_LIVE_TERMS)?;
    Ok(Evaluation { products, outputs: outputs.iter().map(|output| forms[output.0].clone()).collect() })
}

/// The terms of a form, with fractions and long numbers weighted by what they cost.
fn weight(form: &Form) -> usize {
    let cost = |bits: u64, integer: bool| match bits {
        0..32 if integer => 1,
        0..32 => 4,
        _ => 8 * bits as usize,
    };
    form.terms().iter().map(|(_, x)| cost(x.bits(), x.is_integer())).sum()
}
