//! Words a refutation, and looks for the nearby claims that do hold. Nothing here can accept.

use crate::program::evaluate::{Evaluation, Factors};
use crate::program::expand::{Mismatch, first_mismatch};
use crate::{Form, Hint, Leg, Number, Rejection, Ring, Spec, WrongOutput};

pub(crate) fn refutation(
    spec: &Spec,
    ring: Ring,
    mut evaluation: Evaluation,
    mismatch: Mismatch,
) -> Rejection {
    let within = |form: &Form, leg| {
        form.terms()
            .iter()
            .all(|term| spec.inputs_of(leg).contains(&term.0))
    };
    let misordered = evaluation
        .products
        .iter()
        .find(|product| !within(&product.left, Leg::U) || !within(&product.right, Leg::V));
    let misordered_line = if spec.is_bilinear() {
        misordered.map(|product| product.line)
    } else {
        None
    };
    let holds = |evaluation: &Evaluation, mod_two| {
        matches!(first_mismatch(spec, evaluation, mod_two), Ok(None))
    };
    let mut hints = Vec::new();
    if ring != Ring::F2 && has_value_mod_two(spec, &evaluation) && holds(&evaluation, true) {
        hints.push(Hint::HoldsModTwo);
    }
    if let Some(shape) = spec.shape() {
        // A reader may have transposed C once too often or once too seldom.
        let (rows, columns) = shape.sides(Leg::W);
        let outputs = evaluation.outputs.clone();
        let transposed_holds =
            [(rows, columns), (columns, rows)]
                .into_iter()
                .any(|(rows, columns)| {
                    let entry =
                        |index: usize| outputs[index % columns * rows + index / columns].clone();
                    evaluation.outputs = (0..outputs.len()).map(entry).collect();
                    holds(&evaluation, ring == Ring::F2)
                });
        if transposed_holds {
            hints.push(Hint::HoldsTransposed);
        }
        evaluation.outputs = outputs;
    }
    if misordered_line.is_some() && holds_if_commutative(spec, &evaluation, ring) {
        hints.push(Hint::HoldsIfCommutative);
    }
    let (left, right) = mismatch.monomial;
    let names: Vec<String> = [left]
        .into_iter()
        .chain(right)
        .map(|input| spec.input_name(input))
        .collect();
    let in_ring = |x: Number| {
        if ring == Ring::F2 {
            i64::from(x.parity() == Some(true)).into()
        } else {
            x
        }
    };
    Rejection::WrongOutput(Box::new(WrongOutput {
        ring,
        output: spec.output_name(mismatch.output),
        term: names.join("*"),
        found: in_ring(mismatch.found),
        expected: in_ring(mismatch.expected),
        misordered_line,
        hints,
    }))
}

fn has_value_mod_two(spec: &Spec, evaluation: &Evaluation) -> bool {
    let factors = evaluation
        .products
        .iter()
        .flat_map(|product| [&product.left, &product.right]);
    let rows = spec.matrix().map_or(&[][..], |matrix| &matrix.rows);
    factors
        .chain(&evaluation.outputs)
        .chain(rows)
        .flat_map(Form::terms)
        .all(|term| term.1.parity().is_some())
}

/// Rewrites each product as a sum of products x·y with x ≤ y, one for each term of a factor.
fn holds_if_commutative(spec: &Spec, evaluation: &Evaluation, ring: Ring) -> bool {
    const MAX_TERMS: usize = 4_000;
    let factor_terms = evaluation
        .products
        .iter()
        .map(|product| product.left.terms().len() + product.right.terms().len());
    if factor_terms
        .chain(evaluation.outputs.iter().map(|form| form.terms().len()))
        .sum::<usize>()
        > MAX_TERMS
    {
        return false;
    }
    let inputs = spec.inputs();
    let mut atoms: Vec<Form> = (0..inputs).map(Form::unit).collect();
    let mut products = Vec::new();
    for Factors { line, left, right } in &evaluation.products {
        let first = products.len();
        for (one, other, gap) in [(left, right, 0), (right, left, 1)] {
            for (input, x) in one.terms() {
                let later = other
                    .terms()
                    .iter()
                    .filter(|term| term.0 >= input + gap)
                    .cloned();
                products.push(Factors {
                    line: *line,
                    left: Form::unit(*input).scaled(x),
                    right: Form::from_terms(later),
                });
            }
        }
        atoms.push(Form::from_terms(
            (first..products.len()).map(|product| (inputs + product, Number::ONE)),
        ));
    }
    let substitute = |form: &Form| {
        Form::from_terms(
            form.terms()
                .iter()
                .flat_map(|(atom, x)| atoms[*atom].scaled(x).terms().to_vec()),
        )
    };
    let sorted = Evaluation {
        products,
        outputs: evaluation.outputs.iter().map(substitute).collect(),
    };
    matches!(first_mismatch(spec, &sorted, ring == Ring::F2), Ok(None))
}
