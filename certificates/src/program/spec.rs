//! What a program must compute: a matrix product, a plain matrix, or any other bilinear map.

use std::fmt;
use std::ops::Range;

use super::families::Term;
use super::tensor::Tensor;
use crate::algebra::limits::{MAX_ENTRIES, at_most};
use crate::{Form, Leg, Matrix, Prime, Rejection, Ring, Shape};

/// The specification of a program: what it must compute.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spec {
    /// C = AB. The inputs are the entries of A, then those of B; all matrices are row-major.
    Product(Shape),
    /// y = Gx, for this plain matrix G.
    Matrix(Matrix),
    /// Another bilinear map. The inputs are the entries of a, then those of b.
    Tensor(Tensor),
}

impl From<Shape> for Spec {
    fn from(shape: Shape) -> Self {
        Self::Product(shape)
    }
}

impl From<Tensor> for Spec {
    fn from(tensor: Tensor) -> Self {
        Self::Tensor(tensor)
    }
}

impl Spec {
    /// The shape, if this is a matrix product.
    pub fn shape(&self) -> Option<Shape> {
        if let Self::Product(shape) = self {
            Some(*shape)
        } else {
            None
        }
    }

    /// The matrix, if this is a plain one.
    pub fn matrix(&self) -> Option<&Matrix> {
        if let Self::Matrix(matrix) = self {
            Some(matrix)
        } else {
            None
        }
    }

    /// The tensor, if this is a bilinear map and no matrix product.
    pub fn tensor(&self) -> Option<&Tensor> {
        if let Self::Tensor(tensor) = self {
            Some(tensor)
        } else {
            None
        }
    }

    /// Whether its programs are schemes, with products and three legs.
    pub fn is_bilinear(&self) -> bool {
        self.matrix().is_none()
    }

    /// The entries of the two inputs and of the output. A plain matrix has no second input.
    pub fn sizes(&self) -> [usize; 3] {
        match self {
            Self::Product(shape) => Leg::ALL.map(|leg| shape.entries(leg)),
            Self::Matrix(matrix) => [matrix.columns, 0, matrix.rows.len()],
            Self::Tensor(tensor) => tensor.sizes(),
        }
    }

    /// The number of inputs.
    pub fn inputs(&self) -> usize {
        self.inputs_of(Leg::V).end
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.sizes()[2]
    }

    /// The legs that its programs have.
    pub fn legs(&self) -> &'static [Leg] {
        if self.is_bilinear() {
            &Leg::ALL
        } else {
            &[Leg::U]
        }
    }

    /// The inputs that belong to a leg; none for W.
    pub fn inputs_of(&self, leg: Leg) -> Range<usize> {
        let [a, b, _] = self.sizes();
        match leg {
            Leg::U => 0..a,
            Leg::V => a..a + b,
            Leg::W => 0..0,
        }
    }

    /// The name of an input: `a12`, `a0` for a tensor, or `x0` for a plain matrix.
    pub fn input_name(&self, index: usize) -> String {
        let index_in_b = index.checked_sub(self.sizes()[0]);
        match (self, index_in_b) {
            (Self::Matrix(_), _) => format!("x{index}"),
            (Self::Product(shape), None) => shape.entry_name(Leg::U, index),
            (Self::Product(shape), Some(index)) => shape.entry_name(Leg::V, index),
            (Self::Tensor(_), None) => format!("a{index}"),
            (Self::Tensor(_), Some(index)) => format!("b{index}"),
        }
    }

    /// The name of an output: `c12`, `c0` for a tensor, or `y0` for a plain matrix.
    pub fn output_name(&self, index: usize) -> String {
        match self {
            Self::Product(shape) => shape.entry_name(Leg::W, index),
            Self::Matrix(_) => format!("y{index}"),
            Self::Tensor(_) => format!("c{index}"),
        }
    }

    /// The name of an entry of a scheme's first input, its second, or its output.
    pub fn entry_name(&self, leg: Leg, index: usize) -> String {
        if leg == Leg::W {
            self.output_name(index)
        } else {
            self.input_name(self.inputs_of(leg).start + index)
        }
    }

    /// The products of two inputs that an output must be the sum of. A plain matrix has none.
    pub fn terms_of(&self, output: usize) -> Vec<Term> {
        match self {
            Self::Product(shape) => {
                let [_, m, p] = shape.dimensions();
                let row = output / p;
                let column = output % p;
                (0..m)
                    .map(|inner| ([row * m + inner, inner * p + column, output], 1))
                    .collect()
            }
            Self::Matrix(_) => Vec::new(),
            Self::Tensor(tensor) => tensor.terms_of(output).collect(),
        }
    }

    /// The coefficient of aᵢ·bⱼ in cₖ.
    pub fn coefficient(&self, entries @ [a, b, c]: [usize; 3]) -> i32 {
        match self {
            Self::Product(shape) => {
                let [_, m, p] = shape.dimensions();
                let is_same_inner = a % m == b / p;
                let output = a / m * p + b % p;
                i32::from(is_same_inner && c == output)
            }
            Self::Matrix(_) => 0,
            Self::Tensor(tensor) => tensor.coefficient(entries),
        }
    }

    /// Why it has no programs in a free basis over `ring`, if it has none.
    ///
    /// Only where the legs must have full rank does it follow that square basis changes are
    /// invertible.
    pub fn free_basis_fault(&self, ring: Ring) -> Option<String> {
        let mut primes = [Prime::Two, Prime::Three]
            .into_iter()
            .take(if ring == Ring::F2 { 1 } else { 2 });
        let prime = self
            .tensor()
            .and_then(|tensor| primes.find(|&prime| !tensor.is_concise(prime)))?;
        Some(format!(
            "the tensor has a redundant input or output mod {prime}, which a basis change could hide additions in"
        ))
    }

    /// Why it has no Brent equations over Z, if it has none.
    pub(crate) fn check_liftable(&self) -> Result<(), Rejection> {
        let has_equations = self.is_bilinear() && !self.tensor().is_some_and(Tensor::is_binary);
        let fault = || Rejection::Malformed(format!("{self} has no Brent equations over Z"));
        has_equations.then_some(()).ok_or_else(fault)
    }

    /// Refuses a plain matrix that is empty, too large or inconsistent. Any shape and any tensor is
    /// within the limits.
    pub fn check_size(&self) -> Result<(), Rejection> {
        let Self::Matrix(matrix) = self else {
            return Ok(());
        };
        at_most(
            "rows or columns",
            matrix.columns.max(matrix.rows.len()),
            MAX_ENTRIES,
        )?;
        let mut terms = matrix.rows.iter().flat_map(Form::terms);
        let is_uneven = terms.any(|(column, _)| *column >= matrix.columns);
        if matrix.columns == 0 || matrix.rows.is_empty() || is_uneven {
            return Err(Rejection::Malformed(
                "the matrix is empty or has uneven rows".into(),
            ));
        }
        Ok(())
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Product(shape) => shape.fmt(formatter),
            Self::Matrix(_) => formatter.write_str("a plain matrix"),
            Self::Tensor(tensor) => tensor.fmt(formatter),
        }
    }
}
