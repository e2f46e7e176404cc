//! The other bilinear maps that a program may be meant to compute, and its entries in their order.

use fewadds_certificates::{Leg, Modulus, Op, Program, Ring, Signed, Spec, Tensor, Value};

use super::rings::is_unsigned;
use crate::claims::claim::{Claim, Doubt};
use crate::claims::families::{families_with, fits_binary_field, with_outputs};
use crate::support::error::{Error, Result};
use crate::support::message::{Message, Setting};
use crate::{Entries, Input};

const HIGHEST_FIRST: &str = "the first bit is the highest coefficient";

/// The readings of `claim` as a program for the caller's tensor, the likeliest first.
pub(super) fn readings_as(tensor: &Tensor, claim: &Claim, input: &Input) -> Result<Vec<Claim>> {
    let tensor = with_outputs(tensor, claim.spec.outputs());
    if tensor.sizes() != claim.spec.sizes() {
        let [a, b, c] = claim.spec.sizes();
        let [x, y, z] = tensor.sizes();
        let own = if claim.spec.is_bilinear() {
            format!("has {a} entries in a, {b} in b and {c} in c")
        } else {
            format!("is a {c}x{a} matrix")
        };
        return Err(Error::unusable(format!(
            "the input {own}, and {tensor} has {x} entries in a, {y} in b and {z} in c"
        )));
    }
    // Names with a row and a column have settled the order.
    let entries = if claim.is_open() || claim.file_order.is_some() {
        input.entries
    } else {
        Some(Entries::Rows)
    };
    let reading = |(by_columns, remark): ([bool; 3], Option<Message>)| {
        let mut reading = rearranged(claim, &tensor, by_columns);
        if claim.spec.tensor().is_none() {
            // They were about a matrix product.
            reading
                .guesses
                .retain(|guess| guess.text.as_str() == HIGHEST_FIRST);
        }
        if let Some(remark) = remark {
            reading.guess(Doubt::None, remark);
        }
        // Only the entries of structured matrices may be blocks.
        if tensor.places(Leg::U).is_none() && reading.put_a_first() {
            reading.guess(Doubt::None, "the entries commute, so b·a is taken as a·b");
        }
        reading
    };
    let mut readings: Vec<Claim> = packings(&tensor, entries)
        .into_iter()
        .map(reading)
        .collect();
    if tensor.is_binary() && claim.may_be_reversed {
        readings.extend(readings_as(&tensor, &reversed(claim), input)?);
    }
    Ok(readings)
}

/// `claim`, where its file has the highest coefficient first.
fn reversed(claim: &Claim) -> Claim {
    let file_order = claim.spec.sizes().map(|size| (0..size).rev().collect());
    let mut reversed = Claim {
        file_order: Some(file_order),
        may_be_reversed: false,
        ..claim.clone()
    };
    reversed.guess(Doubt::None, HIGHEST_FIRST);
    reversed
}

/// The readings of `claim` as a program for each family that has its sizes.
pub(super) fn guessed_readings(claim: &Claim, input: &Input) -> Vec<Claim> {
    if !claim.is_open() && (claim.file_order.is_none() || !input.may_be_tensor) {
        return Vec::new();
    }
    let mut tensors = families_with(claim.spec.sizes());
    if input
        .ring
        .or(claim.stated.ring)
        .map_or_else(|| is_unsigned(claim), |ring| ring == Ring::F2)
    {
        tensors.extend(binary_field_of(claim));
        if claim.may_be_reversed {
            tensors.extend(binary_field_of(&reversed(claim)));
        }
    }
    let mut readings: Vec<Claim> = tensors
        .iter()
        .flat_map(|tensor| readings_as(tensor, claim, input))
        .flatten()
        .collect();
    for reading in &mut readings {
        let name = match reading.spec.tensor().and_then(Tensor::name) {
            Some(name) => name,
            None => {
                format!(
                    "{} outputs of a filter with {} taps",
                    claim.spec.sizes()[2],
                    claim.spec.sizes()[0]
                )
            }
        };
        reading.guess(
            Doubt::None,
            Message::from(format!("it computes {name}")).chosen_by([Setting::TENSOR]),
        );
    }
    readings
}

