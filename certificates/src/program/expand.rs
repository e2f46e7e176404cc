//! Multiplies out every output in the free algebra on the inputs, and compares it with its goal.
//!
//! An output is a linear part plus Σ w·(left)(right). The monomials x·y and y·x are kept apart,
//! so a program that needs commuting entries fails. Denominators are cleared first, and the sums
//! run on 64-bit integers where a bound shows that they fit.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{NumAssignRef, NumRef, One, ToPrimitive};

use crate::algebra::limits::{EXPANSION_WORK, MAX_BITS, MAX_LIVE_TERMS, at_most};
use crate::program::evaluate::Evaluation;
use crate::{Form, Leg, Number, Rejection, Spec};

/// The least that a term of a left factor is charged for each use, since it is sorted.
const PIECE_WORK: usize = 16;

/// A product of one or two inputs.
pub(crate) type Monomial = (usize, Option<usize>);

/// A term in which an output differs from its goal.
pub(crate) struct Mismatch {
    pub output: usize,
    pub monomial: Monomial,
    pub found: Number,
    pub expected: Number,
}

/// The first difference between `evaluation` and `spec`. With `mod_two`, no denominator may be
/// even.
pub(crate) fn first_mismatch(
    spec: &Spec,
    evaluation: &Evaluation,
    mod_two: bool,
) -> Result<Option<Mismatch>, Rejection> {
    let inputs = spec.inputs();
    for (output, form) in evaluation.outputs.iter().enumerate() {
        let row = spec
            .matrix()
            .map_or_else(Form::default, |matrix| matrix.rows[output].clone());
        let row = if mod_two { row.mod_two() } else { row };
        let difference = form.plus(&row.negated());
        let difference = if mod_two {
            difference.mod_two()
        } else {
            difference
        };
        if let Some(&(input, _)) = difference.terms().first().filter(|term| term.0 < inputs) {
            let found = form.coefficient(input);
            let expected = row.coefficient(input);
            return Ok(Some(Mismatch {
                output,
                monomial: (input, None),
                found,
                expected,
            }));
        }
    }
    let lefts = Cleared::new(evaluation.products.iter().map(|product| &product.left))?;
    let rights = Cleared::new(evaluation.products.iter().map(|product| &product.right))?;
    let outputs = Cleared::new(evaluation.outputs.iter())?;
    let uses = outputs
        .forms
        .iter()
        .flat_map(|form| form.terms())
        .filter_map(|term| term.0.checked_sub(inputs));
    let terms = uses.fold(0_usize, |sum, product| {
        let left = lefts.forms[product].terms().len();
        let right = rights.forms[product].terms().len();
        sum.saturating_add(left * PIECE_WORK.max(1 + right))
    });
    // No sum has more than 2¹⁷ terms, one for each product.
    let largest = spec
        .tensor()
        .and_then(|tensor| tensor.terms().map(|term| term.1.unsigned_abs()).max());
    let on_words =
        lefts.bits + rights.bits + outputs.bits + 17 + u64::from(largest.unwrap_or(1).ilog2()) < 63;
    let work = terms.saturating_mul(if on_words { 1 } else { 1000 });
    at_most(
        "terms in the expanded products",
        work,
        EXPANSION_WORK as usize,
    )?;
    let parts = [&lefts, &rights, &outputs];
    Ok(if on_words {
        compare::<i64>(spec, parts, mod_two)
    } else {
        at_most(
            "terms held at one time",
            parts.iter().map(|part| part.long_terms()).sum(),
            MAX_LIVE_TERMS,
        )?;
        compare::<BigInt>(spec, parts, mod_two)
    })
}

/// Forms, with their common denominator.
struct Cleared<'a> {
    forms: Vec<&'a Form>,
    denominator: BigInt,
    /// Enough bits for each coefficient times the denominator, and for the denominator.
    bits: u64,
}

impl<'a> Cleared<'a> {
    fn new(forms: impl Iterator<Item = &'a Form>) -> Result<Self, Rejection> {
        let forms: Vec<&Form> = forms.collect();
        let coefficients = || {
            forms
                .iter()
                .flat_map(|form| form.terms())
                .map(|term| &term.1)
        };
        let mut denominator = BigInt::one();
        let mut small = Some(1);
        for x in coefficients().filter(|x| !x.is_integer()) {
            if small.is_none_or(|small| x.times_small(small).is_none()) {
                let own = x.to_ratio().into_raw().1;
                if !denominator.is_multiple_of(&own) {
                    denominator = denominator.lcm(&own);
                    at_most(
                        "bits in a common denominator",
                        denominator.bits() as usize,
                        MAX_BITS as usize,
                    )?;
                    small = denominator.to_i32();
                }
            }
        }
        let size = |x: &Number| {
            small
                .and_then(|small| x.times_small(small))
                .map_or(64, |x| x.unsigned_abs().ilog2() + 1)
        };
        let bits = u64::from(coefficients().map(size).max().unwrap_or(0)).max(denominator.bits());
        Ok(Self {
            forms,
            denominator,
            bits,
        })
    }

