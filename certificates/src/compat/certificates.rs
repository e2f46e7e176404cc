//! The two types that [`Unchecked`] has replaced.

use super::evidence::{BoundModThree, LowerBound, NoLift, NoLiftModFour};
use super::specs::{Goal, Problem};
use crate::algebra::limits::EVIDENCE_WORK;
use crate::evidence::bound::{Bound, OrbitBound};
use crate::{Counts, Prime, Program, Provenance, Rejection, Ring, Unchecked, Verified};

#[deprecated = "use `Unchecked`"]
#[derive(Clone, Debug)]
pub struct Certificate {
    pub problem: Problem,
    pub ring: Ring,
    pub program: Program,
    pub line_texts: Vec<String>,
    pub counts: Counts,
    pub provenance: Provenance,
    pub lower_bound: Option<LowerBound>,
    pub no_lift: Option<NoLift>,
}

#[deprecated = "use `Unchecked`"]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FullCertificate {
    pub base: Certificate,
    pub goal: Goal,
    pub bound_mod_three: Option<BoundModThree>,
    pub orbit_bound: Option<OrbitBound>,
    pub no_lift_mod_four: Option<NoLiftModFour>,
}

impl From<Certificate> for Unchecked {
    fn from(certificate: Certificate) -> Self {
        Self {
            spec: certificate.problem.into(),
            ring: certificate.ring,
            program: certificate.program,
            line_texts: certificate.line_texts,
            wires: None,
            counts: certificate.counts,
            provenance: certificate.provenance,
            bounds: certificate
                .lower_bound
                .into_iter()
                .map(Bound::from)
                .collect(),
            orbit_bound: None,
            no_lift: certificate.no_lift.map(Into::into),
        }
    }
}

impl FullCertificate {
    pub fn from_json(text: &str) -> Result<Self, Rejection> {
        let read = Unchecked::from_json(text)?;
        // These types cannot state wires, so those are checked at once.
        if read.wires.is_some() {
            read.clone().check_program()?;
        }
        // Nor can they state a bound's work or its transposed rows, so one that needs them is
        // left out.
        let is_short = |bound: &&Bound| {
            bound.transposed_rows.is_none()
                && bound.work.iter().all(|&steps| steps < EVIDENCE_WORK / 4)
        };
        let bound_mod = |prime: Prime| {
            read.bounds
                .iter()
                .filter(is_short)
                .find(|bound| bound.prime == prime)
        };
        Ok(Self {
            bound_mod_three: bound_mod(Prime::Three).map(BoundModThree::of),
            no_lift_mod_four: read.no_lift.as_ref().and_then(NoLiftModFour::of),
            base: Certificate {
                problem: Problem::of(&read.spec),
                lower_bound: bound_mod(Prime::Two).map(LowerBound::of),
                no_lift: read.no_lift.as_ref().and_then(NoLift::of),
                ring: read.ring,
                program: read.program,
                line_texts: read.line_texts,
                counts: read.counts,
                provenance: read.provenance,
            },
            goal: read.spec.into(),
            orbit_bound: read.orbit_bound,
        })
    }

    pub fn check(self) -> Result<Verified, Rejection> {
        let mut unchecked = Unchecked::from(self.base);
        unchecked.spec = self.goal.into();
        unchecked
            .bounds
            .extend(self.bound_mod_three.map(Bound::from));
        unchecked.orbit_bound = self.orbit_bound;
        let verified = unchecked.check()?;
        match self.no_lift_mod_four {
            Some(proof) => verified.with_no_lift_proof(proof.into()),
            None => Ok(verified),
        }
    }
}

impl Certificate {
    /// A claim that this type cannot hold is checked at once, and then left out.
    pub fn from_json(text: &str) -> Result<Self, Rejection> {
        let full = FullCertificate::from_json(text)?;
        if let Some(tensor) = full.goal.tensor() {
            return Err(Rejection::Malformed(format!(
                "a certificate for {tensor} needs a FullCertificate"
            )));
        }
        if full.bound_mod_three.is_some()
            || full.orbit_bound.is_some()
            || full.no_lift_mod_four.is_some()
        {
            full.clone().check()?;
        }
        Ok(full.base)
    }

    pub fn check(self) -> Result<Verified, Rejection> {
        Unchecked::from(self).check()
    }
}
