//! A function or a script as a circuit for a plain matrix: which names are its inputs and its outputs.

use std::collections::{BTreeMap, HashMap};

use fewadds_certificates::{Matrix, Op, Problem, Value};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::numbering::spelled;
use super::outputs::{drop_scalars_beside_arrays, elements, finish};
use super::units::Attempt;
use crate::read::builder::Builder;
use crate::read::claim::{Claim, Doubt};
use crate::read::code::items::Item;
use crate::read::code::names::Name;
use crate::read::code::outline::{Outline, Unit};
use crate::read::code::run::{Assigned, Run, run};
use crate::read::request::Request;
use crate::read::text::source::Fault;

const USUAL_INPUTS: [&str; 2] = ["x", "i"];
/// The likelier first.
const USUAL_OUTPUTS: [&str; 7] = ["o", "y", "out", "output", "dout", "z", "s"];

fn index_of(name: &Name) -> Option<usize> {
    if let [index] = name.numbers()[..] { Some(index) } else { None }
}

pub(crate) fn attempt<'a>(
    unit: &Unit<'_, 'a>,
    outline: &Outline<'_, 'a>,
    matrix: &Matrix,
    request: &Request,
) -> Attempt {
    let follow = |is_input: &dyn Fn(&Name) -> bool| {
        let mut builder = Builder::default();
        run(unit, outline, request.source.dialect, is_input, &mut builder).map(|run| (run, builder))
    };
    let followed = match follow(&|name| name.index_after(&USUAL_INPUTS).is_some()) {
        Ok(usual) if !usual.0.inputs.is_empty() => Ok(usual),
        usual => {
            let any = follow(&|name| index_of(name).is_some());
            let is_usual = |(run, _): &(Run, _)| {
                run.inputs.first().is_some_and(|input| input.0.index_after(&USUAL_INPUTS).is_some())
            };
            if usual.is_err() && any.as_ref().map_or(true, is_usual) { usual } else { any }
        }
    };
    let is_program = followed
        .as_ref()
        .map_or(unit.statements.len() >= matrix.rows.len(), |(_, builder)| builder.len() > 0);
    Attempt {
        claim: followed.and_then(|(run, builder)| interpret(run, builder, matrix, request)),
        is_program,
    }
}

