//! `search`: anneals the products of a scheme and its program together.

mod depth;
mod descent;
mod episode;
mod gauge;
mod kick;
mod products;
mod regime;
mod rounds;
mod sandwich;
mod scheme;
mod shared;
mod walk;
mod worker;

use std::sync::Arc;

use fewadds_certificates::{Basis, Prime, Ring, Shape, Spec, Verified};
use rounds::SchemeSearch;
use scheme::Scheme;
pub use scheme::check_start;
use shared::{Shared, Traced};

use super::polynomials::starts_for;
use crate::methods::karatsuba::karatsuba_schemes;
use crate::support::bit_scheme::BitScheme;
use crate::support::budget::Observer;
use crate::support::clock::Clock;
use crate::support::criteria::Criteria;
use crate::support::failure::Failure;
use crate::support::objective::Cost;
use crate::support::plan::check_basis;
use crate::support::run::{Run, Settings};
use crate::support::sides::sorted;
use crate::support::tuning::polynomials::{STARTS, STARTS_FOR_GATES};
use crate::support::tuning::search::{DEFAULT_SECONDS, GATES_MARGIN};

/// The options of [`search_with`].
#[derive(Clone, Debug, Default)]
pub struct SearchOptions {
    /// Stop on reaching so few additions.
    pub target: Option<usize>,
    /// Keep the legs in {−1, 0, 1}.
    pub ternary: bool,
    /// Descend to this rank first, for which starts of other shapes help too. Without it, the
    /// lowest rank of the starts is kept.
    pub rank: Option<usize>,
    /// Turn the starts into this shape. Without it, the first start's shape is kept.
    pub shape: Option<Shape>,
    /// Pass up to so many distinct schemes to [`Observer::passed`].
    pub collect: usize,
}

impl SearchOptions {
    /// Whether `program` is within `criteria`, and ternary if it must be.
    pub fn allow(&self, program: &Verified, criteria: Criteria) -> bool {
        criteria.are_met_by(program)
            && (!self.ternary || program.legs().iter().all(|leg| leg.is_ternary()))
    }

    /// Whether there is a target, and `best` meets it.
    fn is_reached_by(&self, best: Option<&Verified>, criteria: Criteria) -> bool {
        best.zip(self.target)
            .is_some_and(|(best, target)| criteria.cost.of(best.counts()) <= target)
    }
}

/// The result of [`search_with`].
#[derive(Clone, Debug)]
pub struct SearchResult {
    /// The shortest program at the rank of the search, or below it.
    pub best: Verified,
    /// The shortest program at the lowest rank below that of the search, if there was one.
    pub lower_rank: Option<Verified>,
}

/// The starts that algebra gives for a tensor: within `rank`, or with none for the fewest gates.
fn constructed(
    spec: &Arc<Spec>,
    ring: Ring,
    basis: Basis,
    rank: Option<usize>,
    clock: &Clock,
) -> Vec<Scheme> {
    let Some(tensor) = spec.tensor() else {
        return Vec::new();
    };
    let mut schemes = Vec::new();
    let mut programs = Vec::new();
    if let Some(rank) = rank {
        for legs in karatsuba_schemes(tensor, ring, rank) {
            schemes.push(Scheme::greedy(spec, ring, legs, clock));
        }
        schemes.retain(Scheme::is_ternary);
        programs.extend(starts_for(
            tensor,
            ring,
            Cost::Additions,
            Some(rank),
            STARTS,
        ));
    } else {
        programs.extend(starts_for(
            tensor,
            ring,
            Cost::Gates,
            None,
            STARTS_FOR_GATES,
        ));
    }
    // One with large coefficients is no start.
    for scheme in programs
        .iter()
        .flat_map(|program| Scheme::of(program, spec, basis, clock))
    {
        schemes.push(Scheme { ring, ..scheme });
    }
    schemes
}

