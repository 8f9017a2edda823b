//! Answers: a term with its variables numbered, and its constraints simplified as faster-miniKanren does it.

use std::ops::Range;

use kanren_automata_core::collections::{CollectVec, Map, Numbering, PushAll, sort_by, sort_by_key, sort_in_place};
use rustc_hash::FxHashSet;

use super::shown::{Names, OperandId, Operands, Wrapping, name_key, number_of_key};
use super::unify::orient;
use super::{Constraints, Store};
use crate::engine::heap::Word;
use crate::term::{Term, Type, Var, sym};

/// What is known of the answer at hand. It is kept for the next, to save allocating it.
pub(super) struct Reifier {
    names: Names,
    pub(super) operands: Operands,
    /// The disequalities. Each is some of the bindings, of which not all hold.
    differs: Vec<Range<usize>>,
    bindings: Vec<Binding>,
    /// The terms that do not occur in each variable that has no type.
    absents: Map<Word, Range<usize>>,
    parts: Vec<(Word, OperandId)>,
    seen: FxHashSet<(Word, Word)>,
    labels: Labels,
}

#[derive(Clone, Copy)]
struct Binding {
    sides: (Word, Word),
    shown: [OperandId; 2],
}

struct Labels {
    differ: Term,
    types: [Term; Type::ALL.len()],
    absent: Term,
}

impl Store {
    /// The one term or the list of several, and the groups of constraints on that, such as `(sym _.0 _.1)`.
    pub(crate) fn reify(&mut self, words: &[Word]) -> (Term, Vec<Term>) {
        let mut reifier = self.reifier.take().unwrap_or_else(Reifier::new);
        reifier.names.clear();
        let mut export = |&word: &Word| self.export(word, &mut |var| reifier.names.name(var));
        let term = if let [only] = words { export(only) } else { words.iter().map(export).collect() };
        if reifier.names.vars.is_empty() {
            self.reifier = Some(reifier);
            return (term, Vec::new());
        }
        let mut constrained = Vec::with_capacity(reifier.names.vars.len());
        for &var in reifier.names.vars.iter().rev() {
            let cell = self.cell(var);
            if cell != Word::UNBOUND {
                constrained.push((var, self.read_constraints(cell)));
            }
        }
        let groups = if constrained.is_empty() { Vec::new() } else { reifier.groups(self, &constrained) };
        self.reifier = Some(reifier);
        (term, groups)
    }

    fn types_clash(&self, var: Word, term: Word) -> bool {
        self.constraints(var).kind.is_some_and(|kind| {
            if term.is_var() {
                self.constraints(term).kind.is_some_and(|other| other != kind)
            } else {
                self.atoms.type_of(term) != Some(kind)
            }
        })
    }

    /// Whether `is_broken` would hold if all the bindings did.
    fn breaks_with(&mut self, bindings: &[Binding], is_broken: impl FnOnce(&mut Store) -> bool) -> bool {
        self.supposing(|store| {
            bindings.iter().all(|binding| store.assume(binding.sides.0, binding.sides.1)) && is_broken(store)
        })
    }
}

impl Reifier {
    fn new() -> Box<Reifier> {
        let labels = Labels { differ: sym("=/="), types: [sym("num"), sym("str"), sym("sym")], absent: sym("absento") };
        let (names, operands, differs, bindings, absents, parts, seen) = Default::default();
        Box::new(Reifier { names, operands, differs, bindings, absents, parts, seen, labels })
    }

    fn groups(&mut self, store: &mut Store, constrained: &[(Word, Constraints)]) -> Vec<Term> {
        self.operands.clear();
        self.gather_absents(store, constrained);
        self.gather_differs(store, constrained);
        self.drop_subsumed_differs(store);
        let absents = self.unsubsumed_absents(store);
        self.operands.rank_all();

        let (mut groups, mut keys) = (Vec::new(), Vec::with_capacity(constrained.len()));
        groups.push_all(self.differ_group());
        for (kind, label) in Type::ALL.into_iter().zip(&self.labels.types) {
            keys.clear();
            for &(var, constraints) in constrained {
                if constraints.kind == Some(kind)
                    && let Some(number) = self.names.number(var)
                {
                    keys.push(name_key(number));
                }
            }
            keys.sort_unstable();
            groups.push_all(group(label, keys.iter().map(|&key| Var::numbered(number_of_key(key)).into())));
        }
        groups.push_all(self.absent_group(&absents));
        groups.append(&mut self.describe_pending(store, constrained));
        groups
    }

