//! The value of an expression, by the kind of its node.

use super::Interpreter;
use super::heap::Rest;
use super::items::{Constant, Evaluated, Item};
use super::variables::Variable;
use crate::code::run::{Dependence, Sought};
use crate::code::tree::{Clause, Expression, Node, Prefix, Storage, XNOR};
use crate::text::source::Fault;

/// Most expressions within one another, through calls too.
const MAX_DEPTH: usize = 250;

impl<'a> Interpreter<'_, 'a> {
    pub(super) fn evaluate(&mut self, expression: &Expression<'a>) -> Evaluated<'a> {
        if self.depth == MAX_DEPTH {
            return Err(Fault::new(
                expression.offset,
                format!("past the limit of {MAX_DEPTH} nested expressions"),
            ));
        }
        self.depth += 1;
        let item = self.evaluate_node(&expression.node, expression.offset);
        self.depth -= 1;
        item
    }

    /// Evaluates `expression` with any minus made a part of the program, so that the value can be
    /// kept.
    pub(super) fn settled(&mut self, expression: &Expression<'a>) -> Evaluated<'a> {
        let mut item = self.evaluate(expression)?;
        if let Item::Wire(wire) = &mut item {
            *wire = self.without_minus(*wire, expression.offset)?;
        }
        // The value may be read twice from here on, so no later minus may go into its line.
        self.fresh = self.builder.len();
        Ok(item)
    }

    /// The values of `expressions`, which only look.
    pub(super) fn look_at(
        &mut self,
        expressions: &[Expression<'a>],
    ) -> Result<Vec<Item<'a>>, Fault> {
        self.aside(Dependence::Inputs, |interpreter| {
            expressions
                .iter()
                .map(|each| interpreter.evaluate(each))
                .collect()
        })
    }

    /// The value of something that is not followed, and that has come of `operands`.
    pub(super) fn unknown_of(
        &mut self,
        operands: &[Item<'a>],
        offset: usize,
        cause: &str,
    ) -> Item<'a> {
        let dependence = self.dependence_of(operands);
        let mut unknowns = operands.iter().filter_map(|operand| {
            if let Item::Unknown(known) = operand {
                Some(known)
            } else {
                None
            }
        });
        let mut unknown = match unknowns.next() {
            Some(first) => first.clone(),
            None => return Item::unknown(Fault::new(offset, cause), dependence),
        };
        unknown.dependence = dependence;
        if dependence > Dependence::Settings {
            unknown.data = None;
        }
        Item::Unknown(unknown)
    }

    fn evaluate_node(&mut self, node: &Node<'a>, offset: usize) -> Evaluated<'a> {
        match node {
            Node::Number(number, is_whole) => {
                Ok(Item::Constant(Constant::new(number.clone(), *is_whole)))
            }
            Node::Name(word) => self.look_up(word, offset),
            Node::Text(text) => Ok(Item::Text(text)),
            Node::Library(path) => Ok(Item::Library(path.clone())),
            Node::Sum(terms) => self.sum(terms, offset),
            Node::Xor(terms) => self.xor(terms, offset),
            Node::Product(factors) => self.product(factors),
            Node::Power(parts) => self.power(parts, offset),
            Node::Chain(first, others) => self.chain(first, others),
            Node::Prefix(sign, operand) => self.prefixed(*sign, operand, offset),
            Node::Choice(parts) => self.choice(parts),
            Node::List(elements) => self.list(elements, self.rules.list_storage),
            Node::Tuple(elements) => self.list(elements, self.rules.tuple_storage),
            Node::Rows(rows) => self.matlab_matrix(rows, offset),
            Node::Table(table, is_whole) => {
                let handle = self.heap.table(self.rules.list_storage, table.clone());
                self.heap[handle].has_points = !is_whole;
                Ok(Item::Array(handle))
            }
            Node::Repeat(parts) => {
                let element = self.settled(&parts[0])?;
                let element = self.kept(element, offset)?;
                let length = self.evaluate(&parts[1])?.as_size();
                Ok(self.heap.filled(Storage::Owned, &[length], element))
            }
            Node::Comprehension(comprehension) => {
                self.comprehension(&comprehension.element, &comprehension.clauses)
            }
            Node::Lambda(lambda) => Ok(Item::Lambda(lambda.clone(), self.scope)),
            Node::Cast(written, operand) => self.cast(written, operand),
            Node::New(written, arguments) => self.new_object(written, arguments, offset),
            Node::SizeOf(written, value) => {
                self.size_of(written.as_deref(), value.as_deref(), offset)
            }
            Node::Index(array, indices) => {
                let array = self.evaluate(array)?;
                self.indexed(array, indices, offset)
            }
            Node::Call(callee, arguments) => self.call(callee, arguments, offset),
            Node::Member(object, member) => self.member(object, member, offset),
            // In Maple an equation is a value, which a sum or a substitution takes.
            Node::Equation(sides) if self.is_aside() && self.rules.has_symbols => {
                let sides = self.look_at(&sides[..])?;
                Ok(self.unknown_of(&sides, offset, "an equation is no number"))
            }
            Node::Equation(_) => Err(Fault::new(
                offset,
                "an assignment within an expression is not read",
            )),
            Node::Unsettled => {
                let cause = "the file does not settle a conditional of the preprocessor that this depends on";
                Ok(Item::unknown(Fault::new(offset, cause), Dependence::Inputs))
            }
            Node::Unread(fault) => Err(fault.clone()),
            Node::Slice(_) => Err(Fault::new(offset, "a slice is not read here")),
        }
    }

    fn list(&mut self, elements: &[Expression<'a>], storage: Storage) -> Evaluated<'a> {
        if let [
            Expression {
                node: Node::Prefix(Prefix::Spread, spread),
                offset,
            },
        ] = elements
        {
            let spread = self.evaluate(spread)?;
            return self.mapped(spread, None, *offset);
        }
        let mut items = Vec::new();
        for element in elements {
            self.refuse_moved_reference(element)?;
            let item = self.settled(element)?;
            items.push(self.kept(item, element.offset)?);
        }
        // An empty array of JavaScript's grows as it is written.
        if items.is_empty() && self.rules.grows_lists {
            return Ok(self.heap.filled(storage, &[None], Item::Nothing));
        }
        Ok(Item::Array(self.heap.list(storage, items)))
    }

    /// Refuses to give Rust's `&mut` parameter another name, through which it could be written.
    pub(super) fn refuse_moved_reference(&self, value: &Expression<'a>) -> Result<(), Fault> {
        match value.node {
            Node::Name(word)
                if self.rules.moves_references
                    && self.variable(word).is_some_and(Variable::is_reference) =>
            {
                Err(Fault::new(
                    value.offset,
                    format!("the reference {word} gets another name here, which is not followed"),
                ))
            }
            _ => Ok(()),
        }
    }

    fn prefixed(
        &mut self,
        prefix: Prefix,
        operand: &Expression<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        let item = self.evaluate(operand)?;
        match prefix {
            Prefix::Complement if !matches!(item, Item::Truth(_)) => {
                Ok(self.unknown_of(&[item], offset, XNOR))
            }
            Prefix::Not | Prefix::Complement => {
                let truth = self.truth(&item, offset);
                Ok(truth.map_or_else(Item::Unknown, |truth| Item::Truth(!truth)))
            }
            Prefix::TypeOf => Ok(Item::unknown(
                Fault::new(offset, "a type is no number"),
                Dependence::Settings,
            )),
            Prefix::UnderMinus => {
                if let Item::Constant(constant) = &item {
                    let number = -&constant.number;
                    self.constant(
                        Constant {
                            number,
                            ..*constant
                        },
                        offset,
                    )?;
                }
                Ok(item)
            }
            Prefix::Borrow | Prefix::Borrowed => Ok(item),
            Prefix::Pointee => self.element(item, 0, offset),
            Prefix::Address | Prefix::Spread if self.is_aside() => {
                Ok(self.unknown_of(&[item], offset, "this is no number"))
            }
            _ => Err(Fault::new(
                offset,
                "this makes a reference or spreads a list, which is not followed",
            )),
        }
    }

    fn comprehension(&mut self, element: &Expression<'a>, clauses: &[Clause<'a>]) -> Evaluated<'a> {
        self.in_block(|interpreter| {
            let mut items = Vec::new();
            match interpreter.gather(element, clauses, &mut items)? {
                None => Ok(Item::Array(interpreter.heap.list(Storage::List, items))),
                Some(each) if clauses.len() == 1 => {
                    interpreter.list_of_unknown_length(each, element.offset)
                }
                Some(each) => Ok(interpreter.unknown_of(
                    &[each],
                    element.offset,
                    "the length of this list is not known",
                )),
            }
        })
    }

    /// Adds the elements of a comprehension to `items`. If their number is not known, returns one
    /// that stands for all.
    fn gather(
        &mut self,
        element: &Expression<'a>,
        clauses: &[Clause<'a>],
        items: &mut Vec<Item<'a>>,
    ) -> Result<Option<Item<'a>>, Fault> {
        let [clause, inner @ ..] = clauses else {
            self.spend(20, element.offset)?;
            items.push(self.settled(element)?);
            return Ok(None);
        };
        self.heap.charge(1, inner.len(), element.offset)?;
        let sequence = self.evaluate(&clause.sequence)?;
        let Some(length) = self.length_of_sequence(&sequence, element.offset) else {
            let any = self.unknown_of(
                &[sequence],
                clause.sequence.offset,
                "the length of this sequence is not known",
            );
            return self.aside(Dependence::Inputs, |interpreter| {
                interpreter.in_block(|interpreter| {
                    interpreter.bind_new(&clause.target, any, false)?;
                    let mut one = Vec::new();
                    let each = interpreter.gather(element, inner, &mut one)?;
                    Ok(Some(each.or(one.pop()).unwrap_or(Item::Nothing)))
                })
            });
        };
        for index in 0..length {
            self.spend(1, element.offset)?;
            let item = self.element(sequence.clone(), index, element.offset)?;
            self.bind_new(&clause.target, item, false)?;
            if let Some(each) = self.gather(element, inner, items)? {
                return Ok(Some(each));
            }
        }
        Ok(None)
    }

    /// A list of any length, each of whose elements was made aside as `each` was. Only blank ones
    /// are followed.
    pub(super) fn list_of_unknown_length(
        &mut self,
        each: Item<'a>,
        offset: usize,
    ) -> Evaluated<'a> {
        let is_blank = match &each {
            Item::Constant(_) | Item::Nothing => true,
            Item::Array(row) => {
                let row = &self.heap[*row];
                let is_new = row.asides > self.asides.len()
                    && !matches!(row.rest, Rest::Input(_) | Rest::Copies(Item::Array(_)));
                is_new
                    && row
                        .elements
                        .values()
                        .all(|element| matches!(element.item, Item::Constant(_) | Item::Nothing))
            }
            _ => false,
        };
        if is_blank && self.task.sought != Sought::Arrays {
            return Ok(self.heap.filled(Storage::List, &[None], each));
        }
        Ok(self.unknown_of(&[each], offset, "the length of this list is not known"))
    }

    /// Counts steps against the limit on loops and calls.
    pub(super) fn spend(&mut self, steps: usize, offset: usize) -> Result<(), Fault> {
        let allowance = self.task.allowance;
        let left = allowance.get().checked_sub(steps);
        allowance.set(
            left.ok_or_else(|| {
                Fault::new(offset, "past the limit on the steps of loops and calls")
            })?,
        );
        Ok(())
    }
}
