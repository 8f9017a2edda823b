//! Watching and bounding a query: its memory, its time, its profile, and how its goals print.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use kanren::div3::{div3o_3_times_x, div3o_dfa};
use kanren::prelude::*;
use kanren_tests::{numbers, printed};

const LITTLE: usize = 1 << 18;

defrel! {
    /// Ever more branches, and no answer.
    fn spreado(x) {
        conde! { [fresh!(|y| eq(x, cons(0, y)), spreado(y))], [fresh!(|y| eq(x, cons(1, y)), spreado(y))] }
    }

    /// Counts down to zero, binding new variables all the way.
    fn counto(n) {
        conde! { [eq(n, list![])], [fresh!(|m| poso(n), minuso(n, num(1), m), counto(m))] }
    }

    fn hoardo(text: String, x) {
        fresh!(|y| eq(x, cons(text.clone(), y)), hoardo(text.clone() + "x", y))
    }

    fn repeato(times: u32, x) {
        if times == 0 { eq(x, 1) } else { repeato(times - 1, x) }
    }
}

dfa_relation! {
    #[answers(deferred)]
    fn smallo(n) where n < 3;
    #[answers(ascending)]
    fn thirdo(n) where n % 3 == 0;
}

#[test]
fn a_query_past_its_limit_stays_out_of_memory() {
    for limit in [0, LITTLE, 8 << 20] {
        let mut query = run!(|q| spreado(q)).with_memory_limit(limit);
        assert_eq!(query.next_within(u64::MAX), Outcome::OutOfMemory);
        assert_eq!(query.next_for(Duration::MAX), Outcome::OutOfMemory);
    }
    assert_eq!(run!(|q| spreado(q)).next_within(100_000), Outcome::OutOfSteps, "the next query has no limit");
}

#[test]
#[should_panic(expected = "`solve!`")]
fn next_can_only_panic() {
    run!(|q| spreado(q)).with_memory_limit(LITTLE).next();
}

#[test]
fn atoms_count_toward_the_limit() {
    let mut query = run!(|q| hoardo("x".repeat(100_000), q)).with_memory_limit(8 << 20);
    assert_eq!(query.next_within(200), Outcome::OutOfMemory);
}

/// The test runs itself again, in a shell that caps its address space.
#[test]
#[cfg(target_os = "linux")]
fn memory_that_the_system_refuses_is_an_outcome() {
    if std::env::var_os("KANREN_CAPPED").is_some() {
        let too_large = run!(|q| all(vec![eq(q, vec![q; 100_000]); 2000]));
        for mut query in [run!(|q| spreado(q)), run!(|q| hoardo("x".repeat(10_000), q)), too_large] {
            assert_eq!(query.next_within(u64::MAX), Outcome::OutOfMemory);
        }
        assert!(holds(counto(num(100))));
        return;
    }
    let script = r#"ulimit -v 300000 && exec "$0" --exact control::memory_that_the_system_refuses_is_an_outcome"#;
    let mut shell = std::process::Command::new("sh");
    let output =
        shell.args(["-c", script]).arg(std::env::current_exe().unwrap()).env("KANREN_CAPPED", "").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
}

#[test]
fn loops_run_in_little_memory() {
    let both = run!(|q| conde! { [counto(num(9000)), eq(q, 1)], [counto(num(6000)), eq(q, 2)] });
    assert_eq!(printed(both.with_memory_limit(LITTLE)), ["2", "1"]);
}

#[test]
fn constraints_and_the_ages_of_variables_outlive_dead_bindings() {
    let query = |n| {
        let wait = move || counto(num(n));
        run!(
            |q| wait(),
            fresh!(
                |x| wait(),
                fresh!(
                    |y, z, hidden| neq(list![x, y], list![z, 1]),
                    absento(sym("a"), y),
                    smallo(hidden),
                    symbolo(z),
                    wait(),
                    eq(q, list![y, x, z]),
                    label(hidden)
                )
            )
        )
    };
    let expected = printed(query(0));
    assert_eq!((expected.len(), printed(query(3000).with_memory_limit(LITTLE))), (3, expected));
}

#[test]
fn a_generator_outlives_dead_bindings() {
    let query = run!(|q| counto(num(2000)), fresh!(|a, d| eq(q, list![a, a; d])), thirdo(q), counto(num(2000)));
    let expected = (3..).filter(|n| n % 3 == 0 && (n % 4 == 0 || n % 4 == 3));
    assert_eq!(numbers(query.with_memory_limit(4 * LITTLE).take(6)), Vec::from_iter(expected.take(6)));
}

