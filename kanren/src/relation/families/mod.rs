//! Disjoint answers that leave digits fresh.
//!
//! A list is cut into blocks, and [`Blocks`] covers the words of a block with patterns. A family is a sequence of
//! those.

mod blocks;
mod cover;
mod known;
mod search;

use std::sync::{Arc, OnceLock};

use blocks::Blocks;
use kanren_automata::StateId;
use kanren_automata::partial::Element;
use known::Known;
use search::Families;

use super::automaton::{Automaton, ZERO};
use super::pattern::Pattern;
use crate::engine::extend::{Branch, Call, Next, Word};

/// What the way has worked out about one machine.
#[derive(Default)]
pub(super) struct Cover(OnceLock<Arc<Blocks>>);

pub(super) fn run(call: &mut Call, automaton: &Arc<Automaton>, cover: &Cover, state: StateId, list: Word) -> Next {
    let branch = &mut call.branch();
    let read = |branch: &mut Branch| Pattern::read(branch, automaton, &[list]);
    if automaton.is_numeric() && !read(branch).is_some_and(|pattern| end_as_numeral(branch, &pattern)) {
        return Next::verdict(false);
    }
    let Some(mut pattern) = read(branch) else { return Next::verdict(false) };
    if blocks::takes_any_tail(automaton, state) && (automaton.is_numeric() || pattern.cells.is_empty()) {
        let nonempty = branch.fresh_pair();
        return Next::verdict(automaton.machine.is_accepting(state) || branch.equate(list, nonempty));
    }
    let (letters, known) = (automaton.letters(branch), Known::new(automaton, state, pattern.tracks.remove(0)));
    let blocks = cover.0.get_or_init(|| Arc::new(Blocks::new(automaton))).clone();
    call.generate(Families::new(automaton.clone(), blocks, letters, state, known), list)
}

/// Makes sure that the list cannot end in 0, and leaves the rest of it fresh.
fn end_as_numeral(branch: &mut Branch, pattern: &Pattern) -> bool {
    match (pattern.tracks[0].elements.last(), pattern.tails.first()) {
        (Some(&Element::Cell(last)), None) => branch.equate(pattern.cells[last.index()].0, Word::ONE),
        (Some(&Element::Known(ZERO)), Some(&(tail, _))) => {
            let pair = branch.fresh_pair();
            branch.equate(tail, pair)
        }
        _ => true,
    }
}
