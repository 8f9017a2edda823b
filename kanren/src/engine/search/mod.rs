//! Running a query: the streams of its search, the code and goals in their branches, and when to collect.

mod choose;
mod collect;
mod copy_goals;
mod dead_bindings;
mod facts;
mod generate;
mod instances;
mod pace;
mod patterns;
mod profiler;
mod rows;
mod run_code;
mod run_goals;
mod streams;
mod tabling;

use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Instant;

use kanren_automata_core::collections::{CollectVec, Numbering, PushAll};
pub(crate) use run_goals::Run;
use rustc_hash::FxHashMap;
pub(crate) use streams::Exit;
use streams::{EMPTY, Rest, Search};

use super::compiler::{self, Address, Instruction, Relations, Trap};
use super::heap::{OutOfMemory, Tag, Word};
use super::store::Store;
use crate::goal::Goal;
use crate::profile::Profile;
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

/// Why [`Engine::advance`] returned.
pub(crate) enum Halt {
    /// The store holds an answer.
    Answer,
    Finished,
    OutOfSteps,
    OutOfTime,
    /// The tabled relation of this name depends on the test of a committed choice that depends on it.
    RecursiveTest(&'static str),
}

/// The goals that look at a branch whose agenda is not empty.
pub(crate) struct Checks {
    /// Its last goal, which must empty the agenda if it succeeds.
    pub(crate) verify: fn(&mut Engine) -> Exit,
    /// A goal before some of its calls.
    pub(crate) inspect: fn(&mut Engine) -> Exit,
}

pub(crate) struct Engine {
    pub(crate) search: Search,
    pub(crate) relations: Relations,
    generations: collect::Generations,
    pace: pace::Pace,
    /// It is made at the first call of a tabled relation.
    tabling: Option<Box<tabling::Tabling>>,
    checks: Checks,
    /// Tells this query's variables from another's, when a projection has let them out.
    serial: u32,
    /// The query has this many variables, which follow the reserved ones.
    arity: u32,
    /// The variables in the query's goal that nothing binds.
    strays: FxHashMap<Var, Word>,
    /// The variables that Rust code knows by number: the query's strays, and those that projections have let out.
    pinned: Numbering<Word>,
    /// The whole search, between batches, and the steps before it goes on.
    stream: Word,
    wait: u64,
    /// What to do next in a batch that the deadline has stopped.
    interrupted: Option<Exit>,
    profiler: Option<Box<Profile>>,
    /// Scratch space for the terms of a call or an answer.
    arguments: Vec<Word>,
}

impl Engine {
    pub(crate) fn new(checks: Checks) -> Box<Engine> {
        let search = Search::new();
        Box::new(Engine {
            generations: collect::Generations::new(&search.store),
            search,
            relations: Relations::new(),
            pace: pace::Pace::default(),
            tabling: None,
            checks,
            serial: 0,
            arity: 0,
            strays: FxHashMap::default(),
            pinned: Numbering::default(),
            stream: EMPTY,
            wait: 0,
            interrupted: None,
            profiler: None,
            arguments: Vec::new(),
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
        let bindings = vars.iter().map(|&var| (var, self.store().fresh())).collect_vec();
        let (goal, scope) = self.copy_goal(goal, bindings, Word::NIL);
        self.strays = scope.strays;
        for &var in self.strays.values() {
            self.pinned.insert(var);
        }
        (self.stream, self.wait, self.interrupted) = (self.goal_stream(goal), 0, None);
    }

    pub(crate) fn store(&mut self) -> &mut Store {
        &mut self.search.store
    }

    /// Has no stream run ahead of its turn from now on.
    pub(crate) fn keep_to_turns(&mut self) {
        self.pace.keeps_to_turns = true;
        self.is_in_turn();
    }

    /// The steps that the search has taken.
    pub(crate) fn steps(&self) -> u64 {
        self.pace.now
    }

    /// Searches until the store holds an answer, for at most `budget` steps and not long past the deadline.
    pub(crate) fn advance(&mut self, mut budget: u64, deadline: Option<Instant>) -> Result<Halt, OutOfMemory> {
        self.pace.set_deadline(&mut self.search, deadline);
        loop {
            let exit = if let Some(exit) = self.interrupted.take() {
                if budget < self.pace.batch() {
                    self.search.end_batch();
                }
                exit
            } else {
                let steps = self.wait.min(budget);
                (self.wait, budget) = (self.wait - steps, budget - steps);
                self.pace.now += steps;
                if self.wait > 0 {
                    return Ok(Halt::OutOfSteps);
                }
                if self.stream == EMPTY {
                    return Ok(Halt::Finished);
                }
                self.search.time = 0;
                self.search.limit = self.pace.limit(&mut self.search, self.profiler.is_some()).min(budget) as i64;
                Exit::Pause(self.stream)
            };
            if let Some(halt) = self.run_batch(exit)? {
                return Ok(halt);
            }
        }
    }

    /// Returns `None` if the batch comes to its end.
    fn run_batch(&mut self, mut exit: Exit) -> Result<Option<Halt>, OutOfMemory> {
        loop {
            exit = match self.search.run(&self.relations.program, exit) {
                Exit::Trap(address) => {
                    let exit = self.trap(address);
                    self.collect_soon_if_atoms_grew();
                    exit
                }
                Exit::SucceedBefore(stream) => {
                    self.search.answer(&self.relations.program, Some(Rest { stream, delay: 1 }))
                }
                Exit::Pause(stream) if self.search.fuel < 0 => {
                    self.pace.refuel(&mut self.search);
                    Exit::Pause(stream)
                }
                Exit::Pause(stream) => Exit::Pause(self.collect(stream)?),
                exit @ (Exit::Stop(_) | Exit::Answer) if self.has_tasks_to_run() => match self.run_tasks(exit) {
                    Ok(exit) => exit,
                    Err(fault) => return Ok(Some(Halt::RecursiveTest(self.name_in(fault)))),
                },
                Exit::Stop(stream) => {
                    (self.stream, self.wait) = (stream, self.search.time as u64);
                    return Ok((stream != EMPTY && self.pace.is_late()).then_some(Halt::OutOfTime));
                }
                Exit::Answer if self.search.store.agenda() != Word::NIL => self.verify_answer(),
                Exit::Answer => {
                    let rest = self.search.rest;
                    (self.stream, self.wait) = rest.map_or((EMPTY, 0), |rest| (rest.stream, rest.delay as u64 + 1));
                    self.pace.now += self.search.time as u64;
                    self.count_last_answer();
                    return Ok(Some(Halt::Answer));
                }
                exit @ (Exit::Run(_) | Exit::Succeed | Exit::Fail) => exit,
            };
            if !matches!(exit, Exit::Answer | Exit::Stop(_)) && self.pace.is_late() {
                self.interrupted = Some(exit);
                return Ok(Some(Halt::OutOfTime));
            }
        }
    }

    /// Has the answer that has reached the root pass the verifier first.
    fn verify_answer(&mut self) -> Exit {
        if let Some(Rest { stream, delay }) = self.search.rest {
            self.search.fork(stream, delay, 0);
        }
        (self.checks.verify)(self)
    }

    /// Runs work that may compile. The constants that it makes do not count toward the query's memory.
    fn compiling<T>(&mut self, work: impl FnOnce(&mut Relations, &mut Store) -> T) -> T {
        let top = self.search.store.heap.top();
        let result = work(&mut self.relations, &mut self.search.store);
        self.generations.compiled += self.search.store.heap.top() - top;
        result
    }

    /// Makes a call with the first so many registers.
    #[inline(always)]
    fn with_arguments(&mut self, arity: u8, call: impl FnOnce(&mut Engine, &[Word]) -> Exit) -> Exit {
        let mut arguments = std::mem::take(&mut self.arguments);
        arguments.clear();
        arguments.extend_from_slice(&self.search.registers[..arity.into()]);
        let exit = call(self, &arguments);
        self.arguments = arguments;
        exit
    }

    fn trap(&mut self, address: Address) -> Exit {
        let trap = match self.relations.program.code[address.0 as usize] {
            Instruction::Trap(trap) => trap,
            Instruction::Linked { site, .. } => Trap::Instance(site),
            _ => unreachable!("the interpreter runs all else"),
        };
        match trap {
            Trap::Link(id) => {
                let entry = self.compiling(|relations, store| compiler::link(relations, store, id));
                return Exit::Run(self.relations.program.address(entry));
            }
            Trap::Host(host, arity) => {
                return self.with_arguments(arity, |engine, arguments| engine.run_host(host, arguments, Word::NIL));
            }
            Trap::Instance(site) => {
                return self.with_arguments(site.arity, |engine, terms| engine.trap_instance(address, site, terms));
            }
            Trap::Tabled(relation, arity) => {
                return self.with_arguments(arity, |engine, arguments| engine.call_tabled(relation, arguments));
            }
            Trap::Read => return self.read_memo(),
            Trap::Match(facts) => return self.call_facts(facts, self.search.registers[0]),
            Trap::Facts => {
                let [facts, term, rows, ..] = self.search.registers;
                return self.match_facts(facts, term, rows);
            }
            Trap::Evaluate => return self.run_goal(self.search.registers[0]),
            Trap::Inspect => return (self.checks.inspect)(self),
            Trap::Generate => return self.step_generator(),
            Trap::Indexed(id, delay) => return self.begin_rows(id, delay).unwrap_or(Exit::Run(address)),
            Trap::NextRow(id) => return self.retry_rows(id).unwrap_or(Exit::Run(address)),
            Trap::Leave => {
                self.count_answer();
                return Exit::Succeed;
            }
            Trap::Declare(register, count) => self.search.declare(register, count),
            Trap::Enter(id) => self.count_entry(id),
            Trap::Steps(steps) => self.count_steps(steps),
        }
        Exit::Run(Address(address.0 + 1))
    }

    /// The answer that the store holds, and its constraints.
    pub(crate) fn reify(&mut self) -> (Term, Vec<Term>) {
        self.arguments.clear();
        self.arguments.push_all((0..self.arity).map(|number| Word::new(Tag::Var, Store::RESERVED_VARS + number)));
        self.search.store.reify(&self.arguments)
    }
}
