//! Integers of any size, which take no allocation while they fit a machine word.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::mem::ManuallyDrop;
use std::ops::{Add, AddAssign, Deref, Mul, Neg, Sub, SubAssign};
use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use crate::collections::CollectVec;

/// A value is `Large` only if it cannot be `Small`. `i64::MIN` is large, so that negation and division never overflow.
///
/// Its operators are not marked for inlining, as they have hundreds of callers. The inner loops compute in words.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Int {
    /// It fits a word.
    Small(i64),
    /// It does not.
    Large(Big),
}

/// A shared [`BigInt`]. Each of its operations is one call, even dropping it, to keep the code of its users small.
#[derive(Debug, Eq)]
pub struct Big(ManuallyDrop<Option<Arc<BigInt>>>);

use Int::{Large, Small};

impl Int {
    /// 0.
    pub const ZERO: Int = Small(0);
    /// 1.
    pub const ONE: Int = Small(1);

    /// The number with these digits, least significant first.
    pub fn from_digits(digits: &[u32], base: u32) -> Int {
        if digits.len() >= 64 && base <= 256 {
            let mut bytes = vec![0; digits.len()];
            for place in 0..digits.len() {
                bytes[place] = digits[place] as u8;
            }
            return BigInt::from_radix_le(Sign::Plus, &bytes, base).expect("digits below the base").into();
        }
        let mut number = Int::ZERO;
        for &digit in digits.iter().rev() {
            let small = number.small().and_then(|it| it.checked_mul(base.into())?.checked_add(digit.into()));
            number = small.map_or_else(|| &number * &base.into() + Int::from(digit), Small);
        }
        number
    }

    /// The digits of a natural number, least significant first, with none for zero.
    pub fn digits(&self, base: u32) -> Vec<u32> {
        if let (Large(value), ..=256) = (self, base) {
            return value.magnitude().to_radix_le(base).into_iter().map(u32::from).collect_vec();
        }
        let (mut digits, mut rest) = (Vec::new(), self.clone());
        while let Large(_) = rest {
            digits.push(rest.modulo(&base.into()).low_word());
            rest = rest.div_floor(&base.into());
        }
        let mut rest = rest.small().unwrap_or(0);
        while rest != 0 {
            digits.push((rest % i64::from(base)) as u32);
            rest /= i64::from(base);
        }
        digits
    }

    /// The value of a number that is known to fit.
    #[inline]
    pub fn low_word(&self) -> u32 {
        self.small().unwrap_or(0) as u32
    }

    /// The value, unless it is large.
    #[inline]
    pub fn small(&self) -> Option<i64> {
        if let Small(value) = *self { Some(value) } else { None }
    }

    /// A natural number as a count, or the largest count.
    pub fn saturated(&self) -> usize {
        self.small().and_then(|value| value.try_into().ok()).unwrap_or(usize::MAX)
    }

    /// The value, if it fits.
    #[inline]
    pub fn to_i128(&self) -> Option<i128> {
        match self {
            Small(value) => Some((*value).into()),
            Large(value) => value.to_i128(),
        }
    }

    /// The number of binary digits.
    #[inline(never)]
    pub fn bits(&self) -> u64 {
        match self {
            Small(value) => u64::from(u64::BITS - value.unsigned_abs().leading_zeros()),
            Large(value) => value.bits(),
        }
    }

    /// A binary digit of a natural number.
    #[inline]
    pub fn bit(&self, place: u64) -> bool {
        match self {
            Small(value) => place < 64 && value >> place & 1 == 1,
            Large(value) => value.magnitude().bit(place),
        }
    }

    /// The work of one operation on this number.
    #[inline]
    pub fn cost(&self) -> usize {
        if let Large(value) = self { value.cost() } else { 1 }
    }

    /// Whether it is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    /// Whether it is 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    /// Whether it is below 0.
    pub fn is_negative(&self) -> bool {
        match self {
            Small(value) => *value < 0,
            Large(value) => value.sign() == Sign::Minus,
        }
    }

    /// Whether it is above 0.
    pub fn is_positive(&self) -> bool {
        !self.is_negative() && !self.is_zero()
    }

