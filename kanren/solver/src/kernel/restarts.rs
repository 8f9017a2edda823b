//! When to restart, and by which strategy to go on.
//!
//! No one way to pick a variable suits every problem. A tiling is easy from its first cell on, queens are easy by the
//! fewest values, and a schedule is hopeless by either. So the strategies take turns at restarts, and share all that
//! they learn.

use crate::tuning;

/// A way to pick the next variable.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Strategy {
    /// The one in the most recent conflicts.
    #[default]
    Activity,
    /// The next in the order given.
    InOrder,
    /// The one with the fewest values.
    FirstFail,
    /// The next in the order given, greatest value first. A conflict teaches only that the decisions do not go
    /// together, which is cheaper where explanations cost more than they save.
    Backtracking,
}

#[derive(Default)]
pub(super) struct Restarts {
    pub(super) strategy: Strategy,
    /// The conflicts since the last restart.
    conflicts: u64,
    /// For each strategy.
    turns: [Turns; 4],
    /// All the work up to the last restart.
    spent: u64,
}

#[derive(Clone, Copy, Default)]
struct Turns {
    count: u64,
    work: u64,
}

impl Restarts {
    /// Returns whether to restart.
    pub(super) fn count_conflict(&mut self) -> bool {
        self.conflicts += 1;
        self.conflicts >= tuning::RESTART_UNIT * luby(self.turns[self.strategy as usize].count + 1)
    }

    /// Goes on with the strategy that is furthest behind its share. `spent` is all the work so far.
    ///
    /// If the problem is mostly a choice among cases, an order of its variables says little, so activity gets more.
    pub(super) fn begin_turn(&mut self, spent: u64, is_mostly_cases: bool) {
        let turns = &mut self.turns[self.strategy as usize];
        *turns = Turns { count: turns.count + 1, work: turns.work + spent - self.spent };
        (self.conflicts, self.spent) = (0, spent);
        let activity_share = if is_mostly_cases { tuning::ACTIVITY_SHARE_AMONG_CASES } else { tuning::ACTIVITY_SHARE };
        let shares = [
            (Strategy::Activity, activity_share),
            (Strategy::InOrder, tuning::IN_ORDER_SHARE),
            (Strategy::FirstFail, tuning::FIRST_FAIL_SHARE),
            (Strategy::Backtracking, tuning::BACKTRACKING_SHARE),
        ];
        let mut least = u64::MAX;
        for &(strategy, share) in &shares {
            let progress = self.turns[strategy as usize].work / share;
            if progress < least {
                (self.strategy, least) = (strategy, progress);
            }
        }
    }
}

/// Term `index`, from 1, of 1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair and Zuckerman, 1993).
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

#[test]
fn luby_s_sequence() {
    assert!((1..16).map(luby).eq([1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]));
}
