//! A variable lies in one of many intervals, if a guard holds. A bound finds the next by binary search.

use std::ops::RangeInclusive;
use std::sync::Arc;

use kanren_automata_core::Int;
use kanren_automata_core::collections::sort_by;

use crate::kernel::{Domains, Hint, Propagation, Propagator, Trigger, on_bounds};
use crate::literal::{Literal, Var};
use crate::meter::Meter;

pub(crate) struct Intervals {
    pub(crate) guard: Literal,
    pub(crate) var: Var,
    /// They ascend, and do not overlap.
    pub(crate) intervals: Arc<[Interval]>,
}

pub(crate) type Interval = RangeInclusive<Int>;

/// The same values, as intervals that ascend and do not overlap.
pub(crate) fn merged(mut intervals: Vec<Interval>) -> Arc<[Interval]> {
    intervals.retain(|interval| !interval.is_empty());
    sort_by(&mut intervals, |one, other| one.start().cmp(other.start()));
    intervals.dedup_by(|later, first| {
        let overlaps = later.start() <= first.end();
        if overlaps && later.end() > first.end() {
            *first = first.start().clone()..=later.end().clone();
        }
        overlaps
    });
    intervals.into()
}

impl Propagator for Intervals {
    fn triggers(&self) -> Vec<(Trigger, Hint)> {
        on_bounds(&[self.var, self.guard.var()])
    }

    fn propagate(&mut self, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        meter.spend(64);
        let (low, high, [above, below]) = (domains.low(self.var), domains.high(self.var), domains.bounds(self.var));
        let first = self.intervals.partition_point(|it| low.as_ref().is_some_and(|low| it.end() < low));
        let end = self.intervals.partition_point(|it| high.as_ref().is_none_or(|high| it.start() <= high));
        if first >= end {
            return domains.deduce(!self.guard, &[above, below]);
        }
        if domains.holds(self.guard) {
            let at_least = domains.at_least(self.var, self.intervals[first].start());
            domains.deduce(at_least, &[self.guard, above])?;
            let at_most = domains.at_most(self.var, self.intervals[end - 1].end());
            domains.deduce(at_most, &[self.guard, below])?;
        }
        Ok(())
    }

    #[cfg(any(test, feature = "checking"))]
    fn refutes(&self, hypothesis: &crate::kernel::Hypothesis) -> bool {
        let (low, high) = (hypothesis.low(self.var), hypothesis.high(self.var));
        let is_outside = |it: &Interval| {
            low.as_ref().is_some_and(|low| it.end() < low) || high.as_ref().is_some_and(|high| it.start() > high)
        };
        hypothesis.holds(self.guard) && self.intervals.iter().all(is_outside)
    }

    fn bytes(&self) -> usize {
        128
    }
}

#[test]
fn it_agrees_with_a_list_of_ranges() {
    crate::kernel::testing::check(300, |rng, kernel, vars| {
        let ranges =
            Vec::from_iter((0..rng.usize(..4)).map(|_| rng.i64(-5..5)).map(|low| low..=low + low.rem_euclid(3)));
        let intervals = ranges.iter().map(|it| Int::from(*it.start())..=Int::from(*it.end()));
        let (guard, intervals) = (vars[0].view().at_least(0), merged(intervals.collect()));
        kernel.post(Box::new(Intervals { guard, var: vars[1], intervals }));
        Box::new(move |values| values[0] < 0 || ranges.iter().any(|range| range.contains(&values[1])))
    });
}
