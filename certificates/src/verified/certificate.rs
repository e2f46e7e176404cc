//! The certificate: one versioned JSON file with a program and the claims about it.

use serde::{Deserialize, Serialize};

use super::provenance::Provenance;
use crate::algebra::limits::{CERTIFICATE_WORK, MAX_JSON_VALUES, Work, at_most};
use crate::evidence::bound::{BoundModThree, LowerBound, OrbitBound};
use crate::evidence::lift::{NoLift, NoLiftModFour};
use crate::{
    Basis, Counts, Goal, Listing, Matrix, Problem, Program, Rejection, Ring, Shape, Tensor, Verified,
};

/// The value of a certificate's `format` key.
pub const FORMAT_NAME: &str = "fewadds-certificate";
/// The version of a certificate that needs nothing but a bound mod 2 over Z or F2, or a proof of no lift.
pub const FORMAT_VERSION: u64 = 1;
/// The version of one for a tensor, with a bound mod 3, over Q or for an orbit, or with a proof of no lift mod 4.
const WIDER_VERSION: u64 = 2;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document<Proof> {
    format: String,
    version: u64,
    problem: ProblemText,
    ring: Ring,
    basis: Basis,
    counts: Counts,
    provenance: Provenance,
    program: Listing,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    lower_bound: Option<LowerBound>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    lower_bound_mod_3: Option<BoundModThree>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    orbit_bound: Option<OrbitBound>,
    #[serde(skip_serializing_if = "Option::is_none")]
    no_lift: Option<Proof>,
}

/// The proofs that `no_lift` can hold.
#[derive(Serialize)]
#[serde(untagged)]
enum AnyNoLift<'a> {
    Signs(&'a NoLift),
    ModFour(&'a NoLiftModFour),
}

impl<Proof> Document<Proof> {
    fn least_version(&self, has_proof_mod_four: bool) -> u64 {
        let is_wider = has_proof_mod_four
            || matches!(self.problem, ProblemText::Tensor { .. } | ProblemText::Terms { .. })
            || self.lower_bound_mod_3.is_some()
            || self.orbit_bound.is_some()
            || (self.ring == Ring::Q && self.lower_bound.is_some());
        if is_wider { WIDER_VERSION } else { FORMAT_VERSION }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields)]
enum ProblemText {
    Product {
        shape: [usize; 3],
    },
    Matrix {
        rows: Vec<String>,
    },
    Tensor {
        name: String,
    },
    /// Each term is `i j k coefficient`, for aᵢ·bⱼ in cₖ.
    Terms {
        sizes: [usize; 3],
        terms: Vec<String>,
    },
}

impl ProblemText {
    fn of(goal: &Goal) -> Self {
        let listed = |tensor: &Tensor| Self::Terms {
            sizes: tensor.sizes(),
            terms: tensor
                .terms()
                .map(|([i, j, k], coefficient)| format!("{i} {j} {k} {coefficient}"))
                .collect(),
        };
        match goal {
            Goal::Problem(Problem::Product(shape)) => Self::Product { shape: shape.dimensions() },
            Goal::Problem(Problem::Matrix(matrix)) => Self::Matrix { rows: matrix.to_text() },
            Goal::Tensor(tensor) => {
                tensor.name().map_or_else(|| listed(tensor), |name| Self::Tensor { name })
            }
        }
    }

    fn goal(&self) -> Result<Goal, Rejection> {
        let term = |text: &String| {
            let [i, j, k, coefficient] = text.split(' ').collect::<Vec<_>>()[..] else { return None };
            Some(([i.parse().ok()?, j.parse().ok()?, k.parse().ok()?], coefficient.parse().ok()?))
        };
        Ok(match self {
            &Self::Product { shape: [n, m, p] } => Shape::new(n, m, p)?.into(),
            Self::Matrix { rows } => {
                let problem = Problem::Matrix(Matrix::from_text(rows)?);
                problem.check_size().map(|()| problem.into())?
            }
            Self::Tensor { name } => name.parse::<Tensor>()?.into(),
            Self::Terms { sizes, terms } => {
                let terms: Option<Vec<_>> = terms.iter().map(term).collect();
                let fault = || Rejection::Malformed("a term is not `i j k coefficient`".into());
                Tensor::of_terms(*sizes, terms.ok_or_else(fault)?)?.into()
            }
        })
    }
}

fn bad_json(error: serde_json::Error) -> Rejection {
    Rejection::BadJson { message: error.to_string(), line: error.line() }
}

/// A certificate that has been read, but not checked.
///
/// ```
/// # use fewadds_certificates::Certificate;
/// let text = include_str!("../../../fixtures/certificates/v1-winograd.json");
/// assert_eq!(Certificate::from_json(text)?.check()?.counts().additions, 15);
/// # Ok::<(), fewadds_certificates::Rejection>(())
/// ```
#[derive(Clone, Debug)]
pub struct Certificate {
    /// What the program claims to compute.
    pub problem: Problem,
    /// Where it claims to be valid.
    pub ring: Ring,
    /// The program.
    pub program: Program,
    /// The text of each line of the program, for messages.
    pub line_texts: Vec<String>,
    /// The claimed counts.
    pub counts: Counts,
    /// How it was made.
    pub provenance: Provenance,
    /// The claimed lower bound.
    pub lower_bound: Option<LowerBound>,
    /// The claim that there is no lift.
    pub no_lift: Option<NoLift>,
}

/// A certificate of any version that has been read, but not checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FullCertificate {
    /// What version 1 can hold.
    pub base: Certificate,
    /// What the program claims to compute. For a tensor, `base` has it as in [`Verified::problem`].
    pub goal: Goal,
    /// The claimed bound mod 3.
    pub bound_mod_three: Option<BoundModThree>,
    /// The claimed bound for the orbit.
    pub orbit_bound: Option<OrbitBound>,
    /// The claim that there is no lift mod 4.
    pub no_lift_mod_four: Option<NoLiftModFour>,
}

