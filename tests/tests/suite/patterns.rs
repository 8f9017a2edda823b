//! Characters that a pattern does not name, in each way to answer and in `solve!`.

use std::collections::BTreeSet;

use fastrand::Rng;
use kanren::automata::{Alphabet, Atom, Machine, Value};
use kanren::prelude::*;
use kanren::{Answers, Relation, chars};

dfa_relation! {
    fn anyo(text) = regex(".");
    fn pairo(text) = regex("..");
    fn texto(text) = regex(".*");
    fn accento(text) = regex("[éü]");
    fn accentso(text) = regex("[éü]{1,2}");
    fn foreigno(text) = regex("[^ -~]");
    fn two_foreigno(text) = regex("[^ -~]{2}");

    #[answers(clauses)]
    fn writteno(text) = regex("a*[^ -~]|[bc][^!-~]");

    /// A quoted string of any script.
    fn quotedo(text) {
        alphabet "'", "a"..="c", ..;
        start before;
        accept after;
        before: "'" => within;
        within: "'" => after, "a"..="c" | .. => within;
    }
}

fn relation(pattern: &str, way: Answers) -> Relation {
    Relation::new("r", Machine::from_regex(pattern).unwrap()).with_answers(way).unwrap()
}

fn texts(answers: impl Iterator<Item = Answer>) -> Vec<String> {
    let mut texts = Vec::from_iter(answers.map(|answer| answer.to_text().unwrap()));
    texts.sort();
    texts
}

fn listed(machine: &Machine) -> Vec<char> {
    let Alphabet::Words(atoms) = machine.alphabet() else { unreachable!() };
    Term::from(&atoms[..]).to_text().unwrap().chars().collect()
}

fn accepts(machine: &Machine, text: &str) -> bool {
    machine.accepts(&Value::Word(text.chars().map(Atom::from).collect()))
}

/// The template with `x` for each `?` and `y` for each `!`.
fn word(template: &str, x: Var, y: Var) -> Term {
    let element = |character| match character {
        '?' => Term::from(x),
        '!' => Term::from(y),
        known => Atom::from(known).into(),
    };
    template.chars().map(element).collect()
}

/// The template with its holes filled in every way.
fn fillings(template: &str, characters: &[char]) -> BTreeSet<String> {
    let fill = |text: &str, hole| Vec::from_iter(characters.iter().map(|it| text.replace(hole, &it.to_string())));
    // The holes are characters themselves, so they move out of the way first.
    let template = template.replace('?', "\u{1}").replace('!', "\u{2}");
    fill(&template, '\u{1}').iter().flat_map(|text| fill(text, '\u{2}')).collect()
}

fn random_pattern(rng: &mut Rng) -> String {
    let parts = [".", "[^a]", "[^é]", "[aé]", "[^ -~]", r"\S", "[^b-~]*", "(a|[^ -~].)", "ü?", ".*"];
    (0..rng.usize(1..4)).map(|_| parts[rng.usize(..parts.len())]).collect()
}

fn random_template(rng: &mut Rng) -> String {
    (0..rng.usize(1..4)).map(|_| ['?', '?', '!', 'a', 'é', '雪', '\n'][rng.usize(..7)]).collect()
}

#[test]
fn every_way_fills_in_from_the_alphabet_and_judges_the_rest() {
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let (pattern, template) = (random_pattern(&mut rng), random_template(&mut rng));
        let machine = Machine::from_regex(&pattern).unwrap();
        let mut expected = Vec::from_iter(fillings(&template, &listed(&machine)));
        if !template.contains(['?', '!']) {
            expected = vec![template.clone()];
        }
        expected.retain(|text| accepts(&machine, text));
        for way in [Answers::Clauses, Answers::Ascending, Answers::Families, Answers::Deferred] {
            let relation = relation(&pattern, way);
            let goal = |q: Var| fresh!(|x, y| eq(q, word(&template, x, y)), relation.call([q]).unwrap());
            assert_eq!(texts(run!(|q| goal(q), label(q))), expected, "{pattern} {template:?} {way}");
            if way == Answers::Ascending {
                assert_eq!(texts(run!(|q| solve!(|q| goal(q)))), expected, "{pattern} {template:?} in solve!");
            }
        }
    }
}

#[test]
fn patterns_on_one_word_name_characters_for_each_other() {
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let (patterns, template) = ([(); 2].map(|()| random_pattern(&mut rng)), random_template(&mut rng) + "?");
        let [one, other] = patterns.each_ref().map(|pattern| relation(pattern, Answers::Deferred));
        let mut expected =
            Vec::from_iter(fillings(&template, &[listed(one.machine()), listed(other.machine())].concat()));
        expected.retain(|text| accepts(one.machine(), text) && accepts(other.machine(), text));
        let goal =
            |q: Var| fresh!(|x, y| eq(q, word(&template, x, y)), one.call([q]).unwrap(), other.call([q]).unwrap());
        assert_eq!(texts(run!(|q| solve!(|q| goal(q)))), expected, "{patterns:?} {template:?}");
        assert_eq!(texts(run!(|q| goal(q), label(q))), expected, "{patterns:?} {template:?} with label");
    }
}

