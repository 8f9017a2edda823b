//! The interleaving search, run in batches.
//!
//! In miniKanren's `mplus`, two streams take one step each in turn, so every step walks down the whole tree of
//! streams. But a stream matters to its parent only through the step at which it answers or ends. So here a stream
//! runs until one of those or a limit, and counts the suspensions on the way. Its parent then works out from the two
//! counts which side came first, and holds the other's result until its turn. The order is exactly that of taking
//! turns.
//!
//! A stream is a word with a time: the number of steps before its own work begins. Times are on the clock of the
//! innermost [`Frame`], which runs at half the speed of the clock outside it.
//!
//! `bind` needs no node. Each branch carries its continuation, whose *level* is the number of goals that remain, and
//! each `mplus` remembers the level at which it was made. An answer with a higher level has goals to pass first.
//!
//! # An example of the clocks
//!
//! At step 10, a `conde` forks into `a`, which answers after 5 suspensions, and `b`, which answers after 2 and then
//! ends. Taking turns, they would run like this:
//!
//! ```text
//! outer step   10  11  12  13  14  15          16  17
//! runs          a   b   a   b   a   b answers   a   a, and then it answers
//! ```
//!
//! 1. [`Search::fork`] pushes a frame with `start` 10, `other` b and `gap` 0: b's turn comes as soon as a has taken a
//!    step. `time` begins again at 0, and a runs on to its answer, at `time` 5.
//! 2. That is past the `gap`, so b may come first. The answer is held, and [`Search::ascend`] swaps the sides. b begins
//!    at `start + 2 * gap + 1`, which is 11. The held answer is now `other`, with a `gap` of 5 - 0 - 1 = 4.
//! 3. b answers at `time` 2, within the `gap`. On the outer clock, where every step of b is followed by one of a, that
//!    is `start + 2 * time`, or 15. The held answer is what follows it, with a `delay` of `gap - time`: the 2 steps
//!    that a had left.
//!
//! Had b failed at `time` 2, a would have had those 2 steps to itself, and answered at `start + 2 * time + 2`, or 17.

use crate::engine::compiler::{Address, Point, Program, Register};
use crate::engine::heap::{Kind, Word, room};
use crate::engine::store::Store;

/// The stream with no answers.
pub(crate) const EMPTY: Word = Word::NIL;

pub(crate) struct Search {
    pub(crate) store: Store,
    pub(crate) registers: [Word; 256],
    /// What the stream that was entered last had noted for itself.
    pub(crate) detail: Word,
    /// The number of variables at the last call or return. See [`Fill`](crate::engine::compiler::Fill).
    pub(crate) base: u32,
    pub(crate) continuation: Word,
    /// The steps that the running stream has taken since the innermost frame began.
    pub(crate) time: i64,
    /// The stream pauses at its first call after this time.
    pub(crate) limit: i64,
    /// The suspensions that this batch may still run through, which bounds how far it runs ahead.
    pub(crate) fuel: i64,
    /// The search pauses for a collection when the heap reaches this.
    pub(crate) heap_limit: usize,
    /// Whether no stream may run ahead of its turn.
    pub(crate) strict: bool,
    /// What follows the last answer of the whole search.
    pub(crate) rest: Option<Rest>,
    /// Counts the times that control left a branch.
    pub(crate) departures: u32,
    pub(super) streak: Streak,
    /// The path from the root of the tree of streams to the running one. The first is [`Role::Root`].
    pub(crate) frames: Vec<Frame>,
}

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    role: Role,
    /// When the running stream began, on the outer clock.
    start: i64,
    /// The other stream's turn comes after this many steps of the running one.
    gap: i64,
    pub(crate) other: Word,
    level: u32,
    /// The limit on the outer clock.
    limit: i64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Root,
    Plus,
    /// A committed choice, with `other` to run if there is no answer. It shares the outer clock.
    Condition {
        once: bool,
    },
}

/// A run of calls of relations that take Rust values, between which the search did not move.
#[derive(Default)]
pub(super) struct Streak {
    pub(super) moment: Moment,
    pub(super) calls: u32,
}

/// Where the search is. It changes whenever a branch suspends, forks or ends.
#[derive(Default, PartialEq)]
pub(super) struct Moment {
    pub(super) departures: u32,
    pub(super) time: i64,
    pub(super) frames: usize,
}

