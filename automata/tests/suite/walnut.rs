use fastrand::Rng;
use kanren_automata::ReadAs;

use crate::bases::direct_run;
use crate::files::{assert_words, read};
use crate::mistakes::check;
use crate::model::{Model, formula, holds};

/// The model as a Walnut file, with `inputs[i]` for symbol `i`.
pub(crate) fn file(model: &Model, header: &str, inputs: &[String]) -> String {
    let state = |state| format!("{state} {}\n", u8::from(model.accepting[state]));
    model.written(&format!("{header}\n"), state, |_, symbol, target| format!("{} -> {target}\n", inputs[symbol]))
}

#[test]
fn tracks_outputs_and_wildcards() {
    let less = "5 0\n0 0 -> 5\n1 1->5 # equal so far\n0 1 -> 3\n3 -1\n* *\t-> 3\n";
    for (header, read_as) in [("msd_2 msd_2", None), ("{0, 1}{1,0}", Some(ReadAs::MsbFirst)), ("{0,1} msd", None)] {
        assert_eq!(read("-", format!("{header}\n{less}"), read_as).unwrap().machine, formula("x y", "x < y"));
    }
    let guessing = "lsd_2\n0 0\n* -> 0\n1 -> 0 1\n1 0\n1 -> 2\n2 1\n";
    let top_two_ones = read("-", guessing, None).unwrap().machine;
    assert!((0..99u64).all(|n| holds(&top_two_ones, &[n]) == format!("{n:b}").starts_with("11")));
    assert_eq!(read("-", "lsd_2 lsd_2\n0 0", None).unwrap().machine, formula("x y", "false"));
}

#[test]
fn other_digits_can_be_words() {
    assert_words("msd_3\n0 0\n* -> 1\n1 1", &["0", "1", "2"], None);
    assert_words("msd_fib\n0 0\n2 -> 1\n1 1", &["2"], None);
    assert_words("{-1,1} msd_fib\n0 0\n* 1 -> 1\n1 1", &["(-1,1)", "(1,1)"], None);
}

#[test]
fn headers_are_spelled_as_walnut_allows() {
    let powers = "0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 1";
    let accepted = |header: &str| {
        let machine = read("-", format!("# powers\n{header}\n\n{powers}"), None).unwrap().machine;
        (0..101).filter(|&n| holds(&machine, &[n])).collect::<Vec<_>>()
    };
    for header in ["2", "msd2", "msd", " lsd_2 ", "lsd2", "lsd"] {
        assert_eq!(accepted(header), [1, 2, 4, 8, 16, 32, 64], "{header}");
    }
    for header in ["10", "msd10", "lsd_10"] {
        assert_eq!(accepted(header), [1, 10, 100], "{header}");
    }
    // Without an order, it is most significant first.
    assert_eq!(
        read("-", "2\n0 1\n0 -> 0\n1 -> 1\n1 0\n0 -> 0\n1 -> 1", None).unwrap().machine,
        formula("n", "n % 2 == 0")
    );
    assert_eq!(read("-", "start\n0\n; accept 0;", None).unwrap().machine, formula("n", "n == 0"));
}

#[test]
fn only_digits_need_blanks_between_them() {
    assert_words("{ - 1,+ 1}{0}\n0 + 0\n- 1+0->1\n1\t+1", &["(-1,0)"], None);
    assert_words("{0,1} {-1} 2\n0 0\n*-1 1->1\n1**->1\n1 1", &["(0,-1,1)", "(1,-1,0)", "(1,-1,1)"], None);
    assert_words("pell neg_2\n0 0\n*0->1\n0*->1\n1 1", &["(0,0)", "(1,0)", "(2,0)", "(0,1)"], None);
}

#[test]
fn merged_outputs_get_one_warning() {
    let text = "{0,1,2}\n0 0\n0 -> 1\n1 -> 2\n2 -> 3\n1 1\n2 - 1\n3 2";
    assert_words(text, &["0", "1", "2"], Some("output is -1, and all outputs but 0 are merged"));
    assert_eq!(read("-", text, Some(ReadAs::Words)).unwrap().warnings.len(), 1);
}

#[test]
fn a_number_that_needs_padding_gets_a_warning() {
    let mut rng = Rng::with_seed(40);
    for _ in 0..300 {
        let (model, msb_first) = (Model::random(&mut rng, 3, 2), rng.bool());
        let text = file(&model, if msb_first { "msd_2" } else { "lsd_2" }, &["0".to_owned(), "1".to_owned()]);
        let needs_padding = |n: &u64| {
            let padded = |zeros| {
                let mut digits: Vec<_> =
                    (0..u64::BITS - n.leading_zeros() + zeros).map(|i| (n >> i & 1) as usize).collect();
                if msb_first {
                    digits.reverse();
                }
                model.accepts_from(0, &digits)
            };
            !direct_run(&model, 2, msb_first, &[*n]) && (1..4).any(padded)
        };
        let warnings = read("-", &text, None).unwrap().warnings;
        let warning = warnings.iter().find(|warning| warning.message().contains("only when padded"));
        match warning.map(|warning| warning.message().split('`').nth(1).unwrap().parse().unwrap()) {
            Some(example) => assert!(needs_padding(&example), "{text}"),
            None => assert_eq!((0..512).find(needs_padding), None, "{text}"),
        }
    }
}

#[test]
fn a_limit_met_while_reversing_says_so() {
    let rows: String = (0..20).map(|state| format!("{state} 0\n* -> {}\n", state + 1)).collect();
    let error = read("-", format!("msd_2\n{rows}20 0\n1 -> 21\n21 1\n* -> 21"), None).unwrap_err();
    assert!(error.message().contains("is reversed") && error.message().contains("limit of 262,144 states"), "{error}");
}

#[test]
fn mistakes() {
    check(
        |text| read("a.txt", text, None),
        &[
            ("«msd_fib»\n0 1", "`msd_fib` is not binary"),
            ("«fib»\n0 1", "`fib` is not binary"),
            ("«msd_neg_2»\n0 1", "`msd_neg_2` is not binary"),
            ("«msd_37»\n0 1", "nor in another base up to 36"),
            ("«{-1,1} msd_2»\n0 1", "`{-1,1}` is not binary"),
            ("«lsd_2 lsd_3»\n0 1", "`lsd_3` is in base 3, but the numerals are in base 2"),
            ("«{0,1} lsd_3»\n0 1", "`{0,1}` is in base 2, but the numerals are in base 3"),
            ("«{0,1,2}»\n0 1", "digits in base 3, but its digit order is not stated"),
            ("«36 36 36 36»\n0 1", "limit of 262,144 tuples of digits"),
            ("«lsd_2 msd_2»\n0 1", "mixes the digit orders"),
            ("«{0,1}»\n0 1", "digit order is not stated"),
            ("«{0,1»\n0 1", "never closed"),
            ("«msd_2, msd_2»\n0 1", "`msd_2,` is not a track"),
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
            ("{0, 1}\n0\n«0 -> 0 / 0»", "transducer"),
            ("fib\n0\n«0 -> 0/-1»", "transducer"),
            (&format!("«{}»", ["msd_2"; 9].join(" ")), "limit of 8 numerals"),
        ],
    );
    check(|text| read("-", text, Some(ReadAs::LsbFirst)), &[("«msd_2»\n0 1", "`msb_first`, not `lsb_first`")]);
    let as_words =
        [("msd_mine\n0 1\n«* -> 0»", "not known here"), ("msd_999 msd_999\n0 1\n«* * -> 0»", "262,144 symbols")];
    check(|text| read("-", text, Some(ReadAs::Words)), &as_words);
}
