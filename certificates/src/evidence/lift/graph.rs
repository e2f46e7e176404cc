//! The signs on the edges of a leg's graph, as a formula.
//!
//! Each coefficient of each value is a two's complement integer, wide enough for its number of
//! paths, so cancellation and inner coefficients such as 2 are all covered. A gate is x ± y: the
//! sign of its first edge can always be pushed on to the gates that read it.

use std::collections::BTreeMap;

use crate::algebra::limits::at_most;
use crate::evidence::cnf::{Cnf, Literal, TRUE, constant};
use crate::{Circuit, Gate, Leg, LegProgram, Matrix, Rejection};

const MAX_PATHS: usize = 1 << 30;
const MAX_COEFFICIENTS: usize = 2_000_000;

/// A two's complement integer, lowest bit first. Its last bit repeats for ever.
pub type Word = Vec<Literal>;

/// The word of a constant.
pub fn word(integer: i64) -> Word {
    (0..=width(integer.unsigned_abs() as usize).min(63))
        .map(|bit| constant(integer >> bit & 1 == 1))
        .collect()
}

/// The bits that hold every integer up to `size`, without the sign.
fn width(size: usize) -> usize {
    (usize::BITS - size.leading_zeros()) as usize
}

fn bit(word: &[Literal], position: usize) -> Literal {
    word.get(position).or(word.last()).copied().unwrap_or(-TRUE)
}

/// x − y if `subtract` is true, and x + y if not, given that the result is at most `size`.
fn add(cnf: &mut Cnf, x: &[Literal], y: &[Literal], subtract: Literal, size: usize) -> Word {
    let mut carry = subtract;
    let mut digit = |position| {
        // Where y's bit equals the carry, the two leave x's bit alone and the carry as it is.
        let y = cnf.xor(bit(y, position), subtract);
        let differ = cnf.xor(y, carry);
        let both = cnf.and(y, carry);
        let one = cnf.and(differ, bit(x, position));
        carry = cnf.or(both, one);
        cnf.xor(differ, bit(x, position))
    };
    (0..=width(size)).map(&mut digit).collect()
}

/// The graph whose signs are sought: the core, and in a free basis each basis form summed on its
/// own.
pub fn graph_to_lift(program: &LegProgram, leg: Leg) -> Result<Circuit, Rejection> {
    let summed_apart = |basis: &Circuit| {
        let bits = basis.gates.len().saturating_mul(basis.inputs);
        at_most(
            "coefficients in a basis change",
            bits,
            100 * MAX_COEFFICIENTS,
        )?;
        let forms = basis.matrix_mod_two();
        at_most(
            "coefficients in a graph",
            forms.entries().count(),
            MAX_COEFFICIENTS,
        )?;
        Ok(Circuit::naive(&forms))
    };
    let basis = program.basis.as_ref().map(summed_apart).transpose()?;
    Ok(LegProgram {
        basis,
        core: program.core.clone(),
    }
    .whole(leg))
}

/// The variables of a graph's signs. Each is true for a minus.
#[derive(Clone, Debug)]
pub struct GraphFormula {
    /// The sign of each input. Only W's are free, since they move into the products.
    pub inputs: Vec<Literal>,
    /// The sign of each gate's second edge.
    pub gates: Vec<Literal>,
    /// The sign of each output.
    pub outputs: Vec<Literal>,
}

impl GraphFormula {
    /// Requires `graph` to compute the integer leg `signed`, which has a row for each product.
    pub fn onto(
        cnf: &mut Cnf,
        graph: &Circuit,
        signed: &Matrix,
        leg: Leg,
    ) -> Result<Self, Rejection> {
        let wanted_rows = if leg == Leg::W {
            signed.transposed()
        } else {
            signed.clone()
        };
        let mut rows = Vec::new();
        for row in &wanted_rows.rows {
            let words = row
                .terms()
                .iter()
                .map(|(input, x)| Some((*input, word(x.to_small_integer()?))));
            rows.push(words.collect::<Option<_>>().ok_or(Rejection::Malformed(
                "a leg to lift onto needs integers below 2^31".into(),
            ))?);
        }
        Self::encode(cnf, graph, &rows, leg)
    }

    /// Requires each output of `graph` to have the coefficients in `wanted_rows`.
    pub fn encode(
        cnf: &mut Cnf,
        graph: &Circuit,
        wanted_rows: &[BTreeMap<usize, Word>],
        leg: Leg,
    ) -> Result<Self, Rejection> {
        let inputs: Vec<Literal> = (0..graph.inputs)
            .map(|_| if leg == Leg::W { cnf.variable() } else { -TRUE })
            .collect();
        // For each value and input: the number of paths between them, and the coefficient.
        let mut values: Vec<BTreeMap<usize, (usize, Word)>> = inputs
            .iter()
            .enumerate()
            .map(|(input, &sign)| BTreeMap::from([(input, (1, vec![TRUE, sign]))]))
            .collect();
        let mut gates = Vec::new();
        let mut outputs = Vec::new();
        let mut coefficients = 0;
        for gate in &graph.gates {
            let Gate::Sum(x, y) = gate else {
                return Err(Rejection::Malformed(
                    "a graph to lift has no scalings".into(),
                ));
            };
            let subtract = cnf.variable();
            let mut sum = values[x.value.0].clone();
            for (input, (paths, coefficient)) in &values[y.value.0] {
                let entry = sum.entry(*input).or_default();
                entry.0 += paths;
                at_most("paths between two values", entry.0, MAX_PATHS)?;
                entry.1 = add(cnf, &entry.1, coefficient, subtract, entry.0);
            }
            // A map takes the room of a few entries even if it has one.
            coefficients += sum.len().max(4);
            at_most("coefficients in a graph", coefficients, MAX_COEFFICIENTS)?;
            cnf.check_size()?;
            values.push(sum);
            gates.push(subtract);
        }
        for (output, row) in graph.outputs.iter().zip(wanted_rows) {
            let negate = cnf.variable();
            let mut pairs: BTreeMap<usize, [Word; 2]> = row
                .iter()
                .map(|(input, wanted_rows)| (*input, [Word::new(), wanted_rows.clone()]))
                .collect();
            for (input, (paths, coefficient)) in
                output.iter().flat_map(|output| &values[output.value.0])
            {
                pairs.entry(*input).or_default()[0] = add(cnf, &[], coefficient, negate, *paths);
            }
            for [found, wanted] in pairs.values() {
                for position in 0..found.len().max(wanted.len()) {
                    let differ = cnf.xor(bit(found, position), bit(wanted, position));
                    cnf.require([-differ]);
                }
            }
            cnf.check_size()?;
            outputs.push(negate);
        }
        Ok(Self {
            inputs,
            gates,
            outputs,
        })
    }
}
