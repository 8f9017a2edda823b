//! What each number may still be, and the trail of how that narrowed.

use crate::solver::int::Int;

/// An unknown natural number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::solver) struct NumberId(pub(super) u32);

/// A domain has lost its last value.
pub(in crate::solver) struct Empty;

pub(in crate::solver) type Narrowed = Result<(), Empty>;

/// `low`, `low + step` and so on up to `high`, without the holes. Both ends are members.
#[derive(Clone)]
pub(in crate::solver) struct Domain {
    pub(in crate::solver) low: Int,
    pub(in crate::solver) high: Option<Int>,
    pub(in crate::solver) step: Int,
    /// A bit for each number below 64 that is left out.
    holes: u64,
}

#[derive(Clone, Default)]
pub(in crate::solver) struct Domains {
    all: Vec<Domain>,
    /// Each change, with what was there before.
    pub(super) trail: Vec<(NumberId, Domain)>,
}

impl NumberId {
    #[inline]
    pub(in crate::solver) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Domain {
    #[inline]
    pub(in crate::solver) fn is_fixed(&self) -> bool {
        self.high.as_ref() == Some(&self.low)
    }

    pub(in crate::solver) fn contains(&self, value: &Int) -> bool {
        *value >= self.low
            && self.high.as_ref().is_none_or(|high| value <= high)
            && (value - &self.low).modulo(&self.step).is_zero()
            && !self.is_hole(value)
    }

    /// Roughly the number of members.
    #[inline]
    pub(in crate::solver) fn size(&self) -> f64 {
        let Some(high) = &self.high else { return 1e30 };
        match (self.low.small(), high.small(), self.step.small()) {
            (Some(low), Some(high @ ..64), Some(1)) => {
                f64::from((!self.holes >> low << (63 - high + low)).count_ones())
            }
            (Some(low), Some(high), Some(step)) => (high - low) as f64 / step as f64 + 1.0,
            _ => 2f64.powi(((high - &self.low).bits() + 1).saturating_sub(self.step.bits()).min(90) as i32),
        }
    }

    #[inline]
    fn is_hole(&self, value: &Int) -> bool {
        value.small().is_some_and(|value| (0..64).contains(&value) && self.holes >> value & 1 == 1)
    }
}

impl std::ops::Index<NumberId> for Domains {
    type Output = Domain;

    #[inline]
    fn index(&self, number: NumberId) -> &Domain {
        &self.all[number.index()]
    }
}

impl Domains {
    pub(super) fn add(&mut self, low: Int, high: Option<Int>) -> NumberId {
        self.all.push(Domain { low, high, step: Int::ONE, holes: 0 });
        NumberId(self.all.len() as u32 - 1)
    }

    pub(in crate::solver) fn ids(&self) -> impl Iterator<Item = NumberId> + use<> {
        (0..self.all.len() as u32).map(NumberId)
    }

    #[inline]
    pub(in crate::solver) fn at_least(&mut self, number: NumberId, low: &Int) -> Narrowed {
        let domain = &self[number];
        if *low <= domain.low {
            return Ok(());
        }
        let low = low + &(&domain.low - low).modulo(&domain.step);
        self.change(number, |domain| domain.low = low)
    }

    #[inline]
    pub(in crate::solver) fn at_most(&mut self, number: NumberId, high: &Int) -> Narrowed {
        let domain = &self[number];
        if domain.high.as_ref().is_some_and(|old| old <= high) {
            return Ok(());
        }
        let high = high - &(high - &domain.low).modulo(&domain.step);
        self.change(number, |domain| domain.high = Some(high))
    }

    pub(in crate::solver) fn within(&mut self, number: NumberId, low: &Int, high: Option<&Int>) -> Narrowed {
        self.at_least(number, low)?;
        high.map_or(Ok(()), |high| self.at_most(number, high))
    }

    /// Skips so many members, and from there keeps one in `period`.
    pub(super) fn thin(&mut self, number: NumberId, skipped: &Int, period: &Int) -> Narrowed {
        self.change(number, |Domain { low, high, step, .. }| {
            *low += &(skipped * step);
            *step = period * step;
            *high = high.as_ref().map(|high| high - &(high - low).modulo(step));
        })
    }

    /// Takes a value out, if it is small or at an end.
    pub(in crate::solver) fn remove(&mut self, number: NumberId, value: &Int) -> Narrowed {
        let domain = &self[number];
        match value.small() {
            _ if *value == domain.low => self.at_least(number, &(value + &Int::ONE)),
            _ if Some(value) == domain.high.as_ref() => self.at_most(number, &(value - &Int::ONE)),
            Some(small @ 0..64) if domain.contains(value) => self.change(number, |domain| domain.holes |= 1 << small),
            _ => Ok(()),
        }
    }

    #[inline]
    fn change(&mut self, number: NumberId, change: impl FnOnce(&mut Domain)) -> Narrowed {
        let domain = &mut self.all[number.index()];
        self.trail.push((number, domain.clone()));
        change(domain);
        while domain.holes != 0 && domain.is_hole(&domain.low) {
            domain.low = &domain.low + &domain.step;
        }
        while let Some(high) = domain.high.as_ref().filter(|high| domain.holes != 0 && domain.is_hole(high)) {
            domain.high = Some(high - &domain.step);
        }
        if domain.high.as_ref().is_some_and(|high| *high < domain.low) { Err(Empty) } else { Ok(()) }
    }

    /// Goes back to when the trail had this length.
    #[inline]
    pub(super) fn undo(&mut self, length: usize) {
        while self.trail.len() > length
            && let Some((number, old)) = self.trail.pop()
        {
            self.all[number.index()] = old;
        }
    }
}
