//! The paper's random basis search for one leg: many bases, and greedy potential over F2 in each.
//!
//! The bases come in chunks with a random stream each, and are ranked by their count and then
//! their number, so the outcome does not depend on how the chunks fall to the threads.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use fewadds_certificates::{Circuit, Form, Leg, LegProgram, Matrix, Number, Ring};
use rustc_hash::FxHashSet;

use super::draw::{Sampler, draw_by_rejection};
use super::lanes::{InstructionSet, MAX_COLUMNS, PotentialCounter};
use super::whole::WholeSampler;
use super::{Alpha, Draw, PotentialOptions, tall_circuit};
use crate::methods::exact::rows_mod;
use crate::support::bit_row::{BitRow, ones};
use crate::support::budget::for_each_worker;
use crate::support::clock::Clock;
use crate::support::linear::solve;
use crate::support::random::Random;
use crate::support::run::Run;
use crate::support::tuning::bases::{CHUNK, CHUNKS_PER_THREAD, KEPT};

/// A basis: each new column of the leg is the sum of these old ones.
#[derive(Clone)]
pub(super) struct Ranked {
    additions: usize,
    columns: Vec<BitRow>,
}

impl Ranked {
    /// The tall F2 program that greedy potential makes in this basis.
    pub fn program(
        &self,
        matrix: &Matrix,
        leg: Leg,
        alpha: Alpha,
        clock: &Clock,
    ) -> Option<LegProgram> {
        let change = change_matrix(&self.columns);
        let inverse = solve(
            &change,
            &Circuit::identity(change.columns).matrix(),
            Ring::F2,
        )?;
        Some(LegProgram {
            basis: Some(Circuit::naive(&inverse)),
            core: tall_circuit(&product(matrix, &change), leg, alpha, clock),
        })
    }
}

fn fingerprint(columns: &[BitRow]) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(columns)
}

fn change_matrix(columns: &[BitRow]) -> Matrix {
    let rows = columns
        .iter()
        .map(|column| Form::from_terms(column.ones().map(|old| (old, Number::ONE))));
    Matrix {
        columns: columns.len(),
        rows: rows.collect(),
    }
    .transposed()
}

fn product(left: &Matrix, right: &Matrix) -> Matrix {
    let row = |row: &Form| {
        Form::from_terms(
            row.terms()
                .iter()
                .flat_map(|term| right.rows[term.0].terms().iter().cloned()),
        )
        .mod_two()
    };
    Matrix {
        columns: right.columns,
        rows: left.rows.iter().map(row).collect(),
    }
}

/// The identity and the best random bases for the F2 leg `matrix`, best first.
pub(super) fn rank_bases(
    matrix: &Matrix,
    leg: Leg,
    options: &PotentialOptions,
    draw: Draw,
    clock: &Clock,
    run: &mut Run,
) -> Vec<Ranked> {
    let seed = run.random.word();
    let bases = options.bases.min(clock.steps_left());
    let size = matrix.columns;
    let judge = Judge {
        matrix,
        leg,
        options,
        draw,
        clock,
    };
    let identity: Vec<BitRow> = (0..size)
        .map(|column| BitRow::new(size, [column]))
        .collect();
    let mut ranked = vec![Ranked {
        additions: judge.additions(&identity),
        columns: identity,
    }];
    // A repeat cannot win, and would only crowd out others.
    let mut seen = FxHashSet::from_iter([fingerprint(&ranked[0].columns)]);
    let mut chunks = 0..bases.div_ceil(CHUNK);
    while !chunks.is_empty() && !clock.expired() {
        let to_beat = ranked
            .get(KEPT - 1)
            .map_or(usize::MAX, |last| last.additions);
        let mut batch: Vec<(u64, Vec<Ranked>, u64)> = chunks
            .by_ref()
            .take(CHUNKS_PER_THREAD * run.threads)
            .map(|chunk| (chunk, Vec::new(), 0))
            .collect();
        for_each_worker(&mut batch, run.threads, |(chunk, found, tried)| {
            *tried = judge.try_bases(
                CHUNK.min(bases - *chunk * CHUNK),
                to_beat,
                &mut Random::new(seed, *chunk),
                found,
            );
        });
        for (_, found, tried) in batch {
            let is_new =
                |basis: &Ranked| draw == Draw::Stepwise || seen.insert(fingerprint(&basis.columns));
            ranked.extend(found.into_iter().filter(is_new));
            run.steps += tried;
        }
        // The sort is stable, so equal counts stay in the order in which they were drawn.
        ranked.sort_by_key(|basis| basis.additions);
        ranked.truncate(KEPT);
        run.observer.stepped(run.steps);
    }
    ranked
}

