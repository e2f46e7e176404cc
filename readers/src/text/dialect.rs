//! The language that a text is written in. It is settled first, since all else follows from it.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Tables, JSON, and listings with no mark of a language. Yacas is read as such a listing.
    Plain,
    Latex,
    Python,
    Matlab,
    /// C, C++ and Java.
    C,
    Rust,
    JavaScript,
    Maple,
    Mathematica,
    Verilog,
}

const C_TYPES: [&str; 14] = [
    "void", "double", "float", "int", "long", "unsigned", "static", "inline", "auto", "template", "public",
    "uint8_t", "uint32_t", "uint64_t",
];

/// What follows `word` and a space at the start of `line`.
fn after<'a>(line: &'a str, word: &str) -> Option<&'a str> {
    line.strip_prefix(word).filter(|rest| rest.starts_with([' ', '\t'])).map(str::trim_start)
}

/// Whether `rest` is a name and then one of `signs`, as after `def` or `let`.
fn is_name_before(rest: &str, signs: &[char]) -> bool {
    let rest_of_line = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    rest_of_line.len() < rest.len() && rest_of_line.trim_start().starts_with(signs)
}

/// The dialect that a line gives away, and how surely: the lower the surer.
fn mark_of(line: &str) -> Option<(u8, Dialect)> {
    let opens =
        |word: &str, signs: &[char]| after(line, word).is_some_and(|rest| is_name_before(rest, signs));
    let code = line.split(['#', '%']).next().and_then(|code| code.split("//").next()).unwrap_or_default();
    let has = |words: &[&str]| words.iter().any(|word| code.contains(word));
    let declares_in_c =
        |word: &&str| after(line, word).is_some() && code.trim_end().ends_with([';', '{', ')', ',', '>']);
    Some(match () {
        () if line.starts_with("endmodule") || (opens("assign", &['=', '[']) && code.contains(';')) => {
            (0, Dialect::Verilog)
        }
        () if opens("def", &['(']) => (1, Dialect::Python),
        () if ["#include", "#define", "#ifndef"].iter().any(|word| line.starts_with(word))
            && !line.ends_with('.') =>
        {
            (2, Dialect::C)
        }
        () if opens("fn", &['(', '<']) || (line.starts_with("pub") && code.contains(" fn ")) => {
            (2, Dialect::Rust)
        }
        () if after(line, "function").is_some()
            && code.contains('(')
            && !code.contains('{')
            && code.split('(').next().is_some_and(|results| results.contains('=')) =>
        {
            (2, Dialect::Matlab)
        }
        () if after(line, "let").is_some_and(|rest| rest.starts_with("mut ")) => (2, Dialect::Rust),
        () if C_TYPES.iter().any(declares_in_c) => (3, Dialect::C),
        () if ["const", "let", "var"].iter().any(|word| {
            opens(word, &['=']) || after(line, word).is_some_and(|rest| rest.starts_with('['))
        }) =>
        {
            (4, Dialect::JavaScript)
        }
        () if (opens("function", &['(']) && code.contains('{')) || line.starts_with("export function ") => {
            (4, Dialect::JavaScript)
        }
        () if after(line, "const").is_some() && code.contains('=') && code.contains(';') => (5, Dialect::C),
        () if after(line, "import").is_some()
            || (after(line, "from").is_some() && code.contains(" import ")) =>
        {
            (6, Dialect::Python)
        }
        () if code.contains(":=") && has(&["Matrix(", "proc(", "proc (", "TriadSet("]) => (6, Dialect::Maple),
        () if has(&["np.", "numpy.", "array("])
            || line.starts_with("if __name__")
            || after(line, "assert").is_some() =>
        {
            (7, Dialect::Python)
        }
        () if has(&["zeros(", "disp(", "randn("])
            || after(line, "syms").is_some()
            || opens("function", &['(']) =>
        {
            (8, Dialect::Matlab)
        }
        () if code.contains("_{")
            || code.split('\\').skip(1).any(|rest| rest.starts_with(char::is_alphabetic)) =>
        {
            (9, Dialect::Latex)
        }
        () if has(&["Simplify[", "Expand["]) => (10, Dialect::Mathematica),
        () => return None,
    })
}

