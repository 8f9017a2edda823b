//! Large relations and large answers: tables of facts, wide scopes, many constraints, and shared structure.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use kanren::Facts;
use kanren::prelude::*;
use kanren_tests::{numbers, printed, sorted};

const ROWS: i64 = 20_000;

fn partner(key: i64) -> i64 {
    key * 7919 % ROWS
}

static BUILDS: AtomicUsize = AtomicUsize::new(0);

defrel! {
    fn columnso(a, b) { any((0..ROWS).map(|i| all([eq(a, i), eq(b, partner(i))]))) }
    fn rowso(a, b) { any((0..ROWS).map(|i| eq(list![a, b], list![i, partner(i)]))) }
    fn recordso(row) { any((0..ROWS).map(|i| eq(row, list![sym("row"), list![i], partner(i)]))) }
    fn patternso(a, b) { any((0..ROWS).map(|i| matche! { list![a, b], [[[i; _], partner(i)]] })) }
    fn doubleo(n, m) { any((0..5000).map(|i| eq(list![n, m], list![num(i), num(2 * i)]))) }
    fn grido(x, y, z) { any((0..10_000).map(|i| eq(list![x, y, z], list![i / 100, i % 100, i]))) }

    fn nameso(a, b) {{
        BUILDS.fetch_add(1, Ordering::Relaxed);
        any((0..50_000).map(|i| eq(list![a, b], list![sym(format!("a{i}")), format!("b{i}")])))
    }}

    /// `last` is `first` in 199 lists, by way of 200 variables in one scope.
    fn nestedo(first, last) {
        fresh_vars(200, |vars| {
            let links = vars.windows(2).map(|pair| membero(pair[1], list![list![pair[0]]]));
            all([eq(first, vars[0])].into_iter().chain(links).chain([conda! { [eq(last, vars[199])] }]))
        })
    }
}

fn ints(query: Query) -> Vec<i64> {
    query.map(|answer| answer.to_int().unwrap()).collect()
}

#[test]
fn any_column_or_part_of_one_is_a_key() {
    for i in (0..ROWS).step_by(97) {
        let j = partner(i);
        for forward in
            [run!(|q| columnso(i, q)), run!(|q| rowso(i, q)), run!(|q| recordso(list![sym("row"), list![i], q]))]
        {
            assert_eq!(ints(forward), [j]);
        }
        for back in
            [run!(|q| columnso(q, j)), run!(|q| rowso(q, j)), run!(|q| fresh!(|tag| recordso(list![tag, list![q], j])))]
        {
            assert_eq!(ints(back), [i]);
        }
        assert!(holds(rowso(i, j)) && !holds(rowso(i, j + 1)) && !holds(rowso(list![i], j)));
    }
    assert_eq!(ints(run!(|q| patternso(list![5, 6], q))), [partner(5)]);
    assert_eq!(numbers(run!(|q| doubleo(q, num(9998)))), [4999]);
    let odd = run!(|q| fresh!(|rest| doubleo(cons(1, rest), q)));
    assert_eq!(numbers(odd), Vec::from_iter((2..10_000).step_by(4)));
}

#[test]
fn facts_match_as_their_rows_would_one_by_one() {
    fn term(rng: &mut fastrand::Rng, vars: &[Var], depth: u8) -> Term {
        match rng.u8(..if depth == 0 { 8 } else { 12 }) {
            0 if !vars.is_empty() => vars[rng.usize(..vars.len())].into(),
            0..8 => {
                rng.choice([list![], 0.into(), 1.into(), i64::MAX.into(), sym("a"), "a".into(), true.into()]).unwrap()
            }
            _ => cons(term(rng, vars, depth - 1), term(rng, vars, depth - 1)),
        }
    }
    let mut matches = 0;
    for seed in 0..150 {
        let (mut rng, own) = (fastrand::Rng::with_seed(seed), [Var::__new(), Var::__new()]);
        let count = rng.usize(..if seed % 30 == 0 { 3000 } else { 100 });
        let row = |_| Term::from_iter((0..3).map(|_| term(&mut rng, &own[..seed as usize % 3], 2)));
        let rows = Vec::from_iter((0..count).map(row));
        let facts = Facts::new(&rows);
        for turn in 0..12 {
            let pattern = |x: Var, y: Var| {
                let mut rng = fastrand::Rng::with_seed(seed * 100 + turn);
                Term::from([x, y, x].map(|var| if rng.bool() { var.into() } else { term(&mut rng, &[x, y], 2) }))
            };
            let expected = printed(rows.iter().flat_map(|row| run!(|x, y| neq(x, 1), eq(pattern(x, y), row))));
            assert_eq!(printed(run!(|x, y| neq(x, 1), facts.goal(pattern(x, y)))), expected, "seed {seed}");
            matches += expected.len();
        }
    }
    assert!(matches > 5000, "only {matches} matches");
}

