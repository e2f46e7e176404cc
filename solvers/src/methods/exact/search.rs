//! The tree of helpers for one number of them, on one thread or several.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use fewadds_certificates::{LegProgram, Prime};
use rayon::prelude::*;

use super::ExactLeg;
use super::derive::{Derivation, GaveUp};
use super::field::Residues;
use super::sums::{Candidate, Mark, Sums};
use crate::support::clock::Clock;
use crate::support::tuning::exact::{LARGE_SUBTREE, WORK_BEFORE_THREADS};

/// What one try at a set of generators counts as.
const WORK_PER_TRY: u64 = 4000;
const MAX_TRIES: u64 = 200_000;

type Found = Result<Option<LegProgram>, GaveUp>;

#[derive(Clone)]
pub(super) struct HelperSearch<'a, V> {
    leg: &'a ExactLeg<V>,
    pub sums: Sums<V>,
    /// The sums that may come next, for each level of the recursion in turn.
    pub candidates: Vec<Candidate<V>>,
    clock: &'a Clock,
    threads: usize,
}

/// The children of a node, by their places among the candidates.
#[derive(Clone)]
pub(super) struct Node {
    pub children: Range<usize>,
    /// Where the candidates with a gain end.
    gaining_end: usize,
    /// The helpers that may still come.
    pub allowed: usize,
}

impl Node {
    /// The candidates with a gain that are still open below `child`.
    pub fn open_after(&self, child: usize) -> Range<usize> {
        (child + 1).min(self.gaining_end)..self.gaining_end
    }
}

/// What a thread has found below one child.
struct Subtree {
    child: usize,
    work: u64,
    found: Found,
}

impl<'a, V: Residues> HelperSearch<'a, V> {
    pub fn new(
        leg: &'a ExactLeg<V>,
        most_helpers: usize,
        clock: &'a Clock,
        threads: usize,
    ) -> Self {
        Self {
            leg,
            sums: Sums::new(&leg.values, most_helpers),
            candidates: Vec::new(),
            clock,
            threads,
        }
    }

    pub fn work(&self) -> u64 {
        self.sums.work
    }

    /// A program with up to so many `helpers`.
    pub fn solve(&mut self, helpers: usize) -> Found {
        self.deepen(helpers, 0..0, Mark::default())
    }

    /// Appends the sums that may be the next of `allowed` helpers to the candidates. `None` if no
    /// program lies this way.
    pub fn expand(&mut self, allowed: usize, earlier: Range<usize>, mark: Mark) -> Option<Node> {
        let first = self.candidates.len();
        let by_pairs = match V::PRIME {
            Prime::Two => allowed * allowed / 4,
            _ => allowed * allowed.saturating_sub(1) / 2,
        };
        let needed = self.sums.deficiency().saturating_sub(by_pairs);
        if allowed > 0 {
            self.sums.list_gains(earlier, mark, &mut self.candidates);
        }
        let gaining_end = self.candidates.len();
        let gaining = &mut self.candidates[first..];
        let largest = gaining
            .iter()
            .map(|candidate| candidate.gain as usize)
            .max();
        if allowed * largest.unwrap_or(0) < needed {
            return None;
        }
        self.sums.shortest_end_of_rank(gaining, needed)?;

        self.sums.work += 24 * gaining.len() as u64;
        gaining.sort_unstable_by_key(|candidate| {
            (
                Reverse(candidate.gain),
                Reverse(candidate.bits),
                candidate.sum,
            )
        });
        let end = if needed > 0 {
            let starts = gaining.len() + 1 - self.sums.shortest_end_of_rank(gaining, needed)?;
            let gains_enough = |start: &usize| {
                let gains = gaining[*start..]
                    .iter()
                    .take(allowed)
                    .map(|candidate| candidate.gain as usize);
                gains.sum::<usize>() >= needed
            };
            let count = (0..starts).take_while(gains_enough).count();
            if count == 0 {
                return None;
            }
            self.sums.add_new_sums();
            first + count
        } else {
            self.sums.add_new_sums();
            if allowed > 0 {
                self.append_gainless(first);
            }
            self.candidates.len()
        };
        Some(Node {
            children: first..end,
            gaining_end,
            allowed,
        })
    }

