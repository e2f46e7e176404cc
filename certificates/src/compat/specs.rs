//! The two types that [`Spec`] has replaced.

use std::fmt;
use std::ops::Range;

use crate::{Leg, Matrix, Rejection, Ring, Shape, Spec, Tensor, Term};

#[deprecated = "use `Spec`"]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    Product(Shape),
    Matrix(Matrix),
}

#[deprecated = "use `Spec`"]
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    Problem(Problem),
    Tensor(Tensor),
}

impl From<Problem> for Spec {
    fn from(problem: Problem) -> Self {
        match problem {
            Problem::Product(shape) => Self::Product(shape),
            Problem::Matrix(matrix) => Self::Matrix(matrix),
        }
    }
}

impl From<Goal> for Spec {
    fn from(goal: Goal) -> Self {
        match goal {
            Goal::Problem(problem) => problem.into(),
            Goal::Tensor(tensor) => Self::Tensor(tensor),
        }
    }
}

impl From<Spec> for Goal {
    fn from(spec: Spec) -> Self {
        match spec {
            Spec::Tensor(tensor) => Self::Tensor(tensor),
            other => Self::Problem(Problem::of(&other)),
        }
    }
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

impl Problem {
    /// A tensor becomes the matrix that takes the monomials aᵢ·bⱼ to the outputs.
    pub(super) fn of(spec: &Spec) -> Self {
        match spec {
            Spec::Product(shape) => Self::Product(*shape),
            Spec::Matrix(matrix) => Self::Matrix(matrix.clone()),
            Spec::Tensor(tensor) => Self::Matrix(tensor.on_monomials().clone()),
        }
    }

    /// A spec with the same sides, which is cheap to make: a plain matrix has no entries in it.
    fn outline(&self) -> Spec {
        match self {
            Self::Product(shape) => Spec::Product(*shape),
            Self::Matrix(matrix) => Spec::Matrix(Matrix {
                columns: matrix.columns,
                rows: vec![Default::default(); matrix.rows.len()],
            }),
        }
    }

    pub fn check_size(&self) -> Result<(), Rejection> {
        Spec::from(self.clone()).check_size()
    }

    pub fn shape(&self) -> Option<Shape> {
        self.outline().shape()
    }

    pub fn inputs(&self) -> usize {
        self.outline().inputs()
    }

    pub fn outputs(&self) -> usize {
        self.outline().outputs()
    }

    pub fn legs(&self) -> &'static [Leg] {
        self.outline().legs()
    }

    pub fn inputs_of(&self, leg: Leg) -> Range<usize> {
        self.outline().inputs_of(leg)
    }

    pub fn input_name(&self, index: usize) -> String {
        self.outline().input_name(index)
    }

    pub fn output_name(&self, index: usize) -> String {
        self.outline().output_name(index)
    }
}

impl Goal {
    pub(super) fn outline(&self) -> Spec {
        match self {
            Self::Problem(problem) => problem.outline(),
            Self::Tensor(tensor) => Spec::Tensor(tensor.clone()),
        }
    }

    pub fn matrix(&self) -> Option<&Matrix> {
        if let Self::Problem(Problem::Matrix(matrix)) = self {
            Some(matrix)
        } else {
            None
        }
    }

    pub fn tensor(&self) -> Option<&Tensor> {
        if let Self::Tensor(tensor) = self {
            Some(tensor)
        } else {
            None
        }
    }

    pub fn shape(&self) -> Option<Shape> {
        self.outline().shape()
    }

    pub fn is_bilinear(&self) -> bool {
        self.outline().is_bilinear()
    }

    pub fn sizes(&self) -> [usize; 3] {
        self.outline().sizes()
    }

    pub fn inputs(&self) -> usize {
        self.outline().inputs()
    }

    pub fn outputs(&self) -> usize {
        self.outline().outputs()
    }

    pub fn legs(&self) -> &'static [Leg] {
        self.outline().legs()
    }

    pub fn inputs_of(&self, leg: Leg) -> Range<usize> {
        self.outline().inputs_of(leg)
    }

    pub fn input_name(&self, index: usize) -> String {
        self.outline().input_name(index)
    }

    pub fn output_name(&self, index: usize) -> String {
        self.outline().output_name(index)
    }

    pub fn entry_name(&self, leg: Leg, index: usize) -> String {
        self.outline().entry_name(leg, index)
    }

    pub fn terms_of(&self, output: usize) -> Vec<Term> {
        self.outline().terms_of(output)
    }

    pub fn coefficient(&self, entries: [usize; 3]) -> i32 {
        self.outline().coefficient(entries)
    }

    pub fn free_basis_fault(&self, ring: Ring) -> Option<String> {
        self.outline().free_basis_fault(ring)
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.outline().fmt(formatter)
    }
}
