//! What the solver reasons about: variables, and claims about their bounds.

use std::ops::{Neg, Not};

use kanren_automata_core::Int;

/// An unknown integer. A Boolean is one from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub(crate) u32);

/// A variable or its negative. An upper bound of `x` is a lower bound of `-x`, so the kernel has only lower bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct View(pub(crate) u32);

/// An integer of any size, in one word. A small one is itself, and a large one is a place among the [`LargeValues`].
///
/// In either case the bound `1 - b` stands for one minus the value of `b`, so negating a literal needs no table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bound(pub(crate) i64);

/// The claim `view >= bound`, also known as an atomic constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(Rust, packed(4))]
pub(crate) struct Literal {
    pub(crate) view: View,
    pub(crate) bound: Bound,
}

/// The values of the large bounds.
#[derive(Default)]
pub(crate) struct LargeValues {
    values: Vec<Int>,
    vacant: Vec<usize>,
    bytes: usize,
}

impl Var {
    /// It is always 0.
    pub(crate) const ZERO: Var = Var(0);

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn view(self) -> View {
        View(self.0 << 1)
    }

    /// The view of its lower bound, and that of its upper.
    #[inline]
    pub(crate) fn views(self) -> [View; 2] {
        [self.view(), -self.view()]
    }

    /// That a Boolean is 1.
    #[inline]
    pub(crate) fn is_true(self) -> Literal {
        self.view().at_least(1)
    }
}

impl View {
    #[inline]
    pub(crate) fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The factor of its variable: 1 or -1.
    pub(crate) fn sign(self) -> Int {
        if self.is_negated() { -Int::ONE } else { Int::ONE }
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// For a value that is known to be small.
    #[inline]
    pub(crate) fn at_least(self, value: i64) -> Literal {
        debug_assert!(Bound(value).is_small());
        Literal { view: self, bound: Bound(value) }
    }

    /// Returns `None` unless the value is small.
    #[inline]
    pub(crate) fn checked_at_least(self, value: &Int) -> Option<Literal> {
        value.small().map(Bound).filter(|bound| bound.is_small()).map(|bound| Literal { view: self, bound })
    }

    /// For a value that is known to be small.
    #[inline]
    pub(crate) fn at_most(self, value: i64) -> Literal {
        (-self).at_least(-value)
    }
}

impl From<Var> for View {
    fn from(var: Var) -> View {
        var.view()
    }
}

impl Neg for View {
    type Output = View;

    #[inline]
    fn neg(self) -> View {
        View(self.0 ^ 1)
    }
}

impl Bound {
    /// The small values go from one minus this up to this.
    const SMALL: i64 = 1 << 62;
    /// The lower bound of a view that has none.
    pub(crate) const NONE: Bound = Bound(i64::MIN);

    #[inline]
    pub(crate) fn is_small(self) -> bool {
        self.0.wrapping_add(Bound::SMALL - 1) >= 0
    }

    #[inline]
    pub(crate) fn is_large(self) -> bool {
        !self.is_small() && self != Bound::NONE
    }

    #[inline]
    pub(crate) fn small(self) -> Option<i64> {
        self.is_small().then_some(self.0)
    }

    #[inline(always)]
    pub(crate) fn known_small(self) -> i64 {
        debug_assert!(self.is_small());
        self.0
    }

    /// Its place among the large values.
    fn place(self) -> Option<usize> {
        self.is_large().then(|| (self.0.max(1 - self.0) - Bound::SMALL - 1) as usize)
    }
}

impl Literal {
    pub(crate) const TRUE: Literal = Literal { view: View(0), bound: Bound(0) };
    pub(crate) const FALSE: Literal = Literal { view: View(1), bound: Bound(1) };

    #[inline]
    pub(crate) fn var(self) -> Var {
        self.view.var()
    }
}

impl Not for Literal {
    type Output = Literal;