impl FullCertificate {
    /// Reads a certificate. An unknown version, key or kind of evidence is refused.
    pub fn from_json(text: &str) -> Result<Self, Rejection> {
        #[derive(Deserialize)]
        struct Header {
            format: String,
            version: u64,
            no_lift: Option<Kind>,
        }
        #[derive(Deserialize)]
        struct Kind {
            kind: Option<String>,
        }
        let values = text.bytes().filter(|byte| matches!(byte, b',' | b'[' | b'{')).count();
        at_most("values in a certificate", values, MAX_JSON_VALUES)?;
        let Header { format, version, no_lift } = serde_json::from_str(text).map_err(bad_json)?;
        if format != FORMAT_NAME || !(FORMAT_VERSION..=WIDER_VERSION).contains(&version) {
            return Err(Rejection::Malformed(format!(
                "unknown certificate version: this is {format:?} {version}, and this release reads {FORMAT_NAME:?} {FORMAT_VERSION} and {WIDER_VERSION}"
            )));
        }
        if no_lift.and_then(|proof| proof.kind).is_some_and(|kind| kind == NoLiftModFour::KIND) {
            Self::with_proof(text, true).map(|(full, no_lift_mod_four)| Self { no_lift_mod_four, ..full })
        } else {
            Self::with_proof(text, false)
                .map(|(full, no_lift)| Self { base: Certificate { no_lift, ..full.base }, ..full })
        }
    }

    /// The certificate, and apart from it its proof of no lift.
    fn with_proof<Proof: serde::de::DeserializeOwned>(
        text: &str,
        is_mod_four: bool,
    ) -> Result<(Self, Option<Proof>), Rejection> {
        let document: Document<Proof> = serde_json::from_str(text).map_err(bad_json)?;
        if document.version < document.least_version(is_mod_four) {
            return Err(Rejection::Malformed(format!(
                "this problem or evidence needs version {WIDER_VERSION}"
            )));
        }
        let goal = document.problem.goal()?;
        let (program, line_texts) = document.program.parse(&goal, document.basis)?;
        let Document {
            ring, counts, provenance, lower_bound, no_lift, lower_bound_mod_3, orbit_bound, ..
        } = document;
        let base = Certificate {
            problem: goal.as_problem().clone(),
            ring,
            program,
            line_texts,
            counts,
            provenance,
            lower_bound,
            no_lift: None,
        };
        Ok((
            Self { base, goal, bound_mod_three: lower_bound_mod_3, orbit_bound, no_lift_mod_four: None },
            no_lift,
        ))
    }

