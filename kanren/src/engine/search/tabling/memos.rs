//! The memos of a query, their tasks, and whose turn it is.
//!
//! A task that is not running is in exactly one list: its owner's `ready`, or the `waiting` of its source. A memo is
//! *active* if the query's search has lately waited for it, or an active memo depends on it. Only those get turns, so
//! an endless memo that nothing reads any more costs nothing more. An active memo that has work is in the queue.

use std::collections::VecDeque;
use std::ops::{Index, IndexMut};

use crate::engine::compiler::TabledId;
use crate::engine::heap::{Collector, Word, room};
use crate::engine::store::Tuples;

/// What the allocator is taken to add to the lists of a memo.
const MEMO_OVERHEAD: usize = 48;
/// The most answers that wait to be added to their memo together, which is quicker than one by one.
const BATCH: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct MemoId(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TaskId(u32);

/// What tells one memo from another.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub(super) relation: TabledId,
    /// Within `solve!`, generated relations give other answers.
    pub(super) is_deferring: bool,
    /// A frozen list.
    pub(super) arguments: Word,
}

pub(super) struct Memos {
    /// The steps that tasks have taken.
    pub(super) now: u64,
    /// The answers that the memo whose turn it is has yet to add.
    pub(super) found: Vec<Word>,
    calls: Tuples,
    memos: Vec<Memo>,
    tasks: Vec<Task>,
    vacant: List,
    /// The tasks whose streams are newer than the last collection.
    young: Vec<TaskId>,
    pub(super) queue: VecDeque<MemoId>,
    /// Counts the sweeps for active memos from 1. A memo is active if it has this epoch.
    pub(super) epoch: u32,
    /// The memos that the query's search has waited for in this epoch.
    pub(super) wanted: Vec<MemoId>,
    /// The memos on which tasks are parked.
    pub(super) awaited: Vec<MemoId>,
    /// What the memos' own lists hold.
    list_bytes: usize,
}

pub(super) struct Memo {
    /// The frozen value of each of the call's variables, and then the residue of constraints.
    pub(super) answers: Tuples,
    /// Whether it has all its answers.
    pub(super) is_complete: bool,
    is_started: bool,
    pub(super) is_queued: bool,
    /// Whether it is among the memos that the query's search, or a parked task, has waited for.
    pub(super) is_wanted: bool,
    pub(super) is_awaited: bool,
    /// It is active if this is the current epoch.
    pub(super) epoch: u32,
    /// For the search for components.
    pub(super) mark: u64,
    ready: List,
    waiting: List,
    /// Its tasks that depend on an incomplete memo, and perhaps some that no longer do.
    pub(super) dependents: Vec<TaskId>,
}

struct Task {
    owner: MemoId,
    stream: Word,
    state: State,
    next: Option<TaskId>,
    is_young: bool,
}

#[derive(Clone, Copy)]
enum State {
    Vacant,
    /// It goes on after so many steps.
    Paused(u64),
    /// It is resumed for each answer of the source, of which it has had so many.
    Consumer {
        source: MemoId,
        had: u32,
    },
    /// A reader within it needs the source's next answer, or to know that there is none.
    Parked {
        source: MemoId,
        is_alone: bool,
    },
    /// That reader is to let its task's other branches run for so many steps.
    Nudged(u64),
}

/// What a memo does next.
pub(super) enum Job {
    Start,
    Resume { stream: Word, wait: u64 },
    Nudge { stream: Word, steps: u64 },
    Feed { consumer: Word, source: MemoId, answer: u32 },
}

/// That a memo cannot be complete before another is.
pub(super) struct Dependency {
    pub(super) source: MemoId,
    /// Whether it is through the test of a committed choice.
    pub(super) is_test: bool,
}

/// A queue of tasks, by its first and last.
#[derive(Clone, Copy, Default)]
struct List(Option<[TaskId; 2]>);

