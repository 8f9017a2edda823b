//! Disjoint answers that leave digits fresh.
//!
//! A list is cut into blocks, and [`Blocks`] covers the words of a block with patterns. A family is a sequence of those.

mod blocks;
mod cover;
mod known;
mod search;

use std::sync::Arc;

pub(super) use blocks::Blocks;
use kanren_automata::StateId;
use known::Known;
use search::Families;

use super::automaton::{Automaton, ZERO};
use super::pattern::{Cell, Pattern};
use crate::engine::{Engine, Next, Store, Word};

pub(super) fn run(engine: &mut Engine, automaton: &Arc<Automaton>, state: StateId, list: Word) -> Next {
    let store = engine.store();
    let read = |store: &mut Store| Pattern::read(store, automaton, &[list]);
    if automaton.is_numeric() && !read(store).is_some_and(|pattern| end_as_numeral(store, &pattern)) {
        return Next::verdict(false);
    }
    let Some(mut pattern) = read(store) else { return Next::verdict(false) };
    if blocks::takes_any_tail(automaton, state) && (automaton.is_numeric() || pattern.unknowns.is_empty()) {
        let nonempty = store.fresh_pair();
        return Next::verdict(automaton.machine.is_accepting(state) || store.equate(list, nonempty));
    }
    let (letters, known) = (automaton.letters(store), Known::new(automaton, state, pattern.tracks.remove(0)));
    engine.generate(Families::new(automaton.clone(), letters, state, known), list)
}

/// Makes sure that the list cannot end in 0, and leaves the rest of it fresh.
fn end_as_numeral(store: &mut Store, pattern: &Pattern) -> bool {
    match (pattern.tracks[0].cells.last(), pattern.tracks[0].tail) {
        (Some(&Cell::Unknown(last)), None) => store.equate(pattern.unknowns[last as usize].0, Word::ONE),
        (Some(&Cell::Known(ZERO)), Some(tail)) => {
            let pair = store.fresh_pair();
            store.equate(tail, pair)
        }
        _ => true,
    }
}
