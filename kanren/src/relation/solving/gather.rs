//! All the constraints that bear on some variables, or that the branch has yet to prove.

use std::sync::Arc;

use kanren_solver::{Aim, Constraint, Cost, Equation, Incumbent, List, Problem, Unknown};
use rustc_hash::{FxHashMap, FxHashSet};

use super::best::Improving;
use super::draft::{Draft, Letters, Variables};
use super::rule::Rule;
use crate::engine::extend::{Branch, Watch, Word};
use crate::relation::joined::Pending;
use crate::term::Type;

#[derive(Default)]
pub(super) struct Gathered {
    /// They share no variable. The last has the named ones, if there are any.
    pub(super) problems: Vec<Problem>,
    pub(super) named: Vec<Word>,
    /// What must stay on the agenda: the variables with a constraint that its other variables do not lead to.
    pub(super) agenda: Vec<Word>,
    pub(super) letters: Letters,
    /// The constraints, and the elements of their lists.
    pub(super) size: usize,
}

/// Constraints that are connected.
#[derive(Default)]
struct Group {
    variables: Variables,
    constraints: Vec<Posted>,
    /// The bindings that must not all come about.
    disequalities: Vec<Vec<(Word, Word)>>,
    /// A variable, and what must not occur in it.
    absences: Vec<(Word, Word)>,
}

/// What a watch stands for.
enum Posted {
    Joined(Pending),
    Rule(Arc<Rule>, Vec<Word>),
    Improving(Objective),
}

/// A cost, and the best so far.
pub(super) type Objective = (Word, Arc<Incumbent>);

#[derive(Default)]
struct Walk {
    /// The group of each variable that has been reached.
    groups: FxHashMap<Word, usize>,
    watches: FxHashSet<Watch>,
    /// The rules that have been met, each as its address and its arguments. One may have several watches.
    rules: FxHashSet<(usize, Word)>,
    pending: Vec<Word>,
    agenda: Vec<Word>,
    /// Whether a group has led into an earlier one.
    is_tangled: bool,
}

