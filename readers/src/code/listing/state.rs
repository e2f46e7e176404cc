//! The names of a listing, and what each stands for.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use fewadds_certificates::{Number, Signed};

use crate::claims::builder::Builder;
use crate::code::names::Name;
use crate::code::run::{Dependence, IsInput, Run, Sought, UsedInput};
use crate::code::syntax::Grammar;
use crate::code::table::Table;
use crate::text::source::Fault;

pub(super) type Evaluated<'a> = Result<Term<'a>, Fault>;

#[derive(Clone, Debug)]
pub(super) enum Term<'a> {
    Constant(Number),
    /// A value of the program, and whether it has been reduced mod 2.
    Wire(Signed, bool),
    /// A name that is never assigned. Only its spelling can make it an input.
    Symbol(Name<'a>),
    List(Rc<List<'a>>),
    Table(Rc<Table>),
    /// What is no part of the program, with what it came from.
    Unknown(Fault, Dependence),
}

#[derive(Debug)]
pub(super) struct List<'a> {
    pub terms: Vec<Term<'a>>,
    /// The entries in it, the lists within one another, and the most that any of them depends on.
    pub entries: usize,
    pub depth: usize,
    pub dependence: Dependence,
}

#[derive(Clone)]
pub(super) struct Assignment<'a> {
    pub term: Term<'a>,
    pub offset: usize,
}

/// The last assignments to a word, by their indices. The whole has none.
pub(super) type Variable<'a> = BTreeMap<Vec<usize>, Assignment<'a>>;

pub(super) struct Listing<'s, 'a> {
    pub grammar: &'s Grammar<'s, 'a>,
    pub sought: Sought,
    pub is_input: IsInput<'s>,
    pub run: Run<'a>,
    pub variables: HashMap<&'a str, Variable<'a>>,
    /// The first line that no name holds yet, so that a minus may still go into it.
    pub fresh: usize,
    /// Each `[core]` or `[basis]`: whether it is the core, and its first line.
    pub marks: Vec<(bool, usize)>,
    /// Arrays of numbers that stand alone, as when they are printed.
    pub printed: Vec<Assignment<'a>>,
    /// The entries of all the lists that have been made.
    pub entries: usize,
    input_numbers: HashMap<Name<'a>, usize>,
    /// The words of which an entry has been read.
    read_words: HashSet<&'a str>,
    /// The assigned words by their loose spelling, and those that are yet to be entered.
    spellings: HashMap<String, Vec<&'a str>>,
    new_words: Vec<&'a str>,
}

impl<'s, 'a> Listing<'s, 'a> {
    pub fn new(grammar: &'s Grammar<'s, 'a>, sought: Sought, is_input: IsInput<'s>) -> Self {
        Self {
            grammar,
            sought,
            is_input,
            run: Run::default(),
            variables: HashMap::new(),
            fresh: 0,
            marks: Vec::new(),
            printed: Vec::new(),
            entries: 0,
            input_numbers: HashMap::new(),
            read_words: HashSet::new(),
            spellings: HashMap::new(),
            new_words: Vec::new(),
        }
    }

    /// The index of a list's first element, where a list must have one.
    pub fn first_index(&self) -> usize {
        self.grammar.dialect.first_index().unwrap_or(1)
    }

