//! What is said about a checked program: as text for people, and as one JSON object for scripts.

mod claims;
mod text;

pub(crate) use claims::scope_of;
use claims::{describe_no_lift, note_on_right_shifts, notes_on_bound};
use fewadds_certificates::bound::Evidence;
use fewadds_certificates::lift::NoLiftProof;
use fewadds_certificates::{Basis, Leg, Ring, Tensor, Verified};
use fewadds_readers::{Checked, Diagnosis, Error, Format};
use fewadds_solvers::{Cost, Growth};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::shared::atlas::records::published_count;

/// What a report calls the start that the atlas gives a search.
pub(crate) const ATLAS: &str = "the atlas";

/// The facts about one input. Its fields are the keys of `--json`, and every line has them all.
///
/// ```
/// let outcome = fewadds::Job::default().run(fewadds::command::Verify::new("@winograd"))?;
/// assert_eq!(outcome.report.leading_coefficient, Some(6.0));
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Report {
    /// The name of the input.
    pub input: String,
    /// Whether the kernel accepted the program and every claim about it.
    pub valid: bool,
    /// Where the program is valid.
    pub ring: Option<Ring>,
    /// `[n, m, p]`, for a scheme.
    pub shape: Option<[usize; 3]>,
    /// The name of the bilinear map, where that is no matrix product.
    pub tensor: Option<String>,
    /// The number of products, for a scheme.
    pub rank: Option<usize>,
    /// The basis model.
    pub basis: Option<Basis>,
    /// Additions in the core.
    pub additions: Option<usize>,
    /// Negations in the core.
    pub negations: Option<usize>,
    /// Scalings in the core.
    pub scalings: Option<usize>,
    /// Additions and scalings in the core.
    pub operations: Option<usize>,
    /// Products and additions in the core, for a scheme.
    pub gates: Option<usize>,
    /// The scalings of a plain matrix, where they are all by powers of 2.
    pub shifts: Option<usize>,
    /// For the cost adders, the sum of their widths.
    pub adder_bits: Option<u64>,
    /// The bits of a signed input, for which those are counted.
    pub input_bits: Option<u32>,
    /// The most additions on a path through the core of any leg.
    pub depth: Option<usize>,
    /// For a program in place, the layers in each of which a wire takes part in one step.
    pub layers: Option<usize>,
    /// For such a program, the wire on which each output ends.
    pub output_wires: Vec<usize>,
    /// Σ ‖u‖₂‖v‖₂‖w‖₂ over the products, for a scheme over Z or Q.
    pub growth: Option<f64>,
    /// The largest Σ ‖u‖₁‖v‖₁|wₖ| over its outputs k.
    pub growth_max: Option<f64>,
    /// Additions in the basis changes.
    pub basis_additions: Option<usize>,
    /// The proved lower bound on `additions`.
    pub lower_bound: Option<usize>,
    /// Whether the program meets its lower bound.
    pub optimal: bool,
    /// `additions` less `lower_bound`.
    pub gap: Option<usize>,
    /// The programs that the lower bound is about.
    pub scope: Option<String>,
    /// The primes mod which those programs must reduce.
    pub primes: Vec<u8>,
    /// Whether they are those of the whole orbit, and not only of these products.
    pub orbit: bool,
    /// The counts of each leg.
    pub legs: Vec<LegReport>,
    /// `[rows, columns]`, for a plain matrix.
    pub matrix: Option<[usize; 2]>,
    /// The denominators that a program over Q needs.
    pub denominators: Vec<String>,
    /// log_k(rank), for a square shape.
    pub exponent: Option<f64>,
    /// 1 + additions / (rank − k²), for a square shape.
    pub leading_coefficient: Option<f64>,
    /// The leading coefficient with the scalings counted too, where there are any.
    pub leading_coefficient_with_scalings: Option<f64>,
    /// What is proved to have no lift.
    pub no_lift: Option<String>,
    /// The signed rows that a program is proved not to reach.
    pub no_lift_rows: Vec<String>,
    /// The additions of the program that a job started from.
    pub input_additions: Option<usize>,
    /// The basis model in which those were counted.
    pub input_basis: Option<Basis>,
    /// Whether the program is one of the atlas, or descends from one.
    pub from_atlas: bool,
    /// The start that the result of a search descends from.
    pub start: Option<String>,
    /// The additions that the caller's own starts reached, where the atlas's won.
    pub own_additions: Option<usize>,
    /// The additions over F2, where a job searched there and then lifted.
    pub f2_additions: Option<usize>,
    /// The fewest published additions for this shape, rank, ring and basis model.
    pub published_additions: Option<usize>,
    /// Who has published them, and when.
    pub published_source: Option<String>,
    /// Where the certificate was saved.
    pub output: Option<String>,
    /// The format that the input was read as.
    pub format: Option<String>,
    /// The function or the module that was checked, where the input is code.
    pub function: Option<String>,
    /// What the input left open, each with the flag that settles it.
    pub guesses: Vec<String>,
    /// What else the reader should know.
    pub notes: Vec<String>,
    /// Why the input is not valid.
    pub error: Option<String>,
    /// If the program is wrong: where, and how to mend it. Its fields are keys too.
    #[serde(flatten)]
    pub diagnosis: Diagnosis,
}

