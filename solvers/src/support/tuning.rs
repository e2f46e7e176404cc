//! The tuned numbers of every search, in one table, from the jobs down to the methods.
//!
//! None can make a result wrong, but each changes what a seed and a step budget give. Limits of the
//! formats and of the kernel are not here, since they are not for tuning.

/// The chance to keep a useless helper, as it falls during one cooling cycle.
pub(crate) struct Cooling {
    pub first: f64,
    pub last: f64,
    /// The share at the end that keeps none, or a large set would never be free of useless
    /// helpers.
    pub quench: f64,
}

impl Cooling {
    /// The chance after this share of the cycle.
    pub fn at(&self, progress: f64) -> f64 {
        let cooled = progress / (1.0 - self.quench);
        if cooled >= 1.0 {
            return 0.0;
        }
        self.first / (1.0 + (self.first / self.last - 1.0) * cooled)
    }
}

/// The job `optimize`.
pub(crate) mod optimize {
    /// A program with more lines is not written out and checked anew, if no leg has become cheaper.
    pub const LARGE_PROGRAM: usize = 10_000;
    /// The time with no budget.
    pub const DEFAULT_SECONDS: u64 = 3;
    /// Greedy potential is bounded by its number of bases, so its default time only ends a hopeless
    /// run.
    pub const DEFAULT_POTENTIAL_SECONDS: u64 = 24 * 3600;
    /// The exact solver's work on a leg where it must be cheap: some milliseconds.
    pub const CHEAP_WORK: u64 = 15_000_000;
    /// The most of the time that the exact solver gets.
    pub const CHEAP_SHARE: f64 = 0.2;
}

/// The job `bound`.
pub(crate) mod prove {
    /// The time with no budget.
    pub const DEFAULT_SECONDS: u64 = 10;
    /// The kernel's last check is expected to take so many times as long as a first one.
    pub const CHECK_MARGIN: f64 = 1.5;
    /// The exact solver's work that one step of the budget buys.
    pub const WORK_PER_STEP: u64 = 2_000;
    /// The local search steps for each leg before a proof is tried, and the most of the budget.
    pub const STEPS_BEFORE_PROOF: u64 = 1_000_000;
    pub const SHARE_BEFORE_PROOF: f64 = 0.15;
    /// Legs of up to so many columns are soon as short as they get, and take fewer steps.
    pub const TINY_COLUMNS: usize = 6;
    pub const TINY_STEPS_BEFORE_PROOF: u64 = 50_000;
    /// Elimination and exhaustion take turns, each with a share of what is left: first briefly, since
    /// one of them may close the gap at once, and then in earnest.
    pub const TURNS: [[f64; 2]; 2] = [[0.05, 0.15], [0.7, 1.0]];
    /// The share of the time for ILP or SAT.
    pub const BLOCKS_SHARE: f64 = 0.8;
    /// The share of the time left that the last local search takes, which spares the rest for the
    /// kernel: after an exhaustion, and after ILP or SAT.
    pub const SHARE_AFTER_PROOF: f64 = 0.9;
    pub const SHARE_AFTER_BLOCKS: f64 = 0.5;
    /// Its most steps, unless a time was asked for.
    pub const STEPS_AFTER_PER_STEP_BEFORE: u64 = 10;
}

/// The composition of programs.
pub(crate) mod atlas {
    /// The most copies of one of its summands that a known program gets.
    pub const COPIES: usize = 4;
    /// About the pairs of points that are tried for one goal, and the points that each shape may
    /// keep for that.
    pub const PAIRS: usize = 40_000_000;
    pub const FEWEST_POINTS: usize = 4;
    pub const MOST_POINTS: usize = 200;
    /// The longest side of an outer program on blocks, and the longest along which it is sheared.
    pub const LONGEST_OUTER_SIDE: usize = 8;
    pub const LONGEST_SHEARED_SIDE: usize = 5;
    /// The choices of large parts that are kept for each side and number of them.
    pub const CHOICES: usize = 3;
    /// An outer program up to this rank is tried on blocks whose sizes differ by up to so much.
    /// For the others they differ by 1.
    pub const UNEVEN_RANK: usize = 15;
    pub const MOST_UNEVEN: usize = 3;
    /// Shared factors are not expected to save more than this share of a rank.
    pub const MOST_MERGED: f64 = 0.2;
    /// The layouts of the lowest rank whose additions are compared.
    pub const LAYOUTS: usize = 24;
    /// The steps that shorten each leg of a composed program, for each of its gates. A large one
    /// has slow steps and was slow to compose, so they are also at most this over all its gates.
    pub const STEPS_PER_GATE: u64 = 200;
    pub const STEPS_TIMES_GATES: u64 = 100_000_000;
    /// A leg with a multiple of so many entries has slower steps yet, and gets so many times fewer.
    pub const ENTRIES_AT_FULL_PACE: usize = 12_000;
    /// A program with more gates stays as it is composed, since even its starts would take seconds.
    pub const MOST_GATES: usize = 12_000;
}

