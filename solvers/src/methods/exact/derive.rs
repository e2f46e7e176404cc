//! Finds generators from which a set of values follows by triples, and the program that results.

use fewadds_certificates::{Basis, Circuit, LegProgram, Signed};
use rustc_hash::{FxHashMap, FxHashSet};

use super::field::{Residues, extend};
use crate::support::bit_row::{BitRow, ones};

/// A set of values with its triples.
pub(super) struct Derivation<'a, V> {
    values: &'a [V],
    /// For each member, the other two members of each of its triples.
    triples: Vec<Vec<[usize; 2]>>,
}

/// The search for generators took more tries than it was given.
pub(super) struct GaveUp;

impl<'a, V: Residues> Derivation<'a, V> {
    pub fn new(values: &'a [V]) -> Self {
        let index: FxHashMap<V, usize> = values.iter().copied().zip(0..).collect();
        let pairs = |value: &V| {
            let sums = (0..values.len()).flat_map(|y| {
                V::SUBTRACTS
                    .iter()
                    .map(move |&subtract| (y, value.plus(values[y].negated_if(subtract))))
            });
            sums.filter_map(|(y, sum)| Some([y, *index.get(&sum.positive()).filter(|&&z| z < y)?]))
                .collect()
        };
        Self {
            values,
            triples: values.iter().map(pairs).collect(),
        }
    }

    /// Adds `member` to `reached` and closes it, calling `derived` with each new member and its
    /// parents.
    fn close(
        &self,
        reached: &mut BitRow,
        member: usize,
        mut derived: impl FnMut(usize, [usize; 2]),
    ) {
        reached.flip(member);
        let mut waiting = vec![member];
        while let Some(x) = waiting.pop() {
            for &[y, z] in &self.triples[x] {
                if reached.get(y) != reached.get(z) {
                    let (known, new) = if reached.get(y) { (y, z) } else { (z, y) };
                    reached.flip(new);
                    derived(new, [known, x]);
                    waiting.push(new);
                }
            }
        }
    }

    /// The members from which all others follow, if there are such. `tries` counts down.
    pub fn generators(&self, basis: Basis, tries: &mut u64) -> Result<Option<Vec<usize>>, GaveUp> {
        let count = self.values.len();
        let mut reached = BitRow::new(count, []);
        if basis == Basis::Fixed {
            let mut inputs: Vec<usize> = (0..count)
                .filter(|&member| self.values[member].planes().0.is_power_of_two())
                .collect();
            inputs.sort_by_key(|&member| self.values[member]);
            for &input in &inputs {
                self.close(&mut reached, input, |_, _| {});
            }
            return Ok((reached.ones().count() == count).then_some(inputs));
        }
        // A member in one triple can be made last, so it need not be tried as a generator. Dense
        // members go first, which leaves sparse generators and so a cheap basis change.
        let mut open: Vec<usize> = (0..count).collect();
        open.sort_by_key(|&member| self.values[member].planes().0.count_ones());
        let mut peeled = BitRow::new(count, []);
        let degree = |peeled: &BitRow, member: usize| {
            self.triples[member]
                .iter()
                .filter(|[y, z]| !peeled.get(*y) && !peeled.get(*z))
                .count()
        };
        while let Some(position) = open
            .iter()
            .rposition(|&member| degree(&peeled, member) == 1)
        {
            peeled.flip(open.remove(position));
        }
        let (mut chosen, open): (Vec<usize>, Vec<usize>) = open
            .iter()
            .partition(|&&member| degree(&peeled, member) == 0);
        let mut span = Vec::new();
        for &member in &chosen {
            if !extend(&mut span, self.values[member]) {
                return Ok(None);
            }
            self.close(&mut reached, member, |_, _| {});
        }
        let found = self.complete(
            &open,
            reached,
            &mut chosen,
            &mut span,
            &mut FxHashSet::default(),
            tries,
        )?;
        Ok(found.then_some(chosen))
    }

    /// Chooses further independent generators among `open` until everything is reached.
    fn complete(
        &self,
        open: &[usize],
        reached: BitRow,
        chosen: &mut Vec<usize>,
        span: &mut Vec<V>,
        seen: &mut FxHashSet<BitRow>,
        tries: &mut u64,
    ) -> Result<bool, GaveUp> {
        if reached.ones().count() == self.values.len() {
            return Ok(true);
        }
        for &member in open {
            if extend(span, self.values[member]) {
                *tries = tries.checked_sub(1).ok_or(GaveUp)?;
                let mut larger = reached.clone();
                self.close(&mut larger, member, |_, _| {});
                chosen.push(member);
                if seen.insert(larger.clone())
                    && self.complete(open, larger, chosen, span, seen, tries)?
                {
                    return Ok(true);
                }
                chosen.pop();
                span.pop();
            }
        }
        Ok(false)
    }

    /// The program that derives `rows` from `generators`.
    pub fn program(
        &self,
        generators: &[usize],
        rows: &[V],
        columns: usize,
        basis: Basis,
    ) -> LegProgram {
        let mut core = Circuit::new(generators.len());
        let mut known: Vec<Option<Signed>> = vec![None; self.values.len()];
        let mut reached = BitRow::new(self.values.len(), []);
        for (input, &member) in generators.iter().enumerate() {
            known[member] = Some(Signed::plus(input));
            self.close(&mut reached, member, |new, [x, y]| {
                let sum = |subtract: bool| self.values[x].plus(self.values[y].negated_if(subtract));
                let subtract = sum(false).positive() != self.values[new];
                let second = known[y].map(|y| y.negated_if(subtract));
                known[new] = core
                    .sum(known[x], second)
                    .map(|value| value.negated_if(sum(subtract).is_negative()));
            });
        }
        let output = |row: &V| {
            let member = self
                .values
                .iter()
                .position(|&value| value == row.positive())?;
            known[member].map(|value| value.negated_if(row.is_negative()))
        };
        core.outputs = rows.iter().map(output).collect();
        let basis = (basis == Basis::Free).then(|| {
            let mut change = Circuit::new(columns);
            for &member in generators {
                let (support, minuses) = self.values[member].planes();
                let terms: Vec<_> = ones(support)
                    .map(|column| Some(Signed::plus(column).negated_if(minuses >> column & 1 == 1)))
                    .collect();
                let form = change.sum_all(&terms);
                change.outputs.push(form);
            }
            change
        });
        LegProgram { basis, core }
    }
}
