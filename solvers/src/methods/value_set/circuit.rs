//! From a circuit to a value set, and back.

use std::marker::PhantomData;

use fewadds_certificates::{Basis, Circuit, Form, Gate, Number, Signed};
use num_bigint::BigInt;
use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::columns::Columns;
use super::shifted::{Shifted, shifted_sum};
use super::triples::Triples;
use super::{DEPTH_GAP, MAX_MEMBERS, Member, Node, Origin, ValueSet};
use crate::support::arithmetic::Arithmetic;
use crate::support::circuits::{is_integral, operands, tidy};
use crate::support::random::Random;
use crate::support::tuning::adders::BY_COLUMNS;
use crate::support::tuning::steps::LARGE_SET;

/// Over Q each step tries every constant, so a circuit with more of them is not searched.
const MAX_RATIOS: usize = 256;

/// The fingerprint of every value. Over Z with fractions, all are multiplied by the common
/// denominator.
fn fingerprints<A: Arithmetic>(circuit: &Circuit, inputs: &[u64]) -> Vec<u64> {
    if !A::SCALES && !is_integral(circuit) {
        let forms = circuit.forms();
        let fractions = forms
            .iter()
            .flat_map(Form::terms)
            .filter(|term| !term.1.is_integer());
        let denominator = fractions
            .fold(BigInt::from(1), |all, term| {
                all.lcm(term.1.to_ratio().denom())
            })
            .into();
        let fingerprint = |form: &Form| {
            form.terms().iter().fold(0, |sum, (input, x)| {
                A::add(
                    sum,
                    A::scale(A::factor(&(x * &denominator)), inputs[*input]),
                )
            })
        };
        return forms.iter().map(fingerprint).collect();
    }
    let mut values = inputs.to_vec();
    for gate in &circuit.gates {
        let signed = |x: &Signed| A::negate_if(values[x.value.0], x.negative);
        values.push(match gate {
            Gate::Sum(x, y) => A::add(signed(x), signed(y)),
            Gate::Scale(constant, x) => A::scale(A::factor(constant), values[x.0]),
        });
    }
    values
}

/// An empty store for the values of `circuit`, and their fingerprints. `None` if they are too many.
pub(super) fn store_for<A: Arithmetic>(
    circuit: &Circuit,
    inputs: &[u64],
) -> Option<(Triples<A>, Vec<u64>)> {
    let size = members_of::<A>(circuit);
    let mut triples = (size <= MAX_MEMBERS).then(|| Triples::new(size))?;
    if !A::SHIFTS {
        return Some((triples, fingerprints::<A>(circuit, inputs)));
    }
    let values;
    (triples.shifted, values) = Shifted::of(circuit, inputs)?;
    triples.columns = (size >= BY_COLUMNS).then(Columns::new);
    Some((triples, values))
}

/// The most members that a set of its values has.
pub(crate) fn members_of<A: Arithmetic>(circuit: &Circuit) -> usize {
    circuit.inputs
        + if A::SHIFTS {
            circuit.additions()
        } else {
            circuit.gates.len()
        }
}

pub(super) fn outputs_among<A: Arithmetic>(circuit: &Circuit, values: &[u64]) -> Vec<u64> {
    circuit
        .outputs
        .iter()
        .map(|output| output.map_or(0, |x| A::negate_if(values[x.value.0], x.negative)))
        .collect()
}

/// The fingerprints of a circuit's outputs.
pub(crate) fn output_fingerprints<A: Arithmetic>(circuit: &Circuit, inputs: &[u64]) -> Vec<u64> {
    outputs_among::<A>(circuit, &fingerprints::<A>(circuit, inputs))
}

impl<A: Arithmetic> ValueSet<A> {
    /// The set of a circuit's values, pruned, and the fingerprint of each of its outputs.
    ///
    /// `None` if the circuit is too large, or if its fingerprints collide so that it has no
    /// derivation.
    pub fn new(
        circuit: &Circuit,
        inputs: &[u64],
        basis: Basis,
        random: &mut Random,
    ) -> Option<(Self, Vec<u64>)> {
        let (triples, values) = store_for::<A>(circuit, inputs)?;
        let mut set = Self::empty(basis, triples);
        if values.len() >= LARGE_SET && !A::SCALES && !A::SHIFTS && is_integral(circuit) {
            set.triples.columns = Some(Columns::new());
        }
        if A::SCALES {
            let constants = circuit.gates.iter().filter_map(|gate| {
                if let Gate::Scale(constant, _) = gate {
                    Some(constant.abs())
                } else {
                    None
                }
            });
            for ratio in [2, 4].map(Number::from).into_iter().chain(constants) {
                set.allow_ratio(ratio)?;
            }
        }
        for &value in &values[..circuit.inputs] {
            if value == 0 || set.find(value).is_some() {
                return None;
            }
            set.find_triples(value);
            set.insert(Node {
                value,
                origin: Origin::Generator,
                ..Node::default()
            });
        }
        for (gate, &value) in circuit.gates.iter().zip(&values[circuit.inputs..]) {
            if value == 0 || set.find(value).is_some() {
                continue;
            }
            let [x, y] = operands(gate).map(|operand| values[operand]);
            let parents = [set.find(x)?, set.find(y)?];
            if let (Gate::Scale(constant, _), false) = (gate, A::SCALES) {
                set.include_scaled(value, constant, parents[0], set.value(parents[0]) != x);
                set.allow_multipliers(constant);
            } else if parents[0] == parents[1] && !A::SCALES && !A::SHIFTS {
                set.include_or_double(value, parents[0]);
            } else {
                set.find_triples_of_sum(value, parents);
                // A shift may be too wide for the set to see.
                if A::SHIFTS && set.triples.shifted.terms(value, parents).is_none() {
                    return None;
                }
                set.insert(Node {
                    value,
                    depth: set.depth_of(parents) + DEPTH_GAP,
                    parents,
                    rows: 0,
                    origin: Origin::Sum,
                });
            }
        }
        let rows = outputs_among::<A>(circuit, &values);
        for &row in rows.iter().filter(|&&row| row != 0) {
            set.require(set.find(row)?);
        }
        for slot in (0..set.nodes.len() as u32).rev() {
            set.prune(&[Member(slot)], random);
        }
        Some((set, rows))
    }

