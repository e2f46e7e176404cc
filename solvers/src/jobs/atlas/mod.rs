//! The best program for a shape that turning, sums, tensor products and blocks make of known ones.

mod blocks;
mod layout;
mod outer;
mod parts;
mod piece;
mod point;
mod recipes;
mod tensor;

use std::collections::BTreeSet;
use std::rc::Rc;

use fewadds_certificates::{Basis, Provenance, Ring, Shape, Spec, Verified};
use outer::Outer;
pub use parts::parts_of;
use parts::summands_of;
use piece::Piece;
use point::Point;
use recipes::{Known, Recipes};

use super::sharing::share_between_parts;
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

    /// Whether a program for `spec` can be a part.
    pub fn has_use_for(&self, spec: &Spec) -> bool {
        spec.shape().is_some_and(|shape| self.has_room_for(shape))
    }

    /// Whether a program of this shape can be a part.
    pub fn has_room_for(&self, part: Shape) -> bool {
        let [part, whole] = [part, self.shape].map(|shape| sorted(shape.dimensions()));
        part.iter().zip(whole).all(|(part, whole)| *part <= whole)
    }
}

/// `scheme`, and the same with ever more copies of each of its summands, as far as they are of use.
fn known_points(
    scheme: &Verified,
    position: usize,
    shape: Shape,
    query: &AtlasQuery,
) -> Vec<Rc<Point>> {
    let piece = Piece::of(scheme, shape, query.basis);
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
            if !Shape::new(sides[0], sides[1], sides[2])
                .is_ok_and(|shape| query.has_room_for(shape))
            {
                break;
            }
            longer = longer.repeating(&summand);
            made_of.push((part, summand.products.len()));
            points.push(Point::known(longer.clone(), position, made_of.clone()));
        }
    }
    points.push(Point::known(piece, position, vec![whole]));
    points
}

/// The best program that is composed of `known` ones and naive ones. Its provenance says how.
pub fn compose(known: &[Verified], query: AtlasQuery) -> Result<Verified, Failure> {
    let known: Vec<&Verified> = known.iter().collect();
    Composition::best(&known, query)?.build()
}

/// `program` for another order of its sides. Only the number of entries in C changes its count.
pub fn turned_to(program: &Verified, shape: Shape) -> Result<Verified, Failure> {
    const ORDERS: [[usize; 3]; 6] = [
        [0, 1, 2],
        [1, 2, 0],
        [2, 0, 1],
        [2, 1, 0],
        [0, 2, 1],
        [1, 0, 2],
    ];
    if let Some(own) = program.spec().shape() {
        for order in ORDERS {
            if order.map(|side| own.dimensions()[side]) == shape.dimensions() {
                let basis = program.basis();
                let piece = Piece::of(program, own, basis).turned(order);
                let turned = piece.into_plan(shape, program.ring(), basis).certify()?;
                return Ok(turned.with_provenance(program.provenance().clone()));
            }
        }
    }
    Err(Failure::Unsuitable(format!(
        "the input is {}, which is no order of the sides {shape}",
        program.spec()
    )))
}

/// The way to a program, before that is built.
pub struct Composition {
    point: Rc<Point>,
    query: AtlasQuery,
}

impl Composition {
    /// The best way to compose what is `query` of `known` programs and naive ones.
    pub fn best(known: &[&Verified], query: AtlasQuery) -> Result<Self, Failure> {
        let mut found = best_point(known, query);
        // A fixed basis is a free one too, and some constructions work only there.
        if query.basis == Basis::Free {
            let basis = Basis::Fixed;
            if let Ok(fixed) = best_point(known, AtlasQuery { basis, ..query }) {
                let standing = |point: &Point| (query.rank.unwrap_or(point.rank()), point.length());
                if !found
                    .as_ref()
                    .is_ok_and(|free| standing(free) <= standing(&fixed))
                {
                    found = Ok(fixed);
                }
            }
        }
        Ok(Self {
            point: found?,
            query,
        })
    }

    /// The positions of the known programs that it uses.
    pub fn parts(&self) -> BTreeSet<usize> {
        let mut parts = BTreeSet::new();
        self.point.list_parts(&mut parts);
        parts
    }

    /// The checked program. Its provenance says how it was composed.
    pub fn build(&self) -> Result<Verified, Failure> {
        let AtlasQuery {
            shape, ring, basis, ..
        } = self.query;
        let recipe = self.point.to_string();
        let within_brackets = recipe
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'));
        let provenance = Provenance::of_atlas(within_brackets.unwrap_or(&recipe));
        let mut plan = self.point.build().into_plan(shape, ring, basis);
        if self.point.has_parts_to_share() {
            share_between_parts(&mut plan);
        }
        Ok(plan.certify()?.with_provenance(provenance))
    }
}

fn best_point(known: &[&Verified], query: AtlasQuery) -> Result<Rc<Point>, Failure> {
    let AtlasQuery {
        shape, rank, ring, ..
    } = query;
    if shape.dimensions().iter().any(|&side| side > MAX_SIDE) {
        return Err(Failure::Unsuitable(format!(
            "the atlas composes sides of up to {MAX_SIDE}"
        )));
    }
    let mut parts = Known::default();
    for (position, scheme) in known.iter().enumerate() {
        let Some(own) = scheme.spec().shape() else {
            continue;
        };
        if !query.has_room_for(own) || ![Ring::Z, ring].contains(&scheme.ring()) {
            continue;
        }
        parts
            .points
            .extend(known_points(scheme, position, own, &query));
        let piece = Piece::of(scheme, own, scheme.basis());
        if scheme.basis() == Basis::Fixed {
            parts
                .outers
                .extend(Outer::of(&piece, position, ring).map(Rc::new));
        } else if query.basis == Basis::Fixed {
            let made_of = vec![(own.dimensions(), scheme.counts().rank)];
            parts.with_cuts.push(Point::known(piece, position, made_of));
        }
    }
    // Of layouts with one rank only the first are weighed, and a small outer program is cheap.
    parts.outers.sort_by_key(|outer| outer.rank);
    let points = Recipes::new(parts, shape.dimensions(), ring, query.basis).of(shape.dimensions());
    let lowest = points.iter().map(|point| point.rank()).min().unwrap_or(0);
    let best = points
        .iter()
        .filter(|point| point.rank() <= rank.unwrap_or(lowest))
        .min_by_key(|point| (point.length(), point.rank()));
    best.cloned().ok_or_else(|| {
        Failure::Undecided(format!(
            "the lowest rank that the atlas knows for {shape} is {lowest}"
        ))
    })
}
