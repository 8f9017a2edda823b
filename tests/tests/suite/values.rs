//! Rust values in and out of queries.

use std::collections::BTreeSet;
use std::fmt::Debug;
use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;
use kanren::prelude::*;
use kanren::{BigUint, ConversionError, FromTerm, ToTerm, term};
use kanren_tests::{on_stack, printed};

#[derive(Clone, Debug, PartialEq, Term)]
enum Json {
    Null,
    Flag(bool),
    Small(i8, u16),
    Wide { unsigned: u128, signed: i128, size: usize },
    Text(String, char),
    Array(Vec<Json>),
    Maybe(Option<Box<Self>>),
    Shared(Rc<Json>, Arc<(Json, [u8; 2])>),
    Entry(Box<Entry<Json>>),
    Empty(),
}

#[derive(Clone, Debug, PartialEq, Term)]
struct Entry<T> {
    key: char,
    value: T,
}

#[derive(Clone, Debug, PartialEq, Term)]
enum Type {
    Int,
    Function(Box<Type>, Box<Type>),
    #[term(unknown)]
    Any(u8),
}

/// A value, and its term by the manual's rules.
fn random(rng: &mut Rng, depth: u32) -> (Json, Term) {
    let integer = |is_negative: bool, size: u128| match (is_negative, i64::try_from(size)) {
        (false, Ok(size)) => Term::from(size),
        (false, Err(_)) => Term::numeral(size),
        (true, _) if size <= 1 << 63 => Term::from((-(size as i128)) as i64),
        (true, _) => list![sym("-"), Term::numeral(size)],
    };
    let character = if rng.bool() { rng.alphanumeric() } else { rng.char(..) };
    let atom = kanren::chars(character.to_string()).split().unwrap().0;
    match rng.u8(..if depth == 0 { 6 } else { 11 }) {
        0 => (Json::Null, sym("Null")),
        1 => (Json::Empty(), list![sym("Empty")]),
        2 => (Json::Flag(depth == 1), list![sym("Flag"), depth == 1]),
        3 => {
            let (a, b) = (rng.i8(..), rng.u16(..));
            (Json::Small(a, b), list![sym("Small"), a, b])
        }
        4 => {
            let (unsigned, signed, size) =
                (rng.u128(..) >> rng.u8(..128), rng.i128(..) >> rng.u8(..128), rng.usize(..));
            let terms =
                [integer(false, unsigned), integer(signed < 0, signed.unsigned_abs()), integer(false, size as u128)];
            (Json::Wide { unsigned, signed, size }, cons(sym("Wide"), terms))
        }
        5 => {
            let text: String = (0..rng.u8(..4)).map(|_| rng.char(..)).collect();
            (Json::Text(text.clone(), character), list![sym("Text"), text, atom])
        }
        6 => {
            let (values, terms): (_, Vec<Term>) = (0..rng.u8(..4)).map(|_| random(rng, depth - 1)).unzip();
            (Json::Array(values), list![sym("Array"), terms])
        }
        7 => (Json::Maybe(None), list![sym("Maybe"), sym("None")]),
        8 => {
            let (value, term) = random(rng, depth - 1);
            (Json::Maybe(Some(value.into())), list![sym("Maybe"), list![sym("Some"), term]])
        }
        9 => {
            let ((a, one), (b, two), byte) = (random(rng, depth - 1), random(rng, depth - 1), rng.u8(..));
            (Json::Shared(a.into(), (b, [byte, 1]).into()), list![sym("Shared"), one, list![two, list![byte, 1]]])
        }
        _ => {
            let (value, term) = random(rng, depth - 1);
            (Json::Entry(Entry { key: character, value }.into()), list![sym("Entry"), list![sym("Entry"), atom, term]])
        }
    }
}

#[test]
fn values_survive_a_round_trip() {
    for seed in 0..2_000 {
        let (value, term) = random(&mut Rng::with_seed(seed), 4);
        assert_eq!(Term::from(&value), term, "seed {seed}");
        assert_eq!(term.to_string().parse::<Term>().unwrap().get(), Ok(value.clone()), "seed {seed}");
        assert_eq!(Vec::from_iter(run!(|q| eq(q, &value)).values()), [Ok(value)], "seed {seed}");
    }
}

/// The term with one part replaced, dropped or doubled.
fn damaged(rng: &mut Rng, term: &Term) -> Term {
    match (term.split(), rng.u8(..12)) {
        (Some((head, tail)), 0..4) => cons(damaged(rng, &head), tail),
        (Some((head, tail)), 4..9) => cons(head, damaged(rng, &tail)),
        (Some((_, tail)), 9) => tail,
        (Some((head, _)), 10) => cons(head, term),
        _ => rng.choice(["_.0", "()", "300", "-1", "Null", "None", "\"s\"", "#t", "(1 0)"]).unwrap().parse().unwrap(),
    }
}

