//! Machines as constraints.

use fastrand::Rng;
use kanren::prelude::*;
use kanren::{Answers, Relation};
use kanren_tests::machines::Table;
use kanren_tests::{numbers, printed, sorted};

dfa_relation! {
    #[answers(deferred)]
    fn threeo(n) where n % 3 == 0;
    #[answers(deferred)]
    fn not_threeo(n) where n % 3 != 0;
    #[answers(deferred)]
    fn fiveo(n) where n % 5 == 0;
    #[answers(deferred)]
    fn smallo(n) where n < 50;
    #[answers(deferred)]
    fn wideo(n) where n % 1009 == 0;
    #[answers(deferred)]
    fn widero(n) where n % 1013 == 0;
    #[answers(deferred)]
    fn a_or_seveno(word) { alphabet a, 7; start s; accept t; s: _ => t; t: a => t; }
    #[answers(deferred)]
    fn only_oneso(word) { alphabet 0, 1, a; start s; accept s; s: 1 => s; }
}

#[test]
fn a_pending_constraint_prints_by_name() {
    assert_eq!(printed(run!(|q| threeo(q), fiveo(q), threeo(q))), ["(_.0 (fiveo _.0) (threeo _.0))"]);
    assert_eq!(printed(run!(|q| threeo(cons(1, q)), neq(q, 1))), ["(_.0 (=/= ((_.0 1))) (threeo (1 . _.0)))"]);
    assert_eq!(printed(run!(|q| threeo(q), eq(q, num(9)))), ["(1 0 0 1)"]);
    assert_eq!(printed(run!(|_q| fresh!(|hidden| threeo(hidden)))), ["_.0"]);
}

#[test]
fn what_cannot_hold_fails_at_once_in_either_order() {
    let cases: [fn(Var, Var) -> [Goal; 2]; 9] = [
        |x, _| [threeo(x), symbolo(x)],
        |x, _| [threeo(list![x, 1]), stringo(x)],
        |x, y| [threeo(x), eq(x, list![y, 0])],
        |x, y| [threeo(x), eq(x, list![y, y, 1])],
        |x, y| [threeo(list![x, y, 1]), not_threeo(list![x, y, 1])],
        |x, y| [all([threeo(x), not_threeo(y)]), eq(x, y)],
        |x, _| [threeo(cons(0, x)), eq(x, list![])],
        |x, _| [a_or_seveno(list![7, x]), numbero(x)],
        |x, _| [threeo(x), a_or_seveno(x)],
    ];
    for (index, case) in cases.into_iter().enumerate() {
        assert_eq!(
            run!(|x, y| all(case(x, y))).count() + run!(|x, y| all(case(x, y).into_iter().rev())).count(),
            0,
            "{index}"
        );
    }
}

#[test]
fn label_goes_with_other_constraints_and_branches() {
    assert_eq!(numbers(run!(|q| threeo(q), smallo(q), absento(0, q), label(q))), [0, 3, 15]);
    assert_eq!(numbers(run!(|q| threeo(q), only_oneso(q), smallo(q), label(q))), [0, 3, 15]);
    let query = run!(|q| smallo(q), fiveo(q), conde! { [threeo(q)], [not_threeo(q)] }, label(q));
    assert_eq!(sorted(numbers(query)), Vec::from_iter((0..50).step_by(5)));
    assert_eq!(run!(|x, y| smallo(x), smallo(y), fiveo(y), neq(x, y), label(list![x, y])).count(), 50 * 10 - 10);
    assert_eq!(printed(run!(|q| a_or_seveno(q), absento(sym("a"), q), label(q)).take(1)), ["(7)"]);
    assert_eq!(printed(run!(|q| label(q))), ["_.0"]);
}

#[test]
fn a_product_past_the_limits_loses_no_answers() {
    assert_eq!(numbers(run!(|q| wideo(q), widero(q), label(q)).take(3)), [0, 1009 * 1013, 2 * 1009 * 1013]);
    assert_eq!(numbers(run!(|q| wideo(q), widero(q), smallo(q), label(q))), [0]);
}

#[test]
fn random_constraints_in_random_order() {
    const LENGTH: usize = 4;
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let tracks = rng.bool().then_some(1);
        let tables = [(); 2].map(|()| Table::random(&mut rng, tracks));
        let relations =
            tables.each_ref().map(|table| Relation::new("r", table.machine()).with_answers(Answers::Deferred).unwrap());
        let shape = tables[0].arguments(&mut rng);
        let query = run!(
            |q| fresh!(|alias| {
                let mut goals = [
                    relations[0].call([q]).unwrap(),
                    relations[1].call([alias]).unwrap(),
                    eq(q, alias),
                    eq(q, &shape[0]),
                ];
                rng.shuffle(&mut goals);
                all(goals)
            }),
            label(q)
        );
        let short = query.map_while(|answer| tables[0].instances(answer.parts(), LENGTH).pop());
        let expected = tables[0]
            .instances(&shape, LENGTH)
            .into_iter()
            .filter(|list| tables.iter().all(|table| table.accepts(list)));
        assert_eq!(sorted(short), sorted(expected), "seed {seed}");
    }
}
