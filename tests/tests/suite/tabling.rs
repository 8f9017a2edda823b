//! Tabled relations: fairness, committed choice, constraints and limits.

use std::time::Duration;

use kanren::int::{constrain, minimize, rangeo};
use kanren::prelude::*;
use kanren::{Answers, Facts, Relation, automata::Machine};
use kanren_tests::{numbers, on_stack, printed, sorted};

dfa_relation! {
    #[answers(deferred)]
    fn eveno(n) where n % 2 == 0;
    #[answers(deferred)]
    fn smallo(n) where n < 3;
    #[answers(deferred)]
    fn lesso(x, y) where x < y;
    fn thirdo(n) where n % 3 == 0;
}

defrel! {
    #[tabled]
    fn patho(edges: Facts, from, to) {
        conde! { [edges.goal((from, to))], [fresh!(|via| edges.goal((from, via)), patho(edges.clone(), via, to))] }
    }

    /// Endless answers.
    #[tabled]
    fn countingo(n) {
        conde! { [fresh!(|m| countingo(m), eq(n, list![m]))], [eq(n, 0)] }
    }

    /// Endless calls, and no answer.
    #[tabled]
    fn deepero(n) {
        deepero(list![n])
    }

    /// The player to move wins.
    #[tabled]
    fn winso(moves: Facts, position) {
        fresh!(|next| moves.goal((position, next)), noto(winso(moves.clone(), next)))
    }

    #[tabled]
    fn lengtho(items, length) {
        conde! {
            [nullo(items), eq(length, 0)],
            [fresh!(|rest, shorter| cdro(items, rest), lengtho(rest, shorter), eq(length, list![shorter]))],
        }
    }

    /// Holds of what `goal` does, however often it is repeated.
    #[tabled]
    fn repeato(goal: fn(Var, Var) -> Goal, x, y) {
        conde! { [goal(x, y)], [repeato(goal, x, y), goal(x, y)], [goal(x, y), repeato(goal, x, y)] }
    }
}

fn noto(goal: Goal) -> Goal {
    conda! { [goal, fail()], [succeed()] }
}

fn line(length: i64) -> Facts {
    (0..length).map(|n| (n, n + 1)).collect()
}

fn ints(query: Query) -> Vec<i64> {
    sorted(query.map(|answer| answer.to_int().unwrap()))
}

fn first(mut query: Query) -> String {
    match query.next_within(20_000_000) {
        Outcome::Answer(answer) => answer.to_string(),
        outcome => panic!("{outcome:?}"),
    }
}

#[test]
fn a_cycle_gives_each_answer_once() {
    let ring = Facts::new((0..300).map(|n| (n, (n + 1) % 300)));
    assert_eq!(ints(run!(|to| patho(ring.clone(), 7, to))), Vec::from_iter(0..300));
    assert_eq!(run!(|from, to| patho(ring.clone(), from, to)).count(), 300 * 300);
    assert_eq!(ints(run!(|n| patho(ring, n, n))), Vec::from_iter(0..300));
}

#[test]
fn a_million_calls_need_no_stack() {
    on_stack(256 << 10, || {
        assert!(holds(patho(line(1_000_000), 0, 1_000_000)));
        assert_eq!(run!(|n| lengtho(vec![7; 200_000], n)).count(), 1);
    });
}

#[test]
fn a_long_chain_of_tests() {
    on_stack(256 << 10, || {
        let wins = run!(|n| membero(n, list![0, 1, 2]), winso(line(100_001), n));
        assert_eq!(ints(wins), [0, 2]);
    });
}

#[test]
fn a_recursion_through_a_test_is_reported() {
    let query = || run!(|_q| winso(Facts::new([(1, 2), (2, 3), (3, 1)]), 1));
    let mut ended = query();
    for _ in 0..2 {
        assert_eq!(ended.next_within(u64::MAX), Outcome::RecursiveTest("winso"));
    }
    let panic = std::panic::catch_unwind(|| query().next()).unwrap_err();
    assert!(panic.downcast_ref::<String>().unwrap().contains("`winso`"));

    let ring = Facts::new((0..500).map(|n| (n, (n + 1) % 500)));
    let mut beside_endless_work = run!(|_q| conde! { [deepero(0)], [winso(ring, 0)] });
    assert_eq!(beside_endless_work.next_within(10_000_000), Outcome::RecursiveTest("winso"));
}

