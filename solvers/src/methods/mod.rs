//! The methods, one to a file or folder. Each works on legs or bare schemes, and knows of no job.

pub(crate) mod adders;
pub(crate) mod butterflies;
pub(crate) mod chains;
pub(crate) mod directions;
pub(crate) mod doubling;
pub(crate) mod elimination;
pub(crate) mod exact;
pub(crate) mod flips;
pub(crate) mod greedy;
pub(crate) mod hensel;
pub(crate) mod hopcroft_kerr;
pub(crate) mod ilp;
pub(crate) mod in_place;
pub(crate) mod invariant;
pub(crate) mod karatsuba;
pub(crate) mod local;
pub(crate) mod potential;
pub(crate) mod reduction;
pub(crate) mod reshape;
pub(crate) mod rotations;
pub(crate) mod sat;
pub(crate) mod shared_constants;
pub(crate) mod signs;
pub(crate) mod splitting;
pub(crate) mod value_set;
