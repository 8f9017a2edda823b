//! The engine gives the plain model's answers at the plain model's steps, and runs projections in the same order.

use std::time::Duration;

use fastrand::Rng;
use kanren::{Outcome, Query};
use kanren_tests::model::{self, Trace};
use kanren_tests::on_stack;
use kanren_tests::programs::{Generator, Loaded, Program};

#[test]
fn pure_programs() {
    check(0..500, 300, |seed| Generator::program(seed, false, false));
}

#[test]
fn programs_with_constraints() {
    check(1000..1500, 300, |seed| Generator::program(seed, true, false));
}

#[test]
fn programs_with_committed_choice_and_projection() {
    check(2000..2500, 300, |seed| Generator::program(seed, false, true));
}

#[test]
fn large_tables() {
    check(3000..3120, 2000, Generator::table_program);
}

#[test]
fn wide_scopes_and_dead_bindings() {
    check(4000..4250, 300, Generator::wide_program);
}

fn check(seeds: std::ops::Range<u64>, steps: u64, program: fn(u64) -> Program) {
    let (mut compared, mut answers, mut cramped) = (0, 0, 0);
    for seed in seeds.clone() {
        let (program, steps) = (program(seed), if seed % 8 == 0 { 2500 } else { steps });
        on_stack(256 << 20, || {
            let Some((expected, calls)) = model::trace(&program, steps) else { return };
            for loaded in [true, false].map(|compiled| Loaded::new(&program, compiled)) {
                assert_eq!(step_by_step(&loaded, &mut loaded.query(), steps), expected, "seed {seed}");
                in_batches(&loaded, steps, &expected, seed);
                cramped += in_little_memory(&loaded, &expected, seed);

                let mut query = loaded.query().profiled();
                assert_eq!(step_by_step(&loaded, &mut query, steps), expected, "seed {seed}");
                for (name, calls) in (0..).zip(calls).filter_map(|(index, calls)| Some((loaded.name(index)?, calls))) {
                    assert_eq!(query.profile().calls(name), calls, "seed {seed}: calls of {name}");
                }
            }
            (compared, answers) = (compared + 1, answers + expected.answers.len());
        });
    }
    assert!(2 * compared > seeds.count() && answers > 2000, "only {compared} programs and {answers} answers");
    assert!(2 * cramped > answers, "only {cramped} answers in little memory, of twice {answers}");
}

fn step_by_step(loaded: &Loaded, query: &mut Query, steps: u64) -> Trace {
    let mut trace = Trace::default();
    for step in 1..=steps {
        let mut outcome = query.next_within(1);
        if let Outcome::Answer(answer) = outcome {
            trace.answers.push((step, answer.term().to_string()));
            outcome = query.next_within(0);
        }
        if outcome == Outcome::Finished {
            trace.end = Some(step);
            break;
        }
    }
    trace.log = std::mem::take(&mut loaded.log.lock().unwrap());
    trace
}

/// With a large budget the engine runs ahead, which must not show in the answers or in the projections. Nor must a
/// deadline, which here stops it at every look at the clock.
fn in_batches(loaded: &Loaded, steps: u64, expected: &Trace, seed: u64) {
    let (mut query, mut rng) = (loaded.query(), Rng::with_seed(seed));
    for (step, term) in &expected.answers {
        let mut outcome = Outcome::OutOfTime;
        while outcome == Outcome::OutOfTime {
            outcome = match rng.u8(..8) {
                0 => query.next_within(step - query.steps()),
                _ if seed.is_multiple_of(3) => query.next_for(Duration::ZERO),
                _ => query.next_within(u64::MAX),
            };
        }
        let Outcome::Answer(answer) = outcome else { panic!("seed {seed}: no answer at {step}") };
        assert_eq!((query.steps(), &answer.term().to_string()), (*step, term), "seed {seed}");
    }
    let last = if expected.end.is_some() { Outcome::Finished } else { Outcome::OutOfSteps };
    assert_eq!(query.next_within(steps - query.steps()), last, "seed {seed}");
    assert_eq!(std::mem::take(&mut *loaded.log.lock().unwrap()), expected.log, "seed {seed}");
}

/// A low limit makes the engine collect garbage and dead bindings all the time. Returns the answers that fit.
fn in_little_memory(loaded: &Loaded, expected: &Trace, seed: u64) -> usize {
    let mut query = loaded.query().with_memory_limit(50_000 << (seed % 4));
    let fits = |(step, term): &&(u64, String)| match query.next_within(u64::MAX) {
        Outcome::Answer(answer) => {
            assert_eq!((query.steps(), &answer.term().to_string()), (*step, term), "seed {seed}");
            true
        }
        outcome => {
            assert_eq!(outcome, Outcome::OutOfMemory, "seed {seed}");
            false
        }
    };
    let count = expected.answers.iter().take_while(fits).count();
    assert!(expected.log.starts_with(&std::mem::take(&mut *loaded.log.lock().unwrap())), "seed {seed}");
    count
}
