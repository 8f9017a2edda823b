//! Multiplication by shifting and adding.

use super::{gt1o, pluso, poso, zeroo};
use crate::{conde, cons, defrel, eq, fresh, list, num};

defrel! {
    /// `n * m = product`. This is miniKanren's `*o`.
    pub fn mulo(n, m, product) {
        conde! {
            [zeroo(n), zeroo(product)],
            [poso(n), zeroo(m), zeroo(product)],
            [eq(n, num(1)), poso(m), eq(m, product)],
            [gt1o(n), eq(m, num(1)), eq(n, product)],
            [fresh!(|n_half, product_half|
                eq(n, cons(0, n_half)), poso(n_half),
                eq(product, cons(0, product_half)), poso(product_half),
                gt1o(m),
                mulo(n_half, m, product_half))],
            [fresh!(|n_half, m_half|
                eq(n, cons(1, n_half)), poso(n_half),
                eq(m, cons(0, m_half)), poso(m_half),
                mulo(m, n, product))],
            [fresh!(|n_half, m_half|
                eq(n, cons(1, n_half)), poso(n_half),
                eq(m, cons(1, m_half)), poso(m_half),
                odd_mulo(n_half, n, m, product))],
        }
    }

    /// `n * m = 2 * (n_half * m) + m`.
    fn odd_mulo(n_half, n, m, product) {
        fresh!(|partial|
            bound_mulo(partial, product, n, m),
            mulo(n_half, m, partial),
            pluso(cons(0, partial), m, product))
    }

    /// `partial` is shorter than `product`, and no longer than `n` and `m` together. This makes [`mulo`] end.
    fn bound_mulo(partial, product, n, m) {
        conde! {
            [zeroo(partial), poso(product)],
            [fresh!(|a, b, c, d, partial_high, product_high, high|
                eq(partial, cons(a, partial_high)),
                eq(product, cons(b, product_high)),
                conde! {
                    [zeroo(n), eq(m, cons(c, high)), bound_mulo(partial_high, product_high, high, list![])],
                    [eq(n, cons(d, high)), bound_mulo(partial_high, product_high, high, m)],
                })],
        }
    }
}