#[test]
fn a_damaged_term_is_an_error_or_another_value() {
    let mut errors = 0;
    for seed in 0..5_000 {
        let rng = &mut Rng::with_seed(seed);
        let (_, whole) = random(rng, 3);
        match damaged(rng, &whole).get::<Json>() {
            Ok(value) => assert_eq!(value.to_term().get(), Ok(value), "seed {seed}"),
            Err(_) => errors += 1,
        }
    }
    assert!(errors > 4_000, "{errors}");
}

fn error<T: FromTerm + Debug>(text: &str) -> String {
    text.parse::<Term>().unwrap().get::<T>().unwrap_err().to_string()
}

#[test]
fn an_error_has_the_path_to_its_place() {
    assert_eq!(
        error::<Json>("(Array (Null (Maybe (Some (Entry (Entry a (Small 1 -1)))))))"),
        "at Array.0 > [1] > Maybe.0 > Some.0 > Entry.0 > Entry.value > Small.1: -1 is not a value of `u16`: it is out of range"
    );
    let reasons = [
        (error::<Type>("Bool"), "expected (Any ..), (Function ..) or Int"),
        (error::<Type>("(Int)"), "`Int` is a symbol by itself, not a list"),
        (error::<Type>("Function"), "`Function` goes at the head of a list, before its fields"),
        (error::<Type>("(Function Int)"), "`Function` has 2 fields, not 1"),
        (error::<Type>("(Function Int . _.0)"), "its tail is still fresh"),
        (error::<Type>("(Function Int Int . 3)"), "its tail is 3, not ()"),
        (error::<Type>("(_.0 Int Int)"), "its name is still fresh"),
        (error::<Type>("_.256"), "256 is not a value of `u8`: it is out of range"),
        (error::<Json>("_.0"), "the type has no variant with `#[term(unknown)]`"),
        (error::<(u8, u8)>("(1 2 3)"), "(1 2 3) is not a list of 2 items: it has 3"),
        (error::<[u8; 1]>("5"), "5 is not a list of 1 item: it is an integer atom, which `to_int` reads"),
        (error::<Vec<char>>("(a 10)"), "a symbol of any other one character"),
        (error::<String>("(a 1)"), "which `to_text` or a `Vec<char>` reads"),
        (error::<u8>("(1 0)"), "it ends in 0"),
        (error::<i8>("(- (1))"), "- is not 0 or 1"),
    ];
    reasons.iter().for_each(|(message, reason)| assert!(message.ends_with(reason), "{message}"));
}

#[test]
fn no_integer_is_truncated() {
    macro_rules! check {
        ($($type:ty),*) => {$(
            for value in [<$type>::MIN, <$type>::MIN + 1, 0, <$type>::MAX - 1, <$type>::MAX] {
                assert_eq!(value.to_term().get(), Ok(value));
            }
            let above = BigUint::from(<$type>::MAX as u128) + 1u8;
            assert!(above.to_term().get::<$type>().is_err() && Term::numeral(above).get::<$type>().is_err());
            assert_eq!(Term::numeral(<$type>::MAX as u128).get(), Ok(<$type>::MAX));
            assert!((<$type>::MIN as i128).checked_sub(1).is_none_or(|below| below.to_term().get::<$type>().is_err()));
        )*};
    }
    check!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
    let huge = BigUint::from(3u8).pow(200);
    assert_eq!(huge.to_term().get(), Ok(huge));
}

#[test]
fn fresh_variables_are_read_by_number() {
    let answer = run!(|q| fresh!(|a, b| eq(q, term!(Type::Function(a, Type::Function(b, a)))))).next().unwrap();
    let function = |from, to| Type::Function(Box::new(from), Box::new(to));
    assert_eq!(answer.get(), Ok(function(Type::Any(0), function(Type::Any(1), Type::Any(0)))));
    assert_eq!(Term::from(Type::Any(1)).get(), Ok(Type::Any(1)));
}

#[derive(Term)]
enum Chain {
    End,
    Link(u32, Box<Chain>),
}

impl Chain {
    /// Takes the chain apart in a loop, as its `Drop` would recurse.
    fn into_vec(mut self) -> Vec<u32> {
        let mut items = Vec::new();
        while let Chain::Link(item, rest) = self {
            items.push(item);
            self = *rest;
        }
        items
    }
}

