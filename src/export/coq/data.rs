//! A program, its goal and its products, as values of the types in `coq/Definitions.v`.

use std::collections::HashMap;
use std::fmt::Display;
use std::ops::Range;

use fewadds_certificates::bound::Elimination;
use fewadds_certificates::{Form, Leg, Number, Op, Signed, Spec, Value, Verified, spell};

pub(super) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    format!("[{}]", items.join("; "))
}

/// A list with one item to a line.
fn column(items: &[String]) -> String {
    if items.is_empty() {
        return "[]".into();
    }
    format!("[\n    {}\n  ]", items.join(";\n    "))
}

fn rational(number: &Number) -> String {
    let ratio = number.to_ratio();
    if !number.is_integer() {
        format!("({} # {})", ratio.numer(), ratio.denom())
    } else if number.is_negative() {
        format!("({number})")
    } else {
        number.to_string()
    }
}

fn sums_of_entries(rows: &[Form]) -> String {
    let mut sums = Vec::new();
    for row in rows {
        let entry =
            |(index, number): &(usize, Number)| format!("Entry {} {index}", rational(number));
        sums.push(list(row.terms().iter().map(entry)));
    }
    column(&sums)
}

fn sums_of_products(spec: &Spec) -> String {
    let mut sums = Vec::new();
    for output in 0..spec.outputs() {
        let mut terms = Vec::new();
        for ([a, b, _], coefficient) in spec.terms_of(output) {
            let coefficient = rational(&i64::from(coefficient).into());
            terms.push(format!("Product {coefficient} {a} {b}"));
        }
        sums.push(list(terms));
    }
    column(&sums)
}

pub(super) fn goal(spec: &Spec) -> String {
    let [size_a, size_b, _] = spec.sizes();
    let goal = if let Some(shape) = spec.shape() {
        let [n, m, p] = shape.dimensions();
        format!("matrix_product {n} {m} {p}")
    } else if let Some(matrix) = spec.matrix() {
        format!("Sums {size_a} 0 {}", sums_of_entries(&matrix.rows))
    } else {
        format!("Sums {size_a} {size_b} {}", sums_of_products(spec))
    };
    format!("Definition the_goal : goal := {goal}.\n\n")
}

pub(super) fn products(verified: &Verified) -> String {
    let products = match verified.legs() {
        [u, v, _] => format!(
            "Factors {} {}",
            sums_of_entries(&u.rows),
            sums_of_entries(&v.rows)
        ),
        _ => "NoProducts".into(),
    };
    format!("Definition the_products : products := {products}.\n\n")
}

/// The next of these checked `steps`, with those after it that prove so many `helpers`.
pub(super) fn elimination(steps: &mut std::slice::Iter<String>, helpers: usize) -> String {
    let Some(step) = (helpers > 0).then(|| steps.next()).flatten() else {
        return "Done".into();
    };
    let mut cases = Vec::new();
    for part in Elimination::parts_of(step).expect("the kernel has read it") {
        let masks = list(part.iter().map(|mask| format!("{mask:#x}")));
        cases.push(format!("({masks}, {})", elimination(steps, helpers - 1)));
    }
    format!("\n  (Step {})", list(cases))
}

/// The part of a program that is one circuit.
struct Part<'a> {
    leg: Leg,
    lines: Range<usize>,
    inputs: &'a [Value],
    outputs: &'a [Value],
}