/// The local search under a limit on depth.
pub(crate) mod shallow {
    /// The steps between two looks at the clock and the schedule.
    pub const STRIDE: u64 = 512;
    /// The first cooling cycle takes so many steps for each member, and each later one is longer by
    /// a factor.
    pub const FIRST_CYCLE: u64 = 1000;
    pub const CYCLE_GROWTH: f64 = 1.3;
    pub const KEEP: super::Cooling = super::Cooling {
        first: 0.03,
        last: 0.004,
        quench: 0.1,
    };
    /// The same under a loose limit, where one long cycle does better than several.
    pub const SLOW_CYCLE: u64 = 30_000;
    pub const SLOW_KEEP: super::Cooling = super::Cooling {
        first: 0.02,
        last: 0.0025,
        quench: 0.1,
    };
    /// The shares of the steps that only delete, and of the others that join two members near each
    /// other.
    pub const DELETE_CHANCE: f64 = 0.06;
    pub const REGROUP_CHANCE: f64 = 0.7;
    /// The share of the proposals that are of two helpers, and the factor on their chance to be
    /// kept at a loss.
    pub const PAIR_CHANCE: f64 = 0.4;
    pub const PAIR_CHANCE_IF_LOOSE: f64 = 0.1;
    pub const PAIR_KEEP: f64 = 0.5;
    /// With no limit: the most steps with no gain, for each member, in lowering a program's depth.
    pub const PATIENCE: u64 = 5_000;
    /// There, the chance to take a loss of one, and the steps for each member in which that must be
    /// won back.
    pub const LOWERING_KEEP: f64 = 0.01;
    pub const LONGEST_EXCURSION: u64 = 100;
    /// The share of the budget that goes to a search with no limit, whose result may be within it.
    pub const UNLIMITED_SHARE: f64 = 0.1;
    /// A limit is loose if it is at least so far above the least depth.
    pub const LOOSE_SLACK: usize = 4;
    /// The share with no limit for a plain matrix under a loose one. Little is lost in squeezing a
    /// program into that, and the search without a limit is the better of the two.
    pub const UNLIMITED_SHARE_IF_LOOSE: f64 = 0.6;
    /// While a start is too deep, the chance to keep a useless helper rises by so much with each
    /// step for each addition, up to a limit.
    pub const SQUEEZE_KEEP_RISE: f64 = 3e-5;
    pub const SQUEEZE_MOST_KEEP: f64 = 0.1;
    /// The share with no limit in a search that changes the products.
    pub const SEARCH_SHARE: f64 = 0.6;
    /// Each round of such a search is so many times as long as the one before, and the first has at
    /// least this much.
    pub const ROUND_GROWTH: f64 = 4.0;
    pub const LEAST_ROUND_SECONDS: f64 = 0.02;
    pub const LEAST_ROUND_STEPS: f64 = 5000.0;
}

/// The job `optimize --front`.
pub(crate) mod front {
    /// In place, the share of what is left that goes on finding few layers.
    pub const FEWEST_LAYERS_SHARE: f64 = 0.35;
    /// The time with no budget, and the share of the search with no limit.
    pub const DEFAULT_SECONDS: u64 = 20;
    pub const UNLIMITED_SHARE: f64 = 0.3;
    /// The most of the time for the first program at the least depth.
    pub const STARTS_SHARE: f64 = 0.05;
    /// A depth that is so far above the least gets half as much as that.
    pub const HALVING_SLACK: f64 = 3.0;
    /// Each depth is searched up to so far above the least, and beyond that each power of 2.
    pub const DENSE_SLACK: usize = 16;
}

/// The job `schedule`.
pub(crate) mod memory {
    /// The time with no budget, and the most steps for each operation.
    pub const DEFAULT_SECONDS: u64 = 3;
    pub const STEPS_PER_OPERATION: u64 = 20_000;
    /// The steps of one cooling cycle for each operation, and its first temperature times the
    /// operations.
    pub const CYCLE: u64 = 400;
    pub const HOT: f64 = 3.0;
    /// The first order of a plain matrix chooses among so many of the operations that are ready.
    pub const WINDOW: usize = 256;
}

/// The job `lift`.
pub(crate) mod lift {
    /// The time with no budget.
    pub const DEFAULT_SECONDS: u64 = 120;
    /// The local search steps for a leg whose graph does not lift, and for the basis changes.
    pub const REPAIR_STEPS: u64 = 1_000_000;
    /// Where any coefficients will do: the share of the time and the steps for signs, which are
    /// tried first.
    pub const SIGNS_SHARE: f64 = 0.2;
    pub const SIGNS_STEPS: u64 = 200_000;
    /// The share of the time for Hensel lifting, and its most tries.
    pub const HENSEL_SHARE: f64 = 0.8;
    pub const HENSEL_TRIES: u64 = 200;
}

/// Hensel lifting.
pub(crate) mod hensel {
    /// The bits to which a scheme is lifted.
    pub const STEPS: u32 = 60;
    /// The tries for smaller coefficients that follow a success, times the unknowns.
    pub const TRIES_AFTER_SUCCESS: u64 = 20_000;
}

/// What follows the exact solver.
pub(crate) mod bounds {
    /// A leg with more rows gets its bound by counting only if the time allows for this much.
    pub const QUICK_COUNTING_ROWS: usize = 1500;
    pub const COUNTING_SECONDS_PER_PAIR: f64 = 6e-8;
    /// The signs that backtracking may try on a program from the exact solver.
    pub const LIFT_STEPS: u64 = 20_000;
    /// The least work mod 3 for a leg that is settled mod 2 and has a gap, since nothing else can
    /// close that.
    pub const MOD_THREE_WORK: u64 = 150_000_000;
    /// One more helper takes at least so many times the work of the last.
    pub const LEAST_GROWTH: u64 = 2;
    /// A step that takes no more than this share of what is left goes before a nearer one.
    pub const QUICK_SHARE: f64 = 0.1;
    /// Where no step fits, the cheapest is begun if its estimate is within so many times what is
    /// left.
    pub const MOST_OVERRUN: f64 = 1.5;
    /// What is proved is handed on before so much time has passed.
    pub const SAVE_INTERVAL: std::time::Duration = std::time::Duration::from_secs(1);
}

