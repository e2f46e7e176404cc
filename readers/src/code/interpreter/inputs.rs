//! The inputs: parameters, a script's data and free names, and the entries of them that the program
//! reads.

use std::collections::{HashMap, HashSet};

use fewadds_certificates::Signed;

use super::Interpreter;
use super::heap::{Input, Origin, Rest, Role, View};
use super::items::{Handle, Item, Unknown, Wire};
use crate::claims::builder::Builder;
use crate::code::names::Name;
use crate::code::run::{Dependence, Sought, UsedInput};
use crate::code::tree::{Storage, Type};
use crate::text::source::Fault;

/// The sides of each input array, as far as its entries reach.
pub(super) type Sides<'a> = HashMap<&'a str, Vec<usize>>;

/// A side that the code states of an input, by unpacking it or cutting it into blocks.
struct StatedSide<'a> {
    word: &'a str,
    axis: usize,
    length: usize,
    offset: usize,
}

#[derive(Default)]
pub(super) struct Inputs<'a> {
    pub used: Vec<UsedInput<'a>>,
    numbers: HashMap<Name<'a>, usize>,
    /// For each word, how many indices its entries have, and how those are meant.
    forms: HashMap<&'a str, (usize, View)>,
    /// The names that nothing defines.
    pub free: HashMap<&'a str, Handle>,
    /// The words of which an entry has been read, or has got a name.
    taken: HashSet<&'a str>,
    stated: Vec<StatedSide<'a>>,
    /// The sides that each word is declared with, and where.
    pub declared: HashMap<&'a str, (Vec<Option<usize>>, usize)>,
    /// What the sketch found. None while this is the sketch.
    assumed: Option<Sides<'a>>,
    /// Where the code first asks for a side that it does not state.
    pub first_question: Option<usize>,
}

impl<'a> Inputs<'a> {
    pub fn new(assumed: Option<Sides<'a>>) -> Self {
        Self {
            assumed,
            ..Self::default()
        }
    }

    /// Whether this is the sketch, and another pass will follow.
    pub fn is_sketch(&self) -> bool {
        self.assumed.is_none() && self.first_question.is_some()
    }

    pub fn has_read(&self, word: &str) -> bool {
        self.forms.contains_key(word)
    }

    /// Whether all are single elements of arrays, and none is a block that was cut out.
    pub fn are_indexed(&self) -> bool {
        self.forms
            .values()
            .all(|&(indices, view)| indices > 0 && view == View::Plain)
    }

    pub fn sides(&self, first: usize) -> Sides<'a> {
        let mut all = Sides::new();
        for UsedInput { name, .. } in &self.used {
            let sides = all
                .entry(name.word)
                .or_insert_with(|| vec![0; name.indices.len()]);
            for (side, index) in sides.iter_mut().zip(&name.indices) {
                *side = index.saturating_add(1).saturating_sub(first).max(*side);
            }
        }
        all.retain(|word, _| self.forms[word].1 == View::Plain);
        all
    }

    pub fn state_side(&mut self, name: &Name<'a>, axis: usize, length: usize, offset: usize) {
        self.stated.push(StatedSide {
            word: name.word,
            axis,
            length,
            offset,
        });
    }

    /// A declared side settles the shape, so an input is used up to it.
    fn check_declared(&self, first: usize) -> Result<(), Fault> {
        let mut all = Vec::from_iter(self.sides(first));
        all.sort_unstable();
        for (word, reached) in all {
            let Some((declared, offset)) = self.declared.get(word) else {
                continue;
            };
            for (length, side) in declared.iter().zip(reached) {
                if let Some(length) = length.filter(|&length| length != side) {
                    let cause =
                        format!("{word} has a side of {length}, of which only {side} is used");
                    return Err(Fault::new(*offset, cause));
                }
            }
        }
        Ok(())
    }

    /// Checks that the entries which were used have the sides which the code was given, and those
    /// that it states.
    pub fn check_sides(&self, first: usize, are_all_used: bool) -> Result<(), Fault> {
        if let (Some(assumed), Some(offset)) = (&self.assumed, self.first_question)
            && *assumed != self.sides(first)
        {
            return Err(Fault::new(
                offset,
                "the entries that are used depend on this size, so the shape is open",
            ));
        }
        if are_all_used {
            self.check_declared(first)?;
        }
        let mut reached: HashMap<(&str, usize), usize> = HashMap::new();
        if are_all_used && !self.stated.is_empty() {
            for UsedInput { name, .. } in self.used.iter() {
                for (axis, index) in name.indices.iter().enumerate() {
                    let side = reached.entry((name.word, axis)).or_default();
                    *side = index.saturating_add(1).saturating_sub(first).max(*side);
                }
            }
        }
        for &StatedSide {
            word,
            axis,
            length,
            offset,
        } in &self.stated
        {
            if let Some(side) = reached.get(&(word, axis)).filter(|&&side| side != length) {
                return Err(Fault::new(
                    offset,
                    format!("{word} is cut into {length} parts here, and {side} are used"),
                ));
            }
        }
        Ok(())
    }
}

