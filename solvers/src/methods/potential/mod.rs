//! The method of the paper: greedy potential, random basis changes over F2, and lifting.

mod bases;
mod draw;
mod greedy;
mod lanes;
mod whole;

pub use draw::random_basis;
use fewadds_certificates::{Basis, Circuit, Leg, Matrix, Ring, Verified};
pub use greedy::{greedy_potential, greedy_potential_by_definition};
pub use lanes::{InstructionSet, PotentialCounter};
use rustc_hash::FxHashSet;

use crate::methods::signs::{Signs, lift_by_backtracking};
use crate::support::circuits::transpose;
use crate::support::clock::Clock;
use crate::support::failure::Failure;
use crate::support::plan::{Plan, plain};
use crate::support::run::Run;
use crate::support::tuning::potential::{DRAWING_SHARE, LATE_LIFTS, LIFT_STEPS};

/// The weight α of the potential, in millionths, so that scores compare exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alpha(i64);

impl Alpha {
    const ONE: i64 = 1_000_000;

    /// The weight nearest to `alpha`, if that is from 0 to 1000.
    pub fn new(alpha: f64) -> Option<Self> {
        (0.0..=1000.0)
            .contains(&alpha)
            .then(|| Self((alpha * Self::ONE as f64).round() as i64))
    }

    /// The weight as a number.
    pub fn value(self) -> f64 {
        self.0 as f64 / Self::ONE as f64
    }

    #[inline(always)]
    fn score(self, saving: i64, potential: i64) -> i64 {
        saving * Self::ONE + self.0 * potential
    }
}

/// The parameters of the paper's method. The defaults are the paper's α and ρ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PotentialOptions {
    /// The weight of the potential in a candidate's score.
    pub alpha: Alpha,
    /// The chance of a 1 in a random basis, from 0.001 to 0.9.
    pub rho: f64,
    /// The random bases tried for each leg, in a free basis.
    pub bases: u64,
}

impl PotentialOptions {
    /// The values that `rho` may have. Nearer to 0 or 1, invertible matrices are too rare to draw.
    pub const RHO_RANGE: std::ops::RangeInclusive<f64> = 0.001..=0.9;
}

impl Default for PotentialOptions {
    fn default() -> Self {
        Self {
            alpha: Alpha(Alpha::ONE / 5),
            rho: 1.0 / 16.0,
            bases: 16_384,
        }
    }
}

/// How a random basis is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Draw {
    /// As the paper's program does: Bernoulli entries, on the condition that the whole matrix is
    /// invertible.
    #[default]
    Whole,
    /// Vector by vector, each on the condition that it is independent of those before it.
    Stepwise,
}

/// Greedy potential on the leg as it runs, which for W is wide, as in the paper.
fn tall_circuit(matrix: &Matrix, leg: Leg, alpha: Alpha, clock: &Clock) -> Circuit {
    match leg {
        Leg::W => transpose(&greedy::within(&matrix.transposed(), alpha, clock)),
        _ => greedy::within(matrix, alpha, clock),
    }
}

/// The method's program for `input`, and the F2 program that it was lifted from, if it was.
pub(crate) fn run_potential(
    input: &Verified,
    basis: Basis,
    options: &PotentialOptions,
    draw: Draw,
    clock: &Clock,
    run: &mut Run,
) -> Result<(Plan, Option<Plan>), Failure> {
    if !PotentialOptions::RHO_RANGE.contains(&options.rho) {
        return Err(Failure::Unsuitable("rho must be from 0.001 to 0.9".into()));
    }
    if basis == Basis::Free && input.ring() == Ring::Q {
        return Err(Failure::Unsuitable(
            "the basis search runs over F2, which a program over Q does not reduce to; choose the method local"
                .into(),
        ));
    }
    let mut plan = Plan {
        spec: input.spec().clone(),
        ring: input.ring(),
        basis,
        legs: Vec::new(),
    };
    let mut mod_two = Plan {
        ring: Ring::F2,
        ..plan.clone()
    };
    for (leg, matrix) in Leg::ALL.into_iter().zip(input.legs()) {
        let share = clock.share(1.0 / (input.legs().len() - leg as usize) as f64);
        let unchanged = || plain(tall_circuit(matrix, leg, options.alpha, &share));
        if basis == Basis::Fixed {
            plan.legs.push(unchanged());
            continue;
        }
        let fallback = unchanged();
        let reduced = matrix.mod_two();
        let share_of_bases = share
            .share(DRAWING_SHARE)
            .with_steps(clock.steps_left() / input.legs().len() as u64);
        let ranked = bases::rank_bases(&reduced, leg, options, draw, &share_of_bases, run);
        // The count of a small leg is quickly made again; a large one must not hold up a stop.
        let closing = if reduced.rows.len() <= 64 {
            Clock::endless()
        } else {
            share.clone()
        };
        let mut programs = ranked
            .iter()
            .filter_map(|basis| basis.program(&reduced, leg, options.alpha, &closing))
            .peekable();
        mod_two.legs.extend(programs.peek().cloned());
        let mut seen = FxHashSet::default();
        let signed = programs
            .enumerate()
            .take_while(|(tried, program)| {
                program.core.additions() <= fallback.core.additions()
                    && (*tried < LATE_LIFTS || !share.expired())
            })
            .filter(|(_, program)| seen.insert((program.basis.clone(), program.core.clone())))
            .find_map(|(_, program)| match input.ring() {
                Ring::F2 => Some(program),
                _ => match lift_by_backtracking(&program, matrix, &Clock::of_steps(LIFT_STEPS)) {
                    Signs::Found(signed) => Some(signed),
                    _ => None,
                },
            });
        plan.legs.push(signed.unwrap_or(fallback));
    }
    let lifted = basis == Basis::Free && input.ring() != Ring::F2;
    Ok((plan, lifted.then_some(mod_two)))
}
