//! What the kernel asks of a constraint. A new kind implements [`Propagator`], and touches neither kernel nor search.

use super::domains::{Domains, Past, Propagation};
use super::reason::Hint;
use crate::linear::Linear;
use crate::literal::{Literal, Var, View};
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
    /// hint. The literal may be weaker than the one inferred, but a [`Schedule::Incremental`] propagator's answer is
    /// kept for both.
    fn explain(&mut self, _: Literal, _: Hint, _: Past, _: &mut Vec<Literal>, _: &mut Meter) {
        unreachable!("it gives its reasons at once")
    }

    /// Whether it has stopped short, to let the search yield. It is then run again. Only [`Schedule::Redundant`] is
    /// asked.
    fn is_unfinished(&self) -> bool {
        false
    }

    /// A decision that it expects to lead to a good solution. Only the [guide](super::Kernel::post_guide) is asked.
    fn suggest(&self, _: &Domains) -> Option<Literal> {
        None
    }

    /// Whether the constraint cannot hold under a hypothesis. A checking build asks this of each explanation together
    /// with the negation of what it explains. So it is written as plainly as can be, and shares little with
    /// `propagate`.
    #[cfg(any(test, feature = "checking"))]
    fn refutes(&self, hypothesis: &super::Hypothesis) -> bool;

    /// Whether it is sure to hold when each variable has its least value.
    fn holds_at_lows(&self, _: &Domains) -> bool {
        false
    }

    /// The constraint, if it is a linear one that holds whenever this literal does.
    fn linear(&self) -> Option<(Literal, Linear)> {
        None
    }

    /// A faster propagator for the same constraint, if the domains at the root now allow one.
    fn specialized(&self, _: &Domains) -> Option<Box<dyn Propagator>> {
        None
    }

    /// An estimate of its memory.
    fn bytes(&self) -> usize;
}

pub(crate) enum Trigger {
    /// The lower bound of this view has risen.
    Raised(View),
    /// This variable, which has a literal for each value, has lost one.
    Removed(Var),
}

/// When a propagator runs, once it is woken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Schedule {
    /// It is cheap and has no state. These run first, and may be skipped if their bounds creep.
    Sweep,
    /// It is notified of each trigger, and runs when no sweep is due.
    Incremental,
    /// It runs when nothing else is due.
    Last,
    /// Likewise, and other propagators also enforce its constraint. So it may *rest*: it misses ever more turns while
    /// it infers nothing.
    Redundant,
}

/// The triggers for both bounds of some variables.
pub(crate) fn on_bounds(vars: &[Var]) -> Vec<(Trigger, Hint)> {
    let mut triggers = Vec::with_capacity(2 * vars.len());
    for var in vars {
        triggers.push((Trigger::Raised(var.view()), Hint::NONE));
        triggers.push((Trigger::Raised(-var.view()), Hint::NONE));
    }
    triggers
}
