//! Running a query: the streams of its search, the code and goals in their branches, and when to collect.

mod collect;
mod copy_goals;
mod generate;
mod pace;
mod run_code;
mod run_goals;
mod streams;

use std::sync::atomic::{AtomicU32, Ordering};

pub(crate) use run_goals::Native;
use rustc_hash::FxHashMap;
pub(crate) use streams::Exit;
use streams::{EMPTY, Rest, Search};

use super::compiler::{self, MAX_ARITY, Relations, Trap};
use super::heap::{Tag, Word};
use super::store::Store;
use crate::goal::Goal;
use crate::term::{Term, Var};

/// The result of some bounded work toward a next value.
pub(crate) enum Progress<T> {
    Value(T),
    Working,
    Done,
}

impl<T> Progress<T> {
    pub(crate) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Progress<U> {
        match self {
            Progress::Value(value) => Progress::Value(convert(value)),
            Progress::Working => Progress::Working,
            Progress::Done => Progress::Done,
        }
    }
}

/// The last goal of a branch whose agenda is not empty. It must empty the agenda if it succeeds.
pub(crate) type Verify = fn(&mut Engine) -> Exit;

pub(crate) struct Engine {
    pub(crate) search: Search,
    pub(crate) relations: Relations,
    generations: collect::Generations,
    pace: pace::Pace,
    streak: run_goals::Streak,
    verify: Verify,
    /// Tells this query's variables from another's, when a projection has let them out.
    serial: u32,
    /// The query has this many variables, which follow the reserved ones.
    arity: u32,
    /// The variables in the query's goal that nothing binds.
    strays: FxHashMap<Var, Word>,
    /// The whole search, between batches, and the steps before it goes on.
    stream: Word,
    wait: u64,
}

impl Engine {
    pub(crate) fn new(verify: Verify) -> Box<Engine> {
        let search = Search::new();
        Box::new(Engine {
            generations: collect::Generations::new(&search.store),
            search,
            relations: Relations::new(),
            pace: pace::Pace::default(),
            streak: run_goals::Streak::default(),
            verify,
            serial: 0,
            arity: 0,
            strays: FxHashMap::default(),
            stream: EMPTY,
            wait: 0,
        })
    }

    /// Sets a new or released engine to work on a query.
    pub(crate) fn begin(&mut self, vars: &[Var], goal: &Goal) {
        static SERIAL: AtomicU32 = AtomicU32::new(0);
        self.serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        self.arity = vars.len() as u32;
        self.pace = pace::Pace::default();
        self.search.reset();
        self.plan_collection();
        let bindings = vars.iter().map(|&var| (var, self.store().fresh())).collect();
        let (goal, scope) = self.copy_goal(goal, bindings, Word::NIL);
        self.strays = scope.strays;
        (self.stream, self.wait) = (self.goal_stream(goal), 0);
    }

    pub(crate) fn store(&mut self) -> &mut Store {
        &mut self.search.store
    }

    /// Searches until the store holds an answer, for at most `budget` steps.
    pub(crate) fn advance(&mut self, mut budget: u64) -> Progress<()> {
        loop {
            let steps = self.wait.min(budget);
            (self.wait, budget) = (self.wait - steps, budget - steps);
            self.pace.now += steps;
            if self.wait > 0 {
                return Progress::Working;
            }
            if self.stream == EMPTY {
                return Progress::Done;
            }
            self.search.time = 0;
            self.search.limit = self.pace.limit(&mut self.search).min(budget) as i32;
            let answered = self.run_batch();
            let steps = self.search.time as u64;
            if answered {
                self.pace.now += steps;
                return Progress::Value(());
            }
            self.wait = steps;
        }
    }

    /// Returns whether it ended with an answer.
    fn run_batch(&mut self) -> bool {
        let mut exit = Exit::Pause(self.stream);
        loop {
            exit = match self.search.run(&self.relations.program, exit) {
                Exit::Trap(trap) => self.trap(trap),
                Exit::SucceedBefore(stream) => {
                    self.search.answer(&self.relations.program, Some(Rest { stream, delay: 1 }))
                }
                Exit::Pause(stream) if self.search.fuel < 0 => {
                    self.pace.overran(&mut self.search);
                    Exit::Pause(stream)
                }
                Exit::Pause(stream) => Exit::Pause(self.collect(stream)),
                Exit::Stop(stream) => {
                    self.stream = stream;
                    return false;
                }
                Exit::Answer(rest) if self.search.store.agenda() != Word::NIL => {
                    if let Some(Rest { stream, delay }) = rest {
                        self.search.fork(stream, delay, 0);
                    }
                    (self.verify)(self)
                }
                Exit::Answer(rest) => {
                    (self.stream, self.wait) = rest.map_or((EMPTY, 0), |rest| (rest.stream, rest.delay as u64 + 1));
                    return true;
                }
                exit @ (Exit::Run(_) | Exit::Succeed | Exit::Fail) => exit,
            };
        }
    }

    fn trap(&mut self, trap: Trap) -> Exit {
        match trap {
            Trap::Link(id) => {
                let (entry, (vars, body)) = (self.relations.entry(id), self.relations.body(id));
                compiler::compile(&mut self.relations, &mut self.search.store, entry, &vars, &body);
                Exit::Run(self.relations.program.resumption(entry).address)
            }
            Trap::Host(host, arity) => {
                let arguments: [Word; MAX_ARITY] = std::array::from_fn(|index| self.search.registers[index]);
                self.run_host(host, &arguments[..arity.into()], Word::NIL)
            }
            Trap::Evaluate => self.run_goal(self.search.registers[0]),
            Trap::Generate => self.step_generator(),
        }
    }

    /// The answer that the store holds, and its constraints.
    pub(crate) fn reify(&mut self) -> (Term, Vec<Term>) {
        let store = &mut self.search.store;
        let var = |number| Word::new(Tag::Var, Store::RESERVED_VARS + number);
        let term = if self.arity == 1 { var(0) } else { store.heap.list((0..self.arity).map(var), Word::NIL) };
        store.reify(term)
    }
}
