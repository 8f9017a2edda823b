//! Which patterns fit a list that begins with some cells, known or not.

use std::ops::Range;

use kanren_automata::StateId;
use rustc_hash::FxHashSet;

use super::blocks::{Ending, LONGEST_BLOCK, Move};
use crate::relation::automaton::Automaton;
use crate::relation::pattern::{Cell, Track};

/// Variables that the cells share are left to unification.
pub(super) struct Known {
    track: Track,
    /// For each cell, whether it is a variable that an earlier cell is too.
    repeats: Vec<bool>,
    /// For each position, the states from which the cells can lead on to an answer, sorted: a range of `states`.
    layers: Vec<Range<usize>>,
    states: Vec<StateId>,
}

impl Known {
    pub(super) fn new(automaton: &Automaton, start: StateId, track: Track) -> Known {
        let targets = |state, cell: Cell| {
            let allowed = move |&(letter, _): &_| matches!(cell, Cell::Unknown(_)) || cell == Cell::Known(letter);
            automaton.machine.transitions(state).filter(allowed).map(|(_, target)| target)
        };
        let (mut states, mut layers, mut layer) = (Vec::new(), Vec::new(), vec![start]);
        for &cell in &track.cells {
            layers.push(states.len()..states.len() + layer.len());
            states.append(&mut layer);
            layer.extend(states[layers[layers.len() - 1].clone()].iter().flat_map(|&state| targets(state, cell)));
            layer.sort_unstable();
            layer.dedup();
        }
        layer.retain(|&state| track.tail.is_some() || automaton.machine.is_accepting(state));
        for (range, &cell) in layers.iter_mut().zip(&track.cells).rev() {
            let leads_on = |&state: &_| targets(state, cell).any(|target| layer.binary_search(&target).is_ok());
            layer = states[range.clone()].iter().copied().filter(leads_on).collect();
            range.end = range.start + layer.len();
            states[range.clone()].copy_from_slice(&layer);
        }
        let mut seen = FxHashSet::default();
        let repeats = track.cells.iter().map(|cell| matches!(cell, Cell::Unknown(var) if !seen.insert(*var))).collect();
        Known { track, repeats, layers, states }
    }

    /// Whether a pattern on these cells may clash with what came before, although it [fits](Known::fits).
    pub(super) fn repeats_within(&self, position: usize, length: usize) -> bool {
        self.repeats.iter().skip(position).take(length).any(|&repeats| repeats)
    }

    /// The number of cells.
    pub(super) fn width(&self) -> usize {
        self.track.cells.len()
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
            && way.cells.iter().zip(self.track.cells.get(position..).unwrap_or_default()).all(|cells| match cells {
                (_, Cell::Unknown(_)) => true,
                (Cell::Known(wanted), Cell::Known(letter)) => wanted == letter,
                (&Cell::Unknown(var), Cell::Known(letter)) => *values[var as usize].get_or_insert(letter) == letter,
            })
    }
}
