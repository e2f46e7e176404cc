//! Hensel lifting (Kauers and Moosbauer): from a scheme mod 2 to one mod 2ᵏ, and from there to
//! fractions.
//!
//! A correction 2ᵏ·d makes the Brent equations hold mod 2ᵏ⁺¹ exactly if J·d is their residue, where
//! J is their Jacobian mod 2. J never changes, so it is eliminated once. An unknown that is free
//! stays as it is.

use fewadds_certificates::{Form, Matrix, Number, Ring, Spec, Term, Verified};
use rand::seq::SliceRandom;

use crate::methods::greedy::{content, inverse};
use crate::support::bit_row::ones;
use crate::support::clock::Clock;
use crate::support::failure::Failure;
use crate::support::random::Random;
use crate::support::tuning::hensel::{STEPS, TRIES_AFTER_SUCCESS};

/// The most bytes that the eliminated Jacobian may take.
const MAX_BYTES: usize = 1 << 30;

pub(crate) enum Lifted {
    Found(Vec<Matrix>),
    /// These equations, each as its entries of A, B and C, sum to 0 = 1 mod 4.
    NotModFour(Vec<[usize; 3]>),
    Undecided,
}

/// The Brent equations. An unknown is a product and one of its `width` coefficients.
struct Equations {
    terms: Vec<Term>,
    sides: [usize; 3],
    width: usize,
    /// The scheme mod 2.
    start: Vec<u64>,
}

/// Independent columns of the Jacobian. Each is followed by the set of `unknowns` whose sum it is.
struct Elimination {
    words: usize,
    unknowns: Vec<usize>,
    /// By its first equation, each column from the word of that equation on.
    columns: Vec<Option<Vec<u64>>>,
}

impl Elimination {
    /// Clears every pivot in `column`, and returns its first equation that is left.
    fn reduce(&self, column: &mut [u64], stops_early: bool) -> Option<usize> {
        let mut first = None;
        for word in 0..self.words {
            let mut passed = 0;
            while let Some(bit) = ones(column[word] & !passed).next() {
                match &self.columns[64 * word + bit] {
                    Some(pivot) => {
                        for (own, other) in column[word..].iter_mut().zip(pivot) {
                            *own ^= other;
                        }
                    }
                    None if stops_early => return Some(64 * word + bit),
                    None => {
                        first = first.or(Some(64 * word + bit));
                        passed |= 1 << bit;
                    }
                }
            }
        }
        first
    }

    /// The equations that sum to 0 in every column, with `equation`, which is no pivot, among them.
    fn dependency(&self, equation: usize) -> Vec<usize> {
        let mut chosen = vec![0_u64; self.words];
        chosen[equation / 64] = 1 << (equation % 64);
        for (pivot, column) in self.columns[..equation].iter().enumerate().rev() {
            let shared = column
                .iter()
                .flatten()
                .zip(&chosen[pivot / 64..])
                .fold(0, |sum, (x, y)| sum ^ (x & y));
            chosen[pivot / 64] |= u64::from(shared.count_ones() % 2) << (pivot % 64);
        }
        chosen
            .iter()
            .enumerate()
            .flat_map(|(word, &bits)| ones(bits).map(move |bit| 64 * word + bit))
            .collect()
    }
}

impl Equations {
    fn count(&self) -> usize {
        self.sides.iter().product()
    }

    /// The coefficients of a product that are not 0, leg by leg.
    fn factors(&self, product: &[u64]) -> [Vec<(usize, u64)>; 3] {
        let (u, rest) = product.split_at(self.sides[0]);
        let (v, w) = rest.split_at(self.sides[1]);
        [u, v, w].map(|factor| {
            factor
                .iter()
                .copied()
                .enumerate()
                .filter(|term| term.1 != 0)
                .collect()
        })
    }

    /// Visits each term of u⊗v⊗w, with its equation.
    fn expand(&self, [u, v, w]: &[Vec<(usize, u64)>; 3], mut visit: impl FnMut(usize, u64)) {
        for ((a, x), (b, y)) in u.iter().flat_map(|x| v.iter().map(move |y| (x, y))) {
            for (c, z) in w {
                visit(
                    (a * self.sides[1] + b) * self.sides[2] + c,
                    x.wrapping_mul(*y).wrapping_mul(*z),
                );
            }
        }
    }

