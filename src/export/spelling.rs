//! One operation as an expression in some language. Over F2 a sum is XOR.

use fewadds_certificates::{Number, Op, Ring, Signed};
use fewadds_readers::{Error, Result};

/// How a language writes each operation.
pub(super) struct Spelling {
    /// With `{x}` and `{y}` for operands, and `{n}` and `{d}` for a constant's numerator and
    /// denominator.
    pub add: &'static str,
    pub subtract: &'static str,
    pub negate: &'static str,
    pub multiply: &'static str,
    pub scale: &'static str,
    /// How a value is read.
    pub operand: &'static str,
}

/// In C each operation is a macro, which the user may define first.
pub(super) const C: Spelling = Spelling {
    add: "FEWADDS_ADD({x}, {y})",
    subtract: "FEWADDS_SUB({x}, {y})",
    negate: "FEWADDS_NEG({x})",
    multiply: "FEWADDS_MUL({x}, {y})",
    scale: "FEWADDS_SCALE({x}, {n}, {d})",
    operand: "{x}",
};

impl Spelling {
    pub fn read(&self, name: &str) -> String {
        self.operand.replace("{x}", name)
    }
}

/// Spells operations, and remembers the templates that they took.
pub(super) struct Speller<'a> {
    spelling: &'a Spelling,
    is_signed: bool,
    pub uses: Vec<&'static str>,
}

impl<'a> Speller<'a> {
    pub fn new(spelling: &'a Spelling, ring: Ring) -> Self {
        Self {
            spelling,
            is_signed: ring != Ring::F2,
            uses: Vec::new(),
        }
    }

    /// `op`, on values with these `names`. The first must be that of an input.
    pub fn expression(&mut self, op: &Op, names: &[String]) -> Result<String> {
        let spelling = self.spelling;
        let is_signed = self.is_signed;
        let mut fill = |template: &'static str, x: &str, y: &str| {
            if !self.uses.contains(&template) {
                self.uses.push(template);
            }
            template.replace("{x}", x).replace("{y}", y)
        };
        let read = |value: usize| spelling.read(&names[value]);
        let minus = |x: &Signed| is_signed && x.negative;
        Ok(match op {
            Op::Add(x, y) if minus(x) && !minus(y) => {
                fill(spelling.subtract, &read(y.value.0), &read(x.value.0))
            }
            Op::Add(x, y) => {
                let first = if minus(x) {
                    fill(spelling.negate, &read(x.value.0), "")
                } else {
                    read(x.value.0)
                };
                fill(
                    if minus(y) {
                        spelling.subtract
                    } else {
                        spelling.add
                    },
                    &first,
                    &read(y.value.0),
                )
            }
            Op::Multiply(x, y) => fill(spelling.multiply, &read(x.0), &read(y.0)),
            Op::Scale(constant, x) if *constant == Number::ONE => read(x.0),
            Op::Scale(constant, x) if !is_signed && constant.parity() == Some(true) => read(x.0),
            Op::Scale(constant, x) if is_signed && *constant == -&Number::ONE => {
                fill(spelling.negate, &read(x.0), "")
            }
            Op::Scale(constant, x) if is_signed => {
                let (numerator, denominator) = constant.to_ratio().into_raw();
                if constant.bits() > 31 {
                    return Err(Error::unusable(format!(
                        "the constant {constant} does not fit the 32 bits that generated code gives it"
                    )));
                }
                fill(spelling.scale, &read(x.0), "")
                    .replace("{n}", &numerator.to_string())
                    .replace("{d}", &denominator.to_string())
            }
            // x − x is a zero of the element type, which has no literal.
            Op::Zero | Op::Scale(..) => fill(
                if is_signed {
                    spelling.subtract
                } else {
                    spelling.add
                },
                &read(0),
                &read(0),
            ),
        })
    }
}

/// What holds the default of `FEWADDS_SCALE` to a type that can divide. C99 has no assertion for
/// that, but only an integer gets wider beside a `long long` than beside a `float`.
const DIVISION_CHECK: &str = r#"#ifdef __cplusplus
#include <limits>
static_assert(!std::numeric_limits<FEWADDS_T>::is_integer, "this program divides");
#else
extern char fewadds_this_program_divides_so_an_integer_type_needs_its_own_FEWADDS_SCALE
    [sizeof(*(FEWADDS_T *)0 * 1.0f) == sizeof(*(FEWADDS_T *)0 * 1LL) ? 1 : -1];
#endif
"#;

/// The lines around a routine in C that give each macro its default.
pub(super) struct Macros {
    pub before: String,
    /// They take back the defaults of the operations, since the next routine in the file may be
    /// over another ring.
    pub after: String,
}

impl Macros {
    /// For the `element` type, the name of the `function`, and the operations in `uses`.
    pub fn new(element: &str, function: &str, ring: Ring, uses: &[&str]) -> Self {
        let [add, multiply] = if ring == Ring::F2 {
            ["^", "&"]
        } else {
            ["+", "*"]
        };
        let operations = [
            (C.add, "ADD", format!("(x, y) ((x) {add} (y))")),
            (C.subtract, "SUB", "(x, y) ((x) - (y))".into()),
            (C.negate, "NEG", "(x) (-(x))".into()),
            (C.multiply, "MUL", format!("(x, y) ((x) {multiply} (y))")),
            (C.scale, "SCALE", "(x, n, d) ((x) * (n) / (d))".into()),
        ];
        let mut before = format!("#ifndef FEWADDS_T\n#define FEWADDS_T {element}\n#endif\n");
        before +=
            &format!("#ifndef FEWADDS_NAME\n#define FEWADDS_NAME fewadds_{function}\n#endif\n");
        let mut after = String::new();
        for (template, operation, definition) in operations {
            if !uses.contains(&template) {
                continue;
            }
            let name = format!("FEWADDS_{operation}");
            let mark = format!("FEWADDS_DEFAULT_{operation}");
            before += &format!("#ifndef {name}\n#define {name}{definition}\n#define {mark}\n");
            if template == C.scale && ring == Ring::Q {
                before += DIVISION_CHECK;
            }
            before += "#endif\n";
            after += &format!("#ifdef {mark}\n#undef {mark}\n#undef {name}\n#endif\n");
        }
        Self { before, after }
    }
}
