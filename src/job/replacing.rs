//! The rules by which a new certificate replaces an earlier file, so that no result is lost.

use std::cmp::Reverse;

use fewadds_certificates::{Ring, Verified};
use fewadds_solvers::{Cost, Criteria};

/// Which earlier files are kept under a backup name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Backups {
    /// A shorter program for the same goal, and the result of a search for another. The rest is
    /// taken for an earlier output of the same script.
    OfResults,
    /// Whatever the new certificate does not improve on.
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
    OtherGoal {
        is_from_search: bool,
    },
    /// A program that was found under stricter limits on depth or growth.
    Stricter {
        is_same_problem: bool,
    },
    /// A program for the same goal that the result is as good as, by the cost that the job
    /// minimises.
    NoBetter {
        wins_by_other_cost: bool,
    },
    /// A program for the same goal with fewer operations.
    Shorter,
    /// One that is as long, of which more is proved.
    BetterProved {
        has_same_products: bool,
    },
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
    let back_up_if = |condition: bool| {
        if condition {
            Action::BackUp
        } else {
            Action::Overwrite
        }
    };
    match earlier {
        Earlier::OwnOfOtherRank => Action::Overwrite,
        Earlier::NoBetter { wins_by_other_cost } => back_up_if(wins_by_other_cost),
        Earlier::Stricter {
            is_same_problem: true,
        } => Action::BackUp,
        Earlier::Shorter | Earlier::BetterProved { .. } if backs_up_all => Action::Keep,
        Earlier::BetterProved { .. } if is_input => Action::Keep,
        _ if is_input => Action::Refuse,
        Earlier::Shorter | Earlier::Stricter { .. } => Action::BackUp,
        Earlier::BetterProved { has_same_products } => back_up_if(has_same_products),
        Earlier::OtherGoal { is_from_search } => back_up_if(is_from_search || backs_up_all),
        Earlier::OtherText => back_up_if(backs_up_all),
        Earlier::Nothing => Action::Overwrite,
    }
}

impl Earlier {
    /// How the certificate `earlier` compares with `result`. `is_own` says that this run wrote it.
    pub fn of(earlier: &Verified, result: &Verified, cost: Cost, is_own: bool) -> Self {
        let is_same_problem = is_same_goal(earlier, result);
        if !Criteria::recorded_in(result).are_as_strict_as(&Criteria::recorded_in(earlier)) {
            return Self::Stricter { is_same_problem };
        }
        if !is_same_problem {
            return if is_own {
                Self::OwnOfOtherRank
            } else {
                Self::OtherGoal {
                    is_from_search: is_from_search(earlier),
                }
            };
        }
        let new = Merit::of(result, cost);
        let old = Merit::of(earlier, cost);
        if new <= old {
            let wins_by = |cost: Cost| cost.of(earlier.counts()) < cost.of(result.counts());
            let wins_by_other_cost =
                !is_own && (wins_by(Cost::Additions) || wins_by(Cost::Operations));
            return Self::NoBetter { wins_by_other_cost };
        }
        if old.length < new.length {
            return Self::Shorter;
        }
        Self::BetterProved {
            has_same_products: earlier.legs() == result.legs(),
        }
    }
}

/// Whether two programs compete: they have one specification, rank, ring and basis model.
fn is_same_goal(one: &Verified, other: &Verified) -> bool {
    // A program that needs no denominators serves wherever one with them does.
    let is_same_ring = (one.ring() == Ring::F2) == (other.ring() == Ring::F2);
    one.spec() == other.spec()
        && one.counts().rank == other.counts().rank
        && one.basis() == other.basis()
        && is_same_ring
}

pub(crate) fn is_from_search(program: &Verified) -> bool {
    program.provenance().method.split(' ').next() == Some("search")
}

/// The counts, in the order in which they decide.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Length {
    cost: usize,
    scalings: usize,
    basis_additions: usize,
}

/// The less the better: the counts, and then how little is proved.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    length: Length,
    is_orbit_open: bool,
    /// The highest gap stands for no bound at all.
    gap: usize,
    /// Whether there is a proof of no lift, and whether that rules out all coefficients.
    no_lift: Reverse<Option<bool>>,
}

impl Merit {
    fn of(program: &Verified, cost: Cost) -> Self {
        let counts = program.counts();
        // A proof that is too long to check at once may have taken hours, and is not lost.
        let stated = program.put_off().map(|stated| stated.additions);
        let bound = stated.max(program.proved_bound().map(|bound| bound.additions));
        let gap = bound.map_or(usize::MAX, |bound| counts.additions - bound);
        Self {
            length: Length {
                cost: cost.of(counts),
                scalings: counts.scalings,
                basis_additions: counts.basis_additions,
            },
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
        // For `optimize` and then for `search`: where the file is no input, and where it is one.
        let table = [
            (Earlier::Nothing, [Overwrite, Refuse, Overwrite, Refuse]),
            (Earlier::OtherText, [Overwrite, Refuse, BackUp, Refuse]),
            (Earlier::OwnOfOtherRank, [Overwrite; 4]),
            (
                Earlier::OtherGoal {
                    is_from_search: false,
                },
                [Overwrite, Refuse, BackUp, Refuse],
            ),
            (
                Earlier::OtherGoal {
                    is_from_search: true,
                },
                [BackUp, Refuse, BackUp, Refuse],
            ),
            (
                Earlier::Stricter {
                    is_same_problem: true,
                },
                [BackUp; 4],
            ),
            (
                Earlier::Stricter {
                    is_same_problem: false,
                },
                [BackUp, Refuse, BackUp, Refuse],
            ),
            (
                Earlier::NoBetter {
                    wins_by_other_cost: false,
                },
                [Overwrite; 4],
            ),
            (
                Earlier::NoBetter {
                    wins_by_other_cost: true,
                },
                [BackUp; 4],
            ),
            (Earlier::Shorter, [BackUp, Refuse, Keep, Keep]),
            (
                Earlier::BetterProved {
                    has_same_products: true,
                },
                [BackUp, Keep, Keep, Keep],
            ),
            (
                Earlier::BetterProved {
                    has_same_products: false,
                },
                [Overwrite, Keep, Keep, Keep],
            ),
        ];
        for (earlier, expected) in table {
            let actions = [Backups::OfResults, Backups::OfEverything].map(|backups| {
                [false, true].map(|is_input| action_for(earlier, backups, is_input))
            });
            assert_eq!(actions.as_flattened(), expected, "{earlier:?}");
        }
    }
}
