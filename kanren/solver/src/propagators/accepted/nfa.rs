//! Automata on the digits of numbers, least significant first, which every kind of machine is turned into.
//!
//! A word is a number too: its letters are its digits, counted from 1, with the first most significant. So words
//! ascend by length and then by alphabet, and their machines run backwards, which makes them nondeterministic.

use std::sync::{Arc, Mutex, PoisonError};

use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, Map, sort_distinct};

/// A nondeterministic automaton that reads a digit of each *track* at once. High zeros on all tracks never change its
/// verdict.
pub(crate) struct Nfa {
    pub(crate) bases: Vec<u32>,
    pub(crate) moves: Moves,
    /// The digits of each symbol. The first track is its least significant.
    digits: Vec<u32>,
    accepting: Vec<bool>,
    /// Whether it is taken to have infinitely many members. That only saves the effort of looking for the greatest.
    pub(super) is_infinite: bool,
    /// By the set of the open tracks.
    prospects: Mutex<Map<u16, Arc<[Prospect]>>>,
}

/// Moves by their sources, each as a symbol and a target, sorted and without repeats.
pub(crate) struct Moves {
    /// Those from state `i` are `all[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    all: Vec<(u32, u32)>,
}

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
        let mut codes = Vec::new();
        for digit in number.digits(self.base()) {
            match self {
                Spelling::Numeral => codes.push(digit.into()),
                Spelling::Word(letters) if let Some(&code) = letters.get((digit as usize).wrapping_sub(1)) => {
                    codes.push(code)
                }
                Spelling::Word(_) => {}
            }
        }
        if let Spelling::Word(_) = self {
            codes.reverse();
        }
        codes
    }
}

impl Nfa {
    pub(super) fn new(bases: Vec<u32>, moves: &[Move], accepting: Vec<bool>, is_infinite: bool) -> Nfa {
        let mut digits = Vec::new();
        for mut symbol in 0..bases.iter().product::<u32>() {
            for base in &bases {
                digits.push(symbol % base);
                symbol /= base;
            }
        }
        let moves = Moves::new(accepting.len(), moves);
        Nfa { bases, moves, digits, accepting, is_infinite, prospects: Mutex::default() }
    }

    pub(crate) fn states(&self) -> usize {
        self.accepting.len()
    }

    pub(super) fn size(&self) -> usize {
        self.moves.all.len()
    }

    pub(crate) fn is_accepting(&self, state: u32) -> bool {
        self.accepting[state as usize]
    }

    pub(super) fn accepting_states(&self) -> Vec<u32> {
        (0..self.states() as u32).filter(|&state| self.is_accepting(state)).collect_vec()
    }

    #[inline]
    pub(super) fn digits(&self, symbol: u32) -> &[u32] {
        &self.digits[symbol as usize * self.bases.len()..][..self.bases.len()]
    }

    /// Each state's prospect, if all but the `open` tracks read only zeros from there.
    pub(super) fn prospects(&self, open: u16) -> Arc<[Prospect]> {
        let mut known = self.prospects.lock().unwrap_or_else(PoisonError::into_inner);
        known.get_or_insert_with(open, || self.find_prospects(open)).clone()
    }

    fn find_prospects(&self, open: u16) -> Arc<[Prospect]> {
        let (mut prospects, mut pending) = (vec![Prospect::default(); self.states()], self.accepting_states());
        for &state in &pending {
            prospects[state as usize] = Prospect { is_alive: true, grows: 0, rests: u16::MAX };
        }
        let arrivals = self.moves.reversed();
        while let Some(target) = pending.pop() {
            for &(symbol, source) in arrivals.from(target) {
                let nonzero = self.digits(symbol).iter().rfold(0, |tracks, &digit| tracks << 1 | u16::from(digit != 0));
                let (old, later) = (prospects[source as usize], prospects[target as usize]);
                let (grows, rests) = (old.grows | later.grows | nonzero, old.rests | later.rests & !nonzero);
                let new = Prospect { is_alive: true, grows, rests };
                if nonzero & !open == 0 && new != old {
                    prospects[source as usize] = new;
                    pending.push(source);
                }
            }
        }
        prospects.into()
    }
}

impl Moves {
    pub(crate) fn new(states: usize, moves: &[Move]) -> Moves {
        // A counting sort by source. Each state's end moves down as its moves are placed, until it is its start.
        let (mut starts, mut placed) = (vec![0; states + 1], vec![(0, 0); moves.len()]);
        for it in moves {
            starts[it.source as usize] += 1;
        }
        for state in 0..states {
            starts[state + 1] += starts[state];
        }
        for it in moves.iter().rev() {
            starts[it.source as usize] -= 1;
            placed[starts[it.source as usize]] = (it.symbol, it.target);
        }
        let (mut bounds, mut all, mut own) = (vec![0], Vec::with_capacity(moves.len()), Vec::new());
        for state in 0..states {
            own.extend_from_slice(&placed[starts[state]..starts[state + 1]]);
            sort_distinct(&mut own);
            all.append(&mut own);
            bounds.push(all.len());
        }
        Moves { bounds, all }
    }

    /// The same moves, each from its target to its source.
    pub(crate) fn reversed(&self) -> Moves {
        let (states, mut moves) = (self.bounds.len() - 1, Vec::with_capacity(self.all.len()));
        for source in 0..states as u32 {
            for &(symbol, target) in self.from(source) {
                moves.push(step(target, symbol, source));
            }
        }
        Moves::new(states, &moves)
    }

    #[inline]
    pub(crate) fn from(&self, state: u32) -> &[(u32, u32)] {
        &self.all[self.bounds[state as usize]..self.bounds[state as usize + 1]]
    }

    /// The moves from a state with this symbol.
    #[inline]
    pub(crate) fn on(&self, state: u32, symbol: u32) -> &[(u32, u32)] {
        let moves = self.from(state);
        let start = |symbol: u32| moves.partition_point(|&(own, _)| own < symbol);
        &moves[start(symbol)..start(symbol + 1)]
    }

    /// The states that a symbol leads to from any of these.
    pub(super) fn after(&self, states: &[u32], symbol: u32) -> Vec<u32> {
        let mut targets = Vec::new();
        for &state in states {
            for &(_, target) in self.on(state, symbol) {
                targets.push(target);
            }
        }
        sort_distinct(&mut targets);
        targets
    }
}

pub(crate) fn step<Symbol>(source: u32, symbol: Symbol, target: u32) -> Move<Symbol> {
    Move { source, symbol, target }
}
