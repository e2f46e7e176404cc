//! The key `slp` of matmulcatalog: a program for each leg. Its outputs are C, though `w` is Cᵀ.

use std::collections::HashMap;

use fewadds_certificates::{Leg, Shape, Signed, Spec, Value};
use serde::Deserialize;

use super::values::{Count, Entry};
use crate::claims::builder::Builder;
use crate::claims::claim::Claim;

#[derive(Deserialize)]
pub(super) struct Slp {
    additions: Option<Count>,
    scalar_mults: Option<Count>,
    a: Steps,
    b: Steps,
    out: Steps,
}

#[derive(Deserialize)]
struct Steps {
    inputs: Count,
    /// A sign, the number of the result, an operand, and another or a constant.
    ops: Vec<(String, Count, Count, Entry)>,
    forms: Vec<Count>,
}

impl Slp {
    pub fn claim(&self, shape: Shape) -> Result<Claim, String> {
        let spec = Spec::Product(shape);
        let mut builder = Builder::default();
        let left = self
            .a
            .apply("a", &Builder::inputs(spec.inputs_of(Leg::U)), &mut builder)?;
        let right = self
            .b
            .apply("b", &Builder::inputs(spec.inputs_of(Leg::V)), &mut builder)?;
        if left.len() != right.len() || self.out.forms.len() != spec.outputs() {
            return Err(format!(
                "a and b must have equally many forms, and out must have {}",
                spec.outputs()
            ));
        }
        let products = builder
            .products(&left, &right)
            .map_err(|rejection| rejection.to_string())?;
        let outputs = self.out.apply("out", &products, &mut builder)?;
        let mut claim = builder.finish(spec, &outputs, |input| input);
        claim.stated.additions = self.additions.map(|count| count.0);
        claim.stated.scalings = self.scalar_mults.map(|count| count.0);
        Ok(claim)
    }
}

impl Steps {
    fn apply(
        &self,
        key: &str,
        inputs: &[Value],
        builder: &mut Builder,
    ) -> Result<Vec<Value>, String> {
        if self.inputs.0 != inputs.len() {
            return Err(format!(
                "{key:?} states {} inputs, and there are {}",
                self.inputs.0,
                inputs.len()
            ));
        }
        let mut values: HashMap<i64, Value> = (0..).zip(inputs.iter().copied()).collect();
        let get = |values: &HashMap<i64, Value>, number: Option<i64>| {
            let value = number.and_then(|number| values.get(&number));
            value
                .map(|value| Signed::plus(value.0))
                .ok_or_else(|| format!("{key:?} uses a value before it is defined"))
        };
        for (sign, target, first, Entry(second)) in &self.ops {
            let first = get(&values, first.0.try_into().ok())?;
            let fresh = builder.len();
            let result = match &**sign {
                "+" | "-" => builder.sum(&[
                    first,
                    get(&values, second.to_small_integer())?.negated_if(sign == "-"),
                ]),
                "*" if second.is_zero() => builder.sum(&[]),
                "*" => builder.scale(second, first),
                other => {
                    return Err(format!(
                        "{key:?} has the operation {other:?}, and only +, - and * are read"
                    ));
                }
            };
            values.insert(
                target.0 as i64,
                result
                    .and_then(|result| builder.settle(result, fresh))
                    .map_err(|rejection| rejection.to_string())?,
            );
        }
        self.forms
            .iter()
            .map(|form| get(&values, form.0.try_into().ok()).map(|form| form.value))
            .collect()
    }
}
