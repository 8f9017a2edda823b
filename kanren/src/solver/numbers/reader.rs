//! Automata on the digits of numbers, least significant first, which every kind of table is turned into.
//!
//! A word is a number too: its letters are its digits, counted from 1, with the first most significant. So words
//! ascend by length and then by alphabet, and their machines run backwards, which makes them nondeterministic.

use std::sync::{Arc, Mutex, PoisonError};

use kanren_automata::Machine;
use rustc_hash::FxHashMap;

use super::nearest::Nearest;
use crate::solver::int::Int;
use crate::solver::problem::Letter;

/// High zeros on all tracks never change its verdict.
pub(in crate::solver) struct Reader {
    pub(in crate::solver) bases: Vec<u32>,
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
}

/// A reader and a state of it.
pub(in crate::solver) type Started = (Arc<Reader>, u32);

/// How an unknown list is a number.
#[derive(Clone, PartialEq, Eq)]
pub(in crate::solver) enum Spelling {
    Numeral,
    Word(Arc<[Letter]>),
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
    pub(in crate::solver) fn base(&self) -> u32 {
        match self {
            Spelling::Numeral => 2,
            Spelling::Word(letters) => letters.len().max(1) as u32 + 1,
        }
    }

    /// The elements of the list. A number that spells none gives nonsense.
    pub(in crate::solver) fn spell(&self, number: &Int) -> Vec<Letter> {
        let digits = number.digits(self.base()).into_iter();
        match self {
            Spelling::Numeral => digits.map(Letter).collect(),
            Spelling::Word(letters) => {
                digits.rev().filter_map(|code| letters.get(code.checked_sub(1)? as usize).copied()).collect()
            }
        }
    }
}

impl Reader {
    /// `moves` are of a source, a symbol and a target.
    fn new(bases: Vec<u32>, mut moves: Vec<(u32, u32, u32)>, accepting: Vec<bool>, is_endless: bool) -> Reader {
        moves.sort_unstable();
        moves.dedup();
        let mut digits = Vec::new();
        for symbol in 0..bases.iter().product() {
            digits.extend(
                bases.iter().scan(symbol, |rest: &mut u32, base| Some(std::mem::replace(rest, *rest / base) % base)),
            );
        }
        Reader {
            bounds: (0..=accepting.len() as u32).map(|state| moves.partition_point(|it| it.0 < state) as u32).collect(),
            moves: moves.into_iter().map(|(_, symbol, target)| (symbol, target)).collect(),
            bases,
            digits,
            accepting,
            is_endless,
            prospects: Mutex::default(),
            nearest: Mutex::default(),
        }
    }

    pub(in crate::solver) fn of_numerals(machine: &Machine) -> Reader {
        let bases = vec![machine.alphabet().base().unwrap_or(2); machine.alphabet().arity()];
        // The machine that accepts nothing has no state to start from.
        let accepting = machine.state_ids().map(|state| machine.is_accepting(state)).chain([false]).collect();
        Reader::new(bases, Reader::moves_of(machine).collect(), accepting, !machine.is_finite())
    }

    pub(in crate::solver) fn moves_of(machine: &Machine) -> impl Iterator<Item = (u32, u32, u32)> {
        machine.state_ids().flat_map(|state| {
            machine
                .transitions(state)
                .map(move |(symbol, target)| (state.index() as u32, symbol.index() as u32, target.index() as u32))
        })
    }

