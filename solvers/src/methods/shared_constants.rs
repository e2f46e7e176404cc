//! A first circuit with few scalings, for a small matrix in which constants repeat.
//!
//! A fast transform writes its matrix as few terms c·u·vᵀ, with u and v over {−1, 0, 1}. Each term
//! is one scaling: a rotation takes three in place of four. A term is worth trying if it clears two
//! or more entries, so each comes from places that hold the same constant. A beam search takes terms
//! out, and prefers those that leave few entries and few distinct constants.

use fewadds_certificates::{Circuit, Form, Matrix, Number};
use rustc_hash::FxHashSet;

use crate::methods::greedy::greedy_circuit;
use crate::support::circuits::transpose;
use crate::support::clock::Clock;
use crate::support::objective::{Cost, Objective};
use crate::support::tuning::shared_constants::{BEAM, MAX_ENTRIES, MOST_PLACES};

/// `constant`·u·vᵀ.
#[derive(Clone)]
struct Term {
    constant: Number,
    u: Vec<i8>,
    v: Vec<i8>,
}

#[derive(Clone, Copy)]
struct Place {
    row: usize,
    column: usize,
    sign: i8,
}

/// The terms that are taken out, and what is left of the matrix.
#[derive(Clone)]
struct State {
    terms: Vec<Term>,
    rest: Vec<Vec<Number>>,
}

impl Term {
    /// Adds each way to widen this term so that it clears all of `places` too.
    fn widen(self, places: &[Place], terms: &mut Vec<Self>) {
        let Some((place, others)) = places.split_first() else {
            terms.push(self);
            return;
        };
        let is_first = self.u.iter().all(|&sign| sign == 0);
        for row_sign in [1, -1] {
            let column_sign = row_sign * place.sign;
            let fits = self.u[place.row] != -row_sign && self.v[place.column] != -column_sign;
            // Negating both u and v gives the same term.
            if fits && !(is_first && row_sign < 0) {
                let mut wider = self.clone();
                wider.u[place.row] = row_sign;
                wider.v[place.column] = column_sign;
                wider.widen(others, terms);
            }
        }
    }
}

fn form_of(signs: &[i8]) -> Form {
    let terms = signs.iter().map(|&sign| Number::from(i64::from(sign)));
    Form::from_terms(terms.enumerate())
}

impl State {
    /// The distinct sizes of the entries that need a scaling, in the order of their first places.
    fn constants(&self) -> Vec<Number> {
        let mut seen = FxHashSet::default();
        let mut sizes: Vec<Number> = self.rest.iter().flatten().map(Number::abs).collect();
        sizes.retain(|size| !size.is_zero() && !size.is_unit() && seen.insert(size.clone()));
        sizes
    }

    fn places_of(&self, constant: &Number) -> Vec<Place> {
        let mut places = Vec::new();
        for (row, entries) in self.rest.iter().enumerate() {
            for (column, entry) in entries.iter().enumerate() {
                if entry.abs() == *constant {
                    let sign = if entry.is_negative() { -1 } else { 1 };
                    places.push(Place { row, column, sign });
                }
            }
        }
        places
    }

    /// The terms that clear two places of one constant, or all of them.
    fn next_terms(&self) -> Vec<Term> {
        let mut terms = Vec::new();
        for constant in self.constants() {
            let mut places = self.places_of(&constant);
            places.truncate(MOST_PLACES);
            let empty = Term {
                constant,
                u: vec![0; self.rest.len()],
                v: vec![0; self.rest[0].len()],
            };
            for (later, &second) in places.iter().enumerate() {
                for &first in &places[..later] {
                    empty.clone().widen(&[first, second], &mut terms);
                }
            }
            if places.len() > 2 {
                empty.widen(&places, &mut terms);
            }
        }
        terms
    }

