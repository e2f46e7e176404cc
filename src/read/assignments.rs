//! Runs a file's assignments on a [`Builder`], and keeps its variables.

use std::collections::HashMap;
use std::ops::Range;

use fewadds_certificates::limits::{MAX_BITS, at_most};
use fewadds_certificates::{Number, Op, Signed, Value};

use super::builder::Builder;
use super::names::{Name, side_by_side};
use super::source::Source;
use super::syntax::{Expression, Kind, Parser, Statement};
use crate::Result;

#[derive(Clone)]
enum Operand {
    Constant(Number),
    Value(Signed),
}

/// Gives the value of a name that was never assigned, if it is an input. It gets the name's offset too.
pub(super) type Inputs<'a> = &'a mut dyn FnMut(&Name, usize) -> Option<Value>;

/// What a file of assignments leaves behind.
pub(super) struct Assigned {
    /// Each name with its last value and the offset of that assignment, in the order of those offsets.
    pub variables: Vec<(Name, Value, usize)>,
    /// The lines between `[core]` and the next `[basis]`.
    pub core: Option<Range<usize>>,
    pub saw_xor: bool,
}

struct Scope<'a> {
    source: &'a Source,
    builder: &'a mut Builder,
    inputs: Inputs<'a>,
    variables: HashMap<Name, (Operand, usize)>,
    /// The latest spelling of each name, by its lower case.
    spellings: HashMap<Name, Name>,
    /// The first line of the present statement.
    fresh: usize,
}

/// Runs the assignments in `source`. With `placed`, each line remembers where it came from.
pub(super) fn run(source: &Source, builder: &mut Builder, inputs: Inputs, placed: bool) -> Result<Assigned> {
    let mut parser = Parser::new(source);
    let mut scope =
        Scope { source, builder, inputs, variables: HashMap::new(), spellings: HashMap::new(), fresh: 0 };
    let mut sections: Vec<(bool, usize)> = Vec::new();
    while parser.has_more() {
        match parser.statement()? {
            Statement::Assign(name, expression) => {
                (scope.builder.offset, scope.fresh) = (placed.then_some(name.offset), scope.builder.len());
                let operand = match scope.evaluate(&expression)? {
                    Operand::Value(x) => Operand::Value(Signed::plus(scope.settle(x, name.offset)?.0)),
                    constant => constant,
                };
                let parsed = Name::parse(name.text);
                scope.spellings.insert(parsed.lowercase(), parsed.clone());
                scope.variables.insert(parsed, (operand, name.offset));
            }
            Statement::Section { core, offset } => {
                let has_core = sections.iter().any(|section| section.0);
                let follows_on = sections.last().map_or(scope.variables.is_empty(), |last| last.0 != core);
                if !follows_on || (core && has_core) {
                    return Err(source.error(
                        offset,
                        "the parts must come as [basis], [core], [basis], with no lines before the first",
                    ));
                }
                sections.push((core, scope.builder.len()));
            }
        }
    }
    let mut variables = Vec::new();
    let mut last_values: Vec<_> = scope.variables.into_iter().collect();
    last_values.sort_by_key(|variable| variable.1.1);
    for (name, (operand, offset)) in last_values {
        match operand {
            Operand::Value(x) => variables.push((name, x.value, offset)),
            Operand::Constant(x) if x.is_zero() => {
                variables.push((name, source.refusal(offset, builder.push(Op::Zero))?, offset))
            }
            Operand::Constant(_) => {}
        }
    }
    let core = sections
        .iter()
        .position(|section| section.0)
        .map(|at| sections[at].1..sections.get(at + 1).map_or(builder.len(), |next| next.1));
    if core.is_none() && !sections.is_empty() {
        return Err(source.error(source.end(), "there is a [basis] part, but no [core]"));
    }
    Ok(Assigned { variables, core, saw_xor: parser.saw_xor })
}