    /// The numbers that spell what a machine over letters accepts from `start`.
    pub(in crate::solver) fn of_lists(
        spelling: &Spelling,
        start: u32,
        accepting: &[bool],
        given: impl Iterator<Item = (u32, Letter, u32)>,
        is_endless: bool,
    ) -> Started {
        let (first, end) = (accepting.len() as u32, accepting.len() as u32 + 1);
        let (mut moves, mut accepts) = (vec![(end, 0, end)], vec![false; accepting.len()]);
        let is_accepting = |state: u32| accepting[state as usize];
        match spelling {
            Spelling::Numeral => {
                for (source, Letter(digit), target) in given.filter(|(_, letter, _)| letter.0 < 2) {
                    for source in [source].into_iter().chain((source == start).then_some(first)) {
                        moves.push((source, digit, target));
                        moves.extend((digit == 1 && is_accepting(target)).then_some((source, 1, end)));
                    }
                }
            }
            Spelling::Word(letters) => {
                let codes: FxHashMap<Letter, u32> = letters.iter().copied().zip(1..).collect();
                for (source, code, target) in
                    given.filter_map(|(source, letter, target)| Some((source, *codes.get(&letter)?, target)))
                {
                    moves.push((target, code, source));
                    moves.extend(is_accepting(target).then_some((first, code, source)));
                }
                moves.push((start, 0, end));
                accepts[start as usize] = true;
            }
        }
        moves.extend(is_accepting(start).then_some((first, 0, end)));
        accepts.extend([is_accepting(start), true]);
        (Arc::new(Reader::new(vec![spelling.base()], moves, accepts, is_endless)), first)
    }

    /// A number, and the word over `letters` that follows `leading` when it is written in this base.
    pub(in crate::solver) fn of_digits(base: u32, leading: &[u32], letters: &Arc<[Letter]>) -> Started {
        let digits = || {
            letters
                .iter()
                .zip(1..)
                .filter(|(digit, _)| digit.0 < base)
                .map(|(digit, code)| (digit.0, digit.0 + base * code))
        };
        let (moves, accepting) = match leading {
            // The states: nothing read, the last digit not 0, the last 0, a lone 0, and the end.
            [] => {
                let target = |source, digit| if digit != 0 { 1 } else { 2 + u32::from(source == 0) };
                let moves = (0..4)
                    .flat_map(|source| digits().map(move |(digit, symbol)| (source, symbol, target(source, digit))));
                (moves.chain([(1, 0, 4), (3, 0, 4), (4, 0, 4)]).collect(), vec![false, true, false, true, true])
            }
            [0, more @ ..] => (vec![(0, 0, 0)], vec![more.is_empty()]),
            _ => {
                let end = leading.len() as u32;
                let chain = leading.iter().rev().zip(0..).map(|(&digit, state)| (state, digit, state + 1));
                let moves = digits().map(|(_, symbol)| (0, symbol, 0)).chain(chain).chain([(end, 0, end)]);
                (moves.collect(), (0..=end).map(|state| state == end).collect())
            }
        };
        (Arc::new(Reader::new(vec![base, Spelling::Word(letters.clone()).base()], moves, accepting, false)), 0)
    }

    /// What two readers of the same tracks both accept, unless that takes more moves than `most`.
    pub(in crate::solver) fn both((one, first): &Started, (other, second): &Started, most: usize) -> Option<Started> {
        let (mut pairs, mut moves) = (vec![(*first, *second)], Vec::new());
        let (mut numbers, mut source) = (FxHashMap::from_iter([(pairs[0], 0)]), 0);
        while let Some(&(ours, theirs)) = pairs.get(source as usize) {
            for &(symbol, ours) in one.moves(ours) {
                for &(_, theirs) in other.moves_on(theirs, symbol) {
                    let target = *numbers.entry((ours, theirs)).or_insert_with(|| {
                        pairs.push((ours, theirs));
                        pairs.len() as u32 - 1
                    });
                    moves.push((source, symbol, target));
                }
            }
            source += (moves.len() <= most).then_some(1)?;
        }
        let accepting = pairs.iter().map(|&(ours, theirs)| one.is_accepting(ours) && other.is_accepting(theirs));
        let is_endless = one.is_endless && other.is_endless;
        Some((Arc::new(Reader::new(one.bases.clone(), moves, accepting.collect(), is_endless)), 0))
    }

    pub(in crate::solver) fn states(&self) -> usize {
        self.accepting.len()
    }

    pub(in crate::solver) fn is_accepting(&self, state: u32) -> bool {
        self.accepting[state as usize]
    }

    #[inline]
    pub(super) fn moves(&self, state: u32) -> &[(u32, u32)] {
        &self.moves[self.bounds[state as usize] as usize..self.bounds[state as usize + 1] as usize]
    }

    /// The moves with this symbol.
    #[inline]
    pub(in crate::solver) fn moves_on(&self, state: u32, symbol: u32) -> &[(u32, u32)] {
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
