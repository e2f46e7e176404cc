//! The certificate: one versioned JSON file with a program and the claims about it.

use serde::{Deserialize, Serialize};

use super::bound_text::BoundText;
use super::provenance::Provenance;
use crate::algebra::limits::{MAX_JSON_VALUES, at_most};
use crate::evidence::bound::{Bound, OrbitBound};
use crate::evidence::lift::NoLiftProof;
use crate::{
    Basis, Counts, Listing, Matrix, Prime, Program, Rejection, Ring, Shape, Spec, Tensor, Term,
    Verified, Wires,
};

/// The value of a certificate's `format` key.
pub const FORMAT_NAME: &str = "fewadds-certificate";
/// The version of a certificate that needs nothing but a bound mod 2 over Z or F2, or a proof of no
/// lift.
pub const FORMAT_VERSION: u64 = 1;
/// The version of one for a tensor, with a bound mod 3, over Q or for an orbit, or with a proof of
/// no lift mod 4.
const WIDER_VERSION: u64 = 2;
/// The version of one that states the work of a bound.
const WORK_VERSION: u64 = 3;
/// The version of one with an elimination, a bound by the transpose, wires, or a tensor `mod:`.
const LATEST_VERSION: u64 = 4;

/// A certificate as its JSON has it.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    format: String,
    version: u64,
    problem: SpecText,
    ring: Ring,
    basis: Basis,
    counts: Counts,
    provenance: Provenance,
    program: Listing,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    wires: Option<Wires>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    lower_bound: Option<BoundText>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    lower_bound_mod_3: Option<BoundText>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    orbit_bound: Option<OrbitBound>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    no_lift: Option<NoLiftProof>,
}

impl Document {
    fn least_version(&self) -> u64 {
        let mut bounds = self.lower_bound.iter().chain(&self.lower_bound_mod_3);
        let has_modulus =
            matches!(&self.problem, SpecText::Tensor { name } if name.starts_with("mod:"));
        if self.wires.is_some()
            || has_modulus
            || bounds.clone().any(BoundText::eliminates_or_transposes)
        {
            return LATEST_VERSION;
        }
        if bounds.any(|bound| bound.work.is_some()) {
            return WORK_VERSION;
        }
        let is_wider = self.no_lift.as_ref().is_some_and(NoLiftProof::is_mod_four)
            || matches!(
                self.problem,
                SpecText::Tensor { .. } | SpecText::Terms { .. }
            )
            || self.lower_bound_mod_3.is_some()
            || self.orbit_bound.is_some()
            || (self.ring == Ring::Q && self.lower_bound.is_some());
        if is_wider {
            WIDER_VERSION
        } else {
            FORMAT_VERSION
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields)]
enum SpecText {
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

impl SpecText {
    fn of(spec: &Spec) -> Self {
        match spec {
            Spec::Product(shape) => Self::Product {
                shape: shape.dimensions(),
            },
            Spec::Matrix(matrix) => Self::Matrix {
                rows: matrix.to_text(),
            },
            Spec::Tensor(tensor) => match tensor.name() {
                Some(name) => Self::Tensor { name },
                None => {
                    let terms = tensor
                        .terms()
                        .map(|([i, j, k], coefficient)| format!("{i} {j} {k} {coefficient}"));
                    Self::Terms {
                        sizes: tensor.sizes(),
                        terms: terms.collect(),
                    }
                }
            },
        }
    }

    fn parse(&self) -> Result<Spec, Rejection> {
        let spec = match self {
            &Self::Product { shape: [n, m, p] } => Spec::Product(Shape::new(n, m, p)?),
            Self::Matrix { rows } => Spec::Matrix(Matrix::from_text(rows)?),
            Self::Tensor { name } => Spec::Tensor(name.parse()?),
            Self::Terms { sizes, terms } => {
                let terms: Option<Vec<Term>> = terms.iter().map(|text| parse_term(text)).collect();
                let fault = || Rejection::Malformed("a term is not `i j k coefficient`".into());
                Spec::Tensor(Tensor::of_terms(*sizes, terms.ok_or_else(fault)?)?)
            }
        };
        spec.check_size()?;
        Ok(spec)
    }
}

fn parse_term(text: &str) -> Option<Term> {
    let [i, j, k, coefficient] = text.split(' ').collect::<Vec<_>>()[..] else {
        return None;
    };
    Some((
        [i.parse().ok()?, j.parse().ok()?, k.parse().ok()?],
        coefficient.parse().ok()?,
    ))
}

fn bad_json(error: serde_json::Error) -> Rejection {
    Rejection::BadJson {
        message: error.to_string(),
        line: error.line(),
    }
}

/// A certificate of any version that has been read, but not checked.
///
/// ```
/// # use fewadds_certificates::Unchecked;
/// let text = include_str!("../../../fixtures/certificates/v1-winograd.json");
/// assert_eq!(Unchecked::from_json(text)?.check()?.counts().additions, 15);
/// # Ok::<(), fewadds_certificates::Rejection>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unchecked {
    /// What the program claims to compute.
    pub spec: Spec,
    /// Where it claims to be valid.
    pub ring: Ring,
    /// The program.
    pub program: Program,
    /// The text of each line of the program, for messages.
    pub line_texts: Vec<String>,
    /// The claimed wires of a program in place.
    pub wires: Option<Wires>,
    /// The claimed counts.
    pub counts: Counts,
    /// How it was made.
    pub provenance: Provenance,
    /// The claimed lower bounds, at most one for each prime.
    pub bounds: Vec<Bound>,
    /// The claimed bound for the orbit.
    pub orbit_bound: Option<OrbitBound>,
    /// The claim that there is no lift.
    pub no_lift: Option<NoLiftProof>,
}

impl Unchecked {
    /// Reads a certificate. An unknown version, key or kind of evidence is refused.
    pub fn from_json(text: &str) -> Result<Self, Rejection> {
        let values = text
            .bytes()
            .filter(|byte| matches!(byte, b',' | b'[' | b'{'))
            .count();
        at_most("values in a certificate", values, MAX_JSON_VALUES)?;
        check_version(text)?;
        let document: Document = serde_json::from_str(text).map_err(bad_json)?;
        if document.version < document.least_version() {
            return Err(Rejection::Malformed(format!(
                "this problem or evidence needs version {}",
                document.least_version()
            )));
        }
        let spec = document.problem.parse()?;
        let (program, line_texts) = document.program.parse(&spec, document.basis)?;
        let mut bounds = Vec::new();
        if let Some(text) = document.lower_bound {
            bounds.push(text.into_bound(Prime::Two)?);
        }
        if let Some(text) = document.lower_bound_mod_3 {
            bounds.push(text.into_bound(Prime::Three)?);
        }
        Ok(Self {
            spec,
            ring: document.ring,
            program,
            line_texts,
            wires: document.wires,
            counts: document.counts,
            provenance: document.provenance,
            bounds,
            orbit_bound: document.orbit_bound,
            no_lift: document.no_lift,
        })
    }

