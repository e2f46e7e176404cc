//! A function or a script as a circuit for a plain matrix: which are its inputs and its outputs.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};

use fewadds_certificates::limits::MAX_ENTRIES;
use fewadds_certificates::{Matrix, Spec};

use super::numbering::spelled;
use super::outputs::{Finished, finish};
use super::rows::{open_spec, wires_of_rows, with_own_matrix};
use super::units::Attempt;
use crate::claims::claim::{Claim, Doubt};
use crate::claims::request::Request;
use crate::code::follow::{Task, follow};
use crate::code::globals::Globals;
use crate::code::names::Name;
use crate::code::outline::Unit;
use crate::code::run::{Assigned, Group, Held, IsInput, Run, Sought, UsedInput};
use crate::support::message::{Message, Setting};
use crate::text::source::Fault;

const USUAL_INPUTS: [&str; 2] = ["x", "i"];
/// The likelier first. The first two are outputs even where some are missing.
const USUAL_OUTPUTS: [&str; 7] = ["o", "y", "out", "output", "dout", "z", "s"];
const AMBIGUOUS: &str =
    "this output is also assigned in another spelling, so its value is ambiguous";

/// The one number in `name`. A pointer's `*y2` is `y2[0]`, and has 2.
fn index_of(name: &Name) -> Option<usize> {
    match name.numbers()[..] {
        [index] => Some(index),
        _ => None,
    }
}

/// Reads `unit` as a circuit for `matrix`, or for the matrix that it computes.
pub(crate) fn attempt<'o, 'a>(
    unit: &'o Unit<'o, 'a>,
    globals: &Globals<'o, 'o, 'a>,
    matrix: Option<&Matrix>,
    request: &Request,
) -> Attempt {
    match follow_circuit(unit, globals) {
        Ok(run) => Attempt {
            is_program: run.builder.len() > 0,
            gives_nothing: run.results.is_none(),
            callees: run.callees.clone(),
            claim: interpret(run, matrix, request),
        },
        Err(fault) => Attempt::failed(fault),
    }
}

/// Follows `unit` with the usual inputs of a script. If it has none of those, any name with a
/// number may be one.
fn follow_circuit<'o, 'a>(
    unit: &'o Unit<'o, 'a>,
    globals: &Globals<'o, 'o, 'a>,
) -> Result<Run<'a>, Fault> {
    let follow_with = |is_input: IsInput| {
        follow(Task {
            globals,
            unit,
            sought: Sought::Circuit,
            is_input,
        })
    };
    let is_usual = |name: &Name| name.index_after(&USUAL_INPUTS).is_some();
    let usual = follow_with(&is_usual);
    if !unit.parameters.is_empty() || usual.as_ref().is_ok_and(|run| !run.inputs.is_empty()) {
        return usual;
    }
    match follow_with(&|name| index_of(name).is_some()) {
        Ok(run)
            if usual.is_ok()
                || !run
                    .inputs
                    .first()
                    .is_some_and(|input| is_usual(&input.name)) =>
        {
            Ok(run)
        }
        Err(fault) if usual.is_ok() => Err(fault),
        _ => usual,
    }
}

/// The outputs of a circuit, by their indices.
struct Family<'a> {
    stem: String,
    members: BTreeMap<usize, Assigned<'a>>,
    /// The index of the first row.
    first: usize,
    /// What is to be said of the choice.
    guess: Option<(Doubt, String)>,
}

impl<'a> Family<'a> {
    fn new(stem: &str, first: usize) -> Self {
        Self {
            stem: stem.into(),
            members: BTreeMap::new(),
            first,
            guess: None,
        }
    }

    /// Whether its indices run from 0 or 1 without a gap, and are as many as the `rows`.
    fn is_full(&self, rows: Option<usize>) -> bool {
        let (Some(&first), Some(&last)) =
            (self.members.keys().next(), self.members.keys().next_back())
        else {
            return false;
        };
        first <= 1
            && last - first + 1 == self.members.len()
            && rows.is_none_or(|rows| rows == self.members.len())
    }

    fn rows(&self) -> usize {
        self.members
            .keys()
            .next_back()
            .map_or(0, |last| last.saturating_add(1).saturating_sub(self.first))
    }

    /// Lets the indices count from 1, if that fits the names better.
    fn settle_first(&mut self, rows: Option<usize>) {
        let has_last = rows.is_none_or(|rows| self.members.contains_key(&rows));
        self.first = usize::from(!self.members.contains_key(&0) && has_last);
    }

