//! Runs a scheme recursively on exact matrices, and counts what it does: the paper's two theorems.
//!
//! A matrix is padded and stored block by block at every level, so each block is one slice. In a
//! free basis the basis changes run recursively before and after the core's recursion.

use fewadds_certificates::{
    Circuit, Form, Gate, Leg, LegProgram, Matrix, Number, Ring, Shape, Signed, Verified,
};
use fewadds_readers::{Error, Result};
use rand::{Rng, SeedableRng};

use crate::job::{Multiplication, Operations};

/// Most entries in a padded matrix, and most operations in a run.
const MAX_PADDED_ENTRIES: u128 = 1 << 22;
const MAX_OPERATIONS: u128 = 10_000_000_000;

/// Two square matrices of integers from −99 to 99.
pub(crate) fn random_factors(size: usize, seed: u64) -> Result<[Matrix; 2]> {
    if size == 0 || (size as u128).pow(2) > MAX_PADDED_ENTRIES {
        return Err(Error::unusable(format!(
            "the size must be from 1 to {}",
            MAX_PADDED_ENTRIES.isqrt()
        )));
    }
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut row = || {
        Form::from_terms((0..size).map(|column| (column, random.random_range(-99..=99_i64).into())))
    };
    Ok([(); 2].map(|()| Matrix {
        columns: size,
        rows: (0..size).map(|_| row()).collect(),
    }))
}

/// Multiplies `a` by `b` with the program of `verified`.
pub(crate) fn multiply(
    verified: &Verified,
    [a, b]: &[Matrix; 2],
) -> Result<(Multiplication, Matrix)> {
    let shape = verified.spec().shape().ok_or_else(|| {
        Error::unusable(format!(
            "a program for {} multiplies no matrices",
            verified.spec()
        ))
    })?;
    if a.columns != b.rows.len() {
        return Err(Error::unusable(format!(
            "A has {} columns and B has {} rows",
            a.columns,
            b.rows.len()
        )));
    }
    if verified.ring() == Ring::F2
        && a.entries()
            .chain(b.entries())
            .any(|entry| entry.parity().is_none())
    {
        return Err(Error::unusable(
            "the scheme is over F2, and an entry has no value mod 2",
        ));
    }
    let size = [a.rows.len(), a.columns, b.columns];
    let covers = |levels: &u32| {
        shape
            .dimensions()
            .iter()
            .zip(size)
            .all(|(side, needed)| side.saturating_pow(*levels) >= needed)
    };
    let levels = (0..32).find(covers).ok_or_else(|| {
        Error::unusable(format!(
            "no power of the shape {shape} covers these matrices"
        ))
    })?;
    let too_large = || {
        Error::unusable(format!(
            "past the limit of {MAX_PADDED_ENTRIES} entries in a padded matrix, or {MAX_OPERATIONS} operations"
        ))
    };
    if Leg::ALL
        .iter()
        .any(|&leg| (shape.entries(leg) as u128).saturating_pow(levels) > MAX_PADDED_ENTRIES)
    {
        return Err(too_large());
    }
    let formula = formula(verified, shape, levels)
        .filter(|formula| formula.multiplications + formula.additions <= MAX_OPERATIONS)
        .ok_or_else(too_large)?;
    let programs = Leg::ALL.map(|leg| verified.leg_program(leg));
    let mut counted = Operations::default();
    let [left, right] = [(a, Leg::U), (b, Leg::V)].map(|(matrix, leg)| {
        let mut blocks = vec![Number::ZERO; shape.entries(leg).pow(levels)];
        for (row, form) in matrix.rows.iter().enumerate() {
            for (column, entry) in form.terms() {
                blocks[position(shape.sides(leg), levels, row, *column)] = entry.clone();
            }
        }
        change_basis(&programs[leg as usize], blocks, levels, &mut counted)
    });
    let blocks = recurse(&programs, &left, &right, levels, &mut counted);
    let blocks = change_basis(&programs[2], blocks, levels, &mut counted);
    let row = |row| {
        Form::from_terms((0..b.columns).map(|column| {
            (
                column,
                blocks[position(shape.sides(Leg::W), levels, row, column)].clone(),
            )
        }))
    };
    let in_ring = |matrix: Matrix| {
        if verified.ring() == Ring::F2 {
            matrix.mod_two()
        } else {
            matrix
        }
    };
    let product = in_ring(Matrix {
        columns: b.columns,
        rows: (0..size[0]).map(row).collect(),
    });
    let exact = product == in_ring(plain_product(a, b));
    let padded_size = shape.dimensions().map(|side| side.pow(levels));
    Ok((
        Multiplication {
            size,
            padded_size,
            levels,
            exact,
            counted,
            formula,
        },
        product,
    ))
}

