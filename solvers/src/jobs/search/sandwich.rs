//! The cheapest basis changes for a free-basis scheme, with shears allowed.
//!
//! A shear leaves the cores alone and changes only the entries that the basis changes start from.
//! So the basis changes take a fixed-basis walk of their own, while the cores swap generators.

use fewadds_certificates::{Basis, Ring};

use super::products::Products;
use super::scheme::Scheme;
use super::walk::{Rules, Walk};
use crate::methods::local::try_generator_swap;
use crate::methods::value_set::{Heat, ValueSet};
use crate::support::arithmetic::{Arithmetic, Integers, ModTwo, Rationals};
use crate::support::clock::Clock;
use crate::support::random::Random;
use crate::support::tuning::sandwich::{COLD, HOT};

/// `scheme` or a shear of it, with its basis changes. A step of the clock is one swap and one
/// shear.
pub(super) fn cheapen_basis_changes(
    scheme: &Scheme,
    ternary: bool,
    clock: &Clock,
    random: &mut Random,
) -> Option<Scheme> {
    match scheme.ring {
        Ring::F2 => cheapen::<ModTwo>(scheme, ternary, clock, random),
        Ring::Q => cheapen::<Rationals>(scheme, ternary, clock, random),
        Ring::Z => cheapen::<Integers>(scheme, ternary, clock, random),
    }
}

fn cheapen<A: Arithmetic>(
    scheme: &Scheme,
    ternary: bool,
    clock: &Clock,
    random: &mut Random,
) -> Option<Scheme> {
    let products = Products::<A>::new(&scheme.spec, &scheme.legs, 0, random);
    let (mut changes, generators) = Walk::new(
        products.clone(),
        &scheme.basis_changes()?,
        Basis::Fixed,
        random,
    )?;
    let mut cores =
        Walk::with_inputs(products, &scheme.cores, &generators, Basis::Fixed, random)?.0;
    let cost = |cores: &Walk<A>, changes: &Walk<A>| {
        (
            ternary && changes.products.wide > 0,
            cores.tall_additions(),
            changes.tall_additions(),
        )
    };
    let save = |cores: &Walk<A>, changes: &Walk<A>| {
        (
            changes.products.clone(),
            cores.sets.each_ref().map(ValueSet::snapshot),
            changes.sets.each_ref().map(ValueSet::snapshot),
        )
    };
    let mut best_cost = cost(&cores, &changes);
    let mut best = save(&cores, &changes);
    for step in
        (0..clock.steps_left()).take_while(|step| !(step.is_multiple_of(64) && clock.expired()))
    {
        let rules = Rules {
            counts_products: false,
            temperature: HOT - (HOT - COLD) * step as f64 / clock.steps_left() as f64,
            ternary,
            max_growth: None,
            split_below: 0,
            heat: Heat::default(),
        };
        let leg = random.below(3);
        try_generator_swap(
            &mut cores.sets[leg],
            &mut changes.sets[leg],
            random.allowance(rules.temperature),
            random,
        );
        changes.try_shear(&rules, random.allowance(rules.temperature), random);
        if cost(&cores, &changes) < best_cost {
            best_cost = cost(&cores, &changes);
            best = save(&cores, &changes);
        }
    }
    let (products, cores, changes) = best;
    let circuits = |leg: usize| {
        let generators = cores[leg].generators();
        (
            cores[leg].circuit(&generators, &products.rows[leg]),
            changes[leg].circuit(&products.entries[leg], &generators),
        )
    };
    let (cores, bases) = (0..3).map(circuits).unzip();
    Some(Scheme {
        spec: scheme.spec.clone(),
        ring: scheme.ring,
        legs: products.legs(),
        cores,
        bases: Some(bases),
        basis: Basis::Free,
    })
}