    /// An array that is updated in place still holds its inputs where it was not written.
    fn fill_in_place(&mut self, word: &'a str, rows: usize, offset: usize) {
        for index in self.first..self.first + rows.min(MAX_ENTRIES) {
            let name = Name {
                word,
                indices: vec![index],
            };
            let input = UsedInput {
                name: name.clone(),
                offset,
                defined: offset,
            };
            self.members.entry(index).or_insert(Assigned {
                name,
                held: Held::Input(input),
                offset,
            });
        }
    }

    fn in_order(&self, rows: usize, end: usize) -> Result<Vec<&Assigned<'a>>, Fault> {
        let first = self.first;
        if let Some((_, output)) = self
            .members
            .iter()
            .find(|(index, _)| !(first..first + rows).contains(index))
        {
            let message = format!(
                "the program has more outputs than the matrix, which has only {rows} rows, counted from {first}"
            );
            return Err(Fault::new(output.offset, message));
        }
        let mut outputs = Vec::new();
        for index in first..first + rows {
            let missing = || {
                Fault::new(
                    end,
                    format!("the program never defines {}{index}", self.stem),
                )
            };
            outputs.push(self.members.get(&index).ok_or_else(missing)?);
        }
        Ok(outputs)
    }
}

/// The claim that `run` computes `matrix`, or the matrix that it does.
pub(crate) fn interpret(
    mut run: Run,
    matrix: Option<&Matrix>,
    request: &Request,
) -> Result<Claim, Fault> {
    let dialect = request.source.dialect;
    let end = request.source.end();
    let rows = matrix.map(|matrix| matrix.rows.len());
    let family = match run.results.take() {
        Some(results) => Some(family_of_results(&results, &run, rows, request)?),
        None => family_of_variables(&run, rows, request)?,
    };
    let Some(family) = family else {
        return match_rows(run, matrix, request);
    };
    let rows = rows.unwrap_or(family.rows().min(MAX_ENTRIES));
    let outputs = family.in_order(rows, end)?;
    let finished = finish(&outputs, &mut run, request)?;
    let columns = Columns::of(&run, family.first == 1, matrix, request)?;
    let spec = match matrix {
        Some(matrix) => Spec::Matrix(matrix.clone()),
        None => open_spec(rows, columns.count).map_err(|rejection| Fault::new(end, rejection))?,
    };
    let mut claim = columns.into_claim(finished, run, spec, request);
    claim.output_names = outputs
        .iter()
        .map(|output| spelled(&output.name, dialect))
        .enumerate()
        .collect();
    if let Some((doubt, text)) = family.guess.clone() {
        claim.guess(doubt, text);
    }
    match matrix {
        Some(_) => Ok(claim),
        None => with_own_matrix(claim).map_err(|rejection| Fault::new(end, rejection)),
    }
}

/// What the caller of a function gets: one array, or single numbers.
fn family_of_results<'a>(
    results: &[Group<'a>],
    run: &Run<'a>,
    rows: Option<usize>,
    request: &Request,
) -> Result<Family<'a>, Fault> {
    let is_array = |group: &Group| group.entries.len() > 1 || results.len() == 1;
    let is_read = |group: &Group| run.inputs.iter().any(|input| input.name.word == group.word);
    let is_usual = |group: &Group| USUAL_OUTPUTS.contains(&&*group.word.to_lowercase());
    if !results.iter().any(is_array) {
        return Ok(family_of_numbers(results, rows));
    }
    let mut arrays: Vec<&Group> = results.iter().collect();
    if arrays.len() > 1 {
        // The others are room to work in.
        arrays.retain(|group| is_usual(group) && !is_read(group));
    }
    let [array] = arrays[..] else {
        let message =
            "the function writes several arrays, and it is open which holds the outputs; name it y";
        return Err(Fault::new(results[0].offset, message));
    };
    let first_index = request.source.dialect.first_index().unwrap_or(1);
    if array.is_list
        || array
            .entries
            .iter()
            .all(|entry| entry.name.indices.is_empty())
    {
        let mut family = Family::new(
            if array.word.is_empty() {
                "output "
            } else {
                array.word
            },
            first_index,
        );
        family.members = (first_index..).zip(array.entries.iter().cloned()).collect();
        return Ok(family);
    }
    let mut family = Family::new(
        array.word,
        request.conventions.first_index.unwrap_or(first_index),
    );
    for entry in &array.entries {
        let [index] = entry.name.indices[..] else {
            return Err(Fault::new(
                entry.offset,
                "the outputs of a circuit have one index each",
            ));
        };
        family.members.insert(index, entry.clone());
    }
    if is_read(array) {
        let reach = run
            .inputs
            .iter()
            .filter_map(|input| input.name.indices.first())
            .max();
        let length = reach.map_or(0, |last| {
            last.saturating_add(1).saturating_sub(family.first)
        });
        family.fill_in_place(
            array.word,
            rows.unwrap_or(length.max(family.rows())),
            array.offset,
        );
    }
    Ok(family)
}

