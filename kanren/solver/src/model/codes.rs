//! Letters as small integers, so that a cell can be one of the kernel's variables.
//!
//! An integer of everyday size is its own code. That is what lets machines and arithmetic meet on one variable.

use std::sync::Arc;

use kanren_automata::SymbolId;
use rustc_hash::FxHashMap;

use crate::problem::{Letter, Lettering};

/// The integers below this size are their own codes. From here on come the names, and after those the other integers.
const NAMES: i64 = 1 << 40;
const LARGE: i64 = NAMES + (1 << 32);

#[derive(Default)]
pub(super) struct Codes {
    large: Vec<i64>,
    places: FxHashMap<i64, usize>,
    /// By the address of their letters.
    alphabets: FxHashMap<usize, Alphabet>,
}

/// The codes of some letters.
#[derive(Clone)]
pub(super) struct Alphabet {
    pub(super) in_order: Arc<[i64]>,
    pub(super) ascending: Arc<[i64]>,
    /// Where in the order the letters of each symbol begin.
    starts: Arc<[usize]>,
}

impl Codes {
    pub(super) fn code(&mut self, letter: Letter) -> i64 {
        match letter {
            Letter::Integer(value) if value.unsigned_abs() < NAMES.unsigned_abs() => value,
            Letter::Integer(value) => {
                let place = *self.places.entry(value).or_insert_with(|| {
                    self.large.push(value);
                    self.large.len() - 1
                });
                LARGE + place as i64
            }
            Letter::Name(name) => NAMES + i64::from(name),
        }
    }

    pub(super) fn letter(&self, code: i64) -> Letter {
        match code {
            ..NAMES => Letter::Integer(code),
            NAMES..LARGE => Letter::Name((code - NAMES) as u32),
            LARGE.. => Letter::Integer(self.large[(code - LARGE) as usize]),
        }
    }

    /// The integer that a code stands for, if any.
    pub(super) fn integer(&self, code: i64) -> Option<i64> {
        if let Letter::Integer(value) = self.letter(code) { Some(value) } else { None }
    }

    /// The letters must last as long as this is used.
    pub(super) fn alphabet(&mut self, letters: &Arc<Lettering>) -> Alphabet {
        let key = Arc::as_ptr(letters).addr();
        if !self.alphabets.contains_key(&key) {
            let mut codes = Vec::from_iter(letters.iter().map(|&(_, letter)| self.code(letter)));
            let in_order = codes[..].into();
            codes.sort_unstable();
            let symbols = letters.last().map_or(0, |(symbol, _)| symbol.index() + 1);
            let starts = (0..=symbols).map(|symbol| letters.partition_point(|(own, _)| own.index() < symbol)).collect();
            self.alphabets.insert(key, Alphabet { in_order, ascending: codes.into(), starts });
        }
        self.alphabets[&key].clone()
    }
}

impl Alphabet {
    pub(super) fn of_digits(base: u32) -> Alphabet {
        let digits: Arc<[i64]> = (0..base.into()).collect();
        Alphabet { in_order: digits.clone(), ascending: digits, starts: (0..=base as usize).collect() }
    }

    /// The codes that a table reads as this symbol.
    #[inline]
    pub(super) fn of_symbol(&self, symbol: SymbolId) -> &[i64] {
        self.starts.get(symbol.index()..symbol.index() + 2).map_or(&[], |range| &self.in_order[range[0]..range[1]])
    }
}

/// Whether a code is the integer that it stands for.
pub(super) fn is_plain(code: i64) -> bool {
    code < NAMES
}
