//! The way `deferred`, for a table of one parameter. Constraints on one list are joined into their product, so that
//! a clash fails at once and `label` lists just the answers. Any other deferred relation is left to the solver.

mod product;

use std::sync::Arc;

use kanren_automata::StateId;
pub(super) use product::Joinable;
use product::Start;

use super::ascending::{self, Ascending};
use super::automaton::{Reading, ZERO};
use super::pattern::Pattern;
use crate::engine::extend::{Branch, Call, Next, Progress, Propagator, Watch, Word};
use crate::sym;

/// The constraint that `rest` is accepted from a state.
pub(super) struct Pending {
    pub(super) start: Start,
    pub(super) rest: Word,
    /// The calls that it comes from, as a list of lists of a name and an argument.
    calls: Word,
}

/// Constrains `argument`, of which `rest` remains to be read from `state`.
pub(super) fn post(
    branch: &mut Branch,
    name: &str,
    of: &Arc<Joinable>,
    argument: Word,
    state: StateId,
    rest: Word,
) -> bool {
    let name = branch.atom(&sym(name));
    let call = branch.list([name, argument].into_iter(), Word::NIL);
    let start = Start { of: of.clone(), state, nonempty: false };
    Pending { start, rest, calls: branch.pair(call, Word::NIL) }.settle(branch, Vec::new())
}

impl Propagator for Joinable {
    fn wake(self: Arc<Self>, branch: &mut Branch, watch: Watch) -> bool {
        Pending::load(branch, watch).is_none_or(|pending| pending.settle(branch, vec![watch]))
    }

    fn describe(&self, branch: &mut Branch, watch: Watch) -> Vec<Word> {
        Pending::load(branch, watch).iter().flat_map(|pending| branch.items(pending.calls)).collect()
    }

    fn identity(&self, branch: &mut Branch, watch: Watch) -> Vec<u8> {
        let language = |pending: Pending| self.automaton.machine.starting_at(pending.start.state).encode();
        Pending::load(branch, watch).map_or(Vec::new(), language)
    }
}

impl Pending {
    /// Returns `None` for a constraint of another kind.
    pub(super) fn load(branch: &Branch, watch: Watch) -> Option<Pending> {
        let (of, mut fields) = (branch.propagator(watch)?, branch.items(branch.term_of(watch)));
        let (state, nonempty) = (StateId::new(fields.next()?.payload() as usize), fields.next()? == Word::TRUE);
        Some(Pending { start: Start { of, state, nonempty }, rest: fields.next()?, calls: fields.next()? })
    }

    fn on(branch: &Branch, var: Word) -> Vec<(Watch, Pending)> {
        branch.watches(var).filter_map(|watch| Some((watch, Pending::load(branch, watch)?))).collect()
    }

    /// Lists the values of one of some constraints on a variable. Those that are not joined to it check its values,
    /// and a finite one lets that end. They also name characters for it.
    pub(super) fn list(call: &mut Call, candidates: &[Pending]) -> Next {
        let is_finite = |Start { of, state, .. }: &Start| of.automaton.machine.starting_at(*state).is_finite();
        let finite = candidates.iter().find(|pending| candidates.len() > 1 && is_finite(&pending.start));
        let Pending { start, rest, .. } = finite.unwrap_or(&candidates[0]);
        let mut neighbors = Vec::new();
        if start.of.automaton.reads_unlisted() {
            let branch = &mut call.branch();
            let others = branch.vars_in(*rest).into_iter().flat_map(|var| Pending::on(branch, var));
            neighbors.extend(others.map(|(_, other)| other.start.of.automaton.clone()));
        }
        match product::with_characters_of(start, neighbors) {
            Some(named) => ascending::run(call, &named, StateId::new(0), &[*rest]),
            None => ascending::run(call, &start.of.automaton, start.state, &[*rest]),
        }
    }

    /// Reads what has become known, joins other constraints on the same list, and watches what is still unknown, in
    /// place of the `replaced` records. Returns whether the constraint can still hold.
    fn settle(mut self, branch: &mut Branch, mut replaced: Vec<Watch>) -> bool {
        if let Some(verdict) = self.read(branch) {
            if !verdict && self.start.of.automaton.is_numeric() {
                let [call, _] = branch.split(self.calls);
                branch.expect_numerals_in(call);
            }
            return verdict;
        }
        let mut watched = branch.vars_in(self.rest);
        watched.sort_unstable();
        watched.dedup();
        for (record, other) in watched.first().map_or(Vec::new(), |&var| Pending::on(branch, var)) {
            if !replaced.contains(&record)
                && branch.unifier(self.rest, other.rest).is_some_and(<[_]>::is_empty)
                && let Some(product) = product::of(&self.start, &other.start)
            {
                let Some(state) = product.automaton.machine.start() else { return false };
                let nonempty = self.start.nonempty || other.start.nonempty;
                self.start = Start { of: product, state, nonempty };
                let known: Vec<Word> = branch.items(self.calls).collect();
                let more: Vec<Word> = branch.items(other.calls).filter(|call| !known.contains(call)).collect();
                self.calls = branch.list(more.into_iter(), self.calls);
                replaced.push(record);
            }
        }
        if !self.may_hold(branch) {
            return false;
        }
        let Start { of, state, nonempty } = self.start;
        let fields = [Word::count(state.index() as u32), nonempty.into(), self.rest, self.calls];
        let fields = branch.list(fields.into_iter(), Word::NIL);
        let watch = branch.watch(of, fields);
        watched.into_iter().for_each(|var| branch.attach(var, watch, &replaced));
        true
    }

    /// Advances over the known elements, and returns the verdict if they settle it.
    fn read(&mut self, branch: &mut Branch) -> Option<bool> {
        let Start { of, state, nonempty } = &mut self.start;
        let automaton = &of.automaton;
        self.rest = branch.walk(self.rest);
        if *nonempty && self.rest == Word::NIL {
            return Some(false);
        }
        *nonempty &= self.rest.is_var();
        match automaton.read(branch, *state, std::slice::from_mut(&mut self.rest)) {
            Reading::Decided(verdict) => return Some(verdict),
            Reading::Reached(reached) => *state = reached,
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
        let Start { of, state, nonempty } = &self.start;
        let automaton = &of.automaton;
        let Some(pattern) = Pattern::read(branch, automaton, &[self.rest]) else { return false };
        if self.rest.is_var() {
            return !nonempty || automaton.machine.goes_on(*state);
        }
        let effort = 16 + pattern.width() / 16;
        let mut values = Ascending::new(branch, automaton, *state, pattern, automaton.radix());
        let outcome = (0..effort).map(|_| values.search()).find(|progress| !matches!(progress, Progress::Working));
        !matches!(outcome, Some(Progress::Done))
    }
}
