//! The front ends: each lowers the outline of one language to the typed tree.
//!
//! A language's file has its rules, its library and the statements that only it has. `lowering`
//! has the statements that all share.

mod bindings;
mod c;
mod javascript;
mod language;
mod lowering;
mod maple;
mod matlab;
mod names;
mod python;
mod rust;
mod writes;

use lowering::Lowering;
use names::Names;
pub(super) use names::grammar_of;

use super::outline::Outline;
use super::syntax::Grammar;
use super::tree::File;
use crate::text::dialect::Dialect;

/// The tree of a file. A listing has none.
pub(super) fn lower<'a>(outline: &Outline<'_, 'a>, grammar: &Grammar<'_, 'a>) -> Option<File<'a>> {
    let language = match grammar.dialect {
        Dialect::Python => &python::PYTHON,
        Dialect::Java => &c::JAVA,
        Dialect::C => &c::C,
        Dialect::Rust => &rust::RUST,
        Dialect::JavaScript => &javascript::JAVASCRIPT,
        Dialect::Matlab => &matlab::MATLAB,
        Dialect::Maple => &maple::MAPLE,
        Dialect::Plain | Dialect::Latex | Dialect::Mathematica | Dialect::Verilog => return None,
    };
    let names = Names::of(outline, grammar.dialect);
    let lower_unit = |unit| {
        let mut function = Lowering::of(language, outline, unit, grammar);
        function.obstacle = names.obstacle_to(unit).or(function.obstacle);
        function
    };
    let script = lower_unit(&outline.script);
    let functions = outline.functions.iter().map(lower_unit).collect();
    Some(File {
        rules: &language.rules,
        script,
        functions,
        definitions: names.definitions(),
        changing: names.changing(),
    })
}

#[cfg(test)]
mod tests;