/// The fewest additions found for any scheme that flips, shears and splits reach from `starts`.
///
/// A step is one move of the scheme, or a hundred flips that carry no program.
///
/// The program is judged by `criteria`, whose cost the target counts. Its provenance has the digest
/// of the start that it descends from.
pub fn search_with(
    starts: &[Verified],
    options: &SearchOptions,
    criteria: Criteria,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<SearchResult, Failure> {
    if criteria.in_place {
        let cause = "a program in place is for a plain matrix, which `optimize` takes";
        return Err(Failure::Unsuitable(cause.into()));
    }
    for start in starts {
        criteria.check_cost(start, settings.basis)?;
    }
    let counts_products = criteria.cost == Cost::Gates;
    if counts_products && (options.rank.is_some() || criteria.max_depth.is_some()) {
        let cause = "a search for gates leaves the rank and the depth free; at a given rank, the cost additions does the same";
        return Err(Failure::Unsuitable(cause.into()));
    }
    if let Some(limit) = criteria.max_depth {
        return depth::search_within(starts, options, criteria, limit, settings, observer);
    }
    let first = starts
        .first()
        .ok_or(Failure::Unsuitable("search needs a start".into()))?;
    for start in starts {
        check_start(start)?;
    }
    let spec = Arc::new(
        options
            .shape
            .map_or_else(|| first.spec().clone(), Spec::from),
    );
    check_basis(first, settings.basis)?;
    let clock = settings.budget.start(DEFAULT_SECONDS);
    let ring = if starts.iter().any(|start| start.ring() == Ring::Q) {
        Ring::Q
    } else {
        first.ring()
    };
    // A descent can use a start of any shape.
    let as_other = |start: &Verified| {
        let is_other =
            sorted(start.spec().shape()?.dimensions()) != sorted(spec.shape()?.dimensions());
        if is_other && options.rank.is_some() {
            BitScheme::of(start.spec(), start.legs())
        } else {
            None
        }
    };
    let mut others = Vec::new();
    let mut schemes = Vec::new();
    for (origin, start) in starts.iter().enumerate() {
        if let Some(other) = as_other(start) {
            others.push(other);
            continue;
        }
        let mut scheme = Scheme::of(start, &spec, settings.basis, &clock)?;
        scheme.ring = ring;
        schemes.push(Traced { scheme, origin });
    }
    if starts
        .iter()
        .any(|start| (start.ring() == Ring::F2) != (ring == Ring::F2))
    {
        return Err(Failure::Unsuitable(
            "the starts are over different rings; take them all over the ring F2, or lift those over F2"
                .into(),
        ));
    }
    let mut rank = schemes
        .iter()
        .map(|start| start.scheme.rank())
        .chain(options.rank)
        .min()
        .unwrap_or(0);
    let is_concise = spec
        .tensor()
        .is_none_or(|tensor| tensor.is_concise(Prime::Two));
    if let Some(least) = spec
        .sizes()
        .into_iter()
        .max()
        .filter(|&least| rank < least && is_concise)
    {
        return Err(Failure::Unsuitable(format!(
            "no {spec} scheme has a rank below {least}"
        )));
    }
    if criteria.max_growth.is_some() && spec.shape().is_none() {
        return Err(Failure::Unsuitable(
            "only a matrix product has a growth factor".into(),
        ));
    }
    if criteria.max_growth.is_some() && ring == Ring::F2 {
        return Err(Failure::Unsuitable(
            "a scheme mod 2 has no rounding error, and so no growth to limit".into(),
        ));
    }
    if counts_products || schemes.iter().all(|start| start.scheme.rank() > rank) {
        let most_rank = (!counts_products).then_some(rank);
        let mut built = constructed(&spec, ring, settings.basis, most_rank, &clock);
        built.retain(|scheme| !options.ternary || scheme.is_ternary());
        schemes.extend(built.into_iter().map(|scheme| Traced { scheme, origin: 0 }));
    }
    if counts_products {
        let gates = |start: &Traced| start.scheme.length() + start.scheme.rank();
        schemes.sort_by_key(gates);
        let least = gates(&schemes[0]);
        schemes.retain(|start| gates(start) <= least + least / GATES_MARGIN);
        rank = schemes[0].scheme.rank();
    }
    if ring == Ring::Q
        && (options.ternary || schemes.iter().all(|start| start.scheme.rank() > rank))
    {
        return Err(Failure::Unsuitable(
            "over Q a search neither lowers the rank nor keeps the legs ternary, so ask for neither".into(),
        ));
    }
    let shared = Shared {
        spec,
        max_growth: criteria.max_growth,
        ring,
        basis: settings.basis,
        ternary: options.ternary,
        rank,
        counts_products,
        starts: schemes,
        best: None,
        samples_wanted: options.collect,
    };
    let mut run = Run::new(settings, observer);
    run.criteria = criteria;
    SchemeSearch::new(shared, options, starts, settings.basis, run).run(others, &clock)
}
