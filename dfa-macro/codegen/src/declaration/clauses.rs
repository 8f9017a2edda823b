//! The paper's translation, in no particular language. `kanren` builds the same clauses at run time.

use kanren_automata::{Alphabet, Machine, StateId, SymbolId};

/// A clause that reads one symbol. An accepting state has one more before these, in which the input ends.
pub(crate) struct Step {
    pub(crate) symbol: SymbolId,
    pub(crate) target: StateId,
    /// Whether more must follow, because no numeral ends in 0.
    pub(crate) is_guarded: bool,
}

/// A state's steps, without the one that could lead only to high zeros.
pub(crate) fn steps(machine: &Machine, state: StateId) -> impl Iterator<Item = Step> {
    let is_numeric = matches!(machine.alphabet(), Alphabet::Numerals(_));
    machine
        .transitions(state)
        .map(move |(symbol, target)| Step { symbol, target, is_guarded: is_numeric && symbol.index() == 0 })
        .filter(|step| !step.is_guarded || machine.goes_on(step.target))
}
