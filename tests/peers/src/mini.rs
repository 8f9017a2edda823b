//! The workloads on mini-kanren.

use mini_kanren::prelude::*;
use mini_kanren::{conde, defrel, fresh, run};

pub fn multiples(count: usize) -> usize {
    run!(count, q, dfao(q, "q1")).into_vec().len()
}

pub fn splits(length: usize) -> usize {
    let items = Value::from((0..length as i64).map(Value::from).collect::<Vec<_>>());
    run!(*, (x, y), appendo(x, y, items)).into_vec().len()
}

defrel! {
    poso(n) {
        fresh!((a, d), eq(n, (a, d)))
    }
}

defrel! {
    dfao(l, state) {
        conde! {
            eq(l.clone(), ()), eq(state.clone(), "q1");
            fresh!((a, d, next),
                eq(l, (a, d)),
                conde! {
                    eq(a, 0), poso(d), conde! {
                        eq(state.clone(), "q1"), eq(next, "q1");
                        eq(state.clone(), "q2"), eq(next, "q3");
                        eq(state.clone(), "q3"), eq(next, "q2");
                    };
                    eq(a, 1), conde! {
                        eq(state.clone(), "q1"), eq(next, "q2");
                        eq(state.clone(), "q2"), eq(next, "q1");
                        eq(state, "q3"), eq(next, "q3");
                    };
                },
                dfao(d, next));
        }
    }
}

defrel! {
    appendo(front, back, whole) {
        conde! {
            eq(front.clone(), ()), eq(back.clone(), whole.clone());
            fresh!((head, tail, rest), eq(front, (head, tail)), eq(whole, (head, rest)), appendo(tail, back, rest));
        }
    }
}
