//! JavaScript and TypeScript.

use super::bindings::bindings;
use super::language::{
    Context, Language, Own, WRITE_IN_FORMS, keyword, nothing, untyped_parameter,
};
use crate::code::outline::Tokens;
use crate::code::tokens::Kind;
use crate::code::tree::Known::*;
use crate::code::tree::{Action, Library, Row, Rules, Storage};

pub(super) static JAVASCRIPT: Language = Language {
    rules: RULES,
    statement,
    parameter: untyped_parameter,
    words_before_target: |target| usize::from(target.len() > 1 && target[0].kind == Kind::Name),
    assignment_declares: false,
};

const RULES: Rules = Rules {
    library: Library {
        rows: ROWS,
        names: "console Math JSON Array",
        open_modules: &[""],
        synonyms: &[],
        has_keywords: true,
    },
    way_on: WRITE_IN_FORMS,
    has_block_scopes: true,
    declares_before_value: true,
    renews_loop_variables: true,
    sees_outer_variables: true,
    binds_defaults_early: false,
    ignores_extra_arguments: true,
    has_packages: false,
    has_symbols: false,
    has_types: false,
    has_signed_remainders: true,
    cuts_before_shift: true,
    chains_comparisons: false,
    has_two_nothings: true,
    entries_may_be_blocks: false,
    moves_references: false,
    first_index: 0,
    counts_from_end: false,
    list_storage: Storage::List,
    tuple_storage: Storage::Owned,
    input_storage: Storage::List,
    matrix_storage: Storage::List,
    has_only_matrices: false,
    one_side_is_square: false,
    has_round_indices: false,
    indexes_only_classes_so: false,
    makes_arrays_on_write: true,
    grows_lists: true,
    fills_with_zeros: false,
    arrays_are_addresses: true,
    loops_over_elements: true,
};

fn statement<'a>(context: &mut Context<'_, 'a>, tokens: Tokens<'_, 'a>) -> Own<'a> {
    let (word, rest) = keyword(tokens);
    let has_member = rest.first().is_some_and(|sign| sign.text == ".");
    match word {
        "import" => nothing(),
        "throw" => Ok(Some(Action::Raise)),
        // What a module exports changes none of its functions.
        "module" | "exports" if has_member && !context.declared.contains(word) => nothing(),
        _ => bindings(context, tokens),
    }
}

const ROWS: &[Row] = &[
    (
        "console",
        "log error warn info table assert time timeEnd",
        Looks(usize::MAX),
    ),
    (
        "Math",
        "abs max min floor round ceil sqrt",
        Looks(usize::MAX),
    ),
    ("JSON", "stringify", Looks(usize::MAX)),
    ("Array", "isArray", Measures),
    ("Math", "random", Data),
    ("", "Array", Holes),
    ("", "Number", Real),
    ("Array", "from", Map),
    (".", "join toString toFixed every some", Looks(usize::MAX)),
    (".", "map forEach", Map),
    (".", "fill", Fill),
    (".", "flat", Flatten),
    (".", "slice", Copy),
    (".", "push", Append),
    (":", "length", Length),
    ("", "Float64Array", TypedArray),
];