/// Circuits of shifts and adders alone.
pub(crate) mod adders {
    /// The most rows of a spanning tree, and the largest shift along one of its edges.
    pub const MOST_TREE_ROWS: usize = 256;
    pub const TREE_SHIFTS: u32 = 2;
    /// Sharing is tried with other ties until it has looked at about so many pairs of digits.
    pub const SHARING_WORK: usize = 100_000;
    /// The most of the budget for the race of the starts.
    pub const RACE_SHARE: f64 = 0.2;
    /// From so many entries on, a walk within a depth cools once, with the budget.
    pub const SLOW_ENTRIES: usize = 200;
    /// A helper's entries may be so many times the largest of the start.
    pub const HEADROOM: i64 = 4;
    /// The share of the proposals that regroup two ways to a member, and of the others that join two
    /// members near each other.
    pub const REGROUP_CHANCE: f64 = 0.9;
    pub const NEAR_CHANCE: f64 = 0.5;
    /// A walk on so many members has the heat of one without shifts. On others it goes against their
    /// number, down to this share.
    pub const USUAL_MEMBERS: f64 = 100.0;
    pub const LEAST_WARMTH: f64 = 0.5;
    /// From so many members on, a set seeks triples only among those that share a column.
    pub const BY_COLUMNS: usize = 500;
    /// From so many members on, a walk within a depth looks for a better circuit only now and then.
    pub const LARGE_SET: usize = 1000;
}

/// Proofs by elimination.
pub(crate) mod chains {
    /// The largest leg.
    pub const MOST_VALUES: usize = 4096;
    /// The random orders in which light sets are sought, and the sets that are tried for one step.
    pub const ORDERS: usize = 2;
    pub const SETS: usize = 32;
    /// The images that the beam keeps, in the first round and in the last.
    pub const FIRST_WIDTH: usize = 2;
    pub const MOST_WIDTH: usize = 2048;
    /// The images of each level that branching may start from.
    pub const STARTS: usize = 4;
    /// The most helpers that branching is asked for, and the most choices that it tries at a step.
    pub const DEEPEST_BRANCHING: usize = 11;
    pub const WIDEST_BRANCHING: usize = 16;
    /// The images that one try may make, for each that the beam keeps.
    pub const IMAGES_PER_WIDTH: u64 = 100;
    /// The most cases of one step, and the most steps of the branching part of a proof.
    pub const MOST_CASES: usize = 8;
    pub const MOST_STEPS: usize = 600;
    pub const MOST_REMEMBERED: usize = 200_000;
    /// A case with up to so many helpers left is tried by exhaustion, with this work.
    pub const LEAF_HELPERS: usize = 7;
    pub const LEAF_WORK: u64 = 3_000_000;
    /// The most work of all the exhaustions in one proof, which every check repeats.
    pub const MOST_PROOF_WORK: u64 = 200_000_000;
    /// The work of an image for each of its values, and that of finding its sets, in images.
    pub const WORK_PER_VALUE: u64 = 100;
    pub const WORK_OF_SETS: u64 = 10;
    /// The work for a leg of an export to Coq.
    pub const EXPORT_WORK: u64 = 1_000_000_000;
}

/// The exact solver.
pub(crate) mod exact {
    /// A node's children are shared among threads once they have taken this work.
    pub const WORK_BEFORE_THREADS: u64 = 1_000_000;
    /// The sibling of a subtree with more work is not left to one thread.
    pub const LARGE_SUBTREE: u64 = 200_000_000;
    /// An estimate ends after so many paths, or this work.
    pub const ESTIMATE_SAMPLES: u32 = 1000;
    pub const ESTIMATE_WORK: u64 = 60_000_000;
}

/// The job `bound --orbit`.
pub(crate) mod orbit {
    /// The time with no budget.
    pub const DEFAULT_SECONDS: u64 = 60;
    /// The share of the time for the tables. The rest is for the programs, and for the kernel.
    pub const TABLES_SHARE: f64 = 0.4;
    /// The share of that rest for the programs.
    pub const PROGRAMS_SHARE: f64 = 0.25;
    /// The exact solver's work on one cell.
    pub const CELL_WORK: u64 = 500_000_000;
    /// The schemes of an orbit for which a program is sought.
    pub const CANDIDATES: usize = 48;
    /// The local search steps for one of them whose exact program does not lift.
    pub const REPAIR_STEPS: u64 = 60_000;
}

/// The choice of blocks for ILP and SAT.
pub(crate) mod blocks {
    /// A leg of up to this many columns is taken whole at once.
    pub const TINY: usize = 5;
    /// The widest blocks that the two methods try.
    pub const WIDEST_ILP: usize = 9;
    pub const WIDEST_SAT: usize = 8;
    /// The blocks looked at for each width, and the work for judging one.
    pub const TRIED_BLOCKS: usize = 200;
    pub const JUDGING_WORK: u64 = 1_000_000;
}

/// The job `search`.
pub(crate) mod search {
    /// For gates, a start is dropped if it is behind the best by one part in so many.
    pub const GATES_MARGIN: usize = 3;
    /// The time with no budget.
    pub const DEFAULT_SECONDS: u64 = 20;
}

/// The course of a search.
pub(crate) mod rounds {
    use std::time::Duration;

    /// A round is so many moves of each worker; or, with no step budget, so much time, which wastes
    /// none on waiting.
    pub const ROUND_MOVES: u64 = 4_000;
    pub const ROUND_TIME: Duration = Duration::from_millis(100);
    /// The share of a timed search over F2 across which its collection is spread.
    pub const COLLECTING_SHARE: f64 = 0.95;
    /// The starts first get so many local steps times the square of the rank, in at most this share
    /// of the time.
    pub const OPENING_STEPS: u64 = 100;
    pub const OPENING_SHARE: f64 = 0.05;
    /// The local steps that take about as long as one move.
    pub const STEPS_PER_MOVE: u64 = 10;
    /// The most steps for the closing work on the best scheme, and the share of the time kept for
    /// it.
    pub const CLOSING_STEPS: u64 = 1_000_000;
    pub const CLOSING_SHARE: f64 = 0.03;
    /// In the closing work: the local steps that one shear counts as, and the share of the time for
    /// shears.
    pub const STEPS_PER_SHEAR: u64 = 20;
    pub const SHEARING_SHARE: f64 = 0.5;
}

