//! The methods of [`Verified`] that take or return the types of earlier releases.

use super::evidence::{BoundModThree, LowerBound, NoLift, NoLiftModFour};
use super::specs::{Goal, Problem};
use crate::{Prime, Program, Rejection, Ring, Verified};

/// What the getters return references to.
struct Released {
    goal: Goal,
    problem: Problem,
    lower_bound: Option<LowerBound>,
    stated_lower_bound: Option<LowerBound>,
    stated_bound_mod_three: Option<BoundModThree>,
    no_lift: Option<NoLift>,
    no_lift_mod_four: Option<NoLiftModFour>,
}

impl Verified {
    fn released(&self) -> &Released {
        let stated_mod = |prime: Prime| self.stated_bounds().find(|bound| bound.prime == prime);
        self.view(|| Released {
            goal: self.spec().clone().into(),
            problem: Problem::of(self.spec()),
            lower_bound: self.bound_mod(Prime::Two).map(LowerBound::of),
            stated_lower_bound: stated_mod(Prime::Two).map(LowerBound::of),
            stated_bound_mod_three: stated_mod(Prime::Three).map(BoundModThree::of),
            no_lift: self.no_lift_proof().and_then(NoLift::of),
            no_lift_mod_four: self.no_lift_proof().and_then(NoLiftModFour::of),
        })
    }

    #[doc(hidden)]
    #[deprecated = "use `Verified::new`"]
    pub fn check(problem: Problem, ring: Ring, program: Program) -> Result<Self, Rejection> {
        Self::new(problem.into(), ring, program)
    }

    #[doc(hidden)]
    #[deprecated = "use `Verified::new`"]
    pub fn check_goal(goal: Goal, ring: Ring, program: Program) -> Result<Self, Rejection> {
        Self::new(goal.into(), ring, program)
    }

    #[doc(hidden)]
    #[deprecated = "use `spec`"]
    pub fn goal(&self) -> &Goal {
        &self.released().goal
    }

    #[doc(hidden)]
    #[deprecated = "use `spec`"]
    pub fn problem(&self) -> &Problem {
        &self.released().problem
    }

    #[doc(hidden)]
    #[deprecated = "use `with_bound`"]
    pub fn with_lower_bound(self, bound: LowerBound) -> Result<Self, Rejection> {
        self.with_bound(bound.into())
    }

    #[doc(hidden)]
    #[deprecated = "use `with_bound`"]
    pub fn with_bound_mod_three(self, bound: BoundModThree) -> Result<Self, Rejection> {
        self.with_bound(bound.into())
    }

    #[doc(hidden)]
    #[deprecated = "use `admits_bound_mod`"]
    pub fn admits_lower_bound(&self) -> bool {
        self.admits_bound_mod(Prime::Two)
    }

    #[doc(hidden)]
    #[deprecated = "use `bound_mod`"]
    pub fn lower_bound(&self) -> Option<&LowerBound> {
        self.released().lower_bound.as_ref()
    }

    #[doc(hidden)]
    #[deprecated = "use `stated_bounds`"]
    pub fn stated_lower_bound(&self) -> Option<&LowerBound> {
        self.released().stated_lower_bound.as_ref()
    }

    #[doc(hidden)]
    #[deprecated = "use `stated_bounds`"]
    pub fn stated_bound_mod_three(&self) -> Option<&BoundModThree> {
        self.released().stated_bound_mod_three.as_ref()
    }

    #[doc(hidden)]
    #[deprecated = "use `with_no_lift_proof`"]
    pub fn with_no_lift(self, proof: NoLift) -> Result<Self, Rejection> {
        self.with_no_lift_proof(proof.into())
    }

    #[doc(hidden)]
    #[deprecated = "use `with_no_lift_proof`"]
    pub fn with_no_lift_mod_four(self, proof: NoLiftModFour) -> Result<Self, Rejection> {
        self.with_no_lift_proof(proof.into())
    }

    #[doc(hidden)]
    #[deprecated = "use `no_lift_proof`"]
    pub fn no_lift(&self) -> Option<&NoLift> {
        self.released().no_lift.as_ref()
    }

    #[doc(hidden)]
    #[deprecated = "use `no_lift_proof`"]
    pub fn no_lift_mod_four(&self) -> Option<&NoLiftModFour> {
        self.released().no_lift_mod_four.as_ref()
    }

    #[doc(hidden)]
    #[deprecated = "use `no_lift_proof`"]
    pub fn refutes_lift(&self) -> bool {
        self.no_lift_proof().is_some()
    }
}
