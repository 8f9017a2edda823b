//! What is known of a relation's arguments.

use kanren_automata::SymbolId;
use kanren_automata::partial::{Element, List, TailId, Unknown};

use super::automaton::{Automaton, ONE, ZERO};
use super::variables::Variables;
use crate::engine::extend::{Branch, Word};
use crate::term::Type;

/// A list for each argument, whose known elements all have a symbol of the machine.
pub(super) struct Pattern {
    pub(super) tracks: Vec<List<SymbolId>>,
    /// The variable of each cell, with the type that it is held to.
    pub(super) cells: Vec<(Word, Option<Type>)>,
    /// Each with its variable, from the oldest.
    pub(super) tails: Vec<(Word, TailId)>,
}

impl Pattern {
    /// Returns `None` if the arguments can never be lists over the alphabet, or numerals if that is what they must be.
    pub(super) fn read(branch: &mut Branch, automaton: &Automaton, arguments: &[Word]) -> Option<Pattern> {
        let (letters, mut variables) = (automaton.letters(branch), Variables::default());
        let mut pattern = Pattern { tracks: Vec::new(), cells: Vec::new(), tails: Vec::new() };
        for &argument in arguments {
            let track = variables.list(branch, argument, |branch, atom| automaton.symbol(branch, &letters, atom))?;
            if automaton.is_numeric() && track.tail.is_none() && track.elements.last() == Some(&Element::Known(ZERO)) {
                return None;
            }
            pattern.tracks.push(track);
        }
        for &var in variables.found() {
            if let Some(Unknown::Cell(_)) = variables.get(var) {
                pattern.cells.push((var, branch.type_of(var)));
            }
        }
        if variables.has_tail() {
            for (var, unknown) in variables.by_age() {
                if let Unknown::Tail(tail) = unknown {
                    pattern.tails.push((var, tail));
                }
            }
        }
        let is_no_digit = |(_, kind): &(Word, Option<Type>)| kind.is_some_and(|kind| kind != Type::Number);
        (!automaton.is_numeric() || !pattern.cells.iter().any(is_no_digit)).then_some(pattern)
    }

    /// Fills in the 1 that each numeral of known length ends in.
    pub(super) fn end_in_ones(&mut self) {
        let mut ones = Vec::new();
        for track in &self.tracks {
            if let (Some(&last @ Element::Cell(_)), None) = (track.elements.last(), track.tail) {
                ones.push(last);
            }
        }
        for track in &mut self.tracks {
            for element in &mut track.elements {
                if ones.contains(element) {
                    *element = Element::Known(ONE);
                }
            }
        }
    }

    /// The most elements in a track.
    pub(super) fn width(&self) -> usize {
        self.tracks.iter().fold(0, |width, track| width.max(track.elements.len()))
    }
}
