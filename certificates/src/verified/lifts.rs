//! Checks the claim that an accepted program over F2 cannot be given signs.

use super::Verified;
use crate::algebra::limits::{CERTIFICATE_WORK, Work};
use crate::algebra::rejection::require;
use crate::evidence::cnf::Cnf;
use crate::evidence::lift::{GraphFormula, NoLift, NoLiftModFour, SignProblem, graph_to_lift};
use crate::evidence::lrat;
use crate::{Matrix, Rejection, Ring};

impl SignProblem {
    /// The equations of a scheme over F2.
    pub fn new(verified: &Verified) -> Result<Self, Rejection> {
        Self::within(verified, &mut Work::default())
    }

    fn within(verified: &Verified, work: &mut Work) -> Result<Self, Rejection> {
        verified.goal().check_liftable()?;
        Self::of_legs(verified.goal(), verified.legs(), work)
    }
}

impl Verified {
    /// Checks a proof that this F2 program or scheme has no signs, and attaches it.
    pub fn with_no_lift(self, no_lift: NoLift) -> Result<Self, Rejection> {
        self.with_no_lift_within(no_lift, &mut Work::new(CERTIFICATE_WORK))
    }

    /// Checks a proof that this F2 scheme has no lift mod 4, and attaches it in place of any other such proof.
    pub fn with_no_lift_mod_four(self, proof: NoLiftModFour) -> Result<Self, Rejection> {
        self.with_no_lift_mod_four_within(proof, &mut Work::new(CERTIFICATE_WORK))
    }

    pub(super) fn with_no_lift_mod_four_within(
        self,
        proof: NoLiftModFour,
        work: &mut Work,
    ) -> Result<Self, Rejection> {
        let is_liftable = self.ring() == Ring::F2 && self.goal().check_liftable().is_ok();
        require(is_liftable, "only a scheme over F2 can lack a lift mod 4")?;
        proof.check(self.goal(), self.legs(), work)?;
        Ok(Self { no_lift: None, no_lift_mod_four: Some(proof), ..self })
    }

    pub(super) fn with_no_lift_within(self, no_lift: NoLift, work: &mut Work) -> Result<Self, Rejection> {
        require(self.ring() == Ring::F2, "only a program over F2 can lack a lift")?;
        match &no_lift {
            NoLift::SchemeParity { equations } => {
                SignProblem::within(&self, work)?.check_parity(equations, work)?
            }
            NoLift::SchemeSat { lrat } => {
                let formula = SignProblem::within(&self, work)?.formula(work)?;
                lrat::check(&formula.cnf, lrat, work)?
            }
            NoLift::ProgramSat { leg, rows, lrat } => {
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
        Ok(Self { no_lift: Some(no_lift), no_lift_mod_four: None, ..self })
    }
}