/// For each of a, b and c whether it is packed by columns, in each way that is open, with the words
/// for that guess.
fn packings(tensor: &Tensor, entries: Option<Entries>) -> Vec<([bool; 3], Option<Message>)> {
    let is_lower = |leg: Leg| {
        tensor
            .places(leg)
            .is_some_and(|places| places.len() > 1 && places.iter().all(|place| place.0 >= place.1))
    };
    let lower = Leg::ALL.map(is_lower);
    match entries {
        _ if tensor.places(Leg::U).is_none() => vec![([false; 3], None)],
        Some(order) => vec![([order == Entries::Columns; 3], None)],
        None => {
            let as_upper = (
                lower,
                Some(
                    Message::from(
                        "a lower triangle is packed by columns, as its transpose is by rows",
                    )
                    .chosen_by([Setting::ENTRIES]),
                ),
            );
            let by_columns = (
                [true; 3],
                Some(
                    Message::from("the free entries are packed by columns")
                        .chosen_by([Setting::ENTRIES]),
                ),
            );
            [([false; 3], None)]
                .into_iter()
                .chain(lower.contains(&true).then_some(as_upper))
                .chain([by_columns])
                .collect()
        }
    }
}

/// `claim` for `tensor`, whose entries the file has in its own order, or by columns.
fn rearranged(claim: &Claim, tensor: &Tensor, by_columns: [bool; 3]) -> Claim {
    let entry_of = Leg::ALL.map(|leg| {
        let mut at_place: Vec<usize> = (0..tensor.sizes()[leg as usize]).collect();
        if let Some(places) = tensor.places(leg)
            && by_columns[leg as usize]
        {
            at_place.sort_by_key(|&entry| (places[entry].1, places[entry].0));
        }
        let file_order = claim.file_order.as_ref().map(|order| &order[leg as usize]);
        file_order.map_or_else(
            || at_place.clone(),
            |order| order.iter().map(|&place| at_place[place]).collect(),
        )
    });
    let first_right = tensor.sizes()[0];
    let inputs: Vec<usize> = entry_of[0]
        .iter()
        .copied()
        .chain(entry_of[1].iter().map(|entry| first_right + entry))
        .collect();
    let mut moved = Claim {
        spec: Spec::from(tensor.clone()),
        file_order: None,
        ..claim.clone()
    };
    for op in &mut moved.program.lines {
        let operands = match op {
            Op::Zero => vec![],
            Op::Scale(_, x) => vec![x],
            Op::Add(Signed { value: x, .. }, Signed { value: y, .. }) | Op::Multiply(x, y) => {
                vec![x, y]
            }
        };
        for value in operands {
            *value = Value(inputs.get(value.0).copied().unwrap_or(value.0));
        }
    }
    for (value, &output) in claim.program.outputs.iter().zip(&entry_of[2]) {
        moved.program.outputs[output] = Value(inputs.get(value.0).copied().unwrap_or(value.0));
    }
    for (input, _) in &mut moved.input_names {
        *input = inputs[*input];
    }
    for (output, _) in &mut moved.output_names {
        *output = entry_of[2][*output];
    }
    for (_, other) in moved
        .besides
        .iter_mut()
        .filter(|other| other.1.spec.sizes() == tensor.sizes())
    {
        *other = rearranged(other, tensor, by_columns);
    }
    moved
}

/// The field whose modulus is what the program makes of x·xⁿ⁻¹, if it multiplies by 1 as a field
/// does.
fn binary_field_of(claim: &Claim) -> Option<Tensor> {
    let sizes @ [degree, ..] = claim.spec.sizes();
    if !fits_binary_field(sizes) {
        return None;
    }
    let open = Tensor::of_terms(sizes, []).ok()?;
    let mut claim = rearranged(claim, &open, [false; 3]);
    claim.put_a_first();
    let Program { lines, outputs, .. } = claim.program;
    // Bit j of each value is for 1·xʲ, and the bit above those for x·xⁿ⁻¹.
    let mut values = vec![0_u128; 2 * degree];
    values[0] = (1 << degree) - 1;
    values[1] = 1 << degree;
    for power in 0..degree {
        values[degree + power] = 1 << power;
    }
    values[2 * degree - 1] |= 1 << degree;
    for op in &lines {
        values.push(match op {
            Op::Zero => 0,
            Op::Add(x, y) => values[x.value.0] ^ values[y.value.0],
            Op::Scale(constant, x) => u128::from(constant.parity()?) * values[x.0],
            Op::Multiply(x, y) => values[x.0] & values[y.0],
        });
    }
    let mut modulus = 1_u128 << degree;
    for (power, output) in outputs.iter().enumerate() {
        (values[output.0] & !(1 << degree) == 1 << power)
            .then(|| modulus |= values[output.0] >> degree << power)?;
    }
    // A wrong multiplier is right for some other modulus, and most of those make no field.
    let is_field = Modulus::of_bits(modulus)?.is_irreducible_mod_two();
    is_field.then(|| format!("gf2:{modulus:#x}").parse().ok())?
}
