//! The language beyond `eq`, `fresh!` and `conde!`.

use std::sync::{Arc, Mutex};

use kanren::prelude::*;
use kanren_tests::{numbers, printed, sorted};

#[test]
fn constraints_print_simplified() {
    let cases = [
        (run!(|q| neq(q, 1), neq(q, 1), neq(2, q)), "(_.0 (=/= ((_.0 1)) ((_.0 2))))"),
        (run!(|x, y| neq(list![x, y], list![1, 2]), neq(x, 1)), "((_.0 _.1) (=/= ((_.0 1))))"),
        (run!(|x, y| neq(list![x, y], list![1, 2]), eq(y, 2)), "((_.0 2) (=/= ((_.0 1))))"),
        (run!(|x, y| neq(x, y), symbolo(x), numbero(y)), "((_.0 _.1) (num _.1) (sym _.0))"),
        (run!(|q| fresh!(|hidden| neq(q, hidden))), "_.0"),
        (run!(|q| absento(sym("a"), q), neq(q, sym("a"))), "(_.0 (absento (a _.0)))"),
        (run!(|q| absento(sym("a"), q), symbolo(q)), "(_.0 (=/= ((_.0 a))) (sym _.0))"),
        (run!(|q| absento(list![1], q), absento(1, q)), "(_.0 (absento (1 _.0)))"),
        (run!(|q| absento(list![q], q), stringo(q)), "(_.0 (str _.0))"),
        (
            run!(|q| neq(q, list![]), neq(q, true), neq(q, "s"), neq(q, 5)),
            r#"(_.0 (=/= ((_.0 5)) ((_.0 "s")) ((_.0 #t)) ((_.0 ()))))"#,
        ),
    ];
    for (query, expected) in cases {
        assert_eq!(printed(query), [expected]);
    }
}

#[test]
fn a_disequality_does_not_multiply_as_its_variables_are_aliased() {
    let aliased = |vars: &[Var]| {
        all([neq(vars[398], vars[399])].into_iter().chain((2..400).rev().map(|i| eq(vars[i], vars[i - 2]))))
    };
    assert!(holds(fresh_vars(400, aliased)));
    assert!(!holds(fresh_vars(400, |vars| all([aliased(vars), eq(vars[0], vars[1])]))));
}

#[test]
fn atoms_of_every_kind_unify_by_value() {
    let atoms = || {
        [i64::MIN.into(), i64::MAX.into(), (1 << 28).into(), (-1).into(), sym("a"), "a".into(), false.into(), list![]]
    };
    for (i, left) in atoms().into_iter().enumerate() {
        assert_eq!(*run!(|q| eq(q, &left)).next().unwrap(), left);
        assert_eq!(holds(numbero(&left)), i < 4);
        for (j, right) in atoms().into_iter().enumerate() {
            assert_eq!(holds(eq(&left, right)), i == j);
        }
    }
}

#[test]
fn matche_takes_other_names_from_outside() {
    let query = |subject: Term| {
        run!(|q| fresh!(
            |outer| eq(outer, 1),
            matche! { &subject,
                [[outer, _] => eq(q, sym("starts-with-outer"))],
                [|rest| [sym("a"), [_; _]; rest] => eq(q, rest)],
                [[] => eq(q, sym("empty"))],
                [-1],
            [|x| [-2, kanren::sym("b"), list![x]; [_]] => eq(q, x)],
                ["text" => eq(q, 5), succeed()],
            }
        ))
    };
    assert_eq!(printed(query(list![1, 2])), ["starts-with-outer"]);
    assert_eq!(printed(query(list![2, 2])), [""; 0]);
    assert_eq!(printed(query(list![sym("a"), list![1], 3])), ["(3)"]);
    assert_eq!(printed(query(list![-2, sym("b"), list![4], 5])), ["4"]);
    assert_eq!(printed(query(list![])), ["empty"]);
    assert_eq!(printed(query((-1).into())), ["_.0"]);
    assert_eq!(printed(query("text".into())), ["5"]);
}

#[test]
fn committed_choice() {
    let digits = |q| membero(q, list![1, 2, 3]);
    assert_eq!(printed(run!(|q| conda! { [fail()], [digits(q), neq(q, 1)], [eq(q, 4)] })), ["2", "3"]);
    assert_eq!(printed(run!(|q| condu! { [digits(q), neq(q, 1)], [eq(q, 4)] })), [""; 0]);
    assert_eq!(printed(run!(|q| onceo(olego(q)))), ["()"]);
}