#[test]
fn endless_tables_starve_nothing() {
    defrel! {
        #[tabled]
        fn eithero(x) { conde! { [deepero(0)], [countingo(x), fail()], [patho(line(50), 0, 50), eq(x, 1)] } }

        #[tabled]
        fn impatiento(x) { onceo(conde! { [deepero(0)], [appendo(vec![0; 300], list![], vec![0; 300]), eq(x, 2)] }) }

        #[tabled]
        fn besideo(x) { conde! { [noto(deepero(0))], [appendo(vec![0; 300], list![], vec![0; 300]), eq(x, 3)] } }
    }
    assert_eq!([eithero, impatiento, besideo].map(|relation| first(run!(|q| relation(q)))), ["1", "2", "3"]);

    let edges = Facts::new((0..200).map(|n| (n, n ^ 1)));
    let negations = all((0..200).map(|n| noto(patho(edges.clone(), n, -1))));
    assert_eq!(first(run!(|q| conde! { [deepero(0)], [countingo(q), fail()], [negations, eq(q, 4)] })), "4");
}

#[test]
fn a_table_that_nothing_reads_stops() {
    let steps = |before: fn(Var) -> Goal| {
        let mut query = run!(|x, y| before(x), patho(line(400), 0, y), fail());
        assert_eq!(query.next(), None);
        query.steps()
    };
    assert!(steps(|x| onceo(countingo(x))) < steps(|_| succeed()) * 5 / 4);
}

#[test]
fn a_cycle_that_repeats_a_constraint_ends() {
    let goals: [fn(Var, Var) -> Goal; 7] = [
        |x, y| neq(x, y),
        |x, y| all([neq(list![x, y], list![1, 2]), symbolo(x), absento(0, y), absento(x, y)]),
        |x, y| fresh!(|hidden| neq(hidden, x), absento(hidden, y)),
        |x, y| all([eveno(x), smallo(x), eveno(y)]),
        |x, y| lesso(x, y),
        |x, y| fresh!(|rest| eq(x, cons(1, rest)), eq(y, x), smallo(rest)),
        |x, y| conde! { [neq(x, 1)], [neq(x, 1), neq(list![x, y], list![1, 2])] },
    ];
    for (index, goal) in goals.into_iter().enumerate() {
        let tabled = printed(run!(|x, y| repeato(goal, x, y)));
        assert_eq!(tabled, printed(run!(|x, y| goal(x, y)).take(1)), "goal {index}");
    }
}

#[test]
fn constraints_on_hidden_variables_go_with_an_answer() {
    defrel! {
        #[tabled]
        fn betweeno(x, z) { fresh!(|y| lesso(x, y), lesso(y, z)) }

        #[tabled]
        fn not_zero_in_listo(x) { fresh!(|zero| lesso(zero, num(1)), eveno(zero), neq(list![x], list![list![zero]])) }

        #[tabled]
        fn not_boxedo(x) { fresh!(|one| smallo(one), eveno(one), neq(one, num(0)), neq(one, cons(0, x))) }

        #[tabled]
        fn impossibleo(x) { fresh!(|a, b| lesso(a, b), lesso(b, a), eq(x, 1)) }
    }
    assert_eq!(numbers(run!(|x| fresh!(|z| betweeno(x, z), eq(z, num(4)), label(x)))), [0, 1, 2]);
    assert_eq!(printed(run!(|x| not_zero_in_listo(x), membero(x, list![list![num(0)], 5]))), ["5"]);
    assert_eq!(printed(run!(|x| not_boxedo(x), membero(x, list![list![1], 5]))), ["5"]);
    assert_eq!(run!(|x| impossibleo(x)).count(), 0);
}

#[test]
fn constraints_on_integers_go_with_an_answer() {
    defrel! {
        #[tabled]
        fn spacedo(x, y) {
            any([2, 3, 2].map(|gap| all([rangeo(y, 0..=4), constrain!(|x, y| x + gap <= y)])))
        }

        /// The cost of a path of at most so many edges.
        #[tabled]
        fn costo(edges: Facts, most: u8, from, to, cost) {
            if most == 0 { fail() } else {
                conde! {
                    [edges.goal((from, to, cost))],
                    [fresh!(|via, first, rest|
                        constrain!(|cost, first, rest| cost == first + rest),
                        edges.goal((from, via, first)),
                        costo(edges.clone(), most - 1, via, to, rest))],
                }
            }
        }
    }
    let query = run!(|y| fresh!(|x| spacedo(x, y), solve!(|y| eq(x, 1))));
    assert_eq!((run!(|x, y| spacedo(x, y)).count(), ints(query)), (2, vec![3, 4, 4]));

    let edges = Facts::new([(1, 2, 5), (2, 3, 5), (1, 3, 12), (3, 1, 1), (2, 4, 1), (4, 3, 3)]);
    let best = run!(|cost| minimize!(cost, |cost| costo(edges, 6, 1, 3, cost))).last().unwrap();
    assert_eq!(best.to_int(), Ok(9));
}