    /// Not `x >= b` is `x <= b - 1`, which is `-x >= 1 - b`.
    #[inline]
    fn not(self) -> Literal {
        Literal { view: -self.view, bound: Bound(1 - self.bound.0) }
    }
}

impl LargeValues {
    /// What a place costs, with a value of a few words.
    const ENTRY_BYTES: usize = 96;

    #[inline]
    pub(crate) fn bound(&mut self, value: &Int) -> Bound {
        value.small().map(Bound).filter(|bound| bound.is_small()).unwrap_or_else(|| self.add(value))
    }

    #[cold]
    fn add(&mut self, value: &Int) -> Bound {
        let place = self.vacant.pop().unwrap_or_else(|| {
            self.values.push(Int::ZERO);
            self.values.len() - 1
        });
        self.bytes += LargeValues::weight(value);
        self.values[place] = if value.is_negative() { &Int::ONE - value } else { value.clone() };
        let code = Bound::SMALL + 1 + place as i64;
        Bound(if value.is_negative() { 1 - code } else { code })
    }

    #[inline]
    pub(crate) fn value(&self, bound: Bound) -> Option<Int> {
        if bound.is_small() { Some(Int::Small(bound.0)) } else { self.large_value(bound) }
    }

    #[cold]
    fn large_value(&self, bound: Bound) -> Option<Int> {
        let value = &self.values[bound.place()?];
        Some(if bound.0 > 0 { value.clone() } else { &Int::ONE - value })
    }

    /// Whether `one >= other`. Against a small bound, the words compare as the values do.
    #[inline(always)]
    pub(crate) fn reaches(&self, one: Bound, other: Bound) -> bool {
        if other.is_small() { one.0 >= other.0 } else { self.reaches_large(one, other) }
    }

    #[cold]
    fn reaches_large(&self, one: Bound, other: Bound) -> bool {
        match (one.place(), other.place()) {
            (Some(ours), Some(theirs)) if one.0 > 0 && other.0 > 0 => self.values[ours] >= self.values[theirs],
            (Some(ours), Some(theirs)) if one.0 < 0 && other.0 < 0 => self.values[ours] <= self.values[theirs],
            _ => one.0 >= other.0,
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Frees all but the values of these bounds.
    pub(crate) fn retain(&mut self, used: &[Bound]) {
        let mut is_used = vec![false; self.values.len()];
        for bound in used {
            if let Some(place) = bound.place() {
                is_used[place] = true;
            }
        }
        self.vacant.clear();
        self.bytes = 0;
        for (place, value) in self.values.iter_mut().enumerate() {
            if is_used[place] {
                self.bytes += LargeValues::weight(value);
            } else {
                *value = Int::ZERO;
                self.vacant.push(place);
            }
        }
    }

    fn weight(value: &Int) -> usize {
        LargeValues::ENTRY_BYTES + value.bits() as usize / 8
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_compare_and_negate_as_their_values_do() {
        let edges = [0, 62, 63, 64, 200].map(|bits| Int::power(2, bits));
        let near = |edge: &Int| [-2i64, -1, 0, 1, 2].map(|step| edge + &step.into());
        let values = Vec::from_iter(edges.iter().flat_map(|edge| [near(edge), near(&-edge)]).flatten());
        let mut large = LargeValues::default();
        let bounds = Vec::from_iter(values.iter().map(|value| large.bound(value)));
        large.retain(&bounds);
        for (value, &bound) in values.iter().zip(&bounds) {
            assert_eq!(large.value(bound).as_ref(), Some(value));
            assert_eq!(large.value((!Literal { view: View(2), bound }).bound), Some(&Int::ONE - value));
            assert!(large.reaches(bound, Bound::NONE) && !large.reaches(Bound::NONE, bound));
            for (other_value, &other) in values.iter().zip(&bounds) {
                assert_eq!(large.reaches(bound, other), value >= other_value);
            }
        }
        large.retain(&[]);
        assert_eq!(large.bytes(), 0);
    }
}
