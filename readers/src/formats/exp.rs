//! The `.exp` files of Kauers and Moosbauer: a product `(a11 + a12)*b21*(c11 - c12)` on each line,
//! over Cᵀ.

use std::collections::HashMap;

use fewadds_certificates::limits::{MAX_BITS, MAX_LINES, at_most};
use fewadds_certificates::{Form, Leg, Number, Rejection};

use super::looks::starts_with_entry;
use crate::claims::builder::naive_scheme;
use crate::claims::claim::{Claim, Doubt, Found};
use crate::claims::request::{Request, Third};
use crate::code::names::{Name, side_by_side};
use crate::code::outline::tokens_of;
use crate::code::syntax::{Grammar, Parser};
use crate::code::tokens::Code;
use crate::code::tree::{Expression, FLOOR_DIVISION, Node, Operator};
use crate::meaning::numbering::{Entry, Numbering, spelled};
use crate::support::error::Result;
use crate::support::message::{Message, Setting, message};
use crate::text::numbers::COMPLEX;
use crate::text::source::Fault;

/// A constant times at most one form in each of A, B and C. A form's indices are into the names
/// met.
struct Term {
    constant: Number,
    factors: [Vec<(usize, Number)>; 3],
    offset: usize,
}

impl Term {
    fn legs(&self) -> Vec<usize> {
        (0..3)
            .filter(|&leg| !self.factors[leg].is_empty())
            .collect()
    }

    /// The form of `leg`, with the constant multiplied in.
    fn take_scaled(&mut self, leg: usize) -> Vec<(usize, Number)> {
        let constant = std::mem::replace(&mut self.constant, Number::ONE);
        std::mem::take(&mut self.factors[leg])
            .into_iter()
            .map(|(name, x)| (name, &x * &constant))
            .collect()
    }
}

#[derive(Default)]
struct Reader<'a> {
    entries: Vec<Entry<'a>>,
    numbers: HashMap<Name<'a>, usize>,
    occurrences: usize,
    has_xor: bool,
}

pub(super) fn fits(request: &Request) -> bool {
    starts_with_entry(request.source)
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    scheme(request)
        .map(Found::from)
        .map_err(|fault| request.source.word(fault))
}

fn at<T>(offset: usize, result: Result<T, Rejection>) -> Result<T, Fault> {
    result.map_err(|rejection| Fault::new(offset, rejection))
}

fn scheme(request: &Request) -> Result<Claim, Fault> {
    let dialect = request.source.dialect;
    let code = Code::of(request.source)?;
    let tokens = tokens_of(&code, dialect)?;
    if let Some(unit) = tokens.iter().find(|token| token.is_any(&["i", "j", "I"])) {
        return Err(unit.fault(COMPLEX));
    }
    let grammar = Grammar::without_types(dialect, &request.source.text);
    let mut parser = Parser::new(&tokens, &grammar);
    let mut reader = Reader::default();
    let mut terms = Vec::new();
    while parser.peek().is_some() {
        if parser.take(&[";", ",", ".", ":", "$"]).is_some() {
            continue;
        }
        // A line that starts with a sign continues a sum of products.
        let expression = parser.expression()?;
        let summands = if let Node::Sum(summands) = expression.node {
            summands
        } else {
            vec![(false, expression)]
        };
        for (negative, summand) in &summands {
            let term = reader.term(summand, *negative)?;
            if term.legs().len() != 3 {
                return Err(Fault::new(
                    summand.offset,
                    "expected a product of a form in a, a form in b and a form in c",
                ));
            }
            terms.push(term);
        }
    }
    let numbering = Numbering::of(&reader.entries, None, request)?;
    let [n, _, p] = numbering
        .spec
        .shape()
        .map_or([1, 1, numbering.spec.outputs()], |shape| shape.dimensions());
    let places = |third: Third| {
        let place = |entry: &Entry| {
            let index = numbering.index(entry, entry.leg == Leg::W && third == Third::Ct)?;
            Ok(if entry.leg == Leg::W {
                index % p * n + index / p
            } else {
                index
            })
        };
        reader
            .entries
            .iter()
            .map(place)
            .collect::<Result<Vec<usize>, Fault>>()
    };
    let (places, is_guessed) = match request.conventions.third {
        Some(third) => (places(third)?, false),
        None => places(Third::Ct)
            .map(|places| (places, false))
            .or_else(|fault| Ok((places(Third::C).map_err(|_| fault)?, true)))?,
    };
    let product = |mut term: Term| {
        term.factors[2] = term.take_scaled(2);
        term.factors
            .map(|factor| Form::from_terms(factor.into_iter().map(|(entry, x)| (places[entry], x))))
    };
    let mut claim = at(
        0,
        naive_scheme(
            numbering.spec.clone(),
            terms.into_iter().map(product).collect(),
        ),
    )?;
    let inputs = reader
        .entries
        .iter()
        .zip(&places)
        .filter(|(entry, _)| entry.leg != Leg::W);
    claim.input_names = inputs
        .map(|(entry, place)| {
            (
                claim.spec.inputs_of(entry.leg).start + place,
                spelled(&entry.name, dialect),
            )
        })
        .collect();
    numbering.add_guesses(&mut claim, request);
    claim.file_order = numbering.file_order(!is_guessed);
    if is_guessed {
        claim.guess(
            Doubt::None,
            Message::from("the third factor is C, and not C transposed, since it has its sides")
                .chosen_by([Setting::THIRD]),
        );
    }
    Ok(if reader.has_xor {
        claim.of_xors()
    } else {
        claim
    })
}

