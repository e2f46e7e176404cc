//! A scheme with its tall programs, as it passes between the walks, and its symmetries.

use std::sync::Arc;

use fewadds_certificates::{
    Basis, Circuit, Form, Leg, LegProgram, Matrix, Number, Rejection, Ring, Signed, Spec, Verified,
};
use rustc_hash::FxHashMap;

use super::products::MAX_COEFFICIENT;
use crate::methods::greedy::greedy_circuit;
use crate::methods::hensel::{self, Lifted};
use crate::methods::signs::{Signs, lift_by_backtracking, lift_scheme};
use crate::support::circuits::{matrix_over, tidy};
use crate::support::clock::Clock;
use crate::support::failure::Failure;
use crate::support::linear::solve;
use crate::support::objective::{Cost, Objective, Score, Standing};
use crate::support::plan::{Plan, plain};
use crate::support::random::Random;
use crate::support::sides::{ORDERS, SIDES_OF_LEG};
use crate::support::tuning::scheme::{HENSEL_TRIES, LIFT_STEPS, MAX_LIFT_WORK};

/// A flip scans the products and the pairs.
const MAX_RANK: usize = 5_000;
const MAX_SHARED_FACTORS: usize = 200_000;

#[derive(Clone, Debug)]
pub(super) struct Scheme {
    pub spec: Arc<Spec>,
    pub ring: Ring,
    pub legs: Vec<Matrix>,
    pub cores: Vec<Circuit>,
    /// In a free basis, the basis changes once they have been worked out.
    pub bases: Option<Vec<Circuit>>,
    pub basis: Basis,
}

/// Fails, with the reason, unless a search can start from `input`.
pub fn check_start(input: &Verified) -> Result<(), Failure> {
    if !input.spec().is_bilinear() {
        return Err(Failure::Unsuitable(
            "a plain matrix has no products to change; use `optimize`".into(),
        ));
    }
    let is_small = |entry: &Number| {
        entry
            .to_small_integer()
            .is_some_and(|entry| entry.abs() <= MAX_COEFFICIENT)
    };
    let is_short = |entry: &Number| {
        [entry.to_ratio().numer(), entry.to_ratio().denom()]
            .iter()
            .all(|part| part.bits() <= 16)
    };
    let mut entries = input.legs().iter().flat_map(Matrix::entries);
    if !entries.all(|entry| {
        if input.ring() == Ring::Q {
            is_short(entry)
        } else {
            is_small(entry)
        }
    }) {
        return Err(Failure::Unsuitable(format!(
            "search needs coefficients up to {MAX_COEFFICIENT} over Z, or fractions of 16 bits over Q; use `optimize`"
        )));
    }
    if input.counts().rank > MAX_RANK
        || input.legs().iter().map(shared_factors).sum::<usize>() > MAX_SHARED_FACTORS
    {
        return Err(Failure::Unsuitable(format!(
            "search is limited to {MAX_RANK} products, and {MAX_SHARED_FACTORS} pairs of them that share a factor"
        )));
    }
    Ok(())
}

/// The additions of a whole program, given those of its tall legs.
pub(super) fn total_additions(spec: &Spec, rank: usize, tall: usize) -> usize {
    (tall + rank).saturating_sub(spec.outputs())
}

/// The products none of whose factors is zero.
fn live_products(legs: &[Matrix]) -> Vec<usize> {
    (0..legs[0].rows.len())
        .filter(|&product| legs.iter().all(|leg| !leg.rows[product].terms().is_empty()))
        .collect()
}

/// The pairs of rows that are equal mod 2.
fn shared_factors(leg: &Matrix) -> usize {
    let mut earlier: FxHashMap<Form, usize> = FxHashMap::default();
    leg.rows
        .iter()
        .map(|row| {
            *earlier
                .entry(if row.terms().iter().all(|term| term.1.is_integer()) {
                    row.mod_two()
                } else {
                    row.clone()
                })
                .and_modify(|count| *count += 1)
                .or_default()
        })
        .sum()
}

