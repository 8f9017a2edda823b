//! The checking build, which replays each explanation where it is made.
//!
//! An explanation says that some literals imply another. It is right if the constraint cannot hold when those are true
//! and the other is false. A wrong one would otherwise show much later, as a solution that a learned clause has cut off.

use rustc_hash::FxHashMap;

use super::Kernel;
use super::domains::{Domains, Position, Reason};
use super::literal::{Literal, Var, View};
use super::propagator::PropagatorId;
use crate::int::Int;

pub(crate) const IS_CHECKING: bool = cfg!(all(debug_assertions, any(test, feature = "checking")));

/// The domains at the root, narrowed by some literals.
pub(crate) struct Hypothesis<'a> {
    domains: &'a Domains,
    lows: FxHashMap<View, Int>,
}

impl Hypothesis<'_> {
    pub(crate) fn low(&self, view: impl Into<View>) -> Option<Int> {
        let view = view.into();
        self.domains.value_of(self.domains.root_bound(view)).max(self.lows.get(&view).cloned())
    }

    pub(crate) fn high(&self, view: impl Into<View>) -> Option<Int> {
        self.low(-view.into()).map(|low| -&low)
    }

    pub(crate) fn value(&self, var: Var) -> Option<Int> {
        self.low(var).filter(|low| self.high(var).as_ref() == Some(low))
    }

    pub(crate) fn holds(&self, literal: Literal) -> bool {
        self.low(literal.view) >= self.domains.value_of(literal.bound)
    }

    fn is_absurd(&self) -> bool {
        self.lows.keys().any(|&view| self.high(view).is_some_and(|high| self.low(view) > Some(high)))
    }
}

impl Kernel {
    /// Panics unless the causes held before this position, and imply the literal by the propagator's constraint.
    pub(super) fn replay(&self, id: PropagatorId, literal: Literal, position: Position, causes: &[Literal]) {
        let (past, mut lows) = (self.domains.past(position), FxHashMap::<View, Int>::default());
        assert!(causes.iter().all(|&cause| past.holds(cause)), "a cause of {literal:?} did not hold yet: {causes:?}");
        for &Literal { view, bound } in causes.iter().chain([&!literal]) {
            let low = self.domains.value_of(bound).max(lows.remove(&view));
            lows.extend(low.map(|low| (view, low)));
        }
        let hypothesis = Hypothesis { domains: &self.domains, lows };
        let is_right = hypothesis.is_absurd() || self.propagators[id.index()].refutes(&hypothesis);
        assert!(is_right, "propagator {} explains {literal:?} wrongly by {causes:?}", id.index());
    }

    /// Replays the reasons that a propagator has given at once, from this event on. The unit tests also ask for those
    /// that it would give later.
    pub(super) fn replay_since(&mut self, id: PropagatorId, first: usize) {
        let events = self.domains.trail[first..].iter().map(|event| (event.literal, event.reason));
        let inferences = Vec::from_iter(events.chain(self.domains.conflict));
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
