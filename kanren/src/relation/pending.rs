//! A machine of one parameter that waits for the rest of its list, as a branch records that.

use std::sync::Arc;

use kanren_automata::StateId;
use kanren_automata_core::collections::CollectVec;

use super::automaton::Automaton;
use crate::engine::extend::{Branch, Watch, Word};

/// The constraint that `rest` is accepted from a state.
pub(super) struct Pending {
    pub(super) automaton: Arc<Automaton>,
    pub(super) state: StateId,
    /// Whether the empty list is ruled out, because a 0 came before it.
    pub(super) nonempty: bool,
    pub(super) rest: Word,
    /// The calls that it comes from, as a list of lists of a name and an argument.
    pub(super) calls: Word,
}

impl Pending {
    /// A watch for it, which is not attached yet.
    pub(super) fn store(self, branch: &mut Branch) -> Watch {
        let fields = [Word::count(self.state.index() as u32), self.nonempty.into(), self.rest, self.calls];
        let fields = branch.list(fields.iter().copied(), Word::NIL);
        branch.watch(self.automaton, fields)
    }

    /// Returns `None` for a constraint of another kind.
    pub(super) fn load(branch: &Branch, watch: Watch) -> Option<Pending> {
        let (automaton, mut fields) = (branch.propagator(watch)?, branch.items(branch.term_of(watch)));
        let (state, nonempty) = (StateId::new(fields.next()?.payload() as usize), fields.next()? == Word::TRUE);
        Some(Pending { automaton, state, nonempty, rest: fields.next()?, calls: fields.next()? })
    }

    /// Those that watch a variable.
    pub(super) fn on(branch: &Branch, var: Word) -> Vec<(Watch, Pending)> {
        branch.watches(var).filter_map(|watch| Some((watch, Pending::load(branch, watch)?))).collect_vec()
    }
}
