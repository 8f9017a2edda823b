//! Expansions compile cleanly, and mean the same, wherever they stand. No `STATES` is used unless it is tested.

#![deny(warnings, clippy::pedantic)]

// As under a renamed dependency, `::kanren` is not the crate.
#[expect(unused_extern_crates)]
extern crate core as kanren;
extern crate kanren as logic;

use logic::{Goal, Var, dfa_relation, holds, list, num, run, sym};

/// Checks the relation on known numbers, and that its first answers are right.
#[track_caller]
fn check(relation: impl Fn(logic::Term) -> Goal, expected: impl Fn(u64) -> bool) {
    (0..100).for_each(|n| assert_eq!(holds(relation(num(n))), expected(n), "{n}"));
    let answers: Vec<_> = run!(|q| relation(q.into())).take(8).map(|answer| answer.to_u64().unwrap()).collect();
    assert!(!answers.is_empty() && answers.iter().copied().all(expected), "{answers:?}");
}

#[expect(dead_code, non_snake_case, non_upper_case_globals, non_camel_case_types, unused_macros)]
mod crowded {
    macro_rules! conde {
        () => {};
    }
    macro_rules! fresh {
        () => {};
    }
    macro_rules! vec {
        () => {};
    }
    const rest: () = ();
    const state: () = ();
    const arguments: () = ();
    struct next;
    struct usize;
    struct Goal;
    struct Warning;
    trait Into {}
    mod core {}
    mod std {}
    fn Some() {}
    fn cons() {}
    fn poso() {}

    logic::dfa_relation! {
        pub(crate) fn eq(list) where list % 3 == 0;
        pub(crate) fn list(eq) where eq % 3 == 1;
        pub(crate) fn clauses(clauses) where clauses % 3 == 2;
        pub(crate) fn machine(machine) where machine % 5 == 0;
        pub(crate) fn nullo(Some, Into, RELATION) where Some + Into == RELATION;
    }
}