/// Returns `None` if the constraints are seen never to hold. A variable that nothing watches can be anything, so it
/// is not named, and the disequalities that it is in are sure to hold.
pub(super) fn gather(branch: &mut Branch, named: Word, objective: Option<Objective>) -> Option<Gathered> {
    let mut seen = FxHashSet::default();
    let mut watched = |branch: &mut Branch, mut vars: Vec<Word>| {
        vars.retain(|&var| branch.walk(var) == var && branch.watches(var).next().is_some() && seen.insert(var));
        vars
    };
    let (named, agenda) = (branch.vars_in(named), branch.agenda().collect());
    let (named, agenda) = (watched(branch, named), watched(branch, agenda));
    let (mut walk, mut groups) = (Walk::default(), Vec::new());
    groups.push(walk.group(branch, &named, 0)?);
    for seed in agenda.chunks(1) {
        if !walk.groups.contains_key(&seed[0]) {
            groups.push(walk.group(branch, seed, groups.len())?);
        }
    }
    if walk.is_tangled {
        walk = Walk::default();
        groups = vec![walk.group(branch, &[&named[..], &agenda].concat(), 0)?];
    }
    let mut gathered = Gathered { agenda: walk.agenda, ..Gathered::default() };
    let mut wanted = groups.remove(0);
    for group in groups.into_iter().rev() {
        gathered.add(branch, group, &[])?;
    }
    let is_optimizing = objective.is_some();
    wanted.constraints.extend(objective.map(Posted::Improving));
    if !wanted.constraints.is_empty() {
        gathered.add(branch, wanted, &named)?.aim = if is_optimizing { Aim::Best } else { Aim::Every };
    }
    Some(gathered)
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
            let known = group.variables.found.len();
            let watches = Vec::from_iter(branch.watches(var).filter(|&watch| self.watches.insert(watch)));
            for watch in watches.into_iter().rev() {
                if let Some(posted) = self.posted(branch, watch) {
                    posted.scan(branch, &mut group.variables)?;
                    group.constraints.push(posted);
                }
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

    /// Returns `None` for a rule that has been met.
    fn posted(&mut self, branch: &mut Branch, watch: Watch) -> Option<Posted> {
        if let Some(rule) = branch.propagator::<Rule>(watch) {
            let [arguments, _] = branch.split(branch.term_of(watch));
            let is_new = self.rules.insert((Arc::as_ptr(&rule).addr(), arguments));
            return is_new.then(|| Posted::Rule(rule, branch.items(arguments).collect()));
        }
        let improving =
            || Some(Posted::Improving((branch.term_of(watch), branch.propagator::<Improving>(watch)?.0.clone())));
        Pending::load(branch, watch).map(Posted::Joined).or_else(improving)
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

impl Posted {
    fn scan(&self, branch: &mut Branch, variables: &mut Variables) -> Option<()> {
        match self {
            Posted::Joined(pending) => variables.scan(branch, pending.rest),
            Posted::Rule(rule, arguments) => {
                (0..arguments.len()).try_for_each(|place| rule.scan_argument(branch, arguments, place, variables))
            }
            // Whether a bare variable is an integer or a numeral is for the other constraints to say.
            Posted::Improving((cost, _)) => match branch.walk(*cost) {
                cost if cost.is_pair() => variables.scan(branch, cost),
                cost if branch.type_of(cost) == Some(Type::Number) => variables.scan_element(cost),
                _ => Some(()),
            },
        }
    }

    fn state(self, branch: &mut Branch, draft: &mut Draft) -> Option<()> {
        match self {
            Posted::Rule(rule, arguments) => rule.state(branch, &arguments, draft)?,
            Posted::Joined(Pending { start, rest, .. }) => {
                let list = draft.list(branch, rest)?;
                if let (true, [], Some(tail)) = (start.nonempty, &list.elements[..], list.tail) {
                    draft.problem.constraints.push(Constraint::Differ(vec![Equation::Tail(tail, List::default())]));
                }
                draft.add_table(branch, &start.of.automaton, start.state, vec![list]);
            }
            Posted::Improving((cost, incumbent)) => {
                let is_unsettled = branch.walk(cost).is_var() && draft.unknown(branch.walk(cost)).is_none();
                if !is_unsettled {
                    let numeral = draft.list(branch, cost).map(Cost::Numeral);
                    let cost = numeral.or_else(|| draft.element(branch, cost).map(Cost::Integer))?;
                    draft.problem.constraints.push(Constraint::Improves(cost, incumbent));
                }
            }
        }
        Some(())
    }
}

impl Gathered {
    fn add(&mut self, branch: &mut Branch, group: Group, named: &[Word]) -> Option<&mut Problem> {
        self.size += group.constraints.len() + group.disequalities.len() + group.variables.length;
        let mut draft = Draft::new(group.variables, &mut self.letters);
        group.constraints.into_iter().try_for_each(|posted| posted.state(branch, &mut draft))?;
        for bindings in group.disequalities {
            let equation = |(var, term)| match draft.unknown(var)? {
                Unknown::Cell(cell) => Some(Equation::Cell(cell, draft.element(branch, term)?)),
                Unknown::Tail(tail) => Some(Equation::Tail(tail, draft.list(branch, term)?)),
            };
            // If one can never hold, they never all do.
            let equations: Option<Vec<Equation>> = bindings.into_iter().map(equation).collect();
            draft.problem.constraints.extend(equations.map(Constraint::Differ));
        }
        for (var, part) in group.absences {
            let Some(unknown) = draft.unknown(var) else { continue };
            let constraint = match (unknown, draft.element(branch, part)) {
                (Unknown::Tail(_), _) if part == Word::NIL => return None,
                (Unknown::Cell(cell), element) => element.map(|it| Constraint::Differ(vec![Equation::Cell(cell, it)])),
                (Unknown::Tail(tail), Some(element)) => Some(Constraint::Lacks(tail, element)),
                (Unknown::Tail(tail), None) => {
                    draft.list(branch, part).map(|list| Constraint::EndsOtherwise(tail, list))
                }
            };
            draft.problem.constraints.extend(constraint);
        }
        self.named.extend(named.iter().filter(|&&var| draft.unknown(var).is_some()));
        self.problems.push(draft.finish(branch, named));
        self.problems.last_mut()
    }
}
