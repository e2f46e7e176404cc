//! From the state in which a function or a script ends to what it leaves behind.

use super::heap::{Element, Origin, Rest, Role};
use super::items::{Handle, Item};
use super::variables::{FILE, Variable};
use super::{Interpreter, with_way_on};
use crate::code::names::Name;
use crate::code::run::{
    Assigned, Dependence, Group, Held, NumberArray, Run, Sought, UsedInput, undefined,
};
use crate::code::tree::Storage;
use crate::text::source::Fault;

/// An item within an array that is no array itself.
pub(super) struct Leaf<'a> {
    pub indices: Vec<usize>,
    pub item: Item<'a>,
    /// Where it was put there.
    pub offset: usize,
}

impl<'a> Interpreter<'_, 'a> {
    /// The leaves of `item`. Of an array that the code was given, only those that it wrote.
    pub(super) fn leaves(
        &mut self,
        item: &Item<'a>,
        offset: usize,
    ) -> Result<Vec<Leaf<'a>>, Fault> {
        let mut leaves = Vec::new();
        self.add_leaves(
            Leaf {
                indices: Vec::new(),
                item: item.clone(),
                offset,
            },
            &mut leaves,
        )?;
        Ok(leaves)
    }

    fn add_leaves(&mut self, leaf: Leaf<'a>, leaves: &mut Vec<Leaf<'a>>) -> Result<(), Fault> {
        let offset = leaf.offset;
        self.heap.charge(1, leaf.indices.len(), offset)?;
        let Item::Array(array) = leaf.item else {
            leaves.push(leaf);
            return Ok(());
        };
        let is_open = matches!(self.heap[array].rest, Rest::Input(_) | Rest::Blank(_));
        if is_open && self.last_write(array, offset)?.is_none() {
            leaves.push(Leaf {
                item: self.heap[array].blank().cloned().unwrap_or(leaf.item),
                ..leaf
            });
            return Ok(());
        }
        let first = self.heap.first;
        let indices: Vec<usize> = match self.heap[array].length {
            Some(length) if !is_open => {
                self.heap.charge(length, 0, offset)?;
                (first..first + length).collect()
            }
            _ => self.heap[array].elements.keys().copied().collect(),
        };
        for index in indices {
            let item = self.heap.get(array, index, offset)?;
            let written = self.heap[array]
                .elements
                .get(&index)
                .and_then(|element| element.written);
            if let (Item::Array(part), true, None) = (&item, is_open, written)
                && self.last_write(*part, offset)?.is_none()
            {
                continue;
            }
            let indices = [&leaf.indices[..], &[index]].concat();
            self.add_leaves(
                Leaf {
                    indices,
                    item,
                    offset: written.unwrap_or(offset),
                },
                leaves,
            )?;
        }
        Ok(())
    }

    fn held_in(&mut self, Leaf { item, offset, .. }: &Leaf<'a>, is_result: bool) -> Held<'a> {
        if is_result {
            self.check_not_updated(item, *offset);
        }
        let fault = match item {
            Item::Wire(wire) => {
                return Held::Wire {
                    value: wire.signed.value,
                    is_reduced: wire.is_reduced,
                };
            }
            Item::Constant(constant) if constant.number.is_zero() => return Held::Zero,
            Item::Constant(_) => return Held::Constant,
            Item::Array(array) => match self.heap[*array].input() {
                Some(input) if input.role != Role::Array && self.may_be_read(input) => {
                    return Held::Input(UsedInput {
                        name: input.name.clone(),
                        offset: *offset,
                        defined: input.defined,
                    });
                }
                Some(input) if input.origin == Origin::Free => undefined(&input.name, *offset),
                _ => Fault::new(*offset, "this is a whole array, and no entry"),
            },
            Item::Unknown(unknown) => unknown.fault.clone(),
            _ => Fault::new(*offset, "this is no number"),
        };
        let reads_results = self.dependence_of(std::slice::from_ref(item)) == Dependence::Results;
        Held::Unknown {
            fault: with_way_on(fault, self.rules),
            reads_results,
        }
    }

    fn group(
        &mut self,
        word: &'a str,
        item: &Item<'a>,
        offset: usize,
        is_result: bool,
    ) -> Result<Group<'a>, Fault> {
        let mut leaves = self.leaves(item, offset)?;
        // A matrix of MATLAB's with one row or one column is a vector.
        if self.rules.has_only_matrices {
            for axis in [0, 1] {
                if leaves
                    .iter()
                    .all(|leaf| leaf.indices.len() == 2 && leaf.indices[axis] == 1)
                {
                    for leaf in &mut leaves {
                        leaf.indices.remove(axis);
                    }
                }
            }
        }
        let is_list = matches!(item, Item::Array(array) if self.heap[*array].input().is_none());
        let mut entries = Vec::with_capacity(leaves.len());
        for leaf in leaves {
            let held = self.held_in(&leaf, is_result);
            entries.push(Assigned {
                name: Name {
                    word,
                    indices: leaf.indices,
                },
                held,
                offset: leaf.offset,
            });
        }
        let offset = entries
            .iter()
            .map(|entry| entry.offset)
            .fold(offset, usize::max);
        Ok(Group {
            word,
            offset,
            is_list,
            entries,
        })
    }

    /// Makes each declared entry of an output that was not written one that has no value.
    fn mark_unwritten(&mut self, item: &Item<'a>, word: &str, offset: usize) -> Result<(), Fault> {
        let &Item::Array(array) = item else {
            return Ok(());
        };
        if self.heap[array].input().is_none() {
            return Ok(());
        }
        for (index, part) in self
            .heap
            .items(array, offset)?
            .into_iter()
            .flatten()
            .enumerate()
        {
            let is_written = self.heap[array].elements[&index].written.is_some();
            match part {
                _ if is_written => {}
                Item::Array(row) if self.is_row(row) => self.mark_unwritten(&part, word, offset)?,
                _ => {
                    let fault = Fault::new(
                        offset,
                        format!("not every declared entry of {word} is assigned"),
                    );
                    let item = Item::unknown(fault, Dependence::Settings);
                    self.heap[array].elements.insert(
                        index,
                        Element {
                            item,
                            written: Some(offset),
                        },
                    );
                }
            }
        }
        Ok(())
    }

    /// What the caller gets: the named results, the returned value, or the parameters that were
    /// written through.
    fn results(&mut self, returned: &Item<'a>) -> Result<Option<Vec<Group<'a>>>, Fault> {
        let unit = self.task.function;
        let mut groups = Vec::new();
        for result in &unit.results {
            let unset = Variable::new(Item::unset(result.text, result.offset), result.offset);
            let variable = self.variable(result.text).cloned().unwrap_or(unset);
            groups.push(self.group(result.text, &variable.item, variable.offset, true)?);
        }
        if !groups.is_empty() {
            return Ok(Some(groups));
        }
        let offset = unit.end;
        if self.dependence_of(std::slice::from_ref(returned)) > Dependence::Settings {
            let is_input = |array: &Handle| {
                self.heap[*array]
                    .input()
                    .filter(|input| input.name.indices.is_empty())
            };
            let word = if let Item::Array(array) = returned {
                is_input(array).map_or("", |input| input.name.word)
            } else {
                ""
            };
            return Ok(Some(vec![self.group(word, returned, offset, true)?]));
        }
        for number in 0..self.passed.len() {
            let super::Passed {
                word,
                handle,
                offset,
            } = self.passed[number];
            let item = match self.variable(word) {
                Some(variable) if variable.is_reference() => variable.item.clone(),
                _ if self.heap[handle].storage == Storage::Owned => continue,
                _ => Item::Array(handle),
            };
            let is_untouched = matches!(item, Item::Array(now) if now == handle)
                && self.last_write(handle, offset)?.is_none();
            if !is_untouched {
                if self.task.sought == Sought::Scheme && !self.inputs.has_read(word) {
                    self.mark_unwritten(&item, word, offset)?;
                }
                groups.push(self.group(word, &item, offset, true)?);
            }
        }
        // An input that is written besides is only room to work in.
        if groups.iter().any(|group| !self.inputs.has_read(group.word))
            && self.task.sought == Sought::Scheme
        {
            groups.retain(|group| !self.inputs.has_read(group.word));
        }
        if let (Item::Unknown(_) | Item::Array(_), true, false) =
            (returned, groups.is_empty(), self.is_script())
        {
            groups.push(self.group("", returned, offset, true)?);
        }
        Ok((!groups.is_empty()).then_some(groups))
    }

    /// The variables that outlive the unit, or that are a script's own, in the order of their last
    /// assignments.
    fn lasting_variables(&mut self) -> Vec<(&'a str, Variable<'a>)> {
        let mut variables = std::mem::take(&mut self.scopes[FILE.0].variables);
        if self.is_script() || self.task.sought == Sought::Arrays {
            let own = self.function_scope();
            variables.extend(std::mem::take(&mut self.scopes[own.0].variables));
        }
        for (&word, &array) in &self.inputs.free {
            if !self.heap[array].elements.is_empty() {
                variables
                    .entry(word)
                    .or_insert(Variable::new(Item::Array(array), 0));
            }
        }
        let mut variables: Vec<_> = variables.into_iter().collect();
        variables.retain(|(_, variable)| variable.is_bound);
        variables.sort_by_key(|(word, variable)| (variable.offset, *word));
        variables
    }

    fn variables(&mut self) -> Result<Vec<Group<'a>>, Fault> {
        let mut groups = Vec::new();
        for (word, Variable { item, offset, .. }) in self.lasting_variables() {
            if let Item::Array(array) = item {
                let is_unwritten_input = self.heap[array]
                    .input()
                    .is_some_and(|input| input.name.word == word)
                    && self.last_write(array, offset)?.is_none();
                if is_unwritten_input
                    || (self.is_row(array)
                        && self.dependence_of(std::slice::from_ref(&item)) == Dependence::Settings)
                {
                    continue;
                }
            }
            let is_output = matches!(Name::plain(word).stem(), "c" | "C" | "y" | "z" | "Z");
            groups.push(self.group(word, &item, offset, is_output)?);
        }
        groups.sort_by_key(|group| group.offset);
        Ok(groups)
    }

    /// The arrays of numbers that are returned, or else printed and assigned. A list of unlike ones
    /// gives each.
    fn number_arrays(&mut self, returned: Item<'a>) -> Result<Vec<NumberArray>, Fault> {
        let mut named: Vec<(&str, Item, usize)> = self
            .printed
            .drain(..)
            .map(|(item, offset)| ("", item, offset))
            .collect();
        named.extend(
            self.lasting_variables()
                .into_iter()
                .map(|(word, variable)| (word, variable.item, variable.offset)),
        );
        named.sort_by_key(|(_, _, offset)| *offset);
        if matches!(returned, Item::Array(_))
            && self.dependence_of(std::slice::from_ref(&returned)) == Dependence::Settings
        {
            named = vec![("", returned, self.task.function.offset)];
        }
        let mut arrays = Vec::new();
        for (name, item, offset) in named {
            let mut tables = Vec::new();
            match (&item, self.heap.as_table(&item, offset)?) {
                (Item::Unknown(unknown), _) => tables.push(Err(unknown.fault.clone())),
                (_, Some(table)) => tables.push(Ok(table)),
                (Item::Array(list), None) if self.heap[*list].input().is_none() => {
                    for part in self.heap.items(*list, offset)?.unwrap_or_default() {
                        tables.extend(self.heap.as_table(&part, offset)?.map(Ok));
                    }
                }
                _ => {}
            }
            tables.retain(|table| table.as_ref().map_or(true, |table| table.sides.len() > 1));
            arrays.extend(tables.into_iter().map(|table| NumberArray {
                name: name.into(),
                table,
                offset,
            }));
        }
        Ok(arrays)
    }

    pub(super) fn finish(mut self, returned: Item<'a>) -> Result<Run<'a>, Fault> {
        if self.task.sought == Sought::Arrays {
            self.run.arrays = self.number_arrays(returned)?;
            return Ok(self.run);
        }
        self.run.results = self.results(&returned)?;
        if self.run.results.is_none() {
            self.run.variables = self.variables()?;
        }
        self.inputs
            .check_sides(self.heap.first, self.task.sought == Sought::Scheme)?;
        self.uses.check_types(self.rules.has_types)?;
        let are_numbers = !self.rules.entries_may_be_blocks && self.inputs.are_indexed();
        self.uses.check_products(are_numbers)?;
        Ok(Run {
            builder: self.builder,
            inputs: self.inputs.used,
            has_products: self.uses.has_products(),
            arithmetic: self.uses.arithmetic,
            scaling: self.uses.scaling,
            xor: self.uses.xor,
            remainder: self.uses.remainder,
            ..self.run
        })
    }
}