mod keywords {
    logic::dfa_relation! {
        pub(crate) fn r#match(r#type) where r#type % 3 == 0;
        pub(crate) fn tail(rest) where rest % 3 == 0;
        pub(crate) fn words(r#in) { alphabet r#fn, "a \"b\"\n", -1; start r#if; accept r#if; r#if: _ => r#if; }
    }
}

#[test]
fn names_do_not_clash() {
    check(crowded::eq, |n| n % 3 == 0);
    check(crowded::list, |n| n % 3 == 1);
    check(crowded::clauses, |n| n % 3 == 2);
    check(crowded::machine, |n| n % 5 == 0);
    check(|n| crowded::nullo(num(2), n, num(9)), |n| n == 7);
    check(keywords::r#match, |n| n % 3 == 0);
    check(keywords::tail, |n| n % 3 == 0);
    let letters = run!(|q| keywords::words(list![q])).map(|answer| answer.term().clone());
    assert_eq!(letters.collect::<Vec<_>>(), [sym("fn"), sym("a \"b\"\n"), (-1).into()]);
}

mod bare {
    #![no_implicit_prelude]

    ::logic::dfa_relation! {
        pub(crate) fn oddo(n) where n % 2 == 1;
        pub(crate) fn div5o(n) = include("tests/machines/div5.dfa");
        #[answers(deferred)]
        #[allow(deprecated)]
        pub(crate) fn nevero(n) where n < 0;
    }

    ::logic::defrel! {
        pub(crate) fn nexto(k: i64, pair) {
            ::logic::matche! { pair, [|a| [a, _] => ::logic::project!(|a| ::logic::eq(a, k))] }
        }
    }
}

#[test]
fn without_a_prelude() {
    check(bare::oddo, |n| n % 2 == 1);
    check(bare::div5o, |n| n % 5 == 0);
    assert_eq!(run!(|q| bare::nevero(q)).count(), 0);
    assert!(holds(bare::nexto(1, list![1, 2])) && !holds(bare::nexto(2, list![1, 2])));
}

#[test]
fn in_a_function_body() {
    dfa_relation! {
        fn zeroo(n) where n == 0;
        fn largeo(n) where n % 1_009 == 7;
        fn wideo(a1, a2, a3, a4, a5, a6, a7, a8) where a1 + a2 + a3 + a4 == a5 + a6 + a7 + a8;
    }
    check(zeroo, |n| n == 0);
    assert!(holds(largeo(num(1_016))) && largeo::STATES == 1_009);
    check(|n| wideo(n, num(1), num(1), num(1), num(2), num(2), num(2), num(2)), |n| n == 5);
}

mod passed {
    macro_rules! multiples {
        ($(#[$attribute:meta])* $visibility:vis $name:ident($n:ident), $k:expr) => {
            logic::dfa_relation! { $(#[$attribute])* $visibility fn $name($n) where $n % $k == 0; }
        };
    }
    macro_rules! several {
        ($n:ident: $($visibility:vis $name:ident $body:block)*) => {
            logic::dfa_relation! { $($visibility fn $name($n) where $body;)* }
        };
    }
    macro_rules! table {
        ($name:ident, $way:ident, $digits:pat, $one:literal, $state:expr, $whole:tt) => {
            logic::dfa_relation! {
                #[answers($way)]
                pub(crate) fn $name(n) { start s; accept $state; s: $one => $state; $state: $digits => $state; }
                pub(crate) fn whole(n) $whole
            }
        };
    }
    macro_rules! file {
        ($name:ident, $path:expr, $($option:meta),*) => {
            logic::dfa_relation! { pub(crate) fn $name(n) = include($path, $($option),*); }
        };
    }

    multiples!(
        /// The sum keeps its precedence.
        #[answers(ascending)]
        pub(crate) div5o(n),
        2 + 3
    );
    several!(n: pub(crate) smallo { n < 4 } privateo { n == 9 } pub(super) largeo { n > 4 });
    table!(oddo, ascending, 0 | 1, 1, odd, { start a; accept a; a: 1 => a; });
    file!(includedo, "tests/machines/ends-in-01.jff", msb_first, start = "guess");

    pub(super) fn nineo(n: logic::Term) -> logic::Goal {
        privateo(n)
    }
}

#[test]
fn from_inside_macro_rules() {
    check(passed::div5o, |n| n % 5 == 0);
    check(passed::smallo, |n| n < 4);
    check(passed::largeo, |n| n > 4);
    check(passed::nineo, |n| n == 9);
    check(passed::oddo, |n| n % 2 == 1);
    check(passed::whole, |n| (n + 1).is_power_of_two());
    check(passed::includedo, |n| n % 4 == 1 && n > 1);
}

dfa_relation! {
    /// `missing_docs` is denied, so this must reach the function.
    #[cfg(test)]
    #[inline]
    pub fn choseno(n) {
        /// Docs in a table are comments.
        start a;
        accept a;
        a: 1 => a;
    }

    #[cfg(not(test))]
    pub fn choseno(n) where n == 2;

    #[cfg(not(test))]
    fn mistake(n) where n % 0 == 1;

    #[doc(hidden)]
    pub fn hiddeno(n) where n == 1;
}

#[test]
fn attributes_pass_through() {
    let _: fn(Var) -> Goal = hiddeno;
    check(choseno, |n| (n + 1).is_power_of_two());
    assert_eq!(choseno::STATES, 2);
}

dfa_relation! {
    #[cfg_attr(test, cfg_attr(not(test), answers(families)), cfg_attr(all(), answers(ascending), inline),)]
    #[cfg_attr(any(), answers(no_such_way), cfg(any()))]
    #[cfg_attr(test, expect(non_snake_case))]
    fn Nestedo(n) where n % 3 == 0;

    #[cfg_attr(test, cfg_attr(test, cfg(any())))]
    fn Nestedo(n) where n % 0 == 1;

    #[cfg_attr(test, expect(deprecated))]
    fn shadowedo(k) where exists(|k| k == 3 * k);
}

#[test]
fn conditional_attributes_nest() {
    macro_rules! conditional {
        ($(#[$attribute:meta])* of $k:expr) => {
            dfa_relation! { $(#[$attribute])* fn passedo(n) where n % $k == 0; }
        };
    }
    conditional!(
        #[cfg_attr(test, answers(ascending))]
        of 1 + 2
    );
    for relation in [Nestedo, passedo] {
        let answers = run!(|q| relation(q)).take(30).map(|answer| answer.to_u64().unwrap());
        assert!(answers.eq((0..90).step_by(3)));
    }
    check(shadowedo, |_| true);
}

#[expect(dead_code, non_upper_case_globals, non_camel_case_types)]
mod among_items {
    use logic::{conde, defrel, eq, list, matche};

    const vars: u8 = 1;
    const goals: u8 = 2;
    const arguments: u8 = 3;
    const items: u8 = 4;
    static subject: u8 = 5;
    struct binder;
    struct str;
    struct Vec;
    trait From {}
    trait Default {}

    /// A method that takes `self` is found before one that takes a reference.
    trait Greedy: Sized {
        fn bind(self) {}
        fn call(self) {}
        fn fresh(self) {}
        fn wildcard(self) {}
    }
    impl<T> Greedy for T {}

    defrel! {
        pub(crate) fn plaino(x) { conde! { [eq(x, vars)], [matche! { x, [[_, goals; [subject]]], [[items]] }] } }
        pub(crate) fn typedo(k: u8, x) { matche! { x, [|y| [y; _] => eq(list![y, k], list![arguments, 9])] } }
    }

    logic::dfa_relation! { pub(crate) fn eveno(n) where n % 2 == 0; }
}

#[test]
fn a_users_items_keep_their_meaning() {
    let answers: Vec<_> = run!(|q| among_items::plaino(q)).map(|answer| answer.to_string()).collect();
    assert_eq!(answers, ["1", "(_.0 2 5)", "(4)"]);
    assert!(holds(among_items::typedo(9, list![3])) && !holds(among_items::typedo(9, list![4])));
    check(among_items::eveno, |n| n % 2 == 0);
}

/// CI runs clippy over this.
#[forbid(clippy::all, unused, unsafe_code)]
mod forbidding {
    logic::defrel! {
        pub(crate) fn plaino(a1, a2, a3, a4, a5, a6, a7) { logic::eq([a1, a2, a3], [a4, a5, a6]), typedo(1, a7) }
        fn typedo(k: i64, x) { logic::matche! { x, [[_, k]] } }
    }

    logic::dfa_relation! { pub(crate) fn lesso(x, y) where x < y; }
}

#[test]
fn under_forbidden_lints() {
    assert!(holds(forbidding::plaino(1, 2, 3, 1, 2, 3, list![0, 1])));
    check(|n| forbidding::lesso(n, num(9)), |n| n < 9);
}