impl Memos {
    pub(super) fn new() -> Memos {
        Memos {
            now: 0,
            found: Vec::new(),
            calls: Tuples::new(3),
            memos: Vec::new(),
            tasks: Vec::new(),
            vacant: List::default(),
            young: Vec::new(),
            queue: VecDeque::new(),
            epoch: 1,
            wanted: Vec::new(),
            awaited: Vec::new(),
            list_bytes: 0,
        }
    }

    /// The memo of a call that has so many variables.
    pub(super) fn find(&mut self, call: Call, vars: usize) -> MemoId {
        let found = self.calls.insert(&[Word::count(call.relation.0), call.is_deferring.into(), call.arguments]);
        if found.is_new {
            self.list_bytes += MEMO_OVERHEAD;
            room::push(&mut self.memos, Memo::new(vars));
        }
        MemoId(found.number)
    }

    pub(super) fn call(&self, memo: MemoId) -> Call {
        let call = self.calls.get(memo.0);
        Call { relation: TabledId(call[0].payload()), is_deferring: call[1] == Word::TRUE, arguments: call[2] }
    }

    /// Notes the answer that has been added to [`Memos::found`].
    #[inline]
    pub(super) fn note_answer(&mut self, memo: MemoId) {
        let width = self[memo].answers.width();
        if width == 1 || self.found.len() >= BATCH * width {
            self.add_answers(memo);
        }
    }

    /// Adds the answers that the memo has found in its turn.
    pub(super) fn add_answers(&mut self, id: MemoId) {
        let answers = &mut self.memos[id.0 as usize].answers;
        let (count, bytes) = (answers.len(), answers.bytes());
        answers.prefetch(&self.found);
        self.found.chunks_exact(answers.width()).for_each(|answer| _ = answers.insert(answer));
        self.found.clear();
        self.list_bytes += answers.bytes() - bytes;
        if answers.len() > count {
            // A call with no variables can have no other answer.
            if answers.width() == 1 { self.complete(id) } else { self.wake(id) }
        }
    }

    pub(super) fn add_stream(&mut self, owner: MemoId, stream: Word, wait: u64) {
        let task = self.add_task(owner, stream, State::Paused(wait));
        self.make_ready(task);
    }

    pub(super) fn add_consumer(&mut self, owner: MemoId, stream: Word, source: MemoId, had: u32) {
        let task = self.add_task(owner, stream, State::Consumer { source, had });
        self.depend(task, source);
        if had < self[source].answers.len() { self.make_ready(task) } else { self.wait_for(source, task) }
    }

    /// The task `is_alone` if it has no branch but the reader.
    pub(super) fn park(&mut self, owner: MemoId, stream: Word, source: MemoId, is_alone: bool) {
        let task = self.add_task(owner, stream, State::Parked { source, is_alone });
        self.depend(task, source);
        self.wait_for(source, task);
        self.note_awaited(source);
    }

    #[inline]
    pub(super) fn next_job(&mut self, memo: MemoId) -> Option<Job> {
        if !std::mem::replace(&mut self[memo].is_started, true) {
            return Some(Job::Start);
        }
        loop {
            if self[memo].ready.0.is_none() && !self.found.is_empty() {
                self.add_answers(memo);
            }
            let [id, _] = self[memo].ready.0?;
            let Task { stream, state, .. } = &mut self.tasks[id.0 as usize];
            let (stream, job) = (*stream, *state);
            if let State::Consumer { source, had } = state
                && *had < self.memos[source.0 as usize].answers.len()
            {
                *had += 1;
                return Some(Job::Feed { consumer: stream, source: *source, answer: *had - 1 });
            }
            self.memos[memo.0 as usize].ready.pop(&self.tasks);
            let job = match job {
                State::Consumer { source, .. } => {
                    self.wait_for(source, id);
                    continue;
                }
                State::Paused(wait) => Job::Resume { stream, wait },
                State::Nudged(steps) => Job::Nudge { stream, steps },
                State::Vacant | State::Parked { .. } => unreachable!("such a task is not ready"),
            };
            self.free(id);
            return Some(job);
        }
    }

