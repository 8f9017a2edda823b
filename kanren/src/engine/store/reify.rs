//! Answers: a term with its variables numbered, and its constraints simplified as faster-miniKanren does it.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Store;
use crate::engine::heap::Word;
use crate::term::{Term, Type, Var, sym};

/// The variables of an answer, in order of appearance.
#[derive(Default)]
struct Names {
    numbers: FxHashMap<Word, u32>,
    vars: Vec<Word>,
}

/// A disequality: not all of these bindings hold.
struct Differ {
    /// The list of variables, paired with the list of their values.
    sides: Word,
    /// Each binding as a list of two.
    bindings: Vec<Term>,
}

/// `part` does not occur in `var`.
struct Absent {
    part: Word,
    var: Word,
    shown: Term,
}

impl Names {
    fn name(&mut self, var: Word) -> Var {
        Var::numbered(match self.numbers.entry(var) {
            Entry::Occupied(number) => *number.get(),
            Entry::Vacant(number) => {
                self.vars.push(var);
                *number.insert(self.vars.len() as u32 - 1)
            }
        })
    }

    /// The term, unless it has a variable that the answer lacks. Such a variable can always satisfy a constraint.
    fn relevant(&self, store: &mut Store, word: Word) -> Option<Term> {
        let mut relevant = true;
        let term = store.export(word, |var| {
            let number = self.numbers.get(&var).copied();
            relevant &= number.is_some();
            Var::numbered(number.unwrap_or_default())
        });
        relevant.then_some(term)
    }
}

impl Store {
    /// The term, and the groups of constraints on it, such as `(sym _.0 _.1)`.
    pub(crate) fn reify(&mut self, word: Word) -> (Term, Vec<Term>) {
        let mut names = Names::default();
        let term = self.export(word, |var| names.name(var));
        let constrained: Vec<Word> =
            names.vars.iter().rev().copied().filter(|&var| self.cell(var) != Word::UNBOUND).collect();
        if constrained.is_empty() {
            return (term, Vec::new());
        }
        let (differs, absents) = self.gather(&constrained, &names);
        let mut groups = Vec::from_iter(group("=/=", self.simplify_differs(differs, &absents)));
        for (kind, label) in Type::ALL.into_iter().zip(["num", "str", "sym"]) {
            let typed = constrained.iter().filter(|&&var| self.constraints(var).kind == Some(kind));
            groups.extend(group(label, typed.map(|&var| names.name(var).into()).collect()));
        }
        groups.extend(group("absento", self.simplify_absents(&absents, &mut names)));
        groups.extend(self.describe_pending(&constrained, &mut names));
        (term, groups)
    }

    /// The relevant constraints. An absence from a variable that can only be an atom is just a disequality.
    fn gather(&mut self, constrained: &[Word], names: &Names) -> (Vec<Differ>, Vec<Absent>) {
        let (mut differs, mut absents) = (Vec::new(), Vec::new());
        for &var in constrained {
            let constraints = self.constraints(var);
            let mut sides: Vec<[Word; 2]> = self.heap.items(constraints.differ).map(|d| self.heap.split(d)).collect();
            for part in self.absences(var).collect::<Vec<_>>() {
                if constraints.kind.is_none() {
                    absents.extend(names.relevant(self, part).map(|shown| Absent { part, var, shown }));
                } else if part.is_atom() {
                    sides.push([var, part]);
                }
            }
            differs.extend(sides.into_iter().filter_map(|[left, right]| self.normalize(left, right, names)));
        }
        (differs, absents)
    }

    /// The disequality as it stands now, unless it is irrelevant or already sure to hold.
    fn normalize(&mut self, left: Word, right: Word, names: &Names) -> Option<Differ> {
        if !self.trial(left, right) || self.added.iter().any(|&(var, term)| self.types_clash(var, term)) {
            return None;
        }
        let added = self.added.clone();
        let binding = |(var, term)| {
            let (var, term) = (names.relevant(self, var)?, names.relevant(self, term)?);
            let swapped = term.is_var() && term.printing_order(&var).is_lt();
            Some(Term::from(if swapped { vec![term, var] } else { vec![var, term] }))
        };
        let bindings = added.into_iter().map(binding).collect::<Option<_>>()?;
        Some(Differ { sides: self.added_sides(), bindings })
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

    fn simplify_differs(&mut self, mut differs: Vec<Differ>, absents: &[Absent]) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        differs.reverse();
        differs.retain(|differ| seen.insert(differ.bindings.clone()));
        differs.reverse();
        differs.retain(|differ| !self.breaks_with(differ, absents.iter().map(|absent| [absent.part, absent.var])));
        let sides: Vec<[Word; 2]> = differs.iter().map(|differ| self.heap.split(differ.sides)).collect();
        let kept = unsubsumed(differs.len(), |index, others| {
            // Only its own copy could subsume a single binding.
            differs[index].bindings.len() > 1 && self.breaks_with(&differs[index], others.map(|other| sides[other]))
        });
        kept.map(|index| sorted(differs[index].bindings.clone()).into()).collect()
    }

    /// Whether breaking the disequality would make the two sides of one of `others` equal too.
    fn breaks_with(&mut self, differ: &Differ, mut others: impl Iterator<Item = [Word; 2]>) -> bool {
        let [vars, terms] = self.heap.split(differ.sides);
        self.supposing(|store| store.assume(vars, terms) && others.any(|[left, right]| store.identical(left, right)))
    }

    fn simplify_absents(&mut self, absents: &[Absent], names: &mut Names) -> Vec<Term> {
        let mut shown = Vec::new();
        for on_one_var in absents.chunk_by(|one, other| one.var == other.var) {
            let var = names.name(on_one_var[0].var);
            // The occurs check already keeps a term that holds the variable out of it.
            let parts = on_one_var.iter().map(|absent| &absent.shown).filter(|part| part.vars().all(|v| v != var));
            let parts = Vec::from_iter(parts.collect::<FxHashSet<_>>());
            let kept = unsubsumed(parts.len(), |index, others| {
                parts[index].run().is_some()
                    && others.map(|other| parts[other]).any(|other| parts[index].contains(other))
            });
            shown.extend(kept.map(|index| Term::from(vec![parts[index].clone(), var.into()])));
        }
        shown
    }

    fn describe_pending(&mut self, constrained: &[Word], names: &mut Names) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let records = constrained.iter().rev().flat_map(|&var| self.heap.items(self.constraints(var).pending));
        let records: Vec<Word> = records.filter(|&record| seen.insert(record)).collect();
        let descriptions: Vec<Word> =
            records.into_iter().flat_map(|record| (self.watcher(record).describe)(self, record)).collect();
        let mut shown = sorted(descriptions.into_iter().map(|word| self.export(word, |var| names.name(var))).collect());
        shown.dedup();
        shown
    }
}

/// Goes through `0..count`, dropping each that is subsumed by others that have not been dropped.
fn unsubsumed(
    count: usize,
    mut subsumed: impl FnMut(usize, &mut dyn Iterator<Item = usize>) -> bool,
) -> impl Iterator<Item = usize> + 'static {
    let mut kept = Vec::new();
    for index in 0..count {
        if !subsumed(index, &mut (index + 1..count).chain(kept.iter().copied())) {
            kept.push(index);
        }
    }
    kept.into_iter()
}

fn group(label: &str, members: Vec<Term>) -> Option<Term> {
    (!members.is_empty()).then(|| [sym(label)].into_iter().chain(sorted(members)).collect())
}

fn sorted(mut terms: Vec<Term>) -> Vec<Term> {
    terms.sort_by(Term::printing_order);
    terms
}
