//! Running a goal from the heap, and the Rust code that builds late goals.

use kanren_automata_core::collections::{CollectVec, PushAll};

use super::Engine;
use super::streams::Exit;
use crate::engine::compiler::{FactRows, Point};
use crate::engine::heap::{Kind, Shared, Tag, Value, Word};
use crate::goal::{Instance, Late, Primitive, Test};
use crate::term::Var;

/// A goal on the heap. `succeed` and `fail` are [`Word::TRUE`] and [`Word::FALSE`].
#[derive(Clone, Copy)]
pub(crate) enum Form {
    Test(Test, Word, Word),
    /// Suspends once, and binds a list of placeholders.
    Fresh {
        placeholders: Word,
        body: Word,
    },
    /// `rest` is a conjunction of so many goals.
    Both {
        first: Word,
        rest: Word,
        goals: u32,
    },
    Either(Word, Word),
    /// `clause` has so many goals after its first.
    Commit {
        clause: Word,
        rest: Word,
        goals: u32,
        once: bool,
    },
    Call(Point, Word),
    /// A primitive, facts, an instance or a late goal, with its arguments and environment.
    Host(Word, Word, Word),
}

/// How to run a goal that is written in Rust. It is what a [`Primitive`] holds as its `run`.
pub(crate) type Run = fn(&mut Engine, Shared, &[Word]) -> Exit;

impl Engine {
    pub(crate) fn run_goal(&mut self, mut goal: Word) -> Exit {
        loop {
            if goal.is_atom() {
                return if goal == Word::TRUE { Exit::Succeed } else { Exit::Fail };
            }
            if self.search.must_pause() {
                return Exit::Pause(self.goal_stream(goal));
            }
            goal = match self.read(goal) {
                Form::Test(test, left, right) if self.store().test(test, left, right) => Word::TRUE,
                Form::Test(..) => Word::FALSE,
                Form::Fresh { mut placeholders, body } => {
                    while placeholders.is_pair() {
                        let ([placeholder, rest], var) = (self.store().heap.split(placeholders), self.store().fresh());
                        self.store().replace_cell(placeholder, var);
                        placeholders = rest;
                    }
                    self.count_steps(1);
                    self.search.suspend(1);
                    body
                }
                Form::Both { first, rest, goals } => {
                    self.push_goal(rest, goals);
                    first
                }
                Form::Either(first, rest) => {
                    self.search.outlive();
                    let rest = self.goal_stream(rest);
                    self.search.fork(rest, 0, self.search.level());
                    first
                }
                Form::Commit { clause, rest, goals, once } => {
                    let rest = self.goal_stream(rest);
                    self.search.condition(rest, once, self.search.level() + goals);
                    clause
                }
                Form::Call(entry, arguments) => {
                    for (register, argument) in
                        self.search.registers.iter_mut().zip(self.search.store.heap.items(arguments))
                    {
                        *register = argument;
                    }
                    return self.search.jump(&self.relations.program, entry);
                }
                Form::Host(host, arguments, environment) => {
                    let mut words = std::mem::take(&mut self.arguments);
                    words.clear();
                    words.push_all(self.search.store.heap.items(arguments));
                    let exit = self.run_host(host, &words, environment);
                    self.arguments = words;
                    return exit;
                }
            };
        }
    }

