//! The functions of each language and its libraries whose meaning is known. A call of any other is
//! refused.

use crate::text::dialect::Dialect::{
    self, C, JavaScript, Maple, Mathematica, Matlab, Plain, Python, Rust,
};

/// What a known call does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Known {
    /// It changes nothing, with so many positional arguments at the most. One more would be NumPy's
    /// `out`.
    Looks(usize),
    /// It changes nothing, and its value depends on sizes and types alone.
    Measures,
    Asserts,
    /// It raises an error, or leaves the program.
    Stops,
    /// Random real numbers, random whole numbers, and other data.
    RandomReals,
    RandomIntegers,
    Data,
    /// It reads data into the places that it is given.
    Scans,
    /// An object whose methods are the functions of this module, such as a logger.
    Module(&'static str),
    Length,
    Size,
    TypeOf,
    Range,
    Zeros,
    Empty,
    ZerosLike,
    EmptyLike,
    /// The number 0.
    Zero,
    /// JavaScript's `Array(n)`, and C's `malloc` and `calloc`.
    Holes,
    Memory,
    ZeroedMemory,
    Memset,
    /// An empty dictionary, which is read with numbers as its keys.
    Dictionary,
    /// A dense copy; and the same, unless it is dense already.
    Array,
    AsArray,
    /// `Matrix(rows, columns, entries)` and its shorter forms.
    Matrix,
    /// Blocks side by side.
    Block,
    Copy,
    DeepCopy,
    List,
    Flatten,
    Reshape,
    Transpose,
    /// Gives its argument as a real number.
    Real,
    Exact,
    AsType,
    Fraction,
    MatrixProduct,
    EntrywiseProduct,
    Append,
    Fill,
    /// JavaScript's `map`, `forEach` and `Array.from`.
    Map,
    Resize,
}

use Known::*;

const ANY: usize = usize::MAX;
const NOTATION: &[Dialect] = &[Plain, Dialect::Latex, Mathematica];

