//! What is said about a checked program: as text for people, and as one JSON object for scripts.

use std::fmt;

use fewadds_certificates::bound::Evidence;
use fewadds_certificates::lift::NoLift;
use fewadds_certificates::{Basis, Leg, Problem, Ring, Verified};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::error::printable;

const SCOPE: &str = "these products, each leg as a linear program that reduces mod 2; not other schemes, nor programs that divide by 2";
const MATRIX_SCOPE: &str = "linear programs for this matrix that reduce mod 2; not programs that divide by 2";

/// The facts about one input. Its fields are the keys of `--json`; those with no value are null.
///
/// ```
/// let verified = fewadds::verify(&fewadds::read("@winograd")?)?;
/// assert_eq!(fewadds::Report::new("@winograd", &verified).leading_coefficient, Some(6.0));
/// # Ok::<(), fewadds::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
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
    /// Additions in the basis changes.
    pub basis_additions: Option<usize>,
    /// The proved lower bound on `additions`.
    pub lower_bound: Option<usize>,
    /// Whether the program meets its lower bound.
    pub optimal: bool,
    /// `additions` less `lower_bound`.
    pub gap: Option<usize>,
    /// The programs that the lower bound is about.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scope: Option<String>,
    /// The counts of each leg.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub legs: Vec<LegReport>,
    /// `[rows, columns]`, for a plain matrix.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub matrix: Option<[usize; 2]>,
    /// The denominators that a program over Q needs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub denominators: Vec<String>,
    /// log_k(rank), for a square shape.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exponent: Option<f64>,
    /// 1 + additions / (rank − k²), for a square shape.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub leading_coefficient: Option<f64>,
    /// What is proved to have no lift.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub no_lift: Option<String>,
    /// The additions of the program that a job started from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub input_additions: Option<usize>,
    /// The additions over F2, where a job searched there and then lifted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub f2_additions: Option<usize>,
    /// Where the certificate was saved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub output: Option<String>,
    /// What else the reader should know.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Why the input is not valid.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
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
}

impl Report {
    /// The report on a checked program.
    pub fn new(input: &str, verified: &Verified) -> Self {
        let (counts, bound, shape) = (verified.counts(), verified.lower_bound(), verified.problem().shape());
        let side = shape
            .map(|shape| shape.dimensions())
            .filter(|&[n, m, p]| n == m && m == p && n > 1)
            .map(|sides| sides[0] as f64);
        let rounded = |x: f64| (x * 1e9).round() / 1e9;
        Self {
            input: input.into(),
            valid: true,
            ring: Some(verified.ring()),
            shape: shape.map(|shape| shape.dimensions()),
            rank: shape.map(|_| counts.rank),
            basis: Some(verified.basis()),
            additions: Some(counts.additions),
            negations: Some(counts.negations),
            scalings: Some(counts.scalings),
            basis_additions: Some(counts.basis_additions),
            lower_bound: bound.map(|bound| bound.additions),
            optimal: verified.is_optimal(),
            gap: bound.map(|bound| counts.additions - bound.additions),
            scope: bound.map(|_| if shape.is_some() { SCOPE } else { MATRIX_SCOPE }.into()),
            legs: verified.problem().legs().iter().map(|&leg| LegReport::new(verified, leg)).collect(),
            matrix: if let Problem::Matrix(matrix) = verified.problem() {
                Some([matrix.rows.len(), matrix.columns])
            } else {
                None
            },
            denominators: verified.denominators().iter().map(ToString::to_string).collect(),
            exponent: side.map(|k| rounded((counts.rank as f64).log(k))),
            leading_coefficient: side
                .map(|k| rounded(1.0 + counts.additions as f64 / (counts.rank as f64 - k * k))),
            no_lift: verified.no_lift().map(describe_no_lift),
            ..Self::default()
        }
    }

    /// The report on an input that was refuted, or could not be used.
    pub fn failed(input: &str, error: &Error) -> Self {
        Self { input: input.into(), error: Some(error.summary()), ..Self::default() }
    }

    /// The report as one line of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("every key is a string")
    }

    /// The same, with the keys of `more` after its own.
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
        match (self.shape.zip(self.rank), self.matrix) {
            (Some(([n, m, p], rank)), _) => format!("{n}x{m}x{p}:{rank}"),
            (_, Some([rows, columns])) => format!("{rows}x{columns} matrix"),
            _ => String::new(),
        }
    }
}

