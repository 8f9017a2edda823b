//! A relation with typed parameters means the same whether its body is built at each call or compiled.

use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, AtomicUsize, Ordering};

use kanren::prelude::*;
use kanren_tests::printed;

/// A value that cannot be compared, so that bodies are never compiled.
#[derive(Clone)]
struct Opaque<T>(T);

macro_rules! both_ways {
    ($($module:ident: $wrapper:ident,)*) => {$(
        mod $module {
            use super::*;

            defrel! {
                pub(crate) fn repeato(times: $wrapper<u32>, x) {
                    if times.0 == 0 { eq(x, 1) } else { repeato($wrapper(times.0 - 1), x) }
                }

                fn alwayso(flag: $wrapper<bool>, x) { eq(x, flag.0) }

                pub(crate) fn mixedo(x) {
                    conde! {
                        [repeato($wrapper(300), x)],
                        [all((0..300).map(|_| alwayso($wrapper(true), x)))],
                        [mixedo(x)],
                        [olego(x)],
                    }
                }
            }
        }
    )*};
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Comparable<T>(T);

both_ways! {
    compiled: Comparable,
    built: Opaque,
}

#[test]
fn calls_that_never_suspend_take_the_same_steps() {
    let trace = |mut query: Query| Vec::from_iter((0..600).map(|_| (query.next().unwrap(), query.steps())));
    let expected = trace(run!(|q| built::mixedo(q)));
    for _ in 0..12 {
        assert_eq!(trace(run!(|q| compiled::mixedo(q))), expected);
    }
    assert_eq!(trace(run!(|q| compiled::mixedo(q)).profiled()), trace(run!(|q| built::mixedo(q)).profiled()));
}

#[test]
fn a_body_is_built_a_few_times_for_each_value_and_sees_changes_between_queries() {
    static BUILDS: AtomicUsize = AtomicUsize::new(0);
    static ITEM: AtomicI64 = AtomicI64::new(0);
    defrel! {
        fn fillo(is_odd: bool, items) {{
            BUILDS.fetch_add(1, Ordering::Relaxed);
            let item = ITEM.load(Ordering::Relaxed) + i64::from(is_odd);
            conde! { [nullo(items)], [fresh!(|rest| conso(item, rest, items), fillo(!is_odd, rest))] }
        }}
    }
    for item in [0, 0, 10, 10, 0] {
        ITEM.store(item, Ordering::Relaxed);
        assert!(holds(fillo(false, Term::from_iter((0..1000).map(|n| item + n % 2)))));
        assert!(BUILDS.swap(0, Ordering::Relaxed) <= 20);
    }
}

#[test]
fn values_that_hash_alike_keep_their_own_meaning() {
    #[derive(Clone, PartialEq, Eq)]
    struct Rows(kanren::Facts);
    impl Hash for Rows {
        fn hash<H: Hasher>(&self, _: &mut H) {}
    }
    defrel! {
        fn amongo(rows: Rows, items) {
            conde! { [nullo(items)], [fresh!(|a, d| conso(a, d, items), rows.0.goal(a), amongo(rows.clone(), d))] }
        }
    }
    let among = |row: i64, item: i64| amongo(Rows(kanren::Facts::new([row])), vec![item; 20]);
    for row in 0..4 {
        assert!(holds(all([among(row, row), among(9, 9)])) && !holds(all([among(row, row), among(9, row)])));
    }
}

#[test]
fn values_are_dropped_with_their_query() {
    defrel! {
        fn lackso(name: Arc<String>, items) {
            conde! { [nullo(items)], [fresh!(|a, d| conso(a, d, items), neq(a, sym(&*name)), lackso(name.clone(), d))] }
        }
    }
    let name = Arc::new("a".to_owned());
    for last in ["a", "b", "a"] {
        assert_eq!(holds(lackso(name.clone(), Term::list(vec![1.into(); 100], list![sym(last)]))), last == "b");
        assert_eq!(Arc::strong_count(&name), 1);
    }
}

#[test]
fn a_value_may_hold_the_callers_variables() {
    /// Its hash shows nothing of what it holds.
    #[derive(Clone)]
    struct Test(Arc<dyn Fn(Var) -> Goal + Send + Sync>);
    impl PartialEq for Test {
        fn eq(&self, other: &Test) -> bool {
            Arc::ptr_eq(&self.0, &other.0)
        }
    }
    impl Eq for Test {}
    impl Hash for Test {
        fn hash<H: Hasher>(&self, _: &mut H) {}
    }
    defrel! {
        fn iso(wanted: Term, x) { eq(x, wanted) }
        fn lasto(wanted: Term, items) {
            fresh!(|a, d| conso(a, d, items), conde! { [nullo(d), iso(wanted.clone(), a)], [lasto(wanted.clone(), d)] })
        }
        fn passeso(test: Test, x) { test.0(x) }
        fn last_passeso(test: Test, items) {
            fresh!(|a, d| conso(a, d, items), conde! { [nullo(d), passeso(test.clone(), a)], [last_passeso(test.clone(), d)] })
        }
        fn botho(items, x, y) { lasto(x.into(), items), last_passeso(Test(Arc::new(move |a| eq(a, y))), items) }
    }
    assert_eq!(printed(run!(|x, y| botho(Term::from_iter(0..100), x, y))), ["(99 99)"]);
}

#[test]
fn large_values_are_seldom_hashed() {
    static HASHES: AtomicUsize = AtomicUsize::new(0);
    #[derive(Clone, PartialEq, Eq)]
    struct Data(Arc<Vec<i64>>);
    impl Hash for Data {
        fn hash<H: Hasher>(&self, state: &mut H) {
            HASHES.fetch_add(1, Ordering::Relaxed);
            self.0.hash(state);
        }
    }
    defrel! {
        fn itemso(data: Data, from: usize, items) {
            data.0.get(from).map_or(nullo(items), |&item| {
                fresh!(|rest| conso(item, rest, items), itemso(data.clone(), from + 1, rest))
            })
        }
    }
    assert!(holds(itemso(Data(Arc::new((0..20_000).collect())), 0, Term::from_iter(0..20_000))));
    assert!(HASHES.load(Ordering::Relaxed) < 50);
}

#[test]
fn many_values_fit_a_memory_limit() {
    defrel! {
        fn spino(outer: u32, inner: u32) {
            match (outer, inner) {
                (0, _) => succeed(),
                (_, 0) => all([spino(outer - 1, 10)]),
                _ => all([leafo(outer), spino(outer, inner - 1)]),
            }
        }
        fn leafo(n: u32) { fresh!(|x| eq(x, list![n, n])) }
    }
    assert_eq!(run!(|_q| spino(20_000, 10)).with_memory_limit(1 << 20).count(), 1);
}
