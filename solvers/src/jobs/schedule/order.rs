//! Anneals the order of the operations. For each order the blocks are handed out from the end
//! backwards.

use crate::support::clock::Clock;
use crate::support::random::Random;
use crate::support::tuning::memory::{CYCLE, HOT, STEPS_PER_OPERATION, WINDOW};

const NONE: usize = usize::MAX;

/// The operations of a core. Blocks are numbered from those of C on.
pub(super) struct Graph {
    operands: Vec<Vec<usize>>,
    users: Vec<Vec<usize>>,
    is_product: Vec<bool>,
    /// Whether a result has the sides of a block of C.
    fits_c: Vec<bool>,
    /// The operation whose result each block of C must end with.
    results: Vec<usize>,
}

#[derive(Clone)]
struct State {
    order: Vec<usize>,
    /// The results that take a temporary even where a block of C is free, and so leave that to
    /// another.
    shuns_c: Vec<bool>,
}

impl Graph {
    pub fn new(
        operands: Vec<Vec<usize>>,
        is_product: Vec<bool>,
        fits_c: Vec<bool>,
        results: Vec<usize>,
    ) -> Self {
        let mut users = vec![Vec::new(); operands.len()];
        for (user, operands) in operands.iter().enumerate() {
            for &operand in operands {
                users[operand].push(user);
            }
        }
        Self {
            operands,
            users,
            is_product,
            fits_c,
            results,
        }
    }

    /// Each factor just before its first product, and each sum of products as soon as it can be
    /// made.
    fn first_order(&self) -> Vec<usize> {
        let mut order = Vec::new();
        let mut is_done = vec![false; self.operands.len()];
        let mut waiting: Vec<usize> = (0..self.operands.len())
            .rev()
            .filter(|&op| self.is_product[op])
            .collect();
        while let Some(&op) = waiting.last() {
            if let Some(&operand) = self.operands[op].iter().find(|&&operand| !is_done[operand]) {
                waiting.push(operand);
                continue;
            }
            waiting.pop();
            if !std::mem::replace(&mut is_done[op], true) {
                order.push(op);
                waiting.extend(self.users[op].iter().filter(|&&user| {
                    self.fits_c[op] && self.operands[user].iter().all(|&operand| is_done[operand])
                }));
            }
        }
        order
    }

    /// For a graph with no product: again and again, the operation that is the last to use most
    /// values, and among equals the one whose operand was used last.
    fn thriftiest_order(&self) -> Vec<usize> {
        let size = self.operands.len();
        let mut uses_left: Vec<usize> = self.users.iter().map(Vec::len).collect();
        let mut missing: Vec<usize> = self.operands.iter().map(Vec::len).collect();
        let mut touched = vec![0; size];
        let mut ready: Vec<usize> = (0..size).rev().filter(|&op| missing[op] == 0).collect();
        let mut order = Vec::new();
        while !ready.is_empty() {
            let merit = |place: &usize| {
                let operands = &self.operands[ready[*place]];
                let freed = operands.iter().filter(|&&operand| uses_left[operand] == 1);
                (
                    freed.count(),
                    operands.iter().map(|&operand| touched[operand]).max(),
                )
            };
            let window = ready.len().saturating_sub(WINDOW)..ready.len();
            let op = ready.remove(window.max_by_key(merit).unwrap_or(0));
            order.push(op);
            touched[op] = order.len();
            for &operand in &self.operands[op] {
                uses_left[operand] -= 1;
                touched[operand] = order.len();
            }
            for &user in &self.users[op] {
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.push(user);
                }
            }
        }
        order
    }

    /// Fills `blocks`, and returns the temporaries and a smoother measure of how many are in use.
    fn place(&self, state: &State, blocks: &mut Vec<usize>) -> (usize, f64) {
        blocks.clear();
        blocks.resize(self.operands.len(), NONE);
        for (block, &op) in self.results.iter().enumerate() {
            blocks[op] = block;
        }
        let mut free: [Vec<usize>; 2] = Default::default();
        let mut temporaries: usize = 0;
        let mut pressure: usize = 0;
        for &op in state.order.iter().rev() {
            let own = blocks[op];
            let release =
                |free: &mut [Vec<usize>; 2]| free[usize::from(own >= self.results.len())].push(own);
            // A sum may overwrite an operand, and a product may not.
            if !self.is_product[op] {
                release(&mut free);
            }
            for &operand in &self.operands[op] {
                if blocks[operand] == NONE {
                    let of_c = (self.fits_c[operand] && !state.shuns_c[operand])
                        .then(|| free[0].pop())
                        .flatten();
                    blocks[operand] = of_c.or_else(|| free[1].pop()).unwrap_or_else(|| {
                        temporaries += 1;
                        self.results.len() + temporaries - 1
                    });
                }
            }
            pressure += (temporaries - free[1].len()).pow(2);
            if self.is_product[op] {
                release(&mut free);
            }
        }
        (
            temporaries,
            temporaries as f64 + (pressure as f64 / state.order.len() as f64).sqrt(),
        )
    }

    /// Moves an operation to anywhere between its operands and its users, or changes where its
    /// result goes.
    fn change(&self, state: &mut State, random: &mut Random) {
        let from = random.below(state.order.len());
        let order = &mut state.order;
        let op = order[from];
        if self.fits_c[op] && random.chance(0.1) {
            return state.shuns_c[op] ^= true;
        }
        let first = order[..from]
            .iter()
            .rposition(|other| self.operands[op].contains(other))
            .map_or(0, |operand| operand + 1);
        let end = order[from..]
            .iter()
            .position(|other| self.users[op].contains(other))
            .map_or(order.len(), |user| from + user);
        match first + random.below(end - first) {
            to if to < from => order[to..=from].rotate_right(1),
            to => order[from..=to].rotate_left(1),
        }
    }

    /// The best order that is found, and the block of each result.
    pub fn anneal(&self, clock: &Clock, random: &mut Random) -> (Vec<usize>, Vec<usize>) {
        let size = self.operands.len() as u64;
        let mut blocks = Vec::new();
        let has_products = self.is_product.contains(&true);
        let mut state = State {
            order: if has_products {
                self.first_order()
            } else {
                self.thriftiest_order()
            },
            shuns_c: vec![false; self.operands.len()],
        };
        let mut cost = self.place(&state, &mut blocks);
        let mut best = (cost, state.clone());
        let mut next = state.clone();
        for step in (0..clock.steps_left().min(STEPS_PER_OPERATION * size))
            .take_while(|step| step % 64 > 0 || !clock.expired())
        {
            let temperature =
                HOT / size as f64 * (1.0 - (step % (CYCLE * size)) as f64 / (CYCLE * size) as f64);
            next.order.clone_from(&state.order);
            next.shuns_c.clone_from(&state.shuns_c);
            self.change(&mut next, random);
            let new = self.place(&next, &mut blocks);
            if new.1 <= cost.1 + random.allowance(temperature) {
                std::mem::swap(&mut state, &mut next);
                cost = new;
                if cost < best.0 {
                    best = (cost, state.clone());
                }
            }
        }
        self.place(&best.1, &mut blocks);
        (best.1.order, blocks)
    }
}
