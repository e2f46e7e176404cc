//! MATLAB and Octave.

use super::language::{
    Context, Language, Own, WRITE_IN_FORMS, keyword, nothing, untyped_parameter, words,
};
use super::writes::written_names;
use crate::code::outline::Tokens;
use crate::code::tree::Known::*;
use crate::code::tree::{Action, Library, Row, Rules, Storage};

pub(super) static MATLAB: Language = Language {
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
        has_keywords: false,
    },
    way_on: WRITE_IN_FORMS,
    has_block_scopes: false,
    declares_before_value: false,
    renews_loop_variables: false,
    sees_outer_variables: false,
    binds_defaults_early: false,
    ignores_extra_arguments: false,
    has_packages: false,
    has_symbols: false,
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
    input_storage: Storage::Owned,
    matrix_storage: Storage::Owned,
    has_only_matrices: true,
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
    let is_variable =
        || written_names(context.unit.tokens, context.grammar.dialect).contains(&word);
    let mut names = words(rest);
    Ok(Some(match word {
        "clc" | "close" | "format" | "tic" | "toc" if !is_variable() => return nothing(),
        "clear" | "clearvars" if context.is_outermost() => {
            names.retain(|name| name.text != "all");
            Action::Clear(names)
        }
        "syms" => {
            names.retain(|name| !["real", "integer"].contains(&name.text));
            Action::Symbols(names)
        }
        "exit" | "quit" => Action::Raise,
        _ => return Ok(None),
    }))
}

const ROWS: &[Row] = &[
    (
        "",
        "disp display fprintf sprintf warning num2str mat2str norm abs max min sum all any isequal simplify expand eye ones round mod rng toc tic narginchk validateattributes",
        Looks(usize::MAX),
    ),
    (
        "",
        "isempty isnumeric ismatrix isreal isvector ndims isa",
        Measures,
    ),
    ("", "assert", Asserts),
    ("", "error", Stops),
    ("", "rand randn", RandomReals),
    ("", "randi", RandomIntegers),
    ("", "magic input", Data),
    ("", "size", Size),
    ("", "class", TypeOf),
    ("", "zeros", Zeros),
    ("", "nan NaN", Empty),
    ("", "transpose", Transpose),
    ("", "double", Real),
    ("", "sym", Exact),
    (":", "T", Transpose),
    ("", "length", LongestSide),
    ("", "numel", Count),
    ("", "isscalar", IsScalar),
    ("", "reshape", ReshapeByColumns),
];