#[test]
fn only_patterns_that_share_a_variable_meet() {
    assert_eq!(run!(|p, q| solve!(|p, q| anyo(p), accento(q))).count(), 95 * 2);
    assert_eq!(run!(|x, y| solve!(|x, y| pairo(list![x, y]), accento(list![x]))).count(), 2 * 97);
    assert_eq!(texts(run!(|q| solve!(|q| texto(q), accentso(q)))), ["é", "éé", "éü", "ü", "üé", "üü"]);
    assert_eq!(run!(|t| solve!(|t| pairo(cons(sym("雪"), t)))).count(), 95);

    let [pair, accent] = ["..", "[éü]"].map(|pattern| relation(pattern, Answers::Deferred));
    let both = |x: Var, y: Var| all([accent.call([list![y]]).unwrap(), pair.call([list![x, y]]).unwrap()]);
    assert_eq!(run!(|x, y| both(x, y), label(list![x, y])).count(), 97 * 2);
}

#[test]
fn a_variable_that_is_not_listed_may_be_any_character() {
    assert!(holds(fresh!(|q| solve!(|| foreigno(q)))));
    assert!(holds(fresh!(|x, y| solve!(|| two_foreigno(list![x, y]), anyo(list![x]), neq(x, y), neq(x, sym("\0"))))));
    assert_eq!(run!(|q| solve!(|q| foreigno(q))).count(), 0);

    let [two, line_feed] = ["[^ -~]{2}", r"[^\S\t\v\f\r ]"].map(|pattern| relation(pattern, Answers::Deferred));
    let late = |x: Var, y: Var| all([two.call([list![x, y]]).unwrap(), eq(x, sym("é")), eq(y, sym("雪"))]);
    assert!(holds(fresh!(|x, y| late(x, y))));
    assert!(holds(fresh!(|x, y| solve!(|| two_foreigno(list![x, y]), eq(x, sym("é")), eq(y, sym("雪"))))));
    let just = |x: Var| line_feed.call([list![x]]).unwrap();
    assert!(holds(fresh!(|x| just(x))) && !holds(fresh!(|x| just(x), neq(x, sym("\n")))));
    assert!(!holds(fresh!(|x| solve!(|| just(x), anyo(list![x])))));
}

#[test]
fn declared_clauses_and_tables_read_any_character() {
    assert_eq!(texts(run!(|q| writteno(q))), ["b ", "c "]);
    assert_eq!(texts(run!(|q| fresh!(|x| eq(q, list![x, sym("é")])), writteno(q))), ["aé", "bé", "cé"]);
    assert!(holds(quotedo(chars("'aé z'"))) && !holds(quotedo(chars("'a'é"))));
    assert_eq!(run!(|x| quotedo(list![sym("'"), x, sym("'")])).count(), 3);
}

#[test]
fn an_open_tail_is_listed_from_the_alphabet_and_may_be_anything_if_it_is_hidden() {
    let machines = [r"a*[^ -~]", r"(.[^ -~])*", "[^é]*", "é*"];
    let [ends_foreign, alternates, plain, accents] = machines.map(|pattern| relation(pattern, Answers::Deferred));
    let call = |relation: &Relation, word: Term| relation.call([word]).unwrap();
    assert_eq!(run!(|q| solve!(|q| call(&ends_foreign, q.into()))).count(), 0);
    assert_eq!(texts(run!(|q| solve!(|q| call(&plain, q.into()), call(&accents, q.into())))), [""]);
    let both = run!(|q| solve!(|q| call(&alternates, q.into()), call(&accents, q.into()))).take(3);
    assert_eq!(texts(both), ["", "éé", "éééé"]);
    let heads = run!(|x| solve!(|x| fresh!(|t| call(&ends_foreign, cons(x, t)))));
    assert_eq!(Vec::from_iter(heads.map(|head| head.to_string())), ["a"]);
    assert_eq!(texts(run!(|t| solve!(|t| call(&alternates, list![sym("雪"), sym("雪"); t])))), [""]);

    for way in [Answers::Clauses, Answers::Ascending, Answers::Families] {
        let firsts = run!(|x| fresh!(|t| call(&relation("[ab][^ -~]c?", way), list![x, sym("雪"); t])));
        assert_eq!(firsts.count(), 4, "{way}");
        assert_eq!(run!(|q| call(&relation("a*[^ -~]", way), q.into())).count(), 0, "{way}");
    }
}
