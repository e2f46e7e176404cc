//! Each start and each slide is run on plain bits, and must give the matrix.

use fewadds_certificates::{Matrix, Ring};

use super::slide::{Slides, renamed};
use super::steps::Step;
use super::*;
use crate::support::circuits::matrix_over;

fn random_steps(wires: usize, length: usize, random: &mut Random) -> Steps {
    let mut list = Vec::new();
    for _ in 0..length {
        let (target, control) = random.two_below(wires);
        list.push(Step {
            target: target as u8,
            control: control as u8,
        });
    }
    let outputs = (0..wires).rev().map(|wire| wire as u8).collect();
    Steps { list, outputs }
}

fn matrix_of(steps: &Steps) -> Matrix {
    matrix_over(&steps.circuit(), Ring::F2)
}

#[test]
fn a_slide_keeps_the_matrix_and_knows_its_growth() {
    let mut random = Random::new(0, 0);
    let mut slides = Slides::default();
    let mut exchanges = 0;
    for round in 0..200 {
        let mut steps = random_steps(2 + round % 7, 30, &mut random);
        let matrix = matrix_of(&steps);
        for _ in 0..60 {
            if steps.list.is_empty() {
                break;
            }
            let Some(slide) = slides.propose::<1>(&steps.list, 2, &mut random) else {
                continue;
            };
            let mut list = Vec::new();
            if let Some(pair) = slides.carry_out(&slide, &steps.list, &mut list, &mut random) {
                steps.outputs = steps
                    .outputs
                    .iter()
                    .map(|&wire| renamed(wire, pair))
                    .collect();
                exchanges += 1;
            }
            assert_eq!(list.len() as i32, steps.list.len() as i32 + slide.growth);
            steps.list = list;
            assert_eq!(matrix_of(&steps), matrix);
        }
    }
    assert!(exchanges > 100);
}

#[test]
fn elimination_and_descents_end_in_programs_for_the_matrix() {
    let mut random = Random::new(1, 0);
    let mut descended = 0;
    for (wires, length) in [(2, 3), (5, 20), (16, 200), (70, 100), (256, 3000)] {
        let matrix = matrix_of(&random_steps(wires, length, &mut random));
        let whole = Remainder::<MAX_WORDS>::of(&matrix).unwrap();
        for goal in [Fewer::Steps, Fewer::Layers] {
            let mut eliminated = whole.clone();
            eliminated.eliminate(goal);
            assert_eq!(matrix_of(&eliminated.steps().unwrap()), matrix);
        }
        if wires > 100 {
            continue;
        }
        let mut descent = Descent::new(whole, &[], false, &mut random);
        let mut state = Descended::NotYet;
        while matches!(state, Descended::NotYet) {
            state = descent.advance(&mut random);
        }
        if let Descended::To(steps) = state {
            assert_eq!(matrix_of(&steps), matrix);
            descended += 1;
        }
    }
    assert!(descended >= 3);
}

#[test]
fn the_search_counts_the_layers_as_the_kernel_does() {
    let mut random = Random::new(2, 0);
    let unlimited = Layers {
        limit: None,
        aim: None,
    };
    for wires in 2..40 {
        let candidate = unlimited.judge(random_steps(wires, 50, &mut random));
        let by_kernel = candidate.steps.circuit().wires().unwrap();
        assert_eq!(by_kernel.layers, candidate.layers() as usize);
    }
}
