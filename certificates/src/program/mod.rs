//! Programs, their expansion and their counts. With `algebra`, this is all that a checked count
//! rests on.

pub(crate) mod circuit;
pub(crate) mod evaluate;
pub(crate) mod expand;
pub(crate) mod families;
pub(crate) mod in_place;
pub(crate) mod layout;
pub(crate) mod lines;
pub(crate) mod notation;
pub(crate) mod refute;
pub(crate) mod shape;
pub(crate) mod shifts;
pub(crate) mod spec;
pub(crate) mod tensor;