/// For each side of the shape `to`, the side of `from` that it is.
fn order_of_sides(from: &Spec, to: &Spec) -> Option<[usize; 3]> {
    let old_sides = from.shape()?.dimensions();
    let new_sides = to.shape()?.dimensions();
    ORDERS
        .into_iter()
        .find(|order| order.map(|old| old_sides[old]) == new_sides)
}

/// How one leg of a scheme comes about when its sides are put in another order.
struct Turn {
    /// The leg that lay between the same two sides.
    old_leg: usize,
    /// Where each of that leg's entries goes.
    places: Vec<usize>,
}

impl Turn {
    fn of(leg: Leg, order: [usize; 3], spec: &Spec) -> Self {
        let [row_side, column_side] = SIDES_OF_LEG[leg as usize].map(|side| order[side]);
        let (rows, columns) = match spec.shape() {
            Some(shape) => shape.sides(leg),
            None => (1, spec.sizes()[leg as usize]),
        };
        let place = |entry: usize| {
            if row_side > column_side {
                entry % rows * columns + entry / rows
            } else {
                entry
            }
        };
        Self {
            old_leg: [0, 2, 1][row_side + column_side - 1],
            places: (0..rows * columns).map(place).collect(),
        }
    }

    /// The rows of `old` for these products, with their entries in the new places.
    fn matrix(&self, old: &Matrix, products: &[usize]) -> Matrix {
        let mut rows = Vec::new();
        for &product in products {
            let terms = old.rows[product].terms().iter();
            rows.push(Form::from_terms(
                terms.map(|(entry, x)| (self.places[*entry], x.clone())),
            ));
        }
        Matrix {
            columns: self.places.len(),
            rows,
        }
    }

    /// The program `old` for these products, reading its entries from the new places.
    fn program(&self, old: &LegProgram, products: &[usize]) -> LegProgram {
        let mut moved = Circuit::new(self.places.len());
        moved.outputs = self
            .places
            .iter()
            .map(|&place| Some(Signed::plus(place)))
            .collect();
        let mut core = old.core.clone();
        core.outputs = products
            .iter()
            .map(|&product| old.core.outputs[product])
            .collect();
        match &old.basis {
            Some(change) => LegProgram {
                basis: Some(moved.then(change)),
                core,
            },
            None => plain(moved.then(&core)),
        }
    }
}

impl Scheme {
    /// `legs` with greedy programs, in a fixed basis.
    pub fn greedy(spec: &Arc<Spec>, ring: Ring, legs: Vec<Matrix>, clock: &Clock) -> Self {
        Self {
            spec: spec.clone(),
            ring,
            cores: legs.iter().map(|leg| greedy_circuit(leg, clock)).collect(),
            legs,
            bases: None,
            basis: Basis::Fixed,
        }
    }

    /// The scheme of `input` without its empty products, turned to `spec`, with its own or a greedy
    /// program.
    pub fn of(
        input: &Verified,
        spec: &Arc<Spec>,
        basis: Basis,
        clock: &Clock,
    ) -> Result<Self, Failure> {
        check_start(input)?;
        let order = if input.spec() == &**spec {
            Some([0, 1, 2])
        } else {
            order_of_sides(input.spec(), spec)
        };
        let order = order.ok_or_else(|| {
            let kind = if input.spec().shape().is_some() {
                "of shape"
            } else {
                "for"
            };
            Failure::Unsuitable(format!(
                "a start {kind} {} cannot be turned into {spec}",
                input.spec()
            ))
        })?;
        let ring = input.ring();
        let live = live_products(input.legs());
        let own = Plan::of(input, basis);
        let mut scheme = Self {
            spec: spec.clone(),
            ring,
            legs: Vec::new(),
            cores: Vec::new(),
            bases: (basis == Basis::Free).then(Vec::new),
            basis,
        };
        let cost = if ring == Ring::Q {
            Cost::Operations
        } else {
            Cost::Additions
        };
        for leg in Leg::ALL {
            let turn = Turn::of(leg, order, spec);
            let matrix = turn.matrix(&input.legs()[turn.old_leg], &live);
            let turned = turn.program(&own.legs[turn.old_leg], &live);
            let greedy = plain(greedy_circuit(&matrix, clock));
            let program = std::cmp::min_by_key(turned, greedy, |program| {
                Objective::of(cost).of_circuit(&program.core)
            });
            if let Some(bases) = &mut scheme.bases {
                bases.push(
                    program
                        .basis
                        .unwrap_or_else(|| Circuit::identity(matrix.columns)),
                );
            }
            scheme.legs.push(matrix);
            scheme.cores.push(program.core);
        }
        Ok(scheme)
    }