#[test]
fn constraints_that_print_alike_stay_apart() {
    fn multipleo(k: u32, n: Var) -> Goal {
        let machine = Machine::from_formula(&["n"], &format!("n % {k} == 0")).unwrap();
        Relation::new("multipleo", machine).with_answers(Answers::Deferred).unwrap().call([n]).unwrap()
    }
    defrel! {
        #[tabled]
        fn eithero(n) { any([3, 5, 3].map(|k| multipleo(k, n))) }
    }
    assert_eq!(sorted(numbers(run!(|n| eithero(n), membero(n, [3, 4, 5].map(num))))), [3, 5]);
}

#[test]
fn a_call_within_solve_defers() {
    defrel! {
        #[tabled]
        fn sixtho(n) { thirdo(n), eveno(n) }
    }
    let query = run!(|m, n| onceo(sixtho(m)), solve!(|n| sixtho(n), lesso(n, num(20))));
    let rows = query.map(|answer| [0, 1].map(|place| answer.parts()[place].to_u64().unwrap()));
    assert_eq!(Vec::from_iter(rows), [[0, 0], [0, 6], [0, 12], [0, 18]]);
}

#[test]
fn variables_in_a_typed_parameter_are_part_of_the_call() {
    defrel! {
        #[tabled]
        fn amongo(items: Vec<Term>, x) { conde! { [amongo(items.clone(), x)], [membero(x, items)] } }
    }
    let query = run!(|x, y| amongo(vec![y.into(), 1.into()], x), eq(y, 2), amongo(vec![y.into()], 2));
    assert_eq!(sorted(printed(query)), ["(1 2)", "(2 2)"]);
}

#[test]
fn each_value_of_a_typed_parameter_runs_once() {
    defrel! {
        #[tabled]
        fn fibo(n: u32, f) {
            if n < 2 { eq(f, n) } else {
                fresh!(|a, b| fibo(n - 1, a), fibo(n - 2, b), project!(|a, b| {
                    eq(f, (a.to_int().unwrap() + b.to_int().unwrap()) % 1_000_000_007)
                }))
            }
        }
    }
    let mut query = run!(|f| fibo(5000, f)).profiled();
    let wanted = (0..5000).fold((0, 1), |(a, b), _| (b, (a + b) % 1_000_000_007)).0;
    assert_eq!((query.next().unwrap().to_int(), query.next()), (Ok(wanted), None));
    assert_eq!((query.profile().calls("fibo"), query.profile().answers("fibo")), (2 * 4999 + 1, 2 * 4999 + 1));
}

#[test]
fn limits_apply() {
    let goals: [fn(Var) -> Goal; 2] = [|_| deepero(0), |x| all([countingo(x), fail()])];
    for endless in goals {
        assert_eq!(run!(|q| endless(q)).next_within(100_000), Outcome::OutOfSteps);
        assert_eq!(run!(|q| endless(q)).next_for(Duration::from_millis(2)), Outcome::OutOfTime);
        for limit in [0, 100_000, 8 << 20] {
            assert_eq!(run!(|q| endless(q)).with_memory_limit(limit).next_within(u64::MAX), Outcome::OutOfMemory);
        }
    }
}

#[test]
fn tables_outlive_collections_and_dead_bindings() {
    defrel! {
        fn counto(n) { conde! { [nullo(n)], [fresh!(|m| poso(n), minuso(n, num(1), m), counto(m))] } }

        #[tabled]
        fn namedo(n, name) {
            conde! {
                [project!(|n| eq(name, list![format!("name {n}")]))],
                [fresh!(|known, text| namedo(n, known), eq(known, list![text]), counto(num(3000)), eq(name, cons(text, text)))],
            }
        }
    }
    let names = run!(|name| fresh!(|n| membero(n, list![1, 2, 1]), namedo(n, name), counto(num(3000))));
    let expected =
        [1, 1, 2].into_iter().flat_map(|n| [format!(r#"("name {n}")"#), format!(r#"("name {n}" . "name {n}")"#)]);
    assert_eq!(sorted(printed(names.with_memory_limit(1 << 19))), sorted(expected));
}

#[test]
fn shared_parts_are_frozen_once() {
    defrel! {
        #[tabled]
        fn sameo(x, y) { eq(x, y) }
    }
    let doubled = |core: Term| (0..200).fold(core, |inner, _| cons(&inner, &inner));
    assert!(holds(fresh!(|x, y, z| sameo(doubled(x.into()), y), sameo(doubled(1.into()), z), eq(y, z), eq(x, 1))));
}