/// How a search adapts to its rank.
pub(crate) mod rank {
    /// Up to this rank, an episode can recover from heat and from a kick. Above it both are used
    /// ever less.
    pub const SMALL_RANK: f64 = 50.0;
}

/// The chain of kicks and episodes on one thread.
pub(crate) mod worker {
    /// A scheme is collected after so many changes, so that neighbours in a collection differ.
    pub const CHANGES_PER_SAMPLE: u64 = 4;
    /// The moves between two looks at the clock.
    pub const STRIDE: u64 = 64;
    /// The chance of a kick before an episode mod 2, for a small rank, and the length of an episode
    /// without one.
    pub const KICK_CHANCE: f64 = 0.9;
    pub const PLAIN_LENGTH: f64 = 0.6;
    /// The chance to go on from the best scheme of all workers, and from another start.
    pub const REJOIN_CHANCE: f64 = 0.1;
    pub const RESTART_CHANCE: f64 = 0.1;
    /// The temperature at which the chain accepts the outcome of an episode.
    pub const CHAIN_TEMPERATURE: f64 = 3.0;
    /// The chance that a signed chain goes on mod 2: with no trust in lifts, and what full trust
    /// adds.
    pub const MOD_TWO_CHANCE: f64 = 0.4;
    pub const MOD_TWO_EXTRA_AT_FULL_TRUST: f64 = 0.5;
    /// With no trust in lifts, the chance to lift the outcome of a kick before it is annealed.
    pub const EARLY_LIFT_CHANCE: f64 = 0.3;
    /// A scheme mod 2 with no signs is lifted to other integers if it is so much shorter than the
    /// best, and then gets so many signed episodes.
    pub const DETOUR_MARGIN: usize = 2;
    pub const DETOUR_EPISODES: usize = 6;
    /// The lifts over which trust is averaged.
    pub const TRUST_MEMORY: f64 = 3.0;
    /// The moves of a guided episode that earn it one step of shearing back to a fixed basis.
    pub const MOVES_PER_SHEAR: u64 = 4;
}

/// The length and the heat of an episode.
pub(crate) mod regime {
    /// An episode of length 1 has about so many moves times the square of the rank, up to a limit.
    pub const MOVES: f64 = 15.0;
    pub const MOST_MOVES: f64 = 300_000.0;
    /// The chance that an episode may split.
    pub const SPLITS_CHANCE: f64 = 0.2;
    /// The length and the temperatures of an episode that only settles a scheme where it is.
    pub const SETTLING_LENGTH: f64 = 0.2;
    pub const SETTLING_HOT: f64 = 0.5;
    pub const SETTLING_COLD: f64 = 0.3;
    /// The chances that a local step keeps a useless helper, and that it only tries to delete one.
    pub const KEEP: f64 = 0.01;
    pub const DELETE: f64 = 0.1;
    /// The last share of an episode is cold, or a large program would never be free of useless
    /// helpers.
    pub const QUENCH: f64 = 0.15;
    pub const QUENCH_TEMPERATURE: f64 = 0.2;
    /// The least factor on that length, and the most that chance adds to it.
    pub const LEAST_LENGTH: f64 = 0.5;
    pub const MOST_EXTRA_LENGTH: f64 = 1.5;
    /// The chance that the free-basis cost guides an episode, over F2 and with signs.
    pub const GUIDED_CHANCE_MOD_TWO: f64 = 0.6;
    pub const GUIDED_CHANCE_SIGNED: f64 = 0.2;
    /// The first and the last temperature: each at a large rank, and the most that a small rank
    /// adds.
    pub const HOT: f64 = 0.55;
    pub const HOT_EXTRA_AT_SMALL_RANK: f64 = 1.6;
    pub const COLD: f64 = 0.3;
    pub const COLD_EXTRA_AT_SMALL_RANK: f64 = 0.15;
}

/// The choice of scales over Q.
pub(crate) mod gauge {
    /// The passes over all moves, and the most and the last temperature.
    pub const SWEEPS: usize = 600;
    pub const HOT: f64 = 0.5;
    pub const COLD: f64 = 0.12;
}

/// One episode.
pub(crate) mod episode {
    /// For gates, the products that an episode may add to its start.
    pub const MORE_PRODUCTS: usize = 6;
    /// A tie replaces the best now and then, so that a chain of episodes drifts along a plateau.
    pub const TIE_CHANCE: f64 = 0.05;
    /// The moves that a walk may spend above its rank, and the moves between the states that it can
    /// go back to.
    pub const LONGEST_EXCURSION: u64 = 1000;
    pub const CHECKPOINT_INTERVAL: u64 = 256;
}

