//! The way `deferred`, for a machine of one parameter. Constraints on one list are joined into their product, so that
//! a clash fails at once and `label` lists just the answers. Any other deferred relation is left to the solver.

mod product;

use std::sync::Arc;

use kanren_automata::StateId;
use kanren_automata_core::collections::{CollectVec, sort_distinct};

use super::ascending::{self, Ascending};
use super::automaton::{Automaton, Reading, ZERO};
use super::pattern::Pattern;
use super::pending::Pending;
use crate::engine::extend::{Branch, Call, Next, Progress, Propagator, Watch, Word};
use crate::sym;

/// Constrains `argument`, of which `rest` remains to be read from `state`.
pub(super) fn post(
    branch: &mut Branch,
    name: &str,
    automaton: &Arc<Automaton>,
    argument: Word,
    state: StateId,
    rest: Word,
) -> bool {
    let name = branch.atom(&sym(name));
    let call = branch.list([name, argument].iter().copied(), Word::NIL);
    let calls = branch.pair(call, Word::NIL);
    Pending { automaton: automaton.clone(), state, nonempty: false, rest, calls }.settle(branch, Vec::new())
}

/// Lists the values of one of the constraints on a variable, unless it has one of another kind. Those that are not
/// joined to that one check its values, and a finite one lets that end. They also name characters for it.
pub(super) fn list(call: &mut Call, var: Word) -> Option<Next> {
    let branch = &mut call.branch();
    let candidates = branch.watches(var).map(|watch| Pending::load(branch, watch)).try_collect_vec()?;
    let is_finite =
        |pending: &&Pending| candidates.len() > 1 && pending.automaton.machine.starting_at(pending.state).is_finite();
    let chosen = candidates.iter().find(is_finite).or(candidates.first())?;
    let mut neighbours = Vec::new();
    if chosen.automaton.reads_unlisted() {
        for var in branch.vars_in(chosen.rest) {
            for (_, other) in Pending::on(branch, var) {
                neighbours.push(other.automaton);
            }
        }
    }
    Some(match product::with_characters_of(chosen, &neighbours) {
        Some(named) => ascending::run(call, &named, StateId::new(0), &[chosen.rest]),
        None => ascending::run(call, &chosen.automaton, chosen.state, &[chosen.rest]),
    })
}

impl Propagator for Automaton {
    fn wake(self: Arc<Self>, branch: &mut Branch, watch: Watch) -> bool {
        Pending::load(branch, watch).is_none_or(|pending| pending.settle(branch, vec![watch]))
    }

    fn describe(&self, branch: &mut Branch, watch: Watch) -> Vec<Word> {
        Pending::load(branch, watch).map_or(Vec::new(), |pending| branch.items(pending.calls).collect_vec())
    }

    fn identity(&self, branch: &mut Branch, watch: Watch) -> Vec<u8> {
        let language = |pending: Pending| self.machine.starting_at(pending.state).encode();
        Pending::load(branch, watch).map_or(Vec::new(), language)
    }
}

impl Pending {
    /// Reads what has become known, joins other constraints on the same list, and watches what is still unknown, in
    /// place of the `replaced` records. Returns whether the constraint can still hold.
    fn settle(mut self, branch: &mut Branch, mut replaced: Vec<Watch>) -> bool {
        let [call, _] = branch.split(self.calls);
        branch.expect_in(call, self.automaton.wanted());
        if let Some(verdict) = self.read(branch) {
            return verdict;
        }
        let mut watched = branch.vars_in(self.rest);
        sort_distinct(&mut watched);
        for (record, other) in watched.first().map_or(Vec::new(), |&var| Pending::on(branch, var)) {
            if !replaced.contains(&record)
                && branch.unifier(self.rest, other.rest).is_some_and(<[_]>::is_empty)
                && let Some(product) = product::of(&self, &other)
            {
                let Some(state) = product.machine.start() else { return false };
                (self.automaton, self.state, self.nonempty) = (product, state, self.nonempty || other.nonempty);
                let known = branch.items(self.calls).collect_vec();
                let more = branch.items(other.calls).filter(|call| !known.contains(call)).collect_vec();
                self.calls = branch.list(more.iter().copied(), self.calls);
                replaced.push(record);
            }
        }
        if !self.may_hold(branch) {
            return false;
        }
        let watch = self.store(branch);
        for var in watched {
            branch.attach(var, watch, &replaced);
        }
        true
    }

    /// Advances over the known elements, and returns the verdict if they settle it.
    fn read(&mut self, branch: &mut Branch) -> Option<bool> {
        let Pending { automaton, state, nonempty, .. } = self;
        self.rest = branch.walk(self.rest);
        if *nonempty && self.rest == Word::NIL {
            return Some(false);
        }
        *nonempty &= self.rest.is_var();
        match automaton.read(branch, *state, &[self.rest]) {
            Reading::Decided(verdict) => return Some(verdict),
            Reading::Reached(reached, [rest, ..]) => (*state, self.rest) = (reached, rest),
        }
        if automaton.is_numeric() && self.rest.is_pair() {
            let [head, tail] = branch.split(self.rest);
            if head == Word::ZERO {
                let Some(next) = automaton.machine.next(*state, ZERO) else { return Some(false) };
                (*state, *nonempty, self.rest) = (next, true, tail);
            }
        }
        None
    }

    /// Looks for one value, with an effort in proportion to the list's length.
    fn may_hold(&self, branch: &mut Branch) -> bool {
        let Pending { automaton, state, nonempty, .. } = self;
        let Some(pattern) = Pattern::read(branch, automaton, &[self.rest]) else { return false };
        if self.rest.is_var() {
            return !nonempty || automaton.machine.goes_on(*state);
        }
        let effort = 16 + pattern.width() / 16;
        let mut values = Ascending::new(branch, automaton, *state, pattern, automaton.radix());
        for _ in 0..effort {
            match values.search() {
                Progress::Working => {}
                outcome => return !matches!(outcome, Progress::Done),
            }
        }
        true
    }
}
