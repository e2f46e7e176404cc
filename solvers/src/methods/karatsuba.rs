//! Karatsuba's step, wherever a tensor allows it.
//!
//! If x·y′ and x′·y go into the same outputs, then with x·y and x′·y′ they take three products and
//! not four. Here a prime moves all entries up by one *shift*, so that many steps share their sums.
//! A bare walk finds such steps too, but each with sums of its own, and it goes on down to ranks
//! that cost far more additions.

use std::collections::BTreeMap;

use fewadds_certificates::{Form, Matrix, Number, Ring, Tensor};

/// For the entries of a and of b that a product sums, the outputs that it goes into.
type Products = BTreeMap<[Vec<usize>; 2], Form>;

fn take_steps(mut left: Products, shift: usize, ring: Ring) -> Products {
    let mut done = Vec::new();
    let mut placed = Products::new();
    let reduced = |form: Form| {
        if ring == Ring::F2 {
            form.mod_two()
        } else {
            form
        }
    };
    while let Some(([x, y], low)) = left.pop_first() {
        let [x_up, y_up] =
            [&x, &y].map(|sum| sum.iter().map(|entry| entry + shift).collect::<Vec<_>>());
        let others = [
            [x.clone(), y_up.clone()],
            [x_up.clone(), y.clone()],
            [x_up.clone(), y_up.clone()],
        ];
        match others.each_ref().map(|factors| left.get(factors).cloned()) {
            [Some(cross), Some(twin), Some(high)] if cross == twin => {
                for factors in &others {
                    left.remove(factors);
                }
                let sums = [[&x[..], &x_up].concat(), [&y[..], &y_up].concat()];
                done.extend([
                    ([x, y], low.plus(&cross.negated())),
                    ([x_up, y_up], high.plus(&cross.negated())),
                ]);
                done.push((sums, cross));
            }
            _ => done.push(([x, y], low)),
        }
    }
    for (factors, outputs) in done {
        let all = placed.entry(factors).or_default();
        *all = reduced(all.plus(&outputs));
    }
    placed.retain(|_, outputs| !outputs.terms().is_empty());
    placed
}

/// The legs of the schemes of `rank` or less that the fewest rounds of steps give: by halves, and
/// by neighbours.
pub(crate) fn karatsuba_schemes(tensor: &Tensor, ring: Ring, rank: usize) -> Vec<Vec<Matrix>> {
    let mut naive = Products::new();
    for ([a, b, c], coefficient) in tensor.terms() {
        let outputs = naive.entry([vec![a], vec![b]]).or_default();
        *outputs = outputs.plus(&Form::from_terms([(c, i64::from(coefficient).into())]));
    }
    let sizes @ [a, b, _] = tensor.sizes();
    let halves =
        std::iter::successors(Some(a.min(b)), |&size| (size > 1).then(|| size.div_ceil(2))).skip(1);
    let neighbours = (0..a.min(b).ilog2()).map(|round| 1 << round);
    let legs = |shifts: Vec<usize>| {
        let mut products = naive.clone();
        shifts.into_iter().find(|&shift| {
            products = take_steps(std::mem::take(&mut products), shift, ring);
            products.len() <= rank
        })?;
        let row = |leg: usize, (factors, outputs): (&[Vec<usize>; 2], &Form)| match factors.get(leg)
        {
            Some(entries) => Form::from_terms(entries.iter().map(|&entry| (entry, Number::ONE))),
            None => outputs.clone(),
        };
        let leg = |leg: usize| Matrix {
            columns: sizes[leg],
            rows: products.iter().map(|product| row(leg, product)).collect(),
        };
        Some(
            (0..3)
                .map(|own| {
                    if ring == Ring::F2 {
                        leg(own).mod_two()
                    } else {
                        leg(own)
                    }
                })
                .collect(),
        )
    };
    [halves.collect(), neighbours.collect()]
        .into_iter()
        .filter_map(legs)
        .collect()
}

#[cfg(test)]
mod tests {
    use fewadds_certificates::{Basis, Circuit};

    use super::*;
    use crate::support::plan::{Plan, plain};

    #[test]
    fn the_steps_keep_the_tensor_and_stop_at_the_rank() {
        for (name, ring, most, rank) in [
            ("poly:2x2", Ring::Z, 3, 3),
            ("poly:4x4", Ring::Z, 12, 12),
            ("poly:4x4", Ring::Z, 11, 9),
            ("poly:4x8", Ring::Z, 18, 18),
            ("poly:5x5", Ring::F2, 24, 21),
            ("gf2:0x11b", Ring::F2, 27, 27),
        ] {
            let tensor: Tensor = name.parse().unwrap();
            let schemes = karatsuba_schemes(&tensor, ring, most);
            assert_eq!(schemes[0][0].rows.len(), rank, "{name}");
            for legs in schemes {
                let legs = legs.iter().map(|leg| plain(Circuit::naive(leg))).collect();
                Plan {
                    spec: tensor.clone().into(),
                    ring,
                    basis: Basis::Fixed,
                    legs,
                }
                .certify()
                .unwrap();
            }
        }
        assert!(karatsuba_schemes(&"poly:4x4".parse().unwrap(), Ring::Z, 8).is_empty());
    }
}
