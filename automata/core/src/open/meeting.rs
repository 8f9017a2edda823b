//! The columns that two machines over words have in common.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Columns, Run, pieces};
use crate::{Atom, Machine, SymbolId};

/// Columns that tell apart whatever either machine does.
pub(crate) struct Meeting {
    /// The alphabet is the first machine's atoms, and then those that only the second has.
    pub(crate) columns: Columns,
    /// For each column, what it is in the [whole table](Machine::whole_table) of each machine, if anything.
    pub(crate) sides: Vec<[Option<SymbolId>; 2]>,
}

impl Meeting {
    /// Each machine comes with its atoms.
    pub(crate) fn new(machines: [(&Machine, &[Atom]); 2]) -> Meeting {
        let both = machines.map(|(machine, atoms)| match machine.open() {
            Some(open) => Cow::Borrowed(&open.columns),
            None => Cow::Owned(Columns::one_each(atoms.to_vec())),
        });
        let listed = both.each_ref().map(|own| FxHashMap::from_iter(own.atoms.iter().zip(&own.listed)));
        let (mut columns, mut sides, mut numbers) = (Columns::default(), Vec::new(), FxHashMap::default());
        let mut column_for = |pair: [Option<SymbolId>; 2]| {
            *numbers.entry(pair).or_insert_with(|| {
                sides.push(pair);
                SymbolId::new(sides.len() - 1)
            })
        };
        for atom in both[0].atoms.iter().chain(both[1].atoms.iter().filter(|atom| !listed[0].contains_key(atom))) {
            let unlisted = |side: usize| Some(both[side].run_with(atom.character()?)?.column);
            let own = |side: usize| listed[side].get(atom).map(|&&column| column).or_else(|| unlisted(side));
            columns.listed.push(column_for([0, 1].map(own)));
            columns.atoms.push(atom.clone());
        }
        if both.iter().any(|own| !own.runs.is_empty()) {
            let characters: FxHashSet<char> = columns.atoms.iter().filter_map(Atom::character).collect();
            let runs = both.iter().flat_map(|own| &own.runs).map(Run::characters);
            let mut pieces = pieces(&mut runs.chain(characters.iter().map(|&character| character..=character)));
            pieces.retain(|piece| !characters.contains(piece.start()));
            for piece in pieces {
                let runs = both.each_ref().map(|own| own.run_with(*piece.start()));
                let is_named = runs.iter().flatten().any(|run| run.is_named);
                columns.runs.push(Run::new(piece, column_for(runs.map(|run| Some(run?.column))), is_named));
            }
        }
        columns.count = sides.len();
        Meeting { columns, sides }
    }

    /// For each symbol of one machine's whole table, the columns that it is split into.
    pub(crate) fn split(&self, side: usize, machine: &Machine) -> Vec<Vec<SymbolId>> {
        let mut parts = vec![Vec::new(); machine.whole_table().alphabet().size()];
        for (column, pair) in self.sides.iter().enumerate() {
            pair[side].into_iter().for_each(|own| parts[own.index()].push(SymbolId::new(column)));
        }
        parts
    }
}
