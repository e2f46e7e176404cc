//! A listing: assignments over `a11`, `b11` and `c11`, as a paper prints them.

use std::collections::HashMap;

use fewadds_certificates::{Leg, Problem, Ring, Value};

use crate::Result;
use crate::input::Claim;
use crate::read::assignments::{self, Assigned};
use crate::read::builder::Builder;
use crate::read::names::{Name, Numbering};
use crate::read::{ReadOptions, Source};

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Claim> {
    let (mut builder, mut numbers) = (Builder::default(), HashMap::new());
    let (mut inputs, mut offsets) = (Vec::new(), Vec::new());
    let mut input = |name: &Name, offset| {
        name.leg().filter(|&leg| leg != Leg::W)?;
        let number = numbers.entry(name.lowercase()).or_insert_with(|| {
            inputs.push(name.clone());
            offsets.push(offset);
            inputs.len() - 1
        });
        Some(Builder::input(*number))
    };
    let assigned = assignments::run(source, &mut builder, &mut input, true)?;
    let named_c: Vec<&Name> = assigned
        .variables
        .iter()
        .map(|variable| &variable.0)
        .filter(|name| name.leg() == Some(Leg::W))
        .collect();
    let numbering = Numbering::of(&inputs, &named_c, options.shape)
        .map_err(|(input, fault)| source.error(input.map_or(source.end(), |input| offsets[input]), fault))?;
    let problem = Problem::Product(numbering.shape);
    let mut places = Vec::new();
    for (name, &offset) in inputs.iter().zip(&offsets) {
        let leg = name.leg().unwrap_or(Leg::U);
        places.push(
            problem.inputs_of(leg).start
                + numbering.index(name, leg, false).map_err(|fault| source.error(offset, fault))?,
        );
    }
    // If C has the sides of its transpose, it is read as it stands, and the kernel says what holds.
    let outputs = outputs(source, &assigned, &numbering, false)
        .or_else(|error| outputs(source, &assigned, &numbering, true).map_err(|_| error))?;
    let mut claim = builder.finish(problem, &outputs, |input| places[input]);
    (claim.program.core, claim.ring) = (assigned.core, assigned.saw_xor.then_some(Ring::F2));
    Ok(claim)
}

fn outputs(
    source: &Source,
    assigned: &Assigned,
    numbering: &Numbering,
    transposed: bool,
) -> Result<Vec<Value>> {
    let mut outputs = vec![None; numbering.shape.entries(Leg::W)];
    for (name, value, offset) in assigned.variables.iter().filter(|variable| variable.0.leg() == Some(Leg::W))
    {
        if let Ok(index) = numbering.index(name, Leg::W, transposed)
            && outputs[index].replace(*value).is_some()
        {
            return Err(source.error(
                *offset,
                "this entry of C is also assigned in another spelling, so its value is ambiguous",
            ));
        }
    }
    let missing = |index| {
        let name = numbering.shape.entry_name(Leg::W, index);
        source.error(
            source.end(),
            format!(
                "the listing never defines {name}, counting from 1, which a product of shape {} needs",
                numbering.shape
            ),
        )
    };
    outputs.iter().enumerate().map(|(index, output)| output.ok_or_else(|| missing(index))).collect()
}
