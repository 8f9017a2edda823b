//! The kernel: integer variables, one trail, one conflict analysis and one search.
//!
//! It is lazy clause generation (Ohrimenko, Stuckey and Codish, 2009), with claims about bounds as its literals, as in
//! Pumpkin and Aries. Propagators narrow the domains, and can say why. From each conflict the search learns a clause.
//!
//! Whatever a caller wants for a while is an *assumption*: a decision that the search must make before its own. So
//! every learned clause follows from the constraints alone, and stays true for the next question.

mod activity;
mod analysis;
mod branching;
#[cfg(any(test, feature = "checking"))]
mod checking;
mod clauses;
mod creep;
mod domains;
mod propagate;
mod propagator;
mod queue;
mod reason;
mod restarts;
mod search;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod values;

use std::sync::Arc;

#[cfg(any(test, feature = "checking"))]
pub(crate) use checking::Hypothesis;
use clauses::Glue;
pub(crate) use domains::{Domains, Past, Propagation};
use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, sort_by};
use propagate::Subscriber;
pub(crate) use propagator::{Propagator, Schedule, Trigger, on_bounds};
pub(crate) use reason::Hint;
use reason::{PropagatorId, Reason};
pub(crate) use values::Values;

use crate::linear::{Expression, Linear};
use crate::literal::{Bound, Literal, Var, View};
use crate::meter::{Holding, Memory, Meter};
use crate::omega::System;

/// A part of the search space, as lower bounds of views.
pub(crate) type Region = Vec<(View, Int)>;

/// # Invariants
/// - Level `i + 1` belongs to assumption `i`, and the levels above those to the search's own decisions.
/// - A level begins only when propagation is done, unless creeping propagators were skipped.
/// - Constraints are added at the root.
#[derive(Default)]
pub(crate) struct Kernel {
    pub(crate) domains: Domains,
    pub(crate) meter: Meter,
    encodings: values::Encodings,
    clauses: clauses::Clauses,
    propagators: Vec<Box<dyn Propagator>>,
    schedules: Vec<Schedule>,
    subscriptions: propagate::Subscriptions,
    queue: queue::Queue,
    /// The events before this place on the trail have been handled.
    handled: usize,
    assumptions: Vec<Literal>,
    /// The literals that say which constraints are in force. A proof goes through their values.
    cases: Vec<Literal>,
    /// The propagator whose suggestions the search follows before any strategy.
    guide: Option<PropagatorId>,
    analysis: analysis::Analysis,
    branching: branching::Branching,
    restarts: restarts::Restarts,
    reduction: search::Reduction,
    creep: creep::Creep,
    /// Whether propagators have ever been skipped, so that a solution must be checked against them all.
    has_skipped: bool,
    /// Whether there is no solution, whatever is assumed.
    is_refuted: bool,
    /// The memory of the propagators.
    propagator_bytes: usize,
    /// The memory of the whole kernel, as of the last yield.
    holding: Holding,
}

/// What a search is to decide.
#[derive(Clone, Copy)]
pub(crate) enum Scope {
    /// It only draws what follows from the assumptions.
    Nothing,
    /// Each of the [cases](Kernel::add_case), as false if it can be.
    Cases,
    Everything,
}

/// Stating the problem.
impl Kernel {
    /// It is boxed, as futures would otherwise each hold a copy of its bulk.
    pub(crate) fn new(memory: &Memory) -> Box<Kernel> {
        let mut kernel = Box::new(Kernel { domains: Domains::new(), holding: memory.holding(), ..Kernel::default() });
        let zero = kernel.constant(&Int::ZERO);
        debug_assert_eq!(zero, Var::ZERO);
        kernel
    }

    /// A variable. Without conflicts to go by, the search takes the older ones first.
    pub(crate) fn add(&mut self, low: Option<&Int>, high: Option<&Int>) -> Var {
        let var = self.domains.add(low, high);
        self.branching.add(var, self.domains.width(var) == 1);
        self.meter.spend(16);
        var
    }

