//! A function or a script as a scheme: what its inputs and its outputs are in A, B and C.

use std::collections::HashMap;

use fewadds_certificates::{Leg, Ring};

use super::factors::factors;
use super::numbering::{Entry, Numbering, spelled};
use super::outputs::{add_passed_inputs, finish};
use super::printed_bases;
use super::units::Attempt;
use crate::claims::claim::{Claim, Doubt};
use crate::claims::request::{Request, Third};
use crate::code::follow::{Task, follow};
use crate::code::globals::Globals;
use crate::code::names::Name;
use crate::code::outline::Unit;
use crate::code::run::{Assigned, Group, Held, Run, Sought};
use crate::code::tokens::Kind;
use crate::support::message::{Message, Setting};
use crate::text::dialect::Dialect;
use crate::text::source::Fault;

/// How a paper marks the entries in another basis, as LaTeX's accents are read. `?` is the letter.
const MARKS: [&str; 8] = [
    "tilde?",
    "widetilde?",
    "hat?",
    "widehat?",
    "bar?",
    "overline?",
    "check?",
    "?'",
];

pub(crate) fn attempt<'o, 'a>(
    unit: &'o Unit<'o, 'a>,
    globals: &Globals<'o, 'o, 'a>,
    request: &Request,
) -> Attempt {
    let dialect = request.source.dialect;
    let letters = input_letters(unit, dialect);
    let is_input = |name: &Name| is_entry_of(name, &letters[0]) || is_entry_of(name, &letters[1]);
    let mut run = match follow(Task {
        globals,
        unit,
        sought: Sought::Scheme,
        is_input: &is_input,
    }) {
        Ok(run) => run,
        Err(fault) => return Attempt::failed(fault),
    };
    let outputs = match &run.results {
        Some(results) => Outputs::of_results(results),
        None => Ok(Outputs::of_script(&run, &letters[2], dialect)),
    };
    let arrays = std::mem::take(&mut run.arrays);
    let in_bases = |mut claim: Claim| {
        let ring = request.ring.or(claim.stated.ring).unwrap_or(Ring::Q);
        if let Some(whole) = printed_bases::around(&claim, &arrays, ring) {
            return whole;
        }
        if letters[0].len() > 1 {
            let text = "the entries with a mark are those of A and B, since no basis change is given for them";
            claim.guess(Doubt::Always, text);
        }
        claim
    };
    let has_outputs = outputs
        .as_ref()
        .map_or(true, |outputs| !outputs.entries.is_empty());
    Attempt {
        is_program: run.has_products && has_outputs,
        gives_nothing: run.results.is_none(),
        callees: run.callees.clone(),
        claim: outputs.and_then(|outputs| interpret(run, outputs, request).map(in_bases)),
    }
}

/// The stems of a script's entries: a, b and c; or else those with one mark, such as a tilde; or
/// else x, y and z.
fn input_letters(unit: &Unit, dialect: Dialect) -> [String; 3] {
    let names = || unit.tokens.iter().filter(|token| token.kind == Kind::Name);
    let has_entries = |stem: &str| names().any(|name| is_entry_of(&Name::plain(name.text), stem));
    if dialect.is_notation() && !has_entries("a") {
        for mark in MARKS {
            let letters = ["a", "b", "c"].map(|letter| mark.replace('?', letter));
            if has_entries(&letters[0]) && has_entries(&letters[1]) {
                return letters;
            }
        }
    }
    let has = |letter: &str| {
        names().any(|name| {
            let start = name.text.split(|c: char| !c.is_alphabetic()).next();
            start.is_some_and(|start| start.eq_ignore_ascii_case(letter))
        })
    };
    if !has("a") && has("x") && has("y") {
        ["x", "y", "z"].map(String::from)
    } else {
        ["a", "b", "c"].map(String::from)
    }
}

/// Whether `name` is `letter` with one index or two.
fn is_entry_of(name: &Name, letter: &str) -> bool {
    name.stem().eq_ignore_ascii_case(letter)
        && matches!(name.digits().count() + name.indices.len(), 1 | 2)
}

/// The entries of C.
struct Outputs<'a> {
    entries: Vec<Assigned<'a>>,
    /// The name of each entry, as far as it tells its place.
    places: Vec<Name<'a>>,
    /// Whether they are the elements of one list, and go by their places in it.
    is_list: bool,
    /// Whether a name that lies outside C may be a temporary, such as c99.
    may_hold_others: bool,
}

impl<'a> Outputs<'a> {
    fn of_array(array: &Group<'a>) -> Self {
        let place = |entry: &Assigned| Name {
            word: "",
            indices: entry.name.indices.clone(),
        };
        let places = array.entries.iter().map(place).collect();
        let is_single = array
            .entries
            .iter()
            .all(|entry| entry.name.indices.is_empty());
        Self {
            entries: array.entries.clone(),
            places,
            is_list: array.is_list || is_single,
            may_hold_others: false,
        }
    }

