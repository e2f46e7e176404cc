//! The `.exp` files of Kauers and Moosbauer: a product `(a11 + a12)*b21*(c11 - c12)` on each line, over Cᵀ.

use fewadds_certificates::limits::{MAX_BITS, MAX_LINES, at_most};
use fewadds_certificates::{Form, Leg, Number};

use crate::Result;
use crate::input::Claim;
use crate::read::builder::naive_scheme;
use crate::read::names::{Name, Numbering, side_by_side};
use crate::read::syntax::{Expression, Kind, Parser};
use crate::read::{ReadOptions, Source};

/// A constant times at most one form in each of A, B and C. A form's indices are into the names met.
struct Term {
    constant: Number,
    factors: [Vec<(usize, Number)>; 3],
    offset: usize,
}

impl Term {
    fn legs(&self) -> Vec<usize> {
        (0..3).filter(|&leg| !self.factors[leg].is_empty()).collect()
    }

    /// The form of `leg`, with the constant multiplied in.
    fn take_scaled(&mut self, leg: usize) -> Vec<(usize, Number)> {
        let constant = std::mem::replace(&mut self.constant, Number::ONE);
        std::mem::take(&mut self.factors[leg]).into_iter().map(|(name, x)| (name, &x * &constant)).collect()
    }
}

struct Reader<'a> {
    source: &'a Source,
    /// Each occurrence of a name, with its offset.
    names: Vec<(Name, usize)>,
}

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Claim> {
    let (mut parser, mut reader) = (Parser::new(source), Reader { source, names: Vec::new() });
    let mut terms = Vec::new();
    while parser.has_more() {
        // A line that starts with a sign continues a sum of products.
        let expression = parser.expression()?;
        let summands =
            if let Kind::Sum(summands) = expression.kind { summands } else { vec![(false, expression)] };
        for (negative, summand) in &summands {
            let term = reader.term(summand, *negative)?;
            if term.legs().len() != 3 {
                return Err(source.error(
                    summand.offset,
                    "expected a product of a form in a, a form in b and a form in c",
                ));
            }
            terms.push(term);
        }
    }
    let (inputs, offsets): (Vec<Name>, Vec<usize>) =
        reader.names.iter().filter(|name| name.0.leg() != Some(Leg::W)).cloned().unzip();
    let outputs: Vec<&Name> =
        reader.names.iter().map(|name| &name.0).filter(|name| name.leg() == Some(Leg::W)).collect();
    let numbering = Numbering::of(&inputs, &outputs, options.shape)
        .map_err(|(input, fault)| source.error(input.map_or(0, |input| offsets[input]), fault))?;
    let mut products = Vec::new();
    for mut term in terms {
        term.factors[2] = term.take_scaled(2);
        let form = |leg: Leg| {
            let entries = term.factors[leg as usize].iter().map(|(name, x)| {
                let (name, offset) = &reader.names[*name];
                Ok((
                    numbering
                        .index(name, leg, leg == Leg::W)
                        .map_err(|fault| source.error(*offset, fault))?,
                    x.clone(),
                ))
            });
            entries.collect::<Result<Vec<_>>>().map(Form::from_terms)
        };
        products.push([form(Leg::U)?, form(Leg::V)?, form(Leg::W)?]);
    }
    source.refusal(0, naive_scheme(numbering.shape, products))
}

impl Reader<'_> {
    fn term(&mut self, Expression { offset, kind }: &Expression, negative: bool) -> Result<Term> {
        let (source, offset) = (self.source, *offset);
        let mut term = Term {
            constant: Number::from(if negative { -1 } else { 1 }),
            factors: Default::default(),
            offset,
        };
        match kind {
            Kind::Number(number) => term.constant = &term.constant * number,
            Kind::Name(text) => {
                for name in side_by_side(text).into_iter().map(Name::parse) {
                    let leg = name.leg().ok_or_else(|| {
                        source.error(
                            offset,
                            format!("expected an entry such as a11, b11 or c11, found {text:?}"),
                        )
                    })?;
                    let mut factor = Term { constant: Number::ONE, factors: Default::default(), offset };
                    factor.factors[leg as usize].push((self.names.len(), Number::ONE));
                    self.names.push((name, offset));
                    source.refusal(offset, at_most("non-zero entries", self.names.len(), MAX_LINES))?;
                    self.multiply(&mut term, factor)?;
                }
            }
            Kind::Product(factors) => {
                for (divides, factor) in factors {
                    let mut factor = self.term(factor, false)?;
                    if *divides {
                        let inverse = factor.constant.reciprocal().filter(|_| factor.legs().is_empty());
                        factor.constant = inverse.ok_or_else(|| {
                            source.error(factor.offset, "only a constant other than 0 can divide")
                        })?;
                    }
                    self.multiply(&mut term, factor)?;
                }
            }
            Kind::Sum(summands) => {
                for (negative, summand) in summands {
                    let mut summand = self.term(summand, *negative)?;
                    match summand.legs()[..] {
                        [leg] if term.legs().iter().all(|&other| other == leg) => {
                            term.factors[leg].extend(summand.take_scaled(leg))
                        }
                        _ if summands.len() == 1 => self.multiply(&mut term, summand)?,
                        _ => {
                            return Err(
                                source.error(summand.offset, "a sum may hold the entries of only one matrix")
                            );
                        }
                    }
                }
            }
        }
        Ok(term)
    }

    fn multiply(&self, term: &mut Term, mut factor: Term) -> Result<()> {
        // A constant inside a factor's brackets stays with that factor.
        if let [leg] = factor.legs()[..] {
            factor.factors[leg] = factor.take_scaled(leg);
        }
        term.constant = &term.constant * &factor.constant;
        let bits =
            factor.factors.iter().flatten().map(|entry| entry.1.bits()).fold(term.constant.bits(), u64::max);
        self.source
            .refusal(factor.offset, at_most("bits in a constant", bits as usize, MAX_BITS as usize))?;
        for (own, other) in term.factors.iter_mut().zip(factor.factors).filter(|pair| !pair.1.is_empty()) {
            if !std::mem::replace(own, other).is_empty() {
                return Err(self.source.error(
                    factor.offset,
                    "a product has two factors from one matrix; each product needs a line of its own",
                ));
            }
        }
        Ok(())
    }
}
