//! The constraints that go with a tabled answer, and how another branch takes them on.
//!
//! An answer keeps those that bear on its variables, perhaps through hidden variables that a watcher is on. Any other
//! hidden variable can always meet its constraints. Two residues are the same if they print alike and their watchers
//! have the same identities, so going round a cycle that repeats a constraint gives no new answer.

use kanren_automata_core::collections::{CollectVec, Map, Numbering, PushAll, sort_by_key, sort_distinct};

use super::{Constraints, Freezer, Frozen, Store};
use crate::engine::heap::{Kind, Tag, Word};
use crate::goal::Test;
use crate::term::{Term, Var};

/// What a residue is taken to cost for each constraint, besides its frozen terms.
const CONSTRAINT_BYTES: usize = 512;

/// A residue is a frozen list of constraints. Each is a list: the number of a test and its two sides, or the atom of a
/// watcher, its term and the variables that it is on.
#[derive(Default)]
pub(crate) struct Residues {
    known: Map<Likeness, Word>,
    bytes: usize,
}

#[derive(PartialEq, Eq, Hash)]
struct Likeness {
    /// How many of the variables are the answer's own.
    visible: usize,
    printed: Vec<Term>,
    /// What each watch says of itself, and its identity. Both lists are sorted, and have no repeats.
    watches: Vec<(Vec<Term>, Vec<u8>)>,
}

struct Constraint {
    rule: Rule,
    vars: Vec<Word>,
}

enum Rule {
    Test(Test, Word, Word),
    Watch { record: Word, watched: Vec<Word> },
}

