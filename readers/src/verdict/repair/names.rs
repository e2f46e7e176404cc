//! What the author calls each value, and where a slip may stand in the text.

use std::cmp::Reverse;
use std::collections::HashMap;

use fewadds_certificates::{Leg, Spec};

use super::pieces::{Kind, Pieces};
use super::slips::Slip;
use crate::claims::claim::Claim;
use crate::support::diagnosis::shared_length;

/// The places that are tried for one slip, if none is known to hold its value.
const MOST_PLACES: usize = 6;
/// The commands that print their argument as the same name.
const FONTS: [&str; 7] = [
    "mathbf",
    "mathrm",
    "mathit",
    "mathsf",
    "mathtt",
    "boldsymbol",
    "bm",
];

pub(super) struct Names<'a> {
    pieces: &'a Pieces<'a>,
    claim: &'a Claim,
    /// The value that each entry of the inputs stands for in the text.
    entries: Vec<usize>,
    /// For each value, pieces that name it.
    of_value: Vec<Vec<usize>>,
    /// For each value, the right sides of the statements that only copy it.
    copies: Vec<Vec<usize>>,
}

/// What all the spellings of a name share: `A_{1,2}`, `A_1_2` and `A[1][2]` are `A1_2`.
fn key(name: &str) -> String {
    let mut key = String::new();
    for word in name.split(|c: char| !c.is_alphanumeric() && c != '\'') {
        let is_number = word.starts_with(|c: char| c.is_ascii_digit());
        if is_number && key.ends_with(|c: char| c.is_ascii_digit()) {
            key.push('_');
        }
        if !FONTS.contains(&word) {
            key += word;
        }
    }
    key
}

/// The name that the statement at `offset` assigns. A gate has no sign for that.
fn target(pieces: &Pieces, offset: usize) -> Option<usize> {
    let first = pieces.at_offset(offset);
    let mut names = (first..pieces.all.len()).take_while(|&at| {
        pieces.kind(at) == Kind::Name && (at == first || !pieces.all[at].starts_line)
    });
    let assigned = names.find(|&at| pieces.assignment_to(at).is_some());
    assigned.or((pieces.kind(first) == Kind::Name).then_some(first))
}

/// The right side of the statement that assigns the name `at`, if it is one name.
fn copied(pieces: &Pieces, at: usize) -> Option<usize> {
    let sign = pieces.assignment_to(at)?;
    let right = sign + 1 + usize::from(pieces.kind(sign + 1) == Kind::Plus);
    let is_update = pieces.text(sign..sign + 1).starts_with(['+', '-', '^']);
    let is_alone = pieces.kind(right) == Kind::Name
        && pieces.term(right)?.len() == 1
        && !matches!(pieces.kind(right + 1), Kind::Plus | Kind::Minus);
    (is_alone && !is_update).then_some(right)
}

/// The row and the column of an input, or its one index.
fn position(spec: &Spec, leg: Leg, input: usize) -> Vec<usize> {
    let index = input - spec.inputs_of(leg).start;
    match spec.shape().map(|shape| shape.sides(leg).1) {
        Some(columns) => vec![index / columns, index % columns],
        None => vec![index],
    }
}

impl<'a> Names<'a> {
    pub fn of(pieces: &'a Pieces, claim: &'a Claim) -> Self {
        let inputs = claim.spec.inputs();
        let values = inputs + claim.program.lines.len();
        let mut names = Self {
            pieces,
            claim,
            entries: Vec::new(),
            of_value: vec![Vec::new(); values],
            copies: vec![Vec::new(); values],
        };
        let mut first_with: HashMap<String, usize> = HashMap::new();
        let mut copies_of: HashMap<String, Vec<[usize; 2]>> = HashMap::new();
        for at in (0..pieces.all.len()).filter(|&at| pieces.kind(at) == Kind::Name) {
            first_with.entry(names.key_at(at)).or_insert(at);
            if let Some(right) = copied(pieces, at) {
                copies_of
                    .entry(names.key_at(right))
                    .or_default()
                    .push([at, right]);
            }
        }
        for input in 0..inputs {
            let (value, name) = match claim.core_entries.get(input) {
                Some((line, name)) => (inputs + line, name.clone()),
                None => (input, claim.input_name(input)),
            };
            names.entries.push(value);
            names.of_value[value].extend(first_with.get(&key(&name)));
        }
        for (line, &offset) in claim.offsets.iter().enumerate() {
            if claim.offsets.get(line + 1) != Some(&offset) {
                names.of_value[inputs + line].extend(target(pieces, offset));
            }
        }
        for value in 0..values {
            let mut next = 0;
            while let Some(&name) = names.of_value[value].get(next) {
                for &[copy, right] in copies_of.get(&names.key_at(name)).into_iter().flatten() {
                    if !names.copies[value].contains(&right)
                        && names.copies[value].len() < MOST_PLACES
                    {
                        names.copies[value].push(right);
                        names.of_value[value].push(copy);
                    }
                }
                next += 1;
            }
        }
        names
    }

