//! The members of a program up to their factors, their triples, and one derivation of them all.

use fewadds_certificates::{Circuit, Form, Gate, Ring};

use super::vector::{Vector, direction_of, multiple, relation};
use super::view::{Shadow, View};
use crate::support::objective::Score;
use crate::support::random::Random;

/// The widest matrix, and the largest start.
const MAX_COLUMNS: usize = 64;
const MAX_MEMBERS: usize = 600;
/// The most triples of a new member. With few columns many members lie on one line, and their
/// triples grow with the cube of their number.
pub(super) const MAX_TRIPLES: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Vacant,
    Input,
    Target,
    Helper,
}

/// A triple as one of its members has it: own·member + Σ factor·other = 0.
#[derive(Clone, Copy, Default)]
pub(super) struct Triple {
    pub own: i64,
    pub others: [usize; 2],
    pub factors: [i64; 2],
}

pub(super) struct Member {
    pub role: Role,
    /// Over Z, the value that the program holds. Over Q it may hold any multiple.
    pub vector: Vector,
    pub shadow: Shadow,
    pub triples: Vec<Triple>,
}

/// An order in which the members follow from the inputs, each as early as it can.
#[derive(Clone, Default)]
pub(super) struct Derivation {
    pub order: Vec<usize>,
    /// By member: its depth if it is derived, and the triple that gives it.
    levels: Vec<Option<usize>>,
    pub ways: Vec<Triple>,
}

pub(super) struct DirectionSet {
    pub ring: Ring,
    pub inputs: usize,
    pub members: Vec<Member>,
    pub derivation: Derivation,
    /// The row of each output, with its member unless it is zero.
    pub outputs: Vec<(Form, Option<usize>)>,
    pub view: View,
    /// The triples of the vector that was looked at last.
    pub found: Vec<Triple>,
    max_depth: Option<usize>,
    trial: Derivation,
}

impl Triple {
    /// The same triple as its other member on this `side` has it, given that it is `member`'s.
    fn turned(&self, member: usize, side: usize) -> Self {
        Self {
            own: self.factors[side],
            others: [member, self.others[1 - side]],
            factors: [self.own, self.factors[1 - side]],
        }
    }
}

impl DirectionSet {
    /// The directions of `start`, unless they are too many or too large, or need more depth.
    pub fn new(
        start: &Circuit,
        ring: Ring,
        max_depth: Option<usize>,
        random: &mut Random,
    ) -> Option<Self> {
        if start.inputs > MAX_COLUMNS || start.inputs + start.additions() > MAX_MEMBERS {
            return None;
        }
        let mut set = Self {
            ring,
            inputs: start.inputs,
            members: Vec::new(),
            derivation: Derivation::default(),
            outputs: Vec::new(),
            view: View::new(start.inputs, random),
            found: Vec::new(),
            max_depth,
            trial: Derivation::default(),
        };
        let mut places: Vec<Option<usize>> = Vec::new();
        let forms = start.forms();
        for (value, form) in forms.iter().enumerate() {
            let gate = value
                .checked_sub(start.inputs)
                .map(|gate| &start.gates[gate]);
            places.push(match gate {
                _ if form.terms().is_empty() => None,
                None => Some(set.include(form, Role::Input)?),
                Some(Gate::Sum(..)) => Some(set.include(form, Role::Helper)?),
                Some(Gate::Scale(_, x)) => places[x.0],
            });
        }
        for (output, row) in start.outputs.iter().zip(start.matrix().rows) {
            let place = output.and_then(|x| places[x.value.0]);
            if let Some(place) = place
                && set.members[place].role == Role::Helper
            {
                set.members[place].role = Role::Target;
            }
            set.outputs.push((row, place));
        }
        set.derive_without(None).then_some(set)
    }

    /// The member in the direction of `form`. Over Z a new one is the least multiple that follows
    /// from the others with no division.
    fn include(&mut self, form: &Form, role: Role) -> Option<usize> {
        let mut vector = direction_of(form, self.inputs)?;
        if let Some(known) = self.look_at(&vector) {
            return Some(known);
        }
        if self.found.len() > MAX_TRIPLES {
            return None;
        }
        let least = self.found.iter().map(|triple| triple.own.abs()).min();
        if self.ring == Ring::Z
            && let Some(factor @ 2..) = least
        {
            vector = multiple(factor, &vector)?;
            self.look_at(&vector);
        }
        Some(self.insert(vector, role))
    }

