//! One corpus of random tables and partly known arguments, under each way to answer, against a direct run.

use fastrand::Rng;
use kanren::automata::Machine;
use kanren::prelude::*;
use kanren::{Answers, Relation};
use kanren_tests::machines::{List, Table, longest};
use kanren_tests::sorted;

const WAYS: [Answers; 4] = [Answers::Clauses, Answers::Ascending, Answers::Families, Answers::Deferred];

#[test]
fn one_numeral() {
    check(0..500, Some(1), 7, &WAYS);
}

#[test]
fn words() {
    check(1000..1300, None, 5, &WAYS);
}

#[test]
fn several_numerals() {
    check(2000..2500, Some(2), 4, &WAYS[..2]);
    check(3000..3400, Some(3), 4, &WAYS[..2]);
}

/// Compares the values of up to `length` elements.
fn check(seeds: std::ops::Range<u64>, tracks: Option<usize>, length: usize, ways: &[Answers]) {
    let mut values = 0;
    for seed in seeds {
        let mut rng = Rng::with_seed(seed);
        let table = Table::random(&mut rng, tracks);
        let (machine, arguments) = (table.machine(), table.arguments(&mut rng));
        let expected = sorted(table.instances(&arguments, length).into_iter().filter(|lists| table.accepts(lists)));
        values += expected.len();
        for &way in ways {
            let context = format!("seed {seed}, {way}, {arguments:?}, {machine:?}");
            let relation = Relation::new("relation", machine.clone()).with_answers(way).unwrap();
            let mut query = query(&relation, &arguments, way == Answers::Deferred && rng.bool());
            let mut found: Vec<Vec<List>> = Vec::new();
            while found.len() < expected.len() {
                let Outcome::Answer(answer) = query.next_within(50_000_000) else { panic!("too few: {context}") };
                assert!(
                    answer.constraints().is_empty() && (way == Answers::Families || answer.is_ground()),
                    "{context}"
                );
                found.extend(table.instances(answer.parts(), length));
            }
            if matches!(way, Answers::Ascending | Answers::Deferred) {
                assert!(found.is_sorted_by_key(|lists| rank(&table, lists)), "{context}");
            }
            assert_eq!(sorted(found), expected, "{context}");
            // Whatever else comes is longer, and right.
            let mut outcome = query.next_within(3000);
            for _ in 0..10 {
                let Outcome::Answer(answer) = outcome else { break };
                assert_eq!(table.instances(answer.parts(), length), Vec::<Vec<List>>::new(), "{context}");
                assert!(
                    table.instances(answer.parts(), length + 2).iter().all(|lists| table.accepts(lists)),
                    "{context}"
                );
                outcome = query.next_within(3000);
            }
            let must_end = way == Answers::Ascending || way == Answers::Deferred || machine.is_finite();
            assert!(!must_end || outcome != Outcome::OutOfSteps, "neither answers nor ends: {context}");
        }
    }
    assert!(values > 500, "only {values} values");
}

/// The relation is called on variables that are bound to the arguments. For `deferred` that may come afterwards.
fn query(relation: &Relation, arguments: &[Term], late: bool) -> Query {
    Query::new(arguments.len(), |vars| {
        let (known, call) = (eq(vars.to_vec(), arguments.to_vec()), relation.call(vars).unwrap());
        all(if late { [call, known, label(vars[0])] } else { [known, call, label(vars[0])] })
    })
}

/// Shortest first; then one numeral by value, and a word by the alphabet.
fn rank(table: &Table, lists: &[List]) -> (usize, List) {
    let order = match table.tracks {
        None => lists[0].clone(),
        Some(1) => lists[0].iter().rev().copied().collect(),
        Some(_) => List::new(),
    };
    (longest(lists), order)
}

#[test]
fn ground_arguments_are_decided() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let tracks = [None, Some(1), Some(2), Some(4)][seed as usize % 4];
        let table = Table::random(&mut rng, tracks);
        let relation = Relation::new("relation", table.machine());
        for relation in WAYS.into_iter().flat_map(|way| relation.with_answers(way)) {
            for _ in 0..20 {
                let mut list = |_| (0..rng.usize(..6)).map(|_| rng.usize(..table.radix())).collect();
                let lists: Vec<List> = (0..table.arity()).map(&mut list).collect();
                let terms: Vec<Term> =
                    lists.iter().map(|list| list.iter().map(|&x| table.letter(x)).collect()).collect();
                let expected = usize::from(table.accepts(&lists));
                assert_eq!(run!(|_q| relation.call(&terms).unwrap()).count(), expected, "seed {seed}");
                assert_eq!(
                    query(&relation, &terms, relation.answers() == Answers::Deferred).count(),
                    expected,
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn what_is_no_numeral_has_no_answer() {
    let everything = Relation::new("anything", Machine::from_formula(&["n"], "n >= 0").unwrap());
    let threes = Relation::new("threes", Machine::from_formula(&["n"], "n % 3 == 0").unwrap());
    for relation in [everything, threes].iter().flat_map(|relation| WAYS.map(|way| relation.with_answers(way).unwrap()))
    {
        for text in
            ["3", "a", "(1 1 . 1)", "(_.0 2 2 1 1)", "(_.0 _.1 0)", "(_.0 (1))", "(_.0 \"1\" . _.1)", "(_.0 . _.0)"]
        {
            let mut query = query(&relation, &[text.parse().unwrap()], relation.answers() == Answers::Deferred);
            assert_eq!(query.next_within(10_000), Outcome::Finished, "{relation:?} on {text}");
        }
    }
}
