//! The rules by which a new certificate replaces an earlier file, so that no result is lost.
//!
//! A certificate is overwritten only by one for the same goal that is as good in every way. That is
//! told from the two programs and their proofs, since a provenance is free text.

use std::cmp::Reverse;

use fewadds_certificates::bound::Evidence;
use fewadds_certificates::{Ring, Verified};
use fewadds_solvers::{Cost, Growth, Objective, Standing};

use crate::shared::atlas::is_same_up_to_signs;

/// What a job does where its result is not the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Backups {
    /// It takes the file, and any certificate there gets a backup name.
    OfResults,
    /// It leaves a better certificate in the file, and backs up any other text too.
    OfEverything,
}

/// What the file holds, beside the result that is to replace it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Earlier {
    Nothing,
    /// Something that is no valid certificate.
    OtherText,
    /// What this same run saved before, for a higher rank.
    OwnOfOtherRank,
    OtherGoal,
    /// A program for the same goal that the result is as good as, by the cost that the job
    /// minimises.
    NoBetter {
        wins_otherwise: bool,
    },
    /// A program for the same goal with fewer operations.
    Shorter,
    /// One that is as long, of which more is proved.
    BetterProved,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Overwrite,
    BackUp,
    /// The file stays, and the result is not saved.
    Keep,
    Refuse,
}

pub(super) fn action_for(earlier: Earlier, backups: Backups, is_input: bool) -> Action {
    let backs_up_all = backups == Backups::OfEverything;
    match earlier {
        Earlier::NoBetter {
            wins_otherwise: true,
        } => Action::BackUp,
        Earlier::NoBetter { .. } | Earlier::OwnOfOtherRank => Action::Overwrite,
        Earlier::Shorter | Earlier::BetterProved if backs_up_all => Action::Keep,
        Earlier::BetterProved if is_input => Action::Keep,
        _ if is_input => Action::Refuse,
        Earlier::Shorter | Earlier::BetterProved | Earlier::OtherGoal => Action::BackUp,
        Earlier::OtherText if backs_up_all => Action::BackUp,
        Earlier::OtherText | Earlier::Nothing => Action::Overwrite,
    }
}

impl Earlier {
    /// How the certificate `earlier` compares with `result`. `is_own` says that this run wrote it.
    pub fn of(earlier: &Verified, result: &Verified, cost: Cost, is_own: bool) -> Self {
        if !is_same_goal(earlier, result, cost) {
            return if is_own {
                Self::OwnOfOtherRank
            } else {
                Self::OtherGoal
            };
        }
        let new = Merit::of(result, cost);
        let old = Merit::of(earlier, cost);
        if new <= old {
            let wins_otherwise = !is_own && wins_otherwise(earlier, result);
            return Self::NoBetter { wins_otherwise };
        }
        if old.length < new.length {
            return Self::Shorter;
        }
        Self::BetterProved
    }
}

/// Whether two programs compete: they have one specification, rank, ring and basis model, and
/// both or neither are in place. For gates the rank is free.
fn is_same_goal(one: &Verified, other: &Verified, cost: Cost) -> bool {
    // A program that needs no denominators serves wherever one with them does.
    let is_same_ring = (one.ring() == Ring::F2) == (other.ring() == Ring::F2);
    one.spec() == other.spec()
        && (cost == Cost::Gates || one.counts().rank == other.counts().rank)
        && one.basis() == other.basis()
        && is_same_ring
        && one.wires().is_some() == other.wires().is_some()
}

