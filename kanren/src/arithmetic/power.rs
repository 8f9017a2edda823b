//! Powers and logarithms.

use super::{divo, eq_lengtho, gt1o, le_lengtho, leo, lt_lengtho, lto, mulo, pluso, poso, splito, zeroo};
use crate::{appendo, conde, cons, defrel, eq, fresh, list, num};

defrel! {
    /// `base ^ exponent = n`.
    pub fn expo(base, exponent, n) {
        logo(n, base, exponent, list![])
    }

    /// `n = base ^ exponent + remainder`, with `exponent` as large as it can be when `base` is greater than one.
    ///
    /// As in the book, `n = base` also has the answer with `exponent` 0.
    pub fn logo(n, base, exponent, remainder) {
        conde! {
            [zeroo(exponent), leo(n, base), pluso(remainder, num(1), n)],
            [eq(exponent, num(1)), gt1o(base), eq_lengtho(n, base), pluso(remainder, base, n)],
            [eq(base, num(1)), poso(exponent), pluso(remainder, num(1), n)],
            [zeroo(base), poso(exponent), eq(remainder, n)],
            [eq(base, num(2)), fresh!(|a, ad, dd|
                poso(dd),
                eq(n, list![a, ad; dd]),
                exp2o(n, list![], exponent),
                fresh!(|high| splito(n, dd, remainder, high)))],
            [leo(num(3), base), lt_lengtho(base, n), wide_logo(n, base, exponent, remainder)],
        }
    }

    /// `exponent` is the logarithm of `n`, rounded down, to the base `2^(k + 1)`, where `ruler` has `k` elements.
    pub fn exp2o(n, ruler, exponent) {
        conde! {
            [eq(n, num(1)), zeroo(exponent)],
            [gt1o(n), eq(exponent, num(1)), fresh!(|low| splito(n, ruler, low, num(1)))],
            [fresh!(|half, doubled|
                eq(exponent, cons(0, half)), poso(half),
                lt_lengtho(ruler, n),
                appendo(ruler, cons(1, ruler), doubled),
                exp2o(n, doubled, half))],
            [fresh!(|half, high, doubled, low|
                eq(exponent, cons(1, half)), poso(half),
                poso(high),
                splito(n, ruler, low, high),
                appendo(ruler, cons(1, ruler), doubled),
                exp2o(high, doubled, half))],
        }
    }

    /// [`logo`] for a base of three or more. The lengths of `n` and `base` bound the exponent on both sides.
    fn wide_logo(n, base, exponent, remainder) {
        fresh!(|base_log, base_length, n_length, n_log, least_plus_one, least, ignored|
            exp2o(base, list![], base_log),
            pluso(base_log, num(1), base_length),
            lt_lengtho(exponent, n),
            fresh!(|exponent_plus_one, longest|
                pluso(exponent, num(1), exponent_plus_one),
                mulo(base_length, exponent_plus_one, longest),
                lto(n_log, longest)),
            exp2o(n, list![], n_log),
            pluso(n_log, num(1), n_length),
            divo(n_length, base_length, least_plus_one, ignored),
            pluso(least, num(1), least_plus_one),
            le_lengtho(least, exponent),
            fresh!(|least_power, most, ignored, range, extra|
                repeated_mulo(base, least, least_power),
                divo(n_length, base_log, most, ignored),
                pluso(least, range, most),
                pluso(least, extra, exponent),
                leo(extra, range),
                fresh!(|extra_power, next_power, power|
                    repeated_mulo(base, extra, extra_power),
                    mulo(least_power, extra_power, power),
                    mulo(base, power, next_power),
                    pluso(power, remainder, n),
                    lto(n, next_power))))
    }

    /// `base ^ exponent = power`, by multiplying over and over. It is meant for a known `exponent`.
    pub fn repeated_mulo(base, exponent, power) {
        conde! {
            [poso(base), zeroo(exponent), eq(power, num(1))],
            [eq(exponent, num(1)), eq(base, power)],
            [gt1o(exponent), fresh!(|smaller, lower|
                pluso(smaller, num(1), exponent),
                repeated_mulo(base, smaller, lower),
                mulo(lower, base, power))],
        }
    }
}