/// The dialect that the extension in `name` settles, if it does.
fn by_extension(name: &str, text: &str) -> Option<Dialect> {
    let name = name.to_ascii_lowercase();
    let mut endings = name.rsplit('.').filter(|ending| !matches!(*ending, "gz" | "xz" | "bz2"));
    let extension = endings.next()?;
    // What has no dot has no extension.
    endings.next()?;
    match extension {
        "py" => Some(Dialect::Python),
        "c" | "h" | "cc" | "cpp" | "cxx" | "hh" | "hpp" | "java" => Some(Dialect::C),
        "rs" => Some(Dialect::Rust),
        "js" | "mjs" | "cjs" | "ts" => Some(Dialect::JavaScript),
        "tex" => Some(Dialect::Latex),
        "mpl" => Some(Dialect::Maple),
        "wl" | "wls" => Some(Dialect::Mathematica),
        // Coq shares `.v`, and Mathematica shares `.m`.
        "v" | "sv" if text.contains("endmodule") => Some(Dialect::Verilog),
        "m" if is_matlab(text) => Some(Dialect::Matlab),
        _ => None,
    }
}

/// Whether the text of a `.m` file is MATLAB, and not Mathematica.
fn is_matlab(text: &str) -> bool {
    let is_only_matlab = |line: &str| after(line, "function").is_some() || line == "%{";
    if text.lines().map(str::trim).any(is_only_matlab) {
        return true;
    }
    let may_be_mathematica = ["{", "(*", ":=", "Simplify[", "Expand["].iter().any(|mark| text.contains(mark));
    text.contains('=') && !may_be_mathematica
}

impl Dialect {
    /// The dialect by the extension in `name`, or else by the surest mark in `text`.
    pub fn of(text: &str, name: &str) -> Self {
        let is_json =
            text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
        if is_json {
            return Self::Plain;
        }
        if let Some(dialect) = by_extension(name, text) {
            return dialect;
        }
        // Every mark has a backslash, a brace or two letters in a row, and most lines of a large file have none.
        let may_be_marked = |line: &&str| {
            line.as_bytes().windows(2).any(|pair| {
                (pair[0].is_ascii_alphabetic() && pair[1].is_ascii_lowercase())
                    || pair == b"_{"
                    || pair[0] == b'\\'
            })
        };
        let is_remark = |line: &&str| ["/*", "* ", "(*", "\""].iter().any(|start| line.starts_with(start));
        let lines = text.lines().map(str::trim).filter(may_be_marked).filter(|line| !is_remark(line));
        match lines.filter_map(mark_of).min_by_key(|mark| mark.0) {
            Some((_, dialect)) => dialect,
            None => Self::Plain,
        }
    }

    /// Whether it is mathematics as people write it: names side by side multiply, and a line is no unit.
    pub fn is_notation(self) -> bool {
        matches!(self, Self::Plain | Self::Latex | Self::Mathematica)
    }

    /// Whether blocks stand between braces.
    pub fn has_braces(self) -> bool {
        matches!(self, Self::C | Self::Rust | Self::JavaScript)
    }

    /// Whether numbers have declared types, among which whole ones divide with a remainder.
    pub fn has_types(self) -> bool {
        matches!(self, Self::C | Self::Rust)
    }

    /// Whether `^` is a power, and not XOR.
    pub fn has_powers(self) -> bool {
        matches!(self, Self::Latex | Self::Matlab | Self::Maple | Self::Mathematica)
    }

    /// The first index of an array, where the language fixes it.
    pub fn first_index(self) -> Option<usize> {
        match self {
            Self::Python | Self::C | Self::Rust | Self::JavaScript => Some(0),
            Self::Matlab | Self::Maple | Self::Mathematica => Some(1),
            Self::Plain | Self::Latex | Self::Verilog => None,
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain => formatter.write_str("plain text"),
            Self::Latex => formatter.write_str("LaTeX"),
            Self::Matlab => formatter.write_str("MATLAB"),
            Self::C => formatter.write_str("C, C++ or Java"),
            other => fmt::Debug::fmt(other, formatter),
        }
    }
}
