//! The operations that only sets of words have.

use std::ops::{Bound, RangeBounds};

use rustc_hash::FxHashMap;

use crate::construction::Nfa;
use crate::diagnostic::Result;
use crate::expression::{Expression, Times};
use crate::{Alphabet, Atom, Diagnostic, Machine, SymbolId};

impl Machine {
    /// Each word of this machine followed by each of `other`. The atoms are those of [`Machine::union`].
    ///
    /// # Errors
    /// If either machine reads numerals, or the construction goes past a limit.
    pub fn concatenation(&self, other: &Machine) -> Result<Machine> {
        let (mut atoms, mut symbols) = (Vec::new(), FxHashMap::default());
        let mut parts = Vec::new();
        for machine in [self, other] {
            let number = |atom| {
                *symbols.entry(atom).or_insert_with(|| {
                    atoms.push(Atom::clone(atom));
                    SymbolId::new(atoms.len() - 1)
                })
            };
            parts.push(Expression::Machine(machine, machine.atoms("concatenation")?.iter().map(number).collect()));
        }
        Expression::Sequence(parts).to_nfa(&[])?.into_language(Alphabet::Words(atoms))
    }

    /// So many words of this machine in a row: `..` for any number, `1..` for at least one, `3..=3` for three.
    ///
    /// # Errors
    /// If the machine reads numerals, or the construction goes past a limit.
    pub fn repetition(&self, times: impl RangeBounds<usize>) -> Result<Machine> {
        self.atoms("repetition")?;
        let least = match times.start_bound() {
            Bound::Included(&least) => least,
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 0,
        };
        if !times.contains(&least) {
            return Ok(Machine::empty(self.alphabet().clone()));
        }
        let most = match times.end_bound() {
            Bound::Included(&most) => Some(most),
            Bound::Excluded(&above) => Some(above - 1),
            Bound::Unbounded => None,
        };
        let once = Box::new(Expression::Machine(self, self.alphabet().symbols().collect()));
        Expression::Repeat(once, Times { least, most }, None).to_nfa(&[])?.into_language(self.alphabet().clone())
    }

    /// The words of this machine, each written backwards.
    ///
    /// # Errors
    /// If the machine reads numerals, or the construction goes past a limit.
    pub fn reversal(&self) -> Result<Machine> {
        self.atoms("reversal")?;
        let mut nfa = Nfa::default();
        for state in self.state_ids() {
            nfa.add_state(Some(state) == self.start())?;
        }
        for state in self.state_ids() {
            if self.is_accepting(state) {
                nfa.add_start(state);
            }
            self.transitions(state).try_for_each(|(symbol, target)| nfa.add_transition(target, Some(symbol), state))?;
        }
        nfa.into_language(self.alphabet().clone())
    }

    fn atoms(&self, operation: &str) -> Result<&[Atom]> {
        match self.alphabet() {
            Alphabet::Words(atoms) => Ok(atoms),
            _ => Err(Diagnostic::new(format!("a machine over numerals has no {operation}; use machines over words"))),
        }
    }
}