    /// What the caller of a function gets: one array, or entries that go by their names.
    fn of_results(results: &[Group<'a>]) -> Result<Self, Fault> {
        if let [array] = results {
            return Ok(Self::of_array(array));
        }
        let is_named_c = |group: &&Group| matches!(group.word, "c" | "C");
        if let Some(array) = results.iter().find(is_named_c) {
            return Ok(Self::of_array(array));
        }
        let mut outputs = Self {
            entries: Vec::new(),
            places: Vec::new(),
            is_list: false,
            may_hold_others: false,
        };
        for group in results {
            let word = Name::plain(group.word);
            if word.digits().next().is_none() || word.stem() != Name::plain(results[0].word).stem()
            {
                let message = "there are several results, and their names do not say which entry each is; name them c11, c12, …";
                return Err(Fault::new(group.offset, message));
            }
            for entry in &group.entries {
                // `*c11` is `c11[0]`.
                let is_pointer = group.entries.len() == 1 && entry.name.indices == [0];
                outputs.places.push(if is_pointer {
                    word.clone()
                } else {
                    entry.name.clone()
                });
                outputs.entries.push(entry.clone());
            }
        }
        Ok(outputs)
    }

    /// The outputs of a script. Beside printed basis changes they may be its last matrix of results,
    /// whatever that is called.
    fn of_script(run: &Run<'a>, letter: &str, dialect: Dialect) -> Self {
        let outputs = Self::of_variables(&run.variables, letter, dialect);
        let is_computed = |entry: &Assigned| matches!(entry.held, Held::Wire { .. });
        if !outputs.entries.iter().any(is_computed) && printed_bases::are_printed(&run.arrays) {
            let is_matrix = |group: &&Group| group.is_list && group.entries.iter().all(is_computed);
            if let Some(last) = run.variables.iter().rfind(is_matrix) {
                return Self::of_array(last);
            }
        }
        outputs
    }

    /// The variables that are C or its entries, which have this `letter` if any has.
    fn of_variables(variables: &[Group<'a>], letter: &str, dialect: Dialect) -> Self {
        let has_stem = |group: &Group, letter: &str| {
            Name::plain(group.word).stem().eq_ignore_ascii_case(letter)
        };
        let is_used = variables.iter().any(|group| has_stem(group, letter));
        let letter = if is_used { letter } else { "c" };
        let mut entries = Vec::new();
        let mut whole = None;
        for group in variables.iter().filter(|group| has_stem(group, letter)) {
            let has_digits = Name::plain(group.word).digits().next().is_some();
            if !has_digits && group.holds_results() {
                whole = Some(group);
            }
            if has_digits || (!group.is_list && group.holds_results()) {
                entries.extend(
                    group
                        .entries
                        .iter()
                        .filter(|entry| is_entry_of(&entry.name, letter))
                        .cloned(),
                );
            }
        }
        if let Some(whole) = whole {
            let is_number = whole
                .entries
                .iter()
                .all(|entry| entry.name.indices.is_empty() && entry.fault().is_none());
            // In code an array that is written is the result, and scalars of like names only lead
            // up to it.
            let is_result = whole.is_list || (!dialect.is_notation() && !is_number);
            if is_result || entries.is_empty() {
                return Self::of_array(whole);
            }
        }
        let places = entries.iter().map(|entry| entry.name.clone()).collect();
        Self {
            entries,
            places,
            is_list: false,
            may_hold_others: true,
        }
    }

    /// Whether one running index in brackets passes them.
    fn is_flat(&self) -> bool {
        self.places
            .iter()
            .all(|place| place.indices.len() == 1 && place.digits().next().is_none())
    }

    /// Whether they are named c11, c12 and so on, whatever the inputs are.
    fn have_rows_and_columns(&self) -> bool {
        let is_c11 = |place: &Name| place.indices.is_empty() && place.digits().eq(["11"]);
        let has_two_digits =
            |place: &Name| matches!(place.numbers()[..], [11..=99]) && place.indices.is_empty();
        self.places.iter().any(is_c11) && self.places.iter().all(has_two_digits)
    }

    fn first_fault(&self) -> Option<Fault> {
        self.entries.iter().find_map(Assigned::fault).cloned()
    }

    fn as_entries(&self) -> Vec<Entry<'a>> {
        let entry = |(place, output): (&Name<'a>, &Assigned)| Entry {
            name: place.clone(),
            leg: Leg::W,
            offset: output.offset,
        };
        self.places.iter().zip(&self.entries).map(entry).collect()
    }

    /// How their indices count, given how those of the inputs do.
    fn numbering(&self, of_inputs: &Numbering, request: &Request) -> Numbering {
        let first = request.source.dialect.first_index();
        let is_indexed = self
            .places
            .iter()
            .all(|place| place.digits().next().is_none());
        match first {
            _ if self.is_list => of_inputs.of_array(first.unwrap_or(1), self.is_flat()),
            Some(first) if is_indexed && request.conventions.first_index.is_none() => {
                of_inputs.of_array(first, self.is_flat())
            }
            _ if self.have_rows_and_columns() && of_inputs.is_running => {
                of_inputs.of_array(1, false)
            }
            _ => of_inputs.clone(),
        }
    }

    /// The outputs in the order of the goal.
    fn arranged(
        &self,
        numbering: &Numbering,
        is_transposed: bool,
        end: usize,
    ) -> Result<Vec<&Assigned<'a>>, Fault> {
        let spec = &numbering.spec;
        let mut slots: Vec<Option<&Assigned>> = vec![None; spec.outputs()];
        for (output, entry) in self.entries.iter().zip(self.as_entries()) {
            let index = match numbering.index(&entry, is_transposed) {
                Ok(index) => index,
                Err(_) if self.is_list && self.entries.len() == 1 && slots.len() == 1 => 0,
                Err(_) if self.may_hold_others && output.name.indices.is_empty() => continue,
                Err(fault) => return Err(fault),
            };
            if slots[index].replace(output).is_some() {
                let message = "this entry of C is also assigned in another spelling, so its value is ambiguous";
                return Err(Fault::new(output.offset, message));
            }
        }
        let Some(missing) = slots.iter().position(Option::is_none) else {
            return Ok(slots.into_iter().flatten().collect());
        };
        let need = match spec.shape() {
            Some(shape) => format!("counting from 1, which a product of shape {shape} needs"),
            None => "counting from 0".into(),
        };
        Err(Fault::new(
            end,
            format!(
                "the listing never defines {}, {need}",
                spec.output_name(missing)
            ),
        ))
    }
}

