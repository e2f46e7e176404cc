//! Basis changes that are printed as three matrices beside the listing of a core.
//!
//! A paper may print each matrix or its inverse, for columns or for rows of entries, and may number
//! the entries either way. All of these are tried on random numbers, and the kernel checks the one
//! that fits best.

use fewadds_certificates::{Form, Leg, Matrix, Number, Op, Ring, Shape, Value};

use crate::claims::builder::Builder;
use crate::claims::claim::{Claim, Doubt};
use crate::claims::sample::Field;
use crate::code::run::NumberArray;

/// The inverse is found exactly, in the cube of this many steps.
const MAX_SIDE: usize = 100;

/// One way to take a printed matrix as the basis change of a leg.
struct Choice {
    array: usize,
    matrix: Matrix,
    words: String,
    /// How far it is from the matrix as it stands, in its own place.
    distance: usize,
}

/// Whether `arrays` are three square matrices.
pub(super) fn are_printed(arrays: &[NumberArray]) -> bool {
    squares(arrays).len() == 3
}

fn squares(arrays: &[NumberArray]) -> Vec<(&str, Matrix)> {
    let mut squares = Vec::new();
    for array in arrays {
        if let Ok(table) = &array.table
            && let [rows, columns] = table.sides[..]
            && rows == columns
            && rows <= MAX_SIDE
        {
            squares.push((&*array.name, table.matrix()));
        }
    }
    squares
}

/// Gauss and Jordan's elimination, with the identity in the columns after those of `matrix`.
fn inverse(matrix: &Matrix, ring: Ring) -> Option<Matrix> {
    const MAX_BITS: u64 = 256;
    let side = matrix.columns;
    let reduced = |row: Form| if ring == Ring::F2 { row.mod_two() } else { row };
    let rows = matrix.rows.iter().enumerate();
    let mut rows: Vec<Form> = rows
        .map(|(row, form)| reduced(form.plus(&Form::unit(side + row))))
        .collect();
    for column in 0..side {
        let pivot = (column..side).find(|&row| !rows[row].coefficient(column).is_zero())?;
        rows.swap(column, pivot);
        let pivot = rows[column].scaled(&rows[column].coefficient(column).reciprocal()?);
        if pivot.terms().iter().any(|term| term.1.bits() > MAX_BITS) {
            return None;
        }
        for row in &mut rows {
            let factor = row.coefficient(column);
            if !factor.is_zero() {
                *row = reduced(row.plus(&pivot.scaled(&-&factor)));
            }
        }
        rows[column] = pivot;
    }
    let right_half = |row: &Form| {
        Form::from_terms(
            row.terms()[1..]
                .iter()
                .map(|(column, x)| (column - side, x.clone())),
        )
    };
    Some(Matrix {
        columns: side,
        rows: rows.iter().map(right_half).collect(),
    })
}

/// `matrix` on entries that stand row by row, if it is meant for entries that stand column by column.
fn by_columns(matrix: &Matrix, (rows, columns): (usize, usize)) -> Matrix {
    let entry_at = |place: usize| place % rows * columns + place / rows;
    let mut moved = matrix.clone();
    for (place, row) in matrix.rows.iter().enumerate() {
        let terms = row
            .terms()
            .iter()
            .map(|(place, x)| (entry_at(*place), x.clone()));
        moved.rows[entry_at(place)] = Form::from_terms(terms);
    }
    moved
}

fn choices(leg: Leg, shape: Shape, squares: &[(&str, Matrix)], ring: Ring) -> Vec<Choice> {
    let mut choices = Vec::new();
    for (array, (name, printed)) in squares.iter().enumerate() {
        let has_value = ring != Ring::F2 || printed.entries().all(|x| x.parity().is_some());
        if printed.columns != shape.entries(leg) || !has_value {
            continue;
        }
        let Some(inverse) = inverse(printed, ring) else {
            continue;
        };
        let name = match name.strip_suffix("_inverse") {
            Some(stem) => format!("{stem}^-1"),
            None if name.is_empty() => format!("number {}", array + 1),
            None => name.to_string(),
        };
        for way in 0..8_usize {
            let [is_inverted, is_transposed, is_by_columns] = [1, 2, 4].map(|bit| way & bit != 0);
            let mut matrix = if is_inverted { &inverse } else { printed }.clone();
            let mut words = format!("the printed matrix {name}");
            if is_inverted {
                words = format!("the inverse of {words}");
            }
            if is_transposed {
                matrix = matrix.transposed();
                words += ", transposed";
            }
            if is_by_columns {
                matrix = by_columns(&matrix, shape.sides(leg));
            }
            words += if is_by_columns {
                ", on entries column by column"
            } else {
                ", on entries row by row"
            };
            let distance = way.count_ones() as usize + 4 * usize::from(array != leg as usize);
            choices.push(Choice {
                array,
                matrix,
                words,
                distance,
            });
        }
    }
    choices
}

/// The outputs of the core of `claim` for these inputs.
fn core_outputs(claim: &Claim, field: Field, inputs: Vec<u64>) -> Vec<u64> {
    let values = field.run(&claim.program, inputs);
    let outputs = claim.program.outputs.iter();
    outputs.map(|output| values[output.0]).collect()
}

