//! Running tasks on behalf of the query's own search, between two of its batches.
//!
//! A shift is a series of *turns*, in each of which one memo runs its tasks for some steps. The reader that asked for
//! the shift then suspends for as many steps as it took, so budgets count them and other branches get as many.

use kanren_automata_core::collections::CollectVec;
use rustc_hash::FxHashMap;

use super::Tabling;
use super::completion::RecursiveTest;
use super::memos::{Job, MemoId};
use crate::engine::heap::{Kind, Tag, Word};
use crate::engine::search::Engine;
use crate::engine::search::streams::{EMPTY, Exit, Streak};
use crate::engine::store::Store;
use crate::term::Var;

/// A shift is at most the steps of all earlier shifts divided by this, within these bounds.
const SHARE: u64 = 4;
const SHORTEST_SHIFT: u64 = 16;
const LONGEST_SHIFT: u64 = 1 << 13;
/// The longest turn while other memos are waiting for theirs.
const SHARED_TURN: u64 = 256;

pub(super) struct Shift {
    /// The query's own search, the steps before that goes on, and the variables that only its goals may name.
    pub(super) stream: Word,
    wait: i64,
    strays: FxHashMap<Var, Word>,
    /// The shift ends early if this memo is complete or gets more than so many answers.
    wanted: MemoId,
    known_answers: u32,
    /// When it began, on the memos' clock, and how long it may be.
    start: u64,
    length: u64,
    turn: Option<Turn>,
}

#[derive(Clone, Copy)]
struct Turn {
    memo: MemoId,
    start: u64,
    end: u64,
    /// Whether the last job was for a consumer, which is then still the memo's first task.
    has_fed: bool,
}

impl Engine {
    /// Deals with an [`Exit::Answer`] or an [`Exit::Stop`], and finds what to run next. At the end of a shift that is
    /// an `Exit::Stop` of the query's own search.
    pub(in crate::engine::search) fn run_tasks(&mut self, exit: Exit) -> Result<Exit, RecursiveTest> {
        let mut next = match exit {
            Exit::Stop(stream) if self.is_producing() => self.task_stopped(stream),
            Exit::Stop(stream) => self.begin_shift(stream),
            _ => self.task_answered(),
        };
        loop {
            if let Some(exit) = next {
                return Ok(exit);
            }
            next = match self.shift().turn {
                Some(turn) => self.continue_turn(turn)?,
                None => self.begin_turn()?,
            };
        }
    }

    fn shift(&mut self) -> &mut Shift {
        self.tabling().shift.as_mut().expect("a shift has begun")
    }

    fn turn(&mut self) -> Turn {
        self.shift().turn.expect("a turn has begun")
    }

    fn begin_shift(&mut self, stream: Word) -> Option<Exit> {
        let (wait, strays, tabling) = (self.search.time, std::mem::take(&mut self.strays), self.tabling());
        let (wanted, start) = (tabling.awaited.take()?, tabling.memos.now);
        tabling.memos.want(wanted);
        let (known_answers, length) =
            (tabling.memos[wanted].answers.len(), (start / SHARE).clamp(SHORTEST_SHIFT, LONGEST_SHIFT));
        tabling.shift = Some(Shift { stream, wait, strays, wanted, known_answers, start, length, turn: None });
        None
    }

    fn end_shift(&mut self) -> Exit {
        let tabling = self.tabling();
        let Shift { stream, wait, strays, start, .. } = tabling.shift.take().expect("a shift has begun");
        tabling.owed = tabling.memos.now - start;
        (self.search.time, self.strays) = (wait, strays);
        (self.search.strict, self.pace.projected) = (false, false);
        Exit::Stop(stream)
    }

    /// Returns the end of the shift, if that has come instead.
    fn begin_turn(&mut self) -> Result<Option<Exit>, RecursiveTest> {
        self.collect_soon_if_memos_grew();
        let Shift { wanted, known_answers, start, length, .. } = *self.shift();
        let Tabling { memos, completion, .. } = self.tabling();
        completion.sweep_if_due(memos, wanted)?;
        let is_over = memos[wanted].answers.len() > known_answers || memos.now >= start + length;
        let Some(memo) = (if is_over { None } else { completion.next_turn(memos, wanted)? }) else {
            return Ok(Some(self.end_shift()));
        };
        let (start, length) = (memos.now, if memos.has_queue() { length.min(SHARED_TURN) } else { length });
        self.shift().turn = Some(Turn { memo, start, end: start + length, has_fed: false });
        Ok(None)
    }

