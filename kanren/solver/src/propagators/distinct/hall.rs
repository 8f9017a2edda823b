//! Variables that all differ, by their bounds.
//!
//! A *Hall interval* holds the ranges of as many variables as it has values, so no other variable can be in it. They
//! are found in O(n log n), as by López-Ortiz, Quimper, Tromp and van Beek (2003): each variable, in the order of the
//! upper bounds, is given the least value that is still free. If that leaves no free value up to its upper bound, the
//! run of taken values that ends there is a Hall interval.

use kanren_automata_core::Int;
use kanren_automata_core::collections::sort_in_place;

use crate::kernel::{Domains, Hint, Past, Propagation, Propagator, Schedule, Trigger, on_bounds};
use crate::literal::{Literal, Var, View};
use crate::meter::Meter;

#[derive(Default)]
pub(crate) struct HallIntervals {
    vars: Vec<Var>,
    /// Whether another propagator also keeps them apart.
    is_redundant: bool,
    /// The intervals that have raised a bound. The word at `logged` says how many still count, and a hint is a place
    /// here.
    log: Vec<Interval>,
    logged: usize,
    /// Scratch space.
    ranges: Vec<Range>,
    buckets: Vec<Bucket>,
    intervals: Vec<Interval>,
}

#[derive(Clone, Copy)]
struct Range {
    view: View,
    low: i128,
    high: i128,
}

/// A Hall interval of the variables, or of their negatives.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Interval {
    start: i128,
    end: i128,
    is_negated: bool,
}

/// The values from one lower bound up to the next.
#[derive(Clone, Copy)]
struct Bucket {
    first: i128,
    free: i128,
    /// This bucket if it has a free value, and otherwise a later one.
    next: usize,
    /// Where the run of taken values begins that reaches up to `free`.
    run: i128,
}

/// Stands for an upper bound that is lacking or huge. A variable with such a lower bound is left out.
const FAR: i128 = 1 << 100;

impl HallIntervals {
    /// If it is not redundant, the variables must lie within `i64`.
    pub(crate) fn new(vars: Vec<Var>, is_redundant: bool, domains: &mut Domains) -> HallIntervals {
        HallIntervals { vars, is_redundant, logged: domains.add_words(&[0]), ..HallIntervals::default() }
    }

    /// Raises the lower bounds of the variables, or of their negatives.
    fn raise(&mut self, is_negated: bool, domains: &mut Domains) -> Propagation {
        let low = |view: View| domains.low(view)?.to_i128().filter(|low| low.unsigned_abs() < FAR.unsigned_abs() / 2);
        let range = |view| Some(Range { view, low: low(view)?, high: low(-view).map_or(FAR, |low| -low) });
        self.ranges.clear();
        for var in &self.vars {
            if let Some(range) = range(var.views()[usize::from(is_negated)]) {
                self.ranges.push(range);
            }
        }
        sort_in_place(&mut self.ranges, |one, other| one.low < other.low);
        self.buckets.clear();
        for &Range { low: first, .. } in &self.ranges {
            if self.buckets.last().is_none_or(|last| last.first != first) {
                self.buckets.push(Bucket { first, free: first, next: self.buckets.len(), run: first });
            }
        }
        sort_in_place(&mut self.ranges, |one, other| one.high < other.high);
        self.intervals.clear();

        for place in 0..self.ranges.len() {
            let Range { view, low, high } = self.ranges[place];
            let bucket = self.first_free(self.buckets.partition_point(|bucket| bucket.first < low));
            let Bucket { free, run, .. } = self.buckets[bucket];
            if free > high {
                let hint = self.log(Interval { start: run, end: high, is_negated }, domains);
                return domains.infer(Literal::FALSE, hint);
            }
            if let Some(&interval) = self.intervals.get(self.intervals.partition_point(|it| it.end < low))
                && interval.start <= low
            {
                let (raised, hint) = (domains.at_least(view, &(interval.end + 1).into()), self.log(interval, domains));
                domains.infer(raised, hint)?;
            }
            let Bucket { free, run, .. } = self.take(bucket);
            if free == high + 1 {
                self.intervals.truncate(self.intervals.partition_point(|it| it.start < run));
                self.intervals.push(Interval { start: run, end: high, is_negated });
            }
        }
        Ok(())
    }