    fn without(&self, term: Term) -> Self {
        let mut next = self.clone();
        let negated = -&term.constant;
        for (entries, row_sign) in next.rest.iter_mut().zip(&term.u) {
            for (entry, column_sign) in entries.iter_mut().zip(&term.v) {
                match row_sign * column_sign {
                    1 => *entry = &*entry + &negated,
                    -1 => *entry = &*entry + &term.constant,
                    _ => {}
                }
            }
        }
        next.terms.push(term);
        next
    }

    /// How much is left to do. Less is better.
    fn remainder(&self) -> usize {
        let entries = self.rest.iter().flatten().filter(|entry| !entry.is_zero());
        entries.count() + self.constants().len()
    }

    /// The sums v·x, their scalings, and the sums of those. Each entry that is left is a term too.
    fn circuit(&self, clock: &Clock) -> Circuit {
        let mut sums = Matrix {
            columns: self.rest[0].len(),
            rows: Vec::new(),
        };
        let mut uses = Matrix {
            columns: self.rest.len(),
            rows: Vec::new(),
        };
        let mut constants = Vec::new();
        for term in &self.terms {
            sums.rows.push(form_of(&term.v));
            uses.rows.push(form_of(&term.u));
            constants.push(&term.constant);
        }
        for (row, entries) in self.rest.iter().enumerate() {
            for (column, entry) in entries.iter().enumerate() {
                if !entry.is_zero() {
                    sums.rows.push(Form::unit(column));
                    uses.rows.push(Form::unit(row));
                    constants.push(entry);
                }
            }
        }
        let mut circuit = greedy_circuit(&sums, clock);
        for (term, constant) in constants.into_iter().enumerate() {
            circuit.outputs[term] = circuit.scale(constant, circuit.outputs[term]);
        }
        circuit.then(&transpose(&greedy_circuit(&uses, clock)))
    }
}

/// The circuit with the fewest operations that the search meets, if any constant repeats.
pub(crate) fn shared_constants_circuit(matrix: &Matrix, clock: &Clock) -> Option<Circuit> {
    if !(1..=MAX_ENTRIES).contains(&(matrix.rows.len() * matrix.columns)) {
        return None;
    }
    let rest = (0..matrix.rows.len()).map(|row| matrix.dense_row(row));
    let mut beam = vec![State {
        terms: Vec::new(),
        rest: rest.collect(),
    }];
    let mut circuits = Vec::new();
    while !beam.is_empty() && !clock.expired() {
        let mut seen = FxHashSet::default();
        let mut next = Vec::new();
        for state in &beam {
            let before = state.remainder();
            for term in state.next_terms() {
                let after = state.without(term);
                if after.remainder() < before && seen.insert(after.rest.clone()) {
                    next.push(after);
                }
            }
        }
        next.sort_by_cached_key(State::remainder);
        next.truncate(BEAM);
        circuits.extend(next.iter().map(|state| state.circuit(clock)));
        beam = next;
    }
    let objective = Objective::of(Cost::Operations);
    circuits
        .into_iter()
        .min_by_key(|circuit| objective.of_circuit(circuit))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::Random;

    #[test]
    fn planted_terms_are_found_under_any_signs() {
        let mut random = Random::new(0, 0);
        let supports = [0b1111, 0b1001, 0b0110, 0b0101, 0b1010, 1, 2, 4, 8];
        for _ in 0..10 {
            let mut rows = [[0; 4]; 4];
            let signs: [i64; 8] = std::array::from_fn(|_| random.pick(&[1, -1]));
            for support in supports {
                let constant = 2 + random.below(100_000) as i64;
                for cell in 0..16 {
                    let [row, column] = [cell / 4, cell % 4];
                    if support >> row & support >> column & 1 == 1 {
                        rows[row][column] += constant * signs[row] * signs[4 + column];
                    }
                }
            }
            let matrix = Matrix::from_integers(&rows);
            let circuit = shared_constants_circuit(&matrix, &Clock::endless()).unwrap();
            assert_eq!(circuit.matrix(), matrix);
            assert_eq!(circuit.gates.len(), 9 + 15);
        }
    }
}
