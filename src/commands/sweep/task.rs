//! What a sweep does to one input.

use std::time::Instant;

use fewadds_certificates::Verified;
use fewadds_readers::{Checked, Result};
use fewadds_solvers::{
    Cost, Criteria, Draw, Method, Observer, OptimizeOptions, SearchOptions, Settings,
};

use super::folder::Line;
use crate::job::notes::Notes;
use crate::report::Report;

/// What ends the description of greedy potential, unless its bases are drawn stepwise.
pub(super) const WHOLE_DRAW: &str = " draw whole";

/// One way in which a sweep treats each input. A grid has one for each of its points.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SweepTask {
    /// As `optimize` does.
    Optimize(OptimizeOptions),
    /// As `bound --orbit` does.
    Orbit,
    /// As `search --no-atlas` does.
    Search(SearchOptions, Criteria),
}

/// A finished job: its line, and the programs that may be kept.
pub(super) struct Done {
    pub line: Line,
    pub best: Option<Verified>,
    pub lower_rank: Option<Verified>,
}

impl SweepTask {
    /// α and ρ, for the paper's method.
    pub(super) fn point(&self) -> (Option<f64>, Option<f64>) {
        match self {
            Self::Optimize(OptimizeOptions {
                method: Method::GreedyPotential(options),
                ..
            }) => (Some(options.alpha.value()), Some(options.rho)),
            _ => (None, None),
        }
    }

    pub(super) fn criteria(&self) -> Criteria {
        match self {
            Self::Optimize(options) => options.demands,
            Self::Search(_, criteria) => *criteria,
            Self::Orbit => Criteria::default(),
        }
    }

    /// The cost that the job is to reach.
    pub(super) fn target(&self) -> Option<usize> {
        if let Self::Search(options, _) = self {
            options.target
        } else {
            None
        }
    }

    /// The job as a sweep's manifest records it.
    pub(super) fn describe(&self) -> String {
        match self {
            Self::Optimize(OptimizeOptions {
                method: Method::Auto,
                ..
            }) => "auto".into(),
            Self::Optimize(OptimizeOptions {
                method: Method::Local,
                ..
            }) => "local".into(),
            Self::Optimize(OptimizeOptions {
                method: Method::Exact,
                ..
            }) => "exact".into(),
            Self::Optimize(OptimizeOptions {
                method: Method::GreedyPotential(options),
                draw,
                ..
            }) => {
                format!(
                    "greedy-potential alpha {} rho {} bases {}{}",
                    options.alpha.value(),
                    options.rho,
                    options.bases,
                    if *draw == Draw::Whole { WHOLE_DRAW } else { "" }
                )
            }
            Self::Orbit => "orbit".into(),
            Self::Search(
                SearchOptions {
                    target,
                    ternary,
                    rank,
                    shape,
                    ..
                },
                _,
            ) => {
                let parts = [
                    target.map(|count| format!(" target {count}")),
                    ternary.then(|| " ternary".into()),
                    rank.map(|rank| format!(" rank {rank}")),
                    shape.map(|shape| format!(" shape {shape}")),
                ];
                parts
                    .into_iter()
                    .flatten()
                    .fold("search".into(), |text, part: String| text + &part)
            }
        }
    }

    /// With no budget given, a sweep counts steps and not seconds, so that its results are
    /// reproducible.
    fn default_steps(&self, input: &Verified) -> Option<u64> {
        let rows = input.legs()[0].rows.len() as u64;
        let columns = input.legs()[0].columns as u64;
        match self {
            Self::Optimize(OptimizeOptions {
                method: Method::GreedyPotential(_),
                ..
            }) => None,
            Self::Optimize(OptimizeOptions {
                method: Method::Exact,
                ..
            }) => Some(2_000_000),
            Self::Orbit => Some(250_000),
            _ if !input.spec().is_bilinear() => Some((2_000 * rows * columns).min(20_000_000)),
            Self::Optimize(_) => Some((50 * rows * rows).min(20_000_000)),
            Self::Search(..) => Some((200 * rows * rows).min(2_000_000)),
        }
    }

    /// Runs on one thread. `loaded` is the checked input with its notes, and `since` when work on
    /// it began.
    pub(super) fn run(
        &self,
        name: &str,
        loaded: &Result<Checked>,
        settings: &Settings,
        since: Instant,
    ) -> Done {
        let attempt = || -> Result<_> {
            let checked = loaded.as_ref().map_err(Clone::clone)?;
            let input = &checked.verified;
            let mut settings = Settings {
                threads: 1,
                ..settings.clone()
            };
            let notes = Notes::new(&());
            if settings.budget.time.is_none() {
                settings.budget.steps = settings.budget.steps.or(self.default_steps(input));
            }
            let (best, before_lifting, lower_rank) = match self {
                Self::Orbit => (
                    fewadds_solvers::bound_orbit(input, &settings, &notes)?,
                    None,
                    None,
                ),
                Self::Optimize(options) => {
                    fewadds_solvers::optimize_with(input, *options, &settings, &notes)
                        .map(|found| (found.best, found.before_lifting, None))?
                }
                Self::Search(options, _) => fewadds_solvers::search_with(
                    std::slice::from_ref(input),
                    options,
                    self.criteria(),
                    &settings,
                    &notes,
                )
                .map(|found| (found.best, None, found.lower_rank))?,
            };
            if let Some(lower) = &lower_rank {
                notes.note(&format!(
                    "a scheme of lower rank, {}, was found",
                    lower.counts().rank
                ));
            }
            let report = Report {
                f2_additions: before_lifting.map(|program| program.counts().additions),
                ..Report {
                    input: name.into(),
                    ..notes.report(checked, &best)
                }
            };
            Ok((report, Some(best), lower_rank))
        };
        let (report, best, lower_rank) =
            attempt().unwrap_or_else(|error| (Report::failed(name, &error), None, None));
        let (alpha, rho) = self.point();
        Done {
            line: Line {
                report,
                alpha,
                rho,
                content: None,
                class: None,
                by_operations: self.criteria().cost == Cost::Operations,
                seconds: since.elapsed().as_micros() as f64 / 1e6,
            },
            best,
            lower_rank,
        }
    }
}
