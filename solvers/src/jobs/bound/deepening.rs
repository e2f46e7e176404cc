//! Spends the budget of `bound` on one more helper at a time, for the leg where that pays most.
//!
//! Each helper costs some tens of times what the last one did, so a step is estimated before it is
//! taken. The kernel has to run every refutation anyway. So it goes first, and the solver follows
//! only where the kernel has met a program.

use std::time::{Duration, Instant};

use fewadds_certificates::limits::{STEPS_PER_SECOND, Work};
use fewadds_certificates::{Basis, Leg, Rejection, Verified};

use super::{Bounds, LegState, Proved};
use crate::support::clock::Clock;
use crate::support::failure::Failure;
use crate::support::plan::Plan;
use crate::support::run::Run;
use crate::support::tuning::bounds::{LEAST_GROWTH, MOST_OVERRUN, QUICK_SHARE, SAVE_INTERVAL};

/// The proof of more helpers for one leg mod one prime.
#[derive(Clone, Copy)]
struct Task {
    leg: usize,
    prime_index: usize,
    helpers: usize,
    /// About the steps that it takes.
    work: u64,
    /// The additions between the leg's bound and its program.
    gap: usize,
    /// Whether it checks what the input states.
    is_stated: bool,
}

/// The work that is left, by the steps of the budget and by the time at the pace so far.
struct Allowance<'a> {
    clock: &'a Clock,
    spent: u64,
    took: Duration,
    threads: usize,
}

impl Allowance<'_> {
    fn steps_per_second(&self) -> f64 {
        // The usual pace counts for one second of what is measured.
        let usual = STEPS_PER_SECOND as f64 * self.threads as f64;
        (usual + self.spent as f64) / (1.0 + self.took.as_secs_f64())
    }

    fn steps_left(&self) -> u64 {
        self.clock.steps_left().saturating_sub(self.spent)
    }

    fn left(&self) -> f64 {
        let by_time = self.clock.time_left().map_or(f64::INFINITY, |time| {
            time.as_secs_f64() * self.steps_per_second()
        });
        by_time.min(self.steps_left() as f64)
    }

    fn time_for(&self, task: &Task) -> Duration {
        Duration::from_secs_f64(task.work as f64 / self.steps_per_second())
    }
}

/// Of the tasks that may fit: a check of what is stated, else a quick one, else the one nearest to
/// closing its leg.
fn choose(tasks: &[Task], left: f64) -> Option<Task> {
    let fitting = || tasks.iter().filter(|task| task.work as f64 <= left);
    let cheapest = tasks.iter().min_by_key(|task| task.work)?;
    if let Some(stated) = fitting()
        .filter(|task| task.is_stated)
        .min_by_key(|task| task.work)
    {
        return Some(*stated);
    }
    if cheapest.work as f64 <= QUICK_SHARE * left {
        return Some(*cheapest);
    }
    let nearest = fitting().min_by_key(|task| (task.gap, task.work));
    // An estimate may be too high.
    let is_worth_a_try = cheapest.work as f64 <= MOST_OVERRUN * left;
    nearest.copied().or(is_worth_a_try.then_some(*cheapest))
}

