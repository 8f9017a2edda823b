//! Terms to and from text and Rust values.

use fastrand::Rng;
use kanren::BigUint;
use kanren::prelude::*;

fn random_term(rng: &mut Rng, depth: usize) -> Term {
    let text = |rng: &mut Rng| -> String {
        (0..rng.usize(..4)).flat_map(|_| rng.choice(Vec::from_iter("a1.-_#|\"\\;'( é\n\0/".chars()))).collect()
    };
    match rng.usize(..if depth == 0 { 5 } else { 8 }) {
        0 => rng.i64(..).into(),
        1 => sym(text(rng)),
        2 => text(rng).into(),
        3 => rng.bool().into(),
        4 => list![],
        _ => {
            Term::list((0..rng.usize(..4)).map(|_| random_term(rng, depth - 1)).collect(), random_term(rng, depth - 1))
        }
    }
}

#[test]
fn every_term_reads_back() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let term = random_term(&mut rng, 3);
        assert_eq!(term.to_string().parse(), Ok(term));
    }
}

#[test]
fn any_text_gives_a_term_or_an_error_within_it() {
    let mut rng = Rng::with_seed(2);
    let pieces = ["(", ")", "[", "]", ".", " ", "'", "\"", "|", "\\", "x", ";", "\n", "#t", "#", "_.", "1", "-", "é"];
    for _ in 0..50_000 {
        let text: String = (0..rng.usize(..10)).flat_map(|_| rng.choice(pieces)).collect();
        match text.parse::<Term>() {
            Ok(term) => assert_eq!(term.to_string().parse(), Ok(term)),
            Err(error) => assert!(text.is_char_boundary(error.offset())),
        }
    }
}

#[test]
fn faults_in_text_are_named() {
    let error = |text: &str| text.parse::<Term>().unwrap_err().to_string();
    assert_eq!(error("(a\n (b)"), "this list lacks its `)` (line 1, column 1)");
    assert_eq!(error("(a\n . b c)"), "expected `)` after the list's tail (line 2, column 6)");
    assert!(error("a b").contains("more follows") && error("").contains("ends") && error("(a]").contains("`]`"));
    assert!(error("99999999999999999999").contains("64 bits") && error("1.5").contains("integers"));
    let nested = |depth| "(".repeat(depth) + &")".repeat(depth);
    assert!(nested(256).parse::<Term>().is_ok() && error(&nested(257)).contains("limit of 256"));
    assert_eq!("'[a] ; comment".parse::<Term>().unwrap().to_string(), "(quote (a))");
}

#[test]
fn numerals_convert_both_ways() {
    for n in [0, 1, 6, u64::MAX] {
        assert_eq!((num(n).to_u64(), Term::numeral(n)), (Ok(n), num(n)));
    }
    assert_eq!(Term::numeral(u128::MAX).to_u128(), Ok(u128::MAX));
    let huge = BigUint::from(7u8).pow(300);
    assert_eq!(Term::numeral(huge.clone()).to_biguint(), Ok(huge));
}

#[test]
fn a_failed_conversion_says_why() {
    let error = |text: &str| text.parse::<Term>().unwrap().to_u64().unwrap_err().to_string();
    assert_eq!(error("(1 0)"), "(1 0) is not a numeral: it ends in 0");
    assert_eq!(error("(1 2)"), "(1 2) is not a numeral: 2 is not 0 or 1");
    assert_eq!(error("(_.0 1)"), "(_.0 1) is not a numeral: digit 0 is still fresh");
    assert_eq!(error("(1 . _.0)"), "(1 . _.0) is not a numeral: its tail is still fresh");
    assert_eq!(error("3"), "3 is not a numeral: it is an integer atom, which `to_int` reads");
    assert!(Term::numeral(1_u128 << 64).to_u64().unwrap_err().to_string().contains("65 digits"));
    assert!(cons(1, 2).to_vec().unwrap_err().to_string().contains("its tail is 2"));
    assert!(sym("a").to_str().is_err() && Term::from("a").to_symbol().is_err() && list![].to_bool().is_err());
}

#[test]
fn a_list_comes_apart() {
    let (head, tail) = "(_.0 1 (2) . 3)".parse::<Term>().unwrap().split().unwrap();
    assert!(head.is_var() && tail.is_ground());
    assert_eq!(tail, cons(1, cons(list![2], 3)));
    assert_eq!([Term::from([1, 2]), Term::from(&[1, 2][..])], [list![1, 2], list![1, 2]]);
    assert!(list![1, 2] < list![1, 3] && list![1] < list![1, 0]);
    assert_eq!(Term::from(vec![1, 2]).to_vec(), Ok(vec![1.into(), 2.into()]));
}

#[test]
fn an_answers_variables_are_variables_in_the_next_query() {
    let answer = run!(|x, y| eq(x, y)).next().unwrap();
    assert!(holds(eq(answer.term(), list![1, 1])) && !holds(eq(answer.term(), list![1, 2])));
}

#[test]
fn tuples_characters_and_options_are_terms() {
    assert_eq!(Term::from((1, 'a', '7', "b", ((), (true,)))).to_string(), r#"(1 a 7 "b" (() (#t)))"#);
    assert_eq!(Term::from([Some(Some(1)), Some(None), None]).to_string(), "((Some (Some 1)) (Some None) None)");
}
