//! What a newcomer is likely to try, and what it tells them.

use std::error::Error;

use kanren::automata::*;
use kanren::int::{constrain, counto, distincto, rangeo, sumo};
use kanren::*;

dfa_relation! {
    fn multipleo(k: u64, n) where n % k == 0;
    fn eveno(n) where n % 2 == 0;
    fn lesso(x, y) where x < y;
    #[answers(deferred)]
    fn lateo(n) where n % 3 == 0;
    fn decimalo(n) { base 10; start a; accept a; a: _ => a; }
    fn lettero(word) { alphabet a; start a; accept a; a: a => a; }
}

fn notes(query: Query) -> Vec<String> {
    let mut query = query.profiled();
    assert_eq!(query.next(), None);
    query.profile().to_string().lines().filter(|line| line.starts_with("note")).map(str::to_owned).collect()
}

#[test]
fn a_profile_points_out_an_atom_where_a_numeral_belongs() {
    let cases = [
        ("multipleo", run!(|q| membero(q, list![14, 15]), multipleo(7, q))),
        ("multipleo", run!(|q| solve!(|q| multipleo(7, q), eq(q, 14)))),
        ("eveno", run!(|_q| eveno(14))),
        ("eveno", run!(|q| solve!(|q| eveno(q), eq(q, 14)))),
        ("lesso", run!(|q| lesso(q, 14))),
        ("lesso", run!(|q| solve!(|q| lesso(q, 14)))),
        ("lateo", run!(|q| lateo(q), eq(q, 14))),
        ("decimalo", run!(|_q| decimalo(14))),
        ("digitso", run!(|q| digitso(10, 14, q))),
        ("pluso", run!(|q| pluso(14, num(1), q))),
        ("mulo", run!(|q| eq(q, 14), mulo(num(2), num(7), q))),
    ];
    for (name, query) in cases {
        let note = format!("note: `{name}` was given the integer atom 14 where it takes a numeral; write `num(14)`");
        assert_eq!(notes(query), [note]);
    }
    assert!(notes(run!(|_q| eveno(-2)))[0].ends_with("no numeral is negative"));
    assert!(notes(run!(|_q| eveno(1i64 << 40)))[0].ends_with("`num(1099511627776)`"));
}

#[test]
fn a_profile_points_out_a_variable_that_is_both_kinds_of_number() {
    let cases = [
        ("eveno", run!(|x| rangeo(x, 1..10), eveno(x))),
        ("eveno", run!(|x| solve!(|x| rangeo(x, 1..10), eveno(x)))),
        ("eveno", run!(|x| solve!(|x| eveno(x), rangeo(x, 1..10)))),
        ("lateo", run!(|x| lateo(x), rangeo(x, 1..10))),
        ("multipleo", run!(|x| rangeo(x, 1..10), multipleo(7, x))),
        ("pluso", run!(|x| rangeo(x, 1..10), pluso(x, num(1), num(5)))),
    ];
    for (name, query) in cases {
        let notes = notes(query);
        assert!(
            notes.len() == 1 && notes[0].starts_with(&format!("note: `{name}` was given an unknown integer")),
            "{notes:?}"
        );
    }
}

#[test]
fn a_profile_points_out_a_numeral_where_an_integer_belongs() {
    let cases = [
        ("rangeo", run!(|_q| rangeo(num(3), 1..10))),
        ("rangeo", run!(|_q| rangeo(num(0), 0..10))),
        ("sumo", run!(|q| sumo(list![q, 1], num(3)))),
        ("constrain!", run!(|q| eq(q, num(3)), constrain!(|q| q > 0))),
    ];
    for (name, query) in cases {
        let notes = notes(query);
        assert!(notes.len() == 1 && notes[0].starts_with(&format!("note: `{name}` was given a list")), "{notes:?}");
    }
}

#[test]
fn a_profile_points_out_any_other_atom_where_an_integer_belongs() {
    let cases = [
        ("`counto` was given off where", run!(|x, n| counto(sym("off"), list![x], n))),
        ("`distincto` was given \"b\" where", run!(|x| distincto(list![x, 1, "b"]))),
        ("`rangeo` was given #t where", run!(|_q| rangeo(true, 0..2))),
        ("`sumo` was given a list", run!(|q| sumo(list![1, num(2)], q))),
    ];
    for (wanted, query) in cases {
        let notes = notes(query);
        assert!(notes.len() == 1 && notes[0].contains(wanted), "{notes:?}");
    }
}

#[test]
fn a_profile_points_out_a_string_where_a_word_belongs() {
    let note = r#"note: `lettero` was given the string "a" where it takes a word; write `chars("a")`"#;
    assert_eq!(notes(run!(|_q| lettero("a"))), [note]);
    assert_eq!(notes(run!(|q| solve!(|q| lettero(q), eq(q, "a")))), [note]);
    assert!(notes(run!(|_q| lettero(list!["a"])))[0].ends_with(r#"write `sym("a")`"#));
}

#[test]
fn a_profile_has_no_note_on_an_atom_in_its_place() {
    defrel! { fn pluso(x, y, z) { eq(list![x, y, z], list![1, 1, 2]) } }
    let queries = [
        run!(|q| pluso(14, 1, q)),
        run!(|q| kanren::pluso(num(3), num(5), q), eveno(q), fail()),
        run!(|_q| lettero(14)),
        run!(|q| digitso(10, q, 14)),
        run!(|q| sumo(list![1, 2], q), eq(q, 4)),
    ];
    assert!(queries.into_iter().all(|query| notes(query).is_empty()));
}

#[test]
fn an_unknown_that_is_only_constrained_is_told_of_solve() {
    let answer = run!(|x| rangeo(x, 1..4)).next().unwrap();
    assert!(answer.to_int().unwrap_err().to_string().contains("name it in `solve!`"));
}

#[test]
fn a_profile_lists_its_rows() {
    let mut query = run!(|x, y| appendo(x, y, list![1, 2])).profiled();
    assert_eq!(query.by_ref().count(), 3);
    let profile = query.profile();
    let rows = Vec::from_iter(profile.rows().map(|row| (row.name.as_str(), row.calls, row.answers, row.steps)));
    assert_eq!(rows, [("appendo", 3, 6, 6), ("(query)", 1, 3, 1), ("conso", 6, 5, 0), ("nullo", 3, 3, 0)]);
}

#[test]
fn an_error_from_main_reads_as_it_displays() {
    let formula = Formula::new("eveno", &["n"], "n % 2 == 0").unwrap();
    let Reach::Error(uncountable) = reach(run!(|q| symbolo(q))) else { panic!("symbols are no numerals") };
    let errors: [Box<dyn Error>; 5] = [
        Machine::from_table("start;").unwrap_err().into(),
        formula.call([1, 2]).unwrap_err().into(),
        "(1".parse::<Term>().unwrap_err().into(),
        sym("a").to_int().unwrap_err().into(),
        uncountable.into(),
    ];
    errors.iter().for_each(|error| assert_eq!(format!("{error:?}"), error.to_string()));
}

#[test]
fn a_pattern_is_read_with_options_and_no_feature() {
    let mut options = FileOptions::default();
    options.read_as = Some(ReadAs::Words);
    let machine = read_regex("a7", &options).unwrap().machine;
    assert!(machine.accepts(&Value::Word(vec![Atom::from('a'), Atom::from(7)])));
}
