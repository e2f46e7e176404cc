//! The linear layers of some ciphers, built from their definitions over GF(2⁸).

use fewadds_certificates::{Form, Matrix, Number};

use crate::support::field::BinaryField;

/// Where the entry in a row and a column stands in a layer's list of coefficients.
#[derive(Clone, Copy)]
enum Pattern {
    /// A circulant matrix that multiplies a column.
    Circulant,
    /// A circulant matrix that a row multiplies.
    CirculantOfRows,
    Hadamard,
}

pub(crate) struct Layer {
    pub name: &'static str,
    modulus: u64,
    pattern: Pattern,
    coefficients: &'static [i64],
}

pub(crate) const LAYERS: [Layer; 5] = [
    Layer {
        name: "@aes",
        modulus: 0x11b,
        pattern: Pattern::Circulant,
        coefficients: &[2, 3, 1, 1],
    },
    Layer {
        name: "@anubis",
        modulus: 0x11d,
        pattern: Pattern::Hadamard,
        coefficients: &[1, 2, 4, 6],
    },
    Layer {
        name: "@khazad",
        modulus: 0x11d,
        pattern: Pattern::Hadamard,
        coefficients: &[1, 3, 4, 5, 6, 8, 11, 7],
    },
    Layer {
        name: "@whirlpool",
        modulus: 0x11d,
        pattern: Pattern::CirculantOfRows,
        coefficients: &[1, 1, 4, 1, 8, 5, 2, 9],
    },
    Layer {
        name: "@groestl",
        modulus: 0x11b,
        pattern: Pattern::Circulant,
        coefficients: &[2, 2, 3, 4, 5, 3, 5, 7],
    },
];

impl Layer {
    /// The matrix over F2.
    pub fn matrix(&self) -> Matrix {
        let bytes = self.coefficients.len();
        let entry = |row: usize, column: usize| {
            let place = match self.pattern {
                Pattern::Circulant => (bytes + column - row) % bytes,
                Pattern::CirculantOfRows => (bytes + row - column) % bytes,
                Pattern::Hadamard => row ^ column,
            };
            self.coefficients[place]
        };
        let mut rows = Vec::new();
        for row in 0..bytes {
            let terms = (0..bytes).map(|column| (column, Number::from(entry(row, column))));
            rows.push(Form::from_terms(terms));
        }
        let elements = Matrix {
            columns: bytes,
            rows,
        };
        let bits = BinaryField::of(self.modulus).in_bits(&elements);
        bits.expect("a layer is a small matrix of bytes")
    }
}