fn interpret<'a>(
    mut run: Run<'a>,
    outputs: Outputs<'a>,
    request: &Request,
) -> Result<Claim, Fault> {
    let dialect = request.source.dialect;
    let end = request.source.end();
    if let Some(fault) = outputs.first_fault()
        && (!outputs.may_hold_others || !run.has_products)
    {
        return Err(fault);
    }
    if !outputs.may_hold_others {
        add_passed_inputs(&outputs.entries, &mut run);
    }
    let mut entries = factors(&run, dialect)?.entries;
    entries.extend(outputs.as_entries());
    let listed =
        (outputs.is_list || outputs.have_rows_and_columns()).then_some(outputs.entries.len());
    let numbering = Numbering::of(&entries, listed, request)
        .map_err(|fault| outputs.first_fault().unwrap_or(fault))?;

    let of_c = outputs.numbering(&numbering, request);
    let third = request.conventions.third;
    let mut is_guessed_transposed = false;
    let arranged = match outputs.arranged(&of_c, third == Some(Third::Ct), end) {
        Err(fault) if third.is_none() => {
            is_guessed_transposed = true;
            outputs.arranged(&of_c, true, end).map_err(|_| fault)?
        }
        arranged => arranged?,
    };
    let finished = finish(&arranged, &mut run, request)?;

    let factors = factors(&run, dialect)?;
    let places = places_of(&factors.entries, &run, &numbering, dialect)?;
    let input_names = run.inputs.iter().map(|input| spelled(&input.name, dialect));
    let input_names = places.iter().copied().zip(input_names).collect();
    let mut claim = finished.into_claim(run, numbering.spec.clone(), &places);
    claim.input_names = input_names;
    for (index, output) in arranged.iter().enumerate() {
        let word = if output.name.word.is_empty() { "C" } else { "" };
        claim
            .output_names
            .push((index, format!("{word}{}", spelled(&output.name, dialect))));
    }
    numbering.add_guesses(&mut claim, request);
    claim.file_order = numbering.file_order(is_guessed_transposed);
    if factors.are_positional {
        claim.guess(
            Doubt::Always,
            "the parameters are the entries of A and of B, in their order; name them a11, b11, …",
        );
    }
    if is_guessed_transposed {
        claim.guess(
            Doubt::None,
            Message::from("the outputs are those of C transposed, since they have its sides")
                .chosen_by([Setting::THIRD]),
        );
    }
    let is_order_open = third.is_none() && request.conventions.entries.is_none();
    if outputs.is_flat() && claim.spec.shape().is_some() && is_order_open && claim.is_sure() {
        claim.guess(
            Doubt::IfTransposed,
            Message::from("the outputs are one run of the entries of C")
                .chosen_by([Setting::ENTRIES, Setting::THIRD]),
        );
    }
    Ok(claim)
}

/// The number of each input in the goal.
fn places_of(
    entries: &[Entry],
    run: &Run,
    numbering: &Numbering,
    dialect: Dialect,
) -> Result<Vec<usize>, Fault> {
    let mut places = Vec::new();
    let mut names: HashMap<usize, &Name> = HashMap::new();
    for (entry, input) in entries.iter().zip(&run.inputs) {
        let place = numbering.spec.inputs_of(entry.leg).start + numbering.index(entry, false)?;
        // A paper may spell one entry in two ways, but in code those are two variables.
        if let Some(other) = names.insert(place, &input.name)
            && !dialect.is_notation()
        {
            return Err(Fault::new(
                input.offset,
                format!("{} and {other} are two variables for one entry", input.name),
            ));
        }
        places.push(place);
    }
    Ok(places)
}
