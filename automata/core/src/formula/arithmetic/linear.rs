//! Terms: sums of multiples of unknowns, where an unknown is a variable, a quotient or a remainder.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use crate::diagnostic::Result;
use crate::limits;

/// A constant plus a nonzero multiple of each of some unknowns.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Linear {
    pub(super) factors: BTreeMap<Unknown, BigInt>,
    pub(super) constant: BigInt,
}

/// A natural number, unless the formula is over integers. One that is defined in terms of others is greater than they are in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Unknown(usize);

/// The dividend has no negative factor or constant, and the divisor is at least 2.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Division {
    pub(super) part: Part,
    pub(super) dividend: Linear,
    pub(super) divisor: BigInt,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Quotient,
    Remainder,
}

impl Linear {
    pub(super) fn constant(constant: BigInt) -> Linear {
        Linear { factors: BTreeMap::new(), constant }
    }

    pub(super) fn unknown(unknown: Unknown) -> Linear {
        Linear { factors: BTreeMap::from([(unknown, BigInt::one())]), constant: BigInt::ZERO }
    }

    pub(super) fn as_constant(&self) -> Option<&BigInt> {
        self.factors.is_empty().then_some(&self.constant)
    }

    /// The unknown and its factor, if there is just one.
    pub(super) fn only(&self) -> Option<(Unknown, &BigInt)> {
        let (&unknown, factor) = self.factors.first_key_value()?;
        (self.factors.len() == 1).then_some((unknown, factor))
    }

    /// `self + factor * other`.
    pub(super) fn plus(mut self, factor: &BigInt, other: &Linear) -> Linear {
        for (&unknown, own) in &other.factors {
            *self.factors.entry(unknown).or_default() += factor * own;
        }
        self.factors.retain(|_, factor| !factor.is_zero());
        self.constant += factor * &other.constant;
        self
    }

    pub(super) fn minus(self, other: &Linear) -> Linear {
        self.plus(&-BigInt::one(), other)
    }

    pub(super) fn times(&self, factor: &BigInt) -> Linear {
        Linear::default().plus(factor, self)
    }

    /// Applies `change` to each factor and to the constant.
    pub(super) fn map(&self, change: impl Fn(&BigInt) -> BigInt) -> Linear {
        let factors = self.factors.iter().map(|(&unknown, factor)| (unknown, change(factor)));
        Linear { factors: factors.filter(|(_, factor)| !factor.is_zero()).collect(), constant: change(&self.constant) }
    }

    /// The greatest common divisor of the factors and `with`.
    pub(super) fn gcd(&self, with: &BigInt) -> BigInt {
        self.factors.values().fold(with.clone(), |gcd, factor| gcd.gcd(factor))
    }

    pub(super) fn bits(&self) -> u64 {
        self.factors.values().map(BigInt::bits).fold(self.constant.bits(), u64::max)
    }

    pub(super) fn checked(self) -> Result<Linear> {
        limits::CONSTANT_BITS.check(self.bits() as usize)?;
        limits::TERMS.check(self.factors.len())?;
        Ok(self)
    }
}

/// The unknowns of a formula. Equal divisions are one unknown.
#[derive(Default)]
pub(super) struct Unknowns {
    /// What each is, unless it is a variable, and its greatest value, if it has one.
    facts: Vec<(Option<Division>, Option<BigInt>)>,
    divisions: FxHashMap<Division, Unknown>,
    /// Whether an unknown with no greatest value has no least either. Any other is 0 or more.
    pub(super) is_signed: bool,
}

impl Unknowns {
    pub(super) fn signed() -> Unknowns {
        Unknowns { is_signed: true, ..Unknowns::default() }
    }

    pub(super) fn variable(&mut self) -> Unknown {
        self.facts.push((None, None));
        Unknown(self.facts.len() - 1)
    }

    pub(super) fn division(&self, unknown: Unknown) -> Option<&Division> {
        self.facts[unknown.0].0.as_ref()
    }

    /// Whether the term has no quotient or remainder.
    pub(super) fn is_plain(&self, term: &Linear) -> bool {
        term.factors.keys().all(|&unknown| self.division(unknown).is_none())
    }