/// Whether `earlier` has anything that `result`, which is no longer, lacks.
fn wins_otherwise(earlier: &Verified, result: &Verified) -> bool {
    let wins_by = |cost: Cost| cost.of(earlier.counts()) < cost.of(result.counts());
    let [had_adders, has_adders] =
        [earlier, result].map(|program| program.shifts_and_adders().is_some());
    let loses_adders = had_adders && !has_adders;
    let layers = |program: &Verified| program.wires().map(|wires| wires.layers);
    let loses_layers = layers(earlier) < layers(result);
    let loses_rank = earlier.counts().rank < result.counts().rank;
    if wins_by(Cost::Additions)
        || loses_rank
        || wins_by(Cost::Operations)
        || loses_adders
        || loses_layers
    {
        return true;
    }
    // The same job from the same start has only gone on from where it was.
    let [before, now] = [earlier.provenance(), result.provenance()];
    let is_rerun = before.method == now.method && before.input_sha256 == now.input_sha256;
    if is_rerun {
        return is_same_up_to_signs(earlier.legs(), result.legs())
            && has_proof_beyond(earlier, result);
    }
    // Equal growths may differ in the last bits of an `f64`, by the order of their sums.
    let growth = |program: &Verified| Growth::of(program).map(|growth| growth.total as f32);
    earlier.depth() < result.depth()
        || growth(earlier) < growth(result)
        || has_proof_beyond(earlier, result)
}

/// Whether `earlier` has a proof that took a search, and that `result` does not have too.
fn has_proof_beyond(earlier: &Verified, result: &Verified) -> bool {
    let mut legs = earlier.stated_bounds().flat_map(|bound| &bound.legs);
    let has_searched_bound = legs.any(|leg| !matches!(leg.evidence, Evidence::Counting {}));
    let keeps_bound = is_same_up_to_signs(earlier.legs(), result.legs())
        && highest_bound(result) >= highest_bound(earlier);
    (has_searched_bound && !keeps_bound)
        || (earlier.orbit_bound().is_some() && result.orbit_bound().is_none())
        || (earlier.no_lift_proof().is_some() && result.no_lift_proof().is_none())
}

/// A proof that is too long to check at once may have taken hours, so it counts.
fn highest_bound(program: &Verified) -> Option<usize> {
    let stated = program.put_off().map(|stated| stated.additions);
    stated.max(program.proved_bound().map(|bound| bound.additions))
}

/// The less the better: the counts, and then how little is proved.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    length: Standing,
    is_orbit_open: bool,
    /// The highest gap stands for no bound at all.
    gap: usize,
    /// Whether there is a proof of no lift, and whether that rules out all coefficients.
    no_lift: Reverse<Option<bool>>,
}

impl Merit {
    fn of(program: &Verified, cost: Cost) -> Self {
        let counts = program.counts();
        let gap = highest_bound(program).map_or(usize::MAX, |bound| counts.additions - bound);
        Self {
            length: Objective::of(cost).of_program(program),
            is_orbit_open: program.orbit_bound().is_none() || gap > 0,
            gap,
            no_lift: Reverse(program.no_lift_proof().map(|proof| proof.is_mod_four())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Action::{BackUp, Keep, Overwrite, Refuse};
    use super::*;

    #[test]
    fn no_result_and_no_input_is_overwritten() {
        let no_better = |wins_otherwise| Earlier::NoBetter { wins_otherwise };
        // For `optimize` and then for `search`: where the file is no input, and where it is one.
        let table = [
            (Earlier::Nothing, [Overwrite, Refuse, Overwrite, Refuse]),
            (Earlier::OtherText, [Overwrite, Refuse, BackUp, Refuse]),
            (Earlier::OwnOfOtherRank, [Overwrite; 4]),
            (Earlier::OtherGoal, [BackUp, Refuse, BackUp, Refuse]),
            (no_better(false), [Overwrite; 4]),
            (no_better(true), [BackUp; 4]),
            (Earlier::Shorter, [BackUp, Refuse, Keep, Keep]),
            (Earlier::BetterProved, [BackUp, Keep, Keep, Keep]),
        ];
        for (earlier, expected) in table {
            let actions = [Backups::OfResults, Backups::OfEverything].map(|backups| {
                [false, true].map(|is_input| action_for(earlier, backups, is_input))
            });
            assert_eq!(actions.as_flattened(), expected, "{earlier:?}");
        }
    }
}