/// The counts of one leg, as in [`Report`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LegReport {
    /// The leg.
    pub leg: Leg,
    /// Additions in the core.
    pub additions: usize,
    /// Negations in the core.
    pub negations: usize,
    /// Scalings in the core.
    pub scalings: usize,
    /// The most additions on a path through the core.
    #[serde(default)]
    pub depth: Option<usize>,
    /// Additions in the basis change.
    pub basis_additions: usize,
    /// Negations in the basis change.
    pub basis_negations: usize,
    /// Scalings in the basis change.
    pub basis_scalings: usize,
    /// The proved lower bound on `additions`.
    pub lower_bound: Option<usize>,
    /// The kind of evidence for it.
    pub evidence: Option<String>,
    /// The prime mod which it is proved.
    #[serde(default)]
    pub prime: Option<u8>,
}

impl Report {
    /// The report on a checked program.
    pub fn new(input: &str, verified: &Verified) -> Self {
        let counts = verified.counts();
        let bound = verified.proved_bound();
        let shape = verified.spec().shape();
        let bound = bound.as_ref();
        let side = shape
            .map(|shape| shape.dimensions())
            .filter(|&[n, m, p]| n == m && m == p && n > 1)
            .map(|sides| sides[0] as f64);
        let rounded = |x: f64| (x * 1e9).round() / 1e9;
        let coefficient =
            |count: usize| side.map(|k| rounded(1.0 + count as f64 / (counts.rank as f64 - k * k)));
        let depths = verified.depths();
        let growth = Growth::of(verified);
        let report = Self {
            input: input.into(),
            valid: true,
            ring: Some(verified.ring()),
            shape: shape.map(|shape| shape.dimensions()),
            tensor: verified.spec().tensor().map(label),
            rank: verified.spec().is_bilinear().then_some(counts.rank),
            basis: Some(verified.basis()),
            additions: Some(counts.additions),
            negations: Some(counts.negations),
            scalings: Some(counts.scalings),
            operations: Some(counts.additions + counts.scalings),
            gates: verified
                .spec()
                .is_bilinear()
                .then_some(Cost::Gates.of(counts)),
            shifts: verified.shifts_and_adders().map(|_| counts.scalings),
            depth: depths.into_iter().max(),
            layers: verified.wires().map(|wires| wires.layers),
            output_wires: verified
                .wires()
                .map_or(Vec::new(), |wires| wires.outputs.clone()),
            growth: growth.map(|growth| rounded(growth.total)),
            growth_max: growth.map(|growth| rounded(growth.largest)),
            basis_additions: Some(counts.basis_additions),
            lower_bound: bound.map(|bound| bound.additions),
            optimal: verified.is_optimal(),
            gap: bound.map(|bound| counts.additions - bound.additions),
            primes: bound
                .iter()
                .flat_map(|bound| &bound.primes)
                .map(|&prime| prime as u8)
                .collect(),
            orbit: bound.is_some_and(|bound| bound.is_for_orbit),
            legs: verified
                .spec()
                .legs()
                .iter()
                .map(|&leg| LegReport::new(verified, leg, depths[leg as usize]))
                .collect(),
            matrix: verified
                .spec()
                .matrix()
                .map(|matrix| [matrix.rows.len(), matrix.columns]),
            denominators: verified
                .denominators()
                .iter()
                .map(ToString::to_string)
                .collect(),
            exponent: side.map(|k| rounded((counts.rank as f64).log(k))),
            leading_coefficient: coefficient(counts.additions),
            leading_coefficient_with_scalings: if counts.scalings > 0 {
                coefficient(counts.additions + counts.scalings)
            } else {
                None
            },
            no_lift: verified
                .no_lift_proof()
                .map(|no_lift| describe_no_lift(no_lift, verified)),
            no_lift_rows: match verified.no_lift_proof() {
                Some(NoLiftProof::ProgramSat { rows, .. }) => rows.clone(),
                _ => Vec::new(),
            },
            from_atlas: verified.provenance().is_from_atlas(),
            notes: notes_on_bound(verified),
            ..Self::default()
        };
        Self {
            scope: bound.map(|_| scope_of(&report)),
            ..report
        }
    }

