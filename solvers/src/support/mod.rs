//! What all methods stand on: budgets, random numbers, bit rows, linear algebra and plans.

pub(crate) mod arithmetic;
pub(crate) mod bit_row;
pub(crate) mod bit_scheme;
pub(crate) mod budget;
pub(crate) mod cells;
pub(crate) mod circuits;
pub(crate) mod clock;
pub(crate) mod criteria;
pub(crate) mod depth;
pub(crate) mod digits;
pub(crate) mod failure;
pub(crate) mod growth;
pub(crate) mod linear;
pub(crate) mod objective;
pub(crate) mod plan;
pub(crate) mod problem;
pub(crate) mod random;
pub(crate) mod run;
pub(crate) mod sides;
pub(crate) mod tuning;
pub(crate) mod walk;