#[test]
fn long_and_deep_values_need_no_stack() {
    on_stack(64 << 10, || {
        let items = Vec::from_iter(0..1_000_000);
        let entries = Vec::from_iter(items.iter().map(|&value| Entry { key: 'k', value }));
        assert!(entries.to_term().get() == Ok(entries));
        let paired = items.iter().rev().fold(list![], |rest, item| cons(item, rest));
        assert!(paired.get() == Ok(items.clone()));

        let chain = items.iter().rev().fold(Chain::End, |rest, &item| Chain::Link(item, Box::new(rest)));
        let term = chain.to_term();
        assert!(term.get::<Chain>().unwrap().into_vec() == chain.into_vec());

        let Err(late) = list![&term, 5].get::<(Chain, bool)>() else { panic!("5 is no bool") };
        assert!(late.to_string().starts_with("at [1]: 5 is not a boolean"));
        let broken = (0..100_000).fold(sym("Stop"), |rest, item| term!(Chain::Link(item, rest)));
        let Err(deep) = broken.get::<Chain>() else { panic!("`Stop` is no variant") };
        assert!(deep.to_string().contains("Link.1 > (99984 more) > Link.1") && deep.to_string().len() < 300);
    });
}

#[derive(Debug, PartialEq)]
struct Set(BTreeSet<u8>);

impl ToTerm for Set {
    fn to_term(&self) -> Term {
        self.0.iter().collect()
    }
}

impl FromTerm for Set {
    fn from_term(term: &Term) -> Result<Set, ConversionError> {
        let items: Vec<u8> = term.get().map_err(|error| error.at("Set"))?;
        Ok(Set(items.into_iter().collect()))
    }
}

#[test]
fn a_type_with_its_own_impls_is_a_field() {
    let entry = Entry { key: 's', value: Set([2, 1].into()) };
    assert_eq!(entry.to_term().to_string(), "(Entry s (1 2))");
    assert_eq!(term!(Entry { key: 's', value: &entry.value }).get(), Ok(entry));
    assert!(error::<Entry<Set>>("(Entry s (1 x))").starts_with("at Entry.value > Set > [1]: x is not"));
}

#[test]
fn a_constructor_has_the_term_that_a_list_would() {
    struct Tag;
    impl From<Tag> for Term {
        fn from(_: Tag) -> Term {
            sym("tag")
        }
    }
    const LIMIT: usize = 9;
    let (x, value): (Term, _) = ("_.0".parse().unwrap(), 3usize);
    let cases = [
        (term!(Entry { value, key: &x }), "(Entry _.0 3)"),
        (term!(Json::Wide { size: LIMIT, signed: -1, unsigned: u8::MAX }), "(Wide 255 -1 9)"),
        (term!(Json::Array([Json::Null, Json::Flag(&x); &x])), "(Array (Null (Flag _.0) . _.0))"),
        (term!(Json::Maybe(Some(Json::Maybe(None)))), "(Maybe (Some (Maybe None)))"),
        (term!(Json::Shared(Tag, (Json::Empty(), [(1), 1 + 1]),)), "(Shared tag ((Empty) (1 2)))"),
        (term!(Json::Small { 1: num(2), 0: list![] }), "(Small () (0 1))"),
        (term!(Some(&Entry { key: 'k', value })), "(Some (Entry k 3))"),
        (term!(Type::Int), "Int"),
        (term!([(), (Type::Int,), []]), "(() (Int) ())"),
    ];
    cases.iter().for_each(|(term, text)| assert_eq!(term.to_string(), *text));
}

#[test]
fn a_pattern_may_have_wildcards() {
    defrel! {
        fn parto(json, part) {
            matche! { json,
                [term!(Json::Wide { signed: part, .. })],
                [kanren::term!(Json::Array([_, Json::Small(part, ..); _]))],
                [[term!(Json::Text(_, part)), _]],
            }
        }
    }
    let shapes = ["(Wide _.0 7 _.1)", "(Array (_.0 (Small 7 _.1) . _.2))", "((Text _.0 7) _.1)"];
    assert_eq!(printed(run!(|q| parto(q, 7))), shapes);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Term)]
enum Door {
    Open,
    Close,
    Knock(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Term)]
enum Bit {
    Low,
    High,
    #[term(unknown)]
    Either(u32),
}

dfa_relation! {
    fn dooro(events) {
        start shut;
        accept shut;
        shut: Door::Open => open;
        alphabet Door::{Open, Close, ..};
        open: Close => shut, Open => open;
    }

    #[answers(ascending)]
    fn pulseo(bits) {
        alphabet self::Bit::{High, Low,};
        start before;
        accept after;
        before: Low => before, _ => after;
    }
}

#[test]
fn a_machine_reads_the_variants_of_an_enum() {
    use Door::{Close, Knock, Open};
    assert!(holds(dooro([Open, Open, Close])) && !holds(dooro([Open])) && !holds(dooro([Knock(1)])));
    let gaps = run!(|a, b| solve!(|a, b| dooro(list![Open, a, b, Close]))).values().map(Result::unwrap);
    assert_eq!(BTreeSet::from_iter(gaps), [(Open, Open), (Close, Open)].into());
    assert_eq!(run!(|q| pulseo(q)).values().nth(1), Some(Ok(vec![Bit::Low, Bit::High])));
}
