//! Regular expressions and text, as relations.

use kanren::automata::{Machine, Value};
use kanren::prelude::*;
use kanren::{Answers, Relation, chars};
use kanren_tests::numbers;

dfa_relation! {
    fn timeo(text) = regex(r"([01]\d|2[0-3]):[0-5]\d");
    #[answers(clauses)]
    fn quotedo(text) = regex(concat!('"', r"[\\é]", '"'), words);
    fn threeo(n) = regex("(0|1(01*0)*1)*", msb_first);
    fn oddo(n) = regex("1.*", lsb_first);
    fn roundo(n) = regex(r"[1-9]00+", msb_first, base = 10);
}

fn texts(answers: impl Iterator<Item = Answer>) -> Vec<String> {
    answers.map(|answer| answer.to_text().unwrap()).collect()
}

#[test]
fn a_pattern_lists_its_words_in_order() {
    let minutes = (0..24 * 60).map(|minute| format!("{:02}:{:02}", minute / 60, minute % 60));
    assert_eq!(texts(run!(|q| timeo(q))), Vec::from_iter(minutes));
    assert!(holds(timeo(chars("23:59"))) && !holds(timeo(chars("24:00"))) && !holds(timeo("23:59")));
    assert_eq!(texts(run!(|q| quotedo(q))), [r#""\""#, r#""é""#]);
}

#[test]
fn a_pattern_over_digits_is_a_set_of_numbers() {
    assert_eq!(numbers(run!(|q| threeo(q)).take(30)), Vec::from_iter((0..90).step_by(3)));
    assert_eq!(numbers(run!(|q| oddo(q)).take(30)), Vec::from_iter((1..60).step_by(2)));
    assert_eq!(numbers(run!(|q| roundo(q)).skip(7).take(4)), [800, 900, 1_000, 2_000]);
    assert_eq!(roundo::machine().nth(10u8), Some(Value::numbers([2_000u32])));
}

#[test]
fn text_goes_there_and_back() {
    for text in ["", "a1 (_.0) \"\n٣é🦀"] {
        assert_eq!(chars(text).to_text().unwrap(), text);
    }
    let faults = [("(a 10)", "10 is no character"), ("(ab)", "ab is no"), ("(a _.0)", "character 1 is still fresh")];
    for (term, cause) in faults.into_iter().chain([("(a . _.0)", "tail is still fresh"), ("\"a\"", "a string")]) {
        let error = term.parse::<Term>().unwrap().to_text().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn nth_has_the_order_of_ascending() {
    let formula = |names, text| Machine::from_formula(names, text).unwrap();
    let machines = [
        Machine::from_regex("(b|a1|-)*[ab]").unwrap(),
        Machine::from_table("alphabet z, a; start s; accept s; s: _ => s;").unwrap(),
        formula(&["n"], "n % 7 == 3 || n < 5"),
        formula(&["x", "y"], "x < 2 * y"),
        formula(&["x", "y", "z"], "x + y == z && z < 12"),
    ];
    let term = |value| match value {
        Value::Word(atoms) => vec![Term::from(atoms)],
        Value::Numbers(numbers) => numbers.into_iter().map(Term::numeral).collect(),
        other => panic!("{other} is of a new kind"),
    };
    for machine in machines {
        let relation = Relation::new("r", machine.clone()).with_answers(Answers::Ascending).unwrap();
        let listed = Query::new(machine.alphabet().arity(), |vars| relation.call(vars).unwrap());
        let listed: Vec<_> = listed.take(200).map(|answer| answer.parts().to_vec()).collect();
        assert_eq!(listed, Vec::from_iter((0..200u8).map_while(|place| machine.nth(place)).map(term)), "{machine}");
    }
}
