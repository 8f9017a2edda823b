//! The engine's only interface for goals and constraints that are written in Rust.
//!
//! | To | Implement | And use |
//! |---|---|---|
//! | Be a goal | [`Primitive`] | [`goal`] |
//! | Give answers one by one | [`Generator`] | [`Call::generate`] |
//! | Hold variables to a constraint | [`Propagator`] | [`Branch::watch`] |
//! | Have the last word on an answer | [`Verifier`] | [`Branch::agenda`] |
//!
//! A [`Word`] is a term of the running [`Branch`]. The collector moves pairs, and renumbers or forgets variables, so
//! a word must not be kept from one call to the next, unless it is an integer or in an [`AtomSet`]. A [`Generator`] may
//! also keep the variables of its branch.

use std::any::Any;
use std::sync::Arc;

use kanren_automata_core::collections::CollectVec;

use super::compiler;
pub(crate) use super::heap::{AtomSet, CacheKey, Word};
use super::heap::{Kind, Shared, Tag, Value};
pub(crate) use super::search::Progress;
use super::search::{Checks, Engine, Exit, Run};
use super::store::{Constraints, Store, Watcher};
use crate::goal::{self, Goal, Node, Test};
use crate::profile::Wanted;
use crate::term::{Term, Type, Var};

/// A goal written in Rust. It may run ahead of its turn, so it must have no effect outside its branch.
pub(crate) trait Primitive: Any + Send + Sync {
    fn run(self: Arc<Self>, call: &mut Call, arguments: &[Word]) -> Next;

    /// What the goal is called in a profile, and when it is printed.
    fn name(&self) -> &str;
}

/// A source of values for a term. Each call of `step` is one step of the search, and does a bounded amount of work.
pub(crate) trait Generator: Send + 'static {
    /// The branch is the same each time. What the step does to it is part of the answer, and otherwise undone.
    fn step(&mut self, branch: &mut Branch, term: Word) -> Progress<Word>;

    /// The bytes that it holds outside the heap, which count toward the query's limit. It is asked after each step.
    fn memory(&self) -> usize {
        0
    }
}

/// A kind of constraint.
pub(crate) trait Propagator: Any + Send + Sync {
    /// A watched variable was bound or given a type. Returns whether the constraint can still hold.
    ///
    /// It may bind variables, whose constraints wake after it. It must make none, as the code that it interrupts has
    /// set the next numbers aside.
    fn wake(self: Arc<Self>, branch: &mut Branch, watch: Watch) -> bool;

    /// The constraint, as terms to print with an answer.
    fn describe(&self, branch: &mut Branch, watch: Watch) -> Vec<Word>;

    /// What tells the constraint from another that is described alike, so that a memo keeps both answers. The default
    /// is the value's address. A kind that makes a new value for each call must give its contents instead, or a tabled
    /// recursion that repeats the call never ends.
    fn identity(&self, _: &mut Branch, _: Watch) -> Vec<u8> {
        std::ptr::from_ref(self).addr().to_ne_bytes().into()
    }
}

/// The goals that look at a branch whose [agenda](Branch::agenda) is not empty.
pub(crate) trait Verifier {
    /// The branch's last goal. It must empty the agenda if it succeeds.
    fn verify(call: &mut Call) -> Next;

    /// A goal before some of the branch's calls, ever fewer as its [doubtful calls](Branch::doubtful_calls) grow. It
    /// succeeds at most once, and binds nothing.
    fn inspect(call: &mut Call) -> Next;
}

/// A running [`Primitive`].
pub(crate) struct Call<'a>(&'a mut Engine);

/// What a [`Primitive`] comes to.
pub(crate) struct Next(Exit);

/// The terms, bindings and constraints of the running branch.
pub(crate) struct Branch<'a>(&'a mut Store);

/// One instance of a [`Propagator`], with a term of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Watch(Word);

