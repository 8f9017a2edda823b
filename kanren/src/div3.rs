//! The relations of Schreiber, Pfingsten and Hemann, *Six Ways to Implement Divisibility by Three in miniKanren*
//! (2024). Each of the six holds when `n` is a multiple of three.
//!
//! ```
//! use kanren::div3::*;
//! use kanren::prelude::*;
//!
//! assert!(holds(div3o_dfa(num(42))) && holds(div3o_3_plus_x(num(42))));
//! assert_eq!(run!(|q| div3o_even_odd(q)).nth(2).unwrap().to_string(), "(_.0 _.0 1 1)");
//! ```

use crate::{conde, cons, defrel, dfa_relation, eq, fresh, list, mulo, num, pluso, poso, sym};

dfa_relation! {
    /// `div3o/dfa`: the paper's machine, translated by [`dfa_relation!`].
    pub fn div3o_dfa(n) {
        start q1;
        accept q1;
        q1: 0 => q1, 1 => q2;
        q2: 0 => q3, 1 => q1;
        q3: 0 => q2, 1 => q3;
    }
}

defrel! {
    /// `div3o/3*x`: three times some number.
    pub fn div3o_3_times_x(n) {
        fresh!(|x| mulo(num(3), x, n))
    }

    /// `div3o/x*3`: some number times three.
    pub fn div3o_x_times_3(n) {
        fresh!(|x| mulo(x, num(3), n))
    }

    /// `div3o/3+x`: zero, or three plus a multiple.
    pub fn div3o_3_plus_x(n) {
        conde! {
            [eq(n, list![])],
            [fresh!(|x| poso(n), pluso(num(3), x, n), div3o_3_plus_x(x))],
        }
    }

    /// `div3o/x+3`: zero, or a multiple plus three.
    pub fn div3o_x_plus_3(n) {
        conde! {
            [eq(n, list![])],
            [fresh!(|x| poso(n), pluso(x, num(3), n), div3o_x_plus_3(x))],
        }
    }

    /// `div3o/even-odd`: the digits at even and odd places have sums that differ by a multiple of three. Two equal
    /// neighbours cancel, so they stay fresh in its answers.
    pub fn div3o_even_odd(n) {
        even_odd_helpero(n, 0)
    }

    fn even_odd_helpero(n, diff) {
        conde! {
            [eq(n, list![]), eq(diff, 0)],
            [eq(n, list![1]), eq(diff, 2)],
            [eq(n, list![0, 1]), eq(diff, 1)],
            [eq(n, list![1, 1]), eq(diff, 0)],
            [fresh!(|a, ad, dd, new_diff|
                eq(n, list![a, ad; dd]),
                poso(dd),
                conde! {
                    [eq(a, ad), eq(diff, new_diff)],
                    [eq(list![a, ad], list![0, 1]), plus_1_mod_3o(new_diff, diff)],
                    [eq(list![a, ad], list![1, 0]), plus_1_mod_3o(diff, new_diff)],
                },
                even_odd_helpero(dd, new_diff))],
        }
    }

    fn plus_1_mod_3o(n, successor) {
        conde! {
            [eq(n, 0), eq(successor, 1)],
            [eq(n, 1), eq(successor, 2)],
            [eq(n, 2), eq(successor, 0)],
        }
    }

    /// The paper's translation of its machine, by hand: the numeral `l` is accepted from `state`, which is one of the
    /// symbols `q1`, `q2` and `q3`. It is the baseline for [`div3o_dfa()`].
    pub fn dfao(l, state) {
        conde! {
            [eq(l, list![]), eq(state, sym("q1"))],
            [fresh!(|a, d, next_state|
                eq(l, cons(a, d)),
                conde! {
                    [eq(a, 0), poso(d), conde! {
                        [eq(state, sym("q1")), eq(next_state, sym("q1"))],
                        [eq(state, sym("q2")), eq(next_state, sym("q3"))],
                        [eq(state, sym("q3")), eq(next_state, sym("q2"))],
                    }],
                    [eq(a, 1), conde! {
                        [eq(state, sym("q1")), eq(next_state, sym("q2"))],
                        [eq(state, sym("q2")), eq(next_state, sym("q1"))],
                        [eq(state, sym("q3")), eq(next_state, sym("q3"))],
                    }],
                },
                dfao(d, next_state))],
        }
    }
}
