//! A table is refused on the word of `periodic` and `cone`, so their counts are held to machines that are built.

use fastrand::Rng;

use super::conjunct::{Condition, Setting};
use super::{Formula, Source, Step, cone, periodic};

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
    for _ in 0..600 {
        let conditions = (0..rng.u8(1..=2)).map(|_| {
            let (period, operator) = (rng.u32(2..24) << rng.u32(..3), ["==", "!=", "<", ">"][rng.usize(..4)]);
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
