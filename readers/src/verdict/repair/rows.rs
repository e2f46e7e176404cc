//! Repairs a table of legs: if one row is wrong, the other two rows of its product tell by how much.

use fewadds_certificates::{Form, Leg, Matrix, Op, Ring, Spec};

use super::fault::{Faulty, Weights};
use crate::claims::builder::naive_scheme;
use crate::formats::{TableEntry, place_of_entry};
use crate::inputs::input::Input;
use crate::support::diagnosis::Repair;
use crate::support::transposed::from_transposed;
use crate::verdict::rings::check_over;

/// A wrong index changes two entries. More is no slip.
const MOST_ENTRIES: usize = 2;
const MOST_REPAIRS: usize = 20;
/// The terms that the values of a table may have together, as forms.
const MOST_TERMS: usize = 20_000_000;

pub(super) fn repairs(input: &Input, faulty: &Faulty) -> Vec<Repair> {
    let claim = faulty.claim;
    let field = faulty.field;
    let weights = faulty.weights(1);
    let errors = errors_by_entry(faulty, &weights);
    let mut rows = None;
    let mut repairs = Vec::new();
    let lines = claim.program.lines.iter().enumerate();
    let products = lines.filter_map(|(line, op)| match op {
        Op::Multiply(left, right) => Some([left.0, right.0, claim.spec.inputs() + line]),
        _ => None,
    });
    for (product, [left, right, result]) in products.enumerate() {
        let [u, v, w] = [
            faulty.values[left],
            faulty.values[right],
            weights.of_values[result],
        ];
        for (leg, others) in Leg::ALL.into_iter().zip([[v, w], [u, w], [u, v]]) {
            let errors = &errors[leg as usize];
            if errors.is_empty() || errors.len() > MOST_ENTRIES || repairs.len() == MOST_REPAIRS {
                continue;
            }
            let unit = field.negate(field.inverse(field.multiply(others[0], others[1])));
            let mut terms = Vec::new();
            for &(entry, error) in errors {
                terms.extend(
                    field
                        .number(field.multiply(error, unit))
                        .map(|x| (entry, x)),
                );
            }
            if unit != 0
                && terms.len() == errors.len()
                && let Some(rows) = rows.get_or_insert_with(|| rows_of(faulty))
            {
                repairs.extend(checked(
                    input,
                    faulty,
                    rows,
                    product,
                    leg,
                    Form::from_terms(terms),
                ));
            }
        }
    }
    repairs.sort_by_key(|repair| repair.now.matches(" at ").count());
    repairs
}

/// For each leg, the entries on which the error depends, each with how much.
fn errors_by_entry(faulty: &Faulty, weights: &Weights) -> [Vec<(usize, u64)>; 3] {
    let field = faulty.field;
    let spec = &faulty.claim.spec;
    let first_right = spec.sizes()[0];
    let mut of_inputs = weights.of_values[..spec.inputs()].to_vec();
    for output in 0..spec.outputs() {
        for ([a, b, _], coefficient) in spec.terms_of(output) {
            let coefficient = field.element(&i64::from(coefficient).into());
            let weight = field.multiply(weights.of_outputs[output], coefficient);
            for [own, other] in [[a, first_right + b], [first_right + b, a]] {
                let wanted = field.multiply(weight, faulty.values[other]);
                of_inputs[own] = field.subtract(of_inputs[own], wanted);
            }
        }
    }
    let (left, right) = of_inputs.split_at(first_right);
    [left, right, &faulty.errors].map(|errors| {
        let entries = errors.iter().copied().enumerate();
        entries.filter(|entry| entry.1 != 0).collect()
    })
}

