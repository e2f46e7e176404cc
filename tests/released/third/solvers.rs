//! The public names that commit 59a5011 added to `fewadds-solvers`, with their types. This file is
//! frozen.

use fewadds_certificates as kernel;
use fewadds_solvers as solvers;
use fewadds_solvers::AtlasQuery as _;
use fewadds_solvers::Composition as _;
use fewadds_solvers::Criteria as _;
use fewadds_solvers::Front as _;
use fewadds_solvers::OptimizeResult as _;
use fewadds_solvers::SearchResult as _;
use fewadds_solvers::front as _;

fn types() {
    let _ = |x: solvers::AtlasQuery| -> kernel::Shape { x.shape };
    let _ = |x: solvers::AtlasQuery| -> Option<usize> { x.rank };
    let _ = |x: solvers::AtlasQuery| -> kernel::Basis { x.basis };
    let _ = |x: solvers::AtlasQuery| -> kernel::Ring { x.ring };
    let _: fn(kernel::Shape) -> solvers::AtlasQuery = solvers::AtlasQuery::of;
    let _: fn(&solvers::AtlasQuery, &kernel::Spec) -> bool = solvers::AtlasQuery::has_use_for;
    let _: fn(&solvers::AtlasQuery, kernel::Shape) -> bool = solvers::AtlasQuery::has_room_for;

    let _: fn(
        &[&kernel::Verified],
        solvers::AtlasQuery,
    ) -> Result<solvers::Composition, solvers::Failure> = solvers::Composition::best;
    let _: fn(&solvers::Composition) -> std::collections::BTreeSet<usize> =
        solvers::Composition::parts;
    let _: fn(&solvers::Composition) -> Result<kernel::Verified, solvers::Failure> =
        solvers::Composition::build;

    let _: fn(
        &[kernel::Verified],
        solvers::AtlasQuery,
    ) -> Result<kernel::Verified, solvers::Failure> = solvers::compose;

    let _: fn(&kernel::Verified) -> Vec<kernel::Verified> = solvers::parts_of;

    let _ = |x: solvers::Front| -> usize { x.first_depth };
    let _ = |x: solvers::Front| -> Vec<kernel::Verified> { x.programs };

    let _: fn(
        &kernel::Verified,
        solvers::OptimizeOptions,
        &solvers::Settings,
        &dyn solvers::Observer,
    ) -> Result<solvers::Front, solvers::Failure> = solvers::front;

    let _: fn(
        &kernel::Verified,
        Option<&kernel::Verified>,
    ) -> Result<kernel::cnf::Cnf, solvers::Failure> = solvers::lift_formula;

    let _: fn(
        &kernel::Verified,
        solvers::LiftOptions,
        solvers::Coefficients,
        &solvers::Settings,
        &dyn solvers::Observer,
    ) -> Result<kernel::Verified, solvers::Failure> = solvers::lift_with;

    let _ = |x: solvers::OptimizeOptions| -> bool { x.may_divide };
    let _: fn(&solvers::OptimizeOptions) -> Result<(), solvers::Failure> =
        solvers::OptimizeOptions::check;

    let _ = |x: solvers::OptimizeResult| -> kernel::Verified { x.best };
    let _ = |x: solvers::OptimizeResult| -> Option<kernel::Verified> { x.before_lifting };

    let _: fn(
        &kernel::Verified,
        solvers::BoundMethod,
        &solvers::Settings,
        &dyn solvers::Observer,
    ) -> Result<kernel::Verified, solvers::Failure> = solvers::bound;

    let _: fn(
        &kernel::Verified,
        solvers::OptimizeOptions,
        &solvers::Settings,
        &dyn solvers::Observer,
    ) -> Result<solvers::OptimizeResult, solvers::Failure> = solvers::optimize_with;

    let _: fn(
        &kernel::Verified,
        &solvers::Settings,
        &dyn solvers::Observer,
    ) -> Result<kernel::Verified, solvers::Failure> = solvers::bound_orbit;

    let _: fn(
        &kernel::Verified,
        &solvers::Settings,
    ) -> Result<solvers::Schedule, solvers::Failure> = solvers::schedule;

    let _ = |x: solvers::SearchResult| -> kernel::Verified { x.best };
    let _ = |x: solvers::SearchResult| -> Option<kernel::Verified> { x.lower_rank };

    let _: fn(&kernel::Verified) -> Result<(), solvers::Failure> = solvers::check_start;

    let _: fn(
        &[kernel::Verified],
        &solvers::SearchOptions,
        solvers::Criteria,
        &solvers::Settings,
        &dyn solvers::Observer,
    ) -> Result<solvers::SearchResult, solvers::Failure> = solvers::search_with;

    let _: fn(&kernel::Verified) -> Option<String> = solvers::lp_model;

    let _: fn(&kernel::Verified) -> Option<u64> = solvers::class_of;

    let _: usize = solvers::MAX_DESCENT_ENTRIES;

    let _ = |x: solvers::Criteria| -> solvers::Cost { x.cost };
    let _ = |x: solvers::Criteria| -> Option<usize> { x.max_depth };
    let _ = |x: solvers::Criteria| -> Option<f64> { x.max_growth };
    let _: fn(&kernel::Verified) -> solvers::Criteria = solvers::Criteria::recorded_in;
    let _: fn(&solvers::Criteria, &solvers::Criteria) -> bool = solvers::Criteria::are_as_strict_as;
    let _: fn(&solvers::Criteria, &kernel::Verified) -> bool = solvers::Criteria::are_met_by;
}