impl<'a> Interpreter<'_, 'a> {
    /// A new input named `word`, of the type that is `declared` for it.
    pub(super) fn new_input(
        &mut self,
        word: &'a str,
        origin: Origin,
        declared: Option<&Type<'a>>,
        offset: usize,
    ) -> Handle {
        let sides = declared.map_or(&[][..], |declared| &declared.sides);
        let input = Input {
            name: Name::plain(word),
            origin,
            role: if sides.is_empty() {
                Role::Open
            } else {
                Role::Array
            },
            view: View::Plain,
            inner_sides: sides.get(1..).unwrap_or_default().into(),
            defined: offset,
            copy: None,
        };
        let is_owned = declared.is_some_and(|declared| declared.is_owned);
        let storage = if is_owned {
            Storage::Owned
        } else {
            self.rules.input_storage
        };
        self.inputs.declared.insert(word, (sides.to_vec(), offset));
        let handle = self.heap.make(
            storage,
            sides.first().copied().flatten(),
            Rest::Input(input.into()),
        );
        self.heap[handle].number_type = declared.and_then(|declared| declared.number);
        handle
    }

    /// What stands for a name that nothing defines.
    pub(super) fn free(&mut self, word: &'a str, offset: usize) -> Handle {
        if let Some(&handle) = self.inputs.free.get(word) {
            return handle;
        }
        let handle = self.new_input(word, Origin::Free, None, offset);
        self.heap[handle].asides = 0;
        if self.names_whole_input(word) {
            self.heap[handle].set_role(Role::Array);
        }
        self.inputs.free.insert(word, handle);
        handle
    }

    /// Whether `word` is spelled like a script's A or B, and not like one of their entries.
    pub(super) fn names_whole_input(&self, word: &'a str) -> bool {
        Name::plain(word).stem() == word
            && self.is_script()
            && (self.task.is_input)(&Name {
                word,
                indices: vec![1],
            })
    }

    pub(super) fn may_be_read(&self, input: &Input) -> bool {
        input.origin == Origin::Given || (self.is_script() && (self.task.is_input)(&input.name))
    }

    /// Whether an input is a size or an option: nothing that the program reads.
    pub(super) fn is_setting(&self, handle: Handle) -> bool {
        self.heap[handle]
            .input()
            .is_some_and(|input| match input.role {
                Role::Setting => true,
                Role::Open => !self.may_be_read(input),
                Role::Entry | Role::Array => false,
            })
    }

    pub(super) fn mark_taken(&mut self, handle: Handle) {
        if let Some(input) = self.heap[handle].input() {
            self.inputs.taken.insert(input.name.word);
        }
    }

    /// Whether `word` may still be given data, since nothing has come of what it holds.
    pub(super) fn awaits_data(&self, word: &str) -> bool {
        let is_own_code = self.frames.len() == 1 && self.task.sought != Sought::Arrays;
        self.is_script() && is_own_code && !self.inputs.taken.contains(word)
    }

    /// The entry that the input at `handle` is, as a value of the program.
    pub(super) fn entry(
        &mut self,
        handle: Handle,
        input: &Input<'a>,
        offset: usize,
    ) -> Result<Wire, Fault> {
        self.heap[handle].set_role(Role::Entry);
        let name = &input.name;
        let form = (name.indices.len(), input.view);
        if *self.inputs.forms.entry(name.word).or_insert(form) != form {
            return Err(Fault::new(
                offset,
                format!("{} is indexed in two different ways", name.word),
            ));
        }
        match self.heap[handle].number_type {
            Some(number_type) => self.uses.add_input(number_type, offset),
            None => self.uses.has_untyped_input = true,
        }
        if matches!(input.view, View::Blocks(_)) {
            self.uses.blocks.get_or_insert(offset);
        }
        let number = match self.inputs.numbers.get(name) {
            Some(&number) => number,
            None => {
                self.inputs
                    .numbers
                    .insert(name.clone(), self.inputs.used.len());
                self.inputs.taken.insert(name.word);
                self.inputs.used.push(UsedInput {
                    name: name.clone(),
                    offset,
                    defined: input.defined,
                });
                self.inputs.used.len() - 1
            }
        };
        // The objects of inputs are numbered down from the top, and those that are made from 1 up.
        Ok(Wire {
            signed: Signed::plus(Builder::input(number).0),
            is_reduced: false,
            object: input.copy.unwrap_or(usize::MAX - number),
        })
    }

    /// The length of an array: the one that the code states, or for an input the one that its
    /// entries reach.
    pub(super) fn length_of(&mut self, handle: Handle, offset: usize) -> Option<usize> {
        let array = &self.heap[handle];
        if array.length.is_some() {
            return array.length;
        }
        let input = array.input()?;
        self.inputs.first_question.get_or_insert(offset);
        let sides = self.inputs.assumed.as_ref()?.get(input.name.word)?;
        if input.view != View::Plain {
            return None;
        }
        sides.get(input.name.indices.len()).copied()
    }

    /// The sides of an array, if they are all known.
    pub(super) fn sides_of(
        &mut self,
        handle: Handle,
        offset: usize,
    ) -> Result<Option<Vec<usize>>, Fault> {
        let mut sides = Vec::new();
        let mut item = Item::Array(handle);
        while let Item::Array(part) = item {
            let is_entry = self.heap[part]
                .input()
                .is_some_and(|input| input.role != Role::Array);
            match self.length_of(part, offset) {
                None if is_entry && !sides.is_empty() => break,
                None => return Ok(None),
                Some(length) => sides.push(length),
            }
            if sides.contains(&0) {
                break;
            }
            self.heap.charge(1, sides.len(), offset)?;
            item = self.heap.get(part, self.heap.first, offset)?;
        }
        Ok(Some(sides))
    }

    /// The input that a script makes by giving `word` some data to try its program on, if `item` is
    /// such.
    pub(super) fn as_input(
        &mut self,
        word: &'a str,
        item: &Item<'a>,
        declared: Option<&Type<'a>>,
        offset: usize,
    ) -> Result<Option<Item<'a>>, Fault> {
        if matches!(item, Item::Wire(_)) || !self.awaits_data(word) {
            return Ok(None);
        }
        let mut number = None;
        let sides: Vec<usize> = match item {
            Item::Unknown(Unknown {
                data: Some(data), ..
            }) => {
                number = data.number_type;
                data.sides.clone()
            }
            Item::Unknown(unknown)
                if unknown.dependence == Dependence::Settings && self.names_whole_input(word) =>
            {
                Vec::new()
            }
            Item::Array(handle)
                if self.heap[*handle].input().is_none() && self.names_whole_input(word) =>
            {
                if self.name_entries(word, *handle, offset)? {
                    return Ok(Some(Item::Array(self.free(word, offset))));
                }
                let is_blank = self
                    .heap
                    .as_table(item, offset)?
                    .is_some_and(|table| table.entries.is_empty());
                if is_blank || self.dependence_of(std::slice::from_ref(item)) > Dependence::Settings
                {
                    return Ok(None);
                }
                number = self.heap[*handle].number_type;
                self.sides_of(*handle, offset)?.unwrap_or_default()
            }
            _ => return Ok(None),
        };
        // One index runs through MATLAB's matrices too, so there a vector states no sides.
        let is_vector = self.rules.has_only_matrices && sides.contains(&1);
        let sides = if is_vector {
            Vec::new()
        } else {
            sides.into_iter().map(Some).collect()
        };
        let of_data = Type {
            number,
            sides,
            is_owned: self.rules.list_storage == Storage::Owned,
            ..Type::of(None)
        };
        let declared = declared
            .filter(|declared| declared.number.is_some())
            .unwrap_or(&of_data);
        let handle = self.new_input(word, Origin::Given, Some(declared), offset);
        if self.names_whole_input(word) {
            self.heap[handle].set_role(Role::Array);
        }
        self.heap[handle].is_strict =
            matches!(item, Item::Array(data) if self.heap[*data].is_strict);
        Ok(Some(Item::Array(handle)))
    }

    /// Makes the names in `A = [[a, b], [c, d]]` stand for the entries of A. False if the array
    /// holds anything else.
    fn name_entries(
        &mut self,
        word: &'a str,
        handle: Handle,
        offset: usize,
    ) -> Result<bool, Fault> {
        let mut symbols: Vec<(Vec<usize>, Name<'a>)> = Vec::new();
        for leaf in self.leaves(&Item::Array(handle), offset)? {
            let Item::Array(symbol) = leaf.item else {
                return Ok(false);
            };
            match self.heap[symbol].input() {
                Some(input)
                    if input.name.indices.is_empty() && !self.inputs.has_read(input.name.word) =>
                {
                    symbols.push((leaf.indices, input.name.clone()));
                }
                _ => return Ok(false),
            }
        }
        let words: HashSet<&str> = symbols.iter().map(|(_, name)| name.word).collect();
        if symbols.is_empty() || words.len() < symbols.len() {
            return Ok(false);
        }
        for (indices, name) in symbols {
            let mut entry = Item::Array(self.free(word, offset));
            for index in indices {
                let Item::Array(part) = entry else {
                    return Ok(false);
                };
                entry = self.heap.get(part, index, offset)?;
            }
            self.assign_name(name.word, entry, offset)?;
        }
        Ok(true)
    }

    /// Another way to index the input at `handle`, which cannot be written from then on.
    pub(super) fn view_of_input(
        &mut self,
        handle: Handle,
        view: View,
        offset: usize,
    ) -> Result<Option<Handle>, Fault> {
        let Some(input) = self.heap[handle]
            .input()
            .filter(|input| input.name.indices.is_empty() && input.view == View::Plain)
        else {
            return Ok(None);
        };
        let input = Input {
            role: Role::Array,
            view,
            inner_sides: [].into(),
            ..input.clone()
        };
        if self.last_write(handle, offset)?.is_some() {
            return Ok(None);
        }
        let viewed = self
            .heap
            .make(self.heap[handle].storage, None, Rest::Input(input.into()));
        self.heap[viewed].number_type = self.heap[handle].number_type;
        self.mark_taken(handle);
        self.mark_viewed(handle, offset)?;
        self.mark_viewed(viewed, offset)?;
        Ok(Some(viewed))
    }
}
