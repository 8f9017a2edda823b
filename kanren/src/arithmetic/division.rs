//! Long division.

use super::{eq_lengtho, lt_lengtho, lto, minuso, mulo, pluso, poso, zeroo};
use crate::{conde, cons, defrel, eq, fresh, list, num};

defrel! {
    /// `n = m * quotient + remainder`, with `remainder < m`. This is miniKanren's `/o`.
    pub fn divo(n, m, quotient, remainder) {
        conde! {
            [zeroo(quotient), eq(remainder, n), lto(n, m)],
            [eq(quotient, num(1)), eq_lengtho(m, n), pluso(remainder, m, n), lto(remainder, m)],
            [poso(quotient), lt_lengtho(m, n), lto(remainder, m), long_divo(n, m, quotient, remainder)],
        }
    }

    /// [`divo`], where `n` is longer than `m`. It divides the low digits, and then the high ones.
    fn long_divo(n, m, quotient, remainder) {
        fresh!(|n_high, n_low, quotient_high, quotient_low| fresh!(|product, sum, excess, carried|
            splito(n, remainder, n_low, n_high),
            splito(quotient, remainder, quotient_low, quotient_high),
            conde! {
                [zeroo(n_high), zeroo(quotient_high), minuso(n_low, remainder, product), mulo(m, quotient_low, product)],
                [
                    poso(n_high),
                    mulo(m, quotient_low, product),
                    pluso(remainder, product, sum),
                    minuso(sum, n_low, excess),
                    splito(excess, remainder, list![], carried),
                    divo(n_high, m, quotient_high, carried),
                ],
            }))
    }

    /// `n = 2^(k + 1) * high + low`, with `low < 2^(k + 1)`, where the list `ruler` has `k` elements.
    pub fn splito(n, ruler, low, high) {
        conde! {
            [zeroo(n), zeroo(high), zeroo(low)],
            [fresh!(|digit, rest| eq(n, list![0, digit; rest]), zeroo(ruler), eq(high, cons(digit, rest)), zeroo(low))],
            [fresh!(|rest| eq(n, cons(1, rest)), zeroo(ruler), eq(rest, high), eq(low, num(1)))],
            [fresh!(|digit, rest, mark, shorter|
                eq(n, list![0, digit; rest]), eq(ruler, cons(mark, shorter)), zeroo(low),
                splito(cons(digit, rest), shorter, list![], high))],
            [fresh!(|rest, mark, shorter|
                eq(n, cons(1, rest)), eq(ruler, cons(mark, shorter)), eq(low, num(1)),
                splito(rest, shorter, list![], high))],
            [fresh!(|digit, rest, mark, shorter, low_rest|
                eq(n, cons(digit, rest)), eq(ruler, cons(mark, shorter)), eq(low, cons(digit, low_rest)),
                poso(low_rest),
                splito(rest, shorter, low_rest, high))],
        }
    }
}
