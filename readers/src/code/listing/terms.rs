//! The value of an expression in a listing: names, lists, indices and a few calls.

use std::rc::Rc;

use fewadds_certificates::Number;

use super::state::{Evaluated, List, Listing, Term};
use crate::code::names::Name;
use crate::code::run::Dependence;
use crate::code::table::Table;
use crate::code::tree::{Expression, Node, Operator, Sign};
use crate::text::numbers::COMPLEX;
use crate::text::source::Fault;

/// Most entries in all lists, and most lists within one another.
const MAX_ENTRIES: usize = 20_000_000;
const MAX_DEPTH: usize = 8;
const MATRICES: [&str; 4] = ["Matrix", "matrix", "array", "tensor"];
const FRACTIONS: [&str; 3] = ["Fraction", "Rational", "rat"];
const PRODUCTS: [&str; 4] = ["mul", "dot", "matmul", "multiply"];

fn as_size(term: &Term) -> Option<usize> {
    match term {
        Term::Constant(number) => number.to_small_integer()?.try_into().ok(),
        _ => None,
    }
}

impl<'a> Term<'a> {
    /// The elements of a list or a table.
    pub(super) fn elements(&self) -> Option<Vec<Self>> {
        let table = match self {
            Self::List(list) => return Some(list.terms.clone()),
            Self::Table(table) => table,
            _ => return None,
        };
        let element = |index: usize| {
            let mut part = table.slice(index);
            if !part.sides.is_empty() {
                return Self::Table(part.into());
            }
            Self::Constant(
                part.entries
                    .pop()
                    .map_or(Number::ZERO, |(_, number)| number),
            )
        };
        Some((0..table.sides[0]).map(element).collect())
    }

    /// The table that it is, if it holds numbers alone, in rows of equal lengths.
    pub(super) fn as_table(&self) -> Option<Rc<Table>> {
        match self {
            Self::Table(table) => Some(table.clone()),
            Self::Constant(number) => {
                let entries = Vec::from_iter((!number.is_zero()).then(|| (0, number.clone())));
                Some(Rc::new(Table {
                    sides: Vec::new(),
                    entries,
                }))
            }
            Self::List(list) if !list.terms.is_empty() => {
                let parts: Vec<Rc<Table>> = list
                    .terms
                    .iter()
                    .map(Self::as_table)
                    .collect::<Option<_>>()?;
                Table::stacked(parts.iter().map(|part| &**part)).map(Rc::new)
            }
            _ => None,
        }
    }
}

