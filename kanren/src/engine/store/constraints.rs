//! Constraints. Each is kept on a variable, and looked at again only when that variable is bound.
//!
//! The scheme is faster-miniKanren's, by Michael Ballantyne.

use std::any::Any;
use std::sync::Arc;

use kanren_automata_core::collections::{CollectVec, Numbering, PushAll};

use super::unify::{Visited, orient};
use super::{Store, atom_sets};
use crate::engine::heap::{Kind, Value, Word, room};
use crate::goal::Test;
use crate::term::Type;

/// The constraints on one variable. The lists are on the heap, newest first.
#[derive(Clone, Copy)]
pub(crate) struct Constraints {
    pub(crate) kind: Option<Type>,
    /// Pairs of terms that must not become equal. Each pair is watched through one binding that it would take.
    pub(crate) differ: Word,
    /// The set of atoms that must not occur in the variable. Each also stands for its disequality with the variable.
    pub(crate) absent_atoms: Word,
    /// Other terms that must not occur in it.
    pub(crate) absent: Word,
    /// Records whose first field is the atom of their [`Watcher`].
    pub(crate) pending: Word,
}

/// A kind of constraint that Rust code checks, as the store sees a [`Propagator`](crate::engine::extend::Propagator).
/// The word is the record of one such constraint.
pub(crate) trait Watcher: Any + Send + Sync {
    fn wake(self: Arc<Self>, store: &mut Store, record: Word) -> bool;
    fn describe(&self, store: &mut Store, record: Word) -> Vec<Word>;
    fn identity(&self, store: &mut Store, record: Word) -> Vec<u8>;
}

impl Store {
    /// Runs a goal that succeeds or fails at once.
    pub(crate) fn test(&mut self, test: Test, left: Word, right: Word) -> bool {
        match test {
            Test::Equal => self.equate(left, right),
            Test::Differ => self.differ(left, right, false),
            Test::Absent => self.absent(left, right),
            Test::Is(kind) => self.is(kind, left),
        }
    }

    /// Unifies two terms, and checks the constraints that this wakes.
    pub(crate) fn equate(&mut self, left: Word, right: Word) -> bool {
        let holds = self.unify(left, right) && self.wake();
        self.woken.clear();
        holds
    }

    /// Checks the constraints of the variables that unification has bound.
    #[inline(always)]
    pub(crate) fn wake(&mut self) -> bool {
        self.woken.is_empty() || self.wake_all()
    }

    fn wake_all(&mut self) -> bool {
        let mut woken = std::mem::take(&mut self.woken);
        let mut pending = Vec::new();
        let holds = woken.drain(..).all(|(var, record)| {
            let constraints = self.read_constraints(record);
            if constraints.pending != Word::NIL {
                pending.push_all(self.heap.items(constraints.pending));
            }
            constraints.kind.is_none_or(|kind| self.is(kind, var))
                && (constraints.absent_atoms == atom_sets::EMPTY || self.absent_atoms(constraints.absent_atoms, var))
                && self.each(constraints.absent, |store, part| store.absent(part, var))
                && self.each(constraints.differ, |store, sides| {
                    let [left, right] = store.heap.split(sides);
                    store.differ(left, right, true)
                })
        });
        self.woken = woken;
        holds && (pending.is_empty() || self.propagate(pending))
    }

    fn each(&mut self, mut list: Word, mut holds: impl FnMut(&mut Store, Word) -> bool) -> bool {
        while list.is_pair() {
            let [item, rest] = self.heap.split(list);
            if !holds(self, item) {
                return false;
            }
            list = rest;
        }
        true
    }

    fn is(&mut self, kind: Type, term: Word) -> bool {
        let term = self.walk(term);
        if !term.is_var() {
            return self.atoms.type_of(term) == Some(kind);
        }
        let constraints = self.constraints(term);
        if let Some(known) = constraints.kind {
            return known == kind;
        }
        self.constrain(term, Constraints { kind: Some(kind), ..constraints });
        constraints.pending == Word::NIL || self.propagate(self.heap.items(constraints.pending).collect_vec())
    }

    /// Whether the term is sure not to be of the type.
    pub(crate) fn lacks_type(&mut self, term: Word, kind: Type) -> bool {
        let term = self.walk(term);
        if term.is_var() {
            self.constraints(term).kind.is_some_and(|known| known != kind)
        } else {
            self.atoms.type_of(term) != Some(kind)
        }
    }

    /// A disequality that two variables watch is solved `again` for each, and the copies must not multiply.
    fn differ(&mut self, left: Word, right: Word, again: bool) -> bool {
        let (left, right) = (self.walk(left), self.walk(right));
        if left == right {
            return false;
        }
        let (mut var, mut term) = orient(left, right);
        let sides = if var.is_var() {
            if self.without(var, term).is_none() {
                return true;
            }
            self.heap.pair(var, term)
        } else if let Some(equal) = self.compare(left, right) {
            return !equal;
        } else if !self.trial(left, right) {
            return true;
        } else if let Some(&first) = self.added.first() {
            (var, term) = first;
            self.added_sides()
        } else {
            return false;
        };
        if again
            && term.is_var()
            && !self.each(self.constraints(var).differ, |store, known| !store.is_copy(known, sides))
        {
            return true;
        }
        for &watched in &[var, term] {
            if !watched.is_var() {
                continue;
            }
            let constraints = self.constraints(watched);
            let differ = self.heap.pair(sides, constraints.differ);
            self.constrain(watched, Constraints { differ, ..constraints });
        }
        true
    }

