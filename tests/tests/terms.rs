//! Terms to and from text and Rust values.

use std::hash::{BuildHasher, RandomState};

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

/// A term as a plain tree, whose derived order is that of terms.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Tree {
    Int(i64),
    Symbol(&'static str),
    Nil,
    Pair(Box<Tree>, Box<Tree>),
}

fn random_tree(rng: &mut Rng, depth: usize) -> Tree {
    match rng.usize(..if depth == 0 { 3 } else { 8 }) {
        0 => Tree::Int(rng.i64(0..2)),
        1 => Tree::Symbol("a"),
        2 => Tree::Nil,
        _ => Tree::Pair(random_tree(rng, depth / 2).into(), random_tree(rng, depth - 1).into()),
    }
}

/// Stores the lists in runs of random lengths, some of them the rest of a longer one.
fn stored(mut tree: &Tree, rng: &mut Rng) -> Term {
    let mut items = vec![list![]];
    while let Tree::Pair(head, tail) = tree
        && (items.len() == 1 || rng.bool())
    {
        items.push(stored(head, rng));
        tree = tail;
    }
    let tail = match tree {
        Tree::Int(value) => value.into(),
        Tree::Symbol(name) => sym(*name),
        Tree::Nil => list![],
        Tree::Pair(..) => stored(tree, rng),
    };
    Term::list(items, tail).split().unwrap().1
}

#[test]
fn comparisons_ignore_how_a_term_is_stored() {
    let (mut rng, hasher) = (Rng::with_seed(3), RandomState::new());
    for _ in 0..20_000 {
        let nesting = rng.choice([0, 0, 31, 40]).unwrap();
        let nest = |tree| (0..nesting).fold(tree, |inner, _| Tree::Pair(Box::new(inner), Tree::Nil.into()));
        let one = nest(random_tree(&mut rng, 4));
        let other = if rng.bool() { one.clone() } else { nest(random_tree(&mut rng, 4)) };
        let (left, right) = (stored(&one, &mut rng), stored(&other, &mut rng));
        assert_eq!((left.cmp(&right), left == right), (one.cmp(&other), one == other), "{left} and {right}");
        assert_eq!(hasher.hash_one(&left) == hasher.hash_one(&right), one == other, "{left} and {right}");
    }
}

#[test]
fn constraints_print_in_the_order_of_their_variables_names() {
    let query = run!(|q| fresh_vars(12, |vars| {
        let others = [sym("_.10a"), sym("a"), vars[2].into(), vars[11].into(), sym("^")];
        all([eq(q, vars)].into_iter().chain(others.map(|other| neq(vars[0], other))))
    }));
    let differs = Vec::from_iter(query).remove(0).constraints()[0].to_vec().unwrap();
    let others = differs[1..].iter().map(|differ| differ.to_vec().unwrap()[0].to_vec().unwrap()[1].to_string());
    assert_eq!(Vec::from_iter(others.map(|other| other.replace('|', ""))), ["^", "_.10a", "_.11", "_.2", "a"]);
}
