//! The linear layers of some ciphers, built from their definitions over GF(2⁸).

use fewadds_certificates::{Form, Matrix, Number};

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
    modulus: u16,
    pattern: Pattern,
    coefficients: &'static [u16],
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
    /// The matrix over F2. Bit i of byte j is number 8j + i, with the lowest bit first.
    pub fn matrix(&self) -> Matrix {
        let bytes = self.coefficients.len();
        let doubled = |x: u16, _| (x << 1) ^ ((x >> 7) * self.modulus);
        let is_set = |row: usize, column: usize| {
            let place = match self.pattern {
                Pattern::Circulant => (bytes + column / 8 - row / 8) % bytes,
                Pattern::CirculantOfRows => (bytes + row / 8 - column / 8) % bytes,
                Pattern::Hadamard => (row ^ column) / 8,
            };
            ((0..column % 8).fold(self.coefficients[place], doubled) >> (row % 8)) & 1 == 1
        };
        let row = |row| {
            Form::from_terms(
                (0..8 * bytes)
                    .filter(|&column| is_set(row, column))
                    .map(|column| (column, Number::from(1))),
            )
        };
        Matrix {
            columns: 8 * bytes,
            rows: (0..8 * bytes).map(row).collect(),
        }
    }
}
