use fastrand::Rng;
use kanren_automata::{BigUint, Machine, Value, read_formula_in_base};

use crate::model::{Model, formula, holds, strings, table, word};
use crate::regexes::{pattern, text};

/// The machine must begin with these members, and have no more only if it is that small.
#[track_caller]
fn assert_begins_with(machine: &Machine, members: &[Value], rng: &mut Rng) {
    let from = rng.usize(..=members.len());
    let listed: Vec<_> = machine.members_from(from).take(members.len() - from).map(Result::unwrap).collect();
    assert_eq!(listed, members[from..], "{machine}");
    for (place, member) in members.iter().enumerate().take(40) {
        assert_eq!(machine.nth(place).as_ref(), Some(member), "{machine}");
    }
    assert_eq!(machine.nth(members.len()).is_none(), machine.count() == Some(members.len().into()), "{machine}");
}

#[test]
fn words_go_by_length_and_then_by_the_alphabet() {
    let (letters, mut all) = (["z", "a", "m"], strings(3, 5));
    all.sort_by_key(|symbols| (symbols.len(), symbols.clone()));
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let model = Model::random(&mut rng, 6, 3);
        let accepted = all.iter().filter(|symbols| model.accepts_from(0, symbols));
        let members: Vec<_> = accepted.map(|symbols| word(symbols.iter().map(|&symbol| letters[symbol]))).collect();
        assert_begins_with(&model.machine(&letters), &members, &mut rng);
    }
}

#[test]
fn numbers_count_upwards_in_any_base() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let base = rng.usize(2..=5);
        let model = Model::random(&mut rng, 6, base);
        let machine = table(&model.table(&format!("base {base};"), &["0", "1", "2", "3", "4"]));
        let members: Vec<_> = (0..400).filter(|&n| holds(&machine, &[n])).map(|n| Value::numbers([n])).collect();
        assert_begins_with(&machine, &members, &mut rng);
    }
}

#[test]
fn far_members() {
    // At the larger place, not every length's counts are kept.
    for (digits, base) in [(100, 2), (100, 10), (700, 2)] {
        let place = BigUint::from(10u8).pow(digits) + 12_345u32;
        let machine = read_formula_in_base("n % 97 == 5", None, base).unwrap().machine;
        assert_eq!(machine.nth(place.clone()), Some(Value::numbers([place * 97u8 + 5u8])));
    }
    assert_eq!(pattern(r"\d{30}").nth(7u8), Some(text(&format!("{:030}", 7))));
    assert_eq!(pattern("(ab)*").nth(20_000u32), Some(text(&"ab".repeat(20_000))));
    assert_eq!(formula("n", "n < 1000").nth(BigUint::from(10u8).pow(100)), None);
}

#[test]
fn a_member_that_is_too_long_is_an_error() {
    let members: Vec<_> = pattern("a*").members_from(u64::MAX).collect();
    assert!(matches!(&members[..], [Err(error)] if error.message().contains("limit of 1,048,576 symbols")));
}
