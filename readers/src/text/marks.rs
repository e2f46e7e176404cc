//! Tells the dialect of a text, by its extension or by the marks in its lines.

use super::dialect::Dialect;

const C_TYPES: [&str; 14] = [
    "void", "double", "float", "int", "long", "unsigned", "static", "inline", "auto", "template",
    "public", "uint8_t", "uint32_t", "uint64_t",
];

/// What follows `word` and a space at the start of `line`.
fn after<'a>(line: &'a str, word: &str) -> Option<&'a str> {
    line.strip_prefix(word)
        .filter(|rest| rest.starts_with([' ', '\t']))
        .map(str::trim_start)
}

/// Whether `rest` is a name and then one of `signs`, as after `def` or `let`.
fn is_name_before(rest: &str, signs: &[char]) -> bool {
    let rest_of_line = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    rest_of_line.len() < rest.len() && rest_of_line.trim_start().starts_with(signs)
}

/// A line that may give its dialect away.
struct Line<'a> {
    text: &'a str,
    /// What stands before any mark of a comment.
    code: &'a str,
}

impl<'a> Line<'a> {
    fn of(text: &'a str) -> Self {
        let code = text.split(['#', '%']).next().unwrap_or_default();
        Self {
            text,
            code: code.split("//").next().unwrap_or_default(),
        }
    }

    fn starts_with_word(&self, word: &str) -> bool {
        after(self.text, word).is_some()
    }

    /// Whether it is `word`, a name, and one of `signs`.
    fn opens(&self, word: &str, signs: &[char]) -> bool {
        after(self.text, word).is_some_and(|rest| is_name_before(rest, signs))
    }

    fn has_any(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.code.contains(word))
    }

    fn is_verilog(&self) -> bool {
        self.text.starts_with("endmodule")
            || (self.opens("assign", &['=', '[']) && self.code.contains(';'))
    }

    fn is_directive_of_c(&self) -> bool {
        ["#include", "#define", "#ifndef"]
            .iter()
            .any(|word| self.text.starts_with(word))
            && !self.text.ends_with('.')
    }

    fn declares_in_c(&self) -> bool {
        C_TYPES.iter().any(|word| self.starts_with_word(word))
            && self.code.trim_end().ends_with([';', '{', ')', ',', '>'])
    }

    fn is_rust_function(&self) -> bool {
        self.opens("fn", &['(', '<'])
            || (self.text.starts_with("pub") && self.code.contains(" fn "))
    }

    fn is_matlab_function(&self) -> bool {
        let has_results = self
            .code
            .split_once('(')
            .is_some_and(|(results, _)| results.contains('='));
        self.starts_with_word("function") && has_results && !self.code.contains('{')
    }

    fn is_javascript(&self) -> bool {
        let declares = |word: &&str| {
            self.opens(word, &['='])
                || after(self.text, word).is_some_and(|rest| rest.starts_with('['))
        };
        ["const", "let", "var"].iter().any(declares)
            || (self.opens("function", &['(']) && self.code.contains('{'))
            || self.text.starts_with("export function ")
    }

    fn imports_in_python(&self) -> bool {
        self.starts_with_word("import")
            || (self.starts_with_word("from") && self.code.contains(" import "))
    }

    fn is_usual_in_python(&self) -> bool {
        self.has_any(&["np.", "numpy.", "array("])
            || self.text.starts_with("if __name__")
            || self.starts_with_word("assert")
    }

    fn is_usual_in_matlab(&self) -> bool {
        self.has_any(&["zeros(", "disp(", "randn("])
            || self.starts_with_word("syms")
            || self.opens("function", &['('])
    }

    fn is_latex(&self) -> bool {
        let has_command = self
            .code
            .split('\\')
            .skip(1)
            .any(|rest| rest.starts_with(char::is_alphabetic));
        has_command || self.code.contains("_{")
    }
}

/// What gives a dialect away.
struct Mark {
    dialect: Dialect,
    fits: fn(&Line) -> bool,
}

const fn mark(dialect: Dialect, fits: fn(&Line) -> bool) -> Mark {
    Mark { dialect, fits }
}

/// The marks in tiers, from the surest down. Within a tier, the first line that has one decides.
const MARKS: &[&[Mark]] = &[
    &[mark(Dialect::Verilog, |line| line.is_verilog())],
    &[mark(Dialect::Python, |line| line.opens("def", &['(']))],
    &[
        mark(Dialect::C, |line| line.is_directive_of_c()),
        mark(Dialect::Rust, |line| line.is_rust_function()),
        mark(Dialect::Matlab, |line| line.is_matlab_function()),
        mark(Dialect::Rust, |line| {
            after(line.text, "let").is_some_and(|rest| rest.starts_with("mut "))
        }),
    ],
    &[mark(Dialect::C, |line| line.declares_in_c())],
    &[mark(Dialect::JavaScript, |line| line.is_javascript())],
    &[mark(Dialect::C, |line| {
        line.starts_with_word("const") && line.code.contains('=') && line.code.contains(';')
    })],
    &[
        mark(Dialect::Python, |line| line.imports_in_python()),
        mark(Dialect::Maple, |line| {
            line.code.contains(":=") && line.has_any(&["Matrix(", "proc(", "proc (", "TriadSet("])
        }),
    ],
    &[mark(Dialect::Python, |line| line.is_usual_in_python())],
    &[mark(Dialect::Matlab, |line| line.is_usual_in_matlab())],
    &[mark(Dialect::Latex, |line| line.is_latex())],
    &[mark(Dialect::Mathematica, |line| {
        line.has_any(&["Simplify[", "Expand["])
    })],
];

