//! A machine as a constraint on a list that is not known yet.

mod product;

use std::any::Any;
use std::sync::Arc;

use kanren_automata::StateId;
pub(super) use product::Products;

use super::Relation;
use super::ascending::{self, Ascending};
use super::automaton::{Automaton, Reading, ZERO};
use super::pattern::Pattern;
use crate::engine::{Constraints, Engine, Kind, Next, Primitive, Progress, Propagator, Store, Value, Word};
use crate::goal::Node;
use crate::{Goal, Term, sym};

/// Lists the values that the deferred relations on `term` allow, ascending.
///
/// `term` may hold several constrained variables, which are labelled from left to right. A variable with no deferred
/// relation on it is left as it is, so `label` goes after the relations.
///
/// ```
/// use kanren::prelude::*;
///
/// dfa_relation! {
///     #[answers(deferred)]
///     fn eveno(n) where n % 2 == 0;
///     #[answers(deferred)]
///     fn smallo(n) where n < 7;
/// }
///
/// let values: Vec<_> = run!(|q| eveno(q), smallo(q), label(q)).flat_map(|answer| answer.to_u64()).collect();
/// assert_eq!(values, [0, 2, 4, 6]);
/// ```
pub fn label(term: impl Into<Term>) -> Goal {
    Goal::new(Node::Primitive(Arc::new(Label), vec![term.into()]))
}

/// The constraint that `rest` is accepted from a state.
struct Pending {
    start: Start,
    rest: Word,
    /// The calls that it comes from, as a list of lists of a name and an argument.
    calls: Word,
}

/// The lists that an automaton accepts from a state.
#[derive(Clone)]
struct Start {
    automaton: Arc<Automaton>,
    state: StateId,
    /// Whether the empty list is ruled out, because a 0 came before it.
    nonempty: bool,
}

struct Label;

/// Constrains `argument`, of which `rest` remains to be read from `state`.
pub(super) fn post(store: &mut Store, relation: &Relation, argument: Word, state: StateId, rest: Word) -> bool {
    let name = store.atoms.intern(&sym(&relation.0.name));
    let call = store.heap.list([name, argument].into_iter(), Word::NIL);
    let start = Start { automaton: relation.0.automaton.clone(), state, nonempty: false };
    Pending { start, rest, calls: store.heap.pair(call, Word::NIL) }.settle(store, Vec::new())
}

impl Propagator for Automaton {
    fn wake(self: Arc<Self>, store: &mut Store, record: Word) -> bool {
        Pending::load(store, record).is_none_or(|pending| pending.settle(store, vec![record]))
    }

    fn describe(&self, store: &Store, record: Word) -> Vec<Word> {
        Pending::load(store, record).iter().flat_map(|pending| store.heap.items(pending.calls)).collect()
    }
}

impl Pending {
    /// Returns `None` for a constraint of another kind.
    fn load(store: &Store, record: Word) -> Option<Pending> {
        let propagator: Arc<dyn Any + Send + Sync> = store.propagator(record);
        let automaton = propagator.downcast().ok()?;
        let [_, state, nonempty, rest, calls] = store.heap.fields(record);
        let (state, nonempty) = (StateId::new(state.payload() as usize), nonempty == Word::TRUE);
        Some(Pending { start: Start { automaton, state, nonempty }, rest, calls })
    }

    fn on(store: &Store, var: Word) -> Vec<(Word, Pending)> {
        let records = store.heap.items(store.constraints(var).pending);
        records.filter_map(|record| Some((record, Pending::load(store, record)?))).collect()
    }

