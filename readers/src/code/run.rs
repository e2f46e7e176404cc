//! What a function or a script leaves behind, once it has been followed.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use fewadds_certificates::Value;

use crate::claims::builder::Builder;
use crate::claims::claim::Doubt;
use crate::code::names::Name;
use crate::code::table::Table;
use crate::text::numbers::COMPLEX;
use crate::text::source::Fault;

/// What is looked for in the code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sought {
    Scheme,
    Circuit,
    /// Arrays of numbers, such as the legs of a scheme.
    Arrays,
}

/// Tells whether a name that a script never assigns is an input.
pub(crate) type IsInput<'s> = &'s dyn Fn(&Name) -> bool;

/// The most that a value may depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Dependence {
    /// Sizes, types and options: no entry of any input.
    Settings,
    Inputs,
    /// Values that the program has computed.
    Results,
}

pub(super) fn undefined(name: &Name, offset: usize) -> Fault {
    let cause = format!("\"{name}\" is used before it is defined");
    match name.word {
        "i" | "j" | "I" if name.indices.is_empty() => Fault::new(
            offset,
            format!("{cause}; if it is the imaginary unit, {COMPLEX}"),
        ),
        _ => Fault::new(offset, cause),
    }
}

#[derive(Default)]
pub(crate) struct Run<'a> {
    pub builder: Builder,
    /// The inputs, in the order of their provisional numbers.
    pub inputs: Vec<UsedInput<'a>>,
    /// The names of the parameters in order, whether they are used or not.
    pub parameters: Vec<&'a str>,
    /// What the caller of a function gets. A script has no caller.
    pub results: Option<Vec<Group<'a>>>,
    /// The variables of a script, in the order of their last assignments.
    pub variables: Vec<Group<'a>>,
    /// The value that a name of a script held before its last.
    pub overwritten: HashMap<Name<'a>, Value>,
    /// The arrays of numbers: of a listing always, and of code if those were sought.
    pub arrays: Vec<NumberArray>,
    /// The first statement that was given those arrays, and could not be followed.
    pub unread: Option<Fault>,
    /// The functions of the file that did a part of its work, by their numbers in the outline.
    pub callees: Vec<usize>,
    /// The lines between `[core]` and the next `[basis]`.
    pub core: Option<Range<usize>>,
    pub has_products: bool,
    /// Where it first added or scaled, first scaled, first took an XOR, and first reduced mod 2.
    pub arithmetic: Option<usize>,
    pub scaling: Option<usize>,
    pub xor: Option<usize>,
    pub remainder: Option<usize>,
    /// If the equations were put in another order, what that does to a refutation. Each name is
    /// assigned once, so there is one reading, unless one of them may also be an input.
    pub reordered: Option<Doubt>,
}

#[derive(Clone, Debug)]
pub(crate) struct UsedInput<'a> {
    pub name: Name<'a>,
    /// Where it is first used.
    pub offset: usize,
    /// Where its parameter or its data is defined.
    pub defined: usize,
}

/// A variable or a result, with each of its entries.
#[derive(Clone, Debug)]
pub(crate) struct Group<'a> {
    /// Empty for a returned expression.
    pub word: &'a str,
    pub offset: usize,
    /// Whether it was made as a whole, so that its entries go by their places in it.
    pub is_list: bool,
    pub entries: Vec<Assigned<'a>>,
}

/// An entry's last value, and the offset of its assignment.
#[derive(Clone, Debug)]
pub(crate) struct Assigned<'a> {
    pub name: Name<'a>,
    pub held: Held<'a>,
    pub offset: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Held<'a> {
    Wire {
        value: Value,
        is_reduced: bool,
    },
    /// An input as it is.
    Input(UsedInput<'a>),
    Zero,
    /// Any other constant.
    Constant,
    Unknown {
        fault: Fault,
        reads_results: bool,
    },
}

/// An array with two sides or more that holds numbers alone, or the reason why a variable is none.
pub(crate) struct NumberArray {
    pub name: String,
    pub table: Result<Rc<Table>, Fault>,
    pub offset: usize,
}

impl Group<'_> {
    /// Whether it holds anything that the program has computed, or may.
    pub fn holds_results(&self) -> bool {
        let is_result = |entry: &Assigned| {
            matches!(
                entry.held,
                Held::Wire { .. }
                    | Held::Unknown {
                        reads_results: true,
                        ..
                    }
            )
        };
        self.entries.iter().any(is_result)
    }
}

impl Assigned<'_> {
    pub fn fault(&self) -> Option<&Fault> {
        if let Held::Unknown { fault, .. } = &self.held {
            Some(fault)
        } else {
            None
        }
    }
}