    /// Appends the open sums that are not among the candidates from `first` on.
    fn append_gainless(&mut self, first: usize) {
        let gaining = first..self.candidates.len();
        self.sums.exclude(&self.candidates[gaining.clone()], true);
        for (entry, sum) in self.sums.sums.iter().zip(0..) {
            if !entry.excluded {
                self.candidates.push(Candidate {
                    sum,
                    gain: 0,
                    bits: V::default(),
                });
            }
        }
        self.sums.exclude(&self.candidates[gaining], false);
        self.sums.work += 4 * self.sums.sums.len() as u64;
    }

    /// A program with up to `allowed` more helpers, none of them excluded.
    fn deepen(&mut self, allowed: usize, earlier: Range<usize>, mark: Mark) -> Found {
        let first = self.candidates.len();
        if self.sums.deficiency() == 0
            && let Some(program) = self.derive()?
        {
            return Ok(Some(program));
        }
        if allowed > 0
            && let Some(node) = self.expand(allowed, earlier, mark)
        {
            if self.clock.expired() {
                return Err(GaveUp);
            }
            if let Some(program) = self.visit_children(&node)? {
                return Ok(Some(program));
            }
            self.sums.exclude(&self.candidates[node.children], false);
        }
        self.candidates.truncate(first);
        Ok(None)
    }

    fn visit_children(&mut self, node: &Node) -> Found {
        let at_start = self.work();
        let mut last_work = 0;
        for child in node.children.clone() {
            let before = self.work();
            // A large subtree is shared within, so that no thread is left alone with it.
            if self.threads > 1
                && before - at_start > WORK_BEFORE_THREADS
                && last_work < LARGE_SUBTREE
            {
                return self.share_children(node, child);
            }
            self.sums.exclude(&self.candidates[child..=child], true);
            if let Some(program) = self.visit(node, child)? {
                return Ok(Some(program));
            }
            last_work = self.work() - before;
        }
        Ok(None)
    }

    /// Searches below `child`. It and the children before it must be excluded.
    fn visit(&mut self, node: &Node, child: usize) -> Found {
        let mark = self.sums.push(self.candidates[child].sum);
        let found = self.deepen(node.allowed - 1, node.open_after(child), mark)?;
        self.sums.pop(mark);
        if self.work() > self.clock.steps_left() {
            return Err(GaveUp);
        }
        Ok(found)
    }

    /// Visits the children from `first` on with all threads, and gives what one thread would.
    fn share_children(&mut self, node: &Node, first: usize) -> Found {
        let next = AtomicUsize::new(first);
        let work_through = |_| {
            let mut search = Self {
                threads: 1,
                ..self.clone()
            };
            let mut subtrees = Vec::new();
            let mut excluded_end = first;
            loop {
                let child = next.fetch_add(1, Ordering::Relaxed);
                if child >= node.children.end {
                    return subtrees;
                }
                search
                    .sums
                    .exclude(&search.candidates[excluded_end..=child], true);
                excluded_end = child;
                let before = search.work();
                let found = search.visit(node, child);
                if !matches!(found, Ok(None)) {
                    next.fetch_max(node.children.end, Ordering::Relaxed);
                }
                subtrees.push(Subtree {
                    child,
                    work: search.work() - before,
                    found,
                });
            }
        };
        let workers = (0..self.threads).into_par_iter().with_max_len(1);
        let mut subtrees: Vec<Subtree> = workers.flat_map_iter(work_through).collect();
        subtrees.sort_unstable_by_key(|subtree| subtree.child);
        for subtree in subtrees {
            self.sums.work += subtree.work;
            if self.work() > self.clock.steps_left() {
                return Err(GaveUp);
            }
            if let Some(program) = subtree.found? {
                return Ok(Some(program));
            }
        }
        Ok(None)
    }

    fn derive(&mut self) -> Found {
        let ExactLeg {
            ref rows,
            columns,
            basis,
            is_image,
            ..
        } = *self.leg;
        if is_image {
            return Err(GaveUp);
        }
        let derivation = Derivation::new(&self.sums.values);
        let allowed = MAX_TRIES
            .min(1000 + self.clock.steps_left().saturating_sub(self.work()) / WORK_PER_TRY);
        let mut tries = allowed;
        let generators = derivation.generators(basis, &mut tries)?;
        self.sums.work +=
            (allowed - tries) * WORK_PER_TRY + (self.sums.values.len() as u64).pow(3) / 6;
        match generators {
            Some(generators) => Ok(Some(derivation.program(&generators, rows, columns, basis))),
            None if self.work() > self.clock.steps_left() || self.clock.expired() => Err(GaveUp),
            None => Ok(None),
        }
    }
}
