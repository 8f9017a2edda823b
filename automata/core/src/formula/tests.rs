//! A table is refused on the word of `periodic`, `cone` and `carries`, so their counts are held to machines that are built.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::conjunct::{Condition, Setting};
use super::{Formula, Source, Step, carries, cone, periodic};

/// The count for a chain of comparisons, and the states of its machine.
fn proved_and_built(text: &str, count: impl Fn(&[&Condition]) -> usize) -> (usize, usize) {
    let formula = Formula::parse(&Source { text, ..Source::default() }, &[], None).unwrap();
    let setting = Setting { base: 2, unknowns: &formula.unknowns };
    let conditions = formula.steps.iter().filter_map(|(step, _)| match step {
        Step::Compare(it) => Some(Condition::new(setting, it.constraint.clone(), it.is_negated).unwrap()),
        _ => None,
    });
    let conditions: Vec<_> = conditions.collect();
    (count(&Vec::from_iter(&conditions)), formula.read(2).unwrap().machine.states())
}

#[test]
fn a_window_with_an_odd_period_is_counted_exactly() {
    for period in (3..60).step_by(2) {
        for width in 1..period {
            let (proved, built) = proved_and_built(&format!("n % {period} < {width}"), periodic::least_states);
            assert_eq!(proved, built, "n % {period} < {width}");
        }
    }
}

#[test]
fn windows_have_the_states_that_are_proved() {
    let (mut rng, mut close) = (Rng::with_seed(41), 0);
    for _ in 0..1000 {
        let conditions = (0..rng.u8(1..=3)).map(|_| {
            let (period, operator) = (rng.u32(2..16) << rng.u32(..3), ["==", "!=", "<", ">"][rng.usize(..4)]);
            match rng.u8(..8) {
                0 => format!("n {operator} {}", rng.u32(..1 << 30) >> rng.u32(..30)),
                1 => format!("n / {} % 5 {operator} 2", rng.u32(1..9)),
                _ => format!("({} * n + 5) % {period} {operator} {}", rng.i32(-3..6), rng.u32(..period)),
            }
        });
        let text = Vec::from_iter(conditions).join(" && ");
        let (proved, built) = proved_and_built(&text, periodic::least_states);
        assert!(proved <= built, "{text}");
        close += usize::from(2 * proved > built);
    }
    assert!(close > 100, "{close}");
}

#[test]
fn shares_are_counted_closely() {
    let text = "2 * (a + b + c) <= 13 * a && 3 * (a + b + c) <= 13 * b && 5 * (a + b + c) <= 13 * c";
    let (proved, built) = proved_and_built(text, |conditions| cone::least_states(conditions, 0));
    assert!(proved <= built && 10 * proved > 8 * built, "{proved} of {built}");
}

#[test]
fn inequalities_have_the_states_that_are_proved() {
    let (mut rng, mut close) = (Rng::with_seed(42), 0);
    for _ in 0..600 {
        let inequalities = (0..rng.u8(1..=3)).map(|_| {
            let [x, y, z, constant] = [(); 4].map(|()| rng.i32(-6..=7));
            format!("{x} * x + {y} * y + {z} * z >= {constant}")
        });
        let text = Vec::from_iter(inequalities).join(" && ");
        let (proved, built) = proved_and_built(&text, |conditions| cone::least_states(conditions, 0));
        assert!(proved <= built, "{text}");
        close += usize::from(4 * proved > built);
    }
    assert!(close > 100, "{close}");
}

#[test]
fn carries_are_counted_as_trying_every_digit_finds_them() {
    let (mut rng, mut past) = (Rng::with_seed(43), 0);
    for _ in 0..300 {
        let (lowest, target) = ([1, -300][rng.usize(..2)], rng.i64(0..1 << 20) >> rng.u32(..20));
        let [a, b, c] = [(); 3].map(|()| rng.i64(lowest..300) | 1 << rng.u8(..2));
        let text = format!("{a} * x + {b} * y + {c} * z == {target}");
        let formula = Formula::parse(&Source { text: &text, ..Source::default() }, &[], None).unwrap();
        let Step::Compare(equation) = &formula.steps[0].0 else { panic!("{text} is a comparison") };

        let (mut seen, mut pending) = (BTreeSet::from([target]), vec![target]);
        while let Some(carry) = pending.pop() {
            let rests = [0, a, b, c, a + b, a + c, b + c, a + b + c].map(|sum| carry - sum);
            let possible = |rest: &i64| rest % 2 == 0 && (*rest == 0 || [a, b, c].iter().any(|it| it * rest > 0));
            pending.extend(rests.into_iter().filter(possible).map(|rest| rest / 2).filter(|&next| seen.insert(next)));
        }
        let counted = carries::least_met(equation.constraint.term(), 100);
        assert!(counted <= seen.len(), "{text}");
        past += usize::from(counted > 100);
    }
    assert!(past > 100, "{past}");
}
