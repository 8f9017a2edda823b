//! All the constraints that bear on some variables, or that the branch has yet to prove.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Letters, Variables};
use super::rule::Rule;
use crate::engine::extend::{Branch, Watch, Word};
use crate::relation::joined::Pending;
use crate::solver::{Constraint, Equation, List, Problem, Unknown};

#[derive(Default)]
pub(super) struct Gathered {
    /// They share no variable. The last has the named ones, if there are any.
    pub(super) problems: Vec<Problem>,
    pub(super) named: Vec<Word>,
    /// What must stay on the agenda: the variables with a constraint that its other variables do not lead to.
    pub(super) agenda: Vec<Word>,
    pub(super) letters: Letters,
}

/// Constraints that are connected.
#[derive(Default)]
struct Group {
    variables: Variables,
    watches: Vec<Watch>,
    /// The bindings that must not all come about.
    disequalities: Vec<Vec<(Word, Word)>>,
    /// A variable, and what must not occur in it.
    absences: Vec<(Word, Word)>,
}

#[derive(Default)]
struct Walk {
    /// The group of each variable that has been reached.
    groups: FxHashMap<Word, usize>,
    watches: FxHashSet<Watch>,
    pending: Vec<Word>,
    agenda: Vec<Word>,
    /// Whether a group has led into an earlier one.
    is_tangled: bool,
}

/// Returns `None` if the constraints are seen never to hold. A variable that nothing watches can be anything, so it
/// is not named, and the disequalities that it is in are sure to hold.
pub(super) fn gather(branch: &mut Branch, named: Word) -> Option<Gathered> {
    let mut seen = FxHashSet::default();
    let mut watched = |branch: &mut Branch, mut vars: Vec<Word>| {
        vars.retain(|&var| branch.walk(var) == var && branch.watches(var).next().is_some() && seen.insert(var));
        vars
    };
    let (named, agenda) = (branch.vars_in(named), branch.agenda().collect());
    let (named, agenda) = (watched(branch, named), watched(branch, agenda));
    let (mut walk, mut groups) = (Walk::default(), Vec::new());
    for seeds in [&named[..]].into_iter().chain(agenda.chunks(1)) {
        if seeds.first().is_some_and(|first| !walk.groups.contains_key(first)) {
            groups.push(walk.group(branch, seeds, groups.len())?);
        }
    }
    if walk.is_tangled {
        walk = Walk::default();
        groups = vec![walk.group(branch, &[&named[..], &agenda].concat(), 0)?];
    }
    let mut gathered = Gathered { agenda: walk.agenda, ..Gathered::default() };
    for (index, group) in groups.into_iter().enumerate().rev() {
        gathered.problems.push(group.problem(branch, if index == 0 { &named } else { &[] }, &mut gathered.letters)?);
    }
    Some(Gathered { named, ..gathered })
}

impl Walk {
    fn group(&mut self, branch: &mut Branch, seeds: &[Word], index: usize) -> Option<Group> {
        let mut group = Group::default();
        // One seed at a time, so that a chain is met in its order.
        let mut seeds = seeds.iter();
        loop {
            let Some(var) = self.pending.pop() else {
                let Some(&seed) = seeds.next() else { return Some(group) };
                self.reach(seed, index);
                continue;
            };
            let (first, known) = (group.watches.len(), group.variables.found.len());
            group.watches.extend(branch.watches(var).filter(|&watch| self.watches.insert(watch)));
            group.watches[first..].reverse();
            for &watch in &group.watches[first..] {
                arguments(branch, watch).into_iter().try_for_each(|list| group.variables.scan(branch, list))?;
            }
            group.variables.found[known..].iter().for_each(|&other| self.reach(other, index));
            for [left, right] in Vec::from_iter(branch.disequalities(var)) {
                let (left, right) = (branch.walk(left), branch.walk(right));
                if left.is_var() && right.is_var() {
                    // It is on both, and is taken from the older.
                    if self.link(branch, &[left, right], index) && var == left.min(right) {
                        group.disequalities.push(vec![(left, right)]);
                    }
                } else if let Some(bindings) = branch.unifier(left, right).map(<[_]>::to_vec) {
                    let vars = Vec::from_iter(
                        bindings.iter().flat_map(|&(bound, term)| [vec![bound], branch.vars_in(term)].concat()),
                    );
                    self.keep_unless(vars == [var], var);
                    group.disequalities.extend(self.link(branch, &vars, index).then_some(bindings));
                }
            }
            for part in Vec::from_iter(branch.absences(var)) {
                let vars = branch.vars_in(part);
                self.keep_unless(vars.is_empty(), var);
                group.absences.extend(self.link(branch, &vars, index).then_some((var, branch.walk(part))));
            }
        }
    }