/// The name that `node` is, with its indices.
fn name_of<'a>(node: &Node<'a>) -> Option<Name<'a>> {
    let (Node::Index(array, indices) | Node::Call(array, indices)) = node else {
        return if let Node::Name(word) = node {
            Some(Name::plain(word))
        } else {
            None
        };
    };
    let mut name = name_of(&array.node)?;
    for index in indices {
        let Node::Number(number, true) = &index.node else {
            return None;
        };
        name.indices
            .push(number.to_small_integer()?.try_into().ok()?);
    }
    Some(name)
}

impl<'a> Reader<'a> {
    fn term(
        &mut self,
        Expression { offset, node }: &Expression<'a>,
        negative: bool,
    ) -> Result<Term, Fault> {
        let offset = *offset;
        let mut term = Term {
            constant: Number::from(if negative { -1 } else { 1 }),
            factors: Default::default(),
            offset,
        };
        match node {
            Node::Number(number, _) => term.constant = &term.constant * number,
            Node::Name(word) => {
                for word in side_by_side(word) {
                    self.multiply_by_entry(&mut term, Name::plain(word))?;
                }
            }
            Node::Product(factors) => {
                for (operator, factor) in factors {
                    let mut factor = self.term(factor, false)?;
                    match operator {
                        Operator::Times | Operator::Matrices | Operator::Entrywise => {}
                        Operator::And => self.has_xor = true,
                        Operator::Over => {
                            let inverse = if factor.legs().is_empty() {
                                factor.constant.reciprocal()
                            } else {
                                None
                            };
                            factor.constant = inverse.ok_or_else(|| {
                                Fault::new(factor.offset, "only a constant other than 0 can divide")
                            })?;
                        }
                        Operator::Floor => return Err(Fault::new(factor.offset, FLOOR_DIVISION)),
                        Operator::Remainder => {
                            return Err(Fault::new(
                                factor.offset,
                                message![
                                    "a remainder is not read here; give ",
                                    Setting::RING.with("f2")
                                ],
                            ));
                        }
                    }
                    multiply(&mut term, factor)?;
                }
            }
            Node::Sum(summands) => {
                for (negative, summand) in summands {
                    self.add(&mut term, summand, *negative, summands.len())?;
                }
            }
            Node::Xor(summands) => {
                self.has_xor = true;
                for summand in summands {
                    self.add(&mut term, summand, false, summands.len())?;
                }
            }
            _ => self.multiply_by_entry(
                &mut term,
                name_of(node).ok_or_else(|| {
                    Fault::new(
                        offset,
                        "expected a number, an entry such as a11, or a sum of those",
                    )
                })?,
            )?,
        }
        Ok(term)
    }

    /// Adds one of `count` summands to `sum`.
    fn add(
        &mut self,
        sum: &mut Term,
        summand: &Expression<'a>,
        negative: bool,
        count: usize,
    ) -> Result<(), Fault> {
        let mut summand = self.term(summand, negative)?;
        let is_alone_in = |term: &Term, leg: usize| {
            (0..3).all(|other| other == leg || term.factors[other].is_empty())
        };
        match (0..3).find(|&leg| !summand.factors[leg].is_empty()) {
            Some(leg) if is_alone_in(&summand, leg) && is_alone_in(sum, leg) => {
                sum.factors[leg].extend(summand.take_scaled(leg))
            }
            _ if count == 1 => multiply(sum, summand)?,
            _ => {
                return Err(Fault::new(
                    summand.offset,
                    "a sum may hold the entries of only one matrix",
                ));
            }
        }
        Ok(())
    }

    fn multiply_by_entry(&mut self, term: &mut Term, name: Name<'a>) -> Result<(), Fault> {
        let offset = term.offset;
        let number = match self.numbers.get(&name) {
            Some(&number) => number,
            None => {
                let leg = name.leg().ok_or_else(|| {
                    Fault::new(
                        offset,
                        format!("expected an entry such as a11, b11 or c11, found \"{name}\""),
                    )
                })?;
                self.numbers.insert(name.clone(), self.entries.len());
                self.entries.push(Entry { name, leg, offset });
                self.entries.len() - 1
            }
        };
        self.occurrences += 1;
        at(
            offset,
            at_most("non-zero entries", self.occurrences, MAX_LINES),
        )?;
        let factor = &mut term.factors[self.entries[number].leg as usize];
        factor.push((number, Number::ONE));
        if factor.len() > 1 {
            Err(Fault::new(offset, TWO_FACTORS))
        } else {
            Ok(())
        }
    }
}

const TWO_FACTORS: &str =
    "a product has two factors from one matrix; each product needs a line of its own";

fn multiply(term: &mut Term, mut factor: Term) -> Result<(), Fault> {
    // A constant inside a factor's brackets stays with that factor.
    if let [leg] = factor.legs()[..] {
        factor.factors[leg] = factor.take_scaled(leg);
    }
    term.constant = &term.constant * &factor.constant;
    let bits = factor
        .factors
        .iter()
        .flatten()
        .map(|entry| entry.1.bits())
        .fold(term.constant.bits(), u64::max);
    at(
        factor.offset,
        at_most("bits in a constant", bits as usize, MAX_BITS as usize),
    )?;
    for (own, other) in term
        .factors
        .iter_mut()
        .zip(factor.factors)
        .filter(|pair| !pair.1.is_empty())
    {
        if !std::mem::replace(own, other).is_empty() {
            return Err(Fault::new(factor.offset, TWO_FACTORS));
        }
    }
    Ok(())
}
