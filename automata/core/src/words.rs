//! The operations that only sets of words have.

use std::ops::{Bound, RangeBounds};

use crate::collections::CollectVec;
use crate::construction::Nfa;
use crate::diagnostic::Result;
use crate::expression::{Expression, Symbols, Times};
use crate::open::Refinement;
use crate::{Alphabet, Atom, Diagnostic, Machine};

impl Machine {
    /// Each word of this machine followed by each of `other`. The atoms are those of [`Machine::union`].
    ///
    /// # Errors
    /// If either machine reads numerals, or the construction goes past a limit.
    pub fn concatenation(&self, other: &Machine) -> Result<Machine> {
        let refinement =
            Refinement::new([(self, self.atoms("concatenation")?), (other, other.atoms("concatenation")?)]);
        let part = |side, machine| Expression::Machine(Machine::whole_table(machine), refinement.split(side, machine));
        let sequence = Expression::Sequence(vec![part(0, self), part(1, other)]);
        let table = sequence.machine(&Symbols::default(), &refinement.columns.alphabet())?;
        refinement.columns.machine(table)
    }

    /// So many words of this machine in a row: `..` for any number, `1..` for at least one, `3..=3` for three.
    ///
    /// # Errors
    /// If the machine reads numerals, or the construction goes past a limit.
    pub fn repetition(&self, times: impl RangeBounds<usize>) -> Result<Machine> {
        self.atoms("repetition")?;
        let table = self.whole_table();
        let least = match times.start_bound() {
            Bound::Included(&least) => least,
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 0,
        };
        if !times.contains(&least) {
            return self.with_table(Machine::empty(table.alphabet().clone()));
        }
        let most = match times.end_bound() {
            Bound::Included(&most) => Some(most),
            Bound::Excluded(&above) => Some(above - 1),
            Bound::Unbounded => None,
        };
        let once = Expression::Machine(table, table.alphabet().symbols().map(|symbol| vec![symbol]).collect_vec());
        let repeated = Expression::Repeat(Box::new(once), Times { least, most }, None);
        self.with_table(repeated.machine(&Symbols::default(), table.alphabet())?)
    }

    /// The words of this machine, each written backwards.
    ///
    /// # Errors
    /// If the machine reads numerals, or the construction goes past a limit.
    pub fn reversal(&self) -> Result<Machine> {
        self.atoms("reversal")?;
        let table = self.whole_table();
        self.with_table(Nfa::reversal_of(table)?.into_language(table.alphabet().clone())?)
    }

    fn atoms(&self, operation: &str) -> Result<&[Atom]> {
        match self.alphabet() {
            Alphabet::Words(atoms) => Ok(atoms),
            _ => Err(Diagnostic::new(format!("a machine over numerals has no {operation}; use machines over words"))),
        }
    }
}
