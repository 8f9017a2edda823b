//! A ripple-carry adder.

use super::{gt1o, poso, zeroo};
use crate::{Goal, Var, any, conde, cons, defrel, eq, fresh, list, num};

defrel! {
    /// `n + m = sum`.
    pub fn pluso(n, m, sum) {
        addero(0, n, m, sum)
    }

    /// `n - m = difference`.
    pub fn minuso(n, m, difference) {
        pluso(m, difference, n)
    }

    /// `carry + n + m = sum`, where `carry` is a digit.
    pub fn addero(carry, n, m, sum) {
        conde! {
            [eq(carry, 0), zeroo(m), eq(n, sum)],
            [eq(carry, 0), zeroo(n), eq(m, sum), poso(m)],
            [eq(carry, 1), zeroo(m), addero(0, n, num(1), sum)],
            [eq(carry, 1), zeroo(n), poso(m), addero(0, num(1), m, sum)],
            [eq(n, num(1)), eq(m, num(1)),
                fresh!(|low, high| eq(sum, list![low, high]), full_addero(carry, 1, 1, low, high))],
            [eq(n, num(1)), add_digitso(carry, n, m, sum)],
            [eq(m, num(1)), gt1o(n), gt1o(sum), addero(carry, num(1), n, sum)],
            [gt1o(n), add_digitso(carry, n, m, sum)],
        }
    }

    /// [`addero`], where `n` is positive and `m` is greater than one.
    fn add_digitso(carry, n, m, sum) {
        fresh!(|n_low, sum_low, m_low, next_carry, n_high, m_high, sum_high|
            eq(n, cons(n_low, n_high)),
            eq(m, cons(m_low, m_high)), poso(m_high),
            eq(sum, cons(sum_low, sum_high)), poso(sum_high),
            full_addero(carry, n_low, m_low, sum_low, next_carry),
            addero(next_carry, n_high, m_high, sum_high))
    }

    /// `carry + x + y = low + 2 * high`, all of them digits.
    pub fn full_addero(carry, x, y, low, high) {
        table([carry, x, y, low, high], (0..8).map(|row: u32| {
            [row & 1, row >> 1 & 1, row >> 2, row.count_ones() & 1, row.count_ones() >> 1]
        }))
    }

    /// `x + y = low + 2 * high`, all of them digits.
    pub fn half_addero(x, y, low, high) {
        bit_xoro(x, y, low), bit_ando(x, y, high)
    }

    /// `x ^ y = result`, all of them digits.
    pub fn bit_xoro(x, y, result) {
        table([x, y, result], [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]])
    }

    /// `x & y = result`, all of them digits.
    pub fn bit_ando(x, y, result) {
        table([x, y, result], [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 1]])
    }
}

/// A `conde` with a clause for each row.
fn table<const N: usize>(columns: [Var; N], rows: impl IntoIterator<Item = [u32; N]>) -> Goal {
    any(rows.into_iter().map(|row| eq(columns.to_vec(), row.to_vec())))
}
