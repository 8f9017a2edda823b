//! The checking build, which replays each explanation where it is made.
//!
//! An explanation says that some literals imply another. It is right if the constraint cannot hold when those are true
//! and the other is false. A wrong one would otherwise show much later, as a solution that a learned clause has cut
//! off.

use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, Map};

use super::Kernel;
use super::domains::{Domains, Position};
use super::reason::{PropagatorId, Reason};
use crate::literal::{Literal, Var, View};

impl Kernel {
    /// Panics unless the causes held before this position, and imply the literal by the propagator's constraint.
    pub(super) fn replay(&self, id: PropagatorId, literal: Literal, position: Position, causes: &[Literal]) {
        if !cfg!(debug_assertions) {
            return;
        }
        let past = self.domains.past(position);
        assert!(causes.iter().all(|&cause| past.holds(cause)), "a cause of {literal:?} did not hold yet: {causes:?}");
        let mut hypothesis = Hypothesis { domains: &self.domains, lows: Map::default() };
        for &cause in causes {
            hypothesis.suppose(cause);
        }
        hypothesis.suppose(!literal);
        let is_right = hypothesis.is_absurd() || self.propagators[id.index()].refutes(&hypothesis);
        assert!(is_right, "propagator {} explains {literal:?} wrongly by {causes:?}", id.index());
    }

    /// Replays the reasons that a propagator has given at once, from this event on. The unit tests also ask for those
    /// that it would give later.
    pub(super) fn replay_since(&mut self, id: PropagatorId, first: usize) {
        if !cfg!(debug_assertions) {
            return;
        }
        let events = self.domains.trail[first..].iter().map(|event| (event.literal, event.reason));
        let inferences = events.chain(self.domains.conflict).collect_vec();
        for ((literal, reason), index) in inferences.into_iter().zip(first..) {
            let (position, mut causes) = (Position::new(index), Vec::new());
            match reason {
                Reason::Lazy(..) if cfg!(test) && self.domains.level() > 0 => {
                    self.explain(literal, reason, position, &mut causes)
                }
                Reason::Lazy(..) => {}
                _ => {
                    self.explain(literal, reason, position, &mut causes);
                    self.replay(id, literal, position, &causes);
                }
            }
        }
    }
}

/// The domains at the root, narrowed by some literals that are supposed to hold.
pub(crate) struct Hypothesis<'a> {
    domains: &'a Domains,
    lows: Map<View, Int>,
}

impl Hypothesis<'_> {
    fn suppose(&mut self, Literal { view, bound }: Literal) {
        if let Some(low) = self.domains.value_of(bound).max(self.low(view)) {
            self.lows.insert(view, low);
        }
    }

    pub(crate) fn low(&self, view: impl Into<View>) -> Option<Int> {
        let view = view.into();
        self.domains.value_of(self.domains.root_bound(view)).max(self.lows.get(&view).cloned())
    }

    pub(crate) fn high(&self, view: impl Into<View>) -> Option<Int> {
        self.low(-view.into()).map(|low| -low)
    }

    pub(crate) fn value(&self, var: Var) -> Option<Int> {
        self.low(var).filter(|low| self.high(var).as_ref() == Some(low))
    }

    pub(crate) fn holds(&self, literal: Literal) -> bool {
        self.low(literal.view) >= self.domains.value_of(literal.bound)
    }

    fn is_absurd(&self) -> bool {
        self.lows.keys().iter().any(|&view| self.high(view).is_some_and(|high| self.low(view) > Some(high)))
    }
}