impl LegReport {
    fn new(verified: &Verified, leg: Leg) -> Self {
        let (core, basis) = (verified.core_tally(leg), verified.basis_tally(leg));
        let bound = verified.lower_bound().map(|bound| &bound.legs[leg as usize]);
        let kind = |evidence: &Evidence| match evidence {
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
            basis_additions: basis.additions,
            basis_negations: basis.negations,
            basis_scalings: basis.scalings,
            lower_bound: bound.map(|bound| bound.additions),
            evidence: bound.map(|bound| kind(&bound.evidence).into()),
        }
    }
}

fn describe_no_lift(no_lift: &NoLift) -> String {
    const SCHEME: &str = "no scheme with entries ±1 on this support holds over Z";
    match no_lift {
        NoLift::SchemeParity { equations } => {
            format!("{SCHEME}: the parities of {} Brent equations sum to 0 = 1", equations.len())
        }
        NoLift::SchemeSat { lrat } => format!("{SCHEME}: an LRAT proof of {} steps", lrat.len()),
        NoLift::ProgramSat { leg, lrat, .. } => {
            format!(
                "no signs ±1 on this graph for {leg}, and on its basis forms, give the signed rows: an LRAT proof of {} steps",
                lrat.len()
            )
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Some(ring), Some(basis), Some(additions)) = (self.ring, self.basis, self.additions) else {
            return write!(formatter, "{}", self.error.as_deref().unwrap_or(&self.input));
        };
        let ring = match ring {
            Ring::Z => "Z (every ring)".into(),
            Ring::Q => format!("Q (denominators {})", self.denominators.join(", ")),
            Ring::F2 => "F2 (mod 2)".to_string(),
        };
        let verdict = if self.valid { "valid" } else { "a correct program" };
        write!(
            formatter,
            "{}: {verdict}, {} over {ring}, {basis} basis",
            printable(&self.input),
            self.problem()
        )?;
        let by_leg = |count: fn(&LegReport) -> usize| {
            let (total, parts) = (
                self.legs.iter().map(count).sum::<usize>(),
                self.legs.iter().map(|leg| count(leg).to_string()),
            );
            if self.legs.len() > 1 && total > 0 {
                format!("{} = {total}", parts.collect::<Vec<_>>().join(" + "))
            } else {
                total.to_string()
            }
        };
        let mut row = |label: &str, text: &str| write!(formatter, "\n  {label:<20} {}", printable(text));
        let before =
            self.input_additions.map_or(String::new(), |before| format!("  (the input had {before})"));
        row("additions", &(by_leg(|leg| leg.additions) + &before))?;
        self.f2_additions.map_or(Ok(()), |count| row("additions over F2", &count.to_string()))?;
        row("negations", &by_leg(|leg| leg.negations))?;
        row("scalings", &by_leg(|leg| leg.scalings))?;
        if basis == Basis::Free {
            row("basis additions", &by_leg(|leg| leg.basis_additions))?;
        }
        if self.legs.iter().any(|leg| leg.basis_scalings > 0) {
            row("basis scalings", &by_leg(|leg| leg.basis_scalings))?;
        }
        if let (Some(bound), Some(scope)) = (self.lower_bound, &self.scope) {
            let mut kinds: Vec<&str> = self.legs.iter().filter_map(|leg| leg.evidence.as_deref()).collect();
            kinds.sort_unstable();
            kinds.dedup();
            let gap = if self.optimal {
                "optimal".into()
            } else {
                format!("gap {}, the minimum is from {bound} to {additions}", additions - bound)
            };
            row(
                "lower bound",
                &format!("{}, by {}: {gap}", by_leg(|leg| leg.lower_bound.unwrap_or(0)), kinds.join(" and ")),
            )?;
            row("scope of the bound", scope)?;
        }
        if let (Some(exponent), Some(coefficient)) = (self.exponent, self.leading_coefficient) {
            row("exponent", &format!("{exponent:.4}"))?;
            row("leading coefficient", &format!("{coefficient:.4}"))?;
        }
        self.no_lift.iter().try_for_each(|proof| row("no lift", proof))?;
        self.notes.iter().try_for_each(|note| row("note", note))?;
        self.output.iter().try_for_each(|path| row("saved to", path))
    }
}
