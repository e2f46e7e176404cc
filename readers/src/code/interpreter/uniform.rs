//! What must be the same throughout a program: its type of numbers, its product, and its kind of
//! sum.
//!
//! The interpreter takes note of each use, and all are checked against one another at the end.

use std::collections::HashSet;

use crate::code::numeric::NumberType;
use crate::text::source::Fault;

/// What a product does if its factors are blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Product {
    /// Whatever the type of the entries says, as `*` does in C++ and in MATLAB.
    Own,
    Matrices,
    Entrywise,
    /// A function that the caller may replace by a product of blocks.
    Passed,
}

/// Each field holds the offset of a first use.
#[derive(Default)]
pub(super) struct Uses<'a> {
    input_types: Vec<(NumberType<'a>, usize)>,
    pub has_untyped_input: bool,
    /// The types of the variables and arrays that hold values.
    holder_types: Vec<(NumberType<'a>, usize)>,
    products: Vec<(Product, usize)>,
    /// `+`, `-`, or a scaling.
    pub arithmetic: Option<usize>,
    pub scaling: Option<usize>,
    pub fraction: Option<usize>,
    pub shift: Option<usize>,
    /// `^`, or `&` between two values.
    pub xor: Option<usize>,
    pub remainder: Option<usize>,
    /// A sign that the entries are blocks.
    pub blocks: Option<usize>,
    /// A step that is followed rightly only if the entries are numbers.
    pub needs_numbers: Option<Fault>,
    /// The objects that Python's `+=` has changed, if they are blocks.
    pub updated: HashSet<usize>,
}

fn add_first<T: PartialEq>(uses: &mut Vec<(T, usize)>, kind: T, offset: usize) {
    if uses.iter().all(|(known, _)| *known != kind) {
        uses.push((kind, offset));
    }
}

impl<'a> Uses<'a> {
    pub fn add_input(&mut self, number_type: NumberType<'a>, offset: usize) {
        add_first(&mut self.input_types, number_type, offset);
    }

    pub fn add_holder(&mut self, number_type: NumberType<'a>, offset: usize) {
        add_first(&mut self.holder_types, number_type, offset);
    }

    pub fn add_product(&mut self, product: Product, offset: usize) {
        add_first(&mut self.products, product, offset);
    }

    pub fn has_products(&self) -> bool {
        !self.products.is_empty()
    }

    pub fn need_numbers(&mut self, offset: usize, cause: &str) {
        self.needs_numbers
            .get_or_insert_with(|| Fault::new(offset, cause));
    }

    /// With `are_declared`, the language gives every variable its type, and divides whole numbers
    /// with a remainder.
    pub fn check_types(&self, are_declared: bool) -> Result<(), Fault> {
        let all = || self.input_types.iter().chain(&self.holder_types);
        let Some(&(own, own_offset)) = all().next() else {
            return Ok(());
        };
        let mixed = |other: NumberType, offset: usize| {
            Fault::new(
                offset,
                format!(
                    "{own} meet {other} here, which may change a value; use one type throughout"
                ),
            )
        };
        if let Some(&(other, offset)) = self.input_types.get(1) {
            return Err(mixed(other, offset));
        }
        for &(holder, offset) in &self.holder_types {
            let is_exact = holder == own || !self.input_types.is_empty();
            if !is_exact || !holder.can_hold(own, self.arithmetic.is_some()) {
                return Err(mixed(holder, offset));
            }
        }
        let is_cut = own.is_whole() && (are_declared || !self.holder_types.is_empty());
        if let Some(offset) = self.fraction
            && is_cut
        {
            return Err(Fault::new(
                offset,
                "whole numbers divide with a remainder here (floor division), which is not linear",
            ));
        }
        let is_on_bits = self.arithmetic.is_none() && (self.xor.is_some() || !self.has_products());
        let is_mod_two = is_on_bits || self.remainder.is_some();
        let holds_others = self.has_untyped_input && !self.holder_types.is_empty();
        if own.is_whole() && !are_declared && holds_others && !is_mod_two {
            let cause = format!(
                "this keeps values as {own}, which cuts off those of other inputs; give the inputs that type too, or leave it out"
            );
            return Err(Fault::new(own_offset, cause));
        }
        if matches!(own, NumberType::Whole { bits: 1, .. }) && self.arithmetic.is_some() {
            return Err(Fault::new(
                own_offset,
                "truth values cannot hold sums; write XOR as `^`",
            ));
        }
        let has_reals =
            all().any(|(number_type, _)| matches!(number_type, NumberType::Real { .. }));
        match self.xor.or(self.shift) {
            Some(offset) if has_reals && !self.input_types.is_empty() => Err(Fault::new(
                offset,
                "this works on bits, and the values are floating-point numbers",
            )),
            _ => Ok(()),
        }
    }

    pub fn check_products(&self, are_numbers: bool) -> Result<(), Fault> {
        if are_numbers && self.blocks.is_none() {
            return Ok(());
        }
        if let Some(&(_, offset)) = self.products.get(1) {
            let cause = "this product has another operator than the first, and on blocks the two differ; use one throughout";
            return Err(Fault::new(offset, cause));
        }
        let first = self.products.first().copied();
        if let (Some((Product::Entrywise, offset)), Some(_)) = (first, self.blocks) {
            return Err(Fault::new(
                offset,
                "the entries are blocks, and this multiplies them element by element",
            ));
        }
        let may_be_blocks = self.blocks.is_some()
            || matches!(first, Some((Product::Matrices | Product::Passed, _)));
        match &self.needs_numbers {
            Some(fault) if may_be_blocks => Err(fault.clone()),
            _ => Ok(()),
        }
    }
}