    /// Adds what `program` takes in hardware, if `input_bits` are given and it has no multiplier.
    pub(crate) fn with_adders(mut self, program: &Verified, input_bits: Option<u32>) -> Self {
        if let Some(input_bits) = input_bits
            && let Some(circuit) = program.shifts_and_adders()
        {
            self.adder_bits = circuit.adder_bits(input_bits);
            self.input_bits = Some(input_bits);
            self.notes.extend(note_on_right_shifts(&circuit));
        }
        self
    }

    /// The report on a checked input.
    pub(crate) fn on_input(input: &Checked) -> Self {
        Self::on_result(input, &input.verified)
    }

    /// The report on a `result` that was made from `input`.
    pub(crate) fn on_result(input: &Checked, result: &Verified) -> Self {
        let mut report = Self::new(&input.name, result);
        report.format = input.format.map(Format::name);
        report.function = input.function.clone();
        report.guesses = input.guesses.clone();
        if let Some(published) = published_count(result) {
            report.published_additions = Some(published.additions);
            report.published_source = Some(published.source.into());
        }
        report.notes.splice(..0, input.notes.iter().cloned());
        report
    }

    /// The report on an input that was refuted, or could not be used.
    pub fn failed(input: &str, error: &Error) -> Self {
        Self {
            input: input.into(),
            error: Some(error.summary()),
            diagnosis: error.diagnosis().cloned().unwrap_or_default(),
            ..Self::default()
        }
    }

    /// The report as one line of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("every key is a string")
    }

    /// The report as JSON, with the keys of `more` after its own.
    pub(crate) fn to_json_with(&self, more: &impl Serialize) -> String {
        #[derive(Serialize)]
        struct Both<'a, More> {
            #[serde(flatten)]
            report: &'a Report,
            #[serde(flatten)]
            more: &'a More,
        }
        serde_json::to_string(&Both { report: self, more }).expect("every key is a string")
    }

    /// The shape and rank, such as `3x3x3:23`, or the sides of a plain matrix.
    pub(crate) fn problem(&self) -> String {
        let spec = self
            .shape
            .map(|[n, m, p]| format!("{n}x{m}x{p}"))
            .or(self.tensor.clone());
        match (spec.zip(self.rank), self.matrix) {
            (Some((spec, rank)), _) => format!("{spec}:{rank}"),
            (_, Some([rows, columns])) => format!("{rows}x{columns} matrix"),
            _ => String::new(),
        }
    }
}

/// A tensor's name; or its sizes and a hash of its terms, which tells it from others.
pub(crate) fn label(tensor: &Tensor) -> String {
    tensor.name().unwrap_or_else(|| {
        let terms: String = tensor
            .terms()
            .map(|([i, j, k], coefficient)| format!("{i} {j} {k} {coefficient}\n"))
            .collect();
        format!("{tensor}-{:.8x}", Sha256::digest(terms))
    })
}

impl LegReport {
    fn new(verified: &Verified, leg: Leg, depth: usize) -> Self {
        let core = verified.core_tally(leg);
        let basis = verified.basis_tally(leg);
        let (prime, bound) = verified
            .proved_bound()
            .and_then(|bound| bound.legs.get(leg as usize).copied())
            .unzip();
        let of_prime = prime.and_then(|prime| verified.bound_mod(prime));
        let is_eliminated =
            of_prime.is_some_and(|bound| bound.eliminations[leg as usize].is_some());
        let kind = |evidence: &Evidence| match evidence {
            _ if is_eliminated => "elimination",
            Evidence::Counting {} => "counting",
            Evidence::Exhaustion {} => "exhaustion",
            Evidence::Ilp { .. } => "ilp",
            Evidence::Sat { .. } => "sat",
        };
        Self {
            leg,
            additions: core.additions,
            negations: core.negations,
            scalings: core.scalings,
            depth: Some(depth),
            basis_additions: basis.additions,
            basis_negations: basis.negations,
            basis_scalings: basis.scalings,
            lower_bound: bound.map(|bound| bound.additions),
            evidence: bound.map(|bound| kind(&bound.evidence).into()),
            prime: prime.map(|prime| prime as u8),
        }
    }
}
