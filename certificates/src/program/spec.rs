//! All that a program can be meant to compute: a [`Problem`], or any other bilinear map.

use std::fmt;
use std::ops::Range;

use super::families::Term;
use super::tensor::Tensor;
use crate::{Leg, Matrix, Prime, Problem, Rejection, Ring, Shape};

/// What a program must compute.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// A matrix product, or a plain matrix.
    Problem(Problem),
    /// Another bilinear map. The inputs are the entries of a, then those of b.
    Tensor(Tensor),
}

impl From<Problem> for Goal {
    fn from(problem: Problem) -> Self {
        Self::Problem(problem)
    }
}

impl From<Shape> for Goal {
    fn from(shape: Shape) -> Self {
        Problem::Product(shape).into()
    }
}

impl From<Tensor> for Goal {
    fn from(tensor: Tensor) -> Self {
        Self::Tensor(tensor)
    }
}

impl Goal {
    /// The shape, if this is a matrix product.
    pub fn shape(&self) -> Option<Shape> {
        if let Self::Problem(problem) = self { problem.shape() } else { None }
    }

    /// The matrix, if this is a plain one.
    pub fn matrix(&self) -> Option<&Matrix> {
        if let Self::Problem(Problem::Matrix(matrix)) = self { Some(matrix) } else { None }
    }

    /// The tensor, if this is a bilinear map and no matrix product.
    pub fn tensor(&self) -> Option<&Tensor> {
        if let Self::Tensor(tensor) = self { Some(tensor) } else { None }
    }

    /// Whether its programs are schemes, with products and three legs.
    pub fn is_bilinear(&self) -> bool {
        self.matrix().is_none()
    }

    /// The entries of the two inputs and of the output. A plain matrix has no second input.
    pub fn sizes(&self) -> [usize; 3] {
        match self {
            Self::Problem(Problem::Product(shape)) => Leg::ALL.map(|leg| shape.entries(leg)),
            Self::Problem(Problem::Matrix(matrix)) => [matrix.columns, 0, matrix.rows.len()],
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
        if self.is_bilinear() { &Leg::ALL } else { &[Leg::U] }
    }

    /// The inputs that belong to a leg; none for W.
    pub fn inputs_of(&self, leg: Leg) -> Range<usize> {
        let [a, b, _] = self.sizes();
        [0..a, a..a + b, 0..0][leg as usize].clone()
    }

    /// The name of an input: `a12`, `a0` for a tensor, or `x0` for a plain matrix.
    pub fn input_name(&self, index: usize) -> String {
        match (self, index.checked_sub(self.sizes()[0])) {
            (Self::Problem(problem), _) => problem.input_name(index),
            (_, None) => format!("a{index}"),
            (_, Some(index)) => format!("b{index}"),
        }
    }

    /// The name of an output: `c12`, `c0` for a tensor, or `y0` for a plain matrix.
    pub fn output_name(&self, index: usize) -> String {
        if let Self::Problem(problem) = self { problem.output_name(index) } else { format!("c{index}") }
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
        match (self.shape().map(Shape::dimensions), self.tensor()) {
            (Some([_, m, p]), _) => {
                (0..m).map(|j| ([output / p * m + j, j * p + output % p, output], 1)).collect()
            }
            (_, tensor) => tensor.iter().flat_map(|tensor| tensor.terms_of(output)).collect(),
        }
    }

    /// The coefficient of aᵢ·bⱼ in cₖ.
    pub fn coefficient(&self, entries @ [a, b, c]: [usize; 3]) -> i32 {
        match self.shape().map(Shape::dimensions) {
            Some([_, m, p]) => i32::from(a % m == b / p && c == a / m * p + b % p),
            None => self.tensor().map_or(0, |tensor| tensor.coefficient(entries)),
        }
    }

    /// Why it has no programs in a free basis over `ring`, if it has none.
    ///
    /// Only where the legs must have full rank does it follow that square basis changes are invertible.
    pub fn free_basis_fault(&self, ring: Ring) -> Option<String> {
        let mut primes = [Prime::Two, Prime::Three].into_iter().take(if ring == Ring::F2 { 1 } else { 2 });
        let prime = self.tensor().and_then(|tensor| primes.find(|&prime| !tensor.is_concise(prime)))?;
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

    pub(crate) fn as_problem(&self) -> &Problem {
        match self {
            Self::Problem(problem) => problem,
            Self::Tensor(tensor) => tensor.on_monomials(),
        }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Problem(Problem::Product(shape)) => shape.fmt(formatter),
            Self::Problem(Problem::Matrix(_)) => formatter.write_str("a plain matrix"),
            Self::Tensor(tensor) => tensor.fmt(formatter),
        }
    }
}