/// Single results go by their names, as y0 and y1 do, or else by their order.
fn family_of_numbers<'a>(results: &[Group<'a>], rows: Option<usize>) -> Family<'a> {
    let stem = Name::plain(results[0].word).stem();
    let mut family = Family::new(stem, 0);
    for group in results {
        if let (Some(index), [entry]) = (
            Name::plain(group.word).index_after(&[stem]),
            &group.entries[..],
        ) {
            family.members.insert(index, entry.clone());
        }
    }
    if family.members.len() == results.len() {
        family.settle_first(rows);
        return family;
    }
    let mut family = Family::new("output ", 0);
    family.members = results
        .iter()
        .flat_map(|group| group.entries.clone())
        .enumerate()
        .collect();
    family.guess = Some((
        Doubt::IfReordered,
        "the results are the rows in their order; name them y0, y1, …".into(),
    ));
    family
}

/// The variables of a script that are its outputs, if any are.
fn family_of_variables<'a>(
    run: &Run<'a>,
    rows: Option<usize>,
    request: &Request,
) -> Result<Option<Family<'a>>, Fault> {
    let mut families = families_of(run, request)?;
    let of_inputs = input_stem(run).and_then(|stem| families.remove(&stem));
    let is_named_output = |family: &Family| USUAL_OUTPUTS[..2].contains(&family.stem.as_str());
    let usual_place =
        |family: &Family| USUAL_OUTPUTS.iter().position(|usual| *usual == family.stem);
    let mut candidates = Vec::new();
    for family in families.into_values() {
        // With no matrix to count the rows, only a name tells the outputs.
        let may_be_outputs = rows.is_some() || usual_place(&family).is_some();
        if is_named_output(&family) || (may_be_outputs && family.is_full(rows)) {
            candidates.push(family);
        }
    }
    if let Some(mut family) = of_inputs
        && !candidates.iter().any(|other| usual_place(other).is_some())
        && let Some(element) = family
            .members
            .values()
            .find(|member| !member.name.indices.is_empty())
            .cloned()
    {
        family.first = request
            .conventions
            .first_index
            .or(request.source.dialect.first_index())
            .unwrap_or(0);
        let reach = run
            .inputs
            .iter()
            .filter_map(|input| index_of(&input.name))
            .max()
            .unwrap_or(0);
        let length = reach
            .saturating_add(1)
            .saturating_sub(family.first)
            .max(family.rows());
        family.fill_in_place(element.name.word, rows.unwrap_or(length), element.offset);
        family.guess = Some((
            Doubt::Always,
            format!(
                "the outputs are what {} holds at the end",
                element.name.word
            ),
        ));
        return Ok(Some(family));
    }
    let has_rivals = candidates.len() > 1;
    let likeliest = candidates.into_iter().min_by_key(|family| {
        let last_assignment = family.members.values().map(|member| member.offset).max();
        (
            !family.is_full(rows),
            usual_place(family).unwrap_or(usize::MAX),
            Reverse(last_assignment),
        )
    });
    let Some(mut family) = likeliest else {
        return Ok(None);
    };
    family.settle_first(rows);
    if !is_named_output(&family) {
        let is_doubtful = has_rivals && usual_place(&family).is_none();
        let doubt = if is_doubtful {
            Doubt::UnlessFirstHolds
        } else {
            Doubt::None
        };
        let first = family
            .members
            .values()
            .next()
            .map(|first| spelled(&first.name, request.source.dialect));
        let text = format!(
            "the outputs are {} and its like, which are as many as the rows; name them y0, y1, … if they are others",
            first.unwrap_or_default()
        );
        family.guess = Some((doubt, text));
    }
    Ok(Some(family))
}