/// The dialects, the module or `.` for a method, the names, and what they do.
const TABLE: &[(&[Dialect], &str, &str, Known)] = &[
    (
        &[Python],
        "",
        "print str repr format abs max min sum all any round sorted zip enumerate map reversed bool int id hash",
        Looks(ANY),
    ),
    (&[Python], "", "isinstance type hasattr callable", Measures),
    (&[Python], "", "exit quit", Stops),
    (&[Python], "", "input", Data),
    (&[Python], "", "len", Length),
    (&[Python], "", "range", Range),
    (&[Python], "", "list tuple", List),
    (&[Python], "", "float", Real),
    (&[Python], "sys", "exit", Stops),
    (
        &[Python],
        "time",
        "time perf_counter process_time",
        Looks(0),
    ),
    (
        &[Python],
        "math",
        "isclose sqrt fabs floor ceil log log2",
        Looks(ANY),
    ),
    (&[Python], "pprint", "pprint", Looks(ANY)),
    (
        &[Python],
        "logging",
        "debug info warning error basicConfig",
        Looks(ANY),
    ),
    (&[Python], "logging", "getLogger", Module("logging")),
    (
        &[Python],
        "np",
        "random.default_rng random.RandomState",
        Module("np.random"),
    ),
    (&[Python], "random", "Random", Module("random")),
    (&[Python], "", "dict {}", Dictionary),
    (&[Python], "warnings", "warn", Looks(ANY)),
    (&[Python], "copy", "copy", Copy),
    (&[Python], "copy", "deepcopy", DeepCopy),
    (&[Python], "fractions", "Fraction", Fraction),
    (&[Python], "operator", "mul", EntrywiseProduct),
    (&[Python], "operator", "matmul", MatrixProduct),
    (&[Python], "random", "random uniform gauss", RandomReals),
    (&[Python], "random", "randint randrange getrandbits", Data),
    (&[Python], "random", "seed", Looks(1)),
    (
        &[Python],
        "np",
        "allclose isclose array_equal array_equiv einsum tensordot kron eye identity ones count_nonzero set_printoptions linalg.norm linalg.det linalg.matrix_rank array2string",
        Looks(ANY),
    ),
    (
        &[Python],
        "np",
        "testing.assert_allclose testing.assert_array_equal testing.assert_equal testing.assert_almost_equal testing.assert_array_almost_equal random.seed",
        Looks(ANY),
    ),
    (
        &[Python],
        "np",
        "abs absolute sqrt negative isfinite isnan",
        Looks(1),
    ),
    (
        &[Python],
        "np",
        "add subtract sum max min amax amin mean all any round around trace outer mod",
        Looks(2),
    ),
    (&[Python], "np", "ndim size isscalar issubdtype", Measures),
    (&[Python], "np", "shape", Size),
    (&[Python], "np", "result_type", TypeOf),
    (
        &[Python],
        "np",
        "random.rand random.randn random.random random.random_sample random.uniform random.normal random.standard_normal",
        RandomReals,
    ),
    (
        &[Python],
        "np",
        "random.randint random.integers",
        RandomIntegers,
    ),
    (&[Python], "np", "load loadtxt", Data),
    (&[Python], "np", "zeros", Zeros),
    (&[Python], "np", "empty", Empty),
    (&[Python], "np", "zeros_like", ZerosLike),
    (&[Python], "np", "empty_like", EmptyLike),
    (&[Python], "np", "array matrix stack tensor", Array),
    (
        &[Python],
        "np",
        "asarray ascontiguousarray asanyarray as_tensor",
        AsArray,
    ),
    (&[Python], "np", "block hstack vstack", Block),
    (&[Python], "np", "copy", DeepCopy),
    (&[Python], "np", "ravel flatten", Flatten),
    (&[Python], "np", "reshape", Reshape),
    (&[Python], "np", "transpose", Transpose),
    (&[Python], "np", "dot matmul mm", MatrixProduct),
    (&[Python], "np", "multiply mul", EntrywiseProduct),
    (
        &[Python],
        "sympy",
        "simplify expand factor pprint latex init_printing",
        Looks(ANY),
    ),
    (&[Python], "sympy", "symbols Symbol MatrixSymbol", Data),
    (&[Python], "sympy", "Matrix", Matrix),
    (&[Python], "sympy", "Rational", Fraction),
    (&[Python], "sympy", "S Integer", Exact),
    (
        &[Python],
        ".",
        "format join split strip expand simplify equals norm item",
        Looks(ANY),
    ),
    (&[Python], ".", "all any sum max min mean round", Looks(1)),
    (&[Python], ".", "copy", Copy),
    (&[Python], ".", "clone", DeepCopy),
    (&[Python], ".", "tolist", List),
    (&[Python], ".", "flatten ravel", Flatten),
    (&[Python], ".", "reshape", Reshape),
    (&[Python], ".", "transpose", Transpose),
    (&[Python], ".", "astype", AsType),
    (&[Python], ".", "dot matmul", MatrixProduct),
    (&[Python], ".", "append", Append),
    (
        &[C],
        "",
        "printf fprintf puts putchar fflush abs fabs fabsf labs llabs sqrt fmax srand time clock setw setprecision free",
        Looks(ANY),
    ),
    (
        &[C],
        "System",
        "out.println out.print out.printf err.println",
        Looks(ANY),
    ),
    (
        &[C],
        "Arrays",
        "toString deepToString equals deepEquals",
        Looks(ANY),
    ),
    (&[C], "Math", "abs max min", Looks(ANY)),
    (&[C], "", "assert static_assert _Static_assert", Asserts),
    (&[C], "", "exit abort", Stops),
    (&[C], "", "rand drand48", Data),
    (&[C], "", "scanf", Scans),
    (&[C], "", "malloc", Memory),
    (&[C], "", "calloc", ZeroedMemory),
    (&[C], "", "memset", Memset),
    (&[C], ".", "size", Length),
    (&[C], ".", "empty rows cols", Measures),
    (&[C], ".", "push_back", Append),
    (&[C], ".", "resize assign", Resize),
    (
        &[Rust],
        "",
        "println! print! eprintln! eprint! format! dbg! assert_eq! assert_ne! debug_assert_eq! debug_assert_ne!",
        Looks(ANY),
    ),
    (&[Rust], "", "assert! debug_assert!", Asserts),
    (
        &[Rust],
        "",
        "panic! unreachable! unimplemented! todo!",
        Stops,
    ),
    (&[Rust], "", "zero default", Zero),
    (&[Rust], ".", "abs iter is_finite", Looks(1)),
    (&[Rust], ".", "is_empty", Measures),
    (&[Rust], ".", "len", Length),
    (&[Rust], ".", "clone to_vec to_owned", DeepCopy),
    (&[Rust], ".", "push", Append),
    (
        &[JavaScript],
        "console",
        "log error warn info table assert time timeEnd",
        Looks(ANY),
    ),
    (
        &[JavaScript],
        "Math",
        "abs max min floor round ceil sqrt",
        Looks(ANY),
    ),
    (&[JavaScript], "JSON", "stringify", Looks(ANY)),
    (&[JavaScript], "Array", "isArray", Measures),
    (&[JavaScript], "Math", "random", Data),
    (&[JavaScript], "", "Array", Holes),
    (&[JavaScript], "", "Float64Array", Zeros),
    (&[JavaScript], "", "Number", Real),
    (&[JavaScript], "Array", "from", Map),
    (
        &[JavaScript],
        ".",
        "join toString toFixed every some",
        Looks(ANY),
    ),
    (&[JavaScript], ".", "map forEach", Map),
    (&[JavaScript], ".", "fill", Fill),
    (&[JavaScript], ".", "flat", Flatten),
    (&[JavaScript], ".", "slice", Copy),
    (&[JavaScript], ".", "push", Append),
    (
        &[Matlab],
        "",
        "disp display fprintf sprintf warning num2str mat2str norm abs max min sum all any isequal simplify expand eye ones round mod rng toc tic narginchk validateattributes",
        Looks(ANY),
    ),
    (
        &[Matlab],
        "",
        "isempty isnumeric ismatrix isreal isscalar isvector ndims numel length isa",
        Measures,
    ),
    (&[Matlab], "", "assert", Asserts),
    (&[Matlab], "", "error", Stops),
    (&[Matlab], "", "rand randn", RandomReals),
    (&[Matlab], "", "randi", RandomIntegers),
    (&[Matlab], "", "magic input", Data),
    (&[Matlab], "", "size", Size),
    (&[Matlab], "", "class", TypeOf),
    (&[Matlab], "", "zeros", Zeros),
    (&[Matlab], "", "nan NaN", Empty),
    (&[Matlab], "", "transpose", Transpose),
    (&[Matlab], "", "double", Real),
    (&[Matlab], "", "sym", Exact),
    (
        &[Maple],
        "",
        "print printf lprint with map expand simplify normal factor evalb evalm add seq op nops subs Trace Transpose Equal Norm",
        Looks(ANY),
    ),
    (&[Maple], "", "ASSERT", Asserts),
    (&[Maple], "", "RandomMatrix", Data),
    (&[Maple], "", "Matrix matrix array Array Vector", Matrix),
    (NOTATION, "", "Matrix matrix array tensor", Matrix),
    (NOTATION, "", "Fraction Rational rat", Fraction),
    (NOTATION, "", "mul dot matmul multiply", MatrixProduct),
];

