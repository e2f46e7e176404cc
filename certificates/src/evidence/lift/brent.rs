//! The signs of a scheme that is known mod 2.
//!
//! Each non-zero entry has a bit, set if the entry is −1. A Brent equation with k terms and right
//! side e needs exactly (k − e)/2 negative terms, and the parity of that is linear in the bits.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::algebra::echelon::Span;
use crate::algebra::field::{ModTwo, Vector};
use crate::algebra::limits::{Work, at_most};
use crate::algebra::rejection::require;
use crate::evidence::cnf::{Cnf, Literal, constant};
use crate::{Leg, Matrix, Rejection, Spec};

const MAX_TERMS: usize = 4_000_000;
const MAX_SIGNS: usize = 50_000;

/// One Brent equation that has terms.
#[derive(Clone, Debug)]
pub struct Equation {
    /// Its entries of A, B and C.
    pub entries: [usize; 3],
    /// For each term, the bits of its three factors.
    pub terms: Vec<[usize; 3]>,
    /// How many terms must be negative.
    pub negatives: usize,
}

/// The equations on the signs. The bits number the non-zero entries of U, V and W, row by row.
#[derive(Clone, Debug)]
pub struct SignProblem {
    spec: Spec,
    signs: usize,
    equations: Vec<Equation>,
    /// The first bit of each row of U and V. Negating that row together with its row of W changes
    /// nothing, so these bits can be taken as 0.
    pinned: Vec<usize>,
}

/// A formula whose solutions are the lifts of a scheme.
#[derive(Clone, Debug)]
pub struct SchemeFormula {
    /// The formula.
    pub cnf: Cnf,
    /// The literal of each bit.
    pub signs: Vec<Literal>,
}

impl SignProblem {
    /// The equations of legs that hold mod 2.
    pub(crate) fn of_legs(
        spec: &Spec,
        legs: &[Matrix],
        work: &mut Work,
    ) -> Result<Self, Rejection> {
        if spec
            .tensor()
            .is_some_and(|tensor| tensor.terms().any(|term| term.1.unsigned_abs() > 1))
        {
            return Err(Rejection::Malformed(
                "signs are lifted only for a tensor whose coefficients are ±1".into(),
            ));
        }
        at_most(
            "signs to lift",
            legs.iter().map(|leg| leg.entries().count()).sum(),
            MAX_SIGNS,
        )?;
        let mut signs = 0;
        let mut pinned = Vec::new();
        // For each leg and product, the (column, bit) of its non-zero entries.
        let mut numbered = [Vec::new(), Vec::new(), Vec::new()];
        for (leg, matrix) in Leg::ALL.into_iter().zip(legs) {
            for row in &matrix.rows {
                let entries: Vec<(usize, usize)> =
                    row.terms().iter().map(|term| term.0).zip(signs..).collect();
                if leg != Leg::W
                    && let Some(&(_, bit)) = entries.first()
                {
                    pinned.push(bit);
                }
                signs += entries.len();
                numbered[leg as usize].push(entries);
            }
        }
        let products = numbered[0].iter().zip(&numbered[1]).zip(&numbered[2]);
        let count = products
            .clone()
            .map(|((u, v), w)| u.len() * v.len() * w.len())
            .sum();
        at_most("terms in the Brent equations", count, MAX_TERMS)?;
        work.spend(200 * count)?;
        let mut terms: BTreeMap<[usize; 3], Vec<[usize; 3]>> = BTreeMap::new();
        for ((u, v), w) in products {
            for (x, y, z) in u
                .iter()
                .flat_map(|x| v.iter().flat_map(move |y| w.iter().map(move |z| (x, y, z))))
            {
                terms
                    .entry([x.0, y.0, z.0])
                    .or_default()
                    .push([x.1, y.1, z.1]);
            }
        }
        // The scheme holds mod 2, so k has the parity of e, and every e = ±1 has terms.
        let equation = |(entries, terms): ([usize; 3], Vec<_>)| {
            let is_minus_one = terms.len() % 2 == 1 && spec.coefficient(entries) < 0;
            Equation {
                entries,
                negatives: terms.len() / 2 + usize::from(is_minus_one),
                terms,
            }
        };
        Ok(Self {
            spec: spec.clone(),
            signs,
            equations: terms.into_iter().map(equation).collect(),
            pinned,
        })
    }

