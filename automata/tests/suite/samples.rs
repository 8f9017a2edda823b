use std::collections::HashMap;

use fastrand::Rng;
use kanren_automata::{Machine, Value};

use crate::model::formula;
use crate::regexes::pattern;

fn samples(machine: &Machine, count: usize) -> Vec<Value> {
    let mut rng = Rng::with_seed(1);
    machine.samples(|| rng.u64(..)).unwrap().take(count).collect()
}

#[test]
fn each_member_is_as_likely_as_any_other() {
    let machines = [(pattern("|a|b[a-e]{1,2}"), 32), (formula("n", "n < 50 && n % 3 == 0"), 17)];
    for (machine, members) in machines.into_iter().chain([(formula("x y", "x + y < 6"), 21)]) {
        let mut times = HashMap::new();
        samples(&machine, 1_000 * members).into_iter().for_each(|member| *times.entry(member).or_insert(0) += 1);
        assert_eq!(times.len(), members);
        // That is five standard deviations.
        assert!(times.iter().all(|(member, times)| machine.accepts(member) && (840..1_160).contains(times)));
    }
}

#[test]
fn counts_past_any_integer_keep_their_proportions() {
    // 2^300 words begin with `x`, and three times as many do not.
    let words = samples(&pattern("x[ab]{300}|y[abcd]{150}|z[ab]{301}"), 2_000);
    let share = |first| words.iter().filter(|word| word.to_string().starts_with(first)).count();
    assert!((400..600).contains(&share("[x")) && (400..600).contains(&share("[y")), "{}", share("[x"));
}

#[test]
fn the_same_bits_give_the_same_member_whatever_they_are() {
    let machine = pattern(".{1,300}");
    let mut rng = Rng::with_seed(1);
    assert_eq!(machine.sample(|| rng.u64(..)).unwrap(), samples(&machine, 1)[0]);
    assert!([0, u64::MAX].iter().all(|&bits| machine.accepts(&machine.sample(|| bits).unwrap())));
}

#[test]
fn a_set_without_a_sample_says_why() {
    let cases = [(pattern("a+"), "`{1,20}`"), (formula("n", "n > 3"), "n < 1_000_000"), (pattern("[a&&b]"), "empty")];
    for (machine, cause) in cases.into_iter().chain([(pattern("[^ -~]"), "name the characters")]) {
        assert!(machine.sample(|| 0).unwrap_err().message().contains(cause), "{cause}");
    }
}
