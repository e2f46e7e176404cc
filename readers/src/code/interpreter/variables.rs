//! Names: the scope that each belongs to, and what reading or assigning one does.

use std::collections::HashMap;
use std::rc::Rc;

use super::Interpreter;
use super::items::{Evaluated, Item, ScopeId};
use crate::code::names::Name;
use crate::code::run::{Dependence, undefined};
use crate::code::tree::{Definition, Storage, Type};
use crate::text::source::Fault;

pub(super) const FILE: ScopeId = ScopeId(0);

#[derive(Clone)]
pub(super) struct Scope<'a> {
    pub variables: HashMap<&'a str, Variable<'a>>,
    /// The scope whose names it sees besides.
    parent: Option<ScopeId>,
    is_function: bool,
    /// The asides that were open when it began.
    asides: usize,
}

#[derive(Clone)]
pub(super) struct Variable<'a> {
    pub item: Item<'a>,
    /// Where it was last assigned.
    pub offset: usize,
    pub declared: Option<Rc<Type<'a>>>,
    pub is_constant: bool,
    /// If not, it has never been assigned, and only hides any other of its name.
    pub is_bound: bool,
}

impl<'a> Variable<'a> {
    pub fn new(item: Item<'a>, offset: usize) -> Self {
        Self {
            item,
            offset,
            declared: None,
            is_constant: false,
            is_bound: true,
        }
    }

    pub fn unbound(word: &str, offset: usize) -> Self {
        Self {
            is_bound: false,
            ..Self::new(Item::unset(word, offset), offset)
        }
    }

    pub fn is_reference(&self) -> bool {
        self.declared
            .as_ref()
            .is_some_and(|declared| declared.is_reference && !declared.is_constant)
    }
}

impl Scope<'_> {
    pub fn of_file() -> Self {
        Self {
            variables: HashMap::new(),
            parent: None,
            is_function: true,
            asides: 0,
        }
    }
}