    /// Bit `bit` of what each equation is off by.
    fn residue(&self, scheme: &[u64], bit: u32) -> Vec<u64> {
        let mut sums = vec![0_u64; self.count()];
        for product in scheme.chunks(self.width) {
            self.expand(&self.factors(product), |at, term| {
                sums[at] = sums[at].wrapping_add(term)
            });
        }
        for &([a, b, c], coefficient) in &self.terms {
            let at = (a * self.sides[1] + b) * self.sides[2] + c;
            sums[at] = sums[at].wrapping_sub_signed(coefficient.into());
        }
        sums.chunks(64)
            .map(|sums| {
                sums.iter()
                    .enumerate()
                    .map(|(at, sum)| (sum >> bit & 1) << at)
                    .sum()
            })
            .collect()
    }

    /// Eliminates the columns of the unknowns in `order`.
    fn eliminate(&self, order: &[usize], clock: &Clock) -> Option<Elimination> {
        let words = self.count().div_ceil(64);
        let mut elimination = Elimination {
            words,
            unknowns: Vec::new(),
            columns: vec![None; 64 * words],
        };
        for (done, &unknown) in order.iter().enumerate() {
            if done % 64 == 0 && clock.expired() {
                return None;
            }
            let mut factors =
                self.factors(&self.start[unknown - unknown % self.width..][..self.width]);
            let place = unknown % self.width;
            let leg = usize::from(place >= self.sides[0])
                + usize::from(place >= self.sides[0] + self.sides[1]);
            factors[leg] = vec![(place - self.sides[..leg].iter().sum::<usize>(), 1)];
            let own = elimination.unknowns.len();
            let mut column = vec![0_u64; words + own / 64 + 1];
            self.expand(&factors, |at, _| column[at / 64] ^= 1 << (at % 64));
            column[words + own / 64] = 1 << (own % 64);
            if let Some(pivot) = elimination.reduce(&mut column, true) {
                elimination.columns[pivot] = Some(column[pivot / 64..].to_vec());
                elimination.unknowns.push(unknown);
            }
        }
        Some(elimination)
    }

    /// The scheme mod 2 to the power of `STEPS`; or else the step that fails, with an equation that
    /// it leaves.
    fn solve(
        &self,
        elimination: &Elimination,
        mut scheme: Vec<u64>,
    ) -> Result<Vec<u64>, (u32, usize)> {
        for bit in 1..STEPS {
            let mut residue = self.residue(&scheme, bit);
            residue.resize(elimination.words + elimination.unknowns.len() / 64 + 1, 0);
            elimination
                .reduce(&mut residue, false)
                .map_or(Ok(()), |equation| Err((bit, equation)))?;
            for (word, &bits) in residue[elimination.words..].iter().enumerate() {
                for unknown in ones(bits).map(|at| elimination.unknowns[64 * word + at]) {
                    scheme[unknown] = scheme[unknown].wrapping_add(1 << bit);
                }
            }
        }
        Ok(scheme)
    }

    /// The legs, if each coefficient is a short fraction. The factors of U and V are made
    /// primitive.
    fn legs(&self, scheme: &[u64]) -> Option<Vec<Matrix>> {
        let mut legs: Vec<Matrix> = self
            .sides
            .iter()
            .map(|&columns| Matrix {
                columns,
                rows: Vec::new(),
            })
            .collect();
        for product in scheme.chunks(self.width) {
            let form = |terms: Vec<(usize, u64)>| {
                terms
                    .into_iter()
                    .map(|(at, x)| Some((at, fraction(x)?)))
                    .collect::<Option<Vec<_>>>()
                    .map(Form::from_terms)
            };
            let [u, v, w] = self.factors(product).map(form);
            let u = u?;
            let v = v?;
            let w = w?;
            let [x, y] = [&u, &v].map(|factor| content(factor).abs());
            let rows = [
                u.scaled(&inverse(&x)),
                v.scaled(&inverse(&y)),
                w.scaled(&(&x * &y)),
            ];
            for (leg, row) in legs.iter_mut().zip(rows) {
                leg.rows.push(row);
            }
        }
        Some(legs)
    }
}

