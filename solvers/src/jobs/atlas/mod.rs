//! The best program for a shape that turning, sums, tensor products and blocks make of known ones.

mod blocks;
mod layout;
mod outer;
mod parts;
mod piece;
mod point;
mod recipes;

use std::rc::Rc;

use fewadds_certificates::{Basis, Provenance, Ring, Shape, Verified};
pub use parts::parts_of;
use parts::summands_of;
use piece::Piece;
use outer::Outer;
use point::Point;
use recipes::Recipes;

use crate::support::failure::Failure;
use crate::support::sides::sorted;
use crate::support::tuning::atlas::COPIES;

/// The longest side that is composed.
const MAX_SIDE: usize = 32;

/// What is asked of an atlas.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct AtlasQuery {
    /// The shape.
    pub shape: Shape,
    /// The fewest additions at this rank or less. Without it, the lowest rank.
    pub rank: Option<usize>,
    /// The basis model.
    pub basis: Basis,
    /// Where the program must hold.
    pub ring: Ring,
}

impl AtlasQuery {
    /// The lowest rank for `shape`, in a fixed basis and over Z.
    pub fn of(shape: Shape) -> Self {
        Self {
            shape,
            rank: None,
            basis: Basis::Fixed,
            ring: Ring::Z,
        }
    }

    /// Whether a program of this shape can be a part.
    pub fn has_room_for(&self, part: Shape) -> bool {
        let [part, whole] = [part, self.shape].map(|shape| sorted(shape.dimensions()));
        part.iter().zip(whole).all(|(part, whole)| *part <= whole)
    }
}

/// `scheme`, and the same with ever more copies of each of its summands, as far as they are of use.
fn known_points(scheme: &Verified, shape: Shape, wanted: &AtlasQuery) -> Vec<Rc<Point>> {
    let piece = Piece::of(scheme, shape, wanted.basis);
    let whole = (shape.dimensions(), scheme.counts().rank);
    let mut points = Vec::new();
    for summand in summands_of(scheme, piece.sides) {
        let mut longer = piece.clone();
        let mut made_of = vec![whole];
        let mut part = piece.sides;
        part[summand.side] = summand.indices.len();
        for _ in 0..COPIES {
            let mut sides = longer.sides;
            sides[summand.side] += summand.indices.len();
            if !Shape::new(sides[0], sides[1], sides[2]).is_ok_and(|shape| wanted.has_room_for(shape)) {
                break;
            }
            longer = longer.repeating(&summand);
            made_of.push((part, summand.products.len()));
            points.push(Point::known(longer.clone(), made_of.clone()));
        }
    }
    points.push(Point::known(piece, vec![whole]));
    points
}

/// The best program that is composed of `known` ones and naive ones. Its provenance says how.
pub fn compose(known: &[Verified], wanted: AtlasQuery) -> Result<Verified, Failure> {
    let AtlasQuery {
        shape,
        rank,
        basis,
        ring,
    } = wanted;
    if shape.dimensions().iter().any(|&side| side > MAX_SIDE) {
        return Err(Failure::Unsuitable(format!(
            "the atlas composes sides of up to {MAX_SIDE}"
        )));
    }
    let mut points = Vec::new();
    let mut outers = Vec::new();
    for scheme in known {
        let Some(own) = scheme.spec().shape() else {
            continue;
        };
        if !wanted.has_room_for(own) || ![Ring::Z, ring].contains(&scheme.ring()) {
            continue;
        }
        points.extend(known_points(scheme, own, &wanted));
        if scheme.basis() == Basis::Fixed {
            outers.extend(Outer::of(&Piece::of(scheme, own, Basis::Fixed), ring).map(Rc::new));
        }
    }
    // Of layouts with one rank only the first are weighed, and a small outer program is cheap.
    outers.sort_by_key(|outer| outer.rank);
    let points = Recipes::new(points, outers, shape.dimensions(), ring).of(shape.dimensions());
    let lowest = points.iter().map(|point| point.rank()).min().unwrap_or(0);
    let best = points
        .iter()
        .filter(|point| point.rank() <= rank.unwrap_or(lowest))
        .min_by_key(|point| (point.length(), point.rank()));
    let best = best.ok_or_else(|| {
        Failure::Undecided(format!(
            "the lowest rank that the atlas knows for {shape} is {lowest}"
        ))
    })?;
    let recipe = best.to_string();
    let recipe = recipe
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .unwrap_or(&recipe);
    Ok(best
        .build()
        .into_plan(shape, ring, basis)
        .certify()?
        .with_provenance(Provenance::by(&format!("atlas: {recipe}"))))
}