/// The numbered variables of a script, by their stems.
fn families_of<'a>(
    run: &Run<'a>,
    request: &Request,
) -> Result<BTreeMap<String, Family<'a>>, Fault> {
    let mut arrays = HashSet::new();
    for group in run.variables.iter().filter(|group| group.holds_results()) {
        if group
            .entries
            .iter()
            .any(|entry| !entry.name.indices.is_empty())
        {
            arrays.insert(group.word.to_lowercase());
        }
    }
    let mut families: BTreeMap<String, Family> = BTreeMap::new();
    for group in &run.variables {
        let stem = Name::plain(group.word).stem().to_lowercase();
        let is_usual = USUAL_OUTPUTS.contains(&stem.as_str());
        for entry in &group.entries {
            // In code an array that is written is the result, and scalars of like names only lead
            // up to it.
            if entry.name.indices.is_empty()
                && arrays.contains(&stem)
                && !request.source.dialect.is_notation()
            {
                continue;
            }
            let Some(index) = index_of(&entry.name) else {
                match entry.fault() {
                    Some(fault) if is_usual && group.holds_results() => return Err(fault.clone()),
                    _ => continue,
                }
            };
            let family = families
                .entry(stem.clone())
                .or_insert_with(|| Family::new(&stem, 0));
            if let Some(other) = family.members.insert(index, entry.clone())
                && is_usual
            {
                return Err(Fault::new(other.offset, AMBIGUOUS));
            }
        }
    }
    Ok(families)
}

/// The stem that most inputs have.
fn input_stem(run: &Run) -> Option<String> {
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for input in &run.inputs {
        *counts.entry(input.name.stem().to_lowercase()).or_default() += 1;
    }
    counts
        .into_iter()
        .max_by_key(|(_, count)| *count)
        .map(|(stem, _)| stem)
}

/// A listing that names no outputs: each row is matched with one of its values.
fn match_rows(mut run: Run, matrix: Option<&Matrix>, request: &Request) -> Result<Claim, Fault> {
    const UNNAMED: &str = "the program names no outputs such as y0";
    let end = request.source.end();
    let unread = run
        .variables
        .iter()
        .flat_map(|group| &group.entries)
        .find_map(Assigned::fault)
        .cloned();
    let matrix = match matrix {
        Some(matrix) if request.source.dialect.is_notation() => matrix,
        _ => return Err(unread.unwrap_or(Fault::new(end, UNNAMED))),
    };
    let reaches_past = run
        .inputs
        .iter()
        .any(|input| index_of(&input.name) == Some(matrix.columns));
    let mut columns = Columns::of(&run, reaches_past, Some(matrix), request)?;
    let values = wires_of_rows(&run.builder, &mut columns.places, matrix).map_err(|row| {
        let message =
            format!("{UNNAMED}, and none of its values is row {row} of the matrix, counted from 0");
        unread.unwrap_or(Fault::new(end, message))
    })?;
    let builder = std::mem::take(&mut run.builder);
    let mut finished = finish(&[], &mut run, request)?;
    finished.values = values;
    run.builder = builder;
    let mut claim = finished.into_claim(run, Spec::Matrix(matrix.clone()), &columns.places);
    claim.guess(
        Doubt::Always,
        "no outputs are named, so each row is matched with a value; name them y0, y1, …",
    );
    Ok(claim)
}

/// The column of each input.
struct Columns {
    places: Vec<usize>,
    count: usize,
    guess: Option<(Doubt, Message)>,
}

impl Columns {
    fn of(
        run: &Run,
        outputs_start_at_one: bool,
        matrix: Option<&Matrix>,
        request: &Request,
    ) -> Result<Self, Fault> {
        let are_parameters = run
            .inputs
            .iter()
            .all(|input| run.parameters.contains(&input.name.word));
        let words: HashSet<&str> = run.inputs.iter().map(|input| input.name.word).collect();
        let are_numbers = run
            .inputs
            .iter()
            .all(|input| matches!(input.name.indices[..], [] | [0]))
            && words.len() > 1;
        let mut names: Vec<Name> = run.inputs.iter().map(|input| input.name.clone()).collect();
        if are_parameters {
            for name in names.iter_mut() {
                if are_numbers {
                    // `*x0` is `x0[0]`.
                    name.indices.clear();
                } else if words.len() == 1 && !name.indices.is_empty() {
                    // The digits in the name of a whole array are no index.
                    name.word = "x";
                }
            }
        }
        let stem = match input_stem(run) {
            Some(stem) if !are_parameters || are_numbers => stem,
            _ => "x".into(),
        };
        let odd = names
            .iter()
            .position(|name| name.index_after(&[&stem]).is_none());
        let columns = match odd {
            None => Self::by_index(&names, run, outputs_start_at_one, request)?,
            Some(_) if are_parameters && are_numbers => Self::by_position(run),
            Some(odd) => {
                let UsedInput { name, offset, .. } = &run.inputs[odd];
                let message = if are_parameters {
                    format!(
                        "\"{name}\" is no input of a circuit, which reads one array with one index, or single numbers"
                    )
                } else {
                    format!("\"{name}\" is used before it is defined")
                };
                return Err(Fault::new(*offset, message));
            }
        };
        let most = matrix.map_or(MAX_ENTRIES, |matrix| matrix.columns);
        let mut taken: HashMap<usize, &Name> = HashMap::new();
        for (UsedInput { name, offset, .. }, &place) in run.inputs.iter().zip(&columns.places) {
            if place >= most {
                let first = usize::from(index_of(name).is_some_and(|index| index != place));
                let message = format!(
                    "\"{name}\" is used before it is defined: the matrix has only {most} columns, counted from {first}"
                );
                return Err(Fault::new(*offset, message));
            }
            if let Some(other) = taken.insert(place, name)
                && !request.source.dialect.is_notation()
            {
                return Err(Fault::new(
                    *offset,
                    format!("{name} and {other} are two variables for one input"),
                ));
            }
        }
        Ok(columns)
    }

