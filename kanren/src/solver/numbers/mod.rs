//! Natural numbers of any size, each with bounds and a step, and the propagators that narrow them.
//!
//! A new kind of constraint implements [`Propagator`], and touches neither this kernel nor the search.

mod check;
mod domains;
mod nearest;
mod reader;
mod reading;
mod sum;

use std::sync::Arc;

pub(super) use check::Check;
pub(super) use domains::{Domains, Empty, Narrowed, NumberId};
use kanren_automata::Sign;
pub(super) use reader::{Reader, Spelling, Started};
pub(super) use reading::Reading;
use rustc_hash::FxHashSet;
pub(super) use sum::Sum;

use super::int::Int;
use super::meter::Meter;

/// Bounds can creep for ever, as those of `x < y && y < x` do. So after some sweeps, propagation stops once it has
/// done this much work for each constraint.
const EFFORT: (usize, u64) = (6, 1024);

pub(super) trait Propagator: Send + Sync {
    fn numbers(&self) -> Vec<NumberId>;

    /// Takes out values that are in no solution. It must fail if all its numbers are fixed and it does not hold.
    fn narrow(&self, domains: &mut Domains, meter: &mut Meter) -> Narrowed;

    /// Whether narrowing twice is the same as once.
    fn is_idempotent(&self) -> bool {
        false
    }

    /// The constraint as one that a finite automaton can check, if it is one by now.
    fn automatic(&self, _: &Domains) -> Option<Automatic<'_>> {
        None
    }
}

pub(super) enum Automatic<'a> {
    Sum(&'a Sum),
    Reading(Started, &'a [NumberId]),
}

/// What a number stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Quantity,
    /// One of a few alternatives, which is tried value by value: a cell, a state or a guard.
    Choice,
    /// A word, spelled by its digits in this base.
    Word(u32),
}

#[derive(Clone, Default)]
pub(super) struct Numbers {
    pub(super) domains: Domains,
    facts: Vec<Facts>,
    constraints: Vec<Posted>,
    /// A bit for each constraint whose numbers have changed since it last ran.
    stale: Vec<u64>,
    /// How much of the trail that accounts for.
    noticed: usize,
    /// Whether propagation has ever been cut short, so that a solution must be checked in full.
    is_lax: bool,
    pub(super) meter: Meter,
}

#[derive(Clone)]
pub(super) struct Facts {
    pub(super) role: Role,
    /// Grows with each constraint on the number, and each failure of one (Boussemart and others, 2004).
    pub(super) weight: f64,
    /// Whether its bounds may say more than the constraints do.
    pub(super) is_restricted: bool,
    watchers: Vec<u32>,
}

/// A constraint that must hold unless its guard is 0.
#[derive(Clone)]
pub(super) struct Posted {
    pub(super) guard: Option<NumberId>,
    pub(super) propagator: Arc<dyn Propagator>,
}

impl Numbers {
    pub(super) fn new(meter: Meter) -> Numbers {
        Numbers { meter, ..Numbers::default() }
    }

    pub(super) fn add(&mut self, role: Role, low: Int, high: Option<Int>) -> NumberId {
        self.facts.push(Facts { role, weight: 1.0, is_restricted: false, watchers: Vec::new() });
        self.domains.add(low, high)
    }

    pub(super) fn post(&mut self, guard: Option<NumberId>, propagator: impl Propagator + 'static) {
        let id = self.constraints.len();
        for number in propagator.numbers().into_iter().chain(guard) {
            self.facts[number.index()].watchers.push(id as u32);
            self.facts[number.index()].weight += 1.0;
        }
        self.constraints.push(Posted { guard, propagator: Arc::new(propagator) });
        self.stale.resize(id / 64 + 1, 0);
        self.stale[id / 64] |= 1 << (id % 64);
        self.meter.spend(32);
    }

    /// Like `post`, and among equals the search then takes the number with the largest factor first.
    pub(super) fn post_sum(&mut self, guard: Option<NumberId>, sum: Sum) {
        for (factor, number) in sum.terms() {
            let size = factor.small().map_or(factor.bits() as f64, |small| (small.abs() as f64).log2());
            self.facts[number.index()].weight += 1e-6 * size;
        }
        self.post(guard, sum);
    }

    pub(super) fn facts(&self, number: NumberId) -> &Facts {
        &self.facts[number.index()]
    }

    pub(super) fn constraints(&self) -> &[Posted] {
        &self.constraints
    }

    /// Narrows a number by something other than a constraint or a step of the search.
    pub(super) fn restrict(&mut self, number: NumberId, low: &Int, high: Option<&Int>) -> bool {
        self.facts[number.index()].is_restricted = true;
        self.domains.within(number, low, high).is_ok()
    }