/// The goal that runs a primitive on some terms.
pub(crate) fn goal<P: Primitive>(primitive: Arc<P>, arguments: Vec<Term>) -> Goal {
    Goal::new(Node::Primitive(native(primitive), arguments))
}

fn native<P: Primitive>(value: Arc<P>) -> Arc<goal::Primitive> {
    fn run<P: Primitive>(engine: &mut Engine, value: Shared, arguments: &[Word]) -> Exit {
        value.downcast::<P>().expect("the value that came with this function").run(&mut Call(engine), arguments).0
    }
    fn name<P: Primitive>(value: &dyn Any) -> &str {
        value.downcast_ref::<P>().expect("the value that came with this function").name()
    }
    Arc::new(goal::Primitive { value, name: name::<P>, run: const { &(run::<P> as Run) } })
}

pub(super) fn checks<V: Verifier>() -> Checks {
    Checks { verify: |engine| V::verify(&mut Call(engine)).0, inspect: |engine| V::inspect(&mut Call(engine)).0 }
}

impl<P: Propagator> Watcher for P {
    fn wake(self: Arc<Self>, store: &mut Store, record: Word) -> bool {
        Propagator::wake(self, &mut Branch(store), Watch(record))
    }

    fn describe(&self, store: &mut Store, record: Word) -> Vec<Word> {
        Propagator::describe(self, &mut Branch(store), Watch(record))
    }

    fn identity(&self, store: &mut Store, record: Word) -> Vec<u8> {
        Propagator::identity(self, &mut Branch(store), Watch(record))
    }
}

impl Next {
    pub(crate) fn verdict(holds: bool) -> Next {
        Next(if holds { Exit::Succeed } else { Exit::Fail })
    }
}

impl Call<'_> {
    pub(crate) fn branch(&mut self) -> Branch<'_> {
        Branch(self.0.store())
    }

    /// Calls one of some relations that are made at run time, such as the states of a machine. They share a `key`, and
    /// `size` measures the memory that they keep alive. The `body` of number `index` is built only the first time.
    pub(crate) fn member(
        &mut self,
        key: CacheKey,
        size: usize,
        index: usize,
        arguments: &[Word],
        body: impl FnOnce(&[Var]) -> Goal,
    ) -> Next {
        let Engine { search, relations, .. } = self.0;
        let point = compiler::member(relations, &mut search.store, key, size, index, arguments.len(), body);
        Next(search.call(&relations.program, point, arguments))
    }

    /// Unifies `term` with each value of the generator in turn.
    pub(crate) fn generate(&mut self, mut generator: impl Generator, term: Word) -> Next {
        let step = move |store: &mut Store, term| (generator.step(&mut Branch(store), term), generator.memory());
        Next(self.0.generate(Box::new(step), term))
    }

    /// Has no generator or inspection of this query run ahead of its turn from now on, so that they can share a value
    /// that changes.
    pub(crate) fn keep_to_turns(&mut self) {
        self.0.keep_to_turns();
    }

    /// Has each answer of the running primitive go on to another.
    pub(crate) fn then<P: Primitive>(&mut self, primitive: Arc<P>, arguments: &[Word]) {
        let primitive = self.0.store().atoms.add(Value::Shared(native(primitive)));
        let goal = self.0.host_goal(primitive, arguments, Word::NIL);
        self.0.push_goal(goal, 1);
    }
}