    pub(crate) fn constant(&mut self, value: &Int) -> Var {
        self.add(Some(value), Some(value))
    }

    pub(crate) fn boolean(&mut self) -> Literal {
        self.add(Some(&Int::ZERO), Some(&Int::ONE)).is_true()
    }

    /// Holds a variable to some small values, which ascend and have its bounds as their ends. Each gets a literal.
    pub(crate) fn encode(&mut self, var: Var, values: Arc<[i64]>) -> Values {
        debug_assert!(self.domains.level() == 0);
        self.meter.spend(8 * values.len());
        let values = self.encodings.add(var, values, &mut self.domains);
        self.branching.add_values(self.domains.vars().len());
        values
    }

    /// One of these literals holds in every solution.
    pub(crate) fn require_any(&mut self, literals: &[Literal]) {
        self.backtrack(0);
        self.meter.spend(8 + 4 * literals.len());
        if literals.iter().any(|&literal| self.domains.holds(literal)) {
            return;
        }
        let mut clause = literals.iter().copied().filter(|&literal| !self.domains.is_false(literal)).collect_vec();
        // Of two bounds of one view, the weaker says all.
        let value = |literal: &Literal| self.domains.value_of(literal.bound);
        sort_by(&mut clause, |one, other| {
            one.view.index().cmp(&other.view.index()).then_with(|| value(one).cmp(&value(other)))
        });
        clause.dedup_by_key(|literal| literal.view);
        match clause[..] {
            [] => self.is_refuted = true,
            [only] => self.domains.set(only, Reason::Decision).expect("it is not false"),
            _ => _ = self.clauses.add(&clause, Glue::GIVEN),
        }
    }

    /// This literal holds in every solution.
    pub(crate) fn require(&mut self, literal: Literal) {
        self.backtrack(0);
        self.is_refuted |= self.domains.is_false(literal);
        if !self.is_refuted {
            self.domains.set(literal, Reason::Decision).expect("it is not false");
        }
    }

    pub(crate) fn require_at_least(&mut self, view: View, low: &Int) {
        let literal = self.domains.at_least(view, low);
        self.require(literal);
    }

    /// Notes a literal that says which constraints are in force, such as a guard.
    pub(crate) fn add_case(&mut self, literal: Literal) {
        self.cases.push(literal);
    }

    pub(crate) fn post(&mut self, propagator: Box<dyn Propagator>) {
        self.backtrack(0);
        let (id, schedule) = (PropagatorId(self.propagators.len() as u32), propagator.schedule());
        for (trigger, hint) in propagator.triggers() {
            self.meter.spend(8);
            self.subscriptions.add(trigger, Subscriber { id, hint, schedule }, &self.encodings);
        }
        self.propagator_bytes += propagator.bytes();
        self.propagators.push(propagator);
        self.schedules.push(schedule);
        self.queue.grow(self.propagators.len());
        self.creep.grow(self.propagators.len());
        self.queue.push(id, schedule);
        self.meter.spend(64);
    }

    /// Posts the one propagator whose suggestions the search follows before any strategy.
    pub(crate) fn post_guide(&mut self, propagator: Box<dyn Propagator>) {
        self.guide = Some(PropagatorId(self.propagators.len() as u32));
        self.post(propagator);
    }

    /// Replaces the propagators that have faster forms within the domains at the root.
    pub(crate) fn specialize(&mut self) {
        self.backtrack(0);
        self.meter.spend(self.propagators.len());
        for propagator in &mut self.propagators {
            if let Some(faster) = propagator.specialized(&self.domains) {
                *propagator = faster;
            }
        }
    }

    /// The number of propagators.
    pub(crate) fn propagators(&self) -> usize {
        self.propagators.len()
    }

