//! What the atlas adds to the starts of a search.

use std::time::Duration;

use fewadds_certificates::{Shape, Verified};
use fewadds_readers::Result;
use fewadds_solvers::{
    AtlasQuery, Budget, Cost, MAX_DESCENT_ENTRIES, SearchOptions, Settings, check_start, parts_of,
};

use super::saving::rank_sought;
use crate::commands::best::open_atlas;
use crate::job::Job;
use crate::shared::atlas::{Atlas, serves_tensor};

/// The parts of a sum or a tensor product get one part in so many of the budget, or this time if
/// there is none.
const PARTS_OF_BUDGET: u32 = 3;
const TIME_FOR_PARTS: Duration = Duration::from_secs(3);
/// Above this rank the atlas takes long to compose, and would overrun a shorter time than this.
const QUICK_RANK: usize = 1000;
const LEAST_TIME_PER_PRODUCT: Duration = Duration::from_micros(600);

/// The atlas's program of just the rank of the search, or else those to descend from.
///
/// If the first start falls into parts that the atlas lacks, they are searched first, which
/// `settings` pays for.
pub(super) fn from_atlas(
    job: &Job,
    starts: &[Verified],
    options: &SearchOptions,
    settings: &mut Settings,
    remarks: &mut Vec<String>,
) -> Result<Vec<Verified>> {
    let Some((first, own)) = starts
        .first()
        .and_then(|first| Some((first, first.spec().shape()?)))
    else {
        return Ok(Vec::new());
    };
    let sides = options.shape.unwrap_or(own).dimensions();
    let rank = rank_sought(starts, options.shape, options.rank);
    let products = first.counts().rank;
    let needed = LEAST_TIME_PER_PRODUCT * products as u32;
    if products > QUICK_RANK && settings.budget.time.is_some_and(|time| time < needed) {
        let seconds = needed.as_secs() + 1;
        remarks.push(format!(
            "the atlas was no start, since at this size it needs a --time of {seconds} or more"
        ));
        return Ok(Vec::new());
    }
    let basis = settings.basis;
    let best = |atlas: &Atlas, [n, m, p]: [usize; 3], rank: Option<usize>| {
        let mut wanted = AtlasQuery::of(Shape::new(n, m, p).ok()?);
        wanted.rank = rank;
        wanted.basis = basis;
        wanted.ring = first.ring();
        atlas
            .best(wanted)
            .ok()
            .filter(|start| check_start(start).is_ok())
    };
    let [n, m, p] = sides.map(|side| side + 1);
    let room = Shape::new(n, m, p).map(AtlasQuery::of);
    let mut atlas = open_atlas(job, |spec| {
        room.as_ref().is_ok_and(|room| room.has_use_for(spec))
    })?;
    let mut parts = if Some(first.counts().rank) == rank && check_start(first).is_ok() {
        parts_of(first)
    } else {
        Vec::new()
    };
    parts.dedup_by_key(|part| (part.spec().clone(), part.counts().rank));
    parts.retain(|part| {
        let sides = part.spec().shape().map_or([1; 3], Shape::dimensions);
        let rank = part.counts().rank;
        best(&atlas, sides, Some(rank)).is_none()
    });
    for part in improved(&parts, options.ternary, settings) {
        remarks.push(format!(
            "the start has a part {}:{}, which was searched on its own",
            part.spec(),
            part.counts().rank
        ));
        atlas.add(part);
    }
    Ok(match best(&atlas, sides, rank) {
        Some(start) if Some(start.counts().rank) == rank => {
            let additions = start.counts().additions;
            remarks.push(format!(
                "the atlas's {additions} additions were a start too; --no-atlas leaves that out"
            ));
            vec![start]
        }
        _ if starts.iter().any(|start| Some(start.counts().rank) == rank) => Vec::new(),
        _ => {
            let resized = |(side, length)| {
                std::array::from_fn(|own| if own == side { length } else { sides[own] })
            };
            let around = (0..3)
                .flat_map(|side| [(side, sides[side] - 1), (side, sides[side] + 1)])
                .map(resized);
            let fits =
                |&[n, m, p]: &[usize; 3]| (n * m).max(m * p).max(n * p) <= MAX_DESCENT_ENTRIES;
            let lowest = best(&atlas, sides, None)
                .filter(|start| Some(start.counts().rank) > rank && fits(&sides));
            let is_wanted = lowest.is_some();
            lowest
                .into_iter()
                .chain(
                    around
                        .filter(|sides| is_wanted && fits(sides))
                        .filter_map(|sides| best(&atlas, sides, None)),
                )
                .collect()
        }
    })
}

/// The atlas's program for a tensor: that with the fewest gates, or one of just the `rank`.
pub(super) fn for_tensor(
    job: &Job,
    first: &Verified,
    rank: Option<usize>,
    cost: Cost,
    remarks: &mut Vec<String>,
) -> Result<Option<Verified>> {
    let is_wanted = rank.is_some() || cost == Cost::Gates;
    let Some(tensor) = first.spec().tensor().filter(|_| is_wanted) else {
        return Ok(None);
    };
    let atlas = open_atlas(job, |spec| serves_tensor(spec, tensor))?;
    // An input that needs no fractions is over Z, although the caller allows them.
    let ring = job.reading.ring.unwrap_or(first.ring());
    let best = atlas.best_of(tensor, rank, ring, job.basis.unwrap_or_default(), cost);
    let has_rank = |start: &Verified| rank.is_none_or(|rank| start.counts().rank == rank);
    let start = best
        .ok()
        .filter(|start| has_rank(start) && check_start(start).is_ok());
    if let Some(start) = &start {
        let count = cost.of(start.counts());
        remarks.push(format!(
            "the atlas's {count} {cost} were a start too; --no-atlas leaves that out"
        ));
    }
    Ok(start)
}

/// Searches each of `parts`, and takes the steps for that from `settings`.
fn improved(parts: &[Verified], ternary: bool, settings: &mut Settings) -> Vec<Verified> {
    let count = parts.len() as u32;
    let whole = settings.budget.clone();
    let search = |part: &Verified| {
        let time = whole
            .time
            .map(|time| time / PARTS_OF_BUDGET)
            .or(whole.steps.is_none().then_some(TIME_FOR_PARTS));
        let steps = whole
            .steps
            .map(|steps| steps / u64::from(PARTS_OF_BUDGET * count));
        let budget = Budget {
            time: time.map(|time| time / count),
            steps,
            ..whole.clone()
        };
        settings.budget.steps = settings
            .budget
            .steps
            .zip(steps)
            .map(|(left, spent)| left - spent);
        let options = SearchOptions {
            ternary,
            ..SearchOptions::default()
        };
        fewadds_solvers::search_with(
            std::slice::from_ref(part),
            &options,
            fewadds_solvers::Criteria::default(),
            &Settings {
                budget,
                ..settings.clone()
            },
            &(),
        )
        .ok()
    };
    parts
        .iter()
        .filter_map(search)
        .map(|found| found.best)
        .collect()
}