    fn gather_absents(&mut self, store: &mut Store, constrained: &[(Word, Constraints)]) {
        self.absents.clear();
        self.parts.clear();
        let mut parts = Vec::new();
        for &(var, constraints) in constrained {
            if constraints.kind.is_none() {
                store.gather_absences(constraints, &mut parts);
                let start = self.parts.len();
                for part in parts.drain(..) {
                    if let Some(shown) = self.operands.find(store, &self.names, part) {
                        self.parts.push((part, shown));
                    }
                }
                if self.parts.len() > start {
                    self.absents.insert(var, start..self.parts.len());
                }
            }
        }
    }

    /// An absence from a variable that can only be an atom is just a disequality.
    fn gather_differs(&mut self, store: &mut Store, constrained: &[(Word, Constraints)]) {
        self.differs.clear();
        self.bindings.clear();
        let (mut all_sides, mut atoms) = (Vec::new(), Vec::new());
        for &(var, constraints) in constrained {
            all_sides.push_all(store.heap.items(constraints.differ).map(|sides| store.heap.split(sides)));
            if let kind @ Some(_) = constraints.kind {
                store.gather_absences(constraints, &mut atoms);
                atoms.retain(|&part| store.atoms.type_of(part) == kind);
                self.add_differs_from(store, var, &mut atoms);
            }
        }
        // Of two that subsume each other the later stays.
        self.seen.clear();
        for sides in all_sides.into_iter().rev() {
            if !(sides[0].is_var() || self.seen.insert(sides.into())) {
                continue;
            }
            let start = self.bindings.len();
            match self.normalize(store, sides) {
                Some(()) => self.differs.push(start..self.bindings.len()),
                None => self.bindings.truncate(start),
            }
        }
        self.differs.reverse();
    }

    fn add_differs_from(&mut self, store: &mut Store, var: Word, atoms: &mut Vec<Word>) -> Option<()> {
        let name = (!atoms.is_empty()).then(|| self.operands.find(store, &self.names, var))??;
        for atom in atoms.drain(..) {
            let shown = [name, self.operands.find(store, &self.names, atom)?];
            self.differs.push(self.bindings.len()..self.bindings.len() + 1);
            self.bindings.push(Binding { sides: (var, atom), shown });
        }
        Some(())
    }

    /// Adds the bindings of the disequality as it stands now. Returns `None` if it is irrelevant, already sure to hold,
    /// or implied by an absence.
    fn normalize(&mut self, store: &mut Store, [left, right]: [Word; 2]) -> Option<()> {
        let (var, term) = orient(store.walk(left), store.walk(right));
        if var.is_var() && (!term.is_pair() || store.types_clash(var, term)) {
            store.added.clear();
            store.added.push((var, term));
        } else if !store.trial(left, right) {
            return None;
        }
        let is_known = |word: Word| !word.is_var() || self.names.number(word).is_some();
        if store.added.iter().any(|&(var, term)| !is_known(var) || !is_known(term) || store.types_clash(var, term)) {
            return None;
        }
        let start = self.bindings.len();
        for place in 0..store.added.len() {
            let sides = store.added[place];
            let mut find = |side| self.operands.find(store, &self.names, side);
            self.bindings.push(Binding { sides, shown: [find(sides.0)?, find(sides.1)?] });
        }
        // Only a variable that the disequality names can become equal to what is absent from it.
        let bindings = &self.bindings[start..];
        let absent_from = |var: Word| self.absents.get(&var).map_or(&[][..], |parts| &self.parts[parts.clone()]);
        let has_absents =
            |Binding { sides, .. }: &Binding| !absent_from(sides.0).is_empty() || !absent_from(sides.1).is_empty();
        let is_implied = bindings.iter().any(has_absents)
            && store.breaks_with(bindings, |store| {
                let mut meets_absent = |var| absent_from(var).iter().any(|&(part, _)| store.identical(part, var));
                bindings.iter().any(|Binding { sides, .. }| meets_absent(sides.0) || meets_absent(sides.1))
            });
        (!is_implied).then_some(())
    }