/// The names that need no definition, and are no call: modules, types and streams.
const NAMES: &[(&[Dialect], &str)] = &[
    (
        &[Python],
        "np numpy jnp torch sp sympy math random operator fractions copy sys time logging warnings float int bool object str",
    ),
    (&[C], "std cout cerr clog cin System Arrays Math"),
    (&[JavaScript], "console Math JSON Array"),
];

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

pub(super) fn is_name(word: &str, dialect: Dialect) -> bool {
    NAMES
        .iter()
        .any(|(dialects, names)| dialects.contains(&dialect) && is_among(names, word))
}

/// `path` with the name that the table has for its module. Libraries that follow NumPy share its
/// rows.
pub(super) fn short_path(path: &str) -> String {
    for (long, short) in [
        ("numpy", "np"),
        ("jax.numpy", "np"),
        ("jnp", "np"),
        ("cupy", "np"),
        ("torch", "np"),
        ("sp", "sympy"),
    ] {
        if let Some(rest) = path
            .strip_prefix(long)
            .filter(|rest| rest.is_empty() || rest.starts_with('.'))
        {
            return format!("{short}{rest}");
        }
    }
    path.strip_prefix("std.").unwrap_or(path).to_string()
}

/// What the function with this path does. A method's path is its name after a dot.
pub(super) fn known(path: &str, dialect: Dialect) -> Option<Known> {
    for &(dialects, module, names, known) in TABLE {
        let name = match module {
            "" | "." => path.strip_prefix(module),
            _ => path
                .strip_prefix(module)
                .and_then(|rest| rest.strip_prefix('.')),
        };
        if dialects.contains(&dialect) && name.is_some_and(|name| is_among(names, name)) {
            return Some(known);
        }
    }
    None
}

/// The path of a name that nothing defines. Python's may come of `from numpy import *`, or of a
/// printed array.
pub(super) fn path_of_bare(word: &str, dialect: Dialect) -> Option<String> {
    let modules: &[&str] = if dialect == Python {
        &["", "np.", "sympy.", "fractions."]
    } else {
        &[""]
    };
    modules
        .iter()
        .map(|module| format!("{module}{word}"))
        .find(|path| known(path, dialect).is_some())
}
