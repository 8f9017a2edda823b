//! Terms: sums of multiples of unknowns, where an unknown is a variable, a quotient or a remainder.

use crate::collections::{CollectVec, Map};
use crate::diagnostic::Result;
use crate::{Int, limits};

/// A constant plus a nonzero multiple of each of some unknowns.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Linear {
    /// In the order of their unknowns.
    factors: Vec<(Unknown, Int)>,
    pub(crate) constant: Int,
}

/// A natural number, unless the formula is over integers. One that is defined in terms of others is greater than they
/// are in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Unknown(usize);

/// The dividend has no negative factor or constant, and the divisor is at least 2.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Division {
    pub(crate) part: Part,
    pub(crate) dividend: Linear,
    pub(crate) divisor: Int,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Quotient,
    Remainder,
}

impl Unknown {
    pub(crate) fn index(self) -> usize {
        self.0
    }
}

impl Linear {
    pub(crate) fn constant(constant: Int) -> Linear {
        Linear { factors: Vec::new(), constant }
    }

    #[inline(never)]
    pub(crate) fn unknown(unknown: Unknown) -> Linear {
        Linear { factors: vec![(unknown, Int::ONE)], constant: Int::ZERO }
    }

    pub(crate) fn as_constant(&self) -> Option<&Int> {
        self.factors.is_empty().then_some(&self.constant)
    }

    /// Each unknown with its factor, in order.
    pub(crate) fn factors(&self) -> &[(Unknown, Int)] {
        &self.factors
    }

    pub(crate) fn unknowns(&self) -> Vec<Unknown> {
        self.factors.iter().map(|&(unknown, _)| unknown).collect_vec()
    }

    pub(crate) fn factor(&self, unknown: Unknown) -> Option<&Int> {
        Some(&self.factors[self.place(unknown).ok()?].1)
    }

    /// Takes an unknown out, and returns its factor.
    pub(crate) fn remove(&mut self, unknown: Unknown) -> Option<Int> {
        Some(self.factors.remove(self.place(unknown).ok()?).1)
    }

    /// Where the unknown is among the factors, or else where it belongs.
    fn place(&self, unknown: Unknown) -> std::result::Result<usize, usize> {
        self.factors.binary_search_by_key(&unknown, |&(known, _)| known)
    }

    /// The unknown and its factor, if there is just one.
    pub(crate) fn only(&self) -> Option<(Unknown, &Int)> {
        if let [(unknown, factor)] = &self.factors[..] { Some((*unknown, factor)) } else { None }
    }

    /// `self + factor * other`.
    pub(crate) fn plus(mut self, factor: &Int, other: &Linear) -> Linear {
        for (unknown, own) in &other.factors {
            match self.place(*unknown) {
                Ok(place) => self.factors[place].1 += factor * own,
                Err(place) => self.factors.insert(place, (*unknown, factor * own)),
            }
        }
        self.constant += factor * &other.constant;
        self.without_zeros()
    }

    pub(crate) fn minus(self, other: &Linear) -> Linear {
        self.plus(&-Int::ONE, other)
    }

    pub(crate) fn times(&self, factor: &Int) -> Linear {
        Linear::default().plus(factor, self)
    }

    /// Applies `change` to each factor and to the constant.
    pub(crate) fn map(&self, change: &dyn Fn(&Int) -> Int) -> Linear {
        let factors = self.factors.iter().map(|(unknown, factor)| (*unknown, change(factor))).collect_vec();
        Linear { factors, constant: change(&self.constant) }.without_zeros()
    }

    fn without_zeros(mut self) -> Linear {
        self.factors.retain(|(_, factor)| !factor.is_zero());
        self
    }

    /// The greatest common divisor of the factors and `with`.
    pub(crate) fn gcd(&self, with: &Int) -> Int {
        self.factors.iter().fold(with.clone(), |gcd, (_, factor)| gcd.gcd(factor))
    }

    pub(crate) fn bits(&self) -> u64 {
        self.factors.iter().fold(self.constant.bits(), |bits, (_, factor)| bits.max(factor.bits()))
    }

    pub(crate) fn checked(self) -> Result<Linear> {
        limits::CONSTANT_BITS.check(self.bits() as usize)?;
        limits::TERMS.check(self.factors.len())?;
        Ok(self)
    }
}

