//! The common refinement of the columns of two machines over words, which their product or concatenation reads.

use std::borrow::Cow;

use super::columns::Columns;
use super::runs::{Run, pieces};
use crate::collections::{CollectVec, Map, Numbering, PushAll};
use crate::{Atom, Machine, SymbolId};

/// Columns that tell apart whatever either machine does.
pub(crate) struct Refinement {
    /// The alphabet is the first machine's atoms, and then those that only the second has.
    pub(crate) columns: Columns,
    /// For each column, what it is in the [whole table](Machine::whole_table) of each machine, if anything.
    pub(crate) sides: Vec<[Option<SymbolId>; 2]>,
}

impl Refinement {
    /// Each machine comes with its atoms.
    pub(crate) fn new(machines: [(&Machine, &[Atom]); 2]) -> Refinement {
        let (ours, theirs) = (Side::new(machines[0]), Side::new(machines[1]));
        let (mut columns, mut sides) = (Columns::default(), Numbering::default());
        let mut column_for = |atom: &Atom| SymbolId::new(sides.number([ours.column(atom), theirs.column(atom)]));
        let only_theirs = theirs.columns.atoms.iter().filter(|atom| !ours.listed.contains_key(atom));
        for atom in ours.columns.atoms.iter().chain(only_theirs) {
            columns.listed.push(column_for(atom));
            columns.atoms.push(atom.clone());
        }
        let mut ranges = ours.columns.runs.iter().chain(&theirs.columns.runs).map(Run::characters).collect_vec();
        if !ranges.is_empty() {
            ranges.push_all(columns.atoms.iter().filter_map(Atom::character).map(|character| character..=character));
            for piece in pieces(&ranges) {
                let (first, atom) = (*piece.start(), Atom::from(*piece.start()));
                if !ours.listed.contains_key(&atom) && !theirs.listed.contains_key(&atom) {
                    let runs = [ours.columns.run_with(first), theirs.columns.run_with(first)];
                    let is_named = runs.iter().any(|run| run.is_some_and(|run| run.is_named));
                    columns.runs.push(Run::new(piece, column_for(&atom), is_named));
                }
            }
        }
        columns.count = sides.len();
        Refinement { columns, sides: sides.keys().to_vec() }
    }

    /// For each symbol of one machine's whole table, the columns that it is split into.
    pub(crate) fn split(&self, side: usize, machine: &Machine) -> Vec<Vec<SymbolId>> {
        let mut parts = vec![Vec::new(); machine.whole_table().alphabet().size()];
        for (column, pair) in self.sides.iter().enumerate() {
            if let Some(own) = pair[side] {
                parts[own.index()].push(SymbolId::new(column));
            }
        }
        parts
    }
}

/// One of the two machines.
struct Side<'a> {
    columns: Cow<'a, Columns>,
    /// The column of each atom of its alphabet.
    listed: Map<&'a Atom, SymbolId>,
}

impl<'a> Side<'a> {
    fn new((machine, atoms): (&'a Machine, &'a [Atom])) -> Side<'a> {
        let columns = match machine.open() {
            Some(open) => Cow::Borrowed(&open.columns),
            None => Cow::Owned(Columns::one_each(atoms.to_vec())),
        };
        let mut listed = Map::default();
        for (atom, &column) in atoms.iter().zip(&columns.listed) {
            listed.insert(atom, column);
        }
        Side { columns, listed }
    }

    #[inline(never)]
    fn column(&self, atom: &Atom) -> Option<SymbolId> {
        self.listed.get(atom).copied().or_else(|| Some(self.columns.run_with(atom.character()?)?.column))
    }
}