    /// Checks the program and every claim.
    pub fn check(self) -> Result<Verified, Rejection> {
        let work = &mut Work::new(CERTIFICATE_WORK);
        let mut verified = self.base.check_within(self.goal, work)?;
        if let Some(bound) = self.bound_mod_three {
            verified = verified.with_bound_mod_three_within(bound, work)?;
        }
        if let Some(proof) = self.no_lift_mod_four {
            verified = verified.with_no_lift_mod_four_within(proof, work)?;
        }
        match self.orbit_bound {
            Some(bound) => verified.with_orbit_bound_within(bound, work),
            None => Ok(verified),
        }
    }
}

impl Certificate {
    /// Reads a certificate. A claim that only a [`FullCertificate`] can hold is checked at once, and then left out.
    pub fn from_json(text: &str) -> Result<Self, Rejection> {
        let full = FullCertificate::from_json(text)?;
        if let Some(tensor) = full.goal.tensor() {
            return Err(Rejection::Malformed(format!("a certificate for {tensor} needs a FullCertificate")));
        }
        if full.bound_mod_three.is_some() || full.orbit_bound.is_some() || full.no_lift_mod_four.is_some() {
            full.clone().check()?;
        }
        Ok(full.base)
    }

    /// Checks the program and every claim.
    pub fn check(self) -> Result<Verified, Rejection> {
        let goal = self.problem.clone().into();
        self.check_within(goal, &mut Work::new(CERTIFICATE_WORK))
    }

    fn check_within(self, goal: Goal, work: &mut Work) -> Result<Verified, Rejection> {
        let mut verified =
            Verified::check_goal(goal, self.ring, self.program)?.with_provenance(self.provenance);
        if let Some(reason) = verified.counted_whole() {
            return Err(Rejection::FalseBasis(reason.into()));
        }
        let claims = self.counts;
        let counts = verified.counts();
        for (what, claimed, counted) in [
            ("products", claims.rank, counts.rank),
            ("additions", claims.additions, counts.additions),
            ("negations", claims.negations, counts.negations),
            ("scalings", claims.scalings, counts.scalings),
            ("basis additions", claims.basis_additions, counts.basis_additions),
        ] {
            if claimed != counted {
                return Err(Rejection::FalseCount { what, claimed, counted });
            }
        }
        if let Some(lower_bound) = self.lower_bound {
            verified = verified.with_lower_bound_within(lower_bound, work)?;
        }
        match self.no_lift {
            Some(no_lift) => verified.with_no_lift_within(no_lift, work),
            None => Ok(verified),
        }
    }
}

impl Verified {
    /// The certificate, as JSON.
    pub fn to_json(&self) -> String {
        let mut document = Document {
            format: FORMAT_NAME.into(),
            version: FORMAT_VERSION,
            problem: ProblemText::of(self.goal()),
            ring: self.ring(),
            basis: self.basis(),
            counts: self.counts(),
            provenance: self.provenance().clone(),
            program: self.listing(),
            lower_bound: self.stated_lower_bound().cloned(),
            lower_bound_mod_3: self.stated_bound_mod_three().cloned(),
            orbit_bound: self.stated_orbit_bound().cloned(),
            no_lift: self.no_lift().map(AnyNoLift::Signs).or(self.no_lift_mod_four().map(AnyNoLift::ModFour)),
        };
        document.version = document.least_version(self.no_lift_mod_four().is_some());
        serde_json::to_string_pretty(&document).expect("every key is a string") + "\n"
    }
}
