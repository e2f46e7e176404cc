//! The language that a text is written in. It is settled first, since all else follows from it.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Tables, JSON, and listings with no mark of a language. Yacas is read as such a listing.
    Plain,
    Latex,
    Python,
    Matlab,
    /// C and C++.
    C,
    Java,
    Rust,
    JavaScript,
    Maple,
    Mathematica,
    Verilog,
}

/// How a dialect groups its statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Blocks {
    /// Not at all: it is mathematics as people write it.
    Notation,
    Indented,
    Braces,
    /// From a keyword to its `end`.
    Keywords,
    /// In modules, which have a reader of their own.
    Modules,
}

/// A row of the table of dialects. The methods of [`Dialect`] say what its fields mean.
struct Traits {
    dialect: Dialect,
    name: &'static str,
    extensions: &'static [&'static str],
    blocks: Blocks,
    first_index: Option<usize>,
    has_types: bool,
    has_powers: bool,
}

/// In the order of the variants.
static TABLE: [Traits; 11] = [
    Traits {
        dialect: Dialect::Plain,
        name: "plain text",
        extensions: &[],
        blocks: Blocks::Notation,
        first_index: None,
        has_types: false,
        has_powers: false,
    },
    Traits {
        dialect: Dialect::Latex,
        name: "LaTeX",
        extensions: &["tex"],
        blocks: Blocks::Notation,
        first_index: None,
        has_types: false,
        has_powers: true,
    },
    Traits {
        dialect: Dialect::Python,
        name: "Python",
        extensions: &["py"],
        blocks: Blocks::Indented,
        first_index: Some(0),
        has_types: false,
        has_powers: false,
    },
    Traits {
        dialect: Dialect::Matlab,
        name: "MATLAB",
        extensions: &["m"],
        blocks: Blocks::Keywords,
        first_index: Some(1),
        has_types: false,
        has_powers: true,
    },
    Traits {
        dialect: Dialect::C,
        name: "C or C++",
        extensions: &["c", "h", "cc", "cpp", "cxx", "hh", "hpp"],
        blocks: Blocks::Braces,
        first_index: Some(0),
        has_types: true,
        has_powers: false,
    },
    Traits {
        dialect: Dialect::Java,
        name: "Java",
        extensions: &["java"],
        blocks: Blocks::Braces,
        first_index: Some(0),
        has_types: true,
        has_powers: false,
    },
    Traits {
        dialect: Dialect::Rust,
        name: "Rust",
        extensions: &["rs"],
        blocks: Blocks::Braces,
        first_index: Some(0),
        has_types: true,
        has_powers: false,
    },
    Traits {
        dialect: Dialect::JavaScript,
        name: "JavaScript",
        extensions: &["js", "mjs", "cjs", "ts"],
        blocks: Blocks::Braces,
        first_index: Some(0),
        has_types: false,
        has_powers: false,
    },
    Traits {
        dialect: Dialect::Maple,
        name: "Maple",
        extensions: &["mpl"],
        blocks: Blocks::Keywords,
        first_index: Some(1),
        has_types: false,
        has_powers: true,
    },
    Traits {
        dialect: Dialect::Mathematica,
        name: "Mathematica",
        extensions: &["wl", "wls"],
        blocks: Blocks::Notation,
        first_index: Some(1),
        has_types: false,
        has_powers: true,
    },
    Traits {
        dialect: Dialect::Verilog,
        name: "Verilog",
        extensions: &["v", "sv"],
        blocks: Blocks::Modules,
        first_index: None,
        has_types: false,
        has_powers: false,
    },
];

impl Dialect {
    fn traits(self) -> &'static Traits {
        &TABLE[self as usize]
    }

    /// The dialect whose files usually end in `extension`.
    pub fn with_extension(extension: &str) -> Option<Self> {
        let row = TABLE
            .iter()
            .find(|row| row.extensions.contains(&extension))?;
        Some(row.dialect)
    }

    pub fn blocks(self) -> Blocks {
        self.traits().blocks
    }

    /// Whether it is mathematics as people write it: names side by side multiply, and a line is no
    /// unit.
    pub fn is_notation(self) -> bool {
        self.blocks() == Blocks::Notation
    }

    /// Whether blocks stand between braces.
    pub fn has_braces(self) -> bool {
        self.blocks() == Blocks::Braces
    }

    /// Whether a declaration begins with its type, as in C.
    pub fn declares_like_c(self) -> bool {
        matches!(self, Self::C | Self::Java)
    }

    /// Whether numbers have declared types, among which whole ones divide with a remainder.
    pub fn has_types(self) -> bool {
        self.traits().has_types
    }

    /// Whether `^` is a power, and not XOR.
    pub fn has_powers(self) -> bool {
        self.traits().has_powers
    }

    /// The first index of an array, where the language fixes it.
    pub fn first_index(self) -> Option<usize> {
        self.traits().first_index
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.traits().name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_dialect_finds_its_own_row() {
        for row in &TABLE {
            assert_eq!(row.dialect.traits().name, row.name);
        }
    }
}
