//! The public names of `fewadds-solvers` at commit 2161ffb, with their types. This file is frozen.

use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use fewadds_certificates as kernel;
use fewadds_solvers::{
    Alpha, BoundMethod, Budget, Coefficients, Cost, Demands, Draw, Failure, Growth, LiftOptions,
    LiftSolver, MAX_DESCENT_ENTRIES, Method, Observer, OptimizeOptions, Optimized,
    PotentialOptions, Schedule, SearchOptions, Searched, Settings, Wanted, bound, bound_orbit,
    check_start, class_of, compose, lift, lift_formula, lift_with, lp_model, optimize,
    optimize_with, parts_of, schedule, search, search_with,
};

fn type_wanted() {
    implements!(Wanted: Send + Sync + Clone + Copy + Debug);
    let _ = |value: Wanted| {
        let Wanted {
            shape,
            rank,
            basis,
            ring,
            ..
        } = value;
        let _: kernel::Shape = shape;
        let _: Option<usize> = rank;
        let _: kernel::Basis = basis;
        let _: kernel::Ring = ring;
    };
    let _: fn(kernel::Shape) -> Wanted = Wanted::of;
    let _: fn(&Wanted, kernel::Shape) -> bool = Wanted::has_room_for;
}

fn function_compose() {
    let _: fn(&[kernel::Verified], Wanted) -> Result<kernel::Verified, Failure> = compose;
}

fn function_parts_of() {
    let _: fn(&kernel::Verified) -> Vec<kernel::Verified> = parts_of;
}

fn type_bound_method() {
    implements!(BoundMethod: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq);
    let _ = |value: BoundMethod| match value {
        BoundMethod::Exhaustive => {}
        BoundMethod::Ilp => {}
        BoundMethod::Sat => {}
    };
}

fn type_coefficients() {
    implements!(Coefficients: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq);
    let _ = |value: Coefficients| match value {
        Coefficients::Signs => {}
        Coefficients::Integers => {}
        Coefficients::Fractions => {}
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

fn function_lift_with() {
    let _: fn(
        &kernel::Verified,
        LiftOptions<'_>,
        Coefficients,
        &Settings,
        &dyn Observer,
    ) -> Result<kernel::Verified, Failure> = lift_with;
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

fn type_optimize_options() {
    implements!(OptimizeOptions: Send + Sync + Clone + Copy + Debug + Default + PartialEq);
    let _ = |value: OptimizeOptions| {
        let OptimizeOptions {
            method,
            draw,
            demands,
            ..
        } = value;
        let _: Method = method;
        let _: Draw = draw;
        let _: Demands = demands;
    };
    let _: fn(Method) -> OptimizeOptions = OptimizeOptions::of;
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

fn function_optimize_with() {
    let _: fn(
        &kernel::Verified,
        OptimizeOptions,
        &Settings,
        &dyn Observer,
    ) -> Result<Optimized, Failure> = optimize_with;
}

fn function_bound_orbit() {
    let _: fn(&kernel::Verified, &Settings, &dyn Observer) -> Result<kernel::Verified, Failure> =
        bound_orbit;
}

fn type_schedule() {
    implements!(Schedule: Send + Sync + Clone + Debug);
    let _: fn(&kernel::Verified, Vec<(usize, kernel::Op)>, usize) -> Result<Schedule, String> =
        Schedule::check;
    let _: fn(&Schedule) -> &kernel::Verified = Schedule::program;
    let _: fn(&Schedule) -> &[(usize, kernel::Op)] = Schedule::steps;
    let _: fn(&Schedule) -> usize = Schedule::temporaries;
    let _: fn(&Schedule, kernel::Leg) -> Option<kernel::Circuit> = Schedule::basis_change;
}

fn function_schedule() {
    let _: fn(&kernel::Verified, &Settings) -> Result<Schedule, Failure> = schedule;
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
    let _: fn(&SearchOptions, &kernel::Verified, Demands) -> bool = SearchOptions::allow;
}

fn type_searched() {
    implements!(Searched: Send + Sync + Clone + Debug);
    let _ = |value: Searched| {
        let Searched { best, lower_rank } = value;
        let _: kernel::Verified = best;
        let _: Option<kernel::Verified> = lower_rank;
    };
}

fn function_check_start() {
    let _: fn(&kernel::Verified) -> Result<(), Failure> = check_start;
}

fn function_search() {
    let _: fn(
        &[kernel::Verified],
        &SearchOptions,
        &Settings,
        &dyn Observer,
    ) -> Result<Searched, Failure> = search;
}

fn function_search_with() {
    let _: fn(
        &[kernel::Verified],
        &SearchOptions,
        Demands,
        &Settings,
        &dyn Observer,
    ) -> Result<Searched, Failure> = search_with;
}

fn function_lp_model() {
    let _: fn(&kernel::Verified) -> Option<String> = lp_model;
}

fn function_class_of() {
    let _: fn(&kernel::Verified) -> Option<u64> = class_of;
}

fn type_alpha() {
    implements!(Alpha: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
    let _: fn(f64) -> Option<Alpha> = Alpha::new;
    let _: fn(Alpha) -> f64 = Alpha::value;
}

fn type_draw() {
    implements!(Draw: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq);
    let _ = |value: Draw| match value {
        Draw::Whole => {}
        Draw::Stepwise => {}
        _ => {}
    };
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

fn type_lift_solver() {
    implements!(LiftSolver: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq);
    let _ = |value: LiftSolver| match value {
        LiftSolver::Sat => {}
        LiftSolver::Backtrack => {}
        LiftSolver::Both => {}
    };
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
        fn descended(&self, _: usize, _: usize) {}
        fn passed(&self, _: u64, _: &kernel::Verified) {}
        fn stepped(&self, _: u64) {}
        fn note(&self, _: &str) {}
    }
}

fn type_cost() {
    implements!(Cost: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq + Display);
    let _ = |value: Cost| match value {
        Cost::Additions => {}
        Cost::Operations => {}
        _ => {}
    };
    let _: fn(Cost, kernel::Counts) -> usize = Cost::of;
}

fn type_demands() {
    implements!(Demands: Send + Sync + Clone + Copy + Debug + Default + PartialEq);
    let _ = |value: Demands| {
        let Demands {
            cost,
            max_depth,
            max_growth,
            ..
        } = value;
        let _: Cost = cost;
        let _: Option<usize> = max_depth;
        let _: Option<f64> = max_growth;
    };
    let _: fn(&Demands, &kernel::Verified) -> bool = Demands::are_met_by;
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

fn type_growth() {
    implements!(Growth: Send + Sync + Clone + Copy + Debug + PartialEq);
    let _ = |value: Growth| {
        let Growth { total, largest, .. } = value;
        let _: f64 = total;
        let _: f64 = largest;
    };
    let _: fn(&kernel::Verified) -> Option<Growth> = Growth::of;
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

fn constant_max_descent_entries() {
    let _: usize = MAX_DESCENT_ENTRIES;
}
