//! Why a literal holds, in a form that fits on the trail.

use crate::literal::Literal;

/// Why a literal holds.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    /// It was decided or assumed, or holds at the root.
    Decision,
    /// This other literal holds.
    Implied(Literal),
    /// The other literals of the clause are false.
    Clause(ClauseId),
    /// These literals of [`Domains::stored`](super::Domains::stored) hold.
    Stored { start: u32, end: u32 },
    /// The propagator will say, if conflict analysis asks.
    Lazy(PropagatorId, Hint),
    /// It has been asked, and the analysis has kept the answer.
    Remembered,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ClauseId(pub(super) u32);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct PropagatorId(pub(super) u32);

/// A number that a propagator chooses, and gets back later.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Hint(pub(crate) u32);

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

impl ClauseId {
    /// Stands for any clause of two literals.
    pub(super) const PAIR: ClauseId = ClauseId(u32::MAX);
}
