//! What is known of a relation's arguments.

use kanren_automata::SymbolId;
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, ONE, ZERO};
use crate::engine::extend::{Branch, Word};
use crate::term::Type;

/// Lists whose known elements all have a symbol of the machine.
pub(super) struct Pattern {
    pub(super) tracks: Vec<Track>,
    /// The variables among the elements, with the type that each is held to.
    pub(super) unknowns: Vec<(Word, Option<Type>)>,
}

pub(super) struct Track {
    pub(super) cells: Vec<Cell>,
    /// The variable that follows the cells, unless the list ends there.
    pub(super) tail: Option<Word>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cell {
    Known(SymbolId),
    /// An index into some list of variables.
    Unknown(u32),
}

impl Pattern {
    /// Returns `None` if the arguments can never be lists over the alphabet, or numerals if that is what they must be.
    pub(super) fn read(branch: &mut Branch, automaton: &Automaton, arguments: &[Word]) -> Option<Pattern> {
        let letters = automaton.letters(branch);
        let mut pattern = Pattern { tracks: Vec::new(), unknowns: Vec::new() };
        let mut indices = FxHashMap::default();
        for &argument in arguments {
            let (mut cells, mut rest) = (Vec::new(), branch.walk(argument));
            while rest.is_pair() {
                let [head, tail] = branch.split(rest);
                cells.push(if head.is_var() {
                    Cell::Unknown(*indices.entry(head).or_insert_with(|| {
                        pattern.unknowns.push((head, branch.type_of(head)));
                        pattern.unknowns.len() as u32 - 1
                    }))
                } else {
                    Cell::Known(automaton.symbol(branch, &letters, head)?)
                });
                rest = tail;
            }
            if rest != Word::NIL && !(rest.is_var() && branch.type_of(rest).is_none()) {
                return None;
            }
            pattern.tracks.push(Track { cells, tail: rest.is_var().then_some(rest) });
        }
        let ends_in_zero = |track: &Track| track.tail.is_none() && track.cells.last() == Some(&Cell::Known(ZERO));
        let is_no_digit = |(_, kind): &(Word, Option<Type>)| kind.is_some_and(|kind| kind != Type::Number);
        let impossible = pattern.tails().any(|tail| indices.contains_key(&tail))
            || automaton.is_numeric()
                && (pattern.tracks.iter().any(ends_in_zero) || pattern.unknowns.iter().any(is_no_digit));
        (!impossible).then_some(pattern)
    }

    /// Fills in the 1 that each numeral of known length ends in.
    pub(super) fn end_in_ones(&mut self) {
        let closed = self.tracks.iter().filter(|track| track.tail.is_none());
        let last: Vec<Cell> = closed.filter_map(|track| track.cells.last().copied()).collect();
        for cell in self.tracks.iter_mut().flat_map(|track| &mut track.cells) {
            if matches!(cell, Cell::Unknown(_)) && last.contains(cell) {
                *cell = Cell::Known(ONE);
            }
        }
    }

    pub(super) fn tails(&self) -> impl Iterator<Item = Word> {
        self.tracks.iter().filter_map(|track| track.tail)
    }

    /// The most cells in a track.
    pub(super) fn width(&self) -> usize {
        self.tracks.iter().map(|track| track.cells.len()).max().unwrap_or(0)
    }
}
