//! The typed tree that stands between a front end and the interpreter.
//!
//! A front end says all that its language means by a statement, or else makes it
//! [`Action::Unread`]. So nothing here is a token, a dialect or a piece of the text.

mod expressions;
mod known;
mod rules;

use std::collections::{HashMap, HashSet};

pub(crate) use expressions::*;
pub(crate) use known::{Known, Library, Row};
pub(crate) use rules::{Rules, Storage};

use crate::text::source::Fault;

/// All the code of a file.
pub(crate) struct File<'a> {
    pub rules: &'static Rules,
    /// What stands outside of all functions.
    pub script: Function<'a>,
    pub functions: Vec<Function<'a>>,
    /// What the names that a function does not define itself stand for.
    pub definitions: HashMap<&'a str, Definition>,
    /// The names that anything but their definition may write.
    pub changing: HashSet<&'a str>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Definition {
    /// A function, by its number in the file.
    Function(usize),
    /// An import, by its path.
    Library(String),
    /// The statement of the script with this number declares or assigns it.
    Variable(usize),
    /// It is defined in two ways, or only in a part of the file that is not followed.
    Ambiguous,
}

/// A name at its place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word<'a> {
    pub text: &'a str,
    pub offset: usize,
}

pub(crate) struct Function<'a> {
    /// Empty for the script.
    pub name: &'a str,
    pub offset: usize,
    pub end: usize,
    /// Why no call of it can be followed.
    pub obstacle: Option<Fault>,
    /// Whether a name that it does not define is one of the file, and not of a function around it.
    pub sees_file: bool,
    pub parameters: Vec<Result<Parameter<'a>, Fault>>,
    /// The variables whose last values it returns, as in MATLAB.
    pub results: Vec<Word<'a>>,
    pub result_type: Option<Result<Written<'a>, Fault>>,
    /// The names that are its own from its first line on, wherever it assigns them.
    pub locals: Vec<&'a str>,
    pub statements: Vec<Statement<'a>>,
    /// For each of those, what it could do if it is passed over.
    pub reaches: Vec<Reach<'a>>,
}

pub(crate) struct Parameter<'a> {
    pub pattern: Expression<'a>,
    pub declared: Option<Written<'a>>,
    pub default: Option<Expression<'a>>,
}

/// The names in a statement, read or not.
#[derive(Default)]
pub(crate) struct Reach<'a> {
    pub mentioned: Vec<&'a str>,
    pub written: Vec<&'a str>,
    /// Whether it calls a method, which may change any array that it mentions.
    pub calls_method: bool,
    pub is_block: bool,
}

pub(crate) struct Statement<'a> {
    pub offset: usize,
    /// What it counts towards the limit on loops and calls.
    pub size: usize,
    pub action: Action<'a>,
}

pub(crate) enum Action<'a> {
    /// Statements that stand as one. With none, it has no effect.
    Several(Vec<Statement<'a>>),
    /// Statements whose declarations end with them.
    Block(Vec<Statement<'a>>),
    /// A variable of a stated type.
    Declare(Box<Declaration<'a>>),
    /// New variables in the present block, which take the types of their values.
    Bind(Box<Binding<'a>>),
    Assign(Box<Assignment<'a>>),
    Update(Box<Update<'a>>),
    /// A call or a print, for its effect.
    Evaluate(Expression<'a>),
    /// A value that is only shown.
    Show(Expression<'a>),
    /// It raises an error unless this holds.
    Assert(Expression<'a>),
    /// It raises an error, or leaves the program.
    Raise,
    /// These variables have no value from here on.
    Delete(Vec<Word<'a>>),
    /// The script forgets these variables, or all if there are none.
    Clear(Vec<Word<'a>>),
    /// These names are variables of the file, whose values are not known.
    Global(Vec<Word<'a>>),
    /// These names are symbols.
    Symbols(Vec<Word<'a>>),
    Return(Option<Expression<'a>>),
    If(Box<Branches<'a>>),
    Counted(Box<Counted<'a>>),
    Each(Box<Each<'a>>),
    /// The definition of a function, by its number in the file.
    Define(usize),
    /// A construct outside the grammar.
    Unread(Fault),
}

pub(crate) struct Declaration<'a> {
    pub name: Word<'a>,
    pub declared: Written<'a>,
    pub initial: Initial<'a>,
}

pub(crate) enum Initial<'a> {
    Unset,
    Value(Expression<'a>),
    /// The arguments of a constructor.
    Constructed(Vec<Expression<'a>>),
}

pub(crate) struct Binding<'a> {
    pub pattern: Expression<'a>,
    pub declared: Option<Written<'a>>,
    pub value: Option<Expression<'a>>,
    pub is_constant: bool,
}

pub(crate) struct Assignment<'a> {
    /// In the order in which they get the value.
    pub targets: Vec<Expression<'a>>,
    pub value: Expression<'a>,
    /// Where one name gets the value of a call, the names in that call.
    pub names_in_call: Option<Vec<&'a str>>,
}

/// `target += value` and its like.
pub(crate) struct Update<'a> {
    pub target: Expression<'a>,
    pub change: Change,
    pub value: Expression<'a>,
    /// Whether the target is a variable of the file that is only ever added to.
    pub is_counter: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    Add,
    Subtract,
    Xor,
    Shift,
    By(Operator),
}

pub(crate) struct Branches<'a> {
    pub condition: Expression<'a>,
    pub then: Vec<Statement<'a>>,
    pub otherwise: Vec<Statement<'a>>,
    /// Whether `then` is the likelier of the two to end the function early.
    pub is_then_the_guard: bool,
}

/// `for (start; condition; step)`. A `while` has only its condition.
pub(crate) struct Counted<'a> {
    pub start: Statement<'a>,
    pub condition: Expression<'a>,
    pub step: Statement<'a>,
    pub body: Vec<Statement<'a>>,
}

/// `for target in sequence`.
pub(crate) struct Each<'a> {
    pub target: Expression<'a>,
    pub sequence: Expression<'a>,
    pub body: Vec<Statement<'a>>,
}