    /// Adds the constraint of the propagator at this place, if it is linear and in force. Returns the number of its
    /// terms.
    pub(crate) fn add_to_system(&self, place: usize, system: &mut System) -> usize {
        let Some((guard, linear)) = self.propagators[place].linear() else { return 0 };
        if self.domains.holds(guard) {
            system.add(guard, &linear, &|view| Some((self.domains.low(view)?, self.domains.current(view))));
        }
        linear.terms.len()
    }

    /// The linear constraints whose guards hold, each after its guard.
    pub(crate) fn linears_in_force(&self) -> impl Iterator<Item = (Literal, Linear)> {
        self.propagators
            .iter()
            .filter_map(|propagator| propagator.linear().filter(|(guard, _)| self.domains.holds(*guard)))
    }

    /// For each variable that has a literal for each value, the equation that just one of those holds.
    pub(crate) fn value_equations(&self) -> Vec<Linear> {
        let booleans = |values: &Values| values.literals.iter().map(|literal| literal.view).collect_vec();
        self.encodings.all().map(|values| Expression::of(&booleans(values)).plus(-1).equal_to_zero()).collect_vec()
    }

    pub(crate) fn has_open_case(&self) -> bool {
        self.cases.iter().any(|&case| !self.domains.holds(case) && !self.domains.is_false(case))
    }

    /// Whether the least values of all variables are seen to be a solution, which then needs no search.
    pub(crate) fn lows_are_solution(&self) -> bool {
        let Kernel { domains, propagators, clauses, encodings, .. } = self;
        clauses.is_empty()
            && encodings.all().next().is_none()
            && propagators.iter().all(|it| it.holds_at_lows(domains))
            && domains.vars().all(|var| domains.bound(var.view()) != Bound::NONE)
    }

    pub(crate) fn memory(&self) -> &Memory {
        self.holding.memory()
    }

    /// An estimate of its memory.
    pub(crate) fn bytes(&self) -> usize {
        /// What one variable adds to all the tables that are indexed by variable or by view.
        const VAR_BYTES: usize = 192;
        VAR_BYTES * self.domains.vars().len() + self.domains.bytes() + self.clauses.bytes() + self.propagator_bytes
    }
}

/// Steering the search.
impl Kernel {
    /// The number of assumptions.
    pub(crate) fn depth(&self) -> usize {
        self.assumptions.len()
    }

    pub(crate) fn assume(&mut self, literal: Literal) {
        self.backtrack(self.assumptions.len());
        self.assumptions.push(literal);
    }

    pub(crate) fn assume_at_least(&mut self, view: View, low: &Int) {
        let literal = self.domains.at_least(view, low);
        self.assume(literal);
    }

    pub(crate) fn assume_within(&mut self, var: Var, low: Option<&Int>, high: Option<&Int>) {
        if let Some(low) = low {
            self.assume_at_least(var.view(), low);
        }
        if let Some(high) = high {
            self.assume_at_least(-var.view(), &-high);
        }
    }

    /// What is assumed.
    pub(crate) fn assumed(&self) -> Region {
        let low = |literal: &Literal| self.domains.value_of(literal.bound).expect("a literal has a bound");
        self.assumptions.iter().map(|literal| (literal.view, low(literal))).collect_vec()
    }

    /// Assumes just this.
    pub(crate) fn enter(&mut self, region: &Region) {
        self.retract(0);
        for (view, low) in region {
            self.assume_at_least(*view, low);
        }
    }

    /// Keeps only so many assumptions, and no decision.
    pub(crate) fn retract(&mut self, kept: usize) {
        self.assumptions.truncate(kept);
        self.backtrack(kept);
    }

    #[inline(never)]
    fn backtrack(&mut self, level: usize) {
        if level < self.domains.level() {
            let events = self.domains.events_above(level);
            self.meter.spend(8 + 2 * events.len());
            self.branching.undo(events, &self.domains, self.restarts.strategy);
            self.domains.backtrack(level);
            self.handled = self.domains.trail.len();
            self.queue.clear();
        }
    }
}