    fn drop_subsumed_differs(&mut self, store: &mut Store) {
        // Only its own copy could subsume a single binding. One that is dropped is left with none.
        for index in 0..self.differs.len() {
            if self.differs[index].len() > 1 {
                let differ = std::mem::take(&mut self.differs[index]);
                let is_subsumed = store.breaks_with(&self.bindings[differ.clone()], |store| {
                    let mut holds = |binding: &Binding| store.identical(binding.sides.0, binding.sides.1);
                    self.differs
                        .iter()
                        .any(|other| !other.is_empty() && self.bindings[other.clone()].iter().all(&mut holds))
                });
                if !is_subsumed {
                    self.differs[index] = differ;
                }
            }
        }
        self.differs.retain(|differ| !differ.is_empty());
    }

    /// Each as the part and its variable.
    fn unsubsumed_absents(&mut self, store: &mut Store) -> Vec<[OperandId; 2]> {
        let mut absents = Vec::with_capacity(self.parts.len());
        for (&var, parts) in self.absents.iter() {
            let Some(var) = self.operands.find(store, &self.names, var) else { continue };
            let (start, term) = (absents.len(), |id| self.operands.term(id));
            // The occurs check already keeps a term that holds the variable out of it.
            for &(_, part) in &self.parts[parts.clone()] {
                if term(part).is_ground() || !term(part).contains(term(var)) {
                    absents.push([part, var]);
                }
            }
            for index in (start..absents.len()).rev() {
                let whole = term(absents[index][0]);
                let subsumes = |other: usize| other != index && whole.contains(term(absents[other][0]));
                if whole.run().is_some() && (start..absents.len()).any(subsumes) {
                    absents.swap_remove(index);
                }
            }
        }
        absents
    }

    fn differ_group(&mut self) -> Option<Term> {
        let Reifier { operands, differs, bindings, .. } = self;
        for Binding { sides, shown } in bindings.iter_mut() {
            if sides.1.is_var() && operands.rank(shown[0]) > operands.rank(shown[1]) {
                shown.reverse();
            }
        }
        let key = |binding: &Binding| operands.key(binding.shown);
        for differ in differs.iter() {
            if differ.len() > 1 {
                sort_by_key(&mut bindings[differ.clone()], key);
            }
        }
        let keys = bindings.iter().map(key).collect_vec();
        sort_in_place(differs, |one, other| {
            keys[one.start].cmp(&keys[other.start]).then_with(|| keys[one.clone()].cmp(&keys[other.clone()])).is_lt()
        });
        differs.dedup_by_key(|differ| &keys[differ.clone()]);
        let show = |differ: &Range<usize>| match &bindings[differ.clone()] {
            [only] => operands.list(only.shown, Wrapping::InList),
            several => several.iter().map(|it| operands.list(it.shown, Wrapping::Bare)).collect(),
        };
        group(&self.labels.differ, differs.iter().map(show))
    }

    fn absent_group(&mut self, absents: &[[OperandId; 2]]) -> Option<Term> {
        let mut keys = absents.iter().map(|&absent| self.operands.key(absent)).collect_vec();
        keys.sort_unstable();
        keys.dedup();
        let show = |&key: &u64| self.operands.list(self.operands.of_key(key), Wrapping::Bare);
        group(&self.labels.absent, keys.iter().map(show))
    }

    fn describe_pending(&mut self, store: &mut Store, constrained: &[(Word, Constraints)]) -> Vec<Term> {
        let (mut records, mut terms) = (Numbering::default(), Vec::new());
        for (_, constraints) in constrained.iter().rev() {
            for record in store.heap.items(constraints.pending) {
                records.insert(record);
            }
        }
        for &record in records.keys() {
            for said in store.watcher(record).describe(store, record) {
                terms.push(store.export(said, &mut |var| self.names.name(var)));
            }
        }
        sort_by(&mut terms, Term::printing_order);
        terms.dedup();
        terms
    }
}

fn group(label: &Term, members: impl ExactSizeIterator<Item = Term>) -> Option<Term> {
    (members.len() > 0).then(|| {
        let mut items = Vec::with_capacity(1 + members.len());
        items.push(label.clone());
        items.push_all(members);
        Term::list(items, Term::NIL)
    })
}
