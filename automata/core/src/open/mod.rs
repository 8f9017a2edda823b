//! Open machines, which judge every character and not only the atoms of their alphabet.
//!
//! The pattern `[^a]` accepts `é`, but its alphabet is just the 94 characters that it lists. So an open machine has
//! two tables. The one in [`Open`] has the verdict on every word, and a column for each group of characters that it
//! treats alike. The machine's own is that table cut down to the alphabet, for listing, counting and stepping.
//!
//! The idea of columns for the characters outside the alphabet, which are split when two machines meet, is that of
//! Mans Hulden's foma (2009).

mod columns;
mod refinement;
mod runs;

use std::ops::RangeInclusive;

pub(crate) use columns::{Columns, Open};
pub(crate) use refinement::Refinement;
pub(crate) use runs::{Run, pieces};

use crate::diagnostic::Result;
use crate::{Machine, StateId, SymbolId};

/// A machine with more symbols after those of its alphabet, which stand for the other characters that it can read.
#[derive(Clone)]
pub struct Widened {
    /// It is not open. Each added atom is one of the characters that its symbol stands for.
    pub machine: Machine,
    /// The number of symbols that were not added.
    pub listed: usize,
    /// The characters of the added symbols, in order.
    pub unlisted: Vec<(RangeInclusive<char>, SymbolId)>,
}

impl Widened {
    /// The added symbol that stands for this character.
    pub fn symbol(&self, character: char) -> Option<SymbolId> {
        let place = self.unlisted.partition_point(|(characters, _)| *characters.end() < character);
        self.unlisted.get(place).filter(|(characters, _)| characters.contains(&character)).map(|&(_, symbol)| symbol)
    }
}

#[doc(hidden)]
impl Machine {
    /// Whether it judges characters outside its alphabet.
    pub fn is_open(&self) -> bool {
        self.open().is_some()
    }

    /// The machine with a symbol for everything that it can read. It has the states of the whole table.
    pub fn widened(&self) -> Widened {
        let listed = self.alphabet().size();
        let Some(Open { columns, table }) = self.open() else {
            return Widened { machine: self.clone(), listed, unlisted: Vec::new() };
        };
        let (mut atoms, mut atom_columns) = (columns.atoms.clone(), columns.listed.clone());
        let (is_read, mut symbols) = (columns::read_by(table), vec![None; columns.count]);
        let mut unlisted = Vec::new();
        for run in columns.runs.iter().filter(|run| is_read[run.column.index()]) {
            let symbol = symbols[run.column.index()].get_or_insert_with(|| {
                atoms.push(run.first.into());
                atom_columns.push(run.column);
                SymbolId::new(atoms.len() - 1)
            });
            unlisted.push((run.characters(), *symbol));
        }
        Widened { machine: columns::spelled_out(table, atoms, &atom_columns), listed, unlisted }
    }

    /// Like [`Machine::starting_at`], for a state of the widened machine.
    #[must_use]
    pub fn starting_at_widened(&self, state: StateId) -> Machine {
        match self.open() {
            Some(Open { columns, table }) => columns.clone().canonical(&table.starting_at(state)).into_machine(),
            None => self.starting_at(state),
        }
    }

    /// The machine for just the words over its alphabet.
    #[must_use]
    pub fn closed(&self) -> Machine {
        self.clone().with_open(None)
    }
}

impl Machine {
    /// The table that has the verdict on every word.
    pub(crate) fn whole_table(&self) -> &Machine {
        self.open().map_or(self, |open| &open.table)
    }

    /// The machine that this one would be with another whole table, over the same symbols.
    pub(crate) fn with_table(&self, table: Machine) -> Result<Machine> {
        match self.open() {
            Some(open) => open.columns.clone().machine(table),
            None => Ok(table),
        }
    }
}
