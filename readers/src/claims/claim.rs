//! What a reader finds in a file: a program, all that is said of it, and what had to be guessed.

use std::sync::Arc;

use fewadds_certificates::{Leg, Op, Program, Ring, Spec, Unchecked, Verified};

use crate::support::error::Result;
use crate::support::message::{Message, Setting, message};

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Certificate(Box<Unchecked>),
    Program(Box<Claim>),
}

/// A program, and what its file says about it.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    /// A tensor with no terms stands for one that is still to be found.
    pub spec: Spec,
    /// Where the file only numbers the entries: for each of A, B and C, the place in the file of
    /// every entry.
    pub file_order: Option<[Vec<usize>; 3]>,
    /// Whether the bits of a field's elements may stand from the highest down, as in many gate
    /// lists.
    pub may_be_reversed: bool,
    pub program: Program,
    /// What the kernel has made of it already, as of a program from the atlas.
    pub checked: Option<Arc<Verified>>,
    /// For each line of the program, where in the text it comes from. Empty if that is not known.
    pub offsets: Vec<usize>,
    /// The function or the module of the file that the program is.
    pub function: Option<String>,
    /// The file's own names, each with the number of its input or its output.
    pub input_names: Vec<(usize, String)>,
    pub output_names: Vec<(usize, String)>,
    /// With printed basis changes, each entry that the core reads: its line, and the file's name.
    pub core_entries: Vec<(usize, String)>,
    pub stated: Stated,
    pub guesses: Vec<Guess>,
    /// What was passed over, and why.
    pub notes: Vec<String>,
    /// Other programs in the file for the same problem, each with what to call it. They must hold
    /// too.
    pub besides: Vec<(&'static str, Claim)>,
}

/// What a file states besides its program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stated {
    /// `Q` where the file says only that it is not meant mod 2.
    pub ring: Option<Ring>,
    /// Whether the operations themselves are mod 2, as XOR is, so that no other ring makes sense.
    pub is_binary: bool,
    pub is_ternary: bool,
    /// The primes mod which it is said to hold.
    pub primes: Vec<u32>,
    /// Whether it is said not to hold in every ring.
    pub is_restricted: bool,
    pub additions: Option<usize>,
    pub scalings: Option<usize>,
    /// Whether it is written as steps on wires.
    pub is_in_place: bool,
    pub layers: Option<usize>,
    /// The additions of the scheme when it is written out naively.
    pub naive_additions: Option<usize>,
    /// A count for a program that the file does not hold.
    pub additions_elsewhere: Option<usize>,
}

/// A choice that the file leaves open.
#[derive(Clone, Debug)]
pub(crate) struct Guess {
    /// What was chosen, and how to choose otherwise.
    pub text: Message,
    pub doubt: Doubt,
}

/// What a guess does to a refutation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// The file bears the guess out, or fails under every other choice too.
    None,
    /// The program is refuted, unless it holds with C transposed.
    IfTransposed,
    /// A linear circuit is refuted, unless its inputs and outputs may be right in another order.
    IfReordered,
    /// A right first output bears it out.
    UnlessFirstHolds,
    /// The failure may lie in the guess, so it is no refutation.
    Always,
}

impl Claim {
    pub fn new(spec: Spec, program: Program) -> Self {
        Self {
            spec,
            file_order: None,
            may_be_reversed: false,
            program,
            checked: None,
            offsets: Vec::new(),
            function: None,
            input_names: Vec::new(),
            output_names: Vec::new(),
            core_entries: Vec::new(),
            stated: Stated::default(),
            guesses: Vec::new(),
            notes: Vec::new(),
            besides: Vec::new(),
        }
    }

    /// This claim, from a file that numbers the entries as the goal does.
    pub fn in_file_order(self) -> Self {
        Self {
            file_order: Some(self.spec.sizes().map(|size| (0..size).collect())),
            ..self
        }
    }

    /// Whether the file does not say what its program computes, and no matrix product has its
    /// sizes.
    pub fn is_open(&self) -> bool {
        self.spec
            .tensor()
            .is_some_and(|tensor| tensor.terms().next().is_none())
    }

    /// What the file calls an input.
    pub fn input_name(&self, input: usize) -> String {
        match self.input_names.iter().find(|own| own.0 == input) {
            Some((_, name)) => name.clone(),
            None => self.spec.input_name(input),
        }
    }

    /// What the file calls an output.
    pub fn output_name(&self, output: usize) -> String {
        match self.output_names.iter().find(|own| own.0 == output) {
            Some((_, name)) => name.clone(),
            None => self.spec.output_name(output),
        }
    }

    pub fn guess(&mut self, doubt: Doubt, text: impl Into<Message>) {
        self.guesses.push(Guess {
            text: text.into(),
            doubt,
        });
    }

    pub fn beside(mut self, what: &'static str, other: Self) -> Self {
        self.besides.push((what, other));
        self
    }

    /// Whether a failure would be a refutation, whatever was guessed.
    pub fn is_sure(&self) -> bool {
        self.guesses.iter().all(|guess| guess.doubt == Doubt::None)
    }

    /// Writes each product b·a as a·b, and tells whether there was one.
    pub fn put_a_first(&mut self) -> bool {
        let of_a = self.spec.inputs_of(Leg::U);
        let mut reads_a: Vec<bool> = (0..self.spec.inputs())
            .map(|input| of_a.contains(&input))
            .collect();
        let mut is_changed = false;
        for op in &mut self.program.lines {
            if let Op::Multiply(left, right) = op
                && reads_a[right.0]
                && !reads_a[left.0]
            {
                std::mem::swap(left, right);
                is_changed = true;
            }
            reads_a.push(op.operands().any(|operand| reads_a[operand.0]));
        }
        is_changed
    }

    /// This claim, of a circuit whose gates are XORs.
    pub fn of_xors(mut self) -> Self {
        self.stated.ring = Some(Ring::F2);
        self.stated.is_binary = true;
        self
    }
}

/// One of several programs in a file. It is read only when it is asked for.
pub(crate) struct Part<'a> {
    pub key: String,
    /// Whether it is read only if the caller names it.
    pub is_passed_over: bool,
    pub read: Box<dyn FnOnce() -> Result<Claim> + 'a>,
}

impl<'a> Part<'a> {
    pub fn new(key: impl ToString, read: impl FnOnce() -> Result<Claim> + 'a) -> Self {
        Self {
            key: key.to_string(),
            is_passed_over: false,
            read: Box::new(read),
        }
    }

    /// This part, with a second claim that must hold.
    pub fn beside(self, what: &'static str, other: Claim) -> Self {
        let read = self.read;
        Self {
            read: Box::new(move || Ok(read()?.beside(what, other))),
            ..self
        }
    }
}

/// All that a file holds.
pub(crate) enum Found<'a> {
    One(Content),
    Parts(Vec<Part<'a>>),
}

impl From<Claim> for Found<'_> {
    fn from(claim: Claim) -> Self {
        Self::One(Content::Program(Box::new(claim)))
    }
}

/// What to tell someone whose packed entries were taken for those of full matrices.
pub(crate) fn way_to_other_products() -> Message {
    message![
        "For a structured, polynomial or other product, give ",
        Setting::TENSOR
    ]
}

/// What can be done about any code that is not read.
pub(crate) fn way_that_always_works() -> Message {
    message![
        "state the job with ",
        Setting::MATRIX,
        " or ",
        Setting::TENSOR,
        ", and paste an export back"
    ]
}
