//! The variables of one function or script, and the inputs that it has read.

use std::collections::{BTreeMap, HashMap, HashSet};

use fewadds_certificates::{Leg, Signed, Value};

use super::items::{Filling, Item, Variable};
use super::names::Name;
use super::outline::Unit;
use super::tokens::Token;
use crate::read::builder::Builder;
use crate::read::text::dialect::Dialect;
use crate::read::text::numbers::COMPLEX;
use crate::read::text::source::Fault;

/// Most items in a list, with those of the lists in it, and most items handled in all.
const MAX_LIST: usize = 20_000_000;
const MAX_HANDLED: usize = 100_000_000;

/// Tells whether a name that was never assigned is an input.
pub(crate) type IsInput<'s> = &'s dyn Fn(&Name) -> bool;

pub(super) struct Scope<'s, 'a> {
    pub dialect: Dialect,
    pub builder: &'s mut Builder,
    pub unit: &'s Unit<'s, 'a>,
    pub functions: HashMap<&'a str, &'s Unit<'s, 'a>>,
    is_input: IsInput<'s>,
    /// Each variable with the offset of its last assignment.
    pub variables: HashMap<&'a str, (Variable<'a>, usize)>,
    /// The arguments of the helper functions that are being followed.
    pub frames: Vec<HashMap<&'a str, Item<'a>>>,
    /// The inputs in the order of their provisional numbers, each with its first offset.
    pub inputs: Vec<(Name<'a>, usize)>,
    numbers: HashMap<Name<'a>, usize>,
    /// The values that names held before they were assigned again.
    pub overwritten: HashMap<Name<'a>, Value>,
    /// The arrays that have another name too, so that a write to one may change the other.
    shared: HashSet<&'a str>,
    /// Whether the present statement has read a whole array.
    has_read_array: bool,
    /// The assigned words by their loose spelling, and those that are yet to be entered.
    spellings: HashMap<String, Vec<&'a str>>,
    new_words: Vec<&'a str>,
    /// Whether numbers that are assigned to A and B only test the program.
    pub takes_data: bool,
    /// The first line of the present statement.
    pub fresh: usize,
    pub handled: usize,
    pub has_products: bool,
    /// Where a sum was first written as XOR, and where a value was first reduced mod 2.
    pub xor: Option<usize>,
    pub remainder: Option<usize>,
    /// Whether `/` cuts off what is left over, as between C's whole numbers.
    pub truncates: bool,
}

impl<'s, 'a> Scope<'s, 'a> {
    pub fn new(
        dialect: Dialect,
        builder: &'s mut Builder,
        unit: &'s Unit<'s, 'a>,
        functions: HashMap<&'a str, &'s Unit<'s, 'a>>,
        is_input: IsInput<'s>,
        truncates: bool,
    ) -> Self {
        let is_entry = |pair: &[Token]| {
            matches!(Name::plain(pair[0].text).matrix(), Some(Leg::U | Leg::V)) && pair[1].is_any(&["[", "("])
        };
        Self {
            dialect,
            builder,
            unit,
            functions,
            is_input,
            truncates,
            takes_data: !dialect.is_notation() && unit.tokens.windows(2).any(is_entry),
            variables: HashMap::new(),
            frames: Vec::new(),
            inputs: Vec::new(),
            numbers: HashMap::new(),
            overwritten: HashMap::new(),
            shared: HashSet::new(),
            has_read_array: false,
            spellings: HashMap::new(),
            new_words: Vec::new(),
            fresh: 0,
            handled: 0,
            has_products: false,
            xor: None,
            remainder: None,
        }
    }

    pub fn begin_statement(&mut self, offset: usize) {
        self.builder.place(offset);
        (self.fresh, self.has_read_array) = (self.builder.len(), false);
    }

    pub fn is_within_limits(&self) -> bool {
        self.handled <= MAX_HANDLED
    }

    /// Makes `word` a new array that shares nothing, or a scalar of which nothing is known.
    pub fn allocate(&mut self, word: &'a str, filling: Filling, offset: usize) {
        if let Filling::Unread(fault) = &filling
            && self.shared.contains(word)
        {
            return self.forget_shared(word, fault);
        }
        self.shared.remove(word);
        self.variables.insert(word, (Variable::Array { elements: BTreeMap::new(), filling }, offset));
    }

