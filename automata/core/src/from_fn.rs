//! A machine from Rust code.

use std::hash::Hash;

use crate::collections::{Numbering, PushAll};
use crate::construction::{DigitOrder, DigitStrings, explore};
use crate::diagnostic::{Result, quoted};
use crate::{Alphabet, Diagnostic, Machine, SymbolId, limits};

impl Machine {
    /// The minimal machine for a start state, a step function and a test.
    ///
    /// `step` gives the state after a symbol, or `None` to reject. It is called once for each symbol in each state
    /// that can be reached, so those must be finite. Numerals are read as a table reads them: least significant digit
    /// first, and judged where the longest ends.
    ///
    /// ```
    /// use kanren_automata::{Alphabet, Machine, SymbolId};
    ///
    /// let count_ones = |&ones: &usize, digit: SymbolId| Some(ones + digit.index()).filter(|&ones| ones <= 2);
    /// let two_ones = Machine::from_fn(Alphabet::Numerals(1), 0, count_ones, |&ones| ones == 2)?;
    /// assert_eq!(two_ones.nth(3u8).unwrap().to_string(), "9");
    /// # Ok::<(), kanren_automata::Diagnostic>(())
    /// ```
    ///
    /// # Errors
    /// If the alphabet is not valid, or the construction goes past a limit.
    pub fn from_fn<S: Hash + Eq>(
        alphabet: Alphabet,
        start: S,
        mut step: impl FnMut(&S, SymbolId) -> Option<S>,
        mut accepts: impl FnMut(&S) -> bool,
    ) -> Result<Machine> {
        let alphabet = checked(alphabet)?;
        let mut calls = 0usize;
        let machine = explore(alphabet.clone(), start, |state, row| {
            calls = calls.saturating_add(alphabet.size());
            if calls <= limits::STEP_CALLS.maximum {
                row.push_all(alphabet.symbols().filter_map(|symbol| Some((symbol, step(state, symbol)?))));
            }
            accepts(state)
        })?;
        limits::STEP_CALLS.check(calls)?;
        match alphabet {
            Alphabet::Words(_) => Ok(machine),
            _ => DigitStrings::new(machine, DigitOrder::LsbFirst).into_relation(),
        }
    }
}

fn checked(alphabet: Alphabet) -> Result<Alphabet> {
    if let Alphabet::Words(atoms) = &alphabet {
        let mut seen = Numbering::default();
        if let Some(atom) = atoms.iter().find(|&atom| !seen.insert(atom)) {
            return Err(Diagnostic::new(format!("the alphabet has {} twice; remove one", quoted(&atom.to_string()))));
        }
    }
    match (alphabet.base(), alphabet.arity()) {
        (None, _) => Ok(alphabet),
        (_, 0) => Err(Diagnostic::new("a relation needs a parameter; give the alphabet at least one numeral")),
        (Some(base), tracks) => limits::NUMERALS.check(tracks).and_then(|()| Alphabet::of_numerals(base, tracks)),
    }
}