/// The claim that `run` computes `matrix`.
pub(crate) fn interpret(
    mut run: Run,
    mut builder: Builder,
    matrix: &Matrix,
    request: &Request,
) -> Result<Claim, Fault> {
    let (dialect, rows, end) = (request.source.dialect, matrix.rows.len(), request.source.end());
    let stem = input_stem(&run)?;
    let is_input = |name: &Name| name.index_after(&[stem.as_deref().unwrap_or("x")]).is_some();
    let first_of_list = dialect.first_index().unwrap_or(1);
    let returned = run.returned.as_ref().filter(|array| array.item.as_ref().map_or(true, Item::has_values));
    let mut families: BTreeMap<String, BTreeMap<usize, Assigned>> = BTreeMap::new();
    let arrays = returned.map_or(&run.assigned[..], std::slice::from_ref);
    let mut assigned: Vec<Assigned> =
        arrays.iter().flat_map(|array| elements(array, first_of_list)).collect();
    drop_scalars_beside_arrays(&mut assigned, dialect);
    for output in assigned {
        let family =
            if returned.is_some() { USUAL_OUTPUTS[0].into() } else { output.name.stem().to_lowercase() };
        let index =
            if returned.is_some() { output.name.indices.last().copied() } else { index_of(&output.name) };
        match (index, &output.item) {
            (Some(index), _) => {
                if let Some(other) = families
                    .entry(family.clone())
                    .or_default()
                    .insert(index, output)
                    .filter(|_| USUAL_OUTPUTS.contains(&&*family))
                {
                    return Err(Fault::new(
                        other.offset,
                        "this output is also assigned in another spelling, so its value is ambiguous",
                    ));
                }
            }
            (None, Err(fault)) if USUAL_OUTPUTS.contains(&&*family) => return Err(fault.clone()),
            _ => {}
        }
    }
    let is_full = |family: &BTreeMap<usize, Assigned>| {
        family.len() == rows
            && family
                .keys()
                .zip(family.keys().next().map_or(0, |first| *first.min(&1))..)
                .all(|(index, expected)| *index == expected)
    };
    let is_candidate = |name: &&String| {
        Some(*name) != stem.as_ref()
            && (is_full(&families[*name]) || USUAL_OUTPUTS[..2].contains(&name.as_str()))
    };
    let standing = |name: &&String| {
        (
            !is_full(&families[*name]),
            USUAL_OUTPUTS.iter().position(|usual| usual == name).unwrap_or(usize::MAX),
        )
    };
    let candidates: Vec<&String> = families.keys().filter(is_candidate).collect();
    let family = candidates.iter().copied().min_by_key(|name| {
        (standing(name), std::cmp::Reverse(families[*name].values().map(|output| output.offset).max()))
    });
    let indices = || run.inputs.iter().filter_map(|input| index_of(&input.0));
    let starts_at_one =
        |family: &BTreeMap<usize, Assigned>| !family.contains_key(&0) && family.contains_key(&rows);
    let first_output = family.map_or(0, |name| usize::from(starts_at_one(&families[name])));
    // Inputs count from 0, unless none is numbered so and the outputs count from 1.
    let counts_from_one = indices().all(|index| index > 0)
        && (first_output == 1 || (family.is_none() && indices().any(|index| index == matrix.columns)));
    let is_indexed = run.inputs.iter().all(|input| input.0.digits().next().is_none());
    let fixed_first = request.conventions.first_index.or(dialect.first_index().filter(|_| is_indexed));
    let first = fixed_first.unwrap_or(usize::from(counts_from_one));
    let place = |(name, offset): &(Name, usize)| {
        index_of(name).and_then(|index| index.checked_sub(first)).filter(|&column| column < matrix.columns).ok_or_else(|| {
            Fault::new(*offset, format!("\"{name}\" is used before it is defined: the matrix has only {} columns, counted from {first}", matrix.columns))
        })
    };
    let mut places = run.inputs.iter().map(place).collect::<Result<Vec<_>, _>>()?;
    let Some(name) = family else {
        let unread = run.assigned.iter().find_map(|output| output.item.clone().err());
        let outputs = wires_of_rows(&builder, &mut places, matrix).map_err(|row| {
            unread.unwrap_or(Fault::new(end, format!("the program names no outputs such as y0, and none of its values is row {row} of the matrix, counted from 0")))
        })?;
        let finished = finish(&[], &mut run, &mut Builder::default(), &is_input, request)?;
        let mut claim = finished
            .complete(builder.finish(Problem::Matrix(matrix.clone()), &outputs, |input| places[input]), &run);
        claim.guess(
            Doubt::Always,
            "no outputs are named, so each row is matched with a value; name them y0, y1, …",
        );
        return Ok(claim);
    };
    let outputs = &families[name];
    if let Some((_, output)) = outputs.range(first_output + rows..).next() {
        return Err(Fault::new(
            output.offset,
            format!(
                "the program has more outputs than the matrix, which has only {rows} rows, counted from {first_output}"
            ),
        ));
    }
    let output = |index| {
        outputs.get(&index).ok_or_else(|| Fault::new(end, format!("the program never defines {name}{index}")))
    };
    let outputs = (first_output..first_output + rows).map(output).collect::<Result<Vec<_>, _>>()?;
    let finished = finish(&outputs, &mut run, &mut builder, &is_input, request)?;
    places = run.inputs.iter().map(place).collect::<Result<_, _>>()?;
    let mut claim = finished.complete(
        builder.finish(Problem::Matrix(matrix.clone()), &finished.values, |input| places[input]),
        &run,
    );
    claim.input_names =
        places.into_iter().zip(run.inputs.iter().map(|input| spelled(&input.0, dialect))).collect();
    claim.output_names = outputs.iter().map(|output| spelled(&output.name, dialect)).enumerate().collect();
    if first == 1 && fixed_first.is_none() {
        claim.guess(Doubt::None, "inputs and outputs count from 1 (--first-index)");
    }
    if !USUAL_OUTPUTS[..2].contains(&name.as_str()) {
        let doubt = if candidates.len() > 1 && !USUAL_OUTPUTS.contains(&name.as_str()) {
            Doubt::UnlessFirstHolds
        } else {
            Doubt::None
        };
        claim.guess(doubt, format!("the outputs are {} and its like, which are as many as the rows; name them y0, y1, … if they are others", claim.output_names[0].1));
    }
    Ok(claim)
}

/// The stem that most inputs have. Any other name is no input, but a mistake.
fn input_stem(run: &Run) -> Result<Option<String>, Fault> {
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    run.inputs.iter().for_each(|input| *counts.entry(input.0.stem().to_lowercase()).or_default() += 1);
    let stem = counts.into_iter().max_by_key(|count| count.1).map(|count| count.0);
    match run.inputs.iter().find(|input| Some(input.0.stem().to_lowercase()) != stem) {
        Some((name, offset)) => Err(Fault::new(*offset, format!("\"{name}\" is used before it is defined"))),
        None => Ok(stem),
    }
}

/// For each row of `matrix`, a value that equals it mod 2; or a row that none equals.
///
/// `places` has the column of each provisional input, and gains the columns that no line reads.
/// Values are compared at a random point. Equal ones agree there, so a row that is not found is not computed.
pub(crate) fn wires_of_rows(
    builder: &Builder,
    places: &mut Vec<usize>,
    matrix: &Matrix,
) -> Result<Vec<Value>, usize> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let point: Vec<u128> = (0..matrix.columns).map(|_| random.random()).collect();
    places.extend(0..matrix.columns);
    let mut wires: HashMap<u128, Value> =
        places.iter().enumerate().map(|(input, &column)| (point[column], Builder::input(input))).collect();
    let mut lines: Vec<u128> = Vec::new();
    for op in builder.lines() {
        let at = |value: Value| {
            Builder::number_of(value).map_or_else(|| lines[value.0], |input| point[places[input]])
        };
        let value = match op {
            Op::Add(x, y) => at(x.value) ^ at(y.value),
            Op::Scale(constant, x) if constant.parity() == Some(true) => at(*x),
            _ => 0,
        };
        wires.entry(value).or_insert(Value(lines.len()));
        lines.push(value);
    }
    let rows = matrix.rows.iter().map(|row| {
        row.terms()
            .iter()
            .filter(|term| term.1.parity() != Some(false))
            .fold(0, |sum, term| sum ^ point[term.0])
    });
    rows.enumerate().map(|(row, value)| wires.get(&value).copied().ok_or(row)).collect()
}