    /// Reads what has become known, joins other constraints on the same list, and watches what is still unknown, in
    /// place of the `replaced` records. Returns whether the constraint can still hold.
    fn settle(mut self, store: &mut Store, mut replaced: Vec<Word>) -> bool {
        if let Some(verdict) = self.read(store) {
            return verdict;
        }
        let mut watched = store.vars_in(self.rest);
        watched.sort_unstable();
        watched.dedup();
        for (record, other) in watched.first().map_or(Vec::new(), |&var| Pending::on(store, var)) {
            if !replaced.contains(&record)
                && store.identical(self.rest, other.rest)
                && let Some(product) = product::of(&self.start, &other.start)
            {
                let Some(state) = product.machine.start() else { return false };
                let nonempty = self.start.nonempty || other.start.nonempty;
                self.start = Start { automaton: product, state, nonempty };
                let known: Vec<Word> = store.heap.items(self.calls).collect();
                let more: Vec<Word> = store.heap.items(other.calls).filter(|call| !known.contains(call)).collect();
                self.calls = store.heap.list(more.into_iter(), self.calls);
                replaced.push(record);
            }
        }
        if !self.may_hold(store) {
            return false;
        }
        let Start { automaton, state, nonempty } = self.start;
        let propagator = store.atoms.add(Value::Propagator(automaton));
        let fields = [propagator, Word::count(state.index() as u32), nonempty.into(), self.rest, self.calls];
        let record = store.heap.record(Kind::Data, fields);
        for var in watched {
            let constraints = store.constraints(var);
            let kept: Vec<Word> = store.heap.items(constraints.pending).filter(|old| !replaced.contains(old)).collect();
            let pending = store.heap.list([record].into_iter().chain(kept), Word::NIL);
            store.constrain(var, Constraints { pending, ..constraints });
        }
        true
    }

    /// Advances over the known elements, and returns the verdict if they settle it.
    fn read(&mut self, store: &mut Store) -> Option<bool> {
        let Start { automaton, state, nonempty } = &mut self.start;
        self.rest = store.walk(self.rest);
        if *nonempty && self.rest == Word::NIL {
            return Some(false);
        }
        *nonempty &= self.rest.is_var();
        match automaton.read(store, *state, std::slice::from_mut(&mut self.rest)) {
            Reading::Decided(verdict) => return Some(verdict),
            Reading::Reached(reached) => *state = reached,
        }
        if automaton.is_numeric() && self.rest.is_pair() {
            let [head, tail] = store.heap.split(self.rest).map(|part| store.walk(part));
            if head == Word::ZERO {
                let Some(next) = automaton.machine.next(*state, ZERO) else { return Some(false) };
                (*state, *nonempty, self.rest) = (next, true, tail);
            }
        }
        None
    }

    /// Looks for one value, with an effort in proportion to the list's length.
    fn may_hold(&self, store: &mut Store) -> bool {
        let Start { automaton, state, nonempty } = &self.start;
        let Some(pattern) = Pattern::read(store, automaton, &[self.rest]) else { return false };
        if self.rest.is_var() {
            return !nonempty || automaton.machine.goes_on(*state);
        }
        let effort = 16 + pattern.width() / 16;
        let mut values = Ascending::new(store, automaton, *state, pattern);
        let outcome = (0..effort).map(|_| values.search()).find(|progress| !matches!(progress, Progress::Working));
        !matches!(outcome, Some(Progress::Done))
    }
}

impl Primitive for Label {
    fn run(self: Arc<Self>, engine: &mut Engine, arguments: &[Word]) -> Next {
        let store = engine.store();
        let mut on_each = store.vars_in(arguments[0]).into_iter().map(|var| Pending::on(store, var));
        let Some(candidates) = on_each.find(|candidates| !candidates.is_empty()) else { return Next::verdict(true) };
        // Constraints that are not joined check the values of the one that is listed. A finite one lets that end.
        let is_finite = |Start { automaton, state, .. }: &Start| automaton.machine.starting_at(*state).is_finite();
        let finite = candidates.iter().find(|(_, pending)| candidates.len() > 1 && is_finite(&pending.start));
        let (_, Pending { start, rest, .. }) = finite.unwrap_or(&candidates[0]);
        engine.then(self, arguments);
        ascending::run(engine, &start.automaton, start.state, &[*rest])
    }
}