    /// Its absolute value.
    #[inline(never)]
    pub fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// A power of a base.
    pub fn power(base: u32, exponent: usize) -> Int {
        let small = u32::try_from(exponent).ok().and_then(|exponent| i64::from(base).checked_pow(exponent));
        let large = || if base == 2 { BigInt::from(1) << exponent } else { BigInt::from(base).pow(exponent as u32) };
        small.map_or_else(|| large().into(), Small)
    }

    /// Rounds down. The divisor is positive.
    #[inline(never)]
    pub fn div_floor(&self, divisor: &Int) -> Int {
        if divisor.is_one() {
            return self.clone();
        }
        self.apply(divisor, |a, b| Some(a.div_euclid(b)), Integer::div_floor)
    }

    /// Rounds to the nearest. The divisor is not 0.
    pub fn div_round(&self, divisor: &Int) -> Int {
        let size = divisor.abs();
        let quotient = (self + self + &size).div_floor(&(&size + &size));
        if divisor.is_negative() { -quotient } else { quotient }
    }

    /// Half way to the other, rounded down.
    pub fn midpoint(&self, other: &Int) -> Int {
        (self + other).div_floor(&Small(2))
    }

    /// From 0 up to the positive divisor.
    #[inline(never)]
    pub fn modulo(&self, divisor: &Int) -> Int {
        if divisor.is_one() {
            return Int::ZERO;
        }
        self.apply(divisor, |a, b| Some(a.rem_euclid(b)), Integer::mod_floor)
    }

    /// Whether the positive divisor leaves no remainder.
    pub fn is_multiple_of(&self, divisor: &Int) -> bool {
        self.modulo(divisor).is_zero()
    }

    /// The greatest common divisor, which is never negative.
    pub fn gcd(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(0), only) | (only, Small(0)) => only.abs(),
            (Small(1), _) | (_, Small(1)) => Int::ONE,
            (Small(a), Small(b)) => Small(a.gcd(b)),
            // The binary algorithm takes a step for each bit of the longer number, so shorten that first.
            _ if self.bits() > other.bits() => other.gcd(self),
            _ => self.apply(&other.modulo(&self.abs()), |a, b| Some(a.gcd(&b)), Integer::gcd),
        }
    }

    /// The inverse for a positive modulus that is coprime to this number, by Euclid's extended algorithm.
    pub fn inverse(&self, modulus: &Int) -> Int {
        // Each remainder is its factor times this number, modulo the modulus.
        let (mut remainder, mut next_remainder) = (modulus.clone(), self.modulo(modulus));
        let (mut factor, mut next_factor) = (Int::ZERO, Int::ONE);
        while !next_remainder.is_zero() {
            let quotient = remainder.div_floor(&next_remainder);
            remainder -= &quotient * &next_remainder;
            factor -= quotient * &next_factor;
            std::mem::swap(&mut remainder, &mut next_remainder);
            std::mem::swap(&mut factor, &mut next_factor);
        }
        factor.modulo(modulus)
    }

    #[inline(always)]
    fn apply(
        &self,
        other: &Int,
        small: impl Fn(i64, i64) -> Option<i64>,
        large: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Int {
        if let (Small(a), Small(b)) = (self, other)
            && let Some(result) = small(*a, *b).filter(|&result| result != i64::MIN)
        {
            return Small(result);
        }
        self.widened(other, large).into()
    }

    #[cold]
    fn wide(value: i128) -> Int {
        BigInt::from(value).into()
    }

    #[cold]
    fn widened<T>(&self, other: &Int, large: fn(&BigInt, &BigInt) -> T) -> T {
        match (self, other) {
            (Large(a), Large(b)) => large(a, b),
            (Large(a), Small(b)) => large(a, &(*b).into()),
            (Small(a), Large(b)) => large(&(*a).into(), b),
            (Small(a), Small(b)) => large(&(*a).into(), &(*b).into()),
        }
    }
}

impl Big {
    fn to_i128(&self) -> Option<i128> {
        i128::try_from(&**self).ok()
    }

    fn cost(&self) -> usize {
        16 + self.bits() as usize / 32
    }
}