/// The dialect of the surest mark in `lines`.
fn by_marks<'a>(lines: impl Iterator<Item = &'a str>) -> Dialect {
    let mut dialect = Dialect::Plain;
    let mut surer_tiers = MARKS;
    for line in lines.map(Line::of) {
        for (tier, marks) in surer_tiers.iter().enumerate() {
            if let Some(mark) = marks.iter().find(|mark| (mark.fits)(&line)) {
                dialect = mark.dialect;
                surer_tiers = &MARKS[..tier];
                break;
            }
        }
    }
    dialect
}

/// The dialect that the extension in `name` settles, if it does.
fn by_extension(name: &str, text: &str) -> Option<Dialect> {
    let name = name.to_ascii_lowercase();
    let mut endings = name
        .rsplit('.')
        .filter(|ending| !matches!(*ending, "gz" | "xz" | "bz2"));
    let extension = endings.next()?;
    // What has no dot has no extension.
    endings.next()?;
    let dialect = Dialect::with_extension(extension)?;
    // Coq shares `.v`, and Mathematica shares `.m`.
    match dialect {
        Dialect::Verilog if !text.contains("endmodule") => None,
        Dialect::Matlab if !is_matlab(text) => None,
        _ => Some(dialect),
    }
}

/// Whether the text of a `.m` file is MATLAB, and not Mathematica.
fn is_matlab(text: &str) -> bool {
    let is_only_matlab = |line: &str| after(line, "function").is_some() || line == "%{";
    if text.lines().map(str::trim).any(is_only_matlab) {
        return true;
    }
    let may_be_mathematica = ["{", "(*", ":=", "Simplify[", "Expand["]
        .iter()
        .any(|mark| text.contains(mark));
    text.contains('=') && !may_be_mathematica
}

/// The dialect by the extension in `name`, or else by the surest mark in `text`.
pub(crate) fn dialect_of(text: &str, name: &str) -> Dialect {
    let is_json = text
        .trim_start()
        .strip_prefix('{')
        .is_some_and(|rest| rest.trim_start().starts_with('"'));
    if is_json {
        return Dialect::Plain;
    }
    if let Some(dialect) = by_extension(name, text) {
        return dialect;
    }
    // Every mark has a backslash, a brace or two letters in a row, and most lines of a large file
    // have none.
    let may_be_marked = |line: &&str| {
        line.as_bytes().windows(2).any(|pair| {
            (pair[0].is_ascii_alphabetic() && pair[1].is_ascii_lowercase())
                || pair == b"_{"
                || pair[0] == b'\\'
        })
    };
    let is_remark = |line: &&str| {
        ["/*", "* ", "(*", "\""]
            .iter()
            .any(|start| line.starts_with(start))
    };
    let lines = text
        .lines()
        .map(str::trim)
        .filter(may_be_marked)
        .filter(|line| !is_remark(line));
    by_marks(lines)
}

/// Whether `code`, which looks like C and has no comments, is Java. Where the extension in `name`
/// does not say, a type such as `double[] x` or `double[][]` does.
pub(crate) fn is_java(code: &str, name: &str) -> bool {
    if by_extension(name, code).is_some() {
        return false;
    }
    for (at, _) in code.match_indices("[]") {
        let before = code[..at].trim_end();
        let after = code[at + 2..].trim_start();
        let types = ["double", "float", "long", "int", "short", "byte"];
        let is_type = types.iter().any(|word| before.ends_with(word));
        if is_type && (after.starts_with("[]") || after.starts_with(char::is_alphabetic)) {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_surer_mark_wins_wherever_it_stands() {
        let weak = "C = zeros(2, 2)";
        let sure = "def multiply(A, B):";
        assert_eq!(dialect_of(weak, "text"), Dialect::Matlab);
        assert_eq!(
            dialect_of(&format!("{weak}\n{sure}"), "text"),
            Dialect::Python
        );
        assert_eq!(
            dialect_of(&format!("{sure}\n{weak}"), "text"),
            Dialect::Python
        );
    }

    #[test]
    fn a_shared_extension_needs_the_text_to_agree() {
        assert_eq!(dialect_of("x = 1", "code.PY.gz"), Dialect::Python);
        assert_eq!(dialect_of("x = 1", "code.m"), Dialect::Matlab);
        assert_eq!(dialect_of("x = Expand[y]", "code.m"), Dialect::Mathematica);
        assert_eq!(dialect_of("Qed.", "proof.v"), Dialect::Plain);
        assert_eq!(dialect_of("x = 1", "py"), Dialect::Plain);
    }
}
