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

/// The terms that do not occur in each variable.
type Absents = FxHashMap<Word, Vec<Absent>>;

struct Absent {
    part: Word,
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
        let mut groups = Vec::from_iter(group("=/=", self.simplify_differs(differs, &absents, &names)));
        for (kind, label) in Type::ALL.into_iter().zip(["num", "str", "sym"]) {
            let typed = constrained.iter().filter(|&&var| self.constraints(var).kind == Some(kind));
            groups.extend(group(label, typed.map(|&var| names.name(var).into()).collect()));
        }
        groups.extend(group("absento", simplify_absents(absents, &mut names)));
        groups.extend(self.describe_pending(&constrained, &mut names));
        (term, groups)
    }

    /// The relevant constraints. An absence from a variable that can only be an atom is just a disequality.
    fn gather(&mut self, constrained: &[Word], names: &Names) -> (Vec<[Word; 2]>, Absents) {
        let (mut differs, mut absents, mut parts) = (Vec::new(), Absents::default(), Vec::new());
        for &var in constrained {
            let constraints = self.constraints(var);
            differs.extend(self.heap.items(constraints.differ).map(|sides| self.heap.split(sides)));
            if constraints.kind.is_some() {
                differs.extend(self.absences(var).filter(|part| part.is_atom()).map(|part| [var, part]));
                continue;
            }
            parts.extend(self.absences(var));
            if !parts.is_empty() {
                let absent = |part| Some(Absent { part, shown: names.relevant(self, part)? });
                absents.insert(var, parts.drain(..).filter_map(absent).collect());
            }
        }
        (differs, absents)
    }

    /// The disequality as it stands now, unless it is irrelevant, already sure to hold, or implied by an absence.
    fn normalize(&mut self, [left, right]: [Word; 2], absents: &Absents, names: &Names) -> Option<Differ> {
        let is_known = |word: Word| !word.is_var() || names.numbers.contains_key(&word);
        if !self.trial(left, right)
            || self.added.iter().any(|&(var, term)| !is_known(var) || !is_known(term) || self.types_clash(var, term))
        {
            return None;
        }
        let added = self.added.clone();
        let sides = self.added_sides();
        // Only a variable that the disequality names can become equal to what is absent from it.
        let named = added.iter().flat_map(|&(var, term)| [var, term]);
        let mut near = named.filter_map(|var| absents.get_key_value(&var)).peekable();
        if near.peek().is_some()
            && self.breaks_with(
                sides,
                near.flat_map(|(&var, absents)| absents.iter().map(move |absent| [absent.part, var])),
            )
        {
            return None;
        }
        let binding = |(var, term)| {
            let (var, term) = (names.relevant(self, var)?, names.relevant(self, term)?);
            let swapped = term.is_var() && term.printing_order(&var).is_lt();
            Some(Term::list(if swapped { vec![term, var] } else { vec![var, term] }, Term::NIL))
        };
        Some(Differ { sides, bindings: added.into_iter().map(binding).collect::<Option<_>>()? })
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

    fn simplify_differs(&mut self, differs: Vec<[Word; 2]>, absents: &Absents, names: &Names) -> Vec<Term> {
        // Of two that subsume each other the later stays.
        let mut seen = FxHashSet::with_capacity_and_hasher(differs.len(), Default::default());
        let distinct = differs.into_iter().rev().filter(|&sides| seen.insert(sides));
        let mut differs: Vec<Differ> = distinct.filter_map(|sides| self.normalize(sides, absents, names)).collect();
        differs.reverse();
        let sides: Vec<[Word; 2]> = differs.iter().map(|differ| self.heap.split(differ.sides)).collect();
        let kept = unsubsumed(differs.len(), |index, others| {
            // Only its own copy could subsume a single binding.
            differs[index].bindings.len() > 1
                && self.breaks_with(differs[index].sides, others.map(|other| sides[other]))
        });
        kept.map(|index| Term::list(sorted(std::mem::take(&mut differs[index].bindings)), Term::NIL)).collect()
    }

    /// Whether breaking the disequality with these `sides` would make the two sides of one of `others` equal too.
    fn breaks_with(&mut self, sides: Word, mut others: impl Iterator<Item = [Word; 2]>) -> bool {
        let [vars, terms] = self.heap.split(sides);
        self.supposing(|store| store.assume(vars, terms) && others.any(|[left, right]| store.identical(left, right)))
    }

    fn describe_pending(&mut self, constrained: &[Word], names: &mut Names) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let records = constrained.iter().rev().flat_map(|&var| self.heap.items(self.constraints(var).pending));
        let records: Vec<Word> = records.filter(|&record| seen.insert(record)).collect();
        let descriptions: Vec<Word> =
            records.into_iter().flat_map(|record| (self.watcher(record).describe)(self, record)).collect();
        sorted(descriptions.into_iter().map(|word| self.export(word, |var| names.name(var))).collect())
    }
}

fn simplify_absents(absents: Absents, names: &mut Names) -> Vec<Term> {
    let mut shown = Vec::new();
    for (var, absents) in absents {
        let var = names.name(var);
        // The occurs check already keeps a term that holds the variable out of it.
        let parts = absents.into_iter().map(|absent| absent.shown);
        let parts = Vec::from_iter(parts.filter(|part| part.is_ground() || part.vars().all(|other| other != var)));
        let kept = unsubsumed(parts.len(), |index, others| {
            parts[index].run().is_some() && others.map(|other| &parts[other]).any(|other| parts[index].contains(other))
        });
        shown.extend(kept.map(|index| Term::list(vec![parts[index].clone(), var.into()], Term::NIL)));
    }
    shown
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

/// In the order in which they print, each once.
fn sorted(mut terms: Vec<Term>) -> Vec<Term> {
    terms.sort_unstable_by(Term::printing_order);
    terms.dedup();
    terms
}