/// The moves of the joint walk.
pub(crate) mod walk {
    /// For gates, what a product costs beside the tall legs: itself, and one addition in W.
    pub const PRODUCT_PRICE: f64 = 2.0;
    /// The local steps anywhere in one leg that go with each move.
    pub const BACKGROUND_STEPS: usize = 3;
    /// The most local steps near a change, for each leg, and the most additions that they are
    /// expected to win back.
    pub const SETTLING_STEPS: usize = 8;
    pub const RECOVERABLE: f64 = 2.0;
    /// How often a shear and a split are tried, against a pair that can be flipped.
    pub const SHEAR_WEIGHT: f64 = 0.2;
    pub const SPLIT_WEIGHT: f64 = 0.02;
    /// Over Q: the same for rescaling a product, and the local steps with each move, since few
    /// flips stir the sets.
    pub const RESCALING_WEIGHT: f64 = 0.2;
    pub const RATIONAL_BACKGROUND_STEPS: usize = 24;
    /// The additions that one unit of growth above its limit counts as.
    pub const GROWTH_WEIGHT: f64 = 2.0;
    /// The chance that a split follows a triple of its factor, where one leads to another product.
    pub const SPLIT_ALONG_TRIPLE_CHANCE: f64 = 0.8;
}

/// Kicks and rebuilds.
pub(crate) mod kick {
    /// The lengths of a kick, in steps for each square of the rank.
    pub const SHORTEST: u64 = 2;
    pub const SHORT: u64 = 16;
    pub const LONGEST: u64 = 128;
    /// A kick doubles in length with this chance, again and again, so all lengths get a like share
    /// of the time.
    pub const DOUBLING_CHANCE: f64 = 0.6;
    /// The most steps that a rebuild may take, for each square of the rank.
    pub const REBUILD: u64 = 100;
    /// The chances that a short kick stays within one split of its rank, and that it splits at a
    /// quick pace.
    pub const SINGLE_SPLIT_CHANCE: f64 = 0.15;
    pub const QUICK_CHANCE: f64 = 0.5;
    /// The flips between two splits are at most 2 to this power: at a quick pace, and at the usual
    /// one.
    pub const QUICK_PACES: usize = 4;
    pub const USUAL_PACES: usize = 12;
    /// The chance that a rebuild takes one more slice.
    pub const FURTHER_SLICE_CHANCE: f64 = 0.4;
    /// The least length of the episode after a kick, and the length of a kick that adds 1 to it.
    pub const LEAST_LOOK: f64 = 0.25;
    pub const KICK_PER_LOOK: f64 = 40.0;
    /// The shortest and the longest pause after a rebuild, as multiples of its steps.
    pub const SHORTEST_PAUSE: u64 = 2;
    pub const LONGEST_PAUSE: u64 = 20;
}

/// The descent to a lower rank.
pub(crate) mod descent {
    /// The flips between two looks at the clock.
    pub const FLIPS_BETWEEN_LOOKS: u64 = 20_000;
    /// An attempt that has not lowered the rank in so many flips, times its square, starts again.
    pub const FIRST_ATTEMPT: u64 = 60_000;
    /// The lifts that may fail in one attempt.
    pub const LIFTS_PER_ATTEMPT: u64 = 40;
    /// Where the legs must be ternary, one lift in so many may use other integers.
    pub const SIGN_LIFTS_PER_INTEGER_LIFT: u64 = 10;
    /// Each attempt is longer than the last by one part in so many.
    pub const ATTEMPT_GROWTH: u64 = 3;
    /// A task ends after so many flips that do not lower the rank, times its square: from the least
    /// to the most.
    pub const STALL: std::ops::Range<f64> = 40.0..600.0;
    /// A symmetric walk goes on without its symmetry if it ends at most this share above the goal.
    pub const UNFOLDED_EXCESS: f64 = 0.07;
    /// The chance that a task splits at a quick pace.
    pub const QUICK_CHANCE: f64 = 0.15;
    /// The chance that a walk starts from two schemes that are merged.
    pub const MERGE_CHANCE: f64 = 0.05;
    /// The schemes that are kept of each shape, and how many rows and columns a shape may have more
    /// or fewer than the goal.
    pub const POOL: usize = 20;
    pub const REACH_ABOVE: usize = 1;
    pub const REACH_BELOW: usize = 2;
    /// The share of the steps for the symmetric walks of a square shape, and for the layouts of a
    /// side of 2.
    pub const SYMMETRIC_SHARE: f64 = 0.6;
    pub const LAYOUT_SHARE: f64 = 0.9;
    /// The share for the layouts that are doubled, which suit few of the shapes with a side of 4.
    pub const DOUBLING_SHARE: f64 = 0.15;
    /// The share for the numerical descent, once flips have taken so many times the square of the rank.
    pub const ROTATIONS_SHARE: f64 = 0.85;
    pub const FLIPS_BEFORE_ROTATIONS: u64 = 30_000;
    /// The moves of a layout between two looks at the clock.
    pub const MOVES_BETWEEN_LOOKS: u64 = 200;
}

/// The shears that cheapen basis changes.
pub(crate) mod sandwich {
    /// The temperatures between which the walk cools.
    pub const HOT: f64 = 0.6;
    pub const COLD: f64 = 0.2;
}

/// Lifts within a search.
pub(crate) mod scheme {
    /// The tries of Hensel lifting on a scheme at the end of a descent that has no signs.
    pub const HENSEL_TRIES: u64 = 4;
    /// The steps for each solver call of a lift, and the size up to which a search lifts as a
    /// matter of course.
    pub const LIFT_STEPS: u64 = 20_000;
    pub const MAX_LIFT_WORK: usize = 100_000_000;
}

/// The bare walk over F2.
pub(crate) mod flips {
    /// The patience of a walk grows by one for so many flips that do not lower its rank.
    pub const STALL_PER_PATIENCE: u64 = 16;
    /// The flips between two splits are 2 to these powers: in a rebuild, in a descent, and on
    /// orbits.
    pub const REBUILD_PACES: std::ops::Range<usize> = 1..15;
    pub const DESCENT_PACES: std::ops::Range<usize> = 12..17;
    pub const SYMMETRIC_PACES: std::ops::Range<usize> = 11..14;
    /// The flips that a rebuild may spend above its rank.
    pub const REBUILD_PATIENCE: u64 = 20_000;
}

