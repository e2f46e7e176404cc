//! The types of numbers in code, and which of them can hold the values of which.

/// A type that holds one entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberType<'a> {
    Whole {
        bits: u8,
        is_signed: bool,
    },
    Real {
        bits: u8,
    },
    /// A type that the file leaves open, such as a template's `T`.
    Other(&'a str),
}

/// The words of which C's own types are made.
const WORDS: [&str; 8] = [
    "unsigned", "signed", "long", "short", "int", "char", "double", "float",
];

impl NumberType<'_> {
    /// Whether `word` is a type of numbers, or a part of one.
    pub fn is_word(word: &str) -> bool {
        WORDS.contains(&word) || Self::named(word).is_some()
    }

    /// Whether C reserves `word` for its types. `u8` may be a variable there.
    pub fn is_reserved(word: &str) -> bool {
        WORDS.contains(&word)
    }

    /// The type that C's `words` spell, as `unsigned long` does.
    pub fn of_words(words: &[&str]) -> Option<Self> {
        if let [word] = words
            && let Some(named) = Self::named(word)
        {
            return Some(named);
        }
        if words.is_empty() || !words.iter().all(|word| WORDS.contains(word)) {
            return None;
        }
        let has = |word: &str| words.contains(&word);
        if has("double") {
            return Some(Self::Real {
                bits: if has("long") { 80 } else { 64 },
            });
        }
        if has("float") {
            return Some(Self::Real { bits: 32 });
        }
        let widths = [("char", 8), ("short", 16), ("long", 64)];
        let bits = widths
            .iter()
            .find(|(word, _)| has(word))
            .map_or(32, |(_, bits)| *bits);
        Some(Self::Whole {
            bits,
            is_signed: !has("unsigned"),
        })
    }

    /// The type of one word, as C, Rust, NumPy and MATLAB spell it: `uint8_t`, `u8`, `uint8`.
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "bool" | "bool_" | "_Bool" | "boolean" => {
                return Some(Self::Whole {
                    bits: 1,
                    is_signed: false,
                });
            }
            "byte" => {
                return Some(Self::Whole {
                    bits: 8,
                    is_signed: true,
                });
            }
            "size_t" | "usize" => {
                return Some(Self::Whole {
                    bits: 64,
                    is_signed: false,
                });
            }
            "ptrdiff_t" | "isize" => {
                return Some(Self::Whole {
                    bits: 64,
                    is_signed: true,
                });
            }
            _ => {}
        }
        let word = word.strip_suffix("_t").unwrap_or(word);
        if word.len() < 2 {
            return None;
        }
        // Only the least width of these is settled.
        let word = &word
            .replace("_fast", "")
            .replace("_least", "")
            .replace("__", "");
        let word = match &**word {
            "intmax" | "intptr" | "ssize" | "Long" => "int64",
            "uintmax" | "uintptr" | "ulong" => "uint64",
            "Integer" => "int32",
            "uint" => "uint32",
            other => other,
        };
        let (family, bits) = word.split_at(word.find(|c: char| c.is_ascii_digit())?);
        let bits = bits
            .parse()
            .ok()
            .filter(|bits| [8, 16, 32, 64, 128].contains(bits))?;
        match family {
            "i" | "int" => Some(Self::Whole {
                bits,
                is_signed: true,
            }),
            "u" | "uint" => Some(Self::Whole {
                bits,
                is_signed: false,
            }),
            "f" | "float" if bits >= 32 => Some(Self::Real { bits }),
            _ => None,
        }
    }

    pub fn is_whole(self) -> bool {
        matches!(self, Self::Whole { .. })
    }

    /// Its size in C.
    pub fn bytes(self) -> Option<usize> {
        match self {
            Self::Whole { bits, .. } | Self::Real { bits } if bits.is_power_of_two() => {
                Some(usize::from(bits).div_ceil(8))
            }
            _ => None,
        }
    }

    /// Whether a program on numbers of the type `own` computes the same if some values are kept in
    /// this type.
    ///
    /// Unsigned numbers wrap, so a wider type changes a sum. It does not change an XOR.
    pub fn can_hold(self, own: Self, has_arithmetic: bool) -> bool {
        match (own, self) {
            _ if own == self => true,
            (Self::Real { bits }, Self::Real { bits: wider }) => wider > bits,
            (Self::Whole { bits, is_signed }, Self::Real { bits: wider }) => {
                is_signed && wider > bits
            }
            (
                Self::Whole { bits, is_signed },
                Self::Whole {
                    bits: wider,
                    is_signed: is_wider_signed,
                },
            ) => wider > bits && (!has_arithmetic || (is_signed && is_wider_signed)),
            _ => false,
        }
    }
}

impl std::fmt::Display for NumberType<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Whole { bits: 1, .. } => formatter.write_str("truth values"),
            Self::Whole {
                bits,
                is_signed: true,
            } => write!(formatter, "whole numbers of {bits} bits"),
            Self::Whole {
                bits,
                is_signed: false,
            } => write!(formatter, "unsigned numbers of {bits} bits"),
            Self::Real { bits } => write!(formatter, "floating-point numbers of {bits} bits"),
            Self::Other(name) => write!(formatter, "values of the type {name}"),
        }
    }
}
