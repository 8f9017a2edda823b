//! Linear constraints. They narrow bounds, and an equation also narrows steps: each term must make up, modulo the gcd
//! of the others, what those cannot. Two remainders of one number so meet as in the Chinese remainder theorem.

use kanren_automata::Sign;

use super::domains::Domain;
use super::{Automatic, Domains, Empty, Narrowed, NumberId, Propagator};
use crate::solver::int::Int;
use crate::solver::meter::Meter;

/// A constant plus nonzero multiples of distinct numbers has this sign. The largest factors come first.
pub(in crate::solver) struct Sum {
    terms: Vec<(Int, NumberId)>,
    pub(in crate::solver) constant: Int,
    pub(in crate::solver) sign: Sign,
}

impl Sum {
    pub(in crate::solver) fn new(mut terms: Vec<(Int, NumberId)>, constant: Int, sign: Sign) -> Sum {
        terms.sort_by_key(|(_, number)| *number);
        terms.dedup_by(|(later, number), (factor, same)| (number == same).then(|| *factor += later).is_some());
        terms.retain(|(factor, _)| !factor.is_zero());
        terms.sort_by_key(|(factor, _)| std::cmp::Reverse(factor.abs()));
        Sum { terms, constant, sign }
    }

    pub(in crate::solver) fn terms(&self) -> impl DoubleEndedIterator<Item = (&Int, NumberId)> + ExactSizeIterator {
        self.terms.iter().map(|(factor, number)| (factor, *number))
    }

    /// The terms that are not fixed, by their numbers, and the sum of the rest.
    pub(in crate::solver) fn remainder(&self, domains: &Domains) -> (Vec<(NumberId, Int)>, Int) {
        let (mut open, mut constant) = (Vec::new(), self.constant.clone());
        for (factor, number) in self.terms() {
            match &domains[number] {
                domain if domain.is_fixed() => constant += &(factor * &domain.low),
                _ => open.push((number, factor.clone())),
            }
        }
        open.sort_by_key(|(number, _)| *number);
        (open, constant)
    }

    /// Keeps the sum at 0 or more, or if `is_flipped` at 0 or less.
    #[inline]
    fn bound(&self, is_flipped: bool, domains: &mut Domains) -> Narrowed {
        let (mut extreme, mut unbounded) = (self.constant.clone(), None);
        for (factor, number) in self.terms() {
            let domain = &domains[number];
            match if factor.is_negative() == is_flipped { domain.high.as_ref() } else { Some(&domain.low) } {
                Some(bound) => extreme += &(factor * bound),
                None if unbounded.is_some() => return Ok(()),
                None => unbounded = Some((factor, number)),
            }
        }
        let slack = if is_flipped { -&extreme } else { extreme };
        if let Some((factor, number)) = unbounded {
            return domains.at_least(number, &-&slack.div_floor(&factor.abs()));
        }
        if slack.is_negative() {
            return Err(Empty);
        }
        for (factor, number) in self.terms() {
            let (domain, size) = (&domains[number], factor.abs());
            match &domain.high {
                Some(high) if *high == domain.low || &size * &(high - &domain.low) <= slack => {}
                Some(high) if factor.is_negative() == is_flipped => {
                    domains.at_least(number, &(high - &slack.div_floor(&size)))?
                }
                _ => domains.at_most(number, &(&domain.low + &slack.div_floor(&size)))?,
            }
        }
        Ok(())
    }

    /// Keeps the sum at 0, if every number is bounded. Each term sees what the larger ones have become, so one pass
    /// finds all the digits of a number.
    fn bound_both(&self, domains: &mut Domains) -> Option<Narrowed> {
        let ends = |factor: &Int, domain: &Domain| {
            let (low, high) = (factor * &domain.low, factor * domain.high.as_ref()?);
            Some(if factor.is_negative() { (high, low) } else { (low, high) })
        };
        let (mut least, mut most) = (self.constant.clone(), self.constant.clone());
        for (factor, number) in self.terms() {
            let (low, high) = ends(factor, &domains[number])?;
            least += &low;
            most += &high;
        }
        for (factor, number) in self.terms() {
            let (fall, rise) = (-&least, &most);
            if fall.is_negative() || rise.is_negative() {
                return Some(Err(Empty));
            }
            let domain = &domains[number];
            if domain.is_fixed() {
                continue;
            }
            let (low, high) = ends(factor, domain)?;
            if &high - &low > *rise.min(&fall) {
                let (size, (up, down)) =
                    (factor.abs(), if factor.is_negative() { (rise, &fall) } else { (&fall, rise) });
                let (first, last) =
                    (domain.high.as_ref()? - &down.div_floor(&size), &domain.low + &up.div_floor(&size));
                if domains.within(number, &first, Some(&last)).is_err() {
                    return Some(Err(Empty));
                }
                let (new_low, new_high) = ends(factor, &domains[number])?;
                least += &(&new_low - &low);
                most += &(&new_high - &high);
            }
        }
        Some(if Int::ZERO < least || most.is_negative() { Err(Empty) } else { Ok(()) })
    }