    /// What `word` has been given as a whole.
    pub fn whole(&self, word: &str) -> Option<&Term<'a>> {
        Some(&self.variables.get(word)?.get(&[][..])?.term)
    }

    /// Whether `word` is spelled like A or B, and not like one of their entries.
    pub fn names_whole_input(&self, word: &'a str) -> bool {
        Name::plain(word).stem() == word
            && (self.is_input)(&Name {
                word,
                indices: vec![1],
            })
    }

    pub fn is_entry(&self, name: &Name<'a>) -> bool {
        (self.is_input)(name) && !(name.indices.is_empty() && self.names_whole_input(name.word))
    }

    pub fn has_read(&self, word: &str) -> bool {
        self.read_words.contains(word)
    }

    /// Whether `word` is A or B, and may still be given data or names for its entries.
    pub fn awaits_data(&self, word: &'a str) -> bool {
        self.names_whole_input(word) && !self.has_read(word)
    }

    /// The value of the program that the entry `name` is.
    pub fn read_input(&mut self, name: Name<'a>, offset: usize) -> Term<'a> {
        let count = self.run.inputs.len();
        let number = *self.input_numbers.entry(name.clone()).or_insert(count);
        if number == count {
            self.read_words.insert(name.word);
            self.run.inputs.push(UsedInput {
                name,
                offset,
                defined: offset,
            });
        }
        Term::Wire(Signed::plus(Builder::input(number).0), false)
    }

    /// Forgets the inputs after the first `count`, which only a remark has read.
    pub fn forget_inputs(&mut self, count: usize) {
        for input in self.run.inputs.split_off(count) {
            self.input_numbers.remove(&input.name);
            if self
                .run
                .inputs
                .iter()
                .all(|other| other.name.word != input.name.word)
            {
                self.read_words.remove(input.name.word);
            }
        }
    }

    pub fn assign(&mut self, name: Name<'a>, term: Term<'a>, offset: usize) {
        let variable = self.variables.entry(name.word).or_default();
        let old = variable.remove(&name.indices);
        if name.indices.is_empty() {
            variable.clear();
            if old.is_none() {
                self.new_words.push(name.word);
            }
        }
        variable.insert(name.indices.clone(), Assignment { term, offset });
        if let Some(Term::Wire(old, _)) = old.map(|old| old.term) {
            self.run.overwritten.insert(name, old.value);
        }
    }

    /// What `word` stands for. One that is never assigned may be another spelling of one that is.
    pub fn look_up(&mut self, word: &'a str, offset: usize) -> Evaluated<'a> {
        if let Some(term) = self.whole(word) {
            if self.variables[word].len() > 1 {
                return Err(Fault::new(
                    offset,
                    format!("{word} is read as a whole after a part of it is assigned"),
                ));
            }
            return Ok(term.clone());
        }
        let name = Name::plain(word);
        if self.has_read(word) || self.names_whole_input(word) {
            return Ok(Term::Symbol(name));
        }
        for known in self.new_words.drain(..) {
            self.spellings
                .entry(Name::plain(known).loosely())
                .or_default()
                .push(known);
        }
        let is_input = (self.is_input)(&name);
        let has_same_case = |other: &&str| Name::plain(other).stem() == name.stem();
        match *self
            .spellings
            .get(&name.loosely())
            .map_or(&[][..], Vec::as_slice)
        {
            [] => Ok(Term::Symbol(name)),
            ref others if is_input && !others.iter().any(has_same_case) => Ok(Term::Symbol(name)),
            [other] if !is_input => self.look_up(other, offset),
            ref others => {
                let other = others.iter().min().unwrap_or(&"");
                let cause =
                    format!("{name} is ambiguous, since {other} is assigned in another spelling");
                Err(Fault::new(offset, cause))
            }
        }
    }

    pub fn dependence_of(&self, term: &Term<'a>) -> Dependence {
        match term {
            Term::Wire(wire, _) if Builder::line_of(wire.value).is_some() => Dependence::Results,
            Term::Wire(..) => Dependence::Inputs,
            Term::Symbol(name) if (self.is_input)(name) || self.names_whole_input(name.word) => {
                Dependence::Inputs
            }
            Term::List(list) => list.dependence,
            Term::Unknown(_, dependence) => *dependence,
            _ => Dependence::Settings,
        }
    }

    /// What has come of `operands` in a way that is not followed.
    pub fn unknown_of(&self, operands: &[Term<'a>], offset: usize, cause: &str) -> Term<'a> {
        let mut fault = None;
        let mut dependence = Dependence::Settings;
        for operand in operands {
            dependence = dependence.max(self.dependence_of(operand));
            if let Term::Unknown(own, _) = operand {
                fault.get_or_insert_with(|| own.clone());
            }
        }
        Term::Unknown(
            fault.unwrap_or_else(|| Fault::new(offset, cause)),
            dependence,
        )
    }
}
