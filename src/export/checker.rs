//! A Python script that holds a program, and checks it with nothing but the standard library.

use fewadds_certificates::{Listing, Ring, Spec, Verified};

use super::programs::title;

/// The script, with `@` before each part that depends on the program.
const TEMPLATE: &str = include_str!("checker.py.in");

/// The lines that define `INPUTS` and `WANTED`.
fn problem(spec: &Spec) -> String {
    if let Some(shape) = spec.shape() {
        let [n, m, p] = shape.dimensions();
        let gap = if spec.input_name(0).contains('_') {
            "_"
        } else {
            ""
        };
        return format!(
            r#"# C = AB, where A is N x M and B is M x P.
N, M, P = range(1, {n} + 1), range(1, {m} + 1), range(1, {p} + 1)
INPUTS = [f"a{{i}}{gap}{{j}}" for i in N for j in M] + [f"b{{j}}{gap}{{k}}" for j in M for k in P]
WANTED = {{f"c{{i}}{gap}{{k}}": {{(f"a{{i}}{gap}{{j}}", f"b{{j}}{gap}{{k}}"): 1 for j in M}} for i in N for k in P}}"#
        );
    }
    let [left, right, outputs] = spec.sizes();
    let mut text = match spec.matrix() {
        Some(_) => format!("INPUTS = [f\"x{{i}}\" for i in range({left})]\n"),
        None => format!(
            "INPUTS = [f\"a{{i}}\" for i in range({left})] + [f\"b{{i}}\" for i in range({right})]\n"
        ),
    };
    text += "WANTED = {\n";
    for output in 0..outputs {
        let mut terms = Vec::new();
        for ([a, b, _], coefficient) in spec.terms_of(output) {
            terms.push(format!("(\"a{a}\", \"b{b}\"): {coefficient}"));
        }
        for (column, entry) in spec
            .matrix()
            .map_or(&[][..], |matrix| matrix.rows[output].terms())
        {
            terms.push(if entry.is_integer() {
                format!("(\"x{column}\",): {entry}")
            } else {
                format!("(\"x{column}\",): Fraction(\"{entry}\")")
            });
        }
        text += &format!(
            "    \"{}\": {{{}}},\n",
            spec.output_name(output),
            terms.join(", ")
        );
    }
    text + "}"
}

pub(super) fn checker(verified: &Verified) -> String {
    let counts = verified.counts();
    let Listing {
        before,
        core,
        after,
    } = verified.listing();
    let lines = |lines: Vec<String>| {
        lines
            .into_iter()
            .map(|line| line + "\n")
            .collect::<String>()
    };
    let parts = [
        ("@TITLE", title(verified)),
        (
            "@IS_MOD_TWO",
            if verified.ring() == Ring::F2 {
                "True"
            } else {
                "False"
            }
            .into(),
        ),
        ("@PRODUCTS", counts.rank.to_string()),
        ("@ADDITIONS", counts.additions.to_string()),
        ("@SCALINGS", counts.scalings.to_string()),
        ("@PROBLEM", problem(verified.spec())),
        ("@BEFORE\n", lines(before)),
        ("@CORE\n", lines(core)),
        ("@AFTER\n", lines(after)),
    ];
    let mut text = TEMPLATE.to_string();
    for (mark, part) in parts {
        text = text.replace(mark, &part);
    }
    text
}
