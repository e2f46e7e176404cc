//! The expressions of the tree.

use std::rc::Rc;

use fewadds_certificates::Number;

use crate::code::numeric::NumberType;
use crate::code::table::Table;
use crate::text::source::Fault;

pub(crate) const FLOOR_DIVISION: &str = "`//` is floor division here, which is not linear; write `/` if it is exact, or start a comment with `#`";
pub(crate) const XNOR: &str =
    "an XNOR or a complement makes the circuit affine, and only linear ones are checked";
pub(crate) const REMAINDER: &str = "`%` takes a remainder here, which is read only as `% 2` on every output; a comment may start with `#`";
pub(crate) const AFFINE: &str = "a constant is added to a value, so this is affine and not linear";

/// What stands between two operands, where it is no sum and no product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
    /// A range without its end, and one with it.
    Below,
    Through,
    /// Shifts, or what C++ prints and reads with the same signs.
    Left,
    Right,
    /// One whose value is not followed, such as `in`.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prefix {
    Not,
    /// `Not` on a truth, and on a number the complement of its bits.
    Complement,
    TypeOf,
    /// Rust's `&x`, `&mut x` and `*x`.
    Borrow,
    BorrowToWrite,
    Borrowed,
    /// C's `&x` and `*x`.
    Address,
    Pointee,
    /// The elements of a list, in its place.
    Spread,
    /// The first factor after a minus, which is negated before it multiplies.
    UnderMinus,
}

/// How a factor joins those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    /// `*`, or nothing between two factors.
    Times,
    /// `@`, and Maple's `.`: a product of matrices.
    Matrices,
    /// MATLAB's `.*`.
    Entrywise,
    Over,
    /// `//`.
    Floor,
    Remainder,
    /// `&`, a product mod 2.
    And,
}

#[derive(Debug)]
pub(crate) struct Expression<'a> {
    pub offset: usize,
    pub node: Node<'a>,
}

#[derive(Debug)]
pub(crate) enum Node<'a> {
    /// With whether it is written as a whole number.
    Number(Number, bool),
    Name(&'a str),
    /// A string, without its quotes.
    Text(&'a str),
    /// A function of a library that has no name of the usual kind, by its path.
    Library(Rc<str>),
    /// Each term with whether it is subtracted.
    Sum(Vec<(bool, Expression<'a>)>),
    Xor(Vec<Expression<'a>>),
    Product(Vec<(Operator, Expression<'a>)>),
    Power(Box<[Expression<'a>; 2]>),
    /// Comparisons, logic, shifts or a range: the first operand, and each other after its sign.
    Chain(Box<Expression<'a>>, Vec<(Sign, Expression<'a>)>),
    Prefix(Prefix, Box<Expression<'a>>),
    /// A condition, the value if it holds, and the value if not.
    Choice(Box<[Expression<'a>; 3]>),
    List(Vec<Expression<'a>>),
    Tuple(Vec<Expression<'a>>),
    /// MATLAB's `[a b; c d]`.
    Rows(Vec<Vec<Expression<'a>>>),
    /// A list that holds numbers alone, with whether all are written as whole ones.
    Table(Rc<Table>, bool),
    /// Rust's `[element; length]`.
    Repeat(Box<[Expression<'a>; 2]>),
    Comprehension(Box<Comprehension<'a>>),
    Lambda(Rc<Lambda<'a>>),
    /// `start:end` as an index, where either may be left out.
    Slice(Box<[Option<Expression<'a>>; 2]>),
    Cast(Box<Written<'a>>, Box<Expression<'a>>),
    /// A new object of a type, and the arguments that it is made from.
    New(Box<Written<'a>>, Vec<Expression<'a>>),
    /// `sizeof` what may be a type, and may be a variable or a part of one.
    SizeOf(Option<Box<Written<'a>>>, Option<Box<Expression<'a>>>),
    Index(Box<Expression<'a>>, Vec<Expression<'a>>),
    Call(Box<Expression<'a>>, Vec<Expression<'a>>),
    Member(Box<Expression<'a>>, &'a str),
    /// `name = value` in a list or a call, and JavaScript's `{name: value}`.
    Equation(Box<[Expression<'a>; 2]>),
    /// What depends on a conditional of the preprocessor that the file does not settle.
    Unsettled,
    /// What is outside the grammar. It is refused only if it is reached.
    Unread(Fault),
}

/// Python's `[element for target in sequence]`.
#[derive(Debug)]
pub(crate) struct Comprehension<'a> {
    pub element: Expression<'a>,
    pub clauses: Vec<Clause<'a>>,
}

#[derive(Debug)]
pub(crate) struct Clause<'a> {
    pub target: Expression<'a>,
    pub sequence: Expression<'a>,
}

/// A function that is one expression.
#[derive(Debug)]
pub(crate) struct Lambda<'a> {
    pub parameters: Vec<Expression<'a>>,
    pub body: Expression<'a>,
}

impl<'a> Expression<'a> {
    /// The parts of a pattern such as `a, b` or `[a, b]`.
    pub fn pattern_parts(&self) -> Option<&[Self]> {
        match &self.node {
            Node::List(parts) | Node::Tuple(parts) => Some(parts),
            Node::Rows(rows) if rows.len() == 1 => Some(&rows[0]),
            _ => None,
        }
    }
}

/// A declared type: the numbers in it, its sides, and how it is passed.
#[derive(Clone, Debug)]
pub(crate) struct Type<'a, Side = usize> {
    /// None for `auto`.
    pub number: Option<NumberType<'a>>,
    /// From the outermost. One is None where the type does not say it.
    pub sides: Vec<Option<Side>>,
    /// Whether an assignment copies its elements.
    pub is_owned: bool,
    /// Whether a variable of it holds no array of its own, and only leads to one.
    pub is_pointer: bool,
    pub is_reference: bool,
    pub is_constant: bool,
    pub is_static: bool,
}

/// A type as the code has it, whose sides may depend on variables.
pub(crate) type Written<'a> = Type<'a, Rc<Expression<'a>>>;

impl<'a, Side> Type<'a, Side> {
    /// One number of this type.
    pub fn of(number: Option<NumberType<'a>>) -> Self {
        Self {
            number,
            sides: Vec::new(),
            is_owned: false,
            is_pointer: false,
            is_reference: false,
            is_constant: false,
            is_static: false,
        }
    }

    pub fn with_sides<Other>(&self, sides: Vec<Option<Other>>) -> Type<'a, Other> {
        Type {
            number: self.number,
            sides,
            is_owned: self.is_owned,
            is_pointer: self.is_pointer,
            is_reference: self.is_reference,
            is_constant: self.is_constant,
            is_static: self.is_static,
        }
    }

    /// Whether the file does not say what it is, so that it may be a number, a block or a matrix.
    pub fn is_opaque(&self) -> bool {
        self.sides.is_empty() && matches!(self.number, Some(NumberType::Other(_)))
    }
}
