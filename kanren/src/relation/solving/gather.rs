//! All the constraints that bear on some variables, or that the branch has yet to prove.
//!
//! A *group* is some constraints that shared variables connect. Each group becomes a problem of its own.

use std::sync::Arc;

use kanren_automata::partial::Unknown;
use kanren_automata_core::collections::{CollectVec, Numbering};
use kanren_solver::{Aim, Constraint, Equation, List, Problem};

use super::cost::Objective;
use super::draft::Draft;
use super::letters::LetterAtoms;
use super::rule::Rule;
use crate::engine::extend::{Branch, Watch, Word};
use crate::relation::pending::Pending;

pub(super) struct Gathered {
    /// They share no variable. The last has the named ones, if there are any.
    pub(super) problems: Vec<Problem>,
    pub(super) named: Vec<Word>,
    /// What must stay on the agenda: the variables with a constraint that its other variables do not lead to.
    pub(super) agenda: Vec<Word>,
    pub(super) letters: LetterAtoms,
    /// The constraints, and the elements of their lists.
    pub(super) size: usize,
}

/// The constraints of a group that are stated last, when the others have said which variables are cells and which
/// tails.
#[derive(Default)]
struct Postponed {
    objectives: Vec<Objective>,
    /// The bindings that must not all come about.
    disequalities: Vec<Vec<(Word, Word)>>,
    /// A variable, and what must not occur in it.
    absences: Vec<(Word, Word)>,
}

#[derive(Default)]
struct Walk {
    /// The variables that have been reached. Those before the number `earlier` are in earlier groups.
    reached: Numbering<Word>,
    earlier: usize,
    /// Those that are yet to be visited.
    pending: Vec<Word>,
    watches: Numbering<Watch>,
    /// The rules that have been met, each as its address and its arguments. One may have several watches.
    rules: Numbering<(usize, Word)>,
    /// Whether a group has led into an earlier one.
    is_tangled: bool,
    /// For the group in hand.
    draft: Draft,
    postponed: Postponed,
    problems: Vec<Problem>,
    agenda: Vec<Word>,
    size: usize,
}

/// Returns `None` if the constraints are seen never to hold. A variable that nothing watches can be anything, so it
/// is not named, and the disequalities that it is in are sure to hold.
pub(super) fn gather(branch: &mut Branch, named: Word, objective: Option<Objective>) -> Option<Gathered> {
    let (mut seeds, named, agenda) = (Numbering::default(), branch.vars_in(named), branch.agenda().collect_vec());
    let mut add_seeds = |vars: &[Word]| {
        for &var in vars {
            if branch.walk(var) == var && is_watched(branch, var) {
                seeds.insert(var);
            }
        }
        seeds.len()
    };
    let named_count = add_seeds(&named);
    add_seeds(&agenda);
    let (named, agenda) = seeds.keys().split_at(named_count);

    let mut walk = Walk::default();
    let mut wanted = walk.wanted_group(branch, named, named, &objective)?;
    for &seed in agenda {
        if !walk.reached.contains(&seed) {
            walk.group(branch, &[seed])?;
            walk.finish(branch, &[])?;
        }
    }
    if walk.is_tangled {
        walk = Walk::default();
        wanted = walk.wanted_group(branch, seeds.keys(), named, &objective)?;
    }
    walk.problems.reverse();
    Some(Gathered {
        problems: walk.problems,
        named: wanted,
        agenda: walk.agenda,
        letters: walk.draft.letters,
        size: walk.size,
    })
}

fn is_watched(branch: &Branch, var: Word) -> bool {
    branch.watches(var).next().is_some()
}

impl Walk {
    /// Makes the problem whose answers are wanted, if it has anything to ask. Returns the named variables that it has.
    fn wanted_group(
        &mut self,
        branch: &mut Branch,
        seeds: &[Word],
        named: &[Word],
        objective: &Option<Objective>,
    ) -> Option<Vec<Word>> {
        if seeds.is_empty() && objective.is_none() {
            return Some(Vec::new());
        }
        self.group(branch, seeds)?;
        let mut named = named.to_vec();
        named.retain(|&var| self.draft.variables.get(var).is_some());
        if let Some(objective) = objective {
            self.postponed.objectives.push(objective.clone());
        }
        self.finish(branch, &named)?;
        self.problems[0].aim = if objective.is_some() { Aim::Best } else { Aim::Every };
        Some(named)
    }

    /// Drafts all that some variables lead to.
    fn group(&mut self, branch: &mut Branch, seeds: &[Word]) -> Option<()> {
        self.earlier = self.reached.len();
        // One seed at a time, so that a chain is met in its order.
        for &seed in seeds {
            self.reach(seed);
            while let Some(var) = self.pending.pop() {
                let known = self.draft.variables.found().len();
                let mut watches = branch.watches(var).filter(|&watch| self.watches.insert(watch)).collect_vec();
                while let Some(watch) = watches.pop() {
                    self.add_watch(branch, watch)?;
                }
                for place in known..self.draft.variables.found().len() {
                    self.reach(self.draft.variables.found()[place]);
                }
                self.add_disequalities(branch, var);
                self.add_absences(branch, var);
            }
        }
        Some(())
    }

