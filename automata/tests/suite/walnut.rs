use kanren_automata::ReadAs;

use crate::files::{assert_words, read};
use crate::mistakes::check;
use crate::model::formula;

#[test]
fn tracks_outputs_and_wildcards() {
    let less = "5 0\n0 0 -> 5\n1 1->5 # equal so far\n0 1 -> 3\n3 -1\n* *\t-> 3\n";
    for (header, read_as) in [("msd_2 msd_2", None), ("{0, 1}{1,0}", Some(ReadAs::MsbFirst)), ("{0,1} msd", None)] {
        assert_eq!(read("-", format!("{header}\n{less}"), read_as).unwrap().machine, formula("x y", "x < y"));
    }
    let guessing = "lsd_2\n0 0\n* -> 0\n1 -> 0 1\n1 0\n1 -> 2\n2 1\n";
    let top_two_ones = read("-", guessing, None).unwrap().machine;
    assert!((0..99u64).all(|n| crate::model::holds(&top_two_ones, &[n]) == format!("{n:b}").starts_with("11")));
    assert_eq!(read("-", "lsd_2 lsd_2\n0 0", None).unwrap().machine, formula("x y", "false"));
}

#[test]
fn other_digits_can_be_words() {
    assert_words("msd_3\n0 0\n* -> 1\n1 1", &["0", "1", "2"], None);
    assert_words("{-1,1} msd_fib\n0 0\n* 1 -> 1\n1 1", &["(-1,1)", "(1,1)"], None);
}

#[test]
fn mistakes() {
    check(
        |text| read("a.txt", text, None),
        &[
            ("«msd_fib»\n0 1", "`msd_fib` is not binary"),
            ("«lsd_2 msd_3»\n0 1", "`msd_3` is not binary"),
            ("«lsd_2 msd_2»\n0 1", "mixes the digit orders"),
            ("«{0,1}»\n0 1", "digit order is not stated"),
            ("«{0,1»\n0 1", "never closed"),
            ("«msd_2 two»\n0 1", "`two` is not a track"),
            ("«true»", "no parameter"),
            ("«msd_2»\n", "truncated"),
            ("msd_2\n«0»", "truncated"),
            ("msd_2\n0 1\n«1 ->»", "truncated"),
            ("msd_2\n0 1\n«1 -> 4»", "state `4` is never listed"),
            ("msd_2\n«1 -> 0»\n0 1", "has no state"),
            ("msd_2\n0 1\n  «0 0»  ", "listed twice"),
            ("msd_2\n«q0 1»", "expected a state's number"),
            ("msd_2\n0 1\n«2 -> 0»", "not a digit of `msd_2`"),
            ("msd_2\n0 1\n«1 1 -> 0»", "width 2"),
            ("msd_2\n0 1\n«1 -> 0 / 1»", "Mealy"),
            (&format!("«{}»", ["msd_2"; 9].join(" ")), "limit of 8 numerals"),
        ],
    );
    check(|text| read("-", text, Some(ReadAs::LsbFirst)), &[("«msd_2»\n0 1", "`msb_first`, not `lsb_first`")]);
    let as_words =
        [("msd_fib\n0 1\n«* -> 0»", "not known here"), ("msd_999 msd_999\n0 1\n«* * -> 0»", "262,144 symbols")];
    check(|text| read("-", text, Some(ReadAs::Words)), &as_words);
}
