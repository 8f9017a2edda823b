//! What the kernel asks of a constraint. A new kind implements [`Propagator`], and touches neither kernel nor search.

use super::checking::Hypothesis;
use super::domains::{Domains, Past, Propagation};
use super::literal::{Literal, Var, View};
use crate::linear::Linear;
use crate::meter::Meter;

/// A constraint, with a way to narrow the domains by it and to say why.
pub(crate) trait Propagator: Send {
    /// What must wake it. It is also run once at the start.
    fn triggers(&self) -> Vec<(Trigger, Hint)>;

    fn schedule(&self) -> Schedule {
        Schedule::Sweep
    }

    /// A trigger with this hint has fired. Only a [`Schedule::Incremental`] propagator is told, and not of what it
    /// has inferred itself with the same hint.
    fn notify(&mut self, _: Hint) {}

    /// Sets literals that follow. It must fail if all its variables are fixed and the constraint does not hold.
    fn propagate(&mut self, domains: &mut Domains, meter: &mut Meter) -> Propagation;

    /// Adds literals that held in the `past`, and that imply one which it has [inferred](Domains::infer) with this
    /// hint. The literal may be weaker than the one inferred, but a [`Schedule::Incremental`] propagator's answer is kept for both.
    fn explain(&mut self, _: Literal, _: Hint, _: Past, _: &mut Vec<Literal>, _: &mut Meter) {
        unreachable!("it gives its reasons at once")
    }

    /// Whether it has stopped short, to let the search yield. It is then run again. Only [`Schedule::Last`] is asked.
    fn is_unfinished(&self) -> bool {
        false
    }

    /// A decision that it expects to lead to a good solution. Only the [guide](super::Kernel::post_guide) is asked.
    fn suggest(&self, _: &Domains) -> Option<Literal> {
        None
    }

    /// Whether the constraint cannot hold under a hypothesis. A checking build asks this of each explanation together
    /// with the negation of what it explains. So it is written as plainly as can be, and shares little with `propagate`.
    fn refutes(&self, hypothesis: &Hypothesis) -> bool;

    /// The constraint, if it is a linear one that holds whenever this literal does.
    fn linear(&self) -> Option<(Literal, Linear)> {
        None
    }

    /// A faster propagator for the same constraint, if the domains at the root now allow one.
    fn specialized(&self, _: &Domains) -> Option<Box<dyn Propagator>> {
        None
    }

    /// About what it holds.
    fn bytes(&self) -> usize;
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct PropagatorId(pub(super) u32);

/// A number that a propagator chooses, and gets back later.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Hint(pub(crate) u32);

#[derive(Clone, Copy)]
pub(crate) enum Trigger {
    /// The lower bound of this view has risen.
    Raised(View),
    /// This variable, which has a literal for each value, has lost one.
    Removed(Var),
}

/// When a propagator runs, once it is woken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Schedule {
    /// It is cheap and has no state. These run first, and may be put off if their bounds creep.
    Sweep,
    /// It is notified of each trigger, and runs when no sweep is due.
    Incremental,
    /// It runs when nothing else is due.
    Last,
}

impl Hint {
    /// For a trigger of a propagator that is not told of it.
    pub(crate) const NONE: Hint = Hint(u32::MAX);

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl PropagatorId {
    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The triggers for both bounds of some variables.
pub(crate) fn on_bounds(vars: impl IntoIterator<Item = Var>) -> Vec<(Trigger, Hint)> {
    vars.into_iter().flat_map(Var::views).map(|view| (Trigger::Raised(view), Hint::NONE)).collect()
}