/// The three rows of each product, over the entries of A, B and C. None if the program is no scheme.
fn rows_of(faulty: &Faulty) -> Option<Vec<[Form; 3]>> {
    let spec = &faulty.claim.spec;
    let program = &faulty.claim.program;
    let [a, b, _] = spec.sizes();
    let mut forms: Vec<Form> = (0..a + b).map(Form::unit).collect();
    let mut rows = Vec::new();
    let mut terms = 0;
    let within = |form: &Form, range: std::ops::Range<usize>| {
        let is_within = form.terms().iter().all(|term| range.contains(&term.0));
        let moved = form
            .terms()
            .iter()
            .map(|(atom, x)| (atom - range.start, x.clone()));
        is_within.then(|| Form::from_terms(moved))
    };
    for op in &program.lines {
        let form = match op {
            Op::Zero => Form::default(),
            Op::Add(x, y) => {
                let [x, y] = [x, y].map(|x| {
                    if x.negative {
                        forms[x.value.0].negated()
                    } else {
                        forms[x.value.0].clone()
                    }
                });
                x.plus(&y)
            }
            Op::Scale(constant, x) => forms[x.0].scaled(constant),
            Op::Multiply(x, y) => {
                rows.push([
                    within(&forms[x.0], 0..a)?,
                    within(&forms[y.0], a..a + b)?,
                    Form::default(),
                ]);
                Form::unit(a + b + rows.len() - 1)
            }
        };
        terms += form.terms().len();
        if terms > MOST_TERMS {
            return None;
        }
        forms.push(form);
    }
    let outputs = program
        .outputs
        .iter()
        .map(|value| within(&forms[value.0], a + b..usize::MAX));
    let outputs = Matrix {
        columns: rows.len(),
        rows: outputs.collect::<Option<_>>()?,
    };
    for (row, third) in rows.iter_mut().zip(outputs.transposed().rows) {
        row[2] = third;
    }
    Some(rows)
}

/// The place of each entry of C among those of its transpose, which is how tables have them.
fn places_in_third(spec: &Spec) -> Vec<usize> {
    let mut places: Vec<usize> = (0..spec.outputs()).collect();
    if let Some(shape) = spec.shape() {
        for place in 0..places.len() {
            places[from_transposed(shape, place)] = place;
        }
    }
    places
}

/// The repair that adds `change` to one row, if the kernel accepts the scheme then.
fn checked(
    input: &Input,
    faulty: &Faulty,
    rows: &[[Form; 3]],
    product: usize,
    leg: Leg,
    change: Form,
) -> Option<Repair> {
    let claim = faulty.claim;
    let old = &rows[product][leg as usize];
    let mut new = old.plus(&change);
    if faulty.ring == Ring::F2 {
        new = new.mod_two();
    }
    let places = places_in_third(&claim.spec);
    let mut changed = rows.to_vec();
    changed[product][leg as usize] = new.clone();
    for [_, _, third] in &mut changed {
        *third = Form::from_terms(
            third
                .terms()
                .iter()
                .map(|(entry, x)| (places[*entry], x.clone())),
        );
    }
    let scheme = naive_scheme(claim.spec.clone(), changed).ok()?;
    check_over(&scheme.spec, &scheme.program, faulty.ring).ok()?;

    let describe = |row: &Form| {
        let mut entries = Vec::new();
        for &(entry, _) in change.terms() {
            let name = match leg {
                Leg::W => claim.output_name(entry),
                _ => claim.input_name(claim.spec.inputs_of(leg).start + entry),
            };
            entries.push(format!("{} at {name}", row.coefficient(entry)));
        }
        format!("product {} has {}", product + 1, entries.join(" and "))
    };
    let first = change.terms()[0].0;
    let entry = if leg == Leg::W { places[first] } else { first };
    let place = TableEntry {
        spec: &claim.spec,
        rank: rows.len(),
        product,
        leg,
        entry,
    };
    let offset = input
        .format
        .and_then(|format| place_of_entry(format, &input.source, &place));
    Some(Repair {
        line: offset.map(|offset| input.source.line_of(offset)),
        was: describe(old),
        now: describe(&new),
    })
}
