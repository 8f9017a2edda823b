//! Regular expressions, and members by their place.

use fastrand::Rng;
use kanren::BigUint;
use kanren::automata::{Machine, Value};
use kanren_tests::measure::{best_of, sections};

fn main() {
    sections(&[("nth", nth), ("alternatives", alternatives), ("refusals", refusals)]);
}

fn nth() {
    println!("| Member | ms |\n|---|--:|");
    for (k, digits) in [(97u32, 100), (97, 1_000), (10_007, 100)] {
        let machine = Machine::from_formula(&["n"], &format!("n % {k} == 0")).unwrap();
        let place = BigUint::from(10u8).pow(digits);
        assert_eq!(machine.nth(place.clone()), Some(Value::numbers([&place * k])));
        println!("| The 10^{digits}th multiple of {k} | {:.1} |", best_of(5, || machine.nth(place.clone())));
    }
}

fn alternatives() {
    println!("| Words | Characters | ms | ns a character |\n|--:|--:|--:|--:|");
    for count in [1_250, 2_500, 5_000, 10_000, 20_000] {
        let mut rng = Rng::with_seed(count);
        let words: Vec<String> = (0..count).map(|_| (0..rng.usize(4..13)).map(|_| rng.lowercase()).collect()).collect();
        let pattern = words.join("|");
        let time = best_of(5, || Machine::from_regex(&pattern).unwrap());
        println!("| {count} | {} | {time:.1} | {:.0} |", pattern.len(), time * 1e6 / pattern.len() as f64);
    }
}

fn refusals() {
    println!("| Pattern | ms to refuse |\n|---|--:|");
    for pattern in ["(a|b)*a(a|b){40}", "(a{1000}){1000}"] {
        let time = best_of(3, || Machine::from_regex(pattern).unwrap_err());
        println!("| `{}` | {time:.0} |", pattern.replace('|', "\\|"));
    }
}
