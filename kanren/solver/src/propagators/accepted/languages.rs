//! The languages that lists, written digits and remainders make of numbers.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::nfa::{Language, Move, Nfa, Spelling, step};

impl Language {
    pub(crate) fn new(
        bases: Vec<u32>,
        moves: Vec<Move>,
        accepting: Vec<bool>,
        start: u32,
        is_endless: bool,
    ) -> Language {
        Language { nfa: Arc::new(Nfa::new(bases, moves, accepting, is_endless)), start }
    }

    /// The numbers that spell what a machine over the codes of letters accepts from `start`.
    pub(crate) fn of_lists(
        spelling: &Spelling,
        start: u32,
        accepting: &[bool],
        given: impl Iterator<Item = Move<i64>>,
        is_endless: bool,
    ) -> Language {
        let (first, end) = (accepting.len() as u32, accepting.len() as u32 + 1);
        let (mut moves, mut accepts) = (vec![step(end, 0, end)], vec![false; accepting.len()]);
        let is_accepting = |state: u32| accepting[state as usize];
        match spelling {
            Spelling::Numeral => {
                for Move { source, symbol, target } in given.filter(|it| matches!(it.symbol, 0 | 1)) {
                    for source in [source].into_iter().chain((source == start).then_some(first)) {
                        moves.push(step(source, symbol as u32, target));
                        moves.extend((symbol == 1 && is_accepting(target)).then_some(step(source, 1, end)));
                    }
                }
            }
            Spelling::Word(letters) => {
                let digits: FxHashMap<i64, u32> = letters.iter().copied().zip(1..).collect();
                for Move { source, symbol, target } in given {
                    if let Some(&digit) = digits.get(&symbol) {
                        moves.push(step(target, digit, source));
                        moves.extend(is_accepting(target).then_some(step(first, digit, source)));
                    }
                }
                moves.push(step(start, 0, end));
                accepts[start as usize] = true;
            }
        }
        moves.extend(is_accepting(start).then_some(step(first, 0, end)));
        accepts.extend([is_accepting(start), true]);
        Language::new(vec![spelling.base()], moves, accepts, first, is_endless)
    }

    /// A number, and the word over `letters` that follows `leading` when it is written in this base.
    pub(crate) fn of_digits(base: u32, leading: &[i64], letters: &Arc<[i64]>) -> Language {
        // Each digit, with the symbol for it on both tracks.
        let digits = letters.iter().zip(1..).filter(|(letter, _)| (0..base.into()).contains(*letter));
        let digits = digits.map(|(&digit, place): (_, u32)| (digit as u32, digit as u32 + base * place));
        let (moves, accepting) = match leading {
            [] => {
                let [empty, after_nonzero, after_zero, lone_zero, end] = [0, 1, 2, 3, 4];
                let target = |source, digit| match (digit, source == empty) {
                    (0, true) => lone_zero,
                    (0, false) => after_zero,
                    _ => after_nonzero,
                };
                let from =
                    |source| digits.clone().map(move |(digit, symbol)| step(source, symbol, target(source, digit)));
                let ends = [after_nonzero, lone_zero, end].map(|source| step(source, 0, end));
                ((empty..end).flat_map(from).chain(ends).collect(), vec![false, true, false, true, true])
            }
            [0, more @ ..] => (vec![step(0, 0, 0)], vec![more.is_empty()]),
            _ => {
                let end = leading.len() as u32;
                let chain = leading.iter().rev().zip(0..).map(|(&digit, state)| step(state, digit as u32, state + 1));
                let moves = digits.map(|(_, symbol)| step(0, symbol, 0)).chain(chain).chain([step(end, 0, end)]);
                (moves.collect(), (0..=end).map(|state| state == end).collect())
            }
        };
        Language::new(vec![base, Spelling::Word(letters.clone()).base()], moves, accepting, 0, false)
    }

    /// The numbers with one of these remainders. A state is the remainder of the digits that are still to come.
    pub(super) fn of_remainders(base: u32, modulus: u32, is_allowed: &[bool]) -> Language {
        let (start, mut moves) = (modulus, Vec::new());
        for (later, digit) in (0..modulus).flat_map(|later| (0..base).map(move |digit| (later, digit))) {
            let remainder = (later * base + digit) % modulus;
            moves.push(step(remainder, digit, later));
            moves.extend(is_allowed[remainder as usize].then_some(step(start, digit, later)));
        }
        let accepting = (0..=start).map(|state| state == 0 || state == start && is_allowed[0]).collect();
        Language::new(vec![base], moves, accepting, start, true)
    }

    /// What two languages of the same tracks share, unless that takes more than so many moves.
    pub(crate) fn intersection(&self, other: &Language, most: usize) -> Option<Language> {
        let (mut pairs, mut moves) = (vec![(self.start, other.start)], Vec::new());
        let (mut numbers, mut source) = (FxHashMap::from_iter([(pairs[0], 0)]), 0);
        while let Some(&(ours, theirs)) = pairs.get(source as usize) {
            for &(symbol, ours) in self.nfa.moves(ours) {
                for &(_, theirs) in other.nfa.moves_on(theirs, symbol) {
                    let target = *numbers.entry((ours, theirs)).or_insert_with(|| {
                        pairs.push((ours, theirs));
                        pairs.len() as u32 - 1
                    });
                    moves.push(step(source, symbol, target));
                }
            }
            source += (moves.len() <= most).then_some(1)?;
        }
        let accepting =
            pairs.iter().map(|&(ours, theirs)| self.nfa.is_accepting(ours) && other.nfa.is_accepting(theirs));
        let is_endless = self.nfa.is_endless && other.nfa.is_endless;
        Some(Language::new(self.nfa.bases.clone(), moves, accepting.collect(), 0, is_endless))
    }
}
