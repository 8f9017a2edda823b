//! Atoms as the solver's letters.

use std::sync::Arc;

use kanren_automata::{Atom, SymbolId};
use kanren_automata_core::collections::{CollectVec, Map, Numbering};
use kanren_solver::{Letter, Lettering};

use crate::Term;
use crate::engine::extend::{Branch, CacheKey, Word};
use crate::relation::automaton::Automaton;

/// The atoms that letters stand for, but for the integers, which stand for themselves.
#[derive(Default)]
pub(super) struct LetterAtoms {
    names: Numbering<Word>,
    alphabets: Map<CacheKey, Arc<Lettering>>,
}

impl LetterAtoms {
    #[inline]
    pub(super) fn letter(&mut self, branch: &Branch, atom: Word) -> Letter {
        match branch.integer(atom) {
            Some(value) => Letter::Integer(value),
            None => Letter::Name(self.names.number(atom) as u32),
        }
    }

    pub(super) fn of_character(&mut self, branch: &mut Branch, character: char) -> Letter {
        let atom = branch.atom(&Atom::from(character).into());
        self.letter(branch, atom)
    }

    /// The atoms so far that are no integers, each at the number of its name.
    pub(super) fn names(&self) -> &[Word] {
        self.names.keys()
    }

    pub(super) fn atom(&self, branch: &mut Branch, letter: Letter) -> Word {
        match letter {
            Letter::Integer(value) => branch.atom(&Term::from(value)),
            Letter::Name(name) => self.names()[name as usize],
        }
    }

    pub(super) fn alphabet(&mut self, branch: &mut Branch, automaton: &Automaton) -> Arc<Lettering> {
        if let Some(known) = self.alphabets.get(&automaton.key) {
            return known.clone();
        }
        let (atoms, symbols) = (automaton.letters(branch), (0..automaton.listed()).map(SymbolId::new));
        let letters = symbols.map(|symbol| (symbol, self.letter(branch, atoms.word(symbol)))).collect_vec();
        self.alphabets.get_or_insert_with(automaton.key, || letters.into()).clone()
    }
}
