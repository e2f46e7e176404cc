//! Maple.

use std::collections::HashSet;

use super::language::{
    Context, Language, Own, WRITE_IN_FORMS, keyword, nothing, untyped_parameter, words,
};
use crate::code::outline::{Outline, Tokens};
use crate::code::syntax::Sides;
use crate::code::tokens::{find_assignment, split};
use crate::code::tree::Known::*;
use crate::code::tree::{
    Action, Assignment, Expression, Library, Node, Row, Rules, Statement, Storage,
};
use crate::text::source::Fault;

pub(super) static MAPLE: Language = Language {
    rules: RULES,
    statement,
    parameter: untyped_parameter,
    words_before_target: |_| 0,
    assignment_declares: false,
};

const RULES: Rules = Rules {
    library: Library {
        rows: ROWS,
        names: "",
        open_modules: &[""],
        synonyms: &[],
        has_keywords: true,
    },
    way_on: WRITE_IN_FORMS,
    has_block_scopes: false,
    declares_before_value: false,
    renews_loop_variables: false,
    sees_outer_variables: true,
    binds_defaults_early: false,
    ignores_extra_arguments: false,
    has_packages: true,
    has_symbols: true,
    has_types: false,
    has_signed_remainders: false,
    cuts_before_shift: false,
    chains_comparisons: false,
    has_two_nothings: false,
    entries_may_be_blocks: false,
    moves_references: false,
    first_index: 1,
    counts_from_end: false,
    list_storage: Storage::Owned,
    tuple_storage: Storage::Owned,
    input_storage: Storage::Dense,
    matrix_storage: Storage::Dense,
    has_only_matrices: false,
    one_side_is_square: true,
    has_round_indices: true,
    indexes_only_classes_so: false,
    makes_arrays_on_write: true,
    grows_lists: false,
    fills_with_zeros: false,
    arrays_are_addresses: false,
    loops_over_elements: false,
};

fn statement<'a>(context: &mut Context<'_, 'a>, tokens: Tokens<'_, 'a>) -> Own<'a> {
    let (word, rest) = keyword(tokens);
    match word {
        "option" | "description" => nothing(),
        "restart" if context.is_outermost() => Ok(Some(Action::Clear(Vec::new()))),
        "error" | "exit" | "quit" => Ok(Some(Action::Raise)),
        "local" => {
            let mut statements = Vec::new();
            for part in split(rest, |token| token.text == ",") {
                context.locals.extend(part.first().map(|name| name.text));
                if find_assignment(part).is_some() {
                    let mut sides = Sides::of(part, context.grammar)?.sides;
                    let value = sides.pop().expect("an assignment has two sides");
                    statements.push(assigned(sides, value));
                }
            }
            Ok(Some(Action::Several(statements)))
        }
        _ => equations(context, tokens),
    }
}

fn assigned<'a>(targets: Vec<Expression<'a>>, value: Expression<'a>) -> Statement<'a> {
    Statement {
        offset: targets[0].offset,
        size: 0,
        action: Action::Assign(Box::new(Assignment {
            targets,
            value,
            names_in_call: None,
        })),
    }
}

/// A listing that is kept as a list of equations. One that stands alone assigns nothing.
fn equations<'a>(context: &Context<'_, 'a>, tokens: Tokens<'_, 'a>) -> Own<'a> {
    let Some(sign) = find_assignment(tokens) else {
        return Ok(None);
    };
    // Equations that share no name with any assignment are a listing of their own.
    let of_assignments = context
        .of_assignments
        .get_or_init(|| names_in_assignments(context.outline));
    if tokens[sign].text == "="
        && tokens
            .iter()
            .any(|token| of_assignments.contains(token.text))
    {
        return Err(
            tokens[sign].fault("in Maple this is an equation, which assigns nothing; write `:=`")
        );
    }
    if !tokens[sign + 1..].iter().any(|token| token.text == "=") {
        return Ok(None);
    }
    let value = Sides::of(tokens, context.grammar)?.sides.pop();
    let Some(Node::List(equations)) = value.map(|value| value.node) else {
        return Ok(None);
    };
    if !matches!(
        equations.first().map(|first| &first.node),
        Some(Node::Equation(_))
    ) {
        return Ok(None);
    }
    let mut statements = Vec::new();
    for equation in equations {
        let Node::Equation(sides) = equation.node else {
            return Err(Fault::new(
                equation.offset,
                "expected an equation, as the others in this list are",
            ));
        };
        let [target, value] = *sides;
        statements.push(assigned(vec![target], value));
    }
    Ok(Some(Action::Several(statements)))
}

/// The names in all the statements of the file that hold `:=`.
fn names_in_assignments<'a>(outline: &Outline<'_, 'a>) -> HashSet<&'a str> {
    let mut names = HashSet::new();
    for unit in outline.functions.iter().chain([&outline.script]) {
        let header = &unit.tokens[..unit.header_length];
        names.extend(words(header).iter().map(|word| word.text));
        for statement in &unit.statements {
            statement.for_each_part(&mut |tokens| {
                if tokens.iter().any(|token| token.text == ":=") {
                    names.extend(words(tokens).iter().map(|word| word.text));
                }
            });
        }
    }
    names
}

const ROWS: &[Row] = &[
    (
        "",
        "print printf lprint with map expand simplify normal factor evalb evalm add seq op nops subs Trace Transpose Equal Norm",
        Looks(usize::MAX),
    ),
    ("", "ASSERT", Asserts),
    ("", "RandomMatrix", Data),
    ("", "Matrix matrix array Array Vector", Matrix),
];