/// The steps between shapes.
pub(crate) mod reshape {
    /// The products that chance is worth in choosing a projection, so that one scheme has many.
    pub const PROJECTION_NOISE: f64 = 2.0;
    /// The passes of shears over the three sides.
    pub const SPARSE_PASSES: usize = 3;
}

/// The walks that keep a symmetry.
pub(crate) mod symmetric {
    /// A layer ends after so many flips that do not lower the number of orbits, times its square.
    pub const STALL: u64 = 600;
    /// The last layer lasts longer once the rank is less than this share above the goal: twice as
    /// long for each further share that it falls, up to so many times.
    pub const NEAR_EXCESS: f64 = 0.28;
    pub const EXCESS_PER_DOUBLING: f64 = 0.04;
    pub const MOST_DOUBLINGS: f64 = 4.0;
}

/// The points and lines for a side of 2.
pub(crate) mod hopcroft_kerr {
    /// The moves of one layout, and the temperature, in dimensions.
    pub const CYCLE: u64 = 200_000;
    pub const TEMPERATURE: f64 = 0.15;
    /// What a product too many is worth in dimensions, where a layout is to be doubled.
    pub const EXCESS_WEIGHT: f64 = 0.33;
    /// The moves that make a layout sparse, and their first temperature, in ones.
    pub const POLISH_MOVES: u64 = 30_000;
    pub const POLISH_TEMPERATURE: f64 = 1.5;
    /// The chance that a move maps all the points, before and during that, and that a new point is
    /// on no line.
    pub const MAP_CHANCE: f64 = 0.05;
    pub const POLISH_MAP_CHANCE: f64 = 0.5;
    pub const RANDOM_POINT_CHANCE: f64 = 0.03;
}

/// The rounds of the pipeline.
pub(crate) mod runner {
    /// The steps of one walk in the first round, and in the longest.
    pub const FIRST_ROUND: u64 = 2_000;
    pub const LONGEST_ROUND: u64 = 100_000;
    /// The most of the budget for one round, so that a walk can cool with the budget.
    pub const LONGEST_ROUND_SHARE: f64 = 0.03;
    /// The walks of all parts together, for each thread. Every part gets at least one.
    pub const WALKS_PER_THREAD: usize = 3;
    /// From so many gates on, one long walk beats two short ones, so there is one for each thread.
    pub const LARGE_GATES: usize = 600;
    /// A part's steps go by its size, down to this share of those of the largest.
    pub const LEAST_WEIGHT: f64 = 0.05;
}

/// The constructions for products of polynomials.
pub(crate) mod polynomials {
    /// An operand is cut into at most so many blocks.
    pub const MOST_BLOCKS: usize = 6;
    pub const MOST_BLOCKS_OVER_Q: usize = 4;
    /// A known program serves operands that are shorter by up to so many terms.
    pub const MOST_PADDING: usize = 1;
    /// With more points, Toom's fractions are longer than a certificate takes.
    pub const MOST_POINTS: usize = 53;
    /// Over F2, the highest power of a point and the highest degree of a modulus.
    pub const MOST_MULTIPLICITY: usize = 5;
    pub const MOST_MODULUS_DEGREE: usize = 7;
    /// The constructions that a search starts from: at a rank, and for gates.
    pub const STARTS: usize = 2;
    pub const STARTS_FOR_GATES: usize = 4;
}

/// The numerical descent under a group of rotations.
pub(crate) mod rotations {
    /// An iteration takes the cube of the unknowns.
    pub const MOST_UNKNOWNS: usize = 600;
    pub const OPERATIONS_PER_STEP: u64 = 40_000;
    /// The largest entry of a random start.
    pub const SPREAD: f64 = 0.43;
    /// The penalty on the size, the iterations for which it is held, and its factor for each after.
    pub const FIRST_PENALTY: f64 = 0.05;
    pub const PENALTY_HELD: u32 = 40;
    pub const PENALTY_FALL: f64 = 0.85;
    /// The damping, and its factors after an iteration that gains and one that does not.
    pub const FIRST_DAMPING: f64 = 1.0;
    pub const LEAST_DAMPING: f64 = 1e-7;
    pub const DAMPING_FALL: f64 = 0.4;
    pub const DAMPING_RISE: f64 = 4.0;
    /// A start is given up if after so many iterations it has a larger error.
    pub const GIVING_UP: [(u32, f64); 2] = [(75, 1.5), (100, 0.01)];
    pub const MOST_ITERATIONS: u32 = 200;
    /// A smaller error is none.
    pub const EXACT: f64 = 1e-11;
    /// A smaller entry is zero, beside the largest of its factor.
    pub const ZERO: f64 = 1e-3;
    /// The random bases in which a scheme is rounded.
    pub const BASES_TRIED: usize = 3000;
}

/// Programs in place.
pub(crate) mod in_place {
    /// How one cycle of annealing cools.
    pub struct Heat {
        /// It begins between these, at random, since matrices differ in what suits them.
        pub first_temperatures: [f64; 2],
        pub last_temperature: f64,
        /// What a step pays for each layer that it is late, at first and at last.
        pub prices: [f64; 2],
    }

