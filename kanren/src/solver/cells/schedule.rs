//! When to restart, and which of two ways of deciding to use.
//!
//! No one order of cells will do. A tiling or a sparse picture is easy from its first cell on, and a roster is hopeless
//! that way. So the two take turns at restarts, and share all that they learn.

/// The conflicts between two restarts are this many times a term of Luby's sequence.
const RESTART: u64 = 16;
/// Deciding by activity gets this many times the work of deciding in order.
const SHARE: u64 = 2;
/// The conflicts before clauses are first forgotten, and how many more before each next time.
const FORGETTING: (u64, u64) = (2000, 300);

#[derive(Clone, Default)]
pub(super) struct Schedule {
    restarts: Recurring,
    forgettings: Recurring,
    /// The work done by activity and in order, up to the last restart.
    work: [u64; 2],
}

/// How often something has happened, and the conflicts since.
#[derive(Clone, Default)]
struct Recurring {
    times: u64,
    conflicts: u64,
}

impl Schedule {
    /// Whether to take the first open cell, rather than the most active variable.
    #[inline]
    pub(super) fn is_in_order(&self) -> bool {
        SHARE * self.work[1] < self.work[0]
    }

    /// Counts a conflict, and returns whether to restart.
    pub(super) fn restarts(&mut self) -> bool {
        self.restarts.is_due(RESTART * luby(self.restarts.times + 1))
    }

    /// `spent` is all the work so far.
    pub(super) fn begin_turn(&mut self, spent: u64) {
        self.work[usize::from(self.is_in_order())] += spent - self.work[0] - self.work[1];
    }

    /// Counts a conflict, and returns whether to forget clauses.
    pub(super) fn forgets(&mut self) -> bool {
        self.forgettings.is_due(FORGETTING.0 + FORGETTING.1 * self.forgettings.times)
    }
}

impl Recurring {
    fn is_due(&mut self, period: u64) -> bool {
        self.conflicts += 1;
        if self.conflicts >= period {
            *self = Recurring { times: self.times + 1, conflicts: 0 };
        }
        self.conflicts == 0
    }
}

/// Term `index`, from 1, of 1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair and Zuckerman, 1993).
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