    fn new(places: Vec<usize>, guess: Option<(Doubt, Message)>) -> Self {
        let count = places.iter().max().map_or(0, |last| last.saturating_add(1));
        Self {
            places,
            count,
            guess,
        }
    }

    fn by_index(
        names: &[Name],
        run: &Run,
        outputs_start_at_one: bool,
        request: &Request,
    ) -> Result<Self, Fault> {
        let indices: Vec<usize> = names.iter().filter_map(index_of).collect();
        let is_indexed = names.iter().all(|name| !name.indices.is_empty());
        let of_language = if is_indexed {
            request.source.dialect.first_index()
        } else {
            None
        };
        let stated_first = request.conventions.first_index.or(of_language);
        // Inputs count from 0, unless none is numbered so and the outputs count from 1.
        let starts_at_one =
            !indices.contains(&0) && (outputs_start_at_one || run.parameters.contains(&"x1"));
        let first = stated_first.unwrap_or(usize::from(
            starts_at_one && !run.parameters.contains(&"x0"),
        ));
        let mut guess = None;
        if first == 1 && stated_first.is_none() {
            guess = Some((
                Doubt::None,
                Message::from("inputs and outputs count from 1").chosen_by([Setting::FIRST_INDEX]),
            ));
        }
        if !is_indexed && !run.parameters.is_empty() {
            let mut order: Vec<usize> = (0..indices.len()).collect();
            order.sort_by_key(|&input| run.inputs[input].defined);
            let is_rising = order.is_sorted_by_key(|&input| indices[input]);
            let is_falling =
                order.len() > 2 && order.is_sorted_by_key(|&input| Reverse(indices[input]));
            if !is_rising && !is_falling {
                let message = "the parameters do not stand in the order of their numbers, so it is open which column each is";
                return Err(Fault::new(run.inputs[order[0]].defined, message));
            }
            if !is_rising {
                guess = Some((
                    Doubt::IfReordered,
                    "the parameters go by their numbers, and not by their order".into(),
                ));
            }
        }
        let places = indices
            .iter()
            .map(|index| index.checked_sub(first).unwrap_or(usize::MAX))
            .collect();
        Ok(Self::new(places, guess))
    }

    fn by_position(run: &Run) -> Self {
        let position = |input: &UsedInput| {
            run.parameters
                .iter()
                .position(|word| *word == input.name.word)
        };
        let positions: Vec<usize> = run.inputs.iter().filter_map(position).collect();
        // Pointers to the outputs may come first.
        let first = positions.iter().copied().min().unwrap_or(0);
        let places = positions.iter().map(|position| position - first).collect();
        Self::new(
            places,
            Some((
                Doubt::IfReordered,
                "the parameters are the columns in their order; name them x0, x1, …".into(),
            )),
        )
    }

    fn into_claim(self, finished: Finished, run: Run, spec: Spec, request: &Request) -> Claim {
        let names = run
            .inputs
            .iter()
            .map(|input| spelled(&input.name, request.source.dialect));
        let input_names = self.places.iter().copied().zip(names).collect();
        let mut claim = finished.into_claim(run, spec, &self.places);
        claim.input_names = input_names;
        if let Some((doubt, text)) = self.guess {
            claim.guess(doubt, text);
        }
        claim
    }
}