#[test]
fn threads_share_facts_and_build_their_index_together() {
    let facts = Facts::new((0..ROWS).map(|i| (format!("row {i}"), partner(i))));
    assert_eq!((facts.len(), facts == facts.clone(), facts == Facts::new([1])), (ROWS as usize, true, false));
    let look_up = |i: i64| {
        assert_eq!(ints(run!(|q| facts.goal((format!("row {i}"), q)))), [partner(i)]);
        assert_eq!(
            printed(run!(|q| facts.goal((q, partner(i)))).with_memory_limit(100_000)),
            [format!(r#""row {i}""#)]
        );
    };
    std::thread::scope(|scope| (0..4).for_each(|first| _ = scope.spawn(move || (first..100).for_each(look_up))));
}

/// With no time at all, a query stops at each look at the clock.
#[test]
fn compiling_and_indexing_stop_for_a_deadline() {
    defrel! {
        fn typedo(rows: i64, a, b) { any((0..rows).map(|i| eq(list![a, b], list![list![i], partner(i)]))) }
        fn largeo(a, b) { any((0..ROWS).map(|i| eq(list![a, b], list![list![i], partner(i)]))) }
    }
    let facts = Facts::new((0..ROWS).map(|i| ([i], partner(i))));
    let mut abandoned = run!(|q| largeo(q, 0));
    (0..20).for_each(|_| assert_eq!(abandoned.next_for(Duration::ZERO), Outcome::OutOfTime));
    drop(abandoned);
    let key = partner(5);
    for mut query in [run!(|q| largeo([q], key)), run!(|q| typedo(ROWS, [q], key)), run!(|q| facts.goal(([q], key)))] {
        let mut outcomes = std::iter::repeat_with(|| query.next_for(Duration::ZERO)).enumerate();
        let Some((pauses, Outcome::Answer(answer))) = outcomes.find(|(_, it)| *it != Outcome::OutOfTime) else {
            panic!()
        };
        assert!(pauses > 50 && answer.to_int() == Ok(5), "{answer} after {pauses} pauses");
    }
}

#[test]
fn a_table_does_not_count_toward_the_memory_limit() {
    assert_eq!(ints(run!(|q| recordso(list![sym("row"), list![3], q])).with_memory_limit(100_000)), [partner(3)]);
}

#[test]
fn several_columns_narrow_together() {
    assert_eq!(ints(run!(|q| grido(37, 42, q))), [3742]);
    assert_eq!(ints(run!(|q| fresh!(|x| grido(x, 42, q)))), Vec::from_iter((42..10_000).step_by(100)));
}

/// Each lookup takes a step for every row, so this search counts past what fits one word of the heap.
#[test]
fn many_lookups_wait_for_their_turns() {
    let mut query = run!(|q| fresh!(|a, b, c| rowso(q, a), columnso(a, b), columnso(c, b), eq(c, a)));
    assert_eq!(sorted(query.by_ref().map(|answer| answer.to_int().unwrap())), Vec::from_iter(0..ROWS));
    assert_eq!(query.steps(), (2 + 1 + 2 * ROWS * (ROWS + 1) + ROWS) as u64);
}

#[test]
fn a_large_table_is_built_once_for_a_thread() {
    for i in (0..50_000).step_by(9973) {
        assert_eq!(printed(run!(|q| nameso(q, format!("b{i}")))), [format!("a{i}")]);
        assert!(holds(fresh!(|q| appendo(Term::from_iter(0..300_000), list![], q))));
    }
    assert_eq!(BUILDS.load(Ordering::Relaxed), 1);
}

#[test]
fn queries_that_run_at_once_keep_their_relations() {
    static BUILDS: AtomicUsize = AtomicUsize::new(0);
    defrel! {
        fn countedo(x) {{
            BUILDS.fetch_add(1, Ordering::Relaxed);
            eq(x, 1)
        }}
    }
    for _ in 0..10 {
        assert_eq!([(); 5].map(|()| run!(|q| countedo(q))).map(ints), [[1]; 5]);
    }
    assert_eq!(BUILDS.load(Ordering::Relaxed), 5);
}

#[test]
fn a_scope_may_have_any_number_of_variables() {
    assert_eq!(printed(run!(|q| nestedo(0, q))), ["(".repeat(199) + "0" + &")".repeat(199)]);
}

#[test]
fn many_absences_pass_to_many_variables() {
    let absent = |list: Var| all((0..200).map(|n| absento(n, list)));
    let query =
        |last: i64| run!(|q| absent(q), fresh_vars(200, |vars| all([eq(q, vars.to_vec()), eq(vars[199], last)])));
    assert_eq!(query(199).count(), 0);
    assert_eq!(query(200).next().unwrap().constraints()[0].to_vec().unwrap().len(), 1 + 200 * 199);
}

#[test]
fn an_answer_shares_what_the_search_shares() {
    let doublings = |q, vars: &[Var]| {
        all(vars.windows(2).map(|pair| eq(pair[0], cons(pair[1], pair[1]))).chain([eq(q, vars[0]), eq(vars[100], 1)]))
    };
    let answer = run!(|q| fresh_vars(101, |vars| doublings(q, vars))).next().unwrap();
    let (mut rng, mut term) = (fastrand::Rng::with_seed(1), answer.term().clone());
    for _ in 0..100 {
        let (head, tail) = term.split().unwrap();
        term = if rng.bool() { head } else { tail };
    }
    assert_eq!(term.to_int(), Ok(1));
}

#[test]
fn answers_that_share_lists_keep_their_own_bindings() {
    let items = |range: std::ops::Range<i32>| Term::from_iter(range.map(|n| list![n]));
    let splits = run!(|x, y| appendo(x, y, items(0..300))).map(|answer| answer.parts().to_vec());
    assert!(splits.eq((0..=300).map(|at| vec![items(0..at), items(at..300)])));

    let query = run!(|q| fresh!(
        |x, list| eq(list, list![0, x]),
        membero(x, list![1, 2, 3, 4]),
        eq(q, list![list, list, list])
    ));
    assert_eq!(printed(query), Vec::from_iter((1..5).map(|n| format!("((0 {n}) (0 {n}) (0 {n}))"))));
}
