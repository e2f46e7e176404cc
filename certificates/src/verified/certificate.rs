//! The certificate: one versioned JSON file with a program and the claims about it.

use serde::{Deserialize, Serialize};

use super::provenance::Provenance;
use crate::algebra::limits::{CERTIFICATE_WORK, MAX_JSON_VALUES, Work, at_most};
use crate::evidence::bound::LowerBound;
use crate::evidence::lift::NoLift;
use crate::{Basis, Counts, Listing, Matrix, Problem, Program, Rejection, Ring, Shape, Verified};

/// The value of a certificate's `format` key.
pub const FORMAT_NAME: &str = "fewadds-certificate";
/// The version of the format that this kernel writes.
pub const FORMAT_VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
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
    no_lift: Option<NoLift>,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields)]
enum ProblemText {
    Product { shape: [usize; 3] },
    Matrix { rows: Vec<String> },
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

impl Certificate {
    /// Reads a certificate. An unknown version, key or kind of evidence is refused.
    pub fn from_json(text: &str) -> Result<Self, Rejection> {
        #[derive(Deserialize)]
        struct Header {
            format: String,
            version: u64,
        }
        let bad_json =
            |error: serde_json::Error| Rejection::BadJson { message: error.to_string(), line: error.line() };
        let values = text.bytes().filter(|byte| matches!(byte, b',' | b'[' | b'{')).count();
        at_most("values in a certificate", values, MAX_JSON_VALUES)?;
        let Header { format, version } = serde_json::from_str(text).map_err(bad_json)?;
        if format != FORMAT_NAME || version != FORMAT_VERSION {
            return Err(Rejection::Malformed(format!(
                "unknown certificate version: this is {format:?} {version}, and this release reads {FORMAT_NAME:?} {FORMAT_VERSION}"
            )));
        }
        let document: Document = serde_json::from_str(text).map_err(bad_json)?;
        let problem = match document.problem {
            ProblemText::Product { shape: [n, m, p] } => Problem::Product(Shape::new(n, m, p)?),
            ProblemText::Matrix { rows } => Problem::Matrix(Matrix::from_text(&rows)?),
        };
        problem.check_size()?;
        let (program, line_texts) = document.program.parse(&problem, document.basis)?;
        let Document { ring, counts, provenance, lower_bound, no_lift, .. } = document;
        Ok(Self { problem, ring, program, line_texts, counts, provenance, lower_bound, no_lift })
    }

    /// Checks the program and every claim.
    pub fn check(self) -> Result<Verified, Rejection> {
        let mut verified =
            Verified::check(self.problem, self.ring, self.program)?.with_provenance(self.provenance);
        if let Some(reason) = verified.counted_whole() {
            return Err(Rejection::FalseBasis(reason.into()));
        }
        let (claims, counts) = (self.counts, verified.counts());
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
        let work = &mut Work::new(CERTIFICATE_WORK);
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
        let document = Document {
            format: FORMAT_NAME.into(),
            version: FORMAT_VERSION,
            problem: match self.problem() {
                Problem::Product(shape) => ProblemText::Product { shape: shape.dimensions() },
                Problem::Matrix(matrix) => ProblemText::Matrix { rows: matrix.to_text() },
            },
            ring: self.ring(),
            basis: self.basis(),
            counts: self.counts(),
            provenance: self.provenance().clone(),
            program: self.listing(),
            lower_bound: self.stated_lower_bound().cloned(),
            no_lift: self.no_lift().cloned(),
        };
        serde_json::to_string_pretty(&document).expect("every key is a string") + "\n"
    }
}
