//! The checking build, which replays each explanation where it is made.
//!
//! An explanation says that some literals imply another. It is right if the constraint cannot hold when those are true
//! and the other is false. A wrong one would otherwise show much later, as a solution that a learned clause has cut
//! off.

use kanren_automata_core::collections::CollectVec;

use super::Kernel;
use super::domains::Position;
use super::hypothesis::Hypothesis;
use super::reason::{PropagatorId, Reason};
use crate::literal::Literal;

impl Kernel {
    /// Panics unless the causes held before this position, and imply the literal by the propagator's constraint.
    pub(super) fn replay(&self, id: PropagatorId, literal: Literal, position: Position, causes: &[Literal]) {
        if !cfg!(debug_assertions) {
            return;
        }
        let (past, mut hypothesis) = (self.domains.past(position), Hypothesis::new(&self.domains));
        assert!(causes.iter().all(|&cause| past.holds(cause)), "a cause of {literal:?} did not hold yet: {causes:?}");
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