defrel! {
    fn mapo(relation: impl Fn(Var, Var) -> Goal + Clone + Send + Sync + 'static, inputs, outputs) {
        matche! { list![inputs, outputs],
            [[[], []]],
            [|x, xs, y, ys| [[x; xs], [y; ys]] => relation(x, y), mapo(relation, xs, ys)],
        }
    }

    fn add_to_eacho(n, inputs, outputs) {
        mapo(move |x, y| pluso(x, n, y), inputs, outputs)
    }

    fn sum_ofo(items, total, sum) {
        conde! {
            [nullo(items), eq(total, sum)],
            [fresh!(|item, rest| conso(item, rest, items), project!(|item, total| {
                sum_ofo(rest, item.to_int().unwrap() + total.to_int().unwrap(), sum)
            }))],
        }
    }
}

#[test]
fn a_relation_passed_as_a_value_may_capture_variables() {
    assert_eq!(numbers(run!(|q| add_to_eacho(q, list![num(1), num(4)], list![num(6), num(9)]))), [5]);
    let long = Term::from(vec![num(2); 20_000]);
    assert_eq!(*run!(|q| add_to_eacho(num(1), &long, q)).next().unwrap(), Term::from(vec![num(3); 20_000]));
}

#[test]
fn projections_see_values_and_keep_fresh_variables() {
    let sum = run!(|q| sum_ofo(Term::from_iter(1..=100_000), 0, q)).next().unwrap();
    assert_eq!(sum.to_int(), Ok(100_000 * 100_001 / 2));
    let query = run!(|x, y| eq(x, list![y, 1]), project!(|x| eq(x.split().unwrap().0, 2)));
    assert_eq!(printed(query), ["((2 1) 2)"]);
    assert_eq!(printed(run!(|q| project!(|q| eq(q, holds(pluso(num(1), num(1), num(2))))))), ["#t"]);
}

#[test]
fn a_projection_never_runs_ahead_of_the_answers_taken() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    let query = run!(
        |q| olego(q),
        project!(|q| {
            log.lock().unwrap().push(q.to_u64().unwrap());
            succeed()
        })
    );
    let taken = numbers(query.take(500));
    assert!(seen.lock().unwrap().len() <= taken.len() + 1);
    assert_eq!(Arc::strong_count(&seen), 1, "the query's closures are dropped with it");
}

#[test]
fn a_panic_in_a_projection_ends_only_its_query() {
    let mut query = run!(|q| project!(|q| eq(q.to_int().expect("meant to fail"), 1)));
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| query.next())).is_err());
    assert_eq!((query.next(), run!(|q| eq(q, 1)).count()), (None, 1));
}

#[test]
fn a_goal_can_be_used_twice() {
    let query = run!(|q| {
        let goal = fresh!(|x| membero(x, list![1, 2]), project!(|q| eq(q, q), neq(x, 0)));
        all([goal.clone(), goal])
    });
    assert_eq!(query.count(), 4);
}

#[test]
fn list_relations() {
    assert_eq!(printed(run!(|q| reverseo(q, list![1, 2, 3]))), ["(3 2 1)"]);
    assert_eq!(printed(run!(|q| reverseo(list![1, 2, 3], q))), ["(3 2 1)"]);
    assert_eq!(printed(run!(|q| rembero(2, list![1, 2, 3, 2], q))), ["(1 3 2)"]);
    assert_eq!(printed(run!(|q| listo(q)).take(3)), ["()", "(_.0)", "(_.0 _.1)"]);
    assert_eq!(printed(run!(|a, d| caro(list![1, 2], a), cdro(list![1, 2], d), pairo(d))), ["(1 (2))"]);
    assert_eq!(sorted(printed(run!(|x, y| appendo(x, y, list![1])))), ["(() (1))", "((1) ())"]);
}

#[test]
fn queries_run_at_once_and_move_between_threads() {
    let expected = printed(run!(|x, y| mulo(x, y, num(60))));
    let started = (0..4).map(|_| {
        let mut query = run!(|x, y| mulo(x, y, num(60)));
        let first = query.next();
        std::thread::spawn(move || first.into_iter().chain(query).collect::<Vec<Answer>>())
    });
    for thread in started.collect::<Vec<_>>() {
        assert_eq!(printed(thread.join().unwrap()), expected);
    }
}

#[test]
fn constants_and_atoms_survive_collections_and_other_queries() {
    defrel! {
        fn knowno(x) { membero(x, list![list![sym("p"), "q"], list![1_i64 << 40]]) }
    }
    for round in 0..3000 {
        assert!(holds(all([neq(sym(format!("s{round}")), sym("p")), knowno(list![sym("p"), "q"])])));
        if round % 1000 == 0 {
            let names: Term = (0..20_000).map(|n| sym(format!("n{n}"))).collect();
            let rename = |x: Var, y: Var| project!(|x| eq(y, x.to_symbol().unwrap().to_uppercase()));
            let renamed = run!(|q| mapo(rename, &names, q), knowno(list![1_i64 << 40])).next().unwrap();
            assert_eq!(*renamed, (0..20_000).map(|n| format!("N{n}")).collect());
        }
    }
}
