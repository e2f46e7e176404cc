//! Rust.

use super::bindings::bindings;
use super::language::{Context, Language, Own, WRITE_IN_FORMS, keyword, nothing};
use crate::code::outline::Tokens;
use crate::code::tokens::find;
use crate::code::tree::Known::*;
use crate::code::tree::{Library, Parameter, Row, Rules, Storage};
use crate::text::source::Fault;

pub(super) static RUST: Language = Language {
    rules: RULES,
    statement,
    parameter,
    words_before_target: |_| 0,
    assignment_declares: false,
};

const RULES: Rules = Rules {
    library: Library {
        rows: ROWS,
        names: "",
        open_modules: &[""],
        synonyms: &[],
        has_keywords: false,
    },
    way_on: WRITE_IN_FORMS,
    has_block_scopes: true,
    declares_before_value: false,
    renews_loop_variables: false,
    sees_outer_variables: true,
    binds_defaults_early: false,
    ignores_extra_arguments: false,
    has_packages: true,
    has_symbols: false,
    has_types: true,
    has_signed_remainders: true,
    cuts_before_shift: false,
    chains_comparisons: false,
    has_two_nothings: false,
    entries_may_be_blocks: false,
    moves_references: true,
    first_index: 0,
    counts_from_end: false,
    list_storage: Storage::Owned,
    tuple_storage: Storage::Owned,
    input_storage: Storage::Owned,
    matrix_storage: Storage::Dense,
    has_only_matrices: false,
    one_side_is_square: false,
    has_round_indices: false,
    indexes_only_classes_so: false,
    makes_arrays_on_write: false,
    grows_lists: false,
    fills_with_zeros: false,
    arrays_are_addresses: true,
    loops_over_elements: false,
};

fn statement<'a>(context: &mut Context<'_, 'a>, tokens: Tokens<'_, 'a>) -> Own<'a> {
    let (word, rest) = keyword(tokens);
    match word {
        "use" if !rest.iter().any(|token| token.text == "as") => nothing(),
        // The file's types are read before any statement.
        "type" if context.is_outermost() => nothing(),
        _ => bindings(context, tokens),
    }
}

fn parameter<'a>(
    context: &mut Context<'_, 'a>,
    tokens: Tokens<'_, 'a>,
) -> Result<Parameter<'a>, Fault> {
    let colon = find(tokens, &[":", "::"]).unwrap_or(tokens.len());
    let declared = tokens
        .get(colon + 1..)
        .map(|words| context.grammar.rust_type(words, 0));
    Ok(Parameter {
        declared: declared.transpose()?,
        pattern: context.pattern(&tokens[..colon], &tokens[0])?,
        default: None,
    })
}

const ROWS: &[Row] = &[
    (
        "",
        "println! print! eprintln! eprint! format! dbg! assert_eq! assert_ne! debug_assert_eq! debug_assert_ne!",
        Looks(usize::MAX),
    ),
    ("", "assert! debug_assert!", Asserts),
    ("", "panic! unreachable! unimplemented! todo!", Stops),
    ("", "zero default", Zero),
    (".", "abs iter is_finite", Looks(1)),
    (".", "is_empty", Measures),
    (".", "len", Length),
    (".", "clone to_vec to_owned", DeepCopy),
    (".", "push", Append),
];