    /// Whether two disequalities have the same variables, as they were then, and the same values.
    fn is_copy(&self, one: Word, other: Word) -> bool {
        let ([vars, terms], [other_vars, other_terms]) = (self.heap.split(one), self.heap.split(other));
        if vars.is_var() || other_vars.is_var() {
            return (vars, terms) == (other_vars, other_terms);
        }
        [(vars, other_vars), (terms, other_terms)].iter().all(|&(a, b)| self.heap.items(a).eq(self.heap.items(b)))
    }

    /// The last trial's bindings, as a pair of the list of variables and the list of their values.
    pub(crate) fn added_sides(&mut self) -> Word {
        let vars = self.heap.list(self.added.iter().map(|binding| binding.0), Word::NIL);
        let terms = self.heap.list(self.added.iter().map(|binding| binding.1), Word::NIL);
        self.heap.pair(vars, terms)
    }

    fn absent(&mut self, part: Word, whole: Word) -> bool {
        let part = self.walk(part);
        if part.is_atom() {
            return self.absent_atoms(part, whole);
        }
        self.every_part(whole, |store, whole| {
            let holds = store.differ(part, whole, true);
            if holds && whole.is_var() {
                let constraints = store.constraints(whole);
                if store.heap.items(constraints.absent).all(|known| known != part) {
                    let absent = store.heap.pair(part, constraints.absent);
                    store.constrain(whole, Constraints { absent, ..constraints });
                }
            }
            holds
        })
    }

    /// One traversal serves a whole set, and the variables that it finds share that set.
    fn absent_atoms(&mut self, atoms: Word, whole: Word) -> bool {
        self.every_part(whole, |store, whole| {
            if whole.is_var() {
                store.keep_atoms_out(atoms, whole);
            }
            !(whole.is_atom() && atom_sets::contains(&store.heap, atoms, whole))
        })
    }

    #[inline(always)]
    fn keep_atoms_out(&mut self, atoms: Word, var: Word) {
        let constraints = self.constraints(var);
        let absent_atoms = atom_sets::union(&mut self.heap, constraints.absent_atoms, atoms);
        if absent_atoms != constraints.absent_atoms {
            self.constrain(var, Constraints { absent_atoms, ..constraints });
        }
    }

    /// Whether `holds` is true of the term and of each head and tail in it, all walked and taken in preorder.
    #[inline(always)]
    fn every_part(&mut self, mut whole: Word, mut holds: impl FnMut(&mut Store, Word) -> bool) -> bool {
        let mut visited = Visited::default();
        loop {
            whole = self.walk(whole);
            if !holds(self, whole) {
                self.scratch.to_constrain.clear();
                return false;
            }
            if whole.is_pair() {
                let [head, tail] = self.heap.split(whole);
                if head.is_atom() || !visited.again(whole, whole) {
                    room::push(&mut self.scratch.to_constrain, tail);
                    whole = head;
                    continue;
                }
            }
            let Some(tail) = self.scratch.to_constrain.pop() else { return true };
            whole = tail;
        }
    }

    /// Appends the terms that must not occur in a variable with these constraints.
    pub(super) fn gather_absences(&self, Constraints { absent_atoms, absent, .. }: Constraints, parts: &mut Vec<Word>) {
        if absent_atoms != atom_sets::EMPTY {
            atom_sets::gather(&self.heap, absent_atoms, parts);
        }
        parts.push_all(self.heap.items(absent));
    }

    /// The terms that must not occur in an unbound variable.
    pub(crate) fn absences(&self, var: Word) -> std::vec::IntoIter<Word> {
        let mut parts = Vec::new();
        self.gather_absences(self.constraints(var), &mut parts);
        parts.into_iter()
    }

    /// The constraints on an unbound variable.
    #[inline]
    pub(crate) fn constraints(&self, var: Word) -> Constraints {
        self.read_constraints(self.cell(var))
    }

    #[inline]
    pub(super) fn read_constraints(&self, cell: Word) -> Constraints {
        if cell == Word::UNBOUND {
            let (none, absent_atoms) = (Word::NIL, atom_sets::EMPTY);
            return Constraints { kind: None, differ: none, absent_atoms, absent: none, pending: none };
        }
        let [kind, differ, absent_atoms, absent, pending] = self.heap.fields(cell);
        Constraints { kind: Type::ALL.get(kind.payload() as usize).copied(), differ, absent_atoms, absent, pending }
    }

    #[inline]
    pub(crate) fn constrain(
        &mut self,
        var: Word,
        Constraints { kind, differ, absent_atoms, absent, pending }: Constraints,
    ) {
        let kind = Word::count(kind.map_or(Type::ALL.len() as u32, |kind| kind as u32));
        let record = self.heap.record(Kind::Data, [kind, differ, absent_atoms, absent, pending]);
        self.replace_cell(var, record);
        if pending != Word::NIL {
            self.add_to_agenda(var);
        }
    }

    /// A watcher may bind variables. Those that this wakes wait for the next round, so that a chain takes no stack.
    fn propagate(&mut self, mut records: Vec<Word>) -> bool {
        if let Some(waiting) = &mut self.waking {
            waiting.append(&mut records);
            return true;
        }
        let mut holds = true;
        while holds && !records.is_empty() {
            let distinct: Numbering<Word> = records.iter().copied().collect();
            self.waking = Some(Vec::new());
            holds = distinct.keys().iter().all(|&record| self.watcher(record).wake(self, record));
            records = self.waking.take().unwrap_or_default();
        }
        holds
    }

    pub(crate) fn watcher(&self, record: Word) -> Arc<dyn Watcher> {
        let Value::Owned(watcher) = self.atoms.value(self.heap.field(record, 0)) else {
            unreachable!("a pending constraint begins with an atom of its own")
        };
        Arc::clone(watcher.downcast_ref().expect("that atom holds its watcher"))
    }
}
