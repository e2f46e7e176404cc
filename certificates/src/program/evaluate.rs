//! Runs a program on symbols.
//!
//! Each value is a linear form in *atoms*: the inputs, and after them one atom for each product.

use crate::algebra::limits::{EVALUATION_WORK, MAX_BITS, MAX_LIVE_TERMS, at_most};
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
    for value in program
        .lines
        .iter()
        .flat_map(Op::operands)
        .chain(outputs.iter().copied())
    {
        uses[value.0] += 1;
    }
    let mut forms: Vec<Form> = (0..inputs).map(Form::unit).collect();
    let mut products = Vec::new();
    let mut work = 0;
    let mut live = inputs;
    for (line, op) in program.lines.iter().enumerate() {
        let signed = |x: &Signed| {
            if x.negative {
                forms[x.value.0].negated()
            } else {
                forms[x.value.0].clone()
            }
        };
        let form = match op {
            Op::Zero => Form::default(),
            Op::Add(x, y) => signed(x).plus(&signed(y)),
            Op::Scale(constant, x) => forms[x.0].scaled(constant),
            Op::Multiply(x, y) => {
                let left = forms[x.0].clone();
                let right = forms[y.0].clone();
                if left
                    .terms()
                    .iter()
                    .chain(right.terms())
                    .any(|term| term.0 >= inputs)
                {
                    return Err(Rejection::NotBilinear {
                        line,
                        what: "multiplies a product again",
                    });
                }
                live += left.weight() + right.weight();
                products.push(Factors { line, left, right });
                Form::unit(inputs + products.len() - 1)
            }
        };
        let form = if ring == Ring::F2 {
            form.mod_two()
        } else {
            form
        };
        at_most(
            "bits in an expanded coefficient",
            form.bits() as usize,
            MAX_BITS as usize,
        )?;
        live += form.weight();
        forms.push(form);
        for operand in op.operands() {
            work += forms[operand.0].weight();
            uses[operand.0] -= 1;
            if uses[operand.0] == 0 {
                live -= std::mem::take(&mut forms[operand.0]).weight();
            }
        }
        at_most("terms in the evaluation", work, EVALUATION_WORK as usize)?;
        at_most("terms held at one time", live, MAX_LIVE_TERMS)?;
    }
    let copied: usize = outputs.iter().map(|output| forms[output.0].weight()).sum();
    let factors: usize = products
        .iter()
        .map(|product| product.left.weight() + product.right.weight())
        .sum();
    at_most("terms held at one time", factors + copied, MAX_LIVE_TERMS)?;
    Ok(Evaluation {
        products,
        outputs: outputs
            .iter()
            .map(|output| forms[output.0].clone())
            .collect(),
    })
}
