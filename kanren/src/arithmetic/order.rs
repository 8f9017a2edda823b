//! Comparing numerals, by value and by length.

use super::{gt1o, pluso, poso, zeroo};
use crate::{conde, cons, defrel, eq, fresh, num};

defrel! {
    /// `n < m`. This is miniKanren's `<o`.
    pub fn lto(n, m) {
        conde! {
            [lt_lengtho(n, m)],
            [eq_lengtho(n, m), fresh!(|difference| poso(difference), pluso(n, difference, m))],
        }
    }

    /// `n <= m`. This is miniKanren's `<=o`.
    pub fn leo(n, m) {
        conde! { [eq(n, m)], [lto(n, m)] }
    }

    /// `n` has as many digits as `m`.
    pub fn eq_lengtho(n, m) {
        conde! {
            [zeroo(n), zeroo(m)],
            [eq(n, num(1)), eq(m, num(1))],
            [fresh!(|n_low, n_high, m_low, m_high|
                eq(n, cons(n_low, n_high)), poso(n_high),
                eq(m, cons(m_low, m_high)), poso(m_high),
                eq_lengtho(n_high, m_high))],
        }
    }

    /// `n` has fewer digits than `m`.
    pub fn lt_lengtho(n, m) {
        conde! {
            [zeroo(n), poso(m)],
            [eq(n, num(1)), gt1o(m)],
            [fresh!(|n_low, n_high, m_low, m_high|
                eq(n, cons(n_low, n_high)), poso(n_high),
                eq(m, cons(m_low, m_high)), poso(m_high),
                lt_lengtho(n_high, m_high))],
        }
    }

    /// `n` has at most as many digits as `m`.
    pub fn le_lengtho(n, m) {
        conde! { [eq_lengtho(n, m)], [lt_lengtho(n, m)] }
    }
}
