//! From the state in which a listing ends to what it leaves behind.

use std::collections::BTreeMap;

use super::state::{Assignment, Listing, Term, Variable};
use crate::code::names::Name;
use crate::code::run::{
    Assigned, Dependence, Group, Held, NumberArray, Run, Sought, UsedInput, undefined,
};
use crate::text::source::Fault;

impl<'a> Listing<'_, 'a> {
    /// Adds each entry of `assigned`, which stands at `indices`.
    pub(super) fn add_leaves(
        &self,
        indices: Vec<usize>,
        assigned: Assignment<'a>,
        leaves: &mut Variable<'a>,
    ) {
        let Some(elements) = assigned.term.elements() else {
            leaves.insert(indices, assigned);
            return;
        };
        for (index, term) in (self.first_index()..).zip(elements) {
            let offset = assigned.offset;
            self.add_leaves(
                [&indices[..], &[index]].concat(),
                Assignment { term, offset },
                leaves,
            );
        }
    }

    fn held(&self, Assignment { term, offset }: Assignment<'a>) -> Held<'a> {
        let reads_results = self.dependence_of(&term) == Dependence::Results;
        let fault = match term {
            Term::Wire(signed, is_reduced) => {
                return Held::Wire {
                    value: signed.value,
                    is_reduced,
                };
            }
            Term::Constant(number) if number.is_zero() => return Held::Zero,
            Term::Constant(_) => return Held::Constant,
            Term::Symbol(name) if self.is_entry(&name) => {
                return Held::Input(UsedInput {
                    name,
                    offset,
                    defined: offset,
                });
            }
            Term::Symbol(name) => undefined(&name, offset),
            Term::Unknown(fault, _) => fault,
            Term::List(_) | Term::Table(_) => {
                Fault::new(offset, "this is a whole array, and no entry")
            }
        };
        Held::Unknown {
            fault,
            reads_results,
        }
    }

    /// A variable with each of its entries, unless it is only a table.
    fn group(&self, word: &'a str, variable: Variable<'a>) -> Option<Group<'a>> {
        let whole = variable.get(&[][..]).map(|whole| &whole.term);
        let is_list = matches!(whole, Some(Term::List(_) | Term::Table(_)));
        let is_idle =
            |assigned: &Assignment<'a>| self.dependence_of(&assigned.term) == Dependence::Settings;
        if is_list && variable.values().all(is_idle) {
            return None;
        }
        let mut leaves = BTreeMap::new();
        for (indices, assigned) in variable {
            self.add_leaves(indices, assigned, &mut leaves);
        }
        let mut entries = Vec::with_capacity(leaves.len());
        for (indices, assigned) in leaves {
            entries.push(Assigned {
                name: Name { word, indices },
                offset: assigned.offset,
                held: self.held(assigned),
            });
        }
        let offset = entries.iter().map(|entry| entry.offset).max()?;
        Some(Group {
            word,
            offset,
            is_list,
            entries,
        })
    }

    /// The arrays of numbers that are printed and assigned. A list of unlike ones gives each.
    fn number_arrays(&self) -> Vec<NumberArray> {
        let mut named: Vec<(&str, &Assignment)> =
            self.printed.iter().map(|printed| ("", printed)).collect();
        for (word, variable) in self
            .variables
            .iter()
            .filter(|(_, variable)| variable.len() == 1)
        {
            let whole = variable.get(&[][..]);
            let whole = whole.filter(|whole| !matches!(whole.term, Term::Wire(..)));
            named.extend(whole.map(|whole| (*word, whole)));
        }
        named.sort_by_key(|(word, assigned)| (assigned.offset, *word));
        let mut arrays = Vec::new();
        for (name, Assignment { term, offset }) in named {
            let mut tables = match (term, term.as_table()) {
                (Term::Unknown(fault, _), _) => vec![Err(fault.clone())],
                (Term::List(list), None) => list
                    .terms
                    .iter()
                    .filter_map(Term::as_table)
                    .map(Ok)
                    .collect(),
                (_, table) => table.into_iter().map(Ok).collect(),
            };
            tables.retain(|table| table.as_ref().map_or(true, |table| table.sides.len() > 1));
            for table in tables {
                arrays.push(NumberArray {
                    name: name.into(),
                    table,
                    offset: *offset,
                });
            }
        }
        arrays
    }

    pub(super) fn finish(mut self, end: usize) -> Result<Run<'a>, Fault> {
        self.run.arrays = self.number_arrays();
        if self.sought == Sought::Arrays {
            return Ok(self.run);
        }
        for (word, variable) in std::mem::take(&mut self.variables) {
            let group = self.group(word, variable);
            self.run.variables.extend(group);
        }
        self.run
            .variables
            .sort_by_key(|group| (group.offset, group.word));
        let core = self.marks.iter().position(|mark| mark.0);
        if core.is_none() && !self.marks.is_empty() {
            return Err(Fault::new(end, "there is a [basis] part, but no [core]"));
        }
        let lines = self.run.builder.len();
        let start_of = |part: usize| self.marks.get(part).map_or(lines, |mark| mark.1);
        self.run.core = core.map(|part| start_of(part)..start_of(part + 1));
        Ok(self.run)
    }
}