    /// Checks the program, its basis, its counts and its wires, and none of its evidence.
    pub(crate) fn check_program(self) -> Result<Verified, Rejection> {
        let mut verified = Verified::new(self.spec, self.ring, self.program)?;
        if let Some(reason) = verified.counted_whole() {
            return Err(Rejection::FalseBasis(reason.into()));
        }
        check_counts(self.counts, verified.counts())?;
        if let Some(stated) = &self.wires {
            verified = verified.in_place()?;
            check_wires(stated, verified.wires().expect("it is in place"))?;
        }
        Ok(verified.with_provenance(self.provenance))
    }
}

/// Refuses a later version by that name, before any of its keys is found unknown.
fn check_version(text: &str) -> Result<(), Rejection> {
    #[derive(Deserialize)]
    struct Header {
        format: String,
        version: u64,
    }
    let Header { format, version } = serde_json::from_str(text).map_err(bad_json)?;
    if format != FORMAT_NAME || !(FORMAT_VERSION..=LATEST_VERSION).contains(&version) {
        return Err(Rejection::Malformed(format!(
            "unknown certificate version: this is {format:?} {version}, and this release reads {FORMAT_NAME:?} {FORMAT_VERSION} to {LATEST_VERSION}"
        )));
    }
    Ok(())
}

fn check_counts(claims: Counts, counts: Counts) -> Result<(), Rejection> {
    for (what, claimed, counted) in [
        ("products", claims.rank, counts.rank),
        ("additions", claims.additions, counts.additions),
        ("negations", claims.negations, counts.negations),
        ("scalings", claims.scalings, counts.scalings),
        (
            "basis additions",
            claims.basis_additions,
            counts.basis_additions,
        ),
    ] {
        if claimed != counted {
            return Err(Rejection::FalseCount {
                what,
                claimed,
                counted,
            });
        }
    }
    Ok(())
}

fn check_wires(stated: &Wires, found: &Wires) -> Result<(), Rejection> {
    for (what, stated, found) in [
        ("target of step", &stated.targets, &found.targets),
        ("control of step", &stated.controls, &found.controls),
        ("wire of output", &stated.outputs, &found.outputs),
    ] {
        if stated != found {
            let pairs = stated.iter().zip(found);
            let place = pairs.take_while(|(one, other)| one == other).count();
            return Err(Rejection::NotInPlace(format!(
                "the stated {what} {place}, counted from 0, is not that of the program"
            )));
        }
    }
    if stated.layers != found.layers {
        return Err(Rejection::FalseCount {
            what: "layers",
            claimed: stated.layers,
            counted: found.layers,
        });
    }
    Ok(())
}

impl Verified {
    /// The certificate, as JSON.
    pub fn to_json(&self) -> String {
        let stated_mod = |prime: Prime| {
            self.stated_bounds()
                .find(|bound| bound.prime == prime)
                .map(BoundText::of)
        };
        let mut document = Document {
            format: FORMAT_NAME.into(),
            version: FORMAT_VERSION,
            problem: SpecText::of(self.spec()),
            ring: self.ring(),
            basis: self.basis(),
            counts: self.counts(),
            provenance: self.provenance().clone(),
            program: self.listing(),
            wires: self.wires().cloned(),
            lower_bound: stated_mod(Prime::Two),
            lower_bound_mod_3: stated_mod(Prime::Three),
            orbit_bound: self.stated_orbit_bound().cloned(),
            no_lift: self.no_lift_proof().cloned(),
        };
        document.version = document.least_version();
        serde_json::to_string_pretty(&document).expect("every key is a string") + "\n"
    }
}