    fn add_watch(&mut self, branch: &mut Branch, watch: Watch) -> Option<()> {
        let draft = &mut self.draft;
        if let Some(rule) = branch.propagator::<Rule>(watch) {
            let [arguments, _] = branch.split(branch.term_of(watch));
            if !self.rules.insert((Arc::as_ptr(&rule).addr(), arguments)) {
                return Some(());
            }
            let arguments = branch.items(arguments).collect_vec();
            let lists = rule.read(branch, &arguments, draft)?.lists;
            rule.state(branch, lists, draft);
        } else if let Some(Pending { automaton, state, nonempty, rest, .. }) = Pending::load(branch, watch) {
            let list = draft.list(branch, rest)?;
            if let (true, [], Some(tail)) = (nonempty, &list.elements[..], list.tail) {
                draft.add(Constraint::Differ(vec![Equation::Tail(tail, List { elements: Vec::new(), tail: None })]));
            }
            draft.add_machine(branch, &automaton, state, vec![list]);
        } else if let Some(objective) = Objective::load(branch, watch) {
            objective.note_variables(branch, draft)?;
            self.postponed.objectives.push(objective);
        }
        self.size += 1;
        Some(())
    }

    fn add_disequalities(&mut self, branch: &mut Branch, var: Word) {
        for [left, right] in branch.disequalities(var).collect_vec() {
            let (left, right) = (branch.walk(left), branch.walk(right));
            if left.is_var() && right.is_var() {
                // It is on both, and is taken from the older.
                if self.link(branch, &[left, right]) && var == left.min(right) {
                    self.postponed.disequalities.push(vec![(left, right)]);
                }
            } else if let Some(bindings) = branch.unifier(left, right).map(<[_]>::to_vec) {
                let mut vars = Vec::new();
                for &(bound, term) in &bindings {
                    vars.push(bound);
                    vars.append(&mut branch.vars_in(term));
                }
                self.keep_unless(vars == [var], var);
                if self.link(branch, &vars) {
                    self.postponed.disequalities.push(bindings);
                }
            }
        }
    }

    fn add_absences(&mut self, branch: &mut Branch, var: Word) {
        for part in branch.absences(var).collect_vec() {
            let vars = branch.vars_in(part);
            self.keep_unless(vars.is_empty(), var);
            if self.link(branch, &vars) {
                self.postponed.absences.push((var, branch.walk(part)));
            }
        }
    }

    fn keep_unless(&mut self, is_its_own: bool, var: Word) {
        if !is_its_own && self.agenda.last() != Some(&var) {
            self.agenda.push(var);
        }
    }

    /// Brings the variables into the group if all are watched, and returns whether they are.
    fn link(&mut self, branch: &Branch, vars: &[Word]) -> bool {
        let all_watched = vars.iter().all(|&var| is_watched(branch, var));
        if all_watched {
            for &var in vars {
                self.reach(var);
            }
        }
        all_watched
    }

    fn reach(&mut self, var: Word) {
        let new = self.reached.len();
        match self.reached.number(var) {
            number if number == new => self.pending.push(var),
            number => self.is_tangled |= number < self.earlier,
        }
    }

    /// Makes the group in hand a problem.
    fn finish(&mut self, branch: &mut Branch, named: &[Word]) -> Option<()> {
        let (mut draft, postponed) = (std::mem::take(&mut self.draft), std::mem::take(&mut self.postponed));
        self.size += postponed.disequalities.len() + draft.variables.length;
        draft.variables.is_sealed = true;
        postponed.state(branch, &mut draft)?;
        self.problems.push(draft.finish(branch, named));
        self.draft = draft.next();
        Some(())
    }
}

impl Postponed {
    fn state(self, branch: &mut Branch, draft: &mut Draft) -> Option<()> {
        for objective in self.objectives {
            objective.state(branch, draft)?;
        }
        for bindings in &self.disequalities {
            let equation = |&(var, term): &(Word, Word)| match draft.variables.get(var)? {
                Unknown::Cell(cell) => Some(Equation::Cell(cell, draft.element(branch, term)?)),
                Unknown::Tail(tail) => Some(Equation::Tail(tail, draft.list(branch, term)?)),
            };
            // If one can never hold, they never all do.
            if let Some(equations) = bindings.iter().map(equation).try_collect_vec() {
                draft.add(Constraint::Differ(equations));
            }
        }
        for &(var, part) in &self.absences {
            match (draft.variables.get(var), draft.element(branch, part)) {
                (Some(Unknown::Tail(_)), _) if part == Word::NIL => return None,
                (Some(Unknown::Cell(cell)), Some(element)) => {
                    draft.add(Constraint::Differ(vec![Equation::Cell(cell, element)]))
                }
                (Some(Unknown::Tail(tail)), Some(element)) => draft.add(Constraint::Lacks(tail, element)),
                (Some(Unknown::Tail(tail)), None) if let Some(list) = draft.list(branch, part) => {
                    draft.add(Constraint::EndsOtherwise(tail, list))
                }
                _ => {}
            }
        }
        Some(())
    }
}