    /// Has the memo's first task come last.
    pub(super) fn rotate(&mut self, memo: MemoId) {
        let ready = &mut self.memos[memo.0 as usize].ready;
        if let Some(first) = ready.pop(&self.tasks) {
            ready.push(&mut self.tasks, first);
        }
    }

    /// Gives the memo a turn, if it is active.
    #[inline]
    pub(super) fn enqueue(&mut self, memo: MemoId) {
        if self.is_active(memo) && !std::mem::replace(&mut self[memo].is_queued, true) {
            self.queue.push_back(memo);
        }
    }

    pub(super) fn has_queue(&self) -> bool {
        !self.queue.is_empty()
    }

    /// Notes that the query's search waits for the memo.
    pub(super) fn want(&mut self, memo: MemoId) {
        if !std::mem::replace(&mut self[memo].is_wanted, true) {
            room::push(&mut self.wanted, memo);
        }
        self.activate(memo);
    }

    /// Notes that a task is parked on the memo.
    fn note_awaited(&mut self, memo: MemoId) {
        if !std::mem::replace(&mut self[memo].is_awaited, true) {
            room::push(&mut self.awaited, memo);
        }
    }

    #[inline]
    pub(super) fn is_active(&self, memo: MemoId) -> bool {
        self[memo].epoch == self.epoch && !self[memo].is_complete
    }

