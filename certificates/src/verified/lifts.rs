//! Checks the claim that an accepted program over F2 cannot be given signs.

use super::Verified;
use crate::algebra::limits::{CERTIFICATE_WORK, Work};
use crate::algebra::rejection::require;
use crate::evidence::cnf::Cnf;
use crate::evidence::lift::{
    GraphFormula, NoLiftProof, SignProblem, check_mod_four, graph_to_lift,
};
use crate::evidence::lrat;
use crate::{Matrix, Rejection, Ring};

impl SignProblem {
    /// The equations of a scheme over F2.
    pub fn new(verified: &Verified) -> Result<Self, Rejection> {
        Self::within(verified, &mut Work::default())
    }

    fn within(verified: &Verified, work: &mut Work) -> Result<Self, Rejection> {
        verified.spec().check_liftable()?;
        Self::of_legs(verified.spec(), verified.legs(), work)
    }
}

impl Verified {
    /// Checks a proof that this F2 program or scheme has no lift, and attaches it in place of any
    /// other such proof.
    pub fn with_no_lift_proof(self, proof: NoLiftProof) -> Result<Self, Rejection> {
        self.with_no_lift_proof_within(proof, &mut Work::new(CERTIFICATE_WORK))
    }

    pub(crate) fn with_no_lift_proof_within(
        mut self,
        proof: NoLiftProof,
        work: &mut Work,
    ) -> Result<Self, Rejection> {
        require(
            self.ring() == Ring::F2,
            "only a program over F2 can lack a lift",
        )?;
        match &proof {
            NoLiftProof::SchemeModFour { equations } => {
                require(
                    self.spec().check_liftable().is_ok(),
                    "only a scheme over F2 can lack a lift mod 4",
                )?;
                check_mod_four(equations, self.spec(), self.legs(), work)?
            }
            NoLiftProof::SchemeParity { equations } => {
                SignProblem::within(&self, work)?.check_parity(equations, work)?
            }
            NoLiftProof::SchemeSat { lrat } => {
                let formula = SignProblem::within(&self, work)?.formula(work)?;
                lrat::check(&formula.cnf, lrat, work)?
            }
            NoLiftProof::ProgramSat { leg, rows, lrat } => {
                let signed = Matrix::from_text(rows)?;
                let congruent = signed.entries().all(|entry| entry.is_integer())
                    && self.legs().get(*leg as usize) == Some(&signed.mod_two());
                require(congruent, "the signed rows are not this leg's rows mod 2")?;
                let mut formula = Cnf::default();
                GraphFormula::onto(
                    &mut formula,
                    &graph_to_lift(&self.leg_program(*leg), *leg)?,
                    &signed,
                    *leg,
                )?;
                work.spend(100 * formula.clauses().len())?;
                lrat::check(&formula, lrat, work)?
            }
        }
        self.proofs_mut().no_lift = Some(proof);
        Ok(self)
    }
}