/// Terms.
impl Branch<'_> {
    /// Follows bindings, until an unbound variable or a term that is not a variable.
    #[inline(always)]
    pub(crate) fn walk(&mut self, term: Word) -> Word {
        self.0.walk(term)
    }

    /// The head and tail of a pair, each walked.
    #[inline(always)]
    pub(crate) fn split(&mut self, pair: Word) -> [Word; 2] {
        let [head, tail] = self.0.heap.split(pair);
        [self.0.walk(head), self.0.walk(tail)]
    }

    /// The items of a list that [`Branch::list`] made, as they were given.
    pub(crate) fn items(&self, list: Word) -> impl Iterator<Item = Word> {
        self.0.heap.items(list)
    }

    /// The walked items that a term begins with, and the walked end after them.
    pub(crate) fn walk_list(&mut self, term: Word) -> (Vec<Word>, Word) {
        let (mut items, mut rest) = (Vec::new(), self.walk(term));
        while rest.is_pair() {
            let item;
            [item, rest] = self.split(rest);
            items.push(item);
        }
        (items, rest)
    }

    /// The value of a walked term, if it is an integer atom.
    #[inline]
    pub(crate) fn integer(&self, term: Word) -> Option<i64> {
        match term.tag() {
            Tag::Int => Some(term.signed().into()),
            Tag::Atom if self.type_of(term) == Some(Type::Number) => self.0.atoms.term(term).to_int().ok(),
            _ => None,
        }
    }

    /// `numbero`.
    pub(crate) fn hold_to_integer(&mut self, term: Word) -> bool {
        self.0.test(Test::Is(Type::Number), term, Word::NIL)
    }

    /// An atom that holds a Rust value, for a variable that no answer shows.
    pub(crate) fn share(&mut self, value: Shared) -> Word {
        self.0.atoms.add(Value::Shared(value))
    }

    /// The value that a term was [given](Branch::share).
    pub(crate) fn shared<T: Any + Send + Sync>(&mut self, term: Word) -> Arc<T> {
        let atom = self.walk(term);
        let Value::Shared(value) = self.0.atoms.value(atom) else { unreachable!("the atom was made to be shared") };
        value.clone().downcast().expect("the type that it was made with")
    }

    /// The bytes that generators may still take.
    pub(crate) fn room(&self) -> usize {
        self.0.memory_limit.saturating_sub(self.0.atoms.bytes())
    }

    /// The unbound variables in a term, from left to right, with repeats.
    pub(crate) fn vars_in(&mut self, term: Word) -> Vec<Word> {
        self.0.vars_in(term)
    }

    /// The type of an atom, or the type that an unbound variable is held to.
    pub(crate) fn type_of(&self, term: Word) -> Option<Type> {
        if term.is_var() { self.0.constraints(term).kind } else { self.0.atoms.type_of(term) }
    }

    /// Has a profile point out any of these arguments that is mistaken for what the relation wants.
    pub(crate) fn expect(&mut self, relation: &str, wanted: Wanted, arguments: &[Word]) {
        self.0.expect(relation, wanted, arguments);
    }

    /// Likewise for a list of the relation's symbol and its arguments.
    pub(crate) fn expect_in(&mut self, call: Word, wanted: Wanted) {
        if self.0.argument_check.is_some()
            && let [name, arguments @ ..] = &self.items(call).collect_vec()[..]
            && let Ok(name) = self.0.atoms.term(*name).to_symbol()
        {
            self.0.expect(name, wanted, arguments);
        }
    }

    /// The character that an atom is in a word.
    pub(crate) fn character(&self, atom: Word) -> Option<char> {
        self.0.atoms.term(atom).character()
    }

    pub(crate) fn fresh(&mut self) -> Word {
        self.0.fresh()
    }

    #[inline(always)]
    pub(crate) fn pair(&mut self, head: Word, tail: Word) -> Word {
        self.0.heap.pair(head, tail)
    }

    pub(crate) fn fresh_pair(&mut self) -> Word {
        let (head, tail) = (self.fresh(), self.fresh());
        self.pair(head, tail)
    }

    #[inline]
    pub(crate) fn list(&mut self, items: impl DoubleEndedIterator<Item = Word>, tail: Word) -> Word {
        self.0.heap.list(items, tail)
    }

    pub(crate) fn atom(&mut self, atom: &Term) -> Word {
        self.0.atoms.intern(atom)
    }

    /// The set of the given atoms, which are asked for only once for each key.
    pub(crate) fn atom_set(&mut self, key: CacheKey, atoms: impl FnOnce() -> Vec<Term>) -> Arc<AtomSet> {
        self.0.atoms.set(key, atoms)
    }

    /// Unifies two terms, and checks the constraints that this wakes.
    pub(crate) fn equate(&mut self, left: Word, right: Word) -> bool {
        self.0.equate(left, right)
    }

    /// The bindings that would make the terms equal, if any would. It makes none, and ignores constraints.
    pub(crate) fn unifier(&mut self, left: Word, right: Word) -> Option<&[(Word, Word)]> {
        self.0.trial(left, right).then_some(&self.0.added)
    }
}