    /// Makes the memo active, with all that it depends on. Returns about how much work that took.
    pub(super) fn activate(&mut self, memo: MemoId) -> u64 {
        let (epoch, mut next, mut pending, mut work) = (self.epoch, Some(memo), Vec::new(), 0);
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

    /// Notes that the memo has all its answers, and drops whatever work it has left.
    pub(super) fn complete(&mut self, id: MemoId) {
        let memo = &mut self.memos[id.0 as usize];
        memo.is_complete = true;
        self.list_bytes -= std::mem::take(&mut memo.dependents).capacity() * size_of::<TaskId>();
        let mut ready = std::mem::take(&mut memo.ready);
        while let Some(task) = ready.pop(&self.tasks) {
            self.free(task);
        }
        self.wake(id);
    }

    /// What one of a memo's `dependents` depends on, if it still does.
    pub(super) fn dependency(&self, memo: MemoId, task: TaskId) -> Option<Dependency> {
        let Task { owner, state, .. } = self.tasks[task.0 as usize];
        let (State::Consumer { source, .. } | State::Parked { source, .. }) = state else { return None };
        let is_test = matches!(state, State::Parked { .. });
        (owner == memo && !self[source].is_complete).then_some(Dependency { source, is_test })
    }

    /// Gives the other branches of the tasks that are parked on some memos so many steps in all, as a reader may wait
    /// for ever.
    pub(super) fn nudge(&mut self, sources: &[MemoId], steps: u64) {
        let mut nudged = Vec::new();
        for &source in sources {
            let mut waiting = std::mem::take(&mut self[source].waiting);
            while let Some(task) = waiting.pop(&self.tasks) {
                match self.tasks[task.0 as usize] {
                    Task { state: State::Parked { is_alone: false, .. }, owner, .. } if self.is_active(owner) => {
                        room::push(&mut nudged, task);
                    }
                    _ => self.wait_for(source, task),
                }
            }
        }
        for &task in &nudged {
            self.tasks[task.0 as usize].state = State::Nudged(1 + steps / nudged.len() as u64);
            self.make_ready(task);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.calls.bytes() + size_of_val(&*self.memos) + size_of_val(&*self.tasks) + self.list_bytes
    }

    pub(super) fn streams(&self) -> impl Iterator<Item = Word> {
        self.tasks.iter().map(|task| task.stream)
    }

    pub(super) fn keep_roots(&mut self, collector: &mut Collector, is_full: bool) {
        if is_full {
            self.tasks.iter_mut().for_each(|task| collector.keep(&mut task.stream));
        }
        for id in self.young.drain(..) {
            let task = &mut self.tasks[id.0 as usize];
            task.is_young = false;
            if !is_full {
                collector.keep(&mut task.stream);
            }
        }
    }

    fn add_task(&mut self, owner: MemoId, stream: Word, state: State) -> TaskId {
        let task = Task { owner, stream, state, next: None, is_young: true };
        let (id, was_young) = match self.vacant.pop(&self.tasks) {
            Some(id) => (id, std::mem::replace(&mut self.tasks[id.0 as usize], task).is_young),
            None => {
                room::push(&mut self.tasks, task);
                (TaskId(self.tasks.len() as u32 - 1), false)
            }
        };
        if !was_young {
            room::push(&mut self.young, id);
        }
        id
    }

    fn free(&mut self, id: TaskId) {
        let task = &mut self.tasks[id.0 as usize];
        (task.state, task.stream) = (State::Vacant, Word::NIL);
        self.vacant.push(&mut self.tasks, id);
    }

    fn depend(&mut self, task: TaskId, source: MemoId) {
        if !self[source].is_complete {
            let dependents = &mut self.memos[self.tasks[task.0 as usize].owner.0 as usize].dependents;
            let before = dependents.capacity();
            room::push(dependents, task);
            self.list_bytes += (dependents.capacity() - before) * size_of::<TaskId>();
            self.activate(source);
        }
    }

    fn make_ready(&mut self, task: TaskId) {
        let owner = self.tasks[task.0 as usize].owner;
        if self[owner].is_complete {
            return self.free(task);
        }
        self.memos[owner.0 as usize].ready.push(&mut self.tasks, task);
        self.enqueue(owner);
    }

    fn wait_for(&mut self, source: MemoId, task: TaskId) {
        if self[source].is_complete {
            return self.free(task);
        }
        self.memos[source.0 as usize].waiting.push(&mut self.tasks, task);
    }

    /// Readies the tasks that wait for the memo. A consumer that learns only that it is complete gets its owner a turn
    /// too, at the end of which that may be complete.
    #[inline]
    fn wake(&mut self, source: MemoId) {
        let mut waiting = std::mem::take(&mut self[source].waiting);
        while let Some(task) = waiting.pop(&self.tasks) {
            if let state @ State::Parked { .. } = &mut self.tasks[task.0 as usize].state {
                *state = State::Paused(0);
            }
            self.make_ready(task);
        }
    }
}

impl Memo {
    fn new(vars: usize) -> Memo {
        Memo {
            answers: Tuples::new(vars + 1),
            is_complete: false,
            is_started: false,
            is_queued: false,
            is_wanted: false,
            is_awaited: false,
            epoch: 0,
            mark: 0,
            ready: List::default(),
            waiting: List::default(),
            dependents: Vec::new(),
        }
    }

    pub(super) fn has_work(&self) -> bool {
        !self.is_started || self.ready.0.is_some()
    }
}

impl List {
    fn push(&mut self, tasks: &mut [Task], task: TaskId) {
        tasks[task.0 as usize].next = None;
        match &mut self.0 {
            None => self.0 = Some([task, task]),
            Some([_, last]) => tasks[std::mem::replace(last, task).0 as usize].next = Some(task),
        }
    }

    fn pop(&mut self, tasks: &[Task]) -> Option<TaskId> {
        let [first, last] = self.0?;
        self.0 = tasks[first.0 as usize].next.map(|next| [next, last]);
        Some(first)
    }
}

impl Index<MemoId> for Memos {
    type Output = Memo;

    fn index(&self, memo: MemoId) -> &Memo {
        &self.memos[memo.0 as usize]
    }
}

impl IndexMut<MemoId> for Memos {
    fn index_mut(&mut self, memo: MemoId) -> &mut Memo {
        &mut self.memos[memo.0 as usize]
    }
}

impl From<MemoId> for Word {
    fn from(memo: MemoId) -> Word {
        Word::count(memo.0)
    }
}

impl From<Word> for MemoId {
    fn from(word: Word) -> MemoId {
        MemoId(word.payload())
    }
}