    /// The additions, and a guess of the scalings.
    pub fn cost(&self) -> Score {
        let sums = &self.derivation.order[self.inputs..];
        let mut scalings = 0;
        for &member in sums {
            let way = &self.derivation.ways[member];
            scalings += way
                .factors
                .iter()
                .filter(|factor| factor.abs() != way.own.abs())
                .count();
        }
        Score {
            count: sums.len(),
            scalings,
        }
    }

    pub fn additions(&self) -> usize {
        self.derivation.order.len() - self.inputs
    }

    /// Whether `triple` gives the member that has it.
    pub fn gives(&self, triple: &Triple) -> bool {
        self.ring == Ring::Q || triple.own.abs() == 1
    }

    /// Finds the triples of `vector`; or returns the member in its direction.
    pub fn look_at(&mut self, vector: &[i64]) -> Option<usize> {
        self.found.clear();
        let eye = self.view.shadow(vector);
        let members = self.members.iter().enumerate();
        let live = members.filter(|(_, member)| member.role != Role::Vacant);
        let known = self
            .view
            .look_from_point(&eye, live.map(|(place, member)| (place, &member.shadow)));
        if known.is_some() {
            return known;
        }
        for &others in &self.view.pairs {
            let [x, y] = others.map(|other| &self.members[other].vector);
            if let Some([own, first, second]) = relation(vector, x, y) {
                self.found.push(Triple {
                    own,
                    others,
                    factors: [first, second],
                });
            }
        }
        None
    }

    /// Adds a vector that has just been looked at. It is not derived yet.
    pub fn insert(&mut self, vector: Vector, role: Role) -> usize {
        let member = Member {
            role,
            shadow: self.view.shadow(&vector),
            vector,
            triples: self.found.clone(),
        };
        let vacancy = self
            .members
            .iter()
            .position(|member| member.role == Role::Vacant);
        let place = vacancy.unwrap_or(self.members.len());
        if vacancy.is_some() {
            self.members[place] = member;
        } else {
            self.members.push(member);
        }
        for triple in &self.found {
            for side in 0..2 {
                self.members[triple.others[side]]
                    .triples
                    .push(triple.turned(place, side));
            }
        }
        place
    }

    /// Takes out a member that the derivation does not use.
    pub fn detach(&mut self, member: usize) {
        self.members[member].role = Role::Vacant;
        for triple in std::mem::take(&mut self.members[member].triples) {
            for other in triple.others {
                self.members[other]
                    .triples
                    .retain(|triple| !triple.others.contains(&member));
            }
        }
    }

    /// Derives all members anew, but for one helper. If every target follows, that derivation is
    /// kept, and the helpers that it does not reach go.
    pub fn derive_without(&mut self, helper: Option<usize>) -> bool {
        let mut trial = std::mem::take(&mut self.trial);
        self.close(&mut trial, helper);
        let holds = self
            .outputs
            .iter()
            .all(|(_, place)| place.is_none_or(|place| trial.levels[place].is_some()));
        if holds {
            std::mem::swap(&mut self.derivation, &mut trial);
            for member in 0..self.members.len() {
                if self.derivation.levels[member].is_none() {
                    self.detach(member);
                }
            }
        }
        self.trial = trial;
        holds
    }

    /// A search in breadth, so each member gets its least depth.
    fn close(
        &self,
        Derivation {
            order,
            levels,
            ways,
        }: &mut Derivation,
        excluded: Option<usize>,
    ) {
        order.clear();
        order.extend(0..self.inputs);
        levels.clear();
        levels.resize(self.inputs, Some(0));
        levels.resize(self.members.len(), None);
        ways.resize(self.members.len(), Triple::default());
        let mut next = 0;
        while let Some(&parent) = order.get(next)
            && let Some(level) =
                levels[parent].filter(|&level| self.max_depth.is_none_or(|limit| level < limit))
        {
            next += 1;
            for triple in &self.members[parent].triples {
                let side = match triple.others.map(|other| levels[other]) {
                    [None, Some(other)] if other <= level => 0,
                    [Some(other), None] if other <= level => 1,
                    _ => continue,
                };
                let child = triple.others[side];
                let way = triple.turned(parent, side);
                if Some(child) != excluded && self.gives(&way) {
                    levels[child] = Some(level + 1);
                    ways[child] = way;
                    order.push(child);
                }
            }
        }
    }
}