    /// Thins out the first number that the steps of the others call for.
    fn align(&self, domains: &mut Domains) -> Narrowed {
        let stride = |(factor, number): (&Int, NumberId)| match &domains[number] {
            domain if domain.is_fixed() => Int::ZERO,
            domain => factor * &domain.step,
        };
        let gcd_without = |skipped: usize| {
            let mut gcd = Int::ZERO;
            for (_, term) in self.terms().enumerate().rev().filter(|(place, _)| *place != skipped) {
                gcd = gcd.gcd(&stride(term));
                if gcd.is_one() {
                    break;
                }
            }
            gcd
        };
        // Only a term that lowers the gcd of those before it, from the smallest, can be needed to reach the gcd of all.
        let (common, mut before) = (gcd_without(usize::MAX), Int::ZERO);
        let lowest = || {
            self.terms().fold(self.constant.clone(), |sum, (factor, number)| &sum + &(factor * &domains[number].low))
        };
        if !common.is_zero() && !common.is_one() && !lowest().modulo(&common).is_zero() {
            return Err(Empty);
        }
        for (place, term) in self.terms().enumerate().rev() {
            if before == common {
                break;
            }
            let (own, earlier) = (stride(term), before);
            before = earlier.gcd(&own);
            if before != earlier
                && let period = gcd_without(place).div_floor(&common)
                && period > Int::ONE
            {
                let missing = (-&lowest()).div_floor(&common).modulo(&period);
                let skipped = (&missing * &own.div_floor(&common).inverse(&period)).modulo(&period);
                return domains.thin(term.1, &skipped, &period);
            }
        }
        Ok(())
    }

    fn avoid_zero(&self, domains: &mut Domains) -> Narrowed {
        let (mut constant, mut open) = (self.constant.clone(), None);
        for (factor, number) in self.terms() {
            match &domains[number] {
                domain if domain.is_fixed() => constant += &(factor * &domain.low),
                _ if open.is_some() => return Ok(()),
                _ => open = Some((factor, number)),
            }
        }
        match open {
            None if constant.is_zero() => Err(Empty),
            Some((factor, number)) if constant.modulo(&factor.abs()).is_zero() => {
                let value = constant.div_floor(&factor.abs());
                domains.remove(number, &if factor.is_negative() { value } else { -&value })
            }
            _ => Ok(()),
        }
    }
}

impl Propagator for Sum {
    fn numbers(&self) -> Vec<NumberId> {
        self.terms().map(|(_, number)| number).collect()
    }

    fn narrow(&self, domains: &mut Domains, meter: &mut Meter) -> Narrowed {
        let cost = [self.terms.first(), self.terms.last()]
            .into_iter()
            .flatten()
            .map(|(factor, number)| factor.cost() + domains[*number].low.cost() - 1)
            .max()
            .unwrap_or(1);
        meter.spend(8 + 4 * cost * self.terms.len());
        match self.sign {
            Sign::Natural => self.bound(false, domains),
            Sign::NotZero => self.avoid_zero(domains),
            Sign::Zero => {
                if self.bound_both(domains).transpose()?.is_none() {
                    self.bound(false, domains)?;
                    self.bound(true, domains)?;
                }
                self.align(domains)
            }
        }
    }

    fn is_idempotent(&self) -> bool {
        self.sign != Sign::Zero
    }

    fn automatic(&self, _: &Domains) -> Option<Automatic<'_>> {
        Some(Automatic::Sum(self))
    }
}
