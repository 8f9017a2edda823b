//! The derive and `term!` compile cleanly on awkward types, and among any of the user's names.

#![deny(warnings, clippy::pedantic, unused_qualifications, unused_lifetimes, elided_lifetimes_in_paths)]

use std::borrow::Cow;
use std::fmt::Debug;
use std::marker::PhantomData;
use std::rc::Rc;

use kanren::{FromTerm, Term, ToTerm, term};

#[track_caller]
fn check<T: ToTerm + FromTerm + PartialEq + Debug>(value: &T, written: &Term, text: &str) {
    assert_eq!((value.to_term().to_string().as_str(), &value.to_term()), (text, written));
    assert_eq!(written.get::<T>().as_ref(), Ok(value));
}

#[test]
fn every_form_of_struct() {
    #[derive(Debug, PartialEq, Term)]
    struct Unit;
    #[derive(Debug, PartialEq, Term)]
    struct Braces {}
    #[derive(Debug, PartialEq, Term)]
    struct Tuple(Unit, (), Box<str>, Rc<[u8]>, Term);
    #[derive(Clone, Copy, Debug, PartialEq, Term)]
    #[repr(C, packed)]
    struct Packed(u8, u32);
    #[derive(Debug, PartialEq, Term)]
    struct Conditional {
        #[cfg(any())]
        absent: f64,
        present: u8,
    }
    type Alias = Packed;

    check(&Unit, &term!(Unit), "Unit");
    check(&Braces {}, &term!(Braces {}), "(Braces)");
    let tuple = Tuple(Unit, (), "s".into(), [1].into(), true.into());
    check(&tuple, &term!(Tuple(Unit, (), "s", [1], true)), r#"(Tuple Unit () "s" (1) #t)"#);
    check(&Packed(1, 2), &term!(Alias { 0: 1, 1: 2 }), "(Packed 1 2)");
    check(&Conditional { present: 1 }, &term!(Conditional { present: 1 }), "(Conditional 1)");
}

#[test]
fn enums_that_are_empty_numbered_or_dropped() {
    #[derive(Debug, PartialEq, Term)]
    enum Never {}
    #[derive(Debug, PartialEq, Term)]
    enum Partly {
        Possible,
        Impossible(Never, u8),
    }
    #[derive(Debug, PartialEq, Term)]
    #[repr(u8)]
    enum Numbered {
        One = 1,
        Shifted = 1 << 4,
        Sum = if true { 2 } else { [3, 4][0] },
    }
    #[derive(Debug, PartialEq, Term)]
    struct Dropped(String);
    impl Drop for Dropped {
        fn drop(&mut self) {}
    }

    assert!(Term::from(1).get::<Never>().is_err());
    check(&Partly::Possible, &term!(Partly::Possible), "Possible");
    assert_eq!(term!(Partly::Impossible(1, 2)).to_string(), "(Impossible 1 2)");
    check(&Numbered::Shifted, &term!(Numbered::Shifted), "Shifted");
    assert_eq!(Term::from(Dropped("s".into())), term!(Dropped("s")));
}

trait Language {
    type Operator;
}

#[derive(Debug, PartialEq)]
struct Arithmetic;

impl Language for Arithmetic {
    type Operator = char;
}

#[derive(Debug, PartialEq, Term)]
enum Tree<T: Ord + Copy, const N: usize>
where
    T: Default,
{
    Leaf,
    Node { items: [T; N], children: Vec<Self> },
}

impl<T: Ord + Copy + Default, const N: usize> Tree<T, N> {
    fn childless(items: Term) -> Term {
        term!(Self::Node { items, children: [] })
    }
}

#[test]
fn generic_types() {
    #[derive(Debug, PartialEq, Term)]
    enum Syntax<L: Language> {
        Operator(L::Operator),
        Quoted(Box<Syntax<L>>, Option<<L as Language>::Operator>),
    }
    #[derive(Debug, PartialEq, Term)]
    struct Id<T: ?Sized, L: Language = Arithmetic>(u8, PhantomData<T>, PhantomData<L>);
    #[derive(Debug, PartialEq, Term)]
    struct Even<T>(T, Option<Box<Odd<T>>>);
    #[derive(Debug, PartialEq, Term)]
    struct Odd<T>(Even<T>);
    #[derive(Debug, PartialEq, Term)]
    struct Turns<A, B>(A, Option<Box<Turns<B, A>>>);

    let tree = Tree::Node { items: ['a'], children: vec![Tree::Leaf] };
    check(&tree, &term!(Tree::Node { children: [Tree::Leaf], items: ['a'] }), "(Node (a) (Leaf))");
    assert_eq!(Tree::<bool, 0>::childless(kanren::list![]).to_string(), "(Node () ())");
    let syntax = Syntax::<Arithmetic>::Quoted(Syntax::Operator('+').into(), None);
    let written = term!(Syntax::<Arithmetic>::Quoted(Syntax::<Arithmetic>::Operator('+'), None));
    check(&syntax, &written, "(Quoted (Operator +) None)");
    check(&Id::<[f64]>(1, PhantomData, PhantomData), &term!(Id(1, (), ())), "(Id 1 () ())");
    check(&Turns::<u8, bool>(1, None), &term!(Turns(1, None)), "(Turns 1 None)");
    let even = Even(1, Some(Odd(Even(2, None)).into()));
    check(&even, &term!(Even(1, Some(Odd(Even(2, None))))), "(Even 1 (Some (Odd (Even 2 None))))");
}

#[test]
fn a_type_that_borrows_goes_in() {
    #[derive(Term)]
    struct Row<'a, 'b, T>(&'a str, &'b [T], Cow<'a, str>, Name);
    #[derive(Term)]
    struct Name(&'static str);
    #[derive(Debug, PartialEq, Term)]
    struct Branded<'a>(PhantomData<&'a ()>);

    let text = String::from("a");
    let row = Row(&text, &[1], Cow::from(&text), Name("n"));
    assert_eq!(Term::from(row), term!(Row("a", [1], "a", Name("n"))));
    check(&Branded(PhantomData), &term!(Branded(())), "(Branded ())");
}

#[test]
fn raw_and_unusual_names() {
    #[derive(Debug, PartialEq, Term)]
    #[expect(non_camel_case_types, clippy::upper_case_acronyms)]
    enum Keyword {
        r#else,
        r#if { r#type: u8, größe: u8 },
        r#fn(Box<Keyword>),
        plain(u8),
        Type,
        NAME,
        Parameters,
    }
    kanren::dfa_relation! {
        fn elseo(words) { alphabet Keyword::{r#else, ..}; start s; accept s; s: r#else => s; }
    }

    let value = Keyword::r#fn(Keyword::r#fn(Keyword::r#if { r#type: 1, größe: 2 }.into()).into());
    let written = term!(Keyword::r#fn(Keyword::r#fn(Keyword::r#if { größe: 2, r#type: 1 })));
    check(&value, &written, "(fn (fn (if 1 2)))");
    check(&Keyword::plain(1), &term!(Keyword::plain(1)), "(plain 1)");
    assert!(kanren::holds(elseo([Keyword::r#else])));
}

#[test]
fn types_and_terms_that_a_macro_writes() {
    macro_rules! declare {
        ($name:ident, $field:ty) => {
            #[derive(Debug, PartialEq, Term)]
            enum $name<T> {
                Only($field, T),
            }
        };
    }
    macro_rules! write {
        ($path:path, $first:expr, $second:expr) => {
            term!($path($first, $second * 2))
        };
    }
    declare!(Made, Option<u8>);
    check(&Made::Only(Some(1), 6), &write!(Made::Only, Some(1), 1 + 2), "(Only (Some 1) 6)");
}

#[forbid(unused, nonstandard_style, unsafe_code, clippy::all)]
mod strict {
    #[derive(kanren::Term)]
    pub(crate) enum Strict {
        Unit,
        Named { _unused: u8 },
    }
}

#[derive(Term)]
enum Aging {
    #[deprecated]
    Old(u8),
    New,
}

#[no_implicit_prelude]
#[expect(dead_code, non_camel_case_types, non_upper_case_globals, non_snake_case, unused_macros)]
mod crowded {
    macro_rules! vec {
        () => {};
    }
    macro_rules! list {
        () => {};
    }
    mod core {}
    mod std {}
    mod kanren {}
    struct str;
    struct bool;
    struct i64;
    struct Box;
    struct Result;
    struct From;
    struct ToTerm;
    const term: () = ();
    const value: () = ();
    const reader: () = ();
    fn Some() {}
    fn Ok() {}

    trait Everywhere: ::core::marker::Sized {
        fn to_term(self) {}
        fn into(self) {}
        fn take(self) {}
        fn erase(self) {}
    }
    impl<T> Everywhere for T {}

    #[derive(::kanren::Term)]
    pub(crate) enum Term<Field> {
        None,
        Term { term: Field, value: u8, reader: u8 },
    }

    pub(crate) fn written() -> ::kanren::Term {
        ::kanren::term!(Term::Term { term: [Term::None], value: 1, reader: (2, 3) })
    }
}

#[test]
fn among_hostile_names() {
    use kanren as logic;
    #[derive(Debug, PartialEq, Term)]
    #[term(crate = logic)]
    struct Renamed;
    #[derive(Debug, PartialEq, Term)]
    #[term(crate = "logic")]
    struct Quoted(Renamed);

    check(&Quoted(Renamed), &term!(Quoted(Renamed)), "(Quoted Renamed)");
    assert_eq!(crowded::written().to_string(), "(Term (None) 1 (2 3))");
    assert_eq!(Term::from((strict::Strict::Unit, Aging::New)).to_string(), "(Unit New)");
}
