//! The programs that ship with the binary and those of the user, and the best that they compose to.

mod own;
pub(crate) mod records;

pub(crate) use own::root_of;

use std::path::Path;
use std::sync::OnceLock;

use fewadds_certificates::bound::Bound;
use fewadds_certificates::limits::{CERTIFICATE_WORK, LONG_EXHAUSTION, Work};
use fewadds_certificates::{Basis, Matrix, Provenance, Ring, Spec, Tensor, Unchecked, Verified};
use fewadds_readers::{Error, ErrorKind, Result};
use fewadds_solvers::{
    AtlasQuery, Budget, Composition, Cost, Method, Objective, OptimizeOptions, Settings, construct,
    optimize_with,
};
use rayon::prelude::*;

const SHIPPED: &[&str] = include!(concat!(env!("OUT_DIR"), "/known.rs"));
/// The steps that shorten a user's scheme, once it is a part of a result.
const SHORTENING_STEPS: u64 = 300_000;

/// Whether two schemes have the same products, or two plain matrices the same rows.
pub(crate) fn is_same_up_to_signs(legs: &[Matrix], others: &[Matrix]) -> bool {
    legs.iter().zip(others).all(|(leg, other)| {
        let mut pairs = leg.rows.iter().zip(&other.rows);
        leg.rows.len() == other.rows.len()
            && pairs.all(|(row, other)| row == other || *row == other.negated())
    })
}

/// Whether a program for `spec` can be a part of one for `tensor`.
pub(crate) fn serves_tensor(spec: &Spec, tensor: &Tensor) -> bool {
    spec.tensor()
        .is_some_and(|own| own == tensor || (own.is_of_polynomials() && tensor.is_of_polynomials()))
}

/// The lines of `known`, checked over `ring` and counted in `basis`.
fn taken_over(ring: Ring, basis: Basis, known: Verified) -> Result<Verified> {
    // That check may be long, and a program over Z needs none to hold over Q.
    let is_in_ring = known.ring() == ring || ring == Ring::Q;
    if is_in_ring && known.basis() == basis {
        return Ok(known);
    }
    let mut program = known.program().clone();
    program.core = (basis == Basis::Free).then(|| program.core_lines());
    let checked = Verified::new(known.spec().clone(), ring, program)?;
    Ok(checked.with_provenance(known.provenance().clone()))
}

struct Entry {
    program: Verified,
    /// The lower bounds that a shipped certificate states. They are not checked yet.
    bounds: Vec<Bound>,
    /// For a scheme that came as no certificate, the short program that it gets when it is used.
    shortened: Option<OnceLock<Verified>>,
}

impl Entry {
    fn of(program: Verified) -> Self {
        Self {
            program,
            bounds: Vec::new(),
            shortened: None,
        }
    }

    /// The shipped certificate `text`, if it is of use.
    fn shipped(text: &str, is_of_use: impl Fn(&Spec) -> bool) -> Result<Option<Self>> {
        let certificate = Unchecked::from_json(text)?;
        if !is_of_use(&certificate.spec) {
            return Ok(None);
        }
        let mut program = Verified::new(certificate.spec, certificate.ring, certificate.program)?;
        if certificate.wires.is_some() {
            program = program.in_place()?;
        }
        Ok(Some(Self {
            bounds: certificate.bounds,
            ..Self::of(program)
        }))
    }

    fn at_its_shortest(&self, basis: Basis) -> &Verified {
        let Some(shortened) = &self.shortened else {
            return &self.program;
        };
        shortened.get_or_init(|| {
            let settings = Settings {
                basis,
                budget: Budget::of_steps(SHORTENING_STEPS),
                seed: 0,
                threads: 1,
            };
            let found = optimize_with(
                &self.program,
                OptimizeOptions::of(Method::Local),
                &settings,
                &(),
            );
            found.map_or_else(|_| self.program.clone(), |found| found.best)
        })
    }
}

/// Checked programs to compose others of.
pub(crate) struct Atlas {
    entries: Vec<Entry>,
    /// A warning for each of the user's files that has failed.
    pub left_out: Vec<String>,
}

impl Atlas {
    /// The shipped programs and the user's `own`, as far as they are of use.
    pub fn open(own: Option<&Path>, is_of_use: impl Fn(&Spec) -> bool + Sync) -> Result<Self> {
        let mut atlas = Self {
            entries: Vec::new(),
            left_out: Vec::new(),
        };
        let shipped = SHIPPED
            .par_iter()
            .map(|text| Entry::shipped(text, &is_of_use));
        for entry in shipped.collect::<Vec<_>>() {
            atlas.entries.extend(entry?);
        }
        for read in own::entries(own, &is_of_use)? {
            match read {
                Ok(entry) => atlas.entries.push(entry),
                Err(warning) => atlas.left_out.push(warning),
            }
        }
        Ok(atlas)
    }

    pub fn add(&mut self, program: Verified) {
        self.entries.push(Entry::of(program));
    }

