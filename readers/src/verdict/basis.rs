//! Counts a program in the basis model that a claim is about.
//!
//! The core of a leg ends at a *cut*: as few values as the leg has entries, from which all the rest
//! follows. The least cuts of a graph are ordered, and the greatest flow finds the one that is
//! nearest to the products, which leaves the fewest lines in the core.

use std::collections::VecDeque;

use fewadds_certificates::{Basis, Leg, Op, Program, Value, Verified};

use crate::claims::builder::renumbered;
use crate::support::error::Result;

const SOURCE: usize = 0;
const SINK: usize = 1;
const UNLIMITED: usize = usize::MAX / 2;

/// Each edge stands beside its reverse.
struct Network {
    edges_of: Vec<Vec<usize>>,
    ends: Vec<usize>,
    room: Vec<usize>,
}

impl Network {
    fn connect(&mut self, from: usize, to: usize, room: usize) {
        for (start, end, room) in [(from, to, room), (to, from, 0)] {
            self.edges_of[start].push(self.ends.len());
            self.ends.push(end);
            self.room.push(room);
        }
    }

    /// For each node that more could flow to, the edge by which it is reached.
    fn reach(&self) -> Vec<Option<usize>> {
        let mut reached = vec![None; self.edges_of.len()];
        reached[SOURCE] = Some(0);
        let mut waiting = VecDeque::from([SOURCE]);
        while let Some(node) = waiting.pop_front().filter(|_| reached[SINK].is_none()) {
            for &edge in &self.edges_of[node] {
                let end = self.ends[edge];
                if self.room[edge] > 0 && reached[end].is_none() {
                    reached[end] = Some(edge);
                    waiting.push_back(end);
                }
            }
        }
        reached
    }

    /// The nodes on the source's side of the least cut that is nearest to it.
    fn near_side(mut self) -> Vec<bool> {
        loop {
            let reached = self.reach();
            if reached[SINK].is_none() {
                return reached.iter().map(Option::is_some).collect();
            }
            let mut node = SINK;
            while let Some(edge) = reached[node].filter(|_| node != SOURCE) {
                self.room[edge] -= 1;
                self.room[edge ^ 1] += 1;
                node = self.ends[edge ^ 1];
            }
        }
    }
}

/// For each value, whether the core of its leg computes it.
fn core_of(verified: &Verified, leg: Leg) -> Vec<bool> {
    let program = verified.program();
    let inputs = verified.spec().inputs();
    let values = inputs + program.lines.len();
    let mut network = Network {
        edges_of: vec![Vec::new(); 2 + 2 * values],
        ends: Vec::new(),
        room: Vec::new(),
    };
    // A value has two nodes, and is in the cut if only the one towards the products is in the core.
    let inner = |value: usize| 2 + 2 * value;
    let outer = |value: usize| 3 + 2 * value;
    let is_own = |value: &Value| verified.leg_of(value.0) == Some(leg);
    for value in (0..values).filter(|&value| is_own(&Value(value))) {
        network.connect(inner(value), outer(value), 1);
        if value < inputs {
            network.connect(outer(value), SINK, UNLIMITED);
        }
    }
    for output in program.outputs.iter().copied().filter(is_own) {
        match leg {
            Leg::W => network.connect(outer(output.0), SINK, UNLIMITED),
            _ => network.connect(SOURCE, inner(output.0), UNLIMITED),
        }
    }
    for (value, op) in (inputs..).zip(&program.lines) {
        let is_product = matches!(op, Op::Multiply(..));
        if is_product && leg == Leg::W {
            network.connect(SOURCE, inner(value), UNLIMITED);
        }
        // The second edge of each pair keeps the parts in the order in which they can run.
        for Value(operand) in op.operands().filter(is_own) {
            if is_product {
                network.connect(SOURCE, inner(operand), UNLIMITED);
            } else if leg == Leg::W {
                network.connect(outer(operand), inner(value), UNLIMITED);
                network.connect(inner(value), inner(operand), UNLIMITED);
            } else {
                network.connect(outer(value), inner(operand), UNLIMITED);
                network.connect(outer(operand), outer(value), UNLIMITED);
            }
        }
    }
    let near_side = network.near_side();
    let node = if leg == Leg::W { inner } else { outer };
    (0..values).map(|value| near_side[node(value)]).collect()
}

/// The lines of `verified`, with its basis changes moved to the ends.
fn with_least_core(verified: &Verified) -> Program {
    const BEFORE: usize = 0;
    const CORE: usize = 1;
    const AFTER: usize = 2;
    let program = verified.program();
    let inputs = verified.spec().inputs();
    let legs = verified.spec().legs().iter();
    let cores: Vec<Vec<bool>> = legs.map(|&leg| core_of(verified, leg)).collect();
    let part_of = |line: usize| match verified.leg_of(inputs + line) {
        Some(leg) if cores[leg as usize][inputs + line] => CORE,
        Some(Leg::W) => AFTER,
        _ => BEFORE,
    };
    let mut order: Vec<usize> = (0..program.lines.len()).collect();
    order.sort_by_key(|&line| part_of(line));
    let mut moved: Vec<Value> = (0..inputs + order.len()).map(Value).collect();
    for (place, &line) in order.iter().enumerate() {
        moved[inputs + line] = Value(inputs + place);
    }
    let start_of = |part: usize| order.partition_point(|&line| part_of(line) < part);
    let lines = order.iter().map(|&line| program.lines[line].clone());
    Program {
        lines: lines
            .map(|op| renumbered(op, |value| moved[value.0]))
            .collect(),
        outputs: program
            .outputs
            .iter()
            .map(|output| moved[output.0])
            .collect(),
        core: Some(start_of(CORE)..start_of(AFTER)),
    }
}

/// The same lines, counted in `basis`. Where no core is marked, a free basis takes the least one.
pub fn in_basis(verified: &Verified, basis: Basis) -> Result<Verified> {
    let program = match basis {
        _ if basis == verified.basis() => return Ok(verified.clone()),
        Basis::Free => with_least_core(verified),
        Basis::Fixed => Program {
            core: None,
            ..verified.program().clone()
        },
    };
    let counted = Verified::new(verified.spec().clone(), verified.ring(), program)?;
    Ok(counted.with_provenance(verified.provenance().clone()))
}
