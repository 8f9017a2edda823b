//! The engine. A query owns one, and hands it back to its thread afterwards so that compiled relations are reused.

mod atoms;
mod code;
mod compile;
mod constraints;
mod evaluate;
mod extend;
mod heap;
mod instantiate;
mod interpret;
mod memory;
mod pace;
mod plan;
mod reify;
mod search;
mod store;
mod switch;
mod transfer;
mod word;

use std::cell::RefCell;
use std::sync::atomic::{AtomicU32, Ordering};

use rustc_hash::FxHashMap;

pub(crate) use atoms::{AtomSet, Value};
pub(crate) use code::MAX_ARITY;
use code::{Program, Trap};
pub(crate) use constraints::Constraints;
pub(crate) use extend::{Generator, Key, Next, Primitive, Progress, Propagator};
pub(crate) use heap::Kind;
use search::{EMPTY, Exit, Rest, Search};
pub(crate) use store::Store;
pub(crate) use word::Word;

use crate::goal::Goal;
use crate::term::{Term, Var};

/// How many idle engines a thread keeps.
const SPARE_ENGINES: usize = 2;

thread_local! {
    #[expect(clippy::vec_box, reason = "an engine is large, and moves in and out")]
    static SPARE: RefCell<Vec<Box<Engine>>> = const { RefCell::new(Vec::new()) };
}

pub(crate) struct Engine {
    search: Search,
    program: Program,
    generations: memory::Generations,
    pace: pace::Pace,
    streak: evaluate::Streak,
    /// Tells this query's variables from another's, when a projection has let them out.
    serial: u32,
    /// The query has this many variables, and they are the first.
    arity: u32,
    /// The variables in the query's goal that nothing binds.
    strays: FxHashMap<Var, Word>,
    /// The whole search, between batches, and the steps before it goes on.
    stream: Word,
    wait: u64,
}

impl Engine {
    pub(crate) fn start(vars: &[Var], goal: &Goal) -> Box<Engine> {
        static SERIAL: AtomicU32 = AtomicU32::new(0);
        let spare = SPARE.try_with(|spare| spare.borrow_mut().pop()).ok().flatten();
        let mut engine = spare.unwrap_or_else(Engine::new);
        engine.serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        engine.arity = vars.len() as u32;
        engine.pace = pace::Pace::default();
        engine.search.reset();
        engine.plan_collection();
        let bindings = vars.iter().map(|&var| (var, engine.store().fresh())).collect();
        let (goal, scope) = engine.instantiate(goal, bindings, Word::NIL);
        engine.strays = scope.strays;
        (engine.stream, engine.wait) = (engine.goal_stream(goal), 0);
        engine
    }

    fn new() -> Box<Engine> {
        let search = Search::new();
        Box::new(Engine {
            generations: memory::Generations::new(&search.store),
            search,
            program: Program::new(),
            pace: pace::Pace::default(),
            streak: evaluate::Streak::default(),
            serial: 0,
            arity: 0,
            strays: FxHashMap::default(),
            stream: EMPTY,
            wait: 0,
        })
    }

    /// Drops what the query holds, and keeps the engine for another unless it has grown large.
    pub(crate) fn finish(mut self: Box<Engine>) {
        if self.is_worth_keeping() {
            self.strays.clear();
            self.release();
            let _thread_is_ending = SPARE.try_with(|spare| {
                if spare.borrow().len() < SPARE_ENGINES {
                    spare.borrow_mut().push(self);
                }
            });
        }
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
            exit = match self.search.run(&self.program, exit) {
                Exit::Trap(trap) => self.trap(trap),
                Exit::SucceedBefore(stream) => self.search.answer(&self.program, Some(Rest { stream, delay: 1 })),
                Exit::Pause(stream) if self.search.fuel < 0 => {
                    self.pace.overran(&mut self.search);
                    Exit::Pause(stream)
                }
                Exit::Pause(stream) => Exit::Pause(self.collect(stream)),
                Exit::Stop(stream) => {
                    self.stream = stream;
                    return false;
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
            Trap::Link(definition) => {
                let (entry, (vars, body)) = (self.program.entry_of(definition), self.program.body_of(definition));
                compile::relation(&mut self.program, &mut self.search.store, entry, &vars, &body);
                Exit::Run(self.program.resumption(entry).address)
            }
            Trap::Host(host, arity) => {
                let arguments: [Word; MAX_ARITY] = std::array::from_fn(|index| self.search.registers[index]);
                self.run_host(host, &arguments[..arity.into()], Word::NIL)
            }
            Trap::Evaluate => self.evaluate(self.search.registers[0]),
            Trap::Generate => self.step_generator(),
        }
    }

    /// The answer that the store holds, and its constraints.
    pub(crate) fn reify(&mut self) -> (Term, Vec<Term>) {
        let store = &mut self.search.store;
        let var = |number| Word::new(word::Tag::Var, number);
        let term = if self.arity == 1 { var(0) } else { store.heap.list((0..self.arity).map(var), Word::NIL) };
        store.reify(term)
    }
}
