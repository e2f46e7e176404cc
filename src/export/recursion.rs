//! A schedule as a recursive routine in C, on doubles above CBLAS or on the caller's own elements.

use fewadds_certificates::{Circuit, Gate, Leg, Number, Op, Ring, Shape, Signed};
use fewadds_readers::{Error, Result};
use fewadds_solvers::Schedule;

use super::programs::title;

/// The routine, with `@` before each part that depends on the scheme.
const TEMPLATE: &str = include_str!("recursion.c");

fn shape_of(schedule: &Schedule) -> Shape {
    schedule
        .program()
        .spec()
        .shape()
        .expect("only a scheme has a recursion")
}

/// The numerator and the denominator, as arguments.
fn literal(constant: &Number) -> String {
    let (top, bottom) = constant.to_ratio().into_raw();
    format!("{top}.0, {bottom}.0")
}

/// The rows and the columns of a block of `leg`. A row of B belongs to one entry of a packed element
/// of A.
fn sides_of(leg: Leg) -> (&'static str, &'static str) {
    [("m", "k"), ("FEWADDS_WIDTH * k", "n"), ("m", "n")][leg as usize]
}

/// The statements of the recursion's one level.
fn steps(schedule: &Schedule) -> String {
    let shape = shape_of(schedule);
    let mut blocks: Vec<(Leg, String)> = Vec::new();
    for (leg, matrix) in Leg::ALL.into_iter().zip(["a", "b", "c"]) {
        let (rows, columns) = sides_of(leg);
        let width = shape.sides(leg).1;
        blocks.extend((0..shape.entries(leg)).map(|at| {
            (
                leg,
                format!(
                    "{matrix} + {} * {rows} * ld{matrix} + {} * {columns}, ld{matrix}",
                    at / width,
                    at % width
                ),
            )
        }));
    }
    let first_temporary = blocks.len();
    blocks.resize(
        first_temporary + schedule.temporaries(),
        (Leg::W, String::new()),
    );
    let mut text = String::new();
    for (target, op) in schedule.steps() {
        let leg = if matches!(op, Op::Multiply(..)) {
            Leg::W
        } else {
            op.operands()
                .next()
                .map_or(Leg::W, |operand| blocks[operand.0].0)
        };
        let (rows, columns) = sides_of(leg);
        let place = if *target < first_temporary {
            blocks[*target].1.clone()
        } else {
            format!("work + {} * block, {columns}", target - first_temporary)
        };
        let term = |x: &Signed| {
            format!(
                "{}, {}",
                if x.negative { -1 } else { 1 },
                blocks[x.value.0].1
            )
        };
        text += &match op {
            Op::Multiply(x, y) => format!(
                "    fewadds_level(levels - 1, m, n, k, {}, {}, {place}, rest);\n",
                blocks[x.0].1, blocks[y.0].1
            ),
            Op::Add(x, y) => {
                format!(
                    "    fewadds_sum({rows}, {columns}, {place}, {}, {});\n",
                    term(x),
                    term(y)
                )
            }
            Op::Scale(constant, x) => format!(
                "    fewadds_scale({rows}, {columns}, {place}, {}, {});\n",
                literal(constant),
                blocks[x.0].1
            ),
            Op::Zero => unreachable!("a schedule has no zero"),
        };
        blocks[*target] = (leg, place);
    }
    text
}

/// A function that applies a basis change in place, on every level.
fn basis_change(name: &str, (rows, columns): (usize, usize), circuit: &Circuit) -> String {
    let entry = |at: usize| {
        format!(
            "x[({} * rows + i) * ld + {} * columns + j]",
            at / columns,
            at % columns
        )
    };
    let signed = |x: &Signed| {
        if x.negative {
            format!("fewadds_subtract(fewadds_zero, v{})", x.value.0)
        } else {
            format!("v{}", x.value.0)
        }
    };
    let gate = |gate: &Gate| match gate {
        Gate::Sum(x, y) | Gate::Sum(y, x) if y.negative => {
            format!("fewadds_subtract({}, v{})", signed(x), y.value.0)
        }
        Gate::Sum(x, y) => format!("fewadds_add({}, {})", signed(x), signed(y)),
        Gate::Scale(constant, x) => format!("fewadds_multiple(v{}, {})", x.0, literal(constant)),
    };
    let values = (0..circuit.inputs)
        .map(entry)
        .chain(circuit.gates.iter().map(gate));
    let mut body: String = values
        .enumerate()
        .map(|(value, text)| format!("            const fewadds_element v{value} = {text};\n"))
        .collect();
    body.extend(circuit.outputs.iter().enumerate().map(|(at, output)| {
        format!(
            "            {} = {};\n",
            entry(at),
            output.as_ref().map_or("fewadds_zero".into(), signed)
        )
    }));
    format!(
        "static void fewadds_change_{name}(int levels, size_t rows, size_t columns, fewadds_element *x, size_t ld)\n{{\n    \
         if (levels == 0) return;\n    rows /= {rows};\n    columns /= {columns};\n    \
         for (size_t i = 0; i < rows; i++)\n        for (size_t j = 0; j < columns; j++) {{\n{body}        }}\n    \
         for (size_t i = 0; i < {rows}; i++)\n        for (size_t j = 0; j < {columns}; j++)\n            \
         fewadds_change_{name}(levels - 1, rows, columns, x + i * rows * ld + j * columns, ld);\n}}\n\n"
    )
}

/// The C source of a routine that follows `schedule`.
pub(super) fn recursion(schedule: &Schedule) -> Result<String> {
    let shape = shape_of(schedule);
    if shape.dimensions() == [1; 3] {
        return Err(Error::unusable(
            "a recursion needs a scheme that splits its matrices",
        ));
    }
    let program = schedule.program();
    let is_binary = program.ring() == Ring::F2;
    let is_long = |(_, constant): (usize, &Number)| constant.bits() > f64::MANTISSA_DIGITS.into();
    let truth = |holds: bool| u8::from(holds).to_string();
    let changes = Leg::ALL
        .into_iter()
        .zip(["a", "b", "c"])
        .filter_map(|(leg, name)| {
            Some(basis_change(
                name,
                shape.sides(leg),
                &schedule.basis_change(leg)?,
            ))
        });
    let [rows, inner, columns] = shape.dimensions();
    let changes = changes.collect::<String>();
    let parts = [
        ("@TITLE", title(schedule.program())),
        ("@ROWS", rows.to_string()),
        ("@INNER", inner.to_string()),
        ("@COLUMNS", columns.to_string()),
        ("@TEMPORARIES", schedule.temporaries().to_string()),
        ("@HAS_BASIS", truth(!changes.is_empty())),
        ("@IS_BINARY", truth(is_binary)),
        ("@DIVIDES", truth(program.ring() == Ring::Q)),
        (
            "@HAS_LONG_CONSTANT",
            truth(program.program().constants().any(is_long)),
        ),
        ("@PLUS", if is_binary { "^" } else { "+" }.into()),
        ("@TIMES", if is_binary { "&" } else { "*" }.into()),
        ("@CHANGES\n", changes),
        ("@STEPS\n", steps(schedule)),
    ];
    Ok(parts
        .into_iter()
        .fold(TEMPLATE.into(), |text: String, (mark, part)| {
            text.replace(mark, &part)
        }))
}
