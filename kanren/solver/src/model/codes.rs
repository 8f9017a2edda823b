//! Letters as small integers, so that a cell can be one of the kernel's variables.
//!
//! An integer of everyday size is its own code. That is what lets machines and arithmetic meet on one variable.

use std::sync::{Arc, LazyLock};

use kanren_automata_core::SymbolId;
use kanren_automata_core::collections::{CollectVec, Map, Numbering, sort_by};

use crate::problem::{Letter, Lettering};

/// The integers below this size are their own codes. From here on come the names, and after those the other integers.
const NAMES: i64 = 1 << 40;
const LARGE: i64 = NAMES + (1 << 32);

/// The letters of an Oleg numeral.
pub(super) static BINARY: LazyLock<Alphabet> = LazyLock::new(|| Alphabet::of_digits(2));

#[derive(Default)]
pub(super) struct Codes {
    large: Numbering<i64>,
    /// By the address of their letters.
    alphabets: Map<usize, Alphabet>,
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
            Letter::Integer(value) => LARGE + self.large.number(value) as i64,
            Letter::Name(name) => NAMES + i64::from(name),
        }
    }

    pub(super) fn letter(&self, code: i64) -> Letter {
        match code {
            ..NAMES => Letter::Integer(code),
            NAMES..LARGE => Letter::Name((code - NAMES) as u32),
            LARGE.. => Letter::Integer(self.large.keys()[(code - LARGE) as usize]),
        }
    }

    /// The integer that a code stands for, if any.
    pub(super) fn integer(&self, code: i64) -> Option<i64> {
        if let Letter::Integer(value) = self.letter(code) { Some(value) } else { None }
    }

    /// The letters must last as long as this is used.
    pub(super) fn alphabet(&mut self, letters: &Arc<Lettering>) -> Alphabet {
        let key = Arc::as_ptr(letters).addr();
        if let Some(known) = self.alphabets.get(&key) {
            return known.clone();
        }
        let (mut codes, mut starts) = (Vec::new(), Vec::new());
        for &(symbol, letter) in letters.iter() {
            starts.resize(symbol.index() + 1, codes.len());
            codes.push(self.code(letter));
        }
        starts.push(codes.len());
        let in_order = codes.clone().into();
        sort_by(&mut codes, i64::cmp);
        let alphabet = Alphabet { in_order, ascending: codes.into(), starts: starts.into() };
        self.alphabets.insert(key, alphabet.clone());
        alphabet
    }
}

impl Alphabet {
    pub(super) fn of_digits(base: u32) -> Alphabet {
        let digits: Arc<[i64]> = (0..i64::from(base)).collect_vec().into();
        Alphabet { in_order: digits.clone(), ascending: digits, starts: (0..base as usize + 1).collect_vec().into() }
    }

    /// The codes that a machine reads as this symbol.
    #[inline]
    pub(super) fn of_symbol(&self, symbol: SymbolId) -> &[i64] {
        self.starts.get(symbol.index()..symbol.index() + 2).map_or(&[], |range| &self.in_order[range[0]..range[1]])
    }
}

/// Whether a code is the integer that it stands for.
pub(super) fn is_plain(code: i64) -> bool {
    code < NAMES
}
