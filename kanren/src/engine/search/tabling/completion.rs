//! Which memos are complete, and which are still needed.
//!
//! A memo is complete when neither it nor any memo that it depends on has work left. Memos that depend on each other
//! are completed together, as the components that Tarjan's algorithm (1972) finds. It runs at three times:
//!
//! | When | From | Why |
//! |---|---|---|
//! | A memo's turn leaves it without work | That memo, for a few steps | Most memos are done promptly, even beside an endless one |
//! | No memo has work | The last memo that was waited for | Something is then sure to be complete |
//! | A *sweep* is due, after work in proportion to its cost | All that the query's search has waited for since the last | It also finds the memos that are no longer active |

use super::memos::{Dependency, MemoId, Memos};
use crate::engine::compiler::TabledId;
use crate::engine::heap::room;

/// The dependencies that are followed after a turn, beyond one for each of its steps.
const GLANCE: u64 = 8;
/// The steps between two sweeps, for each dependency that the first has followed, and at least.
const STEPS_PER_DEPENDENCY: u64 = 8;
const SHORTEST_EPOCH: u64 = 2048;

/// This relation is called by the test of a committed choice, and depends on how that choice is made.
pub(in crate::engine::search) struct RecursiveTest(pub(super) TabledId);

pub(super) struct Completion {
    next_sweep: u64,
    /// Marks ascend from one search for components to the next, so none is ever cleared.
    last_mark: u64,
    /// The memos that are being visited, and those whose components are still open.
    path: Vec<Visit>,
    open: Vec<MemoId>,
}

#[derive(Clone, Copy)]
struct Visit {
    memo: MemoId,
    /// The memo's first mark. Its own falls to the least that it reaches among the open memos.
    mark: u64,
    /// How many of its dependencies have been dealt with.
    followed: usize,
    /// Whether it reaches a memo that has work.
    is_busy: bool,
}

impl Completion {
    pub(super) fn new() -> Completion {
        Completion { next_sweep: SHORTEST_EPOCH, last_mark: 0, path: Vec::new(), open: Vec::new() }
    }

    /// The memo whose turn it is, unless the `wanted` one is complete.
    pub(super) fn next_turn(&mut self, memos: &mut Memos, wanted: MemoId) -> Result<Option<MemoId>, RecursiveTest> {
        while !memos[wanted].is_complete {
            if let Some(memo) = memos.queue.pop_front() {
                memos[memo].is_queued = false;
                if memos.is_active(memo) {
                    return Ok(Some(memo));
                }
            } else if let Some(&memo) = memos.awaited.last() {
                self.settle(memos, &[memo], None)?;
                if memos[memo].is_complete || memos.queue.is_empty() {
                    memos[memo].is_awaited = false;
                    memos.awaited.pop();
                }
            } else {
                self.settle(memos, &[wanted], None)?;
                debug_assert!(memos[wanted].is_complete || memos.has_queue(), "an active memo has work, or is done");
            }
        }
        Ok(None)
    }

    /// The turn took so many steps, and its last job `has_fed` a consumer or not. Ending it takes one more.
    pub(super) fn end_turn(
        &mut self,
        memos: &mut Memos,
        memo: MemoId,
        has_fed: bool,
        steps: u64,
    ) -> Result<(), RecursiveTest> {
        memos.now += 1;
        if !memos.found.is_empty() {
            memos.add_answers(memo);
        }
        if !memos[memo].has_work() {
            return self.settle(memos, &[memo], Some(GLANCE + steps));
        }
        if has_fed {
            memos.rotate(memo);
        }
        memos.enqueue(memo);
        Ok(())
    }

    /// `reading` is the memo that the query's search waits for now.
    pub(super) fn sweep_if_due(&mut self, memos: &mut Memos, reading: MemoId) -> Result<(), RecursiveTest> {
        if memos.now < self.next_sweep {
            return Ok(());
        }
        let wanted = std::mem::take(&mut memos.wanted);
        wanted.iter().for_each(|&memo| memos[memo].is_wanted = false);
        self.settle(memos, &wanted, None)?;
        memos.epoch = memos.epoch.checked_add(1).unwrap_or_else(|| room::give_up());
        let work: u64 = wanted.iter().map(|&memo| memos.activate(memo)).sum();
        memos.want(reading);
        let length = SHORTEST_EPOCH.max(STEPS_PER_DEPENDENCY * work);
        self.next_sweep = memos.now + length;

        let mut awaited = std::mem::take(&mut memos.awaited);
        awaited.retain(|&memo| !memos[memo].is_complete);
        memos.nudge(&awaited, length / 4);
        memos.awaited = awaited;
        Ok(())
    }

    /// Completes what it can of the memos that the roots depend on. With a `budget` of dependencies to follow, it also
    /// stops at the first memo that has work.
    fn settle(&mut self, memos: &mut Memos, roots: &[MemoId], mut budget: Option<u64>) -> Result<(), RecursiveTest> {
        // A lower mark is left from an earlier search. This one is for a memo that is visited, closed and incomplete.
        let busy = self.last_mark + 1;
        self.last_mark = busy;
        self.path.clear();
        self.open.clear();
        for &root in roots {
            if !memos[root].is_complete && memos[root].mark < busy {
                self.begin_visit(memos, root);
            }
            while let Some(mut visit) = self.path.pop() {
                let Some(&task) = memos[visit.memo].dependents.get(visit.followed) else {
                    self.end_visit(memos, visit, busy);
                    continue;
                };
                let mut unvisited = None;
                match memos.dependency(visit.memo, task) {
                    None => _ = memos[visit.memo].dependents.swap_remove(visit.followed),
                    Some(Dependency { source, .. }) if memos[source].mark < busy => unvisited = Some(source),
                    Some(Dependency { source, .. }) if memos[source].mark == busy => {
                        (visit.is_busy, visit.followed) = (true, visit.followed + 1);
                    }
                    Some(Dependency { source, is_test: true }) => {
                        return Err(RecursiveTest(memos.call(source).relation));
                    }
                    Some(Dependency { source, is_test: false }) => {
                        memos[visit.memo].mark = memos[visit.memo].mark.min(memos[source].mark);
                        visit.followed += 1;
                    }
                }
                if let Some(left) = &mut budget {
                    *left -= 1;
                    if *left == 0 || visit.is_busy || unvisited.is_some_and(|source| memos[source].has_work()) {
                        return Ok(());
                    }
                }
                self.path.push(visit);
                // The dependency is looked at again after the visit.
                if let Some(source) = unvisited {
                    self.begin_visit(memos, source);
                }
            }
        }
        Ok(())
    }

    fn begin_visit(&mut self, memos: &mut Memos, memo: MemoId) {
        self.last_mark += 1;
        let mark = self.last_mark;
        memos[memo].mark = mark;
        room::push(&mut self.open, memo);
        room::push(&mut self.path, Visit { memo, mark, followed: 0, is_busy: false });
    }

    /// Closes the memo's component, if it was the first of that to be visited.
    fn end_visit(&mut self, memos: &mut Memos, Visit { memo, mark, is_busy, .. }: Visit, busy: u64) {
        let is_busy = is_busy || memos[memo].has_work();
        if memos[memo].mark < mark {
            self.path.last_mut().expect("the component began further up").is_busy |= is_busy;
            return;
        }
        while let Some(member) = self.open.pop() {
            memos[member].mark = busy;
            if !is_busy {
                memos.complete(member);
            }
            if member == memo {
                return;
            }
        }
    }
}
