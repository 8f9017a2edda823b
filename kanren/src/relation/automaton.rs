//! A machine as relations see it, and running it over what is already known.

use std::sync::{Arc, Mutex};

use kanren_automata::{Alphabet, Machine, StateId, SymbolId, Widened};
use kanren_automata_core::collections::{CollectVec, Map};
use kanren_solver::Acceptor;

use crate::Term;
use crate::engine::extend::{AtomSet, Branch, CacheKey, Word};
use crate::profile::Wanted;
use crate::term::Repr;

pub(super) const MAX_TRACKS: usize = 8;
pub(super) const ZERO: SymbolId = SymbolId::new(0);
pub(super) const ONE: SymbolId = SymbolId::new(1);

/// A machine, with the identity under which an engine keeps its alphabet, and as the solver sees it.
///
/// A pattern's `.` also reads *unlisted* characters, which are not in its alphabet. A known character may be one, but
/// an unknown is never listed as one.
pub(super) struct Automaton {
    /// The widened machine, whose last symbols stand for any unlisted characters.
    pub(super) machine: Machine,
    pub(super) widened: Widened,
    /// The machine as it was given.
    pub(super) original: Machine,
    pub(super) key: CacheKey,
    pub(super) acceptor: Arc<Acceptor>,
    pub(super) products: Mutex<Products>,
}

/// The intersections that an automaton has been part of. A search meets the same ones over and over.
#[derive(Default)]
pub(super) struct Products {
    /// By the automaton and the state of each side.
    pub(super) known: Map<[(CacheKey, StateId); 2], Arc<Automaton>>,
    /// The automata with which a product went past the limits. They are not tried again from other states.
    pub(super) too_large: Vec<CacheKey>,
    /// A measure of their memory.
    pub(super) states: usize,
}

/// How far the known part of the arguments leads.
pub(super) enum Reading {
    Decided(bool),
    /// The state, and what remains of each argument.
    Reached(StateId, [Word; MAX_TRACKS]),
}

/// The elements that one argument's list is made of.
pub(super) enum Letters {
    Digits,
    Atoms(Arc<AtomSet>),
}

impl Automaton {
    pub(super) fn new(original: Machine) -> Arc<Automaton> {
        let widened = original.widened();
        let machine = widened.machine.clone();
        let (acceptor, products) = (Acceptor::new(machine.clone()), Mutex::default());
        Arc::new(Automaton { machine, widened, original, key: CacheKey::new(), acceptor, products })
    }

    pub(super) fn arity(&self) -> usize {
        self.machine.alphabet().arity()
    }

    /// What each of its arguments is.
    pub(super) fn wanted(&self) -> Wanted {
        if self.machine.alphabet().base().is_some() { Wanted::Numeral } else { Wanted::Word }
    }

    pub(super) fn is_numeric(&self) -> bool {
        matches!(self.machine.alphabet(), Alphabet::Numerals(_))
    }

    /// The number of values that an element of a list can have.
    pub(super) fn radix(&self) -> usize {
        if self.is_numeric() { 2 } else { self.machine.alphabet().size() }
    }

    /// The number of those, from the first on, that an unknown is listed as.
    pub(super) fn listed(&self) -> usize {
        if self.is_numeric() { 2 } else { self.widened.listed }
    }

    pub(super) fn reads_unlisted(&self) -> bool {
        !self.widened.unlisted.is_empty()
    }

    /// The symbol that reads an element, if that is known and there is one.
    #[inline]
    pub(super) fn symbol(&self, branch: &Branch, letters: &Letters, element: Word) -> Option<SymbolId> {
        letters.find(element).or_else(|| self.unlisted_symbol(branch, element))
    }

    pub(super) fn unlisted_symbol(&self, branch: &Branch, element: Word) -> Option<SymbolId> {
        if self.reads_unlisted() && element.is_atom() { self.widened.symbol(branch.character(element)?) } else { None }
    }

    /// Whether a known element of the list is an unlisted character that the machine reads.
    pub(super) fn has_unlisted(&self, branch: &mut Branch, list: Word) -> bool {
        let (letters, mut rest) = (self.letters(branch), branch.walk(list));
        while rest.is_pair() {
            let head;
            [head, rest] = branch.split(rest);
            if self.symbol(branch, &letters, head).is_some_and(|symbol| symbol.index() >= self.listed()) {
                return true;
            }
        }
        false
    }