    pub(crate) fn run_host(&mut self, host: Word, arguments: &[Word], environment: Word) -> Exit {
        let Value::Shared(value) = self.search.store.atoms.value(host) else { unreachable!("a host is shared") };
        if value.is::<FactRows>() {
            return self.call_facts(host, arguments[0]);
        }
        if let Some(primitive) = value.downcast_ref::<Primitive>() {
            let run = *primitive.run.downcast_ref::<Run>().expect("`extend` made this primitive");
            let (value, name) = (primitive.value.clone(), primitive.name);
            if self.profiler.is_some() {
                self.count_call(name(&*value));
            }
            return run(self, value, arguments);
        }
        let late = match value.clone().downcast::<Instance>() {
            Ok(instance) => return self.call_instance(&instance, arguments, environment),
            Err(other) => other.downcast::<Late>().expect("any other host is a late goal"),
        };
        let (goal, bindings) = match &*late {
            Late::Part(vars, goal) => {
                self.count_in_streak();
                let heap = &self.search.store.heap;
                let mut words = Vec::with_capacity(vars.len());
                for &argument in arguments {
                    // Compiled code passes a record of variables as it is.
                    if argument.tag() == Tag::Record {
                        words.push_all(heap.all_fields(argument).iter().copied().filter(|field| field.is_var()));
                    } else {
                        words.push(argument);
                    }
                }
                (goal.clone(), vars.iter().copied().zip(words).collect_vec())
            }
            Late::Project(_) if !self.is_in_turn() => {
                let goal = self.host_goal(host, arguments, environment);
                return Exit::Pause(self.goal_stream(goal));
            }
            Late::Project(build) => {
                let mut let_out = |var: Word| {
                    self.pinned.insert(var);
                    Var::in_search(self.serial, var.payload())
                };
                let value = |&argument| self.search.store.export(argument, &mut let_out);
                (build(&arguments.iter().map(value).collect_vec()), Vec::new())
            }
        };
        let (mut copy, _) = self.copy_goal(&goal, bindings, environment);
        if let Late::Project(_) = &*late
            && let Form::Fresh { body, .. } = self.read(copy)
        {
            // The goals are a conjunction, whose suspension came before the code ran.
            copy = body;
        }
        self.search.call(&self.relations.program, Point::EVALUATE, &[copy])
    }

    /// Whether the running branch is at its true place in the order of the search. If it may be ahead, the batch ends
    /// and the search goes on strictly.
    pub(super) fn is_in_turn(&mut self) -> bool {
        self.pace.projected = true;
        if !std::mem::replace(&mut self.search.strict, true) {
            self.search.end_batch();
        }
        self.search.time <= self.search.limit
    }

    /// The running branch as a stream that goes on with `goal`.
    pub(crate) fn goal_stream(&mut self, goal: Word) -> Word {
        self.search.registers[0] = goal;
        self.search.leaf(&self.relations.program, Point::EVALUATE, Word::ZERO)
    }

    /// Has the running branch go on to `rest`, a conjunction of so many goals, when it succeeds.
    pub(crate) fn push_goal(&mut self, rest: Word, goals: u32) {
        self.search.registers[0] = rest;
        self.search.push(&self.relations.program, Point::EVALUATE, goals);
    }

    pub(crate) fn host_goal(&mut self, host: Word, arguments: &[Word], environment: Word) -> Word {
        let arguments = self.store().heap.list(arguments.iter().copied(), Word::NIL);
        self.write(Form::Host(host, arguments, environment))
    }

    pub(crate) fn write(&mut self, form: Form) -> Word {
        let (count, nil) = (Word::count, Word::NIL);
        let fields = match form {
            Form::Fresh { placeholders, body } => [count(0), placeholders, body, nil],
            Form::Both { first, rest, goals } => [count(1), first, rest, count(goals)],
            Form::Either(first, rest) => [count(2), first, rest, nil],
            Form::Commit { clause, rest, goals, once } => [count(3 + u32::from(once)), clause, rest, count(goals)],
            Form::Call(entry, arguments) => [count(5), count(entry.0), arguments, nil],
            Form::Host(host, arguments, environment) => [count(6), host, arguments, environment],
            Form::Test(test, left, right) => [count(7 + test.number()), left, right, nil],
        };
        self.store().heap.record(Kind::Data, fields)
    }

    fn read(&self, goal: Word) -> Form {
        let [form, a, b, c] = self.search.store.heap.fields(goal);
        match form.payload() {
            0 => Form::Fresh { placeholders: a, body: b },
            1 => Form::Both { first: a, rest: b, goals: c.payload() },
            2 => Form::Either(a, b),
            form @ (3 | 4) => Form::Commit { clause: a, rest: b, goals: c.payload(), once: form == 4 },
            5 => Form::Call(Point(a.payload()), b),
            6 => Form::Host(a, b, c),
            test => Form::Test(Test::ALL[test as usize - 7], a, b),
        }
    }
}