    /// The best program for a shape. Its provenance says how it was built.
    pub fn best(&self, query: AtlasQuery) -> Result<Verified> {
        let mut known: Vec<&Verified> = self.entries.iter().map(|entry| &entry.program).collect();
        loop {
            let composition = Composition::best(&known, query)?;
            let mut has_changed = false;
            for part in composition.parts() {
                let shortest = self.entries[part].at_its_shortest(query.basis);
                has_changed |= !std::ptr::eq(shortest, known[part]);
                known[part] = shortest;
            }
            if !has_changed {
                return Ok(composition.build()?);
            }
        }
    }

    /// The best known program for a plain matrix.
    pub fn best_layer(&self, spec: &Spec, ring: Ring, objective: Objective) -> Result<Verified> {
        let mut known = Vec::new();
        for entry in &self.entries {
            let program = entry.at_its_shortest(Basis::Fixed);
            let is_of_kind =
                program.basis() == Basis::Fixed && program.wires().is_some() == objective.in_place;
            if program.spec() == spec && program.ring() == ring && is_of_kind {
                known.push(program);
            }
        }
        let depth = |program: &Verified| objective.depth_of(program);
        let [kind, measure] = if objective.in_place {
            ["program in place", "depth in layers"]
        } else {
            ["program", "depth"]
        };
        let cause = match known.iter().map(|program| depth(program)).min() {
            Some(least) => {
                format!("the least {measure} that the atlas knows for this matrix is {least}")
            }
            None => format!("the atlas has no {kind} for this matrix over {ring}"),
        };
        known.retain(|program| depth(program) <= objective.max_depth.unwrap_or(usize::MAX));
        let best = known
            .into_iter()
            .min_by_key(|program| (program.counts().additions, depth(program)));
        let best = best.ok_or_else(|| {
            Error::new(
                ErrorKind::Undecided,
                cause + "; `optimize` searches for one",
            )
        })?;
        let parts = format!("the known circuit of {measure} {}", depth(best));
        Ok(best.clone().with_provenance(Provenance::of_atlas(&parts)))
    }

    /// The best program for a bilinear map that is no matrix product. It has the fewest gates if that
    /// is the `cost`, else the fewest operations within `rank`, and otherwise the lowest rank.
    pub fn best_of(
        &self,
        tensor: &Tensor,
        rank: Option<usize>,
        ring: Ring,
        basis: Basis,
        cost: Cost,
    ) -> Result<Verified> {
        let spec = Spec::Tensor(tensor.clone());
        let mut candidates = Vec::new();
        let mut parts = Vec::new();
        for entry in &self.entries {
            if entry.program.spec() != &spec {
                parts.push(&entry.program);
            } else if [Ring::Z, ring].contains(&entry.program.ring()) {
                let program = entry.at_its_shortest(basis);
                let name = format!("{spec}:{}", program.counts().rank);
                candidates.push(program.clone().with_provenance(Provenance::of_atlas(&name)));
                parts.push(program);
            }
        }
        if !tensor.is_binary() || ring == Ring::F2 {
            candidates.extend(construct(&parts, tensor, ring, cost, rank)?);
        }
        let mut known = Vec::new();
        for candidate in candidates {
            known.push(taken_over(ring, basis, candidate)?);
        }

        let undecided = |cause: String| Error::new(ErrorKind::Undecided, cause);
        let lowest = known.iter().map(|program| program.counts().rank).min();
        let lowest = lowest.ok_or_else(|| {
            undecided(format!("the atlas has no program for {spec} over {ring}; it builds products of polynomials of up to 64 terms, and a search from the naive scheme finds others"))
        })?;
        let (measure, most_rank) = match cost {
            Cost::Gates => (Cost::Gates, rank.unwrap_or(usize::MAX)),
            _ => (Cost::Operations, rank.unwrap_or(lowest)),
        };
        known.retain(|program| program.counts().rank <= most_rank);
        let best = known
            .into_iter()
            .min_by_key(|program| measure.of(program.counts()));
        best.ok_or_else(|| {
            undecided(format!(
                "the lowest rank that the atlas knows for {spec} is {lowest}"
            ))
        })
    }

    /// The bounds that are stated for the products of `program`, if a shipped one has just those.
    fn bounds_for(&self, program: &Verified) -> &[Bound] {
        for Entry {
            program: known,
            bounds,
            ..
        } in &self.entries
        {
            let is_same_goal = known.spec() == program.spec()
                && known.basis() == program.basis()
                && known.ring() == program.ring();
            if is_same_goal
                && !bounds.is_empty()
                && is_same_up_to_signs(known.legs(), program.legs())
            {
                return bounds;
            }
        }
        &[]
    }

    /// The lower bound that a shipped certificate states for the products of `program`.
    pub fn stated_bound(&self, program: &Verified) -> Option<usize> {
        let bounds = self.bounds_for(program);
        let highest = |leg: usize| {
            let claims = bounds.iter().filter_map(|bound| bound.legs.get(leg));
            claims.map(|claim| claim.additions).max()
        };
        (0..3).map(highest).sum()
    }

    /// `program` with the bounds that are shipped for its products. Long proofs are put off.
    pub fn with_bounds(&self, mut program: Verified) -> Result<Verified> {
        let work = &mut Work::new(CERTIFICATE_WORK).putting_off_above(LONG_EXHAUSTION);
        for bound in self.bounds_for(&program) {
            program = program.with_bound_within(bound.clone(), work)?;
        }
        Ok(program)
    }
}
