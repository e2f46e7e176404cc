//! Proves a given number of helpers, depth first. A step may take away its whole set, or branch on
//! the members, which costs one dimension in place of several.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::image::{Image, fingerprint};
use crate::methods::exact::{ImageNeeds, exhaust_image};
use crate::support::clock::Clock;
use crate::support::random::Random;
use crate::support::tuning::chains::{
    LEAF_HELPERS, LEAF_WORK, MOST_CASES, MOST_PROOF_WORK, MOST_REMEMBERED, MOST_STEPS, SETS,
    WORK_OF_SETS,
};

/// The parts of one step's set. An exhaustion has none.
pub(super) type Step = Vec<Vec<u64>>;

/// A step, and a proof for each of its parts unless it is the last.
#[derive(Default)]
pub(super) struct Tree {
    step: Step,
    cases: Vec<Rc<Tree>>,
    /// The steps below this one.
    below: usize,
    /// The work of all its exhaustions.
    work: u64,
}

impl Tree {
    /// Its steps, in preorder.
    pub fn steps(&self) -> Vec<Step> {
        let mut steps = vec![self.step.clone()];
        for case in &self.cases {
            steps.extend(case.steps());
        }
        steps
    }

    /// Adds the proof for one more part. Tells whether the whole is still quick to check.
    fn add(&mut self, part: Vec<u64>, case: Rc<Tree>) -> bool {
        self.below += 1 + case.below;
        self.work += case.work;
        self.step.push(part);
        self.cases.push(case);
        self.below < MOST_STEPS && self.work <= MOST_PROOF_WORK
    }
}

/// What is known of one image and one number of helpers.
enum Known {
    Proved(Rc<Tree>),
    /// With so many choices at each step, no proof was found.
    Failed(usize),
}

/// A step, with the image after each of its parts, the poorest first.
struct Choice(Vec<(Vec<u64>, Rc<Image>)>);

impl Choice {
    /// Each further case makes the proof longer, and is another chance to fail.
    fn promise(&self) -> usize {
        let poorest = &self.0[0].1;
        let cases = if self.0.len() == 1 { 0 } else { self.0.len() };
        (2 * poorest.deficiency + poorest.dimension).saturating_sub(cases)
    }
}

pub(super) struct Branching {
    known: FxHashMap<(u64, usize), Known>,
    may_exhaust: bool,
}

/// How hard a proof is sought.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The choices that are tried at each step.
    pub breadth: usize,
    /// The work for an exhaustion in place of the first step.
    pub exhaustion: u64,
}

impl Branching {
    pub fn new(may_exhaust: bool) -> Self {
        Self {
            known: FxHashMap::default(),
            may_exhaust,
        }
    }

    /// A proof that `image` needs so many `helpers`.
    pub fn prove(
        &mut self,
        image: &Image,
        helpers: usize,
        effort: Effort,
        clock: &Clock,
        random: &mut Random,
    ) -> Option<Rc<Tree>> {
        if image.deficiency < helpers {
            return None;
        }
        let key = (fingerprint(&image.values), helpers);
        match self.known.get(&key) {
            Some(Known::Proved(tree)) => return Some(tree.clone()),
            Some(Known::Failed(tried)) if *tried >= effort.breadth => return None,
            _ if clock.is_over() => return None,
            _ => {}
        }
        let mut needs = ImageNeeds::Unknown;
        let is_first_try = !self.known.contains_key(&key);
        if self.may_exhaust && helpers > 1 && effort.exhaustion > 0 && is_first_try {
            needs = exhaust_image(&image.values, helpers, &clock.capped(effort.exhaustion));
        }
        let mut tried = effort.breadth;
        let tree = match needs {
            ImageNeeds::Enough { work } => Some(Rc::new(Tree {
                work,
                ..Tree::default()
            })),
            ImageNeeds::Fewer => {
                tried = usize::MAX;
                None
            }
            ImageNeeds::Unknown => self.search(image, helpers, effort.breadth, clock, random),
        };
        if self.known.len() == MOST_REMEMBERED {
            self.known.clear();
        }
        let known = match &tree {
            Some(tree) => Known::Proved(tree.clone()),
            None if clock.is_over() => Known::Failed(0),
            None => Known::Failed(tried),
        };
        self.known.insert(key, known);
        tree
    }

    fn search(
        &mut self,
        image: &Image,
        helpers: usize,
        breadth: usize,
        clock: &Clock,
        random: &mut Random,
    ) -> Option<Rc<Tree>> {
        if !self.may_exhaust && image.dimension < helpers {
            return None;
        }
        let sets = image.sets(SETS, random);
        clock.spend(image.work() * WORK_OF_SETS);
        if helpers == 1 {
            let set = sets.into_iter().min_by_key(Vec::len)?;
            return Some(Rc::new(Tree {
                step: vec![set],
                ..Tree::default()
            }));
        }
        let left = helpers - 1;
        let effort = Effort {
            breadth,
            exhaustion: if left <= LEAF_HELPERS { LEAF_WORK } else { 0 },
        };
        let choices = choices(image, sets, left, clock);
        'choices: for choice in choices.into_iter().take(breadth) {
            let mut tree = Tree::default();
            for (part, rest) in choice.0 {
                let case = self.prove(&rest, left, effort, clock, random);
                if !case.is_some_and(|case| tree.add(part, case)) {
                    continue 'choices;
                }
            }
            return Some(Rc::new(tree));
        }
        None
    }
}

/// The steps with these `sets` after which so many helpers may be `left`, the best first.
fn choices(image: &Image, sets: Vec<Vec<u64>>, left: usize, clock: &Clock) -> Vec<Choice> {
    let modulo = |part: &[u64]| {
        clock.spend(image.work());
        Rc::new(image.modulo(part))
    };
    let mut without: FxHashMap<u64, Rc<Image>> = FxHashMap::default();
    let mut choices = Vec::new();
    for set in sets {
        if (2..=MOST_CASES).contains(&set.len()) {
            let mut cases = Vec::new();
            for &member in &set {
                let rest = without.entry(member).or_insert_with(|| modulo(&[member]));
                cases.push((vec![member], rest.clone()));
                if rest.deficiency < left {
                    break;
                }
            }
            cases.sort_by_key(|case| case.1.deficiency);
            if cases[0].1.deficiency < left {
                continue;
            }
            choices.push(Choice(cases));
        }
        let rest = modulo(&set);
        if rest.deficiency >= left {
            choices.push(Choice(vec![(set, rest)]));
        }
    }
    choices.sort_by_key(|choice| Reverse(choice.promise()));
    choices
}