    /// The memory that the forms take as long integers, in terms of a form.
    fn long_terms(&self) -> usize {
        let terms: usize = self.forms.iter().map(|form| form.terms().len()).sum();
        terms * (2 + self.denominator.bits() as usize / 256)
    }

    /// The forms times the denominator.
    fn integers<T: Whole>(&self) -> Vec<Vec<(usize, T)>> {
        let term = |(index, x): &(usize, Number)| (*index, T::of(x, &self.denominator));
        self.forms
            .iter()
            .map(|form| form.terms().iter().map(term).collect())
            .collect()
    }
}

/// Integers that are wide enough for the sums at hand.
trait Whole: Integer + NumRef + NumAssignRef + Clone + Into<BigInt> + From<i32> {
    /// `x` times a multiple of its denominator.
    fn of(x: &Number, multiple: &BigInt) -> Self;
}

impl Whole for i64 {
    fn of(x: &Number, multiple: &BigInt) -> Self {
        let small = multiple
            .to_i32()
            .and_then(|multiple| x.times_small(multiple));
        small.unwrap_or_else(|| {
            BigInt::of(x, multiple)
                .to_i64()
                .expect("the bound on the bits was checked")
        })
    }
}

impl Whole for BigInt {
    fn of(x: &Number, multiple: &BigInt) -> Self {
        let (numerator, denominator) = x.to_ratio().into_raw();
        numerator * (multiple / denominator)
    }
}

/// Compares the quadratic parts, for one output and one left input at a time.
fn compare<T: Whole>(spec: &Spec, parts: [&Cleared; 3], mod_two: bool) -> Option<Mismatch> {
    let inputs = spec.inputs();
    let denominator: BigInt = parts.iter().map(|part| &part.denominator).product();
    let one = T::of(&Number::ONE, &denominator);
    let [lefts, rights, outputs] = parts.map(Cleared::integers::<T>);
    let mut sums = vec![T::zero(); inputs];
    for (output, form) in outputs.iter().enumerate() {
        let mut pieces: Vec<Piece<T>> = Vec::new();
        for (atom, weight) in form.iter().filter(|term| term.0 >= inputs) {
            let right = &rights[atom - inputs][..];
            pieces.extend(
                lefts[atom - inputs]
                    .iter()
                    .map(|(left, x)| (*left, x.clone() * weight, right)),
            );
        }
        // The goal joins with a minus sign, so that every sum must vanish.
        let wanted = spec.terms_of(output);
        let first_right = spec.inputs_of(Leg::V).start;
        let wanted_rights: Vec<[(usize, T); 1]> = wanted
            .iter()
            .map(|&([_, b, _], coefficient)| [(first_right + b, coefficient.into())])
            .collect();
        pieces.extend(
            wanted
                .iter()
                .zip(&wanted_rights)
                .map(|(term, right)| (term.0[0], T::zero() - &one, &right[..])),
        );
        pieces.sort_by_key(|piece| piece.0);
        for group in pieces.chunk_by(|x, y| x.0 == y.0) {
            for (_, factor, right) in group {
                for (index, x) in *right {
                    sums[*index] += x.clone() * factor;
                }
            }
            for (index, _) in group.iter().flat_map(|piece| piece.2) {
                let sum = std::mem::replace(&mut sums[*index], T::zero());
                if if mod_two {
                    sum.is_odd()
                } else {
                    !sum.is_zero()
                } {
                    let term = wanted
                        .iter()
                        .find(|([a, b, _], _)| (*a, first_right + b) == (group[0].0, *index));
                    let expected = Number::from(term.map_or(0, |term| i64::from(term.1)));
                    let found = &expected + &BigRational::new(sum.into(), denominator).into();
                    return Some(Mismatch {
                        output,
                        monomial: (group[0].0, Some(*index)),
                        found,
                        expected,
                    });
                }
            }
        }
    }
    None
}

/// A left input, its coefficient, and the form that it multiplies.
type Piece<'a, T> = (usize, T, &'a [(usize, T)]);
