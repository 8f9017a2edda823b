//! The engine gives the plain model's answers at the plain model's steps, and runs projections in the same order.

use fastrand::Rng;
use kanren::Outcome;
use kanren_tests::model::{self, Trace};
use kanren_tests::on_stack;
use kanren_tests::programs::{Generator, Loaded};

#[test]
fn pure_programs() {
    check(0..500, false, false);
}

#[test]
fn programs_with_constraints() {
    check(1000..1500, true, false);
}

#[test]
fn programs_with_committed_choice_and_projection() {
    check(2000..2500, false, true);
}

fn check(seeds: std::ops::Range<u64>, constraints: bool, impure: bool) {
    let (mut compared, mut answers) = (0, 0);
    for seed in seeds.clone() {
        let (program, steps) = (Generator::program(seed, constraints, impure), if seed % 8 == 0 { 2500 } else { 300 });
        on_stack(256 << 20, || {
            let Some(expected) = model::trace(&program, steps) else { return };
            for loaded in [true, false].map(|compiled| Loaded::new(&program, compiled)) {
                assert_eq!(step_by_step(&loaded, steps), expected, "seed {seed}");
                in_batches(&loaded, steps, &expected, seed);
            }
            (compared, answers) = (compared + 1, answers + expected.answers.len());
        });
    }
    assert!(2 * compared > seeds.count() && answers > 5000, "only {compared} programs and {answers} answers");
}

fn step_by_step(loaded: &Loaded, steps: u64) -> Trace {
    let (mut query, mut trace) = (loaded.query(), Trace::default());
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

/// With a large budget the engine runs ahead, which must not show in the answers or in the projections.
fn in_batches(loaded: &Loaded, steps: u64, expected: &Trace, seed: u64) {
    let (mut query, mut now) = (loaded.query(), 0);
    let mut rng = Rng::with_seed(seed);
    for (step, term) in &expected.answers {
        let budget = if rng.u8(..8) == 0 { step - now } else { u64::MAX };
        let Outcome::Answer(answer) = query.next_within(budget) else { panic!("seed {seed}: no answer at {step}") };
        assert_eq!(answer.term().to_string(), *term, "seed {seed}");
        now = *step;
    }
    let last = if expected.end.is_some() { Outcome::Finished } else { Outcome::OutOfSteps };
    assert_eq!(query.next_within(steps - now), last, "seed {seed}");
    assert_eq!(std::mem::take(&mut *loaded.log.lock().unwrap()), expected.log, "seed {seed}");
}