    /// The number of bits.
    pub fn signs(&self) -> usize {
        self.signs
    }

    /// The equations.
    pub fn equations(&self) -> &[Equation] {
        &self.equations
    }

    /// The name by which a certificate cites an equation.
    pub fn name(&self, equation: &Equation) -> String {
        Leg::ALL
            .map(|leg| self.spec.entry_name(leg, equation.entries[leg as usize]))
            .join(" ")
    }

    pub(crate) fn check_parity(&self, names: &[String], work: &mut Work) -> Result<(), Rejection> {
        work.spend(600 * (names.len() + self.equations.len()))?;
        let cited: BTreeSet<&String> = names.iter().collect();
        let equations: Vec<&Equation> = self
            .equations
            .iter()
            .filter(|equation| cited.contains(&self.name(equation)))
            .collect();
        require(
            equations.len() == names.len(),
            "an equation is cited twice or has no terms",
        )?;
        let mut odd = vec![false; self.signs];
        for &bit in equations
            .iter()
            .flat_map(|equation| equation.terms.as_flattened())
        {
            odd[bit] ^= true;
        }
        let right_side: usize = equations.iter().map(|equation| equation.negatives).sum();
        require(
            !odd.contains(&true) && right_side % 2 == 1,
            "the equations do not sum to 0 = 1",
        )
    }

    /// The formula that counts the negative terms of every equation.
    ///
    /// Clause learning is poor at parity, so the parity equations are solved first, and each bit
    /// and term is written in the bits that they leave free. Position 0 of a vector is the constant
    /// 1.
    pub fn formula(&self, work: &mut Work) -> Result<SchemeFormula, Rejection> {
        let mut parities = Span::<ModTwo>::default();
        let pinned = self.pinned.iter().map(|bit| Vector::of_ones([bit + 1]));
        let equations = self.equations.iter().map(|equation| {
            Vector::of_ones(
                equation
                    .terms
                    .as_flattened()
                    .iter()
                    .map(|bit| bit + 1)
                    .chain((equation.negatives % 2 == 1).then_some(0)),
            )
        });
        for parity in pinned.chain(equations) {
            let rest = parities.reduce(parity, work)?;
            // An equation that reduces to 1 = 0 is left to its count below, which then fails.
            if rest.positions().any(|position| position > 0) {
                parities.insert(rest, work)?;
            }
        }
        let solved: Vec<_> = (1..=self.signs)
            .map(|position| parities.reduce(Vector::of_ones([position]), work))
            .collect::<Result<_, _>>()?;
        let mut cnf = Cnf::default();
        let mut free: HashMap<usize, Literal> = HashMap::new();
        let mut literal = |cnf: &mut Cnf, work: &mut Work, sum: Vector<ModTwo>| {
            work.spend(100 + self.signs / 16)?;
            let mut literal = constant(sum.sign_at(0).is_some());
            for position in sum.positions().filter(|&position| position > 0) {
                work.spend(100)?;
                let bit = *free.entry(position).or_insert_with(|| cnf.variable());
                literal = cnf.xor(literal, bit);
            }
            cnf.check_size().map(|()| literal)
        };
        let signs = solved
            .iter()
            .map(|sum| literal(&mut cnf, work, sum.clone()))
            .collect::<Result<_, _>>()?;
        for Equation {
            terms, negatives, ..
        } in &self.equations
        {
            work.spend(terms.len() * (100 + 80 * negatives))?;
            let sums = terms.iter().map(|&[x, y, z]| {
                solved[x]
                    .clone()
                    .plus(&solved[y], false)
                    .plus(&solved[z], false)
            });
            let terms: Vec<Literal> = sums
                .map(|sum| literal(&mut cnf, work, sum))
                .collect::<Result<_, _>>()?;
            let at_least = cnf.at_least(&terms, negatives + 1)?;
            cnf.require([at_least[*negatives]]);
            cnf.require([-at_least[negatives + 1]]);
        }
        Ok(SchemeFormula { cnf, signs })
    }
}
