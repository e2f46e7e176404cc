//! The public names of `fewadds-solvers` at commit c1c9abc, with their types. This file is frozen.

use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use fewadds_certificates as kernel;
use fewadds_solvers::{
    Alpha, BoundMethod, Budget, Failure, LiftOptions, LiftSolver, Method, Observer, Optimized,
    PotentialOptions, SearchOptions, Searched, Settings, bound, lift, lift_formula, lp_model,
    optimize, search,
};

fn type_bound_method() {
    implements!(BoundMethod: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq);
    let _ = |value: BoundMethod| match value {
        BoundMethod::Exhaustive => {}
        BoundMethod::Ilp => {}
        BoundMethod::Sat => {}
    };
}

fn function_lp_model() {
    let _: fn(&kernel::Verified) -> Option<String> = lp_model;
}

fn type_budget() {
    implements!(Budget: Send + Sync + Clone + Debug + Default);
    let _ = |value: Budget| {
        let Budget { time, steps, stop } = value;
        let _: Option<Duration> = time;
        let _: Option<u64> = steps;
        let _: Arc<AtomicBool> = stop;
    };
    let _: fn(u64) -> Budget = Budget::of_steps;
    let _: fn(Duration) -> Budget = Budget::of_time;
}

fn trait_observer() {
    struct Own;
    impl Observer for Own {
        fn improved(&self, _: &kernel::Verified) {}
        fn lowered_rank(&self, _: &kernel::Verified) {}
        fn passed(&self, _: u64, _: &kernel::Verified) {}
        fn stepped(&self, _: u64) {}
        fn note(&self, _: &str) {}
    }
}

fn type_failure() {
    implements!(Failure: Send + Sync + Debug + std::error::Error + Display + From<kernel::Rejection>);
    let _ = |value: Failure| match value {
        Failure::Unsuitable(first) => {
            let _: String = first;
        }
        Failure::Undecided(first) => {
            let _: String = first;
        }
        Failure::Internal(first) => {
            let _: String = first;
        }
        _ => {}
    };
}

fn type_lift_options() {
    implements!(LiftOptions<'static>: Send + Sync + Clone + Copy + Debug + Default);
    let _ = |value: LiftOptions<'static>| {
        let LiftOptions { onto, solver } = value;
        let _: Option<&kernel::Verified> = onto;
        let _: LiftSolver = solver;
    };
}

fn type_lift_solver() {
    implements!(LiftSolver: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq);
    let _ = |value: LiftSolver| match value {
        LiftSolver::Sat => {}
        LiftSolver::Backtrack => {}
        LiftSolver::Both => {}
    };
}

fn function_lift() {
    let _: fn(
        &kernel::Verified,
        LiftOptions<'_>,
        &Settings,
        &dyn Observer,
    ) -> Result<kernel::Verified, Failure> = lift;
}

fn function_lift_formula() {
    let _: fn(&kernel::Verified, Option<&kernel::Verified>) -> Result<kernel::cnf::Cnf, Failure> =
        lift_formula;
}

fn type_method() {
    implements!(Method: Send + Sync + Clone + Copy + Debug + Default + PartialEq);
    let _ = |value: Method| match value {
        Method::Auto => {}
        Method::Local => {}
        Method::Exact => {}
        Method::GreedyPotential(first) => {
            let _: PotentialOptions = first;
        }
    };
}

fn type_optimized() {
    implements!(Optimized: Send + Sync + Clone + Debug);
    let _ = |value: Optimized| {
        let Optimized {
            best,
            before_lifting,
        } = value;
        let _: kernel::Verified = best;
        let _: Option<kernel::Verified> = before_lifting;
    };
}

fn function_bound() {
    let _: fn(
        &kernel::Verified,
        BoundMethod,
        &Settings,
        &dyn Observer,
    ) -> Result<kernel::Verified, Failure> = bound;
}

fn function_optimize() {
    let _: fn(&kernel::Verified, Method, &Settings, &dyn Observer) -> Result<Optimized, Failure> =
        optimize;
}

fn type_alpha() {
    implements!(Alpha: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
    let _: fn(f64) -> Option<Alpha> = Alpha::new;
    let _: fn(Alpha) -> f64 = Alpha::value;
}

fn type_potential_options() {
    implements!(PotentialOptions: Send + Sync + Clone + Copy + Debug + PartialEq + Default);
    let _ = |value: PotentialOptions| {
        let PotentialOptions { alpha, rho, bases } = value;
        let _: Alpha = alpha;
        let _: f64 = rho;
        let _: u64 = bases;
    };
    let _: RangeInclusive<f64> = PotentialOptions::RHO_RANGE;
}

fn type_settings() {
    implements!(Settings: Send + Sync + Clone + Debug + Default);
    let _ = |value: Settings| {
        let Settings {
            basis,
            budget,
            seed,
            threads,
        } = value;
        let _: kernel::Basis = basis;
        let _: Budget = budget;
        let _: u64 = seed;
        let _: usize = threads;
    };
}

fn type_search_options() {
    implements!(SearchOptions: Send + Sync + Clone + Debug + Default);
    let _ = |value: SearchOptions| {
        let SearchOptions {
            target,
            ternary,
            rank,
            shape,
            collect,
        } = value;
        let _: Option<usize> = target;
        let _: bool = ternary;
        let _: Option<usize> = rank;
        let _: Option<kernel::Shape> = shape;
        let _: usize = collect;
    };
}

fn type_searched() {
    implements!(Searched: Send + Sync + Clone + Debug);
    let _ = |value: Searched| {
        let Searched { best, lower_rank } = value;
        let _: kernel::Verified = best;
        let _: Option<kernel::Verified> = lower_rank;
    };
}

fn function_search() {
    let _: fn(
        &[kernel::Verified],
        &SearchOptions,
        &Settings,
        &dyn Observer,
    ) -> Result<Searched, Failure> = search;
}