/// Theorem 1 for each leg: α·(rˡ − eˡ)/(r − e) additions, where its matrix has e entries. Theorem
/// 2: β·l·eˡ⁻¹.
fn formula(verified: &Verified, shape: Shape, levels: u32) -> Option<Operations> {
    let rank = verified.counts().rank as u128;
    let mut total = Operations {
        multiplications: rank
            .checked_pow(levels)
            .filter(|&count| count <= MAX_OPERATIONS)?,
        ..Operations::default()
    };
    for leg in Leg::ALL {
        let entries = shape.entries(leg) as u128;
        let level_by_level = u128::from(levels) * entries.pow(levels.saturating_sub(1));
        let runs = (total.multiplications - entries.pow(levels))
            .checked_div(rank - entries)
            .unwrap_or(level_by_level);
        total.additions += verified.core_tally(leg).additions as u128 * runs;
        total.basis_additions += verified.basis_tally(leg).additions as u128 * level_by_level;
    }
    Some(total)
}

/// Where an entry stands when each level stores its blocks row by row.
fn position((rows, columns): (usize, usize), levels: u32, row: usize, column: usize) -> usize {
    let block =
        |level: u32| row / rows.pow(level) % rows * columns + column / columns.pow(level) % columns;
    (0..levels).rev().fold(0, |position, level| {
        position * rows * columns + block(level)
    })
}

fn plain_product(a: &Matrix, b: &Matrix) -> Matrix {
    let row = |row: &Form| {
        row.terms()
            .iter()
            .fold(Form::default(), |sum, (inner, entry)| {
                sum.plus(&b.rows[*inner].scaled(entry))
            })
    };
    Matrix {
        columns: b.columns,
        rows: a.rows.iter().map(row).collect(),
    }
}

/// Runs `circuit` on the equal blocks of `values`, and adds its additions of entries to
/// `additions`.
fn apply(circuit: &Circuit, mut values: Vec<Number>, additions: &mut u128) -> Vec<Number> {
    let block = values.len() / circuit.inputs;
    values.reserve(block * circuit.gates.len());
    let entry = |values: &[Number], x: &Signed, index: usize| {
        let entry = &values[x.value.0 * block + index];
        if x.negative { -entry } else { entry.clone() }
    };
    for (gate, index) in circuit
        .gates
        .iter()
        .flat_map(|gate| (0..block).map(move |index| (gate, index)))
    {
        values.push(match gate {
            Gate::Sum(x, y) => {
                *additions += 1;
                &entry(&values, x, index) + &entry(&values, y, index)
            }
            Gate::Scale(constant, x) => constant * &values[x.0 * block + index],
        });
    }
    let mut outputs = Vec::with_capacity(block * circuit.outputs.len());
    for output in &circuit.outputs {
        outputs.extend((0..block).map(|index| {
            output
                .as_ref()
                .map_or(Number::ZERO, |x| entry(&values, x, index))
        }));
    }
    outputs
}

fn change_basis(
    program: &LegProgram,
    blocks: Vec<Number>,
    levels: u32,
    counted: &mut Operations,
) -> Vec<Number> {
    let Some(basis) = &program.basis else {
        return blocks;
    };
    if levels == 0 {
        return blocks;
    }
    let changed = blocks
        .chunks(blocks.len() / basis.inputs)
        .flat_map(|block| change_basis(program, block.to_vec(), levels - 1, counted))
        .collect();
    apply(basis, changed, &mut counted.basis_additions)
}

fn recurse(
    programs: &[LegProgram; 3],
    a: &[Number],
    b: &[Number],
    levels: u32,
    counted: &mut Operations,
) -> Vec<Number> {
    let rank = programs[2].core.inputs;
    if levels == 0 {
        counted.multiplications += 1;
        return vec![&a[0] * &b[0]];
    }
    let left = apply(&programs[0].core, a.to_vec(), &mut counted.additions);
    let right = apply(&programs[1].core, b.to_vec(), &mut counted.additions);
    let factors = left
        .chunks(left.len() / rank)
        .zip(right.chunks(right.len() / rank));
    let products = factors
        .flat_map(|(x, y)| recurse(programs, x, y, levels - 1, counted))
        .collect();
    apply(&programs[2].core, products, &mut counted.additions)
}