    pub const FOR_STEPS: Heat = Heat {
        first_temperatures: [0.1, 0.33],
        last_temperature: 0.14,
        prices: [1.0, 1.0],
    };
    pub const WITHIN_LAYERS: Heat = Heat {
        first_temperatures: [0.35, 0.8],
        last_temperature: 0.3,
        prices: [0.12, 0.5],
    };
    pub const WITH_ROOM: Heat = Heat {
        first_temperatures: [0.1, 0.3],
        last_temperature: 0.14,
        prices: [0.01, 0.2],
    };
    /// Once the limit is met, the chance that a cycle is of that kind.
    pub const GENTLE_CHANCE: f64 = 0.5;
    pub const FOR_FEWER_LAYERS: Heat = Heat {
        first_temperatures: [0.08, 0.2],
        last_temperature: 0.08,
        prices: [0.005, 0.03],
    };
    /// The share of the budget for fewer layers, where they have no limit.
    pub const FEWER_LAYERS_SHARE: f64 = 0.05;
    /// A cycle aims so many layers below the best, or a quarter if that is more, down to the limit.
    pub const AIM_BELOW_BEST: u32 = 2;
    /// One of so many programs goes on to the next round.
    pub const GROUP: usize = 4;
    /// The moves of a cycle in the first round, for each step of its start, and their factor from
    /// round to round.
    pub const FIRST_MOVES_PER_STEP: u64 = 400;
    pub const MOVES_GROWTH: u64 = 3;
    /// The moves between two looks at the clock.
    pub const BATCH: u64 = 512;
    /// With no limit, the layers of an equally short program are counted once in so many moves.
    pub const LAYERS_INTERVAL: u64 = 32;
    /// A slide ends when it has more targets and controls.
    pub const MOST_SLIDING_WIRES: usize = 6;
    /// The chance that it takes in a step which cancels nothing.
    pub const TAKING_CHANCE: f64 = 0.3;
    /// The chance that it leaves a step behind, while it is at most so many steps too long.
    pub const LEAVING_CHANCE: f64 = 0.25;
    pub const LEAVING_SLACK: i32 = 2;
    /// A descent begins with up to so many butterflies.
    pub const MOST_BUTTERFLIES: usize = 3;
    /// Its gains are raised at random by up to this share.
    pub const NOISE: f32 = 0.3;
    /// It prefers early layers by one of these.
    pub const EARLINESS: [f32; 3] = [0.0, 0.0, 0.2];
    pub const EARLINESS_WITHIN_LAYERS: [f32; 3] = [0.3, 1.0, 3.0];
    /// It is stuck after so many additions that gain nothing.
    pub const MOST_IDLE_ADDITIONS: usize = 30;
    /// One of its additions counts as a step for so many entries of the matrix.
    pub const ENTRIES_PER_STEP: u64 = 4;
    /// If the first so many descents all get stuck, no more are tried.
    pub const MOST_STUCK: usize = 12;
}

/// The reductions.
pub(crate) mod reductions {
    /// The kinds of blocks that are searched apart.
    pub const MOST_BLOCKS: usize = 32;
    /// After so many cuts, a matrix is cut again only while its entries times its cuts are few.
    pub const FREE_CUTS: usize = 4;
    pub const MOST_COPIED_ENTRIES: usize = 200_000;
}

/// The starts.
pub(crate) mod starts {
    /// A start is dropped if it is behind the best by one part in so many.
    pub const MARGIN: usize = 8;
    /// The most of the budget for these two.
    pub const ELIMINATION_SHARE: f64 = 0.4;
    pub const BUTTERFLIES_SHARE: f64 = 0.5;
}

/// The start for a small matrix in which constants repeat.
pub(crate) mod shared_constants {
    /// The largest matrix, the places of one constant that are looked at, and the states that are
    /// kept for each number of terms.
    pub const MAX_ENTRIES: usize = 64;
    pub const MOST_PLACES: usize = 8;
    pub const BEAM: usize = 8;
}

/// The starts for a small matrix with many constants.
pub(crate) mod elimination {
    /// The largest matrix.
    pub const MAX_ENTRIES: usize = 170;
    /// The entries that a try may look at for each step of the budget, and under any budget.
    pub const CELLS_PER_STEP: u64 = 1024;
    pub const LEAST_CELLS: u64 = 30_000_000;
    /// The states that the beam keeps at each count, and how many times as many it looks at, since
    /// many are equal.
    pub const WIDTH: usize = 50;
    pub const SPARES: usize = 6;
    /// For each try, the operations that a row is charged for each distinct constant, and for every
    /// constant.
    pub const WEIGHTS: [(f64, f64); 3] = [(0.3, 0.2), (1.0, 0.0), (0.5, 0.0)];
}

/// The starts for a matrix over Z or Q that splits.
pub(crate) mod splitting {
    /// The symmetries that each block is split along, and the images that are tried in looking for
    /// them, for each pair of inputs.
    pub const SYMMETRIES: usize = 2;
    pub const TRIES_PER_PAIR: usize = 8;
    /// The smaller block has at least one part in so many of the columns.
    pub const LEAST_BLOCK_PART: usize = 4;
}

/// The local search with free scalings.
pub(crate) mod directions {
    /// The steps between two looks at the clock and the schedule.
    pub const STRIDE: u64 = 64;
    /// One counts as so many of the budget, since it takes about as long as those on a value set.
    pub const STEP_WEIGHT: u64 = 8;
    /// The first cooling cycle takes so many steps for each member, and each later one is longer by
    /// a factor.
    pub const FIRST_CYCLE: u64 = 200;
    pub const CYCLE_GROWTH: f64 = 1.3;
    pub const KEEP: super::Cooling = super::Cooling {
        first: 0.02,
        last: 0.004,
        quench: 0.2,
    };
    /// The shares of the steps that only delete, and of the others that regroup two triples.
    pub const DELETE_CHANCE: f64 = 0.06;
    pub const REGROUP_CHANCE: f64 = 0.7;
}

