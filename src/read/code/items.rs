//! What an expression or a variable may stand for.

use std::collections::BTreeMap;
use std::rc::Rc;

use fewadds_certificates::{Number, Signed};

use super::names::Name;
use super::table::Table;
use crate::read::text::source::Fault;

#[derive(Clone, Debug)]
pub(crate) enum Item<'a> {
    Constant(Number),
    /// A value of the program, with whether it has been reduced mod 2.
    Value(Signed, bool),
    /// A name that nothing was assigned to, with its offset: an input, an array of inputs, or a mistake.
    Symbol(Name<'a>, usize),
    List(Rc<[Item<'a>]>),
    /// Numbers, with whether they are an array that arithmetic works on, and not a list of Python's.
    Table(Rc<Table>, bool),
}

/// What the elements of an array hold until they are assigned.
#[derive(Clone, Debug)]
pub(crate) enum Filling {
    /// The array is a parameter, or was never declared.
    Symbols,
    Zeros,
    Unread(Fault),
}

#[derive(Clone, Debug)]
pub(crate) enum Variable<'a> {
    Item(Item<'a>),
    /// An array that is written element by element. Each element has the offset of its assignment.
    Array {
        elements: BTreeMap<Vec<usize>, (Result<Item<'a>, Fault>, usize)>,
        filling: Filling,
    },
    /// It was set by a statement that is not followed. It may share its elements with another array.
    Unread(Fault),
}

impl Variable<'_> {
    /// Whether it depends on the program, or may.
    pub fn has_values(&self) -> bool {
        match self {
            Self::Item(item) => item.has_values(),
            Self::Array { elements, .. } => !elements.is_empty(),
            Self::Unread(_) => true,
        }
    }
}

impl<'a> Item<'a> {
    pub fn has_values(&self) -> bool {
        match self {
            Self::Constant(_) | Self::Table(..) => false,
            Self::Value(..) | Self::Symbol(..) => true,
            Self::List(items) => items.iter().any(Self::has_values),
        }
    }

    /// The parts of a list or a table.
    pub fn parts(&self) -> Option<Vec<Self>> {
        match self {
            Self::List(items) => Some(items.to_vec()),
            Self::Table(table, is_numeric) => Some(
                (0..table.sides[0]).map(|index| Self::of_table(table.slice(index), *is_numeric)).collect(),
            ),
            _ => None,
        }
    }

    pub fn of_table(mut table: Table, is_numeric: bool) -> Self {
        match table.sides[..] {
            [] => Self::Constant(table.entries.pop().map_or(Number::ZERO, |entry| entry.1)),
            _ => Self::Table(table.into(), is_numeric),
        }
    }

    /// The items in it that are no lists, each with its indices from `first` on.
    pub fn leaves(&self, first: usize) -> Vec<(Vec<usize>, Self)> {
        let Some(parts) = self.parts() else { return vec![(Vec::new(), self.clone())] };
        let under = |(part, index): (&Self, usize)| {
            part.leaves(first).into_iter().map(move |(path, leaf)| ([&[index], &path[..]].concat(), leaf))
        };
        parts.iter().zip(first..).flat_map(under).collect()
    }

    /// The items in it, counted up to `most`, since lists may share their parts.
    pub fn size(&self, most: usize) -> usize {
        match self {
            Self::List(items) => items
                .iter()
                .fold(1, |size, item| if size > most { size } else { size + item.size(most - size) }),
            Self::Table(table, _) => 1 + table.entries.len(),
            _ => 1,
        }
    }

    /// The table that it is, if all its parts are numbers or like tables.
    pub fn as_table(&self) -> Option<Rc<Table>> {
        match self {
            Self::Table(table, _) => Some(table.clone()),
            Self::Constant(x) => Some(
                Table { sides: Vec::new(), entries: Vec::from_iter((!x.is_zero()).then(|| (0, x.clone()))) }
                    .into(),
            ),
            Self::List(items) if !items.is_empty() => {
                let parts: Vec<Rc<Table>> = items.iter().map(Self::as_table).collect::<Option<_>>()?;
                Table::stacked(parts.iter().map(|part| &**part)).map(Rc::new)
            }
            _ => None,
        }
    }
}
