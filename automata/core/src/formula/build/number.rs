//! The integers that a construction counts in.

use std::hash::Hash;
use std::ops::{Add, Neg, Sub};

use crate::Int;

/// A machine word where that suffices, and otherwise an integer of any size.
pub(super) trait Number:
    Add<Output = Self> + Sub<Output = Self> + Neg<Output = Self> + Ord + Clone + Hash + From<u32>
{
    const ZERO: Self;
    const ONE: Self;

    /// `(self - sum) / base`, rounded down, and what is left over.
    fn shifted(&self, sum: &Self, base: u32) -> (Self, u32);

    /// From 0 up to the positive divisor.
    fn modulo(&self, divisor: &Self) -> Self;

    /// `self * factor + addend`, unless that overflows.
    fn times_plus(&self, factor: &Self, addend: &Self) -> Option<Self>;

    /// `self + other`, unless that overflows.
    fn checked_plus(&self, other: &Self) -> Option<Self> {
        self.times_plus(&Self::ONE, other)
    }

    /// `self - other`, unless that overflows.
    fn checked_minus(&self, other: &Self) -> Option<Self> {
        other.times_plus(&-Self::ONE, self)
    }

    fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }
}

impl Number for i64 {
    const ZERO: i64 = 0;
    const ONE: i64 = 1;

    fn shifted(&self, sum: &i64, base: u32) -> (i64, u32) {
        let rest = *self - *sum;
        let quotient = if base == 2 { rest >> 1 } else { rest.div_euclid(base.into()) };
        (quotient, (rest - quotient * base as i64) as u32)
    }

    fn modulo(&self, divisor: &i64) -> i64 {
        self.rem_euclid(*divisor)
    }

    fn times_plus(&self, factor: &i64, addend: &i64) -> Option<i64> {
        self.checked_mul(*factor)?.checked_add(*addend)
    }
}

impl Number for Int {
    const ZERO: Int = Int::ZERO;
    const ONE: Int = Int::ONE;

    fn shifted(&self, sum: &Int, base: u32) -> (Int, u32) {
        let (rest, base) = (self - sum, Int::from(base));
        let quotient = rest.div_floor(&base);
        let digit = (rest - base * &quotient).low_word();
        (quotient, digit)
    }

    fn modulo(&self, divisor: &Int) -> Int {
        Int::modulo(self, divisor)
    }

    fn times_plus(&self, factor: &Int, addend: &Int) -> Option<Int> {
        Some(self * factor + addend)
    }
}
