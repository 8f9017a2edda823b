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
    /// Counts the sweeps from 1.
    epoch: u32,
    next_sweep: u64,
    wanted: Vec<MemoId>,
    awaited: Vec<MemoId>,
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
        let (wanted, awaited, path, open) = Default::default();
        Completion { epoch: 1, next_sweep: SHORTEST_EPOCH, wanted, awaited, last_mark: 0, path, open }
    }
}

impl Memos {
    /// Notes that the query's search waits for the memo.
    pub(super) fn want(&mut self, memo: MemoId) {
        if !std::mem::replace(&mut self[memo].is_wanted, true) {
            room::push(&mut self.completion.wanted, memo);
        }
        self.activate(memo);
    }

    /// Notes that a task is parked on the memo.
    pub(super) fn note_awaited(&mut self, memo: MemoId) {
        if !std::mem::replace(&mut self[memo].is_awaited, true) {
            room::push(&mut self.completion.awaited, memo);
        }
    }

    #[inline]
    pub(super) fn is_active(&self, memo: MemoId) -> bool {
        self[memo].epoch == self.completion.epoch && !self[memo].is_complete
    }

    /// Makes the memo active, with all that it depends on. Returns about how much work that took.
    pub(super) fn activate(&mut self, memo: MemoId) -> u64 {
        let (epoch, mut next, mut pending, mut work) = (self.completion.epoch, Some(memo), Vec::new(), 0);
        while let Some(memo) = next.take().or_else(|| pending.pop()) {
            work += 1;
            if std::mem::replace(&mut self[memo].epoch, epoch) == epoch {
                continue;
            }
            if self[memo].has_work() {
                self.enqueue(memo);
            }
            for place in 0..self[memo].dependents.len() {
                if let Some(Dependency { source, is_test }) = self.dependency(memo, self[memo].dependents[place]) {
                    room::push(&mut pending, source);
                    if is_test {
                        self.note_awaited(source);
                    }
                }
            }
        }
        work
    }

    /// The memo whose turn it is, unless the `wanted` one is complete.
    pub(super) fn next_turn(&mut self, wanted: MemoId) -> Result<Option<MemoId>, RecursiveTest> {
        while !self[wanted].is_complete {
            if let Some(memo) = self.queue.pop_front() {
                self[memo].is_queued = false;
                if self.is_active(memo) {
                    return Ok(Some(memo));
                }
            } else if let Some(&memo) = self.completion.awaited.last() {
                self.settle(&[memo], None)?;
                if self[memo].is_complete || self.queue.is_empty() {
                    self[memo].is_awaited = false;
                    self.completion.awaited.pop();
                }
            } else {
                self.settle(&[wanted], None)?;
                debug_assert!(self[wanted].is_complete || self.has_queue(), "an active memo has work, or is done");
            }
        }
        Ok(None)
    }

    /// The turn took so many steps, and its last job `has_fed` a consumer or not. Ending it takes one more.
    pub(super) fn end_turn(&mut self, memo: MemoId, has_fed: bool, steps: u64) -> Result<(), RecursiveTest> {
        self.now += 1;
        if !self.found.is_empty() {
            self.add_answers(memo);
        }
        if !self[memo].has_work() {
            return self.settle(&[memo], Some(GLANCE + steps));
        }
        if has_fed {
            self.rotate(memo);
        }
        self.enqueue(memo);
        Ok(())
    }

    /// `reading` is the memo that the query's search waits for now.
    pub(super) fn sweep_if_due(&mut self, reading: MemoId) -> Result<(), RecursiveTest> {
        if self.now < self.completion.next_sweep {
            return Ok(());
        }
        let wanted = std::mem::take(&mut self.completion.wanted);
        wanted.iter().for_each(|&memo| self[memo].is_wanted = false);
        self.settle(&wanted, None)?;
        self.completion.epoch = self.completion.epoch.checked_add(1).unwrap_or_else(|| room::give_up());
        let work: u64 = wanted.iter().map(|&memo| self.activate(memo)).sum();
        self.want(reading);
        let length = SHORTEST_EPOCH.max(STEPS_PER_DEPENDENCY * work);
        self.completion.next_sweep = self.now + length;

        let mut awaited = std::mem::take(&mut self.completion.awaited);
        awaited.retain(|&memo| !self[memo].is_complete);
        self.nudge(&awaited, length / 4);
        self.completion.awaited = awaited;
        Ok(())
    }

    /// Completes what it can of the memos that the roots depend on. With a `budget` of dependencies to follow, it also
    /// stops at the first memo that has work.
    fn settle(&mut self, roots: &[MemoId], mut budget: Option<u64>) -> Result<(), RecursiveTest> {
        // A lower mark is left from an earlier search. This one is for a memo that is visited, closed and incomplete.
        let busy = self.completion.last_mark + 1;
        self.completion.last_mark = busy;
        self.completion.path.clear();
        self.completion.open.clear();
        for &root in roots {
            if !self[root].is_complete && self[root].mark < busy {
                self.begin_visit(root);
            }
            while let Some(mut visit) = self.completion.path.pop() {
                let Some(&task) = self[visit.memo].dependents.get(visit.followed) else {
                    self.end_visit(visit, busy);
                    continue;
                };
                let mut unvisited = None;
                match self.dependency(visit.memo, task) {
                    None => _ = self[visit.memo].dependents.swap_remove(visit.followed),
                    Some(Dependency { source, .. }) if self[source].mark < busy => unvisited = Some(source),
                    Some(Dependency { source, .. }) if self[source].mark == busy => {
                        (visit.is_busy, visit.followed) = (true, visit.followed + 1);
                    }
                    Some(Dependency { source, is_test: true }) => {
                        return Err(RecursiveTest(self.call(source).relation));
                    }
                    Some(Dependency { source, is_test: false }) => {
                        self[visit.memo].mark = self[visit.memo].mark.min(self[source].mark);
                        visit.followed += 1;
                    }
                }
                if let Some(left) = &mut budget {
                    *left -= 1;
                    if *left == 0 || visit.is_busy || unvisited.is_some_and(|source| self[source].has_work()) {
                        return Ok(());
                    }
                }
                self.completion.path.push(visit);
                // The dependency is looked at again after the visit.
                if let Some(source) = unvisited {
                    self.begin_visit(source);
                }
            }
        }
        Ok(())
    }

    fn begin_visit(&mut self, memo: MemoId) {
        self.completion.last_mark += 1;
        let mark = self.completion.last_mark;
        self[memo].mark = mark;
        room::push(&mut self.completion.open, memo);
        room::push(&mut self.completion.path, Visit { memo, mark, followed: 0, is_busy: false });
    }

    /// Closes the memo's component, if it was the first of that to be visited.
    fn end_visit(&mut self, Visit { memo, mark, is_busy, .. }: Visit, busy: u64) {
        let is_busy = is_busy || self[memo].has_work();
        if self[memo].mark < mark {
            self.completion.path.last_mut().expect("the component began further up").is_busy |= is_busy;
            return;
        }
        while let Some(member) = self.completion.open.pop() {
            self[member].mark = busy;
            if !is_busy {
                self.complete(member);
            }
            if member == memo {
                return;
            }
        }
    }
}