impl<'a> Listing<'_, 'a> {
    pub(super) fn evaluate(&mut self, expression: &Expression<'a>) -> Evaluated<'a> {
        let offset = expression.offset;
        match &expression.node {
            Node::Number(number, _) => Ok(Term::Constant(number.clone())),
            Node::Name(word) => self.look_up(word, offset),
            Node::Text(_) => Ok(self.unknown_of(&[], offset, "this is no number")),
            Node::Sum(terms) => self.sum(terms, offset),
            Node::Xor(terms) => self.xor(terms, offset),
            Node::Product(factors) => self.product(factors),
            Node::Power(parts) => self.power(parts, offset),
            Node::Chain(first, others) => {
                let mut term = self.operand_of(first)?;
                for (sign, operand) in others {
                    let operands = [term, self.operand_of(operand)?];
                    term = match sign {
                        Sign::Left => self.shift(operands, offset)?,
                        _ => self.unknown_of(
                            &operands,
                            offset,
                            "a right shift drops bits, which is not linear",
                        ),
                    };
                }
                Ok(term)
            }
            Node::List(elements) | Node::Tuple(elements) => self.list(elements, offset),
            Node::Table(table, _) => Ok(Term::Table(table.clone())),
            Node::Call(callee, arguments) if !self.is_array(callee) => {
                self.call(callee, arguments, offset)
            }
            Node::Index(..) | Node::Call(..) => {
                let name = self.name_of(expression)?;
                self.element(name, offset)
            }
            Node::Equation(_) => Err(Fault::new(
                offset,
                "an assignment within an expression is not read",
            )),
            _ => Err(Fault::new(offset, "this is not read in a listing")),
        }
    }

    /// Evaluates `expression` with any minus made a part of the program, so that it can be kept.
    pub(super) fn settled(&mut self, expression: &Expression<'a>) -> Evaluated<'a> {
        let term = self.evaluate(expression)?;
        let term = self.without_minus(term, expression.offset)?;
        // The value may be read twice from here on, so no later minus may go into its line.
        self.fresh = self.run.builder.len();
        Ok(term)
    }

    pub(super) fn charge(
        &mut self,
        entries: usize,
        depth: usize,
        offset: usize,
    ) -> Result<(), Fault> {
        self.entries = self.entries.saturating_add(entries);
        if self.entries <= MAX_ENTRIES && depth <= MAX_DEPTH {
            return Ok(());
        }
        let cause = format!(
            "past the limit of {MAX_ENTRIES} elements, or {MAX_DEPTH} arrays within one another"
        );
        Err(Fault::new(offset, cause))
    }

    fn list(&mut self, elements: &[Expression<'a>], offset: usize) -> Evaluated<'a> {
        let mut list = List {
            terms: Vec::new(),
            entries: 0,
            depth: 1,
            dependence: Dependence::Settings,
        };
        for element in elements {
            let term = self.settled(element)?;
            let (entries, depth) = match &term {
                Term::List(inner) => (inner.entries, inner.depth),
                Term::Table(table) => (table.entries.len() / 8 + 1, table.sides.len()),
                _ => (1, 0),
            };
            list.entries += entries;
            list.depth = list.depth.max(depth + 1);
            list.dependence = list.dependence.max(self.dependence_of(&term));
            list.terms.push(term);
        }
        self.charge(list.entries, list.depth, offset)?;
        Ok(Term::List(list.into()))
    }

    /// Whether round brackets after `callee` hold indices.
    fn is_array(&self, callee: &Expression<'a>) -> bool {
        let Node::Name(word) = callee.node else {
            return matches!(callee.node, Node::Index(..));
        };
        let is_short = word.chars().filter(|c| c.is_alphabetic()).count() <= 2;
        is_short
            || self.variables.contains_key(word)
            || self.has_read(word)
            || self.names_whole_input(word)
    }

    /// The name and the indices of `a[1][2]`, `a(1, 2)` or Mathematica's `a[[1, 2]]`.
    pub(super) fn name_of(&mut self, expression: &Expression<'a>) -> Result<Name<'a>, Fault> {
        let (array, indices) = match &expression.node {
            Node::Name(word) => return Ok(Name::plain(word)),
            Node::Index(array, indices) | Node::Call(array, indices) => (array, indices),
            _ => {
                return Err(Fault::new(
                    expression.offset,
                    "this is no array, so it has no elements",
                ));
            }
        };
        let mut name = self.name_of(array)?;
        for index in indices {
            let term = self.evaluate(index)?;
            for part in term.elements().unwrap_or_else(|| vec![term]) {
                let cause = "only constant indices are read, which are whole numbers from 0 up";
                name.indices
                    .push(as_size(&part).ok_or_else(|| Fault::new(expression.offset, cause))?);
            }
        }
        self.charge(0, name.indices.len(), expression.offset)?;
        Ok(name)
    }

    pub(super) fn element(&mut self, name: Name<'a>, offset: usize) -> Evaluated<'a> {
        let variable = self.variables.get(name.word);
        let assigned = (0..=name.indices.len()).rev().find_map(|length| {
            let assignment = variable?.get(&name.indices[..length])?;
            Some((length, assignment.term.clone()))
        });
        let (length, mut term) = match assigned {
            Some(assigned) => assigned,
            None => (0, self.look_up(name.word, offset)?),
        };
        for &index in &name.indices[length..] {
            term = match term {
                Term::Symbol(mut name) => {
                    name.indices.push(index);
                    Term::Symbol(name)
                }
                Term::Unknown(..) => term,
                _ => self.element_of_list(&term, index, offset)?,
            };
        }
        Ok(term)
    }

    fn element_of_list(&mut self, list: &Term<'a>, index: usize, offset: usize) -> Evaluated<'a> {
        let fault = |cause: &str| Fault::new(offset, cause);
        let elements = list
            .elements()
            .ok_or_else(|| fault("this is no array, so it has no elements"))?;
        self.charge(elements.len(), 0, offset)?;
        let first = self.grammar.dialect.first_index();
        let first =
            first.ok_or_else(|| fault("it is open whether this list counts from 0 or from 1"))?;
        let element = index
            .checked_sub(first)
            .and_then(|place| elements.get(place));
        element
            .cloned()
            .ok_or_else(|| fault(&format!("there is no element {index} here")))
    }

    fn call(
        &mut self,
        callee: &Expression<'a>,
        arguments: &[Expression<'a>],
        offset: usize,
    ) -> Evaluated<'a> {
        let name = match callee.node {
            Node::Name(name) | Node::Member(_, name) => name,
            _ => "this",
        };
        let is_known = [&MATRICES[..], &FRACTIONS, &PRODUCTS]
            .concat()
            .contains(&name);
        if !is_known || !matches!(callee.node, Node::Name(_)) {
            let cause =
                format!("the call of {name} is not read, since it is not known what it does");
            let is_complex = name.eq_ignore_ascii_case("complex");
            return Err(Fault::new(
                offset,
                if is_complex { COMPLEX } else { &cause },
            ));
        }
        let mut operands = Vec::new();
        for argument in arguments {
            match &argument.node {
                Node::Equation(sides)
                    if matches!(sides[0].node, Node::Name("dtype" | "symbol")) => {}
                _ => operands.push(self.settled(argument)?),
            }
        }
        match &operands[..] {
            [sides @ .., rows @ (Term::List(_) | Term::Table(_))] if MATRICES.contains(&name) => {
                let mut part = Some(rows.clone());
                for side in sides.iter().filter_map(as_size) {
                    let elements = part
                        .and_then(|part| part.elements())
                        .filter(|all| all.len() == side);
                    let cause = "this matrix does not have the rows and columns that it states";
                    part = elements
                        .ok_or_else(|| Fault::new(offset, cause))?
                        .into_iter()
                        .next();
                }
                Ok(rows.clone())
            }
            [number @ Term::Constant(_)] if FRACTIONS.contains(&name) => Ok(number.clone()),
            [top @ Term::Constant(_), bottom @ Term::Constant(_)] if FRACTIONS.contains(&name) => {
                self.apply(top.clone(), Operator::Over, bottom.clone(), offset)
            }
            [left, right] if PRODUCTS.contains(&name) => {
                let left = self.operand(left.clone(), offset)?;
                let right = self.operand(right.clone(), offset)?;
                self.apply(left, Operator::Times, right, offset)
            }
            _ => Ok(self.unknown_of(
                &operands,
                offset,
                &format!("{name} is not read with these arguments"),
            )),
        }
    }
}
