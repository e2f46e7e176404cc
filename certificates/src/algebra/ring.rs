//! The rings in which programs are checked, and the primes mod which bounds are proved.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Where a program is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Ring {
    /// Every ring.
    Z,
    /// Every ring in which the program's denominators have inverses.
    Q,
    /// Rings of characteristic 2.
    F2,
}

/// A prime mod which a lower bound is proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Prime {
    /// 2, where a + b and a − b are one value.
    Two = 2,
    /// 3, where they differ.
    Three = 3,
}

impl fmt::Display for Ring {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

impl fmt::Display for Prime {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (*self as u8).fmt(formatter)
    }
}