/// What the search does next.
#[derive(Clone, Copy)]
pub(crate) enum Exit {
    Run(Address),
    /// The instruction at this address is one for the engine.
    Trap(Address),
    Succeed,
    /// An answer, then a suspension, then this stream. Without the suspension, a stream of answers that all fail a
    /// later goal would never give up its turn.
    SucceedBefore(Word),
    Fail,
    /// The running branch has become this stream, and either its time is up or something else needs doing.
    Pause(Word),
    /// The whole search has become this stream.
    Stop(Word),
    /// The store holds an answer of the whole search, which [`Search::rest`] follows.
    Answer,
}

/// The stream that follows an answer, and the steps before it begins, less the one that the answer took.
#[derive(Clone, Copy)]
pub(crate) struct Rest {
    pub(crate) stream: Word,
    pub(crate) delay: i64,
}

impl Search {
    pub(crate) fn new() -> Search {
        Search {
            store: Store::new(),
            registers: [Word::NIL; 256],
            detail: Word::ZERO,
            base: 0,
            continuation: Word::NIL,
            time: 0,
            limit: 0,
            fuel: 0,
            heap_limit: 0,
            strict: false,
            rest: None,
            departures: 0,
            streak: Streak::default(),
            frames: vec![Frame { role: Role::Root, start: 0, gap: i64::MAX, other: Word::ZERO, level: 0, limit: 0 }],
        }
    }

    /// Begins a branch with no variables and no goals to follow.
    pub(crate) fn reset(&mut self) {
        self.store.clear(Store::RESERVED_VARS);
        self.continuation = self.store.heap.record(Kind::Continuation, [Word::ZERO, Word::NIL, Word::ZERO]);
    }

    #[inline(always)]
    pub(crate) fn get(&self, register: Register) -> Word {
        self.registers[usize::from(register.0)]
    }

    #[inline(always)]
    pub(crate) fn put(&mut self, register: Register, word: Word) {
        self.registers[usize::from(register.0)] = word;
    }

    #[inline(always)]
    pub(crate) fn level(&self) -> u32 {
        self.store.heap.field(self.continuation, 2).payload()
    }

    #[inline(always)]
    fn frame(&self) -> Frame {
        *self.frames.last().expect("the root frame stays")
    }

    /// Leaves the innermost frame at `time` on the outer clock.
    #[inline(always)]
    fn leave(&mut self, frame: Frame, time: i64) {
        self.frames.pop();
        (self.time, self.limit) = (time, frame.limit);
    }