#[test]
fn a_variable_that_a_projection_lets_out_outlives_dead_bindings() {
    defrel! {
        fn stasho(stash: Arc<Mutex<Term>>) {
            fresh!(|x| project!(|x| { *stash.lock().unwrap() = x.clone(); succeed() }), eq(x, 7))
        }
    }
    let stash = Arc::new(Mutex::new(list![]));
    let query = run!(
        |q| counto(num(3000)),
        stasho(stash.clone()),
        counto(num(3000)),
        project!(|q| eq(q, &*stash.lock().unwrap()))
    );
    assert_eq!(printed(query.with_memory_limit(LITTLE)), ["7"]);
}

#[test]
fn deadlines_change_nothing_but_when_answers_come() {
    let query = || run!(|q| conde! { [repeato(700, q)], [thirdo(q)], [olego(q), neq(q, list![])] });
    let (mut plain, mut timed, mut pauses) = (query(), query(), 0);
    for _ in 0..1000 {
        let outcome = std::iter::repeat_with(|| timed.next_for(Duration::ZERO))
            .inspect(|_| pauses += 1)
            .find(|outcome| *outcome != Outcome::OutOfTime);
        assert_eq!((outcome, timed.steps()), (plain.next().map(Outcome::Answer), plain.steps()));
    }
    assert!(pauses > 2000);
}

#[test]
fn a_deadline_is_seen_after_each_projection() {
    let runs = Arc::new(AtomicUsize::new(0));
    let counter = runs.clone();
    let mut query = run!(
        |q| olego(q),
        project!(|q| {
            counter.fetch_add(1, Ordering::Relaxed);
            eq(q, sym("never"))
        })
    );
    for calls in 1..2000 {
        assert_eq!(query.next_for(Duration::ZERO), Outcome::OutOfTime);
        assert!(runs.load(Ordering::Relaxed) <= calls);
    }
    assert!(runs.load(Ordering::Relaxed) > 10);
}

#[test]
fn a_profile_accounts_for_every_step() {
    let mut query = run!(|_q| div3o_3_times_x(num(31))).profiled();
    assert_eq!(query.next(), None);
    let table = query.profile().to_string();
    let steps =
        Vec::from_iter(table.lines().skip(1).map(|line| line.rsplit(' ').next().unwrap().parse::<u64>().unwrap()));
    assert_eq!(steps.iter().sum::<u64>(), query.steps());
    assert!(steps.is_sorted_by(|one, next| one >= next), "{table}");
}

#[test]
fn a_profile_names_every_kind_of_relation() {
    let mut query = run!(|x, y, z| repeato(3, x), thirdo(y), div3o_dfa(z)).profiled();
    assert_eq!(query.by_ref().take(1).count(), 1);
    let profile = query.profile();
    assert_eq!((profile.calls("repeato"), profile.answers("repeato"), profile.calls("thirdo")), (4, 4, 1));
    assert!(profile.steps("thirdo") > 0 && profile.steps("div3o_dfa") > 0 && profile.calls("membero") == 0);
}

#[test]
fn a_profile_may_begin_late_and_leaves_other_queries_alone() {
    let query = || run!(|q| listo(q));
    let mut late = query();
    let first = late.next();
    let mut late = late.profiled();
    assert_eq!(printed(first.into_iter().chain(late.by_ref().take(400))), printed(query().take(401)));
    assert!((300..=401).contains(&late.profile().calls("listo")));
    drop(late);
    let mut plain = query();
    assert!(plain.next().is_some() && plain.profile().calls("listo") == 0);
}

#[test]
fn goals_print_to_a_bounded_size() {
    let goal = fresh!(
        |x, y| condu! { [symbolo(x), thirdo(y)] },
        repeato(1, cons(x, y)),
        project!(|y| eq(y, 1)),
        all([fail()])
    );
    let expected =
        "fresh!(|x0, x1| condu! { [symbolo(x0), thirdo(x1)] }, repeato((x0 . x1)), project!(|x1| ...), all([fail()]))";
    assert_eq!(format!("{goal:?}"), expected);

    let deep = (0..100_000).fold(succeed(), |inner, _| all([inner]));
    assert_eq!(format!("{deep:?}"), "all([".repeat(8) + "..." + &"])".repeat(8));
    let term = (0..200).fold(list![], |inner, _| cons(&inner, &inner));
    let bushy = (0..200).fold(eq(&term, &term), |inner, _| any(vec![inner; 50]));
    assert!(format!("{bushy:?}").len() < 15_000 && format!("{:?}", eq(&term, &term)).len() < 200);
}