    /// An element of a list.
    pub(super) fn letter(&self, letter: SymbolId) -> Term {
        match self.machine.alphabet() {
            Alphabet::Words(atoms) => Term::from(&atoms[letter.index()]),
            _ => (letter.index() as u32).into(),
        }
    }

    pub(super) fn letters(&self, branch: &mut Branch) -> Letters {
        if self.is_numeric() {
            return Letters::Digits;
        }
        let atoms = || (0..self.radix()).map(|index| self.letter(SymbolId::new(index))).collect_vec();
        Letters::Atoms(branch.atom_set(self.key, atoms))
    }

    /// The verdict on a single numeral that is known when the goal is made. This saves copying it into a query.
    pub(super) fn decide(&self, mut state: StateId, arguments: &[Term]) -> Option<bool> {
        let ([numeral], true) = (arguments, self.is_numeric()) else { return None };
        let (mut rest, mut last) = (numeral, 1);
        while let Some((digits, tail)) = rest.run() {
            for digit in digits {
                let Repr::Int(digit @ (0 | 1)) = digit.0 else { return None };
                let Some(next) = self.machine.next(state, SymbolId::new(digit as usize)) else { return Some(false) };
                (state, last) = (next, digit);
            }
            rest = tail;
        }
        rest.is_nil().then(|| last == 1 && self.machine.is_accepting(state))
    }

    /// Runs the machine while every argument's next element is known.
    ///
    /// It stops before a 0 whose tail is unknown, so that what remains are numerals if the whole were.
    pub(super) fn read(&self, branch: &mut Branch, mut state: StateId, arguments: &[Word]) -> Reading {
        let (letters, numeric) = (self.letters(branch), self.is_numeric());
        let mut lists = [Word::NIL; MAX_TRACKS];
        let rest = &mut lists[..arguments.len()];
        for (list, &argument) in rest.iter_mut().zip(arguments) {
            *list = branch.walk(argument);
        }
        if let [list] = rest {
            state = self.skim(branch, &letters, state, list);
        }
        let mut tails = [Word::NIL; MAX_TRACKS];
        while rest.iter().any(|&list| list != Word::NIL) {
            let (mut symbol, mut known) = (0, true);
            for (track, &list) in rest.iter().enumerate() {
                if !list.is_pair() {
                    if list != Word::NIL && !list.is_var() {
                        return Reading::Decided(false);
                    }
                    (tails[track], known) = (list, known && list == Word::NIL);
                    continue;
                }
                let [head, tail] = branch.split(list);
                tails[track] = tail;
                match self.symbol(branch, &letters, head) {
                    None if head.is_var() => known = false,
                    None => return Reading::Decided(false),
                    Some(ZERO) if numeric && tail == Word::NIL => return Reading::Decided(false),
                    Some(ZERO) if numeric && tail.is_var() => known = false,
                    Some(letter) => symbol |= letter.index() << track,
                }
            }
            if !known {
                return Reading::Reached(state, lists);
            }
            let Some(next) = self.machine.next(state, SymbolId::new(symbol)) else { return Reading::Decided(false) };
            state = next;
            for (track, list) in rest.iter_mut().enumerate() {
                *list = tails[track];
            }
        }
        Reading::Decided(self.machine.is_accepting(state))
    }

    /// The common case of [`Automaton::read`]: the elements of one list that are followed by another pair.
    fn skim(&self, branch: &mut Branch, letters: &Letters, mut state: StateId, list: &mut Word) -> StateId {
        while list.is_pair()
            && let [head, tail] = branch.split(*list)
            && tail.is_pair()
            && let Some(next) = self.symbol(branch, letters, head).and_then(|letter| self.machine.next(state, letter))
        {
            (state, *list) = (next, tail);
        }
        state
    }
}

impl Letters {
    #[inline]
    pub(super) fn find(&self, word: Word) -> Option<SymbolId> {
        match self {
            Letters::Digits => {
                (word == Word::ZERO || word == Word::ONE).then(|| SymbolId::new(word.payload() as usize))
            }
            Letters::Atoms(atoms) => atoms.find(&word).map(SymbolId::new),
        }
    }

    #[inline]
    pub(super) fn word(&self, letter: SymbolId) -> Word {
        match self {
            Letters::Digits => Word::count(letter.index() as u32),
            Letters::Atoms(atoms) => atoms.keys()[letter.index()],
        }
    }
}
