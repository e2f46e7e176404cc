//! What all the functions of a text share.

use std::cell::Cell;

use super::front::{grammar_of, lower};
use super::outline::Outline;
use super::syntax::Grammar;
use super::tree::File;
use crate::text::source::Source;

/// The tokens that loops and calls may go over again in any file, and besides for each of its own
/// tokens.
const REPEATED_TOKENS: usize = 5_000_000;
const REPEATS_OF_EACH_TOKEN: usize = 20;

pub(crate) struct Globals<'o, 't, 'a> {
    pub outline: &'o Outline<'t, 'a>,
    pub(super) grammar: Grammar<'o, 'a>,
    /// The typed tree, unless the text is a listing.
    pub(super) file: Option<File<'a>>,
    /// What is left of the limit on repeated tokens.
    pub(super) allowance: Cell<usize>,
}

impl<'o, 't, 'a> Globals<'o, 't, 'a> {
    pub fn of(outline: &'o Outline<'t, 'a>, source: &'a Source) -> Self {
        let grammar = grammar_of(outline, source);
        let tokens = outline.script.tokens.len();
        Self {
            outline,
            file: lower(outline, &grammar),
            grammar,
            allowance: Cell::new(REPEATED_TOKENS + REPEATS_OF_EACH_TOKEN * tokens),
        }
    }
}