    fn first_free(&mut self, mut bucket: usize) -> usize {
        while self.buckets[bucket].next != bucket {
            self.buckets[bucket].next = self.buckets[self.buckets[bucket].next].next;
            bucket = self.buckets[bucket].next;
        }
        bucket
    }

    /// Takes a bucket's free value, and returns the bucket that has the next.
    fn take(&mut self, bucket: usize) -> Bucket {
        self.buckets[bucket].free += 1;
        let Bucket { free, run, .. } = self.buckets[bucket];
        if self.buckets.get(bucket + 1).is_none_or(|following| free < following.first) {
            return self.buckets[bucket];
        }
        let next = self.first_free(bucket + 1);
        (self.buckets[bucket].next, self.buckets[next].run) = (next, run);
        self.buckets[next]
    }

    fn log(&mut self, interval: Interval, domains: &mut Domains) -> Hint {
        self.log.truncate(domains.words()[self.logged] as usize);
        if self.log.last() != Some(&interval) {
            self.log.push(interval);
        }
        // What is inferred at the root needs no reason.
        domains.write(self.logged, if domains.level() == 0 { 0 } else { self.log.len() as u64 });
        Hint(self.log.len() as u32 - 1)
    }
}

impl Propagator for HallIntervals {
    fn triggers(&self) -> Vec<(Trigger, Hint)> {
        on_bounds(&self.vars)
    }

    fn schedule(&self) -> Schedule {
        if self.is_redundant { Schedule::Redundant } else { Schedule::Last }
    }

    fn propagate(&mut self, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        meter.spend(40 * self.vars.len());
        self.raise(false, domains)?;
        self.raise(true, domains)
    }

    /// The other variables that lay within the interval, and that the literal's own was not below it.
    fn explain(&mut self, literal: Literal, hint: Hint, past: Past, causes: &mut Vec<Literal>, meter: &mut Meter) {
        let Interval { start, end, is_negated } = self.log[hint.index()];
        let reached = |view: View, value: i128| {
            let (bound, value) = (past.bound(view), Int::from(value));
            let weakest = view.checked_at_least(&value).unwrap_or(Literal { view, bound });
            (past.present().value_of(bound)? >= value).then_some(weakest)
        };
        meter.spend(8 * self.vars.len());
        for var in &self.vars {
            let view = var.views()[usize::from(is_negated)];
            if view == literal.view {
                causes.extend_from_slice(reached(view, start).as_slice());
            } else if let (Some(low), Some(high)) = (reached(view, start), reached(-view, -end)) {
                causes.extend_from_slice(&[low, high]);
            }
        }
    }

    /// Some interval holds the ranges of more variables than it has values.
    #[cfg(any(test, feature = "checking"))]
    fn refutes(&self, hypothesis: &crate::kernel::Hypothesis) -> bool {
        let mut ranges =
            Vec::from_iter(self.vars.iter().filter_map(|&var| hypothesis.high(var).zip(hypothesis.low(var))));
        sort_in_place(&mut ranges, PartialOrd::lt);
        ranges.iter().any(|(_, start)| {
            let inside = ranges.iter().filter(|(_, low)| low >= start);
            inside.zip(0u32..).any(|((high, _), others)| high - start < others.into())
        })
    }

    fn bytes(&self) -> usize {
        128 + 160 * self.vars.len()
    }
}

#[test]
fn it_agrees_with_comparing_each_pair() {
    use crate::kernel::testing::{all_differ, check};

    check(300, |_, kernel, vars| {
        let hall = HallIntervals::new(vars.to_vec(), false, &mut kernel.domains);
        kernel.post(Box::new(hall));
        Box::new(all_differ)
    });
}
