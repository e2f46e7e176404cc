//! A program for a product of polynomials, as three circuits, and the ways to put one together.

use std::rc::Rc;

use fewadds_certificates::{
    Basis, Circuit, Counts, Gate, Leg, Matrix, Ring, Signed, Spec, Verified,
};
use rustc_hash::FxHashMap;

use crate::methods::greedy::greedy_circuit;
use crate::support::circuits::{live_values, tidy, transpose};
use crate::support::clock::Clock;
use crate::support::plan::{Plan, plain};

/// The coefficients of a polynomial, lowest first. `None` is zero.
pub(super) type Values = Vec<Option<Signed>>;

#[derive(Clone)]
pub(super) struct Product {
    /// U and V.
    pub factors: [Circuit; 2],
    /// W, as it runs.
    pub sums: Circuit,
    /// How it is built.
    pub recipe: String,
    /// Whether it is a known program as it stands.
    pub is_known: bool,
}

/// A smaller product, and the values that it is taken of.
pub(super) struct Call {
    pub product: Rc<Product>,
    pub operands: [Values; 2],
}

/// `circuit` with no gate twice, and none that is dead.
fn without_repeats(circuit: &Circuit, ring: Ring) -> Circuit {
    let circuit = tidy(circuit, ring);
    let mut result = Circuit::new(circuit.inputs);
    let mut values = Circuit::identity(circuit.inputs).outputs;
    let mut sums: FxHashMap<[Signed; 2], Option<Signed>> = FxHashMap::default();
    for gate in &circuit.gates {
        let value = match gate {
            Gate::Scale(constant, x) => result.scale(constant, values[x.0]),
            Gate::Sum(x, y) => match (x.among(&values), y.among(&values)) {
                (Some(x), Some(y)) => {
                    let [first, second] = if x.value <= y.value { [x, y] } else { [y, x] };
                    let key = [first, second].map(|operand| operand.negated_if(first.negative));
                    let sum = sums
                        .entry(key)
                        .or_insert_with(|| result.sum(Some(key[0]), Some(key[1])));
                    sum.map(|sum| sum.negated_if(first.negative))
                }
                (x, y) => x.or(y),
            },
        };
        values.push(value);
    }
    for output in &circuit.outputs {
        result.outputs.push(output.and_then(|x| x.among(&values)));
    }
    result
}

impl Product {
    pub fn of_known(program: &Verified, ring: Ring) -> Self {
        let [u, v, w] = Leg::ALL.map(|leg| tidy(&program.leg_program(leg).whole(leg), ring));
        Self {
            factors: [u, v],
            sums: w,
            recipe: format!("{}:{}", program.spec(), program.counts().rank),
            is_known: true,
        }
    }

    /// The product with these legs, which have a row for each of its products.
    pub fn of_legs([u, v, w]: [Matrix; 3], recipe: &str) -> Self {
        let circuit = |matrix: &Matrix| greedy_circuit(matrix, &Clock::endless());
        Self {
            factors: [circuit(&u), circuit(&v)],
            sums: Circuit::naive(&w.transposed()),
            recipe: recipe.into(),
            is_known: false,
        }
    }

    /// Makes the `calls`, whose operands are values of `factors`. Returns a product that has no
    /// outputs yet, and the result of each call among its sums.
    pub fn calling(
        mut factors: [Circuit; 2],
        calls: &[Call],
        recipe: String,
    ) -> (Self, Vec<Values>) {
        for (side, factor) in factors.iter_mut().enumerate() {
            factor.outputs.clear();
            for call in calls {
                let outputs = factor.call(&call.product.factors[side], &call.operands[side]);
                factor.outputs.extend(outputs);
            }
        }
        let mut sums = Circuit::identity(factors[0].outputs.len());
        let mut products = std::mem::take(&mut sums.outputs).into_iter();
        let mut results = Vec::new();
        for call in calls {
            let own: Values = products.by_ref().take(call.product.rank()).collect();
            results.push(sums.call(&call.product.sums, &own));
        }
        let product = Self {
            factors,
            sums,
            recipe,
            is_known: false,
        };
        (product, results)
    }

