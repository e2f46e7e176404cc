//! The library functions whose meaning is known. A call of any other is refused.

/// What a known call does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Known {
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
    /// MATLAB's `length`, `numel` and `isscalar`.
    LongestSide,
    Count,
    IsScalar,
    Size,
    TypeOf,
    Range,
    Enumerate,
    Sum,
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
    Memcpy,
    Free,
    /// A new array of zeros, or a copy of the one that it is given.
    TypedArray,
    /// An empty dictionary, which is read with numbers as its keys.
    Dictionary,
    /// A dense copy; and the same, unless it is dense already.
    Array,
    AsArray,
    /// `Matrix(rows, columns, entries)` and its shorter forms.
    Matrix,
    /// A matrix whose entries a single index does not reach, of NumPy's and of SymPy's.
    StrictArray,
    StrictMatrix,
    /// Blocks side by side: rows of them, one row, or whole rows one above the other.
    Block,
    Beside,
    Above,
    Copy,
    DeepCopy,
    List,
    Flatten,
    Reshape,
    ReshapeByColumns,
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

/// The module, the names, and what they do. The module is `.` for a method, and `:` for a member
/// that is not called.
pub(crate) type Row = (&'static str, &'static str, Known);

/// What a language brings with it.
#[derive(Clone, Copy)]
pub(crate) struct Library {
    pub rows: &'static [Row],
    /// The names that need no definition, and are no call: modules, types and streams.
    pub names: &'static str,
    /// The modules in which a bare name is looked for, each with its dot.
    pub open_modules: &'static [&'static str],
    /// Other names of its modules, each with the one that the rows have.
    pub synonyms: &'static [[&'static str; 2]],
    /// Whether `name = value` in a call names an argument.
    pub has_keywords: bool,
}

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

impl Library {
    pub fn has_name(&self, word: &str) -> bool {
        is_among(self.names, word)
    }

    /// `path` with the name that the rows have for its module.
    pub fn short_path(&self, path: &str) -> String {
        for [long, short] in self.synonyms {
            match path.strip_prefix(long) {
                Some(rest) if short.is_empty() && rest.starts_with('.') => return rest[1..].into(),
                Some(rest) if !short.is_empty() && (rest.is_empty() || rest.starts_with('.')) => {
                    return format!("{short}{rest}");
                }
                _ => {}
            }
        }
        path.into()
    }

    /// What the function with this path does. A method's path is its name after a dot.
    pub fn known(&self, path: &str) -> Option<Known> {
        for &(module, names, known) in self.rows {
            let name = match module {
                "" | "." | ":" => path.strip_prefix(module),
                _ => path
                    .strip_prefix(module)
                    .and_then(|rest| rest.strip_prefix('.')),
            };
            if name.is_some_and(|name| is_among(names, name)) {
                return Some(known);
            }
        }
        None
    }

    /// The path of a name that nothing defines.
    pub fn path_of_bare(&self, word: &str) -> Option<String> {
        let mut paths = self
            .open_modules
            .iter()
            .map(|module| format!("{module}{word}"));
        paths.find(|path| self.known(path).is_some())
    }
}
