//! Arithmetic on Oleg numerals: lists of binary digits, least significant first, that never end in 0.
//!
//! The algorithms are from Kiselyov, Byrd, Friedman and Shan, *Pure, Declarative, and Constructive Arithmetic
//! Relations* (2008), in the form of *The Reasoned Schemer*, 2nd edition. The order of their clauses and goals fixes
//! the order of answers, and is what makes them end.
//!
//! A relation ends whenever its answers are finite, provided that its arguments share no variable and are numerals
//! as far as they are known. A fresh digit in an answer stands for 0 or 1.
//!
//! The prelude has the main relations. This module also has their helpers.

mod addition;
mod division;
mod multiplication;
mod order;
mod power;

pub use addition::{addero, bit_ando, bit_xoro, full_addero, half_addero, minuso, pluso};
pub use division::{divo, splito};
pub use multiplication::mulo;
pub use order::{eq_lengtho, le_lengtho, leo, lt_lengtho, lto};
pub use power::{exp2o, expo, logo, repeated_mulo};

use crate::{conde, cons, defrel, eq, fresh, list};

defrel! {
    /// `n` is zero.
    pub fn zeroo(n) {
        eq(n, list![])
    }

    /// `n` is positive: it has a digit.
    pub fn poso(n) {
        fresh!(|a, d| eq(n, cons(a, d)))
    }

    /// `n` is greater than one: it has two digits.
    pub fn gt1o(n) {
        fresh!(|a, ad, dd| eq(n, list![a, ad; dd]))
    }

    /// `n` is a numeral. Every answer is ground.
    pub fn olego(n) {
        conde! {
            [zeroo(n)],
            [fresh!(|a, d|
                eq(n, cons(a, d)),
                conde! { [eq(a, 0), poso(d)], [eq(a, 1)] },
                olego(d))],
        }
    }

    /// `n` is even.
    pub fn div2o(n) {
        conde! {
            [zeroo(n)],
            [fresh!(|half| eq(n, cons(0, half)), poso(half))],
        }
    }
}