    /// Lets two members differ by `ratio`, unless there are too many ratios.
    fn allow_ratio(&mut self, ratio: Number) -> Option<()> {
        if !ratio.is_unit() && !self.constants.contains(&ratio) {
            for constant in [ratio.clone(), ratio.reciprocal()?] {
                self.multipliers
                    .push((self.constants.len() as u16, A::factor(&constant)));
                self.constants.push(constant);
            }
        }
        (self.constants.len() <= MAX_RATIOS).then_some(())
    }

    /// Lets steps scale by the numerator and the denominator of `constant`.
    fn allow_multipliers(&mut self, constant: &Number) {
        let (numerator, denominator) = constant.abs().to_ratio().into_raw();
        for part in [numerator, denominator]
            .map(Number::from)
            .into_iter()
            .filter(|part| !part.is_unit())
        {
            let multiplier = (self.constant_index(part.clone()), A::factor(&part));
            if !self.multipliers.contains(&multiplier) {
                self.multipliers.push(multiplier);
            }
        }
    }

    /// Adds the member `member` of `source` to this set, which holds the generators of `source`.
    pub fn import(&mut self, source: &Self, member: Member) -> Option<Member> {
        let node = source.node(member);
        if let Some(known) = self.find(node.value) {
            return Some(known);
        }
        match node.origin {
            Origin::Sum => self.include(node.value).or_else(|| {
                self.import(source, node.parents[0])?;
                self.import(source, node.parents[1])?;
                self.include(node.value)
            }),
            _ => None,
        }
    }

    /// Copies the derivation into `snapshot`.
    pub fn save(&self, snapshot: &mut Snapshot<A>) {
        snapshot.nodes.clone_from(&self.nodes);
        snapshot.constants.clone_from(&self.constants);
    }

    /// A copy of the derivation.
    pub fn snapshot(&self) -> Snapshot<A> {
        Snapshot {
            nodes: self.nodes.clone(),
            constants: self.constants.clone(),
            arithmetic: PhantomData,
        }
    }
}

/// A derivation, saved so that it can be written out later.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot<A> {
    nodes: Vec<Node>,
    constants: Vec<Number>,
    arithmetic: PhantomData<A>,
}

impl<A: Arithmetic> Snapshot<A> {
    /// The fingerprints of the generators, in the order of their slots.
    pub fn generators(&self) -> Vec<u64> {
        self.nodes
            .iter()
            .filter(|node| node.origin == Origin::Generator)
            .map(|node| node.value)
            .collect()
    }

    /// The circuit from `inputs`, which are the generators up to sign and order, to `rows`.
    pub fn circuit(&self, inputs: &[u64], rows: &[u64]) -> Circuit {
        let mut circuit = Circuit::new(inputs.len());
        let mut known: FxHashMap<u64, (u64, Signed)> = inputs
            .iter()
            .enumerate()
            .map(|(input, &value)| (A::key(value), (value, Signed::plus(input))))
            .collect();
        let look_up = |known: &FxHashMap<u64, (u64, Signed)>, value: u64| {
            known
                .get(&A::key(value))
                .map(|&(stored, x)| x.negated_if(stored != value))
        };
        let mut order: Vec<&Node> = self
            .nodes
            .iter()
            .filter(|node| matches!(node.origin, Origin::Sum | Origin::Scaled(_)))
            .collect();
        order.sort_by_key(|node| node.depth);
        let factors: Vec<u64> = if A::SCALES {
            self.constants.iter().map(A::factor).collect()
        } else {
            Vec::new()
        };
        for node in order {
            let [x, y] = node.parents.map(|parent| self.nodes[parent.slot()].value);
            // A multiple of what is known costs no addition, however the set derived it.
            let multiple = factors.iter().enumerate().find_map(|(at, &factor)| {
                Some((at ^ 1, look_up(&known, A::scale(factor, node.value))?))
            });
            let result = if let Some((constant, other)) = multiple {
                circuit.scale(&self.constants[constant], Some(other))
            } else if let Origin::Scaled(constant) = node.origin {
                circuit.scale(&self.constants[usize::from(constant)], look_up(&known, x))
            } else if A::SHIFTS {
                let operands = [x, y].map(|parent| look_up(&known, parent));
                shifted_sum(&mut circuit, node.value, [x, y], operands)
            } else {
                let x = A::negate_if(x, A::key(A::subtract(node.value, x)) != A::key(y));
                circuit.sum(
                    look_up(&known, x),
                    look_up(&known, A::subtract(node.value, x)),
                )
            };
            known.extend(result.map(|result| (A::key(node.value), (node.value, result))));
        }
        circuit.outputs = rows.iter().map(|&row| look_up(&known, row)).collect();
        if A::SCALES {
            tidy(&circuit, A::RING)
        } else {
            circuit
        }
    }
}