    pub(super) fn mark(&self) -> usize {
        self.domains.trail.len()
    }

    pub(super) fn undo(&mut self, mark: usize) {
        self.domains.undo(mark);
        self.noticed = self.noticed.min(mark);
    }

    /// Runs the stale constraints, in sweeps that go up and down in turn. Returns whether they may hold.
    pub(super) async fn propagate(&mut self) -> bool {
        self.notice(None);
        let (mut sweep, deadline) = (0, self.meter.spent() + EFFORT.1 * self.constraints.len() as u64);
        while self.is_unfinished() {
            if sweep >= EFFORT.0 && self.meter.spent() > deadline {
                self.is_lax = true;
                break;
            }
            let words = self.stale.len();
            self.meter.spend(words / 4);
            for word in (0..words).map(|word| if sweep % 2 == 0 { word } else { words - 1 - word }) {
                let mut ahead = u64::MAX;
                while let due @ 1.. = self.stale[word] & ahead {
                    let bit = if sweep % 2 == 0 { due.trailing_zeros() } else { due.ilog2() };
                    ahead = if sweep % 2 == 0 { u64::MAX << bit << 1 } else { (1 << bit) - 1 };
                    self.stale[word] &= !(1 << bit);
                    if self.run(64 * word + bit as usize).is_err() {
                        self.stale.fill(0);
                        return false;
                    }
                    self.meter.breathe().await;
                }
            }
            sweep += 1;
        }
        true
    }

    /// Forgets how to go back, after propagating.
    pub(super) fn commit(&mut self) {
        self.domains.trail.clear();
        self.noticed = 0;
    }

    /// Whether any constraint is stale.
    #[inline]
    pub(super) fn is_unfinished(&self) -> bool {
        self.stale.iter().any(|&word| word != 0)
    }

    /// Whether each value that the number has left is in a solution, as for a bounded remainder. Propagation leaves
    /// that so if the only open constraints are equations, each between the number and another that is in just that.
    pub(super) fn says_all_of(&self, number: NumberId) -> bool {
        let mut partners = FxHashSet::default();
        let is_spent = |posted: &Posted| {
            let (None, Some(Automatic::Sum(sum))) = (posted.guard, posted.propagator.automatic(&self.domains)) else {
                return false;
            };
            let mut open = sum.terms().map(|(_, it)| it).filter(|&it| !self.domains[it].is_fixed());
            match (sum.sign, [open.next(), open.next(), open.next()]) {
                (_, [None, ..]) | (Sign::Natural, [_, None, _]) => true,
                (Sign::Zero, [Some(one), Some(other), None]) if one == number || other == number => {
                    let partner = if one == number { other } else { one };
                    partners.insert(partner)
                }
                _ => false,
            }
        };
        !self.is_lax && self.constraints.iter().all(is_spent)
    }

    /// Whether the constraints hold, now that every number is fixed.
    pub(super) async fn confirm(&mut self) -> bool {
        for id in 0..if self.is_lax { self.constraints.len() } else { 0 } {
            if self.run(id).is_err() {
                return false;
            }
            self.meter.breathe().await;
        }
        true
    }

    #[inline]
    fn run(&mut self, id: usize) -> Narrowed {
        let Numbers { domains, meter, .. } = self;
        let Posted { guard, propagator } = &self.constraints[id];
        let outcome = match guard.filter(|&guard| domains[guard].low.is_zero()) {
            None => propagator.narrow(domains, meter),
            Some(guard) if domains[guard].is_fixed() => Ok(()),
            Some(guard) => {
                let mark = domains.trail.len();
                let trial = propagator.narrow(domains, meter);
                domains.undo(mark);
                trial.or_else(|Empty| domains.at_most(guard, &Int::ZERO))
            }
        };
        match outcome {
            Ok(()) => self.notice(propagator.is_idempotent().then_some(id as u32)),
            Err(Empty) => propagator.numbers().iter().for_each(|number| self.facts[number.index()].weight += 1.0),
        }
        outcome
    }

    #[inline]
    fn notice(&mut self, except: Option<u32>) {
        for (number, _) in &self.domains.trail[self.noticed..] {
            let watchers = &self.facts[number.index()].watchers;
            self.meter.spend(4 + watchers.len());
            for &id in watchers.iter().filter(|&&id| Some(id) != except) {
                self.stale[id as usize / 64] |= 1 << (id % 64);
            }
        }
        self.noticed = self.domains.trail.len();
    }
}