    pub fn rank(&self) -> usize {
        self.legs[0].rows.len()
    }

    fn count(&self, circuits: &[Circuit]) -> usize {
        circuits
            .iter()
            .map(|circuit| {
                if self.ring == Ring::Q {
                    circuit.gates.len()
                } else {
                    circuit.additions()
                }
            })
            .sum()
    }

    /// The additions, and over Q the scalings with them.
    pub fn length(&self) -> usize {
        total_additions(&self.spec, self.rank(), self.count(&self.cores))
    }

    /// The length of the basis changes. Where they are not worked out yet, it is worse than any.
    pub fn basis_length(&self) -> Score {
        Score::of_additions(match &self.bases {
            Some(bases) => self.count(bases),
            None if self.basis == Basis::Free => usize::MAX,
            None => 0,
        })
    }

    /// The score by the measure that the user asked for.
    pub fn standing(&self, cost: Cost) -> Standing {
        let mut core: Score = self.cores.iter().map(Score::of).sum();
        core.count =
            total_additions(&self.spec, self.rank(), core.count) + cost.of_products(self.rank());
        if self.ring != Ring::Q && cost.for_fixed_products() == Cost::Additions {
            core.scalings = 0;
        }
        Objective::of(cost).of_scores(core, self.basis_length())
    }

    pub fn is_ternary(&self) -> bool {
        self.legs.iter().all(Matrix::is_ternary)
    }

    /// The basis changes, which in a fixed basis are identities. `None` after a collision of
    /// fingerprints.
    pub fn basis_changes(&self) -> Option<Vec<Circuit>> {
        let change = |(core, leg): (&Circuit, &Matrix)| {
            if self.basis == Basis::Free {
                Some(greedy_circuit(
                    &solve(&matrix_over(core, self.ring), leg, self.ring)?,
                    &Clock::endless(),
                ))
            } else {
                Some(Circuit::identity(leg.columns))
            }
        };
        self.bases
            .clone()
            .or_else(|| self.cores.iter().zip(&self.legs).map(change).collect())
    }

    /// This scheme with its basis changes joined to the cores.
    pub fn in_fixed_basis(self) -> Option<Self> {
        let cores = self
            .basis_changes()?
            .iter()
            .zip(&self.cores)
            .map(|(change, core)| change.then(core))
            .collect();
        Some(Self {
            cores,
            bases: None,
            basis: Basis::Fixed,
            ..self
        })
    }

    /// The scheme and its programs mod 2, without the products that vanish there.
    pub fn mod_two(self) -> Self {
        let legs: Vec<Matrix> = self.legs.iter().map(Matrix::mod_two).collect();
        let live = live_products(&legs);
        if live.len() < self.rank() {
            let live_rows = |leg: &Matrix| Matrix {
                columns: leg.columns,
                rows: live
                    .iter()
                    .map(|&product| leg.rows[product].clone())
                    .collect(),
            };
            return Self::greedy(
                &self.spec,
                Ring::F2,
                legs.iter().map(live_rows).collect(),
                &Clock::endless(),
            );
        }
        let reduced = |circuits: &Vec<Circuit>| {
            circuits
                .iter()
                .map(|circuit| tidy(circuit, Ring::F2))
                .collect()
        };
        Self {
            ring: Ring::F2,
            legs,
            cores: reduced(&self.cores),
            bases: self.bases.as_ref().map(reduced),
            ..self
        }
    }