/// How badly a choice fits, by the errors of its outputs on each pair of two A and two B.
///
/// One slip adds a multiple of one form in A, in B or in the outputs, and so leaves a minor that
/// is 0.
fn misfit(field: Field, errors: &[Vec<u64>; 4]) -> (bool, usize) {
    let wrong: Vec<usize> = (0..errors[0].len())
        .filter(|&output| errors[0][output] != 0)
        .collect();
    let (Some(&first), Some(&last)) = (wrong.first(), wrong.last()) else {
        return (false, 0);
    };
    // The pairs are (A, B), (A, B'), (A', B) and (A', B').
    let is_minor_zero = |[x, y, z, t]: [usize; 4]| {
        field.multiply(errors[x][first], errors[t][last])
            == field.multiply(errors[y][first], errors[z][last])
    };
    let may_be_one_slip = [[0, 2, 1, 3], [0, 1, 2, 3], [0, 3, 0, 3]]
        .into_iter()
        .any(is_minor_zero);
    (!may_be_one_slip, wrong.len())
}

/// `claim` between the basis changes that `arrays` print, unless it needs none or they fit no leg.
pub(super) fn around(claim: &Claim, arrays: &[NumberArray], ring: Ring) -> Option<Claim> {
    let shape = claim.spec.shape()?;
    let squares = squares(arrays);
    if squares.len() != 3 || claim.program.core.is_some() {
        return None;
    }
    let field = Field::of(ring);
    let pairs = [[0, 2], [0, 3], [1, 2], [1, 3]].map(|seeds| {
        [Leg::U, Leg::V].map(|leg| field.random(shape.entries(leg), seeds[leg as usize]))
    });
    let wanted = pairs
        .each_ref()
        .map(|pair| field.outputs(&claim.spec, &pair.concat()));
    if core_outputs(claim, field, pairs[0].concat()) == wanted[0] {
        return None;
    }
    let image = |choice: &Choice, values: &[u64]| -> Vec<u64> {
        let rows = choice.matrix.rows.iter();
        rows.map(|row| field.apply(row.terms(), values)).collect()
    };
    let [of_a, of_b, of_c] = Leg::ALL.map(|leg| choices(leg, shape, &squares, ring));
    let mut fits = Vec::new();
    for u in &of_a {
        for v in of_b.iter().filter(|v| v.array != u.array) {
            let results = pairs
                .each_ref()
                .map(|[a, b]| core_outputs(claim, field, [image(u, a), image(v, b)].concat()));
            for w in of_c
                .iter()
                .filter(|w| w.array != u.array && w.array != v.array)
            {
                let mut errors = results.each_ref().map(|results| image(w, results));
                for (error, wanted) in errors.iter_mut().flatten().zip(wanted.iter().flatten()) {
                    *error = field.subtract(*error, *wanted);
                }
                fits.push((
                    misfit(field, &errors),
                    u.distance + v.distance + w.distance,
                    [u, v, w],
                ));
            }
        }
    }
    let (_, _, best) = fits.into_iter().min_by_key(|fit| (fit.0, fit.1))?;
    with_changes(claim, best)
}

fn with_changes(claim: &Claim, [u, v, w]: [&Choice; 3]) -> Option<Claim> {
    let spec = &claim.spec;
    let mut builder = Builder::default();
    builder.place(0);
    let mut values: Vec<Value> = Vec::new();
    for (leg, change) in [(Leg::U, u), (Leg::V, v)] {
        let inputs = Builder::inputs(spec.inputs_of(leg));
        for value in builder.forms(&change.matrix.rows, &inputs).ok()? {
            // A line of its own keeps each entry of the core apart from the entry that it may equal.
            values.push(builder.push(Op::Scale(Number::ONE, value)).ok()?);
        }
    }
    let start = builder.len();
    for (op, &offset) in claim.program.lines.iter().zip(&claim.offsets) {
        builder.place(offset);
        values.push(builder.push_renumbered(op, &values).ok()?);
    }
    let core = start..builder.len();
    builder.place(0);
    let results: Vec<Value> = claim
        .program
        .outputs
        .iter()
        .map(|output| values[output.0])
        .collect();
    let outputs = builder.forms(&w.matrix.rows, &results).ok()?;
    let built = builder.finish(spec.clone(), &outputs, |input| input);

    let mut whole = Claim {
        program: built.program,
        offsets: built.offsets,
        file_order: None,
        input_names: Vec::new(),
        output_names: Vec::new(),
        ..claim.clone()
    };
    whole.program.core = Some(core);
    for (input, line) in values[..spec.inputs()].iter().enumerate() {
        whole.core_entries.push((line.0, claim.input_name(input)));
    }
    whole.guess(
        Doubt::Always,
        format!("A is taken into its basis by {}", u.words),
    );
    whole.guess(
        Doubt::Always,
        format!("B is taken into its basis by {}", v.words),
    );
    whole.guess(
        Doubt::Always,
        format!("C is taken out of its basis by {}", w.words),
    );
    Some(whole)
}
