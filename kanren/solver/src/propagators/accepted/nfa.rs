//! Automata on the digits of numbers, least significant first, which every kind of table is turned into.
//!
//! A word is a number too: its letters are its digits, counted from 1, with the first most significant. So words
//! ascend by length and then by alphabet, and their machines run backwards, which makes them nondeterministic.

use std::sync::{Arc, Mutex, PoisonError};

use kanren_automata::{Machine, StateId, SymbolId};
use rustc_hash::FxHashMap;

use super::nearest::Nearest;
use super::periodic::Residues;
use crate::int::Int;

/// A nondeterministic automaton that reads a digit of each *track* at once. High zeros on all tracks never change its
/// verdict.
pub(crate) struct Nfa {
    pub(crate) bases: Vec<u32>,
    /// The moves from state `i` are `moves[bounds[i]..bounds[i + 1]]`, each a symbol and a target, sorted.
    bounds: Vec<u32>,
    moves: Vec<(u32, u32)>,
    /// The digits of each symbol. The first track is its least significant.
    digits: Vec<u32>,
    accepting: Vec<bool>,
    /// Whether to save the effort of looking for a greatest member.
    pub(super) is_endless: bool,
    prospects: Mutex<FxHashMap<u32, Arc<[Prospect]>>>,
    /// For one track, by the start.
    pub(super) nearest: Mutex<FxHashMap<u32, Nearest>>,
    pub(super) residues: Mutex<FxHashMap<u32, Option<Arc<Residues>>>>,
}

/// What an automaton accepts from one of its states.
#[derive(Clone)]
pub(crate) struct Language {
    pub(crate) nfa: Arc<Nfa>,
    pub(crate) start: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Move<Symbol = u32> {
    pub(crate) source: u32,
    pub(crate) symbol: Symbol,
    pub(crate) target: u32,
}

/// How an unknown list is a number.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Spelling {
    Numeral,
    /// A word over the letters with these codes.
    Word(Arc<[i64]>),
}

/// What the ways from a state to acceptance can do, as sets of tracks.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Prospect {
    pub(super) is_alive: bool,
    /// On some way the track has a digit other than 0.
    pub(super) grows: u16,
    /// On some way it has none.
    pub(super) rests: u16,
}

impl Spelling {
    pub(crate) fn base(&self) -> u32 {
        match self {
            Spelling::Numeral => 2,
            Spelling::Word(letters) => letters.len().max(1) as u32 + 1,
        }
    }

    /// The codes of its letters.
    pub(crate) fn codes(&self) -> &[i64] {
        if let Spelling::Word(codes) = self { codes } else { &[0, 1] }
    }

    /// The codes of the list's elements. A number that spells none gives nonsense.
    pub(crate) fn spell(&self, number: &Int) -> Vec<i64> {
        let digits = number.digits(self.base()).into_iter();
        match self {
            Spelling::Numeral => digits.map(i64::from).collect(),
            Spelling::Word(letters) => {
                digits.rev().filter_map(|code| letters.get(code.checked_sub(1)? as usize).copied()).collect()
            }
        }
    }
}

impl Nfa {
    pub(crate) fn new(bases: Vec<u32>, mut moves: Vec<Move>, accepting: Vec<bool>, is_endless: bool) -> Nfa {
        moves.sort_unstable();
        moves.dedup();
        let mut digits = Vec::new();
        for symbol in 0..bases.iter().product() {
            digits.extend(
                bases.iter().scan(symbol, |rest: &mut u32, base| Some(std::mem::replace(rest, *rest / base) % base)),
            );
        }
        Nfa {
            bounds: (0..=accepting.len() as u32)
                .map(|state| moves.partition_point(|it| it.source < state) as u32)
                .collect(),
            moves: moves.into_iter().map(|it| (it.symbol, it.target)).collect(),
            bases,
            digits,
            accepting,
            is_endless,
            prospects: Mutex::default(),
            nearest: Mutex::default(),
            residues: Mutex::default(),
        }
    }

    pub(crate) fn of_numerals(machine: &Machine) -> Nfa {
        let bases = vec![machine.alphabet().base().unwrap_or(2); machine.alphabet().arity()];
        // The machine that accepts nothing has no state to start from.
        let accepting = machine.state_ids().map(|state| machine.is_accepting(state)).chain([false]).collect();
        Nfa::new(bases, Nfa::moves_of(machine).collect(), accepting, !machine.is_finite())
    }

    pub(crate) fn moves_of(machine: &Machine) -> impl Iterator<Item = Move> {
        machine.state_ids().flat_map(|state| {
            let to = move |(symbol, target): (SymbolId, StateId)| {
                step(state.index() as u32, symbol.index() as u32, target.index() as u32)
            };
            machine.transitions(state).map(to)
        })
    }

    pub(crate) fn states(&self) -> usize {
        self.accepting.len()
    }

    pub(super) fn size(&self) -> usize {
        self.moves.len()
    }

    pub(crate) fn is_accepting(&self, state: u32) -> bool {
        self.accepting[state as usize]
    }

    #[inline]
    pub(super) fn moves(&self, state: u32) -> &[(u32, u32)] {
        &self.moves[self.bounds[state as usize] as usize..self.bounds[state as usize + 1] as usize]
    }

    /// The moves with this symbol.
    #[inline]
    pub(crate) fn moves_on(&self, state: u32, symbol: u32) -> &[(u32, u32)] {
        let moves = self.moves(state);
        &moves[moves.partition_point(|it| it.0 < symbol)..moves.partition_point(|it| it.0 <= symbol)]
    }

    #[inline]
    pub(super) fn digits(&self, symbol: u32) -> &[u32] {
        &self.digits[symbol as usize * self.bases.len()..][..self.bases.len()]
    }

    /// Each state's prospect, if all but the `open` tracks read only zeros from there.
    pub(super) fn prospects(&self, open: u16) -> Arc<[Prospect]> {
        let mut known = self.prospects.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(open.into()).or_insert_with(|| self.find_prospects(open)).clone()
    }

    fn find_prospects(&self, open: u16) -> Arc<[Prospect]> {
        let mut arrivals = vec![Vec::new(); self.states()];
        for source in 0..self.states() as u32 {
            for &(symbol, target) in self.moves(source) {
                let nonzero = self.digits(symbol).iter().rfold(0, |tracks, &digit| tracks << 1 | u16::from(digit != 0));
                arrivals[target as usize].extend((nonzero & !open == 0).then_some((source as usize, nonzero)));
            }
        }
        let at_end = |&is_alive: &bool| Prospect { is_alive, grows: 0, rests: if is_alive { u16::MAX } else { 0 } };
        let mut prospects: Vec<Prospect> = self.accepting.iter().map(at_end).collect();
        let mut pending: Vec<usize> = (0..self.states()).filter(|&state| self.accepting[state]).collect();
        while let Some(target) = pending.pop() {
            for &(source, nonzero) in &arrivals[target] {
                let (old, later) = (prospects[source], prospects[target]);
                let (grows, rests) = (old.grows | later.grows | nonzero, old.rests | later.rests & !nonzero);
                prospects[source] = Prospect { is_alive: true, grows, rests };
                pending.extend((prospects[source] != old).then_some(source));
            }
        }
        prospects.into()
    }
}

pub(crate) fn step<Symbol>(source: u32, symbol: Symbol, target: u32) -> Move<Symbol> {
    Move { source, symbol, target }
}
