//! The languages whose mutants are run, and the file that each puts around a body.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Python,
    C,
    Rust,
    Cpp,
    Java,
    JavaScript,
}

impl Language {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Python => "py",
            Self::C => "c",
            Self::Rust => "rs",
            Self::Cpp => "cpp",
            Self::Java => "java",
            Self::JavaScript => "js",
        }
    }

    /// A file in which `multiply` is the scheme. `check` changes nothing, and `print_state` changes
    /// C. `OWN` stands for the type of an entry, `MATRIX` for that of a matrix, and `ZEROS` for a
    /// new one.
    pub fn template(self) -> &'static str {
        match self {
            Self::Python => {
                "def check(C, x):\n    x = C[0][0]\n\n\
                 def print_state(C, x):\n    C[1][1] = x\n\n\
                 def multiply(A, B):\n    C = ZEROS\nBODY\n    return C\n"
            }
            Self::C => {
                "static void check(OWN C[2][2], OWN x) { x = x; }\n\
                 static void print_state(OWN C[2][2], OWN x) { C[1][1] = x; }\n\
                 void multiply(OWN A[2][2], OWN B[2][2], OWN C[2][2]) {\nBODY\n}\n"
            }
            Self::Rust => {
                "fn check(C: &mut MATRIX, mut x: OWN) { x = C[0][0]; }\n\
                 fn print_state(C: &mut MATRIX, x: OWN) { C[1][1] = x; }\n\
                 pub fn multiply(mut A: MATRIX, B: MATRIX) -> MATRIX {\n    let mut C = ZEROS;\nBODY\n    C\n}\n"
            }
            Self::Cpp => {
                "static void check(MATRIX C, OWN x) { C[1][1] = x; }\n\
                 static void print_state(MATRIX &C, OWN x) { C[1][1] = x; }\n\
                 static OWN with_sign(OWN x, int sign = -1) { return sign * x; }\n\
                 MATRIX multiply(MATRIX A, const MATRIX &B) {\n    MATRIX C{};\nBODY\n    return C;\n}\n"
            }
            Self::Java => {
                "class Mutant {\n\
                 static void check(MATRIX C, OWN x) { x = C[0][0]; }\n\
                 static void print_state(MATRIX C, OWN x) { C[1][1] = x; }\n\
                 static MATRIX multiply(MATRIX A, MATRIX B) {\n    MATRIX C = ZEROS;\nBODY\n    return C;\n}\n}\n"
            }
            Self::JavaScript => {
                "function check(C, x) { x = C[0][0]; }\n\
                 function print_state(C, x) { C[1][1] = x; }\n\
                 function multiply(A, B) {\n    const C = ZEROS;\nBODY\n    return C;\n}\n"
            }
        }
    }

    pub fn matrix_type(self) -> &'static str {
        match self {
            Self::Rust => "[[OWN; 2]; 2]",
            Self::Cpp => "std::array<std::array<OWN, 2>, 2>",
            _ => "OWN[][]",
        }
    }

    /// The ways to make C. The first is right.
    pub fn allocations(self) -> &'static [&'static str] {
        match self {
            Self::Python => &[
                "[[0, 0], [0, 0]]",
                "[[0] * 2] * 2",
                "[[0] * 2 for _ in range(2)]",
                "[[0, 0]] * 2",
                "A",
            ],
            Self::JavaScript => &[
                "[[0, 0], [0, 0]]",
                "Array(2).fill([0, 0])",
                "[[], []]",
                "[new Float64Array(2), new Float64Array(2)]",
                "A",
            ],
            Self::Java => &["new OWN[2][2]", "new OWN[2][1]", "{{0, 0}, {0, 0}}", "A"],
            _ => &["[[0 as OWN; 2]; 2]"],
        }
    }
}