struct Judge<'a> {
    matrix: &'a Matrix,
    leg: Leg,
    options: &'a PotentialOptions,
    draw: Draw,
    clock: &'a Clock,
}

impl Judge<'_> {
    /// The additions of the leg as it runs, which for W is wide.
    fn additions(&self, columns: &[BitRow]) -> usize {
        let changed = product(self.matrix, &change_matrix(columns));
        let as_run = if self.leg == Leg::W {
            changed.transposed()
        } else {
            changed
        };
        super::greedy::within(&as_run, self.options.alpha, self.clock).additions()
    }

    /// Draws `count` bases, keeps those below `to_beat`, and returns how many it got to.
    fn try_bases(
        &self,
        count: u64,
        to_beat: usize,
        random: &mut Random,
        found: &mut Vec<Ranked>,
    ) -> u64 {
        let size = self.matrix.columns;
        let rows = self.matrix.rows.len();
        let fits = size <= 64 && rows <= if self.leg == Leg::W { MAX_COLUMNS } else { 64 };
        let as_columns = |vectors: &[u64]| {
            vectors
                .iter()
                .map(|&vector| BitRow::new(size, ones(vector)))
                .collect()
        };
        let rho = self.options.rho;
        let short = size.min(64);
        let mut stepwise = Sampler::new(short, rho);
        let mut whole = WholeSampler::new(short, rho);
        let mut vectors = vec![0; short];
        // The whole matrix is as likely as its transpose, so its rows serve as the columns of G·B
        // too.
        let mut draw = |vectors: &mut [u64], random: &mut Random| match self.draw {
            Draw::Whole => whole.draw(vectors, random, self.clock),
            Draw::Stepwise => {
                stepwise.draw(vectors, random);
                true
            }
        };
        if !fits {
            let draws = (0..count)
                .take_while(|_| !self.clock.expired())
                .map_while(|_| {
                    if self.draw == Draw::Whole && size <= 64 {
                        draw(&mut vectors, random).then(|| as_columns(&vectors))
                    } else {
                        Some(draw_by_rejection(size, rho, random))
                    }
                });
            let judged = draws.map(|columns: Vec<BitRow>| Ranked {
                additions: self.additions(&columns),
                columns,
            });
            return judged
                .map(|basis| found.extend(Some(basis).filter(|basis| basis.additions < to_beat)))
                .count() as u64;
        }
        // The words of the kernel's columns: those of the tall leg, or for W its rows.
        let old = if self.leg == Leg::W {
            rows_mod::<u64>(self.matrix)
        } else {
            rows_mod::<u64>(&self.matrix.transposed())
        }
        .unwrap_or_default();
        let mut counter = PotentialCounter::new(self.options.alpha, InstructionSet::best());
        let mut spread = vec![0; size];
        let mut new = old.clone();
        for tried in 0..count {
            if (tried % 64 == 0 && self.clock.expired()) || !draw(&mut vectors, random) {
                return tried;
            }
            let combine = |words: &[u64], selection: u64| {
                ones(selection).fold(0, |sum, index| sum ^ words[index])
            };
            if self.leg == Leg::W {
                spread.fill(0);
                for (column, &vector) in vectors.iter().enumerate() {
                    for index in ones(vector) {
                        spread[index] |= 1 << column;
                    }
                }
                for (new, &row) in new.iter_mut().zip(&old) {
                    *new = combine(&spread, row);
                }
            } else {
                for (new, &vector) in new.iter_mut().zip(&vectors) {
                    *new = combine(&old, vector);
                }
            }
            let additions = counter.additions(&new);
            if additions < to_beat {
                found.push(Ranked {
                    additions,
                    columns: as_columns(&vectors),
                });
            }
        }
        count
    }
}