    /// The circuits that only hand on operands of these `lengths`.
    pub fn inputs(lengths: [usize; 2]) -> [Circuit; 2] {
        lengths.map(Circuit::identity)
    }

    /// The `parts`, side by side, between the maps `there` of the operands and `back` of the results.
    pub fn of_parts(
        there: [Matrix; 2],
        parts: Vec<Rc<Self>>,
        back: &Matrix,
        ring: Ring,
        recipe: String,
    ) -> Self {
        let circuit = |matrix: &Matrix| match ring {
            Ring::Q => Circuit::naive(matrix),
            _ => greedy_circuit(matrix, &Clock::endless()),
        };
        let factors = there.each_ref().map(circuit);
        let mut calls = Vec::new();
        let mut first = 0;
        for product in parts {
            let own = first..first + product.lengths()[0];
            first = own.end;
            let operands = [0, 1].map(|side| factors[side].outputs[own.clone()].to_vec());
            calls.push(Call { product, operands });
        }
        let (mut whole, results) = Self::calling(factors, &calls, recipe);
        whole.sums.outputs = whole.sums.call(&circuit(back), &results.concat());
        whole.simplified(ring)
    }

    pub fn rank(&self) -> usize {
        self.sums.inputs
    }

    pub fn lengths(&self) -> [usize; 2] {
        self.factors.each_ref().map(|factor| factor.inputs)
    }

    pub fn counts(&self) -> Counts {
        let mut counts = Counts {
            rank: self.rank(),
            additions: 0,
            negations: 0,
            scalings: 0,
            basis_additions: 0,
        };
        for circuit in self.factors.iter().chain([&self.sums]) {
            counts.additions += circuit.additions();
            counts.scalings += circuit.gates.len() - circuit.additions();
        }
        counts
    }

    /// With its operands exchanged.
    pub fn swapped(mut self) -> Self {
        self.factors.reverse();
        self
    }

    /// With nothing computed twice, and no product that is zero or unused.
    pub fn simplified(mut self, ring: Ring) -> Self {
        self.factors = self.factors.map(|factor| without_repeats(&factor, ring));
        // Each product stands for the first that has its factors.
        let mut firsts = FxHashMap::default();
        let mut products = Vec::new();
        for product in 0..self.rank() {
            let [left, right] = [0, 1].map(|side| self.factors[side].outputs[product]);
            products.push(left.zip(right).map(|(left, right)| {
                let own = Signed::plus(product).negated_if(left.negative != right.negative);
                let first = *firsts.entry([left.value, right.value]).or_insert(own);
                first.negated_if(own.negative)
            }));
        }
        self.sums = without_repeats(&self.sums_on(self.rank(), &products), ring);

        let mut is_used = live_values(&self.sums);
        is_used.truncate(self.rank());
        let mut rank = 0;
        for (product, &is_used) in products.iter_mut().zip(&is_used) {
            *product = is_used.then_some(Signed::plus(rank));
            rank += usize::from(is_used);
        }
        self.sums = tidy(&self.sums_on(rank, &products), ring);
        for factor in &mut self.factors {
            let mut is_used = is_used.iter();
            factor.outputs.retain(|_| is_used.next() == Some(&true));
            *factor = tidy(factor, ring);
        }
        self
    }

    /// Its sums, with these values among so many `inputs` for its `products`.
    fn sums_on(&self, inputs: usize, products: &[Option<Signed>]) -> Circuit {
        let mut sums = Circuit::new(inputs);
        sums.outputs = sums.call(&self.sums, products);
        sums
    }

    pub fn plan(&self, spec: &Spec, ring: Ring) -> Plan {
        let [u, v] = self.factors.clone();
        Plan {
            spec: spec.clone(),
            ring,
            basis: Basis::Fixed,
            legs: [u, v, transpose(&self.sums)].map(plain).into(),
        }
    }
}
