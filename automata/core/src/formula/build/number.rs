//! The integers that a construction counts in.

use std::hash::Hash;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{CheckedAdd, CheckedMul, CheckedSub, Signed, ToPrimitive};

/// A machine word where that suffices, and otherwise a big integer.
pub(super) trait Number:
    Integer + Signed + CheckedAdd + CheckedMul + CheckedSub + Clone + Hash + From<u32>
{
    /// `(self - sum) / base`, rounded down, and what is left over.
    fn shifted(&self, sum: &Self, base: u32) -> (Self, u32);
}

impl Number for i64 {
    fn shifted(&self, sum: &i64, base: u32) -> (i64, u32) {
        let rest = *self - *sum;
        let quotient = if base == 2 { rest >> 1 } else { rest.div_euclid(base.into()) };
        (quotient, (rest - quotient * base as i64) as u32)
    }
}

impl Number for BigInt {
    fn shifted(&self, sum: &BigInt, base: u32) -> (BigInt, u32) {
        let rest = self - sum;
        if base == 2 {
            let is_odd = rest.is_odd();
            return (rest >> 1, is_odd.into());
        }
        let (quotient, digit) = rest.div_mod_floor(&base.into());
        (quotient, digit.to_u32().expect("it is below the base"))
    }
}