/// The fraction that is `residue` mod 2 to the power of `STEPS`, if it is too short to be so by
/// chance.
fn fraction(residue: u64) -> Option<Number> {
    const LONGEST: i64 = 1 << (STEPS / 2 - 8);
    let mut before = (1_i64 << STEPS, 0_i64);
    let mut last = ((residue % (1 << STEPS)) as i64, 1_i64);
    while last.0 > LONGEST {
        let quotient = before.0 / last.0;
        (before, last) = (
            last,
            (before.0 - quotient * last.0, before.1 - quotient * last.1),
        );
    }
    (last.1.abs() <= LONGEST && last.1 % 2 != 0)
        .then(|| &Number::from(last.0) * &inverse(&last.1.into()))
}

/// The less the better: the fractions, and then the size of the coefficients.
fn size(legs: &[Matrix]) -> (usize, u64) {
    let bits = |x: &Number| {
        if x.is_unit() {
            1
        } else {
            2 * (x.to_ratio().numer().bits() + x.to_ratio().denom().bits())
        }
    };
    legs.iter()
        .flat_map(Matrix::entries)
        .fold((0, 0), |sum, x| {
            (sum.0 + usize::from(!x.is_integer()), sum.1 + bits(x))
        })
}

/// Lifts the F2 scheme `legs` to `ring`, which is Z or Q. A step of the clock is one choice of the
/// free unknowns.
pub(crate) fn lift(
    spec: &Spec,
    legs: &[Matrix],
    ring: Ring,
    clock: &Clock,
    random: &mut Random,
) -> Result<Lifted, Failure> {
    let sides = spec.sizes();
    let rank = legs[0].rows.len();
    let width: usize = sides.iter().sum();
    if (rank * width).saturating_mul(sides.iter().product::<usize>() + rank * width / 2) / 8
        > MAX_BYTES
    {
        return Err(Failure::Unsuitable(format!(
            "Hensel lifting of this scheme is past the limit of {MAX_BYTES} bytes"
        )));
    }
    let dense = |product| {
        legs.iter()
            .flat_map(move |leg| leg.dense_row(product))
            .map(|x| u64::from(x.parity() == Some(true)))
    };
    let terms = (0..spec.outputs())
        .flat_map(|output| spec.terms_of(output))
        .collect();
    let equations = Equations {
        terms,
        sides,
        width,
        start: (0..rank).flat_map(dense).collect(),
    };
    let mut order: Vec<usize> = (0..rank * width).collect();
    let mut best: Option<Vec<Matrix>> = None;
    let mut last_try = clock.steps_left();
    let clock = &mut clock.clone();
    for tried in 0.. {
        // What comes first is solved for, so zeros come last, and stay zero where they can.
        order.sort_by_key(|&unknown| equations.start[unknown] == 0);
        let Some(elimination) = (tried < last_try)
            .then(|| equations.eliminate(&order, clock))
            .flatten()
        else {
            break;
        };
        match equations.solve(&elimination, equations.start.clone()) {
            Err((1, equation)) => {
                let entries = |at: usize| {
                    [
                        at / (sides[1] * sides[2]),
                        at / sides[2] % sides[1],
                        at % sides[2],
                    ]
                };
                return Ok(Lifted::NotModFour(
                    elimination
                        .dependency(equation)
                        .into_iter()
                        .map(entries)
                        .collect(),
                ));
            }
            solved => {
                let found = solved
                    .ok()
                    .and_then(|scheme| equations.legs(&scheme))
                    .filter(|legs| ring == Ring::Q || size(legs).0 == 0);
                if found.is_some() && best.is_none() {
                    last_try =
                        last_try.min(tried + (TRIES_AFTER_SUCCESS / order.len() as u64).max(1));
                    *clock = clock.share(0.1);
                }
                best = best.into_iter().chain(found).min_by_key(|legs| size(legs));
            }
        }
        order.shuffle(random.generator());
    }
    Ok(best.map_or(Lifted::Undecided, Lifted::Found))
}

/// Whether Hensel lifting alone lifts the F2 `scheme` to Q or refutes it, unless it does neither.
pub fn hensel_lifts(scheme: &Verified) -> Option<bool> {
    match lift(
        Some(scheme.spec()).filter(|spec| spec.is_bilinear())?,
        scheme.legs(),
        Ring::Q,
        &Clock::of_steps(5),
        &mut Random::new(0, 0),
    ) {
        Ok(Lifted::Found(_)) => Some(true),
        Ok(Lifted::NotModFour(_)) => Some(false),
        _ => None,
    }
}
