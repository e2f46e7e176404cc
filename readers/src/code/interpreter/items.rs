//! What an expression or a variable may stand for.

use std::rc::Rc;

use fewadds_certificates::{Number, Signed};

use crate::code::numeric::NumberType;
use crate::code::run::Dependence;
use crate::code::tree::Lambda;
use crate::text::source::Fault;

pub(super) type Evaluated<'a> = Result<Item<'a>, Fault>;

/// An array on the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Handle(pub usize);

/// The variables of one function or block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ScopeId(pub usize);

#[derive(Clone, Debug)]
pub(super) enum Item<'a> {
    Constant(Constant),
    Wire(Wire),
    /// An array; or an input, of which it may still be open whether it is one.
    Array(Handle),
    Truth(bool),
    /// `None`, `null` and the value of a call that has none.
    Nothing,
    /// A string.
    Text(&'a str),
    /// A function of the file by its number in the file, with the scope that it was defined in.
    Function(usize, ScopeId),
    Lambda(Rc<Lambda<'a>>, ScopeId),
    /// A module, a function or a type of a library, by its path.
    Library(Rc<str>),
    Unknown(Unknown<'a>),
}

#[derive(Clone, Debug)]
pub(super) struct Constant {
    pub number: Number,
    /// Whether its type is a whole one, which in C and Rust divides with a remainder.
    pub is_whole: bool,
    /// Whether it wraps below 0, and makes any whole number that it meets do so too.
    pub is_unsigned: bool,
}

/// A value of the program.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wire {
    pub signed: Signed,
    /// Whether it has been reduced mod 2.
    pub is_reduced: bool,
    /// Which object it is, if entries are blocks. `t = x` shares one, and `t = x.copy()` makes
    /// another.
    pub object: usize,
}

/// The value of an expression that has no effect, and is no part of a linear or bilinear program.
///
/// It may be printed or tested. Nothing can be written through it, and an output that holds it is
/// refused.
#[derive(Clone, Debug)]
pub(super) struct Unknown<'a> {
    /// What it came from.
    pub fault: Fault,
    pub dependence: Dependence,
    pub data: Option<Rc<Data<'a>>>,
}

/// Random numbers, symbols or what is read in: something to try a program on.
#[derive(Clone, Debug, Default)]
pub(super) struct Data<'a> {
    /// As far as they are known.
    pub sides: Vec<usize>,
    pub number_type: Option<NumberType<'a>>,
}

impl Constant {
    /// One that is not of an unsigned type.
    pub fn new(number: Number, is_whole: bool) -> Self {
        Self {
            number,
            is_whole,
            is_unsigned: false,
        }
    }

    pub fn unsigned(integer: i64) -> Self {
        Self {
            is_unsigned: true,
            ..Self::new(integer.into(), true)
        }
    }
}

impl<'a> Item<'a> {
    pub fn whole(integer: i64) -> Self {
        Self::Constant(Constant::new(integer.into(), true))
    }

    pub fn unknown(fault: Fault, dependence: Dependence) -> Self {
        Self::Unknown(Unknown {
            fault,
            dependence,
            data: None,
        })
    }

    pub fn data(offset: usize, data: Data<'a>) -> Self {
        let fault = Fault::new(offset, "this value is known only when the code runs");
        Self::Unknown(Unknown {
            fault,
            dependence: Dependence::Settings,
            data: Some(data.into()),
        })
    }

    /// What a variable or an element holds before it is assigned.
    pub fn unset(name: &str, offset: usize) -> Self {
        Self::unknown(
            Fault::new(offset, format!("\"{name}\" is read before it is assigned")),
            Dependence::Settings,
        )
    }

    pub fn as_integer(&self) -> Option<i64> {
        let Self::Constant(constant) = self else {
            return None;
        };
        constant.number.to_small_integer()
    }

    /// The index or the length that it is.
    pub fn as_size(&self) -> Option<usize> {
        self.as_integer()?.try_into().ok()
    }
}