    fn keep_unless(&mut self, is_its_own: bool, var: Word) {
        if !is_its_own && self.agenda.last() != Some(&var) {
            self.agenda.push(var);
        }
    }

    /// Brings the variables into the group if all are watched, and returns whether they are.
    fn link(&mut self, branch: &Branch, vars: &[Word], index: usize) -> bool {
        let all_watched = vars.iter().all(|&var| branch.watches(var).next().is_some());
        vars.iter().filter(|_| all_watched).for_each(|&var| self.reach(var, index));
        all_watched
    }

    fn reach(&mut self, var: Word, index: usize) {
        let group = self.groups.entry(var).or_insert_with(|| {
            self.pending.push(var);
            index
        });
        self.is_tangled |= *group != index;
    }
}

impl Group {
    fn problem(self, branch: &mut Branch, named: &[Word], letters: &mut Letters) -> Option<Problem> {
        let mut draft = Draft::new(self.variables, letters);
        for watch in self.watches {
            let arguments = arguments(branch, watch);
            let Some(Pending { start, .. }) = Pending::load(branch, watch) else {
                branch.propagator::<Rule>(watch)?.state(branch, &arguments, &mut draft)?;
                continue;
            };
            let list = draft.list(branch, arguments[0])?;
            if let (true, [], Some(tail)) = (start.nonempty, &list.elements[..], list.tail) {
                draft.problem.constraints.push(Constraint::Differ(vec![Equation::Tail(tail, List::default())]));
            }
            draft.add_table(branch, &start.of.automaton, start.state, vec![list]);
        }
        for bindings in self.disequalities {
            let equation = |(var, term)| match draft.unknown(var)? {
                Unknown::Cell(cell) => Some(Equation::Cell(cell, draft.element(branch.walk(term))?)),
                Unknown::Tail(tail) => Some(Equation::Tail(tail, draft.list(branch, term)?)),
            };
            // If one can never hold, they never all do.
            let equations: Option<Vec<Equation>> = bindings.into_iter().map(equation).collect();
            draft.problem.constraints.extend(equations.map(Constraint::Differ));
        }
        for (var, part) in self.absences {
            let constraint = match (draft.unknown(var)?, draft.element(part)) {
                (Unknown::Tail(_), _) if part == Word::NIL => return None,
                (Unknown::Cell(cell), element) => element.map(|it| Constraint::Differ(vec![Equation::Cell(cell, it)])),
                (Unknown::Tail(tail), Some(element)) => Some(Constraint::Lacks(tail, element)),
                (Unknown::Tail(tail), None) => {
                    draft.list(branch, part).map(|list| Constraint::EndsOtherwise(tail, list))
                }
            };
            draft.problem.constraints.extend(constraint);
        }
        Some(draft.finish(branch, named))
    }
}

fn arguments(branch: &Branch, watch: Watch) -> Vec<Word> {
    match Pending::load(branch, watch) {
        Some(pending) => vec![pending.rest],
        None => branch.items(branch.term_of(watch)).collect(),
    }
}
