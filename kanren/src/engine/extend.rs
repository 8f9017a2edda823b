//! How Rust code extends the engine with new goals and constraints.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashSet;

use super::atoms::Value;
use super::code::Point;
use super::search::Exit;
use super::store::Store;
use super::word::Word;
use super::{Engine, compile};
use crate::goal::Goal;
use crate::term::Var;

/// A goal written in Rust against the store. It may run ahead of its turn, so it must have no other effect.
pub(crate) trait Primitive: Send + Sync {
    fn run(self: Arc<Self>, engine: &mut Engine, arguments: &[Word]) -> Next;
}

/// What a [`Primitive`] comes to.
pub(crate) struct Next(pub(super) Exit);

/// A source of values for a term. Each call of `step` is one step of the search, and does a bounded amount of work.
pub(crate) trait Generator: Send {
    /// The store is the same branch each time, and the generator may make terms and variables in it.
    fn step(&mut self, store: &mut Store, term: Word) -> Progress<Word>;
}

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

/// A kind of constraint. Its instances are records whose first field is the atom of their propagator, and they are
/// listed in [`Constraints::pending`](super::constraints::Constraints::pending) of each variable that they watch.
pub(crate) trait Propagator: Any + Send + Sync {
    /// A watched variable was bound or given a type. Returns whether the constraint can still hold.
    fn wake(self: Arc<Self>, store: &mut Store, record: Word) -> bool;

    /// The constraint, as terms to print with an answer.
    fn describe(&self, store: &Store, record: Word) -> Vec<Word>;
}

/// An identity under which an engine caches what it derives from a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key(u64);

impl Key {
    pub(crate) fn new() -> Key {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Key(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Next {
    pub(crate) fn verdict(holds: bool) -> Next {
        Next(if holds { Exit::Succeed } else { Exit::Fail })
    }
}

impl Engine {
    pub(crate) fn store(&mut self) -> &mut Store {
        &mut self.search.store
    }

    /// Calls member `index` of a family of relations. Its `body` is built only the first time. `size` is a measure
    /// of the memory that the family keeps alive.
    pub(crate) fn call(
        &mut self,
        (key, size): (Key, usize),
        index: usize,
        arguments: &[Word],
        body: impl FnOnce(&[Var]) -> Goal,
    ) -> Next {
        let point = self.program.members.get(&(key, index)).copied().unwrap_or_else(|| {
            let vars = Var::distinct(arguments.len());
            let (point, length) = (self.program.entry(vars.len()), self.program.code.len());
            compile::relation(&mut self.program, &mut self.search.store, point, &vars, &body(&vars));
            self.program.members.insert((key, index), point);
            self.program.member_weight += self.program.code.len() - length;
            if self.program.families.insert(key) {
                self.program.member_weight += size;
            }
            point
        });
        Next(self.search.call(&self.program, point, arguments))
    }

    /// Unifies `term` with each value of the generator in turn.
    pub(crate) fn generate(&mut self, generator: impl Generator + 'static, term: Word) -> Next {
        let generator = self.store().atoms.add(Value::Generator(Box::new(generator)));
        Next(self.search.call(&self.program, Point::GENERATE, &[generator, term]))
    }

    /// Has each answer of the running primitive go on to another.
    pub(crate) fn then(&mut self, primitive: Arc<dyn Primitive>, arguments: &[Word]) {
        let primitive = self.store().atoms.add(Value::Primitive(primitive));
        let goal = self.host_goal(primitive, arguments, Word::NIL);
        self.push_goal(goal, 1);
    }

    /// Has a generator take one step.
    pub(super) fn step_generator(&mut self) -> Exit {
        let search = &mut self.search;
        let [atom, term] = [search.registers[0], search.registers[1]];
        let again = search.leaf(&self.program, Point::GENERATE, Word::ZERO);
        let Value::Generator(mut generator) = search.store.atoms.replace(atom, Value::Vacant) else {
            unreachable!("a stream is forced once")
        };
        let holds = match generator.step(&mut search.store, term) {
            Progress::Done => return Exit::Fail,
            Progress::Working => false,
            Progress::Value(value) => search.store.equate(term, value),
        };
        search.store.atoms.replace(atom, Value::Generator(generator));
        if holds {
            search.fuel -= 1;
            return Exit::SucceedBefore(again);
        }
        search.suspend(1);
        Exit::Pause(again)
    }
}

impl Store {
    pub(super) fn propagate(&mut self, mut records: Vec<Word>) -> bool {
        let mut seen = FxHashSet::default();
        records.retain(|&record| seen.insert(record));
        records.into_iter().all(|record| self.propagator(record).wake(self, record))
    }

    pub(crate) fn propagator(&self, record: Word) -> Arc<dyn Propagator> {
        let Value::Propagator(propagator) = self.atoms.value(self.heap.field(record, 0)) else {
            unreachable!("a pending constraint begins with its propagator")
        };
        propagator.clone()
    }
}