impl Scope<'_> {
    fn settle(&mut self, x: Signed, offset: usize) -> Result<Value> {
        self.source.refusal(offset, self.builder.settle(x, self.fresh))
    }

    /// A name as it is spelled, then as an input, and only then in another case.
    fn look_up(&mut self, text: &str, offset: usize) -> Option<Operand> {
        let name = Name::parse(text);
        let input = |scope: &mut Self| {
            (scope.inputs)(&name, offset).map(|value| Operand::Value(Signed::plus(value.0)))
        };
        let variable =
            |scope: &Self, name: &Name| scope.variables.get(name).map(|variable| variable.0.clone());
        variable(self, &name)
            .or_else(|| input(self))
            .or_else(|| variable(self, self.spellings.get(&name.lowercase())?))
    }

    fn evaluate(&mut self, Expression { offset, kind }: &Expression) -> Result<Operand> {
        let (source, offset) = (self.source, *offset);
        match kind {
            Kind::Number(number) => Ok(Operand::Constant(number.clone())),
            Kind::Name(text) => {
                self.look_up(text, offset).map_or_else(|| self.evaluate_side_by_side(text, offset), Ok)
            }
            Kind::Sum(terms) => {
                let (mut constant, mut values) = (Number::ZERO, Vec::new());
                for (negative, term) in terms {
                    match self.evaluate(term)? {
                        Operand::Constant(x) => {
                            constant = self.limited(&constant + &if *negative { -&x } else { x }, offset)?
                        }
                        Operand::Value(x) => values.push(x.negated_if(*negative)),
                    }
                }
                match values.is_empty() {
                    true => Ok(Operand::Constant(constant)),
                    false if constant.is_zero() => {
                        Ok(Operand::Value(source.refusal(offset, self.builder.sum(&values))?))
                    }
                    false => {
                        Err(source.error(offset, "a constant is added to a value, so this is not linear"))
                    }
                }
            }
            Kind::Product(factors) => {
                factors.iter().try_fold(Operand::Constant(Number::ONE), |product, (divides, factor)| {
                    let operand = match self.evaluate(factor)? {
                        Operand::Constant(x) if *divides => Operand::Constant(
                            x.reciprocal()
                                .ok_or_else(|| source.error(factor.offset, "a division by zero"))?,
                        ),
                        _ if *divides => {
                            return Err(source.error(factor.offset, "only a constant can divide"));
                        }
                        operand => operand,
                    };
                    self.multiply(product, operand, factor.offset)
                })
            }
        }
    }

    fn evaluate_side_by_side(&mut self, text: &str, offset: usize) -> Result<Operand> {
        side_by_side(text).into_iter().try_fold(Operand::Constant(Number::ONE), |product, part| {
            let factor = self
                .look_up(part, offset)
                .ok_or_else(|| self.source.error(offset, format!("{text:?} is used before it is defined")))?;
            self.multiply(product, factor, offset)
        })
    }

    fn limited(&self, constant: Number, offset: usize) -> Result<Number> {
        self.source
            .refusal(offset, at_most("bits in a constant", constant.bits() as usize, MAX_BITS as usize))
            .map(|()| constant)
    }

    fn multiply(&mut self, left: Operand, right: Operand, offset: usize) -> Result<Operand> {
        Ok(match (left, right) {
            (Operand::Constant(x), Operand::Constant(y)) => Operand::Constant(self.limited(&x * &y, offset)?),
            (Operand::Constant(constant), Operand::Value(x))
            | (Operand::Value(x), Operand::Constant(constant)) => match constant.is_zero() {
                true => Operand::Constant(constant),
                false => Operand::Value(self.source.refusal(offset, self.builder.scale(&constant, x))?),
            },
            (Operand::Value(x), Operand::Value(y)) => {
                let product = Op::Multiply(self.settle(x, offset)?, self.settle(y, offset)?);
                Operand::Value(Signed::plus(self.source.refusal(offset, self.builder.push(product))?.0))
            }
        })
    }
}