impl Part<'_> {
    /// The leg's lines in the part. A line that is made of zeros alone counts as one of U.
    fn own_lines<'a>(&self, verified: &'a Verified) -> impl Iterator<Item = (Value, &'a Op)> {
        let inputs = verified.spec().inputs();
        let lines = &verified.program().lines;
        let leg = self.leg;
        let numbered = self
            .lines
            .clone()
            .map(move |line| (Value(inputs + line), &lines[line]));
        numbered.filter(move |(value, op)| {
            verified.leg_of(value.0).unwrap_or(Leg::U) == leg && !matches!(op, Op::Multiply(..))
        })
    }

    /// The values of the leg that the part reads, and does not make.
    fn needed(&self, verified: &Verified) -> Vec<Value> {
        let mut needed = self.outputs.to_vec();
        for (_, op) in self.own_lines(verified) {
            needed.extend(op.operands());
        }
        let made: HashMap<Value, &Op> = self.own_lines(verified).collect();
        needed.retain(|value| verified.leg_of(value.0).is_some() && !made.contains_key(value));
        needed.sort();
        needed.dedup();
        needed
    }

    fn circuit(&self, verified: &Verified, names: &[String]) -> String {
        let mut numbers: HashMap<Value, usize> = self.inputs.iter().copied().zip(0..).collect();
        let mut lines: Vec<String> = Vec::new();
        // A value from outside the part is one of the zeros, and becomes a line here.
        let number_of = |value: Value, numbers: &mut HashMap<_, _>, lines: &mut Vec<String>| {
            *numbers.entry(value).or_insert_with(|| {
                lines.push("Zero".into());
                self.inputs.len() + lines.len() - 1
            })
        };
        for (value, op) in self.own_lines(verified) {
            let mut number = |value: Value| number_of(value, &mut numbers, &mut lines);
            let line = match op {
                Op::Add(x, y) => format!(
                    "Add {} {} {} {}",
                    sign(x),
                    number(x.value),
                    sign(y),
                    number(y.value)
                ),
                Op::Scale(constant, x) => format!("Scale {} {}", rational(constant), number(*x)),
                Op::Zero | Op::Multiply(..) => "Zero".into(),
            };
            numbers.insert(value, self.inputs.len() + lines.len());
            lines.push(format!(
                "{line} (* {} = {} *)",
                names[value.0],
                spell(op, names)
            ));
        }
        let mut outputs = Vec::new();
        for &value in self.outputs {
            outputs.push(number_of(value, &mut numbers, &mut lines));
        }
        format!("(Circuit {} {}%N)", column(&lines), list(outputs))
    }
}

fn sign(operand: &Signed) -> &'static str {
    if operand.negative { "Minus" } else { "Plus" }
}

/// The values that a leg has from each product: a factor, or for W the product itself.
fn at_products(verified: &Verified, leg: Leg) -> Vec<Value> {
    let mut values = Vec::new();
    for (line, op) in verified.program().lines.iter().enumerate() {
        if let Op::Multiply(left, right) = op {
            let product = Value(verified.spec().inputs() + line);
            values.push([*left, *right, product][leg as usize]);
        }
    }
    values
}

fn leg_text(verified: &Verified, leg: Leg, names: &[String]) -> String {
    let spec = verified.spec();
    let program = verified.program();
    let inputs: Vec<Value> = match leg {
        Leg::W => at_products(verified, leg),
        _ => spec.inputs_of(leg).map(Value).collect(),
    };
    let outputs = if leg == Leg::W || !spec.is_bilinear() {
        program.outputs.clone()
    } else {
        at_products(verified, leg)
    };
    let whole = Part {
        leg,
        lines: 0..program.lines.len(),
        inputs: &inputs,
        outputs: &outputs,
    };
    let Some(core) = &program.core else {
        return format!("Leg None {}", whole.circuit(verified, names));
    };

    let cut = if leg == Leg::W { core.end } else { core.start };
    let mut second = Part {
        lines: cut..program.lines.len(),
        ..whole
    };
    let handed = second.needed(verified);
    second.inputs = &handed;
    let first = Part {
        lines: 0..cut,
        outputs: &handed,
        ..whole
    };
    let first = first.circuit(verified, names);
    let second = second.circuit(verified, names);
    if leg == Leg::W {
        format!("Leg (Some {second})\n  {first}")
    } else {
        format!("Leg (Some {first})\n  {second}")
    }
}

pub(super) fn program(verified: &Verified) -> String {
    let names = verified.value_names();
    let mut text = String::new();
    for &leg in verified.spec().legs() {
        let body = leg_text(verified, leg, &names);
        text += &format!("Definition leg_{leg} : leg := {body}.\n\n");
    }
    let program = if verified.spec().is_bilinear() {
        "Bilinear leg_U leg_V leg_W"
    } else {
        "Linear leg_U"
    };
    text + &format!("Definition the_program : program := {program}.\n\n")
}