impl<'a> Interpreter<'_, 'a> {
    /// Begins a scope, which is the present one from now on.
    pub(super) fn open_scope(&mut self, parent: Option<ScopeId>, is_function: bool) {
        self.scopes.push(Scope {
            variables: HashMap::new(),
            parent,
            is_function,
            asides: self.asides.len(),
        });
        self.scope = ScopeId(self.scopes.len() - 1);
    }

    /// What `follow` gives in a block of its own.
    pub(super) fn in_block<T>(
        &mut self,
        follow: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let outer = self.scope;
        self.open_scope(Some(outer), false);
        let result = follow(self);
        self.scope = outer;
        result
    }

    /// Goes on in a copy of the present block, so that a closure keeps the values of this one.
    pub(super) fn renew_block(&mut self) {
        self.scopes.push(self.scopes[self.scope.0].clone());
        self.scope = ScopeId(self.scopes.len() - 1);
    }

    /// The present scope, and then each that it sees.
    fn visible_scopes(&self) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(self.scope), |scope| self.scopes[scope.0].parent)
    }

    pub(super) fn function_scope(&self) -> ScopeId {
        self.visible_scopes()
            .find(|scope| self.scopes[scope.0].is_function)
            .unwrap_or(FILE)
    }

    fn scope_of(&self, word: &str) -> Option<ScopeId> {
        self.visible_scopes()
            .find(|scope| self.scopes[scope.0].variables.contains_key(word))
    }

    pub(super) fn variable(&self, word: &str) -> Option<&Variable<'a>> {
        self.visible_scopes()
            .find_map(|scope| self.scopes[scope.0].variables.get(word))
    }

    /// What the code itself defines `word` as, if it does.
    pub(super) fn defined(
        &mut self,
        word: &'a str,
        offset: usize,
    ) -> Result<Option<Item<'a>>, Fault> {
        match self.variable(word) {
            Some(variable) if variable.is_bound => return Ok(Some(variable.item.clone())),
            Some(_) => {
                return Err(Fault::new(
                    offset,
                    format!("\"{word}\" is read before it is assigned"),
                ));
            }
            None => {}
        }
        // A script defines its variables as it goes, and in MATLAB no function sees them.
        let has_own_variables =
            self.task.function.name.is_empty() || !self.rules.sees_outer_variables;
        let sees_file = self.task.function.sees_file;
        let ambiguous = || {
            Fault::new(
                offset,
                format!("the file gives \"{word}\" more than one meaning, or may change it"),
            )
        };
        match self.task.file.definitions.get(word) {
            Some(Definition::Library(path)) => Ok(Some(Item::Library(
                self.rules.library.short_path(path).into(),
            ))),
            Some(Definition::Function(function)) if sees_file => {
                Ok(Some(Item::Function(*function, FILE)))
            }
            None => Ok(None),
            Some(Definition::Variable(_)) if has_own_variables => Ok(None),
            Some(Definition::Ambiguous) if !self.names_function(word) && has_own_variables => {
                Ok(None)
            }
            Some(Definition::Variable(statement)) if sees_file => {
                self.define_global(word, *statement)?;
                Ok(self.variable(word).map(|variable| variable.item.clone()))
            }
            Some(_) => Err(ambiguous()),
        }
    }

    pub(super) fn names_function(&self, word: &str) -> bool {
        let mut functions = self.task.file.functions.iter();
        functions.any(|function| function.name == word)
    }

    /// Follows the statement of the script that defines `word`. Only a value that nothing can
    /// change is kept.
    fn define_global(&mut self, word: &'a str, statement: usize) -> Result<(), Fault> {
        let file = self.task.file;
        let statement = &file.script.statements[statement];
        let earlier = std::mem::take(&mut self.scopes[FILE.0].variables);
        let unknown = |offset: usize, name: &str| {
            let cause = format!(
                "\"{name}\" belongs to the file, and only its constants are read in a function"
            );
            Item::unknown(Fault::new(offset, cause), Dependence::Inputs)
        };
        self.scopes[FILE.0].variables.extend(earlier.clone());
        // Until it is defined, a statement that reads it must not be followed again.
        self.scopes[FILE.0]
            .variables
            .insert(word, Variable::new(unknown(0, word), 0));
        let outer = std::mem::replace(&mut self.scope, FILE);
        let asides = std::mem::take(&mut self.asides);
        let lines = self.builder.len();
        let writes = self.writes;
        let fresh = self.fresh;
        self.heap.asides = 0;
        let followed = self.follow_statement(statement);
        self.heap.asides = asides.len();
        self.asides = asides;
        self.scope = outer;
        self.fresh = fresh;
        followed?;
        let has_effects = self.builder.len() != lines || self.writes != writes;
        for (name, mut variable) in self.scopes[FILE.0].variables.clone() {
            let declared = variable
                .declared
                .clone()
                .filter(|declared| !declared.sides.is_empty());
            match (&variable.item, declared) {
                _ if earlier.contains_key(name) => continue,
                _ if has_effects => variable.item = unknown(variable.offset, name),
                (Item::Array(handle), _)
                    if self.is_script() && self.heap[*handle].input().is_some() =>
                {
                    continue;
                }
                // In Java only the name of such an array is constant, so it is not written here.
                (Item::Array(handle), Some(declared))
                    if declared.is_constant && !file.changing.contains(name) =>
                {
                    self.mark_viewed(*handle, variable.offset)?;
                    continue;
                }
                (Item::Array(_), Some(declared))
                    if declared.is_constant && !self.rules.fills_with_zeros =>
                {
                    continue;
                }
                // An array of the file may be written, and what it held before is not known.
                (Item::Array(_), Some(declared)) => {
                    variable.item = self.allocated(&declared, unknown(variable.offset, name))
                }
                (Item::Array(_), None) => variable.item = unknown(variable.offset, name),
                _ if variable.is_constant || !file.changing.contains(name) => continue,
                _ => variable.item = unknown(variable.offset, name),
            }
            self.scopes[FILE.0].variables.insert(name, variable);
        }
        Ok(())
    }

    /// What a name stands for now.
    pub(super) fn look_up(&mut self, word: &'a str, offset: usize) -> Evaluated<'a> {
        if let Some(item) = self.defined(word, offset)? {
            return Ok(item);
        }
        match word {
            "None" | "null" | "undefined" | "NULL" | "nullptr" => Ok(Item::Nothing),
            "True" | "true" => Ok(Item::Truth(true)),
            "False" | "false" => Ok(Item::Truth(false)),
            _ if self.rules.library.has_name(word) => {
                Ok(Item::Library(self.rules.library.short_path(word).into()))
            }
            _ if self.is_script() || self.inputs.free.contains_key(word) => {
                Ok(Item::Array(self.free(word, offset)))
            }
            _ if self.is_aside() => Ok(Item::unknown(
                undefined(&Name::plain(word), offset),
                Dependence::Inputs,
            )),
            _ => Err(undefined(&Name::plain(word), offset)),
        }
    }

    /// `item` as a variable or an element is to hold it. An owned array is copied, and one of C's
    /// is not.
    pub(super) fn kept(&mut self, item: Item<'a>, offset: usize) -> Evaluated<'a> {
        let Item::Array(handle) = item else {
            return Ok(item);
        };
        self.mark_taken(handle);
        if self.heap[handle].storage == Storage::Owned {
            return self.heap.copy(handle, offset).map(Item::Array);
        }
        Ok(item)
    }

    /// Makes a new variable in `scope`.
    pub(super) fn declare(&mut self, word: &'a str, mut variable: Variable<'a>, scope: ScopeId) {
        if self.scopes[scope.0].asides < self.asides.len() {
            let cause =
                format!("\"{word}\" is assigned where it is not known whether the code runs");
            let old = self.scopes[scope.0]
                .variables
                .get(word)
                .map(|old| old.item.clone());
            if !matches!(old, Some(Item::Unknown(_))) {
                self.made_unknown.push(self.scopes[scope.0].asides);
            }
            let dependence = self.dependence_of(&[variable.item, old.unwrap_or(Item::Nothing)]);
            let dependence = self
                .asides
                .iter()
                .copied()
                .fold(dependence, Dependence::max);
            variable.item = Item::unknown(Fault::new(variable.offset, cause), dependence);
        }
        let old = self.scopes[scope.0].variables.insert(word, variable);
        if let Some(Item::Wire(old)) = old.map(|old| old.item) {
            self.run
                .overwritten
                .insert(Name::plain(word), old.signed.value);
        }
    }

    /// Gives a name a new value.
    pub(super) fn assign_name(
        &mut self,
        word: &'a str,
        item: Item<'a>,
        offset: usize,
    ) -> Result<(), Fault> {
        let mut scope = self.function_scope();
        if self.rules.has_symbols && self.variable(word).is_none() && self.inputs.has_read(word) {
            let cause = format!(
                "{word} has been used as a symbol, so this changes all that was computed from it"
            );
            return Err(Fault::new(offset, cause));
        }
        if self.rules.has_block_scopes {
            if self.variable(word).is_none() {
                self.defined(word, offset)?;
            }
            scope = self.scope_of(word).unwrap_or(FILE);
        }
        let old = self.scopes[scope.0].variables.get(word);
        if old.is_some_and(|old| old.is_constant) {
            return Err(Fault::new(
                offset,
                format!("\"{word}\" is constant, so it cannot be assigned"),
            ));
        }
        let declared = old.and_then(|old| old.declared.clone());
        if old.is_some_and(Variable::is_reference) {
            self.writes += 1;
            if self.frames.len() > 1 {
                return Err(Fault::new(
                    offset,
                    "a helper assigns a whole reference here; assign its elements",
                ));
            }
        }
        let item = match (
            self.as_input(word, &item, declared.as_deref(), offset)?,
            &declared,
        ) {
            (Some(input), _) => input,
            (None, Some(declared)) => self.converted(item, declared, offset)?,
            (None, None) => self.kept(item, offset)?,
        };
        self.declare(
            word,
            Variable {
                item,
                offset,
                declared,
                is_constant: false,
                is_bound: true,
            },
            scope,
        );
        Ok(())
    }

    /// The most that any of `items` depends on.
    pub(super) fn dependence_of(&mut self, items: &[Item<'a>]) -> Dependence {
        let mut most = Dependence::Settings;
        for item in items {
            most = most.max(match item {
                Item::Array(handle) => self.dependence_of_array(*handle),
                other => dependence_of_one(other),
            });
        }
        most
    }

    fn dependence_of_array(&mut self, handle: super::items::Handle) -> Dependence {
        let Ok(parts) = self.heap.parts(handle, 0) else {
            return Dependence::Results;
        };
        let mut most = Dependence::Settings;
        for part in parts {
            if self.heap[part].input().is_some() && !self.is_setting(part) {
                most = most.max(Dependence::Inputs);
            }
            if let super::heap::Rest::Copies(filling) = &self.heap[part].rest {
                most = most.max(dependence_of_one(filling));
            }
            for element in self.heap[part].elements.values() {
                most = most.max(dependence_of_one(&element.item));
            }
        }
        most
    }
}

/// What an item depends on, leaving aside the elements of an array.
fn dependence_of_one(item: &Item) -> Dependence {
    match item {
        Item::Unknown(unknown) => unknown.dependence,
        Item::Wire(wire)
            if crate::claims::builder::Builder::line_of(wire.signed.value).is_some() =>
        {
            Dependence::Results
        }
        Item::Wire(_) => Dependence::Inputs,
        _ => Dependence::Settings,
    }
}