impl Bounds<'_> {
    /// The next step for each leg and prime that can get further.
    fn tasks(&mut self, plan: &Plan) -> Vec<Task> {
        let mut tasks = Vec::new();
        for (leg, state) in self.legs.iter_mut().enumerate() {
            let additions = plan.legs[leg].core.additions();
            let gap = additions.saturating_sub(state.floor());
            for prime_index in 0..state.primes.len() {
                let is_worth_trying = state.is_worth_trying(prime_index, additions);
                let modular = &mut state.primes[prime_index];
                let mut task = Task {
                    leg,
                    prime_index,
                    helpers: modular.proved.helpers + 1,
                    work: 0,
                    gap,
                    is_stated: false,
                };
                if modular.is_stuck {
                    continue;
                }
                if let Some(stated) = modular.unchecked(additions) {
                    tasks.push(Task {
                        helpers: stated.helpers,
                        work: stated.work,
                        is_stated: true,
                        ..task
                    });
                } else if is_worth_trying {
                    if modular.next_work.is_none() {
                        let solver = modular.solver(state.matrix, plan.basis);
                        modular.next_work =
                            solver.and_then(|solver| solver.estimate(modular.proved.helpers));
                    }
                    let Some(estimate) = modular.next_work else {
                        continue;
                    };
                    task.work = estimate.max(LEAST_GROWTH * modular.last_work);
                    tasks.push(task);
                }
            }
        }
        tasks
    }

    /// Takes one step. It ends with more helpers proved, or with no further task for that leg and
    /// prime.
    fn take(&mut self, task: Task, plan: &mut Plan, allowance: &mut Allowance, run: &Run) {
        let clock = allowance.clock;
        let state = &mut self.legs[task.leg];
        let program = &mut plan.legs[task.leg];
        let for_solver = clock.with_steps(allowance.steps_left());
        // Tells whether the solver has found a program with fewer helpers than the task would
        // prove.
        let mut adopts_program = |state: &mut LegState| {
            let levels = task.helpers - 1..task.helpers;
            let solved = state.solve(
                task.prime_index,
                levels,
                plan.basis,
                &for_solver,
                run.threads,
            );
            let Some(found) = solved.and_then(|solved| solved.program) else {
                return false;
            };
            state.adopt(
                task.prime_index,
                found,
                program,
                plan.ring,
                run.criteria.cost,
            );
            true
        };
        // The kernel's search for generators is slow to find them.
        if plan.basis == Basis::Free && !task.is_stated && adopts_program(state) {
            return;
        }

        let start = Instant::now();
        let mut work = clock.limiting(Work::new(allowance.steps_left()).on_threads(run.threads));
        let modular = &mut state.primes[task.prime_index];
        let checked = self
            .refutations
            .check(&modular.required, task.helpers, &mut work);
        allowance.spent += allowance.steps_left() - work.left();
        allowance.took += start.elapsed();
        modular.next_work = None;
        match checked {
            Ok(steps) => {
                modular.proved = Proved::by_exhaustion(task.helpers);
                modular.last_work = steps;
            }
            Err(Rejection::BadEvidence(_)) if task.is_stated => {
                modular.stated = None;
                run.observer.note(&format!(
                    "the bound that the input states for {} is false",
                    Leg::ALL[task.leg]
                ));
            }
            Err(rejection) => {
                modular.is_stuck = true;
                if matches!(rejection, Rejection::BadEvidence(_)) {
                    adopts_program(state);
                }
            }
        }
    }

    /// Proves what the clock allows, whose steps are units of work. The observer gets each bound
    /// that took long, in a program that `certify` makes of the plan.
    pub fn deepen(
        &mut self,
        plan: &mut Plan,
        clock: &Clock,
        run: &Run,
        certify: impl Fn(&Plan) -> Result<Verified, Failure>,
    ) -> Result<(), Failure> {
        // What an earlier and shorter clock has cut off may fit now.
        for modular in self.legs.iter_mut().flat_map(|state| &mut state.primes) {
            modular.is_stuck = false;
        }
        let mut tasks = self.tasks(plan);
        if tasks.is_empty() {
            return Ok(());
        }
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let mut allowance = Allowance {
            clock,
            spent: 0,
            took: Duration::ZERO,
            threads: run.threads.min(cores),
        };
        let mut last_shown = Instant::now();
        while !clock.expired()
            && let Some(task) = choose(&tasks, allowance.left())
        {
            let expected = allowance.time_for(&task);
            if last_shown.elapsed() + expected > SAVE_INTERVAL {
                run.observer
                    .improved(&self.attach(certify(plan)?, &(), run.threads)?);
                last_shown = Instant::now();
            }
            let required = &self.legs[task.leg].primes[task.prime_index].required;
            run.observer.proving(
                Leg::ALL[task.leg],
                required.additions(task.helpers),
                expected,
            );
            self.take(task, plan, &mut allowance, run);
            tasks = self.tasks(plan);
        }
        if allowance.took > SAVE_INTERVAL {
            run.observer
                .improved(&self.attach(certify(plan)?, &(), run.threads)?);
        }
        Ok(())
    }
}
