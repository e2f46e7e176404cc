//! A program as lines of text, the way a certificate holds it.
//!
//! A line is `name = ` and then one of `0`, `x`, `-x`, `±x ± y`, `3/2 * x` and `x * y`, with single
//! spaces. No name is assigned twice, and the outputs are the values that bear their names.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::algebra::limits::{MAX_LINES, at_most};
use crate::{Basis, Number, Op, Program, Rejection, Signed, Spec, Value};

/// The lines of a program as text.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Listing {
    /// The basis changes of the inputs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub before: Vec<String>,
    /// The lines that count.
    pub core: Vec<String>,
    /// The basis change of the outputs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub after: Vec<String>,
}

/// The right side of a line, given a name for every value.
pub fn spell(op: &Op, names: &[String]) -> String {
    match op {
        Op::Zero => "0".into(),
        Op::Add(x, y) => {
            let first = if x.negative { "-" } else { "" };
            let second = if y.negative { '-' } else { '+' };
            format!("{first}{} {second} {}", names[x.value.0], names[y.value.0])
        }
        Op::Scale(constant, x) if *constant == -&Number::ONE => format!("-{}", names[x.0]),
        Op::Scale(constant, x) => format!("{constant} * {}", names[x.0]),
        Op::Multiply(x, y) => format!("{} * {}", names[x.0], names[y.0]),
    }
}

impl Listing {
    /// The program, and the text of each of its lines.
    pub(crate) fn parse(
        &self,
        spec: &Spec,
        basis: Basis,
    ) -> Result<(Program, Vec<String>), Rejection> {
        at_most(
            "lines in a program",
            self.before.len() + self.core.len() + self.after.len(),
            MAX_LINES,
        )?;
        if basis == Basis::Fixed && !(self.before.is_empty() && self.after.is_empty()) {
            return Err(Rejection::Malformed(
                "a program in a fixed basis has no lines outside its core".into(),
            ));
        }
        let mut values: HashMap<String, Value> = (0..spec.inputs())
            .map(|input| (spec.input_name(input), Value(input)))
            .collect();
        let mut lines = Vec::new();
        let mut texts = Vec::new();
        let mut ends = Vec::new();
        for part in [&self.before, &self.core, &self.after] {
            for text in part {
                let bad_line = |fault| Rejection::BadLine {
                    text: text.clone(),
                    fault,
                };
                let (name, right_side) = parse_line(text, &values).map_err(bad_line)?;
                let value = match right_side {
                    RightSide::Copy(value) => value,
                    RightSide::Op(op) => {
                        lines.push(op);
                        texts.push(text.clone());
                        Value(spec.inputs() + lines.len() - 1)
                    }
                };
                if values.insert(name.into(), value).is_some() {
                    return Err(bad_line(format!("assigns {name} a second time")));
                }
            }
            ends.push(lines.len());
        }
        let outputs = (0..spec.outputs()).map(|output| {
            let name = spec.output_name(output);
            values
                .get(&name)
                .copied()
                .ok_or_else(|| Rejection::Malformed(format!("the program never defines {name}")))
        });
        let core = (basis == Basis::Free).then(|| ends[0]..ends[1]);
        Ok((
            Program {
                lines,
                outputs: outputs.collect::<Result<_, _>>()?,
                core,
            },
            texts,
        ))
    }
}

enum RightSide {
    Copy(Value),
    Op(Op),
}

fn parse_line<'a>(
    text: &'a str,
    values: &HashMap<String, Value>,
) -> Result<(&'a str, RightSide), String> {
    let is_name = |word: &str| {
        word.starts_with(|c: char| c.is_ascii_alphabetic())
            && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    let value = |word: &str| {
        values
            .get(word)
            .copied()
            .ok_or_else(|| format!("uses {word:?} before it is defined"))
    };
    let signed = |word: &str| {
        value(word.strip_prefix('-').unwrap_or(word)).map(|value| Signed {
            value,
            negative: word.starts_with('-'),
        })
    };
    let words: Vec<&str> = text.splitn(6, ' ').collect();
    let op = match words[..] {
        [name, ..] if !is_name(name) => return Err("does not start with a name".into()),
        [_, "=", "0"] => Op::Zero,
        [name, "=", x] if !x.starts_with('-') => return Ok((name, RightSide::Copy(value(x)?))),
        [_, "=", x] => Op::Scale(-&Number::ONE, signed(x)?.value),
        [_, "=", x, sign @ ("+" | "-"), y] => Op::Add(
            signed(x)?,
            Signed {
                value: value(y)?,
                negative: sign == "-",
            },
        ),
        [_, "=", x, "*", y] if is_name(x) => Op::Multiply(value(x)?, value(y)?),
        [_, "=", x, "*", y] => Op::Scale(
            x.parse()
                .map_err(|fault| format!("has a bad constant: {fault}"))?,
            value(y)?,
        ),
        _ => return Err("is not one operation".into()),
    };
    Ok((words[0], RightSide::Op(op)))
}
