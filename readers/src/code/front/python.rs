//! Python, with NumPy and SymPy.

use super::language::{Context, Language, Own, keyword, nothing, untyped_parameter, words};
use crate::code::outline::Tokens;
use crate::code::tokens::{Kind, split};
use crate::code::tree::Known::*;
use crate::code::tree::{Action, Library, Row, Rules, Storage};

pub(super) static PYTHON: Language = Language {
    rules: RULES,
    statement,
    parameter: untyped_parameter,
    words_before_target: |_| 0,
    assignment_declares: true,
};

const RULES: Rules = Rules {
    library: Library {
        rows: ROWS,
        names: "np numpy jnp torch sp sympy math random operator fractions copy sys time logging warnings float int bool object str",
        open_modules: &["", "np.", "sympy.", "fractions."],
        synonyms: &[
            ["numpy", "np"],
            ["jax.numpy", "np"],
            ["jnp", "np"],
            ["cupy", "np"],
            ["torch", "np"],
            ["sp", "sympy"],
        ],
        has_keywords: true,
    },
    way_on: "The forms that are read are in docs/grammar.md; for any other Python, call fewadds.trace on the function",
    has_block_scopes: false,
    declares_before_value: false,
    renews_loop_variables: false,
    sees_outer_variables: true,
    binds_defaults_early: true,
    ignores_extra_arguments: false,
    has_packages: false,
    has_symbols: false,
    has_types: false,
    has_signed_remainders: false,
    cuts_before_shift: false,
    chains_comparisons: true,
    has_two_nothings: false,
    entries_may_be_blocks: true,
    moves_references: false,
    first_index: 0,
    counts_from_end: true,
    list_storage: Storage::List,
    tuple_storage: Storage::Tuple,
    input_storage: Storage::List,
    matrix_storage: Storage::Dense,
    has_only_matrices: false,
    one_side_is_square: false,
    has_round_indices: false,
    indexes_only_classes_so: false,
    makes_arrays_on_write: false,
    grows_lists: false,
    fills_with_zeros: false,
    arrays_are_addresses: false,
    loops_over_elements: true,
};

fn statement<'a>(context: &mut Context<'_, 'a>, tokens: Tokens<'_, 'a>) -> Own<'a> {
    let (word, rest) = keyword(tokens);
    let has_bracket = rest.first().is_some_and(|open| open.text == "(");
    let has_only_names = rest
        .iter()
        .all(|name| name.kind == Kind::Name || name.text == ",");
    Ok(Some(match word {
        "import" | "from" | "pass" => return nothing(),
        "raise" => Action::Raise,
        "assert" if !rest.is_empty() => {
            let condition = split(rest, |token| token.is_any(&[",", ":"])).next();
            let condition = condition.filter(|condition| !condition.is_empty());
            Action::Assert(context.expression(condition.unwrap_or(rest)))
        }
        "print" if !has_bracket && !rest.is_empty() => Action::Show(context.expression(rest)),
        "global" => Action::Global(words(rest)),
        "del" if has_only_names => Action::Delete(words(rest)),
        _ => return Ok(None),
    }))
}

const ROWS: &[Row] = &[
    (
        "",
        "print str repr format abs max min all any round sorted zip map reversed bool int id hash",
        Looks(usize::MAX),
    ),
    ("", "isinstance type hasattr callable", Measures),
    ("", "exit quit", Stops),
    ("", "input", Data),
    ("", "len", Length),
    ("", "range", Range),
    ("", "list tuple", List),
    ("", "float", Real),
    ("sys", "exit", Stops),
    ("time", "time perf_counter process_time", Looks(0)),
    (
        "math",
        "isclose sqrt fabs floor ceil log log2",
        Looks(usize::MAX),
    ),
    ("pprint", "pprint", Looks(usize::MAX)),
    (
        "logging",
        "debug info warning error basicConfig",
        Looks(usize::MAX),
    ),
    ("logging", "getLogger", Module("logging")),
    (
        "np",
        "random.default_rng random.RandomState",
        Module("np.random"),
    ),
    ("random", "Random", Module("random")),
    ("", "dict {}", Dictionary),
    ("warnings", "warn", Looks(usize::MAX)),
    ("copy", "copy", Copy),
    ("copy", "deepcopy", DeepCopy),
    ("fractions", "Fraction", Fraction),
    ("operator", "mul", EntrywiseProduct),
    ("operator", "matmul", MatrixProduct),
    ("random", "random uniform gauss", RandomReals),
    ("random", "randint randrange getrandbits", Data),
    ("random", "seed", Looks(1)),
    (
        "np",
        "allclose isclose array_equal array_equiv einsum tensordot kron eye identity ones count_nonzero set_printoptions linalg.norm linalg.det linalg.matrix_rank array2string",
        Looks(usize::MAX),
    ),
    (
        "np",
        "testing.assert_allclose testing.assert_array_equal testing.assert_equal testing.assert_almost_equal testing.assert_array_almost_equal random.seed",
        Looks(usize::MAX),
    ),
    ("np", "abs absolute sqrt negative isfinite isnan", Looks(1)),
    (
        "np",
        "add subtract sum max min amax amin mean all any round around trace outer mod",
        Looks(2),
    ),
    ("np", "ndim size isscalar issubdtype", Measures),
    ("np", "shape", Size),
    ("np", "result_type", TypeOf),
    (
        "np",
        "random.rand random.randn random.random random.random_sample random.uniform random.normal random.standard_normal",
        RandomReals,
    ),
    ("np", "random.randint random.integers", RandomIntegers),
    ("np", "load loadtxt", Data),
    ("np", "zeros", Zeros),
    ("np", "empty", Empty),
    ("np", "zeros_like", ZerosLike),
    ("np", "empty_like", EmptyLike),
    ("np", "array stack tensor", Array),
    (
        "np",
        "asarray ascontiguousarray asanyarray as_tensor",
        AsArray,
    ),
    ("np", "block", Block),
    ("np", "copy", DeepCopy),
    ("np", "ravel flatten", Flatten),
    ("np", "reshape", Reshape),
    ("np", "transpose", Transpose),
    ("np", "dot matmul mm", MatrixProduct),
    ("np", "multiply mul", EntrywiseProduct),
    (
        "sympy",
        "simplify expand factor pprint latex init_printing",
        Looks(usize::MAX),
    ),
    ("sympy", "symbols Symbol MatrixSymbol", Data),
    ("sympy", "Rational", Fraction),
    ("sympy", "S Integer", Exact),
    (
        ".",
        "format join split strip expand simplify equals norm item",
        Looks(usize::MAX),
    ),
    (".", "all any sum max min mean round", Looks(1)),
    (".", "copy", Copy),
    (".", "clone", DeepCopy),
    (".", "tolist", List),
    (".", "flatten ravel", Flatten),
    (".", "reshape", Reshape),
    (".", "transpose", Transpose),
    (".", "astype", AsType),
    (".", "dot matmul", MatrixProduct),
    (".", "append", Append),
    ("", "sum", Sum),
    ("", "enumerate", Enumerate),
    ("np", "matrix", StrictArray),
    ("sympy", "Matrix", StrictMatrix),
    ("np", "hstack", Beside),
    ("np", "vstack", Above),
    (":", "T", Transpose),
    (":", "shape", Size),
    (":", "dtype", TypeOf),
    (":", "flat", Flatten),
    (":", "ndim size device", Measures),
];