    /// Begins the memo's next job, or ends its turn.
    #[inline]
    fn continue_turn(&mut self, turn: Turn) -> Result<Option<Exit>, RecursiveTest> {
        if self.search.store.heap.top() > self.search.heap_limit {
            // A job may end before it comes to a place where it could pause for a collection.
            return Ok(Some(self.run_for(EMPTY, 0)));
        }
        let Tabling { memos, completion, .. } = self.tabling();
        let Some(job) = (memos.now < turn.end).then(|| memos.next_job(turn.memo)).flatten() else {
            completion.end_turn(memos, turn.memo, turn.has_fed, memos.now - turn.start)?;
            self.shift().turn = None;
            return Ok(None);
        };
        memos.now += 1;
        let left = turn.end - memos.now;
        self.shift().turn = Some(Turn { has_fed: matches!(job, Job::Feed { .. }), ..turn });
        (self.search.time, self.search.limit) = (0, left as i64);
        (self.search.strict, self.search.streak) =
            (self.profiler.is_some() || self.pace.keeps_to_turns, Streak::default());
        Ok(match job {
            Job::Start => Some(self.start_memo(turn.memo)),
            Job::Resume { stream, wait } => self.go_on(stream, wait),
            Job::Nudge { stream, steps } => {
                self.tabling().owed = steps;
                Some(Exit::Pause(stream))
            }
            Job::Feed { consumer, source, answer } => {
                self.search.enter(&self.relations.program, consumer);
                self.count_steps(1);
                Some(if self.take_answer(source, answer, self.search.registers[1]) {
                    Exit::Succeed
                } else {
                    Exit::Fail
                })
            }
        })
    }

    /// Calls the body in a new branch. Its last continuation holds the list of the call's variables.
    fn start_memo(&mut self, memo: MemoId) -> Exit {
        let (Some(tabling), store) = (self.tabling.as_deref(), &mut self.search.store) else { unreachable!() };
        let (call, first) = (tabling.memos.call(memo), Store::RESERVED_VARS);
        let instance = tabling.relations[call.relation.0 as usize].clone();
        store.clear(first);
        let arguments =
            tabling.frozen.items(call.arguments).map(|argument| tabling.frozen.thaw(store, argument, first));
        let arguments = arguments.collect_vec();
        let vars = store.heap.list((first..store.vars).map(|number| Word::new(Tag::Var, number)), Word::NIL);
        if call.is_deferring {
            store.set_deferrals(1);
        }
        self.set_last_continuation(vars, Word::NIL);
        self.count_start(instance.signature.name);
        let entry = self.entry_of(&instance);
        self.run_body(&instance, entry, &arguments, Word::NIL)
    }

    fn set_last_continuation(&mut self, vars: Word, agenda: Word) {
        let fields = [Word::ZERO, Word::NIL, Word::ZERO, vars, agenda];
        self.search.continuation = self.store().heap.record(Kind::Continuation, fields);
    }

    /// A branch has reached the root of its task, with an answer or with a call.
    #[inline]
    fn task_answered(&mut self) -> Option<Exit> {
        let (owner, record) = (self.turn().memo, self.search.continuation);
        let [_, parent, _, vars, agenda] = self.store().heap.fields(record);
        if parent != Word::NIL {
            let [_, _, _, source, vars, had] = self.store().heap.fields(record);
            self.search.continuation = parent;
            self.search.registers[..3].copy_from_slice(&[source, vars, had]);
            let consumer = self.reader();
            self.tabling().memos.add_consumer(owner, consumer, source.into(), had.payload());
        } else if self.store().agenda() != Word::NIL {
            // The verifier empties the agenda, which is the only way to some constraints.
            self.set_last_continuation(vars, self.search.store.agenda());
            return Some(self.verify_answer());
        } else if let Some(tabling) = &mut self.tabling {
            tabling.add_answer(&mut self.search.store, owner, vars, agenda);
        }
        let rest = self.search.rest.filter(|_| !self.tabling().memos[owner].is_complete);
        let (stream, wait) = rest.map_or((EMPTY, 0), |rest| (rest.stream, rest.delay + 1));
        self.go_on(stream, (self.search.time + wait) as u64)
    }

    fn task_stopped(&mut self, stream: Word) -> Option<Exit> {
        let (owner, time) = (self.turn().memo, self.search.time as u64);
        let Some(source) = self.tabling().awaited.take() else { return self.go_on(stream, time) };
        let (heap, mut inner) = (&self.search.store.heap, stream);
        while heap.kind(inner) == Kind::Condition {
            inner = heap.field(inner, 0);
        }
        let (is_alone, memos) = (heap.kind(inner) == Kind::Leaf, &mut self.tabling().memos);
        memos.now += time;
        memos.park(owner, stream, source, is_alone);
        None
    }

    /// The running task has become `stream`, which begins after `wait` steps. It goes on if that is within the turn.
    #[inline]
    fn go_on(&mut self, stream: Word, wait: u64) -> Option<Exit> {
        let (turn, memos) = (self.turn(), &mut self.tabling().memos);
        let steps = wait.min(turn.end - memos.now);
        memos.now += steps;
        if steps < wait {
            memos.add_stream(turn.memo, stream, wait - steps);
            return None;
        }
        let left = turn.end - memos.now;
        (stream != EMPTY).then(|| self.run_for(stream, left))
    }

    fn run_for(&mut self, stream: Word, steps: u64) -> Exit {
        (self.search.time, self.search.limit) = (0, steps as i64);
        Exit::Pause(stream)
    }
}