    pub(super) fn maximum(&self, unknown: Unknown) -> Option<&BigInt> {
        self.facts[unknown.0].1.as_ref()
    }

    /// Bounds below and above on a term's values, where it has them.
    pub(super) fn range(&self, term: &Linear) -> (Option<BigInt>, Option<BigInt>) {
        let (mut least, mut most) = (Some(term.constant.clone()), Some(term.constant.clone()));
        for (&unknown, factor) in &term.factors {
            if self.is_signed && self.maximum(unknown).is_none() {
                return (None, None);
            }
            let bound = if factor.is_positive() { &mut most } else { &mut least };
            *bound = bound.take().zip(self.maximum(unknown)).map(|(bound, maximum)| bound + factor * maximum);
        }
        (least, most)
    }

    /// `term / divisor`, rounded down, for a positive divisor.
    pub(super) fn quotient(&mut self, term: &Linear, divisor: &BigInt) -> Result<Linear> {
        let whole = term.map(|factor| factor.div_floor(divisor));
        let (mut dividend, mut divisor) = (term.map(|factor| factor.mod_floor(divisor)), divisor.clone());
        if self.is_below(&dividend, &divisor) {
            return Ok(whole);
        }
        let common = dividend.gcd(&divisor);
        (dividend, divisor) = (dividend.map(|factor| factor / &common), divisor / &common);
        if let Some(inner) = self.as_quotient(&dividend) {
            (dividend, divisor) = (inner.dividend, inner.divisor * divisor);
        }
        Ok(whole.plus(&BigInt::one(), &self.define(Division { part: Part::Quotient, dividend, divisor })?))
    }

    /// `term % divisor`, which is never negative, for a positive divisor.
    pub(super) fn remainder(&mut self, term: &Linear, divisor: &BigInt) -> Result<Linear> {
        let dividend = self.reduce(term, divisor);
        if self.is_below(&dividend, divisor) {
            return Ok(dividend);
        }
        let Some(inner) = self.as_quotient(&dividend) else {
            return self.define(Division { part: Part::Remainder, dividend, divisor: divisor.clone() });
        };
        // t / k % m is t % (k * m) / k, whose parts are bounded. Testing a high bit then needs no long shift register.
        let divisor = &inner.divisor * divisor;
        let low_part = self.define(Division { part: Part::Remainder, dividend: inner.dividend, divisor })?;
        self.quotient(&low_part, &inner.divisor)
    }

    /// A term congruent to this one, with factors below the modulus, and without remainders that make no difference.
    pub(super) fn reduce(&self, term: &Linear, modulus: &BigInt) -> Linear {
        let mut reduced = Linear::constant(term.constant.clone());
        for (&unknown, factor) in &term.factors {
            reduced = match self.division(unknown) {
                Some(Division { part: Part::Remainder, dividend, divisor }) if divisor.is_multiple_of(modulus) => {
                    reduced.plus(factor, dividend)
                }
                _ => reduced.plus(factor, &Linear::unknown(unknown)),
            };
        }
        reduced.map(|factor| factor.mod_floor(modulus))
    }

    fn is_below(&self, term: &Linear, bound: &BigInt) -> bool {
        self.range(term).1.is_some_and(|most| most < *bound)
    }

    /// A quotient plus a constant, as one quotient.
    fn as_quotient(&self, term: &Linear) -> Option<Division> {
        let (unknown, factor) = term.only()?;
        let mut division = self.division(unknown).filter(|it| it.part == Part::Quotient && factor.is_one())?.clone();
        division.dividend.constant += &term.constant * &division.divisor;
        Some(division)
    }

    fn define(&mut self, division: Division) -> Result<Linear> {
        limits::CONSTANT_BITS.check(division.divisor.bits() as usize)?;
        let maximum = match division.part {
            Part::Quotient => self.range(&division.dividend).1.map(|most| most / &division.divisor),
            Part::Remainder => Some(&division.divisor - 1),
        };
        Ok(Linear::unknown(*self.divisions.entry(division).or_insert_with_key(|division| {
            self.facts.push((Some(division.clone()), maximum));
            Unknown(self.facts.len() - 1)
        })))
    }
}
