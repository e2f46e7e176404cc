//! A bare walk over F2: flips, and now and then a split. It carries no program, so it is very fast.
//!
//! This is the flip graph of Kauers and Moosbauer, with the plus transitions of Arai, Ichikawa and
//! Hukushima. It lowers the rank, and it carries a scheme further than annealing can.

mod bare_scheme;

use fewadds_certificates::{Form, Leg, Matrix, Number, Shape};

use crate::support::random::Random;
use crate::support::tuning::flips::{DESCENT_PACES, DESCENT_PATIENCE, STALL_PER_PATIENCE};
use bare_scheme::{BareScheme, Product};

/// A factor is one word.
pub(crate) const MAX_ENTRIES: usize = 128;
/// The flips that count as one step of a search.
pub(crate) const FLIPS_PER_STEP: u64 = 100;
/// No walk goes further above the rank of its start.
const MAX_HEADROOM: usize = 2;

/// How a walk leaves its rank.
pub(crate) struct Manner {
    /// Splits may go this far above the lowest rank so far.
    pub headroom: usize,
    /// The flips between two splits are 2 to a random power from 1 up to this.
    pub paces: usize,
    /// After so many flips above the lowest rank, at first, the walk goes back to where it last had that.
    pub patience: u64,
}

impl Manner {
    /// For lowering the rank, which takes long walks between the splits.
    pub const DESCENDING: Self = Self { headroom: 2, paces: DESCENT_PACES, patience: DESCENT_PATIENCE };
}

#[derive(Clone)]
pub(crate) struct FlipGraph {
    shape: Shape,
    present: BareScheme,
    /// The latest scheme of the lowest rank so far, and the flips since.
    lowest: Vec<Product>,
    away: u64,
    /// The flips since the lowest rank fell.
    stalled: u64,
    until_split: u64,
}

impl FlipGraph {
    /// The walk from `legs` mod 2, unless a matrix has too many entries.
    pub fn new(shape: Shape, legs: &[Matrix]) -> Option<Self> {
        let word = |row: &Form| row.mod_two().terms().iter().map(|term| 1 << term.0).sum();
        let products =
            (0..legs[0].rows.len()).map(|product| [0, 1, 2].map(|leg| word(&legs[leg].rows[product])));
        legs.iter().all(|leg| leg.columns <= MAX_ENTRIES).then(|| {
            let present = BareScheme::new(&products.collect::<Vec<_>>(), MAX_HEADROOM);
            Self { shape, lowest: present.products().to_vec(), present, away: 0, stalled: 0, until_split: 1 }
        })
    }

    pub fn lowest_rank(&self) -> usize {
        self.lowest.len()
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The legs of the latest scheme of the lowest rank.
    pub fn legs(&self) -> Vec<Matrix> {
        let products =
            if self.present.rank() == self.lowest.len() { self.present.products() } else { &self.lowest };
        let row = |word: u128| {
            Form::from_terms(
                (0..MAX_ENTRIES).filter(|bit| word >> bit & 1 == 1).map(|bit| (bit, Number::ONE)),
            )
        };
        let leg = |leg: Leg| Matrix {
            columns: self.shape.entries(leg),
            rows: products.iter().map(|product| row(product[leg as usize])).collect(),
        };
        Leg::ALL.map(leg).into()
    }

    /// Takes up to `flips` steps, and stops early on getting down to the rank `goal`. Returns the steps taken.
    pub fn walk(&mut self, flips: u64, goal: usize, manner: &Manner, random: &mut Random) -> u64 {
        for step in 0..flips {
            self.until_split -= 1;
            if self.until_split == 0 || !self.present.can_flip() {
                self.until_split = 2 << random.below(manner.paces);
                if self.present.rank() == self.lowest.len() {
                    self.present.products().clone_into(&mut self.lowest);
                }
                if self.present.rank() < self.lowest.len() + manner.headroom.min(MAX_HEADROOM) {
                    self.present.split(random);
                }
            }
            self.present.flip(random);
            self.stalled += 1;
            self.away = if self.present.rank() > self.lowest.len() { self.away + 1 } else { 0 };
            if self.present.rank() < self.lowest.len() {
                self.present.products().clone_into(&mut self.lowest);
                self.stalled = 0;
                if self.lowest.len() <= goal {
                    return step + 1;
                }
            } else if self.away > manner.patience.max(self.stalled / STALL_PER_PATIENCE) {
                self.present.assign(&self.lowest);
            }
        }
        flips
    }
}