    fn key_at(&self, at: usize) -> String {
        key(self.pieces.text(at..at + 1))
    }

    pub fn is_copied(&self, value: usize) -> bool {
        !self.copies[value].is_empty()
    }

    /// The ways to write `value`. Those that start as the name `at` does come first.
    pub fn spellings(&self, value: usize, at: usize) -> Vec<String> {
        const MOST: usize = 2;
        let text = |at: usize| self.pieces.text(at..at + 1);
        let mut spellings: Vec<String> = self.of_value[value]
            .iter()
            .map(|&name| text(name).into())
            .collect();
        spellings.sort_by_key(|name| Reverse(shared_length(name, text(at))));
        spellings.truncate(MOST);
        if spellings.is_empty()
            && let Some(input) = self.entries.iter().position(|&entry| entry == value)
        {
            spellings.extend(self.like_others(input));
            spellings.push(self.claim.input_name(input));
        }
        spellings
    }

    /// An input that the text never names, spelled as one that it does.
    fn like_others(&self, input: usize) -> Option<String> {
        let spec = &self.claim.spec;
        let leg = if spec.inputs_of(Leg::U).contains(&input) {
            Leg::U
        } else {
            Leg::V
        };
        let named = |other: usize| Some((other, *self.of_value[self.entries[other]].first()?));
        let (other, at) = spec.inputs_of(leg).find_map(named)?;
        let mut name = self.pieces.text(at..at + 1).to_string();
        let mut end = name.len();
        let wanted = position(spec, leg, input);
        for (wanted, own) in wanted.into_iter().zip(position(spec, leg, other)).rev() {
            // The first input that is named has indices of one digit.
            end = name[..end].rfind(|c: char| c.is_ascii_digit())?;
            let written: usize = name[end..=end].parse().ok()?;
            name.replace_range(end..=end, &(written + wanted).checked_sub(own)?.to_string());
        }
        Some(name)
    }

    /// The names and opening brackets at which `slip` may stand, the likeliest first.
    pub fn places(&self, slip: &Slip) -> Vec<usize> {
        let pieces = self.pieces;
        let keys: Vec<String> = self.of_value[slip.value]
            .iter()
            .map(|&at| self.key_at(at))
            .collect();
        let holds_value = |at: &usize| {
            pieces.kind(*at) == Kind::Name
                && pieces.assignment_to(*at).is_none()
                && keys.contains(&self.key_at(*at))
        };
        let Some(line) = slip.line else {
            // An output may also be an entry of a list, which stands near the end.
            let mut places = self.copies[slip.value].clone();
            if self
                .claim
                .program
                .outputs
                .iter()
                .any(|output| output.0 == slip.value)
            {
                places.extend((0..pieces.all.len()).rev().filter(holds_value).take(2));
            }
            return places;
        };
        let statement = self.statement(self.claim.offsets[line]);
        let mut places: Vec<usize> = statement.clone().filter(holds_value).collect();
        if places.is_empty() {
            let inputs = self.claim.spec.inputs();
            let made_at = slip
                .value
                .checked_sub(inputs)
                .map(|line| self.claim.offsets[line]);
            let is_part = made_at == Some(self.claim.offsets[line]);
            let wanted = if is_part { Kind::Open } else { Kind::Name };
            let may_be =
                |at: &usize| pieces.kind(*at) == wanted && pieces.assignment_to(*at).is_none();
            places.extend(statement.filter(may_be).take(MOST_PLACES));
        }
        places
    }

    /// The pieces from `offset` up to the next name that is assigned, or the next gate.
    fn statement(&self, offset: usize) -> std::ops::Range<usize> {
        let pieces = self.pieces;
        let start = target(pieces, offset).map_or(pieces.at_offset(offset), |target| target + 1);
        let has_sign = pieces
            .assignment_to(start.wrapping_sub(1).min(pieces.all.len()))
            .is_some();
        let mut end = start;
        while end < pieces.all.len() {
            let starts_line = pieces.all[end].starts_line;
            if pieces.assignment_to(end).is_some()
                && (starts_line || self.claim.offsets.contains(&pieces.all[end].range.start))
            {
                break;
            }
            if starts_line && !has_sign && pieces.kind(end) == Kind::Plus {
                break;
            }
            end += 1;
        }
        start..end
    }
}