impl Deref for Big {
    type Target = BigInt;

    fn deref(&self) -> &BigInt {
        self.0.as_deref().expect("it is taken only when it is dropped")
    }
}

impl Drop for Big {
    #[inline(never)]
    fn drop(&mut self) {
        self.0.take();
    }
}

impl Clone for Big {
    #[inline(never)]
    fn clone(&self) -> Big {
        Big(self.0.clone())
    }
}

impl PartialEq for Big {
    #[inline(never)]
    fn eq(&self, other: &Big) -> bool {
        self.0 == other.0
    }
}

impl Hash for Big {
    #[inline(never)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl Default for Int {
    fn default() -> Int {
        Int::ZERO
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Small(value) => value.fmt(f),
            Large(value) => (**value).fmt(f),
        }
    }
}

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        i64::try_from(&value)
            .ok()
            .filter(|&small| small != i64::MIN)
            .map_or_else(|| Large(Big(ManuallyDrop::new(Some(Arc::new(value))))), Small)
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(value: i64) -> Int {
        if value == i64::MIN { Int::wide(value.into()) } else { Small(value) }
    }
}

impl From<i128> for Int {
    #[inline]
    fn from(value: i128) -> Int {
        i64::try_from(value).map_or_else(|_| Int::wide(value), Int::from)
    }
}

impl From<u32> for Int {
    #[inline]
    fn from(value: u32) -> Int {
        Small(value.into())
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $checked:ident,)*) => {$(
        impl $operator for &Int {
            type Output = Int;

            #[inline(never)]
            fn $method(self, other: &Int) -> Int {
                self.apply(other, i64::$checked, |a, b| a.$method(b))
            }
        }

        impl<T: Borrow<Int>> $operator<T> for Int {
            type Output = Int;

            fn $method(self, other: T) -> Int {
                (&self).$method(other.borrow())
            }
        }
    )*};
}

operators! { Add add checked_add, Sub sub checked_sub, Mul mul checked_mul, }

impl<T: Borrow<Int>> AddAssign<T> for Int {
    fn add_assign(&mut self, other: T) {
        *self = &*self + other.borrow();
    }
}

impl<T: Borrow<Int>> SubAssign<T> for Int {
    fn sub_assign(&mut self, other: T) {
        *self = &*self - other.borrow();
    }
}

impl Neg for &Int {
    type Output = Int;

    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;

    fn neg(self) -> Int {
        -&self
    }
}

impl Ord for Int {
    #[inline(never)]
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            _ => self.widened(other, BigInt::cmp),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[test]
fn it_agrees_with_big_integers_around_the_ends_of_a_word() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut number =
        || (BigInt::from(rng.i8(-3..=3)) << rng.choice([0u8, 31, 62, 63, 64, 130]).unwrap()) + rng.i8(-2..=2);
    for _ in 0..5_000 {
        let (a, b) = (number(), number());
        let (x, y) = (Int::from(a.clone()), Int::from(b.clone()));
        assert_eq!([&x + &y, &x - &y, &x * &y, -&x], [&a + &b, &a - &b, &a * &b, -&a].map(Int::from), "{a} {b}");
        assert_eq!(
            (x.cmp(&y), x == y, x.bits(), x.gcd(&y)),
            (a.cmp(&b), a == b, a.bits(), a.gcd(&b).into()),
            "{a} {b}"
        );
        if y.is_positive() {
            assert_eq!([x.div_floor(&y), x.modulo(&y)], [a.div_floor(&b), a.mod_floor(&b)].map(Int::from), "{a} {b}");
            assert!(!x.gcd(&y).is_one() || (x.inverse(&y) * &x - Int::ONE).is_multiple_of(&y), "{a} {b}");
        }
    }
}

#[test]
fn a_large_number_is_freed_with_its_last_copy() {
    let number = Int::power(2, 100);
    let Large(Big(shared)) = &number else { panic!("it does not fit a word") };
    let (weak, copy) = (Arc::downgrade(shared.as_ref().unwrap()), number.clone());
    drop(number);
    assert_eq!(weak.strong_count(), 1);
    drop(copy);
    assert_eq!(weak.strong_count(), 0);
}