/// The unknowns of a formula. Equal divisions are one unknown.
#[derive(Default)]
pub(crate) struct Unknowns {
    /// What each is, unless it is a variable, and its greatest value, if it has one.
    facts: Vec<(Option<Division>, Option<Int>)>,
    divisions: Map<Division, Unknown>,
    /// Whether an unknown with no greatest value has no least either. Any other is 0 or more.
    pub(crate) is_signed: bool,
}

impl Unknowns {
    pub(crate) fn signed() -> Unknowns {
        Unknowns { is_signed: true, ..Unknowns::default() }
    }

    pub(crate) fn count(&self) -> usize {
        self.facts.len()
    }

    pub(crate) fn variable(&mut self) -> Unknown {
        self.facts.push((None, None));
        Unknown(self.facts.len() - 1)
    }

    pub(crate) fn division(&self, unknown: Unknown) -> Option<&Division> {
        self.facts[unknown.0].0.as_ref()
    }

    /// Whether the term has no quotient or remainder.
    #[inline(never)]
    pub(crate) fn is_plain(&self, term: &Linear) -> bool {
        term.factors.iter().all(|&(unknown, _)| self.division(unknown).is_none())
    }

    pub(crate) fn maximum(&self, unknown: Unknown) -> Option<&Int> {
        self.facts[unknown.0].1.as_ref()
    }

    /// Bounds below and above on a term's values, where it has them.
    pub(crate) fn range(&self, term: &Linear) -> (Option<Int>, Option<Int>) {
        let (mut least, mut most) = (Some(term.constant.clone()), Some(term.constant.clone()));
        for &(unknown, ref factor) in &term.factors {
            if self.is_signed && self.maximum(unknown).is_none() {
                return (None, None);
            }
            let bound = if factor.is_positive() { &mut most } else { &mut least };
            *bound = bound.take().zip(self.maximum(unknown)).map(|(bound, maximum)| bound + factor * maximum);
        }
        (least, most)
    }

    /// `term / divisor`, rounded down, for a positive divisor.
    pub(crate) fn quotient(&mut self, term: &Linear, divisor: &Int) -> Result<Linear> {
        let whole = term.map(&|factor| factor.div_floor(divisor));
        let (mut dividend, mut divisor) = (term.map(&|factor| factor.modulo(divisor)), divisor.clone());
        if self.is_below(&dividend, &divisor) {
            return Ok(whole);
        }
        let common = dividend.gcd(&divisor);
        (dividend, divisor) = (dividend.map(&|factor| factor.div_floor(&common)), divisor.div_floor(&common));
        if let Some(inner) = self.as_quotient(&dividend) {
            (dividend, divisor) = (inner.dividend, inner.divisor * divisor);
        }
        Ok(whole.plus(&Int::ONE, &self.define(Division { part: Part::Quotient, dividend, divisor })?))
    }

    /// `term % divisor`, which is never negative, for a positive divisor.
    pub(crate) fn remainder(&mut self, term: &Linear, divisor: &Int) -> Result<Linear> {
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
    pub(crate) fn reduce(&self, term: &Linear, modulus: &Int) -> Linear {
        let mut reduced = Linear::constant(term.constant.clone());
        for &(unknown, ref factor) in &term.factors {
            reduced = match self.division(unknown) {
                Some(Division { part: Part::Remainder, dividend, divisor }) if divisor.is_multiple_of(modulus) => {
                    reduced.plus(factor, dividend)
                }
                _ => reduced.plus(factor, &Linear::unknown(unknown)),
            };
        }
        reduced.map(&|factor| factor.modulo(modulus))
    }

    fn is_below(&self, term: &Linear, bound: &Int) -> bool {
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
        if let Some(&known) = self.divisions.get(&division) {
            return Ok(Linear::unknown(known));
        }
        let maximum = match division.part {
            Part::Quotient => self.range(&division.dividend).1.map(|most| most.div_floor(&division.divisor)),
            Part::Remainder => Some(&division.divisor - &Int::ONE),
        };
        let unknown = Unknown(self.facts.len());
        self.divisions.insert(division.clone(), unknown);
        self.facts.push((Some(division), maximum));
        Ok(Linear::unknown(unknown))
    }
}