/// The walk for few operations that changes its constants.
pub(crate) mod episodes {
    /// The steps of the longest walk on directions, and of the walk that follows, for each gate.
    pub const WANDERING: u64 = 1000;
    pub const SETTLING: u64 = 600;
    /// The walk on directions is halved a random number of times, which is below this.
    pub const HALVINGS: usize = 7;
    /// The temperature at which the chain accepts the outcome of an episode.
    pub const TEMPERATURE: f64 = 0.3;
}

/// The stages, each with its share of what the others have left.
pub(crate) mod stages {
    /// The most for a race, and for bringing the starts within a limit on depth.
    pub const RACE_SHARE: f64 = 0.5;
    pub const SQUEEZE_SHARE: f64 = 0.3;
    /// Within such a limit, where scalings are free: the value sets, before the walk on directions.
    pub const VALUES_SHARE: f64 = 0.2;
    /// What is kept back for the basis changes, and for lowering the depth of a plain matrix.
    pub const BASIS_CHANGES_SHARE: f64 = 0.15;
    pub const LOWERING_SHARE: f64 = 0.1;
    /// For operations: the walk that never divides, over Z, and the episodes.
    pub const INTEGERS_SHARE: f64 = 0.2;
    pub const EPISODES_SHARE: f64 = 0.8;
    /// For additions: the walk on directions.
    pub const DIRECTIONS_SHARE: f64 = 0.85;
}

/// The starts for a layer with a symmetry.
pub(crate) mod butterflies {
    /// The widest layer, the most butterflies around it, and the splits that each further one is
    /// tried on.
    pub const MAX_COLUMNS: usize = 256;
    pub const LEVELS: usize = 3;
    pub const BEAM: usize = 6;
    /// The starts that race: with no limit on depth, and within one, where steps are slower.
    pub const RACERS: usize = 15;
    pub const SHALLOW_RACERS: usize = 4;
}

/// A race among starts.
pub(crate) mod race {
    /// The most steps of each walk in the first heat, and at most one part in so many of all steps.
    pub const FIRST_HEAT: u64 = 100_000;
    pub const BUDGET_PARTS: u64 = 90;
}

/// The cooling cycles of one local walk.
pub(crate) mod walker {
    /// A large set stays cold until it has gained nothing in so many steps for each member.
    pub const COLD_PATIENCE: u64 = 200;
    /// The steps between two looks at the clock and the schedule.
    pub const STRIDE: u64 = 512;
    /// The first cooling cycle takes so many steps for each member, and each later one is longer by
    /// a factor.
    pub const FIRST_CYCLE: u64 = 200;
    pub const CYCLE_GROWTH: f64 = 1.3;
    pub const KEEP: super::Cooling = super::Cooling {
        first: 0.015,
        last: 0.0045,
        quench: 0.2,
    };
    /// The chance that a step only tries to delete a member.
    pub const DELETE: f64 = 0.06;
}

/// The local search for cheap basis changes.
pub(crate) mod basis_change {
    /// The most steps for a leg, times the square of its number of columns.
    pub const STEPS_PER_ENTRY: u64 = 4_000;
    /// The temperatures between which each cycle cools.
    pub const HOT: f64 = 0.4;
    pub const COLD: f64 = 0.2;
    /// The local steps that go with one swap.
    pub const CORE_STEPS: u64 = 6;
    pub const BASIS_STEPS: u64 = 10;
    /// The steps of a cycle, for each generator.
    pub const CYCLE_PER_GENERATOR: u64 = 1000;
    /// The chance that a local step only tries to delete a member.
    pub const DELETE: f64 = 0.1;
    /// The chance that the new generator shares a triple with the old one.
    pub const NEIGHBOUR_CHANCE: f64 = 0.7;
}

/// The steps on a value set.
pub(crate) mod steps {
    /// From so many members on, a set seeks triples only among those that share a column.
    pub const LARGE_SET: usize = 400;
    /// The shares of the steps that swap a generator, propose a multiple, and propose any sum at
    /// all.
    pub const SWAP_CHANCE: f64 = 0.1;
    pub const MULTIPLE_CHANCE: f64 = 0.1;
    pub const RANDOM_SUM_CHANCE: f64 = 0.1;
    /// Over Q, the share of the steps at a member with a multiple that propose the multiple of a
    /// neighbour.
    pub const NEIGHBOURS_MULTIPLE_CHANCE: f64 = 0.4;
}

/// Branch and cut.
pub(crate) mod ilp {
    /// The rounds of cuts at a node.
    pub const SEPARATION_ROUNDS: usize = 3;
    /// The relaxation keeps so many cuts, since microlp slows down sharply on more.
    pub const MAX_OPEN_CUTS: usize = 40;
}

/// The paper's method.
pub(crate) mod potential {
    /// The signs that backtracking may try on one graph.
    pub const LIFT_STEPS: u64 = 200_000;
    /// So many graphs are still tried once the time is up.
    pub const LATE_LIFTS: usize = 50;
    /// The share of a leg's time for drawing bases; the rest is for lifting.
    pub const DRAWING_SHARE: f64 = 0.9;
}

/// Its random bases.
pub(crate) mod bases {
    /// The bases of one random stream, and the streams that a thread takes between two merges.
    pub const CHUNK: u64 = 1024;
    pub const CHUNKS_PER_THREAD: usize = 16;
    /// The best so many bases are kept for lifting.
    pub const KEPT: usize = 20_000;
}

/// The signs of a scheme.
pub(crate) mod scheme_signs {
    /// The clauses that may be derived in looking for signs that suit the program too.
    pub const JOINT_STEPS: u64 = 200_000;
    /// Their share of the time.
    pub const JOINT_SHARE: f64 = 0.4;
}

/// Signs that suit a program.
pub(crate) mod fitting {
    /// The orders in which gates are admitted.
    pub const ORDERS: usize = 24;
}