    /// Whether a lift costs little beside an episode. Its elimination takes the terms times the
    /// signs.
    pub fn is_quick_to_lift(&self) -> bool {
        let weight = |product: usize| {
            self.legs
                .iter()
                .map(|leg| leg.rows[product].terms().len())
                .product::<usize>()
        };
        let signs: usize = self.legs.iter().map(|leg| leg.entries().count()).sum();
        (0..self.rank())
            .map(weight)
            .sum::<usize>()
            .saturating_mul(signs)
            <= MAX_LIFT_WORK
    }

    /// The scheme over `ring`: itself, or its lift if one is found. A leg's program is kept if it
    /// lifts too.
    pub fn in_ring(self, ring: Ring, clock: &Clock) -> Option<Self> {
        if ring == self.ring {
            return Some(self);
        }
        let clock = clock.with_steps(LIFT_STEPS);
        let verified = self.certify(self.basis).ok()?;
        let Ok(Signs::Found(legs)) = lift_scheme(&verified, &clock) else {
            return None;
        };
        let lifted = |(program, leg): (&LegProgram, &Matrix)| {
            let program = match lift_by_backtracking(program, leg, &clock) {
                Signs::Found(signed) => signed,
                _ => plain(greedy_circuit(leg, &clock)),
            };
            (
                program
                    .basis
                    .unwrap_or_else(|| Circuit::identity(leg.columns)),
                program.core,
            )
        };
        let (bases, cores) = Plan::of(&verified, verified.basis())
            .legs
            .iter()
            .zip(&legs)
            .map(lifted)
            .unzip();
        Some(Self {
            ring,
            legs,
            cores,
            bases: (self.basis == Basis::Free).then_some(bases),
            ..self
        })
    }

    /// A scheme mod 2 over Z, with any small coefficients, if Hensel lifting finds one at once.
    pub fn with_integers(&self, clock: &Clock, random: &mut Random) -> Option<Self> {
        let Ok(Lifted::Found(legs)) = hensel::lift(
            &self.spec,
            &self.legs,
            Ring::Z,
            &clock.with_steps(HENSEL_TRIES),
            random,
        ) else {
            return None;
        };
        let is_small = legs.iter().flat_map(Matrix::entries).all(|entry| {
            entry
                .to_small_integer()
                .is_some_and(|entry| entry.abs() <= MAX_COEFFICIENT)
        });
        is_small.then(|| Self::greedy(&self.spec, Ring::Z, legs, clock))
    }

    /// The program, if the kernel accepts it. A collision of fingerprints ends here.
    pub fn certify(&self, basis: Basis) -> Result<Verified, Rejection> {
        let singular = || Rejection::FalseBasis("a basis change is not invertible".into());
        let programs = self
            .basis_changes()
            .ok_or_else(singular)?
            .into_iter()
            .zip(self.cores.clone());
        let legs = programs
            .map(|(change, core)| LegProgram {
                basis: (self.basis == Basis::Free).then_some(change),
                core,
            })
            .collect();
        let verified = Plan {
            spec: Spec::clone(&self.spec),
            ring: self.ring,
            basis,
            legs,
        }
        .certify()?;
        verified
            .counted_whole()
            .map(|reason| Rejection::FalseBasis(reason.into()))
            .map_or(Ok(verified), Err)
    }
}

#[cfg(test)]
pub(super) mod tests {
    use fewadds_certificates::Unchecked;

    use super::*;

    /// A certificate that the project ships.
    pub fn known(name: &str) -> Scheme {
        let path = format!(
            "{}/../certificates/known/{name}.json",
            env!("CARGO_MANIFEST_DIR")
        );
        let verified = Unchecked::from_json(&std::fs::read_to_string(path).unwrap())
            .unwrap()
            .check()
            .unwrap();
        Scheme::of(
            &verified,
            &verified.spec().clone().into(),
            Basis::Fixed,
            &Clock::endless(),
        )
        .unwrap()
    }
}
