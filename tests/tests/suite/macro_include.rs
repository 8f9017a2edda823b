//! `include` of each format, against the arithmetic that the file stands for.

use kanren::prelude::*;

dfa_relation! {
    fn div5o(n) = include("tests/machines/div5.dfa");
    fn high_first(n) = include("tests/machines/ends-in-01.jff", msb_first);
    fn low_first(n) = include("tests/machines/ends-in-01.jff", lsb_first,);
    fn as_words(w) = include("tests/machines/ends-in-01.jff", words);
    #[answers(ascending)]
    fn turnstileo(w) = include("tests/machines/turnstile.dot", start = "locked");
    fn successoro(x, y) = include("tests/machines/successor.txt");
}

#[test]
fn a_table() {
    assert_eq!(div5o::STATES, 5);
    (0..200).for_each(|n| assert_eq!(holds(div5o(num(n))), n % 5 == 0, "{n}"));
}

#[test]
fn jflap_in_each_reading() {
    for n in 0..200 {
        let digits = format!("{n:b}");
        assert_eq!(holds(high_first(num(n))), digits.ends_with("01"), "{n}");
        assert_eq!(holds(low_first(num(n))), digits.starts_with("10"), "{n}");
    }
    assert!(holds(as_words(list![0, 0, 1])) && !holds(as_words(list![0, 1, 0])));
}

#[test]
fn dot_with_a_start() {
    let words: Vec<_> = run!(|q| turnstileo(q)).take(3).map(|answer| answer.to_string()).collect();
    assert_eq!(words, ["()", "(coin push)", "(coin coin push)"]);
}

#[test]
fn walnut_with_two_tracks() {
    for x in 0..70 {
        let successors: Vec<_> = run!(|y| successoro(num(x), y)).map(|y| y.to_u64()).collect();
        assert_eq!(successors, [Ok(x + 1)]);
    }
}

#[test]
fn strings_from_other_macros() {
    macro_rules! by_name {
        ($name:ident, $folder:expr) => {
            dfa_relation! { fn $name(n) = include(concat!($folder, '/', stringify!($name), ".dfa")); }
        };
    }
    by_name!(div5, std::concat!(::core::env!("CARGO_MANIFEST_DIR", "use cargo"), "/tests/machines",));
    dfa_relation! {
        fn numbered(n) = include(concat!("tests/machines/div", 0x5, ".dfa"));
        fn started(w) = include("tests/machines/turnstile.dot", start = concat!("loc", "ked"));
    }
    assert_eq!([div5::machine(), numbered::machine()], [div5o::machine(), div5o::machine()]);
    assert!(holds(div5(num(35))) && !holds(numbered(num(36))));
    assert!(holds(started(list![sym("coin"), sym("push")])));
}

#[test]
fn a_declaration_has_its_machine() {
    assert_eq!(div5o::machine(), kanren::automata::Machine::from_formula(&["n"], "n % 5 == 0").unwrap());
}
