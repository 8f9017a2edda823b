//! Which patterns fit a list that begins with some cells, known or not.

use std::ops::Range;

use kanren_automata::partial::{Element, List};
use kanren_automata::{StateId, SymbolId};
use kanren_automata_core::collections::{CollectVec, Numbering, sort_in_place};

use super::blocks::{Ending, LONGEST_BLOCK, Move};
use crate::relation::automaton::Automaton;

/// Variables that the cells share are left to unification.
pub(super) struct Known {
    track: List<SymbolId>,
    /// For each cell, whether it is a variable that an earlier cell is too.
    repeats: Vec<bool>,
    /// For each position, the states from which the cells can lead on to an answer, sorted: a range of `states`.
    layers: Vec<Range<usize>>,
    states: Vec<StateId>,
}

impl Known {
    pub(super) fn new(automaton: &Automaton, start: StateId, track: List<SymbolId>) -> Known {
        let targets = |state, cell: Element<_>| {
            let allowed = move |&(letter, _): &_| matches!(cell, Element::Cell(_)) || cell == Element::Known(letter);
            automaton.machine.transitions(state).filter(allowed).map(|(_, target)| target)
        };
        let (mut states, mut layers, mut layer) = (Vec::new(), Vec::new(), vec![start]);
        for &cell in &track.elements {
            layers.push(states.len()..states.len() + layer.len());
            states.append(&mut layer);
            for &state in &states[layers[layers.len() - 1].clone()] {
                for target in targets(state, cell) {
                    layer.push(target);
                }
            }
            sort_in_place(&mut layer, PartialOrd::lt);
            layer.dedup();
        }
        layer.retain(|&state| track.tail.is_some() || automaton.machine.is_accepting(state));
        for position in (0..layers.len()).rev() {
            let (range, cell) = (&mut layers[position], track.elements[position]);
            let leads_on = |&state: &_| targets(state, cell).any(|target| layer.binary_search(&target).is_ok());
            layer = states[range.clone()].iter().copied().filter(leads_on).collect_vec();
            range.end = range.start + layer.len();
            states[range.clone()].copy_from_slice(&layer);
        }
        let mut seen = Numbering::default();
        let repeats =
            track.elements.iter().map(|cell| matches!(cell, Element::Cell(var) if !seen.insert(*var))).collect_vec();
        Known { track, repeats, layers, states }
    }

    /// Whether a pattern on these cells may clash with what came before, although it [fits](Known::fits).
    pub(super) fn repeats_within(&self, position: usize, length: usize) -> bool {
        (position..position + length).any(|place| self.repeats.get(place) == Some(&true))
    }

    /// The number of cells.
    pub(super) fn width(&self) -> usize {
        self.track.elements.len()
    }

    /// Whether the pattern can stand at `position` in an answer.
    pub(super) fn fits(&self, way: &Move, position: usize) -> bool {
        let (end, open) = (position + way.cells.len(), self.track.tail.is_some());
        let leads_on = match (way.ending, self.layers.get(end)) {
            (Ending::Closed, layer) => layer.is_none() && (open || end == self.width()),
            (Ending::Open { state, .. }, Some(layer)) => self.states[layer.clone()].binary_search(&state).is_ok(),
            (Ending::Open { nonempty, .. }, None) => open || !nonempty && end == self.width(),
        };
        let mut values = [None; LONGEST_BLOCK];
        leads_on
            && way.cells.iter().zip(self.track.elements.get(position..).unwrap_or_default()).all(|cells| match cells {
                (_, Element::Cell(_)) => true,
                (Element::Known(wanted), Element::Known(letter)) => wanted == letter,
                (&Element::Cell(var), Element::Known(letter)) => *values[var.index()].get_or_insert(letter) == letter,
            })
    }
}
