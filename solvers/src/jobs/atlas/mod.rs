//! The best program for a shape that turning, sums and tensor products make of known ones.

mod parts;
mod piece;
mod recipes;

use fewadds_certificates::{Basis, Provenance, Ring, Shape, Verified};

use crate::support::failure::Failure;
pub use parts::parts_of;
use piece::Piece;
use recipes::{Point, Recipes};

/// The longest side that is composed.
const MAX_SIDE: usize = 32;

/// What is asked of an atlas.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Wanted {
    /// The shape.
    pub shape: Shape,
    /// The fewest additions at this rank or less. Without it, the lowest rank.
    pub rank: Option<usize>,
    /// The basis model.
    pub basis: Basis,
    /// Where the program must hold.
    pub ring: Ring,
}

impl Wanted {
    /// The lowest rank for `shape`, in a fixed basis and over Z.
    pub fn of(shape: Shape) -> Self {
        Self { shape, rank: None, basis: Basis::Fixed, ring: Ring::Z }
    }

    /// Whether a program of this shape can be a part.
    pub fn has_room_for(&self, part: Shape) -> bool {
        let [mut part, mut whole] = [part, self.shape].map(Shape::dimensions);
        [&mut part, &mut whole].into_iter().for_each(|sides| sides.sort_unstable());
        part.iter().zip(whole).all(|(part, whole)| *part <= whole)
    }
}

/// The best program that is composed of `known` ones and naive ones. Its provenance says how.
pub fn compose(known: &[Verified], wanted: Wanted) -> Result<Verified, Failure> {
    let Wanted { shape, rank, basis, ring } = wanted;
    if shape.dimensions().iter().any(|&side| side > MAX_SIDE) {
        return Err(Failure::Unsuitable(format!("the atlas composes sides of up to {MAX_SIDE}")));
    }
    let point = |scheme: &Verified| {
        let own = scheme
            .goal()
            .shape()
            .filter(|&own| wanted.has_room_for(own) && [Ring::Z, ring].contains(&scheme.ring()))?;
        Some(Point::known(own.dimensions(), Piece::of(scheme, own, basis)))
    };
    let points =
        Recipes::new(known.iter().filter_map(point).collect(), shape.dimensions()).of(shape.dimensions());
    let lowest = points.iter().map(|point| point.rank()).min().unwrap_or(0);
    let best = points
        .iter()
        .filter(|point| point.rank() <= rank.unwrap_or(lowest))
        .min_by_key(|point| (point.length(), point.rank()));
    let best = best.ok_or_else(|| {
        Failure::Undecided(format!("the lowest rank that the atlas knows for {shape} is {lowest}"))
    })?;
    let recipe = best.to_string();
    let recipe = recipe.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(&recipe);
    Ok(best
        .build()
        .into_plan(shape, ring, basis)
        .certify()?
        .with_provenance(Provenance::by(&format!("atlas: {recipe}"))))
}