    /// Makes the running branch the first side of an `mplus`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn fork(&mut self, other: Word, gap: i64, level: u32) {
        room::push(
            &mut self.frames,
            Frame { role: Role::Plus, start: self.time, gap, other, level, limit: self.limit },
        );
        let left = self.limit - self.time;
        self.time = 0;
        self.limit = match other {
            EMPTY => (left >> 1).max(left - gap),
            _ if self.strict => (left >> 1).min(gap),
            _ => left >> 1,
        };
    }

    /// Makes the running branch the condition of a committed choice.
    pub(crate) fn condition(&mut self, other: Word, once: bool, level: u32) {
        let role = Role::Condition { once };
        room::push(&mut self.frames, Frame { role, start: self.time, gap: i64::MAX, other, level, limit: self.limit });
        (self.time, self.limit) = (0, self.limit - self.time);
    }

    /// Drops the innermost frames whose other side has failed by now.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn outlive(&mut self) {
        loop {
            let frame = self.frame();
            if frame.other != EMPTY || self.time <= frame.gap {
                return;
            }
            self.leave(frame, frame.start + frame.gap + self.time);
        }
    }

    /// Whether the running branch is in the test of a committed choice.
    pub(super) fn is_in_test(&self) -> bool {
        self.frames.iter().any(|frame| matches!(frame.role, Role::Condition { .. }))
    }

    /// The running branch has tried one of several values. If there are more, the stream `rest` follows a suspension.
    #[inline(always)]
    pub(super) fn offer(&mut self, holds: bool, rest: Option<Word>) -> Exit {
        match (holds, rest) {
            (true, None) => Exit::Succeed,
            (false, None) => Exit::Fail,
            (true, Some(rest)) => {
                self.fuel -= 1;
                Exit::SucceedBefore(rest)
            }
            (false, Some(rest)) => {
                self.suspend(1);
                Exit::Pause(rest)
            }
        }
    }

    /// Has every stream pause as soon as it can.
    #[inline(never)]
    pub(crate) fn end_batch(&mut self) {
        self.limit = -1;
        self.frames.iter_mut().for_each(|frame| frame.limit = -1);
    }

    #[inline(always)]
    pub(crate) fn suspend(&mut self, steps: i64) {
        self.time += steps;
        self.fuel -= steps;
    }

    #[inline(always)]
    pub(crate) fn must_pause(&self) -> bool {
        (self.time > self.limit) | (self.fuel < 0) | (self.store.heap.top() > self.heap_limit)
    }

    /// The running branch as a stream that goes on at `point`, with a `detail` for the code there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn leaf(&mut self, program: &Program, point: Point, detail: Word) -> Word {
        let [root, twig, vars] = self.store.snapshot();
        self.save(Kind::Leaf, [root, twig, vars, self.continuation, Word::count(point.0), detail], program.live(point))
    }

    /// Saves the rest of a conjunction, which has so many goals.
    #[inline(always)]
    pub(crate) fn push(&mut self, program: &Program, rest: Point, goals: u32) {
        let fields = [Word::count(rest.0), self.continuation, Word::count(self.level() + goals)];
        self.continuation = self.save(Kind::Continuation, fields, program.live(rest));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn save<const N: usize>(&mut self, kind: Kind, fields: [Word; N], live: &[Register]) -> Word {
        let registers = live.iter().map(|register| self.registers[usize::from(register.0)]);
        self.store.heap.record_with(kind, fields, registers)
    }

    /// Loads the registers that follow the first `fields` fields of a record.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(&mut self, program: &Program, point: Word, record: Word, fields: usize) -> Address {
        let point = Point(point.payload());
        let live = program.live(point);
        for (register, &word) in live.iter().zip(self.store.heap.some_fields(record, fields, live.len())) {
            self.registers[usize::from(register.0)] = word;
        }
        self.go_to(program, point)
    }

    #[inline(always)]
    pub(super) fn go_to(&mut self, program: &Program, point: Point) -> Address {
        self.base = self.store.vars;
        program.address(point)
    }

    /// Whether a call is more than [`Search::go_to`].
    #[inline(always)]
    pub(super) fn must_stop_at_call(&self) -> bool {
        self.must_pause() | self.store.has_agendas
    }

    /// Goes to `entry`, whose arguments are in the registers.
    #[inline(never)]
    pub(crate) fn jump(&mut self, program: &Program, mut entry: Point) -> Exit {
        if entry != Point::GENERATE && self.store.has_agendas && self.store.is_inspection_due() {
            self.push(program, entry, 1);
            entry = Point::INSPECT;
        }
        if self.must_pause() {
            return Exit::Pause(self.leaf(program, entry, Word::ZERO));
        }
        Exit::Run(self.go_to(program, entry))
    }

    pub(crate) fn call(&mut self, program: &Program, entry: Point, arguments: &[Word]) -> Exit {
        self.registers[..arguments.len()].copy_from_slice(arguments);
        self.jump(program, entry)
    }

    /// Walks down a stream to the branch whose turn it is.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn enter(&mut self, program: &Program, mut stream: Word) -> Exit {
        loop {
            if stream == EMPTY {
                return Exit::Fail;
            }
            match self.store.heap.kind(stream) {
                Kind::Leaf => {
                    let [root, twig, vars, continuation, point, detail] = self.store.heap.fields(stream);
                    self.store.restore([root, twig, vars]);
                    (self.continuation, self.detail) = (continuation, detail);
                    return Exit::Run(self.load(program, point, stream, 6));
                }
                Kind::Plus => {
                    let [first, second, level, low, high] = self.store.heap.fields(stream);
                    self.fork(second, Word::joined(low, high), level.payload());
                    stream = first;
                }
                Kind::Answer => {
                    let [root, twig, vars, continuation, rest, low, high] = self.store.heap.fields(stream);
                    self.store.restore([root, twig, vars]);
                    self.continuation = continuation;
                    let rest = (rest != Word::FALSE).then(|| Rest { stream: rest, delay: Word::joined(low, high) });
                    return self.answer(program, rest);
                }
                _ => {
                    let [condition, other, level, once] = self.store.heap.fields(stream);
                    self.condition(other, once == Word::TRUE, level.payload());
                    stream = condition;
                }
            }
        }
    }

    /// The common case of [`Search::answer`]: the next goal, if no `mplus` lies between the branch and that.
    #[inline(always)]
    pub(super) fn next_goal(&mut self, program: &Program) -> Option<Address> {
        let [point, parent, level] = self.store.heap.fields(self.continuation);
        if level.payload() <= self.frame().level {
            return None;
        }
        let record = std::mem::replace(&mut self.continuation, parent);
        Some(self.load(program, point, record, 3))
    }

    /// Passes the running branch, which has succeeded, to its next goal or toward the root.
    pub(crate) fn answer(&mut self, program: &Program, mut rest: Option<Rest>) -> Exit {
        let [point, parent, level] = self.store.heap.fields(self.continuation);
        loop {
            let frame = self.frame();
            if level.payload() > frame.level {
                if let Some(Rest { stream, delay }) = rest {
                    self.fork(stream, delay, level.payload() - 1);
                }
                let record = std::mem::replace(&mut self.continuation, parent);
                return Exit::Run(self.load(program, point, record, 3));
            }
            match frame.role {
                Role::Plus if self.time <= frame.gap => {
                    let other = Rest { stream: frame.other, delay: frame.gap - self.time };
                    rest = Some(rest.map_or(other, |rest| self.interleave(other, rest, frame.level)));
                    self.leave(frame, frame.start + 2 * self.time);
                }
                Role::Plus if frame.other == EMPTY => self.leave(frame, frame.start + frame.gap + self.time),
                Role::Condition { once } => {
                    rest = rest.filter(|_| !once);
                    self.leave(frame, frame.start + self.time);
                }
                Role::Root if self.time <= self.limit => {
                    self.rest = rest;
                    return Exit::Answer;
                }
                Role::Plus | Role::Root => {
                    let [root, twig, vars] = self.store.snapshot();
                    let Rest { stream, delay } = rest.unwrap_or(Rest { stream: Word::FALSE, delay: 0 });
                    let [low, high] = Word::wide(delay);
                    let fields = [root, twig, vars, self.continuation, stream, low, high];
                    let held = self.store.heap.record(Kind::Answer, fields);
                    return self.ascend(held);
                }
            }
        }
    }

    /// `mplus`, for two streams that start together with `first` to move.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn interleave(&mut self, first: Rest, second: Rest, level: u32) -> Rest {
        let (early, late, time, gap) = if first.delay <= second.delay {
            (first.stream, second.stream, 2 * first.delay, second.delay - first.delay)
        } else {
            (second.stream, first.stream, 2 * second.delay + 1, first.delay - second.delay - 1)
        };
        if early == EMPTY {
            return Rest { stream: late, delay: time + gap };
        }
        Rest { stream: self.plus(early, late, gap, level), delay: time }
    }

    #[inline(always)]
    fn plus(&mut self, first: Word, second: Word, gap: i64, level: u32) -> Word {
        let [low, high] = Word::wide(gap);
        self.store.heap.record(Kind::Plus, [first, second, Word::count(level), low, high])
    }

    /// The running branch has become `stream`, which cannot go on for now. Finds the next one that can.
    pub(crate) fn ascend(&mut self, mut stream: Word) -> Exit {
        self.departures = self.departures.wrapping_add(1);
        loop {
            let frame = self.frame();
            match frame.role {
                Role::Root => return Exit::Stop(stream),
                Role::Plus if self.time <= frame.gap => {
                    let (time, gap) = (frame.start + 2 * self.time, frame.gap - self.time);
                    if stream != EMPTY {
                        self.leave(frame, time);
                        stream = self.plus(stream, frame.other, gap, frame.level);
                        continue;
                    }
                    self.leave(frame, time + gap);
                    stream = frame.other;
                }
                Role::Plus if frame.other == EMPTY => self.leave(frame, frame.start + frame.gap + self.time),
                Role::Plus => {
                    let gap = self.time - frame.gap - 1;
                    self.leave(frame, frame.start + 2 * frame.gap + 1);
                    if self.time > self.limit {
                        stream = self.plus(frame.other, stream, gap, frame.level);
                        continue;
                    }
                    self.fork(stream, gap, frame.level);
                    return Exit::Pause(frame.other);
                }
                Role::Condition { once } => {
                    self.leave(frame, frame.start + self.time);
                    if stream != EMPTY {
                        let fields = [stream, frame.other, Word::count(frame.level), once.into()];
                        stream = self.store.heap.record(Kind::Condition, fields);
                        continue;
                    }
                    stream = frame.other;
                }
            }
            if stream != EMPTY && self.time <= self.limit {
                return Exit::Pause(stream);
            }
        }
    }
}
