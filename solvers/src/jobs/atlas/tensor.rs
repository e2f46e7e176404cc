//! The Kronecker product of two tall circuits, in the cheapest order.
//!
//! The inner circuit can run at any cut of the outer one: before it, after it, or after its basis
//! change. Whatever runs second does so once for each *distinct* row of what ran first. With b
//! additions of the outer circuit before a cut of k values and c after it, and an inner circuit of
//! n inputs, a additions and d distinct rows, that makes b·n + k·a + c·d.

use fewadds_certificates::{Circuit, LegProgram, Signed};
use rustc_hash::{FxHashMap, FxHashSet};

type Values = Vec<Option<Signed>>;

/// What the cost of a product depends on, for one factor.
#[derive(Clone, Copy)]
pub(super) struct Factor {
    pub inputs: usize,
    /// The additions of its basis change, and of its core.
    pub basis: usize,
    pub core: usize,
    pub distinct_rows: usize,
}

/// The values of the outer circuit on which the inner one runs.
#[derive(Clone, Copy)]
enum Cut {
    Inputs,
    Generators,
    Rows,
}

pub(super) fn distinct_rows(circuit: &Circuit) -> usize {
    let values: FxHashSet<_> = circuit.outputs.iter().flatten().map(|x| x.value).collect();
    values.len()
}

impl Factor {
    fn of(program: &LegProgram) -> Self {
        Self {
            inputs: program.core.inputs,
            basis: program.basis.as_ref().map_or(0, Circuit::additions),
            core: program.core.additions(),
            distinct_rows: distinct_rows(&program.core),
        }
    }

    pub fn core_alone(self) -> Self {
        Self { basis: 0, ..self }
    }

    fn cost_at(self, cut: Cut, inner: Self) -> usize {
        let whole = self.basis + self.core;
        let (before, values, after) = match cut {
            Cut::Inputs => (0, self.inputs, whole),
            Cut::Generators => (self.basis, self.inputs, self.core),
            Cut::Rows => (whole, self.distinct_rows, 0),
        };
        before * inner.inputs + values * (inner.basis + inner.core) + after * inner.distinct_rows
    }

    fn best_cut(self, inner: Self) -> Cut {
        let mut best = Cut::Rows;
        for cut in [Cut::Inputs, Cut::Generators] {
            if self.cost_at(cut, inner) < self.cost_at(best, inner) {
                best = cut;
            }
        }
        best
    }

    /// The most additions of this outer factor ⊗ `inner`.
    pub fn cost_with(self, inner: Self) -> usize {
        self.cost_at(self.best_cut(inner), inner)
    }
}

/// Runs `circuit` on each of `lines`, but only once on those that are equal up to sign.
fn on_each(product: &mut Circuit, circuit: &Circuit, lines: Vec<Values>) -> Vec<Values> {
    let signed = |values: &[Option<Signed>], negative: bool| -> Values {
        let with_sign = |value: &Option<Signed>| value.map(|x| x.negated_if(negative));
        values.iter().map(with_sign).collect()
    };
    let mut known: FxHashMap<Values, Values> = FxHashMap::default();
    let mut results = Vec::new();
    for line in lines {
        let is_negative = line.iter().flatten().next().is_some_and(|x| x.negative);
        let outputs = known
            .entry(signed(&line, is_negative))
            .or_insert_with_key(|inputs| product.call(circuit, inputs));
        results.push(signed(outputs, is_negative));
    }
    results
}

fn transposed(lines: Vec<Values>) -> Vec<Values> {
    let width = lines.first().map_or(0, Vec::len);
    let column = |place: usize| lines.iter().map(|line| line[place]).collect();
    (0..width).map(column).collect()
}

/// All of `outer` ⊗ `inner`. Its inputs and its rows run over those of `inner` fastest.
pub(super) fn tensor(outer: &LegProgram, inner: &Circuit) -> Circuit {
    let inner_factor = Factor {
        inputs: inner.inputs,
        basis: 0,
        core: inner.additions(),
        distinct_rows: distinct_rows(inner),
    };
    let unchanged = Circuit::identity(outer.core.inputs);
    let basis = outer.basis.as_ref().unwrap_or(&unchanged);
    let (before, after) = match Factor::of(outer).best_cut(inner_factor) {
        Cut::Inputs => (unchanged.clone(), basis.then(&outer.core)),
        Cut::Generators => (basis.clone(), outer.core.clone()),
        Cut::Rows => (
            basis.then(&outer.core),
            Circuit::identity(outer.core.outputs.len()),
        ),
    };
    let mut product = Circuit::identity(before.inputs * inner.inputs);
    let blocks = product
        .outputs
        .chunks(inner.inputs)
        .map(<[_]>::to_vec)
        .collect();
    let at_cut = transposed(on_each(&mut product, &before, transposed(blocks)));
    let by_inner_rows = transposed(on_each(&mut product, inner, at_cut));
    product.outputs = transposed(on_each(&mut product, &after, by_inner_rows)).concat();
    product
}

#[cfg(test)]
mod tests {
    use fewadds_certificates::{Leg, Matrix};

    use super::*;

    /// Winograd's leg U, as one addition and then three.
    fn winograd() -> LegProgram {
        let mut basis = Circuit::identity(4);
        basis.outputs[2] = basis.sum(basis.outputs[2], basis.outputs[3]);
        let mut core = Circuit::identity(4);
        let [a11, a12, s1, a22] = [0, 1, 2, 3].map(Signed::plus);
        let s2 = core.sum(Some(s1), Some(-a11));
        let s3 = core.sum(Some(a22), s2.map(|x| -x));
        let s4 = core.sum(Some(a12), s2.map(|x| -x));
        core.outputs.extend([s2, s3, s4]);
        let basis = Some(basis);
        LegProgram { basis, core }
    }

    #[test]
    fn the_product_is_the_kronecker_product_at_the_cost_of_its_cut() {
        let outer = winograd();
        let mut with_repeats = Circuit::naive(&Matrix::from_integers(&[[1, -1], [0, 1], [1, 0]]));
        with_repeats
            .outputs
            .push(with_repeats.outputs[0].map(|x| -x));
        for (inner, additions) in [(outer.whole(Leg::U), 41), (with_repeats, 2 + 4 + 3 * 3)] {
            let product = tensor(&outer, &inner);
            assert_eq!(product.additions(), additions);
            let [x, y, found] = [&outer.whole(Leg::U), &inner, &product].map(Circuit::matrix);
            for (row, form) in found.rows.iter().enumerate() {
                for column in 0..found.columns {
                    let left = x.rows[row / y.rows.len()].coefficient(column / y.columns);
                    let right = y.rows[row % y.rows.len()].coefficient(column % y.columns);
                    assert_eq!(form.coefficient(column), &left * &right);
                }
            }
        }
    }
}
