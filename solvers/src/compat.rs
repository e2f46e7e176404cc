//! The names of earlier releases, which convert to those in use. Nothing inside uses them.
#![allow(deprecated, missing_docs)]

use fewadds_certificates::Verified;

use crate::jobs::atlas::AtlasQuery;
use crate::jobs::lift::{Coefficients, LiftOptions, lift_with};
use crate::jobs::optimize::{Method, OptimizeOptions, OptimizeResult, optimize_with};
use crate::jobs::search::{SearchOptions, SearchResult, search_with};
use crate::support::budget::Observer;
use crate::support::criteria::Criteria;
use crate::support::failure::Failure;
use crate::support::run::Settings;

#[deprecated = "use `AtlasQuery`"]
pub type Wanted = AtlasQuery;
#[deprecated = "use `Criteria`"]
pub type Demands = Criteria;
#[deprecated = "use `OptimizeResult`"]
pub type Optimized = OptimizeResult;
#[deprecated = "use `SearchResult`"]
pub type Searched = SearchResult;

#[deprecated = "use `optimize_with`"]
pub fn optimize(
    input: &Verified,
    method: Method,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<OptimizeResult, Failure> {
    optimize_with(input, OptimizeOptions::of(method), settings, observer)
}

#[deprecated = "use `search_with`"]
pub fn search(
    starts: &[Verified],
    options: &SearchOptions,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<SearchResult, Failure> {
    search_with(starts, options, Criteria::default(), settings, observer)
}

#[deprecated = "use `lift_with`"]
pub fn lift(
    input: &Verified,
    options: LiftOptions,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Verified, Failure> {
    lift_with(input, options, Coefficients::Signs, settings, observer)
}