    /// Takes note that the arrays among `tokens` may have another name from now on.
    pub fn share(&mut self, tokens: &[Token<'a>]) {
        let is_array = |word: &&str| {
            !matches!(
                self.variables.get(word),
                None | Some((Variable::Item(Item::Constant(_) | Item::Value(..)), _))
            )
        };
        self.shared.extend(tokens.iter().map(|token| token.text).filter(is_array).collect::<Vec<_>>());
    }

    /// Leaves `word` unread, and with it every array that it may share elements with.
    pub fn forget_shared(&mut self, word: &'a str, fault: &Fault) {
        let mut words = vec![word];
        if let Some((Variable::Item(Item::Symbol(other, _)), _)) = self.variables.get(word) {
            words.push(other.word);
        }
        for word in self.shared.drain().chain(words) {
            self.variables.insert(word, (Variable::Unread(fault.clone()), fault.offset));
        }
    }

    pub fn may_be_input_array(&self, name: &Name) -> bool {
        let is_known =
            self.unit.parameters.contains(&name.word) || matches!(name.matrix(), Some(Leg::U | Leg::V));
        is_known && name.indices.len() < 2 && !self.variables.contains_key(name.word)
    }

    /// Counts the items of a list against the limits, since a few lines can double one again and again.
    pub fn charge(&mut self, item: &Item, offset: usize) -> Result<(), Fault> {
        let size = item.size(MAX_LIST);
        self.handled += size;
        if size > MAX_LIST || !self.is_within_limits() {
            return Err(Fault::new(
                offset,
                format!("past the limit of {MAX_LIST} items in a list, or {MAX_HANDLED} in all"),
            ));
        }
        Ok(())
    }

    /// The other assigned words that are loosely `word`.
    fn spelled_like(&mut self, word: &'a str) -> &[&'a str] {
        for known in self.new_words.drain(..) {
            self.spellings.entry(Name::plain(known).loosely()).or_default().push(known);
        }
        self.spellings.get(&Name::plain(word).loosely()).map_or(&[], Vec::as_slice)
    }

    /// What a name stands for now.
    pub fn look_up(&mut self, name: Name<'a>, offset: usize) -> Result<Item<'a>, Fault> {
        if let Some(frame) = self.frames.last() {
            let item = frame.get(name.word).cloned().ok_or_else(|| undefined(&name, offset))?;
            return self.element(item, &name.indices, offset);
        }
        match self.variables.get(name.word).map(|variable| &variable.0) {
            None => Ok(Item::Symbol(name, offset)),
            Some(Variable::Unread(fault)) => Err(fault.clone()),
            Some(Variable::Item(item)) => {
                let item = self.element(item.clone(), &name.indices, offset)?;
                if matches!(item, Item::List(_) | Item::Table(..)) {
                    self.has_read_array = true;
                    self.shared.insert(name.word);
                }
                Ok(item)
            }
            Some(Variable::Array { elements, filling }) => {
                let under = elements
                    .range(name.indices.clone()..)
                    .take_while(|element| element.0.starts_with(&name.indices));
                let under: Vec<_> =
                    under.map(|(path, (item, _))| (&path[name.indices.len()..], item)).collect();
                let item = match (&under[..], filling) {
                    ([([], item)], _) => return (*item).clone(),
                    ([], Filling::Symbols) => return Ok(Item::Symbol(name, offset)),
                    ([], Filling::Zeros) if !name.indices.is_empty() => return Ok(Item::Constant(0.into())),
                    ([], Filling::Unread(fault)) => return Err(fault.clone()),
                    _ => nested(&under, self.dialect.first_index(), &|| {
                        Fault::new(offset, format!("not every entry of {name} is assigned"))
                    })?,
                };
                self.has_read_array = true;
                self.shared.insert(name.word);
                self.charge(&item, offset).map(|()| item)
            }
        }
    }

    /// The part of `item` at these indices.
    pub fn element(&self, item: Item<'a>, indices: &[usize], offset: usize) -> Result<Item<'a>, Fault> {
        let Some((index, rest)) = indices.split_first() else { return Ok(item) };
        let place = index.checked_sub(self.dialect.first_index().unwrap_or(1));
        let part = match item {
            Item::Symbol(mut name, _) if name.indices.len() < 4 => {
                name.indices.push(*index);
                Some(Item::Symbol(name, offset))
            }
            // In notation it is open where a list starts, and MATLAB counts one index down the columns.
            _ if self.dialect.first_index().is_none() => None,
            Item::List(items) => place.and_then(|place| items.get(place).cloned()),
            Item::Table(table, is_numeric) => place
                .filter(|&place| place < table.sides[0])
                .map(|place| Item::of_table(table.slice(place), is_numeric)),
            _ => None,
        };
        self.element(
            part.ok_or_else(|| Fault::new(offset, format!("there is no element {index} here")))?,
            rest,
            offset,
        )
    }

    /// What a name that was never assigned stands for: an input, or in notation another spelling of a variable.
    pub fn resolve(&mut self, name: Name<'a>, offset: usize) -> Result<Option<Item<'a>>, Fault> {
        let is_declared = self.unit.parameters.is_empty() || self.unit.parameters.contains(&name.word);
        let is_input = is_declared && (self.is_input)(&name);
        let number = self.numbers.get(&name).copied();
        if self.dialect.is_notation()
            && name.indices.is_empty()
            && number.is_none()
            && !self.variables.contains_key(name.word)
        {
            let has_same_case = |other: &&str| Name::plain(other).stem() == name.stem();
            match *self.spelled_like(name.word) {
                [] => {}
                ref others if is_input && !others.iter().any(has_same_case) => {}
                [other] if !is_input => return self.look_up(Name::plain(other), offset).map(Some),
                ref others => {
                    let other = others.iter().min().unwrap_or(&"");
                    return Err(Fault::new(
                        offset,
                        format!("{name} is ambiguous, since {other} is assigned in another spelling"),
                    ));
                }
            }
        }
        if !is_input {
            return Ok(None);
        }
        let number = number.unwrap_or_else(|| {
            self.numbers.insert(name.clone(), self.inputs.len());
            self.inputs.push((name, offset));
            self.inputs.len() - 1
        });
        Ok(Some(Item::Value(Signed::plus(Builder::input(number).0), false)))
    }

    /// Whether a variable is A, B or one of their entries, and the script has yet to read any input.
    pub fn awaits_data(&self, word: &str) -> bool {
        let is_factor = matches!(Name::plain(word).matrix(), Some(Leg::U | Leg::V));
        is_factor && self.unit.name.is_empty() && self.inputs.is_empty()
    }

    /// Gives a name a new value, or the fault that keeps it from having one.
    pub fn store(
        &mut self,
        name: Name<'a>,
        item: Result<Item<'a>, Fault>,
        offset: usize,
    ) -> Result<(), Fault> {
        if name.indices.is_empty() {
            self.shared.remove(name.word);
            let is_alias = matches!(item, Ok(Item::List(_) | Item::Table(..))) && self.has_read_array;
            self.shared.extend(is_alias.then_some(name.word));
            let variable = item.map_or_else(Variable::Unread, Variable::Item);
            match self.variables.insert(name.word, (variable, offset)) {
                Some((Variable::Item(Item::Value(old, _)), _)) => {
                    self.overwritten.insert(name, old.value);
                }
                None if self.dialect.is_notation() => self.new_words.push(name.word),
                _ => {}
            }
            return Ok(());
        }
        let first = self.dialect.first_index().unwrap_or(name.indices[0].min(1));
        let is_shared = self.shared.contains(name.word) && self.dialect != Dialect::Matlab;
        let empty = Variable::Array { elements: BTreeMap::new(), filling: Filling::Symbols };
        let (variable, last) = self.variables.entry(name.word).or_insert((empty, offset));
        *last = offset;
        if let Variable::Item(whole @ (Item::List(_) | Item::Table(..))) = variable
            && whole.as_table().is_none_or(|table| table.len() <= 1 << 16)
        {
            let elements =
                whole.leaves(first).into_iter().map(|(path, leaf)| (path, (Ok(leaf), offset))).collect();
            *variable = Variable::Array {
                elements,
                filling: Filling::Unread(Fault::new(offset, "this array has no such element")),
            };
        }
        match variable {
            Variable::Array { elements, .. } if !is_shared => {
                // A row takes the place of its elements.
                let under: Vec<Vec<usize>> = elements
                    .range(name.indices.clone()..)
                    .map(|element| element.0.clone())
                    .take_while(|path| path.starts_with(&name.indices))
                    .collect();
                let old = under.iter().filter_map(|path| elements.remove(path)).last();
                if let Some((Ok(Item::Value(old, _)), _)) = old {
                    self.overwritten.insert(name.clone(), old.value);
                }
                let leaves = item.map_or_else(
                    |fault| vec![(Vec::new(), Err(fault))],
                    |item| item.leaves(first).into_iter().map(|(path, leaf)| (path, Ok(leaf))).collect(),
                );
                elements.extend(
                    leaves
                        .into_iter()
                        .map(|(path, leaf)| ([&name.indices[..], &path].concat(), (leaf, offset))),
                );
                Ok(())
            }
            Variable::Unread(fault) => Err(fault.clone()),
            _ => Err(Fault::new(
                offset,
                format!(
                    "{} may share its elements with another array, so a write to one is not followed",
                    name.word
                ),
            )),
        }
    }
}

pub(super) fn undefined(name: &Name, offset: usize) -> Fault {
    match name.word {
        "i" | "j" | "I" if name.indices.is_empty() => Fault::new(
            offset,
            format!("\"{name}\" is used before it is defined; if it is the imaginary unit, {COMPLEX}"),
        ),
        _ => Fault::new(offset, format!("\"{name}\" is used before it is defined")),
    }
}

/// The list of lists that has these elements, which are in the order of their paths.
fn nested<'a>(
    elements: &[(&[usize], &Result<Item<'a>, Fault>)],
    first: Option<usize>,
    gap: &dyn Fn() -> Fault,
) -> Result<Item<'a>, Fault> {
    let start = match elements {
        [([], item)] => return (*item).clone(),
        [([start, ..], _), ..] => first.unwrap_or(*start.min(&1)),
        _ => return Err(gap()),
    };
    let mut parts = Vec::new();
    for (group, index) in elements.chunk_by(|one, other| one.0.first() == other.0.first()).zip(start..) {
        if group[0].0.first() != Some(&index) {
            return Err(gap());
        }
        parts.push(nested(
            &group.iter().map(|(path, item)| (&path[1..], *item)).collect::<Vec<_>>(),
            Some(start),
            gap,
        )?);
    }
    Ok(Item::List(parts.into()))
}