/// Constraints.
impl Branch<'_> {
    /// A new constraint, which does nothing until it is [attached](Branch::attach).
    pub(crate) fn watch(&mut self, watcher: Arc<dyn Watcher>, term: Word) -> Watch {
        let watcher = self.0.atoms.add(Value::Owned(Box::new(watcher)));
        Watch(self.0.heap.record(Kind::Data, [watcher, term]))
    }

    /// Has the constraint watch an unbound variable in place of the `replaced` ones, and puts that on the agenda.
    pub(crate) fn attach(&mut self, var: Word, Watch(record): Watch, replaced: &[Watch]) {
        let constraints = self.0.constraints(var);
        let mut kept = constraints.pending;
        if !replaced.is_empty() {
            let others: Vec<Word> = self.items(kept).filter(|&old| !replaced.contains(&Watch(old))).collect_vec();
            kept = self.list(others.into_iter(), Word::NIL);
        }
        let pending = self.pair(record, kept);
        self.0.constrain(var, Constraints { pending, ..constraints });
    }

    /// The constraints that watch an unbound variable, newest first.
    #[inline(never)]
    pub(crate) fn watches(&self, var: Word) -> impl Iterator<Item = Watch> {
        self.items(self.0.constraints(var).pending).map(Watch)
    }

    /// The constraint's propagator, if it is of this kind.
    pub(crate) fn propagator<P: Propagator>(&self, Watch(record): Watch) -> Option<Arc<P>> {
        Shared::downcast(self.0.watcher(record)).ok()
    }

    /// The term that the constraint was made with.
    pub(crate) fn term_of(&self, Watch(record): Watch) -> Word {
        self.0.heap.field(record, 1)
    }

    /// Pairs of terms that must not become equal. Each is on one or two of its variables, not on all.
    pub(crate) fn disequalities(&self, var: Word) -> impl Iterator<Item = [Word; 2]> {
        self.items(self.0.constraints(var).differ).map(|sides| self.0.heap.split(sides))
    }

    /// The terms that must not occur in an unbound variable.
    pub(crate) fn absences(&self, var: Word) -> impl Iterator<Item = Word> {
        self.0.absences(var)
    }

    /// The variables that were watched when their constraints last changed, with repeats. Some may be bound since.
    pub(crate) fn agenda(&self) -> impl Iterator<Item = Word> {
        self.items(self.0.agenda())
    }

    pub(crate) fn set_agenda(&mut self, vars: &[Word]) {
        let vars = self.list(vars.iter().copied(), Word::NIL);
        self.0.set_agenda(vars);
    }

    pub(crate) fn add_to_agenda(&mut self, var: Word) {
        self.0.add_to_agenda(var);
    }

    /// The calls that the branch has made while its agenda was not empty.
    pub(crate) fn doubtful_calls(&self) -> usize {
        self.0.doubtful_calls() as usize
    }

    pub(crate) fn set_doubtful_calls(&mut self, calls: usize) {
        self.0.set_doubtful_calls(calls.try_into().unwrap_or(u32::MAX));
    }

    /// How many goals around the running one have asked for relations to be deferred.
    #[inline(never)]
    pub(crate) fn deferrals(&self) -> u32 {
        self.0.deferrals()
    }

    pub(crate) fn set_deferrals(&mut self, count: u32) {
        self.0.set_deferrals(count);
    }
}
