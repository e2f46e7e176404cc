//! `optimize` and `best` lose to no trick that a user could play on them by hand.

use fewadds::command::{Best, Optimize, Verify};
use fewadds::options::Cost;
use fewadds::program::{Matrix, Ring, Shape};
use fewadds::{Budget, InputSource, Job, Verified};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn job(steps: u64) -> Job<'static> {
    let mut job = Job::default();
    job.budget = Budget::of_steps(steps);
    job.threads = Some(2);
    job
}

fn checked(matrix: &Matrix, ring: Ring) -> Verified {
    let mut job = Job::default();
    job.reading.ring = Some(ring);
    let input = InputSource::text("matrix", matrix.to_text().join("\n"));
    job.run(Verify::new(input)).unwrap().program
}

fn additions(matrix: &Matrix, ring: Ring, steps: u64) -> usize {
    let best = job(steps).run(Optimize::new(&checked(matrix, ring)));
    best.unwrap().program.counts().additions
}

fn random_rows(rows: usize, columns: usize, entries: &[i64]) -> Vec<Vec<i64>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut entry = || entries[random.random_range(0..entries.len())];
    (0..rows)
        .map(|_| (0..columns).map(|_| entry()).collect())
        .collect()
}

const TERNARY_RINGS: [(Ring, &[i64]); 2] = [(Ring::F2, &[0, 1]), (Ring::Z, &[-1, 0, 1])];

#[test]
fn a_wide_matrix_does_as_well_as_its_transpose() {
    for (ring, entries) in TERNARY_RINGS {
        let tall = Matrix::from_integers(&random_rows(120, 16, entries));
        let by_hand = additions(&tall, ring, 50_000) + 120 - 16;
        assert!(additions(&tall.transposed(), ring, 50_000) <= by_hand + by_hand / 50);
    }
}

#[test]
fn equal_blocks_cost_what_one_does_each() {
    for (ring, entries) in TERNARY_RINGS {
        let block = random_rows(14, 12, entries);
        let mut interleaved = vec![[0; 12 * 5]; 14 * 5];
        for (row, entries) in interleaved.iter_mut().enumerate() {
            for (column, &entry) in block[row / 5].iter().enumerate() {
                entries[5 * column + row % 5] = entry;
            }
        }
        let one = additions(&Matrix::from_integers(&block), ring, 30_000);
        assert_eq!(
            additions(&Matrix::from_integers(&interleaved), ring, 30_000),
            5 * one
        );
    }
}

#[test]
fn a_multiple_of_a_column_costs_one_addition() {
    let rows = random_rows(16, 10, &[-1, 0, 1]);
    let doubled = |row: &Vec<i64>| [row.clone(), row.iter().map(|x| -3 * x).collect()].concat();
    let wider: Vec<Vec<i64>> = rows.iter().map(doubled).collect();
    let narrow = additions(&Matrix::from_integers(&rows), Ring::Z, 30_000);
    assert!(additions(&Matrix::from_integers(&wider), Ring::Z, 30_000) <= narrow + 10);
}

#[test]
fn prefix_sums_in_any_order_get_sklanskys_count_at_the_least_depth() {
    let row = |length: usize| {
        (0..128)
            .map(|column| i64::from(column * 37 % 128 < length))
            .collect()
    };
    let rows: Vec<Vec<i64>> = (1..=128).map(row).collect();
    let mut optimize = Optimize::new(&checked(&Matrix::from_integers(&rows), Ring::F2));
    optimize.max_depth = Some(7);
    let best = job(1_000).run(optimize).unwrap().program;
    assert_eq!(best.depth(), 7);
    assert!(best.counts().additions <= 64 * 7);
}

#[test]
fn the_transform_of_libjpeg_gets_the_operations_of_its_own_program() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/fixtures/cases/search/dct8.txt"
    );
    let mut optimize = Optimize::new(path);
    optimize.cost = Cost::Operations;
    assert_eq!(
        job(1_000).run(optimize).unwrap().report.operations,
        Some(44)
    );
}

#[test]
fn a_tensor_product_is_cut_after_its_basis_change() {
    let best = Best::new(Shape::new(10, 10, 10).unwrap());
    assert!(Job::default().run(best).unwrap().report.additions <= Some(2397));
}

#[test]
fn a_search_gains_little_on_a_composed_program() {
    let best = Best::new(Shape::new(6, 9, 10).unwrap());
    let composed = Job::default().run(best.clone()).unwrap().program;
    let before = composed.counts().additions;
    let after = job(100_000).run(Optimize::new(&composed)).unwrap().program;
    assert!(before - after.counts().additions <= before / 100);

    let mut alone = Job::default();
    alone.threads = Some(1);
    assert_eq!(
        alone.run(best).unwrap().program.program(),
        composed.program()
    );
}
