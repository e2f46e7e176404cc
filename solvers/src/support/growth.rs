//! The growth factors that bound the rounding error of a recursion (Bini and Lotti; Dumas, Pernet
//! and Sedoglavic).

use fewadds_certificates::{Form, Matrix, Number, Ring, Verified};

use super::cells::Cell;

/// The growth factors of a scheme, where u, v and w are the rows of a product.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Growth {
    /// Σ ‖u‖₂‖v‖₂‖w‖₂.
    pub total: f64,
    /// The largest Σ ‖u‖₁‖v‖₁|wₖ| over the outputs k.
    pub largest: f64,
}

impl Growth {
    /// Those of `scheme`, unless it is a plain matrix or holds only mod 2.
    pub fn of(scheme: &Verified) -> Option<Self> {
        (scheme.spec().shape().is_some() && scheme.ring() != Ring::F2)
            .then(|| Self::of_legs(scheme.legs()))
    }

    pub(crate) fn of_legs(legs: &[Matrix]) -> Self {
        let size = |x: &Number| {
            x.to_small_integer()
                .map_or_else(|| f64::of(x), |small| small as f64)
                .abs()
        };
        let norm = |row: &Form, power: i32| {
            row.terms()
                .iter()
                .map(|term| size(&term.1).powi(power))
                .sum::<f64>()
        };
        let mut total = 0.0;
        let mut outputs = vec![0.0; legs[2].columns];
        for ((u, v), w) in legs[0].rows.iter().zip(&legs[1].rows).zip(&legs[2].rows) {
            total += (norm(u, 2) * norm(v, 2) * norm(w, 2)).sqrt();
            let weight = norm(u, 1) * norm(v, 1);
            for (output, x) in w.terms() {
                outputs[*output] += weight * size(x);
            }
        }
        Self {
            total,
            largest: outputs.into_iter().fold(0.0, f64::max),
        }
    }
}