impl Residues {
    /// The residue of the variables that the freezer has met, or `()` if they are free. `agenda` must lead to the
    /// constraints that those do not.
    #[inline]
    pub(crate) fn freeze(&mut self, freezer: &mut Freezer, agenda: Word) -> Word {
        let is_free = agenda == Word::NIL && freezer.vars().iter().all(|&var| freezer.store.cell(var) == Word::UNBOUND);
        if is_free || freezer.vars().is_empty() { Word::NIL } else { self.freeze_constraints(freezer, agenda) }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    fn freeze_constraints(&mut self, freezer: &mut Freezer, agenda: Word) -> Word {
        let visible = freezer.vars().to_vec();
        let agenda = freezer.store.vars_in(agenda);
        let constraints = freezer.store.constraints_from([&visible[..], &agenda].concat());
        let constraints = bearing_on(&visible, constraints);
        for constraint in &constraints {
            for &var in &constraint.vars {
                freezer.freeze(var);
            }
        }
        let likeness = likeness(freezer, visible.len(), &constraints);
        if likeness.printed.is_empty() && likeness.watches.is_empty() {
            return Word::NIL;
        }
        *self.known.get_or_insert_with(likeness, || {
            self.bytes += CONSTRAINT_BYTES * constraints.len();
            freeze_each(freezer, constraints)
        })
    }

    /// Puts a residue on the running branch's variables from `base` on, which must be new.
    pub(crate) fn impose(frozen: &Frozen, store: &mut Store, residue: Word, base: u32) -> bool {
        frozen.items(residue).all(|constraint| {
            match frozen.items(constraint).map(|part| frozen.thaw(store, part, base)).collect_vec()[..] {
                [test, left, right] if test.tag() == Tag::Int => {
                    store.test(Test::ALL[test.payload() as usize], left, right)
                }
                [watcher, term, ref watched @ ..] => {
                    let record = store.heap.record(Kind::Data, [watcher, term]);
                    for &var in watched {
                        let constraints = store.constraints(var);
                        let pending = store.heap.pair(record, constraints.pending);
                        store.constrain(var, Constraints { pending, ..constraints });
                    }
                    true
                }
                _ => unreachable!("a constraint has at least two parts"),
            }
        })
    }
}

impl Store {
    /// The constraints on some unbound variables, and on all that those name.
    fn constraints_from(&mut self, mut pending: Vec<Word>) -> Vec<Constraint> {
        let (mut found, mut seen, mut watches) = (Vec::<Constraint>::new(), Numbering::default(), Map::default());
        pending.reverse();
        while let Some(var) = pending.pop() {
            if !seen.insert(var) {
                continue;
            }
            let (Constraints { kind, differ, pending: records, .. }, first) = (self.constraints(var), found.len());
            let mut tests = kind.map_or(Vec::new(), |kind| vec![(Test::Is(kind), var, Word::NIL)]);
            tests.push_all(self.absences(var).map(|part| (Test::Absent, part, var)));
            for [left, right] in self.heap.items(differ).map(|sides| self.heap.split(sides)).collect_vec() {
                if self.trial(left, right) {
                    let sides = self.added_sides();
                    let [vars, terms] = self.heap.split(sides);
                    tests.push((Test::Differ, vars, terms));
                }
            }
            for (test, left, right) in tests {
                let mut vars = self.vars_in(left);
                vars.append(&mut self.vars_in(right));
                found.push(Constraint { rule: Rule::Test(test, left, right), vars });
            }
            for record in self.heap.items(records).collect_vec().into_iter().rev() {
                let place = *watches.get_or_insert_with(record, || {
                    let vars = self.vars_in(self.heap.field(record, 1));
                    found.push(Constraint { rule: Rule::Watch { record, watched: Vec::new() }, vars });
                    found.len() - 1
                });
                if let Constraint { rule: Rule::Watch { watched, .. }, vars } = &mut found[place] {
                    watched.push(var);
                    vars.push(var);
                }
            }
            for constraint in &found[first..] {
                pending.extend_from_slice(&constraint.vars);
            }
        }
        found
    }
}

/// The constraints that the visible variables lead to, in that order, without those that a hidden variable can meet.
fn bearing_on(visible: &[Word], constraints: Vec<Constraint>) -> Vec<Constraint> {
    let mut tied = visible.to_vec();
    for constraint in &constraints {
        if let Rule::Watch { .. } = constraint.rule {
            tied.extend_from_slice(&constraint.vars);
        }
    }
    let mut tied: Numbering<Word> = tied.iter().copied().collect();
    // For each tied variable, the places of the constraints that name it.
    let mut places = vec![Vec::new(); tied.len()];
    for (place, Constraint { vars, .. }) in constraints.iter().enumerate() {
        for number in vars.iter().map(|var| tied.find(var)).try_collect_vec().unwrap_or_default() {
            places[number].push(place);
        }
    }
    let (mut left, mut kept) = (constraints.into_iter().map(Some).collect_vec(), Vec::new());
    let mut pending = visible.iter().rev().copied().collect_vec();
    while let Some(var) = pending.pop() {
        for place in std::mem::take(&mut places[tied.number(var)]) {
            if let Some(constraint) = left[place].take() {
                pending.extend_from_slice(&constraint.vars);
                kept.push(constraint);
            }
        }
    }
    kept
}

/// The freezer has met all of the constraints' variables.
fn likeness(freezer: &mut Freezer, visible: usize, constraints: &[Constraint]) -> Likeness {
    let (vars, mut watches) = (Numbering::from_iter(freezer.vars().iter().copied()), Vec::new());
    let mut name = |var| Var::numbered(vars.find(&var).map_or(u32::MAX, |number| number as u32));
    let store = &mut *freezer.store;
    for constraint in constraints {
        if let Rule::Watch { record, .. } = constraint.rule {
            let said = store.watcher(record).describe(store, record);
            let mut said = said.iter().map(|&term| store.export(term, &mut name)).collect_vec();
            sort_distinct(&mut said);
            watches.push((said, store.watcher(record).identity(store, record)));
        }
    }
    sort_distinct(&mut watches);
    Likeness { visible, printed: store.reify(vars.keys()).1, watches }
}

/// The tests come first, so that they wake no watcher.
fn freeze_each(freezer: &mut Freezer, mut constraints: Vec<Constraint>) -> Word {
    sort_by_key(&mut constraints, |constraint| matches!(constraint.rule, Rule::Watch { .. }));
    let (mut frozen, mut seen) = (Vec::new(), Numbering::default());
    for Constraint { rule, .. } in constraints {
        let (parts, identity) = match rule {
            Rule::Test(test, left, right) => (vec![Word::count(test.number()), left, right], vec![test.number() as u8]),
            Rule::Watch { record, watched } => {
                let identity = freezer.store.watcher(record).identity(freezer.store, record);
                ([&freezer.store.heap.fields::<2>(record)[..], &watched].concat(), identity)
            }
        };
        let parts = parts.iter().map(|&part| freezer.freeze(part)).collect_vec();
        if seen.insert((parts[0].tag() == Tag::Int, identity, parts[1..].to_vec())) {
            frozen.push(freezer.frozen.list(&parts));
        }
    }
    freezer.frozen.list(&frozen)
}
